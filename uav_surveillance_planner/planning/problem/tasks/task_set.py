"""A routing problem as the search's model: its tasks, how each aircraft serves them, and which are wanted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from ....compute.arrays import Ints, Records
from ....compute.budget import Budget
from ....faults import Fault
from ....values.errors import InfeasibleError, InitialTimeError
from ...evaluate.model import NONE, SERVICE, TASK, Model
from ...refusing.fleets import named_for
from ...refusing.skipping import skipped_because
from ...space.seams.stops import STOP
from ..feasibility import joined
from ..first_stops import TRIES, first_stops_in_time, smallest_initial_time
from ..routing import Routing
from .terms import terms_of
from .variants import Variants

if TYPE_CHECKING:
    from .pieces import PieceSet

# The priority of a task that is not wanted. With 0 it would count as required, when it is tried for its added time.
_WORTHLESS = 1e-30
# Room for the rounding of a track's times, in seconds.
_WINDOW_ROOM = 0.05


@dataclass(frozen=True)
class Group:
    """A line or an area that is imaged whole or not at all, by the tasks of one of its layouts."""

    target: int
    layouts: list[Ints]
    priority: float | None


class TaskSet:
    """The tasks of one search. Points come first, then pieces, then a base for each route.

    Attributes:
        routing: the problem, in which any aircraft that cannot begin a tour in time is grounded.
        aircraft: one vehicle problem for each aircraft.
        model: what the kernels are given.
        pieces: the pieces of the lines and areas, or None if there is none.
        task_of_piece: each piece's task. A small area's layouts have one piece each, and are all one task.
        single_tasks: by target, the tasks that are wanted or left out each by itself.
        groups: the other lines and areas.
        warnings: why an optional line or area cannot be imaged.
    """

    def __init__(self, routing: Routing, warm_start: Sequence[Records], budget: Budget) -> None:
        """Raise if a required target cannot be imaged. The scans of a `warm_start` give their targets a layout."""
        self.routing = routing
        by_name = {each.aircraft: each for each in reversed(routing.vehicle_problems)}
        self.aircraft = [by_name[name] for name in dict.fromkeys(each.aircraft for each in routing.vehicle_problems)]
        names = [each.aircraft for each in self.aircraft]
        terms = terms_of(routing, [names.index(each.aircraft) for each in routing.vehicle_problems])
        self.pieces = self._cut_pieces(warm_start, budget)
        self.groups: list[Group] = []
        self.warnings: list[Fault] = []
        points = [index for index, target in enumerate(routing.mission.targets) if not target.extent]
        self.single_tasks = {target: np.array([task]) for task, target in enumerate(points)}
        self._targets = list(points)
        self._fractions = [1.0] * len(points)
        self._number_pieces()
        self.first_base = len(self._targets)
        tasks, windows = self._tasks(int(terms["bases"].sum()))
        variants = Variants.numbered(self.pieces.variants if self.pieces else [])
        services = self._services(tasks, variants)
        allowed = np.zeros((len(terms), len(tasks)), bool)
        addresses = np.array([each.problem.kernel_data.address for each in self.aircraft], np.int64)
        first_stops = self._first_stops(terms, tasks, services, variants, budget)
        self.model = Model(
            addresses,
            terms,
            tasks,
            allowed,
            services,
            variants.records,
            variants.entries,
            variants.exits,
            first_stops,
            windows,
        )
        self._allow()

    def _cut_pieces(self, warm_start: Sequence[Records], budget: Budget) -> "PieceSet | None":
        routing = self.routing
        if routing.mission.has_scans and "pieces" not in routing.prepared:
            # Missions of points do not wait for shapely.
            from .pieces import PieceSet

            earlier = []
            for own, tour in zip(routing.vehicle_problems, warm_start, strict=False):
                earlier += [placed.visit for stop in tour if (placed := own.problem.scan_at(stop))]
            routing.prepared["pieces"] = PieceSet(routing, self.aircraft, earlier, budget)
        return routing.prepared.get("pieces")

    def _new_tasks(self, target: int, fractions: list[float]) -> Ints:
        """Add tasks of a target, each with its fraction of the target's priority."""
        self._targets += [target] * len(fractions)
        self._fractions += fractions
        return np.arange(len(self._targets) - len(fractions), len(self._targets))

    def _number_pieces(self) -> None:
        """Make tasks of the pieces, and settle how each line or area is wanted. Raise if a required one cannot be."""
        pieces = self.pieces
        self.task_of_piece = np.full(len(pieces.pieces) if pieces else 0, NONE)
        refusals = []
        for index, (target, demand) in enumerate(zip(self.routing.mission.targets, self.routing.demands, strict=True)):
            if pieces is None or not target.extent:
                continue
            if refusal := pieces.refusal_of(index, demand.may_be_partial):
                if demand.priority is None:
                    refusals.append(refusal)
                elif demand.priority:
                    self.warnings.append(skipped_because(target.name, refusal))
                continue
            layouts = pieces.layouts[index]
            if all(len(layout) == 1 for layout in layouts):
                self.single_tasks[index] = self._new_tasks(index, [1.0])
                self.task_of_piece[np.concatenate(layouts)] = self.single_tasks[index]
            elif demand.may_be_partial and demand.priority:
                lengths = np.array([pieces.pieces[k].last - pieces.pieces[k].first for k in layouts[0]])
                self.single_tasks[index] = self._new_tasks(index, (lengths / lengths.sum()).tolist())
                self.task_of_piece[layouts[0]] = self.single_tasks[index]
            else:
                for layout in layouts:
                    self.task_of_piece[layout] = self._new_tasks(index, [0.0] * len(layout))
                self.groups.append(Group(index, [self.task_of_piece[layout] for layout in layouts], demand.priority))
        if refusals:
            raise joined(refusals)

    def _tasks(self, bases: int) -> tuple[Records, Records]:
        """Return the tasks, and the table of their windows."""
        targets = self.routing.mission.targets
        demands = self.routing.demands
        tasks = np.zeros(self.first_base + bases, TASK)
        tasks["target"] = self._targets + [len(targets)] * bases
        tasks["deadline"] = math.inf
        tasks["is_base"][self.first_base :] = True
        own = tasks[: self.first_base]
        priorities = np.array([0.0 if each.priority is None else each.priority or _WORTHLESS for each in demands])
        own["priority"] = priorities[self._targets] * self._fractions
        own["turn"] = np.array([demand.turn for demand in demands])[self._targets]
        own["deadline"] = np.array([demand.deadline for demand in demands])[self._targets]
        rows = np.cumsum([0, *(len(target.windows) for target in targets)])
        own["first_window"] = rows[:-1][self._targets]
        own["end_window"] = rows[1:][self._targets]
        own["ends"] = np.array([[(target.x, target.y)] * 2 for target in targets])[self._targets]
        for piece, task in zip(self.pieces.pieces if self.pieces else (), self.task_of_piece.tolist(), strict=True):
            if task != NONE:
                ends = piece.fitted.strip.curve.at([piece.first, piece.last])[0]
                tasks["ends"][task] = np.column_stack([ends.real, ends.imag])
                tasks["is_piece"][task] = True
                if for_strip := demands[piece.target].for_strip:
                    demand = for_strip(replace(piece.fitted.strip, first=piece.first, last=piece.last))
                    tasks["turn"][task] = demand.turn
                    tasks["deadline"][task] = demand.deadline
        windows = np.array([window for target in targets for window in target.windows], float).reshape(-1, 2)
        return tasks, windows + np.array([_WINDOW_ROOM, 0.0])

    def _services(self, tasks: Records, variants: Variants) -> Records:
        services = np.zeros((len(self.aircraft), len(tasks)), SERVICE)
        services["first_stops"] = NONE
        first = 1
        for number, (own, row) in enumerate(zip(self.aircraft, services, strict=True)):
            regions = own.problem.kernel_data.regions[tasks["target"]]
            row["x"], row["y"], row["reach"] = regions["hub_x"], regions["hub_y"], regions["reach"]
            row["dwell"] = own.problem.least_dwells()[tasks["target"]]
            if self.pieces is None:
                continue
            numbers = first + np.arange(len(self.pieces.variants[number].records))
            first += len(numbers)
            row["dwell"][tasks["is_piece"]] = math.inf
            owners = self.task_of_piece[variants.records["piece"][numbers]]
            for task, start, count in zip(*np.unique(owners, return_index=True, return_counts=True), strict=True):
                if task != NONE:
                    _serve_by(row[task], variants, numbers[start], numbers[start] + count)
        return services

    def _first_stops(
        self, terms: Records, tasks: Records, services: Records, variants: Variants, budget: Budget
    ) -> Records:
        """Settle which tasks may begin each aircraft's routes, and return rows of stops known to be in time."""
        rows: list[Records] = []
        grounded = {}
        for number, (own, row) in enumerate(zip(self.aircraft, services, strict=True)):
            own_terms = terms[terms["aircraft"] == number]
            problem = own.problem
            row["may_lead"] = not own_terms["is_ring"].all() or not own_terms["has_way_in"].any()
            if own_terms["lands"].any():
                soonest = (np.hypot(row["x"], row["y"]) - row["reach"]) * (1 - own_terms["drift"][0]) * problem.seconds
                row["may_lead"] = soonest <= own_terms["initial_limit"][0]
                continue
            if not (problem.has_base or problem.mission.max_initial_time is not None):
                continue
            numbers, owners = _variants_in(row)
            try:
                stops = first_stops_in_time(problem, own.barred, variants.entries[numbers], budget)
            except InitialTimeError as error:
                grounded[own.aircraft] = error
                continue
            except InfeasibleError as error:
                raise named_for(own.aircraft, error) from None
            task_of_variant = dict(zip(numbers.tolist(), owners.tolist(), strict=True))
            keys = np.array([task_of_variant.get(variant, NONE) for variant in stops["variant"].tolist()], np.int64)
            for target, key in dict.fromkeys(zip(stops["target"].tolist(), keys.tolist(), strict=True)):
                led = tasks["target"] == target if key == NONE else key
                row["may_lead"][led] = True
                row["first_stops"][led] = len(rows)
                rows.append(np.resize(stops[(stops["target"] == target) & (keys == key)], TRIES))
        self._ground(grounded)
        return np.array(rows, STOP).reshape(len(rows), TRIES)

    def _ground(self, reasons: dict[str | None, InitialTimeError]) -> None:
        """Ground the aircraft that cannot begin a tour in time. Raise if that leaves a required target to none."""
        if len(reasons) == len(self.aircraft):
            name = min(reasons, key=lambda each: reasons[each].smallest)
            raise named_for(name, reasons[name])
        routes = [replace(each, grounded=reasons.get(each.aircraft)) for each in self.routing.vehicle_problems]
        self.routing = replace(self.routing, vehicle_problems=routes)
        self.routing.check_required()

    def _allow(self) -> None:
        model = self.model
        for route, own in enumerate(self.routing.vehicle_problems):
            is_served = np.isfinite(model.services[model.terms["aircraft"][route]]["dwell"])
            is_barred = np.isin(model.tasks["target"], list(own.barred)) | model.tasks["is_base"]
            model.allowed[route] = is_served & ~is_barred & (own.grounded is None)


def _variants_in(services: Records) -> tuple[Ints, Ints]:
    """Return all the variants of one aircraft's services, and the task of each."""
    counts = services["end_variant"] - services["first_variant"]
    tasks = np.repeat(np.arange(len(services)), counts)
    return services["first_variant"][tasks] + np.arange(len(tasks)) - (np.cumsum(counts) - counts)[tasks], tasks


def _serve_by(service: Records, variants: Variants, first: int, end: int) -> None:
    """Fill in the service of a piece, given its variants."""
    entries = variants.entries[first:end]
    places = np.concatenate([entries[["x", "y"]].tolist(), variants.exits[first:end][["x", "y"]].tolist()])
    middle = places.mean(axis=0)
    service["x"], service["y"] = middle
    service["reach"] = np.hypot(*(places - middle).T).max()
    service["dwell"] = entries["dwell"].min()
    service["first_variant"] = first
    service["end_variant"] = end


def smallest_initial_limit(routing: Routing, budget: Budget) -> float:
    """Return the smallest `max_initial_time` that some aircraft can meet."""
    task_set = TaskSet(routing.with_initial_limit(None), [], budget)
    smallest = math.inf
    for own, services in zip(task_set.aircraft, task_set.model.services, strict=True):
        if len(own.barred) < len(own.problem.targets):
            entries = task_set.model.entries[_variants_in(services)[0]]
            smallest = min(smallest, smallest_initial_time(own.problem, own.barred, entries, budget)[0])
    return smallest
