"""Shortens a finished tour's detours and climbing circles, by refining free poses in the middle of its legs.

The search tries only a few shapes for each leg over terrain. A bend is a stop with nothing to see, so the search's own
refinement moves it round the high ground, together with the visits beside it.
"""

import copy
import math
from dataclasses import replace

import numpy as np

from ....compute.arrays import Records
from ....compute.budget import Budget
from ...problem.costs import arrival_costs
from ...problem.problem import Problem
from ...space.camera.leg_parts import far_enough_apart
from ...space.seams.records import BLOCKED, COS, SIN, X, Y, blind_region
from ...space.seams.stops import stops_at, tour_cost
from ...space.terrain.profile import straightened
from ...space.terrain.terrain_model import Corridor, TerrainModel
from .fixed_order import refined, with_legs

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


def _with_bends(problem: Problem, terrain_model: TerrainModel, tour: Records) -> tuple[Problem, Records]:
    regions = [problem.kernel_data.regions]
    stops = []
    for stop, following in zip(tour, np.roll(tour, -1), strict=True):
        stops.append(np.array([stop]))
        straight = math.hypot(following["x"] - stop["x"], following["y"] - stop["y"])
        is_worth_bending = straight + _WORTH_BENDING < stop["leg"] < BLOCKED
        if problem.mission.is_whole_flight and problem.has_base:
            # A leg at the airfield has no one end there to bend from.
            is_worth_bending &= problem.base_index not in (stop["target"], following["target"])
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
    for first, second in zip(visits, np.roll(visits, -1), strict=True):
        has_bend = (first + 1) % len(tour) != second
        if has_bend and not far_enough_apart(problem.kernel_data, tour[first], tour[second]):
            return False
    return True


def bent(
    problem: Problem, terrain_model: TerrainModel, tour: Records, is_limited: bool, budget: Budget
) -> tuple[Problem, Records]:
    """Return a tour that is no longer, and a problem that knows its bends. They are numbered after the targets."""
    tour = with_legs(problem, tour)
    for done in range(_PASSES):
        widened, longer = _with_bends(problem, terrain_model, tour)
        if len(longer) == len(tour) or budget.seconds_left() <= 0:
            break
        # Without a limit, the first stop must only stay within reach.
        limit = float(arrival_costs(problem, tour[:1], budget)[0]) + 1e-9 if is_limited else BLOCKED / 2
        longer = refined(widened, longer, limit, done, budget.portion(1 / (_PASSES - done)), effort=6)
        if tour_cost(longer) < tour_cost(tour) - 1e-3 and _leaves_camera_time(problem, longer):
            problem = widened
            tour = longer
    return problem, tour
