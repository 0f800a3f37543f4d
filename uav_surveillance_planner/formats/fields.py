"""Typed reading of a mapping from a file, by key."""

import math
import re
from collections.abc import Collection
from typing import Any

from .. import validation as check
from ..errors import InputError
from .documents import Bare

_NUMBER = re.compile(r"[-+]?(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_NULLS = ("", "~", "null", "Null", "NULL")


def as_number(field: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, Bare):
        text = value.strip().replace("\u2212", "-")
        if _NUMBER.fullmatch(text):
            value = float(text.replace("_", ""))
    return check.number(field, value, low, high)


class Fields:
    """A mapping whose keys are all known. A null value counts as absent."""

    def __init__(self, mapping: Any, known: Collection[str] | None) -> None:
        """With `known` as None, any key is allowed."""
        if not isinstance(mapping, dict):
            raise InputError(f"expected keys with values, not {check.shown(mapping)}")
        for key in mapping:
            if known is not None and key not in known:
                raise InputError(f"unknown key {check.shown(key)}; {check.suggestion(key, known)}")
        self.values: dict[str, Any] = {
            key: value
            for key, value in mapping.items()
            if value is not None
            and not (isinstance(value, Bare) and value in (_NULLS[:1] if key == "name" else _NULLS))
        }

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def __getitem__(self, key: str) -> Any:
        if key not in self.values:
            raise InputError(f"{key} is missing")
        return self.values[key]

    def number(self, key: str, low: float = -math.inf, high: float = math.inf) -> float:
        return as_number(key, self[key], low, high)

    def optional_number(self, key: str) -> float | None:
        return self.number(key) if key in self else None

    def pair(self, key: str, low: float, high: float) -> tuple[float, float]:
        first, second = check.pair(key, self[key])
        return as_number(key, first, low, high), as_number(key, second, low, high)

    def text(self, key: str) -> str:
        value = self[key]
        if isinstance(value, int) and not isinstance(value, bool):
            value = str(value)
        return check.label(key, value)

    def items(self, key: str) -> list[Any]:
        if not isinstance(self[key], list):
            raise InputError(f"{key} must be a list, not {check.shown(self[key])}")
        return list(self[key])
