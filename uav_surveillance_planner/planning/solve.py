"""The one way from a mission, and what has been flown of it, to a verified plan.

    takeovers -> routing problem -> search -> assembly -> separation -> a replan's record -> verification

A single tour is the case of one route, and a first plan is a replan with nothing flown. Tours are kept apart in space,
and whole flights by their timetable.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from weakref import WeakValueDictionary

from ..compute.budget import Budget, Progress
from ..faults import Fault
from ..geometry.scans.plots import for_plots
from ..values import validation as check
from ..values.errors import InfeasibleError, InputError, reworded
from ..values.flight_state import FlownSoFar
from ..values.mission import Mission, check_resolutions
from ..values.plan import Plan, Run
from ..verification.verifier import verify_all_but_coverage, verify_plan
from .assemble.assemble import verified
from .assemble.moved_views import viewpoint_warnings
from .assemble.other_zones import clear_of_other_zones
from .fewest_sorties import with_fewest_sorties
from .problem.feasibility import check_targets
from .problem.kinds import check_same_kind, continues_flights, has_plain_replan, is_timetabled, may_share_lanes
from .problem.options import Options
from .problem.problem import terrain_lattice
from .replan.attempts import best_attempt
from .replan.flights.clock import on_own_clock
from .replan.flights.later_sorties import are_all_on_the_ground, later_sorties
from .replan.flights.replanning import continued_flights, lattice_of_replan
from .replan.record import Demands
from .replan.takeover import Takeovers, Terms
from .router import Router
from .separation.by_space.crowding import close_groups
from .separation.by_space.separating import separated_plan
from .separation.fewer_aircraft import with_as_many_as_keep_apart
from .viewpoints import with_needed_tolerances
from .warmup import load_kernels

_known_valid: WeakValueDictionary[int, Plan] = WeakValueDictionary()


@dataclass(frozen=True)
class Request:
    """All that a plan depends on besides its mission.

    `spent` are the seconds that the caller took to prepare it, and `spent_on_viewpoints` those of
    `with_viewpoints_in_reach`. A replan's `demands` stand in for the priorities of the mission's targets.
    """

    options: Options
    warm_start: Plan | None = None
    flown: FlownSoFar = field(default_factory=FlownSoFar)
    on_progress: Callable[[Progress], None] | None = None
    cancelled: Callable[[], bool] | None = None
    spent: float = 0.0
    spent_on_viewpoints: float = 0.0
    demands: Demands = field(default_factory=dict)


def _clock_after_loading(mission: Mission, request: Request, time_limit: float | None) -> Budget:
    """Load the kernels, which does not count against the limit, and then start the clock."""
    announcer = Budget(None, None, request.on_progress)
    # An aircraft in the air that gets no route is kept clear of by a zone round its last tour.
    in_the_air = request.flown.flight_states.keys()
    needs_zones = bool(in_the_air - set(mission.aircraft_names) or (in_the_air and close_groups(mission)))
    needs_zones = needs_zones and not is_timetabled(mission)
    needs = mission, request.options.method
    load_kernels(needs, lambda: announcer.report("compiling", 0.0), needs_zones=needs_zones)
    return Budget(time_limit, request.cancelled, request.on_progress)


def start_clock(mission: Mission, request: Request, time_limit: float | None) -> Budget:
    """Refuse what needs no search to refuse, and load the kernels. Loading them does not count against the limit."""
    request.options.check_suits(mission)
    checking = Budget()
    if not request.demands:
        check_targets(mission)
    spent = checking.seconds_used()
    budget = _clock_after_loading(mission, request, time_limit)
    budget.reserve(spent + request.spent_on_viewpoints)
    return budget


def with_viewpoints_in_reach(mission: Mission, request: Request) -> tuple[Mission, Request]:
    """Return the mission with the tolerances that its viewpoints need, and the request with the time that this took."""
    if not mission.has_viewpoints or request.options.method != "best":
        return mission, request
    check_resolutions(mission)
    budget = _clock_after_loading(mission, request, None)
    mission = with_needed_tolerances(mission, request.flown, budget)
    return mission, replace(request, spent_on_viewpoints=budget.seconds_used())


def _attempt(request: Request, mission: Mission, terms: Terms, budget: Budget) -> Plan:
    takeovers = Takeovers(mission, request.flown, request.demands, terms)
    takeovers.take_over(_plan_afresh, budget)
    onward = takeovers.onward
    are_in_the_air = continues_flights(onward, request.flown)
    lattice = lattice_of_replan(onward, budget) if are_in_the_air else terrain_lattice(onward)
    router = Router(request.options, takeovers, lattice)
    warm_start = request.warm_start or takeovers.warm_start()

    def first_flights(mission: Mission, budget: Budget) -> Plan:
        afresh = Takeovers(mission, request.flown, request.demands, terms)
        return replace(router, takeovers=afresh)(mission, {}, warm_start, budget)

    def flights_kept_apart(mission: Mission, budget: Budget) -> Plan:
        return with_as_many_as_keep_apart(mission, first_flights, budget)

    if are_in_the_air:
        plan = router(onward, {}, warm_start, budget)
    elif is_timetabled(onward):
        plan = takeovers.recorded(with_fewest_sorties(onward, flights_kept_apart, budget))
    else:
        plan = takeovers.recorded(takeovers.joined(separated_plan(onward, router, takeovers, warm_start, budget)))
    return verified(plan, budget)


def first_router(mission: Mission, options: Options) -> Router:
    """Return the router for a mission of which nothing has been flown."""
    return Router(options, Takeovers(mission, FlownSoFar(), {}, Terms()), terrain_lattice(mission))


def with_run(plan: Plan, options: Options, budget: Budget) -> Plan:
    """Return the plan with a record of how it was made, and with a warning of each viewpoint that it is off."""
    run = Run(options.method, options.seed, options.time_limit, budget.seconds_used(), sum(budget.bursts))
    warnings = for_plots(plan.mission, [*options.warnings(), *plan.warnings, *viewpoint_warnings(plan)])
    return replace(plan, warnings=list(dict.fromkeys(warnings)), run=run)


def as_planned(mission: Mission, flown: FlownSoFar) -> Mission:
    """Return a mission with its targets as a plan has them, in which areas that share their lanes are one."""
    if not may_share_lanes(mission):
        return mission
    from .coverage.shared_lanes import with_shared_lanes

    return with_shared_lanes(mission, flown.plan.mission if flown.plan else None, flown.done)


def _with_plots_done(mission: Mission, request: Request) -> tuple[Request, list[Fault]]:
    """Return a request whose `done` names joined targets in place of their plots, and the warnings of that."""
    if not (request.flown.done and may_share_lanes(mission)):
        return request, []
    from .coverage.shared_lanes import done_as_joined

    done, warnings = done_as_joined(mission, request.flown.done)
    return replace(request, flown=replace(request.flown, done=done)), warnings


def solve(mission: Mission, request: Request) -> Plan:
    """Return a verified plan, or refuse at once, with no search for a fix. An aircraft in flight cannot wait."""
    check_same_kind(mission, request.flown)
    earlier = request.flown.plan
    if earlier and is_timetabled(mission):
        mission, flown = on_own_clock(mission, request.flown)
        request = replace(request, flown=flown)
    mission = as_planned(mission, request.flown)
    request, warnings = _with_plots_done(mission, request)
    if unknown := sorted(set(request.flown.done) - {target.name for target in mission.targets}):
        raise InputError(Fault("replan_does_not_fit", "done: there is no target {name}", name=check.shown(unknown[0])))
    try:
        mission, request = with_viewpoints_in_reach(mission, request)
        if continues_flights(mission, request.flown) or (earlier and mission.has_clock):
            plan = _solve_flights_under_way(mission, request)
        else:
            plan = _solve(mission, request)
    except InfeasibleError as error:
        raise reworded(error, for_plots(mission, error.refusals)) from None
    if warnings:
        plan = replace(plan, warnings=[*plan.warnings, *warnings])
    _known_valid[id(plan)] = plan
    return plan


def verify_plan_in_force(plan: Plan, options: Options) -> None:
    """Verify the plan that a replan continues, unless that very object is known to be valid. Time is short."""
    if _known_valid.get(id(plan)) is plan:
        return
    if options.time_limit and has_plain_replan(plan.mission):
        verify_all_but_coverage(plan)
    else:
        verify_plan(plan)
        _known_valid[id(plan)] = plan


def _solve_flights_under_way(mission: Mission, request: Request) -> Plan:
    def plan_afresh(rest: Mission, flown: FlownSoFar, demands: Demands) -> Plan:
        return _solve(rest, replace(request, flown=flown, demands=demands or request.demands))

    if are_all_on_the_ground(request.flown):
        return later_sorties(mission, request.flown, plan_afresh)
    check_resolutions(mission)
    options = request.options
    budget = _clock_after_loading(mission, request, options.time_limit)
    budget.reserve(request.spent + request.spent_on_viewpoints)
    request = replace(request, spent_on_viewpoints=0.0)

    def search(
        rest: Mission, flown: FlownSoFar, demands: Demands, seconds: float | None, cancelled: Callable[[], bool]
    ) -> Plan:
        own = replace(
            request, options=replace(options, time_limit=seconds), flown=flown, demands=demands, cancelled=cancelled
        )
        # A timed search runs on another thread, and progress is reported only on the caller's.
        plan = _solve(rest, replace(own, on_progress=None) if seconds else own)
        if plan.run and plan.run.steps:
            budget.bursts.append(plan.run.steps)
        return plan

    return with_run(continued_flights(mission, request.flown, search, budget), options, budget)


def _solve(mission: Mission, request: Request) -> Plan:
    def among_planned_zones(mission: Mission, time_limit: float | None) -> Plan:
        budget = start_clock(mission, request, time_limit)
        plan = best_attempt(mission, request.flown, partial(_attempt, request), budget)
        return with_run(plan, request.options, budget)

    return clear_of_other_zones(mission, request.options.time_limit, among_planned_zones)


def _plan_afresh(mission: Mission, time_limit: float | None) -> Plan:
    return solve(mission, Request(Options(time_limit=time_limit)))
