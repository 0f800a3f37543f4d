"""A test's end of a ROS graph whose other nodes are real processes."""

import time

import rclpy
from builders import START
from forked_nodes import forked_node
from geometry_msgs.msg import PoseStamped
from rcl_interfaces.srv import SetParametersAtomically
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from std_msgs.msg import Header
from uav_surveillance_planner.srv import PlanTour

from uav_surveillance_planner.ros.messages.conversions import pose_message, targets_message
from uav_surveillance_planner.ros.support.processes import running_node
from uav_surveillance_planner.ros.support.qos import LATCHED


def stamped(pose=START, frame="map"):
    return PoseStamped(header=Header(frame_id=frame), pose=pose_message(pose.x, pose.y, 0, pose.yaw))


def listed(targets, frame="map"):
    return targets_message(targets, Header(frame_id=frame))


def fields_of(mission, **more):
    return {"targets": listed(mission.targets), "start": [stamped(mission.start)], **more}


class Rig:
    def __init__(self, namespace, folder, cleanup):
        self.namespace = namespace
        self._folder = folder
        self._cleanup = cleanup
        self.node = rclpy.create_node("rig", namespace=namespace)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        cleanup.callback(self.node.destroy_node)
        cleanup.callback(self._executor.shutdown)
        self.service = self.node.create_client(PlanTour, "plan_tour")
        self._clients = {}

    def start(self, executable, below="", **parameters):
        """Start a node in this namespace, or in one `below` it."""
        namespace = f"{self.namespace}/{below}".rstrip("/")
        return self.enter(forked_node(executable, parameters, namespace, self._folder / f"{below}{executable}.log"))

    def start_installed(self, executable, **parameters):
        """Start a node as a user does, which is slower."""
        log = self._cleanup.enter_context((self._folder / f"{executable}.log").open("w"))
        return self._cleanup.enter_context(running_node(executable, parameters, self.namespace, log))

    def enter(self, context):
        return self._cleanup.enter_context(context)

    def log_of(self, executable):
        return (self._folder / f"{executable}.log").read_text()

    def start_planner(self, **parameters):
        return self.ready_planner(self.start("planner_node", **parameters))

    def ready_planner(self, process):
        self.until(lambda: self.service.service_is_ready() or process.poll() is not None, 200)
        assert process.poll() is None, self.log_of("planner_node")
        return process

    def until(self, condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not (result := condition()):
            assert time.monotonic() < deadline, "\n".join(path.read_text() for path in self._folder.glob("*.log"))
            self._executor.spin_once(timeout_sec=0.02)
        return result

    def idle(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end)

    def result(self, future):
        self.until(future.done)
        return future.result()

    def call(self, kind, name, **fields):
        if name not in self._clients:
            self._clients[name] = self.node.create_client(kind, name)
        self.until(self._clients[name].service_is_ready)
        return self.result(self._clients[name].call_async(kind.Request(**fields)))

    def plan(self, **fields):
        return self.result(self.service.call_async(PlanTour.Request(**fields)))

    def plan_until(self, code, accept=lambda reply: True, **fields):
        """Topics arrive when they do, so ask until the reply shows that one has."""
        return self.until(lambda: (reply := self.plan(**fields)).error_code == code and accept(reply) and reply)

    def set_parameters(self, node="planner_node", **values):
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        name = f"{node}/set_parameters_atomically"
        return self.call(SetParametersAtomically, name, parameters=parameters).result

    def publish(self, topic, message, qos=LATCHED):
        publisher = self.node.create_publisher(type(message), topic, qos)
        self.until(publisher.get_subscription_count)
        publisher.publish(message)
        return publisher

    def stream(self, topic, message, qos):
        publisher = self.node.create_publisher(type(message), topic, qos)
        return self.node.create_timer(0.05, lambda: publisher.publish(message))

    def listen(self, kind, topic, qos=LATCHED):
        """Return a list that fills with the topic's messages."""
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def latched(self, kind, topic):
        messages = self.listen(kind, topic)
        return self.until(lambda: messages)[-1]
