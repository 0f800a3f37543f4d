"""Why the terrain leaves a mission no plan, and what to change. Only what is proven is said to be impossible."""

import math
from collections.abc import Container

import numpy as np

from ....elevation.doubts import terrain_doubts
from ....elevation.ground import ground_of
from ....errors import InfeasibleError, Move, NoRouteFoundError
from ....geometry.regions import region_of
from ....geometry.sight import aimed_targets
from ....geometry.timing import ground_radius
from ....mission import Mission
from ....mission_parts import Target
from ....verification.shapes import Piece
from ....verification.terrain import METRES, Relief

_ROOM_METRES = 30.0
_LISTED = 5


def check_ground(mission: Mission, excused: Container[str] = ()) -> None:
    """Raise if the start, the base or a target not `excused` is on unknown ground, or the start off the band."""
    terrain_doubts(mission)
    ground, band, start = ground_of(mission), mission.terrain, mission.start
    names = ["the start", *(f"target '{target.name}'" for target in mission.targets), "the base"]
    heights = ground.heights(*np.array(mission.anchors).T)
    heights[1 : len(mission.targets) + 1][[target.name in excused for target in mission.targets]] = 0.0
    if unknown := np.flatnonzero(np.isnan(heights)).tolist():
        lines = [f"{names[k]} {ground.why_unknown(*mission.anchors[k])}" for k in unknown[:_LISTED]]
        raise InfeasibleError("\n".join(lines + [f"and {len(unknown) - _LISTED} more"] * (len(unknown) > _LISTED)))
    if band is None or start.z is None:
        return
    least = float(
        Relief(mission).clearances([Piece(complex(start.x, start.y), 0, 0, 0, start.z)], mission.tracking_margin)[0]
    )
    if least == -math.inf:
        raise InfeasibleError("the start is within tracking_margin of unknown ground; move it")
    top = heights[0] + (math.inf if band.max_height is None else band.max_height)
    if least < band.min_height - METRES or start.z > top + METRES:
        lowest = start.z - least + band.min_height
        # From the very floor, the aircraft could not fly on over rising ground.
        advised = math.ceil(max(heights[0] + mission.vehicle.altitude, lowest + _ROOM_METRES))
        advised = min(advised, round((lowest + top) / 2)) if top < math.inf else advised
        error = InfeasibleError(
            f"the start's z of {start.z:g} m is {start.z - heights[0]:.0f} m above the ground, outside the band; "
            f"z is above sea level, so give {advised} m, or leave it out"
        )
        error.move = Move("start", {"z": advised})
        raise error


def no_pose_found(mission: Mission, target: Target) -> InfeasibleError:
    """Find which demand is the first to leave no place, by the file's own heights."""
    relief, aimed, band = Relief(mission), aimed_targets(mission)[target.name], mission.terrain
    region, (low, high) = region_of(mission, target), target.tilt
    least, most = (band.min_height, band.max_height or math.inf) if band else (0.0, math.inf)
    distances, bearings = np.tile(np.linspace(region.near, region.far, 40), 72), np.linspace(-1, 1, 72).repeat(40)
    places = (
        complex(target.x, target.y) + distances * np.exp(1j * (region.axis + region.half_width * bearings))
    ).ravel()
    ground, distances, longest = (
        relief.ground.heights(places.real, places.imag),
        distances.ravel(),
        aimed.max_range or 0.0,
    )
    lowest = np.maximum(ground + least, aimed.height + distances * math.tan(min(low, 1.5707)))
    highest = aimed.height + np.sqrt(np.maximum(longest**2 - distances**2, 0))
    highest = np.minimum(
        np.minimum(highest, ground + most),
        aimed.height + distances * math.tan(high) if high < math.pi / 2 else math.inf,
    )
    allowed, name = np.flatnonzero(lowest <= highest), f"target '{target.name}'"
    # No ground within range is low enough, so no height at all is.
    disc = (
        complex(target.x, target.y) + np.add.outer(*(k * np.linspace(-longest, longest, 41) for k in (1, 1j))).ravel()
    )
    _, under, _ = relief.ground.bounds(disc.real, disc.imag, longest / 20)
    gaps = np.hypot(
        np.maximum(np.abs(disc - complex(target.x, target.y)) - longest / 20, 0),
        np.maximum(under + least - aimed.height, 0),
    )
    if np.isfinite(gaps).all() and gaps.min() > longest:
        cause = f"no route exists to {name}: at min_height the aircraft is never within its range of {longest:.0f} m"
        error = InfeasibleError(f"{cause}; raise its max_range or the altitude, or lower min_height")
        return error.about([target.name], cause)
    if np.isnan(ground).all():
        cause = "the ground round it is unknown; fill the file's voids, or add a file that covers it"
    elif not len(allowed):
        cause = "no height in the band is within its tilt and range; widen the band or its tilt, or raise its max_range"
    elif (relief.sight_rooms(target, places[allowed], highest[allowed]) < -METRES).all():
        cause = "it is hidden from every allowed place; widen its azimuth or tilt, or raise its height or max_height"
    elif target.dwells:
        cause = (
            f"no level loop of {ground_radius(mission):.0f} m radius or more fits the band in view; widen the "
            "band or its tilt, raise its max_range, or ask for no loops"
        )
    else:
        cause = (
            "the places that see it are too few for the margin, or in a zone; widen its tilt or azimuth, or the band"
        )
    message = f"no pose was found for {name}, though one may exist: {cause}"
    return NoRouteFoundError(message).about([target.name], message.rpartition("; ")[0])
