"""Checks on single values, with messages that name the field."""

import difflib
import math
import numbers
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

from . import limits
from .errors import InputError, InputWarning, LimitError
from .faults.fault import Fault, as_fault, changed, within
from .faults.parts import FieldPath, Subject

Value = TypeVar("Value")
_LISTED = 20
# 2π, as people round it.
_WHOLE_TURN = 6.3
# The place that notices now belong to, the outermost step first.
_location: ContextVar[tuple["_Step", ...]] = ContextVar("location", default=())
# How many of those steps a record leaves out, and its notices.
_record: ContextVar[tuple[int, list[Fault]] | None] = ContextVar("record", default=None)


@dataclass(frozen=True)
class _Step:
    """One step into an input, such as a file or a target: its words, and what it does to a field's path."""

    where: str
    move: Callable[[FieldPath], FieldPath]
    subject: Subject | None = None

    def placing(self, fault: Fault) -> Fault:
        subjects = [self.subject] if self.subject else []
        return changed(within(self.where, fault, *subjects), path=self.move(fault.path))


def _placed(fault: Fault, steps: Sequence[_Step]) -> Fault:
    for step in reversed(steps):
        fault = step.placing(fault)
    return fault


def _relocated(error: InputError, step: _Step) -> InputError:
    """Return a copy of an error, with a prefix on each line of its message and another path for each fault."""
    prefix = f"{step.where}: " if step.where else ""
    message = "\n".join(prefix + line for line in str(error).split("\n"))
    return type(error)(message, refusals=map(step.placing, error.refusals))


@contextmanager
def _stepping(step: _Step) -> Iterator[None]:
    token = _location.set((*_location.get(), step))
    try:
        yield
    except InputError as error:
        raise _relocated(error, step) from None
    finally:
        _location.reset(token)


def located(where: str, *path: str | int, subject: Subject | None = None) -> AbstractContextManager[None]:
    """Prefix the input errors and notices from inside with the file, row or target that they belong to.

    `where` goes before their messages, `path` before the paths of their fields, and `subject` among their subjects.
    """
    return _stepping(_Step(where, lambda inner: (*path, *inner), subject))


def in_field(*path: str | int, where: str = "") -> AbstractContextManager[None]:
    """Give every input error from inside exactly this path, such as that of the key which names another file."""
    return _stepping(_Step(where, lambda _: path))


def with_keys(**keys: str) -> AbstractContextManager[None]:
    """Rename the fields of the input errors from inside, from a value's attributes to a file's keys."""
    return _stepping(_Step("", lambda inner: tuple(keys.get(str(step), step) for step in inner)))


def _wrong(field: str, complaint: str, kind: type[InputError] = InputError) -> InputError:
    """Return the error for a field. One that is described in words, such as "a corner", has no path."""
    return kind(f"{field} {complaint}", field=field if field.isidentifier() else None)


class Faults:
    """Gathers input errors, so that one run shows them all."""

    def __init__(self) -> None:
        self._errors: list[InputError] = []

    def attempt(self, read: Callable[..., Value], *arguments: Any) -> Value | None:
        try:
            return read(*arguments)
        except InputError as error:
            self._errors.append(error)
            return None

    def raise_any(self) -> None:
        """Raise the gathered errors as one. A fault that many rows share is worded once, with their number."""
        if not self._errors:
            return
        alike: dict[str, list[str]] = {}
        for line in dict.fromkeys(line for error in self._errors for line in str(error).split("\n")):
            alike.setdefault(line.partition(": ")[2] or line, []).append(line)
        lines = []
        for same in alike.values():
            if len(same) < 3:
                lines += same
            else:
                lines.append(f"{same[0]} (and {len(same) - 1} more like it)")
        if len(lines) > _LISTED:
            lines[_LISTED:] = [f"and {len(lines) - _LISTED} more errors"]
        kind = LimitError if any(isinstance(error, LimitError) for error in self._errors) else InputError
        distinct = {(fault, fault.path): fault for error in self._errors for fault in error.refusals}
        raise kind("\n".join(lines), refusals=distinct.values())


def together(*reads: Callable[[], Any]) -> list[Any]:
    """Return what each call returns, or raise all their errors as one."""
    faults = Faults()
    values = [faults.attempt(read) for read in reads]
    faults.raise_any()
    return values


def by_name(**reads: Callable[[], Any]) -> dict[str, Any]:
    """Return what each call returns, under its name, or raise all their errors as one."""
    return dict(zip(reads, together(*reads.values()), strict=True))


def notice(message: str) -> None:
    """Issue a warning of something that was skipped or assumed, located as an error would be."""
    fault = as_fault(message)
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


def listing(items: Iterable[str], separator: str = ", ") -> str:
    """Join some items for a message, and count those that are too many to show."""
    named = list(items)
    if len(named) > _LISTED:
        named[_LISTED:] = [f"and {len(named) - _LISTED} more"]
    return separator.join(named)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def titled(title: str, message: str, routes: int) -> Fault:
    """Put a route's title before a message, if there are several `routes` to tell apart."""
    fault = as_fault(message)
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


def shown(value: object) -> str:
    """Quote a user's value, cut short enough for a message."""
    if isinstance(value, (dict, list)):
        return "a mapping" if isinstance(value, dict) else f"a list of {len(value)}"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    choices = list(known)
    close = difflib.get_close_matches(word[:100].lower(), choices, n=1)
    return f"did you mean '{close[0]}'?" if close else f"expected one of {', '.join(choices)}"


def number(field: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise _wrong(field, f"must be a number, not {shown(value)}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise _wrong(field, f"must be a finite number, not {result}")
    if result < low:
        raise _wrong(field, f"must be at least {low:g}, not {result:g}")
    if result > high:
        raise _wrong(field, f"must be at most {high:g}, not {result:g}")
    return result


def optional_number(field: str, value: object, low: float, high: float) -> float | None:
    return None if value is None else number(field, value, low, high)


def whole(field: str, value: object, low: int, limit: int) -> int:
    result = number(field, value, low)
    if not result.is_integer():
        raise _wrong(field, f"must be a whole number, not {result:g}")
    if result > limit:
        raise _wrong(field, f"is {result:.0f}; the limit is {limit}", LimitError)
    return int(result)


def radians_advice(degrees: float) -> str:
    return f"angles are radians, and {degrees:g}° is {math.radians(degrees):.4f}"


def direction(field: str, value: object, most: float = 1e6) -> float:
    """Check a direction in radians. A round figure of more than a whole turn is allowed, but looks like degrees."""
    radians = number(field, value)
    looks_like_degrees = abs(radians) > _WHOLE_TURN and radians == round(radians, 2)
    if looks_like_degrees and most < abs(radians) <= 720:
        raise _wrong(field, f"is {radians:g}, which looks like degrees; {radians_advice(radians)}")
    if looks_like_degrees and abs(radians) <= 720:
        notice(f"{field} is {radians:g}, which looks like degrees; {radians_advice(radians)}")
    return number(field, radians, -most, most)


def angle(field: str, value: object, least_deg: float, most_deg: float) -> float:
    """Check an angle in radians against limits in degrees."""
    radians = number(field, value)
    degrees = round(math.degrees(radians), 9)
    if least_deg <= degrees <= most_deg:
        return radians
    complaint = f"must be from {least_deg:g}° to {most_deg:g}°, not {degrees:g}°"
    if least_deg <= radians <= most_deg:
        complaint += f"; {radians_advice(radians)}"
    raise _wrong(field, complaint)


def coordinate(field: str, value: object) -> float:
    return number(field, value, -limits.COORDINATE_METRES, limits.COORDINATE_METRES)


def choice(field: str, value: object, known: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise _wrong(field, f"cannot be {shown(value)}; {suggestion(str(value), known)}")
    return str(value)


def label(field: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise _wrong(field, f"must be some text, not {shown(value)}")
    if len(value) > limits.NAME_CHARACTERS:
        raise _wrong(field, f"{shown(value)} is over {limits.NAME_CHARACTERS} characters", LimitError)
    # XML cannot carry these, and a terminal would act on some.
    if any(unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in value):
        raise _wrong(field, f"{shown(value)} holds a control character")
    return str(value)


def pair(field: str, value: object) -> tuple[object, object]:
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, (str, dict)) else []
    if len(items) != 2:
        raise _wrong(field, f"must be two numbers, not {shown(value)}")
    return items[0], items[1]


def instance(field: str, value: object, *kinds: type) -> None:
    if not isinstance(value, kinds):
        raise _wrong(field, f"must be a {kinds[0].__name__}, not {shown(value)}")


def store(frozen: object, **values: object) -> None:
    """Put checked values back on a frozen dataclass."""
    for field, value in values.items():
        object.__setattr__(frozen, field, value)


def as_spreadsheet_text(name: str) -> str:
    """Stop a spreadsheet from running a name as a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
