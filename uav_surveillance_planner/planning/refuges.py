"""Finds each target a clear pose before the search, since zones may leave too little for chance to hit."""

import numpy as np

from ..budget import Budget
from ..errors import NoRouteFoundError
from ..mission import Mission
from .problem import Problem
from .sampling import wished_stops
from .world import BLOCKED

_DRAWS = 20_000


def prepared(mission: Mission, budget: Budget) -> Problem:
    """Return the mission's problem, or raise if its zones leave some target no pose."""
    problem = Problem(mission, budget)
    if mission.has_zones:
        _find_refuges(problem, budget)
    return problem


def _find_refuges(problem: Problem, budget: Budget) -> None:
    from .zone_checks import FreeSpace

    space, draw = budget.wait_for(lambda: FreeSpace(problem.mission)), np.random.default_rng(0)
    for index, (target, region) in enumerate(zip(problem.mission.targets, problem.regions, strict=True)):
        budget.check_cancel()
        places = space.places_for(target, region)
        if places is None:
            continue
        stops = wished_stops(problem, index, np.insert(places, 2, 0.0, axis=1))
        if not (stops["dwell"] < BLOCKED).any():
            x, y, size = draw.uniform(-region.far, region.far, (3, _DRAWS))
            stops = wished_stops(
                problem, index, np.column_stack([x + target.x, y + target.y, 0 * x, size * draw.random(_DRAWS)])
            )
        stop = stops[stops["dwell"].argmin()]
        if stop["dwell"] >= BLOCKED:
            raise NoRouteFoundError(
                f"no {'loop' if target.dwells else 'pose'} clear of the zones was found for target '{target.name}', "
                "though one may exist; widen its tilt or azimuth range, or lower the clearance"
            )
        site, radius = problem.world.sites[index], stop["radius"]
        site["has_refuge"], site["refuge_radius"] = True, radius
        site["refuge_x"], site["refuge_y"] = stop["x"] - radius * stop["sin"], stop["y"] + radius * stop["cos"]
