"""PX4's rows for a flight that is disturbed: its returns, its battery, its links and its fence."""

import math

from ...values.plan import flight_in
from .allowed import Allowed, at_least, at_most, bit_clear, exactly, near, one_of, or_off
from .conditions import (
    CHANGES_HEIGHT,
    CIRCLES_OVER_HOME,
    FENCED,
    HAS_RETURN,
    HOVERS,
    ON_A_FULL_BATTERY,
    OVER_TERRAIN,
    RETURN_WAITS,
    WHOLE_FLIGHT,
)
from .facts import MissionFacts
from .rows import FromMission, OnlyIf, Row
from .shared import (
    ABOVE_THE_FLIGHT,
    BEYOND_THE_FLIGHT,
    BREACHES,
    CIRCLE_RADIUS,
    FIRES_LATE,
    battery_threshold,
    or_turned_off,
)

# With this fraction of its battery left, a stock aircraft lands wherever it is.
_EMERGENCY = 0.05
_UNCHECKED_WAY = "a return takes a way that was not checked"
_STAYS_THERE = "it circles or comes down wherever it is"


def _return_altitude(facts: MissionFacts) -> Allowed:
    return at_least(math.ceil(facts.return_height - facts.return_destination_z))


def _waiting_altitude(facts: MissionFacts) -> Allowed:
    return at_least(math.ceil(facts.waiting_height - facts.return_destination_z))


def _return_type(facts: MissionFacts) -> Allowed:
    # 1 makes for the mission's landing, which may begin too low down to be reached from a return's height.
    if facts.context.flight and RETURN_WAITS.holds(facts):
        return exactly(0)
    return exactly(1)


def _flight_time(facts: MissionFacts) -> Allowed:
    return or_off(at_least(math.ceil(flight_in(facts.context.plan.route).flight_time)))


RETURNS = [
    Row(
        "RTL_RETURN_ALT",
        FromMission("at least the return's height", _return_altitude),
        "a return meets the ground",
        stock=100.0,
        when=HAS_RETURN,
        vital=OVER_TERRAIN,
        is_settable=True,
    ),
    Row(
        "NAV_LOITER_RAD",
        CIRCLE_RADIUS,
        "a return climbs on a circle that was not checked",
        stock=80.0,
        when=HAS_RETURN,
        vital=OVER_TERRAIN,
        is_settable=True,
    ),
    Row(
        "RTL_TYPE",
        FromMission("1; but 0 in a whole flight whose return does not land", _return_type),
        _UNCHECKED_WAY,
        stock=1,
        when=HAS_RETURN,
        vital=OVER_TERRAIN,
        is_settable=True,
    ),
    Row(
        "RTL_DESCEND_ALT",
        FromMission("at least the height of the circle over home", _waiting_altitude),
        "the circle over home meets the ground",
        stock=100.0,
        when=RETURN_WAITS,
        vital=OVER_TERRAIN,
        is_settable=True,
    ),
    Row(
        "RTL_LAND_DELAY",
        exactly(-1),
        "a return lands on a heading that was not checked",
        stock=-1.0,
        when=RETURN_WAITS,
        vital=OVER_TERRAIN,
        is_settable=True,
    ),
    Row(
        "RTL_LOITER_RAD",
        CIRCLE_RADIUS,
        "the circle over home is not the one that was checked",
        stock=80.0,
        when=CIRCLES_OVER_HOME,
        is_settable=True,
    ),
    Row(
        "RTL_APPR_FORCE",
        exactly(0),
        _UNCHECKED_WAY,
        stock=0,
        when=HAS_RETURN & HOVERS,
        vital=OVER_TERRAIN,
        corrections={1: 0},
        since="1.15",
    ),
    Row(
        "FW_AIRSPD_TRIM",
        FromMission("the planned airspeed, within 15%", lambda facts: near(round(facts.context.airspeed, 1), 0.15)),
        "a return is flown at another speed than was checked",
        stock=15.0,
        when=HAS_RETURN,
    ),
    Row(
        "COM_FAIL_ACT_T",
        at_most(5),
        "a failsafe first circles for longer, over ground that was not checked",
        stock=5.0,
        when=OVER_TERRAIN,
    ),
]

BATTERY = [
    # 1 returns and never lands. It is no longer listed, but still works.
    Row(
        "COM_LOW_BAT_ACT",
        one_of(1, 3),
        "a low battery does not start a return",
        stock=0,
        when=CHANGES_HEIGHT,
        corrections={0: 3},
    ),
    Row(
        "BAT_CRIT_THR",
        FromMission(
            f"at least {_EMERGENCY:g} more than 1.1 × the costliest return's fraction",
            lambda facts: battery_threshold(facts, _EMERGENCY),
        ),
        FIRES_LATE,
        stock=0.07,
        when=ON_A_FULL_BATTERY,
    ),
    Row(
        "BAT_EMERGEN_THR",
        at_most(_EMERGENCY),
        "it breaks off a return, and lands wherever it is",
        stock=0.05,
        when=ON_A_FULL_BATTERY,
    ),
    Row(
        "COM_FLTT_LOW_ACT",
        exactly(3),
        "it flies on when its own estimate says to return",
        stock=3,
        when=CHANGES_HEIGHT,
        since="1.15",
    ),
    Row(
        "COM_FLT_TIME_MAX",
        FromMission("at least the flight's time, or off", _flight_time),
        "it returns before the flight's end",
        stock=-1,
        when=WHOLE_FLIGHT,
    ),
]

LINKS = [
    Row(
        "NAV_RCL_ACT",
        exactly(2),
        _STAYS_THERE,
        stock=2,
        when=CHANGES_HEIGHT,
        only_if=(OnlyIf(("COM_RCL_EXCEPT",), bit_clear(0)),),
    ),
    Row(
        "NAV_DLL_ACT",
        one_of(0, 2),
        _STAYS_THERE,
        stock=0,
        when=CHANGES_HEIGHT,
        only_if=(OnlyIf(("COM_DLL_EXCEPT",), bit_clear(0)),),
    ),
]

FENCE = [
    Row("GF_ACTION", at_least(2), "the fence is ignored, or only warns", stock=2, when=FENCED),
    Row("GF_MAX_VER_DIST", or_turned_off(ABOVE_THE_FLIGHT), BREACHES, stock=0.0),
    Row("GF_MAX_HOR_DIST", or_turned_off(BEYOND_THE_FLIGHT), BREACHES, stock=0.0),
]

TOPICS = {"Returns": RETURNS, "Battery": BATTERY, "A lost radio or ground station": LINKS, "Fence": FENCE}
