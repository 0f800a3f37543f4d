"""What a faulty or unfinished mission is told, and what of it can still be drawn."""

import gzip
import json

import numpy as np
import pytest
import rasterio
from map_files import collection, feature
from remedies import document_of
from shapely import Point, box

from uav_surveillance_planner import Figure, InputError, InputWarning, Subject
from uav_surveillance_planner.elevation.checking import check_elevation_file
from uav_surveillance_planner.formats.read.mission_file import mission_from_document, read_what_is_sound
from uav_surveillance_planner.formats.read.values.documents import parse_yaml

FLEET = "fleet: [{name: hawk}, {name: kite}]\nseparation: {horizontal: 300, vertical: 50}\n"


def refusals(text, folder):
    with pytest.raises(InputError) as raised:
        mission_from_document(document_of(text), folder.joinpath)
    return raised.value.refusals


def test_a_bound_is_a_figure_of_its_key_and_the_fault_is_its_things(tmp_path):
    (fault,) = refusals(FLEET.replace("kite}", "kite, vehicle: {endurance: -300}}"), tmp_path)
    assert (fault.path, fault.subjects) == (("fleet", 1, "vehicle", "endurance"), (Subject("aircraft", "kite"),))
    assert fault.figures["given"] == Figure(-300, key="fleet.vehicle.endurance")


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ("tilt_deg: [30, 100]", "tilt_deg"),
        ("tilt_dge: [30, 90]", "tilt_dge"),
        ("resolution: fine", "resolution"),
        *(
            (f"tilt_deg: [30, 90], {keys}", key)
            for keys, key in [
                ("loops: -1", "loops"),
                ("loops: 1, dwell_time: 60", "dwell_time"),
                ("view: sideways", "view"),
                ("view: angle", "azimuth_deg"),
                ("azimuth_deg: [10, 10]", "azimuth_deg"),
                ("priority: P1", "priority"),
                ("aircraft: hawk", "aircraft"),
            ]
        ),
    ],
)
def test_a_mistake_in_the_defaults_is_one_fault_there(tmp_path, keys, key):
    (tmp_path / "t.csv").write_text("name,x,y\nc,0,900\nd,0,1200\n")
    targets = "targets: [{name: a, x: 900, y: 0}, {name: b, x: 900, y: 700}, t.csv]"
    vehicle = "vehicle: {speed: 20, turn_radius: 70, altitude: 110, camera: sony-a6000}"
    (fault,) = refusals(f"{vehicle}\ntarget_defaults: {{{keys}}}\n{targets}", tmp_path)
    assert fault.path == ("target_defaults", key)


def test_a_mistaken_default_that_no_target_takes_is_only_a_notice(tmp_path):
    with pytest.warns(InputWarning, match="target_defaults: overlap"):
        mission_from_document(document_of("target_defaults: {tilt_deg: [30, 90], overlap: 7}"), tmp_path.joinpath)


def test_every_independent_mistake_is_reported_and_nothing_else(tmp_path):
    text = """
    vehicle: {sped: 20, turn_radius: 70, altitude: -1}
    start: {x: 0, y: 0, heading_deg: 999, z: high}
    targets:
    - {name: a, x: 900, y: 0, colour: red, loops: -1, view: up}
    - {name: b, line: [[0, 0], [9, 9]], width: -1, height: tall}
    - {name: c, x: 900, y: 700, aircraft: hawk}
    keep_out: [{name: z, x: 5, y: 5, radius: 0}, absent.kml]
    boundary: [[0, 0], [9, 9], [9, 0], [0, 9]]
    reserve: 100
    max_tour_time: 0
    """
    assert {fault.path for fault in refusals(text, tmp_path)} == {
        *(("vehicle", key) for key in ("sped", "altitude")),
        *(("start", key) for key in ("heading_deg", "z")),
        *(("targets", 0, key) for key in ("colour", "loops", "view")),
        *(("targets", 1, key) for key in ("width", "height")),
        ("targets", 2, "aircraft"),
        ("keep_out", 0, "radius"),
        ("keep_out", 1),
        ("boundary",),
        ("reserve",),
        ("max_tour_time",),
    }


@pytest.mark.parametrize(
    ("text", "path"),
    [
        (FLEET + "vehicle: {speed: 0, turn_radius: 70, altitude: 110}", ("vehicle", "speed")),
        ("vehicle: {speed: 1, max_bank_deg: 80, altitude: 110}", ("vehicle", "max_bank_deg")),
        ("launch: {x: 0, y: 0, glide_deg: 0}\nreserve: 100\nmax_sorties: 2", ("launch", "glide_deg")),
        ("start: {lat: 99, lon: 99, heading_deg: 0}\nboundary: {lat: 47, lon: 8, radius: 900}", ("start", "lat")),
        ("crs: EPSG:32632\nbase: {easting: 1e12, northing: 0}", ("base", "easting")),
    ],
)
def test_a_mistake_is_not_blamed_on_what_follows_from_it(tmp_path, text, path):
    assert [fault.path for fault in refusals(text, tmp_path)] == [path]


@pytest.fixture
def folder(tmp_path):
    zones = collection(feature(box(8.51, 47.39, 8.52, 47.40), name="school"))
    (tmp_path / "zones.geojson").write_text(json.dumps(zones))
    (tmp_path / "sites.geojson").write_text(json.dumps(collection(feature(Point(8.53, 47.38), name="silo"))))
    return tmp_path


def test_zones_are_read_before_there_is_a_target_or_a_place(folder):
    document = parse_yaml("target_defaults: {loops: -1}\nkeep_out: zones.geojson")
    reading = read_what_is_sound(document, folder.joinpath)
    assert {"no_targets", "out_of_range"} < {fault.code for fault in reading.refusals}
    assert ([zone.name for zone in reading.zones], round(reading.origin.lon, 1)) == (["school"], 8.5)


@pytest.mark.parametrize(
    "mistake",
    [
        "wind: {speed: 99, from_deg: 0}",
        "vehicle: {speed: fast, turn_radius: 70, altitude: 110}",
        "target_defaults: {tilt_deg: [30]}",
        "start: {lat: 47.39, lon: 8.5, heading_dge: 90}",
        "boundary: absent.kml",
    ],
)
def test_the_shapes_of_files_outlast_a_mistake_elsewhere(folder, mistake):
    sound = "start: {lat: 47.39, lon: 8.5, heading_deg: 90}\ntargets: [sites.geojson]\nkeep_out: zones.geojson"
    reading = read_what_is_sound(document_of(sound) | parse_yaml(mistake), folder.joinpath)
    assert (reading.mission, len(reading.refusals), reading.origin.lat) == (None, 1, 47.39)
    assert [each.name for each in (*reading.targets["targets", 0], *reading.zones)] == ["silo", "school"]


@pytest.mark.parametrize("share", [0.001, 0.5, 0.99])
@pytest.mark.parametrize("name", ["hills.tif", "hills.asc", "hills.tif.gz"])
def test_an_elevation_file_that_is_cut_short_is_refused_by_name(tmp_path, name, share):
    path = tmp_path / name
    plain = tmp_path / name.removesuffix(".gz")
    corner = rasterio.Affine(30, 0, 460_000, 0, -30, 5_250_000)
    driver = "AAIGrid" if name.endswith(".asc") else "GTiff"
    with rasterio.open(plain, "w", driver, 100, 100, 1, "EPSG:32632", corner, "float32") as file:
        file.write(np.random.default_rng(0).uniform(400, 500, (1, 100, 100)).astype("float32"))
    if path != plain:
        path.write_bytes(gzip.compress(plain.read_bytes()))
    assert len(check_elevation_file(path)) == 1
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError) as raised:
        check_elevation_file(path)
    (fault,) = raised.value.refusals
    assert (fault.code, fault.subjects) == ("elevation_damaged", (Subject("file", str(path)),))
    assert fault.figures["detail"] not in fault
