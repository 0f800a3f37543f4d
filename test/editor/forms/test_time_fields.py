"""The fields of the clock: what they take, what they show, and where their faults stand."""

import pytest
from editors import MISSION
from form_values import entered, inputs_of, values_of

from uav_surveillance_planner import InputError
from uav_surveillance_planner.editor.adding.importing import with_targets_spelt_out
from uav_surveillance_planner.editor.document.folder import Folder
from uav_surveillance_planner.editor.document.reading import reading_of
from uav_surveillance_planner.editor.document.values import value_at
from uav_surveillance_planner.editor.forms.problems import problems_of
from uav_surveillance_planner.editor.forms.voice import said
from uav_surveillance_planner.faults import Change, Fault, Remedy, Subject

TIMED = MISSION + "start_time: 2027-06-01 13:00+02:00\n"
WINDOW = ("targets", 0, "window")


def read(values, folder):
    return reading_of(values, Folder(folder / "m.yaml"))


@pytest.mark.parametrize(
    ("text", "shown", "windows"),
    [
        ("13:30-13:45", "13:30 to 13:45", [(1800, 2700)]),
        ("from 1:30 pm to 2 pm", "1:30 pm to 2 pm", [(1800, 3600)]),
        ("600, 900", "600 s to 900 s", [(600, 900)]),
        ("1,5 min to 1 h", "90 s to 3600 s", [(90, 3600)]),
        ("13:10 to 13:20; 1800 to 1900;", "13:10 to 13:20; 1800 s to 1900 s", [(600, 1200), (1800, 1900)]),
        ("until 13:10; after 14:00", "until 13:10; from 14:00", [(0, 600), (3600, 1e7)]),
        ("23:50 to 00:10", "23:50 to 00:10", [(39000, 40200)]),
        ("Any time", "any", []),
    ],
)
def test_a_window_is_shown_in_a_form_that_can_be_typed_again(text, shown, windows, tmp_path):
    values = entered(values_of(TIMED), WINDOW, text)
    assert list(read(values, tmp_path).mission.targets[0].windows) == windows
    assert inputs_of(values)[WINDOW].texts == [shown]
    assert entered(values, WINDOW, shown) == values
    assert entered(values, WINDOW, "") == values_of(TIMED)


def test_a_clock_time_stays_when_the_start_time_moves_and_seconds_move_with_it(tmp_path):
    values = entered(entered(values_of(TIMED), WINDOW, "13:30 to 13:45"), ["land_by"], "90 min")
    values = entered(entered(values, ["time_margin"], "5"), ["start_time"], "2027-06-02 13:20+02:00")
    mission = read(values, tmp_path).mission
    assert (mission.targets[0].windows, mission.land_by, mission.time_margin) == (((600, 1500),), 5400, 0.05)


def test_a_margin_that_the_file_gives_in_percent_is_shown_with_one_sign():
    field = inputs_of(values_of(MISSION + "time_margin: 5%\n"))["time_margin",]
    assert (field.texts, field.unit) == (["5"], "%")


@pytest.mark.parametrize(
    ("path", "text", "words"),
    [
        (WINDOW, "13:30", "an opening and a closing"),
        (WINDOW, ";", "an opening and a closing"),
        (WINDOW, "from noon", "must be seconds, a time such as 14:30"),
        (["land_by"], "25:00", "must be seconds, a time such as 14:30"),
        (["start_time"], "13:00", "a date and a time with its zone"),
        (["start_time"], "1/6/2027 13:00", "begin with the year"),
        (["time_margin"], "0.05", "write 5 for 5%"),
    ],
)
def test_what_is_no_time_is_refused_at_once(path, text, words):
    with pytest.raises(InputError) as refusal:
        entered(values_of(TIMED), path, text)
    assert words in said(refusal.value.refusals[0])


@pytest.mark.parametrize(
    ("mission", "path", "text", "code"),
    [
        (MISSION, WINDOW, "13:30 to 13:45", "start_time_needed"),
        (MISSION, ("land_by",), "15:00", "start_time_needed"),
        (TIMED, WINDOW, "13:45 to 13:30", "bad_window"),
        (MISSION, ("start_time",), "2027-06-01 13:00", "time_zone_needed"),
    ],
)
def test_a_time_that_does_not_fit_the_mission_is_kept_with_a_fault_at_its_field(mission, path, text, code, tmp_path):
    values = entered(values_of(mission), path, text)
    (problem,) = problems_of(read(values, tmp_path), None, [])
    assert (problem.code, problem.field_id.split("/")[-1]) == (code, path[-1])
    assert inputs_of(values)[path].texts == [text]


@pytest.mark.parametrize(
    ("mission", "titles"),
    [
        (MISSION, ["Set the time window of 'weir' to “600 s to 930 s”", "Set the latest touchdown to 5400 s"]),
        (TIMED, ["Set the time window of 'weir' to “13:10 to 13:15:30”", "Set the latest touchdown to 14:30"]),
    ],
)
def test_a_remedys_button_has_the_missions_own_kind_of_time(mission, titles, tmp_path):
    remedies = [
        Remedy([Change(("window",), [600, 930], Subject("target", "weir"))]),
        Remedy([Change(("land_by",), 5400)]),
    ]
    (problem,) = problems_of(read(values_of(mission), tmp_path), None, [Fault("remark", "late", remedies=remedies)])
    assert [offer.title for offer in problem.remedies] == titles


def test_a_tour_with_a_window_is_offered_a_launch(tmp_path):
    tour = values_of(
        MISSION.replace("launch: {", "start: {heading_deg: 0, ").replace("weir,", "weir, window: [0, 90],")
    )
    (problem,) = problems_of(read(tour, tmp_path), None, [])
    assert problem.remedies[0].title == "Put a launch in place of the start"


def test_targets_that_are_copied_from_a_file_keep_their_windows(tmp_path):
    (tmp_path / "sites.csv").write_text("name,x,y,window\nown,0,500,13:10-13:20\nusual,0,900,\nfree,500,900,any\n")
    text = TIMED.replace("[30, 90]}", "[30, 90], window: 14:00 to 15:00}").replace(
        "targets:\n", "targets:\n- sites.csv\n"
    )
    before = read(values_of(text), tmp_path)
    values = with_targets_spelt_out(before.values, before.mission)
    assert [value_at(entry, ["window"]) for entry in values["targets"][2:]] == [["13:10", "13:20"], None, "any"]
