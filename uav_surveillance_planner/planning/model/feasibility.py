"""What can be said about a mission before any search: refusals with their fix, and warnings."""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ... import limits
from ...aircraft_performance import doubts_about
from ...elevation.flat_ground import flat_ground_warnings
from ...errors import InfeasibleError, LimitError
from ...geometry.regions import FIT_TOLERANCE, region_of
from ...geometry.timing import ground_radius, lap_time
from ...mission import Mission, check_resolutions
from ...mission_parts import Target
from .unit_slips import slip_warnings

_LISTED = 5


def _fits(mission: Mission, target: Target, radius: float) -> bool:
    if target.extent:
        # A line or an area is judged as it is cut up.
        return True
    region = region_of(mission, target)
    return region.largest_radius >= (radius if target.dwells else 0.0) - FIT_TOLERANCE


def _least_change(works: Callable[[float], bool], start: float, end: float) -> float | None:
    """Return the value nearest `start`, in tenths, that works; None if even `end` does not."""
    if not works(end):
        return None
    for _ in range(40):
        middle = (start + end) / 2
        start, end = (start, middle) if works(middle) else (middle, end)
    tenths = (math.floor if end < start else math.ceil)(end * 10)
    return tenths / 10


def _fixes(mission: Mission, target: Target, radius: float) -> list[str]:
    low, high = (math.degrees(end) for end in target.tilt)

    def fits_tilt(new_low: float, new_high: float) -> bool:
        return _fits(mission, replace(target, tilt=(math.radians(new_low), math.radians(new_high))), radius)

    def fits_width(width: float) -> bool:
        return _fits(mission, replace(target, azimuth=(0.0, math.radians(width))), radius)

    fixes = []
    if lower := _least_change(lambda value: fits_tilt(value, high), low, min(low, 0.1)):
        fixes.append(f"a tilt range of [{lower:g}, {high:g}]°")
    if higher := _least_change(lambda value: fits_tilt(low, value), high, 90.0):
        fixes.append(f"a tilt range of [{low:g}, {higher:g}]°")
    if target.azimuth and (width := _least_change(fits_width, math.degrees(target.azimuth_width), 360.0)):
        fixes.append(f"an azimuth range {width:g}° wide")
    return fixes


def _rounded_up(value: float) -> float:
    """Round up to two significant figures."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return math.ceil(value / unit - 1e-9) * unit


def altitude_keeps_points(mission: Mission, altitude: float) -> bool:
    """Tell whether another altitude serves every required point that the mission's own serves.

    To advise one that does not would only lead to the advice to change it back.
    """
    changed = replace(mission, vehicle=replace(mission.vehicle, altitude=altitude))
    lost = set(unfit_targets(changed)) - set(unfit_targets(mission))
    return all(mission.targets[index].priority is not None for index in lost)


def _highest_altitude(mission: Mission, target: Target, radius: float) -> int | None:
    """Return the greatest altitude under the mission's at which a target fits, in whole metres."""
    own = mission.vehicle.altitude
    alone = replace(mission, targets=[target], keep_out=(), other_zones=())
    for share in range(199, 0, -1):
        altitude = math.floor(own * share / 200)
        if altitude < (mission.turn_height if mission.is_whole_flight else 1):
            break
        if _fits(replace(alone, vehicle=replace(alone.vehicle, altitude=altitude)), target, radius):
            return altitude if altitude_keeps_points(mission, altitude) else None
    return None


def _resolution_refusal(mission: Mission, target: Target, radius: float) -> str:
    """Return the refusal for a target whose resolution is what binds, or else nothing."""
    camera = mission.vehicle.camera
    name = f"target '{target.name}'"
    if camera is None:
        return f"{name} has a resolution, and the aircraft has no camera; a camera would work"

    def fits_range(metres: float) -> bool:
        return _fits(mission, replace(target, resolution=metres * camera.pixel_angle), radius)

    resolution = target.resolution or 0.0
    reach = resolution / camera.pixel_angle
    needed = _least_change(fits_range, reach, 1e3 / camera.pixel_angle / 2)
    if needed is None:
        return ""
    fixes = [f"focal_mm: {_rounded_up(camera.focal_mm * needed / reach):g}"]
    if not mission.terrain and (altitude := _highest_altitude(mission, target, radius)):
        fixes.append(f"altitude: {altitude}")
    fixes.append(f"resolution: {_rounded_up(needed * camera.pixel_angle):g}")
    return (
        f"{name} has its resolution of {resolution:g} m only within {reach:.0f} m, and it cannot be "
        f"{'circled' if target.dwells else 'imaged'} from under {needed:.0f} m; {' or '.join(fixes)} would work"
    )


def _refusal(mission: Mission, target: Target, radius: float) -> str:
    drop = mission.vehicle.altitude - target.height
    if not mission.terrain and drop <= 0:
        return f"target '{target.name}' is aimed at {target.height:g} m, no lower than the aircraft; fly higher"
    if target.resolution and (refusal := _resolution_refusal(mission, target, radius)):
        return refusal
    if not mission.terrain and target.max_range and _fits(mission, replace(target, max_range=None), radius):
        enough = _least_change(lambda value: _fits(mission, replace(target, max_range=value), radius), drop, 1e7)
        return f"target '{target.name}' cannot be served within its max_range; {enough:g} m would work"
    if target.dwells:
        problem = f"cannot hold a loop of {radius:.1f} m radius in its visibility region"
    else:
        problem = "has no visibility region left"
    if mission.tracking_margin:
        problem += f" with tracking_margin {mission.tracking_margin:g} m"
    fixes = _fixes(mission, target, radius)
    return f"target '{target.name}' {problem}; {' or '.join(fixes) or 'a higher altitude'} would work"


def _wind_advice(mission: Mission) -> list[str]:
    vehicle = mission.vehicle
    if not all(_fits(mission, target, vehicle.turn_radius) for target in mission.targets):
        return []
    regions = (region_of(mission, t) for t in mission.targets if t.dwells)
    room = max(min((region.largest_radius for region in regions), default=0.0) / vehicle.turn_radius, 1.0)
    strongest = math.floor(vehicle.speed * (math.sqrt(room) - 1) * 100) / 100
    return [
        f"the wind of {mission.wind.speed:g} m/s widens every loop; the strongest wind that works is {strongest:g} m/s"
    ]


def unfit_targets(mission: Mission) -> list[int]:
    """Return those that cannot be served even in open sky."""
    radius = ground_radius(mission)
    return [index for index, target in enumerate(mission.targets) if not _fits(mission, target, radius)]


def unfit_error(mission: Mission, unfit: list[int]) -> InfeasibleError:
    lines = [_refusal(mission, mission.targets[index], ground_radius(mission)) for index in unfit[:_LISTED]]
    if len(unfit) > _LISTED:
        lines.append(f"and {len(unfit) - _LISTED} more targets")
    error = InfeasibleError("\n".join(lines + _wind_advice(mission)))
    # The figures are exact for one aircraft in open sky, and only for the targets that are listed.
    is_exact = len(unfit) <= _LISTED and not (mission.terrain or mission.has_zones)
    is_exact = is_exact and all(line.endswith("would work") and "higher altitude" not in line for line in lines)
    cause = "" if is_exact else "\n".join(line.rpartition("; ")[0] or line for line in lines)
    return error.about((mission.targets[index].name for index in unfit), cause)


def joined(refusals: Sequence[InfeasibleError]) -> InfeasibleError:
    """Return one refusal for several targets, so that a fix for it is a fix for all. It is of the first one's kind."""
    shown = refusals[:_LISTED]
    more = [f"and {len(refusals) - _LISTED} more targets"] if len(refusals) > _LISTED else []
    error = copy.copy(refusals[0])
    error.args = ("\n".join([*dict.fromkeys(map(str, shown)), *more]),)
    cause = ""
    if more or any(each.cause for each in shown):
        cause = "\n".join([*(each.cause or str(each).rpartition("; ")[0] or str(each) for each in shown), *more])
    return error.about((name for each in refusals for name in each.targets), cause)


def check_targets(mission: Mission) -> None:
    """Raise, saying what to change, if a lone aircraft cannot serve a required target even in open sky."""
    check_resolutions(mission)
    if mission.fleet:
        return
    if mission.terrain:
        from ..space.terrain.refusals import check_ground

        check_ground(mission, {target.name for target in mission.targets if target.priority is not None})
    if unfit := [index for index in unfit_targets(mission) if mission.targets[index].priority is None]:
        raise unfit_error(mission, unfit)
    check_dwell_times(mission)


def check_dwell_times(mission: Mission) -> None:
    longest = limits.LOOPS * lap_time(mission, ground_radius(mission))
    for target in mission.targets:
        if target.dwell_time > longest:
            raise LimitError(
                f"target '{target.name}': dwell_time is over the limit of {limits.LOOPS} loops, {longest:.0f} s"
            )


def ground_warnings(mission: Mission) -> list[str]:
    """Return what is assumed or doubtful about the ground. Raise if the terrain is too doubtful to plan on."""
    if mission.terrain is None:
        return flat_ground_warnings(mission)
    from ...elevation.doubts import terrain_doubts

    return terrain_doubts(mission)


def mission_warnings(mission: Mission) -> list[str]:
    warnings = [*mission.notes, *ground_warnings(mission)]
    warnings += [doubt for vehicle in mission.vehicles for doubt in doubts_about(vehicle)]
    warnings += slip_warnings(mission)
    if not mission.is_whole_flight and any(vehicle.endurance or vehicle.hover for vehicle in mission.vehicles):
        warnings.append("the vehicle's endurance and hover count only in a whole flight; give the mission a launch")
    for target in mission.targets:
        if target.view == "full" and not target.dwells:
            warnings.append(f"target '{target.name}' has view 'full' and no loops: one pass gives no 360° view")
    return warnings
