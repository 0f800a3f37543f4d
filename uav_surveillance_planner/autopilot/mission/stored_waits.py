"""A flight's waits as an autopilot stores them: each one's circle, and the seconds of its timer.

A timed loiter is left at the first pass of its exit after the timer has run out. So it lasts from the timer's seconds
to one turn more, however wide or slowly the aircraft circles.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from ...geometry.measures.clock import Wait, waits_of
from ...geometry.timing import ground_radius
from ...geometry.track import Track
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext
from ..items import STORAGE_METRES

# The timer runs out at least this share of a turn before the exit, so that an aircraft on time does not miss the exit.
_LEAST_TIMER_LEAD = 0.15
# Half a turn allows as much for an aircraft that circles too fast as for one that is too slow.
_MOST_TIMER_LEAD = 0.5
# A real turn takes at most this many times its planned time.
_SLOWEST_TURN = 1.15
# The roll limit that a mission asks for leaves room for a circle that is rounded down by this much.
_TIGHTER_METRES = 1.0
# ArduPlane keeps a timer's seconds in 16 bits.
_LONGEST_TIMER = 65_535


@dataclass(frozen=True)
class StoredWait:
    """A wait that is flown as a loiter.

    Attributes:
        entry: where its circle is joined and left.
        centre: its circle's centre.
        radius: in metres, positive for a left turn.
        loops: how many turns are planned.
        z: its height.
        timer: the seconds from its entry after which it may be left, or None if its turns are counted instead.
    """

    entry: complex
    centre: complex
    radius: float
    loops: int
    z: float
    timer: float | None


def _clear_radius(context: ExportContext, wait: Wait, radii: Iterable[float]) -> float | None:
    """Return the first of some radii at which a wait's circle can be flown, and is clear of the zones."""
    tightest = ground_radius(context.mission) - _TIGHTER_METRES
    for radius in radii:
        circle = Piece.circle(complex(wait.x, wait.y), radius).at_height(wait.z)
        if radius >= tightest and not context.airspace.violated_by(circle, -STORAGE_METRES / 2):
            return radius
    return None


def _timer(context: ExportContext, wait: Wait) -> float:
    """Return the seconds after which a wait may be left.

    The earlier that is, the surer a fast aircraft is to fly no turn too many, and the likelier a slow one is to drop a
    turn. Dropping one may shorten the wait only by the `time_margin`, which the windows allow for.
    """
    turn = wait.seconds / wait.turns
    drops_no_turn = wait.seconds - _SLOWEST_TURN * turn * (wait.turns - 1)
    lead = max(drops_no_turn, context.mission.time_margin * wait.seconds)
    return wait.seconds - min(max(lead, _LEAST_TIMER_LEAD * turn), _MOST_TIMER_LEAD * turn)


def _timed_radius(context: ExportContext, wait: Wait) -> float | None:
    """Return the radius at which a wait can be a timed loiter. ArduPlane's is in whole metres."""
    autopilot = context.autopilot
    if not autopilot.is_ardupilot:
        return _clear_radius(context, wait, autopilot.radii_near(wait.radius))
    if not autopilot.times_waits or wait.seconds >= _LONGEST_TIMER:
        return None
    return _clear_radius(context, wait, (round(wait.radius), math.floor(wait.radius), math.ceil(wait.radius)))


def _counted_radius(context: ExportContext, wait: Wait) -> float | None:
    autopilot = context.autopilot
    if not autopilot.counts_turns or wait.turns > autopilot.most_loops:
        return None
    return _clear_radius(context, wait, autopilot.radii_near(wait.radius))


def stored_waits(context: ExportContext) -> dict[tuple[int | None, int], StoredWait]:
    """Return the waits by the visit that each follows and its segment's index. Any that are left out need waypoints.

    All ArduPlane's timed loiters have the radius of one parameter. The wait with the most turns chooses that, since it
    has most to gain from a timer, and a wait of another radius counts its turns.
    """
    # Every lap is flown by the same items.
    waits = sorted((wait for wait in waits_of(context.plan) if wait.lap == 0), key=lambda wait: -wait.turns)
    if not waits:
        return {}
    track = Track(context.plan)
    timed_radii = [_timed_radius(context, wait) for wait in waits]
    shared_radius = next(filter(None, timed_radii), None)
    stored = {}
    for wait, timed_radius in zip(waits, timed_radii, strict=True):
        is_timed = timed_radius is not None and (timed_radius == shared_radius or not context.autopilot.is_ardupilot)
        radius = timed_radius if is_timed else _counted_radius(context, wait)
        if radius is not None:
            stored[wait.after, wait.segment] = StoredWait(
                entry=complex(*track.point_at(wait.distance)[:2]),
                centre=complex(wait.x, wait.y),
                radius=math.copysign(radius, wait.curvature),
                loops=wait.turns,
                z=wait.z,
                timer=_timer(context, wait) if is_timed else None,
            )
    return stored
