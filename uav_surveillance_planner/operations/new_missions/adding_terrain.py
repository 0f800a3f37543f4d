"""Finds the tiles that a mission needs, and names them in its file."""

import math
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...faults import Fault
from ...formats.files import read_bytes, write_atomically
from ...formats.read.mission_file import mission_from_document, mission_text, path_beside
from ...formats.read.values.documents import parse_yaml
from ...formats.read.values.fields import Fields
from ...formats.write.editing import with_value
from ...geometry.geodesy import LocalFrame
from ...geometry.sight import longest_range
from ...geometry.timing import ground_radius
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError, InputWarning, LimitError
from ...values.mission import Mission
from .band import Band
from .copernicus import Square, TileStore

# Room beyond the targets' views for detours, the climb and a landing.
_BORDER_METRES = 3000.0
_BORDER_RADII = 10
_MOST_VIEW_METRES = 20e3
# These move no place, and some need the very terrain that is yet to come.
_SET_ASIDE = ("terrain", "keep_out", "boundary", "other_zones", "height_limits")


@dataclass(frozen=True)
class AddedTerrain:
    """The tiles under a mission, and a sentence on what became of its file."""

    files: list[str]
    outcome: str
    warnings: list[Fault]


def _without_z(entry: Any) -> Any:
    """Return an entry without any `z`, since a start's height cannot be read without terrain."""
    if isinstance(entry, dict):
        return {key: _without_z(value) for key, value in entry.items() if key.lower() != "z"}
    return [_without_z(each) for each in entry] if isinstance(entry, list) else entry


def _read(path: Path, document: Any) -> Mission:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return mission_from_document(document, lambda name: path_beside(path, name))


def squares_under(mission: Mission) -> list[Square]:
    """Return the squares of the Earth that a mission may fly over."""
    if mission.origin is None:
        raise InputError(
            Fault(
                "terrain_needs_place",
                "has no place on Earth; give it an {key.origin}",
                typed=", or a start with lat and lon",
            )
        )
    each_aircraft = [mission.flown_by(name, mission.targets[:1]) for name in mission.aircraft_names]
    view = max(longest_range(own, target) for own in each_aircraft for target in mission.targets)
    border = min(view, _MOST_VIEW_METRES) + _BORDER_METRES + _BORDER_RADII * ground_radius(mission)
    points = np.array([*mission.anchors, (0.0, 0.0)])
    if mission.radio:
        points = np.vstack([points, (mission.radio.x, mission.radio.y)])
    east, north = np.meshgrid(*np.linspace(points.min(axis=0) - border, points.max(axis=0) + border, 9).T)
    lats, lons = LocalFrame(mission.origin).to_geographic(east.ravel(), north.ravel())
    # Counted on from the origin, so that the date line is no edge.
    lons = mission.origin.lon + (lons - mission.origin.lon + 180) % 360 - 180
    squares = [
        Square(south, (west + 180) % 360 - 180)
        for south in range(math.floor(lats.min()), min(math.floor(lats.max()), 89) + 1)
        for west in range(math.floor(lons.min()), math.floor(lons.max()) + 1)
    ]
    if len(squares) > limits.DOWNLOADED_TILES:
        raise LimitError(
            Fault(
                "too_many_tiles",
                "needs {count} tiles; the limit is {limit}",
                count=len(squares),
                limit=limits.DOWNLOADED_TILES,
            )
        )
    return squares


def check_takes_metres(unit: object) -> None:
    """Refuse tiles for a terrain with a `unit` of feet. They state none, so their hills would shrink to a third."""
    if str(unit).strip().lower() == "ft":
        raise InputError(
            Fault(
                "terrain_units_differ",
                "the mission's elevation files are read in feet, and the tiles are in metres; "
                "take those files and their {key.terrain.unit} out first",
                path=("terrain", "unit"),
            )
        )


def _edited(text: str, fields: Fields, files: list[str], band: Band, altitude: float) -> str:
    """Return a mission's text with terrain. What it already says is kept, unless another value is now given."""
    file = files if len(files) > 1 else files[0]
    given = {key: value for key, value in vars(band).items() if value is not None}
    if isinstance(fields.values.get("terrain"), dict):
        text = with_value(text, ["terrain", "file"], file)
        for key in sorted(given.keys() & {"min_height", "max_height"}):
            text = with_value(text, ["terrain", key], given[key])
    else:
        text = with_value(text, ["terrain"], {"file": file, **band.heights(altitude)})
    vehicle = Fields(fields.values.get("vehicle", {}), None)
    for key, rate in band.rates().items():
        if key in given or key not in vehicle:
            text = with_value(text, ["vehicle", key], rate)
    return text


def _own_files(path: Path, fields: Fields, store: TileStore) -> list[str]:
    """Return the elevation files that the user has named, as against downloaded."""
    terrain = fields.values.get("terrain")
    named = Fields(terrain, None).values.get("file", []) if isinstance(terrain, dict) else []
    names = map(str, named if isinstance(named, list) else [named])
    paths = {name: path_beside(path, name).absolute() for name in names}
    return [name for name, own in paths.items() if own.exists() and own.parent != store.folder]


def add_terrain(path: Path, store: TileStore, band: Band) -> AddedTerrain:
    """Fetch a mission's tiles, and name them in its file, after any of its own. Its comments and order are kept."""
    with check.located(str(path)):
        text = mission_text(read_bytes(path, limits.MISSION_BYTES))
        fields = Fields(parse_yaml(text), None)
        places = {key: _without_z(value) for key, value in fields.values.items() if key not in _SET_ASIDE}
        mission = _read(path, places)
        squares = squares_under(mission)
        if isinstance(fields.values.get("terrain"), dict):
            check_takes_metres(Fields(fields["terrain"], None).values.get("unit"))
    tiles = [str(store.tile(square)) for square in squares]
    with check.located(str(path)):
        altitude = min(vehicle.altitude for vehicle in mission.vehicles)
        edited = _edited(text, fields, _own_files(path, fields, store) + tiles, band, altitude)
        result = _read(path, parse_yaml(edited))
    outcome = f"{path} has these tiles already."
    if edited != text and result.terrain:
        write_atomically(path, edited)
        outcome = (
            f"Added them to {path}. Check its min_height of {result.terrain.min_height:g} m, and that the aircraft "
            f"climbs at {result.vehicles[0].climb_rate:g} m/s and sinks at {result.vehicles[0].sink_rate:g} m/s."
        )
    return AddedTerrain(tiles, outcome, store.warnings)
