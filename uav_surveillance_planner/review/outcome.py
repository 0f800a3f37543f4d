"""The judgement of a whole flight against its plan."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from ..compute.arrays import Flags, Floats, Ints
from ..faults import Fault
from ..faults.fault import as_fault
from ..geometry.pointing import sights_of
from ..geometry.sight import aimed_targets, view_depth
from ..geometry.track import Track
from ..values.mission_parts import Target
from ..values.plan import Plan
from .alignment import Alignment, FlownWait
from .battery import BatteryUse, battery_use
from .flight_clock import FlightClock, clock_of
from .framing import Framing
from .imaging import Verdict, judge
from .land_by import flown_landing_room, landing_faults
from .recording import GAP_SECONDS, Recording, Samples
from .safety.judgement import GoAround, Safety, Touchdown, judge_safety, usual_clearances
from .safety.log_gaps import LogGap
from .scans.frames import FlightPictures
from .target_review import TargetReview, target_faults, with_coverage, with_windows
from .windows import WindowJudge, WindowReview

if TYPE_CHECKING:
    from .terrain import FlownTerrain

__all__ = ["FIELD_OF_VIEW", "UNFINISHED", "FlightReview", "TargetReview", "assess"]

FIELD_OF_VIEW = math.radians(60)
UNFINISHED = Fault("unfinished", "the aircraft did not finish the tour")
# The first and last target may be in view only just outside the tour.
_OVERRUN_SECONDS = 5.0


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
        faults: what went wrong, each as a `Fault`. The flight succeeded if it is empty.
        recording: the whole flight. Its fields may change between releases.
        tour: the samples from the start pose to the tour's end. Its fields may change between releases.
        least_clearance: the least metres above the terrain in the whole flight, negative under it; None over flat
            ground. A take-off or a landing counts only where the ground rises more than halfway to it.
        battery: for a whole flight whose log holds its lift-off, the time in the air and the endurance used.
        caveats: what a log lacks, and what was assumed in its place, each as a `Fault`.
        go_arounds: each approach that was given up, with the `time`, `x`, `y` and `height` of its lowest point, and the
            `least_clearance` after it.
        touchdown: the `time`, `x` and `y` at which it came down, its `distance` from the recovery, and whether it
            `is_landing`. None if the flight ends in the air.
        endurance_left: in a simulation, the seconds of the vehicle's endurance that are left at the end.
        safety: the flight's stages, and what it kept clear of. Its fields may change between releases.
        frames: the pictures by which its lines and areas were judged. Its fields may change between releases.
        clock: a whole flight's clock. `at(seconds)` turns a time of the recording into seconds from time zero.
            `is_measured` says that it comes from the log's UTC; otherwise the flight is taken to have begun on time.
        waits: each wait that was flown, with the `target` that it comes before, its `turns` and `seconds`, and its
            `planned_turns` and `planned_seconds`.
        landing_room: the seconds from the touchdown to `land_by`, negative if it was late. None without either.

    In a whole flight, the start pose is where the take-off ends, and the tour's end is where the landing begins.
    """

    plan: Plan = field(repr=False)
    targets: tuple[TargetReview, ...]
    zone_gaps: dict[str, float]
    rms_error: float
    worst_error: float
    laps: int
    flown_time: float
    faults: tuple[Fault, ...]
    recording: Recording = field(repr=False)
    tour: Samples = field(repr=False)
    least_clearance: float | None = None
    battery: BatteryUse | None = None
    caveats: tuple[Fault, ...] = ()
    go_arounds: tuple[GoAround, ...] = ()
    touchdown: Touchdown | None = None
    endurance_left: float | None = None
    safety: Safety | None = field(default=None, repr=False, compare=False)
    frames: FlightPictures | None = field(default=None, repr=False, compare=False)
    clock: FlightClock | None = field(default=None, repr=False, compare=False)
    waits: tuple[FlownWait, ...] = ()
    landing_room: float | None = None

    @property
    def windows(self) -> tuple[WindowReview, ...]:
        """The `windows` of all its targets, in the order flown."""
        return tuple(sorted((each for own in self.targets for each in own.windows), key=lambda each: each.begins))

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
            *faults: each as a `Fault`, or as a sentence.

        Returns:
            The review with them.
        """
        return replace(self, faults=(*self.faults, *map(as_fault, faults)))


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

    def moments(self, target: Target, pictures: tuple[int, ...] | None) -> Floats:
        """Return the times of the pictures that show a point. If the flight records none, those at which one would."""
        if taken := self._recording.pictures:
            return taken.time[np.isin(taken.number, pictures or ())]
        samples = self._recording.samples.part(self._judged)
        return samples.time[self._shown(target, samples.x, samples.y, samples.height, self._judged)]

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

    def _log_gaps(self, visits: list[int]) -> tuple[LogGap, ...]:
        return tuple(sorted({gap for visit in visits for gap in self._alignment.log_gaps.get(visit, ())}))

    def _arrival(self, visits: list[int]) -> float | None:
        if not (visits and (reached := self._alignment.visit >= visits[0]).any()):
            return None
        time = self.tour.time[reached.argmax()]
        if any(end <= time for _, end in self._log_gaps(visits[:1])):
            # It first arrived within that gap.
            return None
        return float(time - self.tour.time[0])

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
        return with_coverage(replace(flown, log_gaps=self._log_gaps(visits)), target, found)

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
        return replace(
            review, off_viewpoint=self._off_viewpoint(target, ground, pictures), log_gaps=self._log_gaps(visits)
        )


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
    on_plan = np.zeros(len(recording.samples.time), bool)
    on_plan[alignment.window] = True
    safety = judge_safety(plan, recording.samples, recording.ending, on_plan, usual_clearances(plan.mission), allowance)
    joined = int(on_plan.argmax())
    first_hop = next((hop for hop in safety.stages.hops if hop.last >= joined), None)
    clock = clock_of(plan, recording, alignment, first_hop)
    timer = WindowJudge(plan, recording.samples, alignment, clock) if clock else None
    targets = []
    for target in (each for each in ordered if each.name not in plan.imaged):
        own = numbers.get(target.name, [])
        if target.extent:
            result = judged.scanned(plan, given[target.name], own)
        else:
            result = judged.target(target, target.height - given[target.name].height, own)
        if timer and target.windows and target.extent:
            result = with_windows(result, plan, given[target.name], timer.scans(target))
        elif timer and target.windows and not result.fault:
            result = with_windows(result, plan, target, timer.point(target, judged.moments(target, result.pictures)))
        targets.append(result)
    errors = alignment.errors if len(alignment.errors) else np.zeros(1)
    faults = target_faults(targets)
    return FlightReview(
        plan=plan,
        targets=tuple(targets),
        zone_gaps=safety.zone_gaps,
        rms_error=float(np.sqrt(np.mean(errors**2))),
        worst_error=float(errors.max()),
        laps=alignment.laps,
        flown_time=alignment.seconds,
        faults=(*faults, *safety.faults, *landing_faults(plan.mission, clock, safety)),
        recording=recording,
        tour=judged.tour,
        least_clearance=safety.least_clearance,
        battery=battery_use(plan, recording, safety.hop, joined) if on_plan.any() else None,
        go_arounds=safety.go_arounds,
        touchdown=safety.touchdown,
        safety=safety,
        frames=judged.pictures,
        clock=clock,
        waits=alignment.waits,
        landing_room=flown_landing_room(plan.mission, clock, safety),
    )
