"""Keeps the rest of a mission in step with its fleet, whose aircraft may be renamed or removed."""

from typing import Any

from ..keys.rows import row_at
from .values import Values, entries_at, own_key, value_at


def _targets_and_defaults(values: Values) -> list[Values]:
    owners = [value_at(values, ["target_defaults"]), *(entry for _, entry in entries_at(values, "targets"))]
    return [owner for owner in owners if isinstance(owner, dict)]


def rename_in_targets(values: Values, name: Any, new_name: str | None) -> None:
    """Rename an aircraft in the targets that name it. None takes it out, and a target left with none allows any."""
    for owner in _targets_and_defaults(values):
        names = [own for _, own in entries_at(owner, "aircraft")]
        if str(name) not in map(str, names):
            continue
        renamed = [new_name if str(own) == str(name) else own for own in names]
        kept = [own for own in renamed if own is not None]
        key = own_key(owner, "aircraft")
        if kept:
            owner[key] = kept if isinstance(owner[key], list) else kept[0]
        else:
            del owner[key]


def _take_what_is_lacking(section: Values, member_section: Values, path: tuple[str, ...]) -> None:
    for key, value in member_section.items():
        row = row_at([*path, key])
        if row and all(value_at(section, [each]) is None for each in (row.key, *row.form.replaces)):
            section[key] = value


def keep_first_aircraft(values: Values) -> None:
    """Remove the fleet and all that needs one. The mission takes what it lacks from the first aircraft."""
    first = value_at(values, ["fleet", 0])
    own_vehicle = value_at(first, ["vehicle"])
    if isinstance(own_vehicle, dict) and isinstance(value_at(values, ["vehicle"]), dict):
        _take_what_is_lacking(value_at(values, ["vehicle"]), own_vehicle, ("vehicle",))
    if isinstance(first, dict):
        _take_what_is_lacking(values, first, ())
    for owner in _targets_and_defaults(values):
        owner.pop(own_key(owner, "aircraft"), None)
    for key in ("fleet", "separation"):
        values.pop(own_key(values, key), None)
