"""What holds where a mission does not give a key, and which keys apply where. The forms show the first in grey."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...formats.read.values.fields import as_number
from ...formats.read.values.mission_keys import DEFAULT_KEYS
from ...formats.read.values.named_cameras import CAMERAS, GIMBALS
from ...values.errors import InputError
from ...values.extent import SCAN_TILT
from ...values.flight_parts import USUAL_RESERVE_SHARE
from ...values.mission_parts import ANY_TILT, GRAVITY, NOT_INHERITED
from ..keys.entering import is_true
from ..keys.rows import Row, row_at
from .values import Steps, Values, entries_at, value_at

_TURN_KEYS = ("turn_radius", "max_bank_deg")
# What each of these shows while the other is given.
_DWELL_KEYS = {"loops": "by the dwell time", "dwell_time": "by the loops"}
# A member that has any of one of these sections inherits nothing of it.
WHOLE_SECTIONS = (("vehicle", "camera"), ("vehicle", "hover"), ("launch",), ("recovery",), ("start",))


@dataclass(frozen=True)
class Default:
    """What holds without a key: a value, or else something that words describe. `is_needed` if nothing does."""

    value: Any = None
    words: str = ""
    is_needed: bool = False


def given(values: Values, path: Steps) -> Any:
    """Return the value that a mission gives at a path, where a camera's name or a file's path stands for its key."""
    owner = value_at(values, path[:-1])
    if isinstance(owner, str) and (row := row_at(path[:-1])):
        owner = row.spelt_out(owner)
    return value_at(owner, path[-1:])


def holding(values: Values, path: Steps) -> Any:
    """Return the value at a path, or else its default."""
    value = given(values, path)
    return default_at(values, path).value if value is None else value


def number_holding(values: Values, path: Steps) -> float | None:
    with suppress(InputError):
        return as_number("it", holding(values, path))
    return None


def _in_degrees(tilt: tuple[float, float]) -> Default:
    return Default([round(math.degrees(end)) for end in tilt])


def _has(values: Values, owner: Steps, *keys: str) -> bool:
    return any(value_at(values, [*owner, key]) is not None for key in keys)


def _is_point(target: Any) -> bool:
    return isinstance(target, dict) and not _has(target, [], "line", "area", "file")


def _inherited_by_target(values: Values, target: Steps, row: Row) -> Default | None:
    if row.key == "view" and _has(values, target, "azimuth_deg"):
        return Default("angle")
    if _has(values, target, *row.form.replaces):
        return None
    if row.key == "azimuth_deg" and holding(values, [*target, "view"]) != "angle":
        return None
    shared = value_at(values, ["target_defaults", row.key])
    return None if shared is None else Default(shared)


def _of_target(values: Values, target: Steps, row: Row) -> Default | None:
    """Return the default of a target's key, or of a key of `target_defaults`, where the table does not state it."""
    is_own = target[0] == "targets"
    if is_own and (inherited := _inherited_by_target(values, target, row)):
        return inherited
    if row.key == "view" and _has(values, ["target_defaults"], "azimuth_deg"):
        return Default("angle")
    if row.key in _DWELL_KEYS and any(_has(values, each, *row.form.replaces) for each in (target, ["target_defaults"])):
        return Default(words=_DWELL_KEYS[row.key])
    if row.key == "min_share" and holding(values, [*target, "view"]) == "angle":
        return Default(0.5)
    if row.key not in ("tilt_deg", "resolution"):
        return None
    # A point needs one of these two.
    other = "resolution" if row.key == "tilt_deg" else "tilt_deg"
    targets = [value_at(values, target)] if is_own else [entry for _, entry in entries_at(values, "targets")]
    relying = [each for each in targets if _is_point(each) and (is_own or not _has(each, [], row.key))]
    if not _has(values, ["target_defaults"], other) and not all(_has(each, [], other) for each in relying):
        return Default(is_needed=True)
    if row.key == "resolution":
        return None
    if not is_own:
        return Default(words="by kind")
    return _in_degrees(ANY_TILT if relying else SCAN_TILT)


def _of_camera(values: Values, camera: Steps, key: str) -> Default | None:
    name, gimbal = (str(given(values, [*camera, own])).lower() for own in ("name", "gimbal"))
    bundled = GIMBALS.get(gimbal, {}) | (CAMERAS | GIMBALS).get(name, {})
    if key in bundled:
        return Default(bundled[key])
    if value_at(values, camera) in (None, NOT_INHERITED):
        if key == "name":
            return Default(words="no camera")
        if key == "focal_mm":
            # An aircraft may do without a camera.
            return Default()
    if key == "tilt_deg" and is_true(given(values, [*camera, "fixed"])):
        return Default(words="its frame")
    return None


def _of_turn(values: Values, vehicle: Steps, key: str) -> Default | None:
    """Return the bank that a turn radius gives, or the radius that a bank gives."""
    (rival,) = (each for each in _TURN_KEYS if each != key)
    owner = vehicle if _has(values, vehicle, rival) else ["vehicle"]
    if not _has(values, owner, rival):
        return None
    speed = number_holding(values, [*vehicle, "speed"])
    other = number_holding(values, [*owner, rival])
    if not speed or not other:
        return Default()
    if key == "turn_radius":
        return Default(round(speed**2 / (GRAVITY * math.tan(math.radians(other))), 1))
    return Default(round(math.degrees(math.atan(speed**2 / (GRAVITY * other))), 1))


def _inherited_by_member(values: Values, path: Steps) -> Default | None:
    member, inner = path[:2], tuple(path[2:])
    for section in WHOLE_SECTIONS:
        if inner[: len(section)] == section and value_at(values, [*member, *section]) is not None:
            return None
    if row_at(inner) is None:
        return None
    if (shared := given(values, inner)) is not None:
        return Default(shared)
    return default_at(values, inner) if "camera" in inner else None


def _worked_out(values: Values, path: Steps, row: Row) -> Default | None:
    """Return a default that depends on the rest of the mission."""
    owner = path[:-1]
    if row.path[:-1] in (("targets",), ("target_defaults",)) and row.key in DEFAULT_KEYS:
        return _of_target(values, owner, row)
    if row.key in _TURN_KEYS and (turn := _of_turn(values, owner, row.key)):
        return turn
    if path[0] == "fleet" and (inherited := _inherited_by_member(values, path)):
        return inherited
    if "camera" in row.path[:-1]:
        return _of_camera(values, owner, row.key)
    if row.key in ("climb_rate", "sink_rate") and _has(values, ["terrain"], "file"):
        return Default(is_needed=True)
    if row.key == "reserve" and (endurance := number_holding(values, [*owner, "vehicle", "endurance"])):
        return Default(USUAL_RESERVE_SHARE * endurance)
    if row.key == "lead_in" and str(value_at(values, ["tracking_margin"])).lower() == "auto":
        return Default("auto")
    if row.key in ("crs", "encoding") and owner and _has(values, [], row.key):
        return Default(value_at(values, [row.key]))
    return None


def row_in(values: Values, path: Steps) -> Row | None:
    """Return the row of a path's key. An entry that names a file has other keys than one that is spelt out."""
    owner = row_at(path[:-1])
    if owner is None:
        return row_at(path)
    schema = owner.mapping_for(value_at(values, path[:-1]))["properties"].get(path[-1])
    return Row((*owner.path, str(path[-1])), schema) if schema else None


def is_required(values: Values, path: Steps) -> bool:
    """Tell whether a key's mapping cannot be without it."""
    owner = row_at(path[:-1])
    return owner is not None and path[-1] in owner.mapping_for(value_at(values, path[:-1]))["required"]


def default_at(values: Values, path: Steps) -> Default:
    """Return what would hold if the mission did not give the key at a path."""
    row = row_in(values, path)
    if row is None or not applies(row, conditions_at(values, path[:-1])):
        return Default()
    if default := _worked_out(values, path, row):
        return default
    form = row.form
    if form.default is None and (form.is_needed or is_required(values, path)):
        return Default(is_needed=not _has(values, path[:-1], *form.replaces))
    return Default(form.default, form.otherwise)


def conditions_at(values: Values, owner: Steps) -> set[str]:
    """Return those words of a key's `only_for` that are so of a mission, and of one section or entry of it."""
    aircraft = [[], *(path for path, _ in entries_at(values, "fleet"))]
    is_whole_flight = any(_has(values, each, "launch", "recovery") for each in aircraft)
    is_defaults = tuple(owner) == ("target_defaults",)
    conditions = {
        "whole flight": is_whole_flight,
        "tour": not is_whole_flight,
        "terrain": _has(values, ["terrain"], "file"),
        "fleet": len(aircraft) > 1,
        "point": is_defaults or not _has(values, owner, "line", "area"),
        "line": is_defaults or _has(values, owner, "line"),
        "area": is_defaults or _has(values, owner, "area"),
        "edge": any(is_true(value_at(values, [*each, "edge"])) for each in (owner, ["target_defaults"]))
        and _has(values, owner, "area"),
        "joined": _has(values, owner, "plots"),
        "polygon": _has(values, owner, "polygon"),
        "circle": not _has(values, owner, "polygon"),
        "gimbal": not is_true(value_at(values, [*owner, "fixed"])),
    }
    return {name for name, is_so in conditions.items() if is_so}


def applies(row: Row, conditions: set[str]) -> bool:
    return not row.form.only_for or not conditions.isdisjoint(row.form.only_for)


def is_only_beginning(values: Values, path: Steps) -> bool:
    """Tell whether a path leads to the mission's own launch or start, and some aircraft has no other."""
    if tuple(path) not in (("launch",), ("start",)) or (_has(values, [], "launch") and _has(values, [], "start")):
        return False
    members = entries_at(values, "fleet")
    return not members or not all(_has(values, member, "launch", "start") for member, _ in members)
