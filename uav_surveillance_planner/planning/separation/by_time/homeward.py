"""An aircraft whose way home takes more endurance than it may use. Going home is still the best that it can do."""

import math
from dataclasses import replace

from ....values.flight_parts import MOST_LAPS
from ....values.plan import Plan, flight_in
from ...replan.amending import with_own


def without_sliver(reserve: float) -> float:
    """Return a reserve, or 0 for one so small that it would be taken for a mistyped share."""
    return reserve if reserve > 1 else 0.0


def allowing_for(plan: Plan) -> Plan:
    """Return a plan whose mission allows its flights that only go home, and whose routes record what they give up."""
    mission = plan.mission
    routes = list(plan.routes)
    for index, route in enumerate(plan.routes):
        if not mission.is_base(route.order[0]):
            continue
        if all(flight_in(each).laps == 1 for each in plan.routes):
            mission = replace(mission, laps=1)
        elif all(each.endurance for each in mission.vehicles):
            mission = replace(mission, laps=MOST_LAPS)
        own = mission.flown_by(route.aircraft, mission.targets[:1])
        used = flight_in(route).endurance_used
        if used <= own.usable_endurance or own.vehicle.endurance is None:
            continue
        left = own.vehicle.endurance - used
        vehicle = own.vehicle
        if left <= 0:
            vehicle = replace(vehicle, endurance=math.ceil(used))
        if route.continuation:
            reserve = own.vehicle.endurance - own.usable_endurance
            shortfall = math.ceil(used) - own.vehicle.endurance if left <= 0 else 0.0
            routes[index] = replace(
                route, continuation=replace(route.continuation, reserve=reserve, shortfall=shortfall)
            )
        mission = with_own(mission, route.aircraft, vehicle=vehicle, reserve=without_sliver(math.floor(left)))
    return replace(plan, mission=mission, routes=routes)
