"""What is flown before and after the plan, and the plan as it is stored, against the terrain."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..compute.arrays import Floats
from ..faults import Fault, Figure
from ..review.returns import safe_height
from ..values.errors import InfeasibleError
from ..values.mission import Mission
from ..verification.checks.shapes import Piece

# Chords and rounded radii move the track sideways, and so up or down a slope.
_STORAGE_METRES = 3.0
_MOST_RINGS = 12


def least_clearance(mission: Mission, pieces: Sequence[Piece]) -> float:
    """Return the least metres above the terrain: minus infinity over unknown ground, and infinity with none."""
    if mission.terrain is None or not pieces:
        return math.inf
    from ..verification.checks.terrain import TerrainCheck

    return float(TerrainCheck(mission).clearances(pieces).min())


def keeps_height_limits(mission: Mission, pieces: Sequence[Piece]) -> bool:
    if not mission.height_limits:
        return True
    from ..verification.checks.height_limits import height_limits_met

    return not any(height_limits_met(mission, pieces))


def is_safe(mission: Mission, *pieces: Piece) -> bool:
    return least_clearance(mission, pieces) >= safe_height(mission) and keeps_height_limits(mission, pieces)


def _too_low(what: str, clearance: float) -> Fault:
    """Return the fault of a part of the flight that keeps only some metres above the ground."""
    if clearance == -math.inf:
        return Fault("ground_too_near", "{part} passes over unknown ground", part=what)
    wording = "{part} comes within {clearance:.0f} of the ground" if clearance > 0 else "{part} meets the ground"
    return Fault("ground_too_near", wording, part=what, clearance=Figure(clearance, "m"))


def ground_range(mission: Mission, centres: ArrayLike, radius: float) -> tuple[Floats, Floats]:
    """Return the lowest and the highest ground within `radius` of each centre; infinite if any of it is unknown."""
    from ..elevation.ground import ground_of
    from ..verification.checks.terrain import disc_offsets

    ground = ground_of(mission)
    points = np.add.outer(np.asarray(centres, complex), disc_offsets(radius, ground.cell / 2, _MOST_RINGS))
    heights = ground.heights(points.real, points.imag)
    lowest = np.nan_to_num(heights.min(axis=-1), nan=-math.inf, neginf=-math.inf)
    return lowest, np.nan_to_num(heights.max(axis=-1), nan=math.inf, posinf=math.inf)


def check_approach(mission: Mission, final: complex, z: float, touchdown: complex, ground: float) -> None:
    """Refuse a landing whose approach comes too near the ground.

    The ground may rise halfway to the glide path. Close to the touchdown, a file is too coarse to tell.
    """
    shares = np.linspace(0, 0.85, 18).tolist()
    line = Piece.between(final, touchdown)
    if not keeps_height_limits(mission, [line.at_height(z, ground - z)]):
        raise InfeasibleError(
            Fault(
                "no_room_to_land",
                "the landing's approach is under a zone's ceiling; choose another place or heading",
                option="landing",
            )
        )
    step = (shares[1] - shares[0]) * line.length
    for share in shares:
        piece = Piece(
            line.point(share * line.length),
            line.heading,
            0.0,
            step,
            z + (ground - z) * share,
            (ground - z) * step / line.length,
        )
        least = (z - ground) * (0.9 - share) / 2
        found = least_clearance(mission, [piece])
        if found < least:
            cause = _too_low("the landing's approach", found)
            raise InfeasibleError(
                Fault(
                    "no_room_to_land", "{cause}; choose another landing place or heading", cause=cause, option="landing"
                )
            )


def check_stored_heights(mission: Mission, pieces: Sequence[tuple[int, Piece]]) -> None:
    if mission.terrain is None or not pieces:
        return
    from ..verification.checks.terrain import TerrainCheck

    found = TerrainCheck(mission).clearances([piece for _, piece in pieces])
    if found.min() < mission.terrain.min_height - _STORAGE_METRES:
        index, _ = pieces[int(found.argmin())]
        cause = _too_low(f"item {index}", float(found.min()))
        raise InfeasibleError(
            Fault(
                "stored_track_unsafe",
                "as the autopilot stores it, {cause}; plan again with a {key.tracking_margin}",
                typed=", or use a finer --turn-step",
                path=("tracking_margin",),
                cause=cause,
                option="turn_step",
            )
        )
