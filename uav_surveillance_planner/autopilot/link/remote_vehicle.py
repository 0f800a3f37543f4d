"""What is asked of a vehicle besides its mission: its state, and changes of mode and item."""

import math
import re
from dataclasses import dataclass
from itertools import groupby

from ...faults import Fault, Figure
from ...values.errors import TransferError
from ..firmware import Autopilot
from ..items import Frame
from .connection import Link, Message

_DO_ORBIT = 34
_DO_SET_MODE = 176
_DO_REPOSITION = 192
_SET_MISSION_CURRENT = 224
_SET_MESSAGE_INTERVAL = 511
_REQUEST_MESSAGE = 512
_MESSAGE_IDS = {
    "SYS_STATUS": 1,
    "ATTITUDE": 30,
    "LOCAL_POSITION_NED": 32,
    "GLOBAL_POSITION_INT": 33,
    "MISSION_CURRENT": 42,
    "HOME_POSITION": 242,
}
_ACCEPTED = 0
_IN_PROGRESS = 5
_CUSTOM_MODE = 1
_ARMED = 128
_VERDICT_SECONDS = 1.0
_FENCE_OBJECTION = re.compile("geofence invalid", re.I)
_OBJECTION = re.compile(
    r"mission rejected|geofence (violation|requires|invalid)|waypoint far away|too close|invalid mis", re.I
)


@dataclass(frozen=True)
class Place:
    """A place on Earth, in degrees and metres."""

    lat: float
    lon: float
    altitude: float  # above sea level


@dataclass(frozen=True)
class Motion:
    """Where an aircraft is and how it moves, in metres and m/s."""

    place: Place
    height: float  # above home
    velocity: complex  # true east + i north


class RemoteVehicle:
    """The aircraft at the other end of a link."""

    def __init__(self, link: Link, autopilot: Autopilot) -> None:
        self.link = link
        self.autopilot = autopilot

    @property
    def is_armed(self) -> bool:
        return bool(self.link.heartbeat.base_mode & _ARMED)

    def _is_in(self, mode: tuple[int, int], beat: Message) -> bool:
        code = beat.custom_mode
        if self.autopilot.is_ardupilot:
            return mode == (code, 0)
        # PX4 packs its main mode into the third byte, and its sub mode into the fourth.
        return mode == (code >> 16 & 255, code >> 24)

    @property
    def is_on_mission(self) -> bool:
        return self._is_in(self.autopilot.mission_mode, self.link.heartbeat)

    @property
    def is_holding(self) -> bool:
        return self._is_in(self.autopilot.holding_mode, self.link.heartbeat)

    def refresh(self) -> None:
        """Wait for a new heartbeat, so that the mode and arming are those of now."""
        self.link.catch_up()
        if not self.link.receive(["HEARTBEAT"], self.link.patience):
            raise TransferError(
                Fault(
                    "link_lost",
                    "no heartbeat came from {address} for {seconds}",
                    address=self.link.address,
                    seconds=Figure(self.link.patience, "s"),
                )
            )

    def _send(self, command: int, *params: float) -> None:
        self.link.send("command_long", command, 0, *params, *[0.0] * (7 - len(params)))

    def _accepts(self, command: int, *params: float, place: Place | None = None) -> bool:
        def send() -> None:
            if place is None:
                return self._send(command, *params)
            where = round(place.lat * 1e7), round(place.lon * 1e7), place.altitude
            return self.link.send("command_int", Frame.SEA_LEVEL, command, 0, 0, *params, *where)

        reply = self.link.ask(send, ["COMMAND_ACK"], lambda ack: ack.command == command and ack.result != _IN_PROGRESS)
        return bool(reply and reply.result == _ACCEPTED)

    def _placed_message(self, kind: str, latitude: str) -> Message:
        self.link.catch_up()
        return self.link.ask(
            lambda: self._send(_REQUEST_MESSAGE, _MESSAGE_IDS[kind]),
            [kind],
            lambda got: bool(getattr(got, latitude)),
            3,
        )

    def motion(self) -> Motion | None:
        got = self._placed_message("GLOBAL_POSITION_INT", "lat")
        if not got:
            return None
        place = Place(got.lat / 1e7, got.lon / 1e7, got.alt / 1e3)
        return Motion(place, got.relative_alt / 1e3, complex(got.vy, got.vx) / 100)

    def battery_share(self) -> float | None:
        """Return the share of its battery that is left, or None if it does not say."""
        self.link.catch_up()
        got = self.link.ask(
            lambda: self._send(_REQUEST_MESSAGE, _MESSAGE_IDS["SYS_STATUS"]), ["SYS_STATUS"], lambda _: True, 3
        )
        return got.battery_remaining / 100 if got and got.battery_remaining >= 0 else None

    def home(self) -> Place | None:
        got = self._placed_message("HOME_POSITION", "latitude")
        if not got:
            return None
        return Place(got.latitude / 1e7, got.longitude / 1e7, got.altitude / 1e3)

    def _await_mode(self, mode: tuple[int, int]) -> bool:
        return bool(self.link.receive(["HEARTBEAT"], self.link.patience, lambda beat: self._is_in(mode, beat)))

    def hold(self, centre: Place, radius: float) -> None:
        """Leave the mission for a circle. `radius` is positive for a left turn."""
        if self.autopilot.is_ardupilot:
            accepted = self._accepts(_DO_REPOSITION, -1, 1, abs(radius), radius > 0, place=centre)
        else:
            accepted = self._accepts(_DO_ORBIT, -radius, math.nan, math.nan, math.nan, place=centre)
        if not (accepted and self._await_mode(self.autopilot.holding_mode)):
            raise TransferError(
                Fault(
                    "hold_unconfirmed",
                    "the aircraft did not confirm that it waits on a circle, so its mission was not touched",
                )
            )

    def resume(self) -> None:
        self._accepts(_DO_SET_MODE, _CUSTOM_MODE, *self.autopilot.mission_mode)
        if not self._await_mode(self.autopilot.mission_mode):
            raise TransferError(
                Fault(
                    "start_unconfirmed", "the new mission is stored, but the aircraft did not confirm that it flies it"
                )
            )

    def rewind(self, first_steering: int, *, restart: bool) -> None:
        """Make the mission begin at its beginning. ArduPlane's `restart` also steers for it, whatever the mode."""
        if self.autopilot.is_ardupilot and restart and self._accepts(_SET_MISSION_CURRENT, 1, 1):
            return
        self.link.catch_up()
        if not self.link.ask(
            lambda: self.link.send("mission_set_current", 0), ["MISSION_CURRENT"], lambda got: got.seq <= first_steering
        ):
            raise TransferError(
                Fault(
                    "start_unconfirmed",
                    "the new mission is stored, but the autopilot did not confirm that it will start at its first "
                    "item: set that in a ground station before you fly it",
                )
            )

    def check_signing(self) -> None:
        """Refuse a link that ignores unsigned messages.

        A signed link may still take unsigned messages, as ArduPilot's USB port does.
        """
        if self.link.is_signed and not self._accepts(_REQUEST_MESSAGE, _MESSAGE_IDS["MISSION_CURRENT"]):
            raise TransferError(
                Fault(
                    "link_unsuitable",
                    "{address} uses MAVLink signing, and ignores unsigned messages such as ours. Connect by "
                    "USB, turn signing off, or export the mission and load it from a ground station that has the key",
                    address=self.link.address,
                )
            )

    def current_item(self) -> int | None:
        def request() -> None:
            self._send(_REQUEST_MESSAGE, _MESSAGE_IDS["MISSION_CURRENT"])

        self.link.catch_up()
        reply = self.link.ask(request, ["MISSION_CURRENT"], lambda _: True, 3)
        return None if reply is None else int(reply.seq)

    def objections(self) -> list[str]:
        """Return what PX4's own check has said against the mission. It acknowledges one before it checks it."""
        return self._said(_OBJECTION)

    def fence_objections(self) -> list[str]:
        return self._said(_FENCE_OBJECTION)

    def _said(self, pattern: re.Pattern[str]) -> list[str]:
        self.link.receive((), _VERDICT_SECONDS)
        # A long text comes in chunks that share an id.
        chunks = groupby(self.link.texts, lambda chunk: chunk.id or id(chunk))
        texts = ("".join(chunk.text for chunk in parts).strip() for _, parts in chunks)
        return list(dict.fromkeys(text for text in texts if pattern.search(text)))


def request_poses(link: Link, hertz: float) -> None:
    """Ask for a stream of attitudes and positions, and for the battery each second.

    Unlike the older request for streams, this one is not saved to the aircraft's parameters.
    """
    for kind in ("ATTITUDE", "LOCAL_POSITION_NED", "GLOBAL_POSITION_INT"):
        link.send("command_long", _SET_MESSAGE_INTERVAL, 0, _MESSAGE_IDS[kind], 1e6 / hertz, *[0.0] * 5)
    link.send("command_long", _SET_MESSAGE_INTERVAL, 0, _MESSAGE_IDS["SYS_STATUS"], 1e6, *[0.0] * 5)
