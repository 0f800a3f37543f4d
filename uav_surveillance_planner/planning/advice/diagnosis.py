"""Turns a refusal into one that names the targets at fault, and a fix that has been seen to plan."""

import contextlib
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from ...compute.budget import Budget
from ...faults import Change, Fault, Figure
from ...faults.fault import changed
from ...faults.parts import subjects_of
from ...faults.phrases import phrase, strung
from ...formats.write.remedying import remedied
from ...geometry.scans.plots import for_plots
from ...values import validation as check
from ...values.errors import (
    EnduranceError,
    InfeasibleError,
    InitialTimeError,
    InputError,
    NoRouteFoundError,
    SeparationError,
    TourTimeError,
    reworded,
)
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan
from ..refusing.advice import advised, causes_in
from ..refusing.clock_fixes import ClockError
from ..space.airfields.refusals import AirfieldError, AirfieldFix
from .clock import with_tried_fixes
from .remedies import (
    Trial,
    fleet_trial_series,
    in_turn,
    optional_targets,
    trial_series,
    with_longer_limit,
    without_targets,
)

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
# These refusals quote the best that the search found.
_CODES_OF_A_SEARCH = ("tour_time_short", "endurance_short", "window_missed", "lands_too_late", "clock_over_limit")


def _with_room_for(trial: Trial, error: InitialTimeError | TourTimeError | EnduranceError) -> Trial:
    seconds = int(_TIME_ROOM * error.smallest) + 1
    if isinstance(error, EnduranceError):
        return with_longer_limit(trial, "endurance", seconds)
    if isinstance(error, InitialTimeError):
        return with_longer_limit(trial, "max_initial_time", seconds)
    return with_longer_limit(trial, "max_tour_time", seconds)


class _Diagnosis:
    """Trial plans of one refused mission, changed in one way after another."""

    def __init__(self, mission: Mission, planner: Planner, budget: Budget) -> None:
        self._mission = mission
        self._planner = planner
        self._budget = budget
        # Targets that trials were refused for, besides those of the first refusal.
        self.also_at_fault: dict[str, None] = {}

    def _tried(self, trial: Trial) -> Trial | None:
        """Return the trial if it plans, with any longer time limits that it turns out to need."""
        for _ in range(3):
            self._budget.report("looking for a fix", self._budget.share_used())
            try:
                self._planner(trial.mission, _TRIAL_SECONDS)
            except (InitialTimeError, TourTimeError, EnduranceError) as error:
                trial = _with_room_for(trial, error)
            except InfeasibleError as error:
                self.also_at_fault.update(dict.fromkeys(error.targets))
                return None
            except InputError:
                return None
            else:
                return trial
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
        plans = self._tried(Trial(alone)) is not None
        self.also_at_fault.clear()
        return plans

    def sole_obstacle(self, suspects: tuple[str, ...]) -> list[str]:
        """Return the one suspect without which the mission plans, if there is just one."""
        found = []
        for name in suspects[:_MOST_LEFT_OUT]:
            if any(map(self._tried, without_targets(Trial(self._mission), [name]))):
                found.append(name)
        self.also_at_fault.clear()
        return found if len(found) == 1 else []

    def is_start_at_fault(self, unreachable: list[str]) -> bool:
        """Tell whether the other targets, the nearest first, cannot be reached either."""
        start = self._mission.start
        others = [target for target in self._mission.targets if target.name not in unreachable]
        others.sort(key=lambda target: math.hypot(target.x - start.x, target.y - start.y))
        return not any(map(self._plans_alone, others[:_CONTROLS]))

    def best_trial(self, names: list[str], *, is_view_at_fault: bool) -> Trial | None:
        if len(names) > _MOST_NAMED:
            names = [target.name for target in self._mission.targets]
        return self.first_that_plans(trial_series(self._mission, names, is_view_at_fault=is_view_at_fault))

    def first_that_plans(self, series: Iterable[list[Trial]]) -> Trial | None:
        """Return the most modest trial that plans, from the first series that has one.

        Each series is tried at its most generous first, so that a hopeless one costs a single trial.
        """
        for trials in filter(None, series):
            if self._budget.seconds_left() <= 0:
                break
            if generous := self._tried(trials[-1]):
                modest = (self._tried(each) for each in trials[:-1] if self._budget.seconds_left() > 0)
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
    *others, last = causes_in(error.refusals)
    advice = phrase("It plans with a time limit of {limit}", limit=Figure(_UNHURRIED_SECONDS, "s"))
    return reworded(NoRouteFoundError(), [*others, advised(last, advice, ". ")]).about(error.targets)


def with_time_limit_named(error: InfeasibleError, time_limit: float | None) -> InfeasibleError:
    """Return the refusal of a limit or of the clock, with a word that a search with more time may not need its fix."""
    is_searched = any(fault.code in _CODES_OF_A_SEARCH for fault in error.refusals)
    if time_limit is None or not is_searched:
        return error
    *others, last = error.refusals
    typed = last.typed + ". More planning time than {time_limit} may also help"
    return reworded(error, [*others, changed(last, typed=typed, time_limit=Figure(time_limit, "s"))])


def _followed_by(fault: Fault, later: Sequence[Fault]) -> Fault:
    """Return a fault with the refusals that its first remedy leads to. Its remedies then hold the changes for all."""
    ways: list[list[Change]] = [list(fault.remedies[0].changes)]
    if len(later) == 1 and later[0].remedies:
        ways = [[*ways[0], *remedy.changes] for remedy in later[0].remedies]
    else:
        ways[0] += [change for each in later for remedy in each.remedies[:1] for change in remedy.changes]
    return changed(
        fault,
        wording="{first}. After that, {later}",
        typed="",
        subjects=[*fault.subjects, *(subject for each in later for subject in each.subjects)],
        remedies=list(map(in_turn, ways)),
        first=changed(fault, where=()),
        later=strung(later, "\n"),
    )


def _with_what_follows(error: InfeasibleError, mission: Mission, planner: Planner, budget: Budget) -> InfeasibleError:
    """Return the error with whatever else the mission needs, once it is changed as the error says."""
    fault = error.refusals[0]
    if budget.seconds_left() <= 0:
        return error
    try:
        mission = remedied(mission, fault.remedies[0])
        planner(mission, _TRIAL_SECONDS)
    except InfeasibleError as next_error:
        return reworded(error, [_followed_by(fault, diagnosed(next_error, mission, planner, budget).refusals)])
    except InputError:
        pass
    return error


def _plans(trial: Trial, planner: Planner) -> bool:
    try:
        planner(trial.mission, _TRIAL_SECONDS)
    except (InfeasibleError, InputError):
        return False
    return True


def _with_way_to_skip(error: InfeasibleError, mission: Mission, planner: Planner, budget: Budget) -> InfeasibleError:
    """Return the refusal of a limit with its other way out, if that plans: to image only as much as fits."""
    fault = error.refusals[0]
    for trial in optional_targets(Trial(mission)):
        if budget.seconds_left() > 0 and _plans(trial, planner):
            return reworded(error, [changed(fault, remedies=[*fault.remedies, trial.remedy])])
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
            planner(remedied(mission, fix.remedy_for(mission)), _TRIAL_SECONDS)
            working.append(fix)
    if working:
        return error.advising(mission, working)
    # To take a heading from one aircraft for the sake of another would lead in a circle.
    first = error.fixes[0].keeping_its_own() if mission.fleet else error.fixes[0]
    return _with_what_follows(error.advising(mission, [first]), mission, planner, budget)


def _no_route(wording: str, names: list[str]) -> list[Fault]:
    listed = check.listing(f"'{name}'" for name in names)
    return [Fault("no_route_found", wording, subjects=subjects_of("target", names), names=listed)]


def diagnosed(error: InfeasibleError, mission: Mission, planner: Planner, budget: Budget) -> InfeasibleError:
    """Return the error with its guess at a fix replaced by one that plans, if one is found within the budget."""
    if isinstance(error, AirfieldError):
        return _with_tried_airfield(error, mission, planner, budget)
    if isinstance(error, ClockError):
        return with_tried_fixes(error, mission, lambda trial: planner(trial, _TRIAL_SECONDS), budget)
    if error.move:
        return _with_what_follows(error, mission, planner, budget)
    if isinstance(error, (EnduranceError, TourTimeError)):
        return _with_way_to_skip(error, mission, planner, budget)
    if not error.cause:
        return error
    diagnosis = _Diagnosis(mission, planner, budget)
    if isinstance(error, SeparationError):
        trial = diagnosis.first_that_plans(fleet_trial_series(mission))
        return reworded(error, _with_remedy(causes_in(error.refusals), trial)) if trial else error
    names = list(error.targets)
    truer_causes: list[Fault] = []
    is_about_legs = isinstance(error, NoRouteFoundError) and error.is_about_legs
    unreachable = diagnosis.unreachable(error.targets) if is_about_legs and len(mission.targets) > 1 else []
    if unreachable and diagnosis.is_start_at_fault(unreachable):
        names = [target.name for target in mission.targets]
        wording = "no route was found from the start to any target that was tried, though one may exist"
        truer_causes = _no_route(wording, names)
    elif unreachable:
        names = unreachable
        wording = "no route was found to {names} and back, even with no other target, though one may exist"
        truer_causes = _no_route(wording, names)
    elif is_about_legs and (obstacle := diagnosis.sole_obstacle(error.targets)):
        names = obstacle
        wording = "no route was found that takes in {names}, though one may exist; the other targets have one"
        truer_causes = _no_route(wording, names)
    trial = diagnosis.best_trial(names, is_view_at_fault=not is_about_legs)
    if trial is None and (more := [name for name in diagnosis.also_at_fault if name not in names]):
        trial = diagnosis.best_trial(names + more, is_view_at_fault=not is_about_legs)
    causes = truer_causes or causes_in(error.refusals)
    faults: Sequence[Fault] = error.refusals
    if trial:
        faults = _with_remedy(causes, trial)
    elif truer_causes:
        faults = [advised(truer_causes[0], error.refusals[0].figures["advice"], ". ")]
    better = reworded(error, faults).about(names, "\n".join(causes))
    return reworded(better, for_plots(mission, better.refusals))


def _with_remedy(causes: Sequence[Fault], trial: Trial) -> list[Fault]:
    """Give every cause the remedy that plans. Only the last one says it."""
    *others, last = (changed(cause, remedies=[trial.remedy]) for cause in causes)
    return [*others, changed(last, typed=". It plans with {fixes}", fixes=trial.words)]
