"""Publishes the aircraft's progress, and predicts where a new plan should start."""

import math
import threading
import time

from rclpy.node import Node
from sensor_msgs.msg import BatteryState
from std_msgs.msg import Header

from ...geometry.track import Phase, Track
from ...msg import FlightProgress, TargetProgress, TargetProgressArray, TourProgress
from ...planning.replan.flights.progress import battery_of, is_running_short, left_at_touchdown
from ...review.live.monitor import FlightMonitor, Forecast
from ...values.flight_state import FlightState, Round
from ...values.mission import Mission
from ..support.clocks import RunningTime, seconds_now, steady_timer
from ..support.parameters import Settings
from ..support.qos import LATCHED, SENSOR
from .battery import BatteryGauge
from .outputs import Published

_KEPT_PLANS = 64
# `TourProgress` has no phases for the ends of a whole flight.
_TOUR_PHASES = {Phase.TAKEOFF: Phase.INITIAL, Phase.FINAL: Phase.LEG, Phase.LANDING: Phase.LEG}


class FlightWatch:
    """Follows one aircraft along its plans, and publishes its progress.

    The planning thread and the executor's both call this.
    """

    def __init__(self, node: Node, settings: Settings, prefix: str = "") -> None:
        self._node = node
        self._frame_id = settings["frame_id"]
        self._wanted_pack = settings["battery_pack"]
        self._monitor = FlightMonitor()
        self._lock = threading.Lock()
        self._published: list[Published] = []
        self._last_position = math.nan, math.nan, math.nan
        self._running_time = RunningTime()
        self._tour = node.create_publisher(TourProgress, f"{prefix}progress", LATCHED)
        self._targets = node.create_publisher(TargetProgressArray, f"{prefix}target_progress", LATCHED)
        self._flight = node.create_publisher(FlightProgress, f"{prefix}flight_progress", LATCHED)
        self._battery = BatteryGauge()
        self.is_running_short = False
        node.create_subscription(BatteryState, f"{prefix}battery", self._on_battery, SENSOR)
        steady_timer(node, 0.2, self._publish)

    def observe(self, x: float, y: float, height: float) -> None:
        now = seconds_now(self._node)
        # A paused simulation repeats its pose, and its aircraft must not be taken to have stopped.
        if now and now == self._running_time.reading and (x, y, height) == self._last_position:
            return
        self._last_position = x, y, height
        with self._lock:
            self._monitor.observe(complex(x, y), height, self._running_time.at(now), now)

    def follow(self, published: Published, owed: Round | None) -> None:
        with self._lock:
            self._published = [*self._published[-_KEPT_PLANS:], published]
            self._monitor.offer(published.plan, owed)
            self._battery.follow(published.plan)
            self.is_running_short = False

    def _on_battery(self, message: BatteryState) -> None:
        # MAVROS names each pack in the location, and ArduPilot's own interface in the frame.
        pack = message.location or message.header.frame_id
        if self._wanted_pack not in ("", pack):
            if self.battery_share is None:
                ignored = f"battery_pack is '{self._wanted_pack}', and only others have been heard, such as '{pack}'"
                self._node.get_logger().warning(ignored, skip_first=True, throttle_duration_sec=10)
            return
        with self._lock:
            self._battery.read(pack, message.percentage, time.monotonic(), is_waiting=self._monitor.awaits_launch)

    @property
    def battery_share(self) -> float | None:
        return self._battery.share

    def endurance_at(self, state: FlightState) -> tuple[float | None, float | None]:
        """Return the seconds that the battery will hold at a state just ahead, and those that it set off with."""
        with self._lock:
            left = self._battery.left
            ahead = max(state.now - self._monitor.seconds_flown, 0.0)
            return None if left is None else max(left - ahead, 0.0), self._battery.at_first

    def forecast(self, mission: Mission, seconds: float, transfer_seconds: float) -> Forecast:
        """Return where the aircraft will be in so many seconds. The mission's start is its pose now."""
        with self._lock:
            return self._monitor.forecast(mission.start, mission, seconds, transfer_seconds)

    def last_flight_state(self) -> FlightState | None:
        with self._lock:
            return self._monitor.last_flight_state()

    def _publish_flight(self, header: Header, plan_id: int, phase: Phase, until_launch: float) -> None:
        with self._lock:
            state = self._monitor.state_now()
            reported = self._battery.left
            at_first = self._battery.at_first
        if state is None:
            return
        track = Track(state.plan)
        seconds_aloft = -until_launch if until_launch else track.seconds_at(state.along)
        battery = battery_of(state, reported, at_first)
        is_measured = reported is not None and phase != Phase.TAKEOFF
        self.is_running_short = is_measured and is_running_short(state, reported or 0.0, at_first)
        self._flight.publish(
            FlightProgress(
                header=header,
                plan_id=plan_id,
                phase=int(phase),
                time_to_touchdown=track.duration - seconds_aloft,
                endurance_left=battery.left if battery else math.nan,
                endurance_at_touchdown=left_at_touchdown(state, battery) if battery else math.nan,
                is_running_short=self.is_running_short,
            )
        )

    def _publish(self) -> None:
        now = seconds_now(self._node)
        with self._lock:
            standing = self._monitor.standing(now)
        if standing is None:
            return
        header = Header(frame_id=self._frame_id, stamp=self._node.get_clock().now().to_msg())
        published = next((each for each in self._published if each.plan is standing.plan), None)
        plan_id = published.plan_id if published else 0
        if standing.plan.route.flight:
            until_launch = 0.0
            if published and standing.phase == Phase.TAKEOFF:
                until_launch = max(published.begins - now, 0.0)
            self._publish_flight(header, plan_id, standing.phase, until_launch)
        self._tour.publish(
            TourProgress(
                header=header,
                plan_id=plan_id,
                phase=int(_TOUR_PHASES.get(standing.phase, standing.phase)),
                current_target=standing.target,
                loops_done=standing.loops_done,
                loops_planned=standing.loops_planned,
                targets_imaged=standing.imaged,
                tours_done=standing.tours_done,
                cross_track_error=standing.cross_track,
            )
        )
        # With thousands of targets it is slow to build.
        if self._targets.get_subscription_count():
            targets = [
                TargetProgress(
                    name=name,
                    seconds_since_imaged=math.nan if at is None else now - at,
                    waiting=name in standing.waiting,
                )
                for name, at in standing.last_imaged.items()
            ]
            self._targets.publish(TargetProgressArray(header=header, targets=targets))
