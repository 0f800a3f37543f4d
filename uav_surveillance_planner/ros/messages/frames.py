"""Brings messages into the planner's frame, through tf2 where that is installed."""

import copy
import importlib.util
import threading
from contextlib import suppress
from typing import Any, TypeVar

from geometry_msgs.msg import Transform
from rclpy.node import Node
from rclpy.time import Time
from std_msgs.msg import Header

from ...faults import Fault
from ...faults.fault import changed
from ...values import validation as check
from .error_codes import WrongFrameError
from .transforms import apply_transform

Message = TypeVar("Message")
HAS_TF2 = importlib.util.find_spec("tf2_ros") is not None
# A pose often arrives just before the transform of its own moment.
_NEWER_SECONDS = 1.0
_REMEMBERED = 64


class Frames:
    """The planner's frame, and the transforms into it. Any thread can use it."""

    def __init__(self, node: Node, frame_id: str) -> None:
        self.frame_id = frame_id
        self._buffer: Any = None
        self._remembered: dict[tuple[str, int], Transform] = {}
        self._lock = threading.Lock()
        if HAS_TF2:
            import tf2_ros

            self._buffer = tf2_ros.Buffer()
            self._listener = tf2_ros.TransformListener(self._buffer, node)
        else:
            node.get_logger().info(f"tf2_ros is not installed, so poses and targets must be in frame '{frame_id}'")

    def _is_own(self, header: Header) -> bool:
        """Tell whether a header is in the planner's frame. An empty one is taken to be."""
        return header.frame_id.lstrip("/") in ("", self.frame_id.lstrip("/"))

    def _look_up(self, what: str, source: str, stamp: Time) -> Transform:
        fault = Fault(
            "wrong_frame",
            "{what} is in frame {frame}, not the planner's '{own}'",
            what=what,
            frame=check.shown(source),
            own=self.frame_id,
        )
        if self._buffer is None:
            raise WrongFrameError(changed(fault, typed="; install tf2_ros to have it transformed"))
        from tf2_ros import TransformException

        frames = self.frame_id.lstrip("/"), source.lstrip("/")
        try:
            return self._buffer.lookup_transform(*frames, stamp).transform
        except TransformException as error:
            with suppress(TransformException):
                latest = self._buffer.lookup_transform(*frames, Time())
                lag = (stamp.nanoseconds - Time.from_msg(latest.header.stamp).nanoseconds) * 1e-9
                if abs(lag) <= _NEWER_SECONDS:
                    return latest.transform
            fault = changed(fault, typed=", and tf2 cannot transform it: {reason}", reason=str(error))
            raise WrongFrameError(fault) from None

    def _lasting(self, what: str, header: Header) -> Transform:
        """Return the transform at a header's stamp, and keep it for when tf2 has forgotten that moment."""
        stamp = Time.from_msg(header.stamp)
        key = header.frame_id, stamp.nanoseconds
        with self._lock:
            transform = self._remembered.pop(key, None) or self._look_up(what, header.frame_id, stamp)
            if stamp.nanoseconds:
                self._remembered[key] = transform
            if len(self._remembered) > _REMEMBERED:
                del self._remembered[next(iter(self._remembered))]
        return transform

    def remember(self, header: Header) -> None:
        """Look up the transform of a message that has just arrived and will be used later."""
        if not self._is_own(header):
            with suppress(WrongFrameError):
                self._lasting("", header)

    def convert(self, what: str, message: Message, *, is_lasting: bool = False) -> Message:
        """Return a message in the planner's frame, as of its stamp. A stamp of 0 takes the latest transform.

        Raise `WrongFrameError` if there is no transform. `what` names the message in it.
        """
        header = message.header  # type: ignore[attr-defined]
        if self._is_own(header):
            return message
        if is_lasting:
            transform = self._lasting(what, header)
        else:
            transform = self._look_up(what, header.frame_id, Time.from_msg(header.stamp))
        converted = copy.deepcopy(message)
        with check.located(what):
            apply_transform(converted, transform)
        converted.header.frame_id = self.frame_id  # type: ignore[attr-defined]
        return converted
