"""What the kernels know of a mission. `problem` builds it."""

import math
from typing import NamedTuple

import numpy as np
from numba import from_dtype, types

from ....compute.arrays import Floats, Record, Records
from ....geometry.clouds import CLOUD
from ....geometry.dubins import UnitPose
from ....geometry.obstacles import OBSTACLE
from ....geometry.wind import AIR

FLY_OVER, LOOP, ORBIT = 0, 1, 2
# The cost of a pose or leg that zones bar. It is finite, so that a search can work its way out.
BLOCKED = 1e8

REGION = np.dtype(
    [
        ("kind", "i8"),
        ("is_sector", "?"),
        ("fits_inside", "?"),  # a circle fits without going round the target
        ("fits_around", "?"),
        *((name, "f8") for name in ("x", "y", "near", "far", "margin", "largest_inner")),
        *((name, "f8") for name in ("axis", "axis_cos", "axis_sin", "half_width", "half_cos", "half_sin")),
        ("loops", "f8"),
        ("least_dwell", "f8"),  # `dwell_time` as a cost
        ("lap", "f8"),  # the cost of a circle of radius 1
        # A circle round the whole region, for quick distance estimates.
        *((name, "f8") for name in ("hub_x", "hub_y", "reach")),
        # Among zones: the centre and signed radius of a dwell that is known to be clear.
        ("has_fallback", "?"),
        *((name, "f8") for name in ("fallback_x", "fallback_y", "fallback_radius")),
        # Over terrain, where the fields above span every height. A bend in a leg has no `aim`, and sees nothing.
        *((name, "f8") for name in ("aim", "longest_range", "least_slope", "most_slope")),
        # A square raster of the least height from which the target is not hidden, placed in the relief's cells.
        *((name, "i8") for name in ("sight", "sight_size")),
        *((name, "f8") for name in ("sight_column", "sight_row", "sight_scale")),
        # If the rasters' caution leaves no pose: heights at which the fallback serves, by the file's own cells.
        ("is_pinned", "?"),
        *((name, "f8") for name in ("pinned_low", "pinned_high")),
        # The base may be passed on one heading only.
        ("has_heading", "?"),
        ("heading", "f8"),
    ],
    align=True,
)


def blind_region(x: float, y: float, radius: float) -> Records:
    """Return a disc to fly over with nothing to see, such as the base."""
    region = np.zeros(1, REGION)
    region["kind"], region["aim"], region["axis_cos"], region["half_width"] = FLY_OVER, math.nan, 1, math.pi
    region["x"], region["y"], region["far"] = region["hub_x"], region["hub_y"], region["reach"] = x, y, radius
    return region


# The terrain. Heights are metres above sea level.
GROUND = np.dtype(
    [
        ("is_present", "?"),
        # A raster of the least and greatest height to fly at, each good to half a `step` away, and the ground's.
        *((name, "i8") for name in ("band", "rows", "columns", "next_gate")),
        ("to_cell", "f8", (2, 3)),
        *((name, "f8") for name in ("step", "metres", "start_z", "altitude")),
        # The metres gained and lost over a length of 1, at the airspeed.
        *((name, "f8") for name in ("climb", "sink")),
    ],
    align=True,
)

MOST_PIECES, MOST_CIRCLES, MOST_STEPS = 120, 200, 12_000
# Arcs of radius 1 and lines, and the steps along them at which whole circles are added to gain or lose height.
PATH = np.dtype(
    [
        *((name, "i8") for name in ("count", "circles")),
        *((name, "f8", MOST_PIECES) for name in ("side", "length")),
        ("circle_step", "i8", MOST_CIRCLES),
        ("circle_side", "f8", MOST_CIRCLES),
    ],
    align=True,
)
# The columns of a place on a path: its heading, the heights that can be reached there and those that are allowed,
# and the most that the step onward can gain and lose.
X, Y, COS, SIN, LOW, HIGH, FLOOR, CEILING, UP, DOWN = range(STEP_COLUMNS := 10)


class World(NamedTuple):
    """What the two seams, `poses` and `legs`, need to know. The start is at the origin."""

    regions: Records
    start: UnitPose
    air: Record
    obstacles: Records
    gates: Records  # clouds of poses beside the zones; gate g ^ 1 is gate g turned round
    routes: Floats  # the cost of the cheapest clear way from each gate to each
    ground: Record


# For the signatures of kernels.
POSE_TYPE, CLOUD_TYPE, REGION_TYPE = types.UniTuple(types.float64, 5), from_dtype(CLOUD), from_dtype(REGION)
AIR_TYPE, OBSTACLES_TYPE = from_dtype(AIR), from_dtype(OBSTACLE)[::1]
WORLD_TYPE = types.NamedTuple(
    [
        REGION_TYPE[::1],
        POSE_TYPE,
        AIR_TYPE,
        OBSTACLES_TYPE,
        CLOUD_TYPE[::1],
        types.float64[:, ::1],
        from_dtype(GROUND),
    ],
    World,
)
