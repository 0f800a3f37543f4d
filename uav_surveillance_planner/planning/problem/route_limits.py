"""The limits that the search holds a route to, so that the track which is built from it keeps the mission's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...compute.arrays import Record
from ...values.plan import Plan
from ..space.seams.records import BLOCKED
from .problem import Problem

_SPARE_SECONDS = 0.1
# A route that was over a limit is asked to be this fraction shorter again, since the next will differ.
_TIGHTENING = 0.004


@dataclass(frozen=True)
class RouteLimits:
    """One route's limits, in seconds as the search counts them.

    Attributes:
        initial: on the way to its first stop.
        lap: on a lap.
        flight: on a whole flight, from lift-off to touchdown.
        offset: what other aircraft at its airfields are expected to delay it by.
        earliest_launch: when it may begin, from time zero.
        clock_room: how much sooner than it must each visit is to end, and the flight too.
    """

    initial: float
    lap: float
    flight: float
    offset: float = 0.0
    earliest_launch: float = 0.0
    clock_room: float = _SPARE_SECONDS

    def after(self, seconds: float) -> "RouteLimits":
        """Return the limits of a route that begins only after its aircraft has flown for so many seconds."""
        return replace(self, flight=self.flight - seconds, earliest_launch=self.earliest_launch + seconds)


def _endurance_besides_time(problem: Problem) -> float:
    """Return the least endurance that a flight uses beyond its time in the air, for climbing and hovering."""
    mission = problem.mission
    vehicle = mission.vehicle
    ends = [min(each.ways, key=lambda way: way.seconds) for each in (problem.takeoffs, problem.landings)]
    takeoff, landing = (abs(way.slope.climb) if way.slope else 0.0 for way in ends)
    climbed = 0.0 if vehicle.hover else takeoff
    if mission.launch and mission.terrain is None:
        climbed += vehicle.altitude - takeoff
    used = climbed * vehicle.glide_ratio / vehicle.speed
    if vehicle.hover:
        used += (takeoff + landing) / vehicle.hover.rate * (vehicle.hover.cost - 1)
    return used


def no_limit(problem: Problem) -> float:
    """Return the limit that only a route with a blocked leg is over."""
    return BLOCKED / 2 * problem.seconds


def limits_for(problem: Problem) -> RouteLimits:
    """Return the limits of one aircraft's routes. Over flat ground and in calm air they are all but exact."""
    mission = problem.mission
    initial = min(problem.limit_cost(mission.max_initial_time) * problem.seconds, no_limit(problem))
    flight = math.inf
    if mission.is_whole_flight:
        flight = min(mission.usable_endurance - _endurance_besides_time(problem) - _SPARE_SECONDS, no_limit(problem))
    return RouteLimits(initial, min(problem.tour_limit(), no_limit(problem)), flight)


def _corrected(limit: float, searched: float, spare: float) -> float:
    """Return a limit, given the seconds that the search counted, and those that the built route had to spare."""
    if spare == math.inf:
        return limit
    if spare < 0:
        spare -= _TIGHTENING * searched
    return searched + spare - _SPARE_SECONDS


def corrected_limits(limits: RouteLimits, totals: Record, part: Plan) -> RouteLimits:
    """Return the limits for another search, given a route's totals and the plan of what was built from it.

    Climbs over terrain are known only then, and a leg that is built may be a little longer than the search found it.
    """
    mission = part.mission
    route = part.route
    lap = _corrected(limits.lap, float(totals["lap"]), (mission.max_tour_time or math.inf) - route.tour_time)
    limits = replace(limits, lap=lap)
    if mission.max_initial_time is not None and route.initial_time > mission.max_initial_time:
        late = route.initial_time - mission.max_initial_time
        limits = replace(limits, initial=min(limits.initial, float(totals["initial"])) - late - _SPARE_SECONDS)
    if route.flight and (route.flight.laps == mission.laps or route.flight.laps == 1):
        pace = route.flight.endurance_used / route.flight.flight_time if mission.terrain else 1.0
        spare = (mission.usable_endurance - route.flight.endurance_used) / pace
        limits = replace(limits, flight=_corrected(limits.flight, float(totals["flight"]), spare))
    return limits


def tightest(several: Sequence[RouteLimits]) -> RouteLimits:
    """Return the limits that hold for all of one aircraft's sorties. The first says when it may be launched."""
    return replace(
        several[0],
        initial=min(each.initial for each in several),
        lap=min(each.lap for each in several),
        flight=min(each.flight for each in several),
        clock_room=max(each.clock_room for each in several),
    )


def is_within_limits(part: Plan) -> bool:
    """Tell whether the plan of one route keeps its mission's endurance, `max_tour_time` and `max_initial_time`."""
    mission = part.mission
    route = part.route
    if route.flight and route.flight.endurance_used > mission.usable_endurance:
        return False
    if route.flight and mission.max_initial_time is not None and route.initial_time > mission.max_initial_time:
        return False
    return route.tour_time <= (mission.max_tour_time or math.inf)
