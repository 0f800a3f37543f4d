"""Each of the planner's remedies, applied, gives a mission that plans."""

import pytest
from hills import write_ground
from remedies import assert_remedies_work, document_of, faults_of

from uav_surveillance_planner import Change, InfeasibleError, Subject, plan_tour
from uav_surveillance_planner.formats.read.mission_file import mission_from_document
from uav_surveillance_planner.operations.remedying import apply_remedy
from uav_surveillance_planner.planning import solve
from uav_surveillance_planner.planning.advice import diagnosis
from uav_surveillance_planner.planning.advice.skipped import skipped_faults


def vehicle(more):
    return "vehicle: {speed: 20, turn_radius: 70, altitude: 110, " + more + "}\n"


def one_target(more):
    return "targets: [{name: a, x: 900, y: 0, " + more + "}]\n"


LAUNCH = "launch: {x: 0, y: 0}\n"
CAMERA = vehicle("camera: sony-a6000")
FIELD = "area: [[300, 0], [500, 0], [500, 200], [300, 200]]"
HILLS = vehicle("climb_rate: 3, sink_rate: 3") + "origin: {lat: 47.39, lon: 8.54}\n"
TWO_AIRCRAFT = "fleet: [{name: hawk}, {name: kite}]\nseparation: {horizontal: 100, vertical: 20}\n"
PLOTS = CAMERA + (
    "targets: [{name: a, area: [[0, 300], [200, 300], [200, 500], [0, 500]]},"
    " {name: b, area: [[200, 300], [400, 300], [400, 500], [200, 500]]}]\n"
)
CASES = [
    ("view_too_narrow", one_target("loops: 1, tilt_deg: [60, 90]")),
    ("view_too_narrow", one_target("loops: 1, tilt_deg: [15, 60], azimuth_deg: [350, 10]")),
    ("resolution_too_fine", CAMERA + LAUNCH + one_target("resolution: 0.01")),
    # The altitude that would do is under the turn height.
    ("resolution_too_fine", CAMERA + LAUNCH + one_target("resolution: 0.005")),
    # A longer lens would be too slow for the field.
    ("resolution_too_fine", CAMERA + "targets: [{name: a, x: 900, y: 0, resolution: 0.002}, {name: b, " + FIELD + "}]"),
    ("range_too_short", one_target("max_range: 100")),
    ("target_too_tall", one_target("height: 120")),
    ("more_targets", "targets: [" + ", ".join(f"{{name: t{k}, x: {k}00, y: 0, height: 120}}" for k in range(6)) + "]"),
    (
        "beyond_camera_limits",
        vehicle("camera: {name: sony-a6000, tilt_deg: [-20, -10]}") + one_target("tilt_deg: [60, 90]"),
    ),
    ("target_barred", "keep_out: [{name: z, x: 900, y: 0, radius: 250}]"),
    (
        "no_view_found",
        one_target("loops: 1") + "keep_out: [{name: z, x: 900, y: 0, radius: 100},"
        " {name: y, x: 900, y: 150, radius: 60}]",
    ),
    ("beyond_the_radio", "radio: {x: 0, y: 0, height: 2, range: 700}"),
    ("cannot_be_scanned", CAMERA + LAUNCH + "targets: [{name: a, resolution: 0.01, " + FIELD + "}]"),
    (
        "part_not_imaged",
        CAMERA + "targets: [{name: a, line: [[300, 0], [1500, 0]]}]\nkeep_out: [{name: z, x: 1500, y: 0, radius: 300}]",
    ),
    ("station_in_zone", "keep_out: [{name: z, x: 0, y: 0, radius: 50}]"),
    (
        "station_in_zone",
        vehicle("endurance: 150") + "launch: {lat: 47.39, lon: 8.54}\nkeep_out: [{name: z, x: 0, y: 0, radius: 50}]",
    ),
    (
        "start_outside_band",
        HILLS + "start: {x: 0, y: 0, heading_deg: 90, z: 10}\nterrain: {file: level.tif, min_height: 50}",
    ),
    ("airfield_unusable", "launch: {x: 0, y: 0, heading_deg: 0}\nkeep_out: [{name: z, x: 0, y: 150, radius: 60}]"),
    ("no_route_found", "keep_out: [{name: z, polygon: [[20, -300], [60, -300], [60, 300], [20, 300]]}]"),
    ("initial_time_short", "max_initial_time: 5"),
    ("initial_time_short", LAUNCH + "max_initial_time: 5"),
    ("tour_time_short", "base: {x: 0, y: 0}\nmax_tour_time: 110"),
    (
        "endurance_short",
        vehicle("endurance: 400")
        + LAUNCH
        + "reserve: 200\ntargets: [{name: a, x: 1200, y: 0}, {name: b, x: -1200, y: 0}]",
    ),
    (
        "cannot_keep_apart",
        TWO_AIRCRAFT
        + "base: {x: 0, y: 0}\n"
        + "targets: [{name: a, x: 900, y: 0, aircraft: hawk}, {name: b, x: 900, y: 700, aircraft: kite}]",
    ),
    ("target_skipped", "targets: [{name: a, x: 900, y: 0}, {name: b, x: 0, y: 700, max_range: 100, priority: 1}]"),
    ("lanes_shared", PLOTS),
    ("unit_slip", vehicle("endurance: 3000") + LAUNCH + "reserve: 10"),
    ("unit_slip", LAUNCH + "max_sorties: 2\nturnaround: 5"),
]
ALSO_TESTED = ["viewpoint_out_of_reach"]


@pytest.fixture(autouse=True)
def _quick_trials(monkeypatch):
    monkeypatch.setattr(diagnosis, "_TRIAL_SECONDS", 0.05)


@pytest.mark.parametrize(("code", "text"), CASES, ids=[code for code, _ in CASES])
def test_each_remedy_plans(code, text, tmp_path):
    if "level.tif" in text:
        write_ground(tmp_path / "level.tif", lambda x, y: 0 * x + 0 * y, cell=100.0)
    assert_remedies_work(code, text, tmp_path)


def test_a_viewpoint_whose_tolerance_was_not_widened_enough_is_taken_out(monkeypatch):
    monkeypatch.setattr(solve, "with_needed_tolerances", lambda mission, *_: mission)
    assert_remedies_work("viewpoint_out_of_reach", one_target("viewpoint: {east: 900, north: 0, tolerance: 5}"))


def test_a_short_battery_has_three_ways_out_and_the_longer_one_keeps_the_reserve():
    text = dict(CASES)["endurance_short"]
    _, (fault,) = faults_of(document_of(text))
    longer, more, fewer = (remedy.changes for remedy in fault.remedies)
    needed = fault.figures["needed"].value
    assert (longer, more) == ((Change(("vehicle", "endurance"), needed),), (Change(("max_sorties",), 2),))
    assert fewer == (Change(("target_defaults", "priority"), 1),)
    plan = plan_tour(apply_remedy(mission_from_document(document_of(text)), fault.remedies[0]))
    assert 200 <= needed - plan.route.flight.endurance_used < 210


def test_more_sorties_are_not_offered_if_not_even_one_optional_target_fits():
    text = vehicle("endurance: 100") + LAUNCH + one_target("priority: 1")
    fault = assert_remedies_work("endurance_short", text)
    assert ("even one target" in fault, len(fault.remedies)) == (True, 1)


def test_a_radio_that_cannot_reach_the_take_off_is_blamed_and_not_the_ground():
    text = LAUNCH + "radio: {x: 0, y: 0, height: 2, range: 150}\ntargets: [{name: a, x: 50, y: 0}]"
    _, (fault,) = faults_of(document_of(text))
    assert (fault.code, "a longer range" in fault) == ("airfield_unusable", True)


FAR_ZONE = "keep_out: [{name: z, x: 0, y: -900, radius: 50}]\n"


@pytest.mark.parametrize(
    ("code", "text", "key", "value"),
    [
        ("range_too_short", FAR_ZONE, "max_range", 20),
        ("resolution_too_fine", CAMERA + FAR_ZONE, "resolution", 0.001),
        ("target_too_tall", "fleet: [{name: hawk}]\nseparation: {horizontal: 100, vertical: 20}\n", "height", 150),
    ],
)
def test_a_target_is_not_removed_where_another_value_would_do(code, text, key, value):
    targets = f"targets: [{{name: a, x: 900, y: 0, {key}: {value}}}, {{name: b, x: 900, y: 700}}]"
    fault = assert_remedies_work(code, text + targets)
    assert [change.path for change in fault.remedies[0].changes] == [(key,)]


def test_a_longer_endurance_shortens_no_other_aircrafts():
    fleet = (
        "fleet: [{name: hawk, vehicle: {endurance: 100}}, {name: kite, vehicle: {endurance: 9000, altitude: 140}}]\n"
    )
    text = LAUNCH + fleet + "separation: {horizontal: 100, vertical: 20}\n" + one_target("aircraft: hawk")
    _, (fault,) = faults_of(document_of(text))
    assert [change.subject for change in fault.remedies[0].changes] == [Subject("aircraft", "hawk")]


def test_each_refused_target_is_a_fault_of_its_own():
    text = "target_defaults: {tilt_deg: [30, 90], max_range: 100}"
    with pytest.raises(InfeasibleError) as raised:
        plan_tour(mission_from_document(document_of(text)))
    first, second = raised.value.refusals
    assert (first.subjects, second.subjects) == ((Subject("target", "a"),), (Subject("target", "b"),))
    assert (str(raised.value), raised.value.targets) == (f"{first}\n{second}", ("a", "b"))


def test_a_warning_names_the_plots_and_not_the_area_that_they_were_joined_into():
    zone = "keep_out: [{name: z, x: 400, y: 500, radius: 150}]\ntarget_defaults: {allow_gaps: true, nadir: true}"
    _, warnings = faults_of(document_of(PLOTS + zone))
    subjects = {warning.code: warning.subjects for warning in warnings}
    assert subjects["gap_left"] == subjects["lanes_shared"] == (Subject("target", "a"), Subject("target", "b"))


@pytest.mark.parametrize("limit", [vehicle("endurance: 250") + LAUNCH, "base: {x: 0, y: 0}\nmax_tour_time: 120\n"])
def test_a_target_that_does_not_fit_is_a_fault_whose_remedy_takes_it_in(limit):
    targets = "targets: [{name: a, x: 900, y: 0, priority: 2}, {name: b, x: -2500, y: 0, priority: 1}]"
    mission = mission_from_document(document_of(limit + targets))
    (fault,) = skipped_faults(plan_tour(mission))
    assert (fault.code, fault.subjects) == ("target_skipped", (Subject("target", "b"),))
    assert not plan_tour(apply_remedy(mission, fault.remedies[0])).skipped
