"""Gets and sets the values of a mission file by their paths. The keys may be in any case."""

from collections.abc import Mapping, Sequence
from typing import Any

from ....faults import FieldPath
from ....values.mission_parts import NOT_INHERITED
from ...read.values.fields import plain_key
from ...read.values.mission_keys import PLACE_PAIRS

Document = dict[str, Any]
Steps = Sequence[str | int]

# A file gives the keys of only one group in each row.
_RIVALS = ((("turn_radius",), ("max_bank_deg",)), (("loops",), ("dwell_time",)), PLACE_PAIRS)


def own_key(collection: Any, step: str | int) -> Any:
    """Return a key as a mapping spells it, or an index as it is."""
    if isinstance(collection, dict) and step not in collection:
        return next((key for key in collection if plain_key(key) == step), step)
    return step


def value_at(values: Any, path: Steps) -> Any:
    """Return the value at a path, or None if there is none."""
    for step in path:
        if isinstance(values, dict):
            values = values.get(own_key(values, step))
        elif isinstance(values, list) and isinstance(step, int) and 0 <= step < len(values):
            values = values[step]
        else:
            return None
    return values


def copied(value: Any) -> Any:
    """Return a copy of dicts and lists, in which an anchor shares nothing with its aliases."""
    if isinstance(value, Mapping):
        return {key: copied(own) for key, own in value.items()}
    if isinstance(value, (list, tuple)):
        return [copied(own) for own in value]
    return value


def entries_at(document: Document, key: str) -> list[Any]:
    """Return the entries of a list. One file may stand in place of the list."""
    entries = value_at(document, [key])
    if isinstance(entries, list):
        return entries
    return [entries] if entries else []


def name_of(entry: Any) -> str | None:
    name = value_at(entry, ["name"])
    return None if name is None else str(name)


def _as_section(key: str | int, value: Any, top_key: str | int) -> Document:
    """Return the mapping that takes the place of a value which is only a word, or is missing."""
    if key == "camera" and isinstance(value, str) and value != NOT_INHERITED:
        return {"name": value}
    if top_key in ("targets", "keep_out", "boundary") and isinstance(value, str):
        return {"file": value}
    return {}


def remove(entry: Any, path: FieldPath) -> None:
    if value_at(entry, path) is not None:
        parent = value_at(entry, path[:-1])
        del parent[own_key(parent, path[-1])]


def rivals_of(key: str | int) -> list[str]:
    for groups in _RIVALS:
        if any(key in group for group in groups):
            return [rival for group in groups if key not in group for rival in group]
    return []


def put(entry: Any, path: FieldPath, value: Any) -> None:
    """Set a value, with any section that it needs, and remove the keys that cannot stand beside it."""
    parent = entry
    for step in path[:-1]:
        inner = value_at(parent, [step])
        if not isinstance(inner, (dict, list)):
            inner = _as_section(step, inner, path[0])
            parent[own_key(parent, step)] = inner
        parent = inner
    for rival in rivals_of(path[-1]):
        remove(parent, (rival,))
    parent[own_key(parent, path[-1])] = copied(value)
