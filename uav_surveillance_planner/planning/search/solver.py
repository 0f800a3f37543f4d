"""The one search, from a routing problem to its best tours, on every core."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...compute.annealing import chain_count, run_chains
from ...compute.arrays import Records
from ...compute.budget import Budget
from ...compute.jit import link
from ...faults import Fault
from ..evaluate.model import NONE
from ..evaluate.routes import TOTALS
from ..problem.routing import Routing
from ..problem.tasks.task_set import TaskSet
from ..space.seams.records import BLOCKED
from ..space.seams.stops import STOP
from .annealer import LEFT_OUT, Annealer, Candidate
from .effort import effort_for
from .runs import best_routes
from .steps import add_tasks
from .tours import tour_along

# A tour for each route of a problem. One may be empty, or lack targets.
WarmStart = Sequence[Records]

# Kept back from a time limit, for assembling and verifying each line or area and each stretch of its scans.
_SECONDS_A_GROUP = 0.06
_SECONDS_A_SEGMENT = 8e-4
_TERRAIN_SECONDS_A_GROUP = 0.5
_TERRAIN_SECONDS_A_SEGMENT = 6e-3
_MOST_KEPT_BACK = 0.6


@dataclass(frozen=True)
class Solution:
    """The tours of a routing problem.

    Attributes:
        routing: that problem.
        tours: one for each route, from its first visit. An idle route's is empty.
        totals: each route's times, as the search counted them.
        fits: whether every required target is imaged, within every limit.
        is_whole: whether every required target is imaged.
        added_times: the seconds that each target which is left out would add; None if no route reaches it.
        warnings: what the plan should say of the search.
    """

    routing: Routing
    tours: list[Records]
    totals: Records = field(default_factory=lambda: np.zeros(0, TOTALS))
    fits: bool = True
    is_whole: bool = True
    added_times: dict[int, float | None] = field(default_factory=dict)
    warnings: Sequence[Fault] = ()


def idle_solution(routing: Routing) -> Solution:
    """Return the solution in which no route images anything."""
    return Solution(routing, [np.zeros(0, STOP)] * len(routing.vehicle_problems))


def is_only_late(solution: Solution) -> bool:
    """Tell whether some routes take in every required target within their limits, and fail only by the clock."""
    totals = solution.totals
    return solution.is_whole and bool(totals["late"].any()) and bool((totals["room"] >= 0).all())


def _link_kernels(task_set: TaskSet) -> None:
    terms = task_set.model.terms
    if task_set.pieces:
        link("scans")
    if task_set.routing.has_choices or terms["has_clock"].any():
        link("routes")
    if terms["has_clock"].any() or terms["has_round"].any():
        link("clock")


def _seconds_for_scans(task_set: TaskSet, budget: Budget) -> float:
    """Return about how long it takes to assemble and verify the scans."""
    pieces = task_set.pieces
    if pieces is None or not budget.is_timed:
        return 0.0
    strips = {
        id(pieces.pieces[k].fitted): pieces.pieces[k].fitted.strip for own in pieces.layouts.values() for k in own[0]
    }
    segments = sum(len(strip.curve.knots_between(strip.first, strip.last)) for strip in strips.values())
    seconds = _SECONDS_A_GROUP * len(pieces.layouts) + _SECONDS_A_SEGMENT * segments
    if task_set.routing.mission.terrain:
        seconds += _TERRAIN_SECONDS_A_GROUP * len(task_set.groups) + _TERRAIN_SECONDS_A_SEGMENT * segments
    return min(seconds, _MOST_KEPT_BACK * budget.seconds_left())


def _known_seconds(seconds: float, annealer: Annealer) -> float | None:
    """Return some added seconds, or None if they say that no route was found."""
    if math.isnan(seconds) or seconds > BLOCKED / 4 * annealer.task_set.model.terms["seconds"].min():
        return None
    return max(seconds, 0.0)


def _added_times(annealer: Annealer, best: Candidate, budget: Budget) -> tuple[Candidate, dict[int, float | None]]:
    """Return the routes with any task that turns out to fit after all, and what each target left out would add."""
    task_set = annealer.task_set
    model = task_set.model
    chain = annealer.chain
    held = set(model.tasks["target"][np.concatenate(best.orders)].tolist())
    singles = {target: tasks for target, tasks in task_set.single_tasks.items() if target not in held}
    added: dict[int, float | None] = {}
    if singles:
        annealer.resume(best, budget)
    for target, tasks in singles.items():
        budget.check_cancel()
        if not model.allowed[:, tasks].any():
            continue
        if not chain.is_wanted[tasks].any():
            added[target] = _known_seconds(annealer.seconds_added_by(tasks), annealer)
            continue
        # The cheapest place may be on a full route, while another has room.
        stretches = [math.inf]
        if len(model.terms) > 1:
            stretches.insert(0, float(chain.status["turn"]))
        for stretch in stretches:
            if (chain.accepted.route_of[tasks] == NONE).all():
                added[target] = _known_seconds(add_tasks(chain, tasks, stretch, True), annealer)
        if (chain.accepted.route_of[tasks] != NONE).any():
            del added[target]
            best = annealer.best()
    for number, group in enumerate(task_set.groups):
        if best.layouts[number] == LEFT_OUT and model.allowed[:, group.layouts[0]].any():
            layouts = list(best.layouts)
            layouts[number] = 0
            annealer.load(best.orders, best.stops, layouts, budget)
            added[group.target] = _known_seconds(annealer.seconds_added_by(group.layouts[0]), annealer)
    return best, added


def search(
    routing: Routing, seed: int, budget: Budget, warm_starts: Sequence[WarmStart] = (), effort: float = 1.0
) -> Solution:
    """Return the best tours found, which may be over their limits. Raise if a required target cannot be imaged.

    Threads begin from the `warm_starts` in turn. `effort` is a fraction of the fixed effort.
    """
    task_set = TaskSet(routing, warm_starts[0] if warm_starts else (), budget)
    if task_set.first_base == 0:
        return replace(idle_solution(task_set.routing), warnings=task_set.warnings)
    _link_kernels(task_set)
    own_effort = effort_for(task_set, effort)
    searching = budget.share(1.0)
    searching.reserve(_seconds_for_scans(task_set, budget))
    annealers = [Annealer(task_set, own_effort, seed, thread) for thread in range(chain_count(budget))]
    # Where targets are shared out, the other threads look for quite different routes.
    is_warm_for_all = routing.least_gain or task_set.pieces or not routing.has_choices
    found: dict[int, Candidate] = {}

    def run(thread: int, own_budget: Budget) -> None:
        is_warm = bool(warm_starts) and (thread == 0 or is_warm_for_all)
        warm_start = warm_starts[thread % len(warm_starts)] if is_warm else None
        found[thread] = best_routes(annealers[thread], thread, warm_start, own_budget)

    run_chains(run, range(len(annealers)), searching)
    best = min((found[thread] for thread in sorted(found)), key=lambda each: each.rank)
    added: dict[int, float | None] = {}
    if best.fits:
        best, added = _added_times(annealers[0], best, budget)
    tours = [tour_along(task_set, route, stops, budget) for route, stops in enumerate(best.stops)]
    return Solution(task_set.routing, tours, best.totals, best.fits, best.is_whole, added, task_set.warnings)
