"""Tours that begin at their first stop, timed from the start, and the changes that a replan makes to them."""

import math
from dataclasses import dataclass

import numpy as np

from ...compute.arrays import Floats, Records
from ...compute.budget import Budget
from ..problem.costs import arrival_costs, leg_matrix
from ..problem.first_stops import soonest_stops
from ..problem.pose_projection import projected_stops
from ..problem.problem import Problem
from ..problem.tasks.terms import ring_terms
from ..search.fixed_order import refined, with_legs
from ..space.seams.records import BLOCKED

_DRAWS = 96
_NEAREST_PLACES = 24
# The way to a tour is flown once, and the tour perhaps many times.
_LAPS_COMPARED = 3


@dataclass(frozen=True)
class TimedTour:
    """A tour from its first stop, with its times.

    The first `this_round` stops are those still waiting. `ends` are the seconds until each is imaged.
    """

    stops: Records
    this_round: int
    arrival: float  # the cost of reaching the first stop
    ends: Floats
    seconds: float  # until the tour has been flown `_LAPS_COMPARED` times
    tour_time: float


class TourEditor:
    """The changes that a replan can make to a timed tour: move a stop, insert one, or refine the poses."""

    def __init__(self, problem: Problem, seed: int, budget: Budget) -> None:
        self._problem = problem
        self._seed = seed
        self._budget = budget
        self._drift = float(problem.kernel_data.air["ratio"])
        self._start = problem.start

    def timed(self, stops: Records, this_round: int) -> TimedTour:
        stops = with_legs(self._problem, stops)
        arrival = min(float(arrival_costs(self._problem, stops[:1], self._budget)[0]), BLOCKED)
        costs = np.cumsum(stops["dwell"] + stops["leg"])
        ends = arrival + costs - stops["leg"] - self._drift * (stops["x"] - stops["x"][0])
        seconds = self._problem.seconds
        compared = float(arrival + _LAPS_COMPARED * costs[-1]) * seconds
        # A tour that shrinks to a point is flown as a circle.
        lap = float(costs[-1]) if costs[-1] > 1 else self._problem.lap(stops[0])[0]
        return TimedTour(stops, this_round, arrival, ends * seconds, compared, lap * seconds)

    def reordered(self, order: TimedTour, source: int, place: int) -> TimedTour:
        return self.timed(np.insert(np.delete(order.stops, source), place, order.stops[source]), order.this_round)

    def without(self, order: TimedTour, place: int) -> TimedTour:
        this_round = order.this_round
        if place < this_round:
            this_round -= 1
        return self.timed(np.delete(order.stops, place), this_round)

    def _candidates(self, own: Records) -> Records:
        """Return a stop, and others for its target from all over the region."""
        target = int(own["target"][0])
        if target == len(self._problem.regions):
            # The base is a point.
            return own
        region = self._problem.regions[target]
        draw = np.random.default_rng((self._seed, target))
        reach = draw.uniform(region.near, region.far, _DRAWS)
        bearing = draw.uniform(-1, 1, _DRAWS)
        places = complex(region.x, region.y) + reach * np.exp(1j * (region.axis + bearing * region.half_width))
        radii = self._problem.radius * draw.choice([-1, 1], _DRAWS)
        guesses = np.column_stack([places.real, places.imag, draw.uniform(0, math.tau, _DRAWS), radii])
        return np.append(own, projected_stops(self._problem, target, guesses))

    def _legs(self, sources: Records, goals: Records) -> Floats:
        return leg_matrix(self._problem, sources, goals, self._budget.check_cancel)

    def _with_best_first(self, order: TimedTour) -> TimedTour:
        """Return the tour with the best pose for its first stop.

        The old pose may now take a whole turn to reach, as when the wind has widened the turns.
        """
        stops = order.stops.copy()
        soonest = soonest_stops(self._problem, int(stops["target"][0]), 0.0, self._budget)
        choices = np.append(self._candidates(stops[:1]), soonest[soonest["leg"] < math.inf])
        costs = arrival_costs(self._problem, choices, self._budget) + choices["dwell"]
        if len(stops) > 1:
            costs += self._legs(choices, stops[1:2])[:, 0] + self._legs(stops[-1:], choices)[0]
        # It takes a real gain to leave the pose that the aircraft is making for.
        costs[0] -= 0.05
        stops[0] = choices[costs.argmin()]
        return self.timed(stops, order.this_round)

    def polished(self, order: TimedTour) -> TimedTour:
        order = self._with_best_first(order)
        return self.timed(
            refined(
                self._problem,
                ring_terms(self._problem, (order.arrival + 1e-9) * self._problem.seconds),
                order.stops,
                self._seed,
                self._budget,
            ),
            order.this_round,
        )

    def with_target(self, order: TimedTour, own: Records, limits: Floats, *, is_waiting: bool) -> TimedTour:
        """Insert a stop where it costs least and takes no other past its limit: in this round, if it waits and can."""
        stops = order.stops
        choices = self._candidates(own)
        count = len(order.stops)
        nearest = np.argsort(np.hypot(stops["x"] - own["x"], stops["y"] - own["y"]))[:_NEAREST_PLACES]
        places = np.unique([*nearest, *(nearest + 1), order.this_round, count])
        places = places[(places >= order.this_round) | is_waiting]
        added = self._legs(np.append(self._start, stops)[places], choices) + choices["dwell"]
        added += self._legs(choices, stops[places % count]).T
        added -= np.append(order.arrival + self._drift * stops["x"][0], stops["leg"])[places, None]
        delay = added.min(axis=1)
        # Nothing follows the last place, so it always has room.
        room = np.append(np.minimum.accumulate((limits[stops["target"]] - order.ends)[::-1])[::-1], math.inf)
        fits = delay * self._problem.seconds <= np.maximum(room[places], 0) + 1e-6
        in_round = fits & (places <= order.this_round) & (delay < BLOCKED / 2) & is_waiting
        best = int(np.argmin(np.where(in_round if in_round.any() else fits, delay, math.inf)))
        longer = np.insert(stops, places[best], choices[added[best].argmin()])
        return self.timed(longer, order.this_round + 1 if in_round.any() else order.this_round)
