"""What a scan asks of the mount, the shutter and the waypoints."""

import math
from dataclasses import dataclass

import numpy as np

from ..faults import Fault
from ..faults.parts import subjects_of
from ..geometry.pointing import balanced_attitude
from ..values.mission import Mission
from ..values.mission_parts import Target, camera_in
from ..values.plan import Plan, Visit
from ..values.validation import listing
from .items import Command, Item

# MAV_MOUNT_MODE_MAVLINK_TARGETING, which PX4 reads from the item's last parameter.
_BY_ANGLES = 2.0
# Waypoints may cut inside a scan's bends by this share of the tracking margin, and by this much in any case.
_CHORD_SHARE = 0.15
_LEAST_CHORD_METRES = 1.0


@dataclass(frozen=True)
class ScanSetting:
    """The camera's setting for one scan.

    Attributes:
        pan: radians right of the nose.
        depression: radians below the horizon.
        spacing: the metres between pictures.
        run_on: the metres past the scan's end at which they stop.
        interval: the fewest seconds between two of them.
    """

    pan: float
    depression: float
    spacing: float = 0.0
    run_on: float = 0.0
    interval: float = 0.0

    @property
    def mount_item(self) -> Item:
        """The item that holds the mount at these angles. Both autopilots take its yaw from the nose."""
        angles = (-round(math.degrees(self.depression), 1), 0.0, round(math.degrees(self.pan), 1) + 0.0, 0.0)
        return Item(Command.MOUNT_CONTROL, angles, altitude=_BY_ANGLES)


def scan_setting(mission: Mission, target: Target, visit: Visit) -> ScanSetting:
    """Return the setting for a visit's scan. On a straight one, the pan makes up for the crab."""
    from ..geometry.scans.triggering import triggering_of

    look = visit.scan.look if visit.scan else 0.0
    pan = -math.copysign(math.pi / 2, look) if look else 0.0
    if not any(segment.curvature for segment in visit.imaging_track):
        pan += float(balanced_attitude(mission, np.array(visit.pose.yaw), 0.0).nose) - visit.pose.yaw
    if limits := camera_in(mission.vehicle).pan_limits:
        middle = sum(limits) / 2
        pan = min(max(middle + math.remainder(pan - middle, math.tau), limits[0]), limits[1])
    triggering = triggering_of(mission, target, visit)
    return ScanSetting(
        pan=math.remainder(pan, math.tau),
        depression=math.pi / 2 - abs(look),
        spacing=triggering.spacing,
        run_on=triggering.run_on,
        interval=triggering.interval,
    )


def chord_metres(mission: Mission) -> float:
    """Return how far the lines between waypoints may be from a scan's track."""
    return max(_CHORD_SHARE * mission.tracking_margin, _LEAST_CHORD_METRES)


def scan_warnings(plan: Plan) -> list[Fault]:
    """Name the lines and areas whose looks to the side are too wide for a mount that pans to them."""
    mission = plan.mission
    if not mission.has_scans or camera_in(mission.vehicle).fixed:
        return []
    from ..geometry.scans.swaths import ScanView

    views = {target.name: (target, ScanView.of(mission, target)) for target in mission.targets if target.extent}
    names = []
    for visit in plan.route.visits:
        if visit.scan and visit.scan.look and visit.scan.strip and not mission.terrain:
            target, view = views[visit.target]
            near, far = view.swath(abs(visit.scan.look), mission.vehicle.altitude - target.height)
            if visit.scan.strip[1] - visit.scan.strip[0] > far - near + 0.01:
                names.append(visit.target)
    if not names:
        return []
    return [
        Fault(
            "mount_leaves_gaps",
            "a mount that pans to one side turns its picture, which leaves gaps in {targets}; "
            "give the mission its {key.origin}, and plan again",
            subjects=subjects_of("target", names),
            targets=listing(f"'{name}'" for name in dict.fromkeys(names)),
        )
    ]
