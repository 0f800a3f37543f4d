"""A landing's heights above home, so that an error in the ground's height, or in the aircraft's, cancels out."""

from collections.abc import Sequence
from dataclasses import replace

from ..export_context import ExportContext
from ..items import Command, Frame, Item

# A landing this near home is on the same field, whatever slope an elevation file has there.
SAME_FIELD_METRES = 100.0


def home_height(context: ExportContext, landing: Item) -> float:
    """Return the height of the ground at home, as the landing is measured from it."""
    launch = context.mission.launch
    home = complex(launch.x, launch.y) if launch else context.home
    if abs(context.point_of(landing) - home) <= SAME_FIELD_METRES:
        return landing.altitude - (context.elevation or 0.0)
    return context.ground(home, "home")


def above_home(context: ExportContext, items: Sequence[Item]) -> list[Item]:
    """Return a mission's items with each landing above home, with its approach and the climb of its abort.

    A vertical landing's approach keeps its height above sea level, since it has no slope to keep.
    """
    changed = list(items)
    for index, landing in enumerate(items):
        if not landing.is_landing or landing.frame == Frame.ABOVE_HOME:
            continue
        home = home_height(context, landing) + (context.elevation or 0.0)
        indices = [index]
        if landing.command == Command.LAND:
            indices.append(max(k for k in range(index) if items[k].steers))
        if index + 1 < len(items) and items[index + 1].command == Command.CLIMB_STRAIGHT:
            indices.append(index + 1)
        for each in indices:
            changed[each] = replace(items[each], frame=Frame.ABOVE_HOME, altitude=round(items[each].altitude - home, 2))
    return changed
