"""An exact aircraft whose mission changes in flight, with its own record of deadlines to judge the replans by.

The record follows *spots* on the ground. A point is one spot, and a line or an area has many. A target is imaged when
the last of its spots has been seen since it was imaged before.
"""

import cmath
import math
import random
from dataclasses import dataclass, replace

import numpy as np
import shapely
from builders import random_mission
from cameras import camera, carrying
from surveys import area, line

from uav_surveillance_planner import Pose, Wind, plan_tour
from uav_surveillance_planner.geometry.measures.schedule import whole_schedule
from uav_surveillance_planner.geometry.timing import path_time
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.planning.problem.options import Options
from uav_surveillance_planner.planning.solve import Request, solve
from uav_surveillance_planner.review.imaging import judge
from uav_surveillance_planner.review.live.monitor import FlightMonitor
from uav_surveillance_planner.review.recording import Samples
from uav_surveillance_planner.values.flight_state import FlownSoFar, round_in

LEAD_SECONDS = 2.0
# With no margin a track may only touch a region, and this many metres from a sample.
BETWEEN_SAMPLES = 11.0
SPOTS_ACROSS = 12
STRIP_ROUNDING = 0.5


def spots_of(aim):
    """Return places all over a line or an area, as complex numbers. They keep their order when it is shifted."""
    shares = np.linspace(1e-3, 1 - 1e-3, SPOTS_ACROSS)
    if aim.extent.lines:
        places = [
            shapely.line_interpolate_point(shapely.LineString(own), shares, normalized=True) for own in aim.extent.lines
        ]
        return shapely.get_coordinates(np.concatenate(places)) @ [1, 1j]
    shape = shapely.Polygon(aim.extent.area, aim.extent.holes)
    west, south, east, north = shape.bounds
    grid = np.add.outer(west + shares * (east - west), 1j * (south + shares * (north - south))).ravel()
    edge = shapely.line_interpolate_point(shape.exterior, np.linspace(0, 1, 4 * SPOTS_ACROSS), normalized=True)
    corners = shapely.get_coordinates([*edge, shape.exterior]) @ [1, 1j]
    return np.append(corners, grid[shapely.contains_xy(shape, grid.real, grid.imag)])


def scan_sightings(plan, track, index, spots):
    """Return the indices of the spots in the strip of one visit's scan, and the seconds at which each is abeam."""
    scan = plan.route.visits[index].scan
    trace = track.at(track.visit_distances[index] + np.linspace(0, scan.length, 400))
    offsets = (spots[:, None] - (trace.x + 1j * trace.y)) * np.exp(-1j * trace.yaw)
    right, left = scan.strip
    is_abeam = np.abs(offsets.real) <= scan.length / 399 + STRIP_ROUNDING
    is_seen = is_abeam & (offsets.imag >= right - STRIP_ROUNDING) & (offsets.imag <= left + STRIP_ROUNDING)
    seen = np.flatnonzero(is_seen.any(axis=1))
    return seen, track.times(trace)[is_seen.argmax(axis=1)[seen]]


def lap_sightings(plan, track):
    """Return, for each target, how many spots it has, the spot of each sighting in the first lap, and its seconds."""
    spots = {aim.name: spots_of(aim) for aim in plan.mission.targets if aim.extent}
    found = {}
    for index, each in enumerate(whole_schedule(plan)):
        name = each.visit.target
        if each.visit.scan:
            found.setdefault(name, []).append(scan_sightings(plan, track, index, spots[name]))
        elif not plan.mission.is_base(name):
            found[name] = [([0], [each.time + each.dwell_time])]
    return {
        name: (len(spots.get(name, [0])), *map(np.concatenate, zip(*own, strict=True))) for name, own in found.items()
    }


@dataclass
class Owed:
    name: str
    made: float
    due: float
    tour_time: float
    kept: float = math.inf
    is_warned_of: bool = False

    @property
    def tours_late(self):
        return (self.kept - self.due) / self.tour_time


class ChangingFlight:
    def __init__(self, mission, time_limit=None):
        self.mission = mission
        self.time_limit = time_limit
        self.monitor = FlightMonitor()
        self.time = 0.0
        self.rows = []
        self.open = {}
        self.spots_left = {}
        self.kept = []
        self.plans = []
        self.gusts = []
        self._take(plan_tour(mission, time_limit=time_limit))
        self.monitor.offer(self.plan)
        self.monitor.observe(complex(mission.start.x, mission.start.y), mission.vehicle.altitude, 0.0, 0.0)

    def _take(self, plan):
        self.plan = plan
        self.track = Track(plan)
        self.began = self.time
        self.distance = 0.0
        self.plans.append(plan)
        route = plan.route
        self.sightings = lap_sightings(plan, self.track)
        self.resumed = {}
        if route.continuation and route.continuation.target:
            seconds = path_time(plan.mission, plan.mission.start.yaw, route.initial[: route.continuation.segment + 1])
            self.resumed = {route.continuation.target: seconds}
        self.open = {name: owed for name, owed in self.open.items() if name in route.order}
        for name, (count, _, _) in self.sightings.items():
            if name not in self.open:
                self.promise(name)
            elif count != len(self.spots_left[name]):
                # Areas that share their lanes have drifted apart. All of the new outline is owed, by the old deadline.
                self.spots_left[name] = np.ones(count, bool)
        for warning in plan.warnings:
            for subject in warning.subjects if warning.code == "target_late" else ():
                if subject.name in self.open:
                    self.open[subject.name].is_warned_of = True

    def _next_sightings(self, name, since):
        """Return when the plan in force next sees each of a target's spots."""
        count, spots, seconds = self.sightings[name]
        tour = self.plan.route.tour_time
        laps = np.ceil(np.maximum(since - self.began - seconds, 0) / tour)
        times = np.full(count, math.inf)
        np.minimum.at(times, spots, self.began + seconds + laps * tour)
        assert times.max() < math.inf, f"the tour leaves a part of {name} unseen"
        resumed = self.began + self.resumed.get(name, -math.inf)
        return np.array([resumed]) if resumed >= since else times

    def promise(self, name, now=None):
        if now is None:
            now = self.time
        times = self._next_sightings(name, now)
        self.spots_left[name] = np.ones(len(times), bool)
        self.open[name] = Owed(name, now, times.max(), self.plan.route.tour_time)

    def excuse(self, name):
        """No plan can keep every promise to a target that has jumped across the map."""
        first = self.open[name]
        self.promise(name)
        if self.open[name].due <= first.due + 0.45 * first.tour_time:
            self.open[name] = first

    def _note_imagings(self, name, until):
        times = self._next_sightings(name, self.time)
        while (end := times[self.spots_left[name]].max()) < until:
            self.kept.append(replace(self.open[name], kept=end))
            self.promise(name, end + 1e-3)
            times = self._next_sightings(name, end + 1e-3)
        self.spots_left[name] &= times >= until

    def _fly_to(self, distance):
        track = self.track
        vehicle = self.mission.vehicle
        count = int((distance - self.distance) / vehicle.speed * 2) + 1
        distances = np.linspace(self.distance, distance, count + 1)[1:]
        trace = track.at(distances)
        laps = np.round((distances - trace.distance) / track.tour_length)
        times = self.began + track.times(trace) + laps * self.plan.route.tour_time
        self.rows.append(np.column_stack([times, trace.x, trace.y, trace.z, trace.yaw]))
        stride = max(int(vehicle.turn_radius / vehicle.speed / 2), 1)
        for time, x, y, height, _ in self.rows[-1][::-stride][::-1].tolist():
            self.monitor.observe(complex(x, y), height, time, time)
        for name in self.sightings:
            self._note_imagings(name, times[-1])
        self.kept.sort(key=lambda owed: owed.kept)
        self.time = float(times[-1])
        self.distance = distance

    def fly(self, seconds):
        self._fly_to(self.distance + seconds * self.mission.vehicle.speed)

    def replan(self, done=(), **changes):
        self.mission = replace(self.mission, **changes)
        agenda = self.monitor.forecast(
            Pose(*self.track.point_at(self.distance)), self.mission, LEAD_SECONDS
        ).flight_state
        flown = FlownSoFar(self.plan, {None: agenda}, done)
        plan = solve(self.mission, Request(Options(time_limit=self.time_limit), flown=flown))
        self.monitor.offer(plan, round_in(plan, agenda.now))
        self._fly_to(plan.route.continuation.after)
        x, y, yaw = self.track.point_at(self.distance)
        start = plan.mission.start
        assert math.dist((start.x, start.y), (x, y)) + abs(math.remainder(start.yaw - yaw, math.tau)) < 1e-6
        winds = plan.mission.wind, self.plan.mission.wind
        if winds[0] != winds[1] and any(wind.speed for wind in winds):
            self.gusts.append(self.time)
        self._take(plan)
        return plan

    @property
    def deadlines(self):
        """Those still open count as kept now."""
        return [*self.kept, *(replace(owed, kept=self.time) for owed in self.open.values())]

    def gusts_during(self, owed):
        return sum(owed.made <= time <= owed.kept for time in self.gusts)

    def unseen(self):
        """Return the deadlines that count as kept, though the flown track did not image any form of the point."""
        rows = np.vstack(self.rows)
        missed = []
        for owed in self.kept:
            samples = Samples(*rows[(rows[:, 0] >= owed.made - 2) & (rows[:, 0] <= owed.kept + 2)].T)
            forms = {aim for plan in self.plans for aim in plan.mission.targets if aim.name == owed.name}
            if any(aim.extent for aim in forms):
                continue
            if owed.kept < self.time - 2 and not any(judge(aim, samples, -BETWEEN_SAMPLES).imaged for aim in forms):
                missed.append(owed)
        return missed


def moved(aim, step):
    """Return a point, a line or an area, shifted by a complex number of metres."""
    if aim.extent is None:
        return replace(aim, x=aim.x + step.real, y=aim.y + step.imag)

    def shifted(corners):
        return [(x + step.real, y + step.imag) for x, y in corners]

    return area(aim.name, shifted(aim.extent.area)) if aim.extent.area else line(aim.name, shifted(aim.extent.lines[0]))


def random_scanned(name, place, draw):
    """Return a line or an area at a place. It may be far smaller than a picture, or need several lanes."""
    size = draw.choice([20, 1000, 2500, 5000])
    rectangle = [0, 1, 1 + 0.6j, 0.6j]
    ell = [0, 1, 1 + 0.4j, 0.45 + 0.4j, 0.45 + 0.9j, 0.9j]
    straight = [0, 1]
    bent = [0, 0.4 + 0.1j, 0.7 + 0.5j, 1.3 + 0.6j]
    shape = draw.choice([rectangle, ell, straight, bent])
    turned = cmath.rect(size, draw.uniform(-3, 3))
    corners = [(corner.real, corner.imag) for corner in (place + turned * (each - 0.5) for each in shape)]
    return area(name, corners) if shape in (rectangle, ell) else line(name, corners)


def fly_random_stream(seed, changes, time_limit=None, scanned_share=0.0):
    """Add, move and remove targets and change the wind, often or seldom, while the aircraft flies.

    Each target is a line or an area with the chance `scanned_share`. If that is not 0, a stream has at least one.
    """
    draw = random.Random(seed)
    shapes = random.Random(f"shapes {seed}")

    def of_any_kind(aim, share=scanned_share):
        return random_scanned(aim.name, complex(aim.x, aim.y), shapes) if shapes.random() < share else aim

    mission = random_mission(seed, draw.randint(2, 7), tracking_margin=draw.choice([0, 30]))
    kinds = draw.choice(
        [["add"], ["add", "remove"], ["drift"], ["jump"], ["wind"], *[["add", "remove", "drift", "jump", "wind"]] * 3]
    )
    if scanned_share:
        *others, last = mission.targets
        targets = [*map(of_any_kind, others), of_any_kind(last, scanned_share if kinds == ["add"] else 1.0)]
        mission = carrying(camera(pan=None, tilt=None, slew=None, focal_mm=20), replace(mission, targets=targets))
    flight = ChangingFlight(mission, time_limit)
    pause = flight.plan.route.tour_time * draw.choice([1, 2, 4]) / changes
    for number in range(changes):
        flight.fly(pause * draw.uniform(0.3, 2) + 5)
        targets = list(flight.mission.targets)
        kind = draw.choice(kinds)
        chosen = draw.randrange(len(targets))
        new = random_mission(1000 * seed + number + 1, 1).targets[0]
        if kind == "wind":
            flight.replan(wind=Wind(draw.choice([0, 1, 2.5]), draw.uniform(-3, 3)))
            continue
        if kind == "add":
            lacks_scans = scanned_share and not flight.mission.has_scans and number >= changes // 2
            targets.append(of_any_kind(replace(new, name=f"new {number}"), 1.0 if lacks_scans else scanned_share))
        elif kind == "remove" and len(targets) > 1:
            del targets[chosen]
        elif kind == "jump":
            targets[chosen] = moved(targets[chosen], complex(new.x - targets[chosen].x, new.y - targets[chosen].y))
        elif kind == "drift":
            targets = [moved(aim, cmath.rect(20, draw.uniform(-3, 3))) for aim in targets]
        flight.replan(targets=targets)
        if kind == "jump":
            flight.excuse(targets[chosen].name)
    flight.fly(1.5 * flight.plan.route.tour_time)
    return flight
