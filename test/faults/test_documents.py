import json
import math
from dataclasses import replace

import numpy as np
import pytest

from uav_surveillance_planner import Change, Fault, Figure, InputError, Remedy, Subject, load_plan, save_plan

WARNING = Fault(
    "endurance_short",
    "'{name}' needs {needed:.0f} and {count} sorties",
    subjects=[Subject("target", "{a}")],
    remedies=[Remedy([Change(("tilt_deg",), [10, 90], Subject("target", "{a}")), Change(("reserve",), None)])],
    path=("targets", 0),
    name="{a}",
    needed=Figure(np.float64(1502.5), "s", "endurance"),
    count=np.int64(3),
)


def saved(plan, warnings, path):
    save_plan(replace(plan, warnings=warnings), path)
    return json.loads(path.read_text())


def test_a_plan_file_keeps_all_of_a_warning_and_still_lists_its_text(five_plan, tmp_path):
    document = saved(five_plan, [WARNING, "a program's own"], tmp_path / "plan.json")
    assert (document["format"], document["warnings"]) == (1, ["'{a}' needs 1502 s and 3 sorties", "a program's own"])
    fault, own = load_plan(tmp_path / "plan.json").warnings
    for name in ("code", "subjects", "figures", "remedies", "path"):
        assert getattr(fault, name) == getattr(WARNING, name)
    assert own.code == "remark"


def test_an_endless_figure_is_stored_as_null(five_plan, tmp_path):
    document = saved(five_plan, [Fault("refused", "{far}", far=Figure(math.inf, "m"))], tmp_path / "plan.json")
    assert document["faults"][0]["figures"] == {"far": {"value": None, "unit": "m", "key": ""}}


@pytest.mark.parametrize(
    "damage", [{"subjects": 3}, {"message": None}, {"figures": {"code": 1}}, {"figures": []}, {"remedies": [{}]}]
)
def test_damaged_faults_are_refused_by_name(five_plan, tmp_path, damage):
    document = saved(five_plan, [WARNING], tmp_path / "plan.json")
    document["faults"][0] |= damage
    (tmp_path / "plan.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=r"plan\.json: its faults"):
        load_plan(tmp_path / "plan.json")
