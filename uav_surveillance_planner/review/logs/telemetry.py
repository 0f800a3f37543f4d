"""A ground station's log, the .tlog file: MAVLink frames, each after eight bytes of time."""

import math
import mmap
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pymavlink.dialects.v20 import ardupilotmega as mavlink

from .series import NO_PLACE, Boots, Row, Series, euler_of, yaw_is_from_north

STAMP_BYTES = 8
FRAME_START = re.compile(b"[\xfd\xfe]")
_TRIGGER = "CAMERA_TRIGGER"
# The most exact first. An aircraft may send several kinds for one picture.
_PICTURES = ("CAMERA_FEEDBACK", "CAMERA_IMAGE_CAPTURED", _TRIGGER)
_STATES = ("GLOBAL_POSITION_INT", "ATTITUDE", "SYS_STATUS", "SYSTEM_TIME", "GIMBAL_DEVICE_ATTITUDE_STATUS")
_WANTED = {getattr(mavlink, f"MAVLINK_MSG_ID_{name}") for name in (*_STATES, *_PICTURES)}
_AUTOPILOT_COMPONENT = 1
# MAVLink's component ids for the first to the sixth of each.
_CAMERA_COMPONENTS = range(100, 106)
_GIMBAL_COMPONENTS = (154, *range(171, 176))


def _id_and_length(header: bytes) -> tuple[int, int]:
    """Return a frame's message ID, and its length in bytes."""
    payload_and_checksum = header[1] + 2
    if header[0] != mavlink.PROTOCOL_MARKER_V2:
        return header[5], mavlink.HEADER_LEN_V1 + payload_and_checksum
    length = mavlink.HEADER_LEN_V2 + payload_and_checksum
    if header[2] & mavlink.MAVLINK_IFLAG_SIGNED:
        length += mavlink.MAVLINK_SIGNATURE_BLOCK_LEN
    return int.from_bytes(header[7:], "little"), length


def _messages(data: mmap.mmap) -> Iterator[tuple[float, Any]]:
    """Yield the messages that are needed, each after its UTC seconds.

    pymavlink's own reader stops at any damage, and decodes every frame.
    """
    decoder = mavlink.MAVLink(None)
    at = STAMP_BYTES
    while found := FRAME_START.search(data, at):
        at = found.start()
        header = data[at : at + mavlink.HEADER_LEN_V2]
        if len(header) < mavlink.HEADER_LEN_V2:
            return
        message_id, length = _id_and_length(header)
        end = at + length
        try:
            if message_id in _WANTED:
                yield int.from_bytes(data[at - STAMP_BYTES : at], "big") / 1e6, decoder.decode(bytearray(data[at:end]))
            elif end + STAMP_BYTES < len(data) and not FRAME_START.match(data, end + STAMP_BYTES):
                raise mavlink.MAVError("no frame follows")
            at = end + STAMP_BYTES
        except mavlink.MAVError:
            at += 1


class _Sender(NamedTuple):
    """Who tells of a picture: the kind of message, the component that sends it, and the camera that it names."""

    kind: str
    component: int
    camera_id: int

    @property
    def camera(self) -> int:
        """The camera's number from 1, as far as the message tells."""
        if self.component in _CAMERA_COMPONENTS:
            return _CAMERA_COMPONENTS.index(self.component) + 1
        return max(self.camera_id, 1)


def _camera_numbers(senders: list[_Sender]) -> dict[_Sender, int]:
    """Give each sender of one kind of message a camera of its own. A camera's own word comes before the autopilot's."""
    numbers: dict[_Sender, int] = {}
    for sender in sorted(senders, key=lambda each: (each.camera, each.component not in _CAMERA_COMPONENTS, each)):
        numbers[sender] = max(sender.camera, max(numbers.values(), default=0) + 1)
    return numbers


def _mount_number(message: Any) -> int:
    """Return a gimbal's number from 1. An autopilot that speaks for one gives its number or its component."""
    device = getattr(message, "gimbal_device_id", 0)
    for component in (message.get_srcComponent(), device):
        if component in _GIMBAL_COMPONENTS:
            return _GIMBAL_COMPONENTS.index(component) + 1
    return max(device, 1)


class _VehicleLog:
    """One aircraft's messages.

    Times are the autopilot's own, since a radio delays messages and a simulator outruns the ground's clock.
    """

    def __init__(self) -> None:
        self._boots = Boots()
        self._now = math.nan
        # Each picture's boot and row, under what makes its message unique.
        self._pictures: dict[_Sender, dict[Row, tuple[Series, Row]]] = defaultdict(dict)

    def _timed(self, message: Any, utc: float) -> Series:
        self._now = message.time_boot_ms / 1000
        series = self._boots.at(self._now)
        series.note_utc(utc, self._now)
        return series

    def take(self, utc: float, m: Any) -> None:
        kind = m.get_type()
        is_autopilot = m.get_srcComponent() == _AUTOPILOT_COMPONENT
        if kind == "GLOBAL_POSITION_INT" and is_autopilot:
            series = self._timed(m, utc)
            series.places.append((self._now, m.lat / 1e7, m.lon / 1e7, m.alt / 1e3, m.relative_alt / 1e3))
        elif kind == "ATTITUDE" and is_autopilot:
            series = self._timed(m, utc)
            series.attitudes.append((self._now, m.roll, m.pitch, m.yaw))
        elif kind == "SYSTEM_TIME" and is_autopilot:
            # The autopilot has the satellites' time, and the ground station's own may be minutes out.
            series = self._timed(m, utc)
            series.correct_utc(m.time_unix_usec / 1e6, self._now)
        elif kind == "SYS_STATUS" and is_autopilot:
            self._boots.latest.battery.append((self._now, m.battery_remaining / 100))
        elif kind == "GIMBAL_DEVICE_ATTITUDE_STATUS":
            is_from_north = yaw_is_from_north(m.flags, not is_autopilot)
            self._boots.latest.mount.append((self._now, _mount_number(m), *euler_of(*m.q), is_from_north))
        elif kind == "CAMERA_FEEDBACK":
            self._picture(m, m.cam_idx + 1, m.time_usec, m.img_idx, (m.lat / 1e7, m.lng / 1e7, m.alt_msl, m.alt_rel))
        elif kind == "CAMERA_IMAGE_CAPTURED":
            place = m.lat / 1e7, m.lon / 1e7, m.alt / 1e3, m.relative_alt / 1e3
            self._picture(m, m.camera_id, m.time_boot_ms, m.image_index, place, has_failed=not m.capture_result)
        elif kind == _TRIGGER:
            self._picture(m, 1, m.time_usec, m.seq, NO_PLACE)

    def _picture(
        self, message: Any, camera_id: int, stamp: int, number: int, place: Row, *, has_failed: bool = False
    ) -> None:
        """Note a picture, once. A message sent again is the same in every way; a number alone may restart."""
        sender = _Sender(message.get_type(), message.get_srcComponent(), camera_id)
        known = [value for value in place if not math.isnan(value)]
        key = has_failed, len(self._boots.series), stamp, number, *known
        self._pictures[sender].setdefault(key, (self._boots.latest, (self._now, number, *place)))

    def _add_pictures(self, sender: _Sender, camera: int, *, has_triggers: bool) -> None:
        told = self._pictures[sender]
        has_failures = any(key[0] for key in told)
        for (has_failed, *_), (series, (time, *rest)) in told.items():
            if math.isnan(time) and series.places:
                # The log began between a position and this picture.
                time = series.places[0][0]
            row = time, camera, *rest
            if sender.kind == _TRIGGER or (has_failures and not has_triggers):
                series.triggers.append(row)
            if sender.kind != _TRIGGER:
                series.answering |= {camera}
                if not has_failed:
                    series.pictures.append(row)

    def series(self, system: int) -> list[Series]:
        """Return what was heard. Each camera's pictures are those of the most exact kind of message about it."""
        cameras = {
            kind: _camera_numbers([sender for sender in self._pictures if sender.kind == kind]) for kind in _PICTURES
        }
        answered: set[int] = set()
        for kind in _PICTURES:
            for sender, camera in cameras[kind].items():
                if kind == _TRIGGER or camera not in answered:
                    self._add_pictures(sender, camera, has_triggers=camera in cameras[_TRIGGER].values())
                    answered.add(camera)
        for series in self._boots.series:
            series.system = system
        return self._boots.series


def read_telemetry(path: Path) -> list[Series]:
    """Return the series of every aircraft that gave its position."""
    vehicles: dict[int, _VehicleLog] = defaultdict(_VehicleLog)
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        for utc, message in _messages(data):
            vehicles[message.get_srcSystem()].take(utc, message)
    return [series for system in sorted(vehicles) for series in vehicles[system].series(system) if series.places]
