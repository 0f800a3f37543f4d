"""Starts a SITL program that the user has built, and plays the operator who arms it and watches it fly."""

import contextlib
import math
import os
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

os.environ["MAVLINK20"] = "1"
from pymavlink import mavutil

from uav_surveillance_planner import Mission, Origin
from uav_surveillance_planner.autopilot.firmware import CLIMB_RESERVE
from uav_surveillance_planner.elevation.ground import ground_of
from uav_surveillance_planner.geometry.compass import compass_of
from uav_surveillance_planner.geometry.geodesy import LocalFrame
from uav_surveillance_planner.values.aircraft_performance import equivalent_airspeed

_ARM = 400
_SET_MODE = 176
_CHANGE_SPEED = 178
_SET_INTERVAL = 511
_REQUEST_MESSAGE = 512
_GO_AROUND = 191
_REPOSITION = 192
_SYSTEM_TIME = 2
_POSITION = 33
_ATTITUDE = 30
_MISSION_CURRENT = 42
_GIMBAL = 285
_BATTERY_STATUS = 147
_VERSION = 148
# The aircraft's own equipment, which no export can know: a servo mount and a servo shutter.
_ARDUPLANE_AIRCRAFT = {
    **{"MNT1_TYPE": 1, "SERVO9_FUNCTION": 6, "SERVO10_FUNCTION": 7, "SERVO11_FUNCTION": 8},
    **{"CAM1_TYPE": 1, "SERVO12_FUNCTION": 10},
    # These only spare the computer.
    **{"EK2_ENABLE": 0, "EK3_IMU_MASK": 1, "SIM_RATE_HZ": 400, "TERRAIN_ENABLE": 0, "SIM_TERRAIN": 0},
    **{"BATT_MONITOR": 0, "LOG_BITMASK": 4390 | 1 << 11, "LOG_FILE_RATEMAX": 10, "LOG_DISARMED": 0},
}
_JET = {
    **{"AIRSPEED_MIN": 25, "AIRSPEED_MAX": 80, "SCALING_SPEED": 40, "TRIM_THROTTLE": 36, "TKOFF_ROTATE_SPD": 20},
    **{"RLL_RATE_FF": 0.57, "RLL_RATE_P": 0.13, "RLL_RATE_I": 0.5, "RLL_RATE_D": 0, "RLL2SRV_TCONST": 0.5},
    **{"PTCH_RATE_FF": 0.69, "PTCH_RATE_P": 0.09, "PTCH_RATE_I": 0.5, "PTCH_RATE_D": 0, "TECS_CLMB_MAX": 15},
}
_JET_FROM_SPEED = 30
# The simulator is started this long before time zero, to settle and to take its mission.
_SECONDS_TO_PREPARE = 120
_ARDUPLANE_MODES = {"mission": (10,), "return": (11,)}
_PX4_MODES = {"mission": (4, 4), "return": (4, 5)}
# Its rotors have servos 5 to 8, and need the faster loop.
_QUADPLANE = {"Q_ASSIST_SPEED": 14, "SIM_RATE_HZ": 1200}
_BATTERY = {"BATT_MONITOR": 4, "BATT_CAPACITY": 100_000, "LOG_BITMASK": 4390 | 1 << 11 | 1 << 9}
_PX4_AIRCRAFT = {"MNT_MODE_OUT": 0, "SDLOG_MODE": 0, "SDLOG_PROFILE": 1, "SIM_BAT_ENABLE": 0, "CBRK_SUPPLY_CHK": 894281}
# Most aircraft have no range finder. The simulated one would hide what a landing does without it.
_PX4_AIRCRAFT |= {"EKF2_RNG_CTRL": 0, "SIH_DISTSNSR_OVR": 10_000}
# Only the operator may allow a steeper approach, as the valleys need.
_PX4_AIRCRAFT |= {"FW_LND_ANG": 8.0}


class Operator:
    """A ground station on a port of its own, so that the upload under test has the other."""

    def __init__(self, autopilot: str, folder: Path, address: str, upload_address: str) -> None:
        self.autopilot = autopilot
        self.folder = folder
        self.upload_address = upload_address
        self._link = mavutil.mavlink_connection(address, dialect="ardupilotmega", retries=60)
        self._link.setup_logfile(str(folder / "flight.tlog"), "wb")
        self._beat_due = 0.0
        self.texts = []
        self.until(lambda: self._link.target_system, 60, "a heartbeat")
        for message in (_SYSTEM_TIME, _POSITION, _ATTITUDE, _MISSION_CURRENT, _GIMBAL, _BATTERY_STATUS):
            self._command(_SET_INTERVAL, message, 200_000)
        self._command(_REQUEST_MESSAGE, _VERSION)

    def _latest(self, kind: str, field: str) -> Any:
        return getattr(self._link.messages.get(kind), field, 0)

    def _command(self, command: int, *params: float) -> None:
        self._link.mav.command_long_send(self._link.target_system, 1, command, 0, *params, *[0] * (7 - len(params)))

    @property
    def seconds(self) -> float:
        return self._latest("GLOBAL_POSITION_INT", "time_boot_ms") / 1000

    @property
    def item(self) -> int:
        return self._latest("MISSION_CURRENT", "seq")

    @property
    def height(self) -> float:
        return self._latest("GLOBAL_POSITION_INT", "relative_alt") / 1000

    @property
    def charge_used(self) -> float:
        """In mAh."""
        return self._latest("BATTERY_STATUS", "current_consumed")

    @property
    def is_returning(self) -> bool:
        return self._link.flightmode == "RTL"

    @property
    def place(self) -> tuple[float, float]:
        return self._latest("GLOBAL_POSITION_INT", "lat") / 1e7, self._latest("GLOBAL_POSITION_INT", "lon") / 1e7

    @property
    def version(self) -> str:
        return ".".join(str(self._latest("AUTOPILOT_VERSION", "flight_sw_version") >> k & 255) for k in (24, 16, 8))

    def until(
        self, is_done: Callable[[], Any], seconds: float, what: str, nudge: Callable[[], None] | None = None
    ) -> None:
        deadline = time.monotonic() + seconds
        while not is_done():
            if time.monotonic() > deadline:
                raise TimeoutError(f"waited {seconds:g} s for {what}; last said: {self.texts[-3:]}")
            if time.monotonic() > self._beat_due:
                self._beat_due = time.monotonic() + 0.2
                self._link.mav.heartbeat_send(6, 8, 0, 0, 4)
                if nudge:
                    nudge()
            message = self._link.recv_match(blocking=True, timeout=0.1)
            if message and message.get_type() == "STATUSTEXT":
                self.texts.append(message.text)

    def await_home(self) -> None:
        """Let the estimator settle, so that home's height is final."""
        self.until(lambda: self.seconds > 45 and self._latest("GLOBAL_POSITION_INT", "lat"), 120, "a position")

    def await_time(self, utc: float, speedup: float) -> None:
        """Wait until the autopilot's clock reads some UTC seconds. The last of the wait is in real time."""

        def seconds_left() -> float:
            return utc - self._latest("SYSTEM_TIME", "time_unix_usec") / 1e6

        self.set_speedup(speedup)
        self.until(lambda: seconds_left() < speedup / 2, 600, "the launch time")
        self.set_speedup(1)
        self.until(lambda: seconds_left() <= 0, 120, "the launch time")

    def set_mode(self, mode: str) -> None:
        self._command(_SET_MODE, 1, *(_ARDUPLANE_MODES if self.autopilot == "ardupilot" else _PX4_MODES)[mode])

    def set_parameter(self, name: str, value: float) -> None:
        self._link.mav.param_set_send(self._link.target_system, 1, name.encode(), value, 9)

    def go_to(self, lat: float, lon: float, altitude: float) -> None:
        place = round(lat * 1e7), round(lon * 1e7), altitude
        self._link.mav.command_int_send(self._link.target_system, 1, 0, _REPOSITION, 0, 0, -1, 1, 0, math.nan, *place)

    def launch(self) -> None:
        def nudge() -> None:
            self.set_mode("mission")
            self._command(_ARM, 1)

        self.until(self._link.motors_armed, 90, "arming", nudge)

    def go_around(self) -> None:
        self._command(_GO_AROUND)

    def await_landing(self, seconds: float) -> None:
        self.until(lambda: not self._link.motors_armed(), seconds, "the landing")

    def change_speed(self, airspeed: float) -> None:
        self._command(_CHANGE_SPEED, 0, airspeed, -1)

    def set_speedup(self, factor: float) -> None:
        """PX4's is fixed at its start."""
        if self.autopilot == "ardupilot":
            self.set_parameter("SIM_SPEEDUP", factor)

    def log(self) -> Path:
        return max((*self.folder.rglob("*.BIN"), *self.folder.rglob("*.ulg")), key=lambda path: path.stat().st_mtime)


def _home(mission: Mission, ground_error: float) -> Origin:
    """Return where the aircraft stands. The simulator's ground is level, at that height."""
    home = mission.origin
    if launch := mission.launch:
        lat, lon = LocalFrame(home).place(launch.x, launch.y)
        home = Origin(lat, lon, ground_of(mission).height(launch.x, launch.y) if mission.terrain else home.elevation)
    return replace(home, elevation=home.elevation + ground_error)


def _arduplane(
    program: Path,
    folder: Path,
    mission: Mission,
    origin: Origin,
    heading: float,
    speedup: float,
    params: Path,
    quadplane: bool,
    turbulence: float,
) -> Any:
    is_jet = mission.vehicle.speed > _JET_FROM_SPEED
    # This simulator corrects the airspeed for density twice; the pitot's ratio takes one out again.
    thinness = equivalent_airspeed(1.0, origin.elevation + mission.vehicle.altitude) ** -2
    values = {**_ARDUPLANE_AIRCRAFT, **(_JET if is_jet else {}), "ARSPD_RATIO": 2 * thinness}
    values |= {"SIM_WIND_SPD": mission.wind.speed, "SIM_WIND_DIR": (compass_of(mission.wind.towards) + 180) % 360}
    values["SIM_WIND_TURB"] = turbulence
    if mission.terrain:
        # The least that the export advises.
        values["TECS_CLMB_MAX"] = math.ceil(10 * CLIMB_RESERVE * mission.vehicle.climb_rate) / 10
    if mission.is_whole_flight:
        values |= _BATTERY
    if hover := mission.vehicle.hover:
        values |= dict.fromkeys(("Q_WP_SPEED_UP", "Q_WP_SPEED_DN"), 100 * CLIMB_RESERVE * hover.rate)
    model = "plane-jet" if is_jet else "plane"
    defaults = "@ROMFS/models/plane.parm"
    if quadplane:
        # The program is in build/sitl/bin of its source tree.
        model = "quadplane"
        defaults = str(program.parents[3] / "Tools/autotest/default_params/quadplane.parm")
        values |= _QUADPLANE
    (folder / "aircraft.parm").write_text("".join(f"{name} {value}\n" for name, value in values.items()))
    command = [program, "--wipe", "--model", model, "--speedup", str(speedup)]
    command += ["--home", f"{origin.lat},{origin.lon},{origin.elevation},{heading}"]
    if mission.start_time:
        command += ["--start-time", str(int(mission.start_time.timestamp()) - _SECONDS_TO_PREPARE)]
    command += ["--defaults", f"{defaults},aircraft.parm,{params}"]
    return command, {}, "tcp:127.0.0.1:5760", "tcp:127.0.0.1:5762"


def _px4(
    program: Path, folder: Path, mission: Mission, origin: Origin, heading: float, speedup: float, params: Path
) -> Any:
    rows = [line.split() for line in params.read_text().splitlines() if line[0] != "#"]
    values = _PX4_AIRCRAFT | {name: value for _, _, name, value, _ in rows}
    model = "sihsim_airplane"
    if hover := mission.vehicle.hover:
        model = "sihsim_standard_vtol"
        speeds = "MPC_Z_V_AUTO_UP", "MPC_Z_V_AUTO_DN", "MPC_Z_VEL_MAX_UP", "MPC_Z_VEL_MAX_DN"
        values |= dict.fromkeys(speeds, CLIMB_RESERVE * hover.rate)
    environment = {f"PX4_PARAM_{name}": value for name, value in values.items()}
    environment |= {"PX4_SIM_MODEL": model, "PX4_SIMULATOR": "sihsim", "PX4_SIM_SPEED_FACTOR": speedup}
    environment |= {"PX4_HOME_LAT": origin.lat, "PX4_HOME_LON": origin.lon, "PX4_HOME_ALT": origin.elevation}
    return [program, "-d", program.parent.parent / "etc"], environment, "udpin:127.0.0.1:14550", "udpin:127.0.0.1:14540"


@contextlib.contextmanager
def running(
    autopilot: str,
    program: Path,
    folder: Path,
    mission: Mission,
    heading: float,
    speedup: float,
    params: Path,
    *,
    quadplane: bool = False,
    ground_error: float = 0.0,
    turbulence: float = 0.0,
) -> Iterator[Operator]:
    """Call it only inside a private network: both programs listen on every interface.

    `turbulence` is the standard deviation of the gusts, in m/s. Only ArduPlane's simulator has any.
    """
    start = partial(_arduplane, quadplane=quadplane, turbulence=turbulence) if autopilot == "ardupilot" else _px4
    command, added, *addresses = start(program, folder, mission, _home(mission, ground_error), heading, speedup, params)
    environment = os.environ | {name: str(value) for name, value in added.items()}
    with (
        (folder / "console.txt").open("w") as console,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=console, stderr=console) as process,
    ):
        try:
            yield Operator(autopilot, folder, *addresses)
        finally:
            process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(5)
            process.kill()
