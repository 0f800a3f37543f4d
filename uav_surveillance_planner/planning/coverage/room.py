"""The heights at which a track beside a strip is clear of the zones and the ground, and images the strip."""

import math
from typing import NamedTuple

import numpy as np

from ...compute.arrays import Flags, Floats, Places, Records
from ...compute.jit import FLOAT, TABLE, kernel
from ...geometry.obstacles import dwell_is_clear, line_is_clear
from ...values.mission_parts import Target
from ..problem.problem import Problem
from ..space.seams.records import CEILING, DOWN, FLOOR, OBSTACLES_TYPE, STEP_COLUMNS, UP
from .laying.strips import Strip
from .looks import Looks, ground_speeds

_CIRCLE_STEPS = 12
# Over flat ground and over terrain, the most metres between two tested places.
FLAT_SPACING = 4.0
_GROUND_SPACING = 8.0
_SIGHT_STEPS = 16
# A line of sight rises this many times as much as it must, to clear the ground between the lines that are tested.
_SIGHT_SPARE = 1.12
_SPARE_METRES = 0.1


@kernel(OBSTACLES_TYPE, TABLE, FLOAT, TABLE, feature="scans")
def mark_clear(obstacles: Records, poses: Floats, width: float, out: Floats) -> None:
    """Set a row of `out` for each row of x, y and yaw, to 1 where it is clear of the zones and else to 0.

    Its columns are for the ground within `width` of the pose, for a circle to the left, and for a circle to the right.
    """
    for k in range(len(poses)):
        x, y, yaw = poses[k, 0], poses[k, 1], poses[k, 2]
        pose = (x, y, yaw, math.cos(yaw), math.sin(yaw))
        is_clear = dwell_is_clear(obstacles, pose, 0.0) and line_is_clear(obstacles, (x, y), (x, y), width)
        out[k, 0] = is_clear
        out[k, 1] = is_clear and dwell_is_clear(obstacles, pose, 1.0)
        out[k, 2] = is_clear and dwell_is_clear(obstacles, pose, -1.0)


class Room(NamedTuple):
    """What each station of a track allows. Over flat ground, heights are 0 wherever it may be flown.

    Attributes:
        low: the least height; infinite where there is none.
        high: the greatest height.
        end_low: the least height at which a scan may begin or end there, with room to circle.
        end_high: the greatest such height.
        rise: the most that the height may change on the way to the next station.
        lengths: the metres to the next station.
        preferred: the height that the planner prefers.
    """

    low: Floats
    high: Floats
    end_low: Floats
    end_high: Floats
    rise: Floats
    lengths: Floats
    preferred: Floats


def is_near_zones(problem: Problem, strip: Strip, reach: float) -> bool:
    """Tell whether any zone or the boundary may be within reach of a strip's centre line."""
    obstacles = problem.kernel_data.obstacles
    if not len(obstacles):
        return False
    along = np.linspace(strip.first, strip.last, 2 + int(strip.length / reach))
    places, yaws, _ = strip.curve.at(along)
    return not _clear(problem, places, yaws, 1.5 * reach)[:, 0].all()


def _clear(problem: Problem, places: Places, yaws: Floats, width: float) -> Flags:
    out = np.ones((len(places), 3))
    if len(problem.kernel_data.obstacles):
        poses = problem.poses_to_unit(np.column_stack([places.real, places.imag, yaws]))
        mark_clear(problem.kernel_data.obstacles, poses, width / problem.radius, out)
    return out > 0


class Survey:
    """A strip's stations, and over terrain its ground at each. The stations go `lead` metres past its ends."""

    def __init__(self, problem: Problem, looks: Looks, target: Target, strip: Strip, lead: float) -> None:
        self._problem = problem
        self._looks = looks
        self._target = target
        self._strip = strip
        self._spacing = FLAT_SPACING
        if problem.terrain_model:
            self._spacing = min(_GROUND_SPACING, float(problem.kernel_data.ground["step"]) * problem.radius)
        curve = strip.curve
        # On the outside of a bend, a track's stations are farther apart than the centre line's.
        self._farthest = max(abs(edge) for angle in looks.angles for edge in looks.view.swath(angle, looks.drop))
        farthest = self._farthest + strip.left - strip.right
        stretches = [(strip.first - lead, strip.first), (strip.first, strip.last), (strip.last, strip.last + lead)]
        bend = float(np.abs(curve.curvatures_between(curve.knots_between(strip.first, strip.last))).max())
        turn = self._spacing / (1 / bend + farthest) if bend else math.inf
        parts = [curve.stations(first, last, self._spacing, turn) for first, last in stretches if last > first]
        self.along = np.unique(np.concatenate(parts))
        self.is_own = (self.along >= strip.first) & (self.along <= strip.last)
        self._centres, self._yaws, _ = curve.at(self.along)
        self._across = 1j * np.exp(1j * self._yaws)
        if problem.terrain_model:
            self._survey_ground()

    def _survey_ground(self) -> None:
        from ...elevation.ground import ground_of

        strip = self._strip
        self._ground = ground_of(self._problem.mission)
        self._columns = np.linspace(strip.right, strip.left, 2 + int((strip.left - strip.right) / _GROUND_SPACING))
        self._points = self._centres[:, None] + self._across[:, None] * self._columns
        reach = math.hypot(self._spacing, self._columns[1] - self._columns[0]) / 2
        self._middle, self._lowest, self._highest = self._ground.bounds(self._points.real, self._points.imag, reach)
        self._steepest = self._ground.steepest(
            self._points.real, self._points.imag, self._farthest + self._looks.view.margin
        )

    def _least_in_sight(self, offset: float, low: Floats) -> Floats:
        """Return the least height at each station, from `low` up, from which the ground hides nothing of the strip."""
        margin = self._looks.view.margin
        aims = self._middle + self._target.height
        sideways = np.abs(self._columns - offset) + margin
        # Ground hides nothing from a line of sight that is steeper than it is.
        rows, columns = np.nonzero(self._steepest * sideways > low[:, None] - aims)
        fractions = np.append(0.01, np.linspace(0, 1, _SIGHT_STEPS + 1)[1:])
        least = low.copy()
        for shift in {-margin, margin} if len(rows) else ():
            to_eye = self._across[rows] * (offset + shift - self._columns[columns])
            between = self._points[rows, columns, None] + to_eye[:, None] * fractions
            rises = (self._ground.heights(between.real, between.imag) - aims[rows, columns, None]) / fractions
            rise = _SIGHT_SPARE * np.nan_to_num(rises.max(axis=1), nan=np.inf)
            np.maximum.at(least, rows, aims[rows, columns] + rise)
        return least

    def _imaging_heights(self, offset: float, look: float, side: int) -> tuple[Floats, Floats]:
        """Return the heights at each station from which all the strip's width is imaged."""
        beside = side * (self._columns - offset)
        half_step = (self._columns[1] - self._columns[0]) / 2
        # Each column stands for the ground half way to the next.
        edges = [np.clip(beside + shift, beside.min(), beside.max()) for shift in (-half_step, half_step)]
        least_drops, most_drops = zip(*(self._looks.view.drops(abs(look), edge) for edge in edges), strict=True)
        least = np.maximum(*least_drops)
        most = np.minimum(*most_drops)
        low = (self._highest + self._target.height + least).max(axis=1)
        high = (self._lowest + self._target.height + most).min(axis=1)
        low = self._least_in_sight(offset, low)
        low[np.isnan(self._middle).any(axis=1) | np.isnan(low)] = math.inf
        return np.where(self.is_own, low, -math.inf), np.where(self.is_own, np.nan_to_num(high), math.inf)

    def _circling_heights(self, places: Places, clear: Flags, slope: float) -> tuple[Floats, Floats]:
        """Return the heights at each station from which a circle can be flown, to the side that has more room."""
        radius = self._problem.radius
        angles = np.arange(1, _CIRCLE_STEPS) * math.tau / _CIRCLE_STEPS
        change = 0.5 * slope * radius * np.minimum(angles, math.tau - angles)
        bands = []
        for column, side in ((1, 1), (2, -1)):
            ring = places[:, None] + side * radius * self._across[:, None] * (1 - np.exp(1j * angles))
            floor, ceiling, _ = self._band(ring.ravel())
            low = (floor.reshape(ring.shape) - change).max(axis=1)
            high = (ceiling.reshape(ring.shape) + change).min(axis=1)
            bands.append((np.where(clear[:, column], low, math.inf), high))
        (left_low, left_high), (right_low, right_high) = bands
        is_left = left_low <= right_low
        return np.where(is_left, left_low, right_low), np.where(is_left, left_high, right_high)

    def _band(self, places: Places) -> tuple[Floats, Floats, Floats]:
        model = self._problem.terrain_model
        if model is None:
            raise ValueError("the ground is flat")
        return *model.band_over(places), model.ground_under(places)

    def room(self, offset: float, look: float, side: int, least_height: float) -> Room:
        """Return the room for a track whose camera looks to one side, 1 being the left."""
        mission = self._problem.mission
        places = self._centres + offset * self._across
        lengths = np.diff(self.along) * (1 - self._strip.curve.curvatures_between(self.along) * offset)
        clear = _clear(self._problem, places, self._yaws, self._spacing / 2 + _SPARE_METRES)
        level = np.zeros(len(places))
        if self._problem.terrain_model is None:
            low = np.where(clear[:, 0], 0.0, math.inf)
            return Room(low, level, np.where(clear[:, 1:].any(axis=1), 0.0, math.inf), level, level[1:], lengths, level)
        low, high = self._imaging_heights(offset, look, side)
        floor, ceiling, ground = self._band(places)
        if least_height:
            low = np.maximum(low, self._ground.bounds(places.real, places.imag, self._spacing / 2)[2] + least_height)
        low = np.where(clear[:, 0] & ~np.isnan(low), np.maximum(low, floor), math.inf)
        high = np.minimum(high, ceiling)
        # One slope serves both ways, so that a pass can be reversed.
        fastest = max(ground_speeds(mission, self._yaws + turn).max() for turn in (0.0, math.pi))
        slope = 0.995 * min(mission.vehicle.rates) / fastest
        end_low, end_high = self._circling_heights(places, clear, slope)
        preferred = ground + self._looks.drop + self._target.height
        return Room(
            low, high, np.maximum(low, end_low), np.minimum(high, end_high), slope * lengths, lengths, preferred
        )


def farthest_end(room: Room, start: int, most: int) -> int:
    """Return the last station, up to `most`, at which a scan from the station `start` can end; `start` if none."""
    if room.end_low[start] > room.end_high[start]:
        return start
    own = slice(start, most + 1)
    risen = np.append(0, np.cumsum(room.rise[start:most]))
    floor = np.append(room.end_low[start], room.low[own][1:])
    ceiling = np.append(room.end_high[start], room.high[own][1:])
    low = np.maximum.accumulate(floor + risen) - risen
    high = np.minimum.accumulate(ceiling - risen) + risen
    is_reached = np.logical_and.accumulate(low <= high)
    may_end = is_reached & (np.maximum(low, room.end_low[own]) <= np.minimum(high, room.end_high[own]))
    return start + int(np.flatnonzero(may_end).max(initial=0))


def profile_in(room: Room, along: Floats, start: int, end: int, tolerance: float) -> tuple[Floats, Floats]:
    """Return the distances at which the slope of a scan between two stations changes, and the heights there."""
    from ..space.terrain.profile import straightened
    from ..space.terrain.terrain_model import Corridor

    own = slice(start, end + 1)
    places = np.zeros((end + 1 - start, STEP_COLUMNS))
    places[:, FLOOR] = room.low[own]
    places[:, CEILING] = room.high[own]
    places[[0, -1], FLOOR] = room.end_low[[start, end]]
    places[[0, -1], CEILING] = room.end_high[[start, end]]
    places[:-1, UP] = places[:-1, DOWN] = room.rise[start:end]
    lengths = room.lengths[start:end]
    corridor = Corridor(places, np.zeros(len(lengths)), lengths)
    z = straightened(corridor, (math.nan, math.nan), room.preferred[own], tolerance)
    slopes = np.diff(z) / np.diff(along[own])
    is_kept = np.concatenate([[True], np.abs(np.diff(slopes)) > 1e-7, [True]])
    return along[own][is_kept], z[is_kept]
