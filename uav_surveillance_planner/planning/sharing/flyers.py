"""Each aircraft's own view of a mission: its problem, the targets that it can image, and where its tour may begin."""

import copy
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...compute.arrays import Floats
from ...compute.budget import Budget
from ...errors import InfeasibleError, InitialTimeError
from ...mission import Mission
from ..problem.fallbacks import find_fallbacks
from ..problem.feasibility import check_dwell_times, joined, unfit_error, unfit_targets
from ..problem.first_stops import FirstStops, base_stops, find_first_stops
from ..problem.problem import Problem
from ..world.records import FLY_OVER

# Makes an aircraft's problem, in what may be less airspace than its mission gives.
Confine = Callable[[Mission, Budget], Problem]


@dataclass(frozen=True, eq=False)
class Flyer:
    """`barred` says why it cannot image a target, and `grounded` why it can image none."""

    aircraft: str | None
    problem: Problem
    first_stops: FirstStops
    barred: dict[int, Callable[[], InfeasibleError] | None]
    grounded: InitialTimeError | None = None

    def dwell_seconds(self) -> Floats:
        """Return about the shortest dwell at each target; infinity where it cannot serve."""
        regions = self.problem.world.regions[: len(self.problem.mission.targets)]
        lap = regions["lap"] * np.where(regions["fits_inside"], 1.0, np.maximum(regions["near"], 1.0))
        cost = np.maximum(np.maximum(regions["loops"], 1) * lap, regions["least_dwell"]) * (regions["kind"] != FLY_OVER)
        cost[slice(None) if self.grounded else list(self.barred)] = math.inf
        return np.asarray(cost * self.problem.seconds)


def _check_places(mission: Mission) -> dict[int, Callable[[], InfeasibleError] | None]:
    """Raise if the start or the base is barred. Return the optional targets that are on unknown ground."""
    if mission.base and mission.has_zones:
        from ...geometry.airspace import barriers
        from ..zones.free_space import room_at

        room_at(mission, barriers(mission), (mission.base.x, mission.base.y), "base")
    if not mission.terrain:
        return {}
    from ...elevation.ground import ground_of
    from ..terrain.refusals import check_ground

    check_ground(mission, {target.name for target in mission.targets if target.priority is not None})
    heights = ground_of(mission).heights(*np.array(mission.anchors[1 : len(mission.targets) + 1]).T)
    return dict.fromkeys(np.flatnonzero(np.isnan(heights)).tolist(), lambda: InfeasibleError("its ground is unknown"))


def flyer_for(whole: Mission, aircraft: str | None, budget: Budget, confine: Confine) -> Flyer:
    mission = whole.flown_by(aircraft)
    check_dwell_times(mission)
    barred = {index: partial(unfit_error, mission, [index]) for index in unfit_targets(mission)} | _check_places(
        mission
    )
    barred |= {k: None for k, target in enumerate(whole.targets) if not target.is_open_to(aircraft)}
    problem = confine(mission, budget)
    for index, error in find_fallbacks(problem, [k for k in range(len(mission.targets)) if k not in barred], budget):
        barred[index] = partial(copy.copy, error)
    if mission.base:
        return Flyer(aircraft, problem, base_stops(problem, budget), barred)
    try:
        limit = mission.max_initial_time if len(barred) < len(mission.targets) else None
        return Flyer(aircraft, problem, find_first_stops(problem, limit, budget, barred), barred)
    except InitialTimeError as error:
        return Flyer(aircraft, problem, find_first_stops(problem, None, budget), barred, error)


def why_unserved(flyers: list[Flyer], target: int) -> InfeasibleError | None:
    """Return the first aircraft's reason, or None if any can image the target."""
    reasons = [(each, each.barred.get(target, each.grounded)) for each in flyers]
    if any(reason is None and target not in each.barred for each, reason in reasons):
        return None
    flyer, reason = next((each, reason) for each, reason in reasons if reason is not None)
    return named_for(flyer.aircraft, reason() if callable(reason) else copy.copy(reason))


def named_for(aircraft: str | None, error: InfeasibleError) -> InfeasibleError:
    if aircraft:
        error.args = (f"aircraft '{aircraft}': {error}",)
        error.cause = error.cause and f"aircraft '{aircraft}': {error.cause}"
        error.move = error.move and error.move._replace(aircraft=aircraft)
    return error


@dataclass(frozen=True)
class Task:
    """What the search is asked. An aircraft that may fly several sorties is listed once for each."""

    mission: Mission
    flyers: list[Flyer]
    limits: list[float]  # on each one's tour, in seconds
    shortens_longest: bool  # else it flies the fewest

    def with_routes(self, count: int) -> "Task":
        """For sorties, which are all alike."""
        return replace(self, flyers=self.flyers[:1] * count, limits=self.limits[:1] * count)


def task_for(mission: Mission, budget: Budget, confinements: Mapping[str | None, Confine]) -> Task:
    """Raise if an aircraft cannot start, or none can image some required target."""
    flyers = []
    names: list[str | None] = [member.name for member in mission.fleet]
    for aircraft in names or [None]:
        try:
            flyers.append(flyer_for(mission, aircraft, budget, confinements.get(aircraft, Problem)))
        except InfeasibleError as error:
            raise named_for(aircraft, error) from None
    required = [index for index, target in enumerate(mission.targets) if target.priority is None]
    if refusals := [refusal for index in required if (refusal := why_unserved(flyers, index))]:
        raise joined(refusals)
    task = Task(mission, flyers, [each.problem.tour_limit() for each in flyers], bool(mission.fleet))
    return task if mission.fleet else task.with_routes(min(mission.max_sorties, len(mission.targets)))
