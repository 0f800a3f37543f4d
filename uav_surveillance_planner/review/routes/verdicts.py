"""What the flights of a plan's routes come to together."""

from collections.abc import Sequence

from ...faults import Fault
from ...faults.parts import subjects_of
from ...values.plan import Plan
from ...values.validation import listing, titled
from ..outcome import FlightReview


def flight_of_each_route(plan: Plan, flights: Sequence[FlightReview]) -> list[FlightReview | None]:
    """Return each route's flight, or None if it has none. Where none lacks one, they are in the routes' order."""
    if len(flights) == len(plan.routes):
        return list(flights)
    return [next((flight for flight in flights if flight.plan.route == route), None) for route in plan.routes]


def unflown_titles(plan: Plan, flights: Sequence[FlightReview]) -> list[str]:
    pairs = zip(plan.titles, flight_of_each_route(plan, flights), strict=True)
    return [title for title, flight in pairs if flight is None]


def unimaged_targets(plan: Plan, flights: Sequence[FlightReview]) -> set[str]:
    """Return the names of the targets that failed in some flight, or that a route with no flight was to image."""
    names = {target.name for flight in flights for target in flight.targets if target.fault}
    for route, flight in zip(plan.routes, flight_of_each_route(plan, flights), strict=True):
        if flight is None:
            names.update(route.order)
    return names & {target.name for target in plan.mission.targets}


def faults_of(plan: Plan, flights: Sequence[FlightReview]) -> list[Fault]:
    """Return each flight's own faults, any loss of separation, and any routes that have no flight."""
    faults: list[Fault] = []
    for title, flight in zip(plan.titles, flight_of_each_route(plan, flights), strict=True):
        if flight:
            faults += [titled(title, fault, len(plan.routes)) for fault in flight.faults]
    if plan.mission.separation:
        from .approach import closest_approach

        approach = closest_approach(flights, plan.mission.separation)
        if approach and approach.fault:
            faults.append(approach.fault)
    if unflown := unflown_titles(plan, flights):
        faults.append(
            Fault(
                "route_not_flown",
                "nothing shows a flight of {unflown}; give what was brought back from each of {routes}",
                typed=", or choose one with --route",
                subjects=subjects_of("route", unflown),
                unflown=listing(unflown),
                routes=listing(plan.titles),
            )
        )
    return faults


def other_faults(plan: Plan, flights: Sequence[FlightReview]) -> int:
    """Return how many faults there are besides the targets that failed."""
    return len(faults_of(plan, flights)) - sum(bool(target.fault) for flight in flights for target in flight.targets)
