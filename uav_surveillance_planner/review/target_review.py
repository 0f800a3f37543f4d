"""What a flight achieved at one target, and why it fell short."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

import shapely

from ..faults import Fault, Figure, Subject
from ..faults.fault import changed
from ..values.mission_parts import Target
from ..values.plan import Gap, Plan
from ..values.validation import counted, listing
from .imaging import Verdict
from .safety.log_gaps import LogGap, gap_figures, gaps_in_words
from .scans.quality import LEAST_COVERED, MapQuality, rounded_percent
from .windows import WindowReview, missed_windows, window_fault

if TYPE_CHECKING:
    from .scans.coverage import Covered

# The codes that a target's `fault` may have.
TARGET_CODES = frozenset(
    {
        "target_missed",
        "target_hidden",
        "target_out_of_frame",
        "target_not_reached",
        "target_not_recorded",
        "target_not_pictured",
        "scan_incomplete",
        "scan_too_coarse",
        "scan_too_thin",
        "imaged_outside_window",
    }
)


def _per_cent(share: float, *, up: bool = False) -> Figure:
    return Figure(rounded_percent(share, up=up), "%")


@dataclass(frozen=True)
class TargetReview:
    """What a flight achieved at one target. A field is None where the flight does not tell.

    Attributes:
        name: the target's name.
        in_view: whether it was in view for its whole dwell and, with a camera, enough of that in the frame.
        pictures: the numbers of the pictures that show it.
        camera_seconds: the seconds that it was in view with the camera on it.
        arrival: the seconds from the start pose to its visit, unless that was in a gap in the log.
        worst_error: the most metres off the track, from its visit to the next.
        extra_loops: how many more loops were flown than planned; negative for loops lost.
        verdict: which of its limits were met. Its fields may change between releases.
        covered: for a line or an area, the share of it that lies in the pictures' footprints, from 0 to 1.
        gaps: what they miss of it, the largest first.
        gap_shapes: the same as shapely lines or polygons, in metres from the origin.
        quality: for a line or an area, the overlaps and the resolution that its pictures reach. It is `in_view` once
            `quality.is_enough`.
        left_shapes: what is to be flown again of it: the gaps, or the stretches of lanes that would mend its overlaps.
        off_viewpoint: for a point with a `viewpoint`, the metres from that to each of its `pictures`. If the flight
            records none, a fly-over has one figure, for the nearest place on the track.
        log_gaps: the gaps in the log during which it was to be imaged, each as two times on the recording's clock.
        windows: for a target with windows, each visit that imaged it. It has the times at which it `begins` and `ends`,
            from time zero, its `window`, its `room_before` and `room_after` in that, and whether it `is_met`.
        mistimed: a `Fault` if it was imaged outside its windows. It then counts as not imaged, though it is `in_view`.
        mistimed_shapes: what was scanned of a line or an area outside its windows. It is among the `left_shapes`.
    """

    name: str
    in_view: bool
    pictures: tuple[int, ...] | None
    camera_seconds: float | None
    arrival: float | None
    worst_error: float
    extra_loops: int
    verdict: Verdict = field(repr=False)
    covered: float | None = None
    gaps: tuple[Gap, ...] = field(default=(), repr=False)
    gap_shapes: tuple[shapely.Geometry, ...] = field(default=(), repr=False, compare=False)
    quality: MapQuality | None = field(default=None, repr=False)
    left_shapes: tuple[shapely.Geometry, ...] = field(default=(), repr=False, compare=False)
    off_viewpoint: tuple[float, ...] = field(default=(), repr=False)
    log_gaps: tuple[LogGap, ...] = field(default=(), repr=False)
    windows: tuple[WindowReview, ...] = field(default=(), repr=False)
    mistimed: Fault | None = field(default=None, repr=False)
    mistimed_shapes: tuple[shapely.Geometry, ...] = field(default=(), repr=False, compare=False)

    def _fault(self, code: str, wording: str, **figures: Any) -> Fault:
        return Fault(code, wording, subjects=[Subject("target", self.name)], target=self.name, **figures)

    def _scan_fault(self, covered: float) -> Fault:
        fault = self._fault(
            "scan_incomplete", "covered only {covered} of target '{target}'", covered=_per_cent(covered)
        )
        quality = self.quality
        if quality is None:
            return fault
        if quality.share >= LEAST_COVERED and quality.stereo_holes:
            wording = "target '{target}' has {holes} in its stereo cover, where fewer than two pictures show it"
            return self._fault("scan_too_thin", wording, holes=counted(len(quality.stereo_holes), "hole"))
        if quality.share >= LEAST_COVERED:
            wording = "over 1% is thin or missed of {plots}, in target '{target}'"
            fault = self._fault("scan_too_thin", wording, plots=listing(quality.failed_plots))
        elif quality.is_mostly_coarse:
            wording = "{coarse} of target '{target}' is imaged too coarsely"
            fault = self._fault("scan_too_coarse", wording, coarse=_per_cent(quality.coarse, up=True))
        elif covered >= LEAST_COVERED:
            wording = "{thin} of target '{target}' has too little overlap"
            fault = self._fault("scan_too_thin", wording, thin=_per_cent(1 - quality.share, up=True))
        if quality.shortfalls:
            return changed(fault, wording=fault.wording + " ({shortfalls})", shortfalls="; ".join(quality.shortfalls))
        return fault

    def _miss(self) -> Fault:
        code = "target_missed"
        wording = "missed target '{target}'"
        figures = {}
        if self.verdict.exceeded_range:
            wording += ", which was beyond its range of {range:.0f}"
            figures["range"] = Figure(self.verdict.exceeded_range, "m")
        if self.verdict.hidden:
            code = "target_hidden"
            wording += ", which the ground hid"
        if self.verdict.out_of_frame:
            code = "target_out_of_frame"
            wording += ", which was too little in the camera's frame: it was past a limit, or still slewing"
        if self.arrival is None:
            code = "target_not_reached"
            wording += ", which the flight never reached"
        return self._fault(code, wording, **figures)

    def _recorded_fault(self) -> Fault | None:
        """Return why it was not imaged, going only by what was recorded."""
        if self.covered is not None and not self.in_view:
            return self._scan_fault(self.covered)
        if not self.in_view:
            return self._miss()
        if self.pictures == ():
            return self._fault("target_not_pictured", "no picture shows target '{target}'")
        if self.camera_seconds == 0 and not self.pictures:
            return self._fault("target_not_pictured", "the camera was never on target '{target}' while it was in view")
        return None

    @property
    def is_in_gap(self) -> bool:
        """Whether it is unknown if it was imaged, since the log has a gap where it was to be."""
        return bool(self.log_gaps) and self._recorded_fault() is not None

    @property
    def fault(self) -> Fault | Literal[""]:
        """Why it was not imaged, as a `Fault`, or an empty string if it was."""
        recorded = self._recorded_fault()
        if recorded is None:
            return self.mistimed or ""
        if not self.log_gaps:
            return recorded
        figures = gap_figures(self.log_gaps)
        if self.covered is None:
            wording = "target '{target}' was not recorded: it was due during a gap in the log, {gaps}"
            return self._fault("target_not_recorded", wording, **figures)
        wording = "target '{target}' was not all recorded: the log has a gap {gaps}. By the rest of it, {cause}"
        return self._fault("target_not_recorded", wording, cause=recorded, **figures)


def with_coverage(review: TargetReview, target: Target, found: "Covered") -> TargetReview:
    """Return the review of a line or an area with what some pictures cover of it."""
    from ..geometry.scans.shapes import as_gaps

    quality = found.quality
    is_imaged = quality.is_enough
    if review.log_gaps and not is_imaged:
        quality = replace(quality, causes=(f"the log has a gap {gaps_in_words(review.log_gaps)}", *quality.causes))
    return replace(
        review,
        in_view=is_imaged,
        pictures=found.pictures,
        verdict=replace(review.verdict, imaged=is_imaged),
        covered=found.share,
        gaps=tuple(as_gaps(target, found.gaps)),
        gap_shapes=tuple(found.gaps),
        quality=quality,
        left_shapes=(*found.left, *review.mistimed_shapes),
    )


def with_windows(review: TargetReview, plan: Plan, target: Target, windows: tuple[WindowReview, ...]) -> TargetReview:
    """Return a target's review with the times of its visits."""
    missed = missed_windows(plan, windows)
    if not missed:
        return replace(review, windows=windows)
    shapes: tuple[shapely.Geometry, ...] = ()
    if target.extent:
        from ..geometry.scans.gaps import left_by_scans

        mistimed = {each.visit for each in missed}
        in_time = [visit for index, visit in enumerate(plan.route.visits) if index not in mistimed]
        shapes = tuple(left_by_scans(target, in_time))
    return replace(
        review,
        windows=windows,
        mistimed=window_fault(plan.mission, min(missed, key=lambda each: each.room)),
        mistimed_shapes=shapes,
        left_shapes=(*review.left_shapes, *shapes),
    )


def target_faults(reviews: Iterable[TargetReview]) -> list[Fault]:
    return [fault for review in reviews if (fault := review.fault)]
