"""Reads the track back out of finished items and checks it, so that rounding cannot go unseen."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from ...compute.arrays import Floats
from ...faults import Fault, Subject
from ...geometry.timing import ground_radius, lap_time
from ...geometry.track import height_of
from ...review.imaging import judge
from ...review.recording import Samples
from ...review.safety.zones import barrier_subjects
from ...values.errors import InfeasibleError
from ...values.mission_parts import Target
from ...verification.checks.shapes import Piece, pieces_along
from ..export_context import ExportContext
from ..ground_checks import check_stored_heights
from ..items import STORAGE_METRES, Command, Item
from ..scan_settings import chord_metres
from .fence import Fence

# Leaving out a corner that is very near another moves the line by up to this much.
_THINNED_METRES = 3.0
Placed = list[tuple[int, Item, complex]]


def _tangent_point(circle: Piece, radius: float, goal: complex) -> complex:
    """Return where a loiter of a signed radius is left for a goal: on the tangent, or at a goal on the circle."""
    offset = goal - circle.centre
    share = min(abs(radius) / abs(offset), 1.0)
    turn = math.copysign(math.acos(share), -radius)
    return circle.centre + offset * share * np.exp(1j * turn)


def _pieces(items: Sequence[Item], placed: Placed) -> Iterator[tuple[int, Piece]]:
    """Yield the lines and circles that some items fly, at their own heights, each with its item's index."""
    places = {index: point for index, _, point in placed}
    previous = None
    z = math.nan
    circled: Piece | None = None
    for index, item in enumerate(items):
        if item.is_loiter and item.has_place:
            z = item.altitude
            circled = Piece.circle(places[index], abs(item.radius)).at_height(z)
            yield index, circled
        elif item.command == Command.JUMP and previous is not None and not circled:
            goal = int(item.params[0])
            yield index, Piece.between(previous, places[goal]).at_height(z, items[goal].altitude - z)
        elif index in places and not item.is_takeoff:
            start = places[index] if previous is None else previous
            if circled:
                loiter = next(earlier for earlier in items[index::-1] if earlier.is_loiter)
                start = _tangent_point(circled, loiter.radius, places[index])
            if math.isnan(z):
                z = item.altitude
            yield index, Piece.between(start, places[index]).at_height(z, item.altitude - z)
            previous = places[index]
            circled = None
            z = item.altitude


def _height(context: ExportContext, item: Item) -> float:
    """Return an item's height, or the planned one that it was rounded from.

    Heights are stored to a centimetre, which would move the edge of a shallow view by far more.
    """
    z = item.altitude - (context.elevation or 0.0)
    planned = (height_of(context.mission, visit.pose) for visit in context.plan.route.visits)
    return next((exact for exact in planned if abs(exact - z) <= 0.0051), z)


def _loiters_serve(context: ExportContext, target: Target, loiters: list[Item], centre: complex) -> bool:
    mission = context.mission
    radius = abs(loiters[0].radius)
    lap = lap_time(mission, radius)
    # PX4 is asked for about half a loop less, and finishes it to leave at the right place.
    timed = [item.params[0] / lap + 0.55 for item in loiters if item.command == Command.LOITER_TIME and item.params[0]]
    loops = sum(timed) if timed else loiters[0].params[0]
    return (
        radius >= ground_radius(mission) - 1e-6
        and context.shortfall(target, centre, radius, _height(context, loiters[0])) - mission.tracking_margin
        <= STORAGE_METRES
        and (target.view != "full" or abs(centre - complex(target.x, target.y)) <= STORAGE_METRES)
        and loops * lap >= max(target.loops * lap, target.dwell_time, 0.9 * lap) - 0.01
    )


def _waypoints_serve(context: ExportContext, target: Target, points: list[complex], heights: Floats) -> bool:
    line = np.array(points)
    if not target.dwells:
        near = np.abs(line - complex(target.x, target.y)) < (heights - target.height) / target.tilt[0] + 1
        shortfalls = (
            context.shortfall(target, point, 0.0, z) for point, z in zip(line[near], heights[near], strict=True)
        )
        return min(shortfalls, default=math.inf) - context.mission.tracking_margin <= STORAGE_METRES
    corners = np.append(0, np.cumsum(np.abs(np.diff(line))))
    along = np.arange(0, corners[-1], context.speed / 10)
    flown = np.asarray(np.interp(along, corners, line))
    height = np.interp(along, corners, heights)
    course = np.angle(np.gradient(flown))
    return judge(target, Samples(along / context.speed, flown.real, flown.imag, height, course)).imaged


def _check_targets(context: ExportContext, items: Sequence[Item], placed: Placed) -> None:
    aimed = [context.point_of(item) for item in items if item.command == context.autopilot.aim and item.lat + item.lon]
    waypoints = [point for _, item, point in placed if item.command == Command.WAYPOINT]
    heights = np.array([_height(context, item) for _, item, _ in placed if item.command == Command.WAYPOINT])
    dwells: list[tuple[list[Item], complex]] = []
    for (_, before, _), (_, item, point) in pairwise(placed):
        if item.command in (Command.LOITER_TURNS, Command.LOITER_TIME) and not item.is_wait:
            if not before.is_loiter:
                dwells.append(([], point))
            dwells[-1][0].append(item)
    for target in (context.targets[name] for name in context.plan.route.order if not context.mission.is_base(name)):
        if target.extent:
            continue
        if target.dwells and dwells and _loiters_serve(context, target, *dwells[0]):
            served = bool(dwells.pop(0))
        else:
            served = _waypoints_serve(context, target, waypoints, heights)
        is_aimed_at = any(abs(point - complex(target.x, target.y)) <= STORAGE_METRES for point in aimed)
        if not served or (context.has_mount and not is_aimed_at):
            raise InfeasibleError(
                Fault(
                    "stored_track_misses",
                    "as the autopilot stores it, the track misses target '{target}'; "
                    "plan again with a {key.tracking_margin}",
                    subjects=[Subject("target", target.name)],
                    path=("tracking_margin",),
                    target=target.name,
                )
            )


def _check_scans(context: ExportContext, items: Sequence[Item], placed: Placed) -> None:
    flown = [piece for _, piece in _pieces(items, placed) if not piece.curvature]
    lines = shapely.multilinestrings([[(each.real, each.imag) for each in (p.start, p.end)] for p in flown])
    spacings = {item.params[0] for item in items if item.command == Command.PICTURES_BY_DISTANCE}
    for index, setting in context.scan_settings.items():
        visit = context.plan.route.visits[index]
        middles = [piece.point(piece.length / 2) for piece in pieces_along(visit.pose, visit.imaging_track)]
        strays = shapely.distance(shapely.points([(each.real, each.imag) for each in middles]), lines).max()
        is_aimed = not context.has_mount or setting.mount_item in items
        is_triggered = context.options.camera != "photo" or setting.spacing in spacings
        if strays > chord_metres(context.mission) + _THINNED_METRES or not (is_aimed and is_triggered):
            raise InfeasibleError(
                Fault(
                    "stored_track_misses",
                    "as the autopilot stores it, the track misses a scan of target '{target}'",
                    subjects=[Subject("target", visit.target)],
                    target=visit.target,
                )
            )


def check_items(context: ExportContext, items: Sequence[Item], fence: Fence) -> None:
    """Raise unless the track is clear of zones and the fence, and serves each target."""
    placed = [
        (index, item, context.point_of(item))
        for index, item in enumerate(items)
        if index and item.steers and item.has_place
    ]
    if context.mission.has_zones:
        for index, piece in _pieces(items, placed):
            for barrier in context.airspace.violated_by(piece, 0.005):
                raise InfeasibleError(
                    Fault(
                        "stored_track_unsafe",
                        "as the autopilot stores it, item {item} violates {barrier}; plan again with another seed, "
                        "or with a {key.tracking_margin} and a turn radius in whole tens of metres",
                        subjects=barrier_subjects(context.mission, [barrier]),
                        item=index,
                        barrier=barrier,
                    )
                )
    for index, item, point in placed:
        if (context.autopilot.fence_bars_centres or not item.is_loiter) and fence.bars(point, 0.0):
            raise InfeasibleError(
                Fault(
                    "behind_fence",
                    "item {item} lies behind the fence; choose another start, ending or home",
                    typed=", or give --no-fence",
                    subjects=barrier_subjects(context.mission, fence.barring(point)),
                    item=index,
                    option="fence",
                )
            )
    _check_targets(context, items, placed)
    if context.scan_settings:
        _check_scans(context, items, placed)
    if context.mission.terrain:
        # The circles that climb, wait and descend, and the landing, were checked as they were made.
        ends = (Command.LOITER_TO_ALTITUDE, Command.LOITER_UNLIMITED, Command.LAND, Command.VTOL_LAND)
        beside = {index + step for index, item in enumerate(items) if item.command in ends for step in (0, 1)}
        first = min(index for index, item, _ in placed if item.command == Command.WAYPOINT)
        pieces = [(index, piece) for index, piece in _pieces(items, placed) if index not in beside and index > first]
        check_stored_heights(context.mission, pieces)
