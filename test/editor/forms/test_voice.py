"""The editor says a fault with the labels and the units of its fields."""

import pytest

from uav_surveillance_planner.editor.forms.remedies import rounded, title_of
from uav_surveillance_planner.editor.forms.voice import said
from uav_surveillance_planner.faults import Change, Fault, Figure, Key, Remedy, Subject
from uav_surveillance_planner.planning.refusing.advice import Fix, offering, setting


def test_a_value_is_said_in_the_unit_of_its_field_and_nothing_is_to_be_typed():
    fault = Fault(
        "refused",
        "{field} must be positive, not {given}",
        typed="; give --endurance",
        where=["vehicle"],
        field=Key("endurance"),
        given=Figure(-300, key="endurance"),
    )
    assert said(fault) == "Aircraft: endurance must be positive, not -5 min"


def test_the_path_tells_two_keys_of_one_name_apart():
    def fault(*path):
        return Fault("refused", "{key.height} is {given}", path=path, given=Figure(3, key="height"))

    assert said(fault("radio", "height")) == "Antenna height is 3 m"
    assert said(fault("targets", 4, "height")) == "Aiming height is 3 m"


def test_a_cause_inside_a_cause_is_said_likewise():
    inner = Fault("refused", "{key.resolution} is {given:.3f}", given=Figure(0.025, "m", key="resolution"))
    fault = Fault(
        "refused", "after {time:.0f}, {cause}", where=["/site/a.csv", "row 3"], time=Figure(150, "s"), cause=inner
    )
    assert said(fault) == "a.csv: row 3: after 2.5 min, resolution is 2.5 cm/px"


def test_a_zone_is_called_a_zone_and_plain_text_passes():
    assert said(Fault("refused", "it is wrong", where=["keep_out 'mast'"])) == "Zone 'mast': it is wrong"
    assert said("a {brace}") == "A {brace}"


def test_advice_is_plain_english_in_the_editor_and_as_a_file_has_it_in_the_library():
    cause = Fault("refused", "target '{name}' cannot be served within its {key.max_range}", name="altitude: 5")
    fixes = [setting(("vehicle", "speed"), 17), setting(("targets", "tilt_deg"), [20, 90]), Fix("a higher altitude")]
    fault = offering(cause, fixes, "try {fixes}")
    assert fault.endswith("served within its max_range; try speed: 17 or tilt_deg: [20, 90] or a higher altitude")
    assert said(fault) == (
        "Target 'altitude: 5' cannot be imaged from within its longest range; "
        "try an airspeed of 17 m/s or a camera tilt of 20° to 90° or a greater flying height"
    )


@pytest.mark.parametrize(
    ("value", "key", "words"),
    [(110, "max_tour_time", "1.83 min"), (50 / 3.6, "speed", "13.9 m/s"), (89.001, "max_bank_deg", "89.001°")],
)
def test_a_number_that_was_worked_out_is_short_and_one_that_was_typed_is_whole(value, key, words):
    assert said(Fault("refused", "{given}", given=Figure(value, key=key))) == words


TARGETS = [Subject("target", name) for name in "abc"]


@pytest.mark.parametrize(
    ("changes", "title"),
    [
        ([Change(("vehicle", "endurance"), 1502)], "Set the endurance to 25.1 min"),
        ([Change(("reserve",), 119)], "Set the reserve to 1.9 min"),
        (
            [Change(("vehicle", "altitude"), 150, Subject("aircraft", "kite"))],
            "Set the flying height of 'kite' to 150 m",
        ),
        ([Change(("allow_gaps",), True, each) for each in TARGETS], "Turn on “Allow gaps” for 3 targets"),
        ([Change(("tilt_deg",), [20, 90], TARGETS[0])], "Set the camera tilt of 'a' to between 20° and 90°"),
        ([Change(("overlap",), [0.7, 0.6], TARGETS[0])], "Set the overlap of 'a' to 70% along and 60% across"),
        ([Change(("view",), "any", TARGETS[0])], "Set the view of 'a' to “from any side”"),
        ([Change(("target_defaults", "priority"), 1)], "Make the targets optional"),
        ([Change(("targets",), {"file": "a.xlsx", "sheet": "weirs"})], "Set the sheet to weirs"),
        ([Change((), None, TARGETS[0])], "Remove 'a'"),
        ([Change(("launch",), {"x": 1, "y": 2})], "Move the launch clear"),
        ([Change(("terrain",), "flat")], "The ground is level"),
    ],
)
def test_a_remedy_is_titled_by_its_changes(changes, title):
    assert title_of(rounded(Remedy(changes))) == title


def test_a_remedy_is_rounded_the_way_that_keeps_it_working():
    remedy = rounded(Remedy([Change(("vehicle", "endurance"), 1502), Change(("reserve",), 119)]))
    assert [change.value for change in remedy.changes] == [1506, 114]


def test_a_misspelt_key_is_mended_by_its_label():
    remedy = Remedy([Change(("vehicle", "sped"), None), Change(("vehicle", "speed"), 20)])
    assert title_of(remedy) == "Take it as “Airspeed”"
