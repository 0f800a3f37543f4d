"""Chooses the aircraft that stands in for a mission's own."""

import importlib.util
import math

from ..faults import Fault
from ..values import validation as check
from ..values.aircraft_performance import equivalent_airspeed, planned_bank
from ..values.errors import InputError
from ..values.mission import Mission
from ..values.mission_parts import Pose
from ..values.plan import Plan
from .aircraft import FlightModel, PointMass, ground_elevation

MODELS = ("auto", "jsbsim", "point-mass")


def why_not_jsbsim(mission: Mission) -> str:
    """Say why JSBSim's Cessna 172 cannot stand in for this aircraft, or nothing if it can."""
    height = ground_elevation(mission) + mission.vehicle.altitude
    if mission.terrain:
        return "its Cessna 172 is flown only over flat ground"
    if mission.is_whole_flight:
        return "its Cessna 172 is flown level, and a whole flight climbs and descends"
    if importlib.util.find_spec("jsbsim") is None:
        return "the jsbsim package is not installed"
    if not 33 <= equivalent_airspeed(mission.vehicle.speed, height) <= 50:
        return "its Cessna 172 cruises at 33 to 50 m/s equivalent airspeed"
    if planned_bank(mission) > math.radians(30) or height > 3000 or mission.vehicle.altitude < 50:
        return "its Cessna 172 is flown up to 30° of bank, from 50 m above the ground to 3000 m"
    return ""


def make_aircraft(plan: Plan, model: str, start: Pose) -> FlightModel:
    mission = plan.mission
    obstacle = why_not_jsbsim(mission)
    if check.choice("model", model, MODELS) == "jsbsim" and obstacle:
        raise InputError(Fault("cannot_simulate", "JSBSim cannot fly this mission: {cause}", cause=obstacle))
    if model == "point-mass" or obstacle:
        return PointMass(mission, start)
    from .cessna import Cessna

    return Cessna(mission, start)
