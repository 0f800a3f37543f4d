"""What the kernels know of a mission. `problem` builds it."""

import math
from dataclasses import dataclass

import numpy as np
from numba import from_dtype, types

from ....compute.arrays import Floats, Record, Records
from ....compute.bundles import Bundle, bundle_type, member, reader_of
from ....geometry.dubins import UnitPose
from ....geometry.obstacles import OBSTACLE
from ....geometry.pose_batches import POSE_BATCH
from ....geometry.wind import AIR

FLY_OVER = 0
LOOP = 1
ORBIT = 2
SCAN = 3
# The cost of a pose or leg that zones bar. It is finite, so that a search can work its way out.
BLOCKED = 1e8

REGION = np.dtype(
    [
        ("index", "i8"),  # its own place among the regions; -1 where there is nothing to see
        ("kind", "i8"),  # FLY_OVER, LOOP, ORBIT or SCAN
        ("is_sector", "?"),
        ("fits_inside", "?"),  # a circle fits without going round the target
        ("fits_around", "?"),  # one fits round it
        ("x", "f8"),  # the target
        ("y", "f8"),
        ("near", "f8"),  # the region's two radii, with the margin
        ("far", "f8"),
        ("margin", "f8"),
        ("largest_inner", "f8"),  # the radius of the largest circle that fits inside
        ("axis", "f8"),  # the direction of a sector's middle
        ("axis_cos", "f8"),
        ("axis_sin", "f8"),
        ("half_width", "f8"),  # the angle from there to its edge
        ("half_cos", "f8"),
        ("half_sin", "f8"),
        ("loops", "f8"),
        ("least_dwell", "f8"),  # `dwell_time` as a cost
        ("lap", "f8"),  # the cost of a circle of radius 1
        ("least_share", "f8"),  # of each loop's time, within the camera's limits
        ("aim", "f8"),  # the height that the camera aims at, in metres; NaN where there is nothing to see
        # A circle round the whole region, for quick distance estimates.
        ("hub_x", "f8"),
        ("hub_y", "f8"),
        ("reach", "f8"),
        # Among zones: the centre and signed radius of a dwell that is known to be clear.
        ("has_fallback", "?"),
        ("fallback_x", "f8"),
        ("fallback_y", "f8"),
        ("fallback_radius", "f8"),
        # Over terrain, where the fields above span every height. These are in metres.
        ("longest_range", "f8"),
        ("least_slope", "f8"),  # the tangents of the tilt limits
        ("most_slope", "f8"),
        # A square raster of the least height from which the target is not hidden.
        ("sight", "i8"),  # its address
        ("sight_size", "i8"),
        ("sight_column", "f8"),  # its corner, in the terrain's cells
        ("sight_row", "f8"),
        ("sight_scale", "f8"),  # its cells in one of those
        # If the rasters' caution leaves no pose: heights at which the fallback serves, by the file's own cells.
        ("is_pinned", "?"),
        ("pinned_low", "f8"),
        ("pinned_high", "f8"),
        # The base may be passed on one heading only.
        ("has_heading", "?"),
        ("heading", "f8"),
    ],
    align=True,
)


def blind_region(x: float, y: float, radius: float) -> Records:
    """Return a disc to fly over with nothing to see, such as the base."""
    region = np.zeros(1, REGION)
    region["index"] = -1
    region["kind"] = FLY_OVER
    region["aim"] = math.nan
    region["axis_cos"] = 1
    region["half_width"] = math.pi
    region["x"], region["y"] = x, y
    region["hub_x"], region["hub_y"] = x, y
    region["far"] = radius
    region["reach"] = radius
    return region


# The terrain. Heights are metres above sea level.
GROUND = np.dtype(
    [
        ("is_present", "?"),
        # The address of a raster of three heights: the least and the greatest to fly at, and the ground's.
        ("band", "i8"),
        ("rows", "i8"),
        ("columns", "i8"),
        ("next_gate", "i8"),  # the address of the zones' table of next gates
        ("to_cell", "f8", (2, 3)),  # the affine map from x and y to a column and a row
        ("step", "f8"),  # the length between tested places. The band is good to half of that away
        ("metres", "f8"),  # in a length of 1
        ("start_z", "f8"),
        ("altitude", "f8"),
        # The metres gained and lost over a length of 1, at the airspeed.
        ("climb", "f8"),
        ("sink", "f8"),
    ],
    align=True,
)

# The camera. Its pan is to the left here, as every other angle is.
CAMERA = np.dtype(
    [
        ("is_present", "?"),  # it limits either poses or legs
        ("has_limits", "?"),
        ("has_pan", "?"),
        ("has_low", "?"),
        ("has_high", "?"),
        ("pan", "f8"),  # the middle of its range
        ("pan_cos", "f8"),
        ("pan_sin", "f8"),
        ("half_pan", "f8"),  # the angle from there to a limit
        ("half_cos", "f8"),
        ("half_sin", "f8"),
        ("low_cos", "f8"),  # of the least and the greatest tilt
        ("low_sin", "f8"),
        ("high_cos", "f8"),
        ("high_sin", "f8"),
        ("bank_slope", "f8"),  # the tangent of the bank on a circle of radius 1, in still air
        ("metres", "f8"),  # in a length of 1
        ("altitude", "f8"),  # over flat ground, in metres
        ("run", "f8"),  # the length flown at a steady bank before and after a fly-over that needs one
        # These are costs.
        ("interval", "f8"),
        ("slew", "f8"),  # of a radian
        ("settling", "f8"),  # added to every slew
        ("doubt", "f8"),  # how far a leg's cost may be from its true time
    ],
    align=True,
)

# A whole flight's take-offs and landings.
AIRFIELDS = np.dtype(
    [
        # Where each take-off ends and each landing begins. Its own cost is the pose's `dwell`.
        ("takeoffs", POSE_BATCH),
        ("landings", POSE_BATCH),
        # Over flat ground: the least that the climb after a take-off, and the descent before a landing, take.
        ("climb", "f8"),
        ("descent", "f8"),
    ],
    align=True,
)

MOST_PIECES = 120
MOST_CIRCLES = 200
MOST_STEPS = 12_000
# Arcs of radius 1 and lines, and the steps along them at which whole circles are added to gain or lose height.
PATH = np.dtype(
    [
        ("count", "i8"),
        ("circles", "i8"),
        ("side", "f8", MOST_PIECES),
        ("length", "f8", MOST_PIECES),
        ("circle_step", "i8", MOST_CIRCLES),
        ("circle_side", "f8", MOST_CIRCLES),
    ],
    align=True,
)
# The columns of a place on a path: its heading, the heights that can be reached there and those that are allowed,
# and the most that the step onward can gain and lose.
STEP_COLUMNS = 10
X, Y, COS, SIN, LOW, HIGH, FLOOR, CEILING, UP, DOWN = range(STEP_COLUMNS)


# For the signatures of kernels.
POSE_TYPE = types.UniTuple(types.float64, 5)
BATCH_TYPE = from_dtype(POSE_BATCH)
REGION_TYPE = from_dtype(REGION)
AIR_TYPE = from_dtype(AIR)
OBSTACLES_TYPE = from_dtype(OBSTACLE)[::1]


@dataclass
class KernelData(Bundle):
    """All that the kernels know of one aircraft's mission, in turn radii from its start."""

    regions: Records = member(REGION_TYPE[::1])
    start: UnitPose = member(POSE_TYPE)
    air: Record = member(AIR_TYPE)
    obstacles: Records = member(OBSTACLES_TYPE)
    gates: Records = member(BATCH_TYPE[::1])  # batches of poses beside the zones; gate g ^ 1 is gate g turned round
    routes: Floats = member(types.float64[:, ::1])  # the cost of the cheapest clear way from each gate to each
    ground: Record = member(from_dtype(GROUND))
    camera: Record = member(from_dtype(CAMERA))
    airfields: Record = member(from_dtype(AIRFIELDS))


KERNEL_DATA_TYPE = bundle_type(KernelData)
kernel_data_at = reader_of(KernelData)
