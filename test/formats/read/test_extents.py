"""The keys of maps and corridors, in missions and in stored plans."""

import json
from pathlib import Path

import pytest

from uav_surveillance_planner import InputError, load_mission, load_plan, save_mission, save_plan, verify_plan

RELEASED_MAP = Path(__file__).parents[2] / "stored" / "migrated" / "format3_side_looks.json"
AIRCRAFT = (
    "vehicle: {speed: 18, turn_radius: 60, altitude: 120, camera: sony-a6000}\nstart: {x: 0, y: 0, heading_deg: 0}"
)
AREA = "area: [[0, 0], [100, 0], [0, 100]]"


def _extent(folder, keys, defaults="{}"):
    (path := folder / "m.yaml").write_text(f"{AIRCRAFT}\ntarget_defaults: {defaults}\ntargets: [{{name: a, {keys}}}]")
    return load_mission(path).targets[0].extent


@pytest.mark.parametrize("typed", ["[0.75, 0.65]", "[75, 65]", "[75%, 65 %]", "['75%', 0.65]"])
def test_overlaps_may_be_percentages(tmp_path, typed):
    extent = _extent(tmp_path, f"{AREA}, overlap: {typed}")
    assert (extent.overlap, extent.nadir) == ((0.75, 0.65), True)


@pytest.mark.parametrize("typed", ["[1, 0]", "[96, 0]", "[-5%, 0]"])
def test_an_overlap_out_of_range_is_refused(tmp_path, typed):
    with pytest.raises(InputError, match="overlap must be from 0 to 95%"):
        _extent(tmp_path, f"{AREA}, overlap: {typed}")


def test_a_default_width_passes_an_area_by_and_its_own_is_refused(tmp_path):
    assert _extent(tmp_path, AREA, "{width: 50}").width is None
    assert _extent(tmp_path, "line: [[0, 0], [100, 0]]", "{width: 50}").width == 50
    with pytest.raises(InputError, match="width is for a line"):
        _extent(tmp_path, f"{AREA}, width: 50")


def test_a_released_plan_keeps_its_side_looks_when_it_is_opened_and_saved(tmp_path):
    plan = load_plan(RELEASED_MAP)
    assert plan.mission.targets[0].extent.overlap[1] >= 0.5
    assert any(visit.scan.look for visit in plan.route.visits)
    verify_plan(plan)
    save_plan(plan, tmp_path / "p.json")
    assert load_plan(tmp_path / "p.json") == plan
    assert json.loads((tmp_path / "p.json").read_text())["mission"]["targets"][0]["nadir"] is False
    save_mission(plan.mission, tmp_path / "m.yaml")
    assert load_mission(tmp_path / "m.yaml").targets == plan.mission.targets
