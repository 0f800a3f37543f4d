"""Plans a mission so that its aircraft keep apart, if need be with some of them idle."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Protocol

from ....compute.budget import Budget
from ....faults import Fault
from ....faults.parts import subjects_of
from ....values.errors import InfeasibleError, LimitError, SeparationError
from ....values.mission import Mission
from ....values.mission_parts import Separation
from ....values.plan import Plan
from ....verification.checks.separation import close_pairs
from ...problem.confinement import ABOVE, BELOW, FREE
from ..fewer_aircraft import (
    SMALL_FLEET,
    Fallback,
    in_whole_fleet,
    may_image_all_required,
    most_needed_first,
    smaller_fleets,
    with_only,
)
from .crowding import close_groups, fleets_that_never_meet
from .layers import Confinements, plan_in_layers
from .refusal import separation_refusal
from .reserved import ways_clear_of
from .territories import territories

# The fraction of the time for the first plan, which takes no account of separation.
_FIRST_FRACTION = 0.4
# Once this fraction of the time is used, the whole fleet waits until a smaller fleet has a plan.
_LAST_START = 0.85
# A mission that has no plan yet is tried for this many seconds past its time limit.
_PATIENCE = 12.0
# Which of the best dividing lines are tried.
_LINE_RANKS = (0, 4, 12)
# Over terrain, it takes about this long to find one aircraft a view of one target. That may take this fraction of
# the time.
_SECONDS_A_VIEW = 1.5e-3
_SET_UP_FRACTION = 0.25
_NO_TIME = "the time limit is too short to plan for so many aircraft over terrain"

# Plans the routes again, in a way that should part them.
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
        """Return the last tours of the aircraft that are in the air, and are not named in `flying`."""


class _Separator:
    """The search for one fleet's plan that keeps apart. `given` keeps the fleet clear of all other aircraft."""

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

    def plan_unseparated(self, warm_start: Plan | None, budget: Budget, tries_before: int = 0) -> Plan:
        return self._router(self._mission, self._given, warm_start, budget, tries_before)

    def strategies(self, plan: Plan) -> Iterator[Strategy]:
        """Yield ways to part the routes of a plan."""
        if self._mission.terrain:
            for side, keeps_low in ((ABOVE, False), (BELOW, False), (ABOVE, True)):
                yield partial(plan_in_layers, plan, self._router, self._traffic.tracks, self._given, side, keeps_low)
        for rank in _LINE_RANKS:
            if own := territories(self._mission, close_groups(self._mission), rank):
                both = {name: self._given.get(name, FREE) + own.get(name, FREE) for name in [*own, *self._given]}
                yield partial(self._router, self._mission, both, None)

    def attempt(self, strategy: Strategy, budget: Budget) -> Plan | None:
        """Return a strategy's plan, or None unless it finds a plan that keeps apart."""
        with suppress(InfeasibleError, LimitError, TimeoutError):
            plan = strategy(budget)
            if self.is_apart(plan):
                return plan
        return None


class _FleetSearch:
    """The search for a fleet that can be kept apart. It tries the whole fleet, and then smaller fleets."""

    def __init__(self, mission: Mission, router: RoutePlanner, traffic: Traffic, budget: Budget) -> None:
        self._mission = mission
        self._router = router
        self._traffic = traffic
        self._budget = budget
        self._fallback = Fallback(mission, budget)

    def _separators(self, mission: Mission) -> Iterator[_Separator]:
        for given in ways_clear_of(mission, self._traffic.reserved(mission.aircraft_names)):
            yield _Separator(mission, self._router, self._traffic, given)

    def _first_apart(
        self, separator: _Separator, strategies: Iterator[Strategy], has_time: Callable[[], bool]
    ) -> Plan | None:
        """Return the plan of the first strategy that parts the routes, or None."""
        while has_time() and (strategy := next(strategies, None)):
            if self._fallback.best is None and self._budget.seconds_left() <= 0:
                # Layers are planned one after another, and would give up in a shorter time.
                budget = self._budget.overtime(1.0)
            else:
                budget = self._fallback.attempt_budget()
            if plan := separator.attempt(strategy, budget):
                return plan
        return None

    def _plan_smaller_fleet(self, warm_start: Plan, mission: Mission) -> Plan | None:
        """Return a plan that keeps apart, for a mission of some of the aircraft; None if none is found."""
        for separator in self._separators(mission):
            with suppress(InfeasibleError, LimitError):
                plan = separator.plan_unseparated(warm_start, self._fallback.attempt_budget())
                if separator.is_apart(plan):
                    return plan
                if parted := self._first_apart(separator, separator.strategies(plan), self._fallback.has_time):
                    return parted
            if not self._fallback.has_time():
                break
        return None

    def _fall_back(self, crowded: Plan, separator: _Separator, strategies_left: Iterator[Strategy]) -> Plan | None:
        """Return the best plan that is found once the whole fleet has had its part of the time.

        First comes a fleet that cannot fail for separation. Any time that is left goes on the whole fleet's other
        strategies, and then on ever larger fleets, since each aircraft makes the space harder to divide.
        """
        fallback = self._fallback = Fallback(self._mission, self._budget, _PATIENCE)
        plan_apart = partial(self._plan_smaller_fleet, crowded)
        fallback.try_fleets(fleets_that_never_meet(self._mission), plan_apart)
        if whole := self._first_apart(separator, strategies_left, fallback.has_time):
            fallback.keep_if_better(whole)
        else:
            most_of_a_size = None if len(self._mission.fleet) <= SMALL_FLEET else 1
            fallback.try_fleets(smaller_fleets(self._mission, most_of_a_size), plan_apart)
        return fallback.best

    def _plan_whole_fleet(self, separator: _Separator, warm_start: Plan | None) -> Plan | None:
        """Return a plan that keeps apart, starting from the whole fleet's; None if none is found."""
        budget = self._budget
        plan = separator.plan_unseparated(warm_start, budget.share(_FIRST_FRACTION))
        if separator.is_apart(plan):
            if not budget.is_timed or budget.seconds_left() <= 0:
                return plan
            search_on = partial(separator.plan_unseparated, plan, tries_before=1)
            return separator.attempt(search_on, budget.share(0.95)) or plan
        strategies = separator.strategies(plan)
        found = self._first_apart(separator, strategies, lambda: budget.share_used() < _LAST_START)
        return found or self._fall_back(plan, separator, strategies)

    def plan(self, warm_start: Plan | None) -> Plan:
        refusals = []
        for separator in self._separators(self._mission):
            try:
                if plan := self._plan_whole_fleet(separator, warm_start):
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


def _fleet_that_fits_the_time(mission: Mission, seconds: float) -> list[str] | None:
    """Return as many aircraft as there is time to find views for over terrain; None if there is time for all."""
    if mission.terrain is None:
        return None
    affordable = max(_SET_UP_FRACTION * seconds / (_SECONDS_A_VIEW * len(mission.targets)), SMALL_FLEET)
    if affordable >= len(mission.fleet):
        return None
    names = most_needed_first(mission)[: int(affordable)]
    return names if may_image_all_required(mission, names) else None


def separated_plan(
    mission: Mission, router: RoutePlanner, traffic: Traffic, warm_start: Plan | None, budget: Budget
) -> Plan:
    """Return a plan whose routes keep apart. It is yet to be verified."""
    names = _fleet_that_fits_the_time(mission, budget.seconds_left())
    if names and (fewer := with_only(mission, names)):
        with suppress(InfeasibleError):
            return in_whole_fleet(_FleetSearch(fewer, router, traffic, budget).plan(warm_start), mission, _NO_TIME)
    if close_groups(mission) or traffic.reserved(mission.aircraft_names):
        return _FleetSearch(mission, router, traffic, budget).plan(warm_start)
    return router(mission, {}, warm_start, budget)
