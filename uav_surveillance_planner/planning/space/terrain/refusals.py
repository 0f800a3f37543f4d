"""Why the terrain leaves a mission no plan, and what to change. Only what is proven is said to be impossible."""

import math
from collections.abc import Container

import numpy as np

from ....elevation.doubts import terrain_doubts
from ....elevation.ground import ground_of
from ....faults import Change, Fault, Figure, Remedy, Subject
from ....faults.phrases import phrase
from ....geometry.regions import region_of
from ....geometry.sight import aimed_targets
from ....geometry.timing import ground_radius
from ....values.errors import InfeasibleError, Move, NoRouteFoundError, reworded
from ....values.mission import Mission
from ....values.mission_parts import Target
from ....verification.checks.shapes import Piece
from ....verification.checks.terrain import METRES, TerrainCheck
from ...refusing.advice import advised, guessed

_ROOM_METRES = 30.0
_LISTED = 5


def _on_unknown_ground(subject: Subject, reason: str) -> Fault:
    what = f"target '{subject.name}'" if subject.kind == "target" else f"the {subject.kind}"
    return Fault("on_unknown_ground", "{what} {reason}", subjects=[subject], what=what, reason=reason)


def check_ground(mission: Mission, excused: Container[str] = ()) -> None:
    """Raise if the start, the base or a target not `excused` is on unknown ground, or the start off the band."""
    terrain_doubts(mission)
    ground = ground_of(mission)
    band = mission.terrain
    start = mission.start
    subjects = [Subject("launch" if mission.launch else "start")]
    subjects += [Subject("target", target.name) for target in mission.targets]
    if mission.base or mission.recovery:
        subjects.append(Subject("base" if mission.base else "recovery"))
    heights = ground.heights(*np.array(mission.anchors[: len(subjects)]).T)
    # A line or an area is judged a part at a time, as it is cut up.
    is_excused = [target.name in excused or target.extent is not None for target in mission.targets]
    heights[1 : len(mission.targets) + 1][is_excused] = 0.0
    if unknown := np.flatnonzero(np.isnan(heights)).tolist():
        faults = [_on_unknown_ground(subjects[k], ground.why_unknown(*mission.anchors[k])) for k in unknown[:_LISTED]]
        if more := [subjects[k] for k in unknown[_LISTED:]]:
            faults.append(Fault("on_unknown_ground", "and {count} more", subjects=more, count=len(more)))
        raise reworded(InfeasibleError(), faults)
    if band is None or start.z is None:
        return
    at_start = Piece(complex(start.x, start.y), 0, 0, 0, start.z)
    least = float(TerrainCheck(mission).clearances([at_start], mission.tracking_margin)[0])
    if least == -math.inf:
        raise InfeasibleError(
            _on_unknown_ground(subjects[0], phrase("is within {key.tracking_margin} of unknown ground; move it"))
        )
    top = heights[0] + (math.inf if band.max_height is None else band.max_height)
    if least < band.min_height - METRES or start.z > top + METRES:
        lowest = start.z - least + band.min_height
        # From the very floor, the aircraft could not fly on over rising ground.
        better_z = math.ceil(max(heights[0] + mission.vehicle.altitude, lowest + _ROOM_METRES))
        if top < math.inf:
            better_z = min(better_z, round((lowest + top) / 2))
        fault = Fault(
            "start_outside_band",
            "the start's {key.start.z} of {z} is {height:.0f} above the ground, outside the band; "
            "{key.start.z} is above sea level",
            typed=", so give {advised}, or leave it out",
            subjects=[Subject("start")],
            path=("start", "z"),
            remedies=[Remedy([Change(("start", "z"), better_z)]), Remedy([Change(("start", "z"), None)])],
            z=Figure(start.z, "m"),
            height=Figure(float(start.z - heights[0]), "m"),
            advised=Figure(better_z, "m"),
        )
        error = InfeasibleError(fault)
        error.move = Move("start", {"z": better_z})
        raise error


def _is_never_in_range(terrain_check: TerrainCheck, aimed: Target, min_height: float) -> bool:
    """Tell whether no ground within a target's range is low enough, so that no height is in range."""
    longest = aimed.max_range or 0.0
    centre = complex(aimed.x, aimed.y)
    offsets = np.linspace(-longest, longest, 41)
    spacing = longest / 20
    grid = centre + np.add.outer(offsets, 1j * offsets).ravel()
    _, lowest_ground, _ = terrain_check.ground.bounds(grid.real, grid.imag, spacing)
    across = np.maximum(np.abs(grid - centre) - spacing, 0)
    above = np.maximum(lowest_ground + min_height - aimed.height, 0)
    ranges = np.hypot(across, above)
    return bool(np.isfinite(ranges).all() and ranges.min() > longest)


def _first_unmet_demand(
    mission: Mission, terrain_check: TerrainCheck, target: Target, aimed: Target
) -> tuple[str, str]:
    """Return the first demand to leave no place, on a polar grid over the target's region, and advice on it."""
    band = mission.terrain
    least, most = (band.min_height, band.max_height or math.inf) if band else (0.0, math.inf)
    low, high = target.tilt
    region = region_of(mission, target)
    distances = np.tile(np.linspace(region.near, region.far, 40), 72)
    bearings = region.axis + region.half_width * np.linspace(-1, 1, 72).repeat(40)
    places = complex(target.x, target.y) + distances * np.exp(1j * bearings)
    ground = terrain_check.ground.heights(places.real, places.imag)
    if np.isnan(ground).all():
        return "the ground round it is unknown", "fill the file's voids, or add a file that covers it"

    lowest = np.maximum(ground + least, aimed.height + distances * math.tan(min(low, 1.5707)))
    within_range = aimed.height + np.sqrt(np.maximum((aimed.max_range or 0.0) ** 2 - distances**2, 0))
    highest = np.minimum(within_range, ground + most)
    if high < math.pi / 2:
        highest = np.minimum(highest, aimed.height + distances * math.tan(high))
    allowed = np.flatnonzero(lowest <= highest)
    if not len(allowed):
        advice = phrase("widen the band or its tilt, or raise its {key.max_range}")
        return "no height in the band is within its tilt and range", advice
    if (terrain_check.sight_rooms(target, places[allowed], highest[allowed]) < -METRES).all():
        advice = phrase("widen its azimuth or tilt, or raise its height or {key.max_height}")
        return "it is hidden from every allowed place", advice
    if target.dwells:
        radius = Figure(ground_radius(mission), "m")
        advice = phrase("widen the band or its tilt, raise its {key.max_range}, or ask for no loops")
        return phrase("no level loop of {radius:.0f} radius or more fits the band in view", radius=radius), advice
    return "the places that see it are too few for the margin, or in a zone", "widen its tilt or azimuth, or the band"


def _never_in_range(target: Target, longest: float) -> Fault:
    allowed = phrase(
        ", which its {key.resolution} of {given} allows", given=Figure(target.resolution or 0, "m", "resolution")
    )
    cause = Fault(
        "range_too_short",
        "no route exists to target '{name}': at {key.min_height} the aircraft is never within its range of "
        "{range:.0f}{resolution}",
        name=target.name,
        range=Figure(longest, "m"),
        resolution=allowed if target.resolution else "",
    )
    if target.resolution:
        return advised(cause, phrase("take a longer lens or a coarser resolution, or lower {key.min_height}"))
    return advised(cause, phrase("raise its {key.max_range} or the {key.altitude}, or lower {key.min_height}"))


def no_pose_found(mission: Mission, target: Target) -> InfeasibleError:
    """Return the refusal for a target that has no pose, with its cause by the file's own heights."""
    terrain_check = TerrainCheck(mission)
    aimed = aimed_targets(mission)[target.name]
    if _is_never_in_range(terrain_check, aimed, mission.terrain.min_height if mission.terrain else 0.0):
        return guessed(InfeasibleError(_never_in_range(target, aimed.max_range or 0.0)), [target.name])
    demand, advice = _first_unmet_demand(mission, terrain_check, target, aimed)
    wording = "no pose was found for target '{name}', though one may exist: {demand}"
    cause = Fault("no_view_found", wording, name=target.name, demand=demand)
    return guessed(NoRouteFoundError(advised(cause, advice)), [target.name])
