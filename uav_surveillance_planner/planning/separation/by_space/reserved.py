"""Ways to keep clear of the tours that aircraft with no new route may still be flying."""

from collections.abc import Iterator, Sequence

import numpy as np

from ....geometry.track import Track
from ....values.mission import Mission
from ....values.mission_parts import PolygonZone
from ....values.plan import Plan
from ...problem.confinement import ABOVE, BELOW, Confinement, Layer
from .crowding import may_meet

# A zone's outline may be this share of the separation out, and more if it would have too many corners.
_TOLERANCE = 0.02
_MOST_CORNERS = 300


def _zone_round(part: Plan, metres: float, number: int) -> PolygonZone:
    """Return the ground within so many metres of a route, and all that it encloses."""
    import shapely

    track = Track(part, single_loops=True)
    line = shapely.LineString(track.trace().points)
    tolerance = _TOLERANCE * metres + 1.0
    while True:
        ring = shapely.Polygon(line.buffer(metres + 1.5 * tolerance).exterior).simplify(tolerance).exterior
        if len(ring.coords) <= _MOST_CORNERS:
            name = f"the last tour of {str(part.route.aircraft)[:150]} ({number})"
            return PolygonZone(name, shapely.get_coordinates(ring).tolist())
        tolerance *= 2


def _side_now(own: Mission, part: Plan) -> int:
    """Tell whether an aircraft starts above or below the nearest place of a route."""
    if own.start.z is None:
        return ABOVE if own.vehicle.altitude >= part.mission.vehicle.altitude else BELOW
    trace = Track(part, single_loops=True).spread(1000)
    nearest = np.hypot(trace.x - own.start.x, trace.y - own.start.y).argmin()
    return ABOVE if own.start.z >= trace.z[nearest] else BELOW


def ways_clear_of(mission: Mission, reserved: Sequence[Plan]) -> Iterator[dict[str | None, Confinement]]:
    """Yield confinements for the fleet, the likeliest first."""
    apart = mission.separation
    own = {name: mission.flown_by(name, mission.targets[:1]) for name in mission.aircraft_names}
    near = {
        name: [part for part in reserved if may_meet(mission, each.vehicle.altitude, part.mission.vehicle.altitude)]
        for name, each in own.items()
    }
    if apart is None or not any(near.values()):
        yield {}
        return
    if mission.terrain:
        for turn in (1, -1):
            yield {
                name: Confinement(
                    layers=tuple(Layer((part,), apart, turn * _side_now(own[name], part)) for part in parts)
                )
                for name, parts in near.items()
            }
    metres = max(apart.horizontal - mission.clearance, 1.0)
    zones = {id(part): _zone_round(part, metres, number) for number, part in enumerate(reserved, 1)}
    yield {name: Confinement(tuple(zones[id(part)] for part in parts)) for name, parts in near.items()}
