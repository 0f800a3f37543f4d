"""One aircraft scanning one target: which parts of a strip it can image, and by which passes."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...values.aircraft_performance import lead_out_metres
from ...values.mission_parts import Target, camera_in, extent_in
from ..problem.problem import Problem
from .laying.strips import PAD, Pass, Strip
from .looks import Looks
from .room import FLAT_SPACING, Room, Survey, farthest_end, is_near_zones, profile_in

# Room to either side of a strip that is worth a pass at each extreme, in turn radii.
_WORTH_SHIFTING = 0.1
# To save a change of slope, the height may be this fraction of the drop off.
_TOLERANCE = 0.15
# How many stations earlier than it has to a scan may begin, where it has no room to begin later.
_EARLIER_STARTS = (0, 3, 8, 16)
_MOST_STATIONS = 1500


class _Option(NamedTuple):
    """A pass that suits the aircraft and its camera. Its `side` is 1 if the camera looks left, and -1 if right."""

    flown: Pass
    side: int
    least_height: float


class Scanner:
    """One aircraft's means of scanning one target."""

    def __init__(self, problem: Problem, target: Target) -> None:
        self.problem = problem
        self.target = target
        self.looks = Looks(problem.mission, target)
        # A map's lanes are evenly spaced, unless something is in the way.
        self._keeps_to_the_middle = extent_in(target).is_map

    def _placings(self, strip: Strip, *, may_shift: bool) -> Iterator[tuple[float, float, int]]:
        """Yield the offsets, looks and sides from which a strip is within the swath."""
        view = self.looks.view
        if strip.own_look is not None and any(math.isclose(abs(strip.own_look), each) for each in self.looks.pointable):
            side = strip.side or (1 if (strip.own_look or strip.right + strip.left) >= 0 else -1)
            near, far = view.swath(abs(strip.own_look), self.looks.drop)
            edges = sorted((side * strip.right, side * strip.left))
            if side * strip.own_look >= 0 and (self.problem.terrain_model or near <= edges[0] <= edges[1] <= far):
                yield 0.0, strip.own_look, side
        for angle in self.looks.angles:
            near, far = self.looks.swath(angle)
            for side in (1, -1) if angle or view.is_one_sided else (1,):
                inner, outer = sorted((side * strip.right, side * strip.left))
                least, most = outer - far, inner - near
                if least > most or side == -strip.side:
                    continue
                offsets = [(least + most) / 2]
                if may_shift and most - least > _WORTH_SHIFTING * self.problem.radius:
                    offsets += [least + PAD / 4, most - PAD / 4]
                yield from ((side * offset, side * angle + 0.0, side) for offset in offsets)

    def _options(self, strip: Strip, *, may_shift: bool) -> list[_Option]:
        mission = self.problem.mission
        bends = strip.curve.curvatures_between(strip.curve.knots_between(strip.first, strip.last))
        sharpest = (float(bends.min()), float(bends.max()))
        margin = self.looks.view.margin
        # Only ground on the near side of a turn's centre is imaged.
        if max(sharpest[0] * (strip.right - margin), sharpest[1] * (strip.left + margin)) >= 1:
            return []
        if any(sharpest) and camera_in(mission.vehicle).fixed:
            return []
        yaw = float(strip.curve.at(strip.first)[1]) if mission.lead_in else 0.0
        leads = {1: self.looks.lead_in(yaw), -1: self.looks.lead_in(yaw + math.pi)}
        lead_outs = {1: lead_out_metres(mission, yaw), -1: lead_out_metres(mission, yaw + math.pi)}
        options = []
        for offset, look, side in self._placings(strip, may_shift=may_shift):
            if any(abs(bend) * self.problem.radius > 1 - bend * offset for bend in sharpest):
                continue
            if ways := self.looks.ways(strip, offset, look):
                flown = Pass(offset, look, {way: leads[way] for way in ways}, {way: lead_outs[way] for way in ways})
                options.append(_Option(flown, side, max(ways.values())))
        return options

    def _survey(self, strip: Strip, options: list[_Option]) -> Survey | None:
        """Return the strip's survey, or None if nothing can be in the way."""
        lead = max(option.flown.beyond(end) for option in options for end in (-1, 1))
        reach = max(abs(option.flown.offset) for option in options) + lead + 2 * self.problem.radius + FLAT_SPACING
        if self.problem.terrain_model or is_near_zones(self.problem, strip, reach):
            return Survey(self.problem, self.looks, self.target, strip, lead)
        return None

    def _passes_over(self, survey: Survey, rooms: list[tuple[Pass, Room]], first: int, last: int) -> list[Pass]:
        """Return the passes that image a strip between two stations, and have room at both their ends."""
        passes = []
        for flown, room in rooms:
            start, end = _with_leads(survey, flown, first, last)
            if farthest_end(room, start, end) < end:
                continue
            if self.problem.terrain_model:
                flown = replace(flown, profile=profile_in(room, survey.along, start, end, _TOLERANCE * self.looks.drop))
            passes.append(flown)
        return passes

    def _rooms(self, survey: Survey, options: list[_Option]) -> list[tuple[Pass, Room]]:
        return [
            (flown, survey.room(flown.offset, flown.look, side, least_height)) for flown, side, least_height in options
        ]

    def passes(self, strip: Strip) -> list[Pass]:
        """Return the passes that image the whole of a strip."""
        if self._keeps_to_the_middle and (passes := self._passes(strip, may_shift=False)):
            return passes
        return self._passes(strip, may_shift=True)

    def _passes(self, strip: Strip, *, may_shift: bool) -> list[Pass]:
        options = self._options(strip, may_shift=may_shift)
        survey = self._survey(strip, options) if options else None
        if survey is None:
            return [option.flown for option in options]
        first, last = np.flatnonzero(survey.is_own)[[0, -1]].tolist()
        return self._passes_over(survey, self._rooms(survey, options), first, last)

    def parts(self, strip: Strip) -> list[tuple[Strip, list[Pass]]]:
        """Cut a strip into as few parts as can each be imaged in one pass. What cannot be is left out."""
        if self._keeps_to_the_middle and (passes := self._passes(strip, may_shift=False)):
            return [(strip, passes)]
        options = self._options(strip, may_shift=True)
        if not options:
            return []
        survey = self._survey(strip, options)
        if survey is None:
            return [(strip, [option.flown for option in options])]
        rooms = self._rooms(survey, options)
        own_first, own_last = np.flatnonzero(survey.is_own)[[0, -1]].tolist()
        is_possible = np.any([room.low <= room.high for _, room in rooms], axis=0)
        parts = []
        here = own_first
        while here < own_last:
            first = last = here
            for earlier in _EARLIER_STARTS if is_possible[here] else ():
                first = max(here - earlier, own_first)
                last = max(_reach(survey, flown, room, first, own_last) for flown, room in rooms)
                if last > here or first == own_first:
                    break
            passes = self._passes_over(survey, rooms, first, last) if last > here else []
            if passes:
                parts.append((replace(strip, first=float(survey.along[first]), last=float(survey.along[last])), passes))
            here = last if passes else here + 1
        return parts


def _with_leads(survey: Survey, flown: Pass, first: int, last: int) -> tuple[int, int]:
    """Return the stations between which a pass is flown, to image the ground between two others."""
    along = survey.along
    start = np.searchsorted(along, along[first] - flown.beyond(-1) + 1e-9, "right") - 1
    end = np.searchsorted(along, along[last] + flown.beyond(1) - 1e-9)
    return max(int(start), 0), min(int(end), len(along) - 1)


def _reach(survey: Survey, flown: Pass, room: Room, first: int, own_last: int) -> int:
    """Return the last station up to which a pass can image the ground from the station `first`."""
    start, most = _with_leads(survey, flown, first, min(own_last, first + _MOST_STATIONS))
    end = farthest_end(room, start, most)
    last = np.searchsorted(survey.along, survey.along[end] - flown.beyond(1) + 1e-9, "right") - 1
    return min(int(last), own_last)
