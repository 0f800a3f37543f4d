"""Takes a file as the mission's terrain, or as a background for the map."""

import functools
import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import compress
from pathlib import Path

import numpy as np
import rasterio
from pyproj import Transformer

from ....elevation.checking import check_elevation_file
from ....elevation.ground import Ground
from ....elevation.listing import RasterFile, rasters_in
from ....elevation.tiles import NotHeightsError, Tile, tiles_of
from ....faults import Fault
from ....faults.parts import subjects_of
from ....formats.read.locating.sources import Locate
from ....operations.new_missions.band import Band
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission_parts import Origin, Point
from ... import backgrounds
from ...document.placing import Placing, has_beginning
from ...document.values import Values, value_at
from ..cards import Card
from ..entries import BESIDE, listed, replaced_index, with_entry, with_key
from ..sketches import MOST_SKETCHES, Sketch
from ..trials import AIRSPACE_KEYS, beginning_of, outermost, read_quietly, targets_of, without

_UNITS = [("m", "metres"), ("ft", "feet")]
_OVERVIEW = 500
_USUAL_ALTITUDE = 100.0


def _rasters(paths: Sequence[Path]) -> tuple[RasterFile, ...]:
    return rasters_in([str(path) for path in paths])


def raster_role(path: Path) -> str:
    """Return "terrain" or "background" for a file that is a raster, and nothing for any other."""
    if path.suffix.lower() == ".mbtiles":
        return "background"
    try:
        rasters = _rasters([path])
    except InputError:
        return ""
    try:
        tiles_of(rasters, "m")
    except NotHeightsError:
        return "background"
    except InputError:
        # Its card will say what is wrong with it.
        pass
    return "terrain"


@functools.lru_cache(64)
def _checked_tiles(rasters: tuple[RasterFile, ...], unit: str | None) -> list[Tile]:
    """Return the tiles of one file, which is read whole only once, however many answers follow."""
    return check_elevation_file(rasters[0].path, unit)


def _heights_in_words(tiles: Sequence[Tile]) -> str:
    thinned = [
        tile.stored(((0, tile.rows), (0, tile.columns)), (min(tile.rows, _OVERVIEW), min(tile.columns, _OVERVIEW)))
        for tile in tiles
    ]
    known = np.concatenate([heights[~np.isnan(heights)] for heights in thinned])
    if not len(known):
        return "little but voids"
    return f"ground from about {known.min():.0f} to {known.max():.0f} m above sea level"


def _cover(tile: Tile, placing: Placing) -> Sketch:
    cells = [(0, 0, 1), (tile.columns, 0, 1), (tile.columns, tile.rows, 1), (0, tile.rows, 1)]
    to_degrees = Transformer.from_crs(tile.crs, "EPSG:4326", always_xy=True)
    corners = [to_degrees.transform(*np.reshape(tile.transform, (2, 3)) @ cell) for cell in cells]
    places = [[lat, placing.chart.unbroken(lon)] for lon, lat in corners if math.isfinite(lat)]
    return Sketch("cover", places, is_closed=True)


def _scales(paths: Sequence[Path], unit: str | None) -> list[float] | None:
    """Return the metres in each raster's unit of height, or None if some files cannot be read with a `unit`."""
    with suppress(InputError):
        return [tile.scale for tile in tiles_of(_rasters(paths), unit)]
    return None


def _unit(card: Card, own_unit: str | None) -> str | None:
    """Return the `unit` to read a file with. Ask for it unless the file states it."""
    path = [card.file.path]
    in_metres = _scales(path, "m")
    if in_metres is None or _scales(path, "ft") is None:
        return own_unit if _scales(path, own_unit) else None
    is_usually_metres = _scales(path, None) is not None
    usual = (own_unit or "m") if is_usually_metres else ""
    unit = card.choose("unit", "Its heights are in", _UNITS, usual, "The file does not say.")
    if unit == "m" and is_usually_metres and own_unit != "m":
        return None
    return unit or "m"


def _altitude(values: Values) -> float:
    """Return a mission's altitude, or a usual one if it has none that can be read."""
    with suppress(InputError):
        return check.number("altitude", value_at(values, ["vehicle", "altitude"]), 1)
    return _USUAL_ALTITUDE


def with_terrain_files(values: Values, names: list[str], unit: str | None) -> Values:
    """Return a mission's values with these elevation files, and with usual heights and rates where it has none."""
    old = value_at(values, ["terrain"])
    terrain = with_key(old if isinstance(old, dict) else {}, "file", names if len(names) > 1 else names[0])
    terrain = with_key(terrain, "unit", unit) if unit else without(terrain, "unit")
    values = with_key(values, "terrain", terrain)
    for section, usual in (("terrain", Band().heights(_altitude(values))), ("vehicle", Band().rates())):
        keys = value_at(values, [section]) or {}
        missing = {key: value for key, value in usual.items() if value_at(keys, [key]) is None}
        if isinstance(keys, dict):
            whole = {key: int(value) if value.is_integer() else value for key, value in missing.items()}
            values = with_key(values, section, keys | whole)
    return values


def band_in_words(values: Values) -> str:
    """Say what a flight over a mission's terrain keeps to, since adding terrain may have chosen it."""
    least = value_at(values, ["terrain", "min_height"])
    climb, sink = (value_at(values, ["vehicle", key]) for key in ("climb_rate", "sink_rate"))
    return (
        f"The flight keeps at least {least} m above the ground, climbs at {climb} m/s and sinks at {sink} m/s. "
        "Check those in the settings."
    )


def unit_in(values: Values) -> str | None:
    unit = value_at(values, ["terrain", "unit"])
    return str(unit).strip().lower() if unit else None


def with_terrain(card: Card, values: Values, earlier: Values, locate: Locate) -> Values:
    """Return a mission's values with one more elevation file. `earlier` are its values before this drop."""
    names = [str(name) for name in listed(values, "terrain")]
    index = replaced_index(card, values, "terrain", None)
    old_names = [str(name) for name in listed(earlier, "terrain") if name in names]
    if old_names and index is None and "replaces" not in card.questions:
        options = [(BESIDE, "Use this where they know no ground"), ("all", "Replace them")]
        if card.choose("replaces", "The mission has elevation files", options, BESIDE) == "all":
            names = [name for name in names if name not in old_names]
    names = with_entry(names, card.file.kept_name, index)
    others = [locate(name) for name in names if name != card.file.kept_name]
    own_unit = unit_in(values) if others or index is not None else None
    unit = _unit(card, own_unit)
    if others and _scales(others, unit) != _scales(others, own_unit):
        raise InputError(
            Fault(
                "terrain_units_differ",
                "its heights are in another unit than the mission's other elevation files; use one or the other",
            )
        )
    try:
        tiles = _checked_tiles(_rasters([card.file.path]), unit)
    except InputError:
        # No answer can mend it.
        card.questions = {"role": card.questions["role"]}
        raise
    card.holds = _heights_in_words(tiles)
    card.sketches = [_cover(tile, Placing(values)) for tile in tiles[:MOST_SKETCHES]]
    card.needs_copy = True
    values = with_terrain_files(values, names, unit)
    card.outcome[:0] = ["Adds it as terrain.", band_in_words(values)]
    return values


def _are_unknown(paths: Sequence[Path], unit: str | None, origin: Origin, points: Sequence[Point]) -> list[bool]:
    """Tell for each of some points whether some elevation files give no ground there."""
    x, y = np.array(points).T
    try:
        heights = Ground(_rasters(paths), unit, Origin(origin.lat, origin.lon)).heights(x, y)
    except InputError:
        return [True] * len(points)
    return list(map(math.isnan, heights))


def report_cover(cards: Sequence[Card], values: Values, locate: Locate) -> None:
    """Note on the cards of new elevation files what of the mission has no ground under it."""
    placing = Placing(values)
    origin = placing.places.origin
    if origin is None or not has_beginning(values):
        return
    # No target has an empty name.
    things: dict[str, list[Point]] = {"": [beginning_of(values, placing)]}
    for target in targets_of(read_quietly(without(values, *AIRSPACE_KEYS), locate)):
        things[target.name] = outermost(target)
    unit = unit_in(values)
    names = [name for name, own in things.items() for _ in own]
    points = [point for own in things.values() for point in own]
    paths = [path for name in listed(values, "terrain") if (path := locate(str(name))).exists()]
    unknown = dict.fromkeys(compress(names, _are_unknown(paths, unit, origin, points)))
    for card in cards:
        if unknown:
            fault = Fault(
                "terrain_does_not_cover",
                "the terrain does not cover {names}, so the mission cannot be planned until another file does",
                subjects=subjects_of("target", filter(None, unknown)),
                names=check.listing(check.shown(name) if name else "the launch" for name in unknown),
            )
            card.notes.insert(0, fault)
        elif all(_are_unknown([card.file.path], unit, origin, points)):
            card.notes.insert(0, Fault("terrain_does_not_cover", "no target lies on this file, nor does the launch"))


def take_as_background(card: Card, values: Values) -> None:
    """Check that a file can be shown under the map, and describe it."""
    path = card.file.path
    (south, west), (north, east) = backgrounds.extent_of(path)["corners"]
    if path.suffix.lower() != ".mbtiles":
        try:
            with rasterio.open(path, driver="GTiff") as source:
                for _, window in source.block_windows():
                    source.read(window=window)
        except (rasterio.errors.RasterioError, OSError):
            raise InputError(
                Fault("background_damaged", "is cut short or damaged; download or copy it again")
            ) from None
    if not Placing(values).is_on_earth:
        raise InputError(Fault("terrain_needs_place", "the mission has no place on Earth; give it an {key.origin}"))
    card.sketches = [Sketch("cover", [[south, west], [south, east], [north, east], [north, west]], is_closed=True)]
    card.outcome.append("Shows it under the map. The mission does not change.")
    card.needs_copy = True
