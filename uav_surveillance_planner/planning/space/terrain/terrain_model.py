"""Gives the kernels a mission's terrain, and traces legs over it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....compute.arrays import Floats, Ints, Places, Record, Records
from ....compute.budget import Budget
from ....compute.jit import FLOAT, TABLE, kernel
from ....elevation.ground import ground_of
from ....elevation.lowlands import Heights
from ....geometry.dubins import UnitPose
from ....geometry.sight import aimed_targets
from ....values.mission import Mission
from ....values.mission_parts import Target
from ..camera.leg_parts import leg_parts
from ..seams.climbs import lay_path, lay_piece
from ..seams.detours import LEG_SPACE, SPACE_TYPE
from ..seams.records import (
    BLOCKED,
    CEILING,
    COS,
    DOWN,
    FLOOR,
    KERNEL_DATA_TYPE,
    MOST_STEPS,
    POSE_TYPE,
    SIN,
    STEP_COLUMNS,
    UP,
    KernelData,
    X,
    Y,
)
from ..seams.serving_heights import serving_heights
from ..seams.stops import STOPS_TYPE, unit_pose_of
from ..seams.terrain_legs import HEIGHTS_TYPE, terrain_cost
from .lattice import Lattice
from .layers import band_in_radio_sight
from .relief import STEP_CELLS, band_of, relief_of
from .sight import hidden_below

_SIGHT_CELLS = 30e6


class Corridor(NamedTuple):
    """A leg in steps. `places` has a row for each end of a step, and the others a value for each step."""

    places: Floats
    sides: Floats
    lengths: Floats


@kernel(KERNEL_DATA_TYPE, SPACE_TYPE[::1], POSE_TYPE, POSE_TYPE, HEIGHTS_TYPE, feature="terrain")
def leg_over_terrain(
    kernel_data: KernelData, spaces: Records, a: UnitPose, b: UnitPose, heights: tuple[float, float]
) -> float:
    """Return the cost of the cheapest leg over terrain, and leave its path in the working space."""
    return terrain_cost(kernel_data, spaces[0], a, b, heights, (0.0, BLOCKED))


@kernel(KERNEL_DATA_TYPE, SPACE_TYPE[::1], POSE_TYPE, HEIGHTS_TYPE, feature="terrain")
def lay_best_path(kernel_data: KernelData, spaces: Records, start: UnitPose, heights: tuple[float, float]) -> int:
    """Write the places along the path that `leg_over_terrain` last found, and return the last row."""
    return lay_path(kernel_data, spaces[0].steps, spaces[0].best_path, start, heights)


@kernel(KERNEL_DATA_TYPE, TABLE, FLOAT, FLOAT, feature="terrain")
def lay_from_first_row(kernel_data: KernelData, steps: Floats, side: float, length: float) -> int:
    """Write the places along an arc or a line that begins at row 0, and return the last row."""
    return lay_piece(kernel_data, steps, 0, side, length)


@kernel(KERNEL_DATA_TYPE, STOPS_TYPE, TABLE, feature="terrain")
def find_serving_heights(kernel_data: KernelData, stops: Records, out: Floats) -> None:
    """Set each row of `out` to the least and greatest height from which a stop serves its target."""
    for i in range(len(stops)):
        stop = stops[i]
        x, y = stop.x - stop.radius * stop.sin, stop.y + stop.radius * stop.cos
        out[i, 0], out[i, 1] = serving_heights(
            kernel_data.ground, kernel_data.regions[stop.target], x, y, abs(stop.radius)
        )


class TerrainModel:
    """One aircraft's terrain as the kernels see it. It owns the rasters that they hold by address."""

    def __init__(
        self,
        mission: Mission,
        targets: Sequence[Target],
        kernel_data: KernelData,
        frame: tuple[complex, complex],
        next_gate: Ints,
        budget: Budget,
        lattice: Lattice,
    ) -> None:
        """Describe the terrain in `kernel_data`. `frame` is where its origin lies, and its unit along x, in metres."""
        if mission.terrain is None:
            raise ValueError("the mission has no terrain")
        self._kernel_data = kernel_data
        self._space = np.zeros(1, LEG_SPACE)
        self.window = lattice.window
        ground = ground_of(mission)
        budget.report("terrain", 0.0)
        relief = budget.wait_for(lambda: relief_of(ground, self.window))
        # Between two tested places, the height is a little off that at the nearer.
        sag = lattice.slope * STEP_CELLS * self.window.cell / 2
        heights = mission.terrain.min_height + sag, (mission.terrain.max_height or math.inf) - sag
        self.band = budget.wait_for(lambda: band_of(relief, mission.tracking_margin, heights))
        if radio := mission.radio:
            self.band = budget.wait_for(lambda: band_in_radio_sight(ground, self.band, self.window, radio, sag))
        self._kept = [next_gate.astype(np.float32)]
        self._describe_ground(mission, frame)

        most_size = int(math.sqrt(_SIGHT_CELLS / len(targets)))
        aimed = aimed_targets(mission)
        for region, searched in zip(kernel_data.regions, targets, strict=False):
            if searched.extent:
                continue
            target = replace(aimed[searched.name], tilt=searched.tilt)
            budget.check_cancel()
            view = max(float(region["far"]) * abs(frame[1]), 0.0)
            reach = lattice.sight_reach(view + mission.tracking_margin + 2 * self.window.cell)
            aim = (target.x, target.y, target.height)
            sight = hidden_below(ground, relief, aim, reach, mission.tracking_margin, most_size)
            self._describe_view(region, target, sight, reach)

    def _describe_ground(self, mission: Mission, frame: tuple[complex, complex]) -> None:
        window = self.window
        vehicle = mission.vehicle
        origin, unit = frame
        metres = abs(unit)
        corner = (origin - complex(window.west, window.south)) / window.cell
        axis = unit / window.cell
        record = self._kernel_data.ground
        record["is_present"] = True
        record["band"] = self.band.ctypes.data
        record["next_gate"] = self._kept[0].ctypes.data
        record["rows"] = window.rows
        record["columns"] = window.columns
        record["to_cell"] = [(axis.real, -axis.imag, corner.real), (axis.imag, axis.real, corner.imag)]
        record["step"] = STEP_CELLS * window.cell / metres
        record["metres"] = metres
        record["altitude"] = vehicle.altitude
        record["start_z"] = math.nan if mission.start.z is None else mission.start.z
        record["climb"] = (vehicle.climb_rate or 0.0) / vehicle.speed * metres
        record["sink"] = (vehicle.sink_rate or 0.0) / vehicle.speed * metres

    def _describe_view(self, region: Record, target: Target, sight: Heights, reach: float) -> None:
        """Give a region its target's limits, and a raster of lines of sight that spans `reach` metres each way."""
        window = self.window
        low, high = target.tilt
        self._kept.append(sight)
        region["aim"] = target.height
        region["longest_range"] = target.max_range
        region["least_slope"] = math.tan(low) if low < math.pi / 2 else 0.0
        region["most_slope"] = math.tan(high) if high < math.pi / 2 else math.inf
        region["sight"] = sight.ctypes.data
        region["sight_size"] = len(sight)
        region["sight_column"] = (target.x - reach - window.west) / window.cell
        region["sight_row"] = (target.y - reach - window.south) / window.cell
        region["sight_scale"] = len(sight) * window.cell / (2 * reach)

    def use_band(self, band: Heights, headroom: float = 0.0) -> None:
        """Fly within another band from now on. With `headroom`, keep to its floor, and that far under its ceiling."""
        if headroom:
            floor = band[..., 0]
            band[..., 1] -= headroom
            band[..., 2] = np.where(np.isfinite(floor), floor - self._kernel_data.ground["altitude"], band[..., 2])
        self.band = np.ascontiguousarray(band, np.float32)
        self._kernel_data.ground["band"] = self.band.ctypes.data

    def cost(self, source: Record, goal: Record) -> float:
        heights = float(source["z"]), float(goal["z"])
        return leg_over_terrain(self._kernel_data, self._space, unit_pose_of(source), unit_pose_of(goal), heights)

    def serving_heights(self, kernel_data: KernelData, stops: Records) -> Floats:
        heights = np.zeros((len(stops), 2))
        find_serving_heights(kernel_data, stops, heights)
        return heights

    def preferred(self, places: Floats) -> Floats:
        return self.band_along(places)[:, 2]

    def band_over(self, points: Places) -> tuple[Floats, Floats]:
        """Return the least and the greatest height over some places, in metres."""
        window = self.window
        row = np.floor((points.imag - window.south) / window.cell).astype(int)
        column = np.floor((points.real - window.west) / window.cell).astype(int)
        is_inside = (row >= 0) & (row < window.rows) & (column >= 0) & (column < window.columns)
        band = self.band[row.clip(0, window.rows - 1), column.clip(0, window.columns - 1)].astype(float)
        return np.where(is_inside, band[:, 0], np.inf), band[:, 1]

    def ground_under(self, points: Places) -> Floats:
        """Return about the ground's height at some places, in metres."""
        window = self.window
        row = np.floor((points.imag - window.south) / window.cell).astype(int).clip(0, window.rows - 1)
        column = np.floor((points.real - window.west) / window.cell).astype(int).clip(0, window.columns - 1)
        return self.band[row, column, 2].astype(float)

    def band_along(self, places: Floats) -> Floats:
        """Return a row for each place: its least, greatest and preferred height."""
        column, row = (
            self._kernel_data.ground["to_cell"] @ np.column_stack([places[:, [X, Y]], np.ones(len(places))]).T
        ).astype(int)
        band = self.band[row.clip(0, self.window.rows - 1), column.clip(0, self.window.columns - 1)].astype(float)
        band[:, 2] += self._kernel_data.ground["altitude"]
        return band

    def corridor(self, source: Record, goal: Record) -> Corridor | None:
        """Return the leg between two stops, with its circles and runs, or None if there is none."""
        if not self._kernel_data.camera["is_present"]:
            return self.path_corridor(source, goal)
        parts = leg_parts(self._kernel_data, self._space, source, goal)
        cost = self.cost(parts.path_start, parts.path_end)
        corridor = self.path_corridor(parts.path_start, parts.path_end)
        if corridor is None or parts.whole_cost(cost) >= BLOCKED:
            return None
        for _ in range(parts.circles(cost)):
            corridor = self._with_circle(corridor, 0, parts.circle_side)
        for side, length in parts.run_out:
            first_place = np.zeros(STEP_COLUMNS)
            first_place[[X, Y, COS, SIN]] = source[["x", "y", "cos", "sin"]].item()
            first_place[[FLOOR, CEILING]] = (-math.inf, math.inf)
            corridor = self._joined(self._piece(first_place, side, length), corridor)
        for side, length in parts.run_in:
            corridor = self._joined(corridor, self._piece(corridor.places[-1], side, length))
        return corridor

    def _piece(self, first_place: Floats, side: float, length: float) -> Corridor:
        places = np.zeros((MOST_STEPS, STEP_COLUMNS))
        places[0] = first_place
        count = lay_from_first_row(self._kernel_data, places, side, length)
        return Corridor(places[: count + 1], np.full(count, side), np.full(count, length / count))

    def _joined(self, first: Corridor, second: Corridor) -> Corridor:
        """Return one corridor after another. Where they meet, the band holds."""
        places = np.concatenate([first.places[:-1], second.places])
        row = len(first.lengths)
        places[row, [FLOOR, CEILING]] = self.band_along(places[row : row + 1])[0, :2]
        return Corridor(places, np.append(first.sides, second.sides), np.append(first.lengths, second.lengths))

    def path_corridor(self, source: Record, goal: Record, circle: float = 0.0) -> Corridor | None:
        """Return what `corridor` does, with no regard for the camera. With `circle`, it is one circle to that side."""
        path = self._space["best_path"][0]
        start = unit_pose_of(source)
        if circle:
            path["count"] = 1
            path["circles"] = 0
            path["side"][0] = circle
            path["length"][0] = math.tau
        elif self.cost(source, goal) >= BLOCKED:
            return None
        # Only the start's height is given, since that can bend the band near it.
        last = lay_best_path(self._kernel_data, self._space, start, (float(source["z"]), math.nan))
        places = self._space["steps"][0, : last + 1].copy()
        step = float(self._kernel_data.ground["step"])
        sides = path["side"][: path["count"]]
        lengths = path["length"][: path["count"]]
        counts = np.where(lengths > 1e-11, np.ceil(lengths / step).astype(int), 0)
        corridor = Corridor(places, np.repeat(sides, counts), np.repeat(lengths / np.maximum(counts, 1), counts))
        for circle_number in reversed(range(path["circles"])):
            row = int(path["circle_step"][circle_number])
            corridor = self._with_circle(corridor, row, float(path["circle_side"][circle_number]))
        # An end whose height is given is not held to the band.
        for row, stop in ((0, source), (-1, goal)):
            if not math.isnan(stop["z"]):
                corridor.places[row, [FLOOR, CEILING]] = (-math.inf, math.inf)
        return corridor

    def _with_circle(self, corridor: Corridor, row: int, side: float) -> Corridor:
        """Return a corridor with a whole circle added at one of its places."""
        places = corridor.places
        circle = self._piece(places[row], side, math.tau)
        circle.places[-1, [UP, DOWN]] = places[row, [UP, DOWN]]
        return Corridor(
            np.concatenate([places[:row], circle.places, places[row + 1 :]]),
            np.insert(corridor.sides, row, circle.sides),
            np.insert(corridor.lengths, row, circle.lengths),
        )
