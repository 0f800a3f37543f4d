"""The forms come from the table of keys, and their grey values are those that hold."""

import copy
import random
import warnings

import pytest
from editors import MISSION
from form_values import DRAWN, FLEET, SCANS, edited_by, entered, forms_of, inputs_of, items_in, values_of

from uav_surveillance_planner.editor.document.defaults import default_at
from uav_surveillance_planner.editor.document.edits import edited
from uav_surveillance_planner.editor.document.identities import identified
from uav_surveillance_planner.editor.document.values import value_at
from uav_surveillance_planner.editor.forms.items import Command
from uav_surveillance_planner.editor.forms.sharing import things_form
from uav_surveillance_planner.editor.keys.rows import all_rows, mappings_in
from uav_surveillance_planner.formats.read.mission_file import mission_from_document
from uav_surveillance_planner.formats.read.values.documents import parse_yaml
from uav_surveillance_planner.formats.write.mission_document import whole_mission_document
from uav_surveillance_planner.formats.write.yaml_edits import flow_text


def reached_from(values):
    """Yield some values, and what each button that adds something makes of them."""
    yield values
    for form in forms_of(values):
        for item in items_in(form):
            if isinstance(item, Command) and item.edits and item.edits[0]["do"] != "remove":
                yield identified(edited(values, item.edits)[0], values)


def test_every_key_of_the_table_has_a_field():
    reached = set()
    for values in (values for text in DRAWN for values in reached_from(values_of(text))):
        for path, field in inputs_of(values).items():
            keys = tuple(step for step in path if isinstance(step, str))
            reached |= {(*keys, key) for key in field.keys} or {keys}
    assert {row.path for row in all_rows() if not mappings_in(row.schema)} - reached == set()


def test_a_key_that_cannot_apply_is_offered_only_if_the_file_has_it():
    road = ("targets", 2)
    assert (*road, "loops") not in inputs_of(values_of(MISSION + SCANS))
    values = values_of(MISSION + SCANS.replace("road,", "road, loops: 2,"))
    assert "Loops" in [item.label for item in things_form(values, [road]).items]
    assert entered(values, [*road, "loops"], "") == values_of(MISSION + SCANS)


def planned_from(values):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return whole_mission_document(mission_from_document(parse_yaml(flow_text(values))))


@pytest.mark.parametrize(
    "text",
    [
        MISSION.replace("target_defaults: {tilt_deg: [30, 90]}", "target_defaults: {resolution: 0.05}") + SCANS,
        MISSION.replace("[30, 90]", "[30, 80], azimuth_deg: [10, 200], loops: 2") + "tracking_margin: auto\n",
        FLEET.replace("focal_mm: 20", "gimbal: xacti").replace("140}", "140, camera: sony-rx1r-ii}") + "reserve: 90\n",
    ],
    ids=["scans", "defaults", "fleet"],
)
def test_to_write_a_grey_value_changes_nothing(text):
    values = values_of(text)
    expected = planned_from(values)
    greys = {path: default_at(values, path).value for path, field in inputs_of(values).items() if not any(field.texts)}
    # A mission keeps these apart from their defaults, which mean the same.
    stated = {"climb_rate", "sink_rate", "reserve", "min_share", "max_bank_deg", "pan_deg"}
    tried = 0
    for path, grey in greys.items():
        is_unlimited = grey in ([0, 360], [-90, 90])
        if grey is not None and path[-1] not in stated and not is_unlimited:
            tried += 1
            assert planned_from(edited_by(values, "set", path, value=grey)) == expected, path
    assert tried > 25


def test_greys_follow_the_camera_the_bank_and_the_fleet():
    fields = inputs_of(entered(values_of(FLEET), ["vehicle", "camera", "name"], "flir-duo-pro-r"))
    assert fields["vehicle", "camera", "pixels"].greys == ["640", "512"]
    assert fields["fleet", 1, "vehicle", "camera", "focal_mm"].greys == ["19"]
    assert fields["fleet", 1, "vehicle", "endurance"].greys == ["45"]
    # atan(20² / (9.80665 · 70)), and a fifth of 45 minutes.
    assert (fields["vehicle", "max_bank_deg"].greys, fields["reserve",].greys) == (["30.2"], ["9"])


def test_several_things_share_the_fields_that_all_have():
    values = values_of(MISSION.replace("weir,", "weir, tilt_deg: [40, 90],") + SCANS)
    fields = {item.label: item for item in things_form(values, [("targets", index) for index in range(4)]).items}
    assert list(fields) == ["Camera tilt", "Resolution", "Priority", "Time window"]
    assert (fields["Camera tilt"].greys, len(fields["Camera tilt"].things)) == (["mixed", "mixed"], 4)


def paths_in(value, path=()):
    steps = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else []
    for step, inner in steps:
        yield (*path, step)
        yield from paths_in(inner, (*path, step))


def test_no_wrong_value_hides_the_other_fields():
    draw = random.Random(1)
    sound = parse_yaml(DRAWN[0])
    for path in draw.sample([path for path in paths_in(sound) if len(path) < 4], 25):
        values = copy.deepcopy(sound)
        value_at(values, path[:-1])[path[-1]] = draw.choice(["many", 0, True, None, [], [[1], "a"], {"a": {}}])
        assert ("clearance",) in inputs_of(identified(values, {})), path
