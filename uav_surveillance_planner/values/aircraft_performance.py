"""How an aircraft handles in the air: the speed and bank that it needs, and how far it strays."""

import math
from typing import Any

from ..faults import Change, Fault, Figure, Key, Remedy
from .mission import Mission
from .mission_parts import CALM, GRAVITY, Vehicle, Wind

# ArduPlane banked 2.4 s before the end of a lane; docs/flight_tests.md has the flights.
_EARLY_BANK_SECONDS = 2.5


def _bank(vehicle: Vehicle) -> float:
    return math.atan(vehicle.speed**2 / (GRAVITY * vehicle.turn_radius))


def planned_bank(mission: Mission) -> float:
    return _bank(mission.vehicle)


def _doubt(key: str, wording: str, **figures: Any) -> Fault:
    return Fault("aircraft_unusual", wording, where=["vehicle"], path=("vehicle", key), **figures)


def _turn_doubt(vehicle: Vehicle, consequence: str) -> Fault:
    usual = vehicle.speed**2 / (GRAVITY * math.tan(math.radians(35)))
    return _doubt(
        "turn_radius",
        "turning at {radius:.3g} radius and {speed} needs {bank:.0f} of bank, {consequence}; "
        "35° gives a {key.turn_radius} of {usual:.0f}",
        radius=Figure(vehicle.turn_radius, "m", "turn_radius"),
        speed=Figure(vehicle.speed, "m/s", "vehicle.speed"),
        bank=Figure(math.degrees(_bank(vehicle)), "°"),
        consequence=consequence,
        usual=Figure(usual, "m", "turn_radius"),
    )


def doubts_about(vehicle: Vehicle) -> list[Fault]:
    """Name what no surveillance aeroplane does, which is mostly a figure in the wrong unit."""
    bank = math.degrees(_bank(vehicle))
    doubts = []
    if bank > 55:
        doubts.append(_turn_doubt(vehicle, "which an autopilot will not hold"))
    if bank < 3:
        doubts.append(_turn_doubt(vehicle, "so the tour will be needlessly long"))
    if not 7 <= vehicle.speed <= 110:
        speed = Figure(vehicle.speed, key="vehicle.speed")
        wording = "a speed of {speed} is unusual for a fixed-wing aircraft"
        doubts.append(_doubt("speed", wording, typed="; it is in m/s", speed=speed))
    if not 20 <= vehicle.altitude <= 8000:
        altitude = Figure(vehicle.altitude, key="altitude")
        wording = "an altitude of {altitude} is unusual"
        doubts.append(_doubt("altitude", wording, typed="; it is in metres above the ground", altitude=altitude))
    return doubts


def equivalent_airspeed(true_airspeed: float, height: float) -> float:
    """Convert in the standard atmosphere, at a height above sea level in metres, up to 20 km."""
    density_ratio = (1 - 2.25577e-5 * min(height, 11000.0)) ** 4.25588 * math.exp(-max(height - 11000, 0) / 6341.6)
    return true_airspeed * math.sqrt(density_ratio)


def guidance_period(vehicle: Vehicle) -> float:
    """Return the longest period, in seconds, at which guidance holds the tightest turn. Slower, it flies wide."""
    return float(min(max(round(4 * vehicle.turn_radius / vehicle.speed), 10), 15))


def automatic_margin(vehicle: Vehicle, wind: Wind = CALM) -> float:
    """Estimate how far an aircraft strays from its track under ArduPlane or PX4.

    The estimate bounds the flights of docs/flight_tests.md. Their errors grew with the ground speed, and in tight
    turns with the sideways acceleration and the square of the guidance period.

    Args:
        vehicle: the aircraft.
        wind: the wind that it flies in.

    Returns:
        The `tracking_margin` and `clearance` that it needs, in metres.
    """
    in_turns = 3.0 + 0.0125 * guidance_period(vehicle) ** 2 * vehicle.speed**2 / vehicle.turn_radius
    return float(math.ceil(max(8.0 + 0.45 * (vehicle.speed + wind.speed), in_turns)))


def automatic_lead_in(vehicle: Vehicle) -> float:
    """Return the metres that an aircraft takes to settle on a line after a turn, in calm air.

    ArduPlane at 20 m/s was within 5 m and 5° of level after 100 m with a guidance period of 14 s, and after 41 m
    with one of 10 s. This line passes through both.
    """
    return float(math.ceil(vehicle.speed * (0.74 * guidance_period(vehicle) - 5.35)))


def lead_in_metres(mission: Mission, course: float, *, is_map: bool = False) -> float:
    """Return how far an aircraft flies straight before a scan on some course.

    A fixed camera has to be level by then, and in those flights a wind of 5 m/s added up to 70 m from the side, and
    123 m from behind. A map on a gimbal only has to be near its lane, or its side overlap suffers.
    """
    camera = mission.vehicle.camera
    if camera is None or not mission.lead_in:
        return 0.0
    if not camera.fixed:
        return mission.lead_in if is_map else 0.0
    off_wind = course - mission.wind.towards
    seconds = max(14.0 * abs(math.sin(off_wind)), 14.0 + 10.6 * math.cos(off_wind))
    return mission.lead_in + seconds * mission.wind.speed


def lead_out_metres(mission: Mission, course: float) -> float:
    """Return how far an aircraft flies straight after a scan's ground, on some course.

    An autopilot begins to bank before the corner, which swings a fixed camera off the lane.
    """
    if not lead_in_metres(mission, course):
        return 0.0
    tailwind = mission.wind.speed * math.cos(course - mission.wind.towards)
    return _EARLY_BANK_SECONDS * (mission.vehicle.speed + tailwind)


def margin_advice(mission: Mission) -> list[Fault]:
    """Say what to set, if the mission leaves a real aircraft too little room."""
    needed = max(automatic_margin(vehicle, mission.wind) for vehicle in mission.vehicles)
    advice = []
    risks = {"tracking_margin": "miss targets"}
    if mission.has_zones:
        risks["clearance"] = "enter a zone"
    for key, risk in risks.items():
        given = getattr(mission, key)
        if given < needed:
            advice.append(
                Fault(
                    "margin_too_small",
                    "{field} is {given}, so a real aircraft may {risk}",
                    typed="; set '{field}: auto' in the mission, which gives {needed}",
                    path=(key,),
                    remedies=[Remedy([Change((key,), "auto")])],
                    field=Key(key),
                    given=Figure(given, "m", key),
                    risk=risk,
                    needed=Figure(needed, "m", key),
                )
            )
    return advice
