"""A vehicle's end of MAVLink, on loopback. It flies nothing.

Its habits and refusals are those that ArduPlane 4.5 and 4.7 and PX4 1.16 show in their sources and in SITL.
"""

import math
import random
import socket
import struct
import threading
import time

from pymavlink.dialects.v20 import ardupilotmega as mavlink

ARDUPILOT = mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA
PX4 = mavlink.MAV_AUTOPILOT_PX4
FIELDS = ("frame", "command", "current", "autocontinue", "param1", "param2", "param3", "param4", "x", "y", "z")
MISSION = 0
FENCE = 1
MODES = {
    ARDUPILOT: {"manual": 0, "mission": 10, "hold": 15, "return": 11},
    PX4: {"manual": 1 << 16, "mission": 4 << 16 | 4 << 24, "hold": 4 << 16 | 3 << 24, "return": 4 << 16 | 5 << 24},
}
_PLACED_IN_PX4 = {16, 17, 19, 21, 22, 31, 195, 4501}
_UNPLACED_IN_PX4 = {20, 177, 178, 189, 197, 203, 206, 2500, 2501}
STOCK = {
    ARDUPILOT: {
        **{"NAVL1_PERIOD": 17.0, "NAVL1_DAMPING": 0.75, "NAVL1_LIM_BANK": 0.0, "ROLL_LIMIT_DEG": 45.0},
        **{"AIRSPEED_MIN": 9, "AIRSPEED_MAX": 50, "AIRSPEED_CRUISE": 12.0, "WP_MAX_RADIUS": 0, "RTL_RADIUS": 0},
        **{"MNT1_TYPE": 1, "CAM1_TYPE": 0, "CAM_MAX_ROLL": 0, "CAM1_INTRVAL_MIN": 0.0},
        **{"FENCE_ENABLE": 0, "FENCE_TYPE": 1, "FENCE_ACTION": 1, "FENCE_AUTOENABLE": 0, "FENCE_ALT_MAX": 1000.0},
        **{"ALT_OFFSET": 0, "FLIGHT_OPTIONS": 0, "MIS_OPTIONS": 0, "MIS_RESTART": 0, "MIN_GROUNDSPEED": 0.0},
        **{"LAND_TYPE": 0, "TECS_APPR_SMAX": 0.0, "MNT1_DEFLT_MODE": 1, "RTL_CLIMB_MIN": 0, "WP_LOITER_RAD": 60},
        **{"FS_SHORT_ACTN": 0, "FS_LONG_ACTN": 0, "BATT_MONITOR": 4, "BATT_CAPACITY": 3300},
        **{"BATT_FS_LOW_ACT": 0, "BATT_FS_CRT_ACT": 0, "BATT_LOW_MAH": 0.0, "BATT_LOW_VOLT": 0.0},
    },
    PX4: {
        **{"NPFG_PERIOD": 10.0, "NPFG_DAMPING": 0.7, "NPFG_SW_DST_MLT": 0.32, "FW_R_LIM": 50.0, "NAV_ACC_RAD": 10.0},
        **{"FW_AIRSPD_MIN": 10.0, "FW_AIRSPD_MAX": 50.0, "MIS_DIST_1WP": 900.0, "MIS_TKO_LAND_REQ": 0, "GF_ACTION": 2},
        **{"MNT_MODE_IN": -1, "MNT_MODE_OUT": 2, "MNT_DO_STAB": 0, "MNT_RANGE_PITCH": 90.0, "TRIG_MODE": 0},
        **{"BAT_EMERGEN_THR": 0.05, "GF_MAX_HOR_DIST": 0.0, "GF_MAX_VER_DIST": 0.0, "COM_FLT_TIME_MAX": -1},
        **{"COM_FAIL_ACT_T": 5.0, "COM_RCL_EXCEPT": 0, "COM_FLTT_LOW_ACT": 3},
        **{"COM_LOW_BAT_ACT": 0, "BAT_CRIT_THR": 0.07, "NAV_RCL_ACT": 2, "NAV_DLL_ACT": 0, "NAV_FW_ALT_RAD": 10.0},
    },
}


def as_arduplane_stores(item):
    """Return what ArduPlane 4.5 keeps of an item, or None if it refuses it."""
    if item["command"] in (195, 197, 4501):
        return None
    if item["command"] != mavlink.MAV_CMD_NAV_WAYPOINT and any(math.isnan(item[f"param{k}"]) for k in (1, 2, 3, 4)):
        return None
    item = item | {"z": math.floor(item["z"] * 100) / 100, "frame": 0 if item["frame"] == 2 else item["frame"]}
    if item["command"] == mavlink.MAV_CMD_NAV_WAYPOINT:
        item |= {"param2": min(int(item["param2"]), 255)}
    if item["command"] == mavlink.MAV_CMD_NAV_LOITER_TURNS:
        radius = abs(item["param3"])
        radius = int(radius) if radius <= 255 else min(int(radius / 10), 255) * 10
        item |= {"param1": min(int(item["param1"]), 255), "param3": math.copysign(radius, item["param3"])}
    if item["command"] == mavlink.MAV_CMD_NAV_LOITER_TIME:
        item |= {"param1": int(item["param1"]), "param2": 0, "param3": -1 if item["param3"] < 0 else 1}
    return item


def as_px4_stores(item):
    return item if item["command"] in (_UNPLACED_IN_PX4 if item["frame"] == 2 else _PLACED_IN_PX4) else None


def _px4_objection(items, fence, parameters):
    if parameters["MIS_TKO_LAND_REQ"] == 2 and items[-1]["command"] != 21:
        return "Mission rejected: Landing waypoint/pattern required.\t"
    for number, item in enumerate(items, 1):
        for circle in (each for each in fence if each["command"] == 5004 and item["command"] in (16, 17, 19, 21, 31)):
            east = (item["y"] - circle["y"]) * math.cos(math.radians(item["x"] * 1e-7))
            if math.hypot(item["x"] - circle["x"], east) * 0.01112 < circle["param1"]:
                return f"Geofence violation for waypoint {number}\t"
    return None


class Peer:
    """Set its state through keywords or attributes.

    Faults: reject=index, capacity=count, silent_from=index, alter=function, lose_acks, boot=seconds, vehicle=type,
    fade=(index, seconds), fade_reading=(index, seconds), refuse=commands, heeds=system, pilot_takes_over, mavlink_1,
    signs, drops_fence.
    """

    def __init__(self, autopilot=ARDUPILOT, drop=0.0, repeat=0.0, seed=0, **state):
        self.system = 1
        self.armed = False
        self.mode = "manual"
        self.index = 0
        self.status = mavlink.MAV_STATE_STANDBY
        self.home = (47.0, 8.0, 400.0)
        self.position = None
        self.velocity = (0, 0)
        self.battery = -1
        self.others = []
        self.telemetry = []
        self.items = []
        self.fence = []
        self.parameters = STOCK[autopilot] | state.pop("parameters", {})
        for name in set(state) & set(vars(self)):
            setattr(self, name, state.pop(name))
        self.patience = state.pop("patience", 8 if autopilot == ARDUPILOT else 5)
        self.heard = set()
        self.addressed = set()
        self.events = []
        self._autopilot = autopilot
        self._drop = drop
        self._repeat = repeat
        self._faults = state
        self._random = random.Random(seed)
        self._started = time.monotonic()
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.bind(("127.0.0.1", 0))
        self._socket.settimeout(0.02)
        self.address = f"udpout:127.0.0.1:{self._socket.getsockname()[1]}"
        self._mav = mavlink.MAVLink(self, self.system, 1)
        self._client = None
        if state.get("mavlink_1"):
            send = self._mav.send
            self._mav.send = lambda message, **_: send(message, force_mavlink1=True)
        if state.get("signs"):
            self._mav.signing.secret_key = bytes(32)
            self._mav.signing.sign_outgoing = True
        self._incoming = None
        self._expected = 0
        self._kind = MISSION
        self._last_item = 0
        self._faded_until = 0
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._run)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()
        self._socket.close()

    def _copies(self):
        if time.monotonic() < self._faded_until or self._random.random() < self._drop:
            return 0
        return 2 if self._random.random() < self._repeat else 1

    def write(self, data):
        for _ in range(self._copies() if self._client else 0):
            self._socket.sendto(data, self._client)

    def _fade_at(self, fault, index):
        if self._faults.get(fault, (None,))[0] == index:
            self._faded_until = time.monotonic() + self._faults.pop(fault)[1]

    def _booting(self):
        return time.monotonic() - self._started < self._faults.get("boot", 0)

    def _beat(self):
        for system, component, kind, autopilot in self.others:
            mavlink.MAVLink(self, system, component).heartbeat_send(kind, autopilot, 0, 0, mavlink.MAV_STATE_STANDBY)
        state = mavlink.MAV_STATE_BOOT if self._booting() else self.status
        mode = MODES[self._autopilot][self.mode]
        self._mav.heartbeat_send(self._faults.get("vehicle", 1), self._autopilot, 128 * self.armed + 1, mode, state)
        for message in self.telemetry:
            self._mav.send(message)
        if self._incoming is not None and time.monotonic() > self._last_item + self.patience:
            self._incoming = None
            self._acknowledge(mavlink.MAV_MISSION_OPERATION_CANCELLED)

    def _run(self):
        due = 0
        while not self._stop.is_set():
            if time.monotonic() > due:
                due = time.monotonic() + 0.1
                self._beat()
            try:
                data, self._client = self._socket.recvfrom(4096)
            except TimeoutError:
                continue
            for message in () if self._faults.get("signs") else self._mav.parse_buffer(data) or ():
                self.heard.add(message.get_type())
                self._to = message.get_srcSystem(), message.get_srcComponent()
                if hasattr(message, "target_system"):
                    self.addressed.add((message.target_system, message.target_component))
                    is_ours = message.target_system == self.system and self._faults.get("heeds") in (None, self._to[0])
                    for _ in range(self._copies() if is_ours and not self._booting() else 0):
                        getattr(self, f"_on_{message.get_type().lower()}", lambda _: None)(message)

    def _acknowledge(self, result):
        if result or not self._faults.get("lose_acks"):
            self._mav.mission_ack_send(*self._to, result, self._kind)

    def _request_next(self):
        ask = self._mav.mission_request_send if self._autopilot == ARDUPILOT else self._mav.mission_request_int_send
        if len(self._incoming) < self._faults.get("silent_from", math.inf):
            ask(*self._to, len(self._incoming), self._kind)

    def _on_mission_count(self, message):
        self._kind = message.mission_type
        self._last_item = time.monotonic()
        room = (84 if self._autopilot == ARDUPILOT else 64) if self._kind else self._faults.get("capacity", math.inf)
        if message.count > room:
            return self._acknowledge(mavlink.MAV_MISSION_NO_SPACE)
        self.events.append(f"{'fence' if self._kind else 'mission'} in {self.mode}")
        self._incoming = []
        self._expected = message.count
        if self._faults.get("pilot_takes_over"):
            self.mode = "manual"
        return self._request_next()

    def _on_mission_item_int(self, message):
        item = {field: getattr(message, field) for field in FIELDS}
        self._last_item = time.monotonic()
        if self._incoming is None:
            return self._acknowledge(mavlink.MAV_MISSION_ERROR)
        if message.seq != len(self._incoming):
            self._acknowledge(mavlink.MAV_MISSION_INVALID_SEQUENCE)
            return self._request_next()
        self._fade_at("fade", message.seq)
        if self._kind == MISSION:
            if self._autopilot == PX4:
                item = as_px4_stores(item)
            else:
                item = as_arduplane_stores(item) if message.seq else item | {"x": 1, "y": 2, "z": 3.0}
            if item is None or message.seq == self._faults.get("reject"):
                return self._acknowledge(mavlink.MAV_MISSION_UNSUPPORTED)
        self._incoming.append(self._faults.get("alter", dict)(item))
        if self._kind == MISSION and self._autopilot == ARDUPILOT:
            self.items[message.seq : message.seq + 1] = self._incoming[-1:]
            del self.items[self._expected :]
        return self._finish() if len(self._incoming) == self._expected else self._request_next()

    def _finish(self):
        received = self._incoming
        self._incoming = None
        self._acknowledge(0)
        if self._kind == FENCE:
            self.fence = received
            if self._faults.get("drops_fence"):
                self._mav.statustext_send(2, b"Geofence invalid, doesn't contain Home position")
        elif self._autopilot == PX4 and repr(received) != repr(self.items):
            self.items = received
            self.index = next((index for index, item in enumerate(received) if item["current"]), self.index)
            if objection := _px4_objection(self.items, self.fence, self.parameters):
                for chunk, at in enumerate(range(0, len(objection), 50)):
                    self._mav.statustext_send(
                        2, objection[at : at + 50].encode(), 7 if len(objection) > 50 else 0, chunk
                    )

    def _on_mission_clear_all(self, _):
        self.items = []
        self._kind = MISSION
        self._acknowledge(0)

    def _stored(self, message):
        return self.fence if message.mission_type else self.items

    def _on_mission_request_list(self, message):
        self._mav.mission_count_send(*self._to, len(self._stored(message)), message.mission_type)

    def _on_mission_request_int(self, message):
        self._fade_at("fade_reading", message.seq)
        if message.seq < len(stored := self._stored(message)):
            self._mav.mission_item_int_send(*self._to, message.seq, *stored[message.seq].values(), message.mission_type)

    def _on_mission_set_current(self, message):
        if "set_current" not in self._faults.get("refuse", ()):
            self.index = max(message.seq, int(self._autopilot == ARDUPILOT))
        self._mav.mission_current_send(self.index)

    def _send_parameter(self, name):
        value = self.parameters[name]
        kind = 6 if isinstance(self.parameters[name], int) else 9
        if kind == 6 and self._autopilot == PX4:
            (value,) = struct.unpack("<f", struct.pack("<i", value))
        self._mav.param_value_send(name.encode(), value, kind, len(self.parameters), 0)

    def _on_param_request_read(self, message):
        if message.param_id in self.parameters:
            self._send_parameter(message.param_id)

    def _on_param_set(self, message):
        value = message.param_value
        kind = type(self.parameters[message.param_id])
        if kind is int and self._autopilot == PX4:
            (value,) = struct.unpack("<i", struct.pack("<f", value))
        self.parameters[message.param_id] = kind(value)
        self._send_parameter(message.param_id)

    def _send_place(self, wanted):
        if wanted == 42:
            self._mav.mission_current_send(self.index)
        if wanted == 1:
            self._mav.sys_status_send(0, 0, 0, 0, 0, 0, self.battery, 0, 0, 0, 0, 0, 0)
        if self.home is None or wanted in (1, 42):
            return
        lat, lon, altitude = self.home if wanted == 242 else self.position or self.home
        place = round(lat * 1e7), round(lon * 1e7), round(altitude * 1e3)
        if wanted == 242:
            self._mav.home_position_send(*place, 0, 0, 0, [1, 0, 0, 0], 0, 0, 0)
        else:
            east, north = (round(100 * speed) for speed in self.velocity)
            self._mav.global_position_int_send(0, *place, round((altitude - self.home[2]) * 1e3), north, east, 0, 0)

    def _on_command_long(self, message):
        known = {176, 511, 512, *({192, 224} if self._autopilot == ARDUPILOT else {34})}
        command = message.command
        is_known = message.command in known - set(self._faults.get("refuse", ()))
        if is_known and command == 512:
            self._send_place(message.param1)
        elif is_known and command == 224:
            self.index = int(message.param1)
        elif is_known and command in (34, 192):
            self.mode = "hold"
            self.held_at = (message.x * 1e-7, message.y * 1e-7, message.z)
        elif is_known and command == 176:
            code = (
                int(message.param2)
                if self._autopilot == ARDUPILOT
                else int(message.param2) << 16 | int(message.param3) << 24
            )
            self.mode = next(name for name, own in MODES[self._autopilot].items() if own == code)
            self.events.append(f"{self.mode} from item {self.index}")
        self._mav.command_ack_send(command, 0 if is_known else mavlink.MAV_RESULT_UNSUPPORTED)

    _on_command_int = _on_command_long
