"""Words each remedy for its button."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import Any

from ...faults import Change, Fault, FieldPath, Figure, Remedy, Subject
from ...faults.parts import is_move
from ...faults.wording import Voice
from ...formats.read.clock import windows_in
from ...formats.read.values.fields import Fields
from ...formats.read.values.windows import Clock
from ...formats.write.remedying.entries import copied
from ...formats.write.times import time_entry, window_entry
from ..keys.rows import Row, mappings_in, row_at
from ..keys.times import TIME_KEYS
from .texts import text_of
from .voice import as_sentence, in_sentence, in_unit, name_of

# The list that holds each kind of subject.
_LISTS = {"target": "targets", "zone": "keep_out", "aircraft": "fleet"}


def _path_of(change: Change) -> FieldPath:
    """Return the keys that lead to a change from the top of a mission."""
    subject = change.subject
    if subject is None:
        return change.path
    return (_LISTS.get(subject.kind, subject.kind), *change.path)


def _is_number(value: Any) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def _rounded(change: Change) -> Change:
    row = row_at(_path_of(change))
    if not (row and row.form.rounding and row.form.unit and _is_number(change.value)):
        return change
    size = row.form.unit.size
    tenths = row.form.rounding(round(10 * change.value / size, 9))
    value = round(tenths * size / 10, 9)
    return replace(change, value=int(value) if value.is_integer() else value)


def rounded(remedy: Remedy) -> Remedy:
    """Return a remedy whose values are tenths of their fields' units, where the table says which way is safe."""
    return Remedy([_rounded(change) for change in remedy.changes])


def _in_clock_times(change: Change, clock: Clock) -> Change:
    if clock.start_time is None or change.value is None or isinstance(change.value, str):
        return change
    if change.path[-1:] == ("land_by",):
        return replace(change, value=time_entry(clock.start_time, change.value))
    if change.path[-1:] == ("window",):
        windows = windows_in(Fields({"window": copied(change.value)}, None), clock)
        return replace(change, value=window_entry(clock.start_time, windows))
    return change


def in_clock_times(remedy: Remedy, clock: Clock) -> Remedy:
    """Return a remedy with its times as they will be written: as times of day, if the mission has a `start_time`."""
    return Remedy([_in_clock_times(change, clock) for change in remedy.changes])


def _shape_of(remedy: Remedy) -> list[object]:
    """Return what is the same for two remedies that differ only in their targets, and in those targets' values."""
    return [change.path if _is_to_a_target(change) else change for change in remedy.changes]


def _is_to_a_target(change: Change) -> bool:
    return change.subject is not None and change.subject.kind == "target"


def for_all(remedy: Remedy, others: Iterable[Fault]) -> Remedy:
    """Return a fault's remedy, together with the like remedies of some other faults for their own targets."""
    shape = _shape_of(remedy)
    alike = [remedy, *(own for fault in others for own in fault.remedies if _shape_of(own) == shape)]
    changes: dict[tuple[Subject | None, FieldPath], Change] = {}
    for step in zip(*(each.changes for each in alike), strict=True):
        for change in step:
            changes.setdefault((change.subject, change.path), change)
    return Remedy(list(changes.values()))


def _key_by_key(change: Change) -> list[Change]:
    """Return a change that gives a whole section as one for each of its keys. A file's entry only repeats its file."""
    if not isinstance(change.value, dict) or is_move(change.value):
        return [change]
    keys = [key for key in change.value if key != "file" or len(change.value) == 1]
    return [replace(change, path=(*change.path, key), value=change.value[key]) for key in keys]


def _value_words(value: Any, row: Row | None) -> str:
    if row and row.key in TIME_KEYS:
        text = text_of(row, value)
        return f"“{text}”" if row.key == "window" else text
    if isinstance(value, (list, tuple)):
        if row and row.is_pair and not row.is_range:
            return " and ".join(
                f"{_value_words(own, row)} {end}" for own, end in zip(value, row.form.ends, strict=True)
            )
        listed = " and ".join(_value_words(each, row) for each in value)
        return f"between {listed}" if row and row.is_range else listed
    if _is_number(value):
        unit = row.form.unit if row else None
        return Voice().figure(in_unit(value, unit) if unit else Figure(value), "g")
    title = row.form.titles.get(str(value), str(value)) if row else str(value)
    return f"“{title}”" if " " in title else title


def _subject_words(subjects: list[Subject]) -> str:
    first = subjects[0]
    if len(subjects) > 1:
        return f"{len(subjects)} {first.kind}" + ("" if first.kind == "aircraft" else "s")
    return f"'{first.name}'" if first.name else f"the {first.kind}"


def _action(change: Change, subjects: list[Subject]) -> str:
    """Return the words for one change, which is made to each of some subjects."""
    value = change.value
    whom = _subject_words(subjects) if subjects else ""
    if not change.path:
        return f"move {whom} clear" if is_move(value) else f"remove {whom}"
    path = _path_of(change)
    row = row_at(path)
    if row is None:
        return f"remove '{path[-1]}'"
    name = name_of(row)
    whose = f" {'for' if row.is_flag else 'of'} {whom}" if whom else ""
    if path[0] == "target_defaults" and len(path) > 1:
        whose = " in the defaults for targets"
    if not row.is_flag:
        name = f"the {name}"
    if is_move(value):
        return f"move {name}{whose} clear"
    if value is None:
        return f"{'remove' if mappings_in(row.schema) else 'clear'} {name}{whose}"
    if row.key == "priority" and (whom or whose):
        return f"make {whom or 'the targets'} {'required' if value == 'required' else 'optional'}"
    if row.is_flag:
        return f"turn {'on' if value else 'off'} {name}{whose}"
    if mappings_in(row.schema) and value in row.section_words and value in row.form.titles:
        return in_sentence(row.form.titles[value])
    return f"set {name}{whose} to {_value_words(value, row)}"


def _respelt(remedy: Remedy) -> Row | None:
    """Return the row of the key that a remedy puts in place of one that the table does not have."""
    rows = [row_at(_path_of(change)) for change in remedy.changes]
    return rows[1] if len(rows) == 2 and rows[0] is None else None


def title_of(remedy: Remedy) -> str:
    """Return the words on a remedy's button, such as "Set the endurance to 25.1 min"."""
    if row := _respelt(remedy):
        return f"Take it as “{row.form.label}”"
    if [change.path for change in remedy.changes] == [("launch",), ("start",)] and remedy.changes[1].value is None:
        return "Put a launch in place of the start"
    actions = []
    changes = [own for change in remedy.changes for own in _key_by_key(change)]
    for _, group in groupby(changes, lambda change: (change.path, change.value, change.subject is None)):
        alike = list(group)
        actions.append(_action(alike[0], [change.subject for change in alike if change.subject]))
    if len(actions) > 3:
        actions[2:] = [f"make {len(actions) - 2} more changes"]
    return as_sentence(", and ".join(actions))
