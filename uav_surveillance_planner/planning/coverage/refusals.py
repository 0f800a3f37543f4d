"""Why a line or an area cannot be imaged, and what to change."""

import math
from dataclasses import replace

import numpy as np
import shapely

from ...faults import Change, Fault, FieldPath, Figure, Remedy, Subject
from ...faults.fault import as_fault, changed
from ...faults.parts import subjects_of
from ...faults.phrases import phrase, strung
from ...formats.write.remedying import remedied
from ...geometry.airspace import barriers
from ...geometry.scans.gaps import gaps_in_words
from ...geometry.timing import ground_radius
from ...values import limits
from ...values.errors import InfeasibleError, InputError, LimitError
from ...values.mission import Mission
from ...values.mission_parts import Target, Vehicle, camera_in, extent_in
from ...values.plan import Gap
from ..problem.feasibility import altitude_keeps_points, rounded_up
from ..refusing.advice import Fix, offering, setting
from .laying.strips import PAD
from .looks import Looks

# A limit would bind next if it is within this factor of the limit that binds.
_NEARLY = 1.2
# The narrowest swath that is of use, as a fraction of the height above the ground.
_LEAST_SWATH_FRACTION = 0.1
# A swath needs some range beyond the height itself. These factors are tried.
_RANGE_FACTORS = (1.0, 1.1, 1.25, 1.5, 2.0)


def _has_a_swath(looks: Looks) -> bool:
    # A swath that is only just there would take lanes without end.
    return bool(looks.angles) and looks.width(looks.angles[-1]) > _LEAST_SWATH_FRACTION * looks.drop


def _serves_other_targets(mission: Mission, vehicle: Vehicle) -> bool:
    """Tell whether another altitude or lens serves every required target that the mission's own vehicle serves."""
    other = replace(mission, vehicle=vehicle)
    for target in mission.targets:
        is_required_scan = target.extent is not None and target.priority is None
        if is_required_scan and Looks(mission, target).angles and not Looks(other, target).angles:
            return False
    return altitude_keeps_points(mission, vehicle.altitude)


def _height_fix(mission: Mission, target: Target) -> list[Fix]:
    """Return the nearest altitude that would work, if any does."""
    if mission.terrain:
        return []
    for factor in sorted(np.geomspace(0.1, 5, 60).tolist(), key=lambda factor: abs(math.log(factor))):
        altitude = round(mission.vehicle.altitude * factor)
        try:
            other = replace(mission, vehicle=replace(mission.vehicle, altitude=altitude), targets=[target])
        except InputError:
            # The altitude is too low for the mission, such as under its turn_height.
            continue
        if _has_a_swath(Looks(other, target)):
            return [setting(("vehicle", "altitude"), altitude)] if _serves_other_targets(mission, other.vehicle) else []
    return []


def _gives_a_look(mission: Mission, target: Target, fix: Fix) -> bool:
    """Tell whether a fix is enough by itself, and costs no other target its view. Another limit may bind next."""
    try:
        fixed = remedied(replace(mission, targets=[target], keep_out=(), other_zones=()), Remedy(fix.changes))
    except InputError:
        return False
    return _has_a_swath(Looks(fixed, fixed.targets[0])) and _serves_other_targets(mission, fixed.vehicle)


def _interval_fixes(mission: Mission, target: Target, looks: Looks, altitudes: list[Fix]) -> list[Fix]:
    """Return what would let a camera keep up, each by itself: any `altitudes`, an overlap, a speed, a resolution."""
    camera = camera_in(mission.vehicle)
    look = max(angle for angle in looks.pointable if looks.width(angle) > PAD)
    spacing = looks.view.picture_spacing(look, looks.lowest_height)
    # Across the wind, where lanes can be flown both ways at one speed.
    wind = mission.wind.speed
    needed = camera.min_interval * math.sqrt(mission.vehicle.speed**2 - wind**2)
    fixes = list(altitudes)
    subject = Subject("target", target.name)
    along, across = extent_in(target).overlap
    overlap = math.floor(100 * (1 - (1 - along) * needed / spacing))
    if overlap >= 0:
        words = phrase("at most {overlap} of overlap along the track", overlap=Figure(overlap, "%"))
        fixes.append(Fix(words, [Change(("overlap",), [overlap / 100, across], subject)]))
    speed = math.floor(10 * math.hypot(spacing / camera.min_interval, wind)) / 10
    # Only its pilot knows how slowly an aircraft can fly, so this is no remedy.
    words = phrase("a speed of at most {speed}, if the aircraft is safe at that", speed=Figure(speed, "m/s", "speed"))
    fixes.append(Fix(words))
    height = math.ceil(looks.lowest_height * needed / spacing)
    if target.resolution and not altitudes and not mission.terrain:
        resolution = math.ceil(1e4 * (height - target.height) * camera.pixel_angle) / 1e4
        if extent_in(target).nadir and resolution > target.resolution:
            words = phrase(
                "a resolution of {resolution} from an altitude of {altitude}",
                resolution=Figure(resolution, key="resolution"),
                altitude=Figure(height, key="altitude"),
            )
            changes = [Change(("resolution",), resolution, subject), Change(("vehicle", "altitude"), height)]
            fixes.append(Fix(words, changes))
    return fixes


def _range_fixes(mission: Mission, target: Target, times: float) -> list[Fix]:
    """Return the least lens, resolution and range that let a target be scanned from `times` as far."""
    subjects = [Subject("target", target.name)]
    keys: list[tuple[FieldPath, float, list[Subject]]] = []
    if target.resolution:
        keys.append((("vehicle", "camera", "focal_mm"), camera_in(mission.vehicle).focal_mm, []))
        keys.append((("resolution",), target.resolution, subjects))
    if target.max_range:
        keys.append((("max_range",), target.max_range, subjects))
    fixes = []
    for path, given, owners in keys:
        steps = (setting(path, rounded_up(given * times * factor), owners) for factor in _RANGE_FACTORS)
        if fix := next((each for each in steps if _gives_a_look(mission, target, each)), None):
            fixes.append(fix)
    return fixes


def _why_no_look(mission: Mission, target: Target) -> tuple[str, list[Fix]]:
    """Return why an aircraft with a camera cannot scan a target anywhere, and what might let it."""
    camera = camera_in(mission.vehicle)
    subjects = [Subject("target", target.name)]
    looks = Looks(mission, target)
    aside = setting(("nadir",), False, subjects)
    if extent_in(target).nadir and not camera.can_look_down:
        return phrase("it asks for {key.nadir}, and the camera cannot look straight down"), [aside]
    if not looks.pointable:
        return "the camera cannot look square to the track", [Fix("a camera that can look down or to one side")]
    if extent_in(target).nadir and target.tilt[1] < math.pi / 2:
        end = Figure(math.degrees(target.tilt[1]), "°")
        cause = phrase("it asks for {key.nadir}, which is a tilt of 90°, and its tilt ends at {end}", end=end)
        return cause, [setting(("tilt_deg",), [45, 90], subjects), aside]
    altitudes = _height_fix(mission, target)
    drop = mission.terrain.min_height - target.height if mission.terrain else looks.drop
    if drop >= looks.view.most_drop:
        cause = phrase(
            "it must be imaged from within {reach:.0f}, and the aircraft is {drop:.0f} above it",
            reach=Figure(looks.view.most_drop, "m"),
            drop=Figure(drop, "m"),
        )
        farther = "a longer lens or a coarser resolution" if target.resolution else phrase("a longer {key.max_range}")
        return cause, [*altitudes, *(_range_fixes(mission, target, drop / looks.view.most_drop) or [Fix(farther)])]
    if any(looks.width(angle) > PAD for angle in looks.pointable):
        cause = phrase(
            "its pictures would be needed sooner than the camera's {key.min_interval} of {interval}",
            interval=Figure(camera.min_interval, "s", "min_interval"),
        )
        return cause, _interval_fixes(mission, target, looks, altitudes)
    margin = phrase(" with {key.tracking_margin} {margin}", margin=Figure(mission.tracking_margin, "m"))
    cause = phrase(
        "no look within its tilt, its range and the camera's limits leaves a swath{margin}",
        margin=margin if mission.tracking_margin else "",
    )
    return cause, [*altitudes, Fix("a wider lens, a wider tilt or less overlap across the track")]


def no_look(mission: Mission, target: Target) -> InfeasibleError:
    """Return the refusal for an aircraft that cannot scan a target anywhere."""
    if mission.vehicle.camera is None:
        wording = "target '{name}' is a line or an area, and the aircraft has no camera"
        return InfeasibleError(Fault("camera_needed", wording, name=target.name)).about([target.name])
    reason, fixes = _why_no_look(mission, target)
    fixes = [fix if fix.changes and _gives_a_look(mission, target, fix) else Fix(fix.words) for fix in fixes]
    cause = Fault("cannot_be_scanned", "target '{name}' cannot be scanned: {reason}", name=target.name, reason=reason)
    return InfeasibleError(offering(cause, fixes, "try {fixes}", ", or ")).about([target.name])


def _obstacle_at(mission: Mission, gap: Gap, reach: float) -> str:
    place = shapely.Point(gap.x, gap.y)
    if mission.terrain:
        from ...elevation.ground import ground_of

        if math.isnan(ground_of(mission).height(gap.x, gap.y)):
            return phrase("it {reason}", reason=ground_of(mission).why_unknown(gap.x, gap.y))
    nearest = min(barriers(mission), key=lambda barrier: barrier.gap(place), default=None)
    zone = nearest if nearest and nearest.gap(place) < mission.clearance + reach else None
    if zone and not mission.terrain:
        return phrase("{zone} is in the way", subjects=[zone.subject], zone=zone.title)
    if mission.radio and not mission.terrain:
        return "the radio's range may be in the way"
    if mission.terrain:
        sight = ", in the radio's sight" if mission.radio else ""
        # Over hills, a zone nearby may have nothing to do with it.
        clear = f"clear of {zone.title}, " if zone else ""
        return f"no pass was found that is {clear}within the band of heights{sight} and in view of the ground"
    return "the camera cannot be held on it, or is too slow, on the courses that it needs"


def _heights_of_a_map(mission: Mission, target: Target) -> str:
    """Say between which heights a map over terrain has to be flown, and what gives it more room for the slopes."""
    band = mission.terrain
    if band is None or not extent_in(target).is_map or mission.vehicle.camera is None:
        return ""
    looks = Looks(mission, target)
    for_the_camera = looks.least_height(0.0, mission.vehicle.speed)
    for_the_range = looks.view.most_drop + target.height
    lowest = max(for_the_camera, band.min_height)
    highest = min(for_the_range, band.max_height or math.inf)
    lower = phrase("less overlap along the track or a lower speed")
    if lowest != for_the_camera:
        lower = phrase("a lower {key.min_height}")
    higher = []
    if for_the_range < _NEARLY * highest:
        higher.append(phrase("a coarser resolution" if target.resolution else "a longer {key.max_range}"))
    if band.max_height and band.max_height < _NEARLY * highest:
        higher.append(phrase("a greater {key.max_height}"))
    return phrase(
        ". Each lane of this map has to stay {lowest:.0f} to {highest:.0f} above all its ground, which steep slopes "
        "may not allow. For more room, try {lower}, or {higher}",
        lowest=lowest,
        highest=Figure(highest, "m"),
        lower=lower,
        higher=strung(higher, " with "),
    )


def gap_refusal(mission: Mission, target: Target, gaps: list[Gap], has_strips: bool) -> InfeasibleError:
    """Return the refusal for the parts of a target that no strip was found for."""
    obstacle = _obstacle_at(mission, gaps[0], 2 * ground_radius(mission))
    fault = Fault(
        "part_not_imaged",
        "no way was found to image {share} of target '{name}': {gaps}. There {obstacle}{room}",
        subjects=as_fault(obstacle).subjects,
        share="a part" if has_strips else "any",
        name=target.name,
        gaps=gaps_in_words(mission, target, gaps),
        obstacle=obstacle,
        room=_heights_of_a_map(mission, target),
    )
    if has_strips:
        remedy = Remedy([Change(("allow_gaps",), True, Subject("target", target.name))])
        fault = changed(fault, typed=". With 'allow_gaps: true' on the target, the rest is planned", remedies=[remedy])
    return InfeasibleError(fault).about([target.name])


def too_large(target: Target, count: int) -> LimitError:
    fault = Fault(
        "too_large_to_plan",
        "with target '{name}' the mission needs {count} lanes or stretches of line, or more; the limit is {limit}. "
        "Split it between missions, or widen the swath by flying higher",
        subjects=subjects_of("target", [plot.name for plot in extent_in(target).plots] or [target.name]),
        name=target.name,
        count=count,
        limit=limits.SCAN_PIECES,
    )
    return LimitError(fault)
