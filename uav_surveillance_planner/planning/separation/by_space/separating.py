"""Plans a mission so that its aircraft keep apart, if need be with some of them idle."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Protocol

from ....compute.budget import Budget
from ....faults import Fault
from ....faults.parts import subjects_of
from ....values.errors import InfeasibleError, LimitError, SeparationError
from ....values.mission import Mission
from ....values.mission_parts import Separation
from ....values.plan import Plan, Skipped
from ....verification.checks.separation import close_pairs
from ...problem.confinement import ABOVE, BELOW, FREE
from ...refusing.skipping import has_no_route
from .crowding import close_groups, fleet_that_fits_the_time, fleets_that_never_meet, smaller_fleets, targets_open_to
from .layers import Confinements, layered
from .refusal import separation_refusal
from .reserved import ways_clear_of
from .territories import territories

_FIRST_SHARE = 0.4
_NEXT_SHARE = 0.6
# Of the whole time, for each try that is made after it has run out.
_OVERTIME_SHARE = 0.1
# The share of the time after which the whole fleet waits until a smaller one has a plan.
_LAST_START = 0.85
# How many seconds past its limit a fleet that has no plan yet is tried for.
_PATIENCE = 12.0
# Which of the best dividing lines are tried.
_LINE_RANKS = (0, 4, 12)

_LISTED = 5
_NOT_APART = "no way was found to keep it apart from the others"
_NO_TIME = "the time limit is too short to plan for so many aircraft over terrain"

Strategy = Callable[[Budget], Plan]


class RoutePlanner(Protocol):
    """Plans routes within some confinements, with no thought of separation."""

    def __call__(
        self,
        mission: Mission,
        confinements: Confinements,
        warm_start: Plan | None,
        budget: Budget,
        tries_before: int = 0,
    ) -> Plan: ...


class Traffic(Protocol):
    """What is flown besides the routes that are being planned."""

    def tracks(self, plan: Plan) -> list[Plan]:
        """Return each route with all that its aircraft flies."""

    def reserved(self, flying: Sequence[str | None]) -> list[Plan]:
        """Return the last tours of the aircraft in the air that are not among these."""


def _rank(plan: Plan) -> tuple[float, float]:
    return -plan.priority, plan.longest_time


class _Separator:
    """The search for a plan that keeps apart. `_given` keeps its aircraft clear of those outside its fleet."""

    def __init__(self, mission: Mission, router: RoutePlanner, traffic: Traffic, given: Confinements) -> None:
        self._mission = mission
        self._router = router
        self._traffic = traffic
        self._given = given
        self._separation = mission.separation or Separation(0, 0)

    def is_apart(self, plan: Plan) -> bool:
        tracks = self._traffic.tracks(plan)
        reserved = self._traffic.reserved([route.aircraft for route in plan.routes])
        if any(close_pairs(tracks, self._separation)):
            return False
        return not any(any(close_pairs([own, other], self._separation)) for own in tracks for other in reserved)

    def unseparated(self, warm_start: Plan | None, budget: Budget, tries_before: int = 0) -> Plan:
        return self._router(self._mission, self._given, warm_start, budget, tries_before)

    def strategies(self, plan: Plan) -> Iterator[Strategy]:
        """Yield ways to part the routes of a plan."""
        if self._mission.terrain:
            for side, keeps_low in ((ABOVE, False), (BELOW, False), (ABOVE, True)):
                yield partial(layered, plan, self._router, self._traffic.tracks, self._given, side, keeps_low)
        for rank in _LINE_RANKS:
            if own := territories(self._mission, close_groups(self._mission), rank):
                both = {name: self._given.get(name, FREE) + own.get(name, FREE) for name in [*own, *self._given]}
                yield partial(self._router, self._mission, both, None)

    def tried(self, strategy: Strategy, budget: Budget) -> Plan | None:
        with suppress(InfeasibleError, LimitError, TimeoutError):
            plan = strategy(budget)
            if self.is_apart(plan):
                return plan
        return None


def with_only(mission: Mission, names: Sequence[str]) -> Mission | None:
    """Return the mission for some of its aircraft, without the targets that only the others may image."""
    targets = targets_open_to(mission, names)
    if not targets:
        return None
    return replace(mission, fleet=[member for member in mission.fleet if member.name in names], targets=targets)


def in_whole_fleet(plan: Plan, mission: Mission, why: str = _NOT_APART) -> Plan:
    """Return a smaller fleet's plan as one for the whole mission. `why` says why the other aircraft are idle."""
    planned = {target.name for target in plan.mission.targets}
    skipped = [*plan.skipped, *(Skipped(target.name) for target in mission.targets if target.name not in planned)]
    idle = [name for name in mission.aircraft_names if name not in plan.mission.aircraft_names]
    warnings = [has_no_route(str(name), why) for name in idle[:_LISTED]]
    if more := [str(name) for name in idle[_LISTED:]]:
        wording = "{count} more aircraft have no route, for the same reason"
        warnings.append(Fault("aircraft_idle", wording, subjects=subjects_of("aircraft", more), count=len(more)))
    return Plan(mission, plan.routes, [*plan.warnings, *warnings], skipped)


def _time_for_a_try(budget: Budget) -> Budget:
    return budget.share(_NEXT_SHARE) if budget.seconds_left() > 0 else budget.overtime(_OVERTIME_SHARE)


class _Fleets:
    """The search for a fleet that can be kept apart. It tries the whole fleet, and then smaller ones."""

    def __init__(self, mission: Mission, router: RoutePlanner, traffic: Traffic, budget: Budget) -> None:
        self._mission = mission
        self._router = router
        self._traffic = traffic
        self._budget = budget
        self._best: Plan | None = None
        self._gives_up_at = -_PATIENCE

    def _is_worth_trying(self) -> bool:
        return self._budget.seconds_left() > (0.0 if self._best else self._gives_up_at)

    def _separators(self, mission: Mission) -> Iterator[_Separator]:
        for given in ways_clear_of(mission, self._traffic.reserved(mission.aircraft_names)):
            yield _Separator(mission, self._router, self._traffic, given)

    def _keep_if_better(self, plan: Plan) -> None:
        if self._best is None or _rank(plan) < _rank(self._best):
            self._best = plan

    def _first_of(
        self, separator: _Separator, strategies: Iterator[Strategy], is_worth_trying: Callable[[], bool]
    ) -> Plan | None:
        """Return the plan of the first way that parts the routes, or None."""
        while is_worth_trying() and (strategy := next(strategies, None)):
            if self._best is None and self._budget.seconds_left() <= 0:
                # Layers are planned one after another, and would give up in a shorter time.
                share = self._budget.overtime(1.0)
            else:
                share = _time_for_a_try(self._budget)
            if plan := separator.tried(strategy, share):
                return plan
        return None

    def _try_smaller(self, names: Sequence[str], warm_start: Plan) -> None:
        """Plan for some of the aircraft, and keep the plan if it is the best so far."""
        mission = with_only(self._mission, names)
        if mission is None:
            return
        for separator in self._separators(mission):
            with suppress(InfeasibleError, LimitError):
                plan: Plan | None = separator.unseparated(warm_start, _time_for_a_try(self._budget))
                if plan and not separator.is_apart(plan):
                    plan = self._first_of(separator, separator.strategies(plan), self._is_worth_trying)
                if plan:
                    self._keep_if_better(in_whole_fleet(plan, self._mission))
                    return
            if not self._is_worth_trying():
                return

    def _with_some_idle(self, crowded: Plan, separator: _Separator, strategies_left: Iterator[Strategy]) -> Plan | None:
        """Return the best plan found once the whole fleet has been tried for its share of the time.

        First comes a plan that cannot fail for separation. What time is left then goes on better ones.
        """
        self._gives_up_at = min(self._budget.seconds_left(), 0.0) - _PATIENCE
        for names in fleets_that_never_meet(self._mission):
            if self._best is None and self._is_worth_trying():
                self._try_smaller(names, crowded)
        if whole := self._first_of(separator, strategies_left, self._is_worth_trying):
            self._keep_if_better(whole)
        else:
            self._try_more_aircraft(crowded)
        return self._best

    def _try_more_aircraft(self, warm_start: Plan) -> None:
        """Try ever larger parts of the fleet than the best plan flies."""
        flying = len({route.aircraft for route in self._best.routes}) if self._best else 0
        for names in smaller_fleets(self._mission, flying):
            if len(names) > flying and self._is_worth_trying():
                before = self._best
                self._try_smaller(names, warm_start)
                if self._best is not before:
                    flying = len(names)

    def _whole(self, separator: _Separator, warm_start: Plan | None) -> Plan | None:
        """Return a plan that keeps apart, starting from the whole fleet's; None if none is found."""
        budget = self._budget
        plan = separator.unseparated(warm_start, budget.share(_FIRST_SHARE))
        if separator.is_apart(plan):
            if not budget.is_timed or budget.seconds_left() <= 0:
                return plan
            return separator.tried(partial(separator.unseparated, plan, tries_before=1), budget.share(0.95)) or plan
        strategies = separator.strategies(plan)
        found = self._first_of(separator, strategies, lambda: budget.share_used() < _LAST_START)
        return found or self._with_some_idle(plan, separator, strategies)

    def plan(self, warm_start: Plan | None) -> Plan:
        refusals = []
        for separator in self._separators(self._mission):
            try:
                if plan := self._whole(separator, warm_start):
                    return plan
            except InfeasibleError as error:
                refusals.append(error)
        if refusals:
            raise refusals[0]
        if reserved := self._traffic.reserved(self._mission.aircraft_names):
            names = [str(part.route.aircraft) for part in reserved]
            fault = Fault(
                "cannot_keep_apart",
                "no way was found to keep the aircraft apart, and clear of the last tour of {names}",
                subjects=subjects_of("aircraft", names),
                names=" and ".join(f"'{name}'" for name in names),
            )
            raise SeparationError(fault)
        raise separation_refusal(self._mission, (self._mission.separation or Separation(0, 0)).vertical)


def separated_plan(
    mission: Mission, router: RoutePlanner, traffic: Traffic, warm_start: Plan | None, budget: Budget
) -> Plan:
    """Return a plan whose routes keep apart. It is yet to be verified."""
    names = fleet_that_fits_the_time(mission, budget.seconds_left())
    if names and (fewer := with_only(mission, names)):
        with suppress(InfeasibleError):
            return in_whole_fleet(_Fleets(fewer, router, traffic, budget).plan(warm_start), mission, _NO_TIME)
    if close_groups(mission) or traffic.reserved(mission.aircraft_names):
        return _Fleets(mission, router, traffic, budget).plan(warm_start)
    return router(mission, {}, warm_start, budget)
