"""What can be said about a mission before any search: refusals with their fix, and warnings."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ...elevation.flat_ground import flat_ground_warnings
from ...faults import Change, Fault, Figure, Subject
from ...faults.fault import changed
from ...faults.phrases import phrase
from ...geometry.compass import compass_of
from ...geometry.regions import FIT_TOLERANCE, region_of
from ...geometry.timing import ground_radius, lap_time
from ...values import limits
from ...values.aircraft_performance import doubts_about
from ...values.errors import InfeasibleError, LimitError, reworded
from ...values.mission import Mission, check_resolutions
from ...values.mission_parts import Target
from ..refusing.advice import Fix, advised, and_more, as_guess, guessed, offering, setting
from ..refusing.unfit_windows import check_windows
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


def _fixes(mission: Mission, target: Target, radius: float) -> list[Fix]:
    low, high = (round(math.degrees(end), 9) for end in target.tilt)
    subject = Subject("target", target.name)

    def fits_tilt(new_low: float, new_high: float) -> bool:
        return _fits(mission, replace(target, tilt=(math.radians(new_low), math.radians(new_high))), radius)

    def fits_width(width: float) -> bool:
        return _fits(mission, replace(target, azimuth=(0.0, math.radians(width))), radius)

    def tilt_range(new_low: float, new_high: float) -> Fix:
        words = phrase("a tilt range of [{low:g}, {high:g}]°", low=new_low, high=new_high)
        return Fix(words, [Change(("tilt_deg",), [new_low, new_high], subject)])

    fixes = []
    if lower := _least_change(lambda value: fits_tilt(value, high), low, min(low, 0.1)):
        fixes.append(tilt_range(lower, high))
    if higher := _least_change(lambda value: fits_tilt(low, value), high, 90.0):
        fixes.append(tilt_range(low, higher))
    if target.azimuth and (width := _least_change(fits_width, math.degrees(target.azimuth_width), 360.0)):
        # It widens equally to each side.
        middle = compass_of(target.azimuth[0] + target.azimuth_width / 2)
        first = round((middle - width / 2) % 360, 1)
        sector = [first, round((first + width) % 360, 1)] if width < 360 else [0, 360]
        words = phrase("an azimuth range {width} wide", width=Figure(width, "°"))
        fixes.append(Fix(words, [Change(("azimuth_deg",), sector, subject)]))
    return fixes


def rounded_up(value: float) -> float:
    """Round up to two significant figures."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return round(math.ceil(value / unit - 1e-9) * unit, 12)


def altitude_keeps_points(mission: Mission, altitude: float) -> bool:
    """Tell whether another altitude serves every required point that the mission's own serves.

    To advise one that does not would only lead to the advice to change it back.
    """
    other = replace(mission, vehicle=replace(mission.vehicle, altitude=altitude))
    lost = set(unfit_targets(other)) - set(unfit_targets(mission))
    return all(mission.targets[index].priority is not None for index in lost)


def _highest_altitude(mission: Mission, target: Target, radius: float) -> int | None:
    """Return the greatest altitude under the mission's at which a target fits, in whole metres."""
    own = mission.vehicle.altitude
    alone = replace(mission, targets=[target], keep_out=(), other_zones=())
    for step in range(199, 0, -1):
        altitude = math.floor(own * step / 200)
        if altitude < (mission.turn_height if mission.is_whole_flight else 1):
            break
        if _fits(replace(alone, vehicle=replace(alone.vehicle, altitude=altitude)), target, radius):
            return altitude if altitude_keeps_points(mission, altitude) else None
    return None


def _resolution_refusal(mission: Mission, target: Target, radius: float) -> Fault | None:
    """Return the refusal for a target whose resolution is what binds, or else None."""
    camera = mission.vehicle.camera
    subjects = [Subject("target", target.name)]
    if camera is None:
        wording = "target '{name}' has a resolution, and the aircraft has no camera"
        return offering(Fault("camera_needed", wording, subjects=subjects, name=target.name), [Fix("a camera")])

    def fits_range(metres: float) -> bool:
        return _fits(mission, replace(target, resolution=metres * camera.pixel_angle), radius)

    resolution = target.resolution or 0.0
    reach = resolution / camera.pixel_angle
    needed = _least_change(fits_range, reach, 1e3 / camera.pixel_angle / 2)
    if needed is None:
        return None
    fixes = [setting(("vehicle", "camera", "focal_mm"), rounded_up(camera.focal_mm * needed / reach))]
    if not mission.terrain and (altitude := _highest_altitude(mission, target, radius)):
        fixes.append(setting(("vehicle", "altitude"), altitude))
    if mission.has_scans:
        # Another lens or altitude may leave a line or an area no swath, so those are only advice.
        fixes = [Fix(fix.words) for fix in fixes]
    fixes.append(setting(("resolution",), rounded_up(needed * camera.pixel_angle), subjects))
    cause = Fault(
        "resolution_too_fine",
        "target '{name}' has its {key.resolution} of {resolution} only within {reach:.0f}, "
        "and it cannot be {served} from under {needed:.0f}",
        subjects=subjects,
        name=target.name,
        resolution=Figure(resolution, "m", "resolution"),
        reach=Figure(reach, "m"),
        served="circled" if target.dwells else "imaged",
        needed=Figure(needed, "m"),
    )
    return offering(cause, fixes)


def _range_refusal(mission: Mission, target: Target, radius: float) -> Fault:
    subject = Subject("target", target.name)
    drop = mission.vehicle.altitude - target.height
    enough = _least_change(lambda value: _fits(mission, replace(target, max_range=value), radius), drop, 1e7) or 1e7
    fix = Fix(phrase("{enough}", enough=Figure(enough, "m", "max_range")), [Change(("max_range",), enough, subject)])
    wording = "target '{name}' cannot be served within its {key.max_range}"
    return offering(Fault("range_too_short", wording, subjects=[subject], name=target.name), [fix])


def _refusal(mission: Mission, target: Target, radius: float) -> Fault:
    subjects = [Subject("target", target.name)]
    if not mission.terrain and target.height >= mission.vehicle.altitude:
        cause = Fault(
            "target_too_tall",
            "target '{name}' is aimed at {height}, no lower than the aircraft",
            subjects=subjects,
            name=target.name,
            height=Figure(target.height, "m"),
        )
        return advised(cause, "fly higher")
    if target.resolution and (refusal := _resolution_refusal(mission, target, radius)):
        return refusal
    if not mission.terrain and target.max_range and _fits(mission, replace(target, max_range=None), radius):
        return _range_refusal(mission, target, radius)
    problem = phrase("has no visibility region left")
    if target.dwells:
        problem = phrase(
            "cannot hold a loop of {radius:.1f} radius in its visibility region", radius=Figure(radius, "m")
        )
    margin = phrase(" with {key.tracking_margin} {margin}", margin=Figure(mission.tracking_margin, "m"))
    cause = Fault(
        "view_too_narrow",
        "target '{name}' {problem}{margin}",
        subjects=subjects,
        name=target.name,
        problem=problem,
        margin=margin if mission.tracking_margin else "",
    )
    return offering(cause, _fixes(mission, target, radius) or [Fix("a higher altitude")])


def _wind_advice(mission: Mission) -> list[Fault]:
    vehicle = mission.vehicle
    if not all(_fits(mission, target, vehicle.turn_radius) for target in mission.targets):
        return []
    regions = (region_of(mission, t) for t in mission.targets if t.dwells)
    room = max(min((region.largest_radius for region in regions), default=0.0) / vehicle.turn_radius, 1.0)
    strongest = math.floor(vehicle.speed * (math.sqrt(room) - 1) * 100) / 100
    advice = Fault(
        "wind_widens_loops",
        "the wind of {speed} widens every loop; the strongest wind that works is {strongest}",
        path=("wind", "speed"),
        speed=Figure(mission.wind.speed, "m/s", "wind.speed"),
        strongest=Figure(strongest, "m/s", "wind.speed"),
    )
    return [advice]


def unfit_targets(mission: Mission) -> list[int]:
    """Return those that cannot be served even in open sky."""
    radius = ground_radius(mission)
    return [index for index, target in enumerate(mission.targets) if not _fits(mission, target, radius)]


def unfit_error(mission: Mission, unfit: list[int]) -> InfeasibleError:
    targets = [mission.targets[index] for index in unfit]
    names = [target.name for target in targets]
    faults = [_refusal(mission, target, ground_radius(mission)) for target in targets[:_LISTED]]
    # The figures are exact only for one aircraft in open sky.
    if mission.terrain or mission.has_zones:
        faults = list(map(as_guess, faults))
    if len(unfit) > _LISTED:
        faults.append(and_more(names[_LISTED:]))
    is_exact = all(fault.remedies or fault.code == "camera_needed" for fault in faults)
    error = reworded(InfeasibleError(), faults + _wind_advice(mission))
    return error.about(names) if is_exact else guessed(error, names)


def joined(refusals: Sequence[InfeasibleError]) -> InfeasibleError:
    """Return one refusal for several targets, so that a fix for it is a fix for all. It is of the first one's kind."""
    shown = refusals[:_LISTED]
    faults = list(dict.fromkeys(fault for each in shown for fault in each.refusals))
    if more := refusals[_LISTED:]:
        faults.append(changed(and_more([name for each in more for name in each.targets]), count=len(more)))
    error = reworded(refusals[0], faults)
    names = [name for each in refusals for name in each.targets]
    if more or any(each.cause for each in shown):
        return guessed(error, names)
    return error.about(names)


def check_targets(mission: Mission) -> None:
    """Raise, saying what to change, if a lone aircraft cannot serve a required target even in open sky."""
    check_resolutions(mission)
    check_windows(mission)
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
            fault = Fault(
                "too_large_to_plan",
                "target '{name}': {key.dwell_time} is over the limit of {loops} loops, {longest:.0f}",
                subjects=[Subject("target", target.name)],
                name=target.name,
                loops=limits.LOOPS,
                longest=Figure(longest, "s", "dwell_time"),
            )
            raise LimitError(fault)


def ground_warnings(mission: Mission) -> list[Fault]:
    """Return what is assumed or doubtful about the ground. Raise if the terrain is too doubtful to plan on."""
    if mission.terrain is None:
        return flat_ground_warnings(mission)
    from ...elevation.doubts import terrain_doubts

    return terrain_doubts(mission)


def mission_warnings(mission: Mission) -> list[Fault]:
    warnings = [*mission.notes, *ground_warnings(mission)]
    warnings += [doubt for vehicle in mission.vehicles for doubt in doubts_about(vehicle)]
    warnings += slip_warnings(mission)
    if not mission.is_whole_flight and any(vehicle.endurance or vehicle.hover for vehicle in mission.vehicles):
        warning = Fault(
            "needs_whole_flight",
            "the {key.vehicle}'s endurance and hover count only in a whole flight; give the mission a launch",
            path=("vehicle",),
        )
        warnings.append(warning)
    for target in mission.targets:
        if target.view == "full" and not target.dwells:
            warning = Fault(
                "full_view_without_loops",
                "target '{name}' has view 'full' and no loops: one pass gives no 360° view",
                subjects=[Subject("target", target.name)],
                name=target.name,
            )
            warnings.append(warning)
    return warnings
