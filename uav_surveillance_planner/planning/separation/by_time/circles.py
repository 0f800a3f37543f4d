"""The circles on which an aircraft that is already flying can wait for others, and for how many turns."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ....geometry.measures.clock import landing_room, windowed_visits
from ....geometry.timing import ground_radius
from ....geometry.track import Track
from ....values.mission import Mission
from ....values.plan import Plan, flight_in
from ...assemble.flights.laps import spare_endurance
from ...assemble.flights.waits import Circle, Place, circles_at, home_leg, with_circles
from .conflicts import Stretches

_MOST_TURNS = 40
# Circles are tried at the joints of the way home that are nearest to these shares of its length.
_SHARES_OF_THE_WAY_HOME = (0.0, 0.3, 0.6)
# A flight that only goes home has nothing else to give up, so it may wait on this share of its reserve.
_RESERVE_SHARE = 0.3
_SPARE_SECONDS = 0.01


@dataclass(frozen=True)
class HoldingCircle:
    """One turn that can be added to a flight, at its start or on its way home.

    Attributes:
        mission: the aircraft's own.
        circle: the turn.
        begins: the seconds into the flight at which the aircraft gets there.
    """

    mission: Mission
    circle: Circle
    begins: float

    @property
    def seconds(self) -> float:
        """How long one turn takes."""
        return self.circle.seconds(self.mission)

    @property
    def is_at_start(self) -> bool:
        return self.circle.place.leg == 0

    def stretches(self) -> Stretches:
        return Stretches.of_circle(self.mission, self.circle, self.begins)

    def added_to(self, part: Plan, turns: int) -> Plan:
        return with_circles(part, [replace(self.circle, turns=turns)])


def _places(part: Plan, track: Track) -> Iterator[tuple[int, float]]:
    """Yield the places at which a flight may circle, each as its leg and the metres along that."""
    route = part.route
    mission = part.mission
    is_in_dwell = route.continuation is not None and route.continuation.target is not None
    if route.initial and not is_in_dwell:
        yield 0, 0.0
    joints = np.cumsum([0.0, *(segment.length for segment in flight_in(route).final)])
    is_allowed = track.final_distance + joints <= track.cruise_end + 1e-6
    # A circle beside a fly-over would change the bank at which its picture is taken.
    if mission.vehicle.camera and not mission.is_base(route.order[-1]):
        is_allowed &= joints > 1.0
    allowed = np.flatnonzero(is_allowed)
    shares = _SHARES_OF_THE_WAY_HOME if len(allowed) else ()
    nearest = (int(allowed[np.abs(joints[allowed] - share * joints[-1]).argmin()]) for share in shares)
    for joint in dict.fromkeys(nearest):
        yield home_leg(route), float(joints[joint])


def holding_circles(part: Plan) -> Iterator[HoldingCircle]:
    """Yield the circles that a flight could wait on: at its start, or on its way home."""
    mission = part.mission
    track = Track(part)
    for leg, metres in _places(part, track):
        leg_begins = track.final_distance if leg else 0.0
        distance = leg_begins + metres
        pose = replace(track.pose_at(distance), z=float(track.at(distance).z[0]))
        begins = track.seconds_at(distance)
        place = Place(leg, metres, pose, begins - track.seconds_at(leg_begins))
        for circle in circles_at(mission, [place], ground_radius(mission)):
            yield HoldingCircle(mission, circle, begins)


def _room_on_the_clock(part: Plan, circle: HoldingCircle) -> float:
    """Return the seconds that a flight may spend on a circle, and still keep its windows and `land_by`."""
    rooms = [visit.room_after for visit in windowed_visits(part)] if circle.is_at_start else []
    if (room := landing_room(part)) is not None:
        rooms.append(room)
    return min(rooms, default=math.inf) / (1 + part.mission.time_margin)


def most_circles(part: Plan, circle: HoldingCircle) -> tuple[int, int]:
    """Return how many turns a flight may make to keep its separation, and how many so as not to meet another."""
    mission = part.mission
    usual = utmost = spare_endurance(part)
    if mission.vehicle.endurance and mission.is_base(part.route.order[0]):
        reserve = mission.vehicle.endurance - mission.usable_endurance
        usual += _RESERVE_SHARE * reserve
        utmost += reserve
    if circle.is_at_start and mission.max_initial_time is not None:
        usual = utmost = min(usual, mission.max_initial_time - part.route.initial_time)
    on_the_clock = _room_on_the_clock(part, circle)
    usual = min(usual, on_the_clock)
    # A flight that only goes home would rather land after `land_by` than meet another.
    if not mission.is_base(part.route.order[0]):
        utmost = min(utmost, on_the_clock)

    def turns_in(seconds: float) -> int:
        return int(np.clip((seconds - _SPARE_SECONDS) / circle.seconds, 0, _MOST_TURNS))

    return turns_in(usual), turns_in(utmost)
