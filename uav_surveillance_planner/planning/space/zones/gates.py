"""Where detours may pass: poses that skim each zone's corners and curves, in both directions."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ....compute.arrays import Floats
from ....geometry.airspace import Barrier
from ..seams.detours import MOST_GATES

# Finer gates give tighter detours, but routes between them cost the cube of their number.
_USUAL_GATES = 640
# The angle between neighbouring gates, and how far outlines are simplified, in turn radii.
_LEVELS = [(math.pi / 8, 0.02), (math.pi / 6, 0.1), (math.pi / 4, 0.3), (math.pi / 3, 1.0), (math.pi / 2, 3.0)]


def _normals(corners: Floats, step: float) -> list[tuple[Floats, Floats]]:
    """Return each convex corner with the outward directions that span it."""
    if len(corners) == 1:
        return [(corners[0], np.arange(0, math.tau - 1e-9, step))]
    edges = np.roll(corners, -1, axis=0) - corners
    leaving = np.arctan2(edges[:, 1], edges[:, 0]) - math.pi / 2
    turns = (leaving - np.roll(leaving, 1) + math.pi) % math.tau - math.pi
    return [
        (corner, np.linspace(normal - turn, normal, math.ceil(turn / (2 * step) - 1e-6) + 1))
        for corner, normal, turn in zip(corners, leaving, turns, strict=True)
        if turn > 1e-3
    ]


def _gates(barrier: Barrier, clearance: float, radius: float, step: float, tolerance: float) -> list[Floats]:
    keep = barrier.radius + clearance + 0.01 * radius + 0.1
    # Between two gates around a wide curve the path is mostly a chord, which must clear it too.
    spacing = step if barrier.radius else min(2 * step, math.pi / 2)
    offset = max(keep, radius + (keep - radius) / math.cos(spacing / 2))
    return [
        np.column_stack([x + offset * np.cos(normals), y + offset * np.sin(normals), normals + math.pi / 2])
        for (x, y), normals in _normals(barrier.corners(tolerance * radius), step)
    ]


def gate_poses(barriers: Sequence[Barrier], clearance: float, radius: float) -> Floats:
    """Return rows of x, y and yaw, each followed by its reverse. Some may lie in other zones."""
    if not barriers:
        return np.zeros((0, 3))
    shapes = [barrier.shape for barrier in barriers]
    for step, tolerance in _LEVELS:
        corners = shapely.count_coordinates(shapely.simplify(shapes, tolerance * radius))
        # So many corners give too many gates, and making those gates to count them can take seconds.
        if corners > 2 * _USUAL_GATES and tolerance < _LEVELS[-1][1]:
            continue
        found = [gates for barrier in barriers for gates in _gates(barrier, clearance, radius, step, tolerance)]
        poses = np.vstack([np.zeros((0, 3)), *found])
        if 2 * len(poses) <= _USUAL_GATES:
            break
    poses = np.repeat(poses[:: math.ceil(2 * len(poses) / MOST_GATES) or 1], 2, axis=0)
    poses[1::2, 2] += math.pi
    return poses
