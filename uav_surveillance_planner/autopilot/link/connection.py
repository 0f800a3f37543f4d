"""A MAVLink connection to one vehicle, on a link that may carry several."""

import os
import re
import time
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from ...faults import Fault, Figure
from ...values.errors import CancelledError, InputError, TransferError, missing_package_advice
from ..firmware import AUTOPILOTS, PX4, Autopilot

Message = Any

OWN_SYSTEM = 254
_OWN_COMPONENT = 191
_AUTOPILOT_COMPONENT = 1
_ONBOARD_CONTROLLER = 18
_NOT_AN_AUTOPILOT = 8
_UNINITIALISED = 0
_STANDBY = 3
_ACTIVE = 4
VTOL_TYPES = tuple(range(19, 26))
_WINGED_TYPES = (1, *VTOL_TYPES)
_MAVLINK_1_MARK = 0xFE
_SIGNED_FLAG = 1
_NETWORK_ADDRESS = re.compile(r"(tcp|tcpin|udp|udpin|udpout):[\w.-]+:(\d{1,5})")
# Long enough to hear every vehicle's heartbeat twice.
_CENSUS_SECONDS = 2.2
# The autopilot's time-out starts at the last message that it heard, a little before ours.
_EXTRA_PATIENCE = 1.0


def check_address(address: str) -> None:
    """Refuse anything but a network address or a serial device.

    Given a file's name, pymavlink would replay it as a log or even run it.
    """
    network = _NETWORK_ADDRESS.fullmatch(address)
    if network:
        is_valid = 0 < int(network[2]) < 65536
    else:
        is_valid = bool(re.fullmatch(r"COM\d+", address)) or Path(address).is_char_device()
    if not is_valid:
        raise InputError(
            Fault(
                "address_invalid",
                "connect: {address} is not an address; give tcp:HOST:PORT, udpin:HOST:PORT, udpout:HOST:PORT "
                "or a serial device",
                address=repr(address),
            )
        )


def _connect(address: str, baud: int, own_system: int) -> Any:
    os.environ.setdefault("MAVLINK20", "1")
    from pymavlink import mavutil

    mavutil.set_dialect("ardupilotmega")
    if _NETWORK_ADDRESS.fullmatch(address):
        return mavutil.mavlink_connection(address, baud, own_system, _OWN_COMPONENT, retries=0)
    # Left to guess, it takes a device with a colon in its name for a network address.
    return mavutil.mavserial(address, baud, source_system=own_system, source_component=_OWN_COMPONENT)


class Link:
    """An open MAVLink connection.

    Follows `system`, or else the only vehicle heard. Use it from one thread at a time.
    """

    def __init__(
        self,
        address: str,
        baud: int,
        system: int | None = None,
        own_system: int = OWN_SYSTEM,
        on_message: Callable[[Message], None] | None = None,
    ) -> None:
        check_address(address)
        self.address = address
        self._system = system
        self._own_system = own_system
        self._on_message = on_message
        self.cancelled: Callable[[], bool] = lambda: False
        self.patience = max(autopilot.patience for autopilot in AUTOPILOTS.values()) + _EXTRA_PATIENCE
        self.texts: list[Message] = []
        self._heartbeats: dict[int, Message] = {}
        self._next_heartbeat = self._census_ends = self._last_heard = 0.0
        try:
            self._connection = _connect(address, baud, own_system)
        except ImportError as error:
            raise TransferError(
                Fault(
                    "cannot_connect",
                    "cannot connect to {address}: {cause}",
                    address=address,
                    cause=missing_package_advice(error),
                )
            ) from None
        except OSError as error:
            raise TransferError(
                Fault("cannot_connect", "cannot connect to {address}: {cause}", address=address, cause=str(error))
            ) from None
        # pymavlink would print and spin for ever on a closed TCP stream.
        self._connection.handle_eof = self._connection.handle_disconnect = self._closed_by_peer

    def _closed_by_peer(self) -> None:
        raise ConnectionError("the other end closed it")

    def _lost(self, error: OSError) -> TransferError:
        return TransferError(
            Fault("link_lost", "lost the link to {address}: {cause}", address=self.address, cause=str(error))
        )

    def close(self) -> None:
        self._connection.close()

    @property
    def heartbeat(self) -> Message:
        """Return the chosen vehicle's latest, or None."""
        return self._heartbeats.get(self._system or 0)

    @property
    def is_mavlink_1(self) -> bool:
        """Whether the vehicle speaks MAVLink 1.

        A port that is set to MAVLink 2 changes to it on hearing our first heartbeat.
        """
        return bool(self.heartbeat.get_msgbuf()[0] == _MAVLINK_1_MARK)

    @property
    def is_signed(self) -> bool:
        return not self.is_mavlink_1 and bool(self.heartbeat.get_msgbuf()[2] & _SIGNED_FLAG)

    @property
    def is_heard(self) -> bool:
        """Tell a vehicle that does not answer from one in a fade."""
        return time.monotonic() - self._last_heard < 1.5

    def check_choice(self) -> None:
        if self._system is None and len(self._heartbeats) > 1:
            systems = sorted(self._heartbeats)
            raise TransferError(
                Fault(
                    "system_unclear",
                    "{address} carries the vehicles with system ids {heard}",
                    typed="; choose one by --system",
                    address=self.address,
                    heard=" and ".join(map(str, systems)),
                    systems=systems,
                )
            )

    def send(self, name: str, *fields: object) -> None:
        """Send a message to the autopilot; its two address fields are filled in."""
        self._send(name, self.heartbeat.get_srcSystem(), self.heartbeat.get_srcComponent(), *fields)

    def _send(self, name: str, *fields: object) -> None:
        try:
            getattr(self._connection.mav, f"{name}_send")(*fields)
        except OSError as error:
            raise self._lost(error) from None

    def _count(self, beat: Message) -> None:
        system = beat.get_srcSystem()
        component = beat.get_srcComponent()
        known = self._heartbeats.get(system)
        is_its_autopilot = known is None or component in (known.get_srcComponent(), _AUTOPILOT_COMPONENT)
        if system and is_its_autopilot and self._connection.probably_vehicle_heartbeat(beat):
            self._heartbeats[system] = beat
            self._census_ends = self._census_ends or time.monotonic() + _CENSUS_SECONDS

    def _is_for_us(self, message: Message) -> bool:
        if message.get_type() == "HEARTBEAT":
            self._count(message)
        if self._system is None and len(self._heartbeats) == 1 and time.monotonic() >= self._census_ends:
            (self._system,) = self._heartbeats
        return (
            (beat := self.heartbeat) is not None
            and (message.get_srcSystem(), message.get_srcComponent()) == (self._system, beat.get_srcComponent())
            and getattr(message, "target_system", 0) in (0, self._own_system)
        )

    def receive(
        self, kinds: Collection[str], seconds: float, matters: Callable[[Message], bool] = lambda _: True
    ) -> Message:
        """Return the autopilot's next message of those kinds that matters, or None once the time is up."""
        deadline = time.monotonic() + seconds
        while True:
            if self.cancelled():
                raise CancelledError(Fault("transfer_cancelled", "the transfer was cancelled"))
            if time.monotonic() >= self._next_heartbeat:
                self._next_heartbeat = time.monotonic() + 1.0
                self._send("heartbeat", _ONBOARD_CONTROLLER, _NOT_AN_AUTOPILOT, 0, 0, _ACTIVE)
            message = self._read()
            if message and message.get_type() in kinds and matters(message):
                return message
            left = deadline - time.monotonic()
            if left <= 0:
                return None
            if message is None:
                self._connection.select(min(left, 0.05))

    def _read(self) -> Message:
        """Return None if nothing is waiting, and False for another's message."""
        try:
            message = self._connection.recv_msg()
        except OSError as error:
            raise self._lost(error) from None
        if message is None or not self._is_for_us(message):
            return None if message is None else False
        self._last_heard = time.monotonic()
        if message.get_type() == "STATUSTEXT":
            self.texts = [*self.texts[-99:], message]
        if self._on_message:
            self._on_message(message)
        return message

    def catch_up(self) -> None:
        """Read what has queued up, so that what comes next is fresh."""
        deadline = time.monotonic() + 2.0
        while self._read() is not None and time.monotonic() < deadline:
            pass

    def ask(
        self, request: Callable[[], None], kinds: Collection[str], matters: Callable[[Message], bool], tries: int = 4
    ) -> Message:
        """Repeat a request until it is answered. Return None if the vehicle is heard, but does not answer."""
        asked = time.monotonic()
        while tries:
            sent = time.monotonic()
            request()
            if reply := self.receive(kinds, 0.5, matters):
                return reply
            # A request that is lost in a fade does not count.
            if self._last_heard > sent:
                tries -= 1
            if time.monotonic() - max(self._last_heard, asked) > self.patience:
                raise TransferError(
                    Fault(
                        "link_lost",
                        "nothing was heard from {address} for {seconds}",
                        address=self.address,
                        seconds=Figure(self.patience, "s"),
                    )
                )
        return None

    def _is_ready(self, beat: Message) -> bool:
        # PX4 calls itself uninitialised until it can arm, for which it may need this very mission.
        waits_for_mission = beat.autopilot == PX4.mavlink_id and beat.system_status == _UNINITIALISED
        return bool(beat.system_status >= _STANDBY or waits_for_mission)

    def _why_not_ready(self, seconds: float) -> str:
        if self.heartbeat:
            return f"is still starting up after {seconds:g} s"
        reason = f"sent no heartbeat in {seconds:g} s"
        if self._heartbeats:
            reason += f"; it carries system {' and '.join(map(str, sorted(self._heartbeats)))}"
        return reason

    def ready_autopilot(self, expected: str | None, seconds: float) -> Autopilot:
        """Wait until the vehicle is chosen and has booted."""
        deadline = time.monotonic() + seconds
        while not (beat := self.receive(["HEARTBEAT"], 0.1, self._is_ready)):
            self.check_choice()
            # Once the vehicles have been counted, the chosen one still has to send its next heartbeat.
            chosen_by = self._census_ends + 1.5 if self._system is None else self._census_ends
            if time.monotonic() >= max(deadline, chosen_by):
                raise TransferError(
                    Fault(
                        "autopilot_not_ready",
                        "the autopilot at {address} {cause}",
                        address=self.address,
                        cause=self._why_not_ready(seconds),
                    )
                )
        found = next((known for known in AUTOPILOTS.values() if known.mavlink_id == beat.autopilot), None)
        if found is None or expected not in (None, found.name):
            name = found.name if found else "an unknown autopilot"
            raise TransferError(
                Fault(
                    "wrong_aircraft",
                    "{address} is {found}, not {expected}",
                    address=self.address,
                    found=name,
                    expected=expected or "ArduPilot or PX4",
                )
            )
        if beat.type not in _WINGED_TYPES:
            raise TransferError(
                Fault(
                    "wrong_aircraft",
                    "{address} is not a fixed-wing aircraft (its MAV_TYPE is {mav_type})",
                    address=self.address,
                    mav_type=beat.type,
                )
            )
        self.patience = found.patience + _EXTRA_PATIENCE
        return found
