"""Flies the published plan on a simulated aircraft and publishes its pose."""

import time
from dataclasses import replace

from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState

from ...faults import Fault
from ...formats.read.mission_file import load_mission
from ...formats.read.plan_file import plan_from_json
from ...geometry.track import height_offset
from ...msg import Tour
from ...simulation.aircraft import STEP_SECONDS, start_state
from ...simulation.choice import MODELS
from ...simulation.live_flight import LiveFlight
from ...values import validation as check
from ...values.errors import InputError, PlannerError
from ...values.mission import Mission
from ...values.plan import Plan
from ..messages.terrain import UNPLACED_HEIGHT
from ..support.aircraft_state import BODY_FRAME_ID, StatePublisher, battery_message
from ..support.clocks import seconds_now, steady_timer, uses_sim_time
from ..support.parameters import FRAME_ID, Spec, declare
from ..support.qos import LATCHED, RELIABLE
from ..support.runner import run_node

_PARAMETERS = (
    Spec("mission_file", "", "The aircraft waits at this mission's start for the first plan", read_only=True),
    Spec("aircraft", "", "Which of that mission's fleet it is", read_only=True),
    Spec("model", "auto", "Flight model; auto takes JSBSim where it suits", choices=MODELS, read_only=True),
    Spec("speedup", 1.0, "Simulated seconds a second, unless another node gives /clock; 0 pauses", (0, 200)),
    Spec("drain", 1.0, "How many times faster than planned a whole flight's battery drains", (0.1, 10)),
    FRAME_ID,
    BODY_FRAME_ID,
)
_TICK_SECONDS = 0.02
# A busy machine slows the simulation down instead of making it jump.
_LONGEST_TICK = 0.04
# How long it listens for another /clock before it starts its own.
_CLOCK_SECONDS = 2.0
# A longer step of another node's /clock means that it was set.
_LONGEST_CLOCK_STEP = 60.0
# While that clock stands still, the pose is repeated this often for nodes that join late.
_REPEAT_SECONDS = 0.5


def _ground_under(mission: Mission) -> float:
    if mission.terrain is None:
        return 0.0
    from ...elevation.ground import ground_of

    return ground_of(mission).height(mission.start.x, mission.start.y)


def _launched_at_once(plan: Plan) -> Plan:
    flight = plan.route.flight
    if flight is None:
        return plan
    return replace(plan, routes=[replace(plan.route, flight=replace(flight, launch_time=0.0))])


class SimulatorNode(Node):
    """The `simulator_node` node."""

    def __init__(self) -> None:
        super().__init__("simulator_node")
        self._settings = declare(self, _PARAMETERS)
        path = self._settings()["mission_file"]
        mission = load_mission(path) if path else None
        if mission and mission.fleet:
            names = [member.name for member in mission.fleet]
            mission = mission.flown_by(check.choice("parameter aircraft", self._settings()["aircraft"], names))
        self._state = start_state(mission, mission.start) if mission else None
        self._offset = height_offset(mission) if mission else 0.0
        if mission and self._state and mission.terrain and mission.start.z is None:
            self._state = replace(self._state, height=UNPLACED_HEIGHT)
        if mission and self._state and mission.launch:
            self._state = replace(self._state, velocity=0j, height=_ground_under(mission))
        self._flying: LiveFlight | None = None
        self._endurance: float | None = None
        self._battery = self.create_publisher(BatteryState, "battery", RELIABLE)
        self._publisher = StatePublisher(self, self._settings())
        self._last_tick = time.monotonic()
        self._last_reading = 0.0
        self._published_at = 0.0
        # The simulated seconds that have yet to be flown. They are negative until a flight begins.
        self._owed = 0.0
        self.create_subscription(Tour, "tour", self._on_tour, LATCHED)
        self._clock_publisher: Publisher | None = None
        self._simulated = 0.0
        steady_timer(self, _TICK_SECONDS, self._tick)
        steady_timer(self, _CLOCK_SECONDS, self._offer_clock)

    def _offer_clock(self) -> None:
        is_wanted = uses_sim_time(self) and not seconds_now(self) and not self.count_publishers("/clock")
        if is_wanted and not self._clock_publisher:
            self._clock_publisher = self.create_publisher(Clock, "/clock", RELIABLE)
            self.get_logger().info("publishing /clock")

    def _seconds_until_flight(self, plan: Plan, stamp: Time) -> float:
        """Return how long to hold a flight back: until its stamp if it has a clock, and else for its launch time."""
        flight = plan.route.flight
        if flight is None:
            return 0.0
        if not plan.mission.is_timed:
            return flight.launch_time if flight.takeoff else 0.0
        if self._settings()["speedup"] != 1 and not uses_sim_time(self):
            self.get_logger().warning("the mission has a clock, so a speedup needs use_sim_time on every node")
        now = self._simulated if self._clock_publisher else seconds_now(self)
        return max(float(stamp.nanoseconds) * 1e-9 - now, 0.0)

    def _on_tour(self, message: Tour) -> None:
        try:
            plan = plan_from_json(message.plan_json)
            if self._flying and self._owed >= 0 and not self._flying.is_on_the_ground:
                if plan.mission.launch:
                    raise InputError(Fault("already_flying", "it begins with a take-off, and the aircraft is flying"))
                self._flying.offer(plan)
            else:
                self._flying = LiveFlight(_launched_at_once(plan), self._settings()["model"])
                self._owed = -self._seconds_until_flight(plan, Time.from_msg(message.header.stamp))
                self._endurance = plan.mission.vehicle.endurance if plan.route.flight else None
                self._offset = height_offset(plan.mission)
                self.get_logger().info(f"flying on {self._flying.title}")
        except PlannerError as error:
            self.get_logger().error(f"cannot fly plan {message.plan_id}: {error}")

    def _seconds_passed(self) -> float:
        """Return the simulated seconds since the last tick: by another node's /clock, or else by the speedup."""
        previous_tick = self._last_tick
        self._last_tick = time.monotonic()
        reading = seconds_now(self)
        if uses_sim_time(self) and reading and not self._clock_publisher:
            step = reading - (self._last_reading or reading)
            self._last_reading = reading
            return step if 0 <= step <= _LONGEST_CLOCK_STEP else 0.0
        return float(min(self._last_tick - previous_tick, _LONGEST_TICK) * self._settings()["speedup"])

    def _tick(self) -> None:
        is_paused = self._last_reading and self._last_reading == seconds_now(self)
        if is_paused and time.monotonic() < self._published_at + _REPEAT_SECONDS:
            return
        self._published_at = time.monotonic()
        seconds = self._seconds_passed()
        self._simulated += seconds
        stamp = Time(seconds=self._simulated) if self._clock_publisher else None
        if self._flying:
            self._owed += seconds
            while self._owed >= STEP_SECONDS:
                self._owed -= STEP_SECONDS
                self._flying.step()
            self._state = self._flying.state
            if self._endurance:
                share = max(1 - self._settings()["drain"] * self._flying.used / self._endurance, 0.0)
                self._battery.publish(battery_message(share, stamp or self.get_clock().now()))
        if state := self._state:
            self._publisher.publish(
                (state.position.real, state.position.imag, state.height - self._offset),
                (state.velocity.real, state.velocity.imag, 0.0),
                (-state.bank, 0.0, state.heading),
                stamp,
            )
        if self._clock_publisher and stamp:
            self._clock_publisher.publish(Clock(clock=stamp.to_msg()))


def main() -> int:
    return run_node(SimulatorNode)
