"""The one route of a plan that an operation is about."""

from ..faults import Fault, Figure, Subject
from ..faults.parts import subjects_of
from ..geometry.measures.clock import time_text
from ..values.errors import InputError
from ..values.plan import Plan, flight_in
from ..verification import verify_plan

RouteName = int | str | None


def verified_route(plan: Plan, route: RouteName) -> Plan:
    """Verify a plan, and return one of its routes.

    The whole plan is checked, since a route is only safe if the others keep clear of it.
    """
    verify_plan(plan)
    return plan.only(route)


def system_of(plan: Plan, part: Plan, given: int | None) -> int | None:
    """Return the MAVLink system id of the aircraft that flies a route, if it is known."""
    own = next((each.system for each in plan.mission.fleet if each.name == part.route.aircraft), None)
    owner = next((each.name for each in plan.mission.fleet if given and each.system == given), None)
    if given and (own or owner) and own != given:
        clash = f"has system {own}" if own else f"is not '{owner}'"
        raise InputError(
            Fault(
                "wrong_aircraft",
                "aircraft '{aircraft}' {clash}, so its route is not for system {system}",
                subjects=[Subject("aircraft", str(part.route.aircraft))],
                aircraft=part.route.aircraft,
                clash=clash,
                system=given,
            )
        )
    return given or own


def _timetable_warnings(plan: Plan) -> tuple[Fault, ...]:
    flights = [(flight_in(route), title) for route, title in zip(plan.routes, plan.titles, strict=True)]
    launches = sorted((flight.launch_time, title) for flight, title in flights if flight.takeoff)
    if len(flights) == 1 or not launches:
        return ()
    times = ", ".join(f"{title} at {time_text(plan.mission, seconds)}" for seconds, title in launches)
    warning = Fault(
        "launch_timetable",
        "the flights keep to a timetable, so launch {launches}",
        subjects=subjects_of("route", (title for _, title in launches)),
        launches=times,
        times=[Figure(seconds, "s") for seconds, _ in launches],
    )
    return (warning,)


def fleet_warnings(plan: Plan) -> tuple[Fault, ...]:
    if plan.mission.is_whole_flight:
        return _timetable_warnings(plan)
    warning = Fault(
        "transits_not_separated",
        "separation holds from each start on; take-offs, climbs, ways home and landings must be kept apart in time",
    )
    return (warning,) if len({route.aircraft for route in plan.routes}) > 1 else ()
