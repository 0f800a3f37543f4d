"""Tours as arrays of stops, which every method produces and `assemble` turns into a plan."""

import math

import numpy as np
from numba import from_dtype

from ....compute.arrays import Floats, Record, Records
from ....compute.jit import inlined, inner
from ....geometry.dubins import UnitPose
from ....geometry.pose_batches import BATCH_SIZE, POSE_BATCH, put_pose

_POSE_FIELDS = ["x", "y", "yaw", "cos", "sin"]
STOP = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("yaw", "f8"),
        ("cos", "f8"),
        ("sin", "f8"),
        ("z", "f8"),  # metres above sea level; only over terrain
        ("radius", "f8"),  # of the dwell circle; positive turns left, 0 is a fly-over
        ("dwell", "f8"),  # its cost
        ("leg", "f8"),  # the cost to the next stop; infinite until it is known
        ("target", "i4"),  # the index of its region
        ("scan", "i4"),  # the number of its scan in its problem; 0 for none
        ("variant", "i4"),  # within the search, the number of its variant; 0 for a point
        ("look", "f4"),  # of that scan, in radians to the left
        ("is_first", "?"),  # within the search, it is to be the first of a tour that could begin anywhere
        ("is_movable", "?"),  # the move being tried may shift its pose
    ],
    align=True,
)
STOPS_TYPE = from_dtype(STOP)[::1]


@inlined
def pose_of(stop: Record) -> UnitPose:
    return stop.x, stop.y, stop.yaw, stop.cos, stop.sin


@inner
def take_pose(stop: Record, batch: Record, k: int) -> None:
    stop.x, stop.y, stop.yaw = batch.x[k], batch.y[k], batch.yaw[k]
    stop.cos, stop.sin = batch.cos[k], batch.sin[k]
    stop.z = batch.z[k]
    stop.radius = batch.radius[k]
    stop.dwell = batch.dwell[k]


@inner
def only_pose(batch: Record, stop: Record) -> None:
    """Make a batch of one stop's pose, from which a path can start."""
    put_pose(batch, 0, pose_of(stop), stop.radius, stop.dwell)
    batch.count = 1
    batch.z[0] = stop.z
    batch.target[0] = stop.target
    batch.look[0] = stop.look
    batch.total[0] = 0.0
    batch.known_leg = math.inf


def stops_at(poses: Floats) -> Records:
    """Return stops with nothing to see, for rows of x, y and yaw."""
    stops = np.zeros(len(poses), STOP)
    stops["x"], stops["y"], stops["yaw"] = poses.T
    stops["z"] = math.nan
    stops["target"] = -1
    stops["cos"], stops["sin"] = np.cos(poses[:, 2]), np.sin(poses[:, 2])
    return stops


def unit_pose_of(stop: Record) -> UnitPose:
    return stop.item()[:5]


def poses_of(stops: Records) -> list[UnitPose]:
    return stops[_POSE_FIELDS].tolist()


def as_batches(stops: Records) -> Records:
    batches = np.zeros(math.ceil(len(stops) / BATCH_SIZE), POSE_BATCH)
    for field in (*_POSE_FIELDS, "z", "radius", "target", "look"):
        batches[field] = np.resize(stops[field], (len(batches), BATCH_SIZE))
    batches["count"] = np.minimum(len(stops) - BATCH_SIZE * np.arange(len(batches)), BATCH_SIZE)
    return batches


def reversed_tour(tour: Records) -> Records:
    """Return the same closed track flown the other way, which over flat ground costs the same."""
    result = tour[::-1].copy()
    result["yaw"] += math.pi
    for field in ("cos", "sin", "radius"):
        result[field] *= -1
    result["leg"] = np.roll(result["leg"], -1)
    return result


def tour_cost(tour: Records) -> float:
    return float(tour["dwell"].sum() + tour["leg"].sum())
