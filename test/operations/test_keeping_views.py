"""`keep_views` and `plan --keep-views` take each point's viewpoint from a stored plan."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from builders import MAP, ORIGIN, target
from pyproj import Proj

from uav_surveillance_planner import InputError, Origin, Wind, keep_views, load_mission, load_plan, save_mission
from uav_surveillance_planner.geometry.measures.viewpoints import viewpoint_misses

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
STORED = Path(__file__).parents[1] / "stored"
FIVE_TARGETS = STORED / "format1_five_targets.json"


@pytest.fixture(scope="module")
def earlier():
    return load_plan(FIVE_TARGETS).placed_at(ORIGIN)


def viewpoints(mission):
    return {each.name: each.viewpoint for each in mission.targets}


@pytest.mark.parametrize(
    "name", ["format1_five_targets", "format2_ridge", "format2_sorties", "format2_three_aircraft", "format3_flight"]
)
def test_a_plan_of_any_format_is_exactly_at_the_viewpoints_that_it_gives(name):
    plan = load_plan(STORED / f"{name}.json")
    misses = viewpoint_misses(replace(plan, mission=keep_views(plan.mission, plan)))
    assert misses.keys() == {name for route in plan.routes for name in route.order} - {"base"}
    assert max(misses.values()) < 1e-6


def test_views_stay_in_their_places_on_earth_when_the_origin_is_another(earlier):
    other_map = Proj(proj="aeqd", lat_0=47.5, lon_0=8.9, ellps="WGS84")

    def mapped(x, y):
        return other_map(*MAP(x, y, inverse=True))

    targets = [
        replace(each, x=mapped(each.x, each.y)[0], y=mapped(each.x, each.y)[1]) for each in earlier.mission.targets
    ]
    kept = keep_views(replace(earlier.mission, origin=Origin(47.5, 8.9), targets=targets), earlier)
    visits = {visit.target: visit for visit in earlier.route.visits}
    for each in kept.targets:
        visit = visits[each.name]
        centre = visit.dwell.centre(visit.pose) if visit.dwell else (visit.pose.x, visit.pose.y)
        assert (each.x + each.viewpoint.east, each.y + each.viewpoint.north) == pytest.approx(mapped(*centre), abs=0.01)
    assert not kept.notes


def test_what_is_new_gone_renamed_or_moved_is_named(earlier):
    tower, bridge, substation, scar, dam = earlier.mission.targets
    targets = [replace(tower, name="T1"), replace(bridge, x=bridge.x + 30), substation, dam, target("mill", 0, 0)]
    kept = keep_views(replace(earlier.mission, targets=targets), earlier)
    before = viewpoints(keep_views(earlier.mission, earlier))
    assert viewpoints(kept) == {
        "T1": before[tower.name],
        **{each.name: before[each.name] for each in (bridge, substation, dam)},
        "mill": None,
    }
    assert [note.rpartition(": ")[2] for note in kept.notes] == [
        "'mill'",
        f"'{scar.name}'",
        f"'T1' was '{tower.name}'",
        f"'{bridge.name}' by 30.0 m",
    ]


def test_points_that_have_swapped_names_keep_the_views_of_their_places(earlier):
    first, second, *_ = earlier.mission.targets
    targets = [replace(first, name=second.name), replace(second, name=first.name)]
    before = viewpoints(keep_views(earlier.mission, earlier))
    kept = keep_views(replace(earlier.mission, targets=targets), earlier)
    assert [each.viewpoint for each in kept.targets] == [before[first.name], before[second.name]]


def test_a_dwell_that_becomes_a_fly_over_is_kept_to_where_its_circle_began(earlier):
    bridge = replace(earlier.mission.targets[1], loops=0)
    (kept,) = keep_views(replace(earlier.mission, targets=[bridge]), earlier).targets
    (pose,) = (visit.pose for visit in earlier.route.visits if visit.target == bridge.name)
    assert (kept.x + kept.viewpoint.east, kept.y + kept.viewpoint.north) == pytest.approx((pose.x, pose.y))
    assert kept.viewpoint.radius == 0


def test_heights_above_the_sea_are_not_taken_for_heights_above_flat_ground():
    plan = load_plan(STORED / "format2_ridge.json")
    kept = keep_views(replace(plan.mission, terrain=None, start=replace(plan.mission.start, z=None)), plan)
    assert {each.viewpoint.height for each in kept.targets} == {None}
    assert "their place and not their height" in kept.notes[-1]


def test_a_plan_of_other_points_is_refused(earlier):
    with pytest.raises(InputError, match="images none of the mission's points"):
        keep_views(replace(earlier.mission, targets=[target("mill", 0, 0)]), earlier)


def test_a_mission_file_holds_the_viewpoints(earlier, tmp_path):
    kept = keep_views(earlier.mission, earlier)
    save_mission(kept, tmp_path / "mission.yaml")
    assert viewpoints(load_mission(tmp_path / "mission.yaml")) == viewpoints(kept)


def test_the_command_says_how_many_views_it_kept_and_what_they_cost(cli, earlier, tmp_path):
    save_mission(replace(earlier.mission, wind=Wind(3, 0), max_initial_time=None), tmp_path / "windy.yaml")
    flags = ("--keep-views", FIVE_TARGETS)
    status, printed, complaints = cli("plan", tmp_path / "windy.yaml", *flags, "--out", tmp_path / "plan.json")
    assert status == 0
    # Three of the five were circled as tightly as calm air allows.
    assert "views kept: 2 of 5; 3 moved" in printed
    assert printed.splitlines()[-1].startswith("the views cost ")
    assert "the tightest circle in this wind has a radius of 870 m" in complaints
    assert json.loads((tmp_path / "plan.json").read_text())["format"] == 4
    assert cli("verify", tmp_path / "plan.json")[0] == 0

    status, _, complaints = cli("plan", tmp_path / "windy.yaml", *flags, "--max-initial-time", 30)
    assert status == 3
    assert f"with the views of {FIVE_TARGETS} kept, no target can be reached" in complaints


def test_the_command_does_not_write_over_the_earlier_plan(cli, earlier, tmp_path):
    save_mission(earlier.mission, tmp_path / "mission.yaml")
    (tmp_path / "plan.json").write_bytes(FIVE_TARGETS.read_bytes())
    flags = ("--keep-views", tmp_path / "plan.json", "--out", tmp_path / "plan.json")
    assert cli("plan", tmp_path / "mission.yaml", *flags)[0] == 2
    assert (tmp_path / "plan.json").read_bytes() == FIVE_TARGETS.read_bytes()
