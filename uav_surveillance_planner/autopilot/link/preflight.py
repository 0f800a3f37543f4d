"""Checks that a mission suits the aircraft that it is about to be sent to."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import TransferError
from ...geometry.geodesy import frame_of
from ...plan import Plan
from ..items import Frame, Item
from ..mission.fence import Fence
from .connection import Link
from .remote_vehicle import Place

# A satellite height is good to about this much.
_ELEVATION_METRES = 10.0
_NOTED_METRES = 3.0
# What an elevation file may add to that.
_TERRAIN_METRES = 10.0
_NOTED_OVER_TERRAIN_METRES = 5.0
_NEAR_METRES = 5000.0
_NEAR_SECONDS = 300.0
_LAUNCH_METRES = 100.0


def home_faults(plan: Plan, home: Place, aircraft: Place) -> list[str]:
    mission = plan.mission
    frame = frame_of(plan)
    faults = []
    (x,), (y,) = frame.to_local_unchecked(np.array([aircraft.lat]), np.array([aircraft.lon]))
    places = np.array([(mission.start.x, mission.start.y), *((target.x, target.y) for target in mission.targets)])
    distance = float(np.hypot(*(places - (x, y)).T).min())
    if distance > max(_NEAR_METRES, _NEAR_SECONDS * mission.vehicle.speed):
        faults.append(
            f"the aircraft, whose home is at {home.lat:.5f}, {home.lon:.5f}, is {distance / 1000:.1f} km from the "
            "mission's start and targets: check the origin"
        )
    tolerance = _ELEVATION_METRES
    if mission.terrain:
        tolerance += _TERRAIN_METRES
    return faults + _elevation_faults(plan, home, tolerance)


def launch_faults(plan: Plan, home: Place) -> list[str]:
    """Return a fault if an aircraft stands where its take-off was not planned from."""
    launch = plan.mission.launch
    if launch is None:
        return []
    (x,), (y,) = frame_of(plan).to_local_unchecked(np.array([home.lat]), np.array([home.lon]))
    distance = math.hypot(x - launch.x, y - launch.y)
    if distance <= _LAUNCH_METRES:
        return []
    return [f"the aircraft's home is {distance:.0f} m from the plan's launch: move it, or plan from where it stands"]


def _ground_faults(plan: Plan, home: Place, tolerance: float) -> list[str]:
    from ...elevation.ground import ground_of

    place = frame_of(plan).to_local_unchecked(np.array([home.lat]), np.array([home.lon]))
    rise = home.altitude - float(ground_of(plan.mission).heights(*place)[0])
    if abs(rise) <= tolerance:
        return []
    if math.isnan(rise):
        return ["the aircraft's home is on ground that the terrain does not give, so its height cannot be compared"]
    return [
        f"the aircraft's home is {abs(rise):.0f} m {'above' if rise > 0 else 'below'} the terrain there, so it may "
        f"fly that much too {'low' if rise > 0 else 'high'}: check that the file's heights are above sea level"
    ]


def _elevation_faults(plan: Plan, home: Place, tolerance: float) -> list[str]:
    if plan.mission.terrain:
        return _ground_faults(plan, home, tolerance)
    elevation = frame_of(plan).origin.elevation
    if elevation is None or abs(rise := home.altitude - elevation) <= tolerance:
        return []
    return [
        f"the aircraft's home is {abs(rise):.0f} m {'above' if rise > 0 else 'below'} the mission's elevation of "
        f"{elevation:g} m, so it would fly that much too {'low' if rise > 0 else 'high'}: "
        f"if the ground is level, give --elevation {home.altitude:.0f}"
    ]


def elevation_warnings(plan: Plan, home: Place) -> list[str]:
    """Return a warning if the aircraft's home is not at the mission's height for it, though too little to refuse."""
    return _elevation_faults(plan, home, _NOTED_OVER_TERRAIN_METRES if plan.mission.terrain else _NOTED_METRES)


def check_landing_height(items: Sequence[Item], difference: str) -> list[str]:
    """Return a note of how a landing allows for a `difference` at home, or refuse one that cannot."""
    landing = next((item for item in items if item.is_landing), None)
    if landing is None:
        return []
    if landing.frame != Frame.ABOVE_HOME:
        raise TransferError(
            f"{difference}. It does not say where its home is, so the landing cannot allow for that. "
            "If the mission is right, give --ignore-home"
        )
    return ["the landing is measured from home, so it allows for the difference in home's height"]


def check_can_hold_fence(link: Link, fence: Fence) -> None:
    if fence.barriers and link.is_mavlink_1:
        raise TransferError(
            f"{link.address} speaks MAVLink 1, which cannot carry a fence. Set the port's SERIALn_PROTOCOL, "
            "or PX4's MAV_PROTO_VER, to 2; or give --no-fence"
        )
