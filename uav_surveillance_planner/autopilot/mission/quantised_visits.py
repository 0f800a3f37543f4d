"""Moves each visit as little as it takes to be storable and still in view."""

import cmath
import math
from dataclasses import dataclass

from ...faults import Change, Fault, Figure, Remedy, Subject
from ...geometry.regions import Region
from ...geometry.timing import ground_radius, lap_time
from ...geometry.track import height_of
from ...values.errors import InfeasibleError
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Visit
from ...verification.checks.camera import has_its_share, share_on_target
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext
from ..firmware import Autopilot
from ..items import STORAGE_METRES

_LIMIT_SLACK = math.radians(1)
_DIRECTIONS = [cmath.rect(1, math.tau * step / 24) for step in range(24)]


@dataclass(frozen=True)
class QuantisedVisit:
    """A visit as it will be stored. `radius` is positive for a left turn and 0 for a fly-over."""

    target: Target
    entry: complex
    centre: complex
    radius: float
    loops: int
    z: float
    margin: float  # what is left between it and the region's edge


def _loops(mission: Mission, target: Target, radius: float, share: float = 1.0) -> int:
    """Return the loops that a dwell needs, if the camera is on its target for that share of each."""
    if target.loops or not radius:
        return target.loops
    return math.ceil(target.dwell_time / (share * lap_time(mission, radius)) - 1e-9)


def _share(mission: Mission, target: Target, centre: complex, radius: float, z: float) -> float:
    """Return the share of a stored loop that is within the camera's limits. A gimbal's frame hides a small miss."""
    if not radius:
        return 1.0
    return share_on_target(mission, target, centre, radius, z - target.height, _LIMIT_SLACK)


def _centres(
    mission: Mission, target: Target, radius: float, z: float, planned: complex, tangent: complex
) -> list[complex]:
    """List centres to try: the one that keeps the entry point, the planned one, then others near it."""
    if target.view == "full" and target.dwells:
        return [complex(target.x, target.y)]
    steps = [2 * STORAGE_METRES, 0.15, *(abs(tangent - planned) * k + 0.15 for k in (1, 1.5, 2.5, 4))]
    margins = (mission.tracking_margin + STORAGE_METRES * 1.1, mission.tracking_margin, STORAGE_METRES * 1.1, 0.0)
    regions = (Region.of(target, z, margin) for margin in margins)
    fitted = [complex(*region.fitted_centre(planned.real, planned.imag, radius)) for region in regions]
    # A loop that goes round its target has no inner circle nearby.
    fitted = [centre for centre in fitted if abs(centre - planned) < 0.1 * radius + 1]
    return [tangent, planned, *fitted, *(planned + step * direction for step in steps for direction in _DIRECTIONS)]


def _loop_too_wide(mission: Mission, target: Target, radius: float, autopilot: Autopilot) -> Fault:
    subject = Subject("target", target.name)
    tilt = math.ceil(math.degrees(math.atan2(mission.vehicle.altitude, autopilot.largest_radius)))
    steepest = round(math.degrees(target.tilt[1]), 6)
    remedies = []
    if ground_radius(mission) < autopilot.largest_radius and tilt < steepest:
        remedies.append(Remedy([Change(("tilt_deg",), [tilt, steepest], subject)]))
    return Fault(
        "loop_too_wide",
        "target '{target}': {autopilot} cannot store a loop of {radius:.1f} radius; its largest is {largest}. Plan "
        "again with this target's least tilt at {tilt} or more and a turn radius under that, or at a lower altitude",
        subjects=[subject],
        remedies=remedies,
        target=target.name,
        autopilot=autopilot.title,
        radius=Figure(radius, "m"),
        largest=Figure(autopilot.largest_radius, "m"),
        tilt=Figure(tilt, "°"),
    )


def _refusal(mission: Mission, target: Target, radius: float, autopilot: Autopilot) -> InfeasibleError:
    if radius > autopilot.largest_radius:
        return InfeasibleError(_loop_too_wide(mission, target, radius, autopilot))
    return InfeasibleError(
        Fault(
            "loop_not_storable",
            "target '{target}': {autopilot} cannot store a loop of {radius:.1f} radius, and no nearby radius is "
            "flyable, in view and clear. Plan again with a wider tilt or azimuth range, a {key.tracking_margin} of "
            "20 m, or a turn radius that it stores, such as {storable}",
            subjects=[Subject("target", target.name)],
            target=target.name,
            autopilot=autopilot.title,
            radius=Figure(radius, "m"),
            storable=Figure(math.ceil(radius / 10) * 10, "m", "turn_radius"),
        )
    )


def quantise_visit(context: ExportContext, visit: Visit) -> QuantisedVisit:
    mission = context.mission
    autopilot = context.autopilot
    airspace = context.airspace
    target = context.targets[visit.target]
    z = height_of(mission, visit.pose)
    point = complex(visit.pose.x, visit.pose.y)
    left = cmath.rect(1, visit.pose.yaw + math.pi / 2)
    if mission.is_base(visit.target) or visit.scan:
        return QuantisedVisit(target, point, point, 0.0, 0, z, math.inf)
    side = 0.0
    planned = point
    radii = [0.0]
    if dwell := visit.dwell:
        side = math.copysign(1, dwell.curvature)
        planned = complex(*dwell.centre(visit.pose))
        radii = [radius for radius in autopilot.radii_near(dwell.radius) if radius >= ground_radius(mission) - 1e-6]
        radii.sort(key=lambda radius: _loops(mission, target, radius) > dwell.loops)
    wanted = max(mission.tracking_margin - 0.005, STORAGE_METRES)
    fitting = []
    for radius in radii:
        for centre in _centres(mission, target, radius, z, planned, point + side * radius * left):
            margin = mission.tracking_margin - context.shortfall(target, centre, radius, z)
            if margin > -0.005 and not airspace.violated_by(Piece.circle(centre, radius), -STORAGE_METRES / 2):
                share = _share(mission, target, centre, side * radius, z)
                if not has_its_share(target, share):
                    continue
                entry = centre - side * radius * left
                loops = _loops(mission, target, radius, share)
                fitting.append(QuantisedVisit(target, entry, centre, side * radius, loops, z, margin))
                if margin >= wanted:
                    return _within_count(fitting[-1], autopilot)
    if not fitting:
        raise _refusal(mission, target, dwell.radius if dwell else 0.0, autopilot)
    return _within_count(max(fitting, key=lambda quantised: quantised.margin), autopilot)


def _within_count(quantised: QuantisedVisit, autopilot: Autopilot) -> QuantisedVisit:
    if quantised.loops > autopilot.most_loops:
        subject = Subject("target", quantised.target.name)
        fewer = [Change(("dwell_time",), None, subject)] if quantised.target.dwell_time else []
        fewer.append(Change(("loops",), autopilot.most_loops, subject))
        raise InfeasibleError(
            Fault(
                "too_many_loops",
                "target '{target}': {autopilot} stores at most {most} loops, not {loops}; "
                "ask for fewer, or split it into two targets",
                subjects=[subject],
                remedies=[Remedy(fewer)],
                target=subject.name,
                autopilot=autopilot.title,
                most=autopilot.most_loops,
                loops=quantised.loops,
            )
        )
    return quantised
