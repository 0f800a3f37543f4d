"""What a return would meet: the ground, a zone, or the floor or the ceiling of one."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from ...autopilot.export_context import ExportContext
from ...autopilot.ground_checks import ground_range
from ...autopilot.items import Item
from ...compute.arrays import Floats
from ...faults import Subject
from ...geometry.airspace import barriers, with_zones_near
from ...geometry.timing import ground_radius, lap_time
from ...review.returns import safe_height
from ...verification.checks.airspace import Points
from ...verification.checks.shapes import Piece
from ..aircraft import STEP_SECONDS
from ..autopilots.altitude_control import AltitudeController, held_to_its_limits
from ..autopilots.failsafe import go_around_steps, return_steps
from ..autopilots.mission_flight import steps_of
from ..autopilots.models import airframe_for, pilot_for
from ..autopilots.pilot import ParameterValues, Step

# What a real return strayed from the model's by, in the flight tests.
_SIDEWAYS_METRES = 12.0
_LOWER_METRES = 6.0
_COURSES = 12
_LAPS = 1.6
_SAMPLE_STEPS = 8
_MOST_LINE_SAMPLES = 150


@dataclass(frozen=True)
class Hazard:
    """Something that a return would meet: its name in a sentence, and the zone or the boundary that it belongs to."""

    title: str
    subjects: tuple[Subject, ...] = ()


GROUND = Hazard("the ground")
_UNKNOWN_GROUND = Hazard("unknown ground")


@dataclass(frozen=True)
class ReturnStart:
    """Where a return begins. `curvature` is of the track, positive to the left, and `slope` its rise a metre."""

    point: complex
    z: float
    yaw: float
    curvature: float
    slope: float


class ReturnJudge:
    """A test of what a return from any state would meet.

    The model flies its first turns once for each course, bank and slope, and those are then laid on each place.
    """

    def __init__(self, context: ExportContext, items: Sequence[Item], parameters: Mapping[str, float]) -> None:
        self._context = context
        self._tuning = ParameterValues(parameters)
        self._steps = steps_of(context, items)
        self._onward: dict[tuple[complex, float, int], Hazard | None] = {}
        places = [(step.point.real, step.point.imag) for step in self._steps if step.point is not None]
        self._reach = ground_radius(context.mission)
        crossed = shapely.multipoints(places).convex_hull
        self._barriers = barriers(with_zones_near(context.mission, crossed, 4 * self._reach))
        self._spirals: dict[tuple[int, int, int], tuple[Points, Floats]] = {}

    def _flown_spiral(self, spiral: Step, course: float, side: int, slope: int) -> tuple[Points, Floats]:
        """Return offsets for a course along +x, and the heights gained."""
        context = self._context
        vehicle = self._context.mission.vehicle
        wind = self._context.mission.wind
        air_velocity = cmath.rect(context.ground_speed(course), course) - cmath.rect(wind.speed, wind.towards)
        aircraft = airframe_for(context, 0j, air_velocity, self._tuning)
        aircraft.bank = side * math.atan(vehicle.speed**2 / (9.81 * self._reach))
        pilot = pilot_for(context, [spiral, replace(spiral, point=0j, height=1e4)], aircraft, self._tuning)
        altitude = AltitudeController(held_to_its_limits(vehicle, self._tuning), 0.0)
        altitude.climb = slope * (vehicle.sink_rate or 0.0)
        rows = []
        for _ in range(round(_LAPS * lap_time(context.mission, abs(spiral.item.radius)) / STEP_SECONDS)):
            altitude.step(pilot)
            aircraft.step(pilot.steer())
            rows.append((aircraft.position * cmath.rect(1, -course), altitude.height))
        offsets, gains = zip(*rows[::_SAMPLE_STEPS], strict=True)
        return np.array(offsets), np.array(gains)

    def _spiral(self, spiral: Step, state: ReturnStart) -> tuple[Points, Floats]:
        course = round(state.yaw / math.tau * _COURSES) % _COURSES if self._context.mission.wind.speed else 0
        side = round(state.curvature * self._reach)
        slope = -1 if state.slope < -0.02 else 0
        key = (course, side, slope)
        if key not in self._spirals:
            self._spirals[key] = self._flown_spiral(spiral, course * math.tau / _COURSES, side, slope)
        offsets, gains = self._spirals[key]
        return state.point + offsets * cmath.rect(1, state.yaw), np.minimum(state.z + gains, spiral.height)

    def _turn_towards(self, goal: complex, state: ReturnStart) -> Points:
        ahead = (goal - state.point) * cmath.rect(1, -state.yaw)
        side = math.copysign(1, ahead.imag)
        # It rolls in for a second or so, and then turns no tighter than it planned to.
        arc = Piece(state.point + cmath.rect(self._context.speed, state.yaw), state.yaw, side / self._reach, 0.0)
        turns = np.linspace(0, min(1.3 * abs(cmath.phase(ahead)), 1.25 * math.pi), 12)
        return np.array([state.point, *(arc.point(turn * self._reach) for turn in turns.tolist())])

    def _first_zone_within(self, shape: shapely.Geometry, width: float) -> Hazard | None:
        met = (barrier for barrier in self._barriers if barrier.gap(shape) <= width)
        return next((Hazard(barrier.title, (barrier.subject,)) for barrier in met), None)

    def _zone_met(self, points: Points, width: float) -> Hazard | None:
        line = shapely.LineString(np.column_stack([points.real, points.imag]))
        return self._first_zone_within(line, width)

    def _zone_met_from_spiral(self, points: Points, step: Step) -> Hazard | None:
        """Name a zone that lies between a spiral, which may be left anywhere, and the next step."""
        places = np.append(points, self._context.home if step.point is None else step.point)
        swept = shapely.multipoints(np.column_stack([places.real, places.imag])).convex_hull
        return self._first_zone_within(swept, 0.0)

    def _ground_met(self, points: Points, heights: Floats, sideways: float) -> Hazard | None:
        mission = self._context.mission
        if mission.terrain is None:
            return None
        least = min(safe_height(mission) + _LOWER_METRES, mission.terrain.min_height)
        clearances = heights - ground_range(mission, points, sideways)[1]
        if (clearances[np.isfinite(clearances)] < least - 1.0).any():
            return GROUND
        return None if np.isfinite(clearances).all() else _UNKNOWN_GROUND

    def _height_limit_met(self, points: Points, heights: Floats, top: float) -> Hazard | None:
        """Name a zone's floor or ceiling that is met on a line, or while climbing from it to `top`."""
        if not self._context.mission.height_limits:
            return None
        from ...verification.checks.height_limits import height_limits_met

        pieces = [
            Piece.between(a, b).at_height(z, max(top, next_z) - z)
            for (a, z), (b, next_z) in pairwise(zip(points.tolist(), heights.tolist(), strict=True))
        ]
        met = [limit for found in height_limits_met(self._context.mission, pieces) for limit in found]
        if not met:
            return None
        return Hazard(f"the {met[0].edge} of zone '{met[0].name}'", (Subject("zone", met[0].name),))

    def _leg(self, start: complex, z: float, step: Step) -> tuple[Hazard | None, float]:
        """Return what the straight way to a step meets, and the height that it has reached by its end."""
        vehicle = self._context.mission.vehicle
        end = self._context.home if step.point is None else step.point
        seconds = abs(end - start) / self._context.ground_speed(cmath.phase(end - start))
        reached = min(step.height, z + vehicle.rates[0] * seconds)
        count = min(2 + int(abs(end - start) / (2 * _SIDEWAYS_METRES)), _MOST_LINE_SAMPLES)
        ends = np.array([start, end])
        if zone := self._zone_met(ends, 0.0):
            return zone, reached
        points = np.linspace(start, end, count, dtype=np.complex128)
        if ground := self._ground_met(points, np.linspace(z, reached, count), _SIDEWAYS_METRES):
            return ground, reached
        return self._height_limit_met(ends, np.array([z, reached]), -math.inf), reached

    def _onward_hazard(self, steps: list[Step], z: float) -> Hazard | None:
        """Name what is met from a first step, which is passed at a height, to the circle that ends the return."""
        here = self._context.home if steps[0].point is None else steps[0].point
        for step in steps:
            if step.item.is_loiter:
                centre = here if step.point is None else step.point
                return self._zone_met(np.array([centre, centre]), abs(step.item.radius))
            if step is not steps[0] and step.point is not None:
                hazard, z = self._leg(here, z, step)
                if hazard:
                    return hazard
                here = step.point
        return None

    def steps(self, state: ReturnStart) -> list[Step]:
        """Return what the autopilot flies on a return from a state."""
        return return_steps(self._context, self._steps, self._tuning, state.point, state.z)[1:]

    def go_around_steps(self, touchdown: complex, z: float) -> list[Step]:
        """Return what the autopilot flies if it aborts its landing at the last moment."""
        return go_around_steps(self._context, self._steps, self._tuning, touchdown, z)[1:]

    def hazard(self, state: ReturnStart) -> Hazard | None:
        """Name the first thing that a return from this state would meet, if there is any."""
        steps = self.steps(state)
        if steps[0].is_on_the_spot:
            spiral, *steps = steps
            points, heights = self._spiral(spiral, state)
            start = complex(points.mean())
            top = spiral.height
            zone = self._zone_met_from_spiral(points, steps[0])
        else:
            points = self._turn_towards(self._context.home if steps[0].point is None else steps[0].point, state)
            heights = np.full(len(points), state.z)
            start = complex(points[-1])
            top = state.z
            zone = self._zone_met(points, 0.0)
        if zone:
            return zone
        if ground := self._ground_met(points, heights, min(_SIDEWAYS_METRES, self._context.mission.tracking_margin)):
            return ground
        hazard, reached = self._leg(start, top, steps[0])
        if hazard := self._height_limit_met(points, heights, top) or hazard:
            return hazard
        # Many returns share the rest of their way. One that is nearly as high meets the same things.
        band = math.floor((reached - steps[0].height) / _LOWER_METRES)
        key = (steps[0].point or 0j, steps[0].height, band)
        if key not in self._onward:
            self._onward[key] = self._onward_hazard(steps, steps[0].height + band * _LOWER_METRES)
        return self._onward[key]
