"""A MAVLink connection to one autopilot."""

import os
import re
import time
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from ..errors import CancelledError, InputError, TransferError
from .autopilots import AUTOPILOTS

Message = Any

_OWN_SYSTEM, _OWN_COMPONENT = 254, 191
_ONBOARD_CONTROLLER, _NOT_AN_AUTOPILOT, _STANDBY, _ACTIVE = 18, 8, 3, 4
_WINGED_TYPES = (1, *range(19, 26))
_NETWORK_ADDRESS = re.compile(r"(tcp|tcpin|udp|udpin|udpout):[\w.-]+:(\d{1,5})")


def check_address(address: str) -> None:
    """Given a file's name, pymavlink would replay it as a log or even run it."""
    network = _NETWORK_ADDRESS.fullmatch(address)
    if not (
        0 < int(network[2]) < 65536 if network else re.fullmatch(r"COM\d+", address) or Path(address).is_char_device()
    ):
        raise InputError(
            f"connect: {address!r} is not an address; give tcp:HOST:PORT, udpin:HOST:PORT, udpout:HOST:PORT "
            "or a serial device"
        )


class Link:
    """Follows the first autopilot heard. Use it from one thread at a time."""

    def __init__(self, address: str, baud: int, on_message: Callable[[Message], None] | None = None) -> None:
        check_address(address)
        os.environ.setdefault("MAVLINK20", "1")
        from pymavlink import mavutil

        self.address, self._on_message = address, on_message
        self.cancelled: Callable[[], bool] = lambda: False
        self.heartbeat: Message = None
        self._next_heartbeat = 0.0
        try:
            self._connection = mavutil.mavlink_connection(
                address, baud, _OWN_SYSTEM, _OWN_COMPONENT, dialect="ardupilotmega", retries=0
            )
        except (OSError, ImportError) as error:
            raise TransferError(f"cannot connect to {address}: {error}") from None
        # pymavlink would print and spin for ever on a closed TCP stream.
        self._connection.handle_eof = self._connection.handle_disconnect = self._closed_by_peer

    def _closed_by_peer(self) -> None:
        raise ConnectionError("the other end closed it")

    def close(self) -> None:
        self._connection.close()

    def send(self, name: str, *fields: object) -> None:
        """Send a message to the autopilot; its two address fields are filled in."""
        self._send(name, self.heartbeat.get_srcSystem(), self.heartbeat.get_srcComponent(), *fields)

    def _send(self, name: str, *fields: object) -> None:
        try:
            getattr(self._connection.mav, f"{name}_send")(*fields)
        except OSError as error:
            raise TransferError(f"lost the link to {self.address}: {error}") from None

    def _is_for_us(self, message: Message) -> bool:
        source = message.get_srcSystem(), message.get_srcComponent()
        known = self.heartbeat and (self.heartbeat.get_srcSystem(), self.heartbeat.get_srcComponent())
        if message.get_type() == "HEARTBEAT" and message.autopilot != _NOT_AN_AUTOPILOT and known in (None, source):
            self.heartbeat, known = message, source
        return (
            source == known
            and getattr(message, "target_system", 0) in (0, _OWN_SYSTEM)
            and not getattr(message, "mission_type", 0)
        )

    def receive(self, kinds: Collection[str], seconds: float) -> Message:
        """Return the autopilot's next message of those kinds, or None once the time is up."""
        deadline = time.monotonic() + seconds
        while True:
            if self.cancelled():
                raise CancelledError("the transfer was cancelled")
            if time.monotonic() >= self._next_heartbeat:
                self._next_heartbeat = time.monotonic() + 1.0
                self._send("heartbeat", _ONBOARD_CONTROLLER, _NOT_AN_AUTOPILOT, 0, 0, _ACTIVE)
            try:
                message = self._connection.recv_msg()
            except OSError as error:
                raise TransferError(f"lost the link to {self.address}: {error}") from None
            if message and self._is_for_us(message):
                if self._on_message:
                    self._on_message(message)
                if message.get_type() in kinds:
                    return message
            if (left := deadline - time.monotonic()) <= 0:
                return None
            if not message:
                self._connection.select(min(left, 0.05))

    def ready_autopilot(self, expected: str | None, seconds: float) -> str:
        """Wait until the autopilot has booted, and return its name."""
        deadline = time.monotonic() + seconds
        while not (beat := self.receive(["HEARTBEAT"], deadline - time.monotonic())) or beat.system_status < _STANDBY:
            if time.monotonic() >= deadline:
                state = "is still starting up" if beat or self.heartbeat else "sent no heartbeat"
                raise TransferError(f"the autopilot at {self.address} {state} after {seconds:g} s")
        name = next((name for name, known in AUTOPILOTS.items() if known.mavlink_id == beat.autopilot), None)
        if name is None or expected not in (None, name):
            raise TransferError(
                f"{self.address} is {name or 'an unknown autopilot'}, not {expected or 'ArduPilot or PX4'}"
            )
        if beat.type not in _WINGED_TYPES:
            raise TransferError(f"{self.address} is not a fixed-wing aircraft (its MAV_TYPE is {beat.type})")
        return name
