"""A /clock that a test moves on by hand, so that a simulated flight is the same on a slow machine as on a fast one."""

from nav_msgs.msg import Odometry
from rcl_interfaces.srv import GetParameters
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from uav_surveillance_planner.ros.support.qos import RELIABLE

# The planner judges the track by straight lines between poses, so they may not be far apart.
_STEP_SECONDS = 1


def seconds(stamp):
    return stamp.sec + stamp.nanosec * 1e-9


class SteppedClock:
    """The clock of a simulator and a planner that have `use_sim_time`. It stands still between its steps.

    Make it before the simulator, which would otherwise publish its own.
    """

    def __init__(self, rig, now=0):
        self._rig = rig
        self._publisher = rig.node.create_publisher(Clock, "/clock", RELIABLE)
        self.now = now
        self.odometry = rig.listen(Odometry, "odom", RELIABLE)
        # Nodes hear /clock on a best effort, so it is repeated.
        rig.node.create_timer(0.1, self._publish)

    def _publish(self):
        self._publisher.publish(Clock(clock=Time(seconds=self.now).to_msg()))

    def step(self, length=_STEP_SECONDS):
        """Move on, and wait until the simulator has flown that far and the planner has had its turn."""
        self.now += length
        self._publish()
        self._rig.until(lambda: self.odometry and seconds(self.odometry[-1].header.stamp) == self.now)
        self._rig.call(GetParameters, "planner_node/get_parameters")

    def run_to(self, end):
        """Take as many steps as fit before a time."""
        while self.now + _STEP_SECONDS <= end:
            self.step()

    def latest(self, messages):
        """Wait for the next of some messages that is stamped with this moment, and return it."""
        count = len(messages)
        self._rig.until(lambda: len(messages) > count and seconds(messages[-1].header.stamp) == self.now)
        return messages[-1]
