"""Reads mission files."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from ... import limits
from ... import validation as check
from ...aircraft_performance import automatic_lead_in, automatic_margin
from ...errors import InputError, LimitError
from ...geometry.compass import yaw_of
from ...mission import Mission, check_resolutions
from ...mission_parts import CALM, FLAT, Origin, Pose, Separation, Target, Terrain, Vehicle, Wind
from ..files import FilePath, decode, read_bytes
from .aircraft import aircraft_from, base_from
from .airspace.keys import AirspaceKeys
from .cameras import check_pixels
from .locating.airfields import flight_keys_from
from .locating.outliers import report_outliers
from .locating.places import Places, is_geographic
from .locating.sources import Locate, Sources, crs_in, encoding_in, names_a_file
from .target_files import CAMERA_COLUMNS, file_targets
from .targets import typed_target
from .values.documents import parse_json, parse_yaml
from .values.fields import Fields
from .values.mission_keys import (
    AIRFIELD_KEYS,
    BASE_KEYS,
    DEFAULT_KEYS,
    MISSION_KEYS,
    ORIGIN_KEYS,
    SEPARATION_KEYS,
    START_KEYS,
    TARGET_FILE_KEYS,
    TERRAIN_KEYS,
    WIND_KEYS,
)
from .values.names import Names

_TARGET_FILES = (".csv", ".tsv", ".xlsx", ".geojson", ".kml", ".kmz", ".gpx", ".shp", ".gpkg", ".zip")


def load_mission(path: FilePath) -> Mission:
    """Read a mission file, and the files of targets and zones that it names.

    What is skipped or assumed is issued as an `InputWarning`, and kept in the mission's `notes`.

    Args:
        path: a YAML or JSON file.

    Returns:
        The mission, in metres from its origin.

    Raises:
        InputError: with every fault that was found.
    """
    return load_mission_and_sources(path)[0]


def path_beside(mission_path: Path, name: str) -> Path:
    """Return the path of a file that a mission names."""
    return mission_path.parent / name.strip().replace("\\", "/")


def load_mission_and_sources(path: FilePath, *, has_time_limit: bool = False) -> tuple[Mission, list[Path]]:
    """Return a mission, and every file that was read. With `has_time_limit` the caller sets a `max_tour_time`."""
    sources = [Path(path)]

    def beside(name: str) -> Path:
        sources.append(path_beside(sources[0], name))
        return sources[-1]

    with check.located(str(path)):
        suffix = sources[0].suffix.lower()
        if suffix in _TARGET_FILES:
            raise InputError("looks like a file of targets, not a mission; 'uav-tour new' writes a mission for it")
        with check.recorded_notices() as notes:
            text = mission_text(read_bytes(path, limits.MISSION_BYTES))
            document = parse_json(text) if suffix == ".json" else parse_yaml(text)
            mission = mission_from_document(document, beside, has_time_limit=has_time_limit)
        return replace(mission, notes=notes), sources


def mission_text(data: bytes) -> str:
    """Decode a mission file. One that names a code page may be in it too."""
    stated = re.search(rb"(?m)^encoding: *[\"']?([\w-]+)", data)
    return decode(data, None, encoding_in(Fields({"encoding": stated[1].decode()}, None)) if stated else None)


def _no_files(name: str) -> Path:
    raise InputError(f"a resolved mission cannot refer to the file {check.shown(name)}")


def _terrain(fields: Fields, locate: Locate) -> Terrain:
    names = fields.items("file") if isinstance(fields["file"], list) else [fields["file"]]
    for name in names:
        check.instance("file", name, str)
        if "://" in name or name.startswith("/vsi"):
            raise InputError(f"{check.shown(name)} is not a file on this computer; download it first", field="file")
    files = [str(locate(name)) for name in names]
    unit = fields.text("unit").lower() if "unit" in fields else None
    return Terrain(files, fields.number("min_height"), fields.optional_number("max_height"), unit)


def _ground(fields: Fields, locate: Locate) -> dict[str, Any]:
    """Return the arguments of `Mission` that the key `terrain` sets."""
    if "terrain" not in fields:
        return {}
    if str(fields["terrain"]).strip().lower() == FLAT:
        return {"flat_ground": True}
    if isinstance(fields["terrain"], str):
        raise InputError("terrain must be 'flat', or such as {file: hills.tif, min_height: 50}", field="terrain")
    # A plan's own mission names its terrain by a whole path.
    read = partial(_terrain, locate=Path if locate is _no_files else locate)
    return {"terrain": fields.section("terrain", TERRAIN_KEYS, read)}


def _wind(fields: Fields) -> Wind:
    speed, bearing = check.together(lambda: fields.number("speed"), lambda: fields.number("from_deg"))
    return Wind(speed, yaw_of(bearing + 180))


def _margin(fields: Fields, key: str) -> float | None:
    """Return a margin in metres, or None for `auto`."""
    if str(fields.values.get(key)).strip().lower() == "auto":
        return None
    return fields.number(key) if key in fields else 0.0


def _origin(fields: Fields, crs: str | None) -> Origin:
    return replace(Places(None, crs).on_earth(fields), elevation=fields.optional_number("elevation"))


def _places_from_start(aircraft: Fields, crs: str | None) -> Places:
    """Return the places of a mission with no origin. A geographic start or launch then stands for one."""
    key, known = ("launch", AIRFIELD_KEYS) if "launch" in aircraft else ("start", START_KEYS)
    return Places(aircraft.section(key, known, lambda own: _origin(own, crs) if is_geographic(own) else None), crs)


def places_of(fields: Fields, crs: str | None) -> Places:
    if "origin" in fields:
        return Places(fields.section("origin", ORIGIN_KEYS, partial(_origin, crs=crs)), crs)
    if "start" not in fields and "launch" not in fields and "fleet" in fields:
        with check.located("", "fleet", 0):
            return _places_from_start(Fields(next(iter(fields.items("fleet")), {}), None), crs)
    return _places_from_start(fields, crs)


def separation_from(fields: Fields) -> Separation:
    keys = ["horizontal", "vertical", "time"] if "time" in fields else ["horizontal", "vertical"]
    return Separation(*fields.numbers(*keys))


def _sharing(fields: Fields, places: Places) -> dict[str, Any]:
    reads: dict[str, Callable[[], Any]] = {
        "base": lambda: fields.section("base", BASE_KEYS, partial(base_from, places=places)),
        "max_tour_time": lambda: fields.number("max_tour_time"),
        "max_sorties": lambda: fields.whole("max_sorties"),
        "separation": lambda: fields.section("separation", SEPARATION_KEYS, separation_from),
    }
    return check.by_name(**{key: read for key, read in reads.items() if key in fields})


def _optional_columns(fields: Fields, is_limited: bool, vehicles: list[Vehicle]) -> tuple[str, ...]:
    """Return the columns of a target file that count only because this mission can use them."""
    columns: tuple[str, ...] = ()
    if is_limited:
        columns += ("priority",)
    if "fleet" in fields:
        columns += ("aircraft",)
    if any(vehicle.camera for vehicle in vehicles):
        columns += CAMERA_COLUMNS
    return columns


def _has_corners_in_metres(entry: Any) -> bool:
    corner = entry.get("line") or entry.get("area")
    while isinstance(corner, list) and corner and isinstance(corner[0], (list, dict)):
        corner = corner[0]
    return isinstance(corner, list) or (isinstance(corner, dict) and "x" in corner)


def _targets(
    fields: Fields, places: Places, sources: Sources, more_columns: tuple[str, ...]
) -> tuple[list[Target], bool]:
    """Return the targets, and whether any was given in the mission's metres."""
    with check.located("target_defaults", "target_defaults"):
        defaults = Fields(fields.values.get("target_defaults", {}), DEFAULT_KEYS)
    entries = [fields["targets"]] if names_a_file(fields["targets"]) else fields.items("targets")
    with check.in_field("targets"):
        check.whole("the number of targets", len(entries), 0, limits.TARGETS)
    names = Names()
    for entry in entries:
        if isinstance(entry, dict) and "name" in entry:
            names.claim(str(entry["name"]))

    def read(number: int, entry: Any) -> tuple[list[Target], bool]:
        if not names_a_file(entry):
            return [typed_target(number, entry, defaults, places)], "x" in entry or _has_corners_in_metres(entry)
        path = ("targets",) if entry is fields["targets"] else ("targets", number - 1)
        with check.located("targets", *path):
            source = sources.named_by(entry, TARGET_FILE_KEYS, path)
        with source.located("targets"):
            return file_targets(source, defaults, places, more_columns, names)

    found = check.together(*(partial(read, *numbered) for numbered in enumerate(entries, 1)))
    return [target for targets, _ in found for target in targets], any(in_metres for _, in_metres in found)


def _with_automatic_margins(margins: dict[str, float | None], vehicles: list[Vehicle], wind: Wind) -> dict[str, Any]:
    needed = max(automatic_margin(vehicle, wind) for vehicle in vehicles)
    return {key: needed if metres is None else metres for key, metres in margins.items()}


def _lead_in(fields: Fields, targets: list[Target], vehicles: list[Vehicle]) -> float:
    """Return the mission's own lead-in, or else the automatic one if its tracking margin is automatic."""
    metres = _margin(fields, "lead_in")
    if "lead_in" not in fields and _margin(fields, "tracking_margin") is None:
        metres = None
    if metres is not None:
        return metres
    if not any(target.extent for target in targets):
        return 0.0
    has_map = any(target.extent and target.extent.is_map for target in targets)
    settling = [each for each in vehicles if each.camera and (each.camera.fixed or has_map)]
    return max(map(automatic_lead_in, settling), default=0.0)


def mission_from_document(document: Any, locate: Locate = _no_files, *, has_time_limit: bool = False) -> Mission:
    """Read a mission from a file's values, and report all its faults at once.

    Without `locate` it is a plan's own mission, which was doubted enough when it was first read.
    """
    with check.in_mission():
        return _mission(document, locate, has_time_limit)


def _mission(document: Any, locate: Locate, has_time_limit: bool) -> Mission:
    faults = check.Faults()
    attempt = faults.attempt
    fields = Fields(document, MISSION_KEYS, faults)
    sources = Sources(locate, attempt(crs_in, fields), attempt(encoding_in, fields))
    places = attempt(places_of, fields, sources.crs) or Places(None, sources.crs, is_lost=True)
    vehicle, start, fleet = attempt(aircraft_from, fields, places) or (None, None, [])
    sharing = attempt(_sharing, fields, places) or {}
    flight_keys = attempt(flight_keys_from, fields, places) or {}
    vehicles = [member.vehicle or vehicle for member in fleet] or [vehicle]
    is_limited = has_time_limit or "max_tour_time" in fields or any(member.max_tour_time for member in fleet)
    is_limited = is_limited or any(each and each.endurance for each in vehicles)
    more_columns = _optional_columns(fields, is_limited, [each for each in vehicles if each])
    targets, are_in_metres = attempt(_targets, fields, places, sources, more_columns) or ([], False)
    wind = CALM
    if "wind" in fields:
        wind = attempt(fields.section, "wind", WIND_KEYS, _wind) or CALM
    margins = {key: attempt(_margin, fields, key) for key in ("tracking_margin", "clearance")}
    max_initial_time = attempt(fields.optional_number, "max_initial_time")
    ground = attempt(_ground, fields, locate) or {}
    airspace = attempt(AirspaceKeys, fields, places, sources)
    faults.raise_any()

    vehicle, start, airspace = cast(tuple[Vehicle, Pose, AirspaceKeys], (vehicle, start, airspace))
    is_new = locate is not _no_files
    if is_new and targets:
        report_outliers(start, targets, places, are_in_metres)
    mission = Mission(
        vehicle,
        start,
        targets,
        max_initial_time=max_initial_time,
        origin=places.origin,
        wind=wind,
        fleet=fleet,
        lead_in=_lead_in(fields, targets, cast(list[Vehicle], vehicles)),
        **_with_automatic_margins(margins, cast(list[Vehicle], vehicles), wind),
        **ground,
        **sharing,
        **flight_keys,
    )
    if is_new:
        airspace.check_units(mission)
        check_resolutions(mission)
        for camera in (each.camera for each in mission.vehicles if each.camera):
            check_pixels(camera, has_scans=mission.has_scans)
    return airspace.added_to(mission)


def mission_from_text(text: str) -> Mission:
    """Read YAML or JSON. The files that it names are found from the working directory."""
    if len(text) > limits.PLAN_BYTES or (len(text) > limits.MISSION_BYTES and not text.startswith('{"')):
        raise LimitError(f"the mission is over the limit of {limits.MISSION_BYTES // 2**20} MB")
    with check.recorded_notices() as notes:
        mission = mission_from_document(parse_json(text) if text.startswith('{"') else parse_yaml(text), Path)
    return replace(mission, notes=notes)
