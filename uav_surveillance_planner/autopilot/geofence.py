"""Zones and the boundary as a QGroundControl geofence."""

from typing import Any

from ..formats.map_layers import frame_of
from ..geometry.airspace import barriers
from ..plan import Plan


def geofence(plan: Plan) -> dict[str, Any]:
    """The fence is the zones themselves, so the clearance is room to stray before a breach."""
    frame, circles, polygons = frame_of(plan), [], []
    for barrier in barriers(plan.mission):
        places = [list(frame.place(x, y)) for x, y in barrier.corners()]
        entry = {"version": 1, "inclusion": barrier.is_boundary}
        if barrier.radius:
            circles.append({**entry, "circle": {"center": places[0], "radius": barrier.radius}})
        else:
            # The format winds clockwise, as only the boundary does already.
            polygons.append({**entry, "polygon": places if barrier.is_boundary else places[::-1]})
    return {"version": 2, "circles": circles, "polygons": polygons}
