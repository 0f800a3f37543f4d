"""The model of each autopilot, with its aircraft."""

from ...autopilot.export_context import ExportContext
from ...autopilot.firmware import ARDUPLANE, PX4
from ..aircraft import wind_velocity
from .airframe import Airframe
from .arduplane import ArduPlane, arduplane_airframe
from .payload import Payload
from .pilot import ParameterValues, Pilot, Step
from .px4 import Px4, px4_airframe

_PILOTS = {ARDUPLANE.name: ArduPlane, PX4.name: Px4}
_AIRFRAMES = {ARDUPLANE.name: arduplane_airframe, PX4.name: px4_airframe}


def airframe_for(context: ExportContext, position: complex, air_velocity: complex, tuning: ParameterValues) -> Airframe:
    airframe = _AIRFRAMES[context.autopilot.name](position, air_velocity, wind_velocity(context.mission), tuning)
    airframe.can_hover = context.mission.vehicle.hover is not None
    return airframe


def pilot_for(context: ExportContext, steps: list[Step], aircraft: Airframe, tuning: ParameterValues) -> Pilot:
    """Return the model of a mission's autopilot. `steps` starts with home."""
    thinness = (context.speed / context.airspeed) ** 2
    payload = Payload(context.options.slew_rate, context.mission.vehicle.camera)
    pilot = _PILOTS[context.autopilot.name](steps, aircraft, payload, tuning, thinness)
    pilot.flies_every_lap = context.flight is not None
    return pilot
