"""Orders a replan so that no target starves.

Every target has a deadline for its next imaging. The order that the aircraft is flying meets them all, and so does
adding a target at its end. Any other change is made only if it leaves each target late by no more than a limit.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from ...compute.arrays import Floats, Records
from ...compute.budget import Budget
from ...values.flight_state import RevisitDeadline, Round
from ..problem.costs import arrival_costs
from ..problem.problem import Problem
from ..space.seams.records import BLOCKED
from ..space.seams.stops import reversed_tour
from .timed_tours import TimedTour, TourEditor

# How many tours late a target may be made: by new targets, by better poses, and by targets that have moved.
# Each leaves room for the next, and the last for an aircraft that flies a little slower than planned.
_BY_NEW = 0.3
_BY_POSES = 0.38
_BY_MOVES = 0.45
# Another order must be this much shorter, or the aircraft would dither between the two.
_WORTH_CHANGING = 0.99
_MOST_PASSED = 4


class DeadlineOrdering:
    """The ordering of one route within its targets' deadlines. Its tour may take `limit` seconds."""

    def __init__(self, problem: Problem, owed: Round, now: float, limit: float, seed: int, budget: Budget) -> None:
        self._problem = problem
        self._owed = owed
        self._now = now
        self._budget = budget
        self._targets = problem.targets
        self._editor = TourEditor(problem, seed, budget)
        self._names = problem.names
        self._limit = limit
        self._deadlines = [owed.deadlines.get(name) for name in self._names]

    def fits(self, order: TimedTour) -> bool:
        return order.tour_time <= self._limit and order.arrival < BLOCKED / 2

    def _limits(self, tours: float) -> Floats:
        return np.array([deadline.limit(tours) - self._now if deadline else math.inf for deadline in self._deadlines])

    def _lateness(self, order: TimedTour, tours: float) -> Floats:
        """Return each target's seconds past its limit; 0 for those within it, or not in the order."""
        late = np.zeros(len(self._names))
        late[order.stops["target"]] = np.maximum(order.ends - self._limits(tours)[order.stops["target"]], 0)
        return late

    def _is_no_later(self, changed: TimedTour, order: TimedTour, tours: float) -> bool:
        return bool((self._lateness(changed, tours) <= self._lateness(order, tours) + 1e-6).all())

    def _polished(self, order: TimedTour) -> TimedTour:
        better = self._editor.polished(order)
        is_blocked = order.seconds >= BLOCKED / 2 * self._problem.seconds
        if better.tour_time > max(self._limit, order.tour_time):
            return order
        return better if is_blocked or self._is_no_later(better, order, _BY_POSES) else order

    def _waiting_first(self, stops: Records, waits: Callable[[str], bool]) -> TimedTour:
        waiting = np.array([waits(self._names[target]) for target in stops["target"]])
        for place in np.flatnonzero(stops["target"] == len(self._targets)).tolist():
            # The base stays before the target that follows it.
            waiting[place] = waiting[(place + 1) % len(stops)]
        return self._editor.timed(stops[np.argsort(~waiting, kind="stable")], int(waiting.sum()))

    def _has_moved(self, index: int) -> bool:
        """Tell a target that has changed since the last plan by more than a hundredth of a tour."""
        deadline = self._owed.deadlines.get(self._names[index])
        if deadline is None:
            return False
        target = self._targets[index]
        detour = 2 * math.dist((target.x, target.y), (deadline.target.x, deadline.target.y))
        is_same_kind = (
            replace(deadline.target, x=target.x, y=target.y, priority=target.priority, aircraft=target.aircraft)
            == target
        )
        return not is_same_kind or detour / self._problem.mission.vehicle.speed > 0.01 * deadline.tour_time

    def _without_disruptive_moves(self, order: TimedTour) -> TimedTour:
        """Take out each target that has moved so far that others would be late. It then counts as a new one."""
        moved = np.array([self._has_moved(index) for index in range(len(self._names))])
        while True:
            stops = order.stops
            is_late = (self._lateness(order, _BY_MOVES) > 0) & ~moved
            late = np.flatnonzero(is_late[stops["target"]])
            if not late.size:
                break
            suspects = np.flatnonzero(moved[stops["target"][: late[0]]])
            if not suspects.size:
                break
            legs = np.append(order.arrival, stops["leg"])
            worst = int(suspects[np.argmax(legs[suspects] + stops["dwell"][suspects] + legs[suspects + 1])])
            self._deadlines[stops["target"][worst]] = None
            order = self._polished(self._editor.without(order, worst))
        return order

    def most_tours_late(self, order: TimedTour) -> float:
        """Return how far the latest target is past its widest limit."""
        tour_times = np.array([deadline.tour_time if deadline else 1.0 for deadline in self._deadlines])
        return float((self._lateness(order, _BY_MOVES) / tour_times).max())

    def _hurried(self, order: TimedTour) -> TimedTour:
        """Let a late target pass others of its round that can wait. Wind, zones or a small move can make one late."""
        while self.most_tours_late(order) and self._budget.seconds_left() > 0:
            late = int(self._lateness(order, _BY_MOVES)[order.stops["target"]].argmax())
            first = max(order.this_round if late >= order.this_round else 0, late - _MOST_PASSED)
            moves = {move for place in range(first, late) for move in ((late, place), (place, late))}
            others = [self._editor.polished(self._editor.reordered(order, *move)) for move in sorted(moves)]
            best = min([order, *others], key=self.most_tours_late)
            if self.most_tours_late(best) > max(self.most_tours_late(order) - 0.01, 0.0):
                break
            order = best
        return order

    def _completed(self, order: TimedTour, free: Records, done: Collection[str]) -> TimedTour:
        """Add the targets that the order lacks. Those left when time runs out go at its end, which delays no other."""
        missing = free[~np.isin(free["target"], order.stops["target"])]
        is_waiting = np.array([self._names[target] not in done for target in missing["target"]], bool)
        for index in range(len(missing)):
            if index and self._budget.seconds_left() <= 0:
                return self._editor.timed(np.append(order.stops, missing[index:]), order.this_round)
            own = missing[index : index + 1]
            order = self._editor.with_target(order, own, self._limits(_BY_NEW), is_waiting=bool(is_waiting[index]))
        return self._polished(order) if len(missing) else order

    def _rival(self, order: TimedTour, free: Records) -> TimedTour:
        """Return the free search's tour, begun at the same target and with the same ones in this round."""
        turned = np.roll(free, -int(np.argmax(free["target"] == order.stops["target"][0])))
        waiting = {self._names[target] for target in order.stops["target"][: order.this_round]}
        return self._editor.polished(self._waiting_first(turned, lambda name: name in waiting))

    def order(self, kept: Records, free: Records, done: Collection[str], inherited: Collection[str]) -> TimedTour:
        """Return the shortest order found that keeps the round and its deadlines.

        `kept` holds the old plan's stops as it would go on, and `free` the shortest tour found in any order.

        Of the targets that `kept` lacks, those `done` wait for the next round, and the `inherited` are in this one.
        """
        if not (kept["target"] < len(self._targets)).any():
            return self._waiting_first(free, lambda name: name not in done)
        names = {self._names[target] for target in kept["target"]}
        waiting = self._owed.waiting & names
        this_round = waiting if waiting or inherited else names
        order = self._polished(self._waiting_first(kept, lambda name: name in this_round))
        order = self._without_disruptive_moves(order)
        order = self._hurried(order)
        order = self._completed(order, free, done)
        best = order
        for tour in [free] if self._problem.is_one_way else [free, reversed_tour(free)]:
            rival = self._rival(order, tour)
            is_better = rival.seconds < _WORTH_CHANGING * best.seconds and self._is_no_later(rival, order, _BY_NEW)
            if self.fits(rival) and (is_better or not self.fits(best)):
                best = rival
        return best

    def trimmed(self, order: TimedTour) -> tuple[TimedTour, dict[int, float | None]]:
        """Drop the optional targets that are worth least for their time, until the tour fits. Give what each saved."""
        dropped: dict[int, float | None] = {}
        worth = np.array([math.inf if each.priority is None else each.priority for each in self._targets] + [math.inf])
        while order.tour_time > self._limit and (order.stops["target"] < len(self._targets)).sum() > 1:
            stops = order.stops
            costs = np.roll(stops["leg"], 1) + stops["dwell"] + stops["leg"]
            place = int((worth[stops["target"]] / np.maximum(costs, 1e-9)).argmin())
            if worth[stops["target"][place]] == math.inf:
                break
            shorter = self._polished(self._editor.without(order, place))
            saved = max(order.tour_time - shorter.tour_time, 0.0)
            dropped[int(stops["target"][place])] = saved if saved < BLOCKED / 4 * self._problem.seconds else None
            order = shorter
        return order, dropped

    def rotated(self, free: Records, wished: TimedTour) -> tuple[TimedTour, bool]:
        """Return the free tour from the stop that repeats the fewest targets of this round, and if that is none."""
        waiting = np.isin(free["target"], wished.stops["target"][: wished.this_round]) | (not wished.this_round)
        is_target = free["target"] < len(self._targets)
        arrivals = arrival_costs(self._problem, free, self._budget)
        choices = []
        for first in np.flatnonzero(arrivals < BLOCKED / 2).tolist() or [0]:
            length = int(np.flatnonzero(np.roll(waiting, -first)).max(initial=0)) + 1
            repeats = int(np.roll(is_target & ~waiting, -first)[:length].sum())
            choices.append((repeats, float(arrivals[first]), first, length))
        repeats, _, first, length = min(choices)
        return self._editor.timed(np.roll(free, -first), length), repeats == 0

    def round_of(self, order: TimedTour) -> Round:
        """Return the round that an order begins.

        A moved target that cannot be reached in time gets a new deadline. One that wind or zones delay does not.
        """
        deadlines = {}
        waiting = set()
        for place, (index, end) in enumerate(zip(order.stops["target"].tolist(), order.ends.tolist(), strict=True)):
            if index == len(self._targets):
                continue
            target = self._targets[index]
            deadline = self._owed.deadlines.get(target.name)
            if deadline is None or (self._now + end > deadline.limit(_BY_MOVES) and self._has_moved(index)):
                deadline = RevisitDeadline(target, self._now + end, order.tour_time)
            deadlines[target.name] = replace(deadline, target=target)
            if place < order.this_round:
                waiting.add(target.name)
        return Round(frozenset(waiting or deadlines), deadlines)
