"""Over flat ground, the radio's reach as a boundary."""

import cmath
import math

from ....faults import Fault, Figure, Subject
from ....geometry.measures.radio import flat_reach
from ....geometry.regions import region_of
from ....geometry.timing import ground_radius
from ....values.errors import InfeasibleError
from ....values.mission import Mission
from ...refusing.advice import advised
from ..airfields.ways import airfield_corners

_CORNERS = 72
# No leg in open sky strays farther than this from the regions and the airfields, in turn radii.
_SWING_RADII = 6.0


def _check_within_reach(mission: Mission, centre: complex, reach: float) -> None:
    places = {
        "launch" if mission.launch else "start": mission.start,
        "base": mission.base,
        "recovery": mission.recovery,
    }
    for key, place in places.items():
        if place and (away := abs(complex(place.x, place.y) - centre)) >= reach:
            cause = Fault(
                "beyond_the_radio",
                "the {station} is {away:.0f} from the radio, which reaches {reach:.0f} over the ground",
                subjects=[Subject(key), Subject("radio")],
                station=key,
                away=Figure(away, "m"),
                reach=Figure(reach, "m"),
            )
            raise InfeasibleError(advised(cause, "move one of them, or raise its range"))


def within_radio_range(mission: Mission) -> Mission:
    """Return one aircraft's mission with the radio's reach as a boundary, if that can bind over flat ground."""
    radio = mission.radio
    if radio is None or mission.terrain:
        return mission
    from ....geometry.airspace import with_more_airspace

    centre = complex(radio.x, radio.y)
    reach = flat_reach(mission, radio)
    inner = reach * math.cos(math.pi / _CORNERS)
    _check_within_reach(mission, centre, inner)
    farthest = max(abs(complex(*place) - centre) for place in (*mission.anchors, *airfield_corners(mission)))
    farthest += max(region_of(mission, target).far for target in mission.targets)
    # A climb may have to stretch a leg.
    farthest += mission.vehicle.altitude / min(mission.vehicle.rates) * mission.vehicle.speed
    if farthest + _SWING_RADII * ground_radius(mission) < inner and not mission.has_zones:
        return mission
    radius = (inner + mission.clearance) / math.cos(math.pi / _CORNERS)
    corners = [centre + cmath.rect(radius, math.tau * step / _CORNERS) for step in range(_CORNERS)]
    return with_more_airspace(mission, (), [(corner.real, corner.imag) for corner in corners], mission.clearance)
