"""The things of a mission that have a place on the map. They are read one by one, so a fault hides only its own."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError
from ...faults import FieldPath
from ...formats.read.locating.sources import names_a_file
from ...formats.read.values.fields import as_number
from ...geometry.airspace import barrier_of, barriers
from ...mission import Mission
from ...mission_parts import Target
from .placing import Place, Placing
from .values import Values, entries_at, value_at

STATIONS = ("launch", "recovery", "start", "base", "radio")


@dataclass(frozen=True)
class Run:
    """A line or a ring. `path` leads to its list of corners, or is None if they are in another file."""

    path: FieldPath | None
    places: list[Place]
    is_closed: bool


@dataclass(frozen=True)
class Thing:
    """A target, a zone, the boundary or a station.

    Attributes:
        kind: "point", "line", "area", "zone", "boundary", or one of `STATIONS`.
        path: its entry in the mission, or None if it comes from another file.
        place: where a point, a station or a circle is.
    """

    kind: str
    name: str
    path: FieldPath | None
    place: Place | None = None
    radius: float | None = None
    runs: list[Run] = field(default_factory=list)


class _Reader:
    def __init__(self, values: Values) -> None:
        self._values = values
        self._placing = Placing(values)

    def _runs(self, path: FieldPath, *, is_closed: bool) -> list[Run]:
        """Return the runs of a list of corners, or of a list of such lists."""
        corners = value_at(self._values, path)
        if not isinstance(corners, list):
            return []
        if isinstance(value_at(corners, [0, 0]), (list, dict)):
            return [run for index in range(len(corners)) for run in self._runs((*path, index), is_closed=is_closed)]
        return [Run(path, [self._placing.place_of(corner) for corner in corners], is_closed)]

    def thing(self, kind: str, name: str, path: FieldPath) -> Thing:
        entry = value_at(self._values, path)
        if isinstance(entry, list):
            return Thing(kind, name, path, runs=self._runs(path, is_closed=True))
        if runs := self._runs((*path, "line"), is_closed=False):
            return Thing("line", name, path, runs=runs)
        if runs := self._runs((*path, "area"), is_closed=True):
            return Thing("area", name, path, runs=runs + self._runs((*path, "holes"), is_closed=True))
        if runs := self._runs((*path, "polygon"), is_closed=True):
            return Thing(kind, name, path, runs=runs)
        radius = value_at(entry, ["radius"])
        return Thing(kind, name, path, self._placing.place_of(entry), radius and as_number("radius", radius))


def _typed_entries(values: Values) -> Iterator[tuple[str, str, FieldPath]]:
    """Yield the kind, the name and the path of each thing that the mission spells out."""
    for key, kind in (("targets", "point"), ("keep_out", "zone")):
        for path, entry in entries_at(values, key):
            if not names_a_file(entry):
                yield kind, str(value_at(entry, ["name"])), path
    for kind in (*STATIONS, "boundary"):
        entry = value_at(values, [kind])
        if entry and not names_a_file(entry):
            yield kind, kind, (kind,)
        for path, member in entries_at(values, "fleet"):
            if value_at(member, [kind]):
                yield kind, f"{value_at(member, ['name'])}'s {kind}", (*path, kind)


def _target_thing(target: Target, placing: Placing) -> Thing:
    extent = target.extent
    if extent is None:
        return Thing("point", target.name, None, placing.chart.places((target.x, target.y))[0])
    outlines: Any = extent.lines or [extent.area, *extent.holes]
    runs = [Run(None, placing.chart.places(corners), bool(extent.area)) for corners in outlines]
    return Thing(extent.kind, target.name, None, runs=runs)


def _from_files(mission: Mission, values: Values) -> Iterator[Thing]:
    placing = Placing(values)
    typed = {(kind, name.strip()) for kind, name, _ in _typed_entries(values)}
    for target in mission.targets:
        if ("point", target.name) not in typed:
            yield _target_thing(target, placing)
    for zone in mission.keep_out:
        if ("zone", zone.name) not in typed:
            yield Thing("zone", zone.name, None, runs=[Run(None, placing.chart.ring(barrier_of(zone)), True)])
    if mission.boundary and ("boundary", "boundary") not in typed:
        yield Thing("boundary", "boundary", None, runs=[Run(None, placing.chart.ring(barriers(mission)[-1]), True)])


def things_in(values: Values, mission: Mission | None) -> list[Thing]:
    """Return what some values spell out, and what their mission, if it could be read, took from other files."""
    reader = _Reader(values)
    things = []
    for kind, name, path in _typed_entries(values):
        # The mission's own faults say what is wrong with it.
        with suppress(InputError):
            things.append(reader.thing(kind, name, path))
    return things + (list(_from_files(mission, values)) if mission else [])
