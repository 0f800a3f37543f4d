"""Chooses the strips for some lines: drawn or recorded, bare or with a corridor about them."""

import math
from dataclasses import dataclass

import shapely

from .centre_lines import strips_along
from .corridors import bands_along, lanes_needed, lanes_of, lanes_over
from .courses import Course, courses_of, cut_at_corners, is_noisy
from .smoothing import smooth_line, straights, trim_to_fixes
from .strips import Strip
from .strokes import Stroke, strokes_of

# A recorded track is smoothed within each of these fractions of half a lane. The rest is left for following its bends.
_NOISE_FRACTIONS = (0.5, 0.7, 0.85)


@dataclass(frozen=True)
class LineLayer:
    """Lays one aircraft's strips along lines.

    Attributes:
        lane_width: the metres of the widest strip.
        least_radius: the tightest bend of a strip; infinite if strips must be straight.
        side: 1 if the ground must lie to the left of a track that runs the line's way, -1 if to the right, or else 0.
        turn_metres: about how far the aircraft flies from one strip to the next.
    """

    lane_width: float
    least_radius: float
    side: int
    turn_metres: float

    def metres_over(self, bands: list[Strip]) -> float:
        """Return about how far the aircraft flies to image some strips, in as many lanes as each needs."""
        return sum(len(lanes_of(band, self.lane_width)) * (band.length + self.turn_metres) for band in bands)

    def _bands(self, stroke: Stroke, reach: float) -> list[Strip]:
        """Return strips over the ground within reach of a stroke. One lane more may save many ends of lanes."""
        fewest = lanes_needed(reach, self.lane_width)
        choices = [
            bands_along(stroke, reach, lanes, self.lane_width, self.least_radius, self.side)
            for lanes in (fewest, fewest + 1)
        ]
        return min(choices, key=self.metres_over)

    def _bands_over(self, course: Course, reach: float) -> list[Strip]:
        """Return the quickest strips over the ground within reach of one course of a recorded track."""
        fewest = lanes_needed(reach, self.lane_width)
        choices = [straights(course, reach, lanes * self.lane_width) for lanes in (fewest, fewest + 1)]
        for fraction in _NOISE_FRACTIONS if self.least_radius < math.inf else ():
            line, noise = smooth_line(course, fraction * self.lane_width / 2)
            choices.append(trim_to_fixes(self._bands(Stroke(line, []), reach + noise), course, reach))
        return min(choices, key=self.metres_over)

    def _recorded_bands(self, track: shapely.Geometry, reach: float) -> list[Strip]:
        bands = []
        for course in courses_of(track, self.lane_width / 2):
            choices = [self._bands_over(course, reach)]
            parts = cut_at_corners(course)
            if len(parts) > 1:
                choices.append([band for part in parts for band in self._bands_over(part, reach)])
            bands += min(choices, key=self.metres_over)
        return bands

    def _strokes_and_tracks(self, lines: list[shapely.Geometry]) -> tuple[list[Stroke], list[shapely.Geometry]]:
        """Return the strokes of the drawn lines, and the recorded tracks. A line with a side keeps its direction."""
        drawn = []
        recorded = []
        for line in lines:
            if not self.side and is_noisy(line, self.lane_width / 2):
                recorded.append(line)
            else:
                drawn.append(line)
        return strokes_of(drawn, keeps_direction=bool(self.side)), recorded

    def along(self, lines: list[shapely.Geometry]) -> list[Strip]:
        """Return strips that hold some lines."""
        strokes, recorded = self._strokes_and_tracks(lines)
        strips = []
        for stroke in strokes:
            strips += strips_along(stroke, self.lane_width, self.least_radius, self.side)
        for track in recorded:
            strips += [lane for band in self._recorded_bands(track, 0.0) for lane in lanes_of(band, self.lane_width)]
        return strips

    def corridor(
        self, lines: list[shapely.Geometry], width: float, shapes: list[shapely.Geometry], least_gap: float
    ) -> list[Strip]:
        """Return lanes along some lines, over `shapes`, which are the wanted parts of the corridor about them."""
        strokes, recorded = self._strokes_and_tracks(lines)
        bands = [band for stroke in strokes for band in self._bands(stroke, width / 2)]
        bands += [band for track in recorded for band in self._recorded_bands(track, width / 2)]
        return lanes_over(bands, shapes, self.lane_width, least_gap)
