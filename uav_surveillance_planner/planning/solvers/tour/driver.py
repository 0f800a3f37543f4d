"""Runs the annealing chains within a budget and returns the best tour."""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ....compute.annealing import Schedule, chain_count, run_chains
from ....compute.arrays import Records
from ....compute.budget import Budget
from ...problem.costs import arrival_costs
from ...problem.first_stops import FirstStops
from ...problem.problem import Problem
from ...search.initial.effort import FEW_TARGETS, CetspEffort, cetsp_effort
from ...space.seams.records import BLOCKED
from .anneal import BEST, CURRENT, anneal, grow, polish
from .chain import Chain, new_chain
from .fixed_order import started_soonest
from .refine import EVERYWHERE, FINEST

# Temperatures, as shares of the mean leg.
_HOT = 1.2
_WARM = 0.3
_FREEZING = 0.2
_QUENCH_SHARE = 0.15
_POLISH_SHARE = 0.05
_POLISH_ROUNDS = 400
_STEP_SECONDS = 2e-4  # roughly; it only sets how many restarts a time limit gets
# Steps among zones or terrain cost about the square of this more, so the fixed effort takes fewer.
_ZONE_SLOWNESS = 3
_TERRAIN_SLOWNESS = 4
_INSERTS_A_BURST = 20
# With many targets, poses are refined only as finely as the temperature can tell: to this share of it, or that scale.
_FINEST_A_DEGREE = 0.1
_ROUGHEST = 0.3
# With 100 targets, about this many steps on a CETSP tour take as long as one here. They slow down more with size.
_CETSP_STEPS_A_STEP = 4.0
_CETSP_STEP_SECONDS = 2e-5
_FIRST_SCALES = (EVERYWHERE, EVERYWHERE, 0.5, 0.4, 0.3, 0.2, 0.1, 0.05)


class TourSearch:
    """One search for the shortest tour that has a stop within the initial time limit."""

    def __init__(self, problem: Problem, first_stops: FirstStops, seed: int, effort: float = 1.0) -> None:
        self._problem = problem
        self._first_stops = first_stops
        self._seed = seed
        self._size = len(problem.kernel_data.regions)
        self._rounds = _POLISH_ROUNDS if effort else 0
        self._slowness = slowness_of(problem)
        self._cetsp_effort = cetsp_effort(problem.mission)
        self._steps = int(effort / self._slowness * min(300 * self._size, 20_000 + 12 * self._size))

    def run(self, budget: Budget, warm_starts: Sequence[Records] = ()) -> Records:
        """Return a tour that starts at the stop reached soonest. Warm starts may lack targets."""
        chains = [(index, new_chain(self._size, self._seed, index)) for index in range(chain_count(budget))]

        def explore(numbered: tuple[int, Chain], chain_budget: Budget) -> None:
            index, chain = numbered
            self._explore(chain, index, warm_starts[index % len(warm_starts)] if warm_starts else None, chain_budget)

        run_chains(explore, chains, budget)
        winner = min((chain for _, chain in chains), key=lambda chain: chain.costs[BEST])
        return started_soonest(self._problem, winner.best, budget)

    def _anneal(
        self, chain: Chain, heats: tuple[float, float], share: float, budget: Budget, report: Callable[[float], None]
    ) -> None:
        """Cool a chain between two temperatures, for that `share` of the fixed effort."""
        level = -1.0
        temperature = 0.0
        for steps, fraction in Schedule(budget, int(self._steps * share)):
            # Once a level, not once a burst, whose length depends on the clock.
            if fraction != level:
                level = fraction
                temperature = _mean_leg(chain) * cooled(heats[0], fraction, heats[1])
            # Poses need not be refined far beyond what the temperature can tell apart.
            finest = FINEST
            if self._size > FEW_TARGETS:
                finest = min(max(_FINEST_A_DEGREE * temperature, FINEST), _ROUGHEST)
            self._burst(budget, anneal, chain, steps, temperature, finest)
            report(fraction)

    def _start_from_cetsp(self, chain: Chain, effort: CetspEffort, budget: Budget) -> None:
        """Make the current tour the best of some CETSP tours, each with its poses refined."""
        from ...search.initial.search import cetsp_tour

        steps = self._steps * effort.share * _CETSP_STEPS_A_STEP * min((100 / self._size) ** 0.35, 1.0)
        if budget.is_timed:
            steps = budget.seconds_left() / _CETSP_STEP_SECONDS
        found: list[tuple[float, Records]] = []
        tries = max(int(steps / (effort.steps * self._size)), 1)
        while len(found) < tries and (not found or budget.seconds_left() > 0):
            share = budget.portion(1 / (tries - len(found)))
            seeds = (self._seed, int(chain.random[0]))
            stops = cetsp_tour(self._problem, np.arange(self._size), int(steps / tries), effort.coldest, share, *seeds)
            self._begin(chain, stops, budget)
            for scale in _FIRST_SCALES:
                budget.check_cancel()
                rounds = 2 if budget.seconds_left() > 0 else 1
                self._burst(budget, polish, chain, rounds, scale)
            found.append((float(chain.costs[CURRENT]), chain.current.copy()))
        self._begin(chain, min(found, key=lambda pair: pair[0])[1], budget)

    def _run(
        self, chain: Chain, number: int, warm_start: Records | None, budget: Budget, report: Callable[[float], None]
    ) -> None:
        """Make a first tour, and anneal it.

        Some runs go without a CETSP tour, in case its estimate of the turns misleads them all alike.
        """
        effort = self._cetsp_effort
        if warm_start is not None:
            self._begin(chain, warm_start, budget)
            self._anneal(chain, effort.heats if effort and effort.is_wide else (_WARM, _FREEZING), 1.0, budget, report)
        elif effort and (effort.is_wide or number % 4 != 3):
            self._start_from_cetsp(chain, effort, budget.portion(effort.share))
            self._anneal(chain, effort.heats, 1 - effort.share, budget.portion(1.0), report)
        else:
            self._begin(chain, None, budget)
            self._anneal(chain, (_HOT, _FREEZING), 1.0, budget, report)

    def _explore(self, chain: Chain, index: int, warm_start: Records | None, budget: Budget) -> None:
        # Past the fixed effort, fresh runs find a better order more surely than a slower one.
        runs = 1
        if budget.is_timed and not (self._cetsp_effort and self._cetsp_effort.is_wide):
            runs = min(max(int(budget.seconds_left() / (self._steps * self._slowness**2 * _STEP_SECONDS)), 1), 1000)
        annealing = budget.portion(1 - _POLISH_SHARE)

        def report(done: int, fraction: float) -> None:
            self._report(chain, "search", (done + fraction) / runs * (1 - _POLISH_SHARE), budget)

        for done in range(runs):
            if done and annealing.seconds_left() <= 0:
                break
            self._run(
                chain,
                index + done,
                None if done else warm_start,
                annealing.portion(1 / (runs - done)),
                partial(report, done),
            )
        chain.current[:] = chain.best
        chain.costs[CURRENT] = chain.costs[BEST]
        for rounds, fraction in Schedule(budget.portion(1.0), self._rounds):
            self._burst(budget, polish, chain, rounds, 0.1 * 1e-3**fraction)
            self._report(chain, "refine", 1 - _POLISH_SHARE * (1 - fraction), budget)

    def _burst(self, budget: Budget, kernel: Callable[..., None], *arguments: object) -> None:
        work = partial(kernel, self._problem.kernel_data, self._first_stops, *arguments)
        # Among hundreds of zones, one step can outlast the time that a cancel may take.
        if self._slowness > 1:
            budget.wait_for(work)
        else:
            work()

    def _report(self, chain: Chain, stage: str, fraction: float, budget: Budget) -> None:
        cost = float(chain.costs[BEST])
        budget.report(stage, fraction, cost * self._problem.seconds if cost < BLOCKED else None)

    def _begin(self, chain: Chain, warm_start: Records | None, budget: Budget) -> None:
        """Make a whole current tour, by inserting every target that the warm start lacks."""
        shuffler = np.random.default_rng(chain.random[0])
        stops = chain.trial[:0] if warm_start is None else warm_start.copy()
        stops["leg"] = math.inf
        stops["is_first"] = False
        first_target = -1
        if len(self._first_stops.targets):
            late = self._first_stops.row_of[stops["target"]] < 0
            arrivals = np.where(late, math.inf, arrival_costs(self._problem, stops, budget))
            if arrivals.min(initial=math.inf) <= self._first_stops.limit:
                stops["is_first"][arrivals.argmin()] = True
            else:
                first_target = int(shuffler.choice(self._first_stops.targets))
                stops = stops[stops["target"] != first_target]
        chain.trial[: len(stops)] = stops
        chain.place_of[:] = -1
        missing = shuffler.permutation(np.setdiff1d(np.arange(self._size), stops["target"]))
        for first in range(0, max(len(missing), 1), _INSERTS_A_BURST):
            budget.check_cancel()
            targets = missing[first : first + _INSERTS_A_BURST]
            self._burst(budget, grow, chain, len(stops) + first, targets, first_target)


def slowness_of(problem: Problem) -> int:
    """Return by what factor the fixed effort takes fewer steps than in open sky."""
    if problem.terrain_model:
        return _TERRAIN_SLOWNESS
    if problem.mission.has_zones:
        return _ZONE_SLOWNESS
    return 1


def cooled(hottest: float, fraction: float, freezing: float = _FREEZING) -> float:
    """Spend most of a run where orders still change, then quench."""
    return hottest * (freezing / hottest) ** fraction * min((1 - fraction) / _QUENCH_SHARE + 0.02, 1.0)


def _mean_leg(chain: Chain) -> float:
    # The floor keeps moves alive where overlapping regions leave almost no legs.
    return max(float(chain.best["leg"].sum(where=chain.best["leg"] < BLOCKED)) / len(chain.best), 0.3)
