"""The poses that the scan search has for a point or a base, and their refining once the order is settled."""

import math

import numpy as np

from ....compute.arrays import Floats, Records
from ....compute.budget import Budget
from ...problem.costs import arrival_costs
from ...problem.fallbacks import guesses_at
from ...problem.first_stops import airfield_stop
from ...problem.pose_projection import projected_unit_stops
from ...problem.problem import Problem
from ...space.seams.records import BLOCKED
from .kernels.legs import pair_costs
from .kernels.records import ScanState
from .pieces import Nodes

# Each point gets about this many nodes in all the mission, within the two limits.
_NODES_IN_ALL = 600
_LEAST_NODES = 16
_MOST_NODES = 64
_DRAWS = (4, 60)
_BASE_HEADINGS = 24
_SCALES = np.geomspace(1.5, 0.004, 24).tolist()
_NUDGES = 24


def _guesses_of(stops: Records) -> Floats:
    radii = stops["radius"]
    return np.column_stack([stops["x"] - radii * stops["sin"], stops["y"] + radii * stops["cos"], stops["yaw"], radii])


def point_nodes(problem: Problem, target: int, piece: int, given: Records, draw: np.random.Generator) -> Nodes:
    """Return the nodes of a point: the `given` stops first, then random ones, each also turned round if it can be."""
    points = sum(not each.extent for each in problem.targets)
    count = min(max(_NODES_IN_ALL // points, _LEAST_NODES), _MOST_NODES) // 2
    region = problem.kernel_data.regions[target]
    stops = given[:0]
    for share in _DRAWS:
        guesses = guesses_at(problem, target, share * count, draw)
        guesses = np.column_stack([problem.poses_to_unit(guesses), guesses[:, 3] / problem.radius])
        if region["has_fallback"]:
            guesses[::8, :2] = region["fallback_x"], region["fallback_y"]
            guesses[::8, 3] = np.copysign(region["fallback_radius"], guesses[::8, 3])
        stops = projected_unit_stops(problem, target, guesses, np.resize([math.nan, math.nan, math.inf], len(guesses)))
        stops = stops[stops["dwell"] < BLOCKED]
        if len(stops) >= count:
            break
    # The shortest dwells are kept, and chance settles the rest.
    stops = np.append(given, stops[np.argsort(stops["dwell"].round(2), kind="stable")[:count]])
    turned = projected_unit_stops(problem, target, _guesses_of(stops) * [1, 1, 1, -1] + [0, 0, math.pi, 0], stops["z"])
    has_turned = np.flatnonzero(turned["dwell"] < BLOCKED)
    both = np.append(stops, turned[has_turned])
    nodes = Nodes.between(both, both, piece)
    nodes.records["reverse"][has_turned] = len(stops) + np.arange(len(has_turned))
    nodes.records["reverse"][len(stops) :] = has_turned
    return nodes


def depot_nodes(problem: Problem, piece: int, given: Records) -> Nodes:
    """Return the nodes of the pass over a base, or the one that stands for a whole flight's airfield."""
    if problem.mission.base is None:
        stops = airfield_stop(problem)
        return Nodes.between(stops, stops, piece)
    guesses = np.zeros((_BASE_HEADINGS if problem.mission.base.yaw is None else 1, 4))
    guesses[:, 2] = np.arange(len(guesses)) * math.tau / len(guesses)
    stops = np.append(given, projected_unit_stops(problem, problem.base_index, guesses))
    return Nodes.between(stops, stops, piece)


class PointRefiner:
    """Moves the points and the base of one tour to better poses, one at a time, between their neighbours."""

    def __init__(self, problem: Problem, tour: Records, state: ScanState, draw: np.random.Generator) -> None:
        self._problem = problem
        self._state = state
        self._draw = draw
        self.tour = tour
        self._exits = problem.exits_of(tour).copy()
        is_airfield = problem.kernel_data.regions["is_airfield"][tour["target"]]
        self._places = np.flatnonzero((tour["scan"] == 0) & ~is_airfield) if len(tour) > 1 else np.zeros(0, int)

    def _nudged(self, place: int, scale: float) -> Records:
        """Return a stop, and valid ones near it."""
        problem = self._problem
        own = self.tour[place : place + 1]
        steps = scale * self._draw.normal(size=(_NUDGES, 5)) * self._draw.random((_NUDGES, 1))
        reach = max(min(float(problem.kernel_data.regions["reach"][own["target"][0]]), 4.0), 1.0)
        radius_step = 0.2 if own["radius"][0] else 0.0
        guesses = _guesses_of(own) + steps[:, :4] * [reach, reach, 1.0, radius_step]
        if scale > 0.5:
            guesses[::4, 3] *= -1
        z = own["z"] + 3 * steps[:, 4] * problem.kernel_data.ground["climb"]
        stops = projected_unit_stops(problem, int(own["target"][0]), guesses, z)
        return np.append(own, stops[stops["dwell"] < BLOCKED])

    def _improve(self, place: int, scale: float, first_limit: float, budget: Budget) -> None:
        problem = self._problem
        choices = self._nudged(place, scale)
        following = (place + 1) % len(self.tour)
        inward = pair_costs(problem, self._state, np.repeat(self._exits[[place - 1]], len(choices)), choices)
        outward = pair_costs(problem, self._state, choices, np.repeat(self.tour[[following]], len(choices)))
        costs = inward + choices["dwell"] + outward
        if place == 0:
            costs[1:][arrival_costs(problem, choices[1:], budget) > first_limit] = math.inf
        best = int(costs.argmin())
        self.tour[place] = self._exits[place] = choices[best]
        self.tour["leg"][[place - 1, place]] = inward[best], outward[best]

    def refine(self, budget: Budget) -> None:
        first_limit = min(self._problem.limit_cost(self._problem.mission.max_initial_time), BLOCKED / 2)
        for done, scale in enumerate(_SCALES, 1):
            # When time is short, the scales that are skipped are spread evenly.
            if budget.share_used() > done / len(_SCALES):
                continue
            for place in self._places.tolist():
                budget.check_cancel()
                if budget.seconds_left() > 0:
                    self._improve(place, scale, first_limit, budget)
