"""What would fit, when the required targets do not."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from ....compute.budget import Budget
from ....faults import Change, Fault, Figure, Remedy
from ....faults.phrases import phrase, strung
from ....values import limits
from ....values.errors import InfeasibleError, TourTimeError
from ...problem.problem import blocked_legs, no_route
from ...problem.vehicle_problems import RoutingTask, why_unserved
from ...refusing.limits import limits_in_words, longer_limit, tour_too_long, with_room
from ...space.seams.records import BLOCKED
from .tours import RouteSet

# Of the time that the search had, for each of the two answers.
_SHARE = 0.2

# Searches a task afresh.
Search = Callable[[RoutingTask, Budget], RouteSet]


def _required_only(task: RoutingTask) -> RoutingTask:
    """Return the task with every optional target worth nothing, so that none is taken."""
    targets = [each if each.priority is None else replace(each, priority=0.0) for each in task.mission.targets]
    return replace(task, mission=replace(task.mission, targets=targets))


def least_longest(task: RoutingTask, search: Search, budget: Budget) -> RouteSet:
    """Return the required targets shared so that the longest tour is shortest, whatever the limits."""
    unlimited = [BLOCKED / 2 * each.problem.seconds for each in task.vehicle_problems]
    free = replace(_required_only(task), limits=unlimited, shortens_longest=True, sorties=1, offsets=())
    route_set = search(free, budget)
    if not route_set.fits:
        refusal = blocked_legs(task.vehicle_problems[0].problem, filter(len, route_set.tours))
        required = [target.name for target in task.mission.targets if target.priority is None]
        raise refusal or no_route("that takes in every required target", task.mission, required)
    return route_set


def _sorties_needed(task: RoutingTask, total: float, search: Search, budget: Budget) -> int | None:
    required = sum(target.priority is None for target in task.targets)
    if task.mission.has_scans:
        required = limits.ROUTES
    most = min(math.ceil(4 * total / task.limits[0]) + 4, required, limits.ROUTES)
    route_set = search(_required_only(task).with_routes(most), budget)
    return sum(map(bool, route_set.times)) if route_set.fits else None


def fitting_after_all(task: RoutingTask, failed: RouteSet, search: Search, budget: Budget) -> RouteSet:
    """Search again for the required targets alone. Raise, saying what would fit, unless that finds a way."""
    route_set = least_longest(task, search, budget.overtime(_SHARE))
    mission = task.mission
    if all(time <= limit for time, limit in zip(route_set.times, task.limits, strict=True)):
        return route_set
    smallest = math.ceil(
        1.0005 * min(max(route_set.times), max(failed.times) if failed.rank[0] < BLOCKED else math.inf)
    )
    given = [each.problem.mission.max_tour_time for each in task.vehicle_problems]
    remedies = [longer_limit(mission, "max_tour_time", with_room(mission, smallest))]
    sorties = None
    other_way = phrase("")
    if mission.base and not mission.fleet:
        sorties = _sorties_needed(task, sum(route_set.times), search, budget.overtime(_SHARE))
        other_way = phrase(", and more sorties would not help")
    if sorties:
        other_way = phrase("", typed=", or max_sorties: {sorties} would do", sorties=sorties)
        remedies.append(Remedy([Change(("max_sorties",), sorties)]))
    grounded = [
        phrase("; '{name}' cannot fly, since {reason}", name=each.aircraft, reason=each.grounded.refusals[0])
        for each in task.vehicle_problems
        if each.grounded
    ]
    fault = Fault(
        "tour_time_short",
        "no way was found to fit the required targets in {key.max_tour_time} = {given}{with_sorties}; "
        "the least {key.max_tour_time} found is {needed:.0f}{for_whom}{grounded}{other_way}. "
        "A target with a {key.priority} may be left out",
        path=("max_tour_time",),
        remedies=remedies,
        given=limits_in_words(given, "max_tour_time"),
        with_sorties=f" with {mission.max_sorties} sorties" if mission.max_sorties > 1 else "",
        needed=Figure(smallest, "s", "max_tour_time"),
        for_whom=" for every aircraft" if mission.fleet else "",
        grounded=strung(grounded, ""),
        other_way=other_way,
    )
    raise TourTimeError(fault, smallest, sorties)


def nothing_fits(task: RoutingTask, added: Mapping[int, float | None]) -> InfeasibleError:
    """Return the refusal for a mission whose targets are all optional, when none was taken."""
    targets = task.targets
    worthwhile = [time for k, time in added.items() if time is not None and targets[k].priority]
    if not worthwhile:
        unserved = (why_unserved(task.vehicle_problems, k) for k in range(len(targets)) if k not in added)
        refusal = InfeasibleError(Fault("nothing_wanted", "no target is required or has a {key.priority} above 0"))
        if wanted := [targets[k].name for k in added if targets[k].priority]:
            refusal = no_route("to any target", task.mission, wanted)
        return next(filter(None, unserved), refusal)
    smallest = math.ceil(1.0005 * min(worthwhile))
    wording = "no target fits in {key.max_tour_time}; the least that was found to hold one is {needed:.0f}"
    return tour_too_long(task.mission, wording, smallest)
