from dataclasses import replace
from pathlib import Path

import pytest
from timed_flights import AT_ONE, LAUNCH_TIME, barn_times, waiting_flight, with_clock

from uav_surveillance_planner import Hover, VerificationError, load_plan, verify_plan
from uav_surveillance_planner.geometry.measures.schedule import whole_schedule
from uav_surveillance_planner.values.plan import Continuation
from uav_surveillance_planner.verification.checks.windows import clock_faults

HAIR = 0.02


def tightest_window(plan, margin=0.0, lap=0):
    begins, ends = barn_times(plan, lap)
    return LAUNCH_TIME + (1 - margin) * begins, LAUNCH_TIME + (1 + margin) * ends


@pytest.mark.parametrize("margin", [0.0, 0.1])
def test_a_dwell_must_lie_in_its_window_at_both_margins(margin):
    plan = waiting_flight()
    opens, closes = tightest_window(plan, margin)
    verify_plan(with_clock(plan, {"barn": [(opens, closes)]}, time_margin=margin))
    for window in ((opens + HAIR, closes), (opens, closes - HAIR)):
        with pytest.raises(VerificationError, match=r"target 'barn'.* 0\.02 s outside its window"):
            verify_plan(with_clock(plan, {"barn": [window]}, time_margin=margin))


def test_two_windows_do_not_share_one_visit():
    plan = waiting_flight()
    opens, closes = tightest_window(plan)
    middle = (opens + closes) / 2
    assert clock_faults(with_clock(plan, {"barn": [(0, middle), (middle + 1, 9000)]}))


def test_every_lap_needs_a_window():
    plan = waiting_flight(laps=3)
    windows = [tightest_window(plan, lap=lap) for lap in range(3)]
    verify_plan(with_clock(plan, {"barn": windows}))
    (fault,) = clock_faults(with_clock(plan, {"barn": windows[::2]}))
    assert "in lap 2" in fault


def test_every_scan_of_an_area_lies_in_its_window():
    part = load_plan(Path(__file__).parents[1] / "flights/two_sorties/plan.json").parts[0]
    first, *_, last = whole_schedule(part)
    opens = part.route.flight.launch_time + first.time
    closes = part.route.flight.launch_time + last.time + last.dwell_time
    assert not clock_faults(with_clock(part, {"Quarry": [(opens, closes)]}))
    assert clock_faults(with_clock(part, {"Quarry": [(opens, closes - HAIR)]}))


def test_a_vertical_take_off_counts_as_time_aloft():
    plan = waiting_flight()
    flight = plan.route.flight
    rise = replace(flight.takeoff, length=0.0)
    later = rise.climb / 2 - flight.takeoff.length / 20
    opens, closes = tightest_window(plan)
    plan = replace(plan, routes=[replace(plan.route, flight=replace(flight, takeoff=rise))])
    vehicle = replace(plan.mission.vehicle, hover=Hover(2, 4))
    assert not clock_faults(with_clock(plan, {"barn": [(opens + later, closes + later)]}, vehicle=vehicle))


def test_the_touchdown_is_by_land_by_even_if_the_flight_is_late():
    plan = waiting_flight()
    latest = LAUNCH_TIME + 1.1 * plan.route.flight.flight_time
    verify_plan(with_clock(plan, land_by=latest, time_margin=0.1))
    with pytest.raises(VerificationError, match=r"touch down at 13:\d\d:\d\d, which is 0\.02 s after land_by"):
        verify_plan(with_clock(plan, land_by=latest - HAIR, time_margin=0.1, start_time=AT_ONE))


def test_an_aircraft_that_is_flying_cannot_launch_later():
    plan = with_clock(waiting_flight(), land_by=9000)
    flying = replace(plan.route, flight=replace(plan.route.flight, takeoff=None))
    (fault,) = clock_faults(replace(plan, routes=[flying]))
    assert "launch_time must be 0" in fault
    assert not clock_faults(replace(plan, routes=[replace(flying, continuation=Continuation(after=50))]))
