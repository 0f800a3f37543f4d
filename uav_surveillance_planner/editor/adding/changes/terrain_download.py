"""Downloads the ground under a mission, once the user has agreed to what will be fetched."""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....faults import Change, Fault, Remedy
from ....formats.read import stand_ins
from ....formats.read.values.units import LENGTHS, parse_quantity
from ....formats.write.remedying import with_remedy
from ....operations.new_missions.adding_terrain import check_takes_metres, squares_under
from ....operations.new_missions.copernicus import CREDIT, Square, TileStore
from ....values import validation as check
from ....values.errors import CancelledError, InputError, PlannerError
from ....values.limits import HIGHEST_GROUND, LOWEST_GROUND
from ....values.mission import Mission
from ....values.mission_parts import FLAT, Pose, Target
from ...document.folder import Folder
from ...document.placing import Placing, has_beginning
from ...document.values import Values
from ..entries import listed, with_key
from ..roles.rasters import band_in_words, unit_in, with_terrain_files
from ..trials import AIRSPACE_KEYS, beginning_of, check_origin_is_sound, outermost, read_quietly, targets_of, without
from ..waiting import Batch

_TILE_FOLDER = "terrain"
# An estimate, since to ask the server would tell it where the mission is. A tile has 13 million cells of 4 bytes.
_TILE_MEGABYTES = 50
_USUAL_TILT = (math.radians(30), math.radians(90))


def _check_placed(values: Values) -> None:
    if not Placing(values).is_on_earth:
        raise InputError(Fault("terrain_needs_place", "the mission has no place on Earth; give it an {key.origin}"))
    if not has_beginning(values):
        raise InputError(Fault("terrain_needs_place", "the mission has no place yet; first add a target or the launch"))
    check_origin_is_sound(values)


def _mission_to_cover(values: Values, folder: Folder) -> Mission:
    """Return the mission without its zones. If it is unfinished or faulty, return one with the same places."""
    reading = read_quietly(without(values, "terrain", *AIRSPACE_KEYS), folder.locate)
    if reading.mission:
        return reading.mission
    start = Pose(*beginning_of(values, Placing(values)), 0.0)
    points = np.array([(start.x, start.y), *(point for each in targets_of(reading) for point in outermost(each))])
    corners = {"south-west": points.min(axis=0), "north-east": points.max(axis=0)}
    targets = [Target(name, x, y, tilt=_USUAL_TILT) for name, (x, y) in corners.items()]
    with check.without_notices():
        return Mission(stand_ins.VEHICLE, start, targets, origin=reading.origin)


def with_level_ground(values: Values, elevation: str) -> Values:
    """Return a mission's values with level ground. `elevation` is its height as the user typed it, or empty."""
    values = with_key(values, "terrain", FLAT)
    if not elevation.strip():
        return values
    _check_placed(values)
    metres = parse_quantity("elevation", elevation, LENGTHS, ".,")
    metres = round(check.number("elevation", metres, LOWEST_GROUND, HIGHEST_GROUND), 1)
    return with_remedy(
        values, Remedy([Change(("origin", "elevation"), int(metres) if metres.is_integer() else metres)])
    )


@dataclass(frozen=True)
class Offer:
    """What a download would fetch, which is worked out without asking any server.

    Attributes:
        squares: the names of the squares to fetch.
        kept: how many more the mission needs, and its folder has already.
        megabytes: about how much the squares come to, at most.
        band: what the flight will then keep to, in words.
    """

    squares: list[str]
    kept: int
    hosts: list[str]
    megabytes: int
    credit: str
    folder: str
    band: str


class TerrainDownload:
    """The tiles that one mission needs. New ones wait outside its folder until they are all there.

    Attributes:
        state: "offered", "fetching", "fetched" or "failed".
        fraction: how much of the download is done.
        faults: why it failed, or else what is to be said of its tiles.
    """

    def __init__(self, values: Values, folder: Folder) -> None:
        _check_placed(values)
        check_takes_metres(unit_in(values))
        mission = _mission_to_cover(values, folder)
        own_store = TileStore(folder.locate(_TILE_FOLDER), None, tell=lambda _: None)
        self._tiles = {square: own_store.kept(square) for square in squares_under(mission)}
        self._missing = [square for square, path in self._tiles.items() if path is None]
        self._folder = folder
        self._batch: Batch | None = None
        self._is_cancelled = threading.Event()
        self._thread = threading.Thread(target=self._fetch_all, daemon=True)
        self._done = 0
        self.state = "offered"
        self.fraction = 0.0
        self.faults: Sequence[Fault] = ()
        self.offer = Offer(
            squares=[square.title for square in self._missing],
            kept=len(self._tiles) - len(self._missing),
            hosts=own_store.hosts,
            megabytes=_TILE_MEGABYTES * len(self._missing),
            credit=CREDIT,
            folder=_TILE_FOLDER,
            band=band_in_words(with_terrain_files(values, [_TILE_FOLDER], None)),
        )

    def start(self) -> None:
        if self.state == "offered":
            self.state = "fetching"
            self._thread.start()

    def _follow(self, received: int, size: int) -> None:
        if self._is_cancelled.is_set():
            raise CancelledError(Fault("download_cancelled", "the download was cancelled"))
        self.fraction = (self._done + (min(received / size, 1) if size else 0)) / len(self._missing)

    def _fetch_all(self) -> None:
        try:
            self._batch = Batch(self._folder)
            store = TileStore(self._batch.path, None, tell=lambda _: self._follow(0, 0), follow=self._follow)
            for square in self._missing:
                self._tiles[square] = store.tile(square)
                self._done += 1
            self.faults = store.warnings
            self.state = "fetched"
        except PlannerError as error:
            self.faults = error.refusals
        finally:
            if self.state != "fetched":
                self.state = "failed"
            if self._batch and (self.state == "failed" or self._is_cancelled.is_set()):
                self._batch.discard()

    def discard(self) -> None:
        """Stop the download, and remove what it has fetched. The thread does so itself if it is still at work."""
        self._is_cancelled.set()
        if self._batch and self.state != "fetching":
            self._batch.discard()

    def _names(self, squares: Sequence[Square]) -> dict[str, Path]:
        paths = [path for square in squares if (path := self._tiles[square])]
        return {f"{_TILE_FOLDER}/{path.name}": path for path in paths}

    @property
    def copies(self) -> dict[str, Path]:
        """The new tiles, by their names in the mission's folder."""
        return self._names(self._missing)

    def added_to(self, values: Values) -> Values:
        """Return a mission's values with the tiles after any elevation files of its own."""
        check_takes_metres(unit_in(values))
        own_names = [str(name) for name in listed(values, "terrain") if self._folder.locate(str(name)).exists()]
        names = dict.fromkeys([*own_names, *self._names(list(self._tiles))])
        return with_terrain_files(values, list(names), unit_in(values))
