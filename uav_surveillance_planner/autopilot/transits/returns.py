"""The return that a failsafe or the pilot starts in mid-mission, over terrain.

Left to itself, ArduPlane turns for home at once and climbs on the way. So its mission gets an escape sequence: it
spirals up where it is, and flies back level. PX4 does that by itself, once it has the height.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from ..export_context import ExportContext
from ..ground_checks import ground_range
from ..items import Command, Item
from .circuits import Circle, circle_size
from .endings import Ending, circle_to_height, wait_on

# How far a spiral, and the turn out of it, reach from the line that they lie on, in circle radii.
_REACH_RADII = 2.0
# Autopilots count a height as reached this far short of it.
_HEIGHT_TOLERANCE = 10.0
_MOST_STEPS = 300


@dataclass(frozen=True)
class Return:
    """A level flight at `z` above sea level to `circle`, which is at the height that the aircraft then descends to.

    `items` are ArduPlane's escape sequence. One that `lands` goes on from that circle, and any other waits there.
    """

    z: float
    circle: Circle
    items: list[Item]
    lands: bool
    abort_height: float | None = None  # above the field, to which a go-around first climbs


def _ground_to_clear(context: ExportContext, flown: Sequence[Item], goal: complex) -> float:
    """Return the highest known ground under a straight line from anywhere on the flight to the goal."""
    reach = _REACH_RADII * circle_size(context.mission)
    points = [context.home, *map(context.point_of, flown)]
    fans = [shapely.MultiPoint([(p.real, p.imag) for p in (goal, *pair)]).convex_hull for pair in pairwise(points)]
    loops = [shapely.Point(p.real, p.imag).buffer(abs(item.radius)) for p, item in zip(points[1:], flown, strict=True)]
    fans += [loop.union(shapely.Point(goal.real, goal.imag)).convex_hull for loop in loops if not loop.is_empty]
    crossed = shapely.union_all(shapely.buffer(fans, 1.0, quad_segs=1)).buffer(reach)
    west, south, east, north = crossed.bounds
    step = max(reach / 4, (east - west) / _MOST_STEPS, (north - south) / _MOST_STEPS)
    x, y = np.meshgrid(np.arange(west, east + step, step), np.arange(south, north + step, step))
    inside = shapely.contains_xy(crossed.buffer(step / 2), x, y)
    highest = ground_range(context.mission, x[inside] + 1j * y[inside], step / math.sqrt(2))[1]
    return float(highest.max(initial=-math.inf, where=np.isfinite(highest)))


def _circle_to_wait_on(context: ExportContext, ending: Ending) -> Circle:
    """Return the circle over home. ArduPlane, which can be sent anywhere, takes the ending's if that one is barred."""
    mission = context.mission
    size = circle_size(context.mission)
    highest = float(ground_range(mission, [context.home], size + mission.tracking_margin)[1][0])
    circle = Circle(context.home, -size)
    is_barred = highest == math.inf or context.airspace.violated_by(circle.piece, 0.0)
    if is_barred and ending.circle and context.autopilot.spirals_on_the_spot:
        return ending.circle
    ground = context.ground(context.home, "home")
    least = (highest if highest < math.inf else ground) + (mission.terrain.min_height if mission.terrain else 0.0)
    return replace(circle, z=max(least + _HEIGHT_TOLERANCE, ground + mission.vehicle.altitude))


def return_for(context: ExportContext, items: Sequence[Item], ending: Ending) -> Return | None:
    """Return the safe way back over terrain, or None over flat ground.

    `items` are the whole of an undisturbed flight. Over flat ground the autopilot's own return is left alone.
    """
    band = context.mission.terrain
    if band is None:
        return None
    circle = ending.circle if ending.descent and ending.circle else _circle_to_wait_on(context, ending)
    flown = [item for item in items[1:] if item.steers and item.has_place and not item.is_takeoff]
    over_ground = _ground_to_clear(context, flown, circle.centre) + band.min_height + _HEIGHT_TOLERANCE
    # From any higher, the spiral would be a descent.
    z = float(math.ceil(max(over_ground, circle.z or 0.0, *(item.altitude for item in flown))))
    if context.flight and context.flight.return_z:
        z = max(z, context.flight.return_z)
    if not context.autopilot.spirals_on_the_spot:
        return Return(z, circle, [], bool(ending.descent))
    descent = ending.descent
    if not descent:
        descent = [circle_to_height(context, circle, circle.z or z), wait_on(context, circle)]
    escape = [Item(Command.LAND_START), spiral_to(context, z), context.waypoint(circle.centre, z), *descent]
    return Return(z, circle, escape, bool(ending.descent))


def spiral_to(context: ExportContext, z: float) -> Item:
    """Return an item that climbs on the spot to a height.

    ArduPlane reads a latitude and longitude of 0 as wherever it is.
    """
    item = circle_to_height(context, Circle(context.home, -circle_size(context.mission)), z)
    return replace(item, lat=0.0, lon=0.0)
