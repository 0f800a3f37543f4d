"""Where an aircraft is in range and in sight of the radio's antenna."""

import functools
import math
from typing import TYPE_CHECKING

import numpy as np

from ...compute.arrays import Floats
from ...faults import Fault, Subject
from ...values.errors import InfeasibleError
from ...values.flight_parts import RADIO_EARTH_RADIUS, Radio
from ...values.mission import Mission

if TYPE_CHECKING:
    from ...elevation.ground import Ground

_RAYS = 1440
# A crest that is missed near the antenna tilts a whole line of sight, so steps grow with the distance, by this share.
_STEP_SHARE = 0.01
_LEAST_STEP = 0.5
_MOST_STEPS = 1500
_SLOPE_SPARE = 0.003


def flat_reach(mission: Mission, radio: Radio) -> float:
    """Return how many metres over flat ground one aircraft may be from the antenna, at any height that it flies at."""
    altitude = mission.vehicle.altitude
    lowest = mission.turn_height if mission.is_whole_flight else altitude
    horizon = math.sqrt(2 * RADIO_EARTH_RADIUS) * (math.sqrt(radio.height) + math.sqrt(lowest))
    rise = max(abs(altitude - radio.height), abs(lowest - radio.height))
    return math.sqrt(max(min(radio.range or math.inf, horizon) ** 2 - rise**2, 0.0))


def antenna_height(ground: "Ground", radio: Radio) -> float:
    """Return it above sea level."""
    foot = ground.height(radio.x, radio.y)
    if math.isnan(foot):
        reason = ground.why_unknown(radio.x, radio.y)
        raise InfeasibleError(
            Fault(
                "on_unknown_ground", "the radio {reason}", subjects=[Subject("radio")], path=("radio",), reason=reason
            )
        )
    return foot + radio.height


def _distances(cell: float, reach: float) -> Floats:
    longest = max(cell / 3, reach / _MOST_STEPS)
    found = [_LEAST_STEP]
    while found[-1] < reach:
        found.append(found[-1] + min(max(_STEP_SHARE * found[-1], _LEAST_STEP), longest))
    return np.array(found)


@functools.lru_cache(2)
def _horizon(ground: "Ground", radio: Radio, reach: float) -> tuple[Floats, Floats]:
    """Return some distances, and for each sector of bearings the steepest slope up to the ground within each."""
    distances = _distances(ground.cell, reach)
    antenna = antenna_height(ground, radio)
    slopes = np.empty((_RAYS, len(distances)))
    for rays in np.array_split(np.arange(_RAYS), 12):
        points = complex(radio.x, radio.y) + np.outer(np.exp(2j * math.pi * rays / _RAYS), distances)
        slopes[rays] = (ground.heights(points.real, points.imag) - antenna) / distances
    slopes = np.nan_to_num(slopes, nan=np.inf, posinf=np.inf) - distances / (2 * RADIO_EARTH_RADIUS)
    slopes = np.maximum.accumulate(slopes, axis=1)
    return distances, np.maximum(slopes, np.roll(slopes, -1, axis=0)) + _SLOPE_SPARE


def radio_band(ground: "Ground", radio: Radio, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Return the least and the greatest height above sea level at which the radio reaches each place.

    Where it reaches none, the least is the greater.
    """
    offsets = (x - radio.x) + 1j * (y - radio.y)
    away = np.abs(offsets)
    longest = radio.range or math.inf
    # In steps, so that nearly the same places share one horizon.
    reach = 1.25 ** math.ceil(math.log(max(min(float(away.max()), longest), 10.0), 1.25))
    distances, slopes = _horizon(ground, radio, reach)
    sectors = np.floor(np.angle(offsets) / math.tau * _RAYS).astype(np.int64) % _RAYS
    slope = slopes[sectors, np.minimum(np.searchsorted(distances, away), len(distances) - 1)]
    antenna = antenna_height(ground, radio)
    in_sight = antenna + slope * np.maximum(away, 1e-6) + away**2 / (2 * RADIO_EARTH_RADIUS)
    spare = np.sqrt(np.maximum(longest**2 - away**2, 0.0))
    return np.where(away < longest, np.maximum(in_sight, antenna - spare), np.inf), antenna + spare
