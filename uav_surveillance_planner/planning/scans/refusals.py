"""Why a line or an area cannot be imaged, and what to change."""

import math
from dataclasses import replace

import numpy as np
import shapely

from ... import limits
from ...errors import InfeasibleError, LimitError
from ...geometry.airspace import barriers
from ...geometry.scans.gaps import gaps_in_words
from ...geometry.timing import ground_radius
from ...mission import Mission
from ...mission_parts import Target, camera_in, extent_in
from ...plan import Gap
from ..model.feasibility import altitude_keeps_points
from .laying.strips import PAD
from .looks import Looks

# A limit that is within this factor of the one that binds would bind next.
_NEARLY = 1.2


def _keeps_the_others(mission: Mission, altitude: float) -> bool:
    """Tell whether another altitude serves every required target that the mission's own serves."""
    changed = replace(mission, vehicle=replace(mission.vehicle, altitude=altitude))
    for target in mission.targets:
        is_required_scan = target.extent is not None and target.priority is None
        if is_required_scan and Looks(mission, target).angles and not Looks(changed, target).angles:
            return False
    return altitude_keeps_points(mission, altitude)


def _height_fix(mission: Mission, target: Target) -> list[str]:
    """Return the nearest altitude that would work, if there is one."""
    own = mission.vehicle.altitude
    for share in sorted(np.geomspace(0.1, 5, 60).tolist(), key=lambda share: abs(math.log(share))):
        altitude = round(own * share)
        if mission.terrain or altitude < (mission.turn_height if mission.is_whole_flight else 1):
            continue
        changed = replace(mission, vehicle=replace(mission.vehicle, altitude=altitude), targets=[target])
        looks = Looks(changed, target)
        # A swath that is only just there would take lanes without end.
        if looks.angles and looks.width(looks.angles[-1]) > 0.1 * looks.drop:
            return [f"altitude: {altitude}"] if _keeps_the_others(mission, altitude) else []
    return []


def _pace_fixes(mission: Mission, target: Target, looks: Looks, altitudes: list[str]) -> list[str]:
    """Return what would let a camera keep up, each by itself: any `altitudes`, an overlap, a speed, a resolution."""
    camera = camera_in(mission.vehicle)
    look = max(angle for angle in looks.pointable if looks.width(angle) > PAD)
    spacing = looks.view.picture_spacing(look, looks.lowest_height)
    # Across the wind, where lanes can be flown both ways at one speed.
    wind = mission.wind.speed
    needed = camera.min_interval * math.sqrt(mission.vehicle.speed**2 - wind**2)
    fixes = list(altitudes)
    overlap = math.floor(100 * (1 - (1 - extent_in(target).overlap[0]) * needed / spacing))
    if overlap >= 0:
        fixes.append(f"at most {overlap}% of overlap along the track")
    speed = math.floor(10 * math.hypot(spacing / camera.min_interval, wind)) / 10
    fixes.append(f"a speed of at most {speed:g} m/s, if the aircraft is safe at that")
    height = math.ceil(looks.lowest_height * needed / spacing)
    if target.resolution and not altitudes and not mission.terrain:
        resolution = math.ceil(1e4 * (height - target.height) * camera.pixel_angle) / 1e4
        if extent_in(target).nadir and resolution > target.resolution:
            fixes.append(f"a resolution of {resolution:g} from an altitude of {height}")
    return fixes


def no_look(mission: Mission, target: Target) -> InfeasibleError:
    """Return the refusal for an aircraft that cannot scan a target anywhere."""
    name = f"target '{target.name}'"
    camera = mission.vehicle.camera
    if camera is None:
        return InfeasibleError(f"{name} is a line or an area, and the aircraft has no camera").about([target.name])
    looks = Looks(mission, target)
    fixes = _height_fix(mission, target)
    drop = mission.terrain.min_height - target.height if mission.terrain else looks.drop
    if extent_in(target).nadir and not camera.can_look_down:
        cause = "nadir looks straight down, and the camera cannot"
        fixes = ["nadir: false"]
    elif not looks.pointable:
        cause = "the camera cannot look square to the track"
        fixes = ["a camera that can look down or to one side"]
    elif extent_in(target).nadir and target.tilt[1] < math.pi / 2:
        cause = f"nadir looks straight down, and its tilt ends at {math.degrees(target.tilt[1]):g}°"
        fixes = ["tilt_deg: [45, 90]", "nadir: false"]
    elif drop >= looks.view.most_drop:
        cause = f"it must be imaged from within {looks.view.most_drop:.0f} m, and the aircraft is {drop:.0f} m above it"
        fixes.append("a longer lens or a coarser resolution" if target.resolution else "a longer max_range")
    elif any(looks.width(angle) > PAD for angle in looks.pointable):
        cause = f"its pictures would be needed sooner than the camera's min_interval of {camera.min_interval:g} s"
        fixes = _pace_fixes(mission, target, looks, fixes)
    else:
        cause = "no look within its tilt, its range and the camera's limits leaves a swath"
        if mission.tracking_margin:
            cause += f" with tracking_margin {mission.tracking_margin:g} m"
        fixes.append("a wider lens, a wider tilt or less overlap across the track")
    return InfeasibleError(f"{name} cannot be scanned: {cause}; try {', or '.join(fixes)}").about([target.name])


def _obstacle_at(mission: Mission, gap: Gap, reach: float) -> str:
    place = shapely.Point(gap.x, gap.y)
    if mission.terrain:
        from ...elevation.ground import ground_of

        if math.isnan(ground_of(mission).height(gap.x, gap.y)):
            return f"it {ground_of(mission).why_unknown(gap.x, gap.y)}"
    nearest = min(barriers(mission), key=lambda barrier: barrier.gap(place), default=None)
    zone = nearest.title if nearest and nearest.gap(place) < mission.clearance + reach else None
    if zone and not mission.terrain:
        return f"{zone} is in the way"
    if mission.radio and not mission.terrain:
        return "the radio's range may be in the way"
    if mission.terrain:
        sight = ", in the radio's sight" if mission.radio else ""
        # Over hills, a zone nearby may have nothing to do with it.
        clear = f"clear of {zone}, " if zone else ""
        return f"no pass was found that is {clear}within the band of heights{sight} and in view of the ground"
    return "the camera cannot be held on it, or is too slow, on the courses that it needs"


def _room_of_a_map(mission: Mission, target: Target) -> str:
    """Say between which heights a map over terrain has to be flown, and what gives it more room for the slopes."""
    band = mission.terrain
    if band is None or not extent_in(target).is_map or mission.vehicle.camera is None:
        return ""
    looks = Looks(mission, target)
    for_the_camera = looks.least_height(0.0, mission.vehicle.speed)
    for_the_range = looks.view.most_drop + target.height
    lowest = max(for_the_camera, band.min_height)
    highest = min(for_the_range, band.max_height or math.inf)
    lower = "less overlap along the track or a lower speed" if lowest == for_the_camera else "a lower min_height"
    higher = []
    if for_the_range < _NEARLY * highest:
        higher.append("a coarser resolution" if target.resolution else "a longer max_range")
    if band.max_height and band.max_height < _NEARLY * highest:
        higher.append("a greater max_height")
    return (
        f". Each lane of this map has to stay {lowest:.0f} to {highest:.0f} m above all its ground, which steep slopes "
        f"may not allow. For more room, try {lower}, or {' with '.join(higher)}"
    )


def gap_refusal(mission: Mission, target: Target, gaps: list[Gap], has_strips: bool) -> InfeasibleError:
    """Return the refusal for the parts of a target that no strip was found for."""
    obstacle = _obstacle_at(mission, gaps[0], 2 * ground_radius(mission))
    share = "a part" if has_strips else "any"
    message = (
        f"no way was found to image {share} of target '{target.name}': {gaps_in_words(mission, target, gaps)}. "
        f"There {obstacle}{_room_of_a_map(mission, target)}"
    )
    if has_strips:
        message += ". With 'allow_gaps: true' on the target, the rest is planned"
    return InfeasibleError(message).about([target.name])


def too_large(target: Target, count: int) -> LimitError:
    return LimitError(
        f"with target '{target.name}' the mission needs {count} lanes or stretches of line, or more; the limit is "
        f"{limits.SCAN_PIECES}. Split it between missions, or widen the swath by flying higher"
    )
