import json
import os
from dataclasses import replace
from pathlib import Path

import pytest

from uav_surveillance_planner import Continuation, InputError, Separation, load_plan, save_plan, verify_plan

STORED = sorted((Path(__file__).parents[2] / "stored").glob("*.json"))


def test_a_plan_survives_a_round_trip_exactly(five_plan, tmp_path):
    save_plan(five_plan, tmp_path / "new" / "plan.json")
    assert load_plan(tmp_path / "new" / "plan.json") == five_plan


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_plans_of_released_formats_open_whole(path, tmp_path):
    """Never regenerate these files: they stand for plans that users have kept."""
    plan = load_plan(path)
    verify_plan(plan)
    save_plan(plan, tmp_path / "again.json")
    again = json.loads((tmp_path / "again.json").read_text())
    terrain = again["mission"].get("terrain")
    if isinstance(terrain, dict):
        # It was found beside the plan.
        terrain["file"] = Path(terrain["file"]).name
    assert again == json.loads(path.read_text())


@pytest.mark.parametrize(
    ("damage", "named"),
    [
        (lambda plan: plan.update(format=5), "format is 5"),
        (lambda plan: plan.pop("mission"), "mission is missing"),
        (lambda plan: plan.update(routes=[]), "number of routes"),
        (lambda plan: plan.update(lower_bound="1600"), "lower_bound must be"),
        (lambda plan: plan.update(lower_bound=-1), "lower_bound must be"),
        (lambda plan: plan["routes"][0]["visits"][1].update(x=float("nan")), "visit 2: x must be a finite"),
        (lambda plan: plan["routes"][0]["initial"][0].update(length=-1), "initial: length"),
        (lambda plan: plan["routes"][0]["visits"][0]["dwell"].update(curvature=0), "visit 1: dwell: curvature"),
    ],
)
def test_damage_is_named(five_plan, tmp_path, damage, named):
    path = tmp_path / "plan.json"
    save_plan(five_plan, path)
    document = json.loads(path.read_text())
    damage(document)
    path.write_text(json.dumps(document))
    with pytest.raises(InputError, match=f"plan.json: .*{named}"):
        load_plan(path)


def test_a_failed_write_keeps_the_old_file(five_plan, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space"):
        save_plan(five_plan, tmp_path / "plan.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_replan_keeps_the_separation_that_was_asked_for(five_plan, tmp_path):
    continuation = Continuation(0, separation=Separation(300, 50, 45))
    save_plan(replace(five_plan, routes=[replace(five_plan.route, continuation=continuation)]), tmp_path / "p.json")
    assert load_plan(tmp_path / "p.json").route.continuation == continuation
