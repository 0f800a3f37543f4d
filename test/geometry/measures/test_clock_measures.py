import math
from dataclasses import replace

import pytest
from timed_flights import AT_ONE, LAUNCH_TIME, WAIT_RADIUS, WAIT_SECONDS, barn_times, waiting_flight, with_clock

from uav_surveillance_planner.geometry.measures.clock import time_text, timed_visits, waits_of, windowed_visits


def test_every_lap_has_its_visits_and_its_wait():
    plan = waiting_flight(laps=3)
    visits = timed_visits(plan)
    waits = waits_of(plan)
    assert [visit.target for visit in visits] == 3 * ["weir", "silo", "barn"]
    assert [(wait.lap, wait.after, wait.target, wait.turns) for wait in waits] == [(k, 1, "barn", 2) for k in range(3)]
    for lap, wait in enumerate(waits):
        _, silo, barn = visits[3 * lap : 3 * lap + 3]
        assert (barn.begins, barn.ends) == pytest.approx(barn_times(plan, lap))
        assert (wait.begins, wait.seconds) == pytest.approx((silo.ends, WAIT_SECONDS))
    entry = plan.route.visits[1].exit
    assert math.dist((waits[0].x, waits[0].y), (entry.x, entry.y)) == pytest.approx(WAIT_RADIUS)


def test_circles_that_climb_are_no_wait():
    plan = waiting_flight()
    weir, silo, barn = plan.route.visits
    climbing = replace(silo, leg=[replace(silo.leg[0], climb=10), *silo.leg[1:]])
    assert waits_of(replace(plan, routes=[replace(plan.route, visits=[weir, climbing, barn])])) == []


def test_the_room_is_what_the_margin_leaves():
    plan = with_clock(waiting_flight(), {"barn": [(0, 100), (700, 1200)]}, time_margin=0.1)
    begins, ends = barn_times(plan)
    (met,) = windowed_visits(plan)
    assert met.window == (700, 1200)
    assert met.room_before == pytest.approx(LAUNCH_TIME + 0.9 * begins - 700)
    assert met.room_after == pytest.approx(1200 - LAUNCH_TIME - 1.1 * ends)


@pytest.mark.parametrize(
    ("start_time", "seconds", "text"),
    [(None, 5415.2, "5415 s"), (AT_ONE, 5414.6, "14:30:15"), (AT_ONE, 11.5 * 3600, "2027-06-02 00:30:00")],
)
def test_a_time_is_worded_to_the_second(start_time, seconds, text):
    assert time_text(replace(waiting_flight().mission, start_time=start_time), seconds) == text
