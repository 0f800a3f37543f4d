"""Each fault finds its things, its field and its buttons."""

import pytest
from editors import MISSION
from form_values import FLEET, values_of

from uav_surveillance_planner import InputError
from uav_surveillance_planner.editor.document.folder import Folder
from uav_surveillance_planner.editor.document.reading import reading_of
from uav_surveillance_planner.editor.forms.problems import problems_of
from uav_surveillance_planner.faults import Change, Fault, Remedy, Subject
from uav_surveillance_planner.values.errors import reworded


def read(text, tmp_path):
    reading = reading_of(values_of(text), Folder(tmp_path / "m.yaml"))
    return reading, {thing.name: thing.id for thing in reading.things}


def test_things_are_found_by_subject_and_never_by_a_name_in_the_sentence(tmp_path):
    reading, ids = read(FLEET, tmp_path)
    fault = Fault("refused", "'weir' and the boundary", subjects=[Subject("target", "mill"), Subject("launch", "kite")])
    (problem,) = problems_of(reading, InputError(fault), [])
    assert problem.things == [ids["mill"], "launch"]


def test_a_fault_with_no_path_stands_on_the_field_that_its_remedy_changes(tmp_path):
    reading, ids = read(MISSION, tmp_path)
    wider = Remedy([Change(("max_range",), 300, Subject("target", "weir"))])
    (problem,) = problems_of(reading, None, [Fault("remark", "too near", remedies=[wider])])
    assert problem.field_id == f"{ids['weir']}/max_range"


def test_many_of_one_kind_are_one_problem_that_marks_them_all(tmp_path):
    targets = "".join(f"- {{name: t{k}, x: {k}00, y: 0, loops: -1}}\n" for k in range(1, 61))
    reading, _ = read(MISSION + targets + "laps: 0\n", tmp_path)
    problems = {problem.brief: problem for problem in problems_of(reading, None, [])}
    many = problems.pop("Loops must be at least 0, not -1")
    assert (many.message.endswith("(and 59 more like it)"), len(many.things), len(problems)) == (True, 60, 1)


@pytest.mark.parametrize("names", [["weir", "mill"], ["weir", "mill", "ford"]])
def test_one_button_mends_all_the_refusals_of_its_kind(names, tmp_path):
    reading, _ = read(MISSION + "- {name: ford, x: 0, y: 900}\n", tmp_path)
    remedies = [Remedy([Change(("max_range",), 300, Subject("target", name))]) for name in names]
    faults = [Fault("refused", "{name}", name=n, remedies=[own]) for n, own in zip(names, remedies, strict=True)]
    (offer,) = problems_of(reading, reworded(InputError(), faults), [])[0].remedies
    assert offer.title == f"Set the longest range of {len(names)} targets to 300 m"


def test_shared_lanes_are_a_note(tmp_path):
    reading, _ = read(MISSION, tmp_path)
    problems = problems_of(reading, None, [Fault("lanes_shared", "shared"), "a plain warning"])
    assert [problem.severity for problem in problems] == ["note", "warning"]


def test_a_remedy_mends_the_revision_that_it_was_found_for_and_no_other(editor):
    editor.edit({"do": "add", "kind": "line", "places": [[47.385, 8.53], [47.385, 8.56]]})
    editor.edit({"do": "add", "kind": "circle", "places": [[47.385, 8.55]]})
    editor.edit({"do": "set", "path": ["keep_out", 0, "radius"], "value": 250})
    status = editor.settled()
    (problem,) = status["problems"]
    names = {thing["id"]: thing["name"] for thing in editor.get("mission")["things"]}
    assert [names[each] for each in problem["things"]] == ["line 1", "zone 1"]
    remedy = {"revision": status["revision"], "changes": problem["remedies"][0]["changes"]}
    assert editor.post("do/remedy", **remedy) is None
    assert editor.settled()["isCurrent"]
    assert editor.post("do/remedy", **remedy)["code"] == "edit_outdated"
