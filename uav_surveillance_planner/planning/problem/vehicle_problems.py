"""Each aircraft's own view of a mission: its problem, and the targets that it can image."""

import copy
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ...compute.budget import Budget
from ...faults import Fault, Subject
from ...values.errors import InfeasibleError, InitialTimeError
from ...values.mission import Mission
from ...values.mission_parts import Target
from ..refusing.advice import advised, guessed
from ..refusing.fleets import named_for
from .confinement import Confinement
from .fallbacks import find_fallbacks
from .feasibility import check_dwell_times, unfit_error, unfit_targets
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
        barred: the targets that it cannot image, by number. Each has a function that gives the reason, or None if the
            target is another aircraft's.
        grounded: why it cannot fly at all, if so.
        viewpoint_misses: the least metres by which it is off each viewpoint, by the target's number.
    """

    aircraft: str | None
    problem: Problem
    barred: dict[int, Callable[[], InfeasibleError] | None]
    grounded: InitialTimeError | None = None
    viewpoint_misses: Mapping[int, float] = field(default_factory=dict)


def _check_places(mission: Mission, optional: Collection[str]) -> dict[int, Callable[[], InfeasibleError] | None]:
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

    check_ground(mission, optional)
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
    whole: Mission,
    aircraft: str | None,
    confinement: Confinement,
    lattice: "Lattice | None",
    budget: Budget,
    optional: Collection[str],
) -> VehicleProblem:
    """Return one aircraft's problem. The `optional` targets may lie on unknown ground."""
    mission = whole.flown_by(aircraft) if whole.fleet else whole
    check_dwell_times(mission)
    barred: dict[int, Callable[[], InfeasibleError] | None] = {}
    barred |= {index: partial(unfit_error, mission, [index]) for index in unfit_targets(mission)}
    barred |= _check_places(mission, optional)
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
    return VehicleProblem(aircraft, problem, barred, viewpoint_misses=misses)


def why_unserved(vehicle_problems: Sequence[VehicleProblem], target: int) -> InfeasibleError | None:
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
