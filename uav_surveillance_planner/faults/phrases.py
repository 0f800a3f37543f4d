"""Pieces of a fault's sentence. They keep their figures and keys, so a front end can still say those its own way."""

from collections.abc import Iterable
from typing import Any

from .fault import REMARK, Fault
from .wording import literal


def phrase(wording: str, **figures: Any) -> Fault:
    """Return some words to use as a figure of a fault. They take the same arguments as a fault does."""
    return Fault(REMARK, wording, **figures)


def strung(parts: Iterable[str], separator: str) -> Fault:
    """Join some phrases, faults or plain texts into one phrase."""
    figures = {f"part{index}": part for index, part in enumerate(parts)}
    return phrase(literal(separator).join("{" + name + "}" for name in figures), **figures)
