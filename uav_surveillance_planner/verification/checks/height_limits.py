"""Whether pieces keep under the floors, and over the ceilings, of the zones that they cross."""

import math
from collections.abc import Sequence

import numpy as np

from ...values.mission import Mission
from ...values.mission_parts import HeightLimit
from .airspace import Barriers
from .shapes import Piece
from .terrain import TerrainCheck

# A piece is at fault if any stretch this long both crosses a zone and reaches its heights.
_STRETCH_METRES = 25.0


def _stretches(piece: Piece) -> list[Piece]:
    return piece.cut(max(math.ceil(piece.length / _STRETCH_METRES), 1))


def height_limits_met(mission: Mission, pieces: Sequence[Piece]) -> list[list[HeightLimit]]:
    """Return for each piece the zones whose heights it enters, within the clearance."""
    met: list[list[HeightLimit]] = [[] for _ in pieces]
    if not mission.height_limits or not pieces:
        return met
    owned = [(index, stretch) for index, piece in enumerate(pieces) for stretch in _stretches(piece)]
    stretches = [stretch for _, stretch in owned]
    ends = np.array([(each.z, each.z + each.climb) for each in stretches])
    relief = TerrainCheck(mission)
    lowest = {"sea": ends.min(axis=1), "ground": relief.clearances(stretches)}
    highest = {"sea": ends.max(axis=1), "ground": relief.greatest_heights(stretches)}
    for limit in mission.height_limits:
        if limit.edge == "floor":
            is_clear = highest[limit.datum] <= limit.height
        else:
            is_clear = lowest[limit.datum] >= limit.height
        if is_clear.all():
            continue
        outline = Barriers([limit.zone], None, mission.clearance)
        crossing = [bool(outline.violated_by(piece, 0.0)) for piece in pieces]
        for number in np.flatnonzero(~is_clear).tolist():
            index, stretch = owned[number]
            if crossing[index] and limit not in met[index] and outline.violated_by(stretch, 0.0):
                met[index].append(limit)
    return met
