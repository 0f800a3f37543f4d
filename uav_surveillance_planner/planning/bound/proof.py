"""One mission's provers, at work on threads of their own. The bound is the highest that any prover reaches."""

import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress

from ...compute.arrays import Records
from ...compute.budget import Budget
from ...compute.jit import core_count
from ...values.errors import CancelledError
from ...values.mission import Mission
from .cells.covers import first_sites
from .cells.floor import floor_of
from .one_tree.subsets import FEWEST_SITES, SubsetSearch
from .orders.tree import OrderTree
from .relaxed.relaxation import Relaxation

# The gap counts as closed at this fraction of the tour. With the allowances for rounding, that is printed as 0.1%.
CLOSED_GAP = 0.0009
# A prover has this long to get going, before it can be dropped for having fallen behind.
_GRACE_SECONDS = 1.0
# The tree's own bookkeeping holds the GIL, so more threads would only wait.
_MOST_THREADS = 4


class Proof:
    """A proof, under way, that no tour of a mission is shorter than `lower_bound`.

    Attributes:
        relaxation: the relaxed mission that the proof is about.
    """

    def __init__(self, mission: Mission, tour_time: float, seed: int) -> None:
        """Prepare to prove as high a bound as possible, up to the time of a known tour."""
        relaxation = Relaxation(mission)
        self.relaxation = relaxation
        self._floor = floor_of(relaxation)
        self._upper_bound = relaxation.added_length(tour_time)
        self._tolerance = CLOSED_GAP * tour_time / relaxation.seconds
        # The tree that keeps the initial time limit can prove more, but has several roots to work through.
        self._trees = [OrderTree(relaxation, relaxation.sites[:0], self._floor, self._upper_bound, self._tolerance)]
        firsts = first_sites(relaxation.plane, relaxation.sites)
        if len(firsts):
            self._trees.append(OrderTree(relaxation, firsts, self._floor, self._upper_bound, self._tolerance))
        # In order, from the quickest prover to the strongest.
        self._provers: list[SubsetSearch | OrderTree] = [*self._trees]
        if len(relaxation.sites) >= FEWEST_SITES:
            self._provers.insert(0, SubsetSearch(relaxation, self._upper_bound, seed))
        self._in_use = self._provers
        self._threads: list[Future[None]] = []
        self._clock = Budget()

    @property
    def lower_bound(self) -> float:
        """The seconds that have been proven so far."""
        return self.relaxation.proven_seconds(self._best_length())

    def _best_length(self) -> float:
        return max(prover.bound for prover in self._provers)

    def note_tour(self, tour_time: float) -> None:
        """Take note of a shorter tour, which leaves less to prove."""
        self._upper_bound = self.relaxation.added_length(tour_time)
        for tree in self._trees:
            tree.tighten(self._upper_bound)

    def take_promising_cycle(self) -> Records | None:
        """Return the cells of a relaxed tour that may lie near a shorter real tour; None if no tree has met any."""
        for tree in reversed(self._trees):
            cycle = tree.solver.promising
            if cycle is not None:
                tree.solver.promising = None
                return cycle
        return None

    def can_rise(self) -> bool:
        """Drop the provers that are finished or overtaken, and tell whether the bound may still rise."""
        for thread in self._threads:
            if thread.done():
                # A prover's own error is raised here.
                thread.result()
        self._in_use = [prover for prover in self._in_use if not (prover.is_finished or self._is_overtaken(prover))]
        return bool(self._in_use) and self._best_length() < self._upper_bound - self._tolerance

    def _is_overtaken(self, prover: SubsetSearch | OrderTree) -> bool:
        """Tell whether a stronger prover has passed this prover's bound."""
        stronger = self._provers[self._provers.index(prover) + 1 :]
        if prover.bound <= self._floor or self._clock.seconds_used() < _GRACE_SECONDS:
            return False
        return any(other.bound > prover.bound for other in stronger)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Run the provers for the length of a `with` block. Nothing waits for their threads, which end soon after."""
        is_over = threading.Event()
        count = max(min(core_count(), _MOST_THREADS), len(self._provers))
        pool = ThreadPoolExecutor(count)
        try:
            budget = Budget(cancelled=is_over.is_set)
            self._threads = [pool.submit(self._work, number, budget) for number in range(count)]
            yield
        finally:
            is_over.set()
            pool.shutdown(wait=False)

    def _work(self, number: int, budget: Budget) -> None:
        """Step the prover of that number while it is in use, and then the strongest tree that is still in use."""
        with suppress(CancelledError):
            while True:
                budget.check_cancel()
                choices = [*self._provers[number : number + 1], *reversed(self._trees)]
                prover = next((each for each in choices if each in self._in_use), None)
                if prover is None:
                    return
                prover.step(budget)
