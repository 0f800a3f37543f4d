"""The clock, cancellation and progress reports of one planning call."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import TypeVar

from ..faults import Fault
from ..values.errors import CancelledError

_REPORT_INTERVAL = 0.1
_POLL_INTERVAL = 0.01
_LEAST_OVERTIME = 0.1
# These come again for each part of a fleet, and a progress bar must not start again.
_STAGES_WITHIN_SEARCH = ("detours", "terrain", "cutting")
Value = TypeVar("Value")


@dataclass(frozen=True)
class Progress:
    """A report on work under way.

    Attributes:
        stage: a word for what is being done, such as "search".
        fraction: how much of that stage is done, from 0 to 1. Once the search has begun, it is the search's.
        tour_time: the seconds of the best tour that the search is working on, if there is one.
        lower_bound: in the stage "bound", the seconds that no tour is proven to be under.
    """

    stage: str
    fraction: float
    tour_time: float | None = None
    lower_bound: float | None = None


class Budget:
    """The time that some work may take, with the caller's callbacks for cancellation and progress."""

    def __init__(
        self,
        time_limit: float | None = None,
        cancelled: Callable[[], bool] | None = None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self._started = time.monotonic()
        self._seconds = math.inf if time_limit is None else time_limit
        self._cancelled = cancelled
        self._on_progress = on_progress
        self._reported = ("", -math.inf)
        # The part of the whole work that this budget is for, and how far that work has come.
        self._span = (0.0, 1.0)
        self._whole = self
        self._done = 0.0
        # The size of each burst of a search. Every part of a budget adds to the same list.
        self.bursts: list[int] = []

    @property
    def is_timed(self) -> bool:
        return self._seconds < math.inf

    def reserve(self, seconds: float) -> None:
        """Keep time back for the work that follows the search."""
        self._seconds = max(self._seconds - seconds, 1e-6)

    def leave_at_least(self, seconds: float) -> None:
        """Move the limit, if less than so many seconds are left."""
        self._seconds = max(self._seconds, self.seconds_used() + seconds)

    def seconds_used(self) -> float:
        return time.monotonic() - self._started

    def seconds_left(self) -> float:
        return self._seconds - self.seconds_used()

    def share_used(self) -> float:
        return self.seconds_used() / self._seconds

    def portion(self, fraction: float, cancelled: Callable[[], bool] | None = None) -> "Budget":
        """Return a silent budget for that fraction of the time left."""
        seconds = max(self.seconds_left() * fraction, 1e-9) if self.is_timed else None
        return self._part(seconds, cancelled or self._cancelled)

    def _part(self, seconds: float | None, cancelled: Callable[[], bool] | None) -> "Budget":
        part = Budget(seconds, cancelled)
        part.bursts = self.bursts
        return part

    def overtime(self, fraction: float) -> "Budget":
        """Return a silent budget for that fraction of the whole time, however little is left."""
        return self._part(max(self._seconds * fraction, _LEAST_OVERTIME) if self.is_timed else None, self._cancelled)

    def share(self, fraction: float) -> "Budget":
        """Return a budget for that fraction of the time left. Unlike a `portion`, it reports progress."""
        part = self.portion(fraction)
        part._on_progress = self._on_progress
        part._whole = self._whole
        first = min(max(self._whole._done, self._span[0]), self._span[1])
        part._span = (first, first + fraction * (self._span[1] - first))
        return part

    def for_steps(self) -> "Budget":
        """Return a silent budget with no limit, for a short piece of work whose length is a number of steps."""
        return self._part(None, self._cancelled)

    def check_cancel(self) -> None:
        if self._cancelled and self._cancelled():
            raise CancelledError(Fault("cancelled", "planning was cancelled"))

    def wait_for(self, work: Callable[[], Value]) -> Value:
        """Run work that cannot poll for cancel, such as a library call. If cancelled, it ends unheard."""
        pool = ThreadPoolExecutor(1)
        running = pool.submit(work)
        pool.shutdown(wait=False)
        return self.result_of(running)

    def result_of(self, running: Future[Value]) -> Value:
        while not wait([running], _POLL_INTERVAL).done:
            self.check_cancel()
        return running.result()

    def check_time(self) -> None:
        """Stop work that has nothing to show until it is complete."""
        self.check_cancel()
        if self.seconds_left() <= 0:
            raise TimeoutError

    def report(
        self, stage: str, fraction: float, tour_time: float | None = None, lower_bound: float | None = None
    ) -> None:
        self.check_cancel()
        whole = self._whole
        if stage == "search":
            first, last = self._span
            whole._done = max(first + min(fraction, 1.0) * (last - first), whole._done)
            fraction = whole._done
        elif stage in _STAGES_WITHIN_SEARCH and whole._done:
            fraction = whole._done
        now = time.monotonic()
        if self._on_progress and (stage != whole._reported[0] or now - whole._reported[1] >= _REPORT_INTERVAL):
            whole._reported = (stage, now)
            self._on_progress(Progress(stage, min(fraction, 1.0), tour_time, lower_bound))
