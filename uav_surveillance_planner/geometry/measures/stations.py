"""What a plan has on the ground, for its maps: the airfields, the radio, and the radio's shadow."""

import numpy as np
import shapely

from ...values.mission import Mission
from ...values.plan import Plan
from .radio import flat_reach, radio_band

_CELLS = 240


def ground_stations(plan: Plan) -> list[tuple[str, float, float]]:
    """Return a name, an x and a y for each place that has a launch, a recovery or the radio."""
    uses: dict[tuple[float, float], dict[str, None]] = {}
    for part in plan.parts:
        mission = part.mission
        for name, place in (("launch", mission.launch), ("recovery", mission.landing_field), ("radio", mission.radio)):
            if place:
                uses.setdefault((place.x, place.y), {})[name] = None
    return [(", ".join(names), x, y) for (x, y), names in uses.items()]


def radio_shadow(mission: Mission, bounds: tuple[float, float, float, float]) -> list[shapely.Polygon]:
    """Return where the radio does not reach the vehicle's altitude, within a west, a south, an east and a north."""
    radio = mission.radio
    if radio is None:
        return []
    shadow = shapely.box(*bounds).difference(shapely.Point(radio.x, radio.y).buffer(flat_reach(mission, radio), 64))
    if mission.terrain:
        from ...elevation.ground import ground_of

        west, south, east, north = bounds
        cell = max(east - west, north - south) / _CELLS
        x, y = np.meshgrid(np.arange(west, east + cell, cell), np.arange(south, north + cell, cell))
        ground = ground_of(mission)
        lowest, highest = radio_band(ground, radio, x, y)
        z = ground.heights(x, y) + mission.vehicle.altitude
        is_hidden = (z < lowest) | (z > highest)
        rows, edges = np.nonzero(np.diff(is_hidden, axis=1, prepend=False, append=False))
        middles = south + cell * rows[::2]
        firsts, lasts = (west + cell * (edges[side::2] - 0.5) for side in (0, 1))
        runs = shapely.box(firsts, middles - 0.51 * cell, lasts, middles + 0.51 * cell)
        shadow = shapely.union_all(runs).simplify(cell)
    return [part for part in shapely.get_parts(shadow) if not part.is_empty]
