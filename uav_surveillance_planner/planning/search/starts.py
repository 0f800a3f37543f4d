"""The routes that a run begins from: a sketch on straight lines, or polygons through the regions."""

import numpy as np

from ...compute.arrays import Ints, Records
from ...compute.budget import Budget
from ..space.seams.records import BLOCKED
from .annealer import Annealer, Candidate
from .chains.refine import EVERYWHERE
from .effort import FOR_A_SKETCH
from .initial.effort import CetspEffort
from .tours import with_first_stop_marked

_LEAST_SKETCH_STEPS = 500
# With 100 targets, about this many steps on a polygon take as long as one on Dubins legs. They slow down with size.
_CETSP_STEPS_A_STEP = 4.0
_CETSP_STEP_SECONDS = 2e-5
_FIRST_SCALES = (EVERYWHERE, EVERYWHERE, 0.5, 0.4, 0.3, 0.2, 0.1, 0.05)


def begin_sketch(annealer: Annealer, layouts: tuple[int, ...], budget: Budget, *, by_priority: bool = True) -> bool:
    """Make a first sketch by cheapest insertion, and tell whether sketches are nearly exact here."""
    annealer.load([], [], layouts, budget, is_sketch=True)
    annealer.complete(budget, by_priority=by_priority)
    return annealer.effort.is_sketch_exact(annealer.point_leg)


def _cooled_sketch(annealer: Annealer, steps: float, budget: Budget) -> Candidate:
    # However short the time, since a first sketch can be far out.
    annealer.quench(min(20 * len(annealer.chain.is_wanted), _LEAST_SKETCH_STEPS), budget)
    annealer.cool(FOR_A_SKETCH, steps, budget)
    return annealer.best()


def give_poses(annealer: Annealer, sketch: Candidate, budget: Budget) -> None:
    """Load a sketch as routes of true poses and legs."""
    annealer.load(sketch.orders, sketch.stops, sketch.layouts, budget, has_poses=False)
    for scale in _FIRST_SCALES[2:]:
        annealer.polish(2 if budget.seconds_left() > 0 else 1, scale, budget)


def _learn_turns(annealer: Annealer, sketch: Candidate, budget: Budget) -> None:
    """Learn what turns add to each stop, by comparing a sketch with its true routes."""
    give_poses(annealer, sketch, budget)
    terms = annealer.task_set.model.terms
    true, straight = (
        totals["cost"] + terms["way_in_weight"] * totals["way_in"] + terms["way_out_weight"] * totals["way_out"]
        for totals in (annealer.chain.accepted.totals, sketch.totals)
    )
    counts = sketch.totals["size"] - terms["bases"]
    is_known = (true < BLOCKED / 2) & (counts > 0)
    added = ((true - straight) * terms["seconds"])[is_known].sum()
    annealer.chain.trial.settings["turn_seconds"] += added / max(counts[is_known].sum(), 1)


def best_sketch(annealer: Annealer, steps: float, budget: Budget) -> Candidate:
    """Anneal the sketch that has been begun: briefly, to learn what its turns add, and then with that."""
    rough = _cooled_sketch(annealer, 0.05 * annealer.effort.sketch_steps, budget.share(0.1))
    _learn_turns(annealer, rough, budget)
    annealer.resume(rough, budget, is_sketch=True)
    return _cooled_sketch(annealer, steps, budget.share(1.0))


def _polygon(
    annealer: Annealer, route: int, tasks: Ints, cetsp: CetspEffort, steps: int, budget: Budget
) -> tuple[Ints, Records]:
    """Return one route's points in the order of a polygon through their regions, with their stops."""
    from .initial.search import cetsp_tour

    task_set = annealer.task_set
    records = task_set.model.tasks
    points = tasks[~records["is_piece"][tasks] & ~records["is_base"][tasks]]
    if not len(points):
        return points, task_set.model.entries[:0]
    problem = task_set.routing.vehicle_problems[route].problem
    seed = int(annealer.draw.integers(2**62))
    stops = cetsp_tour(problem, records["target"][points], steps, cetsp.coldest, budget, seed)
    order = np.array([task_set.single_tasks[target][0] for target in stops["target"].tolist()], np.int64)
    return with_first_stop_marked(task_set, route, order, stops, budget)


def begin_from_polygons(annealer: Annealer, sketch: Candidate | None, cetsp: CetspEffort, budget: Budget) -> None:
    """Load the best of some tours through the regions, each with its poses refined. A sketch shares the tasks out."""
    effort = annealer.effort
    layouts = annealer.layouts
    shares = sketch.orders if sketch else [np.flatnonzero(annealer.chain.is_wanted)]
    steps = effort.point_steps * cetsp.share * _CETSP_STEPS_A_STEP * min((100 / effort.points) ** 0.35, 1.0)
    if budget.is_timed:
        steps = budget.seconds_left() / _CETSP_STEP_SECONDS
    tries = max(int(steps / (cetsp.steps * effort.points)), 1)
    if sketch:
        tries = 1
        steps = cetsp.steps * effort.points
    found: list[Candidate] = []
    while len(found) < tries and (not found or budget.seconds_left() > 0):
        own = budget.share(1 / (tries - len(found)))
        polygons = []
        for route, tasks in enumerate(shares):
            count = int(steps / tries * len(tasks) / sum(map(len, shares))) if len(tasks) else 0
            polygons.append(_polygon(annealer, route, tasks, cetsp, count, own.portion(1 / (len(shares) - route))))
        annealer.load([order for order, _ in polygons], [stops for _, stops in polygons], layouts, budget)
        annealer.complete(budget)
        for scale in _FIRST_SCALES:
            annealer.polish(2 if budget.seconds_left() > 0 else 1, scale, budget)
        found.append(annealer.best())
        annealer.report(1.0, own)
    annealer.resume(min(found, key=lambda each: each.rank), budget)
