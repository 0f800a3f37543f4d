"""Plans the mission in the background: quickly after each edit, and then ever better."""

import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from ..compute.budget import Progress
from ..faults import Fault
from ..planning.planner import plan_tour
from ..plotting.page.content import page_content
from ..values.errors import CancelledError, InputError, PlannerError
from ..values.mission import Mission
from ..values.plan import Plan
from .forms.voice import said
from .results.figures import Figures, figures_of

# The time limit of each search. Each begins from the best plan so far.
_SECONDS = (0.3, 2.0, 8.0)
# Held by whatever uses the planner, the ground or a plan, for any mission of the process.
_work_lock = threading.Lock()


@dataclass(frozen=True)
class Shown:
    """A plan as the page draws it. `number` rises with each."""

    number: int
    plan: Plan
    content: dict[str, Any]
    figures: Figures


@dataclass(frozen=True)
class Planning:
    """How far the planning of one mission has come.

    Attributes:
        phase: "idle", "planning", "improving", "done", "cancelled" or "refused".
        stage: what the search is doing, such as "compiling".
        is_current: whether the plan that is shown is of this mission.
    """

    mission: Mission | None
    phase: str
    stage: str = ""
    fraction: float = 0.0
    is_current: bool = False
    refusal: PlannerError | None = None

    @property
    def is_busy(self) -> bool:
        return self.phase in ("planning", "improving")


def _rank(plan: Plan) -> tuple[float, ...]:
    sorties = 0 if plan.mission.fleet else len(plan.routes)
    gaps = round(sum(gap.size for gap in plan.gaps))
    # A window may fix the last touchdown, and leave only the time in the air to be improved.
    aloft = sum(route.flight.flight_time for route in plan.routes if route.flight)
    return -plan.priority, gaps, sorties, round(plan.last_touchdown or plan.longest_time, 2), aloft


class LivePlan:
    """The newest plan of a mission that keeps changing."""

    def __init__(self) -> None:
        self.shown: Shown | None = None
        self.planning = Planning(None, "idle")
        self._stop = threading.Event()
        self._state_lock = threading.Lock()

    def follow(self, mission: Mission | None) -> None:
        """Drop any work under way, and begin on a mission. None is for one that could not be read."""
        with self._state_lock:
            self._stop.set()
            self._stop = threading.Event()
            self.planning = Planning(mission, "planning" if mission else "idle")
            if mission:
                threading.Thread(target=self._work, args=(mission, self._stop), daemon=True).start()

    def cancel(self) -> None:
        with self._state_lock:
            self._stop.set()
            if self.planning.is_busy:
                self.planning = replace(self.planning, phase="done" if self.planning.is_current else "cancelled")

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the search, and keep it out while something else runs."""
        self.cancel()
        with _work_lock:
            yield

    @contextmanager
    def settled(self) -> Iterator[Plan]:
        """Yield the mission's plan, and improve it no further, so that all that is downloaded is of one plan."""
        with self._state_lock:
            if not (self.shown and self.planning.is_current):
                raise InputError(Fault("plan_outdated", "there is no plan of the mission as it now is"))
        with self.paused():
            if not self.planning.is_current:
                raise InputError(Fault("plan_outdated", "the mission changed meanwhile; try again"))
            yield self.shown.plan

    def _report(self, stop: threading.Event, shown: Shown | None = None, **changes: Any) -> None:
        with self._state_lock:
            if not stop.is_set():
                self.shown = shown or self.shown
                self.planning = replace(self.planning, **changes)

    def _searched(self, mission: Mission, step: int, stop: threading.Event) -> Plan:
        def on_progress(progress: Progress) -> None:
            share = progress.fraction
            if step:
                share = (sum(_SECONDS[:step]) + share * _SECONDS[step]) / sum(_SECONDS)
            self._report(stop, stage=progress.stage, fraction=share)

        warm_start = self.shown.plan if self.shown else None
        return plan_tour(
            mission,
            time_limit=_SECONDS[step],
            seed=step,
            warm_start=warm_start,
            on_progress=on_progress,
            cancelled=stop.is_set,
        )

    def _improve(self, mission: Mission, stop: threading.Event) -> None:
        best = None
        for step in range(len(_SECONDS)):
            if stop.is_set():
                return
            plan = self._searched(mission, step, stop)
            if best is None or _rank(plan) < _rank(best):
                best = plan
                number = self.shown.number + 1 if self.shown else 1
                shown = Shown(number, plan, page_content(plan, (), said), figures_of(plan))
                self._report(stop, shown, phase="improving", is_current=True, fraction=0.0)

    def _work(self, mission: Mission, stop: threading.Event) -> None:
        refusal = None
        with _work_lock:
            try:
                self._improve(mission, stop)
            except CancelledError:
                return
            except PlannerError as error:
                refusal = error
            except Exception as error:
                # The page would otherwise wait for ever.
                traceback.print_exc()
                wording = "the planner failed, which is a fault of its own: {cause}"
                refusal = PlannerError(Fault("internal_error", wording, cause=repr(error)))
        if self.planning.is_current:
            self._report(stop, phase="done")
        else:
            self._report(stop, phase="refused", refusal=refusal)
