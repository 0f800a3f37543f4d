"""How many of a fleet's aircraft to fly. Whole flights wait for each other, so fewer may land sooner.

The search only estimates those waits. So the first aircraft of the fleet are also planned for by themselves, exactly
as a fleet of that size would be, for each size that might land sooner than the best plan so far.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from ...compute.budget import Budget
from ...values.errors import InfeasibleError
from ...values.plan import Plan, flight_in
from ..problem.routing import Routing
from ..refusing.skipping import has_no_route
from ..search.solver import WarmStart
from .by_time.stagger import mean_wait

# Plans a routing problem from some warm starts. The number says how many times it has been planned before.
Planner = Callable[[Routing, Sequence[WarmStart], Budget, int], tuple[Plan, WarmStart]]

# Of a time limit: for the whole fleet's first plan, and of the rest for the smaller fleets. The best gets what is left.
_FOR_THE_WHOLE_FLEET = 0.25
_FOR_SMALLER_FLEETS = 0.5
# Of the rest, where the first plan is refused.
_FOR_A_SECOND_TRY = 0.8
# Of the whole time, for each size that is tried after it has run out with no plan.
_OVERTIME = 0.1
_MOST_SIZES = 6
# Flights that nest, with the longest out first and back last, wait less than those in a file.
_LEAST_WAIT = 0.7


def _first_aircraft(routing: Routing, count: int) -> Routing:
    names = routing.mission.aircraft_names[:count]
    routes = sum(each.aircraft in names for each in routing.vehicle_problems)
    return replace(routing, vehicle_problems=routing.vehicle_problems[:routes], limits=routing.limits[:routes])


def _might_land_sooner(routing: Routing, count: int, best: Plan) -> bool:
    """Tell whether so many aircraft might beat a plan, given that each flight less saves a way out and home."""
    flights = [flight_in(route) for route in best.routes]
    flying = len({route.aircraft for route in best.routes})
    pairs = zip(flights, best.routes, strict=True)
    ways_out_and_home = sorted((each.flight_time - each.laps * route.tour_time for each, route in pairs), reverse=True)
    saved = sum(ways_out_and_home[: max(flying - count, 0)])
    work = sum(each.flight_time for each in flights) - saved
    soonest = work / count + _LEAST_WAIT * mean_wait(_first_aircraft(routing, count), work / count)
    return count >= flying or soonest < (best.last_touchdown or 0.0)


def _with_idle(plan: Plan, count: int) -> Plan:
    idle = [has_no_route(str(name), "") for name in plan.mission.aircraft_names[count:]]
    return replace(plan, warnings=[*plan.warnings, *idle])


def _whole_fleet(
    routing: Routing, planner: Planner, warm_starts: Sequence[WarmStart], budget: Budget
) -> tuple[Plan, WarmStart]:
    """Plan for every aircraft in a part of the time. If that finds no plan, try again with most of the rest."""
    try:
        return planner(routing, warm_starts, budget.share(_FOR_THE_WHOLE_FLEET), 0)
    except InfeasibleError:
        if not budget.is_timed:
            raise
    if budget.seconds_left() > 0:
        budget = budget.share(_FOR_A_SECOND_TRY)
    else:
        budget = budget.overtime(_OVERTIME)
    return planner(routing, warm_starts, budget, 2)


def plan_for_best_size(
    routing: Routing,
    planner: Planner,
    aims: Callable[[Plan], tuple[float, ...]],
    warm_starts: Sequence[WarmStart],
    budget: Budget,
) -> Plan:
    """Return the plan of whole flights whose `aims` are lowest, for all of a fleet or for its first aircraft."""
    size = len(routing.mission.fleet)
    found: dict[int, tuple[Plan, WarmStart]] = {}
    refusal = None
    try:
        found[size] = _whole_fleet(routing, planner, warm_starts, budget)
    except InfeasibleError as error:
        if not routing.mission.has_clock:
            raise
        # The others may be what keeps an aircraft from its windows.
        refusal = error

    def best_size() -> int:
        return min(found, key=lambda count: aims(found[count][0]))

    def is_worth_trying(count: int) -> bool:
        return not found or _might_land_sooner(routing, count, found[best_size()][0])

    flying = len({route.aircraft for route in found[size][0].routes}) if found else size
    counts = list(range(min(size - 1, flying + _MOST_SIZES // 2), 0, -1))[:_MOST_SIZES]
    trying = budget.share(_FOR_SMALLER_FLEETS)
    while (counts := list(filter(is_worth_trying, counts))) and (trying.seconds_left() > 0 or not found):
        own_budget = trying.share(1 / len(counts)) if trying.seconds_left() > 0 else budget.overtime(_OVERTIME)
        count = counts.pop(0)
        with suppress(InfeasibleError):
            found[count] = planner(_first_aircraft(routing, count), (), own_budget, 0)
    if refusal and not found:
        raise refusal
    count = best_size()
    plan, tours = found[count]
    if budget.is_timed and budget.seconds_left() > 0:
        with suppress(InfeasibleError):
            plan = min(plan, planner(_first_aircraft(routing, count), [tours], budget.share(1.0), 1)[0], key=aims)
    return _with_idle(plan, count)
