"""A flight that only goes home, and needs more endurance or time than it has. Going home is still its best course."""

import math
from dataclasses import replace

from ...faults import Fault, Figure
from ...geometry.measures.clock import landing_room, time_text
from ...geometry.measures.endurance import aircraft_in_words, aircraft_subjects
from ...values.flight_parts import MOST_LAPS
from ...values.plan import Plan, flight_in
from .amending import with_own

_ROUNDING_SECONDS = 1e-3


def without_sliver(reserve: float) -> float:
    """Return a reserve, or 0 for one so small that it would be taken for a mistyped share."""
    return reserve if reserve > 1 else 0.0


def _allowing_short_batteries(plan: Plan) -> Plan:
    """Return a plan whose mission has the endurance for its ways home. Its routes record what they give up."""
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


def land_by_asked(plan: Plan) -> float | None:
    asked = (route.continuation.land_by for route in plan.routes if route.continuation)
    return next((each for each in asked if each is not None), plan.mission.land_by)


def seconds_past_land_by(part: Plan) -> float:
    room = landing_room(part)
    return -room if room is not None and room < -_ROUNDING_SECONDS else 0.0


def _allowing_late_landings(plan: Plan) -> Plan:
    """Return a replan whose `land_by` allows its ways home. Its routes then record the one that was asked for."""
    kept = plan.mission.land_by
    late = 0.0 if kept is None else max(map(seconds_past_land_by, plan.parts))
    if kept is None or not late:
        return plan
    asked = land_by_asked(plan)
    routes = [
        replace(route, continuation=replace(route.continuation, land_by=asked)) if route.continuation else route
        for route in plan.routes
    ]
    return replace(plan, mission=replace(plan.mission, land_by=math.ceil(kept + late)), routes=routes)


def late_landing_warnings(plan: Plan) -> list[Fault]:
    """Name each aircraft that a replan cannot bring down by the `land_by` that was asked for."""
    asked = land_by_asked(plan)
    if asked is None or asked == plan.mission.land_by:
        return []
    warnings = []
    for part in replace(plan, mission=replace(plan.mission, land_by=asked)).parts:
        if late := seconds_past_land_by(part):
            warning = Fault(
                "lands_late",
                "{aircraft} goes straight home, but may land {late:.0f} after the {key.land_by} of {time}",
                subjects=aircraft_subjects(part.route.aircraft),
                aircraft=aircraft_in_words(part.route),
                late=Figure(late, "s"),
                time=time_text(plan.mission, asked),
            )
            warnings.append(warning)
    return warnings


def allowing_ways_home(plan: Plan) -> Plan:
    """Return a replan whose mission allows the flights that only go home."""
    return _allowing_late_landings(_allowing_short_batteries(plan))
