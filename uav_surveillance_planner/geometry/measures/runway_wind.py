"""The wind on a plan's take-offs and landings."""

import math

from ...faults import Fault, Figure, Subject
from ...faults.fault import changed, within
from ...faults.phrases import phrase, strung
from ...values.mission import Mission
from ...values.plan import Plan, flight_in
from ..compass import compass_of

# In m/s. Less is lost in a forecast's error.
_NOTABLE_TAIL_WIND = 0.5
# At this share of the airspeed the aircraft crabs by 14°, and by more as it slows to touch down.
_STRONG_CROSS_SHARE = 0.25


def runway_wind(mission: Mission, yaw: float, what: str) -> Fault | None:
    """Return the warning for one "take-off" or "landing", if it needs one. It does not say how a heading is set."""
    wind = mission.wind
    tail = wind.speed * math.cos(yaw - wind.towards)
    cross = wind.speed * abs(math.sin(yaw - wind.towards))
    winds = []
    if tail >= _NOTABLE_TAIL_WIND:
        winds.append(phrase("a tail wind of {speed:.1f}", speed=Figure(tail, "m/s")))
    # A VTOL touches the ground on its rotors, so only its transitions feel the heading.
    if cross > _STRONG_CROSS_SHARE * mission.vehicle.speed and mission.vehicle.hover is None:
        winds.append(phrase("a cross wind of {speed:.1f}", speed=Figure(cross, "m/s")))
    if not winds:
        return None
    return Fault(
        "runway_wind",
        "the {what} on a heading of {heading} has {winds}; check that the aircraft can stand that",
        what=what,
        heading=Figure(round(compass_of(yaw)) % 360, "°"),
        upwind=Figure(round(compass_of(wind.towards + math.pi)) % 360, "°"),
        winds=strung(winds, " and "),
    )


def _with_advice(mission: Mission, yaw: float, what: str, advice: str) -> Fault | None:
    """Return the same warning with `advice`, which says how its heading is set."""
    fault = runway_wind(mission, yaw, what)
    if fault is None:
        return None
    wording = fault.wording + ", or {advice} nearer {bearing}"
    return changed(
        fault, wording=wording, advice=advice, bearing=Figure(fault.figures["upwind"].value, key="heading_deg")
    )


def runway_wind_warnings(plan: Plan) -> list[Fault]:
    """Name each take-off and landing that has a tail wind or a strong cross wind."""
    if not (plan.mission.wind.speed and plan.mission.is_whole_flight):
        return []
    members = {member.name: member for member in plan.mission.fleet}
    warnings = []
    for route in plan.routes:
        mission = plan.mission.flown_by(route.aircraft, plan.mission.targets[:1])
        flight = flight_in(route)
        uses = [("take-off", "launch", flight.takeoff.yaw)] if flight.takeoff else []
        uses.append(("landing", "recovery" if mission.recovery else "launch", flight.landing.yaw))
        member = members.get(route.aircraft or "")
        for what, airfield, yaw in uses:
            advice = phrase("give the {airfield} a {key.heading_deg}", airfield=airfield)
            warning = _with_advice(mission, yaw, what, advice)
            if warning is None:
                continue
            owner = member.name if member and getattr(member, airfield) else ""
            warning = changed(warning, subjects=[Subject(airfield, owner)])
            if member:
                warning = within(f"aircraft '{member.name}'", warning, Subject("aircraft", member.name))
            warnings.append(warning)
    return list(dict.fromkeys(warnings))
