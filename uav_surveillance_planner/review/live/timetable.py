"""Where along a plan's endless track each target's imaging begins and ends."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...geometry.track import Track
from ...values.flight_state import DwellProgress, RevisitDeadline, Round, completing_visits
from ...values.plan import Plan


@dataclass(frozen=True)
class Slot:
    """One imaging, in metres along the track. A fly-over has no length."""

    target: str
    start: float
    end: float
    radius: float  # positive for a left turn
    loops_before: float  # flown under an earlier plan
    next_end: float  # of the same target
    is_last: bool = True  # of its target's visits in a lap, so that the target is then imaged


NO_MORE = Slot("", math.inf, math.inf, 0.0, 0.0, math.inf)


class Timetable:
    """The distances along a plan's endless track at which each imaging begins and ends."""

    def __init__(self, plan: Plan, track: Track) -> None:
        self._plan = plan
        self._track = track
        self._lap: list[Slot] = []
        self._resumed: list[Slot] = []
        # A whole flight has only so many laps.
        self._laps = plan.route.flight.laps if plan.route.flight else math.inf
        completing = completing_visits(plan.route)
        for index, (visit, start) in enumerate(zip(plan.route.visits, track.visit_distances.tolist(), strict=True)):
            end = start + sum(segment.length for segment in visit.imaging_track)
            is_last = index == completing[visit.target]
            radius = 1 / visit.dwell.curvature if visit.dwell else 0.0
            if not plan.mission.is_base(visit.target):
                self._lap.append(Slot(visit.target, start, end, radius, 0.0, end + track.tour_length, is_last))
        resumed = plan.route.continuation
        if resumed and resumed.target:
            *approach, arc = plan.route.initial[: resumed.segment + 1]
            start = sum(each.length for each in approach)
            ends = (slot.end for slot in self._lap if slot.target == resumed.target and slot.is_last)
            again = next(ends, track.length)
            self._resumed = [
                Slot(resumed.target, start, start + arc.length, 1 / arc.curvature, resumed.loops_flown, again)
            ]

    def slots(self, distance: float) -> Iterator[Slot]:
        """Yield those that end at a distance or later. A tour has no last one, and a whole flight's is `NO_MORE`."""
        yield from (slot for slot in self._resumed if slot.end >= distance)
        lap = max(self.laps_done(distance) - 1, 0)
        while lap < self._laps:
            shift = lap * self._track.tour_length
            lap = lap + 1
            for slot in self._lap:
                if slot.end + shift >= distance:
                    yield replace(slot, start=slot.start + shift, end=slot.end + shift, next_end=slot.next_end + shift)
        yield NO_MORE

    def laps_done(self, distance: float) -> int:
        track = self._track
        if self._plan.route.flight and distance >= track.final_distance:
            return self._plan.route.flight.laps
        return int(max(distance - track.initial_length, 0) // track.tour_length) if track.tour_length else 0

    def seconds_at(self, distance: float) -> float:
        if self._plan.route.flight:
            return self._track.seconds_at(distance)
        trace = self._track.at(distance)
        laps = round((distance - trace.distance[0]) / self._track.tour_length)
        return float(self._track.times(trace)[0] + laps * self._plan.route.tour_time)

    def distance_at(self, seconds: float) -> float:
        route = self._plan.route
        if route.flight:
            return self._track.distance_at(seconds)
        laps = max((seconds - route.initial_time) // route.tour_time, 0.0)
        return self._track.distance_at(seconds - laps * route.tour_time) + laps * self._track.tour_length

    def dwelling(self, distance: float) -> DwellProgress | None:
        slot = next(self.slots(distance))
        if not slot.radius or distance < slot.start or (distance == slot.start and not slot.loops_before):
            return None
        lap = math.tau * abs(slot.radius)
        return DwellProgress(
            slot.target, slot.radius, slot.loops_before + (distance - slot.start) / lap, (slot.end - distance) / lap
        )

    def coming_dwell(self, distance: float) -> DwellProgress | None:
        """Return one that begins within a loop's length."""
        slot = next(self.slots(distance))
        if not 0 <= slot.start - distance < (lap := math.tau * abs(slot.radius)):
            return None
        approach = tuple(self._track.segments(distance, slot.start))
        return DwellProgress(slot.target, slot.radius, 0.0, (slot.end - slot.start) / lap, approach)

    def first_round(self, now: float) -> Round:
        """Return the round that a plan made afresh begins."""
        targets = {target.name: target for target in self._plan.mission.targets}
        tour_time = self._plan.route.tour_time
        # A whole flight may finish a dwell at a target that it does not visit again.
        unvisited = [slot for slot in self._resumed if slot.target not in self._plan.route.order]
        deadlines = {
            slot.target: RevisitDeadline(targets[slot.target], now + self.seconds_at(slot.end), tour_time)
            for slot in (*self._lap, *unvisited)
        }
        return Round(frozenset(deadlines if self._plan.route.flight else targets), deadlines)

    def after(self, owed: Round, slot: Slot, now: float) -> Round:
        """Return the round once a slot has been flown."""
        if not slot.is_last or slot.target not in owed.deadlines:
            return owed
        if self._plan.route.flight and slot.next_end > self._track.final_distance + 1e-6:
            # No further round begins.
            return replace(owed, waiting=owed.waiting - {slot.target})
        due = now + self.seconds_at(slot.next_end) - self.seconds_at(slot.end)
        return owed.after_imaging(slot.target, due, self._plan.route.tour_time)
