"""What follows the last lap."""

import cmath
import math
from dataclasses import dataclass, field, replace

from ...faults import Fault
from ...geometry.compass import yaw_of
from ...values.errors import InfeasibleError
from ...values.mission_parts import Pose
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext
from ..ground_checks import is_safe
from ..items import Command, Item
from .circuits import Circle, Transit, circle_size, landing_from, low_height, way_home


@dataclass(frozen=True)
class Ending:
    """What follows the last lap.

    `items` follow `transit`, which leads from the first visit. `circle` is the one that they wait or descend on.
    `descent` are the items that land from that circle, if a return can.
    """

    items: list[Item] = field(default_factory=list)
    transit: Transit | None = None
    warnings: list[Fault] = field(default_factory=list)
    circle: Circle | None = None
    descent: list[Item] = field(default_factory=list)


def circle_to_height(context: ExportContext, circle: Circle, height: float) -> Item:
    return context.placed(Command.LOITER_TO_ALTITUDE, circle.centre, height, (1, -circle.radius, 0, 1))


def wait_on(context: ExportContext, circle: Circle) -> Item:
    height = context.mission.vehicle.altitude if circle.z is None else circle.z
    return context.placed(
        Command.LOITER_UNLIMITED, circle.centre, height, (0, 0, -circle.radius, context.autopilot.any_yaw)
    )


def _wait(context: ExportContext, entry: complex, dwell_radius: float, tour_end: Pose) -> Ending:
    size = circle_size(context.mission)
    left = cmath.rect(1, tour_end.yaw + math.pi / 2)
    for radius in filter(None, (dwell_radius, size, -size)):
        centre = entry + radius * left
        pieces = [Piece.circle(centre, abs(radius))]
        if context.autopilot.fence_bars_centres:
            pieces.append(Piece.circle(centre, 0))
        is_high = is_safe(context.mission, pieces[0].at_height(tour_end.z or 0.0))
        if is_high and not any(context.airspace.violated_by(piece, 0.005) for piece in pieces):
            circle = Circle(centre, radius, tour_end.z)
            return Ending([wait_on(context, circle)], circle=circle)
    raise InfeasibleError(
        Fault(
            "no_room_to_wait",
            "no circle at the tour's end is clear of the zones and the ground to wait on; "
            "choose another ending, such as a landing",
            option="ending",
        )
    )


def _land(context: ExportContext, tour_end: Pose, lat: float, lon: float, heading_deg: float) -> Ending:
    """Fly at height to a circle beside the final approach, descend on it, and glide in."""
    touchdown = complex(*context.frame.to_local(lat, lon))
    ground = context.ground(touchdown, "the landing place")
    height = ground + low_height(context.mission)
    yaw = yaw_of(heading_deg) + context.frame.convergence(touchdown.real, touchdown.imag)
    landing = landing_from(context.mission, tour_end, touchdown, ground, yaw)
    items = [
        circle_to_height(context, landing.circle, height),
        context.waypoint(landing.final, height),
        context.placed(Command.LAND, touchdown, ground, (0, 0, 0, context.autopilot.any_yaw)),
    ]
    if context.autopilot.is_px4:
        # PX4 demands the marker. ArduPlane would refuse to arm with it, unless RTL_AUTOLAND were set.
        items.insert(0, Item(Command.LAND_START))
    return Ending(items, landing.transit, circle=landing.circle, descent=items)


def _go_home(context: ExportContext, tour_end: Pose) -> Ending:
    transit = way_home(context.mission, tour_end, context.home)
    if context.mission.terrain is None:
        return Ending([Item(Command.RETURN_TO_LAUNCH)], transit)
    # The autopilot's own return would first climb above every hill of the mission.
    circle = Circle(context.home, -circle_size(context.mission), transit.end.z)
    return Ending([wait_on(context, circle)], transit, circle=circle)


def ending_of(context: ExportContext, entry: complex, dwell_radius: float) -> Ending:
    """Return what follows the last lap, by the user's choice and the obstacles.

    The tour ends at `entry`, where its first visit is stored. `dwell_radius` is that visit's, or 0.
    """
    options = context.options
    tour_end = context.plan.route.visits[0].pose
    if options.landing:
        return _land(context, tour_end, *options.landing)
    if options.ending == "loiter":
        return _wait(context, entry, dwell_radius, tour_end)
    if not context.has_obstacles:
        return Ending([Item(Command.RETURN_TO_LAUNCH)] if options.ending == "rtl" else [])
    # Left to itself, the autopilot would fly straight home or circle where it is, whatever lies there.
    if options.ending == "rtl" or context.autopilot.returns_at_end:
        try:
            return _go_home(context, tour_end)
        except InfeasibleError as error:
            if options.ending == "rtl":
                raise
            (cause,) = error.refusals
            warning = Fault(
                "ends_at_first_target",
                "the mission ends by circling at the first target, since {cause}",
                subjects=cause.subjects,
                cause=cause,
                option="home",
            )
            return replace(_wait(context, entry, dwell_radius, tour_end), warnings=[warning])
    return _wait(context, entry, dwell_radius, tour_end)
