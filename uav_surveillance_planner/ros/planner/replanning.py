"""The job that continues the flight, whatever its mission and however that arrived."""

from dataclasses import asdict, dataclass, replace
from functools import partial

from ...faults import Fault, Figure
from ...planning.continuing import solve_as_much_as_fits, without_aircraft
from ...planning.problem.options import Options
from ...planning.solve import Request as Solving
from ...planning.solve import solve
from ...review.live.monitor import Forecast
from ...values import validation as check
from ...values.errors import InitialTimeError, InputError
from ...values.flight_state import FlightState, FlownSoFar
from ...values.mission import Mission
from ...values.plan import Plan
from ..following.outputs import Reply
from ..missions.in_the_air import AlreadyFlyingError
from ..missions.state import ActivePlan
from ..missions.time_zero import begun_at, seconds_between
from .handover import Handover, lead_seconds, starting_as_forecast
from .jobs import Cancelled, Job
from .parameters import LONGEST_REPLAN
from .requests import Request, as_plan_request, carried_on, completed, mission_of, options_of, whole_carried_on


@dataclass(frozen=True)
class ReplanJob(Job):
    """Answers `continue_tour`, or a change on the topics. Each route starts where its aircraft will then be."""

    unasked: bool = False

    def _forecasts(self, mission: Mission, time_limit: float, *, needs_poses: bool) -> dict[str | None, Forecast]:
        """Return where each aircraft will be when the new plan reaches it.

        A whole mission's aircraft that has sent no pose is yet to be launched, and starts as the mission says.
        """
        lead = lead_seconds(mission, time_limit)
        timeout = self.settings["pose_timeout"]
        forecasts = {}
        for name, aircraft in self.state.aircraft_of(mission).items():
            if needs_poses or aircraft.poses.message:
                transfer = 0.0 if name else self.snapshot.transfer_time
                forecasts[name] = aircraft.forecast(mission.flown_by(name), timeout, lead, transfer)
        return forecasts

    def _flight_states(
        self, forecasts: dict[str | None, Forecast], whole: Mission | None
    ) -> dict[str | None, FlightState]:
        flight_states = {}
        for name, forecast in forecasts.items():
            state = forecast.flight_state
            if state and (forecast.is_under_way or not (self.unasked or state.plan.mission.launch)):
                flight_states[name] = state
        if whole:
            for name, aircraft in self.state.aircraft_of(whole).items():
                if name in self.state.absences and (flight_state := aircraft.watch.last_flight_state()):
                    flight_states[name] = flight_state
        return flight_states

    def _with_batteries(self, flown: FlownSoFar, mission: Mission) -> FlownSoFar:
        left = {}
        at_first = {}
        for name, aircraft in self.state.aircraft_of(mission).items():
            if state := flown.flight_states.get(name):
                now, first = aircraft.watch.endurance_at(state)
                if now is not None:
                    left[name] = now
                if first is not None:
                    at_first[name] = first
        return replace(flown, endurance_left=left, endurance_at_first=at_first)

    def _afresh(self, mission: Mission, request: Request, cancelled: Cancelled) -> Plan:
        """Return a first plan, for an aircraft that is not yet under way.

        With no caller to hear a refusal, a late first visit beats never imaging a new target.
        """
        options = asdict(options_of(request, self.settings))
        try:
            return self._first_plan(mission, options, True, cancelled)
        except InitialTimeError as error:
            if not self.settings["relax_initial_time"]:
                raise
            plan = self._first_plan(mission.with_initial_limit(error.smallest), options, True, cancelled)
            warning = Fault(
                "initial_time_relaxed",
                "{key.max_initial_time} {limit} cannot be met, so {used} was used",
                limit=Figure(mission.max_initial_time or 0.0, "s", "max_initial_time"),
                used=Figure(error.smallest, "s", "max_initial_time"),
            )
            return replace(plan, warnings=[*plan.warnings, warning])

    def _mission_now(self, request: Request) -> tuple[Mission, Mission | None]:
        """Return the mission to plan, and any whole mission that it is made from."""
        active = self.state.active
        context = self._context(request)
        if active and active.whole:
            whole = whole_carried_on(active.whole, active.given_targets, context, active.context)
            self.state.absences = self.state.absent_from(whole)
            return completed(without_aircraft(whole, self.state.absences), self.snapshot, self.settings), whole
        if self.unasked and self.snapshot.pinned_start:
            return self._mission(request), None
        pose = partial(self.inputs.poses.fresh, self.settings["pose_timeout"])
        return mission_of(context, pose, self.inputs.poses.converted()), None

    def _request_now(self) -> Request:
        """Return the request, with its time limit filled in, and what still holds of the one before."""
        active = self.state.active
        request = as_plan_request(self.request)
        limit = next(iter(request.time_limit), self.settings["replan_time_limit"])
        request.time_limit = [check.number("time_limit", limit, 0.01, LONGEST_REPLAN)]
        if active and active.whole is None:
            return carried_on(self._context(request), active.context)
        return request

    def _continued(self, mission: Mission, flown: FlownSoFar, time_limit: float, cancelled: Cancelled) -> Plan:
        """Return the replan. A fleet that has lost an aircraft, or has no caller to refuse, images what it can."""
        solving = Solving(Options(time_limit=time_limit, seed=self.settings["seed"]), flown=flown, cancelled=cancelled)
        mission = mission.with_initial_limit(None)
        if mission.fleet and (self.unasked or self.state.absences):
            return solve_as_much_as_fits(mission, solving)
        return solve(mission, solving)

    def __call__(self, cancelled: Cancelled) -> Reply:
        if self.state.active is None and not self.unasked:
            raise InputError(Fault("no_plan_yet", "no plan has been published to continue; call plan_tour first"))
        try:
            return self._replan(cancelled)
        except AlreadyFlyingError:
            # An aircraft took off while its route was being planned.
            return self._replan(cancelled)

    def _replan(self, cancelled: Cancelled) -> Reply:
        active = self.state.active
        if active is None and not self.snapshot.is_aircraft_set:
            # A restarted node still hears the latched targets, but not the request that gave their aircraft and zones.
            raise InputError(
                Fault(
                    "aircraft_not_set",
                    "nothing is planned unasked, since nobody has set the aircraft; set speed, turn_radius and "
                    "altitude, publish mission_settings, or call plan_mission, with from_poses if it is in the air",
                )
            )
        request = self._request_now()
        time_limit = request.time_limit[0]
        mission, whole = self._mission_now(request)

        began = self.clock.now()
        forecasts = {}
        if self.unasked and self.snapshot.pinned_start and not (mission.fleet or mission.launch):
            if whole:
                mission = mission.starting_from({None: self.snapshot.pinned_start})
        else:
            may_be_unlaunched = mission.fleet or (whole and self.unasked)
            forecasts = self._forecasts(mission, time_limit, needs_poses=not may_be_unlaunched)
        mission = starting_as_forecast(mission, forecasts)

        handover = Handover(began, lead_seconds(mission, time_limit), forecasts)
        clock_time = None
        if active and active.time_zero is not None:
            clock_time = seconds_between(active.time_zero, handover.ready)

        flight_states = self._flight_states(forecasts, whole)
        if active and (flight_states or mission.fleet):
            flown = FlownSoFar(active.plan, flight_states, list(self.request.done), clock_time=clock_time)
            plan = self._continued(mission, self._with_batteries(flown, mission), time_limit, cancelled)
        else:
            if whole:
                request.method = "best"
            if clock_time is not None:
                mission = begun_at(mission, clock_time, is_flying=bool(handover.flying(mission)))
            plan = self._afresh(mission, request, cancelled)
        context = self._context(request)
        following = replace(active, plan=plan, context=context, whole=whole) if active else ActivePlan(plan, context)
        return self._deliver(following, handover, cancelled)
