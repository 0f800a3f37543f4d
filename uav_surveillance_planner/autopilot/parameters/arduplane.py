"""ArduPlane's rows for an undisturbed flight: its guidance, its heights, its landing and its camera."""

import math

from ...values.mission_parts import camera_in
from .allowed import Allowed, at_least, at_most, bit_clear, exactly, near, one_of
from .conditions import (
    AIMS_AT_POINTS,
    ALWAYS,
    AMONG_OBSTACLES,
    CHANGES_HEIGHT,
    GLIDES_IN,
    HAS_CAMERA,
    HAS_MOUNT,
    HAS_RETURN,
    LANDS,
    NEAR_THE_GROUND,
    NO_INTERVAL,
    OVER_TERRAIN,
    STATES_INTERVAL,
    STATES_PAN,
    STATES_TILT,
    TAKES_OFF,
    TAKES_PICTURES,
    WAITS,
    WHOLE_FLIGHT,
)
from .facts import MissionFacts
from .rows import FromMission, OlderName, Row
from .shared import (
    CANNOT_CLIMB,
    CLIMB_LIMIT,
    CLIMBS_LATE,
    GUIDANCE_PERIOD,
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
    or_turned_off,
    tenths_up,
)


def _loiter_bank(facts: MissionFacts) -> Allowed:
    return Allowed(facts.bank_deg, 89, preferred=min(math.ceil(facts.bank_deg + 5), 89))


def _approach_sink(facts: MissionFacts) -> Allowed:
    return at_least(tenths_up(facts.context.speed * math.tan(facts.glide)))


def _picture_interval(facts: MissionFacts) -> Allowed:
    least = camera_in(facts.context.mission.vehicle).min_interval
    return Allowed(least, facts.context.picture_interval, preferred=least)


def _pitch_limit(facts: MissionFacts, end: int) -> Allowed:
    """Return one end of the mount's pitch, which is upward where the camera's tilt is downward."""
    tilt = camera_in(facts.context.mission.vehicle).tilt or (0.0, 0.0)
    return exactly(round(-math.degrees(tilt[end])))


def _yaw_limit(facts: MissionFacts, end: int) -> Allowed:
    pan = camera_in(facts.context.mission.vehicle).pan or (0.0, 0.0)
    # A range that crosses the tail can only be stated as the whole circle.
    if max(map(abs, pan)) > math.pi + 1e-9:
        pan = -math.pi, math.pi
    return exactly(round(math.degrees(pan[end])))


GUIDANCE = [
    Row("NAVL1_PERIOD", GUIDANCE_PERIOD, WRONG_PERIOD, stock=17.0, is_settable=True),
    Row(
        "ROLL_LIMIT_DEG",
        ROLL_LIMIT,
        LOOPS_WIDE,
        stock=45.0,
        is_settable=True,
        older=OlderName("LIM_ROLL_CD", "4.5", 100),
    ),
    Row("AIRSPEED_MIN", LEAST_AIRSPEED, TOO_SLOW_TO_TURN, stock=9, older=OlderName("ARSPD_FBW_MIN", "4.5")),
    Row("AIRSPEED_MAX", MOST_AIRSPEED, WRONG_SPEED, stock=22, older=OlderName("ARSPD_FBW_MAX", "4.5")),
    Row("NAVL1_DAMPING", near(0.75, 0.14), MISTIMED, stock=0.75, is_settable=True),
    Row(
        "NAVL1_LIM_BANK",
        FromMission("at least the planned bank", _loiter_bank),
        "loiters are flown wider with height",
        stock=0.0,
        is_settable=True,
    ),
    Row(
        "AIRSPEED_CRUISE",
        FromMission("the planned airspeed, within 3%", lambda facts: near(round(facts.context.airspeed, 2), 0.03)),
        "a change of mode loses the planned speed",
        stock=12.0,
        is_settable=True,
        older=OlderName("TRIM_ARSPD_CM", "4.5", 100),
    ),
    Row(
        "WP_LOITER_RAD",
        FromMission("the radius of the waits", lambda facts: exactly(facts.wait_radius)),
        "it waits on another circle than the one that was checked",
        stock=60,
        when=WAITS,
        vital=AMONG_OBSTACLES,
        is_settable=True,
    ),
    Row("WP_MAX_RADIUS", exactly(0), "turns start late", stock=0, is_settable=True),
    Row(
        "ARSPD_USE",
        at_least(1),
        "the speed is whatever TRIM_THROTTLE gives",
        stock=0,
        when=WHOLE_FLIGHT,
        is_optional=True,
    ),
    Row(
        "MIN_GROUNDSPEED",
        or_turned_off(LEAST_GROUND_SPEED),
        SPEEDS_UP,
        stock=0.0,
        when=WHOLE_FLIGHT,
        older=OlderName("MIN_GNDSPD_CM", "4.5", 100),
    ),
]

HEIGHTS = [
    Row("TECS_CLMB_MAX", PLANNED_CLIMB, CANNOT_CLIMB, stock=5.0, when=OVER_TERRAIN, vital=ALWAYS),
    Row("TECS_CLMB_MAX", CLIMB_LIMIT, CLIMBS_LATE, stock=5.0, when=CHANGES_HEIGHT),
    Row("TECS_SINK_MAX", SINK_LIMIT, SINKS_LATE, stock=5.0, when=CHANGES_HEIGHT),
    Row(
        "ALT_SLOPE_MIN",
        Allowed(1, 2, preferred=1),
        "small changes of height are flown at once",
        stock=15,
        when=CHANGES_HEIGHT,
        is_settable=True,
        older=OlderName("GLIDE_SLOPE_MIN", "4.7"),
    ),
    Row(
        "ALT_OFFSET",
        Allowed(-2, 2, preferred=0),
        "every height is flown that much off, the landing's too",
        stock=0,
        vital=NEAR_THE_GROUND,
    ),
    Row(
        "FLIGHT_OPTIONS",
        bit_clear(14),
        "each climb is flown at once, above the planned slope",
        stock=0,
        when=CHANGES_HEIGHT,
    ),
    Row(
        "SOAR_ENABLE",
        exactly(0),
        "it stops its motor and leaves the track for thermals",
        stock=0,
        vital=OVER_TERRAIN,
        is_optional=True,
    ),
]

LANDING = [
    Row(
        "LAND_TYPE",
        exactly(0),
        "it flies a deep stall's own circuit, which was not checked",
        stock=0,
        when=GLIDES_IN,
        vital=OVER_TERRAIN,
    ),
    Row(
        "TECS_APPR_SMAX",
        or_turned_off(FromMission("at least the approach's sink rate", _approach_sink)),
        "it cannot keep to the approach, and overshoots",
        stock=0.0,
        when=GLIDES_IN,
    ),
    Row(
        "MIS_OPTIONS",
        bit_clear(2),
        "the landed aircraft starts the items after its landing",
        stock=0,
        when=LANDS,
        vital=ALWAYS,
        is_settable=True,
    ),
    Row(
        "MIS_OPTIONS", bit_clear(0), "a reboot in the air erases the mission and its returns", stock=0, when=HAS_RETURN
    ),
    Row("MIS_RESTART", exactly(0), "each return to AUTO starts again from the take-off", stock=0, when=TAKES_OFF),
]

CAMERA = [
    Row("MNT1_TYPE", at_least(1), "no mount is aimed", stock=0, when=HAS_MOUNT),
    Row(
        "MNT1_PITCH_MIN",
        FromMission("minus the steepest tilt", lambda facts: _pitch_limit(facts, 1)),
        OTHER_MOUNT_LIMITS,
        stock=-90,
        when=HAS_MOUNT & STATES_TILT,
        is_settable=True,
    ),
    Row(
        "MNT1_PITCH_MAX",
        FromMission("minus the shallowest tilt", lambda facts: _pitch_limit(facts, 0)),
        OTHER_MOUNT_LIMITS,
        stock=20,
        when=HAS_MOUNT & STATES_TILT,
        is_settable=True,
    ),
    Row(
        "MNT1_YAW_MIN",
        FromMission("the leftmost pan", lambda facts: _yaw_limit(facts, 0)),
        OTHER_MOUNT_LIMITS,
        stock=-180,
        when=HAS_MOUNT & STATES_PAN,
        is_settable=True,
    ),
    Row(
        "MNT1_YAW_MAX",
        FromMission("the rightmost pan", lambda facts: _yaw_limit(facts, 1)),
        OTHER_MOUNT_LIMITS,
        stock=180,
        when=HAS_MOUNT & STATES_PAN,
        is_settable=True,
    ),
    Row(
        "MNT1_DEFLT_MODE",
        one_of(0, 1),
        "the mount is neither retracted nor level for the landing",
        stock=3,
        when=AIMS_AT_POINTS & LANDS,
    ),
    Row("CAM1_TYPE", at_least(1), "no camera is triggered", stock=0, when=HAS_CAMERA),
    Row("CAM_MAX_ROLL", exactly(0), "no picture is taken in a turn", stock=0, when=TAKES_PICTURES, is_settable=True),
    Row(
        "CAM1_INTRVAL_MIN",
        FromMission("at most the time between pictures", lambda facts: at_most(facts.context.picture_interval)),
        "pictures come late",
        stock=0.0,
        when=TAKES_PICTURES & NO_INTERVAL,
    ),
    Row(
        "CAM1_INTRVAL_MIN",
        FromMission("from `min_interval` to the time between pictures", _picture_interval),
        "pictures come late, or are lost while the camera is busy",
        stock=0.0,
        when=TAKES_PICTURES & STATES_INTERVAL,
        is_settable=True,
    ),
]

TOPICS = {
    "Guidance and speed": GUIDANCE,
    "Heights": HEIGHTS,
    "Landing and restarting": LANDING,
    "Camera and mount": CAMERA,
}
