import csv
import json
import re
import signal
from dataclasses import replace

import pytest
from builders import MISSIONS, ORIGIN, mission, target

from uav_surveillance_planner import Base, load_plan, save_mission, save_plan, verify_plan
from uav_surveillance_planner.cli.support.common import ProgressPrinter

TWO = mission(target("near", 2000, 0, (85, 90)), target("far", 9000, 0, (85, 90)), origin=ORIGIN)


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_mission(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_mission(TWO, "m.yaml")


def test_plan_prints_the_gap_and_stores_the_bound(cli, tmp_path):
    status, printed, _ = cli("plan", "m.yaml", "--bound", "20min", "--out", "p.json")
    document = json.loads((tmp_path / "p.json").read_text())
    gap, bound = re.search(r"gap ([\d.]+)%: no tour is shorter than the lower bound of ([\d.]+) s", printed).groups()
    assert (status, document["format"], document["lower_bound"]) == (0, 1, float(bound))
    assert 0 <= float(gap) - 100 * load_plan("p.json").optimality_gap < 0.01
    assert f"it states a gap of {gap}%; the proof is not stored" in cli("verify", "p.json")[1]


def test_a_mission_with_no_bound_is_still_planned(cli):
    save_mission(replace(TWO, base=Base(0, 0)), "m.yaml")
    status, printed, warned = cli("plan", "m.yaml", "--bound", 5, "--out", "p.json")
    assert (status, load_plan("p.json").lower_bound) == (0, None)
    assert "no bound is offered for a mission with a base" in warned
    assert "gap" not in printed


def test_no_seconds_are_refused(cli):
    status, _, complaint = cli("plan", "m.yaml", "--bound", 0)
    assert status == 2
    assert "bound must be" in complaint


@pytest.mark.parametrize(("stage", "is_kept"), [("search", False), ("bound", True)])
def test_ctrl_c_keeps_the_plan_once_its_bound_is_under_way(cli, tmp_path, monkeypatch, stage, is_kept):
    pressed = []

    def press_once(_, progress):
        if progress.stage == stage and not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(ProgressPrinter, "__call__", press_once)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        flags = "--time-limit", 0.2, "--bound", 3000, "--out", "p.json"
        status, _, told = cli("plan", MISSIONS / "dense_030.yaml", *flags)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert "interrupted" in told
    assert (status == 0) == (tmp_path / "p.json").exists() == is_kept
    if is_kept:
        verify_plan(load_plan("p.json"))
        assert load_plan("p.json").lower_bound > 0


def test_pareto_gains_a_column_and_a_band(cli, tmp_path):
    status, _, _ = cli(
        "pareto", "m.yaml", "--initial-times", 50, 200, "--bound", 1, "--out", "f.csv", "--plot", "f.svg"
    )
    rows = list(csv.DictReader((tmp_path / "f.csv").read_text().splitlines()))
    assert (status, len(rows), list(rows[0])) == (0, 2, ["initial_time", "tour_time", "lower_bound"])
    assert all(0 < float(row["lower_bound"]) < float(row["tour_time"]) for row in rows)
    assert "where the shortest tour is proven to lie" in (tmp_path / "f.svg").read_text()


@pytest.mark.parametrize(
    ("flag", "name", "words"),
    [
        ("--plot", "p.svg", "no tour is more than 4.14% shorter"),
        ("--plot", "p.html", "no tour is more than 4.14% shorter"),
        ("--out", "p.geojson", "lower_bound"),
        ("--out", "p.kml", "lower_bound"),
    ],
)
def test_pictures_and_maps_state_it(cli, five_plan, tmp_path, flag, name, words):
    save_plan(replace(five_plan, mission=replace(five_plan.mission, origin=ORIGIN), lower_bound=1600.0), "p.json")
    assert cli("export", "p.json", flag, name)[0] == 0
    assert words in (tmp_path / name).read_text(encoding="utf-8")
