"""What the camera gets of a route's lines and areas, scan by scan."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ...compute.arrays import Floats
from ...faults import Fault, Figure, Subject
from ...faults.phrases import phrase
from ...values.camera import Camera
from ...values.mission_parts import Target, camera_in, extent_in
from ...values.plan import Plan
from ...values.validation import counted
from ..scans.plots import for_plots

# A forward overlap that may fall by more than this is worth a warning.
_TOLERATED_LOSS = 0.05


@dataclass(frozen=True)
class ScanImaging:
    """One scan, as the camera sees it.

    Attributes:
        target: its line or area.
        resolution: the most metres that a pixel spans within its strip: on the ground for a map, and otherwise across
            the line of sight.
        spacing: the metres between its pictures.
        pictures: how many it takes.
        swath: a closed ring of x and y round the ground that it images.
    """

    target: Target
    resolution: float
    spacing: float
    pictures: int
    swath: Floats


def scans_of(plan: Plan) -> dict[int, ScanImaging]:
    """Return the imaging of one route's scans, by the index of each visit."""
    mission = plan.mission
    camera = mission.vehicle.camera
    if camera is None or not mission.has_scans:
        return {}
    # Missions of points do not wait for these.
    from ..scans.swaths import heights_along, swath_outline
    from ..scans.triggering import triggering_of

    targets = {target.name: target for target in mission.targets if target.extent}
    visits = {index: visit for index, visit in enumerate(plan.route.visits) if visit.scan and visit.target in targets}
    found = {}
    for (index, visit), heights in zip(visits.items(), heights_along(mission, list(visits.values())), strict=True):
        if visit.scan:
            target = targets[visit.target]
            beside = max(map(abs, visit.scan.strip or (0.0,)))
            if extent_in(target).nadir:
                # A picture straight down has one scale, out to its edges.
                beside = 0.0
            resolution = math.hypot(float(heights.max()) - target.height, beside) * camera.pixel_angle
            triggering = triggering_of(mission, target, visit, float(heights.min()))
            swath = swath_outline(mission, target, visit, float(heights.mean()))
            found[index] = ScanImaging(target, resolution, triggering.spacing, triggering.pictures, swath)
    return found


def scans_in_words(plan: Plan, scans: Mapping[int, ScanImaging], name: str) -> str:
    """Say how many of some scans are of one target, how long they are, and how many pictures they take."""
    own = {index: scan for index, scan in scans.items() if scan.target.name == name}
    metres = sum(segment.length for index in own for segment in plan.route.visits[index].imaging_track)
    pictures = sum(scan.pictures for scan in own.values())
    return f"{counted(len(own), 'scan')}, {metres / 1000:.2f} km, {counted(pictures, 'picture')}"


def map_in_words(plan: Plan, scans: Mapping[int, ScanImaging], name: str) -> str:
    """Say a map's coarsest resolution, and how far apart its pictures and its lanes are; nothing for another scan."""
    own = {index: scan for index, scan in scans.items() if scan.target.name == name}
    if not all(extent_in(scan.target).is_map for scan in own.values()):
        return ""
    resolution = max(scan.resolution for scan in own.values())
    spacing = max(scan.spacing for scan in own.values())
    strips = [scan.strip for index in own if (scan := plan.route.visits[index].scan) and scan.strip]
    words = f"a map at {100 * resolution:.3g} cm, with pictures up to {spacing:.0f} m apart"
    if len(strips) < 2:
        return words
    return f"{words} and lanes up to {max(left - right for right, left in strips):.0f} m"


def slow_camera_warnings(plan: Plan) -> list[Fault]:
    """Name the lines and areas whose forward overlap may not hold, because a camera cannot keep up."""
    if not plan.mission.has_scans:
        return []
    from ..scans.triggering import triggering_of

    worst: dict[str, tuple[float, Fault]] = {}
    for part in plan.parts:
        mission = part.mission
        targets = {target.name: target for target in mission.targets if target.extent}
        for visit in part.route.visits:
            if visit.target not in targets or not camera_in(mission.vehicle).min_interval:
                continue
            target = targets[visit.target]
            triggering = triggering_of(mission, target, visit)
            loss = extent_in(target).overlap[0] - triggering.least_overlap
            if triggering.is_camera_limited and loss > _TOLERATED_LOSS:
                found = loss, _slow_camera_warning(camera_in(mission.vehicle), target, triggering.least_overlap)
                worst[target.name] = max(found, worst.get(target.name, found))
    return for_plots(plan.mission, [warning for _, warning in worst.values()])


def _slow_camera_warning(camera: Camera, target: Target, least_overlap: float) -> Fault:
    cause = phrase("at its height of {height}", height=Figure(target.height, "m"))
    if camera.fixed:
        cause = phrase("where a gust pitches the fixed camera")
    return Fault(
        "camera_too_slow",
        "target '{name}': {cause}, the forward overlap may fall from {asked:.0f} to {least:.0f}, since the camera's "
        "{key.min_interval} of {interval} allows no closer pictures; fly higher or slower, or use {advice}",
        subjects=[Subject("target", target.name)],
        name=target.name,
        cause=cause,
        asked=Figure(100 * extent_in(target).overlap[0], "%"),
        least=Figure(100 * max(least_overlap, 0), "%"),
        interval=Figure(camera.min_interval, "s", "min_interval"),
        advice="a faster camera, a wider lens or a gimbal" if camera.fixed else "a faster camera or a wider lens",
    )


def gap_outlines(plan: Plan) -> list[tuple[str, list[Floats]]]:
    """Return the target and the outline of each of a plan's gaps, as `outlines_of` gives them."""
    if not plan.gaps:
        return []
    from ..scans.gaps import left_by
    from ..scans.shapes import outlines_of

    named = {gap.target for gap in plan.gaps}
    targets = [target for target in plan.mission.targets if target.extent and target.name in named]
    return [(target.name, outline) for target in targets for outline in outlines_of(left_by(plan.routes, target))]


def target_outlines(target: Target) -> list[list[Floats]]:
    """Return what is to be imaged of a line or an area, as `outlines_of` gives it; nothing for a point."""
    if target.extent is None:
        return []
    from ..scans.shapes import outlines_of, shapes_of

    return outlines_of(shapes_of(target))
