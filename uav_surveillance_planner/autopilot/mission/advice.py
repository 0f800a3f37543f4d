"""What the operator must set, and should know, for a mission to be flown as planned."""

import math
from collections.abc import Sequence
from functools import partial

from ...flat_ground import flat_ground_warnings
from ...handling import margin_advice, planned_bank
from ...verification.shapes import Piece
from ..items import Command, Item
from ..parameters import Parameter
from ..setting import Setting
from .circuits import circle_size
from .fence import Fence
from .stations import Station

_ANY = math.inf
# With less roll than this beyond the plan's bank, roll saturates and loops swing tens of metres wide.
_ROLL_RESERVE_DEG, _STEEPEST_DEG = 22, 65
_PX4_FIRST_WAYPOINT_METRES = 900
_whole = partial(Parameter, is_integer=True)


def _near(name: str, value: float, share: float, reason: str) -> Parameter:
    return Parameter(name, value, value * (1 - share), value * (1 + share), reason)


def _flying(setting: Setting, period: str, roll: str, slowest: str, fastest: str) -> list[Parameter]:
    bank = math.degrees(planned_bank(setting.mission))
    limit = math.ceil(max(min(bank + _ROLL_RESERVE_DEG, _STEEPEST_DEG), min(bank + 5, 89)))
    # Both keep the load factor under (airspeed / least airspeed)².
    stall = math.floor(10 * setting.airspeed * math.sqrt(math.cos(math.radians(min(bank + 10, limit))))) / 10
    return [
        _near(period, setting.period, 0.1, "turns and pictures are mistimed; for another, give --guidance-period"),
        Parameter(roll, limit, limit, _ANY, "loops swing wide"),
        Parameter(slowest, None, -_ANY, stall, "the turns cannot be flown at the planned speed"),
        Parameter(fastest, None, math.ceil(setting.airspeed * 10) / 10, _ANY, "the planned speed is not flown"),
    ]


def _climbing(setting: Setting, climb: str, sink: str) -> list[Parameter]:
    """Only the operator knows whether the aircraft can do it."""
    vehicle = setting.mission.vehicle
    return [
        Parameter(climb, None, vehicle.climb_rate or 0.0, _ANY, "it falls behind its climbs, towards the ground"),
        Parameter(sink, None, vehicle.sink_rate or 0.0, _ANY, "it stays too high"),
    ]


def _arduplane(setting: Setting, items: Sequence[Item], fence: Fence) -> list[Parameter]:
    bank, options = math.degrees(planned_bank(setting.mission)), setting.options
    found = [
        *_flying(setting, "NAVL1_PERIOD", "ROLL_LIMIT_DEG", "AIRSPEED_MIN", "AIRSPEED_MAX"),
        _near("NAVL1_DAMPING", 0.75, 0.14, "turns are mistimed"),
        Parameter("NAVL1_LIM_BANK", min(math.ceil(bank + 5), 89), bank, 89, "loiters are flown wider with height"),
        _near("AIRSPEED_CRUISE", round(setting.airspeed, 2), 0.03, "a change of mode loses the planned speed"),
        _whole("WP_MAX_RADIUS", 0, 0, 0, "turns start late"),
        _whole("MNT1_TYPE", None, 1, _ANY, "no mount is aimed"),
    ]
    if options.camera != "none":
        found.append(_whole("CAM1_TYPE", None, 1, _ANY, "no camera is triggered"))
    if options.camera == "photo":
        found.append(_whole("CAM_MAX_ROLL", 0, 0, 0, "no picture is taken in a turn"))
        found.append(Parameter("CAM1_INTRVAL_MIN", None, -_ANY, options.photo_interval, "pictures come late"))
    if fence.barriers:
        found.append(_whole("FENCE_ENABLE", 1, 1, 1, "the fence is ignored"))
        found.append(_whole("FENCE_TYPE", None, 0, _ANY, "the fence's shapes are ignored", bits=4))
    if setting.mission.terrain:
        found += _climbing(setting, "TECS_CLMB_MAX", "TECS_SINK_MAX")
        found.append(
            _whole("ALT_SLOPE_MIN", 1, 1, 2, "small changes of height are flown at once; in 4.5, GLIDE_SLOPE_MIN")
        )
        if items[-1].command == Command.RETURN_TO_LAUNCH:
            found.append(Parameter("RTL_ALTITUDE", -1, -_ANY, -1, "the circle over home may meet the ground"))
    if setting.has_obstacles and items[-1].command == Command.RETURN_TO_LAUNCH:
        size = circle_size(setting.mission)
        found.append(_whole("RTL_RADIUS", size, size, size, "the circle over home may enter a zone"))
    return found


def _px4(setting: Setting, items: Sequence[Item], fence: Fence) -> list[Parameter]:
    servo, options = ("MNT_MODE_OUT", 0), setting.options
    least_lead = math.floor(setting.lead(setting.mission.wind.towards + math.pi))
    found = [
        *_flying(setting, "NPFG_PERIOD", "FW_R_LIM", "FW_AIRSPD_MIN", "FW_AIRSPD_MAX"),
        _near("NPFG_DAMPING", 0.7, 0.1, "turns and pictures are mistimed"),
        _near("NPFG_SW_DST_MLT", 0.32, 0.1, "turns and pictures are mistimed"),
        Parameter("NAV_ACC_RAD", min(least_lead, 10), -_ANY, least_lead, "turns and pictures come early"),
        _whole("MNT_MODE_IN", 4, 0, _ANY, "no mount is aimed"),
        _whole("MNT_DO_STAB", 2, 1, 2, "a servo mount aims from the nose, not from north", only_if=servo),
        Parameter("MNT_RANGE_PITCH", 180, 180, _ANY, "a servo mount cannot look down", only_if=servo),
    ]
    if options.camera == "photo":
        found.append(_whole("TRIG_MODE", 4, 4, 4, "no camera is triggered"))
    if setting.mission.terrain:
        # In a mission it climbs and sinks no faster than the second of each pair.
        found += _climbing(setting, "FW_T_CLMB_MAX", "FW_T_SINK_MAX") + _climbing(
            setting, "FW_T_CLMB_R_SP", "FW_T_SINK_R_SP"
        )
    if not options.landing:
        found.append(_whole("MIS_TKO_LAND_REQ", 0, 0, int(options.takeoff), "a mission with no landing is rejected"))
    first = next(item for item in items[1:] if item.steers)
    if (distance := abs(setting.point_of(first) - setting.home)) > _PX4_FIRST_WAYPOINT_METRES:
        far = math.ceil(distance / 100 + 1) * 100
        found.append(Parameter("MIS_DIST_1WP", far, math.ceil(distance), _ANY, "1.14 and 1.15 reject the mission"))
    if fence.barriers:
        found.append(_whole("GF_ACTION", None, 1, _ANY, "the fence is ignored"))
    return found


def parameters_relied_on(setting: Setting, items: Sequence[Item], fence: Fence) -> list[Parameter]:
    return (_arduplane if setting.autopilot.stores_home else _px4)(setting, items, fence)


def warnings_about(setting: Setting, stations: Sequence[Station], items: Sequence[Item]) -> list[str]:
    mission, options = setting.mission, setting.options
    warnings = flat_ground_warnings(mission) + margin_advice(mission)
    warnings += [
        f"target '{station.target.name}': the storable radius leaves a margin of {max(station.margin, 0):.1f} m"
        for station in stations
        if station.margin < mission.tracking_margin - 0.05
    ]
    if setting.elevation is None:
        warnings.append("with no elevation, heights are above home and the airspeed is for ground at sea level")
    if not setting.autopilot.stores_home and not options.landing:
        warnings.append("PX4 demands a landing by default: add one with --land, or set MIS_TKO_LAND_REQ to 0")
    if not setting.autopilot.stores_home and options.camera == "video":
        warnings.append("PX4 only passes video commands on, so they need a MAVLink camera")
    if mission.terrain:
        warnings.append(
            "elevation files lack trees, masts and wires, and can be 20 m out. The take-off's first 60 m of height, "
            "and the autopilot's own returns, which fly straight, are not checked against the ground"
        )
    elif options.takeoff or options.ending in ("rtl", "land"):
        warnings.append("take-off, return and landing assume flat, clear ground; review them on a map")
    if setting.has_obstacles and items[-1].command == Command.RETURN_TO_LAUNCH and not options.home:
        warnings.append("the way home leads to the origin; if the aircraft is launched elsewhere, give --home")
    if mission.has_zones and options.takeoff:
        climb = setting.point_of(next(item for item in items if item.is_loiter))
        crossed = setting.airspace.violated_by(Piece.between(setting.home, climb), mission.clearance)
        risk = f"which crosses {crossed[0]} if it flies straight" if crossed else "and that may cross a zone"
        warnings.append(f"the autopilot finds its own way from the take-off to the climb, {risk}")
    return warnings
