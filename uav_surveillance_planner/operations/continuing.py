"""Replanning for a caller that says how far each aircraft has flown."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

from ..compute.budget import Budget, Progress
from ..faults import Fault
from ..planning.continuing import solve_as_much_as_fits, without_aircraft
from ..planning.problem.options import Options
from ..planning.solve import Request, solve, verify_plan_in_force
from ..review.live.course import flight_state_at
from ..values import limits
from ..values import validation as check
from ..values.errors import InputError
from ..values.flight_state import FlightState, FlownSoFar
from ..values.mission import Mission
from ..values.plan import Plan, flight_in
from ..values.time_zero import time_zero_of


def _launched_by(plan: Plan, seconds: float) -> list[tuple[Plan, float]]:
    """Return each aircraft's last flight that has been launched by a time, and the seconds since its launch.

    Those are negative for an aircraft that is still climbing to where an earlier replan takes over.
    """
    parts = sorted(plan.parts, key=lambda part: flight_in(part.route).launch_time)
    flying = {}
    for part in parts:
        flight = flight_in(part.route)
        if flight.launch_time <= seconds or flight.takeoff is None:
            flying[part.route.aircraft] = part, seconds - flight.launch_time
    return list(flying.values())


def _flight_states(plan: Plan, after: float | Mapping[str, float]) -> dict[str | None, FlightState]:
    if isinstance(after, Mapping):
        flying = [(plan.only(route), check.number("after", seconds, 0, 1e9)) for route, seconds in after.items()]
    elif plan.mission.is_whole_flight:
        flying = _launched_by(plan, check.number("after", after, 0, 1e9))
    else:
        firsts = {part.route.aircraft: part for part in reversed(plan.parts)}
        flying = [(part, check.number("after", after, 0, 1e9)) for part in reversed(firsts.values())]
    flight_states: dict[str | None, FlightState] = {}
    for part, seconds in flying:
        if part.route.aircraft in flight_states:
            raise InputError(
                Fault(
                    "replan_argument_wrong",
                    "after names two sorties of one aircraft; give only the one that it is flying",
                )
            )
        flight_states[part.route.aircraft] = flight_state_at(part, seconds)
    return flight_states


def _seconds_from_time_zero(plan: Plan, after: float | Mapping[str, float]) -> float:
    """Return what the clock of some whole flights reads when their replan begins."""
    if isinstance(after, Mapping):
        launches = {title: flight_in(plan.only(title).route).launch_time for title in after}
        return max((launches[title] + seconds for title, seconds in after.items()), default=0.0)
    return after


def _batteries(
    plan: Plan, given: float | Mapping[str, float] | None, flying: Collection[str | None]
) -> dict[str | None, float]:
    """Return the seconds of endurance that some aircraft in the air have left."""
    if given is None:
        return {}
    if not plan.mission.is_whole_flight:
        raise InputError(
            Fault("replan_argument_wrong", "endurance_left is for a whole flight, which needs a launch or a recovery")
        )
    if isinstance(given, Mapping) != bool(plan.mission.fleet):
        raise InputError(
            Fault("replan_argument_wrong", "endurance_left must be a number for one aircraft, and by name for a fleet")
        )
    batteries: dict[str | None, float] = {}
    for name, seconds in given.items() if isinstance(given, Mapping) else [(None, given)]:
        if name not in flying:
            raise InputError(
                Fault(
                    "replan_argument_wrong",
                    "endurance_left: no aircraft {given} is in the air",
                    given=check.shown(name),
                )
            )
        batteries[name] = check.number("endurance_left", seconds, 0, limits.SECONDS)
    return batteries


def continue_tour(
    plan: Plan,
    after: float | Mapping[str, float],
    mission: Mission | None = None,
    *,
    done: Collection[str] = (),
    withdrawn: Collection[str | Plan] = (),
    endurance_left: float | Mapping[str, float] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    on_progress: Callable[[Progress], None] | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Plan:
    """Plan on from a flight under way, keeping its dwells, its round and its targets' deadlines.

    Args:
        plan: the plan that is being flown. It may itself be a replan.
        after: the seconds of `plan` that will have been flown when the new one begins. Either one figure for every
            aircraft's first route, or one for each route that is in the air, by its title. For whole flights, one
            figure counts from the time zero of `plan`.
        mission: the mission as it now is; by default the plan's own. The starts of the aircraft in the air are not
            used, and neither is `max_initial_time`. Its windows and `land_by` count from its own time zero, so it
            may be made from the first mission or from any replan's.
        done: the targets that count as imaged in this round.
        withdrawn: the aircraft that get no route, by name. The others keep clear of their last tours, and image as many
            of their targets as they can. For one that an earlier replan withdrew, give its last route as a plan.
        endurance_left: for whole flights, the seconds of endurance that the battery holds at that time; for a fleet,
            by the aircraft's name. By default what the plan would leave. A faster drain so far is taken to go on.
        time_limit: as for `plan_tour`. Whole flights first get a plan that needs no search, and keep to the limit.
        seed: as for `plan_tour`.
        on_progress: as for `plan_tour`.
        cancelled: as for `plan_tour`.

    Returns:
        A verified plan that starts where each aircraft will then be. That moment is its time zero.

    Raises:
        InputError: if an argument is wrong.
        InfeasibleError: if no plan is found. The old one is then the best to fly.
    """
    preparing = Budget()
    options = Options(time_limit=time_limit, seed=seed)
    check.instance("plan", plan, Plan)
    check.instance("mission", mission, Mission, type(None))
    for name, given in (("done", done), ("withdrawn", withdrawn)):
        if isinstance(given, str) or not isinstance(given, Collection):
            raise InputError(
                Fault(
                    "replan_argument_wrong",
                    "{argument} must be a list, not {given}",
                    argument=name,
                    given=check.shown(given),
                )
            )
    verify_plan_in_force(plan, options)
    mission = mission or plan.mission
    flight_states = _flight_states(plan, after)
    if (None in flight_states and mission.fleet) or (flight_states.keys() - {None} and not mission.fleet):
        raise InputError(
            Fault("replan_argument_wrong", "mission must have a fleet if the plan has one, and none if it has none")
        )
    absences = {}
    for each in withdrawn:
        if isinstance(each, Plan):
            flight_states.setdefault(each.route.aircraft, flight_state_at(each, 0.0))
        aircraft = each.route.aircraft if isinstance(each, Plan) else each
        if aircraft is None or not (aircraft in mission.aircraft_names or aircraft in flight_states):
            raise InputError(
                Fault("replan_argument_wrong", "withdrawn: there is no aircraft {given}", given=check.shown(aircraft))
            )
        absences[aircraft] = "is withdrawn"
    flown = FlownSoFar(plan, flight_states, tuple(done), _batteries(plan, endurance_left, flight_states.keys()))
    if plan.mission.is_whole_flight:
        flown = replace(flown, clock_time=time_zero_of(plan.mission, mission) + _seconds_from_time_zero(plan, after))
    request = Request(
        options, flown=flown, on_progress=on_progress, cancelled=cancelled, spent=preparing.seconds_used()
    )
    if absences:
        return solve_as_much_as_fits(without_aircraft(mission, absences), request)
    return solve(mission, request)
