"""The replan of whole flights. Every aircraft in the air gets a route, within the time limit.

    the plain plan -> the search, while time is left -> the better of the two

In the plain plan each aircraft carries on or goes straight home. It needs no search, and is never cut short. The search
is given up when it overruns.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

from ....compute.budget import Budget
from ....faults import Fault
from ....faults.phrases import strung
from ....geometry.measures.endurance import aircraft_in_words
from ....values.errors import CancelledError, InfeasibleError
from ....values.flight_parts import MOST_LAPS
from ....values.flight_state import FlownSoFar
from ....values.mission import Mission
from ....values.plan import Plan, flight_in
from ....verification.checks.separation import separation_faults
from ...assemble.flights.way_home import way_home
from ...separation.by_time.timetable import launched_at
from ...space.airfields.ways import airfield_corners
from ..homeward import allowing_ways_home
from ..record import Demands, priority_left_out, targets_finished_in
from .plain_plan import plain_plan
from .progress import whole_laps
from .rest import Rest

if TYPE_CHECKING:
    from ...space.terrain.lattice import Lattice

# Searches a mission for so many seconds, or at the fixed effort. It is cancelled once the last argument says so.
Search = Callable[[Mission, FlownSoFar, Demands, float | None, Callable[[], bool]], Plan]

# A search may overrun the time limit by these seconds and this fraction of it, to finish the plan that it has found.
_GRACE_SECONDS = 0.05
_GRACE_FRACTION = 0.05
# Of the time that is left, for a search that may be followed by one with fewer laps.
_FIRST_FRACTION = 0.6
# At least this fraction of the time that is left goes to searching, however long its plan may take to verify.
_LEAST_SEARCH_FRACTION = 0.3
_LEAST_SECONDS = 1e-3


class _Rank(NamedTuple):
    """A replan's aims, in their order. Lower is better."""

    minus_seconds_apart: float
    priority_left_out: float
    left_out: int
    gaps: float
    minus_laps: int
    last_touchdown: float


def _rank(plan: Plan) -> _Rank:
    mission = plan.mission
    laps = [flight_in(route).laps for route in plan.routes if not mission.is_base(route.order[0])]
    return _Rank(
        -mission.separation.time if mission.separation else 0.0,
        priority_left_out(plan),
        len(plan.skipped) - len(targets_finished_in(plan)),
        round(sum(gap.size for gap in plan.gaps)),
        -min(laps, default=1),
        plan.last_touchdown or 0.0,
    )


def lattice_of_replan(mission: Mission, budget: Budget) -> "Lattice | None":
    """Return the grid for a replan's terrain. Against a time limit it keeps the last, whose ground is sampled."""
    if mission.terrain is None:
        return None
    # Flat missions do not wait for the modules of terrain.
    from ...space.terrain.lattice import lattice_for

    return lattice_for(mission, mission.terrain, airfield_corners(mission), may_reuse=budget.is_timed)


def _with_ways_home(rest: Rest, budget: Budget) -> FlownSoFar:
    """Return what has been flown, with a way home for each aircraft. That is worked out once, when first needed."""
    mission = rest.mission(1)
    lattice = lattice_of_replan(mission, budget)

    @cache
    def home(name: str | None) -> Plan:
        part = way_home(mission.flown_by(name, mission.targets[:1]), rest.flown.flight_states[name], lattice, budget)
        return launched_at(part, rest.flown.delays[name])

    return replace(rest.flown, ways_home={name: partial(home, name) for name in rest.flying})


def _with_descending_aircraft(plan: Plan, rest: Rest, flown: FlownSoFar) -> Plan:
    """Return a search's plan with the ways home of the aircraft that it left alone, since they are descending."""
    if not rest.descending:
        return plan
    whole = rest.mission(plan.mission.laps)
    searched = {member.name: member for member in plan.mission.fleet}
    fleet = [searched.get(member.name, member) for member in whole.fleet]
    homeward = (flown.ways_home[name]().route for name in rest.descending)
    plan = replace(plan, mission=replace(plan.mission, fleet=fleet), routes=[*plan.routes, *homeward])
    if whole.separation and (faults := separation_faults(plan.parts, whole.separation)):
        raise InfeasibleError(faults[0])
    return allowing_ways_home(plan)


def _laps_to_try(rest: Rest, plain: Plan | None) -> list[int | str]:
    """Return the mission's `laps` for each search. One aircraft's battery never takes laps from the others."""
    owed = whole_laps(rest.work.laps)
    if owed == 1 or not rest.has_endurance:
        return [owed]
    if rest.has_short_battery and plain:
        has_idle_aircraft = bool(set(rest.available) - {route.aircraft for route in plain.routes})
        if not has_idle_aircraft and all(flight_in(route).laps == 1 for route in plain.routes):
            return [1]
    if rest.has_short_battery or rest.work.mission.laps == MOST_LAPS:
        return [MOST_LAPS]
    return [owed, MOST_LAPS]


def _is_overdue(budget: Budget) -> bool:
    return -budget.seconds_left() > _GRACE_SECONDS + _GRACE_FRACTION * budget.seconds_used()


def _seconds_to_search(budget: Budget, fraction: float, closing: float) -> float | None:
    """Return a search's time limit. `closing` is about how long it takes to build and verify a plan."""
    if not budget.is_timed:
        return None
    left = fraction * budget.seconds_left()
    return max(left - closing, _LEAST_SEARCH_FRACTION * left, _LEAST_SECONDS)


def _courses_in_words(plain: Plan) -> str:
    """Return what each aircraft does in the plain plan."""
    courses = []
    for route in plain.routes:
        if plain.mission.is_base(route.order[0]):
            course = "goes straight home"
        elif route.continuation:
            course = "carries on along its track"
        else:
            course = "flies its planned sortie"
        courses.append(f"{aircraft_in_words(route)} {course}")
    return " and ".join(courses)


def _best_replan(
    plain: Plan | None, rest: Rest, flown: FlownSoFar, search: Search, budget: Budget, closing: float
) -> Plan:
    """Return the replan, which is the best of the plain plan and of what the search finds in time.

    With no plain plan, the search may overrun.
    """

    def is_cancelled() -> bool:
        budget.check_cancel()
        return plain is not None and _is_overdue(budget)

    def is_given_up() -> bool:
        budget.report("search", budget.share_used())
        return is_cancelled()

    found: list[Plan] = []
    failure = InfeasibleError(Fault("replan_not_searched", "the time limit ran out"))
    is_out_of_time = False
    tries = _laps_to_try(rest, plain)
    for laps in tries:
        if budget.seconds_left() <= 0 and (plain or found):
            is_out_of_time = True
            break
        seconds = _seconds_to_search(budget, 1.0 if laps == tries[-1] else _FIRST_FRACTION, closing)
        searching = partial(
            search, rest.mission(laps, without=rest.descending), flown, rest.demands, seconds, is_cancelled
        )
        try:
            # Some steps of a search cannot be broken off, so against a limit it runs on a thread that can be left.
            plan = Budget(cancelled=is_given_up).wait_for(searching) if budget.is_timed else searching()
            found.append(_with_descending_aircraft(plan, rest, flown))
        except CancelledError:
            budget.check_cancel()
            is_out_of_time = True
        except InfeasibleError as error:
            failure = error
            is_out_of_time |= budget.seconds_left() <= 0
        if found and not rest.work.lost_in(found[-1]):
            break
    if plain is None and not found:
        raise failure
    if plain and not found:
        warning = Fault(
            "replan_not_searched",
            "{courses}, since the search found no plan: {reason}",
            courses=_courses_in_words(plain),
            reason="the time limit ran out" if is_out_of_time else strung(failure.refusals, "\n"),
        )
        plain = replace(plain, warnings=[*plain.warnings, warning])
    best = min([*found, plain] if plain else found, key=_rank)
    return rest.recorded_in(best, is_out_of_time=is_out_of_time)


def continued_flights(mission: Mission, flown: FlownSoFar, search: Search, budget: Budget) -> Plan:
    """Return the replan of some whole flights, of which not all have landed."""
    rest = Rest(mission, flown)
    has_work = any(demand.priority for name, demand in rest.demands.items() if name not in rest.work.closed)
    if not (rest.flying or has_work):
        raise InfeasibleError(
            Fault(
                "nothing_to_replan",
                "every aircraft in the air is on its way down, so the plan in force is the one to finish",
            )
        )
    flown = _with_ways_home(rest, budget)
    began = budget.seconds_used()
    plain = plain_plan(rest, flown, budget)
    if plain and not has_work:
        return rest.recorded_in(plain)
    return _best_replan(plain, rest, flown, search, budget, budget.seconds_used() - began)
