"""What a form is made of, as the page is sent it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ...faults import FieldPath
from ..document.values import Steps, Values, id_of, value_at


def address_of(values: Values, path: Steps) -> tuple[str | None, FieldPath]:
    """Return the id of the last entry on a path, or None, and the steps from there. An edit names its key so."""
    for length in range(len(path), 0, -1):
        if thing := id_of(value_at(values, path[:length])):
            return thing, tuple(path[length:])
    return None, tuple(path)


@dataclass
class Input:
    """One field.

    Attributes:
        kind: "text", "wide" for longer text, "pair", "lines", "choice", "flag", "names", or "stray" for a key that is
            not in the table.
        things: the id of each thing whose key it is, or None for the mission.
        path: the keys that lead from each of those to the value.
        texts: what it holds: two for a pair, and else one.
        greys: what holds while each of those is empty.
        options: each word that it may hold, with its title.
        ends: what each number of a pair is.
        is_mixed: whether its things have different values.
        do: the edit that takes what is typed.
        keys: the keys under `path` that it stands for, if it is not for the value at `path` itself.
    """

    kind: str
    things: list[str | None]
    path: FieldPath
    label: str
    help: str
    texts: list[str]
    greys: list[str] = field(default_factory=lambda: [""])
    unit: str = ""
    options: Sequence[tuple[str, str]] = ()
    ends: Sequence[str] = ()
    is_mixed: bool = False
    do: str = "enter"
    keys: Sequence[str] = ()


@dataclass
class Command:
    """A button, which makes some edits or sends the page an event."""

    title: str
    edits: list[dict[str, Any]] = field(default_factory=list)
    event: str = ""
    kind: str = "command"


@dataclass
class Section:
    """Some fields under a heading.

    Attributes:
        id: that of its mapping in the mission, or its title if it only gathers keys.
        items: what it shows at once.
        more: what it folds away.
        commands: the buttons at its end.
        note: a figure that follows from its values.
        is_open: whether it is unfolded until the user folds it.
    """

    id: str
    title: str
    items: list["Item"] = field(default_factory=list)
    more: list["Item"] = field(default_factory=list)
    commands: list[Command] = field(default_factory=list)
    note: str = ""
    is_open: bool = False
    kind: str = "section"


Item = Input | Command | Section
