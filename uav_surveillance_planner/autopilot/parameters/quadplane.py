"""ArduPlane's rows for a QuadPlane. An aircraft may be one though its mission does not hover."""

import math

from .allowed import Allowed, at_least, at_most, bit_clear, exactly, none_of, one_of, or_off
from .conditions import ALWAYS, CHANGES_HEIGHT, HAS_RETURN, HOVERS, OVER_TERRAIN, SPIRALS, WAITS, WHOLE_FLIGHT
from .facts import MissionFacts
from .rows import FromMission, OlderName, OnlyIf, Row
from .shared import HOVER_RATE, HOVERS_LONGER, tenths_down, tenths_up

# A QuadPlane that cruises closer than this to its assisted speed goes to its rotors in a turn.
_ASSIST_FRACTION = 0.85
# It arms only if each last leg is at least this fraction of its stopping distance.
_STOPPING_FRACTION = 0.75
# It takes that distance at AIRSPEED_CRUISE, which may be this many times the planned airspeed.
_CRUISE_TOLERANCE = 1.03
# A plain aeroplane has most of these parameters too, and ignores them.
_IS_QUADPLANE = (OnlyIf(("Q_ENABLE",), at_least(1)),)
_ON_ROTORS = "a QuadPlane goes to its rotors"


def _assisted_speed(facts: MissionFacts) -> Allowed:
    return at_most(tenths_down(_ASSIST_FRACTION * facts.context.airspeed))


def _assisted_height(facts: MissionFacts) -> Allowed:
    return or_off(at_most(max(math.floor(facts.lowest_visit), 0)))


def _deceleration(facts: MissionFacts) -> Allowed:
    speed = _CRUISE_TOLERANCE * facts.context.airspeed
    return at_least(tenths_up(_STOPPING_FRACTION * speed**2 / (2 * facts.shortest_last_leg)))


QUADPLANE = [
    Row(
        "Q_ENABLE",
        none_of(2),
        "it hovers the whole mission",
        stock=0,
        vital=ALWAYS,
        corrections={2: 1},
        is_optional=True,
    ),
    Row(
        "Q_ASSIST_SPEED",
        FromMission("at most 85% of the planned airspeed", _assisted_speed),
        _ON_ROTORS,
        stock=0.0,
        only_if=_IS_QUADPLANE,
    ),
    Row(
        "Q_ASSIST_ALT",
        FromMission("under the lowest visit, or off", _assisted_height),
        _ON_ROTORS,
        stock=0,
        only_if=_IS_QUADPLANE,
    ),
    Row(
        "Q_OPTIONS",
        bit_clear(7),
        "its rotors run for the whole flight",
        stock=0,
        vital=WHOLE_FLIGHT,
        only_if=_IS_QUADPLANE,
    ),
    Row(
        "Q_GUIDED_MODE",
        exactly(0),
        "it hovers in place of each circle that climbs, descends or waits",
        stock=0,
        when=SPIRALS | WAITS,
        vital=CHANGES_HEIGHT,
        only_if=_IS_QUADPLANE,
        corrections={1: 0},
    ),
    Row(
        "Q_RTL_MODE",
        one_of(0, 1),
        "a QuadPlane skips the planned return, and flies straight home",
        stock=0,
        when=HAS_RETURN,
        vital=OVER_TERRAIN,
        only_if=_IS_QUADPLANE,
    ),
    Row(
        "Q_OPTIONS",
        bit_clear(4),
        "it spirals down to the ground on its wing",
        stock=0,
        when=HOVERS,
        vital=ALWAYS,
        is_settable=True,
    ),
    Row("Q_OPTIONS", bit_clear(16), "it hovers the whole last leg", stock=0, when=HOVERS),
    Row(
        "Q_TRANS_DECEL",
        FromMission("enough to stop in 4/3 of the last leg", _deceleration),
        "it will not arm, since the last leg is too short",
        stock=2.0,
        when=HOVERS,
    ),
    Row("Q_WP_SPD_UP", HOVER_RATE, HOVERS_LONGER, stock=2.5, when=HOVERS, older=OlderName("Q_WP_SPEED_UP", "4.7", 100)),
    Row("Q_WP_SPD_DN", HOVER_RATE, HOVERS_LONGER, stock=1.5, when=HOVERS, older=OlderName("Q_WP_SPEED_DN", "4.7", 100)),
]

TOPICS = {"QuadPlanes": QUADPLANE}
