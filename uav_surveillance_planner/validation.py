"""Checks on single values, with messages that name the field."""

import difflib
import math
import numbers
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, TypeVar

from . import limits
from .errors import InputError, InputWarning, LimitError
from .faults.fault import Fault, changed, within
from .faults.parts import Change, FieldPath, Figure, Key, Remedy, Subject

Value = TypeVar("Value")
_LISTED = 20
# 2π, as people round it.
_WHOLE_TURN = 6.3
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
    if len(lines) > _LISTED:
        more = len(lines) - _LISTED
        lines[_LISTED:] = [Fault("several", "and {more} more errors", where=_shared_places(faults), more=more)]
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


def wrong(code: str, field: str, complaint: str, **parts: Any) -> Fault:
    """Return the fault of one field, whose name comes before the `complaint`. Each float is a value of that field.

    A field that is described in words, such as "a corner", is no key and has no path.
    """
    key = key_here(field) if field.isidentifier() else None
    for name, part in parts.items():
        if isinstance(part, float):
            parts[name] = Figure(part, key=key.name if key else "")
    return Fault(code, "{field} " + complaint, path=(field,) if key else (), field=key or field, **parts)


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


def listing(items: Iterable[str], separator: str = ", ") -> str:
    """Join some items for a message, and count those that are too many to show."""
    named = list(items)
    if len(named) > _LISTED:
        named[_LISTED:] = [f"and {len(named) - _LISTED} more"]
    return separator.join(named)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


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


def shown(value: object) -> str:
    """Quote a user's value, cut short enough for a message."""
    if isinstance(value, (dict, list)):
        return "a mapping" if isinstance(value, dict) else f"a list of {len(value)}"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def closest(word: str, known: Iterable[str]) -> str | None:
    """Return the known word that a misspelt one most likely stands for."""
    by_lower_case = {each.lower(): each for each in known}
    close = difflib.get_close_matches(word[:100].lower(), by_lower_case, n=1)
    return by_lower_case[close[0]] if close else None


def suggestion(word: str, known: Iterable[str]) -> str:
    choices = list(known)
    close = closest(word, choices)
    return f"did you mean '{close}'?" if close else f"expected one of {', '.join(choices)}"


def number(field: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(wrong("not_a_number", field, "must be a number, not {given}", given=shown(value)))
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InputError(wrong("not_a_number", field, "must be a finite number, not {given}", given=str(result)))
    if result < low:
        complaint = "must be at least {low}, not {given}"
        raise InputError(wrong("out_of_range", field, complaint, low=float(low), given=result))
    if result > high:
        complaint = "must be at most {high}, not {given}"
        raise InputError(wrong("out_of_range", field, complaint, high=float(high), given=result))
    return result


def optional_number(field: str, value: object, low: float, high: float) -> float | None:
    return None if value is None else number(field, value, low, high)


def whole(field: str, value: object, low: int, limit: int) -> int:
    result = number(field, value, low)
    if not result.is_integer():
        raise InputError(wrong("not_whole", field, "must be a whole number, not {given}", given=result))
    if result > limit:
        complaint = "is {given:.0f}; the limit is {limit:.0f}"
        raise LimitError(wrong("over_limit", field, complaint, given=result, limit=float(limit)))
    return int(result)


def radians_advice(degrees: float) -> str:
    return f"angles are radians, and {degrees:g}° is {math.radians(degrees):.4f}"


def with_radians_advice(fault: Fault, degrees: float) -> Fault:
    """Return the fault of an angle, with advice for a program that gave degrees."""
    return changed(fault, typed="; {advice}", advice=radians_advice(degrees))


def direction(field: str, value: object, most: float = 1e6) -> float:
    """Check a direction in radians. A round figure of more than a whole turn is allowed, but looks like degrees."""
    radians = number(field, value)
    if _WHOLE_TURN < abs(radians) <= 720 and radians == round(radians, 2):
        doubt = wrong("looks_like_degrees", field, "is {given}, which looks like degrees", given=radians)
        if abs(radians) > most:
            raise InputError(with_radians_advice(doubt, radians))
        notice(with_radians_advice(doubt, radians))
    return number(field, radians, -most, most)


def angle(field: str, value: object, least_deg: float, most_deg: float) -> float:
    """Check an angle in radians against limits in degrees."""
    radians = number(field, value)
    degrees = round(math.degrees(radians), 9)
    if least_deg <= degrees <= most_deg:
        return radians
    fault = wrong(
        "out_of_range",
        field,
        "must be from {low} to {high}, not {given}",
        low=Figure(least_deg, "°"),
        high=Figure(most_deg, "°"),
        given=Figure(degrees, "°"),
    )
    if least_deg <= radians <= most_deg:
        fault = with_radians_advice(fault, radians)
    raise InputError(fault)


def coordinate(field: str, value: object) -> float:
    return number(field, value, -limits.COORDINATE_METRES, limits.COORDINATE_METRES)


def choice(field: str, value: object, known: Iterable[str]) -> str:
    if isinstance(value, str) and value in known:
        return str(value)
    choices = list(known)
    close = closest(str(value), choices)
    raise InputError(
        wrong(
            "unknown_word",
            field,
            "cannot be {given}; {hint}",
            remedies=remedies_here({field: close}) if close else (),
            given=shown(value),
            hint=suggestion(str(value), choices),
            choices=choices,
        )
    )


def label(field: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(wrong("wrong_type", field, "must be some text, not {given}", given=shown(value)))
    if len(value) > limits.NAME_CHARACTERS:
        complaint = "{given} is over {limit} characters"
        raise LimitError(wrong("over_limit", field, complaint, given=shown(value), limit=limits.NAME_CHARACTERS))
    # XML cannot carry these, and a terminal would act on some.
    if any(unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" for c in value):
        raise InputError(wrong("control_character", field, "{given} holds a control character", given=shown(value)))
    return str(value)


def pair(field: str, value: object) -> tuple[object, object]:
    items = list(value) if isinstance(value, Iterable) and not isinstance(value, (str, dict)) else []
    if len(items) != 2:
        raise InputError(wrong("wrong_type", field, "must be two numbers, not {given}", given=shown(value)))
    return items[0], items[1]


def instance(field: str, value: object, *kinds: type) -> None:
    if not isinstance(value, kinds):
        complaint = "must be a {kind}, not {given}"
        raise InputError(wrong("wrong_type", field, complaint, kind=kinds[0].__name__, given=shown(value)))


def store(frozen: object, **values: object) -> None:
    """Put checked values back on a frozen dataclass."""
    for field, value in values.items():
        object.__setattr__(frozen, field, value)


def as_spreadsheet_text(name: str) -> str:
    """Stop a spreadsheet from running a name as a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
