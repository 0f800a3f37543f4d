"""Writes the targets of a file into the mission itself, so that they can be edited."""

from contextlib import suppress
from typing import Any

from ...formats.read.locating.places import Places
from ...formats.read.locating.sources import names_a_file
from ...formats.read.targets import typed_target
from ...formats.read.values.fields import Fields
from ...formats.read.values.mission_keys import ANY_TIME, DEFAULT_KEYS
from ...formats.write.mission_document import target_entry
from ...formats.write.times import window_entry
from ...values.errors import InputError
from ...values.mission import Mission
from ...values.mission_parts import Target
from ..document.placing import Placing
from ..document.values import Values, entries_at, value_at
from ..keys.times import clock_of
from .entries import with_key

_GEOMETRY_KEYS = ("x", "y", "line", "area", "holes", "only_within")


def _on_earth(value: Any, placing: Placing) -> Any:
    """Return a corner, or any nesting of lists of them, as a new one would be written."""
    if isinstance(value[0], list):
        return [_on_earth(each, placing) for each in value]
    return placing.corner_for(placing.chart.places(value)[0])


def _rounded(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_rounded, value))
    if isinstance(value, float):
        return int(value) if value.is_integer() else round(value, 9)
    return value


def spelt_out(target: Target, values: Values, placing: Placing) -> Values:
    """Return a target's entry, without the keys that it would get from the defaults anyway."""
    entry = target_entry(target)
    geometry = {key: entry[key] for key in _GEOMETRY_KEYS if key in entry}
    clock = clock_of(value_at(values, ["start_time"]))
    usual: Values = {}
    with suppress(InputError):
        defaults = Fields(value_at(values, ["target_defaults"]) or {}, DEFAULT_KEYS)
        usual = target_entry(typed_target(1, {"name": target.name, **geometry}, defaults, Places(None), clock))
    own = {key: _rounded(value) for key, value in entry.items() if key not in geometry and usual.get(key) != value}
    if "priority" in usual and target.priority is None:
        own["priority"] = "required"
    if "window" in own:
        own["window"] = _rounded(window_entry(clock.start_time, target.windows))
    if "window" in usual and not target.windows:
        own["window"] = ANY_TIME
    if target.elevation is not None:
        own["elevation"] = target.elevation
    if target.extent:
        geometry = {key: _on_earth(corners, placing) for key, corners in geometry.items()}
    else:
        geometry = dict(placing.keys_for(placing.chart.places((target.x, target.y))[0]))
    return {"name": target.name} | geometry | own


def with_targets_spelt_out(values: Values, mission: Mission) -> Values:
    """Return a mission's values with the targets of its files written in their place, so that they can be edited."""
    placing = Placing(values)
    typed = [entry for _, entry in entries_at(values, "targets") if not names_a_file(entry)]
    names = {str(value_at(entry, ["name"])).strip() for entry in typed}
    others = [spelt_out(target, values, placing) for target in mission.targets if target.name not in names]
    return with_key(values, "targets", typed + others)
