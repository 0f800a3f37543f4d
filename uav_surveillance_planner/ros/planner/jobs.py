"""Planning jobs, from a request to its reply and a published plan. They run in turn on the worker's thread."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from rclpy.clock import Clock
from rclpy.duration import Duration
from rclpy.time import Time
from std_msgs.msg import Header

from ...compute.budget import Budget, Progress
from ...faults import Fault
from ...formats.read.mission_file import load_mission, mission_from_text
from ...msg import FrontPoint
from ...planning.continuing import without_aircraft
from ...planning.fronts.pareto import pareto_front
from ...planning.planner import plan_tour
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission import Mission
from ...values.plan import Plan
from ..following.outputs import Reply
from ..missions.in_the_air import check_can_be_flown, without_past_launches
from ..missions.state import ActivePlan, Delivery, MissionState
from ..missions.time_zero import (
    begun_at,
    late_launch_warnings,
    seconds_between,
    stated_time_zero,
    with_note_of_rehearsal,
)
from ..support.parameters import Settings
from .handover import Handover, lead_seconds, starting_as_forecast
from .inputs import Inputs, TopicSnapshot
from .replies import fill_mission_reply, fill_tour_reply, route_messages
from .requests import (
    Request,
    RequestContext,
    aircraft_warnings,
    as_mission_request,
    as_plan_request,
    completed,
    mission_of,
    options_of,
)

Cancelled = Callable[[], bool]


@dataclass(frozen=True)
class Job:
    """One request's work.

    It keeps the topics and parameters of when it was made, and reads the poses when it starts. `bound` is the seconds
    that it may spend on a first plan's lower bound.
    """

    clock: Clock
    inputs: Inputs
    state: MissionState
    snapshot: TopicSnapshot
    settings: Settings
    request: Request
    reply_type: type
    on_progress: Callable[[Progress], None] | None = None
    bound: float | None = None

    def __call__(self, cancelled: Cancelled) -> Reply:
        raise NotImplementedError

    def _context(self, request: Request) -> RequestContext:
        return RequestContext(request, self.snapshot, self.settings)

    def _mission(self, request: Request) -> Mission:
        pose = None if self.inputs.snapshot.pinned_start else self.inputs.poses.converted()
        return mission_of(self._context(request), lambda: self.inputs.start(self.settings), pose)

    def _first_plan(self, mission: Mission, options: Mapping[str, Any], is_warm: bool, cancelled: Cancelled) -> Plan:
        active = self.state.active
        warm_start = active.plan if active and is_warm else None
        return plan_tour(
            mission,
            **options,
            bound=self.bound,
            warm_start=warm_start,
            on_progress=self.on_progress,
            cancelled=cancelled,
        )

    def _time_zero_of(self, active: ActivePlan, handover: Handover) -> Time:
        """Return the moment from which a plan's launch times count."""
        mission = active.plan.mission
        if active.whole and active.time_zero is not None:
            return active.time_zero + Duration(seconds=mission.elapsed - active.whole.elapsed)
        if not mission.is_whole_flight:
            return handover.began
        if handover.flying(mission):
            return handover.ready
        return self.clock.now()

    def _deliver(self, active: ActivePlan, handover: Handover, cancelled: Cancelled, sortie: int = 1) -> Reply:
        """Reply with a plan, and unless it is a preview, send each aircraft that one of its sorties."""
        plan = active.plan
        forecasts = handover.forecasts
        time_zero = self._time_zero_of(active, handover)
        if active.whole is None:
            plan = replace(plan, warnings=[*plan.warnings, *aircraft_warnings(active.context)])
        elif active.time_zero is None and active.whole.is_timed:
            active = replace(active, time_zero=time_zero)
        if late := late_launch_warnings(plan, sortie, time_zero, self.clock.now()):
            plan = replace(plan, warnings=[*plan.warnings, *late])
        beginnings = handover.beginnings(plan.mission, time_zero)
        frame = self.settings["frame_id"]
        headers = {name: Header(frame_id=frame, stamp=moment.to_msg()) for name, moment in beginnings.items()}
        routes = route_messages(plan, headers, self.settings["path_spacing"])
        reply = self.reply_type()
        if hasattr(reply, "routes"):
            fill_mission_reply(reply, plan, routes)
        else:
            fill_tour_reply(reply, plan, routes)
        sorties: dict[str | None, list[Delivery]] = {}
        for part, message in zip(plan.parts, routes, strict=True):
            name = part.route.aircraft
            flight_state = forecasts[name].flight_state if name in forecasts else None
            sorties.setdefault(name, []).append(Delivery(part, message, flight_state.now if flight_state else 0.0))
        most = max(map(len, sorties.values()))
        if sortie > most:
            raise InputError(
                Fault("wrong_request", "sortie is {sortie}, and the plan has only {most}", sortie=sortie, most=most)
            )
        Budget(cancelled=cancelled).check_cancel()
        if not self.request.preview:
            deliveries = {name: own[sortie - 1] for name, own in sorties.items() if len(own) >= sortie}
            for name, aircraft in self.state.aircraft_of(plan.mission).items():
                if name in deliveries:
                    check_can_be_flown(deliveries[name].part, aircraft, self.settings["pose_timeout"])
            self.state.publish(active, deliveries, self.snapshot.plan_id_in_use)
        return reply


class TourJob(Job):
    """Answers `plan_tour`."""

    def __call__(self, cancelled: Cancelled) -> Reply:
        request = self.request
        began = self.clock.now()
        options = asdict(options_of(request, self.settings))
        plan = self._first_plan(self._mission(request), options, request.warm_start, cancelled)
        return self._deliver(ActivePlan(plan, self._context(request)), Handover(began), cancelled)


class MissionJob(Job):
    """Answers `plan_mission`."""

    def _whole_mission(self) -> Mission:
        request = self.request
        if bool(request.mission) == bool(request.mission_file):
            raise InputError(Fault("wrong_request", "give mission or mission_file, and not both"))
        if request.mission_file:
            return load_mission(request.mission_file)
        with check.located("mission"):
            return mission_from_text(request.mission)

    def __call__(self, cancelled: Cancelled) -> Reply:
        request = self.request
        state = self.state
        settings = self.settings
        whole = self._whole_mission()
        budget = Budget(cancelled=cancelled)
        limit = next(iter(request.time_limit), settings["time_limit"])
        time_limit = check.number("time_limit", limit, 0, limits.NODE_SECONDS) or None
        if request.from_poses or not request.preview:
            state.add_fleet(whole, budget)
        if request.from_poses:
            state.await_poses(whole, budget)
        absences = state.absent_from(whole)
        mission = completed(without_aircraft(whole, absences), self.snapshot, settings)
        began = self.clock.now()
        lead = lead_seconds(mission, time_limit)
        forecasts = {}
        if request.from_poses:
            fleet = state.aircraft_of(mission)
            for name, aircraft in fleet.items():
                forecasts[name] = aircraft.forecast(mission.flown_by(name), settings["pose_timeout"], lead)
            mission = without_past_launches(mission, fleet, forecasts, settings["pose_timeout"])
        mission = with_note_of_rehearsal(starting_as_forecast(mission, forecasts), self.clock)
        handover = Handover(began, lead, forecasts)
        time_zero = stated_time_zero(mission, self.clock)
        sortie = request.sortie or 1
        # A later sortie is one of the plan that began at time zero.
        if time_zero is not None and sortie == 1:
            seconds = seconds_between(time_zero, handover.ready)
            mission = begun_at(mission, seconds, is_flying=bool(handover.flying(mission)))
        seed = next(iter(request.seed), settings["seed"])
        options = {"method": request.method or "best", "time_limit": time_limit, "seed": seed}
        plan = self._first_plan(mission, options, request.warm_start, cancelled)
        if not request.preview:
            state.absences = absences
        active = ActivePlan(plan, self._context(request), whole, whole.targets, time_zero)
        return self._deliver(active, handover, cancelled, sortie)


class BoundedTourJob(Job):
    """Answers `plan_bounded_tour`, as `plan_mission` or `plan_tour` would with a bound."""

    def __call__(self, cancelled: Cancelled) -> Reply:
        bound = check.number("bound", self.request.bound, 1e-3, limits.NODE_SECONDS)
        parts = self.clock, self.inputs, self.state, self.snapshot, self.settings
        job: Job
        if self.request.mission:
            job = MissionJob(*parts, as_mission_request(self.request), self.reply_type, self.on_progress, bound)
        else:
            job = TourJob(*parts, as_plan_request(self.request), self.reply_type, self.on_progress, bound)
        return job(cancelled)


class FrontJob(Job):
    """Answers `pareto_front`."""

    def __call__(self, cancelled: Cancelled) -> Reply:
        request = as_plan_request(self.request)
        options = asdict(options_of(request, self.settings))
        limits = list(self.request.initial_times) or None
        plans = pareto_front(self._mission(request), initial_times=limits, cancelled=cancelled, **options)
        points = [
            FrontPoint(
                max_initial_time=math.ceil(route.initial_time * 100) / 100,
                initial_time=route.initial_time,
                tour_time=route.tour_time,
                order=list(route.order),
            )
            for route in (plan.route for plan in plans)
        ]
        warnings = [*dict.fromkeys(text for plan in plans for text in plan.warnings)]
        warnings += aircraft_warnings(self._context(request))
        return self.reply_type(points=points, warnings=warnings, message=f"{len(points)} points")
