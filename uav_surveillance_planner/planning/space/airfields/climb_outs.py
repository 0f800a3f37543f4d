"""The climb after an aborted landing: straight past the runway, perhaps through one turn, to a circle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ....compute.arrays import Floats, Places
from ....geometry.timing import ground_radius, ground_speed
from ....values.mission import Mission
from ....values.mission_parts import Pose
from ....verification.checks.airspace import Airspace
from ....verification.checks.shapes import Piece

# The aircraft climbs this far above the field with its wings level.
ABORT_HEIGHT = 20.0
_TURNING_HEIGHT = 30.0
# The first stretch past the touchdown is taken for runway, over which an elevation file is too coarse to tell.
_LEAST_RUNWAY_METRES = 150.0
_LEAST_CLEARANCE = 12.0
_TURNING_CLEARANCE = 30.0
# An aircraft climbs less well in a turn, so the turn between the two straights is also wide.
_TURNING_CLIMB_FRACTION = 0.8
_TURN_RADII = 1.3
_MORE_STRAIGHT_RADII = (0, 1, 2, 4, 6, 9, 13)
_TURNS_DEG = (30, -30, 60, -60, 90, -90, 135, -135, 180, -180)
_SECOND_STRAIGHT_RADII = (1, 4, 8)
_LEAST_STRAY = 15.0
_POINTS_A_PIECE = 28


@dataclass(frozen=True)
class ClimbOut:
    """One way to climb away from a runway.

    Attributes:
        pieces: with their planned heights, a straight, any turn and second straight, and one lap of the circle.
        clearance: its least metres above the ground, past the runway.
        shortfall: the most metres by which it is too low; 0 if it is high enough everywhere.
        barrier: a zone or the boundary that it violates, if any.
    """

    pieces: tuple[Piece, ...]
    clearance: float = math.inf
    shortfall: float = 0.0
    barrier: str = ""

    @property
    def is_clear(self) -> bool:
        return not self.shortfall and not self.barrier


def climb_gradient(mission: Mission, yaw: float) -> float:
    """Return the metres that the aircraft gains in a metre over the ground, on a course."""
    return mission.vehicle.rates[0] / ground_speed(mission, yaw)


def _runway_metres(mission: Mission, yaw: float) -> float:
    return max(_LEAST_RUNWAY_METRES, ABORT_HEIGHT / climb_gradient(mission, yaw))


def _followed_by(piece: Piece, curvature: float, length: float, gradient: float) -> Piece:
    return Piece(piece.end, piece.end_heading, curvature, length, piece.z + piece.climb, gradient * length)


def _shapes(
    mission: Mission, first: Piece, turns_deg: Sequence[int], more_radii: Sequence[int] = _MORE_STRAIGHT_RADII
) -> list[list[Piece]]:
    """Return the pieces of each climb-out that turns by one of some angles. `first` is the shortest first straight."""
    radius = math.ceil(ground_radius(mission))
    wide = _TURN_RADII * radius
    turning = _TURNING_CLIMB_FRACTION * climb_gradient(mission, mission.wind.towards)
    shapes = []
    for more, turn_deg in product(more_radii, turns_deg):
        length = first.length + more * radius
        straight = replace(first, length=length, climb=first.climb * length / first.length)
        leads = [[straight]]
        if turn_deg:
            turn = _followed_by(
                straight, math.copysign(1 / wide, turn_deg), wide * abs(math.radians(turn_deg)), turning
            )
            gradient = climb_gradient(mission, turn.end_heading)
            leads = [[straight, turn, _followed_by(turn, 0.0, k * radius, gradient)] for k in _SECOND_STRAIGHT_RADII]
        for lead, side in product(leads, (-1, 1)):
            shapes.append([*lead, _followed_by(lead[-1], side / radius, math.tau * radius, turning)])
    return shapes


def _points_along(shapes: list[list[Piece]]) -> tuple[Places, Places, Floats]:
    """Return points on each piece of each shape, the direction to their left, and their heights."""
    starts = np.array([[piece.start for piece in shape] for shape in shapes])[..., None]
    figures = np.array([[(p.heading, p.curvature, p.length, p.z, p.climb) for p in shape] for shape in shapes])
    heading, curvature, length, z, climb = np.moveaxis(figures, -1, 0)[..., None]
    fractions = np.linspace(0, 1, _POINTS_A_PIECE)
    half_turn = curvature * length * fractions / 2
    chords = length * fractions * np.sinc(half_turn / math.pi) * np.exp(1j * (heading + half_turn))
    return starts + chords, 1j * np.exp(1j * (heading + 2 * half_turn)), z + climb * fractions


def over_the_ground(mission: Mission, shapes: list[list[Piece]], field_z: float) -> list[ClimbOut]:
    """Return each shape with its clearance. All shapes have as many pieces, and begin at the touchdown.

    Under the first straight the ground may rise halfway to the path, as under a take-off.
    """
    if mission.terrain is None:
        return [ClimbOut(tuple(shape)) for shape in shapes]
    from ....elevation.ground import ground_of

    first = shapes[0][0]
    points, left, z = _points_along(shapes)
    from_touchdown = np.abs(points[:, 0] - first.start)
    stray = np.full(z.shape, max(mission.tracking_margin, _LEAST_STRAY))
    stray[:, 0] = np.minimum(stray[:, 0], from_touchdown / 10)
    across = points + np.multiply.outer([-1, 0, 1], stray * left)
    ground = ground_of(mission).heights(across.real, across.imag).max(axis=0)
    clearance = np.nan_to_num(z - ground, nan=-math.inf, neginf=-math.inf)
    clearance[:, 0][from_touchdown < _runway_metres(mission, first.heading)] = math.inf
    usual = min(_TURNING_CLEARANCE, mission.terrain.min_height)
    needed = np.full(z.shape, usual)
    needed[:, 0] = np.minimum(np.maximum((z[:, 0] - field_z) / 2, _LEAST_CLEARANCE), usual)
    shortfalls = np.maximum(needed - clearance, 0.0).max(axis=(1, 2)).tolist()
    least = clearance.min(axis=(1, 2)).tolist()
    return [ClimbOut(tuple(shape), *figures) for shape, *figures in zip(shapes, least, shortfalls, strict=True)]


def _first_straight(mission: Mission, start: Pose, field_z: float, abort_z: float) -> Piece:
    """Return the straight that is flown before any turn: to a height to turn at, and well past the end of the abort."""
    z = start.z or 0.0
    gradient = climb_gradient(mission, start.yaw)
    turning_z = field_z + (_TURNING_HEIGHT if mission.terrain else min(mission.turn_height, mission.vehicle.altitude))
    rise = max(turning_z, abort_z + _TURNING_HEIGHT - ABORT_HEIGHT) - z
    length = max(rise / gradient, _runway_metres(mission, start.yaw) + ground_radius(mission))
    return Piece(complex(start.x, start.y), start.yaw, 0.0, length, z, gradient * length)


def _with_barrier(airspace: Airspace, climb_out: ClimbOut) -> ClimbOut:
    barriers = (title for piece in climb_out.pieces for title in airspace.violated_by(piece, 0.0))
    return replace(climb_out, barrier=next(barriers, ""))


def _shortest_clear(airspace: Airspace, climb_outs: list[ClimbOut]) -> ClimbOut | None:
    for climb_out in sorted(climb_outs, key=lambda each: sum(piece.length for piece in each.pieces)):
        if not climb_out.shortfall and _with_barrier(airspace, climb_out).is_clear:
            return climb_out
    return None


def has_straight_climb_out(mission: Mission, touchdown: Pose) -> bool:
    """Tell whether an aircraft can go around with no turn before its circle."""
    z = touchdown.z or 0.0
    shapes = _shapes(mission, _first_straight(mission, touchdown, z, z + ABORT_HEIGHT), (0,))
    return _shortest_clear(Airspace(mission), over_the_ground(mission, shapes, z)) is not None


def best_climb_out(mission: Mission, start: Pose, field_z: float, abort_z: float, *, hovers: bool = False) -> ClimbOut:
    """Return the shortest climb-out that is clear, or else the climb-out that keeps highest above the ground.

    `start` is at the touchdown, at the least height that the climb can begin at. The autopilot holds its course
    until `abort_z`, whatever its mission says. An aircraft that `hovers` is not relied on to climb until it turns.
    """
    airspace = Airspace(mission)
    first = _first_straight(mission, start, field_z, abort_z)
    if hovers:
        first = replace(first, climb=0.0)
    tried = []
    for turns_deg in ((0,), _TURNS_DEG):
        found = over_the_ground(mission, _shapes(mission, first, turns_deg), field_z)
        if clear := _shortest_clear(airspace, found):
            return clear
        tried += found
    # In a blind valley, the least bad way may be to turn as soon as the abort allows.
    soonest = (abort_z - first.z) / climb_gradient(mission, start.yaw)
    if soonest > 0:
        early = replace(first, length=soonest, climb=abort_z - first.z)
        for turns_deg in ((0,), _TURNS_DEG):
            tried += over_the_ground(mission, _shapes(mission, early, turns_deg, (0,)), field_z)
    tried.sort(key=lambda each: (each.shortfall > 0, -each.clearance))
    return _with_barrier(airspace, tried[0])
