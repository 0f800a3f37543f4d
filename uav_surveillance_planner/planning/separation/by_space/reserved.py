"""Ways to keep clear of the tours that aircraft with no new route may still be flying."""

from collections.abc import Iterator, Sequence

import numpy as np

from ....geometry.track import Track
from ....values.mission import Mission
from ....values.mission_parts import PolygonZone
from ....values.plan import Plan
from ...problem.confinement import ABOVE, BELOW, Confinement, Layer
from .crowding import may_meet

# A zone's outline may be out by this fraction of the separation, or by more if it would have too many corners.
_TOLERANCE = 0.02
_MOST_CORNERS = 300


def _zone_around(part: Plan, metres: float, number: int) -> PolygonZone:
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


def _starting_side(own: Mission, part: Plan) -> int:
    """Return ABOVE or BELOW, for where an aircraft starts beside the nearest place of a route."""
    if own.start.z is None:
        return ABOVE if own.vehicle.altitude >= part.mission.vehicle.altitude else BELOW
    trace = Track(part, single_loops=True).spread(1000)
    nearest = np.hypot(trace.x - own.start.x, trace.y - own.start.y).argmin()
    return ABOVE if own.start.z >= trace.z[nearest] else BELOW


def ways_clear_of(mission: Mission, reserved: Sequence[Plan]) -> Iterator[dict[str | None, Confinement]]:
    """Yield confinements that keep the fleet clear of the `reserved` tours, the likeliest to work first."""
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
        for flip in (1, -1):
            yield {
                name: Confinement(
                    layers=tuple(Layer((part,), apart, flip * _starting_side(own[name], part)) for part in parts)
                )
                for name, parts in near.items()
            }
    metres = max(apart.horizontal - mission.clearance, 1.0)
    zones = {id(part): _zone_around(part, metres, number) for number, part in enumerate(reserved, 1)}
    yield {name: Confinement(tuple(zones[id(part)] for part in parts)) for name, parts in near.items()}
