"""Turns a refusal into one that names the targets at fault, and a fix that has been seen to plan."""

import contextlib
import copy
import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from ... import validation as check
from ...compute.budget import Budget
from ...errors import (
    EnduranceError,
    InfeasibleError,
    InitialTimeError,
    InputError,
    NoRouteFoundError,
    SeparationError,
    TourTimeError,
)
from ...mission import Mission
from ...mission_parts import Target
from ...plan import Plan
from ..space.airfields.refusals import AirfieldError, AirfieldFix
from .remedies import Remedy, fleet_remedy_series, moved, remedy_series, with_endurance, without_targets

# Plans a mission within a time limit.
Planner = Callable[[Mission, float], Plan]

_TRIAL_SECONDS = 0.4
_UNHURRIED_SECONDS = 2.0
ADVICE_SECONDS = 12.0
# The rest of the time is for the fix.
_BLAME_SHARE = 0.4
_MOST_NAMED = 20
_CONTROLS = 2
_MOST_LEFT_OUT = 3
_ENOUGH_HEADINGS = 3
# A search with another seed or less time finds a slightly longer tour.
_TIME_ROOM = 1.05


def _with_longer_limit(remedy: Remedy, error: InitialTimeError | TourTimeError | EnduranceError) -> Remedy:
    seconds = int(_TIME_ROOM * error.smallest) + 1
    if isinstance(error, EnduranceError):
        return with_endurance(remedy, seconds)
    if isinstance(error, InitialTimeError):
        return remedy.then(remedy.mission.with_initial_limit(seconds), f"max_initial_time: {seconds}")
    return remedy.then(remedy.mission.with_tour_limit(seconds), f"max_tour_time: {seconds}")


class _Diagnosis:
    """Trial plans of one refused mission, changed in one way after another."""

    def __init__(self, mission: Mission, planner: Planner, budget: Budget) -> None:
        self._mission = mission
        self._planner = planner
        self._budget = budget
        # Targets that trials were refused for, besides those of the first refusal.
        self.also_at_fault: dict[str, None] = {}

    def _tried(self, remedy: Remedy) -> Remedy | None:
        """Return the remedy if it plans, with any longer time limits that it turns out to need."""
        for _ in range(3):
            self._budget.report("looking for a fix", self._budget.share_used())
            try:
                self._planner(remedy.mission, _TRIAL_SECONDS)
            except (InitialTimeError, TourTimeError, EnduranceError) as error:
                remedy = _with_longer_limit(remedy, error)
            except InfeasibleError as error:
                self.also_at_fault.update(dict.fromkeys(error.targets))
                return None
            except InputError:
                return None
            else:
                return remedy
        return None

    def unreachable(self, suspects: tuple[str, ...]) -> list[str]:
        """Return the suspects that cannot be flown even as the only target."""
        found = []
        for target in self._mission.targets:
            if target.name in suspects and self._budget.share_used() < _BLAME_SHARE and not self._plans_alone(target):
                found.append(target.name)
        return found

    def _plans_alone(self, target: Target) -> bool:
        alone = replace(self._mission, targets=[replace(target, priority=None)])
        plans = self._tried(Remedy(alone)) is not None
        self.also_at_fault.clear()
        return plans

    def sole_obstacle(self, suspects: tuple[str, ...]) -> list[str]:
        """Return the one suspect without which the mission plans, if there is just one."""
        found = []
        for name in suspects[:_MOST_LEFT_OUT]:
            if any(map(self._tried, without_targets(Remedy(self._mission), [name]))):
                found.append(name)
        self.also_at_fault.clear()
        return found if len(found) == 1 else []

    def is_start_at_fault(self, unreachable: list[str]) -> bool:
        """Tell whether the other targets, the nearest first, cannot be reached either."""
        start = self._mission.start
        others = [target for target in self._mission.targets if target.name not in unreachable]
        others.sort(key=lambda target: math.hypot(target.x - start.x, target.y - start.y))
        return not any(map(self._plans_alone, others[:_CONTROLS]))

    def remedy(self, names: list[str], *, is_view_at_fault: bool) -> Remedy | None:
        if len(names) > _MOST_NAMED:
            names = [target.name for target in self._mission.targets]
        return self.first_remedy(remedy_series(self._mission, names, is_view_at_fault=is_view_at_fault))

    def first_remedy(self, series: Iterable[list[Remedy]]) -> Remedy | None:
        """Return the most modest remedy that plans, from the first series that has one.

        Each series is tried at its most generous first, so that a hopeless one costs a single trial.
        """
        for remedies in filter(None, series):
            if self._budget.seconds_left() <= 0:
                break
            if generous := self._tried(remedies[-1]):
                modest = (self._tried(each) for each in remedies[:-1] if self._budget.seconds_left() > 0)
                return next(filter(None, modest), generous)
        return None


def unhurried(error: InfeasibleError, mission: Mission, planner: Planner, time_limit: float | None) -> InfeasibleError:
    """Return the refusal of a longer search, where a short one may only have run out of time."""
    is_about_legs = isinstance(error, NoRouteFoundError) and error.is_about_legs
    if not is_about_legs or time_limit is None or time_limit >= _UNHURRIED_SECONDS / 2:
        return error
    try:
        planner(mission, _UNHURRIED_SECONDS)
    except InfeasibleError as later:
        return later
    advice = f"It plans with a time limit of {_UNHURRIED_SECONDS:g} s"
    return NoRouteFoundError(f"{error.cause}. {advice}").about(error.targets)


def _after_move(error: InfeasibleError, mission: Mission, planner: Planner, budget: Budget) -> InfeasibleError:
    """Return the error with whatever else the mission needs, once it is changed as the error says."""
    try:
        if budget.seconds_left() > 0:
            planner(mission, _TRIAL_SECONDS)
    except InfeasibleError as next_error:
        longer = copy.copy(error)
        longer.args = (f"{error}. After that, {diagnosed(next_error, mission, planner, budget)}",)
        return longer
    except InputError:
        pass
    return error


def _with_tried_airfield(error: AirfieldError, mission: Mission, planner: Planner, budget: Budget) -> InfeasibleError:
    """Return the error with only the fixes that plan. If none does, the first is followed by what else is needed."""
    working: list[AirfieldFix] = []
    for fix in error.fixes:
        is_enough = len(working) == _ENOUGH_HEADINGS or (working and len(fix.headings) > 1)
        if is_enough or budget.share_used() > _BLAME_SHARE:
            break
        budget.report("looking for a fix", budget.share_used())
        with contextlib.suppress(InfeasibleError, InputError):
            planner(fix.applied_to(mission), _TRIAL_SECONDS)
            working.append(fix)
    if working:
        return error.advising(working)
    # To take a heading from one aircraft for the sake of another would lead in a circle.
    first = error.fixes[0].keeping_its_own() if mission.fleet else error.fixes[0]
    return _after_move(error.advising([first]), first.applied_to(mission), planner, budget)


def diagnosed(error: InfeasibleError, mission: Mission, planner: Planner, budget: Budget) -> InfeasibleError:
    """Return the error with its guess at a fix replaced by one that plans, if one is found within the budget."""
    if isinstance(error, AirfieldError):
        return _with_tried_airfield(error, mission, planner, budget)
    if error.move:
        return _after_move(error, moved(mission, error.move), planner, budget)
    if not error.cause:
        return error
    diagnosis = _Diagnosis(mission, planner, budget)
    cause = error.cause
    names = list(error.targets)
    if isinstance(error, SeparationError):
        return _with_remedy(error, cause, diagnosis.first_remedy(fleet_remedy_series(mission)))
    is_about_legs = isinstance(error, NoRouteFoundError) and error.is_about_legs
    unreachable = diagnosis.unreachable(error.targets) if is_about_legs and len(mission.targets) > 1 else []
    if unreachable and diagnosis.is_start_at_fault(unreachable):
        names = [target.name for target in mission.targets]
        cause = "no route was found from the start to any target that was tried, though one may exist"
    elif unreachable:
        names = unreachable
        listed = check.listing(f"'{name}'" for name in names)
        cause = f"no route was found to {listed} and back, even with no other target, though one may exist"
    elif is_about_legs and (obstacle := diagnosis.sole_obstacle(error.targets)):
        names = obstacle
        cause = f"no route was found that takes in '{names[0]}', though one may exist; the other targets have one"
    remedy = diagnosis.remedy(names, is_view_at_fault=not is_about_legs)
    if remedy is None and (more := [name for name in diagnosis.also_at_fault if name not in names]):
        remedy = diagnosis.remedy(names + more, is_view_at_fault=not is_about_legs)
    return _with_remedy(error, cause, remedy).about(names, cause)


def _with_remedy(error: InfeasibleError, cause: str, remedy: Remedy | None) -> InfeasibleError:
    better = copy.copy(error)
    if remedy:
        better.args = (f"{cause}. It plans with {'; and '.join(remedy.changes)}",)
    elif cause != error.cause:
        better.args = (str(error).replace(error.cause, cause),)
    return better
