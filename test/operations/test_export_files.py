"""The set of files that an export leaves."""

import math
from dataclasses import replace

import pytest
from builders import ORIGIN, SMALL_AIRCRAFT, mission, target

from uav_surveillance_planner import (
    Base,
    CircleZone,
    FlightOptions,
    InputError,
    Plan,
    Pose,
    Route,
    Segment,
    Visit,
    export_mission,
    save_plan,
)
from uav_surveillance_planner.cli import export_commands

HALF_CIRCLE = [Segment(1 / 100, math.pi * 100)]


def sorties(count, **more):
    """Return a plan whose sorties each fly one circle, from the base to a target and back."""
    targets = [target(f"T{number}", 0, 200, tilt=(45, 90)) for number in range(count)]
    base = Visit("base", Pose(0, 0, 0), None, HALF_CIRCLE)
    visits = [Visit(aim.name, Pose(0, 200, math.pi), None, HALF_CIRCLE) for aim in targets]
    routes = [Route(25, math.tau * 5, [Segment(0, 500)], [base, visit]) for visit in visits]
    keys = {"vehicle": SMALL_AIRCRAFT, "start": Pose(-500, 0, 0), "origin": ORIGIN, "base": Base(0, 0)}
    return Plan(mission(*targets, max_sorties=count, **keys, **more), routes)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


@pytest.fixture
def run(cli, tmp_path, out):
    def export(plan, *flags):
        save_plan(plan, tmp_path / "p.json")
        return cli("export", tmp_path / "p.json", "--autopilot", "ardupilot", "--out", out / "m.plan", *flags)

    return export


def test_the_library_keeps_the_old_mission_if_the_parameters_cannot_be_written(out):
    (out / "m.plan").write_text("old")
    with pytest.raises(InputError, match=r"m\.param: cannot be written"):
        export_mission(sorties(1), out / "m.plan", "ardupilot", params=out / "m.plan" / "m.param")
    with pytest.raises(InputError, match="a file of their own"):
        export_mission(sorties(1), out / "m.plan", "ardupilot", params=out / "m.plan")
    assert contents(out) == {"m.plan": b"old"}


def test_an_interrupted_picture_keeps_every_routes_old_files(run, out, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    old = {f"m_{number}.{ending}": b"old" for number in (1, 2, 3) for ending in ("plan", "param")}
    for name, data in old.items():
        (out / name).write_bytes(data)
    monkeypatch.setattr(export_commands, "draw", interrupted)
    status, said, _ = run(sorties(2), "--params", out / "m.param", "--plot", out / "m.svg")
    assert (status, said, contents(out)) == (130, "", old)


def test_the_files_of_routes_that_are_gone_are_renamed_and_the_users_own_only_named(run, out):
    for name in ("m_1.plan", "m_2.plan", "m_3.plan", "m_2024.plan", "m.plan", "other_3.plan"):
        (out / name).write_text(name)
    status, _, warnings = run(sorties(2))
    left = contents(out)
    assert status == 0
    assert sorted(left) == ["m.plan", "m_1.plan", "m_2.plan", "m_2024.plan", "m_3.plan.old", "other_3.plan"]
    assert left["m_3.plan.old"] == b"m_3.plan"
    assert f"now end in .old: {out / 'm_3.plan'}\n" in warnings
    assert f"do not fly them with it: {out / 'm.plan'}, {out / 'm_2024.plan'}\n" in warnings


def test_one_route_names_the_files_of_several(run, out):
    for name in ("m_1.plan", "m_2.plan"):
        (out / name).write_text("old")
    assert f"do not fly them with it: {out / 'm_1.plan'}, {out / 'm_2.plan'}\n" in run(sorties(1))[2]


def test_parameters_that_enable_the_fence_come_with_one(out):
    """ArduPlane would refuse to arm without it, and an upload asks for the same parameters."""
    plan = sorties(1)
    plan = replace(plan, mission=replace(plan.mission, keep_out=[CircleZone("far", 5000, 5000, 50)]))
    files = {"path": out / "m.waypoints", "params": out / "m.param"}
    export_mission(plan, autopilot="ardupilot", options=FlightOptions(fence=False), **files)
    assert sorted(contents(out)) == ["m.param", "m.waypoints"]
    assert b"FENCE_ENABLE,1" not in contents(out)["m.param"]
    report = export_mission(plan, autopilot="ardupilot", **files)
    assert b"FENCE_ENABLE,1" in contents(out)["m.param"]
    assert b"\t5004\t" in contents(out)["m.fence.waypoints"]
    assert any("will not arm" in warning and "m.fence.waypoints" in warning for warning in report.warnings)
