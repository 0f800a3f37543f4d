import json

import pytest

from uav_surveillance_planner.cli.main import main

MISSION = """\
vehicle: {speed: 20, turn_radius: 70, altitude: 100, endurance: %s}
launch: {lat: 47.39, lon: 8.54}
targets: [{name: weir, x: 900, y: 300, tilt_deg: [30, 90]}]
"""


@pytest.fixture
def outcome_of(cli):
    def run(*arguments):
        status, printed, _ = cli(*arguments, "--json")
        outcome = json.loads(printed)
        assert outcome["status"] == status
        return outcome

    return run


def mission_with(endurance, folder):
    (folder / "m.yaml").write_text(MISSION % endurance)
    return folder / "m.yaml"


def test_a_plan_comes_with_its_warnings_and_what_would_have_been_printed(outcome_of, tmp_path):
    outcome = outcome_of("plan", mission_with(2700, tmp_path), "--out", tmp_path / "p.json")
    assert (outcome["status"], outcome["refusals"]) == (0, [])
    assert "flat_ground_assumed" in [fault["code"] for fault in outcome["warnings"]]
    assert outcome["plan"] == json.loads((tmp_path / "p.json").read_text())
    assert "weir" in outcome["output"]


def test_a_refusal_has_its_code_and_a_remedy_that_plans(outcome_of, tmp_path):
    outcome = outcome_of("plan", mission_with(100, tmp_path))
    (fault,) = outcome["refusals"]
    assert (outcome["status"], fault["code"]) == (3, "endurance_short")
    (change,) = fault["remedies"][0]["changes"]
    assert change["path"] == ["vehicle", "endurance"]
    assert outcome_of("plan", mission_with(change["value"], tmp_path))["status"] == 0


def test_bad_input_has_its_field_and_its_figures(outcome_of, tmp_path):
    outcome = outcome_of("plan", mission_with(-300, tmp_path))
    (fault,) = outcome["refusals"]
    assert (outcome["status"], fault["code"], fault["path"]) == (2, "out_of_range", ["vehicle", "endurance"])
    assert fault["figures"]["given"]["value"] == -300


def test_an_invalid_plan_gives_each_violation(outcome_of, tmp_path):
    plan = outcome_of("plan", mission_with(2700, tmp_path))["plan"]
    plan["mission"]["targets"][0]["x"] += 5000
    (tmp_path / "p.json").write_text(json.dumps(plan))
    outcome = outcome_of("verify", tmp_path / "p.json")
    assert outcome["status"] == 1
    assert outcome["refusals"][0]["subjects"] == [{"kind": "target", "name": "weir"}]


def test_a_wrong_flag_is_json_too(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["plan", "--json", "--seed", "x"])
    (fault,) = json.loads(capsys.readouterr().out)["refusals"]
    assert (fault["code"], "--seed" in fault["message"]) == ("wrong_arguments", True)
