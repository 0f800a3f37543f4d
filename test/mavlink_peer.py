"""The autopilot's end of the mission protocol, on loopback. It is not an autopilot: it flies nothing."""

import math
import random
import socket
import threading
import time

from pymavlink.dialects.v20 import ardupilotmega as mavlink

ARDUPILOT, PX4 = mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA, mavlink.MAV_AUTOPILOT_PX4
FIELDS = ("frame", "command", "current", "autocontinue", "param1", "param2", "param3", "param4", "x", "y", "z")


def as_arduplane_stores(item):
    """Return what ArduPlane keeps of an item, or None if it refuses it."""
    if item["command"] != mavlink.MAV_CMD_NAV_WAYPOINT and any(math.isnan(item[f"param{k}"]) for k in (1, 2, 3, 4)):
        return None
    item = item | {"z": math.floor(item["z"] * 100) / 100, "frame": 0 if item["frame"] == 2 else item["frame"]}
    if item["command"] == mavlink.MAV_CMD_NAV_LOITER_TURNS:
        radius = abs(item["param3"])
        radius = int(radius) if radius <= 255 else min(int(radius / 10), 255) * 10
        item |= {"param1": min(int(item["param1"]), 255), "param3": math.copysign(radius, item["param3"])}
    return item


class Peer:
    def __init__(self, autopilot=ARDUPILOT, drop=0.0, repeat=0.0, seed=0, **faults):
        """Faults: reject=index, capacity=count, silent_from=index, alter=function, lose_acks, boot=seconds, vehicle."""
        self._autopilot, self._drop, self._repeat, self._faults = autopilot, drop, repeat, faults
        self._random, self._started = random.Random(seed), time.monotonic()
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.bind(("127.0.0.1", 0))
        self._socket.settimeout(0.02)
        self.address = f"udpout:127.0.0.1:{self._socket.getsockname()[1]}"
        self._mav, self._client, self._expected = mavlink.MAVLink(self, 1, 1), None, 0
        self.items, self.heard, self.telemetry = [], set(), []
        self._stop, self._thread = threading.Event(), threading.Thread(target=self._run)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()
        self._socket.close()

    def _copies(self):
        return 0 if self._random.random() < self._drop else 1 + (self._random.random() < self._repeat)

    def write(self, data):
        for _ in range(self._copies() if self._client else 0):
            self._socket.sendto(data, self._client)

    def _booting(self):
        return time.monotonic() - self._started < self._faults.get("boot", 0)

    def _run(self):
        due = 0
        while not self._stop.is_set():
            if time.monotonic() > due:
                due = time.monotonic() + 0.1
                state = mavlink.MAV_STATE_BOOT if self._booting() else mavlink.MAV_STATE_STANDBY
                self._mav.heartbeat_send(self._faults.get("vehicle", 1), self._autopilot, 0, 0, state)
                for message in self.telemetry:
                    self._mav.send(message)
            try:
                data, self._client = self._socket.recvfrom(4096)
            except TimeoutError:
                continue
            for message in self._mav.parse_buffer(data) or ():
                self.heard.add(message.get_type())
                self._to = message.get_srcSystem(), message.get_srcComponent()
                for _ in range(0 if self._booting() else self._copies()):
                    getattr(self, f"_on_{message.get_type().lower()}", lambda _: None)(message)

    def _acknowledge(self, result):
        if result or not self._faults.get("lose_acks"):
            self._mav.mission_ack_send(*self._to, result)

    def _request_next(self):
        ask = self._mav.mission_request_send if self._autopilot == ARDUPILOT else self._mav.mission_request_int_send
        if len(self.items) < self._faults.get("silent_from", math.inf):
            ask(*self._to, len(self.items))

    def _on_mission_count(self, message):
        if message.count > self._faults.get("capacity", math.inf):
            self._acknowledge(mavlink.MAV_MISSION_NO_SPACE)
        else:
            self.items, self._expected = [], message.count
            self._request_next()

    def _on_mission_item_int(self, message):
        item = {field: getattr(message, field) for field in FIELDS}
        if len(self.items) == self._expected:
            return self._acknowledge(mavlink.MAV_MISSION_ERROR)
        if message.seq != len(self.items):
            self._acknowledge(mavlink.MAV_MISSION_INVALID_SEQUENCE)
            return self._request_next()
        if self._autopilot == ARDUPILOT:
            item = as_arduplane_stores(item) if message.seq else item | {"x": 1, "y": 2, "z": 3.0}
        if item is None or message.seq == self._faults.get("reject"):
            return self._acknowledge(mavlink.MAV_MISSION_UNSUPPORTED)
        self.items.append(self._faults.get("alter", dict)(item))
        return self._acknowledge(0) if len(self.items) == self._expected else self._request_next()

    def _on_mission_request_list(self, _):
        self._mav.mission_count_send(*self._to, len(self.items))

    def _on_mission_request_int(self, message):
        if message.seq < len(self.items):
            self._mav.mission_item_int_send(*self._to, message.seq, *self.items[message.seq].values())
