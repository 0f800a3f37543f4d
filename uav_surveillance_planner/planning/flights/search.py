"""From a mission of whole flights to a timetabled plan, in rounds of the search.

A round searches for tours within `TourLimits`, and builds their flights. The next begins from those tours, with what
the flights have shown of the limits and of the waits at a shared airfield.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...compute.budget import Budget
from ...faults import Fault
from ...faults.parts import subjects_of
from ...values import limits
from ...values.errors import InfeasibleError, SeparationError, TourTimeError
from ...values.flight_parts import MOST_LAPS
from ...values.mission import Mission
from ...values.plan import Continuation, Plan, Skipped, flight_in
from ..assemble.assemble import with_any_gaps
from ..assemble.flights.builder import FlightBuilder
from ..assemble.plans import plan_with
from ..problem.confinement import Confinement
from ..problem.options import Options
from ..problem.vehicle_problems import RoutingTask, most_routes
from ..refusing.windows import clock_refusal
from ..replan.takeover import Takeovers
from ..separation.by_time.homeward import allowing_for
from ..separation.by_time.stagger import staggered_offsets
from ..separation.by_time.timetable import Timetable, timetabled
from ..solvers.choice import Solution, Solver, WarmStart, shortest_longest, solver_for
from ..solvers.warm_starts import warm_starts_from
from ..space.seams.stops import STOP
from .limits import TourLimits, is_within_limits
from .refusals import limits_refusal

Modeller = Callable[[Mission, Mapping[str | None, Confinement], int, Budget], tuple[RoutingTask, Solver]]

# Each round's share of the time that is left, where rounds have anything to learn.
_ROUND_SHARES = (0.12, 0.45, 0.45, 0.5, 0.85)
_ONLY_ROUND_SHARE = 0.96
# Of a round, over terrain. The rest is for bending the legs.
_UNBENT_SHARE = 0.85
_MOST_ROUNDS = 9
_OVERTIME_SHARE = 0.08
# Verifying that a fleet keeps apart takes about this share of its time in the air.
_CHECKING_SHARE = 8e-5


def _rank(plan: Plan) -> tuple[float, ...]:
    """Return the aims in their order; lower is better."""
    flights = [flight_in(route) for route in plan.routes]
    aim = (plan.last_touchdown or 0.0) if plan.mission.fleet else len(flights)
    unscanned = (len(plan.skipped), round(sum(gap.size for gap in plan.gaps))) if plan.mission.has_scans else ()
    return (
        -plan.priority,
        *unscanned,
        -min(each.laps for each in flights),
        aim,
        sum(each.flight_time for each in flights),
    )


def _as_searched(takeovers: Takeovers) -> Mission:
    """Return the mission for the search. Only a search through the airfield can see a limit on the first visit."""
    mission = takeovers.onward
    if takeovers.flown.flight_states:
        wanted = [target for target in mission.targets if target.priority != 0]
        mission = replace(mission, targets=wanted or mission.targets[:1])
    limits = (mission.max_initial_time, *(member.max_initial_time for member in mission.fleet))
    return mission if all(limit is None for limit in limits) else replace(mission, laps=1)


class FlightSearch:
    """One search for a mission's whole flights."""

    def __init__(self, model: Modeller, takeovers: Takeovers, options: Options, budget: Budget) -> None:
        self._takeovers = takeovers
        self._options = options
        self._budget = budget
        self._mission = takeovers.mission
        self._builder = FlightBuilder(takeovers, may_bend=True)
        self._task = model(_as_searched(takeovers), {}, options.seed, budget)[0]
        if self._mission.laps == MOST_LAPS:
            # The most laps come from the shortest tours. `sorties.py` sees to it that there are no more than need be.
            self._task = replace(self._task, shortens_longest=True, sorties=1)
        spent = {name: each.finish.seconds for name, each in takeovers.flying.items() if each.finish}
        self._limits = TourLimits(self._task, self._mission, spent)
        self._flight_seconds: list[float] = []
        self._was_crowded = False
        self._late_timetables: list[Timetable] = []
        # In a replan, how far the last round overran its share. No other begins with less time left than that.
        self._building_seconds = 0.0

    def _has_lessons(self) -> bool:
        """Tell whether a second round could do better than a longer first."""
        mission = self._mission
        is_limited = mission.max_tour_time or any(each.endurance for each in mission.vehicles)
        is_estimated = mission.terrain or mission.laps != 1 or mission.max_tour_time
        return len(mission.fleet) > 1 or bool(is_limited and is_estimated and not self._task.is_plain_tour)

    def _rounds(self, has_plan: Callable[[], bool]) -> Iterator[Budget]:
        budget = self._budget
        shares = _ROUND_SHARES if self._has_lessons() else (_ONLY_ROUND_SHARE,)
        for share in shares if budget.is_timed else shares[:2]:
            if budget.seconds_left() > self._building_seconds or not has_plan():
                yield budget.share(share)
        # With nothing to leave out or to share, another round would only find the same tour.
        for _ in range(1 if self._task.is_plain_tour else _MOST_ROUNDS - len(shares)):
            if not has_plan():
                yield budget.overtime(_OVERTIME_SHARE)

    def _search(self, number: int, warm_starts: list[WarmStart], budget: Budget) -> Solution:
        task = replace(self._task, limits=self._limits.for_routes())
        if self._mission.fleet and self._mission.laps != MOST_LAPS:
            task = replace(task, offsets=staggered_offsets(task, self._flight_seconds, number // 2))
        nothing = Solution(task, [np.zeros(0, STOP)] * len(task.vehicle_problems))
        if self._takeovers.flying and all(target.priority == 0 for target in task.mission.targets):
            return nothing
        solver = solver_for(task, replace(self._options, seed=self._options.seed + number), budget)
        try:
            return solver.search(task, budget.share(_UNBENT_SHARE) if task.mission.terrain else budget, warm_starts)
        except InfeasibleError:
            # A replan requires no target, so this says that none fits.
            if self._takeovers.flying:
                return nothing
            raise

    def _flights(self, found: Solution, budget: Budget) -> tuple[Solution, dict[int, Plan]]:
        """Return the solution as it is flown, and a flight for each of its routes that has one."""
        continuations: dict[int, Continuation] = {}
        if not self._task.has_base:
            found, continuations = self._takeovers.in_order(found, self._options.seed, budget)
        parts = {}
        for index, (own, tour) in enumerate(zip(found.task.vehicle_problems, found.tours, strict=True)):
            share = budget.portion(1 / (len(found.tours) - index))
            if len(tour):
                parts[index] = self._builder.flight(own, tour, continuations.get(index), share)
            elif own.aircraft in self._takeovers.flying:
                parts[index] = self._builder.flight_home(own, share)
        return found, parts

    def _keeps_the_clock(self, timetable: Timetable) -> bool:
        """Tell whether each flight is in time, and within its limits with its waits. One that only goes home is."""
        return all(
            part.mission.is_base(part.route.order[0]) or (not late and is_within_limits(part))
            for part, late in zip(timetable.parts, timetable.late, strict=True)
        )

    def _plan_of(self, found: Solution, parts: list[Plan]) -> Plan | None:
        """Return the timetabled plan of some flights, or None if those in the air cannot be kept apart."""
        timetable = timetabled(self._mission, parts, self._takeovers.flown, self._budget)
        if self._mission.separation and timetable.seconds_apart < self._mission.separation.time:
            self._was_crowded = True
            return None
        if self._mission.has_clock and not self._keeps_the_clock(timetable):
            self._late_timetables.append(timetable)
            return None
        plan = plan_with(found, timetable.routes)
        searched = {target.name for target in plan.mission.targets}
        unsearched = [Skipped(target.name) for target in self._mission.targets if target.name not in searched]
        plan = replace(plan, mission=self._mission, skipped=[*plan.skipped, *unsearched])
        if self._takeovers.flying:
            plan = with_any_gaps(plan)
        return allowing_for(plan)

    def _is_allowed(self, part: Plan) -> bool:
        """Tell whether a flight may be flown. One that only goes home has no choice, so it always may."""
        return part.mission.is_base(part.route.order[0]) or is_within_limits(part)

    def _round(self, number: int, warm_starts: list[WarmStart], budget: Budget) -> tuple[Plan | None, WarmStart]:
        """Return a round's plan, if it is within its limits, and its tours."""
        searched = self._search(number, warm_starts, budget)
        found, parts = self._flights(searched, budget)
        problems = found.task.vehicle_problems
        self._limits.learn((problems[k].problem, found.tours[k], parts[k]) for k in parts if len(found.tours[k]))
        self._flight_seconds = [flight_in(part.route).flight_time for part in parts.values()]
        if not all(map(self._is_allowed, parts.values())):
            return None, searched.tours
        return self._plan_of(found, list(parts.values())), searched.tours

    def _shortest_flights(self, task: RoutingTask) -> tuple[Solution, list[Plan]]:
        """Return the flights through the required targets whose longest is shortest, whatever the limits."""
        budget = self._budget.overtime(2 * _OVERTIME_SHARE)
        tours = shortest_longest(task, self._options.seed, budget)
        if task.has_base:
            tours = [np.roll(tour, -int(tour["target"].argmax())) if len(tour) else tour for tour in tours]
        found, parts = self._flights(Solution(task, tours), budget)
        return found, list(parts.values())

    def _sorties_needed(self, task: RoutingTask, parts: list[Plan]) -> int | None:
        """Return the fewest `max_sorties` that was found to do for a task's required targets, by trying ever more."""
        aircraft = [
            next(each for each in task.vehicle_problems if each.aircraft == name)
            for name in self._mission.aircraft_names
        ]
        shortage = max(flight_in(part.route).endurance_used / part.mission.usable_endurance for part in parts)
        sorties = max(math.ceil(self._mission.max_sorties * shortage), self._mission.max_sorties + 1)
        most = min(most_routes(task.mission), limits.ROUTES // len(aircraft))
        for count in dict.fromkeys(min(each, most) for each in (sorties, sorties + 1, 2 * sorties, 4 * sorties)):
            more = replace(task, vehicle_problems=[each for each in aircraft for _ in range(count)], sorties=count)
            with suppress(InfeasibleError):
                if count > self._mission.max_sorties and all(map(is_within_limits, self._shortest_flights(more)[1])):
                    return count
        return None

    def _plan_or_refusal(self) -> Plan:
        """Search again for the required targets alone. Raise, saying what would fit, unless that finds a way."""
        task = self._task
        if all(target.priority is not None for target in task.mission.targets):
            # The refusal is then for the one that is nearest.
            start = task.mission.start
            nearest = min(task.mission.targets, key=lambda each: math.hypot(each.x - start.x, each.y - start.y))
            targets = [replace(each, priority=None) if each is nearest else each for each in task.mission.targets]
            task = replace(task, mission=replace(task.mission, targets=targets))
        found, parts = self._shortest_flights(task)
        if not all(map(self._is_allowed, parts)):
            raise limits_refusal(self._mission, parts, lambda: self._sorties_needed(task, parts))
        if plan := self._plan_of(found, parts):
            return plan
        if self._late_timetables:
            raise clock_refusal(self._mission, min(self._late_timetables, key=lambda each: sum(each.late)).parts)
        raise self._separation_refusal()

    def _separation_refusal(self) -> SeparationError:
        return SeparationError(
            Fault(
                "cannot_keep_apart",
                "no way was found to keep the aircraft in the air apart, even by waiting on circles; "
                "give them other altitudes or other recoveries, or a shorter separation time",
                subjects=subjects_of("aircraft", (member.name for member in self._mission.fleet)),
                path=("separation",),
            )
        )

    def plan(self, warm_start: Plan | None) -> Plan:
        """Return the best plan of all rounds. It is yet to be verified."""
        plans: list[Plan] = []
        warm_starts: list[WarmStart] = list(warm_starts_from(self._task, warm_start))
        with suppress(TourTimeError):
            for number, budget in enumerate(self._rounds(lambda: bool(plans))):
                plan, tours = self._round(number, warm_starts, budget)
                if self._takeovers.flying:
                    self._building_seconds = max(-budget.seconds_left(), 0.0)
                warm_starts = [tours]
                if number == 0 and self._mission.fleet:
                    self._budget.reserve(_CHECKING_SHARE * sum(self._flight_seconds))
                if plan:
                    plans.append(plan)
        if plans:
            return min(plans, key=_rank)
        if self._was_crowded:
            raise self._separation_refusal()
        if self._takeovers.flying:
            raise InfeasibleError(Fault("cannot_reach_home", "no way home was found within the endurance that is left"))
        return self._plan_or_refusal()
