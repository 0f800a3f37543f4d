"""Closed lines, unsound outlines and recorded tracks."""

import struct

import numpy as np
import pyogrio.raw
import pytest
import shapely
from map_files import collection, feature, load_scans, on_earth

from uav_surveillance_planner import InputError
from uav_surveillance_planner.values import limits

RING = [(0, 0), (400, 0), (400, 300), (0, 300), (0, 0)]


def line(corners, **properties):
    return feature({"type": "LineString", "coordinates": on_earth(corners)}, **properties)


def polygon(*rings):
    return feature({"type": "Polygon", "coordinates": [on_earth(ring) for ring in rings]}, name="fire")


def read(folder, *features, **keys):
    return load_scans(folder, "f.geojson", collection(*features), **keys)


def area_of(mission):
    return sum(shapely.Polygon(aim.extent.area, aim.extent.holes).area for aim in mission.targets)


def gpx(*segments):
    runs = ("".join(f'<trkpt lat="{lat}" lon="{lon}"/>' for lon, lat in on_earth(each)) for each in segments)
    return f"<gpx><trk><name>walk</name>{''.join(f'<trkseg>{run}</trkseg>' for run in runs)}</trk></gpx>"


def walk(count=300):
    """Return fixes 3 m apart along y = 0, with 2 m of noise."""
    return np.column_stack([3.0 * np.arange(count), np.zeros(count)]) + np.random.default_rng(1).normal(
        0, 2, (count, 2)
    )


@pytest.mark.parametrize("end", [(0, 0), (0, 6), (4, -5)], ids=["closed", "short", "past"])
def test_an_outline_drawn_as_a_line_is_an_area(tmp_path, end):
    mission = read(tmp_path, line([*RING[:-1], end]))
    assert area_of(mission) == pytest.approx(120_000, rel=0.01)
    assert "close" in mission.notes[0]


@pytest.mark.parametrize(
    "features",
    [
        [line(RING, edge=True)],
        [line(RING, from_side="left")],
        [line(RING, width_m=50)],
        [line(RING, highway="primary")],
        [line(RING), line([(400, 0), (900, 0)])],
        [line([(0, 0), (900, 0), (900, 4), (0, 4), (0, 0)])],
        [line([(0, 0), (400, 300), (400, 0), (0, 300), (0, 0)])],
        [line(RING[:-1])],
    ],
    ids=["edge", "side", "corridor", "ring road", "network", "out and back", "figure of eight", "open"],
)
def test_a_loop_that_is_meant_as_a_line_stays_one(tmp_path, features):
    assert [aim.extent.kind for aim in read(tmp_path, *features).targets] == ["line"]


def test_an_outline_in_pieces_is_said_to_close(tmp_path):
    (note,) = read(tmp_path, line(RING[:3]), line(RING[2:])).notes
    assert "close, and their insides are not imaged" in note


def test_a_recorded_loop_is_a_line_unless_its_inside_is_asked_for(tmp_path):
    mission = load_scans(tmp_path, "f.gpx", gpx(RING))
    assert mission.targets[0].extent.lines
    assert "edge: false" in mission.notes[0]
    assert area_of(load_scans(tmp_path, "f.gpx", gpx(RING), target_defaults={"edge": False})) == pytest.approx(120_000)


@pytest.mark.parametrize(
    ("rings", "area"),
    [
        ([[(0, 0), (400, 0), (400, 300), (200, 300), (250, 200), (150, 200), (200, 300), (0, 300)]], 115_000),
        ([[(0, 0), (400, 0), (400, 300), (500, 300), (500, 400), (400, 400), (400, 300), (0, 300)]], 130_000),
        ([[(0, 0), (400, 0), (700, 0), (400, 0), (400, 300), (0, 300)]], 120_000),
        ([RING, [(0, 100), (100, 100), (100, 200), (0, 200)], [(50, 50), (50, 50), (60, 50)]], 110_000),
        ([[(0, 0), (400, 0), (400, 300), (100, 300), (100, 100), (300, 100), (300, 200), (0, 200)]], 110_000),
    ],
    ids=["round a patch", "at a corner", "spike", "holes", "round twice"],
)
def test_an_outline_that_touches_itself_is_one_target(tmp_path, rings, area):
    mission = read(tmp_path, polygon(*rings))
    assert [aim.name for aim in mission.targets] == ["fire"]
    assert area_of(mission) == pytest.approx(area, rel=0.001)


def test_corners_in_no_order_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"fire.*in order round the edge"):
        read(tmp_path, polygon(np.random.default_rng(1).uniform(0, 900, (3000, 2))))


def test_shapes_of_no_size_are_skipped_beside_others_and_refused_alone(tmp_path):
    dot = line([(5, 5), (5, 5)], name="dot")
    sliver = polygon([(0, 0), (9, 0), (9, 0.01)])
    mission = read(tmp_path, dot, sliver, line([], name="nothing"), line(RING[:2], name="road"))
    assert [aim.name for aim in mission.targets] == ["road"]
    assert all(name in " ".join(mission.notes) for name in ("dot", "fire", "nothing"))
    for alone in (dot, sliver):
        with pytest.raises(InputError, match="feature 1"):
            read(tmp_path, alone)
    sheet = 'name,WKT\ndot,"LINESTRING (8.5 47.4)"\nroad,"LINESTRING (8.5 47.4, 8.51 47.4)"'
    assert [aim.name for aim in load_scans(tmp_path, "f.csv", sheet).targets] == ["road"]


@pytest.mark.parametrize("wild", [[150], [150, 151, 152], [0, 1], [299], [40, 45, 200]], ids=str)
def test_wild_fixes_are_left_out_and_named(tmp_path, wild):
    fixes = walk()
    fixes[wild, 1] += 400
    mission = load_scans(tmp_path, "f.gpx", gpx(fixes))
    (corners,) = mission.targets[0].extent.lines
    assert np.array(corners) == pytest.approx(np.delete(fixes, wild, axis=0), abs=0.01)
    (note,) = mission.notes
    assert "wild" in note
    assert any(f"lat {lat:.5f}, lon {lon:.5f}" in note for lon, lat in on_earth(fixes[wild]))


def test_a_spur_that_was_walked_or_drawn_stays(tmp_path):
    fixes = walk()
    way = fixes[150] + walk(100)[:, ::-1]
    walked = np.vstack([fixes[:150], way, way[::-1] + 1, fixes[150:]])
    retraced = np.vstack([fixes[:151], fixes[150] + (0, 300), fixes[150:]])
    drawn = np.vstack([fixes[:151], fixes[150] + (0, 300), fixes[151:]])
    missions = [load_scans(tmp_path, "f.gpx", gpx(each)) for each in (walked, retraced)] + [read(tmp_path, line(drawn))]
    assert [len(each.targets[0].extent.lines[0]) for each in missions] == [500, 302, 301]
    assert ["kept spurs" in " ".join(each.notes) for each in missions] == [False, True, True]


@pytest.mark.parametrize(("seconds_each_way", "corners"), [(1, 59), (100, 60)])
def test_times_tell_a_wild_fix_from_the_spur_of_a_simplified_track(tmp_path, seconds_each_way, corners):
    fixes = walk(60)
    fixes[30, 1] += 300
    seconds = np.cumsum([seconds_each_way if index in (30, 31) else 1 for index in range(60)])
    times = "".join(f"<when>{np.datetime64('2026-05-04T09:00:00') + each}Z</when>" for each in seconds)
    places = "".join(f"<coord>{lon} {lat} 0</coord>" for lon, lat in on_earth(fixes))
    mission = load_scans(tmp_path, "f.kml", f"<kml><Placemark><Track>{times}{places}</Track></Placemark></kml>")
    assert len(mission.targets[0].extent.lines[0]) == corners


def test_a_phones_segments_and_pauses_make_one_target(tmp_path):
    fixes = walk()
    paused = np.vstack([fixes[:50], np.tile(fixes[50], (60, 1)), fixes[51:100]])
    standing = [(0, 50), (1, 51), (2, 50)]
    mission = load_scans(tmp_path, "f.gpx", gpx(fixes[:1], [], standing, paused, fixes[200:]))
    (aim,) = mission.targets
    assert (aim.name, [len(each) for each in aim.extent.lines]) == ("walk", [100, 100])


def test_a_kml_track_may_lack_a_fix(tmp_path):
    fixes = "".join(f"<gx:coord>{text}</gx:coord>" for text in ("8.5 47.4 0", "", "8.51 47.4 0"))
    kml = f"<kml><Placemark><gx:MultiTrack><gx:Track>{fixes}</gx:Track></gx:MultiTrack></Placemark></kml>"
    assert len(load_scans(tmp_path, "f.kml", kml).targets[0].extent.lines[0]) == 2


def test_very_many_fixes_are_thinned(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "TARGET_CORNERS", 2_000)
    fixes = walk(2_500)
    mission = load_scans(tmp_path, "f.gpx", gpx(fixes))
    (corners,) = mission.targets[0].extent.lines
    assert len(corners) < 2_000
    assert shapely.distance(shapely.LineString(corners), shapely.points(fixes)).max() <= 2
    assert "thinned" in mission.notes[0]


def test_a_shapefiles_line_of_one_corner_is_skipped(tmp_path):
    lines = np.array([struct.pack("<BII2d", 1, 2, 1, 8.5, 47.4), shapely.LineString(on_earth(RING[:2])).wkb], object)
    names = [np.array(["dot", "road"], object)]
    pyogrio.raw.write(tmp_path / "f.shp", lines, names, ["name"], crs="EPSG:4326", geometry_type="LineString")
    mission = load_scans(tmp_path, "f.shp", (tmp_path / "f.shp").read_bytes())
    assert [aim.name for aim in mission.targets] == ["road"]


@pytest.mark.parametrize("closes", [True, False])
def test_a_route_that_may_be_an_outline_is_named(tmp_path, closes):
    corners = on_earth([(0, 0), (400, 0), (400, 300), (0, 300), (0, 0) if closes else (0, 600)])
    points = "".join(f'<rtept lat="{lat}" lon="{lon}"/>' for lon, lat in corners)
    mission = load_scans(tmp_path, "r.gpx", f"<gpx><rte>{points}</rte></gpx>", target_defaults={"tilt_deg": [45, 90]})
    assert any("only their points are imaged" in note for note in mission.notes) == closes
