"""Named QoS profiles, and a subscription that hears latched and volatile publishers alike."""

from collections.abc import Callable
from typing import Any

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy, qos_profile_sensor_data

from .clocks import steady_timer

LATCHED = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# For reports, of which a caller that joins late still needs its own.
RECENT = QoSProfile(depth=50, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL)
RELIABLE = QoSProfile(depth=10, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.VOLATILE)
_NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.RELIABLE)
# For services. The usual depth of 10 loses calls that come in a burst, which could not even be told BUSY.
CALLS = QoSProfile(depth=1000, reliability=ReliabilityPolicy.RELIABLE)
SENSOR = qos_profile_sensor_data


def subscribe_to_latest(
    node: Node, kind: type, topic: str, callback: Callable[[Any], None], live: QoSProfile = _NEWEST
) -> None:
    """Call back once for each message, from either kind of publisher.

    A latched subscription cannot match a volatile publisher, and a volatile one misses what was
    latched before it. So there is one of each. The latched one waits for a publisher of its kind,
    since any other would warn that its messages will not arrive.
    """
    newest = -1

    def on_live(message: Any, info: dict[str, Any]) -> None:
        nonlocal newest
        if info["source_timestamp"] != newest:
            newest = info["source_timestamp"]
            callback(message)

    def on_latched(message: Any, info: dict[str, Any]) -> None:
        if info["source_timestamp"] > newest:
            on_live(message, info)

    def look_for_latched() -> None:
        offers = (publisher.qos_profile for publisher in node.get_publishers_info_by_topic(topic))
        if any((offer.durability, offer.reliability) == (LATCHED.durability, LATCHED.reliability) for offer in offers):
            quiet = SubscriptionEventCallbacks(use_default_callbacks=False)
            node.create_subscription(kind, topic, on_latched, LATCHED, event_callbacks=quiet)
            looking.cancel()

    looking = steady_timer(node, 0.05, look_for_latched)
    node.create_subscription(kind, topic, on_live, live)
