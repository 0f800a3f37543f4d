"""JSBSim's six-degree-of-freedom Cessna 172, under bank, height and speed loops."""

import math
import tempfile

import jsbsim

from ..faults import Fault
from ..values.errors import PlannerError
from ..values.mission import Mission
from ..values.mission_parts import Pose
from .aircraft import STEP_SECONDS, State, ground_elevation, start_state, wind_velocity

_FOOT = 0.3048
_CONTROL_STEPS = 4
_FRAMES_A_CONTROL_STEP = 3
# The model's elevator: radians of slack, and of travel for a full command down and up.
_SLACK = 0.05
_DOWN = math.radians(23)
_UP = math.radians(28)


def _clip(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)


class Cessna:
    """JSBSim's Cessna 172 as a flight model.

    It flies in the air mass, which the wind carries along. For a steady wind that is exact.
    """

    title = "JSBSim's six-degree-of-freedom Cessna 172"
    lag = 0.9

    def __init__(self, mission: Mission, start: Pose) -> None:
        self.state = start_state(mission, start)
        self._wind = wind_velocity(mission)
        self._speed = mission.vehicle.speed
        self._height = mission.vehicle.altitude
        self._ground = ground_elevation(mission)
        self._fdm = fdm = self._trimmed()
        self._pitch = fdm["attitude/theta-rad"]
        self._throttle = fdm["fcs/throttle-cmd-norm"]
        self._elevator = fdm["fcs/elevator-control"]
        self._aileron = fdm["fcs/aileron-cmd-norm"]
        self._rudder = fdm["fcs/rudder-cmd-norm"]
        self._last_elevator = self._elevator
        fdm["fcs/pitch-trim-cmd-norm"] = 0.0

    def _trimmed(self) -> jsbsim.FGFDMExec:
        jsbsim.FGJSBBase().debug_lvl = 0
        fdm = jsbsim.FGFDMExec(None)
        # The model opens a CSV log even when its output is off.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            fdm.set_output_path(folder)
            fdm.load_model("c172x")
            fdm.disable_output()
            fdm.set_dt(STEP_SECONDS / _CONTROL_STEPS / _FRAMES_A_CONTROL_STEP)
            fdm["ic/terrain-elevation-ft"] = self._ground / _FOOT
            fdm["ic/h-sl-ft"] = (self._ground + self._height) / _FOOT
            fdm["ic/psi-true-rad"] = (math.pi / 2 - self.state.heading) % math.tau
            fdm["ic/vt-fps"] = self._speed / _FOOT
            fdm.run_ic()
            fdm["propulsion/set-running"] = -1
            fdm["propulsion/fuel_freeze"] = 1
            fdm.run()
            try:
                fdm["simulation/do_simple_trim"] = 1
            except RuntimeError:
                raise PlannerError(
                    Fault("cannot_simulate", "JSBSim could not trim at this speed and height; use the point-mass model")
                ) from None
        return fdm

    def _hold_bank(self, right_bank: float, seconds: float) -> None:
        fdm = self._fdm
        error = right_bank - fdm["attitude/phi-rad"]
        self._aileron = _clip(self._aileron + 0.3 * _clip(error, 0.03) * seconds, 0.5)
        fdm["fcs/aileron-cmd-norm"] = _clip(self._aileron + 2.5 * error - 0.6 * fdm["velocities/p-rad_sec"], 1.0)
        fdm["fcs/rudder-cmd-norm"] = _clip(self._rudder - 3.0 * fdm["aero/beta-rad"], 1.0)

    def _hold_height(self, seconds: float) -> None:
        fdm = self._fdm
        low = self._ground + self._height - fdm["position/h-sl-meters"]
        sinking = _clip(0.25 * low, 2.0) - fdm["velocities/h-dot-fps"] * _FOOT
        self._pitch += 0.004 * sinking * seconds
        error = self._pitch + 0.025 * sinking - fdm["attitude/theta-rad"]
        self._elevator = _clip(self._elevator - 0.2 * error * seconds, 0.3)
        wanted = self._elevator - 0.9 * error + 0.3 * fdm["velocities/thetadot-rad_sec"]
        # Lead by the slack, which would otherwise swing the height by tens of metres.
        angle = wanted + math.copysign(_SLACK / 2, wanted - self._last_elevator)
        self._last_elevator = wanted
        fdm["fcs/elevator-cmd-norm"] = _clip(angle / (_DOWN if angle > 0 else _UP), 1.0)

    def _hold_speed(self, seconds: float) -> None:
        slow = self._speed - self._fdm["velocities/vt-fps"] * _FOOT
        self._throttle = min(max(self._throttle + 0.02 * slow * seconds, 0.0), 1.0)
        self._fdm["fcs/throttle-cmd-norm"] = min(max(self._throttle + 0.12 * slow, 0.0), 1.0)

    def step(self, bank: float, climb: float = 0.0) -> None:
        """Fly for one step at a bank. It holds its height, whatever `climb` is."""
        fdm = self._fdm
        seconds = STEP_SECONDS / _CONTROL_STEPS
        self._hold_speed(STEP_SECONDS)
        for _ in range(_CONTROL_STEPS):
            self._hold_bank(-bank, seconds)
            self._hold_height(seconds)
            for _ in range(_FRAMES_A_CONTROL_STEP):
                fdm.run()
        velocity = complex(fdm["velocities/v-east-fps"], fdm["velocities/v-north-fps"]) * _FOOT + self._wind
        self.state = State(
            self.state.position + (self.state.velocity + velocity) / 2 * STEP_SECONDS,
            velocity,
            fdm["position/h-sl-meters"] - self._ground,
            math.pi / 2 - fdm["attitude/psi-rad"],
            -fdm["attitude/phi-rad"],
        )
