import math

import pytest
import yaml
from builders import MISSIONS, ORIGIN, mission, target
from pyproj import Geod, Proj

from uav_surveillance_planner import InputError, Origin, load_mission, plan_tour
from uav_surveillance_planner.formats.read.values.numbers import parse_coordinate, parse_number
from uav_surveillance_planner.geometry.geodesy import LocalFrame, origin_under
from uav_surveillance_planner.values import limits

EARTH = Geod(ellps="WGS84")
PLACES = {"Alps": (47.39, 8.54), "date line": (-16.8, 179.99), "Svalbard": (79.0, 12.0), "pole": (89.97, -40.0)}


def load(tmp_path, **document):
    base = {
        "vehicle": {"speed": 39, "turn_radius": 750, "altitude": 1000},
        "start": {"lat": 47.39, "lon": 8.54, "heading_deg": 0},
        "target_defaults": {"tilt_deg": [30, 60]},
    }
    (tmp_path / "m.yaml").write_text(yaml.safe_dump(base | document))
    return load_mission(tmp_path / "m.yaml")


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.full_effort
def test_a_mission_moved_onto_the_globe_keeps_its_tour_time(tmp_path, five_plan, place):
    """The places come from another projection, and the bearings from geodesics."""
    lat, lon = PLACES[place]
    projection = Proj(proj="stere", lat_0=lat, lon_0=lon, ellps="WGS84")
    document = yaml.safe_load((MISSIONS / "five_targets.yaml").read_text())
    for entry in [document["start"], *document["targets"]]:
        x, y = entry.pop("x"), entry.pop("y")
        entry["lon"], entry["lat"] = projection(x, y, inverse=True)
        turn = EARTH.inv(entry["lon"], entry["lat"], *projection(x, y + 1, inverse=True))[0]
        if "heading_deg" in entry:
            entry["heading_deg"] = (entry["heading_deg"] + turn) % 360
        if "azimuth_deg" in entry:
            entry["azimuth_deg"] = [(end + turn) % 360 for end in entry["azimuth_deg"]]
    plan = plan_tour(load(tmp_path, **document, origin={"lat": lat, "lon": lon}))
    assert plan.route.tour_time == pytest.approx(five_plan.route.tour_time, rel=1e-4)


@pytest.mark.parametrize("place", PLACES)
def test_distortion_at_the_limit_is_under_a_thousandth(place):
    frame = LocalFrame(Origin(*PLACES[place]))
    (lat_a, lon_a), (lat_b, lon_b) = (frame.place(limits.GEOGRAPHIC_METRES, y) for y in (0, 1000))
    assert EARTH.inv(lon_a, lat_a, lon_b, lat_b)[2] == pytest.approx(1000, rel=1e-3)


@pytest.mark.parametrize("place", ["Alps", "date line", "Svalbard"])
def test_the_origin_is_found_from_a_fix_and_a_pose(place):
    fix = LocalFrame(Origin(*PLACES[place])).place(30000, -20000)
    origin = origin_under(*fix, 30000, -20000)
    assert (origin.lat, origin.lon) == pytest.approx(PLACES[place], abs=1e-7)


def test_without_an_origin_the_start_is_it(tmp_path):
    mission = load(tmp_path, targets=[{"name": "a", "Latitude": "47°24'N", "lng": 8.54}])
    assert (mission.origin, mission.start.x, mission.start.y) == (Origin(47.39, 8.54), 0, 0)
    assert (mission.targets[0].x, mission.targets[0].y) == pytest.approx((0, 1111.8), abs=0.1)


@pytest.mark.parametrize(
    ("place", "named"),
    [
        ({"lat": 8.55, "lon": 47.4}, "look swapped"),
        ({"lat": 151.2, "lon": -33.9}, "look swapped"),
        ({"lat": "8.55 E", "lon": "47.4 N"}, "look swapped"),
        ({"lat": 47.4, "lon": -8.55}, "sign looks wrong"),
        ({"lat": 52, "lon": 8.54}, "limit is 400 km"),
        ({"lat": 47.4, "lon": 8.55, "x": 1}, "not both"),
        ({"lat": 47.4}, "lon is missing"),
    ],
)
def test_bad_places_are_explained(tmp_path, place, named):
    with pytest.raises(InputError, match=f"target 'a'.*{named}"):
        load(tmp_path, targets=[{"name": "a", **place}])


def test_geographic_targets_need_an_origin(tmp_path):
    with pytest.raises(InputError, match="need an origin"):
        load(tmp_path, start={"x": 0, "y": 0, "heading_deg": 0}, targets=[{"name": "a", "lat": 1, "lon": 1}])


def test_bank_sets_the_turn_radius_and_defaults_yield_to_a_target(tmp_path):
    mission = load(
        tmp_path,
        vehicle={"speed": 20, "max_bank_deg": 45, "altitude": 100},
        target_defaults={"tilt_deg": [30, 60], "dwell_time": 60, "azimuth_deg": [0, 90]},
        targets=[{"name": "a", "x": 0, "y": 0}, {"name": "b", "x": 0, "y": 0, "view": "FULL", "loops": 2}],
    )
    assert mission.vehicle.turn_radius == pytest.approx(400 / 9.80665)
    assert [(aim.view, aim.loops, aim.dwell_time) for aim in mission.targets] == [("angle", 0, 60), ("full", 2, 0)]
    assert mission.targets[0].azimuth_width == pytest.approx(math.pi / 2)


@pytest.mark.parametrize(
    "text",
    ["-47,39", "−47.39", "47.39°S", "s 47.39", "47°23'24\"S", "47º 23′ 24″ S", "-47 23 24", "S47°23.4'", "47:23:24,0S",
     "-47d23m24s", "47-23-24S", "472324S", "47°23'24''S"],
)  # fmt: skip
def test_ways_to_write_a_latitude(text):
    assert parse_coordinate("lat", text) == pytest.approx(-47.39)


def test_a_sign_applies_to_the_minutes_of_zero_degrees():
    assert parse_coordinate("lon", "-0°30'") == -0.5


@pytest.mark.parametrize("text", ["47°61'N", "-47.39 S", "47.5°30'", "47.390.123", "north", "", "nan", "8°32'O"])
def test_doubtful_coordinates_are_refused(text):
    with pytest.raises(InputError, match="lat"):
        parse_coordinate("lat", text)


@pytest.mark.parametrize("text", ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "1.2345E+03"])
def test_ways_to_write_a_number(text):
    assert parse_number("x", text) == 1234.5


def test_metres_past_the_limit_are_refused(tmp_path):
    with pytest.raises(InputError, match="500 km from the start"):
        load(tmp_path, targets=[{"name": "a", "x": 5e5, "y": 0}])
    with pytest.raises(InputError, match=r"target 'a' is past the limit of 400 km"):
        mission(target("a", 5e5, 0), origin=ORIGIN)
