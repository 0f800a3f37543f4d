"""A replan's time zero is its own start."""

from dataclasses import replace
from datetime import datetime, timedelta, timezone

import pytest
from builders import target
from whole_flights import RUNWAY, assert_whole, flying

from uav_surveillance_planner import (
    CircleZone,
    InfeasibleError,
    arrivals,
    continue_tour,
    load_plan,
    plan_tour,
    pose_at,
    save_plan,
)
from uav_surveillance_planner.geometry.measures.clock import waits_of, windowed_visits

NOON = datetime(2027, 6, 1, 12, tzinfo=timezone(timedelta(hours=2)))
# Too short for a search, so that the plain plan is the answer.
NO_SEARCH = 1e-3
NEAR = target("near", 600, 0, (30, 80), windows=[(0, 150)])
FAR = target("far", 1500, 600, (30, 80), loops=2, windows=[(400, 520)])
LAST = target("last", 300, 1200, (30, 80), windows=[(450, 900)])


def with_windows(mission, **windows):
    return replace(
        mission, targets=[replace(aim, windows=windows.get(aim.name, aim.windows)) for aim in mission.targets]
    )


def windows_of(plan, name):
    (aim,) = [each for each in plan.mission.targets if each.name == name]
    return [time for window in aim.windows for time in window]


def warned(plan, code):
    return [subject.name for warning in plan.warnings if warning.code == code for subject in warning.subjects]


@pytest.fixture(scope="module")
def mission():
    return replace(flying(), targets=[NEAR, FAR, LAST], recovery=replace(RUNWAY, y=1200), land_by=1200)


@pytest.fixture(scope="module")
def plan(mission):
    plan = plan_tour(mission)
    assert plan.route.order == ("near", "far", "last")
    return plan


@pytest.fixture(scope="module")
def waiting(plan):
    """The seconds from time zero at which the aircraft is part way round the first circle of its wait."""
    wait = waits_of(plan)[0]
    assert wait.turns > 2
    return plan.route.flight.launch_time + wait.begins + 0.4 * wait.seconds / wait.turns


@pytest.mark.parametrize("start_time", [None, NOON])
@pytest.mark.parametrize("given", ["first", "last", "stored"])
def test_the_clock_moves_once_whichever_mission_is_given(mission, plan, waiting, start_time, given, tmp_path):
    mission = replace(mission, start_time=start_time)
    replan = replace(plan, mission=replace(plan.mission, start_time=start_time))
    for after in (waiting, 20.0, 30.0):
        if given == "stored":
            save_plan(replan, tmp_path / "plan.json")
            replan = load_plan(tmp_path / "plan.json")
        replan = continue_tour(replan, after, mission if given == "first" else None, time_limit=NO_SEARCH)
    moved = waiting + 50
    assert_whole(replan)
    assert windows_of(replan, "far") == pytest.approx([400 - moved, 520 - moved], abs=1e-3)
    assert replan.mission.land_by == pytest.approx(1200 - moved, abs=1e-3)
    assert (replan.route.order, replan.imaged) == (("far", "last"), ("near",))
    if start_time:
        assert (replan.mission.start_time - NOON).total_seconds() == pytest.approx(moved, abs=1e-3)


@pytest.mark.parametrize("time_limit", [NO_SEARCH, None])
def test_a_wait_under_way_is_no_dwell_and_ends_when_its_window_opens_sooner(mission, plan, waiting, time_limit):
    replan = continue_tour(plan, waiting, with_windows(mission, far=[(0, 520)], last=[(0, 900)]), time_limit=time_limit)
    assert_whole(replan)
    assert (replan.route.continuation.target, waits_of(replan)) == (None, [])
    assert set(replan.route.order) == {"far", "last"}


@pytest.mark.parametrize("time_limit", [NO_SEARCH, None])
def test_a_window_that_opens_later_is_waited_for(mission, plan, waiting, time_limit):
    later = with_windows(mission, far=[(600, 720)])
    replan = continue_tour(plan, waiting, later, time_limit=time_limit)
    assert_whole(replan)
    (far,) = [each for each in windowed_visits(replan) if each.visit.target == "far"]
    assert 600 - 1e-3 <= waiting + far.begins < far.ends + waiting <= 720


@pytest.mark.parametrize("time_limit", [NO_SEARCH, None])
def test_a_window_that_has_closed_leaves_its_target_out(mission, plan, waiting, time_limit):
    replan = continue_tour(plan, waiting, with_windows(mission, far=[(0, waiting - 1)]), time_limit=time_limit)
    assert_whole(replan)
    assert (replan.route.order, [each.target for each in replan.skipped]) == (("last",), ["far"])
    assert (warned(replan, "window_closed"), warned(replan, "target_skipped")) == (["far"], [])
    again = continue_tour(replan, 5.0, time_limit=time_limit)
    assert (warned(again, "window_closed"), warned(again, "left_for_later_sorties")) == (["far"], [])


def test_the_plain_plan_keeps_only_what_is_still_in_time(mission, plan, waiting):
    replan = continue_tour(plan, waiting, with_windows(mission, far=[(0, waiting + 5)]), time_limit=NO_SEARCH)
    assert_whole(replan)
    assert (replan.route.order, warned(replan, "target_skipped")) == (("last",), ["far"])


@pytest.mark.parametrize("time_limit", [NO_SEARCH, None])
@pytest.mark.parametrize("seconds_left", [-60, 10])
def test_an_aircraft_that_cannot_be_down_in_time_still_goes_home(mission, plan, waiting, seconds_left, time_limit):
    replan = continue_tour(plan, waiting, replace(mission, land_by=waiting + seconds_left), time_limit=time_limit)
    assert_whole(replan)
    assert (replan.route.order, waits_of(replan)) == (("(airfield)",), [])
    late = replan.route.flight.flight_time - seconds_left
    assert f"may land {late:.0f} s after" in replan.warnings[0]
    assert f"may land {late:.0f} s after" in continue_tour(replan, 1.0, time_limit=time_limit).warnings[0]


def test_a_dwell_is_finished_only_within_its_window(mission, plan):
    dwelling = plan.route.flight.launch_time + arrivals(plan)[1].time + 5
    assert continue_tour(plan, dwelling, time_limit=NO_SEARCH).route.continuation.target == "far"
    closing = continue_tour(plan, dwelling, with_windows(mission, far=[(400, dwelling + 5)]), time_limit=NO_SEARCH)
    assert (closing.route.continuation.target, warned(closing, "target_skipped")) == (None, ["far"])


def test_a_dwell_in_a_window_goes_on_round_a_new_zone(mission, plan):
    far = arrivals(plan)[1]
    dwelling = plan.route.flight.launch_time + far.time + 0.55 * (far.end_time - far.time)
    ahead = pose_at(plan, far.time + 0.8 * (far.end_time - far.time))
    replan = continue_tour(plan, dwelling, replace(mission, keep_out=[CircleZone("new", ahead.x, ahead.y, 5)]))
    assert_whole(replan)
    assert not replan.skipped


def test_a_target_that_gets_a_later_window_is_imaged_again(mission, plan, waiting):
    replan = continue_tour(plan, waiting, with_windows(mission, near=[(600, 900)]))
    assert (set(replan.route.order), replan.imaged) == ({"near", "far", "last"}, ())


def test_a_later_sortie_counts_from_the_landing_and_waits_for_its_turnaround(mission, waiting):
    mission = with_windows(replace(mission, max_sorties=2, turnaround=300, land_by=3000), last=[(450, 2500)])
    home = continue_tour(plan_tour(mission), waiting, endurance_left=400, time_limit=NO_SEARCH)
    landed = waiting + home.last_touchdown
    later = continue_tour(home, home.last_touchdown + 400, mission)
    assert_whole(later)
    assert windows_of(later, "last") == pytest.approx([450 - landed - 400, 2500 - landed - 400])
    assert (later.route.order, warned(later, "window_closed")) == (("last",), ["far"])
    assert continue_tour(home, home.last_touchdown + 100, mission).routes[0].flight.launch_time >= 200 - 1e-6
    with pytest.raises(InfeasibleError, match="nothing can still be imaged"):
        continue_tour(home, 2500, mission)


def test_the_clock_moves_before_the_launch_too(mission):
    mission = with_windows(mission, near=[(500, 600)], far=[(500, 800)], last=[(500, 1000)])
    plan = plan_tour(mission)
    assert plan.route.flight.launch_time > 300
    replan = continue_tour(plan, 300.0)
    assert windows_of(replan, "near") == [200, 300]
    assert replan.route.flight.launch_time == pytest.approx(plan.route.flight.launch_time - 300, abs=20)
