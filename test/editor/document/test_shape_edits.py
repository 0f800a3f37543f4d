"""The map's edits of a mission's values."""

import pytest

from uav_surveillance_planner.editor.document.edits import Editing
from uav_surveillance_planner.values.errors import InputError

SQUARE = [[0, 0], [400, 0], [400, 400], [0, 400]]
HOLE = [[50, 50], [90, 50], [90, 90]]


def editing(**values):
    return Editing({"start": {"x": 0, "y": 0, "heading_deg": 0}, **values})


def test_a_hole_joins_the_others_in_its_areas_own_units():
    edits = editing(targets=[{"name": "plot", "Area": SQUARE, "Holes": [HOLE]}])
    edits.add_hole(["targets", 0], [[200, 100], [200, 150], [250, 150]])
    assert edits.values["targets"][0]["Holes"] == [HOLE, [[100, 200], [150, 200], [150, 250]]]


def test_a_hole_or_a_branch_goes_whole_once_it_has_no_corner_to_spare():
    river = [[[0, 0], [9, 9]], [[9, 9], [20, 9]]]
    edits = editing(targets=[{"name": "plot", "area": SQUARE, "holes": [HOLE, HOLE]}, {"name": "river", "line": river}])
    edits.remove_corner(["targets", 0, "holes", 1, 0])
    assert edits.values["targets"][0]["holes"] == [HOLE]
    edits.remove_corner(["targets", 0, "holes", 0, 0])
    edits.remove_corner(["targets", 1, "line", 1, 1])
    assert edits.values["targets"] == [{"name": "plot", "area": SQUARE}, {"name": "river", "line": river[:1]}]


@pytest.mark.parametrize(
    ("path", "least"), [(["boundary", 0], 3), (["targets", 0, "line", 0], 2), (["targets", 1, "line", 0, 0], 2)]
)
def test_the_last_corners_of_a_thing_are_kept(path, least):
    line = [[0, 0], [9, 9]]
    edits = editing(boundary=HOLE, targets=[{"name": "road", "line": line}, {"name": "river", "line": [line]}])
    with pytest.raises(InputError) as refusal:
        edits.remove_corner(path)
    (fault,) = refusal.value.refusals
    assert (fault.code, fault.figures["least"]) == ("too_few_corners", least)


def test_a_new_station_takes_over_only_from_those_that_it_cannot_stand_beside():
    edits = editing(base={"x": 5, "y": 5}, fleet=[{"name": "hawk", "start": {"x": 1, "y": 1, "heading_deg": 0}}])
    edits.add("recovery", [[20, 10]])
    edits.add_own_station(["fleet", 0], "launch", [40, 30])
    assert list(edits.values) == ["start", "fleet", "recovery"]
    assert edits.values["fleet"] == [{"name": "hawk", "launch": {"x": 30, "y": 40}}]
