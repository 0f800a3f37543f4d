"""Raises the tolerance of each viewpoint that no aircraft can keep to, before the search.

The search then gives a target only to an aircraft that comes about as near as any, and the verifier holds it to that.
"""

import math
from contextlib import suppress
from dataclasses import replace

from ..compute.budget import Budget
from ..values.errors import InfeasibleError
from ..values.flight_state import FlownSoFar
from ..values.mission import Mission
from ..values.mission_parts import SAME_VIEW_METRES
from .problem.confinement import FREE
from .problem.kinds import continues_flights
from .problem.problem import terrain_lattice
from .problem.vehicle_problems import problem_for
from .replan.flights.replanning import lattice_of_replan

# The search finds the nearest view again, by random draws, and over terrain perhaps on another grid.
_SPARE_FRACTION = 0.1
_SPARE_CELLS = 2


def _with_zones_near_viewpoints(mission: Mission) -> Mission:
    """Return the mission with those of its other zones in `keep_out` that a viewpoint may be in."""
    if not mission.other_zones:
        return mission
    import shapely

    from ..geometry.airspace import with_zones_near

    discs = []
    for target in mission.targets:
        if viewpoint := target.viewpoint:
            centre = shapely.Point(target.x + viewpoint.east, target.y + viewpoint.north)
            discs.append(centre.buffer(viewpoint.radius + SAME_VIEW_METRES))
    turn = 2 * max(vehicle.turn_radius for vehicle in mission.vehicles)
    return with_zones_near(mission, shapely.union_all(discs), turn)


def _from_where_they_are(mission: Mission, flown: FlownSoFar) -> Mission:
    """Return the mission with each start where its aircraft now is, since a new zone may lie over the old one."""
    starts = {}
    for name, flight_state in flown.flight_states.items():
        if not mission.flown_by(name, mission.targets[:1]).launch:
            starts[name] = replace(flight_state.start, z=None)
    return mission.starting_from(starts)


def with_needed_tolerances(mission: Mission, flown: FlownSoFar, budget: Budget) -> Mission:
    """Return the mission with each viewpoint's tolerance at least as wide as its best aircraft needs."""
    mission = _with_zones_near_viewpoints(mission)
    onward = _from_where_they_are(mission, flown)
    lattice = lattice_of_replan(onward, budget) if continues_flights(mission, flown) else terrain_lattice(onward)
    optional = {target.name for target in mission.targets if target.priority is not None}
    least_misses: dict[int, float] = {}
    for aircraft in mission.aircraft_names:
        # The search says why an aircraft cannot fly.
        with suppress(InfeasibleError):
            for index, miss in problem_for(onward, aircraft, FREE, lattice, budget, optional).viewpoint_misses.items():
                least_misses[index] = min(miss, least_misses.get(index, math.inf))
    spare = _SPARE_CELLS * lattice.window.cell if lattice else 0.0
    targets = list(mission.targets)
    for index, miss in least_misses.items():
        viewpoint = targets[index].viewpoint
        needed = (1 + _SPARE_FRACTION) * miss + spare
        if viewpoint and viewpoint.tolerance < needed < math.inf:
            tolerance = math.ceil(needed + SAME_VIEW_METRES)
            targets[index] = replace(targets[index], viewpoint=replace(viewpoint, tolerance=tolerance))
    return replace(mission, targets=targets)
