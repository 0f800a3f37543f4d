"""Gathers the faults of an input, and gives each the file, row and field that it was found in."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, TypeVar

from ..faults.fault import Fault, changed, within
from ..faults.parts import Change, FieldPath, Key, Remedy, Subject
from .errors import InputError, InputWarning, LimitError

Value = TypeVar("Value")
# A message lists this many things, and counts the rest.
MOST_LISTED = 20
# The place that notices now belong to, the outermost step first.
_location: ContextVar[tuple["_Step", ...]] = ContextVar("location", default=())
# How many of those steps a record leaves out, and its notices.
_record: ContextVar[tuple[int, list[Fault]] | None] = ContextVar("record", default=None)
_is_quiet: ContextVar[bool] = ContextVar("is_quiet", default=False)


@dataclass(frozen=True)
class _Step:
    """One step into an input, such as a file or a target: its words, and what it does to a field's path."""

    where: str
    move: Callable[[FieldPath], FieldPath]
    subject: Subject | None = None
    is_mission: bool = False  # the step into a mission, from which the paths of remedies start
    hides_keys: bool = False  # the keys inside it are not the mission's own, as a file's columns are not

    def placing(self, fault: Fault) -> Fault:
        subjects = [self.subject] if self.subject else []
        return changed(within(self.where, fault, *subjects), path=self.move(fault.path))


def _placed(fault: Fault, steps: Sequence[_Step]) -> Fault:
    for step in reversed(steps):
        fault = step.placing(fault)
    return fault


def _shared_places(faults: Sequence[Fault]) -> list[str]:
    """Return the outermost places that all the faults were found in."""
    levels = zip(*(fault.where for fault in faults), strict=False)
    return [level[0] for level in takewhile(lambda level: len(set(level)) == 1, levels)]


def _summary(faults: Sequence[Fault]) -> Fault:
    """Return one message for some faults. A fault that many rows share is worded once, with their number."""
    if len(faults) == 1:
        return faults[0]
    alike: dict[object, list[Fault]] = {}
    for fault in dict.fromkeys(faults):
        files = tuple(subject for subject in fault.subjects if subject.kind == "file")
        alike.setdefault((fault.code, fault.wording, repr(fault.figures), files), []).append(fault)
    lines: list[Fault] = []
    for same in alike.values():
        if len(same) < 3:
            lines += same
        else:
            lines.append(Fault("several", "{first} (and {more} more like it)", first=same[0], more=len(same) - 1))
    if len(lines) > MOST_LISTED:
        more = len(lines) - MOST_LISTED
        lines[MOST_LISTED:] = [Fault("several", "and {more} more errors", where=_shared_places(faults), more=more)]
    return Fault("several", "{lines}", lines="\n".join(lines))


def refusal_of(faults: Iterable[Fault], kind: type[InputError] = InputError) -> InputError:
    """Return one error that holds some faults, each of them once."""
    distinct = list({(fault, fault.path): fault for fault in faults}.values())
    return kind(_summary(distinct), refusals=distinct)


@contextmanager
def _stepping(step: _Step) -> Iterator[None]:
    token = _location.set((*_location.get(), step))
    try:
        yield
    except InputError as error:
        raise refusal_of(map(step.placing, error.refusals), type(error)) from None
    finally:
        _location.reset(token)


def located(where: str, *path: str | int, subject: Subject | None = None) -> AbstractContextManager[None]:
    """Prefix the input errors and notices from inside with the file, row or target that they belong to.

    `where` goes before their messages, `path` before the paths of their fields, and `subject` among their subjects.
    """
    return _stepping(_Step(where, lambda inner: (*path, *inner), subject))


def in_file(name: object) -> AbstractContextManager[None]:
    """Give the input errors and notices from inside a file's name, as their prefix and as a subject."""
    return located(str(name), subject=Subject("file", str(name)))


def file_error(code: str, name: object, wording: str, **figures: Any) -> InputError:
    """Return the error for a file, with its name as the prefix and as the subject."""
    return InputError(Fault(code, wording, where=[str(name)], subjects=[Subject("file", str(name))], **figures))


def in_field(*path: str | int, where: str = "", subject: Subject | None = None) -> AbstractContextManager[None]:
    """Give every input error from inside exactly this path, such as that of the key which names another file."""
    return _stepping(_Step(where, lambda _: path, subject, hides_keys=True))


def in_mission() -> AbstractContextManager[None]:
    """Mark the top of a mission's document. Only the faults from inside get remedies by `remedies_here`."""
    return _stepping(_Step("", lambda inner: inner, is_mission=True))


def as_shorthand() -> AbstractContextManager[None]:
    """Give the errors from inside the path of a bare word that stands for a mapping, as a camera's name does."""
    return _stepping(_Step("", lambda _: ()))


def with_keys(**keys: str) -> AbstractContextManager[None]:
    """Rename the fields of the input errors from inside, from a value's attributes to a file's keys."""
    return _stepping(_Step("", lambda inner: tuple(keys.get(str(step), step) for step in inner)))


def _steps_from_mission() -> list[_Step] | None:
    """Return the steps from here out to the top of the mission that is being read, or None if none is."""
    steps: list[_Step] = []
    for step in reversed(_location.get()):
        if step.is_mission:
            return steps
        steps.append(step)
    return None


def _moved(path: FieldPath, steps: Iterable[_Step]) -> FieldPath:
    for step in steps:
        path = step.move(path)
    return path


def remedies_here(*choices: Mapping[str, Any]) -> list[Remedy]:
    """Return a remedy for each choice of new values, by key, in the mapping of a mission that is being read.

    There are none where the values came from elsewhere, such as a row of a file or a program's own call.
    """
    steps = _steps_from_mission()
    if steps is None or any(step.hides_keys for step in steps):
        return []
    return [Remedy([Change(_moved((key,), steps), value) for key, value in each.items()]) for each in choices]


def key_here(field: str) -> Key:
    """Return a key of the mapping that is being read, with the sections that it is in, such as "wind.speed"."""
    words = [word for word in _moved((field,), _steps_from_mission() or ()) if isinstance(word, str)]
    if words[-1:] != [field]:
        return Key(field)
    return Key(".".join(words))


class AlreadyRefusedError(InputError):
    """A value cannot be read because of a fault that has been gathered already, such as its key's misspelling."""


class Faults:
    """Gathers input errors, so that one run shows them all."""

    def __init__(self) -> None:
        self._errors: list[InputError] = []
        self._echo: AlreadyRefusedError | None = None

    def attempt(self, read: Callable[..., Value], *arguments: Any) -> Value | None:
        try:
            return read(*arguments)
        except AlreadyRefusedError as error:
            self._echo = error
        except InputError as error:
            self._errors.append(error)
        return None

    @property
    def refusals(self) -> list[Fault]:
        return [fault for error in self._errors for fault in error.refusals]

    def add(self, error: InputError) -> None:
        self._errors.append(error)

    def raise_any(self) -> None:
        """Raise the gathered errors as one."""
        if self._errors:
            kind = LimitError if any(isinstance(error, LimitError) for error in self._errors) else InputError
            raise refusal_of(self.refusals, kind)
        if self._echo:
            raise self._echo


def together(*reads: Callable[[], Any]) -> list[Any]:
    """Return what each call returns, or raise all their errors as one."""
    faults = Faults()
    values = [faults.attempt(read) for read in reads]
    faults.raise_any()
    return values


def by_name(**reads: Callable[[], Any]) -> dict[str, Any]:
    """Return what each call returns, under its name, or raise all their errors as one."""
    return dict(zip(reads, together(*reads.values()), strict=True))


def notice(fault: Fault) -> None:
    """Issue a warning of something that was skipped or assumed, located as an error would be."""
    if _is_quiet.get():
        return
    steps = _location.get()
    if record := _record.get():
        steps_left_out, notes = record
        notes.append(_placed(fault, steps[steps_left_out:]))
    warnings.warn(InputWarning(_placed(fault, steps)), stacklevel=2)


@contextmanager
def recorded_notices() -> Iterator[list[Fault]]:
    """Keep the notices from inside in a list as well, each located from here on."""
    notes: list[Fault] = []
    token = _record.set((len(_location.get()), notes))
    try:
        yield notes
    finally:
        _record.reset(token)


@contextmanager
def without_notices() -> Iterator[None]:
    """Issue none of the notices from inside, as when a file is read a second time."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def titled(title: str, fault: Fault, routes: int) -> Fault:
    """Put a route's title before a fault's message, if there are several `routes` to tell apart."""
    if routes > 1:
        return within(title, fault, Subject("route", title))
    return fault


@contextmanager
def notices_to(report: Callable[[Fault], object]) -> Iterator[None]:
    """Show every warning as a plain line. For front ends only: it changes process-wide state."""

    def show(warning: Warning | str, *_: Any, **__: Any) -> None:
        if isinstance(warning, InputWarning):
            report(warning.fault)
        else:
            report(Fault("library_warning", "{message}", message=str(warning)))

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show  # type: ignore[assignment]
        yield
