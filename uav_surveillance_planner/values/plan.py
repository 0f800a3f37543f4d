"""Frozen plan values. Segments describe the ground track; positive curvature turns left."""

import cmath
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from ..faults import Fault
from ..faults.fault import as_fault
from . import limits
from . import validation as check
from .errors import InputError
from .extent import amended
from .mission import Mission
from .mission_parts import Origin, Point, Pose, Separation, Target

# The newest format of plan files. A plan is written in the oldest that can hold it.
FORMAT = 4
_SAME_PLACE_METRES = 0.005
# How far the outline of a strip may cut inside its curves.
_CHORD_METRES = 0.02


@dataclass(frozen=True)
class Segment:
    """An arc or a line of the ground track.

    Attributes:
        curvature: one over the radius, in 1/m. Positive turns left, and 0 is a line.
        length: metres over the ground.
        climb: metres gained along it, at an even slope.
    """

    curvature: float
    length: float
    climb: float = 0.0

    def __post_init__(self) -> None:
        check.store(
            self,
            curvature=check.number("curvature", self.curvature, -1e6, 1e6),
            length=check.number("length", self.length, 0, limits.COORDINATE_METRES),
            climb=check.number("climb", self.climb, -1e6, 1e6),
        )


@dataclass(frozen=True)
class Dwell:
    """Whole circles that start and end at a visit's pose.

    Attributes:
        loops: how many.
        curvature: one over their radius, in 1/m. Positive turns left.
    """

    loops: int
    curvature: float

    def __post_init__(self) -> None:
        check.store(
            self,
            loops=check.whole("loops", self.loops, 1, limits.LOOPS),
            curvature=check.number("curvature", self.curvature, -1e6, 1e6),
        )
        if abs(self.curvature) < 1e-7:
            raise InputError(Fault("bad_plan", "curvature of a dwell cannot be 0"))

    @property
    def radius(self) -> float:
        """The circles' radius, in metres."""
        return 1 / abs(self.curvature)

    def centre(self, pose: Pose) -> Point:
        """Find the circles' centre.

        Args:
            pose: the pose of the visit.

        Returns:
            Metres east and north of the origin.
        """
        return (
            pose.x - math.sin(pose.yaw) / self.curvature,
            pose.y + math.cos(pose.yaw) / self.curvature,
        )


@dataclass(frozen=True)
class Scan:
    """A stretch of track along which the camera is held square to it, and takes pictures by distance.

    Attributes:
        look: how far the camera looks to the left of straight down, in radians.
        track: its arcs and lines.
        strip: the right and the left edge of the ground that it is relied on to image, in metres left of the track.
            Its swath is at least that wide. None if that is not known.
    """

    look: float
    track: Sequence[Segment]
    strip: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        check.store(self, look=check.angle("look", self.look, -89.9, 89.9), track=tuple(self.track))
        if not self.length:
            raise InputError(Fault("bad_plan", "the track of a scan has no length"), field="track")
        if self.strip is not None:
            right, left = check.pair("strip", self.strip)
            right = check.coordinate("strip", right)
            check.store(self, strip=(right, check.number("strip", left, right, limits.COORDINATE_METRES)))

    @property
    def length(self) -> float:
        """Its metres over the ground."""
        return sum(segment.length for segment in self.track)


def _moved_along(point: complex, yaw: float, curvature: float, length: float) -> tuple[complex, float]:
    half = curvature * length / 2
    chord = length * math.sin(half) / half if half else length
    return point + cmath.rect(chord, yaw + half), yaw + 2 * half


@dataclass(frozen=True)
class Visit:
    """The imaging of one point, or of a part of a line or an area, and the leg that follows it.

    Attributes:
        target: the target's name, or "base" for the pass over a base.
        pose: where the imaging begins.
        dwell: its circles, or None for a fly-over or a scan.
        leg: the track from where the imaging ends to the next visit.
        scan: its scan, if the target is a line or an area.
    """

    target: str
    pose: Pose
    dwell: Dwell | None
    leg: Sequence[Segment]
    scan: Scan | None = None

    def __post_init__(self) -> None:
        check.store(self, target=check.label("target", self.target), leg=tuple(self.leg))
        if self.dwell and self.scan:
            raise InputError(Fault("bad_plan", "a visit has a dwell or a scan, not both"), field="scan")

    @property
    def entry(self) -> Pose:
        """The pose at which the imaging begins, and the leg before it ends."""
        return self.pose

    @property
    def exit(self) -> Pose:
        """The pose at which the imaging ends, and its own leg begins. Whole loops come back to their entry."""
        if self.scan is None:
            return self.pose
        point = complex(self.pose.x, self.pose.y)
        yaw = self.pose.yaw
        z = self.pose.z
        for segment in self.scan.track:
            point, yaw = _moved_along(point, yaw, segment.curvature, segment.length)
            z = None if z is None else z + segment.climb
        return Pose(point.real, point.imag, math.remainder(yaw, math.tau), z)

    @cached_property
    def strip_outlines(self) -> list[tuple[Point, ...]]:
        """The corners of the ground that its scan is relied on to image, as a polygon for each segment."""
        if self.scan is None or self.scan.strip is None:
            return []
        right, left = self.scan.strip
        point = complex(self.pose.x, self.pose.y)
        yaw = self.pose.yaw
        outlines = []
        for segment in self.scan.track:
            bend = abs(segment.curvature)
            sag = bend * (1 + bend * max(abs(right), abs(left))) * segment.length**2 / 8
            count = math.ceil(math.sqrt(sag / _CHORD_METRES)) or 1
            steps = [_moved_along(point, yaw, segment.curvature, segment.length * k / count) for k in range(count + 1)]
            edges = [[place + cmath.rect(side, turn + math.pi / 2) for place, turn in steps] for side in (right, left)]
            outlines.append(tuple((corner.real, corner.imag) for corner in edges[0] + edges[1][::-1]))
            point, yaw = steps[-1]
        return outlines

    @property
    def imaging_track(self) -> list[Segment]:
        """The segments that are flown from the entry to the exit."""
        if self.scan:
            return list(self.scan.track)
        if self.dwell is None:
            return []
        return [Segment(self.dwell.curvature, math.tau * self.dwell.radius * self.dwell.loops)]


@dataclass(frozen=True)
class Slope:
    """A take-off from the ground, or a landing on it, along a straight line.

    Attributes:
        yaw: its direction, in radians counter-clockwise from east.
        length: metres over the ground; 0 if it is vertical.
        climb: metres gained, which is negative for a landing.
    """

    yaw: float
    length: float
    climb: float

    def __post_init__(self) -> None:
        check.store(
            self,
            yaw=check.direction("yaw", self.yaw),
            length=check.number("length", self.length, 0, limits.COORDINATE_METRES),
            climb=check.number("climb", self.climb, -1e6, 1e6),
        )


@dataclass(frozen=True)
class Flight:
    """What makes a route a whole flight.

    Attributes:
        takeoff: the climb from the launch, where the initial manoeuvre begins. None if the aircraft is already flying.
        final: the way home, from the end of the last visit to where the landing begins.
        landing: the descent to the recovery.
        laps: how many passes it makes over its visits. With one, the last visit has no leg.
        flight_time: the seconds from lift-off, or from the start, to touchdown.
        endurance_used: those seconds, with the hovering and the climbing at their costs.
        launch_time: the seconds from time zero to lift-off. Without windows, time zero is the plan's first launch.
        return_z: over terrain, the metres above sea level at which a straight line home is safe from anywhere on it.
    """

    takeoff: Slope | None
    final: Sequence[Segment]
    landing: Slope
    laps: int = 1
    flight_time: float = 0.0
    endurance_used: float = 0.0
    launch_time: float = 0.0
    return_z: float | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            final=tuple(self.final),
            laps=check.whole("laps", self.laps, 1, limits.LAPS),
            flight_time=check.number("flight_time", self.flight_time, 0),
            endurance_used=check.number("endurance_used", self.endurance_used, 0),
            launch_time=check.number("launch_time", self.launch_time, 0),
            return_z=check.optional_number("return_z", self.return_z, -1e3, 1e6),
        )

    @property
    def touchdown_time(self) -> float:
        """The seconds from time zero to the end of this flight."""
        return self.launch_time + self.flight_time


@dataclass(frozen=True)
class Continuation:
    """How a replanned route takes over from the plan before it, and what the next replan must keep.

    Attributes:
        after: metres along the earlier plan at which this route begins.
        target: the target whose dwell was under way, if any. The initial manoeuvre finishes it.
        segment: the index of the segment of the initial manoeuvre that finishes that dwell.
        loops_flown: how many of that dwell's loops were flown before.
        waiting: the targets that the round under way has yet to image.
        deadlines: for each target its name, the seconds from the start at which it is due, and the tour time in
            seconds when that was first planned.
        drift_room: metres kept inside each region, for targets that drift.
        drain: for a whole flight, how many times faster than planned its battery has drained. Its mission's endurance
            and reserve have been divided by that.
        reserve: the seconds of endurance that a whole flight was first to land with.
        laps_left: how many laps a whole flight still owed, with the part of the one under way.
        sorties_left: how many more whole flights each aircraft may make after this one.
        this_round: in older plans with lines or areas, how many of the first visits finish the round under way.
        separation: the separation that a fleet was to keep, where a replan could keep only the lesser one in its
            mission.
        shortfall: the seconds of its mission's endurance that a whole flight's battery does not hold. They were added
            so that the way home could be planned at all.
        land_by: the latest touchdown that was asked for, where a replan could keep only the later one in its mission.
        completing_visits: the name of each line or area whose imaging is complete before its last visit, with the
            index of the visit that completes it.
    """

    after: float
    target: str | None = None
    segment: int = 0
    loops_flown: float = 0.0
    waiting: Sequence[str] = ()
    deadlines: Sequence[tuple[str, float, float]] = ()
    drift_room: float = 0.0
    drain: float = 1.0
    reserve: float | None = None
    laps_left: float | None = None
    sorties_left: int = 0
    this_round: int = 0
    separation: Separation | None = None
    shortfall: float = 0.0
    land_by: float | None = None
    completing_visits: Sequence[tuple[str, int]] = ()

    def __post_init__(self) -> None:
        check.instance("separation", self.separation, Separation, type(None))
        check.store(
            self,
            after=check.number("after", self.after, 0),
            target=None if self.target is None else check.label("target", self.target),
            segment=check.whole("segment", self.segment, 0, limits.PATH_POINTS),
            loops_flown=check.number("loops_flown", self.loops_flown, 0),
            waiting=tuple(check.label("waiting", name) for name in self.waiting),
            deadlines=tuple(
                (check.label("promises", name), check.number("due", due), check.number("tour_time", tour_time, 0))
                for name, due, tour_time in self.deadlines
            ),
            drift_room=check.number("drift_room", self.drift_room, 0),
            drain=check.number("drain", self.drain, 1, 100),
            reserve=check.optional_number("reserve", self.reserve, 0, limits.SECONDS),
            laps_left=check.optional_number("laps_left", self.laps_left, 0, limits.LAPS + 1),
            sorties_left=check.whole("sorties_left", self.sorties_left, 0, limits.ROUTES),
            this_round=check.whole("this_round", self.this_round, 0, limits.PATH_POINTS),
            shortfall=check.number("shortfall", self.shortfall, 0, limits.SECONDS),
            land_by=check.optional_number("land_by", self.land_by, -limits.SECONDS, limits.SECONDS),
            completing_visits=tuple(
                (check.label("completing_visits", name), check.whole("completing_visits", index, 0, limits.PATH_POINTS))
                for name, index in self.completing_visits
            ),
        )


@dataclass(frozen=True)
class Route:
    """One aircraft's initial manoeuvre and closed tour, or one whole flight.

    Attributes:
        initial_time: seconds from the start to the first visit.
        tour_time: seconds for one tour, dwells included.
        initial: the track from the start to the first visit.
        visits: in the order flown. With a base, the first is the pass over it, unless the route continues a flight.
        continuation: how it takes over from an earlier plan, if it does.
        start_z: the start's height, in metres above sea level. Only over terrain.
        aircraft: the name of the fleet member that flies it. Only in a fleet.
        flight: its take-off, laps, way home and landing. Only with a launch or a recovery. `initial_time` then counts
            from lift-off, `start_z` is the launch's ground, and with one lap `tour_time` ends with the last visit.
    """

    initial_time: float
    tour_time: float
    initial: Sequence[Segment]
    visits: Sequence[Visit]
    continuation: Continuation | None = None
    start_z: float | None = None
    aircraft: str | None = None
    flight: Flight | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            initial_time=check.number("initial_time", self.initial_time, 0),
            tour_time=check.number("tour_time", self.tour_time, 0),
            initial=tuple(self.initial),
            visits=tuple(self.visits),
            start_z=check.optional_number("start_z", self.start_z, -1e3, 1e6),
            aircraft=None if self.aircraft is None else check.label("aircraft", self.aircraft),
        )
        if not self.visits:
            raise InputError(Fault("bad_plan", "visits is empty"))
        resumed = self.continuation
        if resumed and resumed.this_round >= len(self.visits):
            raise InputError(
                Fault("bad_plan", "continuation: this_round is {visit}, past the last visit", visit=resumed.this_round)
            )
        for name, index in resumed.completing_visits if resumed else ():
            if self.order[index : index + 1] != (name,):
                wording = "continuation: visit {visit} is not to target {given}"
                raise InputError(Fault("bad_plan", wording, visit=index, given=check.shown(name)))
        if resumed and resumed.target:
            if resumed.target not in self.order and self.flight is None:
                raise InputError(
                    Fault("bad_plan", "continuation: no visit is to target {given}", given=check.shown(resumed.target))
                )
            if resumed.segment >= len(self.initial) or not self.initial[resumed.segment].curvature:
                raise InputError(
                    Fault(
                        "bad_plan", "continuation: segment {segment} of initial is not an arc", segment=resumed.segment
                    )
                )

    @property
    def order(self) -> tuple[str, ...]:
        """The names of the visits' targets, in the order flown."""
        return tuple(visit.target for visit in self.visits)

    @property
    def is_open(self) -> bool:
        """Whether it ends with its last visit, away from its first, and so cannot be repeated."""
        if self.flight:
            return self.flight.laps == 1
        first = self.visits[0].entry
        last = self.visits[-1].exit
        return not self.visits[-1].leg and math.hypot(last.x - first.x, last.y - first.y) > _SAME_PLACE_METRES

    @property
    def legs(self) -> list[tuple[Visit, Visit]]:
        """The visits at the two ends of each leg. Unless the route is open, the last leg closes the tour."""
        legs = list(pairwise(self.visits))
        if not self.is_open:
            legs.append((self.visits[-1], self.visits[0]))
        return legs


@dataclass(frozen=True)
class Skipped:
    """An optional target that a plan leaves out.

    Attributes:
        target: its name.
        added_time: the seconds that imaging it would add, or None if no aircraft can.
    """

    target: str
    added_time: float | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            target=check.label("target", self.target),
            added_time=check.optional_number("added_time", self.added_time, 0, math.inf),
        )


@dataclass(frozen=True)
class Gap:
    """A part of a line or an area that is not imaged.

    Attributes:
        target: the name of the line or the area.
        x: a place in it, in metres east of the origin.
        y: that place, in metres north of the origin.
        size: the metres of a line, or the square metres of an area.
    """

    target: str
    x: float
    y: float
    size: float

    def __post_init__(self) -> None:
        check.store(
            self,
            target=check.label("target", self.target),
            x=check.coordinate("x", self.x),
            y=check.coordinate("y", self.y),
            size=check.number("size", self.size, 0),
        )


@dataclass(frozen=True)
class Run:
    """How a plan was made.

    Attributes:
        method: "best", "paper" or "greedy".
        seed: the seed of its random numbers.
        time_limit: the seconds that it was given, or None for the fixed effort.
        seconds: how long the planning took. A plan file does not keep it.
        steps: how many moves its searches tried. A plan file does not keep it.
    """

    method: str
    seed: int
    time_limit: float | None = None
    seconds: float | None = None
    steps: int | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            method=check.label("method", self.method),
            seed=check.whole("seed", self.seed, 0, 2**53),
            time_limit=check.optional_number("time_limit", self.time_limit, 0, math.inf),
        )


@dataclass(frozen=True)
class Plan:
    """A mission, with the routes that fly it.

    Attributes:
        mission: what was planned.
        routes: one for each sortie or aircraft that flies. An idle aircraft has none.
        warnings: what its user should know before flying it.
        skipped: the optional targets that are left out.
        run: how it was made, where that is known.
        imaged: the targets that a replan of whole flights has no visit to, since they have been imaged already. Each
            has a priority of 0 in its mission.
        gaps: what is left out of the lines and areas that have `allow_gaps`, and are imaged in part.
        lower_bound: no valid plan of the mission has a tour of fewer seconds. None unless a bound was asked for, and
            is offered for the mission.
        other_targets: in one of `parts`, the masts, lines and areas that its mission leaves out. They may still be in
            the way. A plan file does not keep them.
    """

    mission: Mission
    routes: Sequence[Route]
    warnings: Sequence[Fault] = ()
    skipped: Sequence[Skipped] = ()
    run: Run | None = field(default=None, compare=False)
    imaged: Sequence[str] = ()
    gaps: Sequence[Gap] = ()
    lower_bound: float | None = None
    other_targets: Sequence[Target] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        check.store(
            self, routes=tuple(self.routes), warnings=tuple(map(as_fault, self.warnings)), skipped=tuple(self.skipped)
        )
        check.store(self, imaged=tuple(check.label("imaged", name) for name in self.imaged), gaps=tuple(self.gaps))
        check.store(self, lower_bound=check.optional_number("lower_bound", self.lower_bound, 0, math.inf))
        check.whole("the number of routes", len(self.routes), 1, limits.ROUTES)
        if any(bool(route.flight) != self.mission.is_whole_flight for route in self.routes):
            raise InputError(
                Fault("bad_plan", "a route has a landing if its mission has a launch or a recovery, and otherwise none")
            )
        if self.mission.terrain:
            for route in self.routes:
                if route.start_z is None or any(visit.pose.z is None for visit in route.visits):
                    raise InputError(Fault("bad_plan", "over terrain, a route needs start_z and each visit its z"))

    @property
    def route(self) -> Route:
        """The only route. It raises `InputError` if there are several."""
        if len(self.routes) > 1:
            raise InputError(
                Fault(
                    "route_needed",
                    "this plan has {count} routes",
                    typed="; use plan.routes, or plan.only(number or name)",
                    count=len(self.routes),
                )
            )
        return self.routes[0]

    @property
    def titles(self) -> list[str]:
        """What each route is called, such as "sortie 2" or "hawk"."""
        totals = Counter(route.aircraft for route in self.routes)
        counted: Counter[str | None] = Counter()
        titles = []
        for route in self.routes:
            counted[route.aircraft] += 1
            if route.aircraft is None:
                titles.append(f"sortie {counted[None]}")
            elif totals[route.aircraft] > 1:
                titles.append(f"{route.aircraft} sortie {counted[route.aircraft]}")
            else:
                titles.append(route.aircraft)
        return titles

    @property
    def longest_time(self) -> float:
        """The greatest sum of one aircraft's tour times, in seconds."""
        sums = dict.fromkeys((route.aircraft for route in self.routes), 0.0)
        for route in self.routes:
            sums[route.aircraft] += route.tour_time
        return max(sums.values())

    @property
    def optimality_gap(self) -> float | None:
        """The greatest share of its tour's time that any other tour can save; None without a `lower_bound`."""
        if self.lower_bound is None:
            return None
        if self.lower_bound >= self.longest_time:
            return 0.0
        return 1 - self.lower_bound / self.longest_time

    @property
    def last_touchdown(self) -> float | None:
        """The seconds from time zero to the last touchdown; None unless the routes are whole flights."""
        return max((route.flight.touchdown_time for route in self.routes if route.flight), default=None)

    @property
    def longest_initial_time(self) -> float:
        """The greatest of the routes' initial times, in seconds."""
        return max(route.initial_time for route in self.routes)

    @property
    def priority(self) -> float:
        """The sum of the priorities of the targets that are imaged whole."""
        imaged = {name for route in self.routes for name in route.order}
        imaged -= {gap.target for gap in self.gaps}
        return sum(target.priority or 0.0 for target in self.mission.targets if target.name in imaged)

    @property
    def parts(self) -> list["Plan"]:
        """Each route as a plan of its own, with only its aircraft and its targets."""
        return [self._part(route) for route in self.routes]

    def only(self, route: int | str | None) -> "Plan":
        """Choose one of `parts`.

        Args:
            route: one of `titles`, or a number from 1. None is for a plan of one route.

        Returns:
            That route as a plan of its own.

        Raises:
            InputError: if there is no such route.
        """
        numbers = [str(number) for number in range(1, len(self.routes) + 1)]
        for names in (self.titles, numbers) if isinstance(route, str) else (numbers,):
            if str(route) in names:
                return self._part(self.routes[names.index(str(route))])
        if route is None and len(self.routes) <= 1:
            return self._part(self.route)
        listed = check.listing(self.titles if self.mission.fleet else numbers)
        lack = "several routes" if route is None else f"no route {check.shown(route)}"
        raise InputError(
            Fault(
                "route_needed",
                "the plan has {lack}",
                typed="; choose one with --route: {listed}",
                lack=lack,
                listed=listed,
            )
        )

    def _part(self, route: Route) -> "Plan":
        is_only_route = len(self.routes) == self.mission.max_sorties == 1
        if is_only_route and not (self.mission.fleet or self.skipped or self.imaged):
            return self
        own = set(route.order)
        if route.continuation and route.continuation.target:
            own.add(route.continuation.target)
        targets = [self._share_of(target, route) for target in self.mission.targets if target.name in own]
        if not targets and self.mission.is_whole_flight:
            # It only goes home, but a mission needs a target.
            targets = [replace(self.mission.targets[0], priority=0.0)]
        unvisited = [target.name for target in targets if target.name not in route.order] if route.flight else []
        gaps = [gap for gap in self.gaps if gap.target in own]
        kept = {target.name for target in targets}
        # A line with no height of its own may still hang between pylons.
        others = [each for each in self.mission.targets if each.name not in kept and (each.height > 0 or each.extent)]
        mission = self.mission.flown_by(route.aircraft, targets)
        return Plan(
            mission, [route], self.warnings, (), self.run, unvisited, gaps, other_targets=(*self.other_targets, *others)
        )

    def _share_of(self, target: Target, route: Route) -> Target:
        """Return what one route is to image of a target."""
        if target.extent is None:
            return target
        is_shared = any(target.name in other.order for other in self.routes if other is not route)
        if not is_shared and all(gap.target != target.name for gap in self.gaps):
            return target
        # A strip may hold a stretch of another branch, which it passes on either side.
        return replace(target, extent=amended(target.extent, only_within=strips_of(target, [route]), from_side=None))

    def placed_at(self, origin: Origin | None) -> "Plan":
        """Put the plan somewhere on Earth.

        Args:
            origin: the place of x = y = 0.

        Returns:
            The same plan with that origin.
        """
        return replace(self, mission=replace(self.mission, origin=origin))


def flight_in(route: Route) -> Flight:
    """Return the flight of a route that is known to have one."""
    if route.flight is None:
        raise ValueError("the route is no whole flight")
    return route.flight


def strips_of(target: Target, routes: Sequence[Route]) -> tuple[tuple[Point, ...], ...]:
    """Return the outlines of the strips that some routes image of a target."""
    visits = (visit for route in routes for visit in route.visits if visit.target == target.name)
    return tuple(outline for visit in visits for outline in visit.strip_outlines)
