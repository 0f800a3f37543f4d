"""From a mission to routes that keep their limits: the one loop round the search.

An *iteration* searches, builds the routes, and gives whole flights their timetable. Usually one is enough. The search
cannot know how much a flight climbs over terrain, or how long it waits for the others at an airfield. So the next
iteration begins from the last one's tours, with limits that are corrected by what was built.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..compute.budget import Budget
from ..faults import Fault
from ..values.errors import InfeasibleError, TourTimeError
from ..values.flight_parts import MOST_LAPS
from ..values.plan import Plan
from .aims import aims_of
from .assemble.plans import plan_with
from .baselines.method import baseline_solution
from .builder import Builder
from .problem.options import Options
from .problem.route_limits import RouteLimits, corrected_limits, is_within_limits, tightest
from .problem.routing import Routing
from .replan.takeover import Takeovers
from .search.solver import Solution, WarmStart, idle_solution, is_only_late, search
from .separation.by_time.stagger import staggered_offsets
from .separation.by_time.timetable import timetabled
from .shortfall.refusal import (
    crowding_refusal,
    least_demanding,
    nothing_fits,
    shortfall_refusal,
    sortie_counts,
    unflyable,
)

# Each iteration's fraction of the time that is left, where there is anything to correct.
_FRACTIONS = (0.12, 0.45, 0.45, 0.5, 0.85)
# With less time than this there are two: a quick one to learn from, and the main one.
_SECONDS_FOR_SEVERAL = 1.0
_TWO_FRACTIONS = (0.25, 0.9)
# With no time limit there are three.
_THREE_FRACTIONS = (0.2, 0.5, 1.0)
# Of a search's steps: for a fleet's first iteration, and for any iteration once there is a plan.
_FIRST_EFFORT_FOR_FLEETS = 0.15
_LATER_EFFORT = 0.3
_ONLY_FRACTION_FOR_FLIGHTS = 0.96
# Until there is a plan, iterations go on to this number. Each has this fraction of the whole time.
MOST_ITERATIONS = 9
_OVERTIME = 0.08
# For the search that finds what would fit.
_SHORTFALL_OVERTIME = 0.2
# Of an iteration, over terrain. The rest is for bending the legs.
_BEFORE_BENDING = 0.85
# In a replan of tours, the rest of the time is for another attempt, should a deadline be missed.
_REPLAN_FRACTION = 0.6
_REPLAN_EFFORT = 0.3
# Verifying that a fleet keeps apart takes about this fraction of its time in the air.
_CHECKING_FRACTION = 8e-5
_SPARE_SECONDS = 1.0
# A flight that is later than this was not merely built longer than the search found it.
_MOST_CLOCK_ROOM = 60.0


class Built(NamedTuple):
    """What was built of a solution: a plan for each route that is flown, and the seconds that each is late.

    `held_until` is as a `Timetable` has it, and is empty if none was made. `plan` is the whole,
    or None if it breaks a limit, the clock or the separation.
    """

    parts: dict[int, Plan]
    late: dict[int, float]
    held_until: dict[int, float | None]
    is_crowded: bool
    plan: Plan | None


class Iterations:
    """The iterations for one routing problem."""

    def __init__(
        self, options: Options, takeovers: Takeovers, routing: Routing, budget: Budget, seed: int, effort: float
    ) -> None:
        self._options = options
        self._takeovers = takeovers
        self._builder = Builder(takeovers, may_bend=options.method == "best")
        self._given = routing
        self._routing = routing
        self._budget = budget
        self._seed = seed
        self._effort = effort
        self._is_fleet = len({each.aircraft for each in routing.vehicle_problems}) > 1
        self._fractions = self._planned_fractions()
        self._found: list[tuple[Plan, WarmStart]] = []
        self._flight_seconds: list[float] = []
        self._was_crowded = False
        self._was_held = False
        # In a replan, how far the last iteration overran. No other begins with less time left than that.
        self._overrun_seconds = 0.0

    def _planned_fractions(self) -> Sequence[float]:
        """Return the planned iterations' fractions of the time. Several do better where estimates are rough."""
        routing = self._routing
        mission = routing.mission
        if not routing.lands:
            return (1.0,)
        is_limited = any(each.endurance for each in mission.vehicles)
        if not (self._is_fleet or (mission.terrain and is_limited and routing.has_choices)):
            return (_ONLY_FRACTION_FOR_FLIGHTS,)
        if not self._budget.is_timed:
            return _THREE_FRACTIONS
        if self._budget.seconds_left() > _SECONDS_FOR_SEVERAL:
            return _FRACTIONS
        return _TWO_FRACTIONS

    def _budgets(self) -> Iterator[Budget]:
        budget = self._budget
        for fraction in self._fractions:
            if budget.seconds_left() > self._overrun_seconds or not self._found:
                yield budget.share(fraction)
        for _ in range(MOST_ITERATIONS - len(self._fractions)):
            if not self._found:
                yield budget.overtime(_OVERTIME)

    def _search(self, routing: Routing, iteration: int, warm_starts: Sequence[WarmStart], budget: Budget) -> Solution:
        if self._options.method != "best":
            return baseline_solution(routing, self._options, budget)
        effort = self._effort
        if self._found:
            effort *= _LATER_EFFORT
        elif iteration == 0 and self._is_fleet and routing.lands:
            effort *= _FIRST_EFFORT_FOR_FLEETS
        if routing.mission.terrain:
            budget = budget.share(_BEFORE_BENDING)
        if self._takeovers.flying and not routing.lands:
            budget = budget.portion(_REPLAN_FRACTION)
            effort *= _REPLAN_EFFORT
        return search(routing, self._seed + iteration, budget, warm_starts, effort)

    def _build(self, solution: Solution, budget: Budget) -> Built:
        takeovers = self._takeovers
        parts = self._builder.parts(solution, budget)
        late = dict.fromkeys(parts, 0.0)
        if not solution.routing.lands:
            is_allowed = all(map(is_within_limits, parts.values()))
            plan = plan_with(solution, [part.route for part in parts.values()]) if is_allowed else None
            return Built(parts, late, {}, False, plan)
        if not all(map(_may_be_flown, parts.values(), late.values())):
            return Built(parts, late, {}, False, None)
        mission = takeovers.mission
        timetable = timetabled(mission, list(parts.values()), takeovers.flown, self._budget)
        is_crowded = mission.separation is not None and timetable.seconds_apart < mission.separation.time
        plan = None
        if not is_crowded and all(map(_may_be_flown, timetable.parts, timetable.late)):
            plan = takeovers.recorded(plan_with(solution, timetable.routes))
        return Built(
            dict(zip(parts, timetable.parts, strict=True)),
            dict(zip(parts, timetable.late, strict=True)),
            dict(zip(parts, timetable.held_until, strict=True)),
            is_crowded,
            plan,
        )

    def _correct(self, solution: Solution, built: Built) -> None:
        """Correct each aircraft's limits by the routes that were built for it."""
        routing = self._routing
        corrections: dict[str | None, list[RouteLimits]] = {}
        for route, part in built.parts.items():
            if len(solution.tours[route]) and len(solution.totals):
                limits = corrected_limits(routing.limits[route], solution.totals[route], part)
                if held_until := built.held_until.get(route):
                    limits = replace(limits, earliest_launch=held_until + _SPARE_SECONDS)
                elif 0 < built.late[route] < _MOST_CLOCK_ROOM:
                    limits = replace(limits, clock_room=limits.clock_room + built.late[route] + _SPARE_SECONDS)
                corrections.setdefault(part.route.aircraft, []).append(limits)
        routes = zip(routing.vehicle_problems, routing.limits, strict=True)
        self._routing = replace(
            routing, limits=[tightest(corrections.get(own.aircraft, [limits])) for own, limits in routes]
        )
        self._flight_seconds = [part.route.flight.flight_time for part in built.parts.values() if part.route.flight]
        self._was_crowded |= built.is_crowded
        self._was_held |= any(built.held_until.values())

    def _with_fewest_flights(self) -> Routing:
        """Return the problem whose aim is the fewest flights, which are the least likely to be in each other's way."""
        pairs = zip(self._routing.limits, self._given.limits, strict=True)
        limits = [
            replace(own, earliest_launch=given.earliest_launch, clock_room=given.clock_room) for own, given in pairs
        ]
        return replace(self._routing, limits=limits, shortens_longest=False)

    def _iterate(self, iteration: int, warm_starts: Sequence[WarmStart], budget: Budget) -> Solution:
        """Make one iteration, and keep its plan if it has one."""
        routing = self._routing
        if self._was_held and not self._found and iteration % 2:
            routing = self._with_fewest_flights()
        elif routing.lands and routing.mission.fleet:
            offsets = staggered_offsets(routing, self._flight_seconds, iteration // 2)
            routing = replace(
                routing, limits=[replace(each, offset=own) for each, own in zip(routing.limits, offsets, strict=True)]
            )
        is_going_home = bool(self._takeovers.flying) and routing.lands
        try:
            solution = self._search(routing, iteration, warm_starts, budget)
        except InfeasibleError:
            if not is_going_home:
                raise
            solution = idle_solution(routing)
        if is_going_home and not solution.fits:
            solution = idle_solution(routing)
        if solution.fits and (is_going_home or any(map(len, solution.tours))):
            built = self._build(solution, budget)
            self._correct(solution, built)
            if built.plan:
                self._found.append((built.plan, solution.tours))
        return solution

    def _sorties_needed(self, routing: Routing, parts: Sequence[Plan]) -> int | None:
        """Return the fewest `max_sorties` that was found to do for the required targets."""
        for count in sortie_counts(routing, parts):
            solution = search(routing.with_sorties(count), self._seed, self._budget.overtime(_SHORTFALL_OVERTIME))
            if solution.fits:
                built = self._builder.parts(solution, self._budget.overtime(_OVERTIME))
                if all(map(is_within_limits, built.values())):
                    return max(Counter(part.route.aircraft for part in built.values()).values())
        return None

    def _plan_or_refusal(self, failed: Solution) -> tuple[Plan, WarmStart]:
        """Search again for the required targets alone. Raise, saying what would fit, unless that finds a way."""
        if failed.fits and not any(map(len, failed.tours)):
            refusal = nothing_fits(failed)
            if not (failed.routing.lands and isinstance(refusal, TourTimeError)):
                raise refusal
        routing = least_demanding(self._given)
        budget = self._budget.overtime(_SHORTFALL_OVERTIME)
        solution = failed
        if routing.mission.has_clock:
            solution = search(routing, self._seed, budget, [failed.tours])
            if solution.fits and (plan := self._build(solution, budget).plan):
                return plan, solution.tours
            budget = self._budget.overtime(_SHORTFALL_OVERTIME)
        if (routing.is_limited or not failed.is_whole) and not is_only_late(solution):
            solution = search(routing.without_limits(), self._seed, budget, [solution.tours])
        if cannot_be_flown := unflyable(solution):
            raise cannot_be_flown
        built = self._build(solution, budget)
        if built.plan:
            return built.plan, solution.tours
        if built.is_crowded:
            raise crowding_refusal(routing.mission)
        parts = list(built.parts.values())
        is_for_the_clock = bool(built.held_until) and routing.mission.has_clock
        raise shortfall_refusal(solution.routing, parts, is_for_the_clock, lambda: self._sorties_needed(routing, parts))

    def _has_nothing_to_correct(self) -> bool:
        """Tell whether a single flight has been found that takes in everything, so that no limit holds it back."""
        if self._is_fleet or self._budget.is_timed or not self._found:
            return False
        plan = self._found[-1][0]
        return len(plan.routes) == 1 and not plan.skipped and plan.mission.laps != MOST_LAPS

    def best(self, warm_starts: Sequence[WarmStart]) -> tuple[Plan, WarmStart]:
        """Return the best plan of all iterations, and its tours. If there is none, refuse with what would fit."""
        solution = idle_solution(self._routing)
        for iteration, budget in enumerate(self._budgets()):
            solution = self._iterate(iteration, warm_starts, budget)
            warm_starts = [solution.tours]
            if self._takeovers.flying:
                self._overrun_seconds = max(-budget.seconds_left(), 0.0)
            if iteration == 0 and self._routing.mission.fleet:
                self._budget.reserve(_CHECKING_FRACTION * sum(self._flight_seconds))
            if self._has_nothing_to_correct():
                break
            has_failed = not (solution.fits and (self._flight_seconds or any(map(len, solution.tours))))
            if has_failed and (self._found or iteration + 1 >= len(self._fractions)):
                break
        if self._found:
            return min(self._found, key=lambda found: aims_of(found[0]))
        if self._was_crowded:
            raise crowding_refusal(self._routing.mission)
        if self._takeovers.flying and self._routing.lands:
            raise InfeasibleError(Fault("cannot_reach_home", "no way home was found within the endurance that is left"))
        return self._plan_or_refusal(solution)


def _may_be_flown(part: Plan, late: float) -> bool:
    """Tell whether a flight keeps the clock and its limits. A flight that only goes home has no choice."""
    return part.mission.is_base(part.route.order[0]) or (not late and is_within_limits(part))
