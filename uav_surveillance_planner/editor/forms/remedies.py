"""Words each remedy for its button."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from ...faults import Change, FieldPath, Figure, Remedy, Subject
from ...faults.wording import Voice
from .keys import Row, row_at, rows_along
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


def _value_words(value: Any, row: Row | None) -> str:
    if isinstance(value, (list, tuple)):
        joint = " to " if row and row.schema.get("maxItems") == 2 and row.form.ends == ("from", "to") else " and "
        return joint.join(_value_words(each, row) for each in value)
    if isinstance(value, dict):
        inner = {key: row_at([*row.path, key]) if row else None for key in value}
        return ", ".join(
            f"{name_of(own) if own else key} {_value_words(value[key], own)}" for key, own in inner.items()
        )
    if _is_number(value):
        unit = row.form.unit if row else None
        return Voice().figure(in_unit(value, unit) if unit else Figure(value), "g")
    return row.form.titles.get(str(value), str(value)) if row else str(value)


def _subject_words(subjects: list[Subject]) -> str:
    first = subjects[0]
    if len(subjects) > 1:
        return f"{len(subjects)} {first.kind}" + ("" if first.kind == "aircraft" else "s")
    return f"'{first.name}'" if first.name else f"the {first.kind}"


def _action(change: Change, subjects: list[Subject]) -> str:
    """Return the words for one change, which is made to each of some subjects."""
    value = change.value
    whom = _subject_words(subjects) if subjects else ""
    is_move = isinstance(value, dict) and value.keys() == {"x", "y"}
    if not change.path:
        return f"{'move' if is_move else 'remove' if value is None else 'change'} {whom}"
    row = row_at(_path_of(change))
    name = name_of(row) if row else str(change.path[-1])
    whose = f" of {whom}" if whom else ""
    if any(each.path == ("target_defaults",) for each in rows_along(_path_of(change))[:-1]):
        whose = " in the defaults for targets"
    if is_move:
        return f"move the {name}{whose} clear"
    if row and row.is_flag:
        return f"turn {'on' if value else 'off'} {name}{whose.replace(' of ', ' for ', 1)}"
    if value is None:
        return f"remove the {name}{whose}"
    if row and isinstance(value, str) and row.form.titles.get(value, "")[:1].isupper():
        return in_sentence(row.form.titles[value])
    words = _value_words(value, row)
    return f"set the {name}{whose} {'from' if ' to ' in words else 'to'} {words}"


def title_of(remedy: Remedy) -> str:
    """Return the words on a remedy's button, such as "Set the endurance to 25.1 min"."""
    actions = []
    for _, alike in groupby(remedy.changes, lambda change: (change.path, change.value, change.subject is None)):
        changes = list(alike)
        actions.append(_action(changes[0], [change.subject for change in changes if change.subject]))
    if len(actions) > 3:
        actions[2:] = [f"make {len(actions) - 2} more changes"]
    return as_sentence(", and ".join(actions))
