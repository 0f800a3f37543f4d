"""Judges a line or an area by its pictures: what they cover, where they are too thin, and what to fly again."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...compute.arrays import Flags, Floats
from ...geometry.scans.shapes import as_gaps, shapes_of
from ...values.mission_parts import Target, extent_in
from ...values.plan import Plan
from .causes import likely_causes
from .cells import Cells
from .footprints import Footprints, footprints_of
from .frames import FlightPictures
from .lanes_again import ground_to_fly_again
from .overlaps import OverlapGauge, needed_overlaps
from .quality import LEAST_COVERED, MapPlaces, MapQuality, percent

# A kind of shortfall is told if it is on this share of all the ground that falls short.
_LEAST_TOLD = 0.05
# A forward overlap of this or more is asked for so that every place is in two pictures.
_STEREO_OVERLAP = 0.6


@dataclass(frozen=True)
class Covered:
    """What some pictures cover of a line or an area.

    Attributes:
        share: of its length or its area, from 0 to 1.
        gaps: the lines or polygons of it that they miss.
        pictures: the numbers of those that show any of it, if the flight recorded any.
        quality: their overlaps and their resolution.
        left: the lines or polygons to fly again.
    """

    share: float
    gaps: list[shapely.Geometry]
    pictures: tuple[int, ...] | None
    quality: MapQuality
    left: list[shapely.Geometry]


def _quantile(values: Floats, share: float) -> float | None:
    known = values[np.isfinite(values)]
    return float(np.quantile(known, share, method="nearest")) if len(known) else None


class _Judgement:
    """One line or area, measured at each of its cells."""

    def __init__(self, plan: Plan, target: Target, pictures: Footprints, ground: shapely.Geometry | None) -> None:
        self._plan = plan
        self._target = target
        self._extent = extent_in(target)
        shapes = shapes_of(target)
        self._cells = Cells(shapes, len(pictures))
        gauge = OverlapGauge(plan.mission, target, pictures)
        directions = self._cells.directions(self._extent)
        self._measures = gauge.at(self._cells.points, directions, ground or shapely.union_all(shapes))
        self.shown = pictures.part(gauge.is_shown)
        forward, side = needed_overlaps(self._extent)
        self._has_overlaps = max(forward, side) > 0
        self._is_missed = self._measures.pictures == 0
        self._is_coarse = self._is_missed & (self._measures.resolution > (target.resolution or math.inf))
        self._lacks_forward = ~self._is_missed & (self._measures.forward < forward)
        self._lacks_side = ~self._is_missed & (self._measures.side < side)
        self._is_thin = self._lacks_forward | self._lacks_side
        self.covered = self._share(~self._is_missed)
        self.share = self._share(~self._is_missed & ~self._is_thin)
        self._thin_plots = self._shortfalls_of_plots()
        # Each plot was a target, so a small one must not be lost among the others.
        self._failed_plots = [name for name, share in self._thin_plots.items() if share > 1 - LEAST_COVERED]
        self._stereo_holes = self._holes_in_stereo_cover()
        self.is_enough = self.share >= LEAST_COVERED and not self._failed_plots and not self._stereo_holes

    def _holes_in_stereo_cover(self) -> list[shapely.Geometry]:
        """Return the parts that are in fewer than two pictures. One narrower than their spacing is a clipped edge."""
        forward = self._extent.overlap[0]
        if forward < _STEREO_OVERLAP or not len(self.shown):
            return []
        spacing = (1 - forward) * float(np.median(self.shown.lengths))
        is_in_hole = (self._is_missed | self._is_thin) & (self._measures.views < 2)
        parts = self._cells.shapes_at(is_in_hole, self._extent, is_wide=False)
        if self._extent.is_bare_line:
            return [part for part in parts if part.length > spacing]
        return [part for part in parts if not part.buffer(-spacing / 2).is_empty]

    def _share(self, is_chosen: Flags) -> float:
        sizes = np.abs(self._cells.spans)
        return float(sizes[is_chosen].sum() / sizes.sum())

    def gaps(self) -> list[shapely.Geometry]:
        return self._cells.shapes_at(self._is_missed, self._extent, is_wide=True)

    def lanes_again(self) -> list[shapely.Geometry] | None:
        """Return the parts of its lanes that would mend the overlaps, or None if its gaps are all that it lacks."""
        if self.is_enough or not self._has_overlaps:
            return None
        measures = self._measures
        # Where a lane is missing, the ground under its neighbours is thin too. The fault lies between them.
        is_far_from_lanes = self._lacks_side & (measures.lone_side < needed_overlaps(self._extent)[1])
        is_at_fault = self._is_missed | self._lacks_forward | is_far_from_lanes
        places = np.append(self._cells.points[is_at_fault], measures.seam[self._lacks_side])
        return ground_to_fly_again(self._plan, self._target, places, self._cells.size)

    def _shortfalls(self) -> list[str]:
        measures = self._measures
        least_told = _LEAST_TOLD * (1 - self.share)
        found = []
        for name, is_short, values, asked in (
            ("forward", self._lacks_forward, measures.forward, self._extent.overlap[0]),
            ("side", self._lacks_side, measures.side, self._extent.overlap[1]),
        ):
            if self._share(is_short) > least_told:
                reached = f"about {np.median(values[is_short]):.0%}, not {asked:.0%}"
                found.append(f"the {name} overlap is {reached}, on {percent(self._share(is_short), up=True)} of it")
        if limit := self._target.resolution:
            is_coarse = self._is_coarse
            if self._share(is_coarse) > least_told:
                reached = f"about {100 * np.median(measures.resolution[is_coarse]):.3g} cm/px, not {100 * limit:.3g}"
                found.append(f"the resolution is {reached}, on {percent(self._share(is_coarse), up=True)} of it")
        return found

    def _shortfalls_of_plots(self) -> dict[str, float]:
        """Return the share that is thin or missed of each plot that has any, the worst first."""
        points = self._cells.points[self._is_missed | self._is_thin]
        shares = {}
        for plot in self._extent.plots:
            polygon = shapely.Polygon(plot.area, plot.holes)
            if count := int(shapely.contains_xy(polygon, points.real, points.imag).sum()):
                shares[plot.name] = count * self._cells.size**2 / polygon.area
        return dict(sorted(shares.items(), key=lambda item: -item[1]))

    def quality(self, causes: Sequence[str]) -> MapQuality:
        measures = self._measures
        forward, side = (np.where(self._is_missed, math.nan, each) for each in (measures.forward, measures.side))
        thin = self._cells.shapes_at(self._is_thin, self._extent, is_wide=False)
        worst = 1 - LEAST_COVERED
        return MapQuality(
            share=self.share,
            coarse=self._share(self._is_coarse),
            pictures=int(np.quantile(measures.pictures, 0.5, method="nearest")),
            least_pictures=int(np.quantile(measures.pictures, worst, method="nearest")),
            forward_overlap=_quantile(forward, 0.5),
            least_forward_overlap=_quantile(forward, worst),
            least_pair_overlap=_quantile(measures.pair, worst),
            side_overlap=_quantile(side, 0.5),
            least_side_overlap=_quantile(side, worst),
            resolution=_quantile(measures.resolution, 0.5),
            worst_resolution=_quantile(measures.resolution, 1 - worst),
            shortfalls=tuple(self._shortfalls()),
            causes=tuple(causes),
            thin=tuple(as_gaps(self._target, thin)),
            stereo_holes=tuple(as_gaps(self._target, self._stereo_holes)),
            thin_plots=tuple(self._thin_plots),
            failed_plots=tuple(self._failed_plots),
            thin_shapes=tuple(thin),
            places=MapPlaces(
                self._cells.points, self._cells.size, measures.pictures, forward, side, measures.resolution
            ),
        )


def covered_by(
    flight: FlightPictures,
    target: Target,
    others: Sequence[FlightPictures] = (),
    ground: shapely.Geometry | None = None,
) -> Covered:
    """Judge a flight's own share of a line or an area, by its pictures and those of any `others`.

    `ground` is what all of them together were to image of it. By default that is the flight's own share.
    """
    own = footprints_of(flight.plan, target, flight.frames)
    pictures = own.joined([footprints_of(other.plan, target, other.frames) for other in others])
    judged = _Judgement(flight.plan, target, pictures, ground)
    causes = [] if judged.is_enough else likely_causes(flight, target)
    numbers = None
    if flight.frames.numbers is not None:
        numbers = tuple(judged.shown.numbers[judged.shown.numbers >= 0].tolist())
    gaps = judged.gaps()
    return Covered(judged.covered, gaps, numbers, judged.quality(causes), judged.lanes_again() or gaps)
