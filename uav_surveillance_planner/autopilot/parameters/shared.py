"""Values that both autopilots need, each under its own name."""

import math
from dataclasses import replace

from ...faults import Fault, Figure
from ...faults.fault import changed
from ...values.plan import flight_in
from ..firmware import CLIMB_RESERVE
from .allowed import Allowed, at_least, at_most, exactly, near, or_off
from .facts import MissionFacts
from .rows import FromMission

# A return's endurance is an estimate, so a threshold allows this many times as much.
_RETURN_RESERVE = 1.1


def tenths_up(value: float) -> float:
    return math.ceil(10 * value - 1e-6) / 10


def tenths_down(value: float) -> float:
    return math.floor(10 * value) / 10


def _slowest(facts: MissionFacts) -> Allowed:
    # Both keep the load factor under (airspeed / least airspeed)².
    bank = math.radians(min(facts.bank_deg + 10, facts.roll_limit_deg))
    return at_most(tenths_down(facts.context.airspeed * math.sqrt(math.cos(bank))))


def _hover_rate(facts: MissionFacts) -> Allowed:
    hover = facts.context.mission.vehicle.hover
    # It gathers speed after lift-off, and slows down well before the ground.
    return at_least(round(CLIMB_RESERVE * hover.rate, 2) if hover else 0.0)


def _head_wind_speed(facts: MissionFacts) -> Allowed:
    return at_most(tenths_down(facts.context.speed - facts.context.mission.wind.speed))


def _farthest(facts: MissionFacts) -> Allowed:
    # A return's turn may begin outward.
    return at_least(math.ceil(facts.farthest + 2 * facts.circle_radius))


GUIDANCE_PERIOD = FromMission("the guidance period, within 10%", lambda facts: near(facts.context.period, 0.1))
ROLL_LIMIT = FromMission("at least 22° over the planned bank, up to 65°", lambda facts: at_least(facts.roll_limit_deg))
LEAST_AIRSPEED = FromMission("low enough for the planned airspeed at 10° over the planned bank", _slowest)
MOST_AIRSPEED = FromMission("at least the planned airspeed", lambda facts: at_least(tenths_up(facts.context.airspeed)))
LEAST_GROUND_SPEED = FromMission("at most the planned speed into the wind", _head_wind_speed)
CLIMB_LIMIT = FromMission(
    f"at least {CLIMB_RESERVE:g} × the climb rate",
    lambda facts: at_least(tenths_up(CLIMB_RESERVE * facts.context.mission.vehicle.rates[0])),
)
PLANNED_CLIMB = FromMission("at least the climb rate", lambda facts: at_least(facts.context.mission.vehicle.rates[0]))
SINK_LIMIT = FromMission(
    f"at least {CLIMB_RESERVE:g} × the sink rate",
    lambda facts: at_least(tenths_up(CLIMB_RESERVE * facts.context.mission.vehicle.rates[1])),
)
HOVER_RATE = FromMission(f"at least {CLIMB_RESERVE:g} × the hover's rate", _hover_rate)
CIRCLE_RADIUS = FromMission("the radius of the mission's circles", lambda facts: exactly(facts.circle_radius))
ABOVE_THE_FLIGHT = FromMission(
    "at least 10 m over the flight and its returns", lambda facts: at_least(math.ceil(facts.highest + 10))
)
BEYOND_THE_FLIGHT = FromMission("beyond the flight's farthest turn", _farthest)


def battery_threshold(facts: MissionFacts, unusable: float = 0.0) -> Allowed:
    """Return the fractions of a full battery that cover the costliest return, on top of an `unusable` fraction."""
    endurance = facts.context.mission.vehicle.endurance or math.inf
    needed = _RETURN_RESERVE * facts.failsafe.endurance if facts.failsafe else 0.0
    fraction = math.ceil(100 * (needed / endurance + unusable)) / 100
    left = 1 - flight_in(facts.context.plan.route).endurance_used / endurance
    if fraction <= left:
        return at_least(fraction)
    wording = "the battery's failsafe cuts this flight short, since it lands with {left:.0f}"
    caveat = Fault("battery_failsafe_early", wording, left=Figure(math.floor(100 * left), "%"))
    if fraction < 1:
        reserve = math.ceil(round(fraction * endurance, 3))
        caveat = changed(
            caveat,
            typed="; to prevent that, plan with 'reserve: {reserve:.0f}' or more",
            remedies=facts.context.reserve_remedies(reserve),
            path=("reserve",),
            reserve=Figure(reserve, key="reserve"),
        )
    else:
        caveat = changed(caveat, wording=wording + "; no reserve is enough for its costliest return")
    return replace(at_least(fraction), caveat=caveat)


def or_turned_off(values: FromMission) -> FromMission:
    """Return the same values, and any that turns the feature off."""
    return FromMission(f"{values.text}, or off", lambda facts: or_off(values.allowed(facts)))


MISTIMED = "turns and pictures are mistimed"
WRONG_PERIOD = f"{MISTIMED}; for another, export with that guidance period"
LOOPS_WIDE = "loops swing wide"
TOO_SLOW_TO_TURN = "the turns cannot be flown at the planned speed"
WRONG_SPEED = "the planned speed is not flown"
SPEEDS_UP = "it speeds up into the wind, and uses more charge than planned"
CLIMBS_LATE = "it falls behind its climbs, towards the ground"
CANNOT_CLIMB = "it cannot climb as planned, and flies into the hills"
SINKS_LATE = "it stays too high"
HOVERS_LONGER = "it hovers for longer than planned"
OTHER_MOUNT_LIMITS = "the mount's limits differ from the plan's"
BREACHES = "the flight breaches the aircraft's own fence"
FIRES_LATE = "the battery's failsafe may come too late for the return"
