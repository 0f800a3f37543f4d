"""Writes the polyline out as items, with a waypoint wherever a camera command needs one.

An item that only acts runs when the waypoint before it is accepted, which is some way short of it.
ArduPlane drops those that have not started when the next one is accepted, so each camera command gets its own.
"""

from dataclasses import dataclass, field
from itertools import pairwise

from ..export_context import ExportContext
from ..items import Item
from .camera_commands import CameraCommand, series_items
from .loiters import loiter_at
from .polyline import Corner, Polyline
from .stored_waits import StoredWait

# New waypoints are this many seconds from others, so that the line between two has a direction.
_LEAST_GAP = 0.08


@dataclass
class _Waypoint:
    """A waypoint, its acceptance radius in metres, and the items that run when it is accepted."""

    along: float
    point: complex
    acceptance: float
    actions: list[Item] = field(default_factory=list)


class _Section:
    """The part of the flight from one loiter, or its beginning, to the next, or its end."""

    def __init__(
        self,
        context: ExportContext,
        polyline: Polyline,
        corners: list[Corner],
        acceptance: float,
        commands: list[CameraCommand],
    ) -> None:
        self._context = context
        self._polyline = polyline
        self._commands = commands
        self._gap = _LEAST_GAP * context.speed
        self._first, *self._corners, last = corners
        self._end = _Waypoint(last.along, last.point, acceptance)
        self._waypoints = [self._waypoint(corner.along, corner.point) for corner in self._corners]
        self._free_from = self._first.along

    def _waypoint(self, along: float, point: complex) -> _Waypoint:
        return _Waypoint(along, point, self._context.lead(self._polyline.course(along - 1)))

    def _place_for(self, along: float) -> float:
        """Return the place of a waypoint that is accepted at `along`."""
        return self._polyline.away_from(along, self._context.lead(self._polyline.course(along)))

    def _loiter(self) -> list[Item]:
        circles = self._first.loiter
        if circles is None:
            return []
        needed = [self._end.along, *(corner.along for corner in self._corners if corner.is_visit)]
        free = min(needed + [self._place_for(command.latest) for command in self._commands]) - self._gap
        loiter = loiter_at(self._context, self._polyline, circles, self._first.along, free)
        self._waypoints = [waypoint for waypoint in self._waypoints if waypoint.along > loiter.rejoin + self._gap / 2]
        if self._end.along > loiter.rejoin + self._gap / 2:
            self._waypoints.insert(0, self._waypoint(loiter.rejoin, loiter.exit))
            self._free_from = loiter.rejoin - 1.5 * self._gap
        if self._end.along - self._first.along < (lead := self._context.lead(self._polyline.course(self._first.along))):
            # Straight out of a loiter it may be passed wide, and ArduPlane would turn back for it.
            self._end.acceptance = lead
        if isinstance(circles, StoredWait):
            return loiter.items
        start, stop = series_items(self._context, abs(circles.radius))
        return [*start, *loiter.items, *stop]

    def _attach(self, command: CameraCommand, last: float) -> bool:
        gap = self._gap
        earliest = self._place_for(command.earliest)
        along = min(max(earliest, self._free_from + gap), last)
        if along < self._free_from + gap / 2 or command.earliest >= self._end.along - self._end.acceptance:
            return False
        span = max(along - gap, self._free_from), max(along, min(self._place_for(command.latest), last)) + gap
        waypoint = next((each for each in self._waypoints if span[0] < each.along < span[1]), None)
        if waypoint is None:
            waypoint = self._waypoint(along, self._polyline.point(along))
            self._waypoints.append(waypoint)
            self._waypoints.sort(key=lambda each: each.along)
        if earliest > waypoint.along + gap:
            # There is no way left to put it on, so it is accepted later instead.
            waypoint.acceptance = abs(waypoint.point - self._polyline.point(command.earliest))
        waypoint.actions.append(command.item)
        self._free_from = waypoint.along
        return True

    def items(self) -> list[Item]:
        items = self._loiter()
        for index, command in enumerate(self._commands):
            if self._end.actions or not self._attach(
                command, self._end.along - self._gap * (len(self._commands) - index)
            ):
                self._end.actions.append(command.item)
        for waypoint in (*self._waypoints, self._end):
            items += [
                self._context.waypoint(
                    waypoint.point, float(self._polyline.heights(waypoint.along)), waypoint.acceptance
                ),
                *waypoint.actions,
            ]
        return items


def polyline_items(
    context: ExportContext, polyline: Polyline, commands: list[CameraCommand], *, turns_at_end: bool = False
) -> list[Item]:
    """Return the mission items that fly a polyline, after the waypoint at its first corner.

    Camera commands that are due beyond its end follow the last waypoint.
    """
    corners = polyline.corners
    # A wait may begin at the first corner, where a fly-over's picture is then taken.
    items = [command.item for command in commands if corners[0].loiter and not command.after]
    loiters = 0
    breaks = sorted({0, len(corners) - 1, *(index for index, corner in enumerate(corners) if corner.loiter)})
    if len(breaks) == 1:
        return [command.item for command in commands]
    for first, last in pairwise(breaks):
        if corners[first].loiter:
            loiters += 1
        lead = context.lead if turns_at_end and last == breaks[-1] else context.entry_lead
        own = [command for command in commands if command.after == loiters]
        items += _Section(
            context, polyline, corners[first : last + 1], lead(polyline.course(corners[last].along - 1)), own
        ).items()
    return items
