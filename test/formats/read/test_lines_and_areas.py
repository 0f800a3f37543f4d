"""Lines and areas, typed and from map files."""

import json
import math

import pytest
import shapely
from map_files import PLANE, collection, feature, load_with, write_layer

from uav_surveillance_planner import InputError, load_mission, save_mission
from uav_surveillance_planner.values import limits

VEHICLE = {"speed": 18, "max_bank_deg": 35, "altitude": 100, "camera": "sony-a6000"}
RIVER = [(8.51, 47.39), (8.52, 47.392), (8.53, 47.39)]
FIELD = [(8.51, 47.40), (8.52, 47.40), (8.52, 47.405), (8.51, 47.405)]
POND = [(8.513, 47.401), (8.515, 47.401), (8.515, 47.403)]
BOW_TIE = [FIELD[0], FIELD[2], FIELD[1], FIELD[3]]
SQUARE = [[0, 0], [500, 0], [500, 500], [0, 500]]
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><name>river</name>
<LineString><coordinates>{}</coordinates></LineString></Placemark></Document></kml>"""
GPX = """<gpx version="1.1" creator="test" xmlns="http://www.topografix.com/GPX/1/1"><trk><name>river</name>
<trkseg>{}</trkseg></trk></gpx>"""
RIVER_FILES = {
    "r.kml": KML.format(" ".join(f"{lon},{lat}" for lon, lat in RIVER)),
    "r.gpx": GPX.format("".join(f'<trkpt lat="{lat}" lon="{lon}"/>' for lon, lat in RIVER)),
    "r.geojson": collection(feature(shapely.LineString(RIVER), name="river")),
    "r.csv": f'name,WKT\nriver,"{shapely.LineString(RIVER).wkt}"\n',
}


def load(folder, targets, files=(), **keys):
    return load_with(folder, files, **{"vehicle": VEHICLE, "target_defaults": {}, "targets": targets} | keys)


def assert_is_the_river(aim):
    (corners,) = aim.extent.lines
    assert aim.name == "river"
    assert max(math.dist(corner, PLANE(*place)) for corner, place in zip(corners, RIVER, strict=True)) < 0.05


@pytest.mark.parametrize("name", RIVER_FILES)
def test_a_line_comes_from_a_text_format(tmp_path, name):
    assert_is_the_river(*load(tmp_path, name, {name: RIVER_FILES[name]}).targets)


@pytest.mark.parametrize("name", ["m.shp", "m.gpkg"])
def test_lines_and_polygons_come_from_a_projected_layer(tmp_path, name):
    write_layer(tmp_path / f"line_{name}", {"river": shapely.LineString(RIVER)}, "EPSG:32632")
    write_layer(tmp_path / f"area_{name}", {"field": shapely.Polygon(FIELD, [POND])}, "EPSG:32632")
    river, field = load(tmp_path, [f"line_{name}", f"area_{name}"]).targets
    assert_is_the_river(river)
    assert (len(field.extent.area), len(field.extent.holes)) == (4, 1)


def test_the_parts_of_one_name_are_one_network(tmp_path):
    lines = [feature(shapely.LineString(each), name="roads") for each in (RIVER, FIELD)]
    (roads,) = load(tmp_path, "r.geojson", {"r.geojson": collection(*lines)}).targets
    assert (roads.name, len(roads.extent.lines)) == ("roads", 2)


def test_a_polygons_edge_can_be_a_line(tmp_path):
    files = {"f.geojson": collection(feature(shapely.Polygon(FIELD), name="fire"))}
    (fire,) = load(tmp_path, "f.geojson", files, target_defaults={"edge": True}).targets
    (ring,) = fire.extent.lines
    assert (len(ring), ring[0]) == (5, ring[-1])


def test_a_self_crossing_polygon_in_a_file_is_mended_with_a_warning(tmp_path):
    files = {"f.geojson": collection(feature(shapely.Polygon(BOW_TIE), name="plot"))}
    mission = load(tmp_path, "f.geojson", files)
    assert [len(aim.extent.area) for aim in mission.targets] == [3, 3]
    assert any("plot" in note and "crosses" in note for note in mission.notes)


def test_too_many_corners_that_cannot_be_thinned_are_refused_by_name(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TARGET_CORNERS", 500)
    corners = [[8.51 + 0.01 * (index % 4 < 2), 47.39 + 0.01 * (0 < index % 4 < 3)] for index in range(600)]
    files = {"r.geojson": json.dumps(collection(feature({"type": "LineString", "coordinates": corners}, name="long")))}
    with pytest.raises(InputError, match=r"r\.geojson.*long.*the limit is 500"):
        load(tmp_path, "r.geojson", files)


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"line": [[0, 0]]}, "at least 2 different corners"),
        ({"line": [[5, 5], [5, 5]]}, "at least 2 different corners"),
        ({"line": [[0, 0], [1, "east"]]}, "line"),
        ({"area": [[0, 0], [500, 500], [500, 0], [0, 500]]}, "crosses"),
        ({"area": SQUARE, "holes": [[[900, 0], [990, 0], [990, 90]]]}, "holes"),
        ({"area": SQUARE, "line": SQUARE}, "not both"),
        ({"area": SQUARE, "x": 0, "y": 0}, "not both"),
        ({"area": SQUARE, "overlap": [170, 30]}, "overlap"),
        ({"area": SQUARE, "from_side": "left"}, "from_side"),
        ({"line": SQUARE, "loops": 2}, "loops"),
        ({"x": 0, "y": 0, "tilt_deg": [30, 60], "overlap": [0.5, 0.5]}, "overlap"),
    ],
)
def test_a_wrong_target_is_named(tmp_path, keys, named):
    with pytest.raises(InputError, match=f"'plot'.*{named}"):
        load(tmp_path, [{"name": "plot"} | keys])


def test_a_line_needs_a_camera(tmp_path):
    with pytest.raises(InputError, match=r"'road'.*camera"):
        load(tmp_path, [{"name": "road", "line": SQUARE}], vehicle={"speed": 18, "turn_radius": 70, "altitude": 100})


def test_a_mission_is_saved_whole(tmp_path):
    road = {"name": "road", "line": [{"lat": lat, "lon": lon} for lon, lat in RIVER], "from_side": "left"}
    plot = {"name": "plot", "area": SQUARE, "overlap": [0.7, 0.3], "allow_gaps": True, "resolution": 0.05}
    mission = load(tmp_path, [road, plot])
    save_mission(mission, tmp_path / "again.yaml")
    assert load_mission(tmp_path / "again.yaml").targets == mission.targets


def test_a_long_line_that_begins_at_the_start_is_not_taken_for_a_slip(tmp_path):
    assert not load(tmp_path, [{"name": "pipeline", "line": [[100, 0], [150_000, 0]]}]).notes


def test_a_joined_line_is_as_high_as_its_highest_point(tmp_path):
    sheet = "name,lat,lon,structure height\nP1,47.39,8.51,35\nP2,47.39,8.52,42\nP3,47.39,8.53,\n"
    targets = {"file": "p.csv", "join": "wire"}
    found = load(tmp_path, targets, {"p.csv": sheet}, target_defaults={"tilt_deg": [45, 90]}).targets
    assert [aim.height for aim in found] == [35, 42, 0, 42]
