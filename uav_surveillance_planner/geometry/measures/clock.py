"""When a whole flight does what: its visits, its waits, and the room that each visit has within its window.

Times *aloft* count from lift-off. All others count from the mission's time zero. Each function that takes a `part`
takes a plan of one route, such as one of `Plan.parts`.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...values.clock import Window, seconds_text, stays_open
from ...values.mission import Mission
from ...values.plan import Plan, Route, Segment
from ..timing import lap_time, path_time
from ..track import Track

_WHOLE_TURN_RADIANS = 1e-6


@dataclass(frozen=True)
class TimedVisit:
    """One visit in one lap.

    Attributes:
        target: the target's name.
        index: its place in the route's `visits`.
        lap: from 0.
        begins: the seconds aloft at which its dwell or scan begins.
        ends: those at which that ends. For a fly-over they are the same.
    """

    target: str
    index: int
    lap: int
    begins: float
    ends: float


@dataclass(frozen=True)
class Wait:
    """Level circles that a flight flies, in one lap, so as not to be early.

    Attributes:
        after: the index of the visit whose leg holds it, or None if it is in the route's `initial`.
        segment: its index in that leg.
        lap: from 0.
        target: the name of the target that is visited next.
        begins: seconds aloft.
        seconds: how long it lasts.
        distance: the metres along the `Track` at which it begins.
        turns: how many circles it has.
        curvature: one over their radius, in 1/m. Positive turns left.
        x: their centre, in metres east of the origin.
        y: their centre, in metres north of the origin.
        z: metres above flat ground, or over terrain above sea level.
    """

    after: int | None
    segment: int
    lap: int
    target: str
    begins: float
    seconds: float
    distance: float
    turns: int
    curvature: float
    x: float
    y: float
    z: float

    @property
    def ends(self) -> float:
        """The seconds aloft at which it is over."""
        return self.begins + self.seconds

    @property
    def radius(self) -> float:
        """The circles' radius, in metres."""
        return 1 / abs(self.curvature)


@dataclass(frozen=True)
class WindowedVisit:
    """A visit to a target that has windows.

    Attributes:
        visit: the visit, with its times aloft.
        window: the window that it is in, or else the one that it misses by least.
        begins: the seconds from time zero at which it is planned to begin.
        ends: those at which it is planned to end.
        room_before: the seconds from the opening to its beginning, if the flight is early by the whole `time_margin`.
        room_after: the seconds from its end to the closing, if the flight is late by the whole `time_margin`.
    """

    visit: TimedVisit
    window: Window
    begins: float
    ends: float
    room_before: float
    room_after: float

    @property
    def room(self) -> float:
        """The lesser of its two rooms. It is negative if the window is missed."""
        return min(self.room_before, self.room_after)


def launch_time_of(route: Route) -> float:
    """Return the seconds from time zero at which a route's times aloft begin."""
    return route.flight.launch_time if route.flight else 0.0


def timed_visits(part: Plan) -> list[TimedVisit]:
    """Return every visit of every lap, in the order flown. A repeating tour has one lap."""
    visits = part.route.visits
    durations = [path_time(part.mission, visit.entry.yaw, visit.imaging_track) for visit in visits]
    track = Track(part)
    beginnings = track.times(track.at(track.lap_distances.ravel())).reshape(track.lap_distances.shape)
    return [
        TimedVisit(visits[index].target, index, lap, float(begins), float(begins) + durations[index])
        for (lap, index), begins in np.ndenumerate(beginnings)
    ]


def turns_of_wait(segment: Segment) -> int:
    """Return how many whole level circles a segment is, or 0 if it is anything else."""
    angle = abs(segment.curvature) * segment.length
    if segment.climb or abs(math.remainder(angle, math.tau)) > _WHOLE_TURN_RADIANS:
        return 0
    return round(angle / math.tau)


def waits_of(part: Plan) -> list[Wait]:
    """Return every wait of every lap, in the order flown. A repeating tour has none."""
    route = part.route
    if route.flight is None:
        return []
    track = Track(part)
    # Each leg as the visit before it, its lap, and the metres at which it begins.
    legs: list[tuple[int | None, int, float]] = [(None, 0, track.takeoff_length)]
    for (lap, index), distance in np.ndenumerate(track.lap_distances):
        legs.append((index, lap, distance + sum(each.length for each in route.visits[index].imaging_track)))
    # The last visit of the last lap is followed by the way home.
    return [wait for after, lap, distance in legs[:-1] for wait in _waits_in_leg(part, track, after, lap, distance)]


def _waits_in_leg(part: Plan, track: Track, after: int | None, lap: int, distance: float) -> list[Wait]:
    route = part.route
    leg = route.initial if after is None else route.visits[after].leg
    target = route.order[0 if after is None else (after + 1) % len(route.visits)]
    resumed = route.continuation
    finished_dwell = resumed.segment if after is None and resumed and resumed.target else None
    waits = []
    for index, segment in enumerate(leg):
        turns = turns_of_wait(segment)
        if turns and index != finished_dwell:
            entry = track.at(distance)
            wait = Wait(
                after=after,
                segment=index,
                lap=lap,
                target=target,
                begins=float(track.times(entry)[0]),
                seconds=turns * lap_time(part.mission, 1 / abs(segment.curvature)),
                distance=float(distance),
                turns=turns,
                curvature=segment.curvature,
                x=float(entry.x[0] - math.sin(entry.yaw[0]) / segment.curvature),
                y=float(entry.y[0] + math.cos(entry.yaw[0]) / segment.curvature),
                z=float(entry.z[0]),
            )
            waits.append(wait)
        distance += segment.length
    return waits


def windowed_visits(part: Plan) -> list[WindowedVisit]:
    """Return each visit of each lap whose target has windows, in the order flown."""
    windows = {target.name: target.windows for target in part.mission.targets if target.windows}
    if not windows:
        return []
    launch = launch_time_of(part.route)
    margin = part.mission.time_margin
    found = []
    for visit in timed_visits(part):
        earliest = launch + (1 - margin) * visit.begins
        latest = launch + (1 + margin) * visit.ends
        begins = launch + visit.begins
        ends = launch + visit.ends
        choices = [
            WindowedVisit(visit, (opens, closes), begins, ends, earliest - opens, closes - latest)
            for opens, closes in windows.get(visit.target, ())
        ]
        if choices:
            found.append(max(choices, key=lambda choice: choice.room))
    return found


def landing_room(part: Plan) -> float | None:
    """Return the seconds from touchdown to `land_by`, if the flight is late by the whole `time_margin`."""
    flight = part.route.flight
    if flight is None or part.mission.land_by is None:
        return None
    return part.mission.land_by - flight.launch_time - (1 + part.mission.time_margin) * flight.flight_time


def time_text(mission: Mission, seconds: float) -> str:
    """Word a time from time zero: as "14:30:15" if the mission has a `start_time`, and otherwise as "5415 s".

    A time on another day than the `start_time` has its date, as in "2027-06-02 00:30:00".
    """
    return seconds_text(mission.start_time, seconds)


def window_text(mission: Mission, window: Window) -> str:
    """Word a window, as in "14:30:00 to 14:45:00", or "from 14:30:00" if it stays open."""
    opens, closes = window
    if stays_open(window):
        return f"from {time_text(mission, opens)}"
    return f"{time_text(mission, opens)} to {time_text(mission, closes)}"
