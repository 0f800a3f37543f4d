"""When and from where each target is imaged."""

import math
from dataclasses import dataclass

from ...values.mission_parts import Target
from ...values.plan import Plan, Visit
from ..regions import Region
from ..sight import visited_places
from ..timing import lap_time, path_time
from ..track import Track, height_of


@dataclass(frozen=True)
class ScheduledVisit:
    """A visit with its seconds from the start, and the view as it begins (target to aircraft).

    For a scan, `dwell_time` is how long that takes, and the view means nothing.
    """

    visit: Visit
    target: Target
    time: float
    dwell_time: float
    azimuth: float
    tilt: float
    z: float

    @property
    def region(self) -> Region:
        """Return where the target is within its limits at the height of the visit."""
        return Region.of(self.target, self.z)

    @property
    def direction(self) -> str:
        if scan := self.visit.scan:
            side = "left" if scan.look > 0 else "right"
            return f"scan, {abs(math.degrees(scan.look)):.0f}° {side}" if scan.look else "scan, down"
        if not self.visit.dwell:
            return ""
        return "anticlockwise" if self.visit.dwell.curvature > 0 else "clockwise"


def schedule(plan: Plan) -> list[ScheduledVisit]:
    """Return one route's visits to points."""
    return [each for each in whole_schedule(plan) if not (plan.mission.is_base(each.visit.target) or each.visit.scan)]


def target_numbers(plan: Plan) -> dict[str, int]:
    """Number one route's targets from 1, in the order in which each is first visited."""
    names = dict.fromkeys(name for name in plan.route.order if not plan.mission.is_base(name))
    return {name: number for number, name in enumerate(names, 1)}


def whole_schedule(plan: Plan) -> list[ScheduledVisit]:
    """Return one route's visits, with any pass over the base."""
    mission = plan.mission
    arrivals = []
    targets = visited_places(mission)
    unit_lap = lap_time(mission, 1.0)
    for visit, time in zip(plan.route.visits, Track(plan).visit_times.tolist(), strict=True):
        target = targets[visit.target]
        east, north = visit.pose.x - target.x, visit.pose.y - target.y
        dwell_time = visit.dwell.loops * visit.dwell.radius * unit_lap if visit.dwell else 0.0
        if visit.scan:
            dwell_time = path_time(mission, visit.pose.yaw, visit.scan.track)
        z = height_of(mission, visit.pose)
        tilt = math.atan2(z - target.height, math.hypot(east, north))
        arrivals.append(ScheduledVisit(visit, target, time, dwell_time, math.atan2(north, east), tilt, z))
    return arrivals
