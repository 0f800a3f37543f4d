"""The circles on which a flight can wait, and for how many turns."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ....geometry.measures.endurance import with_its_times
from ....geometry.timing import flight_times, ground_radius, lap_time
from ....geometry.track import Track, pose_after
from ....values.mission import Mission
from ....values.mission_parts import Pose
from ....values.plan import Plan, Segment, flight_in
from ....verification.verifier import is_flyable
from .conflicts import Stretches

_MOST_TURNS = 40
_POINTS_A_TURN = 48
# Circles are tried at the joints of the way home that are nearest to these shares of its length.
_SHARES_OF_THE_WAY_HOME = (0.0, 0.3, 0.6)
# A flight that only goes home has nothing else to give up, so it may wait on this share of its reserve.
_RESERVE_SHARE = 0.3
_SPARE_SECONDS = 0.01


@dataclass(frozen=True)
class HoldingCircle:
    """A level circle that can be added to a flight.

    Attributes:
        mission: the aircraft's own.
        pose: where the circle begins, with its height.
        radius: in metres, and positive for a left turn.
        begins: the seconds into the flight at which the aircraft gets there.
        joint: how many segments of the way home come before it. None if it is at the flight's start.
    """

    mission: Mission
    pose: Pose
    radius: float
    begins: float
    joint: int | None

    @property
    def seconds(self) -> float:
        """How long one turn takes."""
        return lap_time(self.mission, abs(self.radius))

    def segment(self, turns: int) -> Segment:
        return Segment(1 / self.radius, turns * math.tau * abs(self.radius))

    def stretches(self) -> Stretches:
        """Return its first turn."""
        lengths = np.linspace(0, self.segment(1).length, _POINTS_A_TURN + 1)
        x, y = np.array([(each.x, each.y) for each in (pose_after(self.pose, 1 / self.radius, k) for k in lengths)]).T
        ones = np.ones(len(lengths))
        times = flight_times(self.mission, self.pose.yaw * ones, ones / self.radius, lengths)
        return Stretches.through(x, y, (self.pose.z or 0.0) * ones, self.begins + times)

    def added_to(self, part: Plan, turns: int) -> Plan:
        route = part.route
        # The circle may pass over higher ground than the flight did.
        flight = replace(flight_in(route), return_z=None)
        if self.joint is None:
            route = replace(route, initial=[self.segment(turns), *route.initial], flight=flight)
        else:
            final = [*flight.final[: self.joint], self.segment(turns), *flight.final[self.joint :]]
            route = replace(route, flight=replace(flight, final=final))
        return replace(part, routes=[with_its_times(replace(part, routes=[route]))])


def _places(part: Plan, track: Track) -> Iterator[tuple[float, int | None]]:
    """Yield the metres at which a flight may circle, each with its `joint`."""
    route = part.route
    mission = part.mission
    is_in_dwell = route.continuation is not None and route.continuation.target is not None
    if route.initial and not is_in_dwell:
        yield 0.0, None
    joints = np.cumsum([0.0, *(segment.length for segment in flight_in(route).final)])
    is_allowed = track.final_distance + joints <= track.cruise_end + 1e-6
    # A circle beside a fly-over would change the bank at which its picture is taken.
    if mission.vehicle.camera and not mission.is_base(route.order[-1]):
        is_allowed &= joints > 1.0
    allowed = np.flatnonzero(is_allowed)
    shares = _SHARES_OF_THE_WAY_HOME if len(allowed) else ()
    nearest = (int(allowed[np.abs(joints[allowed] - share * joints[-1]).argmin()]) for share in shares)
    for joint in dict.fromkeys(nearest):
        yield track.final_distance + float(joints[joint]), joint


def holding_circles(part: Plan) -> Iterator[HoldingCircle]:
    """Yield the circles that a flight could wait on: at its start, or on its way home."""
    mission = part.mission
    track = Track(part)
    for distance, joint in _places(part, track):
        pose = replace(track.pose_at(distance), z=float(track.at(distance).z[0]))
        for side in (1, -1):
            circle = HoldingCircle(mission, pose, side * ground_radius(mission), track.seconds_at(distance), joint)
            if is_flyable(mission, pose, [circle.segment(1)]):
                yield circle


def spare_endurance(part: Plan) -> float:
    """Return the seconds that a flight leaves above its reserve. It is negative if it spends some of that."""
    return part.mission.usable_endurance - flight_in(part.route).endurance_used


def most_circles(part: Plan, circle: HoldingCircle) -> tuple[int, int]:
    """Return how many turns a flight may make to keep its separation, and how many so as not to meet another."""
    mission = part.mission
    usual = utmost = spare_endurance(part)
    if mission.vehicle.endurance and mission.is_base(part.route.order[0]):
        reserve = mission.vehicle.endurance - mission.usable_endurance
        usual += _RESERVE_SHARE * reserve
        utmost += reserve
    if circle.joint is None and mission.max_initial_time is not None:
        usual = utmost = min(usual, mission.max_initial_time - part.route.initial_time)

    def turns_in(seconds: float) -> int:
        return int(np.clip((seconds - _SPARE_SECONDS) / circle.seconds, 0, _MOST_TURNS))

    return turns_in(usual), turns_in(utmost)
