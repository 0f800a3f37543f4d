"""What a mission's returns rely on, and the spiral that may begin one."""

from dataclasses import dataclass, replace

from ...faults import Fault
from ..export_context import ExportContext
from ..items import Item
from .circuits import Circle, circle_size
from .endings import circle_to_height


@dataclass(frozen=True)
class Return:
    """The returns that a failsafe or the pilot can start in mid-mission.

    Attributes:
        z: the height at which a level flight to the `circle` is clear from anywhere.
        circle: where they descend, at the height that they descend to.
        items: those that they add after the mission's own.
        lands: whether they go on from there to the landing. Otherwise they wait.
        endurance: about the seconds of it that the costliest takes.
        abort_height: the metres above the field to which a go-around first climbs, if there is one.
        carries_on: the last metres of the mission, in which the autopilot finishes it instead.
        warnings: what the operator should know of them.
    """

    z: float
    circle: Circle
    items: list[Item]
    lands: bool
    endurance: float
    abort_height: float | None
    carries_on: float
    warnings: list[Fault]


def spiral_to(context: ExportContext, z: float) -> Item:
    """Return an item that climbs on the spot to a height.

    ArduPlane reads a latitude and longitude of 0 as wherever it is.
    """
    item = circle_to_height(context, Circle(context.home, -circle_size(context.mission)), z)
    return replace(item, lat=0.0, lon=0.0)
