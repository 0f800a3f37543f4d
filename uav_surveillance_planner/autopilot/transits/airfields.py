"""The take-off and the landing that a whole flight has planned, as items."""

from dataclasses import replace

from ...faults import Fault, Figure, Subject
from ...geometry.compass import compass_of
from ...geometry.track import Track, airborne_start
from ...values.plan import Slope, flight_in
from ..export_context import ExportContext
from ..items import Command, Frame, Item
from .endings import Ending

CLIMB_PITCH_DEG = 15.0
# A take-off item ends at a height, wherever that is reached, and the aircraft would turn back for a waypoint that it
# had passed by then. So the item does this share of the climb, and the waypoint at the take-off's end does the rest.
_TAKEOFF_SHARE = 2 / 3


def takeoff_item(context: ExportContext, takeoff: Slope) -> Item:
    """Return the item. Its place is the first waypoint's, towards which PX4 sets off."""
    end = complex(context.start.x, context.start.y)
    command = Command.VTOL_TAKEOFF
    pitch = 0.0
    rise = takeoff.climb
    if context.mission.vehicle.hover is None:
        command = Command.TAKEOFF
        pitch = CLIMB_PITCH_DEG
        rise *= _TAKEOFF_SHARE
    ground = context.start_z - takeoff.climb
    item = context.placed(command, end, ground + rise, (pitch, 0, 0, context.autopilot.any_yaw))
    if context.autopilot.is_px4:
        return item
    # A QuadPlane takes the item's height as a climb, whatever its frame.
    return replace(item, frame=Frame.ABOVE_HOME, altitude=round(rise, 2))


def launch_warnings(context: ExportContext) -> list[Fault]:
    """Return what the operator must do for the take-off to be the planned one."""
    takeoff = context.flight.takeoff if context.flight else None
    if takeoff is None or (context.mission.vehicle.hover and context.autopilot.is_px4):
        return []
    end = airborne_start(context.plan)
    heading = round(compass_of(takeoff.yaw - context.frame.convergence(end.x, end.y))) % 360
    return [
        Fault(
            "launch_heading",
            "launch on a heading of {heading}, for which the take-off was planned",
            subjects=[Subject("launch")],
            heading=Figure(heading, "°"),
        )
    ]


def planned_landing(context: ExportContext) -> Ending:
    """Return what follows the last waypoint."""
    landing = flight_in(context.plan.route).landing
    track = Track(context.plan, single_loops=True)
    ends = track.at([track.cruise_end, track.length])
    touchdown = complex(ends.x[1], ends.y[1])
    z = float(ends.z[0])
    command = Command.VTOL_LAND if context.mission.vehicle.hover else Command.LAND
    item = context.placed(command, touchdown, z + landing.climb, (0, 0, 0, context.autopilot.any_yaw))
    return Ending([item])


def with_landing(items: list[Item], landing: list[Item]) -> list[Item]:
    """Return a flight's items with its landing. PX4 demands that a waypoint come just before it."""
    last = max(index for index, item in enumerate(items) if item.steers)
    return [*items[:last], *items[last + 1 :], items[last], *landing]
