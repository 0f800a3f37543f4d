"""Searches for the set of sites whose Held-Karp bound is highest.

A tour through all the sites is also a tour through any subset. Where regions overlap, the parts of the decomposition
can disagree at no cost, so the bound is higher without most such regions.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....compute.arrays import Ints, Records
from ....compute.budget import Budget
from ....compute.jit import FLOAT, INTS, kernel
from ..relaxed.plane import length, unit, y_scaled
from ..relaxed.relaxation import Relaxation
from ..relaxed.sites import SITES_TYPE
from ..relaxed.turns import least_progress
from .ascent import BRANCH, ascend
from .links import links_between, measure_gaps

FEWEST_SITES = 10
# The time and memory of a step grow with the square of the number of sites.
_MOST_SITES = 1500
# A climb begins from regions that are apart by one of these fractions of their reach.
_SPACINGS = (0.4, 0.0, 0.8, -0.4)
# Regions are taken smallest first. After the first climb, each size is scaled at random by up to this factor.
_SHUFFLING = 2.0
# An ascent takes this many sizes of step. The sizes fall between two fractions of the mean leg.
_STEP_SIZES = 50
_LARGEST_STEP = 0.25
_SMALLEST_STEP = 0.003
# How many steps of each size are taken: to try a set, and for a set that has become the best.
_TRIAL_STEPS = 3
_THOROUGH_STEPS = 25
_TRIALS_A_POLISH = 60


class _Trial(NamedTuple):
    """The indices of some sites, and how many steps of each size their ascent takes."""

    sites: Ints
    steps: int


@kernel(SITES_TYPE, INTS, FLOAT, FLOAT, FLOAT, feature="bound")
def _move_spaced_to_front(sites: Records, ranked: Ints, spacing: float, distance: float, y_scale: float) -> int:
    """Move to the front of `ranked` each site that is apart from the sites already there, and return how many.

    Two sites are apart if `spacing` times their mean reach lies between their cores, and `distance` between their hubs.
    """
    taken = 0
    for index in ranked:
        core = sites[index].core
        is_apart = True
        for other in ranked[:taken]:
            other_core = sites[other].core
            chord = y_scaled(other_core.hub - core.hub, y_scale)
            reach = (core.reach + other_core.reach) / 2
            if length(chord) <= distance:
                is_apart = False
            elif length(chord) < (2 + spacing) * reach:
                is_apart = least_progress(core, other_core, unit(chord), y_scale) > spacing * reach
            if not is_apart:
                break
        if is_apart:
            ranked[taken] = index
            taken += 1
    return taken


class SubsetSearch:
    """Hill climbs over sets of sites. Only one thread may call `step`.

    Attributes:
        bound: no tour adds less to the shortest dwells.
        is_finished: whether too few regions are apart for this bound to be of use.
    """

    def __init__(self, relaxation: Relaxation, upper_bound: float, seed: int) -> None:
        self._sites = relaxation.sites
        self._y_scale = float(relaxation.plane["y_scale"])
        self._upper_bound = upper_bound
        self._random = np.random.default_rng(seed)
        self._current = np.zeros(0, np.int64)
        self._current_bound = -math.inf
        self._trials = self._climbs()
        self.bound = -math.inf
        self.is_finished = False

    def step(self, budget: Budget) -> None:
        """Try one set."""
        trial = next(self._trials, None)
        if trial is None:
            self.is_finished = True
            return
        chosen, steps = trial
        if not FEWEST_SITES <= len(chosen) <= _MOST_SITES:
            return
        bound = self._ascend(self._sites[chosen], steps, budget)
        # Only equal efforts can be compared.
        if steps == _TRIAL_STEPS and bound > self._current_bound:
            self._current = chosen
            self._current_bound = bound

    def _ascend(self, sites: Records, steps: int, budget: Budget) -> float:
        gaps = np.empty((len(sites), len(sites)))
        measure_gaps(sites, self._y_scale, gaps)
        links, first_link = links_between(sites, gaps, self._y_scale)
        costs = np.maximum(gaps, 0.0)
        branches = np.zeros(len(sites), BRANCH)
        best = -math.inf
        for size in np.geomspace(_LARGEST_STEP, _SMALLEST_STEP, _STEP_SIZES) * self._upper_bound / len(sites):
            budget.check_cancel()
            best = max(best, ascend(sites, links, first_link, costs, branches, self._y_scale, size, steps))
            self.bound = max(self.bound, best)
        return best

    def _spaced_subset(self, ranked: Ints, spacing: float, distance: float = 0.0) -> Ints:
        ranked = ranked.copy()
        return np.sort(ranked[: _move_spaced_to_front(self._sites, ranked, spacing, distance, self._y_scale)])

    def _first_set(self, ranked: Ints, spacing: float) -> Ints:
        chosen = self._spaced_subset(ranked, spacing)
        distance = self._upper_bound / len(ranked)
        while len(chosen) > _MOST_SITES:
            chosen = self._spaced_subset(ranked, spacing, distance)
            distance *= 1.2
        return chosen

    def _toggle(self, site: int) -> Ints:
        """Return the current set with a site taken out, or else put in place of the sites that it overlaps."""
        if site in self._current:
            return self._current[self._current != site]
        kept = [
            other for other in self._current.tolist() if len(self._spaced_subset(np.array([site, other]), 0.0)) == 2
        ]
        return np.array(sorted([*kept, site]))

    def _climb(self) -> Iterator[_Trial]:
        """Change one site at a time, until no change helps."""
        polished = None
        before = -math.inf
        while self._current_bound > before:
            before = self._current_bound
            for done, site in enumerate(self._random.permutation(len(self._sites)).tolist()):
                if done % _TRIALS_A_POLISH == 0 and self._current is not polished:
                    polished = self._current
                    yield _Trial(polished, _THOROUGH_STEPS)
                yield _Trial(self._toggle(site), _TRIAL_STEPS)

    def _climbs(self) -> Iterator[_Trial]:
        sizes = self._sites["core"]["reach"]
        ranked = np.argsort(sizes, kind="stable")
        while True:
            self._current_bound = -math.inf
            for spacing in _SPACINGS:
                yield _Trial(self._first_set(ranked, spacing), _TRIAL_STEPS)
            if self._current_bound == -math.inf:
                return
            yield from self._climb()
            ranked = np.argsort(sizes * self._random.uniform(1.0, _SHUFFLING, len(sizes)))
