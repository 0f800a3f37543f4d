"""The fallback for a fleet that cannot be kept apart, by space or by time: some of its aircraft stay idle."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice

from ...compute.budget import Budget
from ...faults import Fault
from ...faults.parts import subjects_of
from ...values.errors import InfeasibleError, LimitError, SeparationError
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan, Skipped
from ..refusing.skipping import has_no_route

# A fleet of up to this many aircraft is tried at every smaller size, and a larger fleet at each power of two.
SMALL_FLEET = 6
_MOST_COMBINATIONS = 1000
_MOST_TIMETABLES_A_SIZE = 3
# An attempt gets this fraction of the time that is left. Past the time limit, it gets that fraction of the limit.
_ATTEMPT_FRACTION = 0.6
_OVERTIME_FRACTION = 0.1
_MOST_WARNINGS = 5
_NOT_APART = "no way was found to keep it apart from the others"


def targets_open_to(mission: Mission, names: Sequence[str]) -> list[Target]:
    """Return the targets that some of the named aircraft may image, with no mention of the other aircraft."""
    targets = []
    for target in mission.targets:
        allowed = [name for name in target.aircraft or () if name in names]
        if allowed or not target.aircraft:
            targets.append(replace(target, aircraft=allowed or None))
    return targets


def may_image_all_required(mission: Mission, names: Sequence[str]) -> bool:
    """Tell whether every required target is open to one of the named aircraft."""
    required = (target for target in mission.targets if target.priority is None and target.aircraft)
    return all(any(map(target.is_open_to, names)) for target in required)


def most_needed_first(mission: Mission) -> list[str]:
    """Return the aircraft's names, ordered by how many targets are kept for each aircraft, and then by speed."""
    needs = {}
    for member, vehicle in zip(mission.fleet, mission.vehicles, strict=False):
        own = [target for target in mission.targets if member.name in (target.aircraft or ())]
        needs[member.name] = sum(target.priority is None for target in own), len(own), vehicle.speed
    return sorted(needs, key=needs.__getitem__, reverse=True)


def smaller_fleets(mission: Mission, most_of_a_size: int | None) -> list[Sequence[str]]:
    """Return the names of smaller fleets that may image every required target, the smallest fleet first."""
    names = most_needed_first(mission)
    fleets: list[Sequence[str]] = []
    for size in range(1, len(names)):
        if len(names) <= SMALL_FLEET or size.bit_count() == 1:
            candidates = islice(combinations(names, size), _MOST_COMBINATIONS)
            fleets += islice((fleet for fleet in candidates if may_image_all_required(mission, fleet)), most_of_a_size)
    return fleets


def with_only(mission: Mission, names: Sequence[str]) -> Mission | None:
    """Return the mission for some of its aircraft, without the targets that only the other aircraft may image."""
    targets = targets_open_to(mission, names)
    if not targets:
        return None
    return replace(mission, fleet=[member for member in mission.fleet if member.name in names], targets=targets)


def in_whole_fleet(plan: Plan, mission: Mission, why: str = _NOT_APART) -> Plan:
    """Return a smaller fleet's plan as a plan of the whole mission. `why` says why the other aircraft are idle."""
    planned = {target.name for target in plan.mission.targets}
    skipped = [*plan.skipped, *(Skipped(target.name) for target in mission.targets if target.name not in planned)]
    idle = [str(name) for name in mission.aircraft_names if name not in plan.mission.aircraft_names]
    warnings = [has_no_route(name, why) for name in idle[:_MOST_WARNINGS]]
    if more := idle[_MOST_WARNINGS:]:
        wording = "{count} more aircraft have no route, for the same reason"
        warnings.append(Fault("aircraft_idle", wording, subjects=subjects_of("aircraft", more), count=len(more)))
    return Plan(mission, plan.routes, [*plan.warnings, *warnings], skipped)


def _shortfall(plan: Plan) -> tuple[int, float, float]:
    """Return a plan's aims in their order; lower is better. Only a replan may leave required targets out."""
    required = {target.name for target in plan.mission.targets if target.priority is None}
    return sum(each.target in required for each in plan.skipped), -plan.priority, plan.longest_time


class Fallback:
    """The attempts to plan a mission with fewer aircraft.

    Attributes:
        best: the best plan so far, as a plan of the whole mission.
    """

    def __init__(self, mission: Mission, budget: Budget, patience: float = math.inf) -> None:
        """Until there is a plan, attempts go on for `patience` seconds past the time limit."""
        self._mission = mission
        self._budget = budget
        self._gives_up_at = min(budget.seconds_left(), 0.0) - patience
        self._tried: set[frozenset[str]] = set()
        self.best: Plan | None = None

    def has_time(self) -> bool:
        """Tell whether another attempt may begin."""
        return self._budget.seconds_left() > (0.0 if self.best else self._gives_up_at)

    def attempt_budget(self) -> Budget:
        if self._budget.seconds_left() > 0:
            return self._budget.share(_ATTEMPT_FRACTION)
        return self._budget.overtime(_OVERTIME_FRACTION)

    def keep_if_better(self, plan: Plan) -> bool:
        """Keep a plan that has more priority than the best, or as much in less time. Tell whether it was kept."""
        if self.best and _shortfall(plan) >= _shortfall(self.best):
            return False
        self.best = plan
        return True

    def try_fleets(self, fleets: Iterable[Sequence[str]], plan_apart: Callable[[Mission], Plan | None]) -> None:
        """Plan in turn for each fleet that is larger than the best plan's, while there is time."""
        flying = len({route.aircraft for route in self.best.routes}) if self.best else 0
        for names in fleets:
            if len(names) <= flying or frozenset(names) in self._tried or not self.has_time():
                continue
            self._tried.add(frozenset(names))
            mission = with_only(self._mission, names)
            with suppress(InfeasibleError, LimitError):
                plan = plan_apart(mission) if mission else None
                if plan and self.keep_if_better(in_whole_fleet(plan, self._mission)):
                    flying = len(names)


def with_as_many_as_keep_apart(mission: Mission, search: Callable[[Mission, Budget], Plan], budget: Budget) -> Plan:
    """Return the plan of `search` for the whole fleet or, if that cannot be kept apart, for the most aircraft that can.

    A timetable usually fails for only one pair of aircraft, so the largest fleets are tried first.
    """
    try:
        return search(mission, budget)
    except SeparationError:
        fallback = Fallback(mission, budget)
        fleets = sorted(smaller_fleets(mission, _MOST_TIMETABLES_A_SIZE), key=len, reverse=True)
        fallback.try_fleets(fleets, lambda fewer: search(fewer, fallback.attempt_budget()))
        if fallback.best is None:
            raise
        return fallback.best
