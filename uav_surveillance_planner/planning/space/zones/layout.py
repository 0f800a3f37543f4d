"""The zones as the kernels take them. A layout is kept for the next plan among the same zones, from any start."""

import cmath
import math
import threading
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from ....compute.arrays import Floats, Ints, Record, Records
from ....compute.budget import Budget
from ....geometry.airspace import Barrier, barriers
from ....geometry.obstacles import obstacle_tree
from ....geometry.timing import ground_radius
from ....values.aircraft_performance import lead_in_metres
from ....values.mission import Mission
from ....values.mission_parts import Point
from ..seams.stops import stops_at
from .free_space import room_at
from .gates import gate_poses
from .roadmap import mark_free, routes_between

# Metres kept beyond the clearance, since an autopilot stores places to a centimetre.
_SPARE_METRES = 0.05
# How far a leg may swing out beyond the places that it joins.
_SWING_RADII = 4.0
_KEPT_BYTES = 150e6
_MOST_KEPT = 16


class _Key(NamedTuple):
    """What a layout depends on: the zones and the aircraft, and the indices of the barriers that have gates."""

    setting: Hashable
    gated: frozenset[int]


_kept: dict[_Key, "Layout"] = {}
_lock = threading.Lock()


@dataclass(frozen=True)
class Layout:
    """The zones' edges, the gates beside them, and the cost and next gate of the route between any two gates."""

    obstacles: Records
    gates: Records
    routes: Floats
    next_gate: Ints

    def moved(self, shift: complex) -> "Layout":
        obstacles = self.obstacles.copy()
        gates = self.gates.copy()
        for records, x, y in (
            (obstacles, "x", "y"),
            (obstacles, "ax", "ay"),
            (obstacles, "bx", "by"),
            (gates, "x", "y"),
        ):
            records[x] += shift.real
            records[y] += shift.imag
        return replace(self, obstacles=obstacles, gates=gates)


def _within_reach(found: Sequence[Barrier], places: Floats, gap: float) -> tuple[int, ...]:
    """Return the indices of the barriers that a tour can meet: near its places, or near a detour that it may take."""
    low, high = places.min(axis=0), places.max(axis=0)
    # The box moves in steps, so that a mission that changes a little meets the same barriers.
    step = 2.0 ** math.floor(math.log2((high - low).max() / 8))
    area = shapely.box(*np.floor(low / step) * step, *np.ceil(high / step) * step)
    zones = [barrier for barrier in found if not barrier.is_boundary]
    radii = np.array([zone.radius for zone in zones])
    near = np.zeros(len(zones), bool)
    bounds = shapely.bounds([zone.shape for zone in zones]).reshape(-1, 4) + np.outer(radii, [-1, -1, 1, 1])
    boxes = shapely.box(*bounds.T)
    while (grown := near | shapely.dwithin(boxes, area, gap)).sum() > near.sum():
        near = grown
        area = shapely.GeometryCollection([area, *boxes[grown]]).convex_hull
    return (*np.flatnonzero(near).tolist(), *range(len(zones), len(found)))


def _build_layout(
    found: Sequence[Barrier],
    near: Sequence[int],
    clearance: float,
    unit: complex,
    start: complex,
    air: Record,
    budget: Budget,
) -> Layout:
    """Build a layout, with gates around the barriers that are `near`.

    It is laid out from a zone's corner, so that its rounding is the same for every start.
    """
    corner = complex(*found[0].corners()[0])
    radius = abs(unit)
    edges = []
    for barrier in found:
        a = (barrier.corners() @ [1, 1j] - corner) / unit
        b = np.roll(a, -1)
        pads = np.full(len(a), (barrier.radius + clearance) / radius)
        edges.append(np.column_stack([a.real, a.imag, b.real, b.imag, pads]))
    poses = budget.wait_for(lambda: gate_poses([found[index] for index in near], clearance, radius))
    places = (poses[:, :2] @ [1, 1j] - corner) / unit
    gates = stops_at(np.column_stack([places.real, places.imag, poses[:, 2] - cmath.phase(unit)]))
    layout = Layout(obstacle_tree(np.vstack(edges)), gates, np.zeros((0, 0)), np.zeros((0, 0), np.int64))
    # Only the start is known to be on free ground.
    from_start = layout.moved((corner - start) / unit)
    mark_free(from_start.obstacles, from_start.gates)
    gates = gates[np.repeat(from_start.gates["dwell"][::2] == 0, 2)]
    if not len(gates):
        return replace(layout, gates=gates)
    return Layout(layout.obstacles, gates, *routes_between(air, layout.obstacles, gates, budget))


def layout_of(
    mission: Mission, turn: float, air: Record, reach: float, reaching: Sequence[Point], budget: Budget
) -> Layout:
    """Return the layout in radii from the start, with x along `turn`. No region is wider than `reach` metres."""
    found = barriers(mission)
    radius = ground_radius(mission)
    start = complex(*mission.anchors[0])
    clearance = mission.clearance + min(_SPARE_METRES, room_at(mission, found, mission.anchors[0], "start") / 2 - 1e-7)
    centres = np.array([(target.x, target.y) for target in mission.targets])
    places = np.vstack([centres - reach, centres + reach, *mission.anchors, *reaching])
    if corners := [corner for target in mission.targets if target.extent for corner in target.extent.outermost]:
        beyond = reach + lead_in_metres(mission, mission.wind.towards, is_map=True)
        places = np.vstack([places, np.array(corners) - beyond, np.array(corners) + beyond])
    near = _within_reach(found, places, _SWING_RADII * radius + 2 * clearance)
    unit = cmath.rect(radius, turn)
    key = _Key((mission.keep_out, mission.boundary, clearance, unit, float(air["ratio"])), frozenset(near))
    with _lock:
        # A layout with more gates serves too, but would make a seed's plan depend on what was planned before.
        if key not in _kept and budget.is_timed:
            key = next((each for each in _kept if each.setting == key.setting and each.gated >= key.gated), key)
        layout = _kept.pop(key, None)
    layout = layout or _build_layout(found, near, clearance, unit, start, air, budget)
    with _lock:
        _kept[key] = layout
        while len(_kept) > _MOST_KEPT or sum(2 * each.routes.nbytes for each in _kept.values()) > _KEPT_BYTES:
            del _kept[next(iter(_kept))]
    return layout.moved((complex(*found[0].corners()[0]) - start) / unit)
