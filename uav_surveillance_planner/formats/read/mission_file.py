"""Reads mission files."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from ... import limits
from ... import validation as check
from ...errors import InputError, LimitError
from ...geometry.compass import yaw_of
from ...handling import automatic_margin
from ...mission import Mission
from ...mission_parts import FLAT, Origin, Pose, Separation, Target, Terrain, Vehicle, Wind
from ..files import FilePath, decode, read_bytes
from .aircraft import BASE_KEYS, START_KEYS, aircraft_from, base_from
from .airspace.keys import AirspaceKeys
from .locating.places import PLACE_KEYS, Places, is_geographic
from .locating.sources import Locate, Sources, crs_in, encoding_in, names_a_file
from .locating.strays import report_strays
from .target_files import file_targets
from .targets import REQUIREMENT_KEYS, SHARING_KEYS, typed_target
from .values.documents import parse_json, parse_yaml
from .values.fields import Fields
from .values.names import Names

_MISSION_KEYS = (
    "vehicle",
    "start",
    "targets",
    "target_defaults",
    "max_initial_time",
    "origin",
    "tracking_margin",
    "wind",
    "keep_out",
    "boundary",
    "clearance",
    "terrain",
    "base",
    "max_tour_time",
    "max_sorties",
    "fleet",
    "separation",
    "other_zones",
    "height_limits",
    "crs",
    "encoding",
)
_TERRAIN_KEYS = ("file", "min_height", "max_height", "unit")
_TARGET_FILES = (".csv", ".tsv", ".xlsx", ".geojson", ".kml", ".kmz", ".gpx", ".shp", ".gpkg", ".zip")


def load_mission(path: FilePath) -> Mission:
    """Read a mission from a YAML or JSON file. What is skipped is reported as an `InputWarning`."""
    return load_mission_and_sources(path)[0]


def path_beside(mission_path: Path, name: str) -> Path:
    """Return the path of a file that a mission names."""
    return mission_path.parent / name.strip().replace("\\", "/")


def load_mission_and_sources(path: FilePath, *, has_time_limit: bool = False) -> tuple[Mission, list[Path]]:
    """Also return every file that was read. `has_time_limit` says that the caller will set a `max_tour_time`."""
    sources = [Path(path)]

    def beside(name: str) -> Path:
        sources.append(path_beside(sources[0], name))
        return sources[-1]

    with check.located(str(path)):
        if (suffix := sources[0].suffix.lower()) in _TARGET_FILES:
            raise InputError("looks like a file of targets, not a mission; 'uav-tour new' writes a mission for it")
        with check.recorded_notices() as notes:
            text = mission_text(read_bytes(path, limits.MISSION_BYTES))
            document = parse_json(text) if suffix == ".json" else parse_yaml(text)
            mission = mission_from_document(document, beside, has_time_limit=has_time_limit)
        return replace(mission, notes=notes), sources


def mission_text(data: bytes) -> str:
    """A mission that names a code page may be in it too."""
    stated = re.search(rb"(?m)^encoding: *[\"']?([\w-]+)", data)
    return decode(data, None, encoding_in(Fields({"encoding": stated[1].decode()}, None)) if stated else None)


def _no_files(name: str) -> Path:
    raise InputError(f"a resolved mission cannot refer to the file {check.shown(name)}")


def _terrain(fields: Fields, locate: Locate) -> Terrain:
    names = fields.items("file") if isinstance(fields["file"], list) else [fields["file"]]
    for name in names:
        check.instance("file", name, str)
        if "://" in name or name.startswith("/vsi"):
            raise InputError(f"{check.shown(name)} is not a file on this computer; download it first")
    files, unit = [str(locate(name)) for name in names], fields.text("unit").lower() if "unit" in fields else None
    return Terrain(files, fields.number("min_height"), fields.optional_number("max_height"), unit)


def _refuse_bare_terrain() -> None:
    raise InputError("terrain must be 'flat', or such as {file: hills.tif, min_height: 50}")


def _wind(fields: Fields) -> Wind:
    speed, bearing = check.together(lambda: fields.number("speed", 0), lambda: fields.number("from_deg", -360, 360))
    return Wind(speed, yaw_of(bearing + 180))


def _margin(fields: Fields, key: str) -> float | None:
    """Return None for `auto`."""
    if str(fields.values.get(key)).strip().lower() == "auto":
        return None
    return fields.number(key, 0, 1e5) if key in fields else 0.0


def _places(fields: Fields, crs: str | None) -> Places:
    unplaced = Places(None, crs)

    def origin(own: Fields) -> Origin:
        return replace(unplaced.on_earth(own), elevation=own.optional_number("elevation"))

    if "origin" in fields:
        return Places(fields.section("origin", (*PLACE_KEYS[2:], "elevation"), origin), crs)
    if "start" not in fields and "fleet" in fields:
        fields = Fields(next(iter(fields.items("fleet")), {}), None)
    return Places(fields.section("start", START_KEYS, lambda own: origin(own) if is_geographic(own) else None), crs)


def _separation(fields: Fields) -> Separation:
    return Separation(*fields.numbers("horizontal", "vertical"))


def _sharing(fields: Fields, places: Places) -> dict[str, Any]:
    reads: dict[str, Callable[[], Any]] = {
        "base": lambda: fields.section("base", BASE_KEYS, partial(base_from, places=places)),
        "max_tour_time": lambda: fields.number("max_tour_time", 0.01),
        "max_sorties": lambda: check.whole("max_sorties", fields.number("max_sorties"), 1, limits.ROUTES),
        "separation": lambda: fields.section("separation", ("horizontal", "vertical"), _separation),
    }
    given = [key for key in reads if key in fields]
    return dict(zip(given, check.together(*(reads[key] for key in given)), strict=True))


def _targets(fields: Fields, places: Places, sources: Sources, is_limited: bool) -> tuple[list[Target], bool]:
    """Also tell whether they were given in the mission's metres."""
    with check.located("target_defaults"):
        defaults = Fields(fields.values.get("target_defaults", {}), REQUIREMENT_KEYS + SHARING_KEYS)
    entries = [fields["targets"]] if names_a_file(fields["targets"]) else fields.items("targets")
    check.whole("the number of targets", len(entries), 0, limits.TARGETS)
    more_columns = tuple(key for key, counts in (("priority", is_limited), ("aircraft", "fleet" in fields)) if counts)
    names = Names()
    for entry in entries:
        if isinstance(entry, dict) and "name" in entry:
            names.claim(str(entry["name"]))

    def read(number: int, entry: Any) -> tuple[list[Target], bool]:
        if not names_a_file(entry):
            return [typed_target(number, entry, defaults, places)], "x" in entry
        with check.located("targets"):
            source = sources.named_by(entry, "except")
            with check.located(source.name):
                return file_targets(source, defaults, places, more_columns, names)

    found = check.together(*(partial(read, *numbered) for numbered in enumerate(entries, 1)))
    return [target for targets, _ in found for target in targets], any(in_metres for _, in_metres in found)


def mission_from_document(document: Any, locate: Locate = _no_files, *, has_time_limit: bool = False) -> Mission:
    """Without `locate` it is a plan's own mission, which was doubted enough when it was first read."""
    faults = check.Faults()
    fields, attempt = Fields(document, _MISSION_KEYS, faults), faults.attempt
    sources = Sources(locate, attempt(crs_in, fields), attempt(encoding_in, fields))
    places = attempt(_places, fields, sources.crs) or Places(None, sources.crs, is_lost=True)
    vehicle, start, fleet = attempt(aircraft_from, fields, places) or (None, None, [])
    sharing = attempt(_sharing, fields, places) or {}
    is_limited = has_time_limit or "max_tour_time" in fields or any(member.max_tour_time for member in fleet)
    targets, are_in_metres = attempt(_targets, fields, places, sources, is_limited) or ([], False)
    wind = (attempt(fields.section, "wind", ("speed", "from_deg"), _wind) if "wind" in fields else None) or Wind()
    margin, clearance = (attempt(_margin, fields, key) for key in ("tracking_margin", "clearance"))
    max_initial_time = attempt(fields.number, "max_initial_time", 0) if "max_initial_time" in fields else None
    read_terrain = partial(_terrain, locate=Path if locate is _no_files else locate)
    is_flat = str(fields.values.get("terrain")).strip().lower() == FLAT
    terrain = None
    if isinstance(fields.values.get("terrain"), str) and not is_flat:
        attempt(_refuse_bare_terrain)
    elif "terrain" in fields and not is_flat:
        terrain = attempt(fields.section, "terrain", _TERRAIN_KEYS, read_terrain)
    airspace = attempt(AirspaceKeys, fields, places, sources)
    faults.raise_any()
    vehicle, start, airspace = cast(tuple[Vehicle, Pose, AirspaceKeys], (vehicle, start, airspace))
    if locate is not _no_files and targets:
        report_strays(start, targets, places, are_in_metres)
    needed = max(automatic_margin(each, wind) for each in [member.vehicle or vehicle for member in fleet] or [vehicle])
    mission = Mission(
        vehicle,
        start,
        targets,
        max_initial_time=max_initial_time,
        tracking_margin=needed if margin is None else margin,
        origin=places.origin,
        wind=wind,
        terrain=terrain,
        flat_ground=is_flat,
        clearance=needed if clearance is None else clearance,
        fleet=fleet,
        **sharing,
    )
    if locate is not _no_files:
        airspace.check_units(mission)
    return airspace.added_to(mission)


def mission_from_text(text: str) -> Mission:
    """Read YAML or JSON. The files that it names are found from the working directory."""
    if len(text) > limits.PLAN_BYTES or (len(text) > limits.MISSION_BYTES and not text.startswith('{"')):
        raise LimitError(f"the mission is over the limit of {limits.MISSION_BYTES // 2**20} MB")
    with check.recorded_notices() as notes:
        mission = mission_from_document(parse_json(text) if text.startswith('{"') else parse_yaml(text), Path)
    return replace(mission, notes=notes)
