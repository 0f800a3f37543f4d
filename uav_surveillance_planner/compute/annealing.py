"""Running compiled searches in short bursts, on every core, under a clock or a step count."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from .budget import Budget
from .jit import core_count

State = TypeVar("State")

# The same on every machine, so that a seed names one plan.
_FIXED_CHAINS = 2
_MOST_CHAINS = 8
_BURST_SECONDS, _MOST_STEPS = 0.01, 100_000
_LEVELS = 50


def chain_count(budget: Budget) -> int:
    return min(core_count(), _MOST_CHAINS) if budget.is_timed else _FIXED_CHAINS


class Schedule:
    """Yields (steps, share done) until a timed budget is spent, or else for a fixed step count.

    The share moves in fixed levels, so the length of the bursts cannot change an untimed result.
    """

    def __init__(self, budget: Budget, steps: int) -> None:
        self._budget = budget
        self._steps_a_level = max(steps // _LEVELS, 1)

    def __iter__(self) -> Iterator[tuple[int, float]]:
        budget, burst, done, pace = self._budget, 1, 0, 0.0
        while (budget.seconds_left() > 0) if budget.is_timed else (done < self._steps_a_level * _LEVELS):
            budget.check_cancel()
            level, into_level = divmod(done, self._steps_a_level)
            steps = burst if budget.is_timed else min(burst, self._steps_a_level - into_level)
            started = time.monotonic()
            yield steps, budget.share_used() if budget.is_timed else level / _LEVELS
            done += steps
            budget.bursts.append(steps)
            # Steps can differ a hundredfold, so a slow burst is remembered for a while.
            pace = max(max(time.monotonic() - started, 1e-6) / steps, 0.8 * pace)
            burst = max(min(int(min(_BURST_SECONDS, budget.seconds_left() / 4) / pace), 4 * burst, _MOST_STEPS), 1)


def run_chains(run: Callable[[State, Budget], None], states: Sequence[State], budget: Budget) -> None:
    """Run the first state here, where it reports progress, and each other on a thread of its own."""
    abandoned = threading.Event()
    with ThreadPoolExecutor(max(len(states) - 1, 1)) as pool:
        others = [pool.submit(run, state, budget.portion(1.0, abandoned.is_set)) for state in states[1:]]
        try:
            run(states[0], budget)
            for other in others:
                budget.result_of(other)
        finally:
            abandoned.set()
