"""ArduPlane's rows for a flight that is disturbed: its returns, its battery, its links and its fence."""

import math

from .allowed import Allowed, at_least, at_most, bit_clear, bit_set, exactly, none_of, one_of
from .conditions import (
    ALWAYS,
    AMONG_ZONES,
    ENDS_IN_RTL,
    FENCED,
    HAS_RETURN,
    HOVERS,
    NO_RETURN,
    ON_A_FULL_BATTERY,
    OVER_TERRAIN,
)
from .facts import MissionFacts
from .rows import FromMission, OlderName, OnlyIf, Row
from .shared import ABOVE_THE_FLIGHT, BEYOND_THE_FLIGHT, BREACHES, CIRCLE_RADIUS, FIRES_LATE, battery_threshold

_MEASURES_BATTERY = OnlyIf(("BATT_MONITOR",), at_least(1))
_FENCE_IS_ON = OnlyIf(("FENCE_ENABLE", "FENCE_AUTOENABLE"), at_least(1))
_AUTOLAND_MODE = "AUTOLAND flies straight to its own circuit, through the hills"
_LEAVES_THE_HOVER = "the failsafe breaks off a vertical landing, to fly a return"
_TURNS_LATE = "a return flies on ahead while it climbs, perhaps into a zone"


def _return_altitude(facts: MissionFacts) -> Allowed:
    return at_least(math.ceil(facts.return_height - facts.home_z))


def _fence_has(bit: int) -> tuple[OnlyIf, ...]:
    return _FENCE_IS_ON, OnlyIf(("FENCE_TYPE",), bit_set(bit), is_rare=True)


RETURNS = [
    Row(
        "RTL_AUTOLAND",
        exactly(2),
        "it will not arm, or skips the planned return and flies straight home",
        stock=0,
        when=HAS_RETURN,
        vital=ALWAYS,
        is_settable=True,
    ),
    Row(
        "RTL_ALTITUDE",
        FromMission("at least the highest return", _return_altitude),
        "a return that finds no escape sequence is under the hills",
        stock=100.0,
        when=OVER_TERRAIN,
        is_settable=True,
        older=OlderName("ALT_HOLD_RTL", "4.5", 100),
    ),
    Row(
        "RTL_RADIUS",
        CIRCLE_RADIUS,
        "the circle over home may enter a zone",
        stock=0,
        when=AMONG_ZONES & ENDS_IN_RTL,
        is_settable=True,
    ),
    Row("RTL_CLIMB_MIN", exactly(0), _TURNS_LATE, stock=0, when=AMONG_ZONES & NO_RETURN),
    Row("FLIGHT_OPTIONS", bit_clear(4), _TURNS_LATE, stock=0, when=AMONG_ZONES & NO_RETURN),
    Row(
        "RALLY_TOTAL",
        exactly(0),
        "a return makes for a rally point, by a way that was not checked",
        stock=0,
        when=AMONG_ZONES & NO_RETURN,
        is_optional=True,
    ),
]

BATTERY = [
    Row("BATT_MONITOR", at_least(1), "nothing brings it home when the battery runs low", stock=0, when=HAS_RETURN),
    Row(
        "BATT_FS_LOW_ACT",
        one_of(1, 2),
        "a low battery does not start the planned return",
        stock=0,
        when=HAS_RETURN,
        only_if=(_MEASURES_BATTERY,),
        corrections={0: 1},
    ),
    Row(
        "BATT_LOW_MAH",
        FromMission("at least 1.1 × the costliest return's fraction", battery_threshold),
        FIRES_LATE,
        stock=0.0,
        when=ON_A_FULL_BATTERY,
        only_if=(_MEASURES_BATTERY, OnlyIf(("BATT_LOW_VOLT",), exactly(0))),
        fraction_of="BATT_CAPACITY",
    ),
    Row(
        "BATT_FS_CRT_ACT",
        none_of(3),
        "a critical battery stops the motor, even in a return",
        stock=0,
        when=HAS_RETURN,
        only_if=(_MEASURES_BATTERY,),
    ),
    *(
        Row(
            name,
            none_of(7),
            _AUTOLAND_MODE,
            stock=0,
            when=OVER_TERRAIN,
            vital=ALWAYS,
            only_if=(_MEASURES_BATTERY,),
            corrections={7: 1},
        )
        for name in ("BATT_FS_LOW_ACT", "BATT_FS_CRT_ACT")
    ),
    *(
        Row(
            name,
            none_of(2),
            _LEAVES_THE_HOVER,
            stock=0,
            when=HOVERS,
            vital=ALWAYS,
            only_if=(_MEASURES_BATTERY,),
            corrections={2: 1},
        )
        for name in ("BATT_FS_LOW_ACT", "BATT_FS_CRT_ACT")
    ),
    Row(
        "MIS_OPTIONS",
        bit_clear(1),
        "a low battery may finish the mission in place of the return that was checked",
        stock=0,
        when=HAS_RETURN,
    ),
]

LINKS = [
    Row(
        "FS_SHORT_ACTN",
        one_of(0, 3),
        "it first circles or flies straight on, over ground that was not checked",
        stock=0,
        when=OVER_TERRAIN,
    ),
    Row("FS_LONG_ACTN", none_of(2, 3), "it comes down wherever it is", stock=0, when=HAS_RETURN),
    Row("FS_LONG_ACTN", none_of(5), _AUTOLAND_MODE, stock=0, when=OVER_TERRAIN, vital=ALWAYS, corrections={5: 1}),
]

FENCE = [
    Row("FENCE_ENABLE", exactly(1), "the fence is ignored", stock=0, when=FENCED, is_settable=True),
    Row("FENCE_TYPE", bit_set(2), "the fence's shapes are ignored", stock=4, when=FENCED, is_settable=True),
    Row(
        "FENCE_ACTION",
        one_of(0, 1),
        "a breach skips the planned return, and flies straight",
        stock=1,
        when=HAS_RETURN,
        vital=OVER_TERRAIN,
        only_if=(_FENCE_IS_ON,),
    ),
    Row("FENCE_ALT_MAX", ABOVE_THE_FLIGHT, BREACHES, stock=100.0, only_if=_fence_has(0)),
    Row("FENCE_RADIUS", BEYOND_THE_FLIGHT, BREACHES, stock=300.0, only_if=_fence_has(1)),
    Row(
        "FENCE_ALT_MIN",
        FromMission("at least 10 m under the flight", lambda facts: at_most(math.floor(facts.lowest - 10))),
        BREACHES,
        stock=-10.0,
        only_if=_fence_has(3),
    ),
]

TOPICS = {"Returns": RETURNS, "Battery": BATTERY, "A lost radio or ground station": LINKS, "Fence": FENCE}
