"""A mission's `keep_out` and `boundary`, which may each spell shapes out or name files."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ....faults import Fault, FieldPath, Figure, Subject
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission import Mission
from ....values.mission_parts import CircleZone, Point, PolygonZone, Zone, checked_ring
from ..locating.outliers import GRID_METRES, grid_numbers
from ..locating.places import Places
from ..locating.sources import Source, Sources, names_a_file
from ..values.fields import Fields, subject_named_in
from ..values.mission_keys import BOUNDARY_FILE_KEYS, ZONE_FILE_KEYS
from .typed import height_limits_in, other_zones_in, typed_boundary, typed_zone


class AirspaceKeys:
    """The airspace keys of a mission file.

    Shapes that are spelt out are read at once. Files wait for the rest of the mission, which decides what is near.
    """

    def __init__(self, fields: Fields, places: Places, sources: Sources, faults: check.Faults) -> None:
        """Read all that is sound of the keys, and add what is not to `faults`."""
        self._places = places
        self._sources = sources
        self._zones: list[Zone] = []
        self._zone_paths: list[FieldPath] = []
        self._zone_files: list[Source] = []
        self._boundary: Sequence[Point] | None = None
        self._boundary_file: Source | None = None
        for read in faults.attempt(self._zone_reads, fields.values.get("keep_out", [])) or []:
            faults.attempt(read)
        if "boundary" in fields:
            faults.attempt(self._read_boundary, fields["boundary"])
        self._others = faults.attempt(other_zones_in, fields, places) or []
        self._height_limits = faults.attempt(height_limits_in, fields, places) or []
        if self._others and self.names_files:
            faults.add(
                InputError(
                    Fault(
                        "keys_conflict",
                        "{key.other_zones} cannot go with files of zones; list them under {key.keep_out}",
                    ),
                    field="other_zones",
                )
            )

    @property
    def names_files(self) -> bool:
        return bool(self._zone_files or self._boundary_file)

    @property
    def typed(self) -> dict[str, Any]:
        """The arguments of a `Mission` for the shapes that are spelt out."""
        return {
            "keep_out": self._zones,
            "boundary": self._boundary,
            "other_zones": self._others,
            "height_limits": self._height_limits,
        }

    def _zone_reads(self, entries: Any) -> list[Callable[[], None]]:
        if names_a_file(entries):
            return [partial(self._read_zone, 1, entries, ("keep_out",))]
        with check.in_field("keep_out"):
            if not isinstance(entries, list):
                raise InputError(
                    Fault(
                        "wrong_type",
                        "{key.keep_out} must be a list or a file's path, not {given}",
                        given=check.shown(entries),
                    )
                )
            check.whole("the number of keep_out zones", len(entries), 0, limits.ZONES)
        return [partial(self._read_zone, index + 1, entry, ("keep_out", index)) for index, entry in enumerate(entries)]

    def _read_zone(self, number: int, entry: Any, path: FieldPath) -> None:
        name = entry.get("name") if isinstance(entry, dict) else None
        where = f"keep_out {check.shown(name) if name else number}"
        with check.located(where, *path, subject=subject_named_in("zone", entry)):
            if names_a_file(entry):
                self._zone_files.append(self._sources.named_by(entry, ZONE_FILE_KEYS, path))
            else:
                self._zones.append(typed_zone(entry, self._places))
                self._zone_paths.append(path)

    def _read_boundary(self, entry: Any) -> None:
        with check.located("boundary", "boundary", subject=Subject("boundary")):
            if names_a_file(entry):
                self._boundary_file = self._sources.named_by(entry, BOUNDARY_FILE_KEYS, ("boundary",))
                return
            corners = typed_boundary(entry, self._places)
        if not self._places.is_lost:
            with check.located("", subject=Subject("boundary")):
                self._boundary = checked_ring("boundary", corners)

    def check_units(self, mission: Mission) -> None:
        """Refuse a zone whose x and y are not the mission's metres, since it would be out of the way."""
        if mission.origin is None:
            return
        for zone, path in zip(self._zones, self._zone_paths, strict=True):
            points = [(zone.x, zone.y)] if isinstance(zone, CircleZone) else list(zone.polygon)
            with check.located(f"keep_out {check.shown(zone.name)}", *path, subject=Subject("zone", zone.name)):
                if isinstance(zone, CircleZone) and self._places.look_like_degrees(points):
                    raise InputError(
                        Fault(
                            "looks_like_degrees", "x and y are metres, but these look like degrees; write lon and lat"
                        )
                    )
                if isinstance(zone, PolygonZone) and math.dist(points[0], points[len(points) // 2]) > GRID_METRES:
                    continue
                gap = min(math.dist(points[0], anchor) for anchor in mission.anchors)
                if gap > limits.GEOGRAPHIC_METRES * 2:
                    raise InputError(grid_numbers())
                if gap - getattr(zone, "radius", 0) > GRID_METRES:
                    check.notice(
                        Fault(
                            "far_from_the_rest",
                            "is {distance:.0f} from the mission; if x and y are a grid's, give its '{key.crs}'",
                            distance=Figure(gap / 1000, "km"),
                        )
                    )

    def with_files(self, mission: Mission) -> Mission:
        """Return a mission, which has the typed shapes, with those of the files too."""
        if not self.names_files:
            return mission
        from .from_files import with_file_airspace

        return with_file_airspace(mission, self._zone_files, self._boundary_file, self._places)

    def with_sound_files(self, mission: Mission, faults: check.Faults) -> Mission:
        """Return a mission with the shapes of each file that can be read, and add the others' faults to `faults`."""
        from .from_files import with_file_airspace

        choices: list[tuple[list[Source], Source | None]] = [([source], None) for source in self._zone_files]
        if self._boundary_file:
            choices.append(([], self._boundary_file))
        for zone_files, boundary_file in choices:
            mission = faults.attempt(with_file_airspace, mission, zone_files, boundary_file, self._places) or mission
        return mission
