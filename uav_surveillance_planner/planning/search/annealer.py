"""One chain of the annealing, as Python drives it: loading routes, cooling them, and reading the best back."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...compute.annealing import Schedule
from ...compute.arrays import Ints, Records
from ...compute.budget import Budget
from ..evaluate.model import NONE
from ..evaluate.objective import FAULT, Rank
from ..problem.tasks.task_set import TaskSet
from ..space.seams.records import BLOCKED
from .chains.chain import new_chain
from .chains.refine import FINEST
from .effort import Effort, Heats
from .steps import accept, add_tasks, anneal, cost_route, polish

# As a group's layout: the group is not imaged.
LEFT_OUT = -1

_INSERTS_A_BURST = 20
# What a second of the longest work is charged at the start and the end of a cooling, for each aircraft.
_LONGEST_WEIGHTS = 0.8, 4.0
# What a priority is charged, against the time that one takes on average.
_PRIORITY_WEIGHT = 1.5
# A weight that makes the energy follow the rank.
_OUTRANKS = 1e3
# For one aircraft, a sortie is charged this fraction of its limit.
_SORTIE_WEIGHT = 0.2
# A new target that is left to the next round is charged this many legs.
_POSTPONING_LEGS = 10.0
_PACE_IN_A_SKETCH = 1e-3
_PACE = 5e-3
# With many points, poses are refined only as finely as the temperature can tell: to this fraction of it, or that scale.
_FINEST_A_DEGREE = 0.1
_ROUGHEST = 0.3


@dataclass(frozen=True)
class Candidate:
    """Some routes: each one's tasks, their stops and its totals, with the layout of each group."""

    rank: Rank
    orders: list[Ints]
    stops: list[Records]
    totals: Records
    layouts: tuple[int, ...]
    is_whole: bool

    @property
    def fits(self) -> bool:
        return self.rank.fault == 0


class Annealer:
    """One chain, which one thread owns.

    Attributes:
        chain: what its kernels are given.
        draw: its random numbers, for choices that are made in Python.
        layouts: the layout that each group is to have.
    """

    def __init__(self, task_set: TaskSet, effort: Effort, *seeds: int) -> None:
        self.task_set = task_set
        self.effort = effort
        self.chain = new_chain(task_set.model, *seeds)
        self.draw = np.random.default_rng(self.chain.random[1])
        self.layouts: tuple[int, ...] = ()
        self._model = task_set.model
        self._settings = self.chain.trial.settings
        self._seconds = self._model.terms["seconds"]
        self._aircraft_count = int((~self._model.terms["is_next_sortie"]).sum())
        self._settings["shortens_longest"] = task_set.routing.shortens_longest
        self._settings["has_optional"] = self._is_wanted_alone()[self._model.tasks["priority"] > 0].any()
        self._settings["excess_weight"] = 2.0
        self._settings["forfeit"] = effort.forfeit
        self.chain.status["turn"] = effort.turn
        self.point_leg = self.piece_leg = self._priority_seconds = effort.turn
        self._weigh(_LONGEST_WEIGHTS[0])

    def _is_wanted_alone(self) -> Ints:
        """Tell for each task whether it is wanted, apart from the groups."""
        is_wanted = self._model.tasks["is_base"].copy()
        for target, tasks in self.task_set.single_tasks.items():
            priority = self.task_set.routing.demands[target].priority
            is_wanted[tasks] = priority is None or (priority > 0 and self._model.allowed[:, tasks].any())
        return is_wanted

    def _priorities_of_groups_left_out(self) -> list[float]:
        groups = zip(self.task_set.groups, self.layouts, strict=True)
        return [group.priority or 0.0 for group, layout in groups if layout == LEFT_OUT]

    def _want(self, layouts: Sequence[int]) -> None:
        if tuple(layouts) == self.layouts and self.chain.is_wanted.any():
            return
        self.layouts = tuple(layouts)
        is_wanted = self._is_wanted_alone()
        priorities = self._model.tasks["priority"]
        left_out = sum(self._priorities_of_groups_left_out())
        for group, layout in zip(self.task_set.groups, layouts, strict=True):
            if layout != LEFT_OUT:
                is_wanted[group.layouts[layout]] = True
        self.chain.is_wanted[:] = is_wanted
        self.chain.neighbour_counts[:] = NONE
        self._settings["wanted_priority"] = left_out + priorities[is_wanted].sum()
        self._settings["wanted_required"] = (priorities[is_wanted] == 0).sum()

    def _call(self, budget: Budget, kernel: Callable[..., object], *arguments: object) -> None:
        budget.check_cancel()
        if self.effort.slowness > 1:
            # Among hundreds of zones, one step can outlast the time that a cancel may take.
            budget.wait_for(partial(kernel, self.chain, *arguments))
        else:
            kernel(self.chain, *arguments)

    def load(
        self,
        orders: Sequence[Ints],
        stops: Sequence[Records],
        layouts: Sequence[int],
        budget: Budget,
        *,
        is_sketch: bool = False,
        has_poses: bool = True,
    ) -> None:
        """Take what is wanted of some routes, and forget the best so far. Routes that are not given are empty."""
        chain = self.chain
        trial = chain.trial
        self._want(layouts)
        self._settings["is_sketch"] = is_sketch
        chain.status["pace"] = _PACE_IN_A_SKETCH if is_sketch else _PACE
        trial.route_of[:] = chain.accepted.route_of[:] = NONE
        trial.totals[:] = np.zeros(1, trial.totals.dtype)
        for route in range(len(trial.totals)):
            order, own = self._usable(route, orders[route : route + 1], stops[route : route + 1])
            trial.order[route, : len(order)] = order
            trial.totals["size"][route] = len(order)
            trial.stops[order] = own
            trial.stops["leg"][order] = 0.0
            trial.route_of[order] = route
            trial.position_of[order] = np.arange(len(order))
            self._call(budget, cost_route, route, has_poses)
        self.forget_best()

    def _usable(self, route: int, orders: Sequence[Ints], stops: Sequence[Records]) -> tuple[Ints, Records]:
        """Return the tasks and the stops that a route may keep of those given, with its base if it has one."""
        model = self._model
        order = np.concatenate([np.zeros(0, np.int64), *orders])
        own = np.concatenate([model.entries[:0], *stops])
        base = self.task_set.first_base + route
        is_usable = (self.chain.is_wanted[order] & model.allowed[route, order]) | (order == base)
        order, own = order[is_usable], own[is_usable]
        if model.terms["bases"][route] and base not in order:
            row = model.services[model.terms["aircraft"][route], base]["first_stops"]
            # A grounded aircraft has no pose over the base, and never needs one.
            pose = model.first_stops[row, :1] if row != NONE else self.chain.best.stops[[base]]
            return np.append(base, order), np.append(pose, own)
        return order, own

    def resume(self, candidate: Candidate, budget: Budget, *, is_sketch: bool = False) -> None:
        self.load(candidate.orders, candidate.stops, candidate.layouts, budget, is_sketch=is_sketch)

    def forget_best(self) -> None:
        """Make the routes as they are now the best so far."""
        self.chain.best_rank[:] = math.inf
        accept(self.chain)

    def complete(self, budget: Budget, *, by_priority: bool = True) -> None:
        """Put in the wanted tasks that are in no route: first the required, and then the optional that fit.

        The optional go in `by_priority`, the highest first, or else in a random order.
        """
        chain = self.chain
        tasks = self._model.tasks
        missing = np.flatnonzero(chain.is_wanted & (chain.trial.route_of == NONE))
        # Pieces go in as they lie along their strips.
        keys = np.where(tasks["is_piece"][missing], 1.0 + missing, self.draw.random(len(missing)))
        priorities = tasks["priority"][missing]
        ranks = -priorities.round(6) if by_priority else np.zeros(len(missing))
        missing = missing[np.lexsort((keys, ranks, priorities > 0))]
        for first in range(0, len(missing), _INSERTS_A_BURST):
            self._call(budget, add_tasks, missing[first : first + _INSERTS_A_BURST], 0.0, False)
        self.forget_best()
        self._measure()

    def best(self) -> Candidate:
        best = self.chain.best
        orders = [row[:size].copy() for row, size in zip(best.order, best.totals["size"], strict=True)]
        stops = [best.stops[order] for order in orders]
        is_left_out = self.chain.is_wanted.copy()
        is_left_out[np.concatenate(orders)] = False
        priorities = self._model.tasks["priority"][is_left_out]
        # Summed afresh, so that the same tasks always give the same figure.
        left_out = math.fsum([*priorities.tolist(), *self._priorities_of_groups_left_out()])
        rank = Rank(*self.chain.best_rank.tolist())._replace(left_out=left_out)
        return Candidate(rank, orders, stops, best.totals.copy(), self.layouts, is_whole=bool(priorities.all()))

    def _measure(self) -> None:
        """Note how many seconds a leg and a priority usually take, which set the temperatures and the charges."""
        best = self.chain.best
        order = best.order[np.arange(best.order.shape[1]) < best.totals["size"][:, None]]
        seconds = self._seconds.repeat(best.totals["size"])
        legs = best.stops["leg"][order]
        tasks = self._model.tasks[order]
        is_flown = legs < BLOCKED / 2
        legs = legs * seconds
        from_points = legs[is_flown & ~tasks["is_piece"]]
        from_pieces = legs[is_flown & tasks["is_piece"] & (legs > 0)]
        # The floor keeps steps alive where overlapping regions leave almost no legs.
        self.point_leg = max(from_points.sum() / max(len(from_points), 1), 0.3 * self._seconds.max())
        self.piece_leg = self._seconds.max()
        if len(from_pieces):
            # The longest tenth are ways from one target to another, and not turns between lanes.
            longest_turn = np.sort(from_pieces)[round(0.9 * (len(from_pieces) - 1))]
            self.piece_leg = float(np.minimum(from_pieces, longest_turn).mean())
        if not self._settings["wanted_priority"]:
            return
        spent = np.minimum(best.totals["time"], best.totals["time"] + best.totals["room"]).sum() / max(len(order), 1)
        longest_dwell = (best.stops["dwell"][order] * seconds).max(
            initial=0, where=best.stops["dwell"][order] < BLOCKED
        )
        each = min(max(spent, self.point_leg), 10 * max(self.point_leg, self.piece_leg) + longest_dwell)
        priorities = (
            tasks["priority"] if tasks["priority"].any() else self._model.tasks["priority"][self.chain.is_wanted]
        )
        self._priority_seconds = each / (priorities[priorities > 0].mean() if priorities.any() else 1.0)

    def _weigh(self, longest_weight: float, is_strict: bool = False) -> float:
        """Set the energy's charges, and return how much energy a second of a usual route is then worth."""
        settings = self._settings
        terms = self._model.terms
        scale = 1.0
        if settings["shortens_longest"]:
            settings["longest_weight"] = self._aircraft_count * longest_weight
            scale += longest_weight
        elif len(terms) > 1:
            limit = min(terms["lap_limit"][0], terms["flight_limit"][0] / terms["laps"][0])
            settings["sortie_weight"] = _SORTIE_WEIGHT * min(limit, self.effort.forfeit / _OUTRANKS)
        is_whole = Rank(*self.chain.best_rank).left_out == 0
        outranking = _OUTRANKS if is_strict or is_whole else 1.0
        settings["priority_weight"] = _PRIORITY_WEIGHT * self._priority_seconds * scale * outranking
        settings["postponing_weight"] = _POSTPONING_LEGS * self.point_leg * scale
        return scale

    def seeds(self) -> Ints:
        """Return the tasks that steps are made round. A piece is listed more often, since its steps are quicker."""
        tasks = self._model.tasks
        is_seed = self.chain.is_wanted & ~tasks["is_base"]
        repeats = np.where(tasks["is_piece"] & (not self._settings["is_sketch"]), self.effort.piece_repeats, 1)
        return np.repeat(np.arange(len(tasks)), is_seed * repeats)

    def levels(self, steps: float, budget: Budget) -> Iterator[tuple[int, float, bool]]:
        """Yield the steps of each burst, the fraction that is done, and whether that fraction is a new level."""
        level = -1.0
        for count, fraction in Schedule(budget, int(steps)):
            # Against the clock each burst has its own fraction. Otherwise their lengths must not change the result.
            is_new = fraction >= level + 0.0199
            if is_new:
                level = fraction
            yield count, fraction, is_new

    def cool(self, heats: Heats, steps: float, budget: Budget, seeds: Ints | None = None) -> None:
        """Anneal the routes, round some seeds or else all, for so many steps or else for the budget's time."""
        is_local = seeds is not None
        seeds = self.seeds() if seeds is None else seeds
        scale = 1.0
        for count, fraction, is_new_level in self.levels(steps, budget) if len(seeds) else ():
            if is_new_level and not is_local:
                self._measure()
            if is_new_level:
                first, last = _LONGEST_WEIGHTS
                scale = self._weigh(first * (last / first) ** fraction)
            point_heat, piece_heat = heats.at(
                fraction, min(self.point_leg, heats.most_turns * self.effort.turn), self.piece_leg
            )
            finest = FINEST
            if self.effort.has_many_points:
                finest = min(max(_FINEST_A_DEGREE * point_heat / self._seconds.max(), FINEST), _ROUGHEST)
            self._call(budget, anneal, seeds, count, scale * point_heat, scale * piece_heat, finest)
            self.report(fraction, budget)

    def descend(self, steps: float, budget: Budget) -> None:
        """Take only the steps that improve the aims, in their strict order."""
        self._measure()
        self._weigh(_OUTRANKS, is_strict=True)
        self._settings["excess_weight"] = _OUTRANKS**2
        self.chain.status["pace"] = 0.0
        seeds = self.seeds()
        for count, _ in Schedule(budget, int(steps)) if len(seeds) else ():
            self._call(budget, anneal, seeds, count, 0.0, 0.0, FINEST)

    def quench(self, steps: int, budget: Budget) -> None:
        """Take some steps that only go downhill, however short the time."""
        if len(seeds := self.seeds()):
            self._call(budget, anneal, seeds, steps, 0.0, 0.0, FINEST)

    def seconds_added_by(self, tasks: Ints) -> float:
        """Return the seconds that some tasks would add, whatever the limits; NaN if no route may take one of them."""
        best_rank = self.chain.best_rank.copy()
        # Nothing beats this, so the routes stay as they are.
        self.chain.best_rank[:] = -math.inf
        seconds = add_tasks(self.chain, tasks, math.inf, True)
        self.chain.best_rank[:] = best_rank
        return seconds

    def polish(self, iterations: int, scale: float, budget: Budget) -> None:
        self._call(budget, polish, iterations, scale)

    def report(self, fraction: float, budget: Budget) -> None:
        fits = self.chain.best_rank[FAULT] == 0 and not self._settings["is_sketch"]
        budget.report("search", fraction, float(self.chain.best.totals["lap"].max()) if fits else None)
