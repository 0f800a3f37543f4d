"""A mission's returns and its go-around, put into its items.

Left to itself, ArduPlane turns for home at once, climbs on the way, and circles there. So its mission is followed by
sequences that only a failsafe or an abort starts:

    the landing, a straight climb, a jump to the go-around
    the arrival: a circle to descend on, the landing again, and the same climb and jump
    for each escape: its markers, any spiral, its route, a jump to the arrival
    the go-around: its climb, its route, a jump to the arrival

PX4 climbs by itself, to one height, and makes for its only marker. That leads to the arrival's circle, which an
undisturbed flight jumps over.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ...compute.arrays import Places
from ...faults import Fault, Figure
from ...geometry.airspace import Barrier, barriers, with_zones_near
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext
from ..items import Command, Item
from ..options import FOR_EVER
from ..transits.circuits import circle_size
from ..transits.endings import Ending
from ..transits.landing_heights import home_height
from ..transits.returns import Return, spiral_to
from .arrivals import Arrival, arrival_for
from .escapes import Escape, Escapes, escape_from_circle
from .go_arounds import GoAround, climb_out_items, go_around_for, go_around_warnings
from .hazards import REACH_RADII, HazardMap
from .markers import most_endurance, place_markers
from .routes import Routes
from .starts import Starts, grid_over, starts_along

_MOST_ESCAPE_ITEMS = 160
_PLACES_OFF_THE_PLAN = 250
_CORNERS_ON_THE_PLAN = 40
_CORNERS_ON_A_GRID = 60
_CORNERS_ON_THE_RIM = 20


def _jump(index: int, repeats: int = FOR_EVER) -> Item:
    return Item(Command.JUMP, (index, repeats, 0.0, 0.0))


def _shape(points: Places) -> shapely.Geometry:
    return shapely.multipoints(np.column_stack([points.real, points.imag]))


def _area(context: ExportContext, starts: Starts, arrival: Arrival, go_around: GoAround | None) -> shapely.Geometry:
    """Return the ground that returns begin over and cross: all that the flight and its home enclose."""
    places = [context.home, arrival.circle.centre]
    if go_around and not go_around.stays_over_the_pad:
        places += [go_around.circle.centre, *(piece.start for piece in go_around.climb_out.pieces)]
    return _shape(np.append(starts.points, places)).convex_hull.buffer(REACH_RADII * circle_size(context.mission))


def _corners(starts: Starts, area: shapely.Geometry, spacing: float) -> Places:
    """Return the places that a route home may turn at."""
    on_the_plan = starts.points[:: math.ceil(len(starts.points) / _CORNERS_ON_THE_PLAN)]
    shares = np.linspace(0, 1, _CORNERS_ON_THE_RIM, endpoint=False)
    rim = shapely.get_coordinates(shapely.line_interpolate_point(area.exterior, shares, normalized=True))
    return np.concatenate([on_the_plan, grid_over(area, _CORNERS_ON_A_GRID, spacing), rim[:, 0] + 1j * rim[:, 1]])


class _Sequences:
    """ArduPlane's items after its mission's own."""

    def __init__(
        self,
        context: ExportContext,
        starts: Starts,
        arrival: Arrival,
        go_around: GoAround | None,
        fenced: Sequence[Barrier],
    ) -> None:
        mission = context.mission
        self._context = context
        self._starts = starts
        self._arrival = arrival
        self._go_around = go_around
        area = _area(context, starts, arrival, go_around)
        zones = barriers(with_zones_near(mission, area, 2 * circle_size(mission)))
        self._hazards = HazardMap(context.plan, area, [*zones, *(each for each in fenced if each not in zones)])
        corners = off_the_plan = np.zeros(0, complex)
        if mission.terrain or zones:
            corners = _corners(starts, area, self._hazards.reach)
        if mission.terrain:
            # A pilot may have flown it elsewhere, or may order a second return in the middle of the first.
            off_the_plan = grid_over(area, _PLACES_OFF_THE_PLAN, self._hazards.reach)
        self._routes = Routes(mission, self._hazards, arrival.circle, corners)
        self.escapes = Escapes(mission, self._hazards, self._routes, starts, off_the_plan, arrival.endurance(context))
        self.most_endurance = 0.0

    def _route_items(self, escape: Escape) -> list[Item]:
        waypoints = self._routes.waypoints(escape.corner, escape.z)
        return [self._context.waypoint(each.point, each.z, circle_size(self._context.mission)) for each in waypoints]

    def _escape_items(self, arrival_index: int, room: int) -> list[Item]:
        context = self._context
        doubt = self._starts.spacing + 2 * context.mission.tracking_margin
        markers = place_markers(self.escapes, doubt, min(room, _MOST_ESCAPE_ITEMS))
        self.most_endurance = most_endurance(self.escapes, markers)
        # Some releases count height in the distance to a marker. With all at one height, they take the same one.
        z = self.escapes.highest
        items = []
        for escape in dict.fromkeys(marker.escape for marker in markers):
            items += [context.placed(Command.LAND_START, each.point, z) for each in markers if each.escape == escape]
            if escape.spirals:
                items.append(spiral_to(context, escape.z))
            items += [*self._route_items(escape), _jump(arrival_index)]
        return items

    def _abortable(self, go_around: GoAround, items: Sequence[Item]) -> list[Item]:
        """Return items that end in a landing, with the height of its abort.

        Unless a straight climb follows the landing, an abort goes on to the nearest escape.
        """
        *before, landing = items
        if landing.command == Command.VTOL_LAND:
            return list(items)
        context = self._context
        z = go_around.field_z + go_around.abort_height
        above_home = round(z - home_height(context, landing))
        climb = replace(context.placed(Command.CLIMB_STRAIGHT, context.home, z, (1, 0, 0, 0)), lat=0.0, lon=0.0)
        return [*before, replace(landing, params=(above_home, *landing.params[1:])), climb]

    def _go_around_items(self, go_around: GoAround, landing: Item) -> list[Item]:
        if go_around.stays_over_the_pad:
            return [landing]
        circle = go_around.circle
        escape = escape_from_circle(self._context.mission, self._hazards, self._routes, circle.centre, circle.z or 0.0)
        return [*climb_out_items(self._context, go_around, escape.z), *self._route_items(escape)]

    def after(self, items: Sequence[Item], stowing: Sequence[Item], capacity: int) -> list[Item]:
        """Return a mission's items, followed by the sequences. `stowing` puts the camera away."""
        arrival = [*stowing, *self._arrival.items]
        go_around = self._go_around
        if go_around is None:
            room = capacity - len(items) - len(arrival)
            return [*items, *arrival, *self._escape_items(len(items), room)]
        own = self._abortable(go_around, items)
        if self._arrival.lands:
            arrival = self._abortable(go_around, arrival)
        arrival_index = len(own) + 1
        escapes_index = arrival_index + len(arrival) + 1
        climb = [*self._go_around_items(go_around, items[-1]), _jump(arrival_index)]
        escapes = self._escape_items(arrival_index, capacity - escapes_index - len(climb) - 1)
        to_go_around = _jump(escapes_index + len(escapes))
        # Passing a marker keeps a failsafe from breaking the climb off. Of two at one place, a return takes the first.
        return [*own, to_go_around, *arrival, to_go_around, *escapes, escapes[0], *climb]


def _px4_return(context: ExportContext, starts: Starts, arrival: Arrival) -> tuple[float, float]:
    """Return the height of a level line to the arrival's circle that is clear from anywhere on the flight.

    Also return the seconds of endurance that the costliest such return takes.
    """
    mission = context.mission
    nowhere = np.zeros(0, complex)
    hazards = HazardMap(context.plan, _area(context, starts, arrival, None), [])
    routes = Routes(mission, hazards, arrival.circle, nowhere)
    escapes = Escapes(mission, hazards, routes, starts, nowhere, arrival.endurance(context))
    level = Escape(0, escapes.highest, spirals=mission.terrain is not None)
    z = escapes.highest if mission.terrain else arrival.circle.z or 0.0
    return z, float(escapes.endurance_of(level).max())


def _with_px4_marker(context: ExportContext, items: Sequence[Item], arrival: Arrival) -> list[Item]:
    """Return a whole flight's items with the marker that PX4 demands before a landing."""
    if not context.flight:
        return list(items)
    marker = Item(Command.LAND_START)
    if not arrival.lands:
        return [*items[:-2], marker, *items[-2:]]
    index = arrival.rejoins
    if items[index].is_landing:
        # A waypoint must come just before the landing, so the return shares the mission's.
        index -= 1
        skipped = [marker, arrival.items[0]]
    else:
        skipped = [marker, *arrival.items[:2]]
    return [*items[:index], _jump(index + 1 + len(skipped), 1), *skipped, *items[index:]]


def _px4_carries_on(context: ExportContext, items: Sequence[Item], arrival: Arrival) -> float:
    """Return the last metres of a whole flight, from the waypoint after which it is past its marker."""
    if not context.flight or not arrival.lands:
        return 0.0
    before = [item for item in items[: arrival.rejoins] if item.command == Command.WAYPOINT]
    return arrival.metres + abs(context.point_of(arrival.items[1]) - context.point_of(before[-1]))


def _is_needed(context: ExportContext, items: Sequence[Item], starts: Starts) -> bool:
    """Tell whether the autopilot's own return or go-around would not do."""
    mission = context.mission
    if mission.terrain or context.flight:
        return True
    if not mission.has_zones or context.autopilot.is_px4:
        return False
    if items[-1].is_landing:
        return True
    ways_home = (Piece.between(complex(point), context.home) for point in starts.points)
    return any(context.airspace.violated_by(way, mission.clearance / 2) for way in ways_home)


def _height_warning(context: ExportContext, z: float, max_height: float | None) -> Fault:
    wording = "a return spirals up to {height:.0f}, which is {above_home:.0f} above home, and flies back level"
    if context.autopilot.is_ardupilot:
        wording = (
            "a return climbs as high as its own way home needs, at most to {height:.0f}, "
            "which is {above_home:.0f} above home"
        )
    if max_height is not None:
        wording += ", whatever {key.terrain.max_height} is"
    rise = z - context.ground(context.home, "home")
    return Fault("return_climbs", wording, height=Figure(z, "m"), above_home=Figure(rise, "m"))


def _warnings(context: ExportContext, z: float, arrival: Arrival, go_around: GoAround | None) -> list[Fault]:
    warnings = go_around_warnings(context, go_around) if go_around else []
    if context.flight and not arrival.lands:
        wording = (
            "there is no room to descend beside the way home, so a return circles over home, and must be told to land"
        )
        warnings.append(Fault("return_waits", wording))
    if terrain := context.mission.terrain:
        warnings.append(_height_warning(context, z, terrain.max_height))
    if context.autopilot.is_px4:
        warnings.append(Fault("rally_points_divert", "rally points would lead a return elsewhere"))
    return warnings


def with_returns(
    context: ExportContext,
    items: Sequence[Item],
    ending: Ending,
    transits: Sequence[Piece],
    fenced: Sequence[Barrier],
    stowing: Sequence[Item],
) -> tuple[list[Item], Return | None]:
    """Return the items of an undisturbed flight with its returns and its go-around, and what those rely on.

    `transits` are flown besides the plan, and `fenced` are the shapes of the geofence.
    """
    starts = starts_along(context, transits)
    if not _is_needed(context, items, starts):
        return list(items), None
    arrival = arrival_for(context, items, ending)
    go_around = go_around_for(context, items)
    carries_on = 0.0
    if context.autopilot.is_px4:
        z, endurance = _px4_return(context, starts, arrival)
        whole = _with_px4_marker(context, items, arrival)
        carries_on = _px4_carries_on(context, items, arrival)
    else:
        sequences = _Sequences(context, starts, arrival, go_around, fenced)
        z = sequences.escapes.highest
        whole = sequences.after(items, stowing, context.capacity)
        endurance = sequences.most_endurance
    failsafe = Return(
        z=z,
        circle=arrival.circle,
        items=whole[len(items) :] if context.autopilot.is_ardupilot else [],
        lands=arrival.lands,
        endurance=endurance,
        abort_height=go_around.abort_height if go_around else None,
        carries_on=carries_on,
        warnings=_warnings(context, z, arrival, go_around),
    )
    return whole, failsafe
