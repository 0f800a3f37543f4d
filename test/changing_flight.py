"""An exact aircraft whose mission changes in flight, with its own record of deadlines to judge the replans by."""

import cmath
import math
import random
from dataclasses import dataclass, replace

import numpy as np
from builders import random_mission

from uav_surveillance_planner import Pose, Wind, plan_tour
from uav_surveillance_planner.geometry.measures.schedule import schedule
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


@dataclass
class Owed:
    name: str
    made: float
    due: float
    tour_time: float
    kept: float = math.inf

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
        self.ends = [(each.time + each.dwell_time, each.target.name) for each in schedule(plan)]
        self.resumed = []
        if route.continuation and route.continuation.target:
            seconds = path_time(plan.mission, plan.mission.start.yaw, route.initial[: route.continuation.segment + 1])
            self.resumed = [(seconds, route.continuation.target)]
        self.open = {name: owed for name, owed in self.open.items() if name in route.order}
        for name in route.order:
            if name not in self.open:
                self.promise(name)

    def _imagings(self, first, last):
        tour = self.plan.route.tour_time
        laps = range(max(int((first - self.began - self.ends[-1][0]) / tour), 0), int((last - self.began) / tour) + 1)
        every = [*self.resumed, *((end + lap * tour, name) for lap in laps for end, name in self.ends)]
        return [(self.began + end, name) for end, name in every if first <= self.began + end < last]

    def promise(self, name, now=None):
        if now is None:
            now = self.time
        route = self.plan.route
        coming = self._imagings(now, now + route.initial_time + 2 * route.tour_time)
        self.open[name] = Owed(name, now, next(end for end, whose in coming if whose == name), route.tour_time)

    def excuse(self, name):
        """No plan can keep every promise to a target that has jumped across the map."""
        first = self.open[name]
        self.promise(name)
        if self.open[name].due <= first.due + 0.45 * first.tour_time:
            self.open[name] = first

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
        for end, name in self._imagings(self.time, times[-1]):
            self.kept.append(replace(self.open[name], kept=end))
            self.promise(name, end + 1e-3)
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
        """Return the deadlines that count as kept, though the flown track did not image any form of the target."""
        rows = np.vstack(self.rows)
        missed = []
        for owed in self.kept:
            samples = Samples(*rows[(rows[:, 0] >= owed.made - 2) & (rows[:, 0] <= owed.kept + 2)].T)
            forms = {aim for plan in self.plans for aim in plan.mission.targets if aim.name == owed.name}
            if owed.kept < self.time - 2 and not any(judge(aim, samples, -BETWEEN_SAMPLES).imaged for aim in forms):
                missed.append(owed)
        return missed


def fly_random_stream(seed, changes, time_limit=None):
    """Add, move and remove targets and change the wind, often or seldom, while the aircraft flies."""
    draw = random.Random(seed)
    flight = ChangingFlight(random_mission(seed, draw.randint(2, 7), tracking_margin=draw.choice([0, 30])), time_limit)
    kinds = draw.choice(
        [["add"], ["add", "remove"], ["drift"], ["jump"], ["wind"], *[["add", "remove", "drift", "jump", "wind"]] * 3]
    )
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
            targets.append(replace(new, name=f"new {number}"))
        elif kind == "remove" and len(targets) > 1:
            del targets[chosen]
        elif kind == "jump":
            targets[chosen] = replace(targets[chosen], x=new.x, y=new.y)
        elif kind == "drift":
            steps = [cmath.rect(20, draw.uniform(-3, 3)) for _ in targets]
            targets = [replace(aim, x=aim.x + s.real, y=aim.y + s.imag) for aim, s in zip(targets, steps, strict=True)]
        flight.replan(targets=targets)
        if kind == "jump":
            flight.excuse(targets[chosen].name)
    flight.fly(1.5 * flight.plan.route.tour_time)
    return flight
