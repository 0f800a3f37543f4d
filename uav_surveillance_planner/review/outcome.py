"""The judgement of a whole flight against its plan."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ..compute.arrays import Flags, Floats, Ints
from ..geometry.pointing import sights_of
from ..geometry.sight import aimed_targets, view_depth
from ..geometry.track import Track
from ..mission_parts import Target
from ..plan import Gap, Plan
from ..validation import counted, listing
from .alignment import Alignment
from .battery import BatteryUse, battery_use
from .framing import Framing
from .imaging import Verdict, judge
from .recording import GAP_SECONDS, Recording, Samples
from .safety.judgement import GoAround, Safety, Touchdown, judge_safety, usual_clearances
from .scans.frames import FlightPictures
from .scans.quality import LEAST_COVERED, MapQuality, percent

if TYPE_CHECKING:
    from .scans.coverage import Covered
    from .terrain import FlownTerrain

FIELD_OF_VIEW = math.radians(60)
UNFINISHED = "the aircraft did not finish the tour"
# The first and last target may be in view only just outside the tour.
_OVERRUN_SECONDS = 5.0


@dataclass(frozen=True)
class TargetReview:
    """What a flight achieved at one target. A field is None where the flight does not tell.

    Attributes:
        name: the target's name.
        in_view: whether it was in view for its whole dwell and, with a camera, enough of that in the frame.
        pictures: the numbers of the pictures that show it.
        camera_seconds: the seconds that it was in view with the camera on it.
        arrival: the seconds from the start pose to its visit.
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

    def _scan_fault(self, covered: float) -> str:
        fault = f"covered only {percent(covered)} of target '{self.name}'"
        if self.quality is None:
            return fault
        if self.quality.share >= LEAST_COVERED and self.quality.stereo_holes:
            holes = counted(len(self.quality.stereo_holes), "hole")
            return f"target '{self.name}' has {holes} in its stereo cover, where fewer than two pictures show it"
        if self.quality.share >= LEAST_COVERED:
            fault = f"over 1% is thin or missed of {listing(self.quality.failed_plots)}, in target '{self.name}'"
        elif self.quality.is_mostly_coarse:
            fault = f"{percent(self.quality.coarse, up=True)} of target '{self.name}' is imaged too coarsely"
        elif covered >= LEAST_COVERED:
            fault = f"{percent(1 - self.quality.share, up=True)} of target '{self.name}' has too little overlap"
        if self.quality.shortfalls:
            fault += f" ({'; '.join(self.quality.shortfalls)})"
        return fault

    @property
    def fault(self) -> str:
        """Why it was not imaged, or an empty string if it was."""
        if self.covered is not None and not self.in_view:
            return self._scan_fault(self.covered)
        if not self.in_view:
            fault = f"missed target '{self.name}'"
            if self.verdict.hidden:
                fault += ", which the ground hid"
            if self.verdict.out_of_frame:
                fault += ", which was too little in the camera's frame: it was past a limit, or still slewing"
            if self.arrival is None:
                fault += ", which the flight never reached"
            return fault
        if self.pictures == ():
            return f"no picture shows target '{self.name}'"
        if self.camera_seconds == 0 and not self.pictures:
            return f"the camera was never on target '{self.name}' while it was in view"
        return ""


def with_coverage(review: TargetReview, target: Target, found: "Covered") -> TargetReview:
    """Return the review of a line or an area with what some pictures cover of it."""
    from ..geometry.scans.shapes import as_gaps

    is_imaged = found.quality.is_enough
    return replace(
        review,
        in_view=is_imaged,
        pictures=found.pictures,
        verdict=replace(review.verdict, imaged=is_imaged),
        covered=found.share,
        gaps=tuple(as_gaps(target, found.gaps)),
        gap_shapes=tuple(found.gaps),
        quality=found.quality,
        left_shapes=tuple(found.left),
    )


@dataclass(frozen=True)
class FlightReview:
    """A flight, judged against its plan.

    Attributes:
        plan: the route that was flown, as a plan of its own.
        targets: each target's outcome, in the plan's order.
        zone_gaps: the closest approach to each zone and the boundary, in metres. 0 or less is inside.
        rms_error: the root mean square distance from the track, in metres.
        worst_error: the greatest distance from the track, in metres.
        laps: how many whole tours were flown.
        flown_time: the seconds from the start pose to the end of the last of them.
        faults: what went wrong. The flight succeeded if it is empty.
        recording: the whole flight. Its fields may change between releases.
        tour: the samples from the start pose to the tour's end. Its fields may change between releases.
        least_clearance: the least metres above the terrain in the whole flight, negative under it; None over flat
            ground. A take-off or a landing counts only where the ground rises more than halfway to it.
        battery: for a whole flight whose log holds its lift-off, the time in the air and the endurance used.
        caveats: what a log lacks, and what was assumed in its place.
        go_arounds: each approach that was given up, with the `time`, `x`, `y` and `height` of its lowest point, and the
            `least_clearance` after it.
        touchdown: the `time`, `x` and `y` at which it came down, its `distance` from the recovery, and whether it
            `is_landing`. None if the flight ends in the air.
        endurance_left: in a simulation, the seconds of the vehicle's endurance that are left at the end.
        safety: the flight's stages, and what it kept clear of. Its fields may change between releases.
        frames: the pictures by which its lines and areas were judged. Its fields may change between releases.

    In a whole flight, the start pose is where the take-off ends, and the tour's end is where the landing begins.
    """

    plan: Plan = field(repr=False)
    targets: tuple[TargetReview, ...]
    zone_gaps: dict[str, float]
    rms_error: float
    worst_error: float
    laps: int
    flown_time: float
    faults: tuple[str, ...]
    recording: Recording = field(repr=False)
    tour: Samples = field(repr=False)
    least_clearance: float | None = None
    battery: BatteryUse | None = None
    caveats: tuple[str, ...] = ()
    go_arounds: tuple[GoAround, ...] = ()
    touchdown: Touchdown | None = None
    endurance_left: float | None = None
    safety: Safety | None = field(default=None, repr=False, compare=False)
    frames: FlightPictures | None = field(default=None, repr=False, compare=False)

    @property
    def planned_time(self) -> float:
        """The seconds that the plan gives for the same number of tours, without any take-off and landing."""
        if flight := self.plan.route.flight:
            track = Track(self.plan)
            whole = track.seconds_at(track.cruise_end) - track.seconds_at(track.cruise_start)
            return whole + ((self.laps or flight.laps) - flight.laps) * self.plan.route.tour_time
        return self.plan.route.initial_time + max(self.laps, 1) * self.plan.route.tour_time

    def failed(self, *faults: str) -> "FlightReview":
        """Add faults.

        Args:
            *faults: each as a sentence.

        Returns:
            The review with them.
        """
        return replace(self, faults=(*self.faults, *faults))


class _Judge:
    """The judging of each target against one recording."""

    def __init__(
        self,
        recording: Recording,
        alignment: Alignment,
        allowance: float,
        framing: Framing,
        terrain: "FlownTerrain | None",
    ) -> None:
        self._terrain = terrain
        self._recording = recording
        self._alignment = alignment
        self._allowance = allowance
        self._framing = framing
        self.pictures: FlightPictures | None = None
        time = recording.samples.time
        self.tour = recording.samples.part(alignment.window)
        self._span = math.inf, math.inf
        if len(self.tour.time):
            self._span = self.tour.time[0] - _OVERRUN_SECONDS, self.tour.time[-1] + _OVERRUN_SECONDS
        if alignment.has_several_flights:
            # A later flight may image a point that was missed, off this plan's track.
            self._span = -math.inf, math.inf
        self._judged = slice(*np.searchsorted(time, self._span))

    def _shown(self, target: Target, x: Floats, y: Floats, height: Floats, which: slice | Ints) -> Flags:
        """Tell for each place whether a picture from there shows a target. `which` are the samples of those moments."""
        shown = view_depth(target, x, y, height) >= self._allowance
        if self._terrain:
            shown &= ~self._terrain.hides(target, x, y, height)
        return shown & self._framing.holds(sights_of(target, x, y, height), which)

    def _pictures(self, target: Target) -> tuple[int, ...] | None:
        taken = self._recording.pictures
        if taken is None:
            return None
        shown = self._shown(target, taken.x, taken.y, taken.height, self._recording.samples.nearest(taken.time))
        return tuple(taken.number[shown & (taken.time >= self._span[0]) & (taken.time <= self._span[1])].tolist())

    def _off_viewpoint(self, target: Target, ground: float, pictures: tuple[int, ...] | None) -> tuple[float, ...]:
        """Return a point's `off_viewpoint`. `ground` is the height of its ground, measured as a track's is."""
        viewpoint = target.viewpoint
        if viewpoint is None:
            return ()
        places = self._recording.pictures or self._recording.samples.part(self._judged)
        from_centre = np.hypot(places.x - target.x - viewpoint.east, places.y - target.y - viewpoint.north)
        upward = 0.0 if viewpoint.height is None else places.height - ground - viewpoint.height
        metres = np.hypot(from_centre - viewpoint.radius, upward)
        if self._recording.pictures:
            by_number = dict(zip(self._recording.pictures.number.tolist(), metres.tolist(), strict=True))
            return tuple(by_number[number] for number in pictures or ())
        # Any track that crosses a dwell's circle touches it.
        return (float(metres.min()),) if len(metres) and not viewpoint.radius else ()

    def _arrival(self, visits: list[int]) -> float | None:
        if visits and (reached := self._alignment.visit >= visits[0]).any():
            return float(self.tour.time[reached.argmax()] - self.tour.time[0])
        return None

    def _worst_error(self, visits: list[int]) -> float:
        return float(self._alignment.errors[np.isin(self._alignment.visit, visits)].max(initial=0))

    def scanned(self, plan: Plan, target: Target, visits: list[int]) -> TargetReview:
        """Judge a line or an area, given the numbers of its visits in the route."""
        from .picture_frames import frames_of
        from .scans.coverage import covered_by

        triggers = None if self._recording.triggers is None else len(self._recording.triggers)
        readings = [FlightPictures(plan, own, triggers) for own in frames_of(plan, self._recording, self._alignment)]
        choices = [(covered_by(reading, target), reading) for reading in readings]
        found, self.pictures = max(choices, key=lambda choice: (choice[0].quality.share, choice[0].share))
        verdict = Verdict(False, True, True, 0.0, 0.0)
        flown = TargetReview(
            target.name, False, None, None, self._arrival(visits), self._worst_error(visits), 0, verdict
        )
        return with_coverage(flown, target, found)

    def target(self, target: Target, ground: float, visits: list[int]) -> TargetReview:
        """Judge a point, given the height of its ground and the numbers of its visits in the route."""
        samples = self._recording.samples.part(self._judged)
        alignment = self._alignment
        hidden = self._terrain.hides(target, samples.x, samples.y, samples.height) if self._terrain else None
        in_frame = None
        if self._framing.camera:
            in_frame = self._framing.holds(sights_of(target, samples.x, samples.y, samples.height), self._judged)
        verdict = judge(target, samples, self._allowance, hidden, in_frame)
        camera = None
        if self._framing.is_known:
            steps = np.minimum(np.diff(samples.time, prepend=samples.time[:1]), GAP_SECONDS)
            camera = float(steps[self._shown(target, samples.x, samples.y, samples.height, self._judged)].sum())
        arrival = self._arrival(visits)
        worst = self._worst_error(visits)
        extra = sum(alignment.extra_loops.get(visit, 0) for visit in visits)
        pictures = self._pictures(target)
        review = TargetReview(target.name, verdict.imaged, pictures, camera, arrival, worst, extra, verdict)
        return replace(review, off_viewpoint=self._off_viewpoint(target, ground, pictures))


def assess(
    plan: Plan, recording: Recording, alignment: Alignment, allowance: float = 0.0, field_of_view: float = FIELD_OF_VIEW
) -> FlightReview:
    """Judge a recording against its plan.

    `allowance` is how far the true track may lie from this one, which then must not matter.
    """
    terrain = None
    if plan.mission.terrain:
        from . import terrain as flown

        terrain = flown.FlownTerrain(plan.mission)
    judged = _Judge(recording, alignment, allowance, Framing(plan.mission, recording, field_of_view), terrain)
    visits = plan.route.order
    numbers: dict[str, list[int]] = {}
    for index, name in enumerate(visits):
        numbers.setdefault(name, []).append(index)
    ordered = sorted(aimed_targets(plan.mission).values(), key=lambda target: numbers.get(target.name, [len(visits)]))
    given = {target.name: target for target in plan.mission.targets}
    targets = []
    for target in (each for each in ordered if each.name not in plan.imaged):
        own = numbers.get(target.name, [])
        if target.extent:
            targets.append(judged.scanned(plan, given[target.name], own))
        else:
            targets.append(judged.target(target, target.height - given[target.name].height, own))
    on_plan = np.zeros(len(recording.samples.time), bool)
    on_plan[alignment.window] = True
    safety = judge_safety(plan, recording.samples, recording.ending, on_plan, usual_clearances(plan.mission), allowance)
    errors = alignment.errors if len(alignment.errors) else np.zeros(1)
    faults = [target.fault for target in targets if target.fault]
    return FlightReview(
        plan=plan,
        targets=tuple(targets),
        zone_gaps=safety.zone_gaps,
        rms_error=float(np.sqrt(np.mean(errors**2))),
        worst_error=float(errors.max()),
        laps=alignment.laps,
        flown_time=alignment.seconds,
        faults=(*faults, *safety.faults),
        recording=recording,
        tour=judged.tour,
        least_clearance=safety.least_clearance,
        battery=battery_use(plan, recording, safety.hop, int(on_plan.argmax())) if on_plan.any() else None,
        go_arounds=safety.go_arounds,
        touchdown=safety.touchdown,
        safety=safety,
        frames=judged.pictures,
    )
