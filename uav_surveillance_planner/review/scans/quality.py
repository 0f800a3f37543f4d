"""What a flight's pictures give of a line or an area, in the terms of a map."""

import math
from dataclasses import dataclass, field

import shapely

from ...compute.arrays import Floats, Ints, Places
from ...values.plan import Gap

# Of a line or an area. No aircraft holds its track so well that no corner is ever clipped.
LEAST_COVERED = 0.99


def rounded_percent(share: float, *, up: bool = False) -> float:
    """Return a share to a tenth of a percent. It is rounded down, or else up, so that it never hides a fault."""
    tenths = math.ceil(1000 * share - 1e-9) if up else math.floor(1000 * share + 1e-9)
    return tenths / 10


def percent(share: float, *, up: bool = False) -> str:
    return f"{rounded_percent(share, up=up):g}%"


@dataclass(frozen=True)
class MapPlaces:
    """The measures at each place of a line or an area. A figure is NaN where there is nothing to measure.

    Attributes:
        points: the places, as metres east + i north of the origin.
        spacing: the metres between them.
        pictures: how many pictures hold each.
        forward_overlap: the overlap along the track there, from 0 to 1.
        side_overlap: the same across the track.
        resolution: the metres that a pixel spans there, in the sharpest picture.
    """

    points: Places
    spacing: float
    pictures: Ints
    forward_overlap: Floats
    side_overlap: Floats
    resolution: Floats


@dataclass(frozen=True)
class MapQuality:
    """The overlaps and the resolution that some pictures reach on a line or an area.

    A usual figure is the median over its places. A least or a worst one is reached by 99% of them. A figure is None if
    no place has it, as a side overlap where there is only one lane.

    Attributes:
        share: the share of it that is covered, sharp enough, and has both overlaps within 0.05 of what is asked.
        coarse: the share of it that pictures hold, but none that is sharp enough. It counts among the gaps.
        pictures: how many pictures usually hold a place.
        least_pictures: the least.
        forward_overlap: the usual overlap along the track, from 0 to 1.
        least_forward_overlap: the least.
        least_pair_overlap: the least between just two successive pictures. It is judged only where one was lost.
        side_overlap: the usual overlap across the track.
        least_side_overlap: the least.
        resolution: the usual metres that a pixel spans.
        worst_resolution: the most.
        shortfalls: in words, each of the overlaps and the resolution that falls short, and on how much of it.
        causes: in words, what the flight shows that would explain a failure.
        thin: the parts that are covered with too little overlap, the largest first.
        stereo_holes: where 60% of forward overlap or more is asked for, the parts that are in fewer than two pictures.
        thin_plots: the names of the joined areas in which thin parts or gaps lie, the worst first.
        failed_plots: those of them that are under 99% by themselves.
        thin_shapes: the thin parts as shapely lines or polygons, in metres from the origin.
        places: the measures at each place. Its fields may change between releases.
    """

    share: float
    coarse: float
    pictures: int
    least_pictures: int
    forward_overlap: float | None
    least_forward_overlap: float | None
    least_pair_overlap: float | None
    side_overlap: float | None
    least_side_overlap: float | None
    resolution: float | None
    worst_resolution: float | None
    shortfalls: tuple[str, ...]
    causes: tuple[str, ...]
    thin: tuple[Gap, ...] = field(repr=False)
    stereo_holes: tuple[Gap, ...] = field(repr=False)
    thin_plots: tuple[str, ...]
    failed_plots: tuple[str, ...]
    thin_shapes: tuple[shapely.Geometry, ...] = field(repr=False, compare=False)
    places: MapPlaces = field(repr=False, compare=False)

    @property
    def is_mostly_coarse(self) -> bool:
        """Whether it fails for its resolution more than for all else."""
        return self.coarse > max(1 - LEAST_COVERED, (1 - self.share) / 2)

    @property
    def is_enough(self) -> bool:
        """Whether it passes: its `share` is 0.99, no plot has failed, and its stereo cover has no hole."""
        return self.share >= LEAST_COVERED and not self.failed_plots and not self.stereo_holes
