"""Keeps a short list in order, within a kernel."""

from .arrays import Floats, Ints
from .jit import inlined


@inlined
def insert_in_order(keys: Floats, values: Ints, count: int, key: float, value: int) -> None:
    """Add a value to the first `count` values, which are in the order of their keys. It goes after equal keys."""
    slot = count
    while slot and keys[slot - 1] > key:
        keys[slot] = keys[slot - 1]
        values[slot] = values[slot - 1]
        slot -= 1
    keys[slot] = key
    values[slot] = value
