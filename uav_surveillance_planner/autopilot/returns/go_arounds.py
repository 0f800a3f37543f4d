"""The climb that each autopilot flies after an aborted landing, and what to say if there is no room for it."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...faults import Fault, Figure
from ...planning.space.airfields.climb_outs import (
    ABORT_HEIGHT,
    ClimbOut,
    best_climb_out,
    climb_gradient,
    over_the_ground,
)
from ...planning.space.airfields.go_arounds import blind_landing_warning
from ...review.returns import safe_height
from ...values.mission_parts import Pose
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext
from ..firmware import PX4_LEVEL_UNTIL
from ..ground_checks import ground_range
from ..items import Command, Item
from ..transits.circuits import Circle, circle_size
from ..transits.endings import circle_to_height
from ..transits.landing_heights import home_height
from .hazards import REACH_RADII

_TURN_STEP = math.radians(30)
_PX4_HEIGHTS = range(40, 301, 10)


@dataclass(frozen=True)
class GoAround:
    """A `climb_out`, and the metres above the field at which the autopilot's own straight climb ends.

    A VTOL that has no room for a circuit `stays_over_the_pad`, and comes down again.
    """

    climb_out: ClimbOut
    abort_height: float
    field_z: float
    stays_over_the_pad: bool = False

    @property
    def circle(self) -> Circle:
        lap = self.climb_out.pieces[-1]
        return Circle(lap.centre, 1 / lap.curvature, lap.z)


def _touchdown(context: ExportContext, items: Sequence[Item]) -> Pose:
    approach, landing = [item for item in items if item.steers][-2:]
    place = context.point_of(landing)
    yaw = cmath.phase(place - context.point_of(approach))
    return Pose(place.real, place.imag, yaw, landing.altitude - (context.elevation or 0.0))


def _arduplane(context: ExportContext, items: Sequence[Item]) -> GoAround:
    touchdown = _touchdown(context, items)
    field_z = touchdown.z or 0.0
    if context.flight and context.mission.vehicle.hover:
        # A QuadPlane hovers back up to where its descent began.
        height = -context.flight.landing.climb
        start = Pose(touchdown.x, touchdown.y, touchdown.yaw, field_z + height)
        climb_out = best_climb_out(context.mission, start, field_z, field_z, hovers=True)
        return GoAround(climb_out, height, field_z, stays_over_the_pad=not climb_out.is_clear)
    # The item holds whole metres above home, and 0 would mean the take-off's height.
    home_z = home_height(context, items[-1])
    abort_z = home_z + max(math.ceil(field_z + ABORT_HEIGHT - home_z - 1e-2), 1)
    return GoAround(best_climb_out(context.mission, touchdown, field_z, abort_z), abort_z - field_z, field_z)


def _px4_climb_out(context: ExportContext, touchdown: Pose, height: float) -> ClimbOut:
    """Return the straight climb, and the circle round the touchdown. It may turn back anywhere between them."""
    mission = context.mission
    field_z = touchdown.z or 0.0
    place = complex(touchdown.x, touchdown.y)
    rise = height - PX4_LEVEL_UNTIL
    size = circle_size(mission)
    straight = Piece(place, touchdown.yaw, 0.0, rise / climb_gradient(mission, touchdown.yaw), field_z, rise)
    lap = Piece(place + 1j * size, 0.0, -1 / size, math.tau * size, field_z + height)
    (found,) = over_the_ground(mission, [[straight, lap]], field_z)
    turning_places = np.linspace(place, straight.end, 2 + int(straight.length / size))
    turns = [Piece.circle(complex(point), radii * size) for point in turning_places for radii in (1, REACH_RADII)]
    barriers = (title for piece in (straight, *turns) for title in context.airspace.violated_by(piece, 0.0))
    clearance = math.inf
    if mission.terrain:
        clearance = field_z + rise - float(ground_range(mission, turning_places, REACH_RADII * size)[1].max())
    shortfall = max(found.shortfall, safe_height(mission) - clearance)
    return ClimbOut(found.pieces, min(found.clearance, clearance), shortfall, next(barriers, ""))


def _px4(context: ExportContext, items: Sequence[Item]) -> GoAround:
    touchdown = _touchdown(context, items)
    tried = []
    for height in _PX4_HEIGHTS:
        tried.append(GoAround(_px4_climb_out(context, touchdown, height), height, touchdown.z or 0.0))
        # A higher one only reaches further, so it is no cure for a zone.
        if not tried[-1].climb_out.shortfall:
            return tried[-1]
    return max(tried, key=lambda each: each.climb_out.clearance)


def go_around_for(context: ExportContext, items: Sequence[Item]) -> GoAround | None:
    """Return the go-around of a mission that ends in a landing which can be aborted."""
    if not items[-1].is_landing:
        return None
    if context.autopilot.is_ardupilot:
        return _arduplane(context, items)
    if items[-1].command == Command.VTOL_LAND:
        return None
    return _px4(context, items)


def climb_out_items(context: ExportContext, go_around: GoAround, z: float) -> list[Item]:
    """Return ArduPlane's items from the end of its abort to the top of the circle, at `z`.

    Every waypoint is at that height too, so that the aircraft climbs as fast as it can.
    """
    *lead, _ = go_around.climb_out.pieces
    parts = []
    for piece in lead:
        parts += piece.cut(max(math.ceil(abs(piece.curvature) * piece.length / _TURN_STEP - 1e-6), 1))
    items = [context.waypoint(part.end, z, context.lead(part.end_heading)) for part in parts[:-1]]
    items.append(context.waypoint(parts[-1].end, z, context.entry_lead(parts[-1].end_heading)))
    return [*items, circle_to_height(context, go_around.circle, z)]


def go_around_warnings(context: ExportContext, go_around: GoAround) -> list[Fault]:
    climb_out = go_around.climb_out
    if go_around.stays_over_the_pad:
        wording = "there is no room for a circuit, so after an aborted landing it hovers up and comes down again"
        return [Fault("go_around_hovers", wording)]
    warnings = []
    if context.autopilot.is_px4:
        warnings.append(
            Fault(
                "go_around_waits",
                "after a go-around it circles {height} above the landing, until it is told to go on",
                height=Figure(go_around.abort_height, "m"),
            )
        )
    if climb_out.is_clear:
        return warnings
    straight = climb_out.pieces[0]
    true_yaw = straight.heading - context.frame.convergence(straight.start.real, straight.start.imag)
    return [blind_landing_warning(climb_out, true_yaw), *warnings]
