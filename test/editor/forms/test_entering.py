"""What is typed into a field becomes a value in the file's unit, or is refused in the field's."""

import pytest
from editors import MISSION
from form_values import FLEET, edited_by, entered, values_of

from uav_surveillance_planner import InputError
from uav_surveillance_planner.editor.document.values import value_at
from uav_surveillance_planner.editor.forms.voice import said

AREA = MISSION + "- {name: field, area: [[0, 0], [90, 0], [0, 90]]}\nkeep_out: [{name: z, x: 0, y: 900, radius: 9}]\n"
HEADINGS = ["launch", "heading_deg"]
ENDURANCE = ["vehicle", "endurance"]
CAMERA = ["vehicle", "camera"]


@pytest.mark.parametrize(
    ("path", "text", "value"),
    [
        (["vehicle", "altitude"], "400 ft", 121.92),
        (["vehicle", "speed"], "35kt", pytest.approx(18.00556, abs=1e-5)),
        (ENDURANCE, "1 h", 3600),
        (ENDURANCE, "22,5", 1350),
        (["vehicle", "max_bank_deg"], "32,5 °", 32.5),
        ([*CAMERA, "focal_mm"], "3,5 cm", 35),
        (["targets", 0, "resolution"], "2 cm", 0.02),
        (["targets", 0, "resolution"], "2,5", 0.025),
        (["targets", 0, "priority"], "High", "high"),
        (["targets", 0, "tilt_deg"], ["40", None], [40, "90"]),
        (["targets", 2, "overlap"], ["75 %", "1"], [0.75, 0.01]),
        (["targets", 2, "area"], "x 0, y 0\nx=1 km; y=0\n47.4, 8.5", [[0, 0], [1000, 0], {"lat": 47.4, "lon": 8.5}]),
        (["keep_out", 0, "radius"], "150,5", 150.5),
        (["keep_out", 0, "radius"], "1 500", 1500),
        (["keep_out", 0, "radius"], "0,500 km", 500),
        (["tracking_margin"], "Auto", "auto"),
        (HEADINGS, "90, 270", [90, 270]),
        (HEADINGS, "90 270", [90, 270]),
        (HEADINGS, "90,5; 270,5", [90.5, 270.5]),
        (HEADINGS, "90.5", 90.5),
    ],
)
def test_a_field_takes_units_and_decimal_commas(path, text, value):
    assert value_at(entered(values_of(AREA), path, text), path) == value


@pytest.mark.parametrize(
    ("path", "text", "words"),
    [
        (ENDURANCE, "-5", "not -5 min"),
        (ENDURANCE, "5 m", "its unit can be s, min, h"),
        (["vehicle", "altitude"], "1,500", "thousands or a decimal mark"),
        (["vehicle", "altitude"], "1e999", "finite"),
        (["vehicle", "speed"], "", "Airspeed is needed"),
        (["keep_out", 0, "radius"], "", "Radius is needed"),
        (["keep_out", 0, "radius"], "0", "at least 0.01 m, not 0 m"),
        (["target_defaults", "tilt_deg"], ["", ""], "Camera tilt is needed"),
        (["targets", 0, "loops"], "1,5", "whole number"),
        (["targets", 0, "name"], "mill", "has the name 'mill'"),
        (["targets", 2, "overlap"], ["0,65", None], "write 65 for 65%"),
        (["targets", 2, "overlap"], ["150", None], "at most 95%, not 150%"),
        (["targets", 2, "area"], "x 0, y 0\nx 5, y 5", "at least 3"),
        (["laps"], "many", "a number or max"),
        (HEADINGS, "90,270", "write 90, 270"),
        (HEADINGS, "0,180", "write 0, 180"),
    ],
)
def test_what_cannot_be_taken_is_refused_in_the_fields_words(path, text, words):
    with pytest.raises(InputError) as refusal:
        entered(values_of(AREA), path, text)
    assert words in said(refusal.value.refusals[0])


def test_a_typed_place_replaces_the_old_one_and_moves_nothing_else():
    values = edited_by(values_of(MISSION), "enter_place", ["launch"], text="47°24'N 8°33'E")
    assert (values["launch"], values["origin"]) == ({"lat": 47.4, "lon": 8.55}, {"lat": 47.39, "lon": 8.54})
    values = edited_by(values, "enter_place", ["targets", 1], text="x 10, y -20,5")
    assert values["targets"][1] == {"name": "mill", "x": 10, "y": -20.5}


def test_another_camera_keeps_nothing_of_the_old_but_its_gimbal():
    own = "{name: siyi, sensor_mm: [9, 6], pixels: [900, 600], focal_mm: 20}"
    values = values_of(MISSION.replace("{name: sony-a6000, focal_mm: 20}", own))
    values = entered(values, [*CAMERA, "name"], "flir-duo-pro-r")
    assert value_at(values, CAMERA) == {"name": "flir-duo-pro-r", "gimbal": "siyi"}
    values = entered(values, [*CAMERA, "name"], "")
    assert value_at(values, CAMERA).keys() >= {"sensor_mm", "pixels", "focal_mm"}


def test_clearing_goes_back_to_the_default():
    start = values_of(MISSION)
    sensor = [*CAMERA, "sensor_mm"]
    narrower = entered(start, sensor, ["20", None])
    assert value_at(narrower, sensor) == [20, 15.6]
    assert entered(narrower, sensor, ["", None]) == entered(narrower, sensor, ["", ""]) == start
    windy = entered(entered(start, ["wind", "speed"], "4"), ["wind", "from_deg"], "270")
    assert entered(windy, ["wind", "speed"], "")["wind"] == {"speed": 0, "from_deg": 270}


def test_a_view_and_its_bearings_stay_in_agreement():
    view, bearings = (["targets", 0, key] for key in ("view", "azimuth_deg"))
    sector = entered(entered(values_of(MISSION), view, "full"), bearings, ["90", "180"])
    assert value_at(sector, view) is None
    assert value_at(entered(sector, view, "any"), bearings) is None


def test_a_member_that_changes_the_lens_keeps_the_rest_of_the_camera():
    start = values_of(FLEET)
    lens = ["fleet", 0, *CAMERA, "focal_mm"]
    longer = entered(start, lens, "50")
    assert value_at(longer, lens[:-1]) == {"name": "sony-a6000", "focal_mm": 50}
    assert entered(longer, lens, "") == start


def test_targets_follow_an_aircraft_that_is_renamed_or_removed():
    values = entered(values_of(FLEET), ["fleet", 0, "name"], "owl")
    assert [target["aircraft"] for target in values["targets"]] == ["owl", ["owl", "kite"]]
    values = edited_by(values, "remove", ["fleet", 0])
    assert [target.get("aircraft") for target in values["targets"]] == [None, ["kite"]]
    assert edited_by(values, "remove", ["fleet", 0]) == values_of(MISSION)


def test_without_its_fleet_a_mission_takes_what_it_lacks_from_the_first_aircraft():
    text = FLEET.replace("speed: 20, ", "").replace("{name: hawk}", "{name: hawk, system: 2, vehicle: {speed: 20}}")
    assert edited_by(values_of(text), "remove", ["fleet"]) == values_of(MISSION)


def test_clearing_a_turn_radius_gives_back_the_bank_that_it_stood_for():
    radius = ["vehicle", "turn_radius"]
    values = entered(entered(values_of(MISSION), ["vehicle", "speed"], "20"), radius, "70,6")
    values = entered(values, radius, "")
    assert (value_at(values, radius), value_at(values, ["vehicle", "max_bank_deg"])) == (None, 30)
