"""The places where a whole flight can wait, and the level circles that it waits on.

A flight's legs are numbered by the visit that they lead to, so leg 0 is the initial manoeuvre. After them come the
leg that closes a lap, and then the way home.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ....geometry.measures.endurance import with_its_times
from ....geometry.timing import ground_radius, lap_time, path_time
from ....geometry.track import airborne_start, height_of, pieces_from, pose_after, transitions_of
from ....values import limits
from ....values.aircraft_performance import lead_in_metres
from ....values.mission import Mission
from ....values.mission_parts import Pose
from ....values.plan import Plan, Route, Segment, Visit, flight_in
from ....verification.verifier import is_flyable
from ...space.camera.description import run_metres

# Places are at the ends of a leg's segments, and along those that are longer than a turn's radius at these fractions.
_FRACTIONS_OF_A_SEGMENT = (0.5, 0.75, 0.25, 0.9, 0.1)
_MOST_PLACES_A_LEG = 16
_ROUNDING_METRES = 1e-3
# A scan that begins this near the end of another follows on from it, and has no lead-in of its own.
_FOLLOWS_ON_METRES = 1.0


@dataclass(frozen=True)
class Place:
    """A point on a leg.

    Attributes:
        leg: the leg's number.
        metres: how far along the leg it is.
        pose: the aircraft's pose there, with its height.
        seconds: how long the leg has taken by then.
    """

    leg: int
    metres: float
    pose: Pose
    seconds: float


@dataclass(frozen=True)
class Circle:
    """Whole level turns that begin and end at a place. The `radius` is in metres, and positive for a left turn."""

    place: Place
    radius: float
    turns: int = 1

    @property
    def segment(self) -> Segment:
        return Segment(1 / self.radius, self.turns * math.tau * abs(self.radius))

    def seconds(self, mission: Mission) -> float:
        return self.turns * lap_time(mission, abs(self.radius))


def shortest_wait(mission: Mission) -> float:
    """Return the seconds of one turn of the tightest circle."""
    return lap_time(mission, ground_radius(mission))


def closing_leg(route: Route) -> int:
    return len(route.visits)


def home_leg(route: Route) -> int:
    return len(route.visits) + 1


def _legs(route: Route) -> list[Sequence[Segment]]:
    return [route.initial, *(visit.leg for visit in route.visits), flight_in(route).final]


def _length(segments: Iterable[Segment]) -> float:
    return sum(segment.length for segment in segments)


def _clear_beside(mission: Mission, visit: Visit | None) -> float:
    """Return the metres beside a visit in which a circle would change the bank at which its picture is taken."""
    if visit is None or visit.dwell or visit.scan or mission.is_base(visit.target) or not mission.vehicle.camera:
        return 0.0
    return min(run_metres(mission), math.pi / 2 * ground_radius(mission))


def _open_stretch(part: Plan, leg: int) -> tuple[float, float] | None:
    """Return the metres of a leg between which a circle may begin, or None if it may begin nowhere."""
    mission = part.mission
    route = part.route
    length = _length(_legs(route)[leg])
    is_way_home = leg == home_leg(route)
    before = route.visits[min(leg, len(route.visits)) - 1] if leg else None
    after = None if is_way_home else route.visits[leg % len(route.visits)]
    first = _clear_beside(mission, before)
    last = length - _clear_beside(mission, after)
    leaving_rotors, back_to_rotors = transitions_of(part)
    if is_way_home:
        last -= _length(back_to_rotors)
    if leg == 0:
        first = _length(leaving_rotors)
        if route.continuation and route.continuation.target:
            first = _length(route.initial[: route.continuation.segment + 1])
    if after and after.scan and (before is None or before.scan):
        lead_in = lead_in_metres(mission, after.pose.yaw, is_map=True)
        if length < max(lead_in, _FOLLOWS_ON_METRES):
            return None
    return (first, last) if first <= last + _ROUNDING_METRES else None


class _Drawbacks(NamedTuple):
    """What speaks against waiting at a place, the gravest first."""

    is_below_its_altitude: bool
    is_at_a_joint: bool
    is_in_a_turn: bool
    fraction_rank: int
    minus_metres: float


def places_in(part: Plan, leg: int) -> list[Place]:
    """Return places in a leg at which a circle would disturb no picture, the best first.

    The best is the middle of a straight at the flight's own altitude, where an autopilot enters and leaves it cleanly.
    """
    stretch = _open_stretch(part, leg)
    if stretch is None:
        return []
    first, last = stretch
    mission = part.mission
    route = part.route
    start = route.visits[min(leg, len(route.visits)) - 1].exit if leg else airborne_start(part)
    start = replace(start, z=height_of(mission, start))
    found: list[tuple[_Drawbacks, Place]] = []
    metres = 0.0
    seconds = 0.0
    # The segment of no length stands for the leg's end.
    for pose, segment in pieces_from(start, [*_legs(route)[leg], Segment(0.0, 0.0)]):
        is_divisible = segment.length > ground_radius(mission) and abs(segment.curvature) * segment.length < math.pi
        for rank, fraction in enumerate((0.0, *_FRACTIONS_OF_A_SEGMENT) if is_divisible else (0.0,)):
            flown = _part_of(segment, fraction * segment.length)
            along = metres + flown.length
            if not first - _ROUNDING_METRES <= along <= last + _ROUNDING_METRES:
                continue
            here = pose_after(pose, flown.curvature, flown.length, flown.climb)
            is_low = not mission.terrain and height_of(mission, here) < mission.vehicle.altitude - _ROUNDING_METRES
            drawbacks = _Drawbacks(is_low, fraction == 0.0, bool(segment.curvature), rank, -along)
            found.append((drawbacks, Place(leg, along, here, seconds + path_time(mission, pose.yaw, [flown]))))
        metres += segment.length
        seconds += path_time(mission, pose.yaw, [segment])
    found.sort(key=lambda each: each[0])
    return [place for _, place in found[:_MOST_PLACES_A_LEG]]


def circles_at(mission: Mission, places: Iterable[Place], radius: float) -> Iterator[Circle]:
    """Yield one turn of each circle at some places that keeps to the zones, the band of heights and the radio."""
    for place in places:
        for side in (1, -1):
            circle = Circle(place, side * radius)
            if is_flyable(mission, place.pose, [circle.segment]):
                yield circle


def circle_for(part: Plan, legs: Sequence[int], seconds: float) -> Circle | None:
    """Return a circle that takes at least so many seconds, in the first of some legs that has room for one.

    A circle that is a little wider than the tightest takes exactly that long. Failing that, the tightest takes longer.
    """
    mission = part.mission
    tightest = ground_radius(mission)
    tightest_turns = max(seconds / shortest_wait(mission), 1.0)
    if math.ceil(tightest_turns) * math.tau * tightest > limits.COORDINATE_METRES:
        return None
    fewer_turns = math.floor(tightest_turns)
    shapes = [(tightest * tightest_turns / fewer_turns, fewer_turns), (tightest, math.ceil(tightest_turns))]
    for radius, turns in dict.fromkeys(shapes):
        for leg in legs:
            if circle := next(circles_at(mission, places_in(part, leg), radius), None):
                return replace(circle, turns=turns)
    return None


def _part_of(segment: Segment, length: float) -> Segment:
    return Segment(segment.curvature, length, segment.climb * length / segment.length if length else 0.0)


def _with_circle(segments: Sequence[Segment], circle: Circle) -> list[Segment]:
    left = circle.place.metres
    for index, segment in enumerate(segments):
        if left < _ROUNDING_METRES:
            return [*segments[:index], circle.segment, *segments[index:]]
        if left < segment.length - _ROUNDING_METRES:
            divided = [_part_of(segment, left), circle.segment, _part_of(segment, segment.length - left)]
            return [*segments[:index], *divided, *segments[index + 1 :]]
        left -= segment.length
    return [*segments, circle.segment]


def with_circles(part: Plan, circles: Sequence[Circle]) -> Plan:
    """Return a flight with circles at some of its places, and with the times that it then takes."""
    if not circles:
        return part
    legs = _legs(part.route)
    # From the end of each leg, so that no circle moves the place of another.
    for circle in sorted(circles, key=lambda each: -each.place.metres):
        legs[circle.place.leg] = _with_circle(legs[circle.place.leg], circle)
    initial, *between, final = legs
    visits = [replace(visit, leg=leg) for visit, leg in zip(part.route.visits, between, strict=True)]
    # A circle may pass over higher ground than the flight did.
    flight = replace(flight_in(part.route), final=final, return_z=None)
    route = replace(part.route, initial=initial, visits=visits, flight=flight)
    return replace(part, routes=[with_its_times(replace(part, routes=[route]))])
