"""The state of a flight under way, from which a new plan can continue it.

Times are seconds of flight since the first pose, and a target counts as imaged when its dwell ends.
"""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace

from . import limits
from .mission_parts import Pose, Target
from .plan import Continuation, Plan, Route, Segment


@dataclass(frozen=True)
class RevisitDeadline:
    """The time by which a target should next be imaged.

    `due` is the time that the imaging was first planned for, and `tour_time` is how many seconds a tour took then.
    `target` is the target as it was last planned for.
    """

    target: Target
    due: float
    tour_time: float

    def limit(self, tours: float) -> float:
        """Return the time at which the imaging is late by that share of a tour."""
        return self.due + tours * self.tour_time


@dataclass(frozen=True)
class Round:
    """One pass over the targets. Those `waiting` come before the others.

    While targets drift, plans keep `drift_room` metres inside each region on top of the margin.
    """

    waiting: frozenset[str]
    deadlines: Mapping[str, RevisitDeadline]
    drift_room: float = 0.0

    def after_imaging(self, name: str, next_due: float, tour_time: float) -> "Round":
        deadlines = {**self.deadlines, name: RevisitDeadline(self.deadlines[name].target, next_due, tour_time)}
        waiting = self.waiting - {name}
        if not waiting:
            # The next round begins.
            waiting = frozenset(deadlines)
        return Round(waiting, deadlines, self.drift_room)


@dataclass(frozen=True)
class DwellProgress:
    """A dwell under way, or one that the `approach` is about to begin. `radius` is positive for a left turn."""

    target: str
    radius: float
    loops_flown: float
    loops_left: float
    approach: tuple[Segment, ...] = ()

    @property
    def rest(self) -> Segment:
        """The arc that is still to be flown."""
        return Segment(1 / self.radius, self.loops_left * math.tau * abs(self.radius))


@dataclass(frozen=True)
class FlightState:
    """The state of one aircraft's flight at the pose where a new plan will take over.

    That pose is `start`. It is `along` metres into `plan`, and is reached at the time `now`.

    For a whole flight, `seconds_aloft` is how long its route has been flown, if that is known. `along` cannot tell,
    since it stands still in a hover. It is negative while the aircraft is still climbing to where its route begins.
    """

    plan: Plan
    along: float
    start: Pose
    now: float
    round: Round
    dwelling: DwellProgress | None
    seconds_aloft: float | None = None


@dataclass(frozen=True)
class FlownSoFar:
    """Everything that has been flown of a mission. For a first plan that is nothing.

    `plan` is the whole plan in force. `flight_states` are by aircraft; one that is no longer in the mission's fleet is
    withdrawn, and may still be flying its last tour. Targets named in `done` count as imaged in this round.

    For whole flights, `endurance_left` gives the seconds that some aircraft have at their states, and
    `endurance_at_first` those that they set off with, if that was measured. `clock_time` is what the given mission's
    clock reads at those states; by default, what the plan in force has for them. A replan works out the rest before it
    searches: `delays` say how many seconds after the others a state is reached, `earliest_launches` hold back aircraft
    on the ground, `ways_home` build flights that image nothing more, and `most_laps` are all the laps that are owed.
    """

    plan: Plan | None = None
    flight_states: Mapping[str | None, FlightState] = field(default_factory=dict)
    done: Collection[str] = ()
    endurance_left: Mapping[str | None, float] = field(default_factory=dict)
    endurance_at_first: Mapping[str | None, float] = field(default_factory=dict)
    clock_time: float | None = None
    delays: Mapping[str | None, float] = field(default_factory=dict)
    earliest_launches: Mapping[str | None, float] = field(default_factory=dict)
    ways_home: Mapping[str | None, Callable[[], Plan]] = field(default_factory=dict)
    most_laps: int = limits.LAPS


def completing_visits(route: Route) -> dict[str, int]:
    """Return the index of the visit that completes the imaging of each target. A line or an area has many visits.

    In a replan, a target's visits after that one scan ground that has been scanned since it was last complete.
    """
    resumed = route.continuation or Continuation(0.0)
    indices = [*range(resumed.this_round, len(route.visits)), *range(resumed.this_round)]
    return {route.visits[index].target: index for index in indices} | dict(resumed.completing_visits)


def with_visits_from(route: Route, first: int) -> Route:
    """Return a route whose visits are listed from the one at `first`, and round to the one before it."""
    visits = [*route.visits[first:], *route.visits[:first]]
    resumed = route.continuation
    if resumed:
        completing = [(name, (index - first) % len(visits)) for name, index in resumed.completing_visits]
        resumed = replace(resumed, completing_visits=completing)
    return replace(route, visits=visits, continuation=resumed)


def round_in(part: Plan, now: float) -> Round | None:
    """Return the round that a replanned route keeps, given the time of its start. A first plan has none."""
    continuation = part.route.continuation
    if continuation is None or not continuation.deadlines:
        return None
    targets = {target.name: target for target in part.mission.targets}
    deadlines = {
        name: RevisitDeadline(targets[name], now + due, tour_time)
        for name, due, tour_time in continuation.deadlines
        if name in targets
    }
    if deadlines.keys() != targets.keys():
        return None
    return Round(
        frozenset(continuation.waiting).intersection(deadlines) or frozenset(deadlines),
        deadlines,
        continuation.drift_room,
    )
