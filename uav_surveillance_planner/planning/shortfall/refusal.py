"""The refusals of a mission whose required targets do not fit, with what would."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ...faults import Change, Fault, Figure, Remedy
from ...faults.parts import subjects_of
from ...faults.phrases import phrase, strung
from ...values import limits
from ...values.errors import InfeasibleError, SeparationError, TourTimeError, reworded
from ...values.mission import Mission
from ...values.plan import Plan
from ..assemble.flights.flight_clock import FlightClock
from ..assemble.flights.on_time import on_time
from ..problem.problem import blocked_legs, no_route
from ..problem.routing import Routing, most_routes
from ..problem.vehicle_problems import why_unserved
from ..refusing.limits import limits_in_words, longer_limit
from ..search.solver import Solution
from .flights import limits_refusal
from .room import tour_too_long, with_room
from .windows import clock_refusal

_ROOM = 1.0005


def least_demanding(routing: Routing) -> Routing:
    """Return the problem of the required targets alone. If there is none, the nearest of the others is required."""
    demands = list(routing.demands)
    if all(demand.priority is not None for demand in demands):
        start = routing.mission.start
        distances = [math.hypot(target.x - start.x, target.y - start.y) for target in routing.mission.targets]
        served = [k for k in range(len(demands)) if not why_unserved(routing.vehicle_problems, k)]
        nearest = min(served, key=lambda k: (not demands[k].priority, distances[k]))
        demands[nearest] = replace(demands[nearest], priority=None)
    return replace(routing, demands=demands).with_required_only()


def unflyable(solution: Solution) -> InfeasibleError | None:
    """Return the refusal for tours that lack a required target or have a blocked leg, whatever their limits."""
    routing = solution.routing
    if refusal := blocked_legs(routing.vehicle_problems[0].problem, filter(len, solution.tours)):
        return refusal
    if solution.is_whole and (routing.lands or not solution.totals["late_start"].any()):
        return None
    if solution.is_whole and routing.mission.max_initial_time is None:
        return no_route("from the start to any target", routing.mission)
    pairs = zip(routing.mission.targets, routing.demands, strict=True)
    required = [target.name for target, demand in pairs if demand.priority is None]
    return no_route("that takes in every required target", routing.mission, required)


def nothing_fits(solution: Solution) -> InfeasibleError:
    """Return the refusal for a mission whose targets are all optional, when none was taken."""
    routing = solution.routing
    added = solution.added_times
    if solution.warnings and not added:
        return reworded(InfeasibleError(), solution.warnings)
    wanted = [k for k in added if routing.demands[k].priority]
    if worthwhile := [seconds for k in wanted if (seconds := added[k]) is not None]:
        wording = "no target fits in {key.max_tour_time}; the least that was found to hold one is {needed:.0f}"
        return tour_too_long(routing.mission, wording, math.ceil(_ROOM * min(worthwhile)))
    refusal = InfeasibleError(Fault("nothing_wanted", "no target is required or has a {key.priority} above 0"))
    if wanted:
        refusal = no_route("to any target", routing.mission, [routing.mission.targets[k].name for k in wanted])
    unserved = (why_unserved(routing.vehicle_problems, k) for k in range(len(routing.demands)) if k not in added)
    return next(filter(None, unserved), refusal)


def sortie_counts(routing: Routing, parts: Sequence[Plan]) -> list[int]:
    """Return the numbers of sorties to try for each aircraft, given the shortest routes that take in everything."""
    mission = routing.mission
    shortages = []
    for part in parts:
        shortages.append(part.route.tour_time / (part.mission.max_tour_time or math.inf))
        if part.route.flight:
            shortages.append(part.route.flight.endurance_used / part.mission.usable_endurance)
    most = min(most_routes(mission), limits.ROUTES // len(mission.aircraft_names))
    enough = math.ceil(mission.max_sorties * max(shortages)) + 1
    counts = dict.fromkeys(min(count, most) for count in (enough, 4 * enough))
    return [count for count in counts if count > mission.max_sorties]


def _tour_time_refusal(
    routing: Routing, parts: Sequence[Plan], sorties_needed: Callable[[], int | None]
) -> TourTimeError:
    mission = routing.mission
    smallest = math.ceil(_ROOM * max(part.route.tour_time for part in parts))
    remedies = [longer_limit(mission, "max_tour_time", with_room(mission, smallest))]
    sorties = None
    other_way = phrase("")
    if mission.base and not mission.fleet:
        sorties = sorties_needed()
        other_way = phrase(", and more sorties would not help")
    if sorties:
        other_way = phrase("", typed=", or max_sorties: {sorties} would do", sorties=sorties)
        remedies.append(Remedy([Change(("max_sorties",), sorties)]))
    grounded = [
        phrase("; '{name}' cannot fly, since {reason}", name=each.aircraft, reason=each.grounded.refusals[0])
        for each in routing.vehicle_problems
        if each.grounded
    ]
    fault = Fault(
        "tour_time_short",
        "no way was found to fit the required targets in {key.max_tour_time} = {given}{with_sorties}; "
        "the least {key.max_tour_time} found is {needed:.0f}{for_whom}{grounded}{other_way}. "
        "A target with a {key.priority} may be left out",
        path=("max_tour_time",),
        remedies=remedies,
        given=limits_in_words(
            (each.problem.mission.max_tour_time for each in routing.vehicle_problems), "max_tour_time"
        ),
        with_sorties=f" with {mission.max_sorties} sorties" if mission.max_sorties > 1 else "",
        needed=Figure(smallest, "s", "max_tour_time"),
        for_whom=" for every aircraft" if mission.fleet else "",
        grounded=strung(grounded, ""),
        other_way=other_way,
    )
    return TourTimeError(fault, smallest, sorties)


def shortfall_refusal(
    routing: Routing, parts: Sequence[Plan], is_for_the_clock: bool, sorties_needed: Callable[[], int | None]
) -> InfeasibleError:
    """Return the refusal for the shortest routes that were found with no limits, of which some break one.

    It `is_for_the_clock` if they would keep their limits but for their windows and waits.
    """
    if not routing.lands:
        return _tour_time_refusal(routing, parts, sorties_needed)
    if is_for_the_clock:
        is_shared = len({part.route.aircraft for part in parts}) > 1
        is_crowded = is_shared and not any(on_time(FlightClock(part), 0.0).late for part in parts)
        return clock_refusal(routing.mission, parts, is_crowded=is_crowded)
    return limits_refusal(routing.mission, parts, sorties_needed)


def crowding_refusal(mission: Mission) -> SeparationError:
    return SeparationError(
        Fault(
            "cannot_keep_apart",
            "no way was found to keep the aircraft in the air apart, even by waiting on circles; "
            "give them other altitudes or other recoveries, or a shorter separation time",
            subjects=subjects_of("aircraft", (member.name for member in mission.fleet)),
            path=("separation",),
        )
    )
