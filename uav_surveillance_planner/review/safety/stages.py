"""Cuts a recorded flight into its take-offs, its plan, its approaches and the rest, each with a clearance to keep.

Only the track is read, so it does not matter what flew it: a mission, a failsafe or a pilot.
"""

import cmath
import math
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ...compute.arrays import Flags, Floats, Ints
from ...geometry.measures.samples import Samples
from ...values.mission import Mission
from ...values.plan import Plan
from .contacts import AIRBORNE_METRES, FIELD_ERROR, ROLLING_METRES, Contact, Hop, hardest_sink, hops_of

# An aircraft that comes down this close to an airfield is on it.
AIRFIELD_METRES = 300.0
# What an autopilot may stray under a planned height by.
HEIGHT_ALLOWANCE = 10.0
# Past the runway, a go-around keeps at least this much above the ground while it climbs.
_CLIMB_OUT_CLEARANCE = 10.0
# The runway reaches this far past the touchdown point, or as far as it takes to climb twice that clearance.
_RUNWAY_METRES = 200.0
# An elevation file may be this wrong under a take-off or a landing. Within `_COARSE_METRES` of its low end, the file
# cannot tell a runway from its banks, which adds up to `_BANK_METRES`.
_FILE_ERROR = 3.0
_COARSE_METRES = 100.0
_BANK_METRES = 10.0
# The final approach that an export adds to a tour.
_TOUR_APPROACH_HEIGHT = 60.0
_TOUR_APPROACH_METRES = 900.0
# A climb is over when it gains less than `ROLLING_METRES` in this long.
_LEVEL_SECONDS = 10.0
_STRAIGHT = math.radians(30)
# An approach points at its field to within this many metres, and a tenth of its distance.
_CENTRE_LINE_METRES = 60.0
# An aircraft that pulls up hard may sag again within this long. That is no new approach.
_SAG_SECONDS = 20.0
# A landing follows a descent within this long, and its log goes on for at least this long.
_DESCENT_SECONDS = 30.0
_ROLL_SECONDS = 2.0


class Stage(IntEnum):
    """What an aircraft is doing. A go-around is an `APPROACH`, an `OVERSHOOT` of the runway and a `CLIMB_OUT`."""

    GROUND = 0
    TAKEOFF = 1
    PLAN = 2
    OFF_PLAN = 3
    APPROACH = 4
    OVERSHOOT = 5
    CLIMB_OUT = 6


@dataclass(frozen=True)
class Clearances:
    """The least metres above the ground that a flight must keep on its plan, and off it."""

    on_plan: float
    off_plan: float


@dataclass(frozen=True)
class Ending:
    """What is known of a flight's end besides its track: where it is to land, and that it surely `has_come_down`."""

    recovery: complex | None = None
    has_come_down: bool = False


def less_allowance(height: float) -> float:
    """Return the least that may be flown of a planned height above the ground."""
    return max(height - HEIGHT_ALLOWANCE, height / 2)


def ground_under(mission: Mission, x: Floats, y: Floats) -> Floats:
    if mission.terrain is None:
        return np.zeros(len(x))
    from ...elevation.ground import ground_of

    return ground_of(mission).heights(x, y)


def _dips(heights: list[float]) -> list[int]:
    """Return the index of each lowest point between a descent and a climb, both of `AIRBORNE_METRES` or more."""
    dips = []
    highest = -math.inf
    lowest = None
    for index, height in enumerate(heights):
        if lowest is None:
            highest = max(highest, height)
            if height <= highest - AIRBORNE_METRES:
                lowest = index
        elif height < heights[lowest]:
            lowest = index
        elif height >= heights[lowest] + AIRBORNE_METRES:
            dips.append(lowest)
            highest = height
            lowest = None
    return dips


class Stages:
    """A recording's stages.

    Attributes:
        clearance: each sample's height above the ground; NaN where that is unknown.
        stage: each sample's `Stage`.
        needed: the least clearance that each sample may have.
        is_low: whether each sample is on the ground, or just above it in a take-off or a landing.
        hops: the stays in the air.
        go_arounds: the lowest sample of each approach that was given up.
        impacts: the touchdowns that were no landing.
    """

    def __init__(self, plan: Plan, samples: Samples, on_plan: Flags, least: Clearances, ending: Ending) -> None:
        """Cut a track. `on_plan` marks the samples that follow the plan."""
        self._plan = plan
        self._samples = samples
        self._points = samples.x + 1j * samples.y
        self._least = least
        self.clearance = samples.height - ground_under(plan.mission, samples.x, samples.y)
        self.hops = hops_of(plan, samples, self.clearance, ending.has_come_down)
        if plan.mission.terrain is None:
            self._lower_flat_ground()
        self.stage = np.full(len(on_plan), Stage.GROUND, np.int64)
        self.needed = np.full(len(on_plan), -math.inf)
        self.is_low = np.ones(len(on_plan), bool)
        self.go_arounds: list[int] = []
        self.impacts: list[int] = []
        for hop in self.hops:
            self._cut(hop, on_plan, ending.recovery)

    def _lower_flat_ground(self) -> None:
        """Take ground that is only assumed flat to be as low as the aircraft ever stood."""
        levels = [each.level for hop in self.hops for each in (hop.lift_off, hop.touchdown) if each]
        self.clearance = self.clearance - min([0.0, *levels])

    def _cut(self, hop: Hop, on_plan: Flags, recovery: complex | None) -> None:
        aloft = np.arange(hop.first, hop.last + 1)
        self._mark(aloft, Stage.OFF_PLAN, max(self._least.off_plan, ROLLING_METRES))
        self.is_low[aloft] = False
        if launch := hop.lift_off or self._launch_before(hop):
            self._mark_slope(aloft, launch, Stage.TAKEOFF)
        airfields = [recovery, launch.place if launch else None]
        has_landed = hop.touchdown is not None and self._is_landing(hop.touchdown, airfields)
        if hop.touchdown and has_landed:
            self._mark_slope(aloft[::-1], hop.touchdown, Stage.APPROACH)
        elif hop.touchdown:
            self.impacts.append(hop.last)
        planned = aloft[on_plan[aloft]]
        if field := self._field(hop if has_landed else replace(hop, touchdown=None), recovery):
            for index in self._lowest_points(aloft, field, on_plan):
                self._mark_go_around(aloft, index, field)
                planned = planned[planned < index]
            if hop.touchdown is None and self._is_approaching(hop.last, field):
                self._mark_slope(aloft[::-1], field, Stage.APPROACH)
        if self._plan.mission.terrain is None:
            planned = planned[self.stage[planned] == Stage.OFF_PLAN]
        self._mark(planned, Stage.PLAN, max(self._least.on_plan, ROLLING_METRES))

    def _mark(self, which: Ints, stage: Stage, needed: Floats | float) -> None:
        self.stage[which] = stage
        self.needed[which] = needed

    def _on_the_mission_ground(self, index: int, place: complex) -> Contact:
        level = ground_under(self._plan.mission, np.array([place.real]), np.array([place.imag]))[0]
        return Contact(index, place, float(level), 0.0)

    def _launch_before(self, hop: Hop) -> Contact | None:
        """Return the launch, for a recording that begins in the climb from it."""
        flight = self._plan.route.flight
        if not (flight and flight.takeoff):
            return None
        launch = complex(self._plan.mission.start.x, self._plan.mission.start.y)
        if abs(self._points[hop.first] - launch) > flight.takeoff.length + _CENTRE_LINE_METRES:
            return None
        return self._on_the_mission_ground(hop.first, launch)

    def _field(self, hop: Hop, recovery: complex | None) -> Contact | None:
        """Return where a hop's approaches lead: to the recovery, or else to where it landed or took off."""
        for contact in (hop.touchdown, hop.lift_off):
            if contact and recovery is None:
                return contact
            if contact and recovery is not None and abs(contact.place - recovery) <= AIRFIELD_METRES:
                return replace(contact, place=recovery)
        return None if recovery is None else self._on_the_mission_ground(hop.last, recovery)

    def _is_landing(self, touchdown: Contact, airfields: list[complex | None]) -> bool:
        """Tell a landing from a dive, and from a flight into a slope."""
        samples = self._samples
        if self._plan.mission.terrain and touchdown.offset < -FIELD_ERROR:
            return False
        earlier, just_before = samples.nearest(samples.time[touchdown.index] - np.array([_DESCENT_SECONDS, 1.0]))
        descent = samples.height[earlier : touchdown.index + 1].max() - touchdown.level
        sink = samples.height[just_before] - samples.height[touchdown.index]
        if descent <= 2 * ROLLING_METRES or sink > hardest_sink(self._plan):
            return False
        if any(place is not None and abs(touchdown.place - place) <= AIRFIELD_METRES for place in airfields):
            return True
        # Away from any known airfield, the ground must not rush up either, and the aircraft must roll out.
        closing = self.clearance[just_before] - self.clearance[touchdown.index]
        has_rolled = samples.time[-1] - samples.time[touchdown.index] >= _ROLL_SECONDS
        return bool(has_rolled and not closing > hardest_sink(self._plan))

    def _slope(self, order: Ints, field: Contact) -> tuple[Ints, Ints]:
        """Return the samples of a climb from a field, and those of them that are just above it.

        `order` leads away from the low end, so for a descent it runs back in time.
        """
        samples = self._samples
        band = self._plan.mission.terrain
        rise = samples.height[order] - field.level
        clearance = self.clearance[order]
        has_left = np.logical_or.accumulate((rise > AIRBORNE_METRES) | (clearance - field.offset > FIELD_ERROR))
        seconds = np.abs(samples.time[order] - samples.time[order[0]])
        highest = np.maximum.accumulate(rise)
        is_level = np.interp(seconds + _LEVEL_SECONDS, seconds, highest, right=math.inf) - highest < ROLLING_METRES
        course = samples.course[order]
        has_turned = np.cos(course - course[has_left.argmax()]) < math.cos(_STRAIGHT)
        is_in_band = clearance >= (band.min_height if band else 0.0)
        is_high = rise >= 2 * self._least.off_plan
        is_over = has_left & (is_level | (is_high & (is_in_band | has_turned)))
        return order[~np.logical_or.accumulate(is_over)], order[~has_left]

    def _halfway(self, which: Ints, field: Contact) -> Floats:
        """Return the clearance that is left where the ground rises halfway from a field to the path."""
        half = (self._samples.height[which] - field.level) / 2
        needed = np.minimum(half - _FILE_ERROR, self._least.off_plan)
        nearness = np.maximum(1 - np.abs(self._points[which] - field.place) / _COARSE_METRES, 0.0)
        needed -= _BANK_METRES * nearness
        # Where the aircraft stands under the file's ground, the file is that much too high.
        return np.asarray(needed + min(max(field.offset, -FIELD_ERROR), 0.0))

    def _mark_slope(self, order: Ints, field: Contact, stage: Stage) -> None:
        slope, low = self._slope(order, field)
        self._mark(slope, stage, self._halfway(slope, field))
        self.is_low[low] = True

    def _is_approaching(self, index: int, field: Contact) -> bool:
        """Tell whether a sample is on a final approach to a field, or over its runway."""
        top = min(self._plan.mission.vehicle.altitude, _TOUR_APPROACH_HEIGHT)
        length = _TOUR_APPROACH_METRES
        if flight := self._plan.route.flight:
            top = -flight.landing.climb
            length = flight.landing.length + _CENTRE_LINE_METRES
        ahead = (field.place - self._points[index]) * cmath.rect(1, -self._samples.course[index])
        if abs(ahead) > AIRFIELD_METRES and self.clearance[index] <= ROLLING_METRES:
            return False
        is_lined_up = abs(ahead.imag) <= _CENTRE_LINE_METRES + abs(ahead.real) / 10
        is_low = self._samples.height[index] - field.level < top + AIRBORNE_METRES
        return bool(is_lined_up and is_low and -AIRFIELD_METRES <= ahead.real <= length)

    def _lowest_points(self, aloft: Ints, field: Contact, on_plan: Flags) -> list[int]:
        """Return the samples at which an approach turns into a climb."""
        dips = aloft[_dips(self._samples.height[aloft].tolist())]
        found: list[int] = []
        time = self._samples.time
        for index in dips.tolist():
            is_sag = bool(found) and time[index] - time[found[-1]] < _SAG_SECONDS
            if not (is_sag or on_plan[index]) and self._is_approaching(index, field):
                found.append(index)
        return found

    def _mark_go_around(self, aloft: Ints, lowest: int, field: Contact) -> None:
        self.go_arounds.append(lowest)
        self._mark_slope(aloft[aloft <= lowest][::-1], field, Stage.APPROACH)
        climb, _ = self._slope(aloft[aloft >= lowest], field)
        vehicle = self._plan.mission.vehicle
        runway = max(_RUNWAY_METRES, 2 * _CLIMB_OUT_CLEARANCE * vehicle.speed / vehicle.rates[0])
        distance = np.abs(self._points[climb] - field.place)
        is_receding = distance > np.minimum.accumulate(distance)
        is_past = np.logical_or.accumulate(is_receding & (distance > runway))
        overshoot = climb[~is_past]
        self._mark(overshoot, Stage.OVERSHOOT, self._halfway(overshoot, field))
        climb_out = climb[is_past]
        half = (self._samples.height[climb_out] - field.level) / 2 - _FILE_ERROR
        self._mark(climb_out, Stage.CLIMB_OUT, np.minimum(np.maximum(half, _CLIMB_OUT_CLEARANCE), self._least.off_plan))
