"""The value that every warning and refusal is."""

from collections.abc import Iterable, Mapping
from typing import Any

from .parts import FieldPath, Remedy, Subject
from .wording import Voice, literal

# The code of a warning that is only text.
REMARK = "remark"


class Fault(str):
    """A warning or a refusal. It is also its own message, so it can be printed and compared as text.

    A program should go by the attributes: the code and the names of the figures are stable, and the words are not.

    Attributes:
        code: what kind of fault it is, such as "endurance_short". The manual lists them all.
        subjects: the things that it is about.
        figures: what its message quotes, by name. Each quantity is a `Figure`.
        remedies: the changes to the mission that are known to be rid of it. Any one will do.
        path: the keys and list indices that lead to the field at fault, if there is one.
        where: the file, row or target that it was found in, the outermost first.
        wording: its sentence, with `{name}` for each figure and `{key.name}` for each key of a mission.
        typed: the rest of its wording, which says what to type in a file or a command. The editor leaves that out.
    """

    code: str
    subjects: tuple[Subject, ...]
    figures: Mapping[str, Any]
    remedies: tuple[Remedy, ...]
    path: FieldPath
    where: tuple[str, ...]
    wording: str
    typed: str

    def __new__(
        cls,
        code: str,
        wording: str,
        *,
        typed: str = "",
        subjects: Iterable[Subject] = (),
        remedies: Iterable[Remedy] = (),
        path: FieldPath = (),
        where: Iterable[str] = (),
        **figures: Any,
    ) -> "Fault":
        places = tuple(where)
        prefix = "".join(f"{place}: " for place in places)
        lines = Voice().filled(wording + typed, figures).split("\n")
        fault = super().__new__(cls, "\n".join(prefix + line for line in lines))
        fault.code = code
        fault.subjects = tuple(dict.fromkeys(subjects))
        fault.figures = figures
        fault.remedies = tuple(remedies)
        fault.path = tuple(path)
        fault.where = places
        fault.wording = wording
        fault.typed = typed
        return fault

    def __getnewargs_ex__(self) -> tuple[tuple[()], dict[str, Any]]:  # type: ignore[override]
        return (), self._arguments()

    def _arguments(self) -> dict[str, Any]:
        arguments = dict(vars(self))
        figures = arguments.pop("figures")
        return {**arguments, **figures}


def as_fault(message: object, code: str = REMARK) -> Fault:
    """Return a message as a fault. One that is only text, as a user's program may give, gets `code`."""
    if isinstance(message, Fault):
        return message
    return Fault(code, literal(str(message)))


def changed(fault: Fault, **changes: Any) -> Fault:
    """Return a copy of a fault with some other attributes or figures."""
    return Fault(**(fault._arguments() | changes))


def within(where: str, fault: Fault, *subjects: Subject) -> Fault:
    """Return a fault with one more place before its message, such as a file's name or a route's title."""
    places = (where, *fault.where) if where else fault.where
    return changed(fault, where=places, subjects=(*subjects, *fault.subjects))
