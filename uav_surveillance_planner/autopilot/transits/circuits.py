"""The circles on which an aircraft climbs to the tour, waits for it, and descends from it, and the ways to them."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ...faults import Fault, Figure, Subject
from ...geometry.timing import ground_radius
from ...geometry.track import start_of
from ...review.returns import safe_height
from ...review.safety.zones import barrier_subjects
from ...values.errors import InfeasibleError, NoRouteFoundError
from ...values.mission import Mission
from ...values.mission_parts import Pose
from ...values.plan import Plan, Segment
from ...verification.checks.airspace import Airspace
from ...verification.checks.shapes import Piece, pieces_along
from ..ground_checks import check_approach, is_safe, keeps_height_limits
from ..items import STORAGE_METRES

# Where take-off ends and the final approach begins.
_LOW_HEIGHT = 60.0
_GLIDE_SLOPE = math.radians(4)
_BEARINGS = [math.tau * step / 12 for step in range(12)]


@dataclass(frozen=True)
class Circle:
    """A circle to fly, about a centre in metres east + i north. `radius` is positive for a left turn."""

    centre: complex
    radius: float
    z: float | None = None  # only over terrain

    @property
    def piece(self) -> Piece:
        return Piece.circle(self.centre, abs(self.radius)).at_height(self.z or 0.0)

    def pose(self, yaw: float, beyond: float = 0.0) -> Pose:
        """Return where the circle is flown on a heading, or a place further along that tangent."""
        point = self.centre + cmath.rect(1, yaw) * (beyond - 1j * self.radius)
        return Pose(point.real, point.imag, yaw, self.z)

    def outline(self) -> list[complex]:
        return [self.centre + cmath.rect(self.radius, math.tau * step / 36) for step in range(37)]


@dataclass(frozen=True)
class Holding:
    """Where an aircraft waits for its mission. If the circle `passes_start`, it is left there, with no detour."""

    circle: Circle
    passes_start: bool = False


@dataclass(frozen=True)
class Transit:
    """A flight at height that is no part of the tour."""

    start: Pose
    segments: list[Segment]
    end: Pose


@dataclass(frozen=True)
class Landing:
    """The way to a landing: a circle to descend on, and the point where the final approach begins."""

    transit: Transit  # to the circle
    circle: Circle
    final: complex


def low_height(mission: Mission) -> float:
    return min(mission.vehicle.altitude, _LOW_HEIGHT)


def circle_size(mission: Mission) -> float:
    return float(math.ceil(ground_radius(mission)))


def clear_circles(
    mission: Mission, goal: complex, yaw: float, z: float | None, run_on: float
) -> tuple[list[Circle], list[str]]:
    """Return the circles that lead straight through a goal and `run_on` metres past it, and what bars any others."""
    airspace = Airspace(mission)
    along = cmath.rect(1, yaw)
    size = circle_size(mission)
    # PX4 waits for its exit heading only if the next waypoint is well outside the circle.
    tangent = goal - along * size
    straight = Piece.between(tangent, goal + along * run_on)
    circles = []
    barriers: list[str] = []
    for radius in (-size, size):
        centre = tangent + 1j * along * radius
        pieces = straight, Piece.circle(centre, size)
        blocking: list[str] = [name for piece in pieces for name in airspace.violated_by(piece, -STORAGE_METRES)]
        if not is_safe(mission, Piece.between(tangent, goal).at_height(z or 0.0), pieces[1].at_height(z or 0.0)):
            blocking.append(f"the {safe_height(mission):g} m that it keeps above the ground")
        barriers += blocking
        if not blocking:
            circles.append(Circle(centre, radius, z))
    return circles, list(dict.fromkeys(barriers))


def _shortest_transit(
    mission: Mission, ends: Iterable[tuple[Pose, Pose]], refusal: Fault, circles: Sequence[Circle] = ()
) -> Transit:
    """Return the shortest safe flight between any pair of poses, or raise the `refusal`.

    Over terrain, it ends at a height at which the `circles` are safe.
    """
    # Only these flights need the planner's kernels.
    from ...planning.transit import transit_legs

    ends = list(ends)
    legs = zip(ends, transit_legs(mission, ends), strict=True)
    found = [
        Transit(start, leg, replace(end, z=None if start.z is None else start.z + sum(each.climb for each in leg)))
        for (start, end), leg in legs
        if leg is not None
    ]
    found = [
        transit
        for transit in found
        if is_safe(mission, *(each.piece.at_height(transit.end.z or 0.0) for each in circles))
    ]
    found = [
        transit for transit in found if keeps_height_limits(mission, pieces_along(transit.start, transit.segments))
    ]
    if not found:
        raise NoRouteFoundError(refusal)
    return min(found, key=lambda transit: sum(segment.length for segment in transit.segments))


def climb_circle(mission: Mission, start: Pose) -> Circle:
    """Return a circle behind the start on which to climb to the tour's height.

    ArduPlane passes waypoints at any height, so it must climb first or image from too low.
    """
    circles, barriers = clear_circles(mission, complex(start.x, start.y), start.yaw, start.z, 0.0)
    if not circles:
        raise InfeasibleError(
            Fault(
                "no_room_to_take_off",
                "a climb on a circle of {radius} radius behind the start would violate {barriers}; "
                "move or turn the start, or leave out the take-off and start the mission at height",
                subjects=[Subject("start"), *barrier_subjects(mission, barriers)],
                radius=Figure(circle_size(mission), "m"),
                barriers=" or ".join(barriers),
                option="takeoff",
            )
        )
    return circles[0]


def holding_circle(mission: Mission, aircraft: Pose) -> Circle:
    """Return the first circle ahead of an aircraft that it can reach and wait on, clear of the zones."""
    airspace = Airspace(mission)
    size = math.ceil(1.2 * ground_radius(mission))
    here = complex(aircraft.x, aircraft.y)
    along = cmath.rect(1, aircraft.yaw)
    for seconds in (3, 6, 1.5, 10, 15):
        tangent = here + along * seconds * mission.vehicle.speed
        for radius in (-size, size):
            circle = Circle(tangent + 1j * along * radius, radius, aircraft.z)
            # An autopilot makes for the centre until it is close. The aircraft may be within the clearance now.
            ways = Piece.between(here, tangent), Piece.between(here, circle.centre)
            if not is_safe(mission, circle.piece, *(transit.at_height(aircraft.z or 0.0) for transit in ways)):
                continue
            if not any(
                airspace.violated_by(transit, mission.clearance / 2) for transit in ways
            ) and not airspace.violated_by(Piece.circle(circle.centre, size), -STORAGE_METRES):
                return circle
    raise InfeasibleError(
        Fault(
            "no_room_to_wait",
            "there is no room clear of the new mission's zones and ground for the aircraft to wait on a circle "
            "of {radius} radius, so it keeps its old mission; try again when it is in the open",
            radius=Figure(size, "m"),
        )
    )


def is_making_for(aircraft: Pose, goal: Pose) -> bool:
    offset = complex(goal.x - aircraft.x, goal.y - aircraft.y) * cmath.rect(1, -aircraft.yaw)
    return abs(offset.imag) < 0.4 * offset.real + 2.0 and _is_aligned(aircraft.yaw, goal.yaw)


def _is_aligned(yaw: float, other: float) -> bool:
    return abs(math.remainder(yaw - other, math.tau)) < math.radians(45)


def circle_through_start(plan: Plan, aircraft: Pose) -> Circle | None:
    """Return a clear circle through the plan's start, if the aircraft makes for that start or is on the circle.

    Where the plan begins within a dwell, the dwell's own circle comes first.
    """
    mission = plan.mission
    start = start_of(plan)
    resumed = plan.route.continuation
    airspace = Airspace(mission)
    size = math.ceil(1.2 * ground_radius(mission))
    here = complex(aircraft.x, aircraft.y)
    goal = complex(start.x, start.y)
    turn = plan.route.initial[0].curvature if plan.route.initial else 0.0
    own = [1 / turn] if resumed and resumed.target and not resumed.segment else []
    for radius in (*own, math.copysign(size, turn), -math.copysign(size, turn)):
        circle = Circle(goal + 1j * cmath.rect(radius, start.yaw), radius, start.z)
        outwards = here - circle.centre
        is_on = abs(abs(outwards / radius) - 1) < 0.3 and _is_aligned(aircraft.yaw, cmath.phase(1j * outwards * radius))
        ways = [] if is_on else [Piece.between(here, goal), Piece.between(here, circle.centre)]
        if (
            (is_on or is_making_for(aircraft, start))
            and not any(airspace.violated_by(transit, mission.clearance / 2) for transit in ways)
            and not airspace.violated_by(Piece.circle(circle.centre, abs(radius)), 0.005)
            and is_safe(mission, circle.piece, *(transit.at_height(start.z or 0.0) for transit in ways))
        ):
            return circle
    return None


def way_from(mission: Mission, circle: Circle, start: Pose) -> Transit:
    """Return the way to the mission's start, from a place that a tangent of the circle leads straight to."""
    airspace = Airspace(mission)
    size = abs(circle.radius)
    ends = []
    for yaw in _BEARINGS:
        tangent = circle.pose(yaw)
        line = Piece(complex(tangent.x, tangent.y), yaw, 0.0, size, circle.z or 0.0)
        if not airspace.violated_by(line, -STORAGE_METRES) and is_safe(mission, line):
            ends.append((circle.pose(yaw, size), start))
    refusal = Fault(
        "no_transit_found",
        "no route was found from the aircraft to the mission's start, though one may exist; plan from where it is",
        subjects=[Subject("start")],
    )
    return _shortest_transit(mission, ends, refusal)


def way_home(mission: Mission, tour_end: Pose, home: complex) -> Transit:
    """Return the way to the clockwise circle that an autopilot flies over its home."""
    circle = Circle(home, -circle_size(mission))
    typed = "; give the true home with --home, or choose another ending"
    if barriers := Airspace(mission).violated_by(Piece.circle(home, -circle.radius), -STORAGE_METRES):
        raise InfeasibleError(
            Fault(
                "no_room_to_wait",
                "a circle of {radius} radius over home would violate {barriers}",
                typed=typed,
                subjects=barrier_subjects(mission, barriers),
                radius=Figure(-circle.radius, "m"),
                barriers=barriers[0],
                option="home",
            )
        )
    wording = "no route was found from the tour to home, though one may exist"
    refusal = Fault("no_transit_found", wording, typed=typed, option="home")
    return _shortest_transit(mission, ((tour_end, circle.pose(yaw)) for yaw in _BEARINGS), refusal, [circle])


def landing_from(mission: Mission, tour_end: Pose, touchdown: complex, ground: float, yaw: float) -> Landing:
    glide = low_height(mission) / math.tan(_GLIDE_SLOPE)
    final = touchdown - cmath.rect(glide, yaw)
    z = ground + low_height(mission) if mission.terrain else None
    check_approach(mission, final, ground + low_height(mission), touchdown, ground)
    circles, barriers = clear_circles(mission, final, yaw, z, glide)
    if not circles:
        raise InfeasibleError(
            Fault(
                "no_room_to_land",
                "the landing's approach or its circle of {radius} radius would violate {barriers}; "
                "choose another landing place or heading",
                subjects=barrier_subjects(mission, barriers),
                radius=Figure(circle_size(mission), "m"),
                barriers=" or ".join(barriers),
                option="landing",
            )
        )
    ends = [(tour_end, replace(circles[0].pose(yaw), z=None))]
    wording = (
        "no route was found from the tour to the landing, though one may exist; choose another landing place or heading"
    )
    transit = _shortest_transit(mission, ends, Fault("no_transit_found", wording, option="landing"), circles)
    # Circling the way that it already turns spares the aircraft a roll reversal.
    last_turn = transit.segments[-1].curvature if transit.segments else 0.0
    return Landing(transit, max(circles, key=lambda circle: circle.radius * last_turn), final)
