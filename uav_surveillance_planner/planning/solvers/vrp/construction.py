"""Restates a task as a vehicle routing problem on straight lines, and builds its first routes."""

import math

import numpy as np

from ....compute.arrays import Flags, Floats, Ints, Record, Records
from ....compute.random_numbers import random_state
from ...problem.problem import Problem
from ...problem.vehicle_problems import RoutingTask
from .euclidean_vrp import BEST, KEPT, NODE, ROUTE, STATE, EuclideanVrp
from .steps import accept_or_undo, add_targets, set_route

_NEIGHBOURS = 64


def _new_nodes(task: RoutingTask, service: Floats) -> Records:
    """Return a node for each target, in no route, and then one for each route's base."""
    problem = task.vehicle_problems[0].problem
    targets = task.targets
    count = len(targets)
    nodes = np.zeros(count + len(task.vehicle_problems), NODE)
    numbers = np.arange(len(nodes))
    regions = problem.kernel_data.regions[np.minimum(numbers, len(problem.names) - 1)]
    nodes["x"] = regions["hub_x"] * problem.radius
    nodes["y"] = regions["hub_y"] * problem.radius
    for route, vehicle_problem in enumerate(task.vehicle_problems):
        own = vehicle_problem.problem.mission
        if field := own.landing_field:
            # A flight that lands away from its start is taken for a tour through the middle of the two.
            x, y = problem.point_to_unit((own.start.x + field.x) / 2, (own.start.y + field.y) / 2)
            nodes["x"][count + route] = x * problem.radius
            nodes["y"][count + route] = y * problem.radius
    nodes["next"] = numbers
    nodes["previous"] = numbers
    nodes["route"] = np.maximum(numbers - count, -1)
    nodes["is_optional"][:count] = [target.priority is not None for target in targets]
    is_served = np.isfinite(service).any(axis=0)
    nodes["priority"][:count] = np.where(is_served, [target.priority or 0.0 for target in targets], 0.0)
    return nodes


def _overhead(problem: Problem) -> float:
    """Return about how many seconds a take-off and a landing add to the straight lines of a route."""
    if not problem.kernel_data.airfields["is_present"]:
        return 0.0
    return sum(min(way.seconds for way in each.ways) for each in (problem.takeoffs, problem.landings)) / 2


def _empty_routes(task: RoutingTask) -> Records:
    problems = [each.problem for each in task.vehicle_problems]
    routes = np.zeros(len(problems), ROUTE)
    routes["x_pace"] = [problem.seconds / problem.radius for problem in problems]
    routes["y_pace"] = routes["x_pace"] * [math.sqrt(1 - problem.kernel_data.air["ratio"] ** 2) for problem in problems]
    routes["limit"] = task.limits
    routes["head"] = len(task.targets) + np.arange(len(problems)) if task.has_base else -1
    routes["overhead"] = [_overhead(problem) for problem in problems]
    routes["offset"] = task.offsets or 0.0
    return routes


def _may_lead(task: RoutingTask) -> Flags:
    """Tell for each route and target whether the route may begin there."""
    count = len(task.targets)
    may_lead = np.ones((len(task.vehicle_problems), count), bool)
    for route, vehicle_problem in enumerate(task.vehicle_problems):
        if not task.has_base and len(vehicle_problem.first_stops.targets):
            may_lead[route] = vehicle_problem.first_stops.row_of[:count] >= 0
    return may_lead


def _nearest_neighbours(nodes: Records) -> Ints:
    """Return a row for each node, with the others that are nearest to it."""
    from scipy.spatial import KDTree

    points = np.column_stack([nodes["x"], nodes["y"]])
    _, nearest = KDTree(points).query(points, list(range(1, min(_NEIGHBOURS + 1, len(nodes)) + 1)))
    # Among targets in one place, a target need not be its own nearest.
    others = np.argsort(nearest == np.arange(len(nodes))[:, None], axis=1, kind="stable")[:, :-1]
    return np.ascontiguousarray(np.take_along_axis(nearest, others, axis=1), np.int64)


def _first_state(task: RoutingTask, nodes: Records, routes: Records, service: Floats) -> Record:
    count = len(task.targets)
    state = np.zeros(1, STATE)[0]
    state["has_base"] = task.has_base
    state["has_optional"] = nodes["priority"].any()
    state["is_fleet"] = task.shortens_longest
    state["overtime_weight"] = 2.0
    state["sorties"] = task.sorties if task.shortens_longest else 1
    state["left_out"] = nodes["priority"].sum()
    state["kept_left_out"] = state["left_out"]
    # The forfeit is far above the seconds of any tour.
    extent = float(np.ptp(nodes["x"]) + np.ptp(nodes["y"])) * routes["x_pace"].max()
    turns = max(each.problem.seconds for each in task.vehicle_problems) * 20 * count
    dwells = service.max(0, initial=0, where=service < math.inf).sum()
    state["forfeit"] = 1e3 * (extent * math.sqrt(count) + turns + dwells)
    return state


def new_vrp(task: RoutingTask, *seeds: int) -> EuclideanVrp:
    """Return a task on straight lines, with every route empty. As for the kernels, any wind blows along x."""
    service = np.array([each.dwell_seconds() for each in task.vehicle_problems])
    nodes = _new_nodes(task, service)
    routes = _empty_routes(task)
    return EuclideanVrp(
        nodes=nodes,
        routes=routes,
        saved_nodes=np.array([nodes, nodes]),
        saved_routes=np.array([routes, routes]),
        service=service,
        may_lead=_may_lead(task),
        neighbours=_nearest_neighbours(nodes[: len(task.targets)]),
        lists=np.zeros((3, len(nodes)), np.int64),
        keys=np.zeros(len(nodes)),
        state=_first_state(task, nodes, routes, service),
        random=random_state(*seeds),
    )


def reset_best(vrp: EuclideanVrp) -> None:
    """Keep the routes as they are, and make them the best so far."""
    vrp.state["best_rank"] = math.inf
    accept_or_undo(vrp, math.inf)


def construct_routes(vrp: EuclideanVrp, orders: list[Ints]) -> None:
    """Give the routes these targets, and then the others where they cost least."""
    for route in range(len(vrp.routes)):
        set_route(vrp, route, np.zeros(0, np.int64))
    for route, order in enumerate(orders):
        set_route(vrp, route, order)
    nodes = vrp.nodes[: len(vrp.neighbours)]
    missing = np.flatnonzero((nodes["route"] < 0) & (~nodes["is_optional"] | (nodes["priority"] > 0)))
    missing = np.random.default_rng(vrp.random[0]).permutation(missing)
    add_targets(vrp, missing[np.argsort(nodes["is_optional"][missing], kind="stable")], 0.0, False)
    reset_best(vrp)


def return_to_best(vrp: EuclideanVrp) -> None:
    vrp.nodes[:] = vrp.saved_nodes[BEST]
    vrp.routes[:] = vrp.saved_routes[BEST]
    vrp.nodes["is_changed"] = False
    vrp.state["left_out"] = vrp.state["best_rank"][1]
    vrp.saved_nodes[KEPT] = vrp.nodes
    reset_best(vrp)


def mean_leg(vrp: EuclideanVrp) -> float:
    """Return about how long it takes from one target to the next."""
    nodes = vrp.nodes[(vrp.nodes["route"] >= 0) & (vrp.nodes["next"] != np.arange(len(vrp.nodes)))]
    following = vrp.nodes[nodes["next"]]
    seconds = np.hypot(nodes["x"] - following["x"], nodes["y"] - following["y"]) * vrp.routes["x_pace"][nodes["route"]]
    return float(seconds.sum()) / max(len(nodes), 1)
