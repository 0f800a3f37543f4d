"""Takes a file that was dropped on the page into the mission."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ... import validation as check
from ...errors import InputError
from ...formats.read.features.feature import System
from ...formats.read.locating.places import Places
from ...formats.read.locating.sources import Source, names_a_file
from ...formats.read.mission_file import mission_from_document
from ...formats.read.targets import typed_target
from ...formats.read.values.fields import Fields
from ...formats.read.values.mission_keys import DEFAULT_KEYS
from ...formats.write.mission_document import target_entry
from ...mission import Mission
from ...mission_parts import Target
from ...operations.new_missions.band import Band
from ..document.edits import Editing
from ..document.folder import Folder
from ..document.placing import Place, Placing, has_beginning
from ..document.values import Values, entries_at, value_at

ROLES = ("targets", "keep_out", "boundary", "terrain")
_GEOMETRY_KEYS = ("x", "y", "line", "area", "holes", "only_within")
_USUAL_ALTITUDE = 100.0
_NEAR_DEGREES = 1.0


def _southernmost_place(path: Path, crs: str | None, are_zones: bool) -> Place:
    source = Source(path.name, path, crs=crs, takes_degrees=True)
    features = source.features(Places(None), are_zones=are_zones)
    parts = [part for each in features if each.system == System.DEGREES for part in each.parts if len(part)]
    if not parts:
        raise InputError("holds no latitudes and longitudes; place the launch first, as their origin")
    places = np.concatenate(parts)
    # A recorded track may hold a wild fix, such as 0, 0.
    is_near = np.abs(places - np.median(places, axis=0)).max(axis=1) <= _NEAR_DEGREES
    return min([float(lat), float(lon)] for lon, lat in (places[is_near] if is_near.any() else places))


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


def _spelt_out(target: Target, values: Values, placing: Placing) -> Values:
    """Return a target's entry, without the keys that it would get from the defaults anyway."""
    entry = target_entry(target)
    geometry = {key: entry[key] for key in _GEOMETRY_KEYS if key in entry}
    usual: Values = {}
    with suppress(InputError):
        defaults = Fields(value_at(values, ["target_defaults"]) or {}, DEFAULT_KEYS)
        usual = target_entry(typed_target(1, {"name": target.name, **geometry}, defaults, Places(None)))
    own = {key: _rounded(value) for key, value in entry.items() if key not in geometry and usual.get(key) != value}
    if "priority" in usual and target.priority is None:
        own["priority"] = "required"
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
    editing = Editing(values)
    others = [_spelt_out(target, values, placing) for target in mission.targets if target.name not in names]
    editing.set(["targets"], typed + others)
    return editing.values


def _use_terrain(editing: Editing, name: str) -> None:
    files = value_at(editing.values, ["terrain", "file"]) or []
    files = files if isinstance(files, list) else [files]
    if name not in files:
        editing.set(["terrain", "file"], [*files, name] if files else name)
    altitude = _USUAL_ALTITUDE
    with suppress(TypeError, ValueError):
        altitude = float(value_at(editing.values, ["vehicle", "altitude"]))
    for section, keys in (("terrain", Band().heights(altitude)), ("vehicle", Band().rates())):
        for key, value in keys.items():
            if value_at(editing.values, [section, key]) is None:
                editing.set([section, key], _rounded(value))


def with_file(values: Values, folder: Folder, name: str, role: str) -> tuple[Values, Sequence[str]]:
    """Return a mission's values with a file of its folder in one of `ROLES`, and what its reader had to say."""
    check.choice("role", role, ROLES)
    path = folder.file_named(name)
    editing = Editing(values)
    if role == "terrain":
        from ...elevation.listing import rasters_in
        from ...elevation.tiles import tiles_of

        tiles_of(rasters_in([str(path)]), value_at(values, ["terrain", "unit"]))
        _use_terrain(editing, name)
        return editing.values, []
    if not has_beginning(values):
        with check.located(name):
            editing.begin_near(_southernmost_place(path, Placing(values).places.crs, role != "targets"))
    if role == "boundary":
        editing.set([role], name)
    else:
        editing.append(role, name)
    try:
        with check.recorded_notices() as notes:
            mission = mission_from_document(editing.values, folder.locate)
    except InputError as error:
        if own := [fault.message for fault in error.faults if name in fault.message]:
            raise InputError("\n".join(own[:5])) from None
        # The mission has other faults, so the file stays a reference, and is read once they are mended.
        return editing.values, []
    if role != "targets" or sum(names_a_file(entry) for _, entry in entries_at(editing.values, role)) > 1:
        return editing.values, []
    return with_targets_spelt_out(editing.values, mission), notes
