"""What a fault is made of."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

FieldPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Subject:
    """A thing that a fault is about.

    Attributes:
        kind: "target", "zone", "aircraft", "route", "file", "parameter", "boundary", or one of the stations
            "launch", "recovery", "start", "base" and "radio".
        name: its name. The boundary and a station have none, but a fleet member's own station has the member's.
    """

    kind: str
    name: str = ""


def subjects_of(kind: str, names: Iterable[str]) -> tuple[Subject, ...]:
    """Return a subject of one kind for each of some names."""
    return tuple(Subject(kind, name) for name in names)


@dataclass(frozen=True)
class Figure:
    """A quantity in a fault, which each front end may show in a unit of its own.

    Attributes:
        value: the number.
        unit: such as "m", "s", "m/s", "°" or "%". It is empty where a message quotes a key's value as a file has it.
        key: the key of a mission that this is a value of, such as "endurance" or "wind.speed", if there is one.
    """

    value: float
    unit: str = ""
    key: str = ""


@dataclass(frozen=True)
class Key:
    """A key of a mission that a fault mentions. `name` is such as "endurance", or "wind.speed" for one in a section."""

    name: str


@dataclass(frozen=True)
class Change:
    """One change to a mission, in the keys and units of its file.

    Attributes:
        path: the keys that lead to the value, from the subject's entry or else from the top of the mission.
        value: the new value. None removes the key, or the whole subject if the path is empty. A mapping of `x` and
            `y` moves the thing at the path there, in metres from the origin.
        subject: the target, zone or aircraft that is changed, if the change is to one.
    """

    path: FieldPath
    value: Any
    subject: Subject | None = None


def is_move(value: Any) -> bool:
    """Tell whether the value of a change is a new place."""
    return isinstance(value, Mapping) and "x" in value and "y" in value


@dataclass(frozen=True)
class Remedy:
    """One way to be rid of a fault. `apply_remedy` makes its changes to a mission.

    Attributes:
        changes: all that must change together.
    """

    changes: Sequence[Change]

    def __post_init__(self) -> None:
        object.__setattr__(self, "changes", tuple(self.changes))
