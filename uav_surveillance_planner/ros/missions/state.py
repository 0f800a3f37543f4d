"""The one mission that is in force, its plan, and the aircraft that fly it."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rclpy.node import Node
from rclpy.time import Time

from ...compute.budget import Budget
from ...values import limits
from ...values import validation as check
from ...values.flight_state import round_in
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan
from ...values.validation import listing
from ..following.outputs import Reply
from ..following.plan_ids import PlanIds
from ..support.clocks import steady_timer
from ..support.parameters import Settings
from .aircraft import Aircraft
from .namespaces import namespaces_of

# A new subscription takes about this long to hear its first message.
_DISCOVERY_SECONDS = 3.0
_REPLAN_DELIVERY_SECONDS = 2.0


@dataclass(frozen=True)
class ActivePlan:
    """The published plan, and what a replan carries on from.

    Attributes:
        plan: the plan, with all of its routes.
        context: its request, with the topics and parameters of that moment.
        whole: the mission that `plan_mission` was given, as lists of targets and the like have since changed it.
        given_targets: the targets that this mission came with.
        time_zero: the moment from which the times of `whole` count, if it matters when that is flown.
    """

    plan: Plan
    context: Any
    whole: Mission | None = None
    given_targets: Sequence[Target] = ()
    time_zero: Time | None = None


@dataclass(frozen=True)
class Delivery:
    """One route on its way to its aircraft. `now` is that aircraft's time of flight at the route's start."""

    part: Plan
    message: Reply
    now: float = 0.0


class MissionState:
    """The active plan, and the aircraft that fly it.

    Jobs change it on the worker's thread. `on_change` tells that an aircraft came or went, or runs short.
    """

    def __init__(
        self, node: Node, settings: Callable[[], Settings], own: Aircraft, ids: PlanIds, on_change: Callable[[], None]
    ) -> None:
        self._node = node
        self._settings = settings
        self._ids = ids
        self._on_change = on_change
        self._members: dict[str, Aircraft] = {}
        self.own = own
        self.active: ActivePlan | None = None
        self.absences: dict[str, str] = {}
        self._short_told_at = -math.inf
        steady_timer(node, 0.2, self._look_for_absences)
        steady_timer(node, 0.2, self._look_at_batteries)

    @property
    def fleet_mission(self) -> Mission | None:
        """Return the mission in force, if it has a fleet."""
        active = self.active
        if active and active.whole and active.whole.fleet:
            return active.whole
        return None

    def aircraft_of(self, mission: Mission) -> dict[str | None, Aircraft]:
        if not mission.fleet:
            return {None: self.own}
        spaces = namespaces_of(mission)
        return {name: self._members[space] for name, space in spaces.items() if space in self._members}

    def absent_from(self, mission: Mission) -> dict[str, str]:
        """Say why each of a fleet's aircraft that cannot be given a route is absent."""
        timeout = self._settings()["pose_timeout"]
        absences = {}
        for name, aircraft in self.aircraft_of(mission).items():
            why = aircraft.absence(timeout)
            if name and why:
                absences[name] = why
        return absences

    def _look_for_absences(self) -> None:
        mission = self.fleet_mission
        if mission is None:
            return
        absences = self.absent_from(mission)
        if absences.keys() != self.absences.keys():
            self.absences = absences
            said = "; ".join(f"'{name}' {why}" for name, why in absences.items())
            self._node.get_logger().warning(said or "every aircraft is available")
            self._on_change()

    def _look_at_batteries(self) -> None:
        """Ask for a replan while any battery runs short, leaving each replan the time to arrive."""
        active = self.active
        settings = self._settings()
        pause = settings["replan_delay"] + settings["replan_time_limit"] + _REPLAN_DELIVERY_SECONDS
        if active is None or time.monotonic() < self._short_told_at + pause:
            return
        aircraft = self.aircraft_of(active.whole or active.plan.mission)
        if short := [name or "the aircraft" for name, each in aircraft.items() if each.watch.is_running_short]:
            self._short_told_at = time.monotonic()
            advice = "" if settings["auto_replan"] else "; call continue_tour"
            self._node.get_logger().warning(f"the battery is running short on {listing(short)}{advice}")
            self._on_change()

    def add_fleet(self, mission: Mission, budget: Budget) -> None:
        """Make the topics of any new members. That is done on the executor's thread."""
        new = set(namespaces_of(mission).values()) - self._members.keys()
        count = len(new) + len(self._members)
        check.whole("the number of aircraft that this node has heard of", count, 0, 2 * limits.ROUTES)

        def add() -> None:
            frames = self.own.poses.frames
            for space in new:
                self._members[space] = Aircraft.in_namespace(self._node, space, self._settings(), frames, self._ids)

        task = self._node.executor.create_task(add)
        while not task.done():
            budget.check_cancel()
            time.sleep(0.005)

    def await_poses(self, mission: Mission, budget: Budget) -> None:
        deadline = time.monotonic() + _DISCOVERY_SECONDS
        members = self.aircraft_of(mission) if mission.fleet else {}
        for name, aircraft in members.items():
            own = mission.flown_by(name, mission.targets[:1])
            while time.monotonic() < deadline and not aircraft.has_reported(own):
                budget.check_cancel()
                time.sleep(0.02)

    def publish(self, active: ActivePlan, deliveries: Mapping[str | None, Delivery], id_in_use: int) -> None:
        """Send each aircraft its route, and show that the fleet's others have none."""
        mission = active.whole or active.plan.mission
        aircraft = self.aircraft_of(mission)
        earlier = self.aircraft_of(self.fleet_mission) if self.fleet_mission and active.whole else {}
        for name, delivery in deliveries.items():
            published = aircraft[name].outputs.publish(delivery.part, delivery.message, id_in_use)
            aircraft[name].watch.follow(published, round_in(delivery.part, delivery.now))
        header = next(iter(deliveries.values())).message.tour_path.header
        for name, each in (earlier | aircraft).items():
            if name not in deliveries:
                each.outputs.clear(header)
        self.active = active
