"""Typed reading of a mapping from a file, by key."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, TypeVar, cast

from ....faults import Fault, Subject
from ....values import validation as check
from ....values.errors import InputError
from .documents import Bare
from .numbers import parse_coordinate, parse_number, tidy
from .schema_types import Keys, range_of

Value = TypeVar("Value")
_NULLS = ("~", "null", "Null", "NULL")
# The keys of places that a map shows, each of which is the subject of its own faults.
_STATIONS = ("launch", "recovery", "start", "base", "radio")
_NAMING_KEYS = ("name", "aircraft", "except", "join", "stay_in", "file", "layer", "sheet", "folder")
_FLAGS = {"true": True, "yes": True, "false": False, "no": False}
_SYNONYMS = {"latitude": "lat", "longitude": "lon", "lng": "lon", "long": "lon"}


def as_number(field: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, Bare):
        with check.in_field(field):
            value = parse_number(field, value)
    return check.number(field, value, low, high)


@lru_cache(maxsize=1024)
def plain_key(typed: str) -> str:
    """Return a key as the tables of keys spell it."""
    key = tidy(typed).lower()
    return _SYNONYMS.get(key, key)


def is_null(value: Any) -> bool:
    return value is None or (isinstance(value, Bare) and value in _NULLS)


def subject_named_in(kind: str, entry: Any) -> Subject | None:
    """Return the target, zone or aircraft that an entry of a list gives, if it has a name."""
    if not isinstance(entry, dict):
        return None
    names = [value for key, value in entry.items() if plain_key(str(key)) == "name" and value]
    return Subject(kind, str(names[0])) if names else None


def _plain_value(key: str, value: Any) -> Any:
    """Return a key's value as a program would give it, with unquoted text as a number or a flag where it is one."""
    if isinstance(value, dict):
        return {str(name): _plain_value(plain_key(name), each) for name, each in value.items()}
    if isinstance(value, list):
        return [_plain_value(key, each) for each in value]
    if not isinstance(value, Bare):
        return value
    if key not in _NAMING_KEYS:
        if value.lower() in _FLAGS:
            return _FLAGS[value.lower()]
        with suppress(InputError):
            number = as_number(key, value)
            return int(number) if number.is_integer() else number
    return str(value)


def _unknown_key(typed: str, mapping: dict[str, Any], known: Keys) -> Fault:
    key = plain_key(typed)
    close = check.closest(key, known)
    remedies = []
    if close and close not in map(plain_key, mapping):
        remedies = check.remedies_here({str(typed): None, close: _plain_value(close, mapping[typed])})
    return Fault(
        "unknown_key",
        "unknown key {given}; {hint}",
        path=(str(typed),),
        remedies=remedies,
        given=check.shown(typed),
        closest=close,
        hint="use a decimal point inside {}" if key.isdigit() else check.suggestion(key, known),
    )


class Fields:
    """A mapping whose keys are all known, whatever their case. A null value counts as absent."""

    def __init__(self, mapping: Any, known: Keys | None, faults: check.Faults | None = None) -> None:
        """Take a mapping. With `known` as None, any key is allowed. Bad keys go to any `faults`."""
        if not isinstance(mapping, dict):
            raise InputError(Fault("wrong_type", "expected keys with values, not {given}", given=check.shown(mapping)))
        self._known = known
        self.values: dict[str, Any] = {}
        # The keys that are absent only because they are empty, or seem to be misspelt.
        self.refused: dict[str, Fault] = {}
        found = faults or check.Faults()
        for typed in mapping:
            found.attempt(self._take, typed, mapping, known)
        if not faults:
            found.raise_any()

    def _take(self, typed: str, mapping: dict[str, Any], known: Keys | None) -> None:
        value = mapping[typed]
        key = typed if known and typed in known else plain_key(typed)
        if known is not None and key not in known:
            fault = _unknown_key(typed, mapping, known)
            if close := fault.figures["closest"]:
                self.refused[close] = fault
            raise InputError(fault)
        if key in self.values:
            raise InputError(Fault("key_repeated", "the key '{given}' appears twice", given=key), field=key)
        if isinstance(value, Bare) and not value:
            removal = check.remedies_here({key: None})
            self.refused[key] = check.wrong(
                "key_empty", key, "is empty; give it a value or remove it", remedies=removal
            )
            raise InputError(self.refused[key])
        if not is_null(value) or (key == "name" and value is not None):
            self.values[key] = value

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def __getitem__(self, key: str) -> Any:
        if key not in self.values:
            self.stop_if_refused(key)
            raise InputError(check.wrong("key_missing", key, "is missing"))
        return self.values[key]

    def stop_if_refused(self, *keys: str) -> None:
        """Stop reading if one of some keys has been refused already, so that it is not also called missing."""
        for key in keys:
            if key in self.refused:
                raise check.AlreadyRefusedError(self.refused[key])

    def conflict(self, first: str, second: str) -> Fault:
        """Return the fault of two keys that are both given, and exclude each other."""
        return Fault(
            "keys_conflict",
            "give {first} or {second}, not both",
            path=(second,),
            remedies=check.remedies_here({first: None}, {second: None}),
            first=check.key_here(first),
            second=check.key_here(second),
        )

    def _range(self, key: str) -> tuple[float, float]:
        return range_of(self._known.get(key, {}) if self._known else {})

    def number(self, key: str) -> float:
        """Read a number within its key's range. A whole one's range is checked with its wholeness, by `whole`."""
        if self._known and self._known.get(key, {}).get("type") == "integer":
            return as_number(key, self[key])
        return as_number(key, self[key], *self._range(key))

    def whole(self, key: str) -> int:
        low, high = self._range(key)
        return check.whole(key, self.number(key), int(low), int(high))

    def numbers(self, *keys: str) -> list[float]:
        return check.together(*(partial(self.number, key) for key in keys))

    def optional_number(self, key: str) -> float | None:
        return self.number(key) if key in self else None

    def coordinate(self, key: str) -> float:
        value = self[key]
        with check.in_field(key):
            return check.number(key, parse_coordinate(key, value) if isinstance(value, str) else value)

    def pair(self, key: str) -> tuple[float, float]:
        first, second = check.pair(key, self[key])
        return as_number(key, first, *self._range(key)), as_number(key, second, *self._range(key))

    def flag(self, key: str) -> bool:
        value = self[key]
        if isinstance(value, bool):
            return value
        word = value.lower() if isinstance(value, Bare) else None
        if word is None or word not in _FLAGS:
            complaint = "must be true or false, not {given}"
            raise InputError(check.wrong("wrong_type", key, complaint, given=check.shown(value)))
        return _FLAGS[word]

    def text(self, key: str) -> str:
        value = self[key]
        if isinstance(value, int) and not isinstance(value, bool):
            value = str(value)
        return check.label(key, value)

    def _station(self, key: str) -> Subject | None:
        if key not in _STATIONS:
            return None
        # Only a fleet's member has both a name and stations.
        return Subject(key, str(self.values.get("name", "")))

    def section(self, key: str, known: Keys, read: Callable[["Fields"], Value]) -> Value:
        mapping = self[key]
        with check.located(key, key, subject=self._station(key)):
            return read_mapping(mapping, known, read)

    def items(self, key: str) -> list[Any]:
        if not isinstance(self[key], list):
            raise InputError(
                check.wrong("wrong_type", key, "must be a list, not {given}", given=check.shown(self[key]))
            )
        return list(self[key])


def read_mapping(mapping: Any, known: Keys, read: Callable[[Fields], Value]) -> Value:
    """Read a mapping, and report the faults of its keys together with those of its values."""
    faults = check.Faults()
    value = faults.attempt(read, Fields(mapping, known, faults))
    faults.raise_any()
    return cast(Value, value)
