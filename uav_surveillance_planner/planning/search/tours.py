"""Between the search's routes of tasks, and the tours of stops that the rest of the planner has.

In a tour, the pieces that follow on from each other are one stop, whose scan its problem keeps.
"""

import math

import numpy as np

from ...compute.arrays import Ints, Records
from ...compute.budget import Budget
from ...values.plan import Visit
from ..evaluate.model import IMAGED, WAITING
from ..problem.costs import arrival_costs
from ..problem.problem import PlacedScan, Problem
from ..problem.tasks.task_set import TaskSet
from .fixed_order import started_soonest, with_legs

_SAME_PLACE_METRES = 0.02
# The stops whose arrival is timed, to choose where a tour with scans begins.
_FIRSTS_TRIED = 12


def _variants_along(problem: Problem, task_set: TaskSet, visit: Visit, variants: Ints) -> list[int]:
    """Return, in order, the variants among some that lie on an earlier scan and run its way."""
    from ...geometry.scans.curves import Curve

    origin = problem.from_unit(0, 0, 0)
    exits = task_set.model.exits[variants]
    places = complex(origin.x, origin.y) + problem.radius * np.exp(1j * origin.yaw) * (exits["x"] + 1j * exits["y"])
    curve = Curve.of(visit.pose, visit.imaging_track)
    is_near = np.abs(places - complex(visit.pose.x, visit.pose.y)) <= curve.length + _SAME_PLACE_METRES
    is_near &= np.abs(exits["look"] - (visit.scan.look if visit.scan else 0.0)) < 1e-6
    along, away = curve.locate(places[is_near])
    is_on = (away < _SAME_PLACE_METRES) & (np.cos(exits["yaw"][is_near] + origin.yaw - curve.at(along)[1]) > 0.99)
    is_on &= along > _SAME_PLACE_METRES
    return list(variants[is_near][is_on][np.argsort(along[is_on])].tolist())


def _variants_of(task_set: TaskSet, route: int, target: int, placed: PlacedScan) -> list[int]:
    """Return the variants that stand for an earlier scan, as far as there are any."""
    pieces = task_set.pieces
    model = task_set.model
    if placed.variants:
        return list(placed.variants)
    if pieces is None or target not in pieces.inherited:
        return []
    aircraft = model.terms["aircraft"][route]
    first = 1 + sum(len(each.records) for each in pieces.variants[:aircraft])
    own = first + np.flatnonzero(np.isin(pieces.variants[aircraft].records["piece"], pieces.layouts[target][0]))
    return _variants_along(task_set.aircraft[aircraft].problem, task_set, placed.visit, own)


def with_first_stop_marked(
    task_set: TaskSet, route: int, order: Ints, stops: Records, budget: Budget
) -> tuple[Ints, Records]:
    """Return a ring with the stop marked as its first that may lead it and is reached soonest, if that is in time."""
    model = task_set.model
    terms = model.terms[route]
    stops = stops.copy()
    stops["is_first"] = False
    leaders = np.flatnonzero(model.services[terms["aircraft"]]["may_lead"][order])
    if terms["is_ring"] and terms["has_way_in"] and len(leaders):
        arrivals = arrival_costs(task_set.routing.vehicle_problems[route].problem, stops[leaders], budget)
        stops["is_first"][leaders[arrivals.argmin()]] = arrivals.min() * terms["seconds"] <= terms["initial_limit"]
    return order, stops


def _waiting_first(tasks: Records, order: Ints) -> Ints:
    """Return an order with the tasks that its round has imaged at the end. A base stays before the task after it."""
    is_imaged = tasks["turn"][order] == IMAGED
    is_base = tasks["is_base"][order]
    is_imaged[is_base] = np.append(is_imaged[1:], True)[is_base]
    if not (tasks["turn"][order][np.argmax(is_imaged) :] == WAITING).any():
        return order
    return order[np.argsort(is_imaged, kind="stable")]


def routes_along(task_set: TaskSet, tours: list[Records], budget: Budget) -> tuple[list[Ints], list[Records]]:
    """Return the tasks and the stops that stand for some earlier tours, one for each route. No task comes twice."""
    model = task_set.model
    taken: set[int] = set()
    routes = []
    for route, tour in enumerate(tours):
        problem = task_set.routing.vehicle_problems[route].problem
        stops_by_task = {}
        for stop in tour:
            target = int(stop["target"])
            if placed := problem.scan_at(stop):
                for variant in _variants_of(task_set, route, target, placed):
                    stops_by_task[int(task_set.task_of_piece[model.variants["piece"][variant]])] = model.entries[
                        variant
                    ]
            elif target == problem.base_index:
                stops_by_task[task_set.first_base + route] = stop
            else:
                stops_by_task[int(task_set.single_tasks[target][0])] = stop
        order = np.array([task for task in stops_by_task if task >= 0 and task not in taken], np.int64)
        if model.terms["has_round"][route] and len(order):
            order = _waiting_first(model.tasks, order)
        taken.update(order[model.allowed[route, order]].tolist())
        stops = np.array([stops_by_task[task] for task in order.tolist()], model.entries.dtype)
        routes.append(with_first_stop_marked(task_set, route, order, stops, budget))
    return [order for order, _ in routes], [stops for _, stops in routes]


def _first_with_scans(problem: Problem, stops: Records, follows_on: Records, budget: Budget) -> int:
    """Return the position at which a ring with scans is reached soonest, of those where no scan is cut in two."""
    nearest = np.lexsort((np.hypot(stops["x"], stops["y"]), follows_on))
    for tried in (nearest[:_FIRSTS_TRIED], nearest):
        arrivals = arrival_costs(problem, stops[tried], budget)
        arrivals[follows_on[tried] & ~follows_on[tried].all()] = math.inf
        if arrivals.min() < math.inf:
            return int(tried[arrivals.argmin()])
    return 0


def _with_scans_joined(task_set: TaskSet, route: int, stops: Records, budget: Budget) -> Records:
    model = task_set.model
    terms = model.terms[route]
    problem = task_set.routing.vehicle_problems[route].problem
    variants = stops["variant"]
    follows_on = (variants > 0) & (np.roll(model.variants["follower"][variants], 1) == variants)
    if not terms["has_way_in"]:
        first = _first_with_scans(problem, stops, follows_on, budget)
        stops = np.roll(stops, -first)
        follows_on = np.roll(follows_on, -first)
    tour = []
    for run in np.split(stops, 1 + np.flatnonzero(~follows_on[1:])):
        if task_set.pieces and run["variant"][0]:
            records = model.variants[run["variant"]]
            visit = task_set.pieces.scan_of(terms["aircraft"], records["piece"].tolist(), records["choice"][0])
            run = problem.stop_for(PlacedScan(visit, tuple(run["variant"].tolist())))
        tour.append(run)
    return with_legs(problem, np.concatenate(tour), is_closed=terms["closing_weight"] > 0)


def tour_along(task_set: TaskSet, route: int, stops: Records, budget: Budget) -> Records:
    """Return a route as a tour from its first visit, with its legs' costs. An idle route's is empty."""
    terms = task_set.model.terms[route]
    if len(stops) <= terms["bases"]:
        return stops[:0]
    if stops["variant"].any():
        return _with_scans_joined(task_set, route, stops, budget)
    if terms["is_ring"]:
        return started_soonest(task_set.routing.vehicle_problems[route].problem, stops, budget)
    return stops
