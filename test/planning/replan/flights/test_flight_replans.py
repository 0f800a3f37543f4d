from dataclasses import replace

import pytest
from builders import target
from whole_flights import assert_whole, fleet_from_one_pad, flying

from uav_surveillance_planner import (
    InfeasibleError,
    InputError,
    arrivals,
    continue_tour,
    load_plan,
    plan_tour,
    pose_at,
    save_plan,
    simulate_flight,
)


@pytest.fixture(scope="module")
def plan():
    return plan_tour(flying(3, 8))


def after_visit(plan, number):
    return arrivals(plan)[number - 1].end_time + 1


def test_a_replan_starts_where_the_aircraft_is_and_repeats_nothing(plan, tmp_path):
    seconds = after_visit(plan, 3)
    new = continue_tour(plan, seconds, replace(plan.mission, targets=[*plan.mission.targets, target("new", 900, 900)]))
    assert_whole(new)
    here = pose_at(plan, seconds)
    assert (new.mission.start.x, new.mission.start.y) == pytest.approx((here.x, here.y), abs=1e-3)
    assert set(plan.route.order[:3]) <= set(new.imaged)
    assert {*new.imaged, *new.route.order} == {"new", *plan.route.order}
    assert not set(new.imaged) & set(new.route.order)
    assert new.mission.vehicle.endurance < 2400 - seconds
    save_plan(new, tmp_path / "plan.json")
    stored = load_plan(tmp_path / "plan.json")
    # A file has the start's heading in degrees.
    assert vars(stored.mission.start) == pytest.approx(vars(new.mission.start), abs=1e-12)
    assert replace(stored, mission=replace(stored.mission, start=new.mission.start)) == new


def test_a_replan_during_the_takeoff_waits_for_the_climb(plan):
    new = continue_tour(plan, 5.0)
    assert pose_at(new, 0).x == pytest.approx(pose_at(plan, 5 + new.route.flight.launch_time).x, abs=1e-3)
    assert new.route.flight.launch_time > 30


def test_a_low_battery_leaves_targets_out_and_names_them(plan):
    seconds = after_visit(plan, 1)
    left = 480 + plan.route.flight.flight_time - seconds
    new = continue_tour(plan, seconds, endurance_left=left)
    assert_whole(new)
    assert new.skipped
    assert any(new.skipped[0].target in warning for warning in new.warnings)
    assert left - new.route.continuation.drain * new.route.flight.endurance_used >= 480 - 1e-6


@pytest.mark.parametrize(("left", "said"), [(400, "lands with only"), (20, "LACKS")])
def test_with_nothing_to_spare_it_goes_straight_home(plan, left, said, export, cli, tmp_path):
    new = continue_tour(plan, after_visit(plan, 2), endurance_left=left)
    assert new.route.order == ("(airfield)",)
    assert any(said in warning for warning in new.warnings)
    faults = simulate_flight(new).faults
    assert ["battery" in fault for fault in faults] == ([True] if said == "LACKS" else [])
    _, printed, items = export(new)
    assert items[-1].command == 21
    assert "draining 50% faster than planned" in new.warnings[0]
    assert new.warnings[0] in printed
    for name in ("home.png", "home.html"):
        assert cli("export", tmp_path / "p.json", "--plot", tmp_path / name, "--out", tmp_path / "home.kml")[0] == 0


def test_a_shortfall_outlasts_the_file_and_the_next_replan(plan, tmp_path):
    new = continue_tour(plan, after_visit(plan, 2), endurance_left=30)
    assert_whole(new)
    save_plan(new, tmp_path / "plan.json")
    stored = load_plan(tmp_path / "plan.json")
    lacking = new.route.flight.endurance_used - 30 / new.route.continuation.drain
    assert simulate_flight(stored).endurance_left == pytest.approx(-lacking, abs=3)
    assert f"LACKS {lacking:.0f} s" in continue_tour(stored, 1.0).warnings[0]


def test_a_search_that_ran_out_of_time_is_not_taken_for_proof(plan):
    changed = replace(plan.mission, targets=[*plan.mission.targets, target("new", 900, 900)])
    said = "; ".join(continue_tour(plan, after_visit(plan, 1), changed, time_limit=0.001).warnings)
    assert "the aircraft carries on along its track, since" in said
    assert "ran out of time; a longer limit may fit them in: new" in said
    assert "no way" not in said


def test_an_aircraft_that_cannot_finish_hands_its_targets_on():
    plan = plan_tour(fleet_from_one_pad())
    first = min(plan.routes, key=lambda route: route.flight.launch_time)
    new = continue_tour(plan, 70.0, endurance_left={first.aircraft: 700})
    assert_whole(new)
    others = {name for route in new.routes if route.aircraft != first.aircraft for name in route.order}
    assert not new.skipped
    assert others & set(first.order)


def test_a_replan_flies_only_the_laps_that_are_owed():
    plan = plan_tour(flying(count=3, laps=4))
    new = continue_tour(plan, plan.route.initial_time + 2.5 * plan.route.tour_time)
    assert new.route.flight.laps == 2


def test_it_is_too_late_on_the_way_down(plan):
    with pytest.raises(InfeasibleError, match="on its way down"):
        continue_tour(plan, plan.last_touchdown - 10)


def test_a_battery_needs_a_whole_flight(five_plan):
    with pytest.raises(InputError, match="endurance_left"):
        continue_tour(five_plan, 10.0, endurance_left=500)


def test_once_landed_the_sorties_that_are_left_take_what_was_left_out(plan):
    mission = replace(plan.mission, max_sorties=2)
    first = plan_tour(mission)
    home = continue_tour(first, after_visit(first, 2), endurance_left=400)
    later = continue_tour(home, home.last_touchdown, mission)
    assert_whole(later)
    assert later.route.flight.takeoff
    assert sorted([*home.imaged, *later.route.order]) == sorted(first.route.order)
    cut_short = continue_tour(later, after_visit(later, 1), endurance_left=400)
    with pytest.raises(InfeasibleError, match="has flown its max_sorties"):
        continue_tour(cut_short, cut_short.last_touchdown, mission)


def test_a_dwell_that_a_replan_finishes_survives_another(plan):
    dwell = next(each for each in arrivals(plan) if each.end_time > each.time + 10)
    again = continue_tour(continue_tour(plan, dwell.time + 3), 2.0)
    assert_whole(again)
    assert again.route.continuation.target == dwell.target


def test_a_replans_mission_changes_only_the_targets_that_it_has_no_visit_to(plan):
    seconds = after_visit(plan, 1)
    new = continue_tour(plan, seconds, endurance_left=480 + plan.route.flight.flight_time - seconds)
    given = {aim.name: aim for aim in plan.mission.targets}
    changed = {aim.name: aim.priority for aim in new.mission.targets if aim != given[aim.name]}
    assert changed == dict.fromkeys(new.imaged, 0) | {each.target: 1 for each in new.skipped}
    assert (bool(new.imaged), bool(new.skipped), len(new.route.order) > 1) == (True, True, True)


def test_an_imaged_target_that_has_moved_is_required_again_by_every_later_replan(plan):
    first = continue_tour(plan, after_visit(plan, 1))
    targets = [replace(aim, x=aim.x + 400) if aim.name in first.imaged else aim for aim in first.mission.targets]
    second = continue_tour(first, 0.0, replace(first.mission, targets=targets))
    assert first.imaged[0] in continue_tour(second, 0.0).route.order


def test_an_optional_target_that_is_given_up_is_named(plan):
    optional = replace(plan.mission, targets=[replace(aim, priority=3) for aim in plan.mission.targets])
    new = continue_tour(replace(plan, mission=optional), after_visit(plan, 2), endurance_left=400)
    (warning,) = [each for each in new.warnings if each.code == "target_skipped"]
    assert {subject.name for subject in warning.subjects} == {each.target for each in new.skipped} != set()
