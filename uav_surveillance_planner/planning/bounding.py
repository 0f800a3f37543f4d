"""Gives a plan its lower bound, and takes up any shorter tour that is met on the way."""

import time
from dataclasses import replace
from typing import TYPE_CHECKING

from ..compute.budget import Budget, Progress
from ..faults import Fault, Figure
from ..values import limits
from ..values import validation as check
from ..values.errors import CancelledError, InfeasibleError, LimitError
from ..values.mission import Mission
from ..values.plan import Plan, Run
from ..verification.checks.bound import bound_faults, what_bars_a_bound
from ..verification.verifier import raise_violations
from .problem.options import Options
from .solve import Request, solve
from .warmup import load_kernels

if TYPE_CHECKING:
    from .bound.proof import Proof

_POLL_SECONDS = 0.01
# The fraction of the time that goes on searches for a shorter tour.
_ALL_SEARCHES_FRACTION = 0.15
# One search takes this fraction of the time that has passed.
_ONE_SEARCH_FRACTION = 0.08
_SHORTEST_SEARCH_SECONDS = 0.15
# Most small gaps are closed sooner than this, with no search.
_SECONDS_BEFORE_SEARCHING = 0.1
_SAME_TOUR = 1e-6


def checked_bound(bound: float | None) -> float | None:
    """Return the seconds that a caller gave for a bound, if any."""
    return check.optional_number("bound", bound, 1e-3, limits.SECONDS)


def load_bound_kernels(mission: Mission, request: Request) -> None:
    announcer = Budget(None, None, request.on_progress)
    load_kernels((mission, "best"), lambda: announcer.report("compiling", 0.0), needs_bound=True)


class _Bounding:
    """The proof for one plan, and the searches beside it.

    Attributes:
        plan: the shortest plan so far.
    """

    def __init__(self, plan: Plan, proof: "Proof", options: Options, budget: Budget) -> None:
        self.plan = plan
        self._proof = proof
        self._options = options
        self._budget = budget
        self._searches = 0
        self._seconds_searched = 0.0

    def run(self) -> None:
        budget = self._budget
        # A small proof may be over before the loop first looks at it.
        self._report()
        with self._proof.running():
            while budget.seconds_left() > 0 and self._proof.can_rise():
                self._report()
                if self._seconds_searched < _ALL_SEARCHES_FRACTION * (
                    budget.seconds_used() - _SECONDS_BEFORE_SEARCHING
                ):
                    self._search()
                else:
                    time.sleep(_POLL_SECONDS)

    def _report(self) -> None:
        self._budget.report("bound", self._budget.share_used(), self.plan.route.tour_time, self._proof.lower_bound)

    def _search(self) -> None:
        """Look for a shorter tour: from a relaxed tour if the proof has met any, and else from the plan."""
        from .bound.warm_starts import plan_along

        budget = self._budget
        began = budget.seconds_used()
        cycle = self._proof.take_promising_cycle()
        warm_start = self.plan if cycle is None else plan_along(cycle, self.plan, self._proof.relaxation)
        seconds = min(max(_ONE_SEARCH_FRACTION * began, _SHORTEST_SEARCH_SECONDS), max(budget.seconds_left() / 2, 1e-3))
        self._searches += 1
        options = Options(time_limit=seconds, seed=(self._options.seed + self._searches) % 2**53)

        def report(_: Progress) -> None:
            self._report()

        def is_over() -> bool:
            budget.check_cancel()
            return budget.seconds_left() <= 0

        try:
            found = solve(self.plan.mission, Request(options, warm_start, on_progress=report, cancelled=is_over))
            self._keep_if_shorter(found)
        except (CancelledError, InfeasibleError, LimitError):
            # A search that finds nothing leaves the plan as it was.
            budget.check_cancel()
        self._seconds_searched += budget.seconds_used() - began

    def _keep_if_shorter(self, found: Plan) -> None:
        if found.route.tour_time < self.plan.route.tour_time * (1 - _SAME_TOUR):
            self.plan = found
            self._proof.note_tour(found.route.tour_time)


def _finish_plan(first: Plan, shortest: Plan, lower_bound: float, options: Options, seconds: float) -> Plan:
    """Return the shortest plan with its bound, and with the record of how the first plan was made."""
    run = first.run or Run(options.method, options.seed, options.time_limit)
    run = replace(run, seconds=(run.seconds or 0.0) + seconds)
    warnings = [*options.warnings(), *shortest.warnings]
    if shortest is not first and options.method != "best":
        run = replace(run, method="best")
        warning = Fault(
            "other_solver_used",
            "the bound met a shorter tour than the {first:.2f} of method '{method}', and that is now the plan",
            first=Figure(first.route.tour_time, "s"),
            method=options.method,
        )
        warnings.append(warning)
    plan = replace(shortest, lower_bound=lower_bound, run=run, warnings=list(dict.fromkeys(warnings)))
    raise_violations(bound_faults(plan))
    return plan


def with_bound(plan: Plan, seconds: float, request: Request) -> Plan:
    """Return the plan, or a shorter plan, with the bound that can be proven in so many seconds.

    Loading kernels does not count. If the work is cancelled, the error holds the plan so far.
    """
    if reason := what_bars_a_bound(plan.mission):
        warning = Fault(
            "no_bound",
            "no bound is offered for a mission with {feature}; it covers one closed tour through points",
            feature=reason,
        )
        return replace(plan, warnings=[*plan.warnings, warning])
    load_bound_kernels(plan.mission, request)
    from .bound.proof import Proof

    budget = Budget(seconds, request.cancelled, request.on_progress)
    proof = Proof(plan.mission, plan.route.tour_time, request.options.seed)
    bounding = _Bounding(plan, proof, request.options, budget)
    try:
        bounding.run()
    except CancelledError as error:
        error.plan = _finish_plan(plan, bounding.plan, proof.lower_bound, request.options, budget.seconds_used())
        raise
    return _finish_plan(plan, bounding.plan, proof.lower_bound, request.options, budget.seconds_used())
