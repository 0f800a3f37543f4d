"""The replan that needs no search. Each aircraft carries on if its battery allows, and otherwise goes straight home."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ....compute.budget import Budget
from ....faults import Fault, Figure
from ....geometry.measures.clock import waits_of
from ....geometry.measures.endurance import aircraft_subjects, with_its_times
from ....values.flight_parts import MOST_LAPS
from ....values.flight_state import FlownSoFar
from ....values.mission import Mission
from ....values.mission_parts import Separation
from ....values.plan import Plan, Route, Skipped, flight_in
from ....verification.verifier import verify_all_but_coverage, verify_plan
from ...assemble.assemble import with_flight_warnings
from ...assemble.flights.carrying_on import carried_on, has_same_rules, if_still_allowed, unlaunched, without_waits
from ...assemble.flights.laps import with_laps, with_most_laps
from ...problem.feasibility import mission_warnings
from ...problem.route_limits import is_within_limits
from ...separation.by_time.timetable import timetabled
from ..homeward import seconds_past_land_by
from ..record import recorded
from .clock import missed_windows
from .progress import whole_laps
from .rest import Rest
from .work_left import first_sorties


def _if_it_fits(mission: Mission, route: Route | None, earlier: Plan, most_laps: int) -> Plan | None:
    """Return a route along an earlier flight's track, with as many of its laps as fit. None if not even one does."""
    if route is None:
        return None
    part = Plan(mission, [route], imaged=[mission.targets[0].name]).only(1)
    part = replace(part, routes=[with_its_times(part)])
    if earlier.mission.has_clock:
        part = without_waits(part)
    if (laps := flight_in(route).laps) > 1:
        part = with_most_laps(part, min(laps, most_laps))
    return if_still_allowed(part, earlier) if is_within_limits(part) else None


@dataclass
class _GivenUp:
    """What has been given up so that the flights keep to the clock: targets, laps, and whole flights by aircraft."""

    most_laps: int
    targets: set[str] = field(default_factory=set)
    flights: set[str | None] = field(default_factory=set)

    def add_for(self, plan: Plan) -> bool:
        """Give up the least that may bring the first of a plan's late flights in time. Tell whether one is late."""
        return plan.mission.has_clock and any(map(self._add_for_flight, plan.parts))

    def _add_for_flight(self, part: Plan) -> bool:
        route = part.route
        if route.aircraft in self.flights:
            # It only goes home, which it must however late that is.
            return False
        laps = flight_in(route).laps
        missed = missed_windows(part)
        windowed = {target.name for target in part.mission.targets if target.windows} & set(route.order)
        if missed and missed[0].lap == 0:
            self.targets.add(missed[0].target)
        elif missed:
            self.most_laps = missed[0].lap
        elif is_within_limits(part) and not seconds_past_land_by(part):
            return False
        elif laps > 1:
            too_many = max(math.floor(seconds_past_land_by(part) / route.tour_time), 1)
            self.most_laps = max(laps - too_many, 1)
        elif awaited := [wait.target for wait in waits_of(part) if wait.target in windowed]:
            self.targets.add(awaited[-1])
        else:
            self.flights.add(route.aircraft)
        return True


def _flights(mission: Mission, rest: Rest, flown: FlownSoFar, given_up: _GivenUp) -> list[Plan]:
    """Return a flight for each aircraft in the air, and for each on the ground whose first sortie still serves."""
    waiting = first_sorties(flown)
    still_valid = rest.work.unchanged - given_up.targets
    wanted = [target for target in mission.targets if rest.demands[target.name].priority and target.name in still_valid]
    parts = []
    for name in mission.aircraft_names:
        own = {target.name for target in wanted if target.is_open_to(name) and name not in given_up.flights}
        if name in rest.flying:
            state = flown.flight_states[name]
            route = None if name in rest.descending else carried_on(state, own)
            onward = _if_it_fits(mission, route, state.plan, given_up.most_laps)
            parts.append(onward or flown.ways_home[name]())
        elif flown.plan and name in waiting and mission.flown_by(name, mission.targets[:1]).launch:
            earlier = flown.plan.only(flown.plan.routes.index(waiting[name]) + 1)
            if sortie := _if_it_fits(mission, unlaunched(earlier, own), earlier, given_up.most_laps):
                parts.append(sortie)
    return parts


def _with_equal_laps(mission: Mission, parts: Sequence[Plan]) -> tuple[Mission, list[Plan]]:
    """Return flights that make the same number of laps, with their mission. Without an endurance, they must."""
    imaging = [part for part in parts if not mission.is_base(part.route.order[0])]
    laps = min((flight_in(part.route).laps for part in imaging), default=1)
    equal = [with_laps(part, laps) if flight_in(part.route).laps > laps else part for part in parts]
    return replace(mission, laps=laps), equal


def _order_of_landing(routes: Sequence[Route]) -> str:
    flying = sorted((route for route in routes if route.continuation), key=lambda each: flight_in(each).touchdown_time)
    return ", then ".join(f"'{route.aircraft}' after {flight_in(route).touchdown_time:.0f} s" for route in flying)


def _with_separation_kept(plan: Plan, seconds_apart: float) -> Plan:
    """Return a plan whose mission has the separation that its flights keep, with a warning if that is less."""
    asked = plan.mission.separation
    if asked is None or seconds_apart >= asked.time:
        return plan
    order = _order_of_landing(plan.routes)
    if seconds_apart >= 0:
        kept = replace(asked, time=seconds_apart)
        warning = Fault(
            "separation_reduced",
            "the aircraft are only {kept} apart, and not {asked}; they land {order}",
            kept=Figure(seconds_apart, "s"),
            asked=Figure(asked.time, "s"),
            order=order,
        )
    else:
        kept = Separation(0, 0, 0)
        warning = Fault(
            "aircraft_may_meet",
            "the aircraft CANNOT be kept apart, and may meet: take over, and land {order}",
            order=order,
        )
    return replace(plan, mission=replace(plan.mission, separation=kept), warnings=[*plan.warnings, warning])


def _recalls(before: Sequence[Plan], after: Sequence[Route]) -> list[Fault]:
    """Return a warning for each aircraft that could have carried on, but for the others."""
    return [
        Fault(
            "aircraft_recalled",
            "aircraft '{name}' is recalled, since no other way was found to keep the aircraft apart",
            subjects=aircraft_subjects(route.aircraft),
            name=route.aircraft,
        )
        for part, route in zip(before, after, strict=True)
        if route.order != part.route.order
    ]


def _scans_as_before(plan: Plan, earlier: Plan) -> bool:
    """Tell whether a plain plan's scans, which are an earlier plan's, still image the ground that they did."""
    before = {part.route.aircraft: part.mission for part in earlier.parts}
    scanning = (part for part in plan.parts if any(visit.scan for visit in part.route.visits))
    return all(
        part.route.aircraft in before and has_same_rules(part.mission, before[part.route.aircraft]) for part in scanning
    )


def _timetabled_plan(mission: Mission, parts: list[Plan], flown: FlownSoFar, budget: Budget) -> Plan:
    if mission.laps != MOST_LAPS:
        mission, parts = _with_equal_laps(mission, parts)
    timetable = timetabled(mission, parts, flown, budget, may_recall=True)
    visited = {name for route in timetable.routes for name in route.order}
    skipped = [Skipped(target.name) for target in mission.targets if target.name not in visited]
    plan = Plan(mission, timetable.routes, [*mission_warnings(mission), *_recalls(parts, timetable.routes)], skipped)
    return _with_separation_kept(plan, timetable.seconds_apart)


def plain_plan(rest: Rest, flown: FlownSoFar, budget: Budget) -> Plan | None:
    """Return it verified, or None if no aircraft has a flight. `flown` holds the `ways_home`."""
    has_free_laps = rest.work.laps > 1 and rest.has_endurance
    mission = rest.mission(MOST_LAPS if has_free_laps else whole_laps(rest.work.laps))
    given_up = _GivenUp(flown.most_laps)
    while True:
        parts = _flights(mission, rest, flown, given_up)
        if not parts:
            return None
        plan = _timetabled_plan(mission, parts, flown, budget)
        if not given_up.add_for(plan):
            break
    plan = recorded(plan, plan.mission, rest.demands)
    if budget.is_timed and flown.plan and _scans_as_before(plan, flown.plan):
        verify_all_but_coverage(plan)
    else:
        verify_plan(plan)
    return with_flight_warnings(plan)
