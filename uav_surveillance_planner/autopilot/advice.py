"""What the operator must set, and should know, for a mission to be flown as planned."""

import math
from collections.abc import Sequence

from ..mission import GRAVITY, Mission
from ..plan import Plan
from .options import MissionOptions
from .rounding import Station

# Bank beyond the plan's, which an aircraft needs to get back on track in a turn.
BANK_RESERVE = math.radians(5)


def planned_bank(mission: Mission) -> float:
    return math.atan(mission.vehicle.speed**2 / (GRAVITY * mission.vehicle.turn_radius))


def parameters_relied_on(mission: Mission, options: MissionOptions, airspeed: float) -> list[str]:
    bank = math.ceil(math.degrees(planned_bank(mission) + BANK_RESERVE))
    acceptance = math.ceil(2 * mission.vehicle.speed)
    if options.autopilot == "ardupilot":
        return [
            f"NAVL1_LIM_BANK = {bank}, or loiters are flown wider with height",
            f"ROLL_LIMIT_DEG >= {bank}",
            f"AIRSPEED_MIN <= {airspeed:.1f} <= AIRSPEED_MAX (equivalent airspeed), or the speed is ignored",
            f"WP_RADIUS <= {acceptance}",
            "MNT1_TYPE set for the gimbal",
        ]
    return [
        f"FW_R_LIM >= {bank}",
        f"FW_AIRSPD_MIN <= {airspeed:.1f} <= FW_AIRSPD_MAX (equivalent airspeed)",
        f"NAV_ACC_RAD <= {acceptance}",
        "MNT_MODE_IN set to follow regions of interest",
        *([] if options.ending == "land" else ["MIS_TKO_LAND_REQ = 0"]),
    ]


def warnings_about(plan: Plan, options: MissionOptions, stations: Sequence[Station]) -> list[str]:
    mission, warnings = plan.mission, []
    # ArduPlane in SITL strayed 5 m RMS on 750 m loiters, and 12 m RMS on waypoint turns.
    advisable = math.ceil(max(10.0, 0.04 * mission.vehicle.turn_radius))
    if mission.tracking_margin < advisable:
        warnings.append(
            f"tracking_margin is {mission.tracking_margin:g} m, and a real aircraft strays more; "
            f"plan with {advisable} m or more, or images at a region's edge may be missed"
        )
    warnings += [
        f"target '{station.target.name}': the storable radius leaves a margin of {max(station.margin, 0):.1f} m"
        for station in stations
        if station.margin < mission.tracking_margin - 0.05
    ]
    if mission.has_zones:
        warnings.append("zones reach the autopilot only as a .plan file's geofence, which must be loaded and enabled")
    if mission.has_zones and mission.clearance < advisable:
        warnings.append(
            f"clearance is {mission.clearance:g} m, and a real aircraft strays more; plan with {advisable} m"
        )
    if mission.origin and mission.origin.elevation is None:
        warnings.append("with no elevation, heights are above home and the airspeed is for ground at sea level")
    if options.autopilot == "px4" and options.ending != "land":
        warnings.append("PX4 demands a landing by default: add one with --land, or set MIS_TKO_LAND_REQ to 0")
    if options.takeoff or options.ending in ("rtl", "land"):
        warnings.append("take-off, return and landing assume flat, clear ground; review them on a map")
    if mission.has_zones and (options.takeoff or options.ending == "rtl"):
        warnings.append("the autopilot steers the take-off and any return to launch, which may cross a zone")
    return warnings
