"""Gives a refusal of the clock the remedies that have been seen to plan."""

from collections.abc import Callable, Iterator

from ...compute.budget import Budget
from ...faults.fault import changed
from ...faults.phrases import strung
from ...geometry.scans.plots import for_plots
from ...values.errors import InfeasibleError, InputError, reworded
from ...values.mission import Mission
from ..refusing.advice import Fix, without_advice
from ..refusing.clock_fixes import ClockError, together
from .remedies import Trial, optional_targets

_MOST_WIDENINGS = 3

# Plans a mission briefly, or raises.
TrialPlanner = Callable[[Mission], object]


def _refusal_of(trial: Trial, planner: TrialPlanner, budget: Budget) -> Exception | None:
    budget.report("looking for a fix", budget.share_used())
    try:
        planner(trial.mission)
    except (InfeasibleError, InputError) as error:
        return error
    return None


def _widened_enough(error: ClockError, mission: Mission, planner: TrialPlanner, budget: Budget) -> Trial:
    """Return the error's own fixes, with any more that the changed mission turns out to need.

    A refusal before the search knows only the least that a window lacks.
    """
    fixes: list[Fix] = list(error.fixes)
    for _ in range(_MOST_WIDENINGS):
        later = _refusal_of(Trial(mission, (together(fixes),)), planner, budget)
        if not isinstance(later, ClockError):
            break
        fixes += later.fixes
    return Trial(mission, (together(fixes),))


def _other_series(error: ClockError, mission: Mission) -> Iterator[list[Trial]]:
    """Yield the other ways out, each as trials of which the first that plans is offered."""
    start = Trial(mission)
    for fixes in error.alternatives:
        yield [start.then(fix) for fix in fixes]
    missed = [fault.subjects[0].name for fault in error.refusals if fault.code in ("window_missed", "window_too_short")]
    yield [*optional_targets(start, missed), *optional_targets(start)]


def with_tried_fixes(error: ClockError, mission: Mission, planner: TrialPlanner, budget: Budget) -> InfeasibleError:
    """Return the error with its own fix, and with each other way out that plans within the budget."""
    trials = [_widened_enough(error, mission, planner, budget)]
    for series in _other_series(error, mission):
        for trial in series:
            if budget.seconds_left() > 0 and _refusal_of(trial, planner, budget) is None:
                trials.append(trial)
                break
    remedies = [trial.remedy for trial in trials]
    *others, last = (changed(without_advice(fault), remedies=remedies) for fault in error.refusals)
    last = changed(last, typed=". It plans with {fixes}", fixes=strung((trial.words for trial in trials), "; or with "))
    return reworded(error, for_plots(mission, [*others, last]))
