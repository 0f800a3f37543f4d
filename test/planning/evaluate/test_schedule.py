"""The schedule of one flight, against a search of every whole second."""

import itertools
import math

import numpy as np
import pytest

from uav_surveillance_planner.compute.jit import link
from uav_surveillance_planner.planning.evaluate.schedule import SCHEDULE, TIMED_VISIT, fill_schedule

HORIZON = 160
ROUNDING = 1e-5


class Flight:
    """A random flight in whole seconds, whose windows lie round those of a schedule that nearly keeps them."""

    def __init__(self, seed, *, margin=0.0, circle=0, most_windows=1, laps=1):
        random = np.random.default_rng(seed)
        count = random.integers(1, 4 if laps > 1 else 6)
        dwells = random.integers(0, 4, count)
        self.ends = np.cumsum(random.integers(1, 8, count) + dwells).astype(float)
        self.begins = self.ends - dwells
        self.lap = self.ends[-1] - self.begins[0] + 5
        self.seconds = self.ends[-1] + (laps - 1) * self.lap + 5
        self.margin = margin
        self.circle = circle
        self.laps = laps
        self.is_on_ground = bool(random.random() < 0.7)
        self.earliest = int(random.integers(0, 10))
        delays = self.earliest + np.cumsum(random.choice([0, 0, 3, 7, 12, 20], count))
        period = self.lap + delays[-1] - delays[0] + random.choice([0, 3, 14])
        self.windows = []
        for begins, ends, delay in zip(self.begins, self.ends, delays, strict=True):
            shifts = np.arange(laps) * period
            if laps == 1:
                shifts = [0, *random.integers(-40, 40, random.integers(0, most_windows))]
            spans = [
                (begins + delay + shift - random.integers(0, 8), ends + delay + shift + random.integers(-1, 8))
                for shift in shifts
            ]
            self.windows.append(
                self.joined([(opens, closes + math.ceil(2 * margin * closes)) for opens, closes in spans])
            )
        self.land_by = random.choice([math.inf, (1 + margin) * (self.seconds + delays[-1] + (laps - 1) * 30) + 2])

    @staticmethod
    def joined(spans):
        joined = []
        for opens, closes in sorted(spans):
            if joined and opens <= joined[-1][1]:
                joined[-1][1] = max(joined[-1][1], closes)
            else:
                joined.append([opens, max(closes, opens + 1)])
        return joined

    def scheduled(self, tolerated_wait=0.0):
        link("clock")
        counts = np.array([len(own) for own in self.windows])
        visits = np.zeros(len(counts), TIMED_VISIT)
        visits["begins"] = self.begins
        visits["ends"] = self.ends
        visits["position"] = range(len(counts))
        visits["end_window"] = counts.cumsum()
        visits["first_window"] = counts.cumsum() - counts
        schedule = np.zeros(1, SCHEDULE)[0]
        schedule["margin"] = self.margin
        schedule["earliest_launch"] = self.earliest
        schedule["is_on_ground"] = self.is_on_ground
        schedule["land_by"] = self.land_by
        schedule["shortest_wait"] = self.circle
        schedule["tolerated_wait"] = tolerated_wait
        schedule["initial_room"] = math.inf if self.laps > 1 else 0
        schedule["laps"] = self.laps
        schedule["lap"] = self.lap
        schedule["flight"] = self.seconds
        fill_schedule(schedule, visits, np.concatenate(self.windows).astype(float))
        return schedule, np.append(schedule["initial_wait"], visits["wait"][1:])

    def is_in_a_window(self, visit, launch, delay):
        earliest = launch + (1 - self.margin) * (self.begins[visit] + delay) + ROUNDING
        latest = launch + (1 + self.margin) * (self.ends[visit] + delay) - ROUNDING
        return np.any([(earliest >= opens) & (latest <= closes) for opens, closes in self.windows[visit]], axis=0)

    def lands_in_time(self, launch, waited):
        return launch + (1 + self.margin) * (self.seconds + waited) <= self.land_by + ROUNDING

    def keeps_the_clock(self, launch, waits, closing_wait):
        """The first wait is before the first visit, and so is flown only once."""
        delays = np.cumsum(waits, axis=0)
        added_to_a_lap = delays[-1] - delays[0] + closing_wait
        keeps = self.lands_in_time(launch, delays[-1] + (self.laps - 1) * added_to_a_lap)
        for lap, visit in itertools.product(range(self.laps), range(len(delays))):
            keeps = keeps & self.is_in_a_window(visit, launch, delays[visit] + lap * (self.lap + added_to_a_lap))
        return keeps

    def launches(self):
        return np.arange(self.earliest, HORIZON if self.is_on_ground else self.earliest + 1)[:, None]

    def least_wait(self):
        """Return the least waiting in whole seconds that keeps the clock in one lap, or None if none does."""
        launches = self.launches()
        waited = np.arange(HORIZON)
        is_reached = np.broadcast_to(waited == 0, (len(launches), HORIZON)).copy()
        shortest = max(self.circle, 1)
        for visit in range(len(self.windows)):
            is_reached[:, shortest:] |= np.logical_or.accumulate(is_reached, axis=1)[:, :-shortest]
            is_reached &= self.is_in_a_window(visit, launches, waited)
        found = np.flatnonzero((is_reached & self.lands_in_time(launches, waited)).any(axis=0))
        return found[0] if len(found) else None

    def can_keep_the_clock_in_laps(self):
        waits = [0, *range(max(self.circle, 1), 30)]
        *before_visits, closing = np.array(list(itertools.product(waits, repeat=len(self.windows) + 1))).T
        return any(self.keeps_the_clock(launch, before_visits, closing).any() for launch in self.launches()[:40, 0])


KINDS = [{"margin": margin, "circle": circle} for margin in (0.0, 0.1) for circle in (0, 9)]


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("more", [{}, {"most_windows": 3}, {"laps": 2}, {"laps": 4}], ids=str)
def test_a_schedule_that_is_not_late_keeps_every_rule(kind, more):
    in_time = 0
    for seed in range(150):
        flight = Flight(seed, **kind, **more)
        schedule, waits = flight.scheduled()
        assert schedule["launch"] >= flight.earliest
        assert flight.is_on_ground or schedule["launch"] == flight.earliest
        assert all(wait == 0 or wait >= flight.circle for wait in [*waits, schedule["closing_wait"]])
        if schedule["late"] == 0:
            in_time += 1
            assert flight.keeps_the_clock(schedule["launch"], waits, schedule["closing_wait"]), seed
            in_each_lap = waits[1:].sum() + schedule["closing_wait"]
            assert schedule["waited"] == pytest.approx(waits.sum() + (flight.laps - 1) * in_each_lap)
    assert in_time > 30


@pytest.mark.parametrize("kind", KINDS, ids=str)
@pytest.mark.parametrize("most_windows", [1, 3])
def test_one_lap_is_late_only_if_no_schedule_keeps_the_clock(kind, most_windows):
    flights = {seed: Flight(seed, **kind, most_windows=most_windows) for seed in range(300)}
    late = [seed for seed, flight in flights.items() if flight.scheduled()[0]["late"]]
    assert late
    needlessly = [seed for seed in late if flights[seed].least_wait() is not None]
    # Where windows are narrower than a circle is long, the schedule is a heuristic.
    assert len(needlessly) <= (0.02 * len(flights) if kind["circle"] else 0), needlessly


@pytest.mark.parametrize("margin", [0.0, 0.1])
def test_two_laps_are_late_only_if_no_schedule_keeps_the_clock(margin):
    flights = [Flight(seed, margin=margin, circle=9, laps=2) for seed in range(80)]
    late = [flight for flight in flights if len(flight.windows) < 3 and flight.scheduled()[0]["late"]]
    assert late
    assert not any(flight.can_keep_the_clock_in_laps() for flight in late)


@pytest.mark.parametrize("margin", [0.0, 0.1])
@pytest.mark.parametrize("most_windows", [1, 3])
def test_no_schedule_waits_less_where_a_wait_may_be_of_any_length(margin, most_windows):
    for seed in range(150):
        flight = Flight(seed, margin=margin, most_windows=most_windows)
        if (least := flight.least_wait()) is not None:
            assert flight.scheduled()[0]["waited"] <= least + ROUNDING, seed


def hand_made(windows, *, laps=1, is_on_ground=True):
    """Fly-overs 10 s apart, of which the first is 10 s aloft. A circle takes 20 s."""
    flight = Flight(0, circle=20, laps=laps)
    flight.begins = flight.ends = 10.0 * np.arange(1, len(windows) + 1)
    flight.lap = 10.0 * len(windows)
    flight.seconds = laps * flight.lap + 10
    flight.windows = windows
    flight.earliest = 0
    flight.land_by = math.inf
    flight.is_on_ground = is_on_ground
    return flight.scheduled()


def test_a_short_wait_is_added_to_the_one_before_it():
    schedule, waits = hand_made([[(50, 60)], [(63, 65)]], is_on_ground=False)
    assert (schedule["late"], waits.tolist()) == (0, [43, 0])


def test_an_earlier_launch_makes_room_for_a_whole_circle():
    schedule, waits = hand_made([[(0, 60)], [(73, 75)]])
    assert (schedule["late"], schedule["launch"], waits.tolist()) == (0, 33, [0, 20])


def test_a_later_launch_saves_the_wait_between_laps():
    schedule, _ = hand_made([[(10, 15), (25, 30)]], laps=2)
    assert (schedule["late"], schedule["launch"], schedule["waited"]) == (0, 5, 0)


def test_the_wait_between_laps_suits_the_last_lap_too():
    schedule, _ = hand_made([[(9, 10), (45, 55), (90, 95)]], laps=3)
    assert (schedule["late"], schedule["closing_wait"]) == pytest.approx((0, 30))
