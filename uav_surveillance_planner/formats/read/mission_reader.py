"""Reads each part of a mission by itself, so that a fault in one part hides none in another."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

from ...faults import Fault, FieldPath
from ...faults.fault import changed
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission import Mission, check_resolutions
from ...values.mission_parts import CALM, Origin, Point, Target, Vehicle, Zone
from . import stand_ins
from .aircraft import aircraft_from
from .airspace.keys import AirspaceKeys
from .cameras import check_pixels
from .clock import check_time_is_left, clock_in, clock_key_reads
from .locating.airfields import flight_key_reads
from .locating.outliers import report_outliers
from .locating.places import Places
from .locating.sources import Locate, Sources, crs_in, encoding_in, names_a_file
from .mission_sections import (
    ground_from,
    has_corners_in_metres,
    lead_in_from,
    margin_in,
    no_files,
    optional_columns,
    places_of,
    sharing_reads,
    wind_from,
    with_automatic_margins,
)
from .target_defaults import Defaults
from .target_files import CAMERA_COLUMNS, file_targets
from .targets import typed_target
from .values.fields import Fields, plain_key, subject_named_in
from .values.mission_keys import MISSION_KEYS, TARGET_FILE_KEYS, WIND_KEYS
from .values.names import Names

Value = TypeVar("Value")
_AIRCRAFT = ("vehicle", "fleet")
_PLACING = ("origin", "start", "launch", "fleet", "crs")
# The keys that each rule between parts rests on. If one of them was refused, the rule has only judged a stand-in.
_RESTS_ON = {
    "wind_over_airspeed": _AIRCRAFT,
    "rates_needed": _AIRCRAFT,
    "endurance_needed": _AIRCRAFT,
    "camera_needed": _AIRCRAFT,
    "reserve_too_large": _AIRCRAFT,
    "turn_height_too_high": (*_AIRCRAFT, "turn_height", "terrain"),
    "terrain_needed": ("terrain",),
    "airfield_needed": ("launch", "recovery", "base", "fleet"),
    "window_needs_flight": ("launch", "recovery", "fleet"),
    "fleet_and_separation": ("fleet", "separation"),
    "unknown_aircraft": ("fleet",),
    "origin_needed": _PLACING,
    "too_far": _PLACING,
}
# The key of a target that each rule between parts is about.
_KEY_OF_TARGET = {
    "unknown_aircraft": "aircraft",
    "window_needs_flight": "window",
    "window_closed": "window",
    "under_the_ground": "height",
    "name_taken": "name",
}


@dataclass(frozen=True)
class MissionReading:
    """All that could be read of a mission, and all that is wrong with it.

    Attributes:
        mission: the mission, if nothing is wrong.
        refusals: every fault. One that has no target yet has the fault "no_targets".
        origin: the place on Earth of x = y = 0 for the shapes here. It may stand in for one that is not given yet.
        targets: what each sound entry of `targets` gives, by that entry's path.
        zones: the sound zones, typed or from files.
        boundary: the corners of the boundary, if it is sound.
    """

    mission: Mission | None
    refusals: Sequence[Fault]
    origin: Origin | None = None
    targets: Mapping[FieldPath, Sequence[Target]] = field(default_factory=dict)
    zones: Sequence[Zone] = ()
    boundary: Sequence[Point] | None = None


class MissionReader:
    """Reads one mission's document, and gathers its `faults`."""

    def __init__(
        self, document: Any, locate: Locate, *, has_time_limit: bool = False, may_be_unplaced: bool = False
    ) -> None:
        """Read the parts. With `may_be_unplaced`, an origin that is missing or refused gets a stand-in."""
        self.faults = check.Faults()
        attempt = self.faults.attempt
        self._is_new = locate is not no_files
        self._fields = fields = Fields(document, MISSION_KEYS, self.faults)
        self._sources = Sources(locate, attempt(crs_in, fields), attempt(encoding_in, fields))
        self._places = places = self._read_places(may_be_unplaced)
        self._aircraft = aircraft_from(fields, places, self.faults)
        self._clock = clock_in(fields, self.faults)
        # The arguments of `Mission` that need nothing more.
        self._keys = self._sound(sharing_reads(fields, places) | flight_key_reads(fields, places))
        self._keys |= self._sound(clock_key_reads(fields, self._clock))
        self._entries: dict[FieldPath, Any] = {}
        self._targets: dict[FieldPath, list[Target]] = {}
        self._are_in_metres = False
        self._read_targets(has_time_limit)
        self._wind = CALM
        if "wind" in fields:
            self._wind = attempt(fields.section, "wind", WIND_KEYS, wind_from) or CALM
        self._margins = self._sound({key: partial(margin_in, fields, key) for key in ("tracking_margin", "clearance")})
        self._keys["lead_in"] = attempt(lead_in_from, fields, self._all_targets, self._vehicles) or 0.0
        self._keys["max_initial_time"] = attempt(fields.optional_number, "max_initial_time")
        self._keys |= attempt(ground_from, fields, locate) or {}
        self._airspace = AirspaceKeys(fields, places, self._sources, self.faults)
        self._sketch: Mission | None = None

    def _sound(self, reads: Mapping[str, Callable[[], Any]]) -> dict[str, Any]:
        """Return what each call returns, under its name, but for those that are refused."""
        values = {}
        for key, read in reads.items():
            values.update(self.faults.attempt(partial(check.by_name, **{key: read})) or {})
        return values

    def _read_places(self, may_be_unplaced: bool) -> Places:
        crs = self._sources.crs
        # Without an origin, a fault here is the start's, and is found again when that is read.
        self._place_faults = self.faults if "origin" in self._fields else check.Faults()
        if places := self._place_faults.attempt(places_of, self._fields, crs):
            return places
        origin = stand_ins.origin_for(self._fields, self._sources) if may_be_unplaced else None
        return Places(origin, crs, is_lost=origin is None)

    @property
    def _vehicles(self) -> list[Vehicle]:
        vehicle = self._aircraft.vehicle or stand_ins.VEHICLE
        return [member.vehicle or vehicle for member in self._aircraft.fleet] or [vehicle]

    @property
    def _all_targets(self) -> list[Target]:
        return [target for targets in self._targets.values() for target in targets]

    @property
    def _refused_keys(self) -> set[str | int]:
        """The keys at the top of the mission that something is wrong with."""
        return {*self._fields.refused, *(fault.path[0] for fault in self.faults.refusals if fault.path)}

    def _target_entries(self) -> dict[FieldPath, Any]:
        if "targets" not in self._fields:
            self._fields.stop_if_refused("targets")
            raise InputError(check.wrong("no_targets", "targets", "is missing"))
        if names_a_file(self._fields["targets"]):
            return {("targets",): self._fields["targets"]}
        entries = self._fields.items("targets")
        if not entries:
            raise InputError(check.wrong("no_targets", "targets", "is empty; a mission needs at least one"))
        with check.in_field("targets"):
            check.whole("the number of targets", len(entries), 0, limits.TARGETS)
        return {("targets", index): entry for index, entry in enumerate(entries)}

    def _optional_columns(self, has_time_limit: bool) -> tuple[str, ...]:
        is_limited = has_time_limit or "max_tour_time" in self._fields or "land_by" in self._fields
        is_limited = is_limited or any(member.max_tour_time for member in self._aircraft.fleet)
        is_limited = is_limited or any(vehicle.endurance for vehicle in self._vehicles)
        columns = optional_columns(self._fields, is_limited, self._vehicles)
        if self._refused_keys.intersection(_AIRCRAFT) and CAMERA_COLUMNS[0] not in columns:
            # The vehicle that was refused may have a camera, and then its lines and areas are no fault.
            return columns + CAMERA_COLUMNS
        return columns

    def _read_targets(self, has_time_limit: bool) -> None:
        members = None if "fleet" in self._refused_keys else [member.name for member in self._aircraft.fleet]
        defaults = Defaults(self._fields.values.get("target_defaults", {}), members, self.faults, self._clock)
        if "target_defaults" in self._fields.refused:
            defaults.stand_in()
        self._entries = self.faults.attempt(self._target_entries) or {}
        columns = self._optional_columns(has_time_limit)
        names = Names()
        for entry in self._entries.values():
            if subject := subject_named_in("target", entry):
                names.claim(subject.name)
        for path, entry in self._entries.items():
            if targets := self.faults.attempt(self._targets_in, path, entry, defaults, columns, names):
                self._targets[path] = targets
        defaults.report(has_targets=bool(self._targets))

    def _targets_in(
        self, path: FieldPath, entry: Any, defaults: Fields, columns: tuple[str, ...], names: Names
    ) -> list[Target]:
        if not names_a_file(entry):
            target = typed_target(int(path[-1]) + 1, entry, defaults, self._places, self._clock)
            self._are_in_metres |= "x" in entry or has_corners_in_metres(entry)
            return [target]
        with check.located("targets", *path):
            source = self._sources.named_by(entry, TARGET_FILE_KEYS, path)
        with source.located("targets"):
            targets, are_in_metres = file_targets(source, defaults, self._places, self._clock, columns, names)
        self._are_in_metres |= are_in_metres
        return targets

    def _joined_parts(self) -> Mission:
        """Return a mission of the sound parts, with stand-ins for those that it cannot do without."""
        start = self._aircraft.start or stand_ins.START
        targets = self._all_targets
        if not targets and self.faults.refusals:
            targets = [stand_ins.target_at(start)]
        return Mission(
            self._aircraft.vehicle or stand_ins.VEHICLE,
            start,
            targets,
            origin=self._places.origin,
            wind=self._wind,
            fleet=self._aircraft.fleet,
            **with_automatic_margins(self._margins, self._vehicles, self._wind),
            **self._keys,
            **self._airspace.typed,
        )

    def _at_its_field(self, fault: Fault) -> Fault:
        """Give a fault of the mission's targets the path of the entry, or of the default, that it comes from."""
        names = [subject.name for subject in fault.subjects if subject.kind == "target"]
        paths = [
            path for path, targets in self._targets.items() if names and any(each.name == names[0] for each in targets)
        ]
        if fault.path != ("targets",) or not paths:
            return fault
        path = paths[-1]
        key = _KEY_OF_TARGET.get(fault.code)
        if key is None or names_a_file(self._entries[path]):
            return changed(fault, path=path)
        if key in map(plain_key, self._entries[path]):
            return changed(fault, path=(*path, key))
        return changed(fault, path=("target_defaults", key))

    def _by_the_rules(self, read: Callable[[], Value]) -> Value | None:
        """Attempt something that judges the parts together. What it finds wrong with a stand-in is left out."""
        refused = self._refused_keys
        is_too_far = any(fault.code == "too_far" for fault in self.faults.refusals)
        try:
            return read()
        except InputError as error:
            for fault in error.refusals:
                is_repeated = is_too_far and fault.code == "too_far"
                if refused.isdisjoint(_RESTS_ON.get(fault.code, ())) and not is_repeated:
                    self.faults.add(type(error)(self._at_its_field(fault)))
            return None

    def _check_cameras(self, mission: Mission) -> None:
        self._by_the_rules(partial(check_resolutions, mission))
        paths: list[FieldPath] = [
            ("fleet", index, "vehicle") if member.vehicle else ("vehicle",)
            for index, member in enumerate(mission.fleet)
        ]
        for path, vehicle in zip(paths or [("vehicle",)], mission.vehicles, strict=True):
            if vehicle.camera:
                self.faults.attempt(
                    partial(check_pixels, vehicle.camera, (*path, "camera"), has_scans=mission.has_scans)
                )

    def _sketched(self, faults: check.Faults) -> Mission | None:
        """Return a bare mission with the shapes of each zone file that can be read, though there are faults."""
        if self._places.is_lost or not self._airspace.names_files:
            return None
        start = self._aircraft.start or stand_ins.START
        vehicle = self._aircraft.vehicle or stand_ins.VEHICLE
        for targets in (self._all_targets, [stand_ins.target_at(start)]):
            free = [replace(target, aircraft=None) for target in targets]
            with check.without_notices():
                bare = check.Faults().attempt(
                    partial(Mission, vehicle, replace(start, z=None), free, origin=self._places.origin)
                )
            if bare:
                return self._airspace.with_sound_files(bare, faults)
        return None

    def mission(self) -> Mission | None:
        """Return the mission, or None if there are faults. It finds those that lie between the parts."""
        if not self.faults.refusals:
            self.faults.attempt(self._place_faults.raise_any)
        start = self._aircraft.start
        is_placed = self._refused_keys.isdisjoint(_PLACING)
        if self._is_new and start and self._targets and is_placed:
            self.faults.attempt(report_outliers, start, self._all_targets, self._places, self._are_in_metres)
        mission = self._by_the_rules(self._joined_parts)
        if mission and self._is_new:
            if is_placed:
                self.faults.attempt(self._airspace.check_units, mission)
            self._check_cameras(mission)
            self._by_the_rules(partial(check_time_is_left, mission))
        if mission and not self.faults.refusals:
            return self.faults.attempt(self._airspace.with_files, mission)
        self._sketch = self._sketched(self.faults)
        return None

    def reading(self) -> MissionReading:
        """Return the mission or its faults, with every shape that could be read."""
        mission = self.mission()
        refusals = check.refusal_of(self.faults.refusals).refusals if self.faults.refusals else ()
        if self._places.is_lost and not self._are_in_metres:
            return MissionReading(None, refusals)
        if mission:
            return MissionReading(
                mission, (), mission.origin, self._targets, _zones_of(vars(mission)), mission.boundary
            )
        zones = _zones_of(self._airspace.typed)
        boundary = self._airspace.typed["boundary"]
        with check.without_notices():
            sketch = self._sketch or self._sketched(check.Faults())
        if sketch:
            zones += _zones_of(vars(sketch))
            boundary = boundary or sketch.boundary
        return MissionReading(None, refusals, self._places.origin, self._targets, zones, boundary)


def _zones_of(keys: Mapping[str, Any]) -> list[Zone]:
    return [*keys["keep_out"], *keys["other_zones"], *(limit.zone for limit in keys["height_limits"])]
