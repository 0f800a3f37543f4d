"""Shortens a finished tour's detours and climbing circles, by refining free poses in the middle of its legs.

The search tries only a few shapes for each leg over terrain. A bend is a stop with nothing to see, so the search's own
refinement moves it round the high ground, together with the visits beside it.
"""

import copy
import math
from dataclasses import replace

import numpy as np

from ...compute.arrays import Record, Records
from ...compute.budget import Budget
from ..problem.costs import arrival_costs
from ..problem.kinds import is_flown_once
from ..problem.problem import Problem
from ..problem.route_limits import no_limit
from ..problem.tasks.terms import flight_terms, ring_terms
from ..space.camera.leg_parts import far_enough_apart
from ..space.seams.records import BLOCKED, COS, SIN, X, Y, blind_region
from ..space.seams.stops import stops_at
from ..space.terrain.profile import straightened
from ..space.terrain.terrain_model import Corridor, TerrainModel
from .fixed_order import cost_on, refined, with_legs

_PASSES = 3
# In radii: a leg with less than this to gain is left alone.
_WORTH_BENDING = 1.0


def _bend_on(terrain_model: TerrainModel, corridor: Corridor, ends: tuple[float, float]) -> Records:
    """Return a stop on a leg as it now is: where it is farthest from the straight way, nearest the middle."""
    places = corridor.places
    line = np.linspace(places[0, [X, Y]], places[-1, [X, Y]], len(places))
    row = int((np.hypot(*(places[:, [X, Y]] - line).T) + np.hanning(len(places))).argmax())
    bend = stops_at(np.array([[places[row, X], places[row, Y], math.atan2(places[row, SIN], places[row, COS])]]))
    bend["z"] = straightened(corridor, ends, terrain_model.preferred(places), 0.0)[row]
    return bend


def _bends_added(problem: Problem, terrain_model: TerrainModel, tour: Records) -> tuple[Problem, Records]:
    regions = [problem.kernel_data.regions]
    stops = []
    for visit, stop, following in zip(tour, problem.exits_of(tour), np.roll(tour, -1), strict=True):
        stops.append(np.array([visit]))
        straight = math.hypot(following["x"] - stop["x"], following["y"] - stop["y"])
        is_worth_bending = straight + _WORTH_BENDING < stop["leg"] < BLOCKED
        if not is_worth_bending or not far_enough_apart(problem.kernel_data, stop, following):
            continue
        if corridor := terrain_model.corridor(stop, following):
            bend = _bend_on(terrain_model, corridor, (stop["z"], following["z"]))
            stops.append(bend)
            bend["target"] = sum(map(len, regions))
            middle = (stop["x"] + following["x"]) / 2, (stop["y"] + following["y"]) / 2
            regions.append(blind_region(*middle, stop["leg"] / 2 + 1))
    widened = copy.copy(problem)
    widened.kernel_data = replace(problem.kernel_data, regions=np.concatenate(regions))
    return widened, np.concatenate(stops)


def _leaves_camera_time(problem: Problem, tour: Records) -> bool:
    """Tell whether every leg with a bend is long enough for the camera, since the search cannot see across a bend."""
    visits = np.flatnonzero(tour["target"] < len(problem.names))
    exits = problem.exits_of(tour)
    for first, second in zip(visits, np.roll(visits, -1), strict=True):
        has_bend = (first + 1) % len(tour) != second
        if has_bend and not far_enough_apart(problem.kernel_data, exits[first], tour[second]):
            return False
    return True


def _terms_for(problem: Problem, tour: Records, is_urgent: bool, budget: Budget) -> Record:
    """Return the terms to refine a tour on. If it `is_urgent`, its first stop must be reached no later than now."""
    mission = problem.mission
    if is_flown_once(mission):
        return flight_terms(problem)
    if is_urgent:
        return ring_terms(problem, (float(arrival_costs(problem, tour[:1], budget)[0]) + 1e-9) * problem.seconds)
    return ring_terms(problem, no_limit(problem))


def with_bends(problem: Problem, tour: Records, is_urgent: bool, budget: Budget) -> tuple[Problem, Records]:
    """Return a tour that is no longer, and a problem that knows its bends. They are numbered after the targets."""
    terrain_model = problem.terrain_model
    if terrain_model is None:
        return problem, tour
    terms = _terms_for(problem, tour, is_urgent, budget)
    tour = with_legs(problem, tour, is_closed=terms["closing_weight"] > 0)
    for done in range(_PASSES):
        widened, longer = _bends_added(problem, terrain_model, tour)
        if len(longer) == len(tour) or budget.seconds_left() <= 0:
            break
        longer = refined(widened, terms, longer, done, budget.portion(1 / (_PASSES - done)), effort=6)
        is_shorter = cost_on(widened, terms, longer) < cost_on(problem, terms, tour) - 1e-3
        if is_shorter and _leaves_camera_time(problem, longer):
            problem = widened
            tour = longer
    return problem, tour
