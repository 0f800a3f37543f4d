"""Holds each target that has a viewpoint to it, or else to the nearest place or circle that serves."""

import copy
import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...compute.arrays import Floats, Record, Records
from ...compute.budget import Budget
from ...faults import Fault, Figure
from ...faults.phrases import phrase
from ...values.errors import InfeasibleError, NoRouteFoundError
from ...values.mission_parts import Target, Viewpoint
from ...verification.checks.view import view_shortfall
from ..refusing.advice import advised, guessed
from ..space.seams.records import BLOCKED, GROUND
from .fallbacks import keep_as_fallback
from .pose_projection import projected_unit_stops
from .problem import Problem

_HEADINGS = 72
_WIDE_DRAWS = 1500
_CLOSE_DRAWS = 200
# The steps of each round of close draws, as fractions of the miss that is left.
_STEP_FRACTIONS = np.geomspace(1.0, 0.004, 14).tolist()
_EXACT_METRES = 0.01
# A place that had to move also serves this many radians off its heading, or the search might never draw one that does.
_ROOM_FOR_CAMERA = 0.1
_ROOM_AMONG_ZONES = 0.5
_MOST_TESTED_FOR_ROOM = 30


def _centres_of(stops: Records) -> Floats:
    """Return a row for each stop, with the x and y of its fly-over or of its circle's centre."""
    return np.column_stack([stops["x"] - stops["radius"] * stops["sin"], stops["y"] + stops["radius"] * stops["cos"]])


def can_fly_on(problem: Problem, stop: Record) -> bool:
    """Tell whether the zones leave a way out of a stop and back into it."""
    if stop["radius"] or not problem.mission.has_zones:
        return True
    # Over terrain only a level circle would count as such a way.
    level = copy.copy(problem)
    level.kernel_data = replace(level.kernel_data, ground=np.zeros(1, GROUND)[0])
    return level.lap(stop)[0] < BLOCKED


class _NearestView:
    """The search for the stop that is nearest to one target's viewpoint.

    A view is a row of a centre's x and y and a radius, in the kernels' units, and a height in metres above sea level.
    The height is NaN over flat ground, and where any will do.
    """

    def __init__(self, problem: Problem, index: int, viewpoint: Viewpoint) -> None:
        self._problem = problem
        self._index = index
        self._target = target = problem.targets[index]
        self._region = problem.kernel_data.regions[index]
        self._draw = np.random.default_rng(0)
        z = math.nan
        self._altitude_miss = 0.0
        if viewpoint.height is not None and problem.terrain_model:
            z = float(self._region["aim"]) - target.height + viewpoint.height
        elif viewpoint.height is not None:
            self._altitude_miss = problem.mission.vehicle.altitude - viewpoint.height
        x, y = problem.point_to_unit(target.x + viewpoint.east, target.y + viewpoint.north)
        self._wish = np.array([x, y, viewpoint.radius / problem.radius, z])
        self._nearest: Record | None = None
        self._miss = math.inf

    def held(self) -> float:
        """Hold the target to the nearest stop that is found, and return its miss in metres; infinity with none."""
        self._try_the_viewpoint()
        if not self._is_settled() and self._problem.terrain_model and (miss := self._held_by_exact_sight()) is not None:
            return miss
        if not self._is_settled():
            self._try_all_round()
        for fraction in _STEP_FRACTIONS:
            if self._nearest is not None and not self._is_settled():
                self._try_close_to(self._nearest, fraction * self._miss)
        if self._nearest is not None:
            self._pin(self._nearest)
        return self._miss

    def _is_settled(self) -> bool:
        """Tell whether the miss is only what the aircraft's altitude and turn radius make it."""
        wished_radius = self._wish[2]
        radius_miss = max(1.0 - wished_radius, 0.0) if self._target.dwells else wished_radius
        return self._miss <= math.hypot(radius_miss * self._problem.radius, self._altitude_miss) + _EXACT_METRES

    def _misses(self, stops: Records) -> Floats:
        off_centre = np.hypot(*(_centres_of(stops) - self._wish[:2]).T)
        sideways = (off_centre + np.abs(np.abs(stops["radius"]) - self._wish[2])) * self._problem.radius
        upward = self._altitude_miss if math.isnan(self._wish[3]) else stops["z"] - self._wish[3]
        return np.asarray(np.hypot(sideways, upward))

    def _stops_for(self, views: Floats, yaws: Floats) -> Records:
        """Return the valid stop that is nearest to each view. Half of the circles are flown each way round."""
        sides = np.resize([1.0, -1.0], len(views))
        guesses = np.column_stack([views[:, :2], yaws, sides * np.abs(views[:, 2])])
        heights = views[:, 3]
        if math.isnan(self._wish[3]):
            heights = np.resize([math.nan, -math.inf, math.inf], len(views))
        stops = projected_unit_stops(self._problem, self._index, guesses, heights)
        return stops[stops["dwell"] < BLOCKED]

    def _on_every_heading(self, view: Floats) -> Records:
        yaws = np.linspace(0, math.tau, _HEADINGS, endpoint=False).repeat(2)
        return self._stops_for(np.tile(view, (len(yaws), 1)), yaws)

    def _turned(self, stop: Record, radians: float) -> Records:
        """Return a fly-over turned to either side."""
        guesses = np.array([(stop["x"], stop["y"], stop["yaw"] + turn, 0.0) for turn in (-radians, radians)])
        return projected_unit_stops(self._problem, self._index, guesses, float(stop["z"]))

    def _has_room(self, stop: Record) -> bool:
        """Tell whether a stop can also be flown to either side of its heading. A circle always can."""
        if stop["radius"]:
            return True
        if self._turned(stop, _ROOM_FOR_CAMERA)["dwell"].max() >= BLOCKED:
            return False
        return all(can_fly_on(self._problem, each) for each in self._turned(stop, _ROOM_AMONG_ZONES))

    def _take_nearest(self, stops: Records, most_tested: int) -> None:
        """Take the nearest of some stops that can be flown, if it is nearer than any so far."""
        misses = self._misses(stops)
        for row in np.argsort(misses, kind="stable")[:most_tested].tolist():
            if misses[row] >= self._miss:
                return
            is_exact = misses[row] <= abs(self._altitude_miss) + _EXACT_METRES
            if can_fly_on(self._problem, stops[row]) and (is_exact or self._has_room(stops[row])):
                self._nearest = stops[row]
                self._miss = float(misses[row])
                return

    def _try_the_viewpoint(self) -> None:
        stops = self._on_every_heading(self._wish)
        self._take_nearest(stops, len(stops))

    def _views_round(self, view: Floats, metres: Floats) -> Floats:
        """Return random views, each about one of `metres` from a given one."""
        steps = self._draw.normal(size=(len(metres), 4)) * metres[:, None]
        steps[:, :3] /= self._problem.radius
        # The nearest view often shares its radius or its height with the viewpoint.
        steps[:, 2:] *= self._draw.random((len(metres), 2)) < 0.5
        return np.asarray(view + steps)

    def _try_all_round(self) -> None:
        region = self._region
        if region["has_fallback"]:
            fallback = [region["fallback_x"], region["fallback_y"], region["fallback_radius"], self._wish[3]]
            self._take_nearest(self._on_every_heading(np.array(fallback)), 2 * _HEADINGS)
        widest = 2 * float(region["far"]) * self._problem.radius + 1.0
        views = self._views_round(self._wish, np.geomspace(0.5, widest, _WIDE_DRAWS))
        self._take_nearest(self._stops_for(views, self._draw.uniform(0, math.tau, len(views))), len(views))

    def _try_close_to(self, stop: Record, metres: float) -> None:
        """Try views within about so many metres of a stop, half of which are first moved towards the viewpoint."""
        ((x, y),) = _centres_of(np.array([stop]))
        own = np.array([x, y, abs(stop["radius"]), math.nan if math.isnan(self._wish[3]) else stop["z"]])
        views = self._views_round(own, metres * self._draw.random(_CLOSE_DRAWS))
        pulls = np.maximum(self._draw.uniform(-1, 1, _CLOSE_DRAWS), 0.0) * metres / self._miss
        views += pulls[:, None] * (self._wish - views)
        yaws = stop["yaw"] + math.pi * self._draw.uniform(-1, 1, _CLOSE_DRAWS) ** 5
        self._take_nearest(self._stops_for(views, yaws), _MOST_TESTED_FOR_ROOM)

    def _held_by_exact_sight(self) -> float | None:
        """Hold the target to the viewpoint's own place, if only the caution of the raster of sight rules that out.

        The best views lie at that raster's edge, and its cells change with the wind and with the other targets.
        """
        from ...verification.checks.terrain import TerrainCheck

        problem = self._problem
        mission = problem.mission
        x, y, unit_radius, z = self._wish.tolist()
        is_flyable = unit_radius >= 1 - 1e-9 if self._target.dwells else not unit_radius
        if problem.terrain_model is None or math.isnan(z) or not is_flyable:
            return None
        place = problem.from_unit(x, y, 0.0)
        centre = complex(place.x, place.y)
        radius = unit_radius * problem.radius
        count = math.ceil(2 * math.tau * radius / problem.terrain_model.window.cell) + 1
        rim = centre + radius * np.exp(1j * np.linspace(0, math.tau, count))
        floors, ceilings = problem.terrain_model.band_over(rim)
        if floors.max() > ceilings.min():
            return None
        z = float(np.clip(z, floors.max(), ceilings.min()))
        if abs(z - self._wish[3]) >= self._miss:
            return None
        if view_shortfall(mission, self._target, centre, radius, z - float(self._region["aim"])) > 1e-4:
            return None
        if TerrainCheck(mission).hides(self._target, centre, radius, z, mission.tracking_margin):
            return None
        before = self._region.copy()
        self._region["is_pinned"] = True
        self._region["fallback_x"] = x
        self._region["fallback_y"] = y
        self._region["fallback_radius"] = unit_radius
        self._region["pinned_low"] = self._region["pinned_high"] = z
        stop = next((each for each in self._on_every_heading(self._wish) if can_fly_on(problem, each)), None)
        if stop is None:
            problem.kernel_data.regions[self._index] = before
            return None
        self._pin(stop)
        return float(self._misses(np.array([stop]))[0])

    def _pin(self, stop: Record) -> None:
        """Leave the search only a stop's place or circle, on any heading."""
        problem = self._problem
        region = self._region
        low = high = float(stop["z"])
        if problem.terrain_model and math.isnan(self._wish[3]):
            ((low, high),) = problem.terrain_model.serving_heights(problem.kernel_data, np.array([stop]))
        keep_as_fallback(problem, stop)
        region["is_pinned"] = True
        region["pinned_low"] = low
        region["pinned_high"] = high
        region["hub_x"] = region["fallback_x"]
        region["hub_y"] = region["fallback_y"]
        region["reach"] = abs(stop["radius"])


def hold_to_viewpoints(problem: Problem, targets: Iterable[int], budget: Budget) -> dict[int, float]:
    """Narrow the regions of those of some targets that have a viewpoint, and return the metres that each is off it."""
    misses = {}
    for index in targets:
        if viewpoint := problem.targets[index].viewpoint:
            budget.check_cancel()
            misses[index] = _NearestView(problem, index, viewpoint).held()
    return misses


def viewpoint_refusal(target: Target, miss: float) -> InfeasibleError:
    """Return the refusal for a target whose nearest view is `miss` metres off its viewpoint."""
    cause = Fault(
        "viewpoint_out_of_reach",
        "no view of target '{name}' was found within the tolerance of its viewpoint",
        name=target.name,
    )
    advice = phrase("take the viewpoint out")
    if math.isfinite(miss):
        advice = phrase("the nearest is {miss:.1f} off, so raise that tolerance", miss=Figure(miss, "m"))
    return guessed(NoRouteFoundError(advised(cause, advice)), [target.name])
