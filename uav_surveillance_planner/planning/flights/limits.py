"""How long the search may make each aircraft's tour, so that the flight built from it is within its limits.

The search knows only the tour's time. What the climbs, the hovering and the ways to and from its laps add is first
estimated, and then learnt from each flight that is built.
"""

import math
from collections.abc import Iterable

from ...compute.arrays import Records
from ...values.flight_parts import MOST_LAPS
from ...values.mission import Mission
from ...values.plan import Plan, flight_in
from ..problem.problem import Problem
from ..problem.vehicle_problems import RoutingTask
from ..space.seams.records import BLOCKED
from ..space.seams.stops import tour_cost

# A flight that was over its limit is asked to be this share shorter again, since the next will differ.
_TIGHTENING = 0.004
_SPARE_SECONDS = 0.1


def _least_laps(mission: Mission) -> int:
    return 1 if mission.laps == MOST_LAPS else int(mission.laps)


def _least_overhead(problem: Problem) -> float:
    """Return the least endurance that a flight uses beyond the time that the search counts."""
    mission = problem.mission
    vehicle = mission.vehicle
    ends = [min(each.ways, key=lambda way: way.seconds) for each in (problem.takeoffs, problem.landings)]
    takeoff, landing = (abs(way.slope.climb) if way.slope else 0.0 for way in ends)
    climbed = 0.0 if vehicle.hover else takeoff
    if mission.launch and mission.terrain is None:
        climbed += vehicle.altitude - takeoff
    overhead = climbed * vehicle.glide_ratio / vehicle.speed
    if vehicle.hover:
        overhead += (takeoff + landing) / vehicle.hover.rate * (vehicle.hover.cost - 1)
    if not problem.has_base:
        return overhead
    # A cost leaves out the wind's drift, which does not cancel between two places.
    field = mission.landing_field
    along_wind = problem.point_to_unit(field.x, field.y)[0] if field else 0.0
    return overhead - float(problem.kernel_data.air["ratio"]) * along_wind * problem.seconds


def is_within_limits(part: Plan) -> bool:
    mission = part.mission
    route = part.route
    return (
        flight_in(route).endurance_used <= mission.usable_endurance
        and route.tour_time <= (mission.max_tour_time or math.inf)
        and route.initial_time <= (math.inf if mission.max_initial_time is None else mission.max_initial_time)
    )


class TourLimits:
    """The limit on each aircraft's tour, in seconds as the search counts them."""

    def __init__(self, task: RoutingTask, mission: Mission, spent: dict[str | None, float]) -> None:
        """Estimate them. `spent` are the seconds that each aircraft flies before the search takes over."""
        self._task = task
        self._seconds: dict[str | None, float] = {}
        for each in task.vehicle_problems:
            own = mission.flown_by(each.aircraft, mission.targets[:1])
            usable = own.usable_endurance - spent.get(each.aircraft, 0.0) - _least_overhead(each.problem)
            limit = (usable - _SPARE_SECONDS) / _least_laps(own)
            if not each.problem.has_base:
                limit = min(limit, each.problem.tour_limit())
            self._seconds[each.aircraft] = min(limit, BLOCKED / 2 * each.problem.seconds)

    def for_routes(self) -> list[float]:
        return [max(self._seconds[each.aircraft], 0.0) for each in self._task.vehicle_problems]

    def learn(self, built: Iterable[tuple[Problem, Records, Plan]]) -> None:
        """Take what each flight has to spare, or lacks, as the change that its tour may make."""
        found: dict[str | None, float] = {}
        for problem, tour, part in built:
            mission = part.mission
            route = part.route
            flight = flight_in(route)
            searched = tour_cost(tour) * problem.seconds
            spare = math.inf
            if mission.laps != MOST_LAPS or flight.laps == 1:
                pace = flight.endurance_used / flight.flight_time if mission.terrain else 1.0
                spare = (mission.usable_endurance - flight.endurance_used) / (pace * _least_laps(mission))
            spare = min(spare, (mission.max_tour_time or math.inf) - route.tour_time)
            if spare < 0:
                spare -= _TIGHTENING * searched
            if spare < math.inf:
                found[route.aircraft] = min(found.get(route.aircraft, math.inf), searched + spare - _SPARE_SECONDS)
            late = route.initial_time - (math.inf if mission.max_initial_time is None else mission.max_initial_time)
            if late > 0:
                problem.kernel_data.airfields["initial_limit"] -= (late + _SPARE_SECONDS) / problem.seconds
        self._seconds |= found
