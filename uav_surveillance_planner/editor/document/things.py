"""The things of a mission that have a place on the map. They are read one by one, so a fault hides only its own."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import shapely

from ...faults import FieldPath
from ...formats.read.locating.sources import names_a_file
from ...formats.read.mission_reader import MissionReading
from ...formats.read.values.fields import as_number
from ...geometry.airspace import Barrier, barrier_of
from ...plotting.page.chart import Chart
from ...values import limits
from ...values.errors import InputError
from ...values.mission_parts import Target
from .identities import id_at
from .placing import Place, Placing
from .values import Values, entries_at, id_of, value_at

STATIONS = ("launch", "recovery", "start", "base", "radio")
# The key of each outline that an entry may have, the kind of thing that it makes, and whether it is a ring.
_OUTLINES = (("line", "line", False), ("area", "area", True), ("polygon", "zone", True))


@dataclass(frozen=True)
class Run:
    """A line or a ring.

    Attributes:
        id: that of its list of corners. It is None, as `path` is, if the corners are in another file.
        path: where its list of corners is in the mission.
        places: the corners that could be read.
        corners: the id of each of those. There are none for the corners of another file.
    """

    id: str | None
    path: FieldPath | None
    places: list[Place]
    corners: list[str]
    is_closed: bool
    is_hole: bool = False


@dataclass(frozen=True)
class Thing:
    """A target, a zone, the boundary or a station.

    Attributes:
        id: what an edit names it by.
        kind: "point", "line", "area", "zone", "boundary", or one of `STATIONS`.
        path: its entry in the mission, or None if it comes from another file.
        place: where a point, a station or a circle is. It is None if that cannot be read.
        radius: a circle's, in metres. It is None if that cannot be read, or is not above 0.
        owner: the id of the fleet's member whose own station it is.
        file: the name of the file that it comes from.
        reference: the id of the mission's entry that names that file.
    """

    id: str
    kind: str
    name: str
    path: FieldPath | None
    place: Place | None = None
    radius: float | None = None
    runs: list[Run] = field(default_factory=list)
    owner: str | None = None
    file: str | None = None
    reference: str | None = None


def _radius_of(entry: Any) -> float | None:
    with suppress(InputError):
        radius = as_number("radius", value_at(entry, ["radius"]))
        return radius if radius > 0 else None
    return None


class _Reader:
    """Reads what a mission spells out. The mission's own faults say what is wrong with a value that is left out."""

    def __init__(self, values: Values) -> None:
        self._values = values
        self._placing = Placing(values)

    def _place(self, entry: Any) -> Place | None:
        with suppress(InputError):
            return self._placing.place_of(entry)
        return None

    def _runs(self, path: FieldPath, *, is_closed: bool, is_hole: bool = False) -> list[Run]:
        """Return the runs of a list of corners, or of a list of such lists."""
        corners = value_at(self._values, path)
        if not isinstance(corners, list):
            return []
        if isinstance(value_at(corners, [0, 0]), (list, dict)):
            paths = [(*path, index) for index in range(len(corners))]
            return [run for own in paths for run in self._runs(own, is_closed=is_closed, is_hole=is_hole)]
        placed = {id_of(corner) or "": place for corner in corners if (place := self._place(corner))}
        if not placed:
            return []
        return [Run(id_at(self._values, path), path, list(placed.values()), list(placed), is_closed, is_hole)]

    def thing(self, kind: str, name: str, path: FieldPath) -> Thing:
        entry = value_at(self._values, path)
        thing = Thing(id_at(self._values, path), kind, name, path)
        if len(path) == 3:
            thing = replace(thing, owner=id_at(self._values, path[:2]))
        if kind == "boundary" and isinstance(entry, list):
            return replace(thing, runs=self._runs(path, is_closed=True))
        for key, own_kind, is_closed in _OUTLINES:
            if value_at(entry, [key]) is not None:
                runs = self._runs((*path, key), is_closed=is_closed)
                holes = self._runs((*path, "holes"), is_closed=True, is_hole=True) if runs else []
                is_scanned = kind == "point" and own_kind != "zone"
                return replace(thing, kind=own_kind if is_scanned else kind, runs=runs + holes)
        return replace(thing, place=self._place(entry), radius=_radius_of(entry))


def _typed_entries(values: Values) -> Iterator[tuple[str, str, FieldPath]]:
    """Yield the kind, the name and the path of each thing that the mission spells out."""
    for key, kind in (("targets", "point"), ("keep_out", "zone")):
        for path, entry in entries_at(values, key):
            if not names_a_file(entry):
                yield kind, str(value_at(entry, ["name"]) or ""), path
    for kind in (*STATIONS, "boundary"):
        entry = value_at(values, [kind])
        if entry and not (kind == "boundary" and names_a_file(entry)):
            yield kind, kind, (kind,)
        for path, member in entries_at(values, "fleet"):
            if value_at(member, [kind]):
                yield kind, f"{value_at(member, ['name'])}'s {kind}", (*path, kind)


def _file_run(places: list[Place], *, is_closed: bool = True, is_hole: bool = False) -> Run:
    return Run(None, None, places, [], is_closed, is_hole)


def _target_thing(target: Target, chart: Chart) -> Thing:
    extent = target.extent
    own_id = f"file/target/{target.name}"
    if extent is None:
        return Thing(own_id, "point", target.name, None, chart.places((target.x, target.y))[0])
    outlines: Any = extent.lines or [extent.area]
    runs = [_file_run(chart.places(corners), is_closed=bool(extent.area)) for corners in outlines]
    holes = [_file_run(chart.places(corners), is_hole=True) for corners in extent.holes]
    return Thing(own_id, extent.kind, target.name, None, runs=runs + holes)


def _named_by(thing: Thing, values: Values, path: FieldPath) -> Thing:
    """Return a thing of a file, with the entry that names that file."""
    entry = value_at(values, path)
    name = entry if isinstance(entry, str) else value_at(entry, ["file"])
    return replace(thing, file=str(name), reference=id_at(values, path))


def _file_zones(values: Values, sound: MissionReading, chart: Chart) -> Iterator[Thing]:
    references = [path for path, entry in entries_at(values, "keep_out") if names_a_file(entry)]
    if not references:
        return
    taken = {name.strip() for kind, name, _ in _typed_entries(values) if kind == "zone"}
    # A file may hold a whole country's zones, of which the near ones come first.
    for zone in sound.mission.keep_out if sound.mission else sound.zones[: limits.ZONES]:
        if zone.name not in taken:
            taken.add(zone.name)
            thing = Thing(f"file/zone/{zone.name}", "zone", zone.name, None)
            thing = replace(thing, runs=[_file_run(chart.ring(barrier_of(zone)))])
            # The reader does not say which of several files a zone is from.
            yield _named_by(thing, values, references[0]) if len(references) == 1 else thing


def _from_files(values: Values, sound: MissionReading) -> Iterator[Thing]:
    if Placing(values).is_on_earth != (sound.origin is not None):
        return
    chart = Chart(sound.origin)
    for path, targets in sound.targets.items():
        if names_a_file(value_at(values, path)):
            yield from (_named_by(_target_thing(target, chart), values, path) for target in targets)
    yield from _file_zones(values, sound, chart)
    if sound.boundary and names_a_file(value_at(values, ["boundary"])):
        ring = chart.ring(Barrier("the boundary", shapely.Polygon(sound.boundary), is_boundary=True))
        thing = Thing("file/boundary", "boundary", "boundary", None, runs=[_file_run(ring)])
        yield _named_by(thing, values, ("boundary",))


def things_in(values: Values, sound: MissionReading) -> list[Thing]:
    """Return what some values spell out, and what could be read of the files that they name."""
    reader = _Reader(values)
    things = [reader.thing(kind, name, path) for kind, name, path in _typed_entries(values)]
    return [*things, *_from_files(values, sound)]
