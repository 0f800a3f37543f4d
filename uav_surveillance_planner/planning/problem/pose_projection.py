"""Projects any pose onto the nearest one that serves its target."""

import math
from dataclasses import replace

import numpy as np

from ...compute.arrays import Flags, Floats, Ints, Random, Records
from ...compute.jit import RANDOM, TABLE, kernel
from ...compute.random_numbers import random_state
from ...geometry.pose_batches import POSE_BATCH
from ...values.plan import Route, Visit
from ..space.seams.poses import place
from ..space.seams.records import BATCH_TYPE, BLOCKED, KERNEL_DATA_TYPE, KernelData
from ..space.seams.screening import screen
from ..space.seams.serving_heights import KEEP_HEIGHT
from ..space.seams.stops import STOP, STOPS_TYPE, take_pose
from .problem import PlacedScan, Problem


@kernel(KERNEL_DATA_TYPE, BATCH_TYPE[::1], TABLE, STOPS_TYPE, RANDOM)
def project_guesses(kernel_data: KernelData, batches: Records, guesses: Floats, stops: Records, random: Random) -> None:
    """Project a guess for each stop onto the nearest valid pose, keeping the stop's own height.

    A guess is a row of the centre's x and y, the yaw, and the signed radius of the dwell.
    """
    for i in range(len(stops)):
        region = kernel_data.regions[stops[i].target]
        place(region, batches[0], 0, guesses[i, 0], guesses[i, 1], guesses[i, 2], guesses[i, 3])
        batches[0].count = 1
        batches[0].z[0] = stops[i].z
        screen(kernel_data, region, batches[0], 0, (0.0, 0.0, 0.0), KEEP_HEIGHT, random)
        take_pose(stops[i], batches[0], 0)


def projected_unit_stops(
    problem: Problem, targets: Ints | int, unit_guesses: Floats, z: Floats | float = math.nan
) -> Records:
    """Return valid stops nearest to some guesses in the kernels' units."""
    stops = np.zeros(len(unit_guesses), STOP)
    stops["target"] = targets
    stops["leg"] = math.inf
    stops["z"] = z
    project_guesses(problem.kernel_data, np.zeros(1, POSE_BATCH), unit_guesses, stops, random_state(0))
    return stops


def projected_stops(problem: Problem, targets: Ints | int, guesses: Floats, z: Floats | float = math.nan) -> Records:
    """Return valid stops nearest to some guesses in metres and radians."""
    return projected_unit_stops(
        problem, targets, np.column_stack([problem.poses_to_unit(guesses), guesses[:, 3] / problem.radius]), z
    )


def stay_as_they_are(problem: Problem, stops: Records) -> Flags:
    """Tell for each stop whether it is valid with the pose and the dwell that it has."""
    radii = stops["radius"]
    guesses = np.column_stack(
        [stops["x"] - radii * stops["sin"], stops["y"] + radii * stops["cos"], stops["yaw"], radii]
    )
    valid = projected_unit_stops(problem, stops["target"], guesses, stops["z"])
    changes = [np.abs(valid[field] - stops[field]) for field in ("x", "y", "cos", "sin", "dwell")]
    return np.asarray(np.max(changes, axis=0) < 1e-9)


def _point_stops(problem: Problem, visits: list[Visit], targets: Ints) -> Records:
    guesses = []
    for visit in visits:
        centre = visit.dwell.centre(visit.pose) if visit.dwell else (visit.pose.x, visit.pose.y)
        guesses.append((*centre, visit.pose.yaw, 1 / visit.dwell.curvature if visit.dwell else 0.0))
    heights = [math.nan if visit.pose.z is None else visit.pose.z for visit in visits]
    return projected_stops(problem, targets, np.array(guesses).reshape(-1, 4), np.array(heights))


def stops_of(problem: Problem, route: Route) -> Records:
    """Return an earlier route's visits to targets that are still wanted. Those to points are moved to valid poses."""
    indices = {name: index for index, name in enumerate(problem.names)}
    scanned = {target.name for target in problem.targets if target.extent}
    visits = []
    for visit in route.visits:
        if visit.target in indices and (visit.target in scanned) == bool(visit.scan):
            visits.append(visit)
    stops = np.zeros(len(visits), STOP)
    is_scan = np.array([bool(visit.scan) for visit in visits], bool)
    points = [visit for visit in visits if not visit.scan]
    stops[~is_scan] = _point_stops(problem, points, np.array([indices[visit.target] for visit in points]))
    for index in np.flatnonzero(is_scan).tolist():
        stops[index] = problem.stop_for(PlacedScan(replace(visits[index], leg=())))[0]
    # A pose that has no height, or that the camera cannot serve, may have no valid one near it to be moved to.
    if problem.terrain_model or problem.has_camera:
        return stops[stops["dwell"] < BLOCKED]
    return stops
