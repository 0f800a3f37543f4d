"""Shares the one camera out: when it is on each target, and where each fly-over's picture is taken.

The plan says only where a target is in view. Two may be in view at once, and the mount needs time between
them, so each picture moves as far from its visit as it must and stays as deep in view as it can.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from ...compute.arrays import Floats
from ...geometry.measures.clock import windowed_visits
from ...geometry.pointing import Attitude, balanced_attitude, room_to_limits, sights_of, wrapped
from ...geometry.sight import direction_to, view_depth
from ...values.aircraft_performance import automatic_margin
from ...values.camera import Camera
from ...values.mission_parts import Target
from ..export_context import ExportContext
from ..scan_settings import ScanSetting
from .polyline import Polyline

# The camera stays put this long before a picture, and after it.
_SETTLE_SECONDS = 0.4
_HOLD_SECONDS = 0.4
_STEP_SECONDS = 0.1
_SEARCH_SECONDS = 20.0
_OUT_OF_ORDER = 1e6
_ROUNDING_SECONDS = 1.5


@dataclass(frozen=True)
class CameraWindow:
    """When the camera is on one target, in metres along the flight.

    It must be on it from `start` to `end`, and should be from `seen` to `lost`.
    """

    target: Target
    start: float
    end: float
    seen: float
    lost: float
    radius: float = 0.0  # of a dwell
    is_loiter: bool = False  # else any dwell is flown by waypoints
    scan: ScanSetting | None = None
    waits_before: int = 0  # how many of the polyline's waits are flown before it

    @property
    def is_series(self) -> bool:
        """Whether it is a dwell or a scan, whose place is fixed. A fly-over's one picture may be moved."""
        return self.target.dwells or self.scan is not None


def hold_seconds(window: CameraWindow) -> float:
    return 0.0 if window.is_series else _HOLD_SECONDS


@dataclass(frozen=True)
class _Choices:
    """Where a window may start, and what each place costs."""

    window: CameraWindow
    starts: Floats
    costs: Floats

    @property
    def ends(self) -> Floats:
        return self.starts + (self.window.end - self.window.start)

    @property
    def middle(self) -> float:
        return float(self.starts[self.costs <= self.costs.min() + 0.05].mean())


def _without_hidden(context: ExportContext, target: Target, points: Any, heights: Floats, depth: Floats) -> Floats:
    """Return how many metres deep in view each place is, allowing for the ground.

    A place is no deeper in view than it is far from one that the ground hides.
    """
    from ...review.terrain import FlownTerrain

    is_hidden = FlownTerrain(context.mission).hides(target, points.real, points.imag, heights)
    gaps = np.abs(points[:, None] - points[is_hidden]).min(axis=1, initial=math.inf)
    return np.where(is_hidden, -1.0, np.minimum(depth, gaps))


class CameraSchedule:
    """The choice of where along a flight each picture is taken, by dynamic programming."""

    def __init__(self, context: ExportContext, polyline: Polyline) -> None:
        self._context = context
        self._polyline = polyline
        self._windowed = windowed_visits(context.plan)

    def _aims(self, window: CameraWindow, places: Floats) -> tuple[Floats, Floats]:
        """Return the mount's yaw and depression at some places."""
        if window.scan:
            return self._attitude(places).nose - window.scan.pan, np.full(len(places), window.scan.depression)
        points = self._polyline.points(places)
        return direction_to(window.target, points.real, points.imag, self._polyline.heights(places))

    def slew_metres(self, first: CameraWindow, ends: Floats, second: CameraWindow, starts: Floats) -> Floats:
        """Return the way flown while the mount swings from one target to the next and settles, for each pair."""
        yaw, depression = (angles[:, None] for angles in self._aims(first, ends))
        next_yaw, next_depression = (angles[None, :] for angles in self._aims(second, starts))
        swing = np.maximum(np.abs(wrapped(next_yaw - yaw)), np.abs(next_depression - depression))
        speed = self._context.ground_speed(self._polyline.course(float(ends.mean())))
        seconds = swing / self._context.options.slew_rate + _SETTLE_SECONDS
        camera = self._context.mission.vehicle.camera
        if camera is None:
            return seconds * speed
        if camera.fixed:
            seconds = np.zeros_like(seconds)
        elif camera.pan_limits:
            # Between its stops, the mount cannot take the short way round behind.
            middle = sum(camera.pan_limits) / 2
            pan = wrapped(self._attitude(ends).nose[:, None] - yaw - middle)
            next_pan = wrapped(self._attitude(starts).nose[None, :] - next_yaw - middle)
            seconds = np.maximum(seconds, np.abs(next_pan - pan) / self._context.options.slew_rate + _SETTLE_SECONDS)
        return np.maximum(seconds, camera.min_interval) * speed

    def _attitude(self, places: Floats) -> Attitude:
        """Return the attitudes at some places, with the polyline's corners rounded off as they are flown."""
        reach = _ROUNDING_SECONDS * self._context.speed
        before, here, after = (self._polyline.points(places + offset) for offset in (-reach, 0.0, reach))
        turn = np.angle((after - here) * np.conj(here - before))
        return balanced_attitude(self._context.mission, np.angle(after - before), turn / reach)

    def _within_limits(self, camera: Camera, target: Target, places: Floats) -> Floats:
        """Return how many metres the aircraft could stray from each place, with a target still in the frame."""
        points = self._polyline.points(places)
        heights = self._polyline.heights(places)
        room = room_to_limits(camera, sights_of(target, points.real, points.imag, heights), self._attitude(places))
        if not camera.fixed:
            # At its stop, a gimbal still has the target in the inner half of its frame.
            room += min(camera.field_of_view) / 4
        return np.asarray(room * np.hypot(np.abs(points - complex(target.x, target.y)), heights - target.height))

    def _in_time(self, window: CameraWindow) -> tuple[float, float]:
        """Return between which places a picture keeps to its target's time window, and to its side of each wait."""
        context = self._context
        first = -math.inf
        last = math.inf
        slowest = context.speed - context.mission.wind.speed
        for timed in self._windowed:
            if timed.visit.target == window.target.name:
                first = max(first, window.start - slowest * max(timed.room_before, 0.0))
                last = min(last, window.start + slowest * max(timed.room_after, 0.0))
        waits = self._polyline.waits
        if window.waits_before < len(waits):
            entry = waits[window.waits_before]
            last = min(last, entry - context.entry_lead(self._polyline.course(entry)))
            first = min(first, last)
        if window.waits_before:
            first = max(first, waits[window.waits_before - 1])
        return first, max(first, last)

    def _choices(self, window: CameraWindow, first: float, last: float) -> _Choices:
        if window.scan:
            return _Choices(window, np.array([window.start]), np.zeros(1))
        context = self._context
        steps = round(_SEARCH_SECONDS / _STEP_SECONDS)
        places = window.start + context.speed * _STEP_SECONDS * np.arange(-steps, steps + 1)
        places = np.clip(places, *self._in_time(window))
        places = np.unique(np.clip(places, first, max(first, last)))
        points = self._polyline.points(places)
        own = int(np.abs(places - window.start).argmin())
        heights = self._polyline.heights(places)
        depth = view_depth(window.target, points.real, points.imag, heights)
        if context.mission.terrain:
            depth = _without_hidden(context, window.target, points, heights, depth)
            depth[own] = max(depth[own], 0.0)
        camera = context.mission.vehicle.camera
        if camera and camera.has_limits:
            depth = np.minimum(depth, self._within_limits(camera, window.target, places))
            depth[own] = max(depth[own], 0.0)
        hidden = np.flatnonzero(depth < 0)
        run = slice(int(hidden[hidden < own].max(initial=-1)) + 1, int(hidden[hidden > own].min(initial=len(places))))
        places = places[run]
        depth = depth[run]
        enough = 1.5 * automatic_margin(context.mission.vehicle, context.mission.wind)
        costs = 4 * np.maximum(1 - depth / enough, 0) ** 2 + 1e-3 * np.abs(places - window.start) / context.speed
        seen = replace(window, seen=float(places[0]), lost=float(places[-1]))
        if window.target.dwells:
            return _Choices(seen, np.array([window.start]), np.zeros(1))
        return _Choices(seen, places, costs)

    def _haste(self, before: _Choices, after: _Choices) -> Floats:
        """Return the cost of each pair of places: it grows as the mount's time runs short."""
        room = after.starts[None, :] - before.ends[:, None]
        if before.window.waits_before != after.window.waits_before:
            return np.zeros_like(room)
        slew = self.slew_metres(before.window, before.ends, after.window, after.starts)
        short = np.maximum(hold_seconds(before.window) + (slew - room) / self._context.speed, 0)
        # A dwell's series can spare its first picture.
        weight = 1.0 if after.window.target.dwells else 6.0
        costs = weight * short**2
        if not (before.window.is_loiter and after.window.is_loiter):
            costs[room < 0] += _OUT_OF_ORDER
        return costs

    def _best_places(self, order: list[_Choices]) -> tuple[float, list[int]]:
        total = order[0].costs
        came_from = []
        for before, after in pairwise(order):
            paths = total[:, None] + self._haste(before, after)
            came_from.append(paths.argmin(0))
            total = paths.min(0) + after.costs
        chosen = [int(total.argmin())]
        for step in reversed(came_from):
            chosen.append(int(step[chosen[-1]]))
        return float(total.min()), chosen[::-1]

    def _reorder(self, order: list[_Choices]) -> None:
        """Swap neighbours that are in view together, where that serves both better."""
        for index in range(len(order) - 1):
            a, b = order[index : index + 2]
            are_together = b.starts[0] <= a.starts[-1] and a.window.waits_before == b.window.waits_before
            if are_together and not (a.window.is_series and b.window.is_series):
                before = order[max(index - 1, 0) : index]
                after = order[index + 2 : index + 3]
                costs = [self._best_places([*before, *pair, *after])[0] for pair in ((a, b), (b, a))]
                if costs[1] < costs[0] - 0.05:
                    order[index : index + 2] = b, a

    def schedule(self, windows: list[CameraWindow], first: float, last: float) -> list[CameraWindow]:
        """Return the windows in the order flown, with every picture between two places on the polyline."""
        order = [self._choices(window, first, last) for window in windows]
        order.sort(key=lambda choices: choices.window.end if choices.window.target.dwells else choices.middle)
        order.sort(key=lambda choices: choices.window.waits_before)
        self._reorder(order)
        moved = []
        for choices, index in zip(order, self._best_places(order)[1], strict=True):
            window = choices.window
            start = float(choices.starts[index])
            end = float(choices.ends[index])
            moved.append(
                replace(window, start=start, end=end, seen=min(window.seen, start), lost=max(window.lost, end))
            )
        return moved
