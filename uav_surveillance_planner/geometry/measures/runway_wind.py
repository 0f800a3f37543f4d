"""The wind on a plan's take-offs and landings."""

import math

from ...mission import Mission
from ...plan import Plan, Slope, flight_in
from ..compass import compass_of

# In m/s. Less is lost in a forecast's error.
_NOTABLE_TAIL_WIND = 0.5
# At this share of the airspeed the aircraft crabs by 14°, and by more as it slows to touch down.
_STRONG_CROSS_SHARE = 0.25


def _warning(mission: Mission, slope: Slope, what: str, airfield: str) -> str | None:
    wind = mission.wind
    tail = wind.speed * math.cos(slope.yaw - wind.towards)
    cross = wind.speed * abs(math.sin(slope.yaw - wind.towards))
    winds = []
    if tail >= _NOTABLE_TAIL_WIND:
        winds.append(f"a tail wind of {tail:.1f} m/s")
    # A VTOL touches the ground on its rotors, so only its transitions feel the heading.
    if cross > _STRONG_CROSS_SHARE * mission.vehicle.speed and mission.vehicle.hover is None:
        winds.append(f"a cross wind of {cross:.1f} m/s")
    if not winds:
        return None
    heading = round(compass_of(slope.yaw)) % 360
    upwind = round(compass_of(wind.towards + math.pi)) % 360
    return (
        f"the {what} on a heading of {heading}° has {' and '.join(winds)}; check that the aircraft can stand that, "
        f"or give the {airfield} a heading_deg nearer {upwind}"
    )


def runway_wind_warnings(plan: Plan) -> list[str]:
    """Name each take-off and landing that has a tail wind or a strong cross wind."""
    if not (plan.mission.wind.speed and plan.mission.is_whole_flight):
        return []
    warnings = []
    for route in plan.routes:
        mission = plan.mission.flown_by(route.aircraft, plan.mission.targets[:1])
        flight = flight_in(route)
        found = [_warning(mission, flight.takeoff, "take-off", "launch")] if flight.takeoff else []
        found.append(_warning(mission, flight.landing, "landing", "recovery" if mission.recovery else "launch"))
        whose = f"aircraft '{route.aircraft}': " if plan.mission.fleet else ""
        warnings += [whose + warning for warning in found if warning]
    return list(dict.fromkeys(warnings))
