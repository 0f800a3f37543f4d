"""An aircraft whose way home takes more endurance than it may use. Going home is still the best that it can do."""

import math
from dataclasses import replace

from ....flight_parts import MOST_LAPS
from ....plan import Plan, flight_in
from ...replan.amending import with_own


def without_sliver(reserve: float) -> float:
    """Return a reserve, or 0 for one so small that it would be taken for a mistyped share."""
    return reserve if reserve > 1 else 0.0


def allowing_for(plan: Plan) -> Plan:
    """Return a plan whose mission allows its flights that only go home, with a warning of what each gives up."""
    mission = plan.mission
    warnings = list(plan.warnings)
    for route in plan.routes:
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
        who = f"aircraft '{route.aircraft}'" if route.aircraft else "the aircraft"
        left = own.vehicle.endurance - used
        vehicle = own.vehicle
        if left > 0:
            warnings.append(f"{who} goes straight home, and lands with only {left:.0f} s of endurance")
        else:
            warnings.append(f"{who} goes straight home, but LACKS {-left:.0f} s of endurance for it: land it sooner")
            vehicle = replace(vehicle, endurance=math.ceil(used))
        mission = with_own(mission, route.aircraft, vehicle=vehicle, reserve=without_sliver(math.floor(left)))
    return replace(plan, mission=mission, warnings=warnings)
