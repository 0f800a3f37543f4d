"""The circles on which an aircraft climbs to the tour and descends from it."""

import cmath
import math
from dataclasses import dataclass

from ..errors import InfeasibleError, NoRouteFoundError
from ..geometry.timing import ground_radius
from ..mission import Mission, Pose
from ..plan import Segment
from ..verification.airspace import Airspace
from ..verification.shapes import Piece
from .rounding import STORAGE_METRES

# Where take-off ends and the final approach begins.
_LOW_HEIGHT = 60.0
_GLIDE_SLOPE = math.radians(4)


@dataclass(frozen=True)
class Circuit:
    """A circle that is left at `tangent`. `radius` is positive for a left turn."""

    centre: complex
    radius: float
    tangent: Pose


@dataclass(frozen=True)
class Landing:
    way: list[Segment]  # at the tour's height, to the circuit's tangent
    circuit: Circuit
    final: complex


def low_height(mission: Mission) -> float:
    return min(mission.vehicle.altitude, _LOW_HEIGHT)


def _clear_circuits(mission: Mission, goal: complex, yaw: float, run_on: float, refusal: str) -> list[Circuit]:
    """Return the circles that lead straight through a goal and `run_on` metres past it, or raise `refusal`."""
    airspace, along, size = Airspace(mission), cmath.rect(1, yaw), math.ceil(ground_radius(mission))
    # PX4 waits for its exit heading only if the next waypoint is over 1.2 radii from the centre.
    tangent = goal - along * size
    straight = Piece.between(tangent, goal + along * run_on)
    circuits, barriers = [], []
    for radius in (-size, size):
        centre = tangent + 1j * along * radius
        pieces = straight, Piece.circle(centre, size)
        blocking = [name for piece in pieces for name in airspace.violated_by(piece, -STORAGE_METRES)]
        barriers += blocking
        if not blocking:
            circuits.append(Circuit(centre, radius, Pose(tangent.real, tangent.imag, yaw)))
    if not circuits:
        raise InfeasibleError(refusal.format(size=size, barriers=" or ".join(dict.fromkeys(barriers))))
    return circuits


def climb_circuit(mission: Mission) -> Circuit:
    """ArduPlane passes waypoints at any height, so it must climb first or image from too low."""
    refusal = (
        "a climb on a circle of {size} m radius behind the start would violate {barriers}; "
        "move or turn the start, or leave out the take-off and start the mission at height"
    )
    return _clear_circuits(mission, complex(mission.start.x, mission.start.y), mission.start.yaw, 0.0, refusal)[0]


def landing_from(mission: Mission, tour_end: Pose, touchdown: complex, yaw: float) -> Landing:
    # Only a landing needs the planner's kernels.
    from ..planning.ferry import ferry_leg

    fix = "choose another landing place or heading"
    glide = low_height(mission) / math.tan(_GLIDE_SLOPE)
    final = touchdown - cmath.rect(glide, yaw)
    refusal = "the landing's approach or its circle of {size} m radius would violate {barriers}; " + fix
    circuits = _clear_circuits(mission, final, yaw, glide, refusal)
    found = ferry_leg(mission, tour_end, circuits[0].tangent)
    if found is None:
        raise NoRouteFoundError(f"no route was found from the tour to the landing, though one may exist; {fix}")
    # Circling the way that it already turns spares the aircraft a roll reversal.
    last_turn = found[-1].curvature if found else 0.0
    return Landing(found, max(circuits, key=lambda circuit: circuit.radius * last_turn), final)
