"""Checks that a mission suits the aircraft that it is about to be sent to."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...faults import Change, Fault, Figure, Remedy, Subject
from ...geometry.geodesy import frame_of
from ...values.errors import TransferError
from ...values.plan import Plan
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
IGNORE_HOME = ". If the mission is right, give --ignore-home"


def home_faults(plan: Plan, home: Place, aircraft: Place) -> list[Fault]:
    mission = plan.mission
    frame = frame_of(plan)
    faults = []
    (x,), (y,) = frame.to_local_unchecked(np.array([aircraft.lat]), np.array([aircraft.lon]))
    places = np.array([(mission.start.x, mission.start.y), *((target.x, target.y) for target in mission.targets)])
    distance = float(np.hypot(*(places - (x, y)).T).min())
    if distance > max(_NEAR_METRES, _NEAR_SECONDS * mission.vehicle.speed):
        faults.append(
            Fault(
                "aircraft_elsewhere",
                "the aircraft, whose home is at {lat:.5f}, {lon:.5f}, is {distance:.1f} from the "
                "mission's start and targets: check the {key.origin}",
                path=("origin",),
                lat=home.lat,
                lon=home.lon,
                distance=Figure(distance / 1000, "km"),
            )
        )
    tolerance = _ELEVATION_METRES
    if mission.terrain:
        tolerance += _TERRAIN_METRES
    return faults + _elevation_faults(plan, home, tolerance)


def launch_faults(plan: Plan, home: Place) -> list[Fault]:
    """Return a fault if an aircraft stands where its take-off was not planned from."""
    launch = plan.mission.launch
    if launch is None:
        return []
    (x,), (y,) = frame_of(plan).to_local_unchecked(np.array([home.lat]), np.array([home.lon]))
    distance = math.hypot(x - launch.x, y - launch.y)
    if distance <= _LAUNCH_METRES:
        return []
    wording = "the aircraft's home is {distance:.0f} from the plan's launch: move it, or plan from where it stands"
    return [Fault("aircraft_elsewhere", wording, subjects=[Subject("launch")], distance=Figure(distance, "m"))]


def _height_figures(rise: float) -> dict[str, Any]:
    """Return the figures of a home that is some metres higher than the mission takes it to be."""
    is_higher = rise > 0
    return {
        "difference": Figure(abs(rise), "m"),
        "side": "above" if is_higher else "below",
        "error": "low" if is_higher else "high",
    }


def _ground_faults(plan: Plan, home: Place, tolerance: float) -> list[Fault]:
    from ...elevation.ground import ground_of

    place = frame_of(plan).to_local_unchecked(np.array([home.lat]), np.array([home.lon]))
    rise = home.altitude - float(ground_of(plan.mission).heights(*place)[0])
    if abs(rise) <= tolerance:
        return []
    if math.isnan(rise):
        wording = "the aircraft's home is on ground that the terrain does not give, so its height cannot be compared"
        return [Fault("home_unchecked", wording)]
    return [
        Fault(
            "home_off_terrain",
            "the aircraft's home is {difference:.0f} {side} the terrain there, so it may "
            "fly that much too {error}: check that the file's heights are above sea level",
            **_height_figures(rise),
        )
    ]


def _elevation_faults(plan: Plan, home: Place, tolerance: float) -> list[Fault]:
    if plan.mission.terrain:
        return _ground_faults(plan, home, tolerance)
    elevation = frame_of(plan).origin.elevation
    if elevation is None or abs(rise := home.altitude - elevation) <= tolerance:
        return []
    measured = round(home.altitude)
    return [
        Fault(
            "home_off_elevation",
            "the aircraft's home is {difference:.0f} {side} the mission's {key.origin.elevation} of {given}, "
            "so it would fly that much too {error}",
            typed=": if the ground is level, give --elevation {measured}",
            remedies=[Remedy([Change(("origin", "elevation"), measured)])],
            path=("origin", "elevation"),
            given=Figure(elevation, "m", "origin.elevation"),
            measured=Figure(measured, key="origin.elevation"),
            **_height_figures(rise),
        )
    ]


def elevation_warnings(plan: Plan, home: Place) -> list[Fault]:
    """Return a warning if the aircraft's home is not at the mission's height for it, though too little to refuse."""
    return _elevation_faults(plan, home, _NOTED_OVER_TERRAIN_METRES if plan.mission.terrain else _NOTED_METRES)


def check_landing_height(items: Sequence[Item], difference: Fault) -> list[Fault]:
    """Return a note of how a landing allows for a `difference` at home, or refuse one that cannot."""
    landing = next((item for item in items if item.is_landing), None)
    if landing is None:
        return []
    if landing.frame != Frame.ABOVE_HOME:
        raise TransferError(
            Fault(
                "landing_height_unknown",
                "{cause}. It does not say where its home is, so the landing cannot allow for that",
                typed=IGNORE_HOME,
                cause=difference,
            )
        )
    wording = "the landing is measured from home, so it allows for the difference in home's height"
    return [Fault("landing_allows_for_home", wording)]


def check_can_hold_fence(link: Link, fence: Fence) -> None:
    if fence.barriers and link.is_mavlink_1:
        raise TransferError(
            Fault(
                "link_unsuitable",
                "{address} speaks MAVLink 1, which cannot carry a fence. Set the port's SERIALn_PROTOCOL, "
                "or PX4's MAV_PROTO_VER, to 2",
                typed="; or give --no-fence",
                address=link.address,
                option="fence",
            )
        )
