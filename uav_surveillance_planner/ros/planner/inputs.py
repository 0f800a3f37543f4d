"""The latest of everything that the planner hears on topics."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from geometry_msgs.msg import Vector3Stamped
from rclpy.node import Node
from rclpy.parameter import Parameter

from ...msg import Airspace, AutopilotPlan, MissionHeights, MissionSettings, Target, TargetArray
from ...values.errors import InputError
from ...values.mission_parts import Origin, Point, Pose
from ..following.poses import PoseListener
from ..messages.frames import Frames
from ..support.parameters import Settings, given_at_start
from ..support.qos import LATCHED, SENSOR, subscribe_to_latest
from .origin_listener import OriginListener
from .parameters import AIRCRAFT_PARAMETERS, gives_whole_aircraft, parameters_from

# How old a pose may be to place the origin from a fix.
_PAIRING_SECONDS = 0.25
# An aircraft that moves this many metres takes over from a start set by hand.
_MOVED = 5.0


@dataclass(frozen=True)
class TopicSnapshot:
    """Messages as they came. They are checked when used, so that the error reaches the caller."""

    frames: Frames  # which puts them in the planner's frame
    targets: TargetArray | None = None
    lists_heard: int = 0  # how many different lists of targets have come
    clicked: tuple[Target, ...] = ()  # in RViz, since the node began
    other_zones: Airspace | None = None
    awaits_other_zones: bool = False  # the topic has a publisher, but nothing has arrived yet
    origin: Origin | None = None
    airspace: Airspace | None = None
    wind: Vector3Stamped | None = None
    heights: MissionHeights | None = None
    pinned_start: Pose | None = None
    is_aircraft_set: bool = False  # at the node's start or since, if only to the built-in values
    settings_fault: str = ""  # why the mission's settings are not in force
    transfer_time: float = 0.0
    plan_id_in_use: int = 0


def _is_repeat(message: Airspace, previous: Airspace | None) -> bool:
    """Tell whether a message differs from the one before only in its stamp."""
    if previous is None or message.header.frame_id != previous.header.frame_id:
        return False
    return all(getattr(message, field) == getattr(previous, field) for field in ("keep_out", "boundary", "clearance"))


class Inputs:
    """The planner's subscriptions.

    `snapshot` is replaced whole, never changed, so any thread can read it.
    """

    def __init__(
        self,
        node: Node,
        settings: Callable[[], Settings],
        on_position: Callable[[float, float, float], None],
        on_change: Callable[[], None],
    ) -> None:
        """`on_change` is called when something arrives that would change the plan."""
        self._node = node
        self._frames = Frames(node, settings()["frame_id"])
        self._on_position = on_position
        self._on_change = on_change
        self._pinned_at: Point | None = None
        self._published_targets: object = None
        self._settings = settings
        self._announced_wind = complex(math.inf)
        self._given_parameters = given_at_start(node)
        is_aircraft_set = not self._given_parameters.isdisjoint(AIRCRAFT_PARAMETERS)
        self.snapshot = TopicSnapshot(self._frames, is_aircraft_set=is_aircraft_set)
        self._has_settings = False
        node.add_post_set_parameters_callback(self._on_parameters)
        subscribe_to_latest(node, MissionSettings, "mission_settings", self._on_settings)
        subscribe_to_latest(node, MissionHeights, "mission_heights", self._on_heights)
        node.create_subscription(AutopilotPlan, "autopilot_plan", self._on_autopilot_plan, LATCHED)
        subscribe_to_latest(node, TargetArray, "targets", self._on_targets)
        subscribe_to_latest(node, Airspace, "airspace", self._on_airspace)
        subscribe_to_latest(node, Airspace, "other_zones", self._on_other_zones)
        subscribe_to_latest(node, Vector3Stamped, "wind", self._on_wind, SENSOR)
        self.poses = PoseListener(node, self._frames, self._on_moved)
        OriginListener(node, lambda: self.poses.fresh(_PAIRING_SECONDS), self._on_origin)

    def take_snapshot(self) -> TopicSnapshot:
        """Return what a job plans from. Latched messages come in any order, so settings may be on their way."""
        snapshot = self.snapshot
        if snapshot.other_zones is None and self._node.get_publishers_info_by_topic("other_zones"):
            snapshot = replace(snapshot, awaits_other_zones=True)
        awaited = {"mission_settings": self._has_settings, "mission_heights": snapshot.heights}
        for topic, has_come in awaited.items():
            if not has_come and self._node.get_publishers_info_by_topic(topic):
                return replace(snapshot, settings_fault=f"'{topic}' has a publisher, but nothing has arrived yet")
        return snapshot

    def _on_heights(self, message: MissionHeights) -> None:
        if message != self.snapshot.heights:
            self.snapshot = replace(self.snapshot, heights=message)
            if self.snapshot.targets:
                self._on_change()

    def _on_parameters(self, parameters: list[Parameter]) -> None:
        was_complete = gives_whole_aircraft(self._given_parameters)
        self._given_parameters.update(parameter.name for parameter in parameters)
        if not self._given_parameters.isdisjoint(AIRCRAFT_PARAMETERS):
            self.snapshot = replace(self.snapshot, is_aircraft_set=True)
        # Parameters may be set one by one, and targets that wait for their aircraft must wait for all of it.
        if self.snapshot.targets and gives_whole_aircraft(self._given_parameters) and not was_complete:
            self._on_change()

    def _on_settings(self, message: MissionSettings) -> None:
        before = self._has_settings, self.snapshot.settings_fault, repr(self._settings())
        try:
            reason = self._node.set_parameters_atomically(parameters_from(message)).reason
        except InputError as error:
            reason = str(error)
        self._has_settings = True
        self.snapshot = replace(self.snapshot, settings_fault=reason and f"mission_settings: {reason}")
        if self.snapshot.targets and before != (True, self.snapshot.settings_fault, repr(self._settings())):
            self._on_change()

    def _on_autopilot_plan(self, message: AutopilotPlan) -> None:
        seconds = message.transfer_time if message.auto_upload and 0 < message.transfer_time < math.inf else 0.0
        self.snapshot = replace(
            self.snapshot, transfer_time=seconds, plan_id_in_use=max(message.plan_id, message.latest_plan_id)
        )

    def _on_targets(self, message: TargetArray) -> None:
        # Against the last list published, so that a repeat of it does not undo targets added in RViz.
        content = (message.header.frame_id, message.targets)
        if content != self._published_targets:
            self._published_targets = content
            self._frames.remember(message.header)
            self.snapshot = replace(self.snapshot, targets=message, lists_heard=self.snapshot.lists_heard + 1)
            self._on_change()

    def _on_airspace(self, message: Airspace) -> None:
        if not _is_repeat(message, self.snapshot.airspace):
            self._frames.remember(message.header)
            self.snapshot = replace(self.snapshot, airspace=message)
            self._on_change()

    def _on_other_zones(self, message: Airspace) -> None:
        if not _is_repeat(message, self.snapshot.other_zones):
            self._frames.remember(message.header)
            self.snapshot = replace(self.snapshot, other_zones=message)
            self._on_change()

    def _on_wind(self, message: Vector3Stamped) -> None:
        with suppress(InputError):
            message = self._frames.convert("the wind", message)
        self.snapshot = replace(self.snapshot, wind=message)
        wind = complex(message.vector.x, message.vector.y)
        # An estimate never stops changing a little.
        if abs(wind - self._announced_wind) > self._settings()["replan_wind_change"]:
            self._announced_wind = wind
            self._on_change()

    def _on_origin(self, origin: Origin) -> None:
        self.snapshot = replace(self.snapshot, origin=origin)

    def add_target(self, target: Target) -> None:
        listed = self._frames.convert("the target list", self.snapshot.targets or TargetArray(), is_lasting=True)
        targets = TargetArray(header=listed.header, targets=[*listed.targets, target])
        self.snapshot = replace(self.snapshot, targets=targets, clicked=(*self.snapshot.clicked, target))

    def pin_start(self, pose: Pose) -> None:
        self.snapshot = replace(self.snapshot, pinned_start=pose)
        self._pinned_at = None

    def _on_moved(self, x: float, y: float, z: float) -> None:
        self._on_position(x, y, z)
        if self.snapshot.pinned_start:
            self._pinned_at = self._pinned_at or (x, y)
            if math.dist(self._pinned_at, (x, y)) > _MOVED:
                self.snapshot = replace(self.snapshot, pinned_start=None)

    def start(self, settings: Settings) -> Pose:
        return self.snapshot.pinned_start or self.poses.fresh(settings["pose_timeout"])
