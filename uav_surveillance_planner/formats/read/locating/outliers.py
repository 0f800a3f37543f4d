"""Places that lie far from the rest, and the slips that may have put them there."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

import numpy as np

from ....compute.arrays import Floats
from ....faults import Fault, Figure, Subject
from ....values import limits
from ....values import validation as check
from ....values.errors import LimitError
from ....values.mission_parts import Origin, Point, Pose, Target
from .places import Places, needing_crs

_NO_CAUSE = "check its coordinates"
_TIMES_THE_SPREAD = 10
_STRAY_METRES = 10e3
_TRANSIT_METRES = 30e3
# Grids put their false origins at least this far from any land that they cover.
GRID_METRES = 50e3


def grid_numbers(origin: Origin | None = None, point: Point | None = None) -> Fault:
    """Return the fault of an x and y that look like a grid's, of which `point` is one."""
    return needing_crs("x and y are metres from the origin, but these look like a grid's numbers;", origin, point)


def slips(places: Places, points: Floats) -> Iterator[tuple[str, Floats]]:
    """Yield each likely typing mistake, with where the points would lie without it."""
    if not places.origin:
        return
    lat, lon = places.frame.to_geographic(*points.T)
    lost_sign = "a sign looks wrong: south and west are negative"
    corrections = [
        ("latitude and longitude look swapped", lon, lat),
        (lost_sign, lat, -lon),
        (lost_sign, -lat, lon),
        (lost_sign, -lat, -lon),
    ]
    for cause, new_lat, new_lon in corrections:
        yield cause, np.column_stack(places.frame.to_local_unchecked(np.clip(new_lat, -90, 90), new_lon))


def _cause(places: Places, point: Floats, home: Floats, is_in_metres: bool) -> str | None:
    """Return the likely reason why a point is far from `home`, if there is one."""
    distance = np.hypot(*(point - home))
    if is_in_metres:
        corrections = [
            ("x and y look swapped", point[::-1]),
            ("a sign looks lost", point * (1, -1)),
            ("a sign looks lost", point * (-1, 1)),
        ]
    else:
        corrections = [(cause, moved[0]) for cause, moved in slips(places, point[None])]
    gaps = [(np.hypot(*(moved - home)), cause) for cause, moved in corrections]
    gap, cause = min(gaps, default=(distance, ""))
    if gap < distance / 4:
        return cause
    if is_in_metres and distance > GRID_METRES:
        return grid_numbers()
    return None


def _report_far_start(transit: float, cause: str | None, is_geographic: bool) -> None:
    limit = limits.GEOGRAPHIC_METRES if is_geographic else limits.EXTENT_METRES
    distance = Figure(transit / 1000, "km")
    if transit > limit:
        raise LimitError(
            Fault(
                "too_far",
                "the targets are {distance:.0f} from the start; {cause}. The limit is {limit:.0f} from the {centre}",
                subjects=[Subject("start")],
                distance=distance,
                cause=cause or _NO_CAUSE,
                limit=Figure(limit / 1000, "km"),
                centre="origin" if is_geographic else "start",
            )
        )
    check.notice(
        Fault(
            "far_from_the_rest",
            "the targets are {distance:.0f} from the start; {cause}",
            subjects=[Subject("start")],
            distance=distance,
            cause=cause or "check their coordinates and the start's",
        )
    )


def _place_of(target: Target, start: Pose) -> Point:
    """Return where a point is, or the corner of a line or an area that is nearest to the start."""
    if target.extent is None:
        return target.x, target.y
    corners = chain(target.extent.area, *target.extent.lines)
    return min(corners, key=partial(math.dist, (start.x, start.y)))


def report_outliers(start: Pose, targets: Sequence[Target], places: Places, are_in_metres: bool) -> None:
    """Give notice of a start far from the targets, and of targets far from the rest. Refuse what is past a limit."""
    points = np.array([_place_of(target, start) for target in targets])
    own = np.array([start.x, start.y])
    has_cluster = len(points) > 2
    if has_cluster:
        middle = np.median(points, axis=0)
    else:
        middle = points[np.hypot(*(points - own).T).argmin()]
    gaps = np.hypot(*(points - middle).T)
    transit = float(np.hypot(*(middle - own)))
    spread = float(np.median(gaps)) if has_cluster else 0.0
    if transit > max(_TIMES_THE_SPREAD * spread, _TRANSIT_METRES):
        _report_far_start(transit, _cause(places, middle, own, are_in_metres), places.origin is not None)
    scale = spread if has_cluster else transit
    reach = max(_TIMES_THE_SPREAD * scale, _STRAY_METRES)
    for index in np.flatnonzero(gaps > reach)[:5].tolist():
        cause = _cause(places, points[index], middle, are_in_metres)
        name = targets[index].name
        check.notice(
            Fault(
                "far_from_the_rest",
                "target '{name}' is {distance:.0f} from the others; {cause}",
                subjects=[Subject("target", name)],
                name=name,
                distance=Figure(float(gaps[index]) / 1000, "km"),
                cause=cause or _NO_CAUSE,
            )
        )
