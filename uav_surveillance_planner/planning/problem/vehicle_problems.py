"""Each aircraft's own view of a mission: its problem, the targets that it can image, and where its tour may begin."""

import copy
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...compute.arrays import Floats
from ...compute.budget import Budget
from ...faults import Fault, Subject
from ...values import limits
from ...values.errors import InfeasibleError, InitialTimeError
from ...values.mission import Mission
from ...values.mission_parts import Target
from ..refusing.advice import advised, guessed
from ..refusing.fleets import named_for
from ..space.seams.records import FLY_OVER
from .confinement import FREE, Confinement
from .fallbacks import find_fallbacks
from .feasibility import check_dwell_times, joined, unfit_error, unfit_targets
from .first_stops import FirstStops, find_first_stops, no_first_stops, smallest_initial_time
from .problem import Problem
from .viewpoints import hold_to_viewpoints, viewpoint_refusal

if TYPE_CHECKING:
    from ..space.terrain.lattice import Lattice


@dataclass(frozen=True, eq=False)
class VehicleProblem:
    """One aircraft's own problem, for one of its routes.

    Attributes:
        aircraft: its name in the fleet, or None.
        problem: its mission, in the kernels' units.
        first_stops: the poses at which its tour may begin.
        barred: the targets that it cannot image, by number. Each has a function that gives the reason, or None if the
            target is another aircraft's.
        grounded: why it cannot fly at all, if so.
        viewpoint_misses: the least metres by which it is off each viewpoint, by the target's number.
    """

    aircraft: str | None
    problem: Problem
    first_stops: FirstStops
    barred: dict[int, Callable[[], InfeasibleError] | None]
    grounded: InitialTimeError | None = None
    viewpoint_misses: Mapping[int, float] = field(default_factory=dict)

    def dwell_seconds(self) -> Floats:
        """Return about the shortest dwell at each target; infinity where it cannot serve."""
        regions = self.problem.kernel_data.regions[: self.problem.base_index]
        lap = regions["lap"] * np.where(regions["fits_inside"], 1.0, np.maximum(regions["near"], 1.0))
        cost = np.maximum(np.maximum(regions["loops"], 1) * lap, regions["least_dwell"])
        cost[regions["kind"] == FLY_OVER] = 0.0
        cost[list(self.barred)] = math.inf
        if self.grounded:
            cost[:] = math.inf
        return np.asarray(cost * self.problem.seconds)


def _check_places(mission: Mission) -> dict[int, Callable[[], InfeasibleError] | None]:
    """Raise if the start, the base or an airfield is barred. Return the optional targets that are on unknown ground."""
    for key in ("base", "launch", "recovery") if mission.has_zones else ():
        if place := getattr(mission, key):
            from ...geometry.airspace import barriers
            from ..space.zones.free_space import room_at

            room_at(mission, barriers(mission), (place.x, place.y), key)
    if not mission.terrain:
        return {}
    from ...elevation.ground import ground_of
    from ..space.terrain.refusals import check_ground

    check_ground(mission, {target.name for target in mission.targets if target.priority is not None})
    heights = ground_of(mission).heights(*np.array(mission.anchors[1 : len(mission.targets) + 1]).T)
    unknown = [index for index in np.flatnonzero(np.isnan(heights)).tolist() if not mission.targets[index].extent]
    return dict.fromkeys(unknown, lambda: InfeasibleError(Fault("on_unknown_ground", "its ground is unknown")))


def _radio_refusal(target: Target) -> InfeasibleError:
    cause = Fault(
        "beyond_the_radio",
        "the radio rules out target '{name}': no place that sees it is in the antenna's range and sight",
        subjects=[Subject("radio")],
        name=target.name,
    )
    return guessed(InfeasibleError(advised(cause, "move or raise the antenna, or raise its range")), [target.name])


def problem_for(
    whole: Mission, aircraft: str | None, confinement: Confinement, lattice: "Lattice | None", budget: Budget
) -> VehicleProblem:
    """Return one aircraft's problem, with no limit yet on its initial manoeuvre."""
    mission = whole.flown_by(aircraft) if whole.fleet else whole
    check_dwell_times(mission)
    barred: dict[int, Callable[[], InfeasibleError] | None] = {}
    barred |= {index: partial(unfit_error, mission, [index]) for index in unfit_targets(mission)}
    barred |= _check_places(mission)
    barred |= {index: None for index, target in enumerate(whole.targets) if not target.is_open_to(aircraft)}
    problem = confinement.problem(mission, budget, lattice)
    open_targets = [index for index, target in enumerate(problem.targets) if index not in barred and not target.extent]
    refusals = dict(find_fallbacks(problem, open_targets, budget))
    if refusals and mission.radio:
        without_radio = confinement.problem(replace(mission, radio=None), budget, lattice)
        others = dict(find_fallbacks(without_radio, list(refusals), budget))
        refusals = {index: others.get(index) or _radio_refusal(problem.targets[index]) for index in refusals}
    for index, error in refusals.items():
        barred[index] = partial(copy.copy, error)
    misses = hold_to_viewpoints(problem, [index for index in open_targets if index not in barred], budget)
    for index, miss in misses.items():
        target = problem.targets[index]
        if target.viewpoint and miss > target.viewpoint.tolerance:
            barred[index] = partial(viewpoint_refusal, target, miss)
    return VehicleProblem(aircraft, problem, no_first_stops(problem), barred, viewpoint_misses=misses)


def _with_first_stops(vehicle_problem: VehicleProblem, budget: Budget) -> VehicleProblem:
    mission = vehicle_problem.problem.mission
    limit = mission.max_initial_time if len(vehicle_problem.barred) < len(vehicle_problem.problem.targets) else None
    try:
        return replace(
            vehicle_problem,
            first_stops=find_first_stops(vehicle_problem.problem, limit, budget, vehicle_problem.barred),
        )
    except InitialTimeError as error:
        return replace(
            vehicle_problem, first_stops=find_first_stops(vehicle_problem.problem, None, budget), grounded=error
        )
    except InfeasibleError as error:
        raise named_for(vehicle_problem.aircraft, error) from None


def why_unserved(vehicle_problems: list[VehicleProblem], target: int) -> InfeasibleError | None:
    """Return the first aircraft's reason, or None if any can image the target."""
    reasons = [(each, each.barred.get(target, each.grounded)) for each in vehicle_problems]
    if any(reason is None and target not in each.barred for each, reason in reasons):
        return None
    vehicle_problem, reason = next((pair for pair in reasons if pair[1] is not None), (vehicle_problems[0], None))
    if reason is None:
        name = vehicle_problem.problem.names[target]
        fault = Fault("no_aircraft_for_target", "no aircraft that flies may image target '{name}'", name=name)
        return InfeasibleError(fault).about([name])
    return named_for(vehicle_problem.aircraft, reason() if callable(reason) else reason)


@dataclass(frozen=True)
class RoutingTask:
    """What a solver is asked. An aircraft that may fly several sorties is listed once for each, in a row."""

    mission: Mission
    vehicle_problems: list[VehicleProblem]
    limits: list[float]  # on each one's tour, in seconds
    shortens_longest: bool  # else it flies the fewest
    sorties: int = 1
    offsets: Sequence[float] = ()  # in a fleet, the seconds that each route which is flown delays its aircraft besides
    is_replan: bool = False
    # What a solver works out once for the task, and for its copies with other limits.
    prepared: dict[str, Any] = field(default_factory=dict, compare=False)

    @property
    def targets(self) -> list[Target]:
        """Return the targets, by the number that the search gives each."""
        return list(self.mission.targets)

    @property
    def is_plain_tour(self) -> bool:
        """Tell whether there is nothing to share out or to leave out."""
        own = self.vehicle_problems[0].problem.mission
        if own.is_whole_flight:
            return len(self.vehicle_problems) == 1 and all(target.priority is None for target in own.targets)
        return len(self.vehicle_problems) == 1 and own.is_one_tour

    @property
    def has_base(self) -> bool:
        return self.vehicle_problems[0].problem.has_base

    def with_routes(self, count: int) -> "RoutingTask":
        """Return one aircraft's task with another number of sorties, which are all alike but for the first."""
        vehicle_problems = [self.vehicle_problems[0], *self.vehicle_problems[-1:] * (count - 1)]
        return replace(self, vehicle_problems=vehicle_problems, limits=self.limits[:1] * count, sorties=count)

    def with_initial_limit(self, seconds: float | None) -> "RoutingTask":
        problems = {
            id(each.problem): each.problem.with_initial_limit(seconds)
            for each in self.vehicle_problems[:: self.sorties]
        }
        vehicle_problems = [replace(each, problem=problems[id(each.problem)]) for each in self.vehicle_problems]
        return replace(self, mission=self.mission.with_initial_limit(seconds), vehicle_problems=vehicle_problems)

    def with_first_stops(self, budget: Budget) -> "RoutingTask":
        """Find where each tour may begin. Raise if that leaves a required target to no aircraft."""
        vehicle_problems = []
        for first in range(0, len(self.vehicle_problems), self.sorties):
            found = _with_first_stops(self.vehicle_problems[first], budget)
            for vehicle_problem in self.vehicle_problems[first : first + self.sorties]:
                vehicle_problems.append(
                    replace(vehicle_problem, first_stops=found.first_stops, grounded=found.grounded)
                )
        if all(each.grounded for each in vehicle_problems):
            soonest = min(vehicle_problems, key=lambda each: each.grounded.smallest if each.grounded else math.inf)
            raise named_for(soonest.aircraft, soonest.grounded or InfeasibleError())
        _check_required(self.mission, vehicle_problems)
        return replace(self, vehicle_problems=vehicle_problems)

    def smallest_initial_time(self, budget: Budget) -> float:
        """Return the smallest limit that some aircraft can meet."""
        own = [each for each in self.vehicle_problems[:: self.sorties] if len(each.barred) < len(each.problem.targets)]
        return min(smallest_initial_time(each.problem, budget, each.barred)[0] for each in own)


def most_routes(mission: Mission) -> int:
    """Return the most routes that a mission's targets can be shared between."""
    return limits.ROUTES if mission.has_scans else len(mission.targets)


def _check_required(mission: Mission, vehicle_problems: list[VehicleProblem]) -> None:
    required = [index for index, target in enumerate(mission.targets) if target.priority is None]
    doubtful = [index for index in required if vehicle_problems[0].grounded or index in vehicle_problems[0].barred]
    if refusals := [refusal for index in doubtful if (refusal := why_unserved(vehicle_problems, index))]:
        raise joined(refusals)


def _routes_of(
    aircraft: list[VehicleProblem], sorties: int, kept: Mapping[str | None, Collection[str]]
) -> list[VehicleProblem]:
    """Return a vehicle problem for each sortie. What an aircraft keeps is barred to all but its first."""
    holders = {}
    for vehicle_problem in aircraft:
        for index, target in enumerate(vehicle_problem.problem.targets):
            # A line or an area may be shared, so no aircraft holds it.
            is_kept = target.name in kept.get(vehicle_problem.aircraft, ()) and not target.extent
            if is_kept and index not in vehicle_problem.barred:
                holders[index] = vehicle_problem
    routes = []
    for vehicle_problem in aircraft:
        held_by_others = dict.fromkeys(index for index, holder in holders.items() if holder is not vehicle_problem)
        routes.append(replace(vehicle_problem, barred=vehicle_problem.barred | held_by_others))
        routes += [replace(vehicle_problem, barred=vehicle_problem.barred | dict.fromkeys(holders))] * (sorties - 1)
    return routes


def task_for(
    mission: Mission,
    budget: Budget,
    confinements: Mapping[str | None, Confinement],
    lattice: "Lattice | None",
    kept: Mapping[str | None, Collection[str]],
) -> RoutingTask:
    """Raise if an aircraft cannot start, or none can image some required target.

    `kept` gives the targets that must stay on the route that each aircraft is flying.
    """
    aircraft = []
    for name in mission.aircraft_names:
        try:
            aircraft.append(problem_for(mission, name, confinements.get(name, FREE), lattice, budget))
        except InfeasibleError as error:
            raise named_for(name, error, mission.fleet) from None
    _check_required(mission, aircraft)
    sorties = min(mission.max_sorties, most_routes(mission))
    vehicle_problems = _routes_of(aircraft, sorties, kept)
    return RoutingTask(
        mission,
        vehicle_problems,
        [each.problem.tour_limit() for each in vehicle_problems],
        bool(mission.fleet),
        sorties,
    )
