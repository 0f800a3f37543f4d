"""The lattice on which a mission's terrain is sampled. A fleet shares one lattice, and so its rasters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ....compute.arrays import Floats
from ....elevation.ground import Ground, ground_of
from ....geometry.regions import Region, region_of
from ....geometry.timing import ground_radius
from ....values.mission import Mission
from ....values.mission_parts import Point, Terrain
from .relief import Window

_CELLS_A_RADIUS = 10
_CELLS_A_BAND = 24
_FINEST_METRES = 1.0
# Room around the targets for detours: in turn radii, and as a fraction of the mission's extent.
_BORDER_RADII = 8
_BORDER_FRACTION = 0.12
_LEAST_BORDER_RADII = 4
# A tour gains nothing by standing off this much farther than its places are apart.
_STAND_OFF_METRES = 3000.0
_SIGHT_RATIO = 1.4


@dataclass(frozen=True)
class Lattice:
    """The grid of cells on which a mission's terrain is sampled.

    Attributes:
        slope: the steepest that any aircraft climbs or sinks over the ground.
        farthest: how many metres from a target the search looks for a view of it.
        is_shared: whether several aircraft use the lattice.
    """

    window: Window
    slope: float
    farthest: float
    is_shared: bool

    def cut(self, region: Region) -> Region:
        return replace(region, far=min(region.far, self.farthest))

    def sight_reach(self, metres: float) -> float:
        """Return how many metres from a target its lines of sight are worked out for.

        In a fleet the reach grows in steps, so that aircraft with like ranges share their lines of sight.
        """
        if self.is_shared:
            return _SIGHT_RATIO ** math.ceil(math.log(metres, _SIGHT_RATIO))
        return metres


# The last lattice, by its ground. Its rasters are still at hand.
_latest: dict[Ground, Lattice] = {}


def _holds(window: Window, points: Floats, border: float) -> bool:
    corner = np.array([window.west, window.south])
    size = window.cell * np.array([window.columns, window.rows])
    return bool((points - border >= corner).all() and (points + border <= corner + size).all())


def _farthest_view(mission: Mission, extent: float) -> float:
    """Return how many metres from a target a view of it is worth looking for.

    A shallow greatest tilt keeps the aircraft far off, however close the targets are.
    """
    shallowest = min(target.tilt[1] for target in mission.targets)
    highest = max(vehicle.altitude for vehicle in mission.vehicles)
    return extent + _STAND_OFF_METRES + 3 * highest / math.tan(shallowest)


def lattice_for(mission: Mission, band: Terrain, reaching: Sequence[Point], *, may_reuse: bool = False) -> Lattice:
    """Return a grid that holds every tour of a mission, and legs to the places in `reaching`.

    With `may_reuse`, the last grid is kept if it serves. That saves sampling the ground again, but makes a seed's plan
    depend on what was planned before.
    """
    points = np.array([*mission.anchors, *reaching])
    extent = float(np.ptp(points, axis=0).max())
    own = [mission.flown_by(name, mission.targets[:1]) for name in mission.aircraft_names]
    radii = [ground_radius(each) for each in own]
    highest = max(own, key=lambda each: each.vehicle.altitude)
    farthest = _farthest_view(mission, extent) + 4 * max(radii)
    view = min(max(region_of(highest, target).far for target in mission.targets), farthest)
    border = view + _BORDER_RADII * max(radii) + mission.tracking_margin + _BORDER_FRACTION * extent
    depth = math.inf if band.max_height is None else band.max_height - band.min_height
    finest = max(min(min(radii) / _CELLS_A_RADIUS, depth / _CELLS_A_BAND), _FINEST_METRES)
    slope = max(
        max(vehicle.climb_rate or 0.0, vehicle.sink_rate or 0.0) / (vehicle.speed - mission.wind.speed)
        for vehicle in mission.vehicles
    )
    corners = np.array([points.min(axis=0) - border, points.max(axis=0) + border])
    ground = ground_of(mission)
    ground.check_resolution(*(each.ravel() for each in np.meshgrid(*corners.T)))
    lattice = Lattice(Window.around(points, border, finest), slope, farthest, len(own) > 1)
    if may_reuse and (latest := _latest.get(ground)):
        room = _LEAST_BORDER_RADII * max(radii) + mission.tracking_margin
        targets = np.array([(target.x, target.y) for target in mission.targets])
        is_wide_enough = _holds(latest.window, points, room) and _holds(latest.window, targets, view + room)
        if is_wide_enough and latest.window.cell <= lattice.window.cell and latest.slope >= slope:
            return replace(latest, farthest=farthest)
    _latest.clear()
    _latest[ground] = lattice
    return lattice
