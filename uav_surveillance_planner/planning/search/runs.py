"""One thread's part in a search: some runs of the annealing, each from its own start, and the finishing of the best."""

from collections.abc import Sequence

import numpy as np

from ...compute.annealing import Schedule
from ...compute.arrays import Records
from ...compute.budget import Budget
from . import effort as heats
from .annealer import LEFT_OUT, Annealer, Candidate
from .chains.refine import EVERYWHERE
from .effort import Heats
from .layouts import has_layouts_to_try, with_best_layouts
from .starts import begin_from_polygons, begin_sketch, best_sketch, give_poses
from .tours import routes_along

# Fractions of a run's time: for its sketch, for one that is nearly exact, and for polygons after a sketch.
_FOR_A_SKETCH = 0.2
_FOR_AN_EXACT_SKETCH = 0.92
_FOR_POLYGONS = 0.5
# Fractions of the steps round pieces: for trying layouts, and for the cooling after that.
_FOR_LAYOUTS = 0.5
_AFTER_LAYOUTS = 0.3
# Of a thread's time.
_FOR_FINISHING = 0.06
_POLISHES = 400
_POLISHES_WITH_CHOICES = 150
_MOST_RUNS = 1000


def _best_of(candidates: Sequence[Candidate]) -> Candidate:
    return min(candidates, key=lambda each: each.rank)


def _first_layouts(annealer: Annealer, orders: Sequence[Records]) -> tuple[int, ...]:
    """Return the layout that some routes have most of, for each group. An optional one that they lack is left out."""
    held = np.concatenate([np.zeros(0, np.int64), *orders])
    layouts = []
    for group in annealer.task_set.groups:
        counts = [int(np.isin(tasks, held).sum()) for tasks in group.layouts]
        is_in = group.priority is None or (group.priority > 0 and any(counts))
        layouts.append(int(np.argmax(counts)) if is_in else LEFT_OUT)
    return tuple(layouts)


def _anneal(annealer: Annealer, first_heats: Heats, fraction: float, budget: Budget) -> Candidate:
    """Anneal the loaded routes with a fraction of a run's steps, and try other layouts on the way."""
    effort = annealer.effort
    steps = fraction * effort.steps
    if not has_layouts_to_try(annealer):
        annealer.cool(first_heats, steps, budget)
        return annealer.best()
    for_pieces = effort.piece_steps / effort.steps if effort.steps else 1.0
    first = 1 - (_FOR_LAYOUTS + _AFTER_LAYOUTS) * for_pieces
    annealer.cool(first_heats, first * steps, budget.share(first))
    trying = budget.share(_FOR_LAYOUTS / (_FOR_LAYOUTS + _AFTER_LAYOUTS))
    best = with_best_layouts(annealer, annealer.best(), _FOR_LAYOUTS * for_pieces * steps, trying)
    annealer.resume(best, budget)
    annealer.cool(heats.AFTER_LAYOUTS, _AFTER_LAYOUTS * for_pieces * steps, budget.share(1.0))
    return _best_of([best, annealer.best()])


def _run_from_a_sketch(annealer: Annealer, number: int, budget: Budget) -> Candidate:
    effort = annealer.effort
    has_polygons = number % 2 == 0
    # A route that begins with the highest priorities always goes to the same clusters, and seldom leaves them.
    is_exact = begin_sketch(annealer, _first_layouts(annealer, []), budget, by_priority=number == 0)
    steps = effort.sketch_steps if is_exact else 0.3 * effort.sketch_steps
    sketch = best_sketch(annealer, steps, budget.share(_FOR_AN_EXACT_SKETCH if is_exact else _FOR_A_SKETCH))
    if effort.cetsp and has_polygons:
        begin_from_polygons(annealer, sketch, effort.cetsp, budget.share(_FOR_POLYGONS))
    else:
        give_poses(annealer, sketch, budget)
    if is_exact or (effort.cetsp and has_polygons):
        return _anneal(annealer, heats.AFTER_AN_EXACT_SKETCH, 0.05, budget.share(1.0))
    return _anneal(annealer, heats.AFTER_A_SKETCH, 1.0, budget.share(1.0))


def _fresh_run(annealer: Annealer, number: int, budget: Budget) -> Candidate:
    """Make first routes, and anneal them. Some runs go without polygons, in case those mislead them all alike."""
    cetsp = annealer.effort.cetsp
    if annealer.effort.sketch_steps:
        return _run_from_a_sketch(annealer, number, budget)
    annealer.load([], [], _first_layouts(annealer, []), budget)
    if cetsp and (cetsp.is_wide or number % 4 != 3):
        begin_from_polygons(annealer, None, cetsp, budget.share(cetsp.share))
        return _anneal(annealer, Heats(cetsp.heats), 1 - cetsp.share, budget.share(1.0))
    annealer.complete(budget)
    return _anneal(annealer, heats.HOT, 1.0, budget.share(1.0))


def _warm_run(annealer: Annealer, tours: Sequence[Records], budget: Budget) -> Candidate:
    """Anneal some earlier tours, which may lack tasks. They are kept unless the gain is worth the change."""
    routing = annealer.task_set.routing
    cetsp = annealer.effort.cetsp
    orders, stops = routes_along(annealer.task_set, list(tours), budget)
    annealer.load(orders, stops, _first_layouts(annealer, orders), budget)
    annealer.complete(budget)
    given = annealer.best()
    first_heats = heats.RESUMING if routing.has_choices else heats.WARM
    if cetsp and cetsp.is_wide:
        first_heats = Heats(cetsp.heats)
    best = _anneal(annealer, first_heats, 1.0, budget)
    if routing.least_gain and best.rank._replace(time=best.rank.time / (1 - routing.least_gain)) > given.rank:
        return given
    return best


def _routes_worth_trying(annealer: Annealer, best: Candidate) -> int:
    """Return a smaller number of sorties to try next, or 0."""
    flown = int(best.rank.sorties)
    if flown < 2 or not best.fits or best.rank.left_out:
        return 0
    totals = best.totals[best.totals["time"] > 0]
    longest_allowed = (totals["time"] + totals["room"]).max()
    return flown - 1 if 0.9 * totals["time"].sum() <= (flown - 1) * longest_allowed else 0


def _run_count(annealer: Annealer, budget: Budget) -> int:
    """Return how many runs to make. Past the fixed effort, fresh runs do better than one slow run."""
    effort = annealer.effort
    if not budget.is_timed or (effort.cetsp and effort.cetsp.is_wide and not effort.sketch_steps):
        return 1
    is_exact = bool(effort.sketch_steps) and begin_sketch(annealer, _first_layouts(annealer, []), budget)
    runs = min(max(int(budget.seconds_left() / effort.seconds_a_run(is_exact)), 1), _MOST_RUNS)
    # Trying to do with fewer sorties takes a second run.
    has_sorties = annealer.task_set.model.terms["is_next_sortie"].any()
    return max(runs, 2) if has_sorties and not effort.pieces else runs


def _finish(annealer: Annealer, best: Candidate, budget: Budget) -> Candidate:
    """Go downhill by the strict order of the aims, and then refine every pose."""
    effort = annealer.effort
    has_choices = annealer.task_set.routing.has_choices
    if not effort.steps:
        return best
    annealer.resume(best, budget)
    if has_choices:
        steps = min(10 * (effort.points + effort.pieces) + 50, 2000) / effort.slowness
        annealer.descend(steps, budget.portion(0.5))
        annealer.resume(annealer.best(), budget)
    annealer.polish(1, EVERYWHERE, budget)
    polishes = _POLISHES_WITH_CHOICES if has_choices or effort.pieces else _POLISHES
    for count, fraction in Schedule(budget.portion(1.0), polishes) if effort.points else ():
        annealer.polish(count, 0.1 * 1e-3**fraction, budget)
        annealer.report(fraction, budget)
    return _best_of([best, annealer.best()])


def best_routes(annealer: Annealer, thread: int, warm_start: Sequence[Records] | None, budget: Budget) -> Candidate:
    """Return the best routes of one thread's runs. The first run begins from the `warm_start`, if there is one."""
    status = annealer.chain.status
    routes = len(annealer.task_set.model.terms)
    running = budget.share(1 - _FOR_FINISHING)
    runs = _run_count(annealer, running)
    if warm_start is not None and annealer.task_set.routing.least_gain:
        runs = 1
    found: list[Candidate] = []
    fewer = 0
    while len(found) < runs and (not found or running.seconds_left() > 0):
        own = running.share(1 / (runs - len(found)))
        status["usable_routes"] = fewer or routes
        if warm_start is not None and not found:
            found.append(_warm_run(annealer, warm_start, own))
        else:
            found.append(_fresh_run(annealer, thread + len(found), own))
        best = _best_of(found)
        fewer = _routes_worth_trying(annealer, best) if not fewer or best is found[-1] else 0
        if fewer and len(found) == runs and not budget.is_timed:
            # A sortie that was saved earns another try, at saving one more.
            runs += 1
    status["usable_routes"] = routes
    return _finish(annealer, _best_of(found), budget.share(1.0))
