"""The wind on a plan's take-offs and landings."""

import math

from ...mission import Mission
from ...plan import Plan, flight_in
from ..compass import compass_of

# In m/s. Less is lost in a forecast's error.
_NOTABLE_TAIL_WIND = 0.5
# At this share of the airspeed the aircraft crabs by 14°, and by more as it slows to touch down.
_STRONG_CROSS_SHARE = 0.25


def runway_wind_warning(mission: Mission, yaw: float, what: str, remedy: str) -> str | None:
    """Return the warning for one take-off or landing, if it needs one. `remedy` says how its heading is set."""
    wind = mission.wind
    tail = wind.speed * math.cos(yaw - wind.towards)
    cross = wind.speed * abs(math.sin(yaw - wind.towards))
    winds = []
    if tail >= _NOTABLE_TAIL_WIND:
        winds.append(f"a tail wind of {tail:.1f} m/s")
    # A VTOL touches the ground on its rotors, so only its transitions feel the heading.
    if cross > _STRONG_CROSS_SHARE * mission.vehicle.speed and mission.vehicle.hover is None:
        winds.append(f"a cross wind of {cross:.1f} m/s")
    if not winds:
        return None
    heading = round(compass_of(yaw)) % 360
    upwind = round(compass_of(wind.towards + math.pi)) % 360
    return (
        f"the {what} on a heading of {heading}° has {' and '.join(winds)}; check that the aircraft can stand that, "
        f"or {remedy} nearer {upwind}"
    )


def runway_wind_warnings(plan: Plan) -> list[str]:
    """Name each take-off and landing that has a tail wind or a strong cross wind."""
    if not (plan.mission.wind.speed and plan.mission.is_whole_flight):
        return []
    warnings = []
    for route in plan.routes:
        mission = plan.mission.flown_by(route.aircraft, plan.mission.targets[:1])
        flight = flight_in(route)
        found = []
        if flight.takeoff:
            found.append(runway_wind_warning(mission, flight.takeoff.yaw, "take-off", "give the launch a heading_deg"))
        airfield = "recovery" if mission.recovery else "launch"
        found.append(runway_wind_warning(mission, flight.landing.yaw, "landing", f"give the {airfield} a heading_deg"))
        whose = f"aircraft '{route.aircraft}': " if plan.mission.fleet else ""
        warnings += [whose + warning for warning in found if warning]
    return list(dict.fromkeys(warnings))
