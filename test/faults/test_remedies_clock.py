"""A refusal of the clock names the windows that conflict, and each of its remedies gives a mission that plans."""

import pytest
from remedies import assert_remedies_work, document_of, faults_of

from uav_surveillance_planner import InfeasibleError, Subject, plan_tour
from uav_surveillance_planner.formats.read.mission_file import mission_from_document

LAUNCH = "launch: {x: 0, y: 0}\n"
AT_ONE = "start_time: 2027-06-01 13:00+02:00\n"
SHORT_BATTERY = "vehicle: {speed: 20, turn_radius: 70, altitude: 110, endurance: 900}\n"


def two_targets(first, second):
    return f"targets: [{{name: a, x: 2000, y: 0, {first}}}, {{name: b, x: 2000, y: 2400, {second}}}]\n"


TOO_SOON = LAUNCH + two_targets("window: [0, 30]", "loops: 0")
TOO_BRIEF = LAUNCH + "time_margin: 0.1\n" + two_targets("window: [600, 700], dwell_time: 80", "loops: 0")
AT_ONCE = LAUNCH + AT_ONE + two_targets('window: ["13:10", "13:10:30"]', 'window: ["13:10", "13:10:30"]')
HOME_LATE = LAUNCH + "land_by: 700\n" + two_targets("loops: 0", "window: [600, 900]")
LONG_WAIT = LAUNCH + SHORT_BATTERY + two_targets("window: [0, 200]", "window: [1500, 1600]")
CASES = [
    ("window_too_short", TOO_SOON),
    ("window_too_short", TOO_BRIEF),
    ("window_missed", AT_ONCE),
    ("lands_too_late", HOME_LATE),
    ("clock_over_limit", LONG_WAIT),
]
# For each case, words of its message and the keys that its remedies change.
EXPECTED = {
    TOO_SOON: ("0 s to 30 s: it cannot be imaged by then", {"window", "priority"}),
    TOO_BRIEF: ("its visit needs at least", {"window", "time_margin", "priority"}),
    AT_ONCE: ("comes first and opens at 13:10:00", {"window", "priority"}),
    HOME_LATE: ("since 'b' comes first and opens at 600 s", {"land_by", "window", "priority"}),
    LONG_WAIT: ("'b' opens at 1500 s and 'a' closes at 200 s", {"endurance", "window", "max_sorties", "priority"}),
}


@pytest.mark.parametrize(("code", "text"), CASES, ids=[code for code, _ in CASES])
def test_the_cause_is_named_and_each_remedy_plans(code, text):
    words, changed_keys = EXPECTED[text]
    fault = assert_remedies_work(code, text)
    assert words in fault
    assert {change.path[-1] for remedy in fault.remedies for change in remedy.changes} == changed_keys


def test_an_optional_target_that_is_skipped_for_its_window_says_so():
    plans, warnings = faults_of(document_of(LAUNCH + two_targets("window: [0, 30], priority: 1", "loops: 0")))
    (warning,) = (each for each in warnings if each.code == "target_skipped")
    assert plans
    assert warning.subjects == (Subject("target", "a"),)
    assert "does not fit its window, 0 s to 30 s" in warning


@pytest.mark.parametrize("text", [HOME_LATE, "base: {x: 0, y: 0}\nmax_tour_time: 60\n"], ids=["clock", "limit"])
def test_a_refusal_says_that_more_time_may_help_only_if_the_search_had_a_time_limit(text):
    mission = mission_from_document(document_of(text))
    with pytest.raises(InfeasibleError) as raised:
        plan_tour(mission, time_limit=0.1)
    assert str(raised.value).endswith(". More planning time than 0.1 s may also help")
    assert raised.value.refusals[0].remedies
    with pytest.raises(InfeasibleError) as raised:
        plan_tour(mission)
    assert "planning time" not in str(raised.value)
