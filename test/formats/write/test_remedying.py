"""A change means the same to a file as its user wrote it, and to the mission that was read from that."""

import copy
import math

import pytest
from remedies import document_of

from uav_surveillance_planner import Change, InputError, Remedy, Subject
from uav_surveillance_planner.formats.read.mission_file import mission_from_document
from uav_surveillance_planner.formats.write.mission_document import whole_mission_document
from uav_surveillance_planner.formats.write.remedying import with_remedy
from uav_surveillance_planner.operations.remedying import apply_remedy

A = Subject("target", "a")
HAWK = Subject("aircraft", "hawk")
FLEET = """
vehicle: {speed: 20, max_bank_deg: 30, altitude: 110, camera: sony-a6000, endurance: 900}
launch: {x: 0, y: 0}
separation: {horizontal: 100, vertical: 20}
target_defaults: {tilt_deg: [30, 90], aircraft: hawk}
fleet:
  - {name: hawk, vehicle: {altitude: 150}}
  - {name: kite, vehicle: {turn_radius: 90, endurance: 1000, camera: sony-a7r-iv}, max_tour_time: 500}
  - {name: owl, vehicle: {camera: none}}
"""
PLOTS = """
vehicle: {speed: 20, turn_radius: 70, altitude: 110, camera: sony-a6000}
targets:
  - name: a + b
    area: [[0, 0], [200, 0], [200, 100], [0, 100]]
    resolution: 0.05
    plots: [{name: a, area: [[0, 0], [100, 0], [0, 100]]}, {name: b, area: [[100, 0], [200, 0], [200, 100]]}]
"""


def rounded(value):
    if isinstance(value, dict):
        return {key: rounded(own) for key, own in value.items()}
    if isinstance(value, list):
        return [rounded(own) for own in value]
    return round(value, 1) + 0.0 if isinstance(value, float) else value


def changed(text, *changes):
    document = document_of(text)
    before = copy.deepcopy(document)
    from_file = mission_from_document(with_remedy(document, Remedy(changes)))
    from_mission = apply_remedy(mission_from_document(document), Remedy(changes))
    assert document == before
    assert rounded(whole_mission_document(from_file)) == rounded(whole_mission_document(from_mission))
    return from_file


def test_a_key_takes_the_place_of_its_rival_in_any_case():
    mission = changed(
        "vehicle: {Speed: 20, MAX_BANK_DEG: 30, altitude: 110}\ntargets: [{Name: a, x: 9, y: 0, Dwell_Time: 60}]",
        Change(("vehicle", "turn_radius"), 50),
        Change(("loops",), 2, A),
    )
    assert (mission.vehicle.turn_radius, mission.targets[0].loops, mission.targets[0].dwell_time) == (50, 2, 0)


def test_a_change_to_the_vehicle_reaches_every_aircraft():
    mission = changed(
        FLEET,
        Change(("vehicle", "endurance"), 2000),
        Change(("vehicle", "max_bank_deg"), 45),
        Change(("vehicle", "camera", "focal_mm"), 50),
        Change(("max_tour_time",), None),
    )
    hawk, kite, owl = mission.vehicles
    assert {each.endurance for each in mission.vehicles} == {2000}
    assert {round(each.turn_radius) for each in mission.vehicles} == {41}
    assert (hawk.camera.focal_mm, kite.camera.focal_mm, kite.camera.pixels[0], owl.camera) == (50, 50, 9504, None)
    assert mission.fleet[1].max_tour_time is None


def test_a_member_keeps_what_it_inherited_of_a_section_that_changes():
    mission = changed(
        FLEET, Change(("vehicle", "camera", "focal_mm"), 50, HAWK), Change(("launch", "heading_deg"), 90, HAWK)
    )
    assert [each.camera and each.camera.focal_mm for each in mission.vehicles] == [50, 35, None]
    assert (mission.fleet[0].launch.yaws, mission.launch.yaws) == ((0,), ())


def test_a_key_that_is_removed_does_not_come_back_from_the_defaults():
    mission = changed(FLEET, Change(("aircraft",), None, A))
    assert [each.aircraft for each in mission.targets] == [None, ("hawk",)]


def test_moving_the_launch_that_implies_the_origin_moves_nothing_else():
    text = "launch: {lat: 47.39, lon: 8.54}\nrecovery: {lat: 47.4, lon: 8.54}"
    mission = changed(text, Change(("launch",), {"x": 300, "y": -400}))
    assert (mission.origin.lat, mission.targets[0].x) == (47.39, 900)
    assert math.dist((mission.launch.x, mission.launch.y), (300, -400)) < 0.02
    written = with_remedy(document_of(text), Remedy([Change(("launch",), {"x": 300, "y": -400})]))
    assert list(written["launch"]) == ["lat", "lon"]


def test_a_plot_of_a_joined_area_is_changed_by_its_own_name():
    mission = changed(PLOTS, Change(("resolution",), 0.1, A))
    assert [(each.name, each.resolution) for each in mission.targets] == [("a", 0.1), ("b", 0.05)]


def test_things_are_removed_by_name_and_ground_is_stated_to_be_flat():
    mission = changed(
        "keep_out: [{name: 7, x: 0, y: 900, radius: 50}]",
        Change((), None, A),
        Change((), None, Subject("zone", "7")),
        Change(("terrain",), "flat"),
    )
    assert ([each.name for each in mission.targets], mission.keep_out, mission.flat_ground) == (["b"], (), True)


def test_a_target_of_another_file_can_be_left_out_and_is_otherwise_refused_by_name(tmp_path):
    (tmp_path / "masts.csv").write_text("name,x,y\na,900,0\nb,900,700\n")
    document = document_of("targets: masts.csv")
    fewer = mission_from_document(with_remedy(document, Remedy([Change((), None, A)])), tmp_path.joinpath)
    assert [each.name for each in fewer.targets] == ["b"]
    with pytest.raises(InputError, match=r"target 'a'; make the change in masts\.csv") as raised:
        with_remedy(document, Remedy([Change(("loops",), 0, A)]))
    assert (raised.value.refusals[0].code, raised.value.refusals[0].subjects) == ("remedy_in_another_file", (A,))


@pytest.mark.parametrize("change", [Change(("loops",), 0, Subject("target", "c")), Change(("targets", 5, "loops"), 0)])
def test_a_remedy_for_another_mission_is_refused(change):
    with pytest.raises(InputError) as raised:
        with_remedy(document_of("{}"), Remedy([change]))
    assert raised.value.refusals[0].code == "remedy_does_not_fit"
