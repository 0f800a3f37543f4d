"""Whether pieces are in range and in sight of the radio's antenna."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...faults import Fault, Subject
from ...values.flight_parts import RADIO_EARTH_RADIUS, Radio
from .shapes import Piece

if TYPE_CHECKING:
    from .terrain import TerrainCheck

_METRES = 0.5
_FINEST_METRES = 10.0
_MOST_POINTS = 6000


def radio_faults(radio: Radio, terrain_check: "TerrainCheck | None", pieces: Sequence[Piece]) -> list[Fault | None]:
    """Return what is wrong with each piece, or None. Over flat ground, heights are above it."""
    if not pieces:
        return []
    step = max(_FINEST_METRES, sum(piece.length for piece in pieces) / _MOST_POINTS)
    shares = [np.linspace(0, 1, 2 + int(piece.length / step)).tolist() for piece in pieces]
    owners = np.repeat(np.arange(len(pieces)), [len(own) for own in shares])
    places = np.array([piece.point(k * piece.length) for piece, own in zip(pieces, shares, strict=True) for k in own])
    z = np.array([piece.z + k * piece.climb for piece, own in zip(pieces, shares, strict=True) for k in own])
    foot = complex(radio.x, radio.y)
    antenna = radio.height
    if terrain_check:
        antenna += terrain_check.ground.height(radio.x, radio.y)
    ranges = np.hypot(np.abs(places - foot), z - antenna)
    if terrain_check:
        is_hidden = ~(terrain_check.line_rooms(foot, antenna, places, z, RADIO_EARTH_RADIUS) >= -_METRES)
    else:
        is_hidden = ranges > math.sqrt(2 * RADIO_EARTH_RADIUS) * (math.sqrt(antenna) + np.sqrt(np.maximum(z, 0.0)))
    faults: list[Fault | None] = [None] * len(pieces)
    for index in set(owners[is_hidden].tolist()):
        faults[index] = Fault("invalid_radio", "is hidden from the radio", subjects=[Subject("radio")])
    for index in set(owners[ranges > (radio.range or math.inf) + _METRES].tolist()):
        faults[index] = Fault("invalid_radio", "is out of the radio's range", subjects=[Subject("radio")])
    return faults
