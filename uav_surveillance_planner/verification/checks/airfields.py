"""Whether a whole flight's take-off, landing, endurance and timetable are as its mission allows."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ...faults import Fault, Figure
from ...values.flight_parts import MOST_LAPS, Airfield
from ...values.mission import Mission
from ...values.plan import Flight, Plan
from .shapes import Piece, pieces_of
from .timing import misstated, seconds_to_fly

if TYPE_CHECKING:
    from .terrain import TerrainCheck

_METRES = 0.005
_RADIANS = 5e-6
_SECONDS = 0.005
# In m/s.
_CALM = 5e-4
# An airfield is never quite level in an elevation file.
_GROUND_METRES = 0.9
_RETURN_SPACING = 50.0


def _heading_faults(mission: Mission, airfield: Airfield, yaw: float) -> list[Fault]:
    def has_tail_wind(heading: float) -> bool:
        return mission.wind.speed * math.cos(heading - mission.wind.towards) > _CALM

    if airfield.yaws and all(abs(math.remainder(yaw - each, math.tau)) > _RADIANS for each in airfield.yaws):
        return [Fault("invalid_airfield", "is on another heading")]
    if has_tail_wind(yaw) and not (airfield.yaws and all(map(has_tail_wind, airfield.yaws))):
        return [Fault("invalid_airfield", "has a tail wind")]
    return []


def _ground_faults(mission: Mission, terrain_check: "TerrainCheck", airfield: Airfield, piece: Piece) -> list[Fault]:
    ground = terrain_check.ground
    shares = np.linspace(0, 1, 2 + int(piece.length / min(ground.cell / 8, 2.0)))
    points = piece.start + shares * (piece.end - piece.start)
    z = piece.z + shares * piece.climb
    under = ground.heights(points.real, points.imag)
    if np.isnan(under).any():
        return [Fault("invalid_height", "passes over unknown ground")]
    if (under > (z + ground.height(airfield.x, airfield.y)) / 2 + _GROUND_METRES).any():
        return [Fault("invalid_height", "has the ground rise more than halfway to it")]
    if mission.terrain and (z - under).max() > (mission.terrain.max_height or math.inf) + _GROUND_METRES:
        return [Fault("invalid_height", "is over {key.max_height}")]
    return []


def slope_faults(
    mission: Mission, terrain_check: "TerrainCheck | None", airfield: Airfield, piece: Piece
) -> list[Fault]:
    """Return what is wrong with a take-off or a landing, besides its zones and its rate."""
    faults = _heading_faults(mission, airfield, piece.heading)
    if bool(mission.vehicle.hover) == bool(piece.length):
        wording = "is not vertical" if piece.length else "is vertical, and the aircraft cannot hover"
        faults.append(Fault("invalid_airfield", wording))
    if piece.length and -piece.climb > piece.length * math.tan(airfield.glide) + _METRES:
        faults.append(Fault("invalid_airfield", "is steeper than {key.glide_deg}"))
    if terrain_check:
        faults += _ground_faults(mission, terrain_check, airfield, piece)
    return faults


def _return_faults(
    part: Plan, terrain_check: "TerrainCheck", airfield: Airfield, return_z: float | None
) -> list[Fault]:
    if return_z is None or part.mission.terrain is None:
        return [Fault("invalid_height", "return_z is missing")]
    ground = terrain_check.ground
    pieces = pieces_of(part)[:-1]
    places = [
        piece.point(along) for piece in pieces for along in np.arange(0, piece.length + 1e-9, _RETURN_SPACING).tolist()
    ]
    offsets = complex(airfield.x, airfield.y) - np.array(places or [complex(airfield.x, airfield.y)])
    shares = np.linspace(0, 1, 2 + min(int(np.abs(offsets).max() / ground.cell * 2), 1000))
    points = complex(airfield.x, airfield.y) - np.outer(offsets, shares)
    lack = np.nanmax(ground.heights(points.real, points.imag)) + part.mission.terrain.min_height - return_z
    if lack > _GROUND_METRES:
        return [Fault("invalid_height", "return_z is {lack:.0f} too low", lack=Figure(float(lack), "m"))]
    return []


def flight_faults(part: Plan, flight: Flight, terrain_check: "TerrainCheck | None") -> list[Fault]:
    """Return what is wrong with one flight's laps, its time, its endurance and its height of return."""
    mission = part.mission
    vehicle = mission.vehicle
    seconds = 0.0
    used = 0.0
    known: dict[Piece, float] = {}
    for piece in pieces_of(part, is_unrolled=True):
        if piece not in known:
            known[piece] = seconds_to_fly(mission, piece)
        seconds += known[piece]
        if vehicle.hover and not piece.length:
            used += known[piece] * vehicle.hover.cost
        else:
            used += known[piece] + max(piece.climb, 0.0) * vehicle.glide_ratio / vehicle.speed
    faults = []
    only_goes_home = mission.is_base(part.route.order[0]) and flight.laps == 1
    if mission.laps not in (flight.laps, MOST_LAPS) and not only_goes_home:
        faults.append(
            Fault("invalid_routes", "it flies {laps} laps, not {asked}", laps=flight.laps, asked=mission.laps)
        )
    if used > mission.usable_endurance + _SECONDS:
        wording = "it uses {used:.0f} of endurance, and may use {usable:.0f}"
        faults.append(
            Fault("invalid_time", wording, used=Figure(used, "s"), usable=Figure(mission.usable_endurance, "s"))
        )
    for key, real in (("flight_time", seconds), ("endurance_used", used)):
        if abs(getattr(flight, key) - real) > _SECONDS + 1e-6 * real:
            faults.append(misstated(key, getattr(flight, key), real))
    if terrain_check and mission.landing_field:
        faults += _return_faults(part, terrain_check, mission.landing_field, flight.return_z)
    return faults


def turnaround_faults(plan: Plan) -> list[Fault]:
    faults = []
    for aircraft in dict.fromkeys(route.aircraft for route in plan.routes):
        own: Sequence[Flight] = [route.flight for route in plan.routes if route.flight and route.aircraft == aircraft]
        for before, after in pairwise(sorted(own, key=lambda flight: flight.launch_time)):
            if after.launch_time < before.touchdown_time + plan.mission.turnaround - _SECONDS:
                wording = "the launch at {time:.0f} is before its aircraft is ready"
                faults.append(Fault("invalid_time", wording, time=Figure(after.launch_time, "s")))
    return faults
