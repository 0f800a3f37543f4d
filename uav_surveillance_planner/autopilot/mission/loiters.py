"""A dwell or a wait as loiter items that are left at the right place, after the right number of loops."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from ...geometry.timing import lap_time
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext
from ..items import STORAGE_METRES, Command, Item
from .polyline import Circles, Polyline
from .quantised_visits import QuantisedVisit
from .stored_waits import StoredWait

# ArduPlane leaves within 10° of a waypoint on the circle. One this far round lets it go as soon as the turns are
# counted, yet is not missed if counting began late.
_EXIT_TURN = math.radians(3)
# Turning the other way both before and after a loop rounds off both its ends, so it is left this much later.
_MAKE_UP_TURN = math.radians(8)
# PX4 waits for its exit heading only if the next waypoint is over 1.05 radii from the centre.
_OUTSIDE = 1.2
# Time counts no more loops than this for an aircraft that is 14% off its speed.
_LOOPS_BY_TIME = 3
_MOST_COUNTS = 8
_GATE_OFFSET = 0.1
_GATE_STEP = math.radians(150)
# A wait's timer may run out anywhere on its circle. These gates, each so far before the exit, lead there from anywhere.
_WAIT_GATES = (math.radians(190), math.radians(95), 0.0)


@dataclass(frozen=True)
class Loiter:
    """The items that fly one dwell or wait.

    After the items comes a waypoint at `exit`, from which the polyline is taken up `rejoin` metres along.
    """

    items: list[Item]
    exit: complex
    rejoin: float


def _on_circle(circles: Circles, turn: float) -> complex:
    return circles.centre + (circles.entry - circles.centre) * cmath.rect(1, math.copysign(1, circles.radius) * turn)


def _counted(context: ExportContext, circles: Circles) -> Item:
    return context.placed(Command.LOITER_TURNS, circles.centre, circles.z, (circles.loops, 0.0, -circles.radius, 1.0))


def _timed(context: ExportContext, circles: Circles, seconds: float, by_heading: bool) -> Item:
    params = math.ceil(max(seconds, 0) * 100) / 100, float(by_heading), -circles.radius, 1.0
    return context.placed(Command.LOITER_TIME, circles.centre, circles.z, params)


def _gate(context: ExportContext, circles: Circles, turn: float) -> Item:
    """Return a gate that holds the mission up until the aircraft is this far round, or up to 190° further.

    PX4 passes a gate once it is on the same side of it as the next item, which is the circle's centre.
    """
    towards = _on_circle(circles, turn - math.acos(_GATE_OFFSET)) - circles.centre
    return context.placed(Command.GATE, circles.centre + _GATE_OFFSET * towards, circles.z)


def _tangent_exit(
    context: ExportContext, polyline: Polyline, quantised: QuantisedVisit, along: float, free: float
) -> tuple[float, float] | None:
    """Return a place on the polyline that the circle's tangent leads to as planned, and the turn up to that tangent."""
    size = abs(quantised.radius)
    spacing = context.speed / 10
    places = np.arange(along + context.lead(polyline.course(along)), min(free, along + 4 * math.tau * size), spacing)
    outside = np.abs(polyline.points(places) - quantised.centre) >= max(_OUTSIDE * size, size + context.speed)
    if not outside.any():
        return None
    rejoin = float(places[outside.argmax()])
    offset = polyline.point(rejoin) - quantised.centre
    bearing = math.copysign(1, quantised.radius) * cmath.phase(offset / (quantised.entry - quantised.centre))
    turn = (bearing - math.acos(size / abs(offset)) + 0.2) % math.tau - 0.2
    flown = np.array([*(_on_circle(quantised, part) for part in np.linspace(0, turn, 60)), polyline.point(rejoin)])
    planned = polyline.points(np.arange(along, rejoin, spacing))
    line = shapely.LineString(np.column_stack([flown.real, flown.imag]))
    strays = shapely.distance(line, shapely.points(planned.real, planned.imag)).max() > 1.5 + 0.02 * size
    barred = context.airspace.violated_by(Piece.between(flown[-2], flown[-1]), -STORAGE_METRES / 2)
    return None if strays or barred or turn > math.pi else (rejoin, turn)


def _make_up(context: ExportContext, polyline: Polyline, quantised: QuantisedVisit, along: float) -> float:
    """Return how many radians later a loop is left, to make up for the rounding of its ends.

    An orbit has no need of it, since it counts the bearing from its target and not the turn.
    """
    course = cmath.phase(1j * (quantised.entry - quantised.centre) * quantised.radius)
    lead = context.lead(course)
    turns = course - polyline.course(along - lead), polyline.course(along + lead) - course
    rounded = sum(max(-math.remainder(turn, math.tau) * math.copysign(1, quantised.radius), 0.0) for turn in turns)
    return 0.0 if quantised.target.view == "full" else _MAKE_UP_TURN * min(max(2 * rounded - 1.2, 0.0), 1.0)


def _left_by_heading(
    context: ExportContext, polyline: Polyline, circles: Circles, item: Item, along: float, free: float, late: float
) -> Loiter:
    """Return ArduPlane's loiter, which is one item and leaves for a waypoint on the circle."""
    size = abs(circles.radius)
    wanted = min((_EXIT_TURN + late) * size, context.lead(polyline.course(along)) / 2)
    ahead = min(wanted, max(free - along, 0.0) / 2)
    # A loop that must be left late is, even if that is past the next waypoint, which is then accepted at once.
    on_circle = _on_circle(circles, (wanted if late else ahead) / size)
    # It judges a waypoint outside the circle differently, and its map is true to only 0.3%.
    inside = circles.centre + (on_circle - circles.centre) * (size * 0.996 - 0.1) / abs(on_circle - circles.centre)
    is_barred = context.airspace.violated_by(Piece.between(inside, polyline.point(along + size / 2)), -STORAGE_METRES)
    return Loiter([item], on_circle if is_barred else inside, along + ahead)


def _timed_loiter(
    context: ExportContext, polyline: Polyline, quantised: QuantisedVisit, along: float, free: float, late: float
) -> Loiter:
    """Return PX4's loiter, which lasts a time. It leaves on a tangent if it can, and otherwise at gates."""
    size = abs(quantised.radius)
    course = polyline.course(along)
    lap = lap_time(context.mission, size)
    run_in = context.lead(course) / context.ground_speed(course)
    if (
        quantised.loops <= _LOOPS_BY_TIME
        and not late
        and (found := _tangent_exit(context, polyline, quantised, along, free))
    ):
        rejoin, turn = found
        seconds = run_in + (quantised.loops - 0.5 + turn / math.tau) * lap
        return Loiter([_timed(context, quantised, seconds, True)], polyline.point(rejoin), rejoin)
    items = []
    counts = min(math.ceil(quantised.loops / _LOOPS_BY_TIME), _MOST_COUNTS)
    leave = late - 0.25 * context.lead(course) / size
    for index, loops in enumerate(np.diff(np.linspace(0, quantised.loops, counts + 1).round()).tolist()):
        seconds = (loops - 0.45) * lap
        if index == 0:
            seconds += run_in
        items.append(_timed(context, quantised, seconds, False))
        items += [_gate(context, quantised, leave - _GATE_STEP), _gate(context, quantised, leave)]
    return Loiter([*items, _timed(context, quantised, 0.0, False)], quantised.entry, along)


def _wait_loiter(context: ExportContext, polyline: Polyline, wait: StoredWait, along: float, free: float) -> Loiter:
    """Return the items of a wait. Both autopilots start its timer when they accept the waypoint at its entry."""
    course = polyline.course(along)
    run_in = context.entry_lead(course) / context.ground_speed(course)
    if wait.timer is None:
        loiter = _left_by_heading(context, polyline, wait, _counted(context, wait), along, free, 0.0)
    elif context.autopilot.is_ardupilot:
        # It stores whole seconds, and of the radius only its sign.
        item = _timed(context, wait, round(run_in + wait.timer), False)
        loiter = _left_by_heading(context, polyline, wait, item, along, free, 0.0)
    else:
        leave = -0.25 * context.lead(course) / abs(wait.radius)
        gates = [_gate(context, wait, leave - turn) for turn in _WAIT_GATES]
        items = [_timed(context, wait, run_in + wait.timer, False), *gates, _timed(context, wait, 0.0, False)]
        loiter = Loiter(items, wait.entry, along)
    return replace(loiter, items=[replace(item, is_wait=True) for item in loiter.items])


def loiter_at(context: ExportContext, polyline: Polyline, circles: Circles, along: float, free: float) -> Loiter:
    """Return the items of a dwell or a wait, `along` metres into the flight. Up to `free`, no waypoint is needed."""
    if isinstance(circles, StoredWait):
        return _wait_loiter(context, polyline, circles, along, free)
    late = _make_up(context, polyline, circles, along)
    if context.autopilot.counts_turns:
        return _left_by_heading(context, polyline, circles, _counted(context, circles), along, free, late)
    return _timed_loiter(context, polyline, circles, along, free, late)
