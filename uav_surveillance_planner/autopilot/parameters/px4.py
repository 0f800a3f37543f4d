"""PX4's rows for an undisturbed flight: its guidance, its heights, its landing and its camera."""

import math

from ...values.mission_parts import camera_in
from .allowed import Allowed, at_least, at_most, bit_clear, exactly, near, one_of, or_off
from .conditions import (
    ALWAYS,
    CHANGES_HEIGHT,
    GLIDES_IN,
    GOES_AROUND,
    HAS_MOUNT,
    HAS_PAN_STOPS,
    HOVERS,
    LANDS,
    NO_LANDING,
    NO_SCANS,
    NO_TAKEOFF,
    OVER_TERRAIN,
    SCANS,
    TAKES_OFF,
    TAKES_PICTURES,
    WHOLE_FLIGHT,
    Condition,
)
from .facts import MissionFacts
from .rows import FromMission, OnlyIf, Row
from .shared import (
    CANNOT_CLIMB,
    CLIMB_LIMIT,
    CLIMBS_LATE,
    GUIDANCE_PERIOD,
    HOVER_RATE,
    HOVERS_LONGER,
    LEAST_AIRSPEED,
    LEAST_GROUND_SPEED,
    LOOPS_WIDE,
    MISTIMED,
    MOST_AIRSPEED,
    OTHER_MOUNT_LIMITS,
    PLANNED_CLIMB,
    ROLL_LIMIT,
    SINK_LIMIT,
    SINKS_LATE,
    SPEEDS_UP,
    TOO_SLOW_TO_TURN,
    WRONG_PERIOD,
    WRONG_SPEED,
    tenths_up,
)

_FIRST_WAYPOINT_METRES = 900
_STARTS_FAR_AWAY = Condition(
    f"with a first waypoint over {_FIRST_WAYPOINT_METRES} m from home",
    lambda facts: facts.first_distance > _FIRST_WAYPOINT_METRES,
)
# A MAVLink gimbal keeps its own limits, so PX4 has only a servo's.
_HAS_SERVO_MOUNT = (OnlyIf(("MNT_MODE_OUT",), exactly(0)),)
_SEEKS_THE_GROUND = OnlyIf(("FW_LND_USETER",), at_least(1))
_NEEDS_NO_RANGE_FINDER = OnlyIf(("SYS_HAS_NUM_DIST",), exactly(0))


def _acceptance_radius(facts: MissionFacts) -> Allowed:
    context = facts.context
    least_lead = math.floor(context.lead(context.mission.wind.towards + math.pi))
    return Allowed(high=least_lead, preferred=min(least_lead, 10))


def _first_waypoint(facts: MissionFacts) -> Allowed:
    distance = facts.first_distance
    return or_off(Allowed(low=math.ceil(distance), preferred=math.ceil(distance / 100 + 1) * 100))


def _landing_angle(facts: MissionFacts) -> Allowed:
    # Stored heights are rounded, and PX4 allows a tenth of a degree for that.
    return at_least(tenths_up(math.degrees(facts.glide) - 0.05))


def _deceleration(facts: MissionFacts) -> Allowed:
    return at_least(tenths_up(facts.context.speed**2 / (2 * facts.shortest_last_leg)))


def _quad_chute_height(facts: MissionFacts) -> Allowed:
    return or_off(at_most(max(math.floor(facts.lowest - 10), 0)))


def _yaw_range(facts: MissionFacts) -> Allowed:
    first, last = camera_in(facts.context.mission.vehicle).pan_limits or (0.0, 0.0)
    return exactly(round(math.degrees(last - first)))


def _picture_interval(facts: MissionFacts) -> Allowed:
    return at_most(round(1000 * facts.context.picture_interval))


GUIDANCE = [
    Row("NPFG_PERIOD", GUIDANCE_PERIOD, WRONG_PERIOD, stock=10.0, is_settable=True),
    Row("FW_R_LIM", ROLL_LIMIT, LOOPS_WIDE, stock=50.0, is_settable=True),
    Row("FW_AIRSPD_MIN", LEAST_AIRSPEED, TOO_SLOW_TO_TURN, stock=10.0),
    Row("FW_AIRSPD_MAX", MOST_AIRSPEED, WRONG_SPEED, stock=20.0),
    Row("NPFG_DAMPING", near(0.7, 0.1), MISTIMED, stock=0.7, is_settable=True),
    Row("NPFG_SW_DST_MLT", near(0.32, 0.1), MISTIMED, stock=0.32, is_settable=True),
    Row(
        "NAV_ACC_RAD",
        FromMission("at most the distance at which a turn starts", _acceptance_radius),
        "turns and pictures come early",
        stock=10.0,
        is_settable=True,
    ),
    Row("FW_GND_SPD_MIN", LEAST_GROUND_SPEED, SPEEDS_UP, stock=5.0, when=WHOLE_FLIGHT),
]

HEIGHTS = [
    Row("FW_T_CLMB_MAX", PLANNED_CLIMB, CANNOT_CLIMB, stock=5.0, when=OVER_TERRAIN, vital=ALWAYS),
    Row("FW_T_CLMB_MAX", CLIMB_LIMIT, CLIMBS_LATE, stock=5.0, when=CHANGES_HEIGHT),
    Row("FW_T_SINK_MAX", SINK_LIMIT, SINKS_LATE, stock=5.0, when=CHANGES_HEIGHT),
    # In a mission it climbs and sinks no faster than these two.
    Row("FW_T_CLMB_R_SP", PLANNED_CLIMB, CANNOT_CLIMB, stock=3.0, when=OVER_TERRAIN, vital=ALWAYS),
    Row("FW_T_CLMB_R_SP", CLIMB_LIMIT, CLIMBS_LATE, stock=3.0, when=CHANGES_HEIGHT),
    Row("FW_T_SINK_R_SP", SINK_LIMIT, SINKS_LATE, stock=2.0, when=CHANGES_HEIGHT),
    Row("NAV_FW_ALT_RAD", at_most(10), "it leaves a climb's circle too low", stock=10.0, when=OVER_TERRAIN),
]

ACCEPTANCE = [
    Row(
        "MIS_TKO_LAND_REQ",
        one_of(0, 1, preferred=0),
        "a mission with no landing is rejected",
        stock=2,
        when=TAKES_OFF & NO_LANDING,
        is_settable=True,
    ),
    Row(
        "MIS_TKO_LAND_REQ",
        one_of(0, 4, preferred=0),
        "a mission with no landing is rejected",
        stock=2,
        when=NO_TAKEOFF & NO_LANDING,
        is_settable=True,
    ),
    Row(
        "MIS_TKO_LAND_REQ", one_of(0, 2, 5), "a mission with no take-off is rejected", stock=2, when=NO_TAKEOFF & LANDS
    ),
    Row(
        "MIS_DIST_1WP",
        FromMission("at least that waypoint's distance, or off", _first_waypoint),
        "1.14 and 1.15 reject the mission",
        stock=10000.0,
        when=_STARTS_FAR_AWAY,
        is_settable=True,
    ),
]

LANDING = [
    Row(
        "FW_LND_ANG",
        FromMission("at least the approach's angle", _landing_angle),
        "the landing is rejected as too steep",
        stock=5.0,
        when=GLIDES_IN,
    ),
    Row(
        "FW_LND_ABORT",
        bit_clear(0),
        "with no range finder it aborts every landing, and circles low without end",
        stock=3,
        when=GLIDES_IN,
        vital=ALWAYS,
        only_if=(_SEEKS_THE_GROUND, _NEEDS_NO_RANGE_FINDER),
        is_settable=True,
    ),
    Row(
        "FW_LND_USETER",
        one_of(0, 1),
        "the approach rises and falls with the ground under it",
        stock=1,
        when=GLIDES_IN & OVER_TERRAIN,
    ),
    Row(
        "MIS_LND_ABRT_ALT",
        FromMission("the go-around's height", lambda facts: exactly(facts.abort_height)),
        "an aborted landing climbs and circles where that was not checked",
        stock=30,
        when=GOES_AROUND,
        vital=OVER_TERRAIN,
        is_settable=True,
    ),
]

VTOL = [
    Row("MPC_Z_V_AUTO_UP", HOVER_RATE, HOVERS_LONGER, stock=3.0, when=HOVERS),
    Row("MPC_Z_V_AUTO_DN", HOVER_RATE, HOVERS_LONGER, stock=1.5, when=HOVERS),
    Row("MPC_Z_VEL_MAX_UP", HOVER_RATE, HOVERS_LONGER, stock=3.0, when=HOVERS),
    Row("MPC_Z_VEL_MAX_DN", HOVER_RATE, HOVERS_LONGER, stock=1.5, when=HOVERS),
    Row(
        "VT_B_DEC_MSS",
        FromMission("enough to stop in the last leg", _deceleration),
        "it overshoots the landing, and hovers back",
        stock=2.0,
        when=HOVERS,
    ),
    Row(
        "VT_FW_MIN_ALT",
        FromMission("at least 10 m under the flight, or off", _quad_chute_height),
        "it gives up the mission, and goes to its rotors",
        stock=0.0,
        when=HOVERS,
    ),
]

CAMERA = [
    Row(
        "MNT_MODE_IN",
        one_of(0, 2, 4, preferred=4),
        "no mount is aimed",
        stock=-1,
        when=HAS_MOUNT & NO_SCANS,
        is_settable=True,
        needs_reboot=True,
    ),
    Row(
        "MNT_MODE_IN",
        one_of(0, 4, preferred=4),
        "no mount is aimed for a scan",
        stock=-1,
        when=HAS_MOUNT & SCANS,
        is_settable=True,
        needs_reboot=True,
    ),
    Row(
        "MNT_DO_STAB",
        one_of(1, 2, preferred=2),
        "a servo mount aims from the nose, not from north",
        stock=0,
        when=HAS_MOUNT,
        only_if=_HAS_SERVO_MOUNT,
        is_settable=True,
    ),
    Row(
        "MNT_RANGE_PITCH",
        at_least(180),
        "a servo mount cannot look down",
        stock=90.0,
        when=HAS_MOUNT,
        only_if=_HAS_SERVO_MOUNT,
        is_settable=True,
    ),
    # It also scales the servo's travel, so only the operator may change it.
    Row(
        "MNT_RANGE_YAW",
        FromMission("the width of the pan", _yaw_range),
        OTHER_MOUNT_LIMITS,
        stock=360.0,
        when=HAS_MOUNT & HAS_PAN_STOPS,
        only_if=_HAS_SERVO_MOUNT,
    ),
    Row(
        "TRIG_MODE",
        exactly(4),
        "no camera is triggered",
        stock=0,
        when=TAKES_PICTURES,
        is_settable=True,
        needs_reboot=True,
    ),
    Row(
        "TRIG_MIN_INTERVA",
        FromMission("at most the milliseconds between pictures", _picture_interval),
        "pictures are lost",
        stock=1.0,
        when=TAKES_PICTURES,
        needs_reboot=True,
        is_optional=True,
    ),
]

TOPICS = {
    "Guidance and speed": GUIDANCE,
    "Heights": HEIGHTS,
    "Accepting the mission": ACCEPTANCE,
    "Landing": LANDING,
    "VTOL aircraft": VTOL,
    "Camera and mount": CAMERA,
}
