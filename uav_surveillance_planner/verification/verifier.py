"""Flies a plan on paper, from its segments alone, and lists what is wrong with it."""

import cmath
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..compute.arrays import Floats
from ..faults import Fault, Figure, Subject
from ..faults.fault import changed
from ..faults.phrases import strung
from ..values.errors import VerificationError
from ..values.flight_parts import Airfield, Radio
from ..values.mission import Mission
from ..values.mission_parts import Base, Pose, Target
from ..values.plan import Flight, Plan, Route, Segment, Visit
from ..values.validation import titled
from .checks.airfields import flight_faults, slope_faults, turnaround_faults
from .checks.airspace import Airspace
from .checks.bound import bound_faults
from .checks.camera import (
    SHARE,
    first_curvature,
    has_its_share,
    holds_in_passing,
    seconds_needed,
    share_on_target,
    sight_of,
)
from .checks.radio import radio_faults
from .checks.separation import separation_faults
from .checks.shapes import Piece, at_its_height, ground_start, pieces_along
from .checks.shares import share_faults
from .checks.timing import greatest_ground_speed, misstated, seconds_to_fly
from .checks.view import not_imaged, view_shortfall, viewpoint_miss
from .checks.windows import clock_faults
from .scans.pointing import holds_its_look, is_in_time, look_direction

METRES = 0.005
RADIANS = 5e-6
SECONDS = 0.005
_LISTED = 10


class _Stretch(NamedTuple):
    """A part of a route, such as "the take-off", and the name of any target that it belongs to."""

    title: str
    target: str = ""


class _Flight:
    """One route as it is flown on paper. `faults` collects what is wrong with it."""

    def __init__(self, mission: Mission) -> None:
        self.mission = mission
        self.airspace = Airspace(mission)
        fastest = mission.vehicle.speed + mission.wind.speed
        self.tightest = mission.vehicle.turn_radius * fastest**2 / mission.vehicle.speed**2
        self.faults: list[Fault] = []
        self._flown: list[tuple[Piece, _Stretch]] = []
        self._slopes: list[tuple[Piece, _Stretch]] = []
        self._terrain_check = None
        if mission.terrain:
            # Flat missions do not wait for rasterio and scipy.
            from .checks.terrain import TerrainCheck

            self._terrain_check = TerrainCheck(mission)

    def _note(self, where: _Stretch, fault: Fault | None) -> None:
        """Keep any fault of a stretch. Its wording follows the stretch's title, as "is too steep" does."""
        if fault is None:
            return
        subjects = [Subject("target", where.target)] if where.target else []
        subjects += fault.subjects
        self.faults.append(changed(fault, wording="{stretch} " + fault.wording, stretch=where.title, subjects=subjects))

    def _note_view(self, target: Target, wording: str, **figures: object) -> None:
        self.faults.append(not_imaged(target, wording, **figures))

    def _check_airspace(self, piece: Piece, where: _Stretch) -> None:
        for barrier in self.airspace.violated_by(piece, METRES):
            self._note(where, Fault("invalid_airspace", "violates {zone}", subjects=barrier.subjects, zone=barrier))

    def fly(self, piece: Piece, where: _Stretch) -> float:
        if abs(piece.curvature) * self.tightest > 1 + 1e-10:
            radius = Figure(1 / abs(piece.curvature), "m")
            wording = "turns at {radius:.2f} radius, under {tightest:.2f}"
            self._note(where, Fault("invalid_track", wording, radius=radius, tightest=Figure(self.tightest, "m")))
        self._check_airspace(piece, where)
        self._flown.append((piece, where))
        if piece.climb:
            self._check_climb(piece, where)
        return seconds_to_fly(self.mission, piece)

    def _check_climb(self, piece: Piece, where: _Stretch) -> None:
        if self._terrain_check is None and not self.mission.is_whole_flight:
            if abs(piece.climb) > METRES:
                self._note(where, Fault("invalid_height", "changes height over flat ground"))
            return
        climb_rate, sink_rate = self.mission.vehicle.rates
        rate = climb_rate if piece.climb > 0 else sink_rate
        if abs(piece.climb) > rate * piece.length / greatest_ground_speed(self.mission, piece) + METRES:
            self._note(where, Fault("invalid_track", "is too steep"))

    def fly_slope(self, airfield: Airfield, piece: Piece, where: _Stretch) -> float:
        """Check a take-off or a landing, which is outside the band and need not be in the radio's sight."""
        self._check_airspace(piece, where)
        for fault in slope_faults(self.mission, self._terrain_check, airfield, piece):
            self._note(where, fault)
        if piece.length:
            self._check_climb(piece, where)
        self._slopes.append((piece, where))
        return seconds_to_fly(self.mission, piece)

    def ground_at(self, airfield: Airfield) -> float:
        return self._terrain_check.ground.height(airfield.x, airfield.y) if self._terrain_check else 0.0

    def _check_flat_heights(self) -> None:
        for piece, where in self._flown:
            if min(piece.z, piece.z + piece.climb) < self.mission.turn_height - METRES:
                self._note(where, Fault("invalid_height", "is below {key.turn_height}"))
            if max(piece.z, piece.z + piece.climb) > self.mission.vehicle.altitude + METRES:
                self._note(where, Fault("invalid_height", "is above the altitude"))

    def _check_radio(self, radio: Radio) -> None:
        pieces = [piece for piece, _ in self._flown]
        if not (self._terrain_check or self.mission.is_whole_flight):
            pieces = [piece.at_height(self.mission.vehicle.altitude) for piece in pieces]
        found = radio_faults(radio, self._terrain_check, pieces)
        for (_, where), fault in zip(self._flown, found, strict=True):
            self._note(where, fault)

    def check_heights(self) -> None:
        if self.mission.radio:
            self._check_radio(self.mission.radio)
        if self._terrain_check is None:
            if self.mission.is_whole_flight:
                self._check_flat_heights()
            return
        from .checks.height_limits import height_limits_met

        found = self._terrain_check.height_faults([piece for piece, _ in self._flown])
        for (_, where), fault in zip(self._flown, found, strict=True):
            self._note(where, fault)
        flown = self._flown + self._slopes
        for (_, where), zones in zip(
            flown, height_limits_met(self.mission, [piece for piece, _ in flown]), strict=True
        ):
            for zone in zones:
                wording = "passes the {edge} of zone '{name}'"
                subjects = [Subject("zone", zone.name)]
                self._note(where, Fault("invalid_airspace", wording, subjects=subjects, edge=zone.edge, name=zone.name))

    def check_whole(self, part: Plan, flight: Flight) -> None:
        self.faults += flight_faults(part, flight, self._terrain_check)

    def _drop(self, target: Target, z: float) -> float:
        """Return the aircraft's height above the point that the camera aims at."""
        if self._terrain_check:
            return z - self._terrain_check.aim_of(target)
        return self.mission.vehicle.altitude - target.height

    def _sight(self, target: Target, pose: Pose) -> Floats:
        return sight_of(target, complex(pose.x, pose.y), self._drop(target, pose.z or 0.0))

    def _sight_of_visit(self, target: Target, visit: Visit, pose: Pose) -> Floats:
        if visit.scan:
            return np.asarray(look_direction(visit.scan.look, np.array([pose.yaw]))[0])
        return self._sight(target, pose)

    def _share_on_target(self, target: Target, circle: Piece, z: float) -> float:
        """Return the share of a loop in which the camera can point at a target, and note if that is too little."""
        share = share_on_target(self.mission, target, circle.centre, 1 / circle.curvature, self._drop(target, z))
        if not has_its_share(target, share):
            wording = "target '{name}' is within the camera's limits for {share:.1%} of a loop, not {least:.0%}"
            self._note_view(target, wording, share=share, least=target.least_share)
        return share

    def point_in_passing(self, target: Target, pose: Pose, ways: Iterable[Sequence[Segment]]) -> None:
        """Check a fly-over at the bank of each of some ways, all of which are listed outward from it."""
        for curvature in {first_curvature(way) for way in ways}:
            if curvature is None:
                continue
            if not holds_in_passing(self.mission, self._sight(target, pose), pose.yaw, curvature):
                self._note_view(target, "target '{name}' is outside the camera's limits")

    def slew(self, before: tuple[Target, Visit], after: tuple[Target, Visit], seconds: float) -> None:
        """Check that the leg between two visits, which takes so many seconds, is long enough for the camera."""
        own = self.mission.vehicle.camera
        sights = self._sight_of_visit(*before, before[1].exit), self._sight_of_visit(*after, after[1].entry)
        needed = seconds_needed(own, *sights) if own else 0.0
        if seconds < needed - SECONDS:
            wording = "the leg from '{name}' takes {seconds:.2f}, and the camera needs {needed:.2f}"
            self._note_view(before[0], wording, seconds=Figure(seconds, "s"), needed=Figure(needed, "s"))

    def follow(
        self, start: Pose, segments: Iterable[Segment], goal: Pose, where: _Stretch, end: str = "the next visit"
    ) -> float:
        point = complex(start.x, start.y)
        heading = start.yaw
        z = start.z or 0.0
        seconds = 0.0
        for segment in segments:
            piece = Piece(point, heading, segment.curvature, segment.length, z, segment.climb)
            seconds += self.fly(piece, where)
            point = piece.end
            heading = piece.end_heading
            z = z + piece.climb
        miss = math.hypot(abs(point - complex(goal.x, goal.y)), z - (goal.z or 0.0))
        swing = abs(math.remainder(heading - goal.yaw, math.tau))
        if miss > METRES or swing > RADIANS:
            wording = "ends {miss:.3f} and {swing:.1e} from {end}"
            self._note(
                where, Fault("invalid_track", wording, miss=Figure(miss, "m"), swing=Figure(swing, "rad"), end=end)
            )
        return seconds

    def scan(self, target: Target, visit: Visit) -> float:
        """Check what a scan needs of the aircraft and its camera. What it covers is checked for the whole plan."""
        where = _Stretch(f"the scan of target '{target.name}'", target.name)
        camera = self.mission.vehicle.camera
        if visit.scan is None or camera is None:
            self._note_view(target, "target '{name}' needs a scan, by an aircraft with a camera")
            return 0.0
        pieces = pieces_along(visit.pose, visit.scan.track)
        least_height = self.mission.vehicle.altitude
        if self._terrain_check and camera.min_interval:
            least_height = float(self._terrain_check.least_heights(pieces).min())
        for piece in pieces:
            if piece.climb and self._terrain_check is None:
                self._note(where, Fault("invalid_height", "is not level"))
            if not holds_its_look(self.mission, visit.scan.look, piece):
                self._note(where, Fault("invalid_imaging", "is outside the camera's limits"))
            if not is_in_time(self.mission, target, visit.scan.look, piece, least_height):
                self._note(where, Fault("invalid_imaging", "needs pictures faster than the camera takes them"))
        return sum(self.fly(piece, where) for piece in pieces)

    def image(self, target: Target, visit: Visit) -> float:
        if target.extent:
            return self.scan(target, visit)
        if visit.scan:
            self._note_view(target, "target '{name}' is a point, and has a scan")
        pose = visit.pose
        dwell = visit.dwell
        centre = complex(pose.x, pose.y)
        radius = 0.0
        z = pose.z or 0.0
        seconds = 0.0
        on_target = 0.0
        if dwell:
            radius = 1 / abs(dwell.curvature)
            circle = Piece(centre, pose.yaw, dwell.curvature, math.tau * radius, z)
            centre = circle.centre
            seconds = dwell.loops * self.fly(circle, _Stretch(f"the dwell at target '{target.name}'", target.name))
            share = self._share_on_target(target, circle, z)
            on_target = seconds if share == 1 else seconds * (share + SHARE)
            if target.view == "full" and abs(centre - complex(target.x, target.y)) > METRES:
                self._note_view(target, "the orbit of target '{name}' is not centred on it")
        loops = dwell.loops if dwell else 0
        if not target.dwell_time and loops != target.loops:
            self._note_view(
                target, "target '{name}' needs {needed} loops, not {loops}", needed=target.loops, loops=loops
            )
        if target.dwell_time and (on_target < target.dwell_time - SECONDS or not dwell):
            wording = "target '{name}' needs a dwell of {needed}, not {seconds:.2f}"
            self._note_view(target, wording, needed=Figure(target.dwell_time, "s"), seconds=Figure(on_target, "s"))
        shortfall = view_shortfall(self.mission, target, centre, radius, self._drop(target, z))
        if shortfall > METRES:
            self._note_view(target, "target '{name}' is out of view by {miss:.3f}", miss=Figure(shortfall, "m"))
        elif self._terrain_check and self._terrain_check.hides(target, centre, radius, z, self.mission.tracking_margin):
            self._note_view(target, "target '{name}' is hidden by the ground")
        if viewpoint := target.viewpoint:
            miss = viewpoint_miss(target, viewpoint, centre, radius, self._drop(target, z))
            if miss > viewpoint.tolerance + METRES:
                wording = "target '{name}' is {miss:.3f} off its viewpoint, over {tolerance}"
                self._note_view(target, wording, miss=Figure(miss, "m"), tolerance=Figure(viewpoint.tolerance, "m"))
        return seconds

    def pass_base(self, base: Base, visit: Visit) -> None:
        if visit.imaging_track or math.hypot(visit.pose.x - base.x, visit.pose.y - base.y) > METRES:
            self.faults.append(Fault("invalid_routes", "the tour does not begin with a pass over the base"))
        if base.yaw is not None and abs(math.remainder(visit.pose.yaw - base.yaw, math.tau)) > RADIANS:
            self.faults.append(Fault("invalid_routes", "the base is passed on another heading"))

    def finish_dwell(self, target: Target, start: Pose, segments: Sequence[Segment]) -> None:
        """Check that a target stays in view while a replan finishes its dwell.

        The last segment may use up the margin, since the aircraft is already on it.
        """
        bare = replace(self.mission, tracking_margin=0.0)
        z = (start.z or 0.0) + sum(each.climb for each in segments)
        piece = Piece(complex(start.x, start.y), start.yaw, 0.0, 0.0)
        for segment in segments:
            piece = Piece(piece.end, piece.end_heading, segment.curvature, segment.length)
        length = min(piece.length, math.tau / abs(piece.curvature))
        drop = self._drop(target, z)
        places = [piece.point(length * step / 360) for step in range(361)]
        is_hidden = False
        if self._terrain_check:
            from .checks.terrain import METRES as GROUND_METRES

            tested = np.array(places[::5])
            is_hidden = self._terrain_check.sight_rooms(target, tested, np.full(len(tested), z)).min() < -GROUND_METRES
        if is_hidden or max(view_shortfall(bare, target, place, 0.0, drop) for place in places) > METRES:
            self._note_view(target, "target '{name}' leaves the view while its dwell is finished")
        self._share_on_target(target, piece, z)


def is_flyable(mission: Mission, start: Pose, segments: Sequence[Segment]) -> bool:
    """Tell whether one aircraft's turns, climbs, zones, heights and radio allow some segments from a pose."""
    flight = _Flight(mission)
    for piece in pieces_along(start, segments):
        flight.fly(piece, _Stretch(""))
    flight.check_heights()
    return not flight.faults


def is_flyable_finish(mission: Mission, target: Target, segments: Sequence[Segment]) -> bool:
    """Tell whether the terrain, the radio and the rates of climb allow segments from the start that end in a dwell."""
    if mission.terrain is None and mission.radio is None:
        return True
    flight = _Flight(mission)
    start = mission.start
    for piece in pieces_along(start, segments):
        flight.fly(piece, _Stretch(""))
    flight.finish_dwell(target, start, segments)
    flight.check_heights()
    return not flight.faults


def _time_faults(mission: Mission, route: Route, initial: float, tour: float) -> list[Fault]:
    """Compare the seconds that a route really takes with its limits, and with what it states."""
    faults = []
    for what, real, limit in (
        ("the initial manoeuvre", initial, mission.max_initial_time),
        ("the tour", tour, mission.max_tour_time),
    ):
        if limit is not None and real > limit + SECONDS:
            wording = "{what} takes {real:.2f}, over {limit}"
            faults.append(Fault("invalid_time", wording, what=what, real=Figure(real, "s"), limit=Figure(limit, "s")))
    for field, stated, real in (
        ("initial_time", route.initial_time, initial),
        ("tour_time", route.tour_time, tour),
    ):
        if abs(stated - real) > SECONDS + 1e-6 * real:
            faults.append(misstated(field, stated, real))
    return faults


def _check_fly_overs(flight: _Flight, route: Route, targets: Mapping[str, Target]) -> None:
    for index, visit in enumerate(route.visits):
        if visit.dwell or visit.scan or visit.target not in targets:
            continue
        ways = [route.visits[index - 1].leg[::-1], visit.leg]
        if index == 0:
            ways.append(route.initial[::-1])
        if route.flight and index + 1 == len(route.visits):
            ways.append(route.flight.final)
        flight.point_in_passing(targets[visit.target], visit.pose, ways)


def _take_off(flight: _Flight, part: Plan) -> tuple[Pose, float]:
    """Return where the initial manoeuvre begins, and the seconds of any take-off before it."""
    mission = part.mission
    route = part.route
    start = ground_start(part)
    takeoff = route.flight.takeoff if route.flight else None
    if mission.start.z is not None and abs(mission.start.z - (route.start_z or 0.0)) > METRES:
        wording = "it starts at a height of {given} m, not {asked}"
        flight.faults.append(Fault("invalid_height", wording, given=route.start_z, asked=Figure(mission.start.z, "m")))
    if mission.launch is None or takeoff is None:
        if mission.launch or takeoff:
            flight.faults.append(Fault("invalid_airfield", "it has a take-off only if its mission has a launch"))
        return start, 0.0
    if not abs((start.z or 0.0) - flight.ground_at(mission.launch)) <= METRES:
        flight.faults.append(Fault("invalid_airfield", "start_z is not the ground's height at the launch"))
    (piece,) = pieces_along(start, [Segment(0.0, takeoff.length, takeoff.climb)])
    seconds = flight.fly_slope(mission.launch, piece, _Stretch("the take-off"))
    end = Piece(piece.end, piece.heading, 0.0, 0.0, piece.z + piece.climb)
    flight.fly(end, _Stretch("the end of the take-off"))
    return Pose(end.start.real, end.start.imag, end.heading, end.z), seconds


def _land(flight: _Flight, route: Route, whole: Flight, airfield: Airfield) -> None:
    landing = whole.landing
    ground = flight.ground_at(airfield)
    if math.isnan(ground):
        flight.faults.append(Fault("invalid_airfield", "the recovery is on unknown ground"))
        return
    point = complex(airfield.x, airfield.y) - cmath.rect(landing.length, landing.yaw)
    approach = Pose(point.real, point.imag, landing.yaw, ground - landing.climb)
    flight.follow(
        route.visits[-1].exit, whole.final, approach, _Stretch("the way home"), "the approach to the recovery"
    )
    piece = Piece(point, landing.yaw, 0.0, landing.length, ground - landing.climb, landing.climb)
    flight.fly(replace(piece, length=0.0, climb=0.0), _Stretch("the start of the landing"))
    flight.fly_slope(airfield, piece, _Stretch("the landing"))
    if whole.laps == 1 and route.visits[-1].leg:
        flight.faults.append(Fault("invalid_track", "a single lap has a closing leg"))


def route_faults(part: Plan) -> list[Fault]:
    """Return what is wrong with one route, as a plan of its own."""
    mission = part.mission
    visits = [replace(visit, pose=at_its_height(part, visit.pose)) for visit in part.route.visits]
    route = replace(part.route, visits=visits)
    targets = {target.name: target for target in mission.targets}
    flight = _Flight(mission)
    start, initial = _take_off(flight, part)
    initial += flight.follow(start, route.initial, visits[0].entry, _Stretch("the initial manoeuvre"))
    resumed = route.continuation
    if resumed and resumed.target in targets:
        flight.finish_dwell(targets[resumed.target], start, route.initial[: resumed.segment + 1])
    tour = 0.0
    for visit in visits:
        if not mission.is_base(visit.target):
            tour += flight.image(targets[visit.target], visit)
        elif mission.base:
            flight.pass_base(mission.base, visit)
    for visit, following in route.legs:
        leg = _Stretch(f"the leg from '{visit.target}'", visit.target if visit.target in targets else "")
        seconds = flight.follow(visit.exit, visit.leg, following.entry, leg)
        tour += seconds
        if mission.vehicle.camera and visit.target in targets and following.target in targets:
            flight.slew((targets[visit.target], visit), (targets[following.target], following), seconds)
    if mission.vehicle.camera:
        _check_fly_overs(flight, route, targets)
    if route.flight and mission.landing_field:
        _land(flight, route, route.flight, mission.landing_field)
        flight.check_whole(part, route.flight)
    flight.check_heights()
    faults = flight.faults
    if route.is_open and not route.flight:
        faults.append(Fault("invalid_track", "the tour ends at '{name}', and is not closed", name=visits[-1].target))
    if tour * mission.vehicle.speed < flight.tightest and not (route.is_open and route.flight):
        faults.append(Fault("invalid_track", "the closed tour is a point, which an aircraft cannot repeat"))
    faults += _time_faults(mission, route, initial, tour)
    return list(dict.fromkeys(faults))


def _coverage_faults(plan: Plan) -> list[Fault]:
    visited = {name for route in plan.routes for name in route.order}
    scanned = [target for target in plan.mission.targets if target.extent and target.name in visited]
    if not scanned:
        return []
    # Missions of points do not wait for shapely.
    from .scans.coverage import coverage_faults

    return [fault for target in scanned for fault in coverage_faults(plan, target)]


def _flight_violations(plan: Plan) -> list[Fault]:
    """Return everything that is wrong with a plan's routes, but for how much of its lines and areas they cover."""
    faults: list[Fault] = []
    parts = plan.parts
    for title, part in zip(plan.titles, parts, strict=True):
        faults += [titled(title, fault, len(parts)) for fault in route_faults(part) + clock_faults(part)]
    if plan.mission.separation:
        faults += separation_faults(parts, plan.mission.separation)
    return faults + turnaround_faults(plan)


def find_violations(plan: Plan) -> list[Fault]:
    """Return everything that makes the plan wrong for its mission; nothing if it is valid."""
    return share_faults(plan) or _flight_violations(plan) + _coverage_faults(plan) + bound_faults(plan)


def raise_violations(faults: Sequence[Fault]) -> None:
    """Raise the error that holds a plan's violations, if it has any."""
    if faults:
        more = f"; and {len(faults) - _LISTED} more" if len(faults) > _LISTED else ""
        wording = "the plan is not valid: {violations}{more}"
        message = Fault("several", wording, violations=strung(faults[:_LISTED], "; "), more=more)
        raise VerificationError(message, refusals=faults)


def verify_all_but_coverage(plan: Plan) -> None:
    """Do what `verify_plan` does, but take the scans to cover what they claim. Over terrain, that can take seconds."""
    raise_violations(share_faults(plan) or _flight_violations(plan))


def verify_plan(plan: Plan) -> None:
    """Check a plan against its mission, from its segments alone.

    Args:
        plan: the plan.

    Raises:
        VerificationError: if it is not valid. The message lists the faults.
        InputError: if its terrain cannot be read.
    """
    raise_violations(find_violations(plan))
