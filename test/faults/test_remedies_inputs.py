"""Each remedy for a fault of a mission's keys, or of a file that it names, gives a mission that plans."""

import json

import numpy as np
import openpyxl
import pytest
import rasterio
from map_files import collection, feature, on_earth
from pyproj import Transformer
from remedies import assert_remedies_work
from shapely import Point, Polygon, box

from uav_surveillance_planner.values.aircraft_performance import margin_advice

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")

ONE = "targets: [{name: a, x: 900, y: 0}]\n"
EARTH = "origin: {lat: 47.39, lon: 8.5}\n"
CLIMBER = "vehicle: {speed: 20, turn_radius: 70, altitude: 110, climb_rate: 3, sink_rate: 2}\n"
LAUNCH = "launch: {x: 0, y: 0}\n" + ONE
FLEET = "fleet: [{name: hawk}]\n"
APART = "separation: {horizontal: 300, vertical: 50}\n"


def vehicle(keys):
    return f"vehicle: {{speed: 20, turn_radius: 70, altitude: 110, {keys}}}\n"


def target(keys):
    return f"targets: [{{name: a, x: 900, y: 0, {keys}}}]\n"


def over(file, min_height=50):
    return f"{EARTH}{CLIMBER}{ONE}terrain: {{file: {file}, min_height: {min_height}}}\n"


CASES = [
    ("unknown_key", ONE + "clearence: 25"),
    ("unknown_key", ONE + "wind: {sped: 3, from_deg: 045}"),
    ("unknown_key", ONE + "target_defaults: {tilt_dge: [30, 90]}"),
    ("unknown_word", target("view: anny")),
    ("unknown_word", ONE + vehicle("camera: sony-a600")),
    ("unknown_word", ONE + "terrain: flatt"),
    ("key_empty", ONE + "clearance:"),
    ("keys_conflict", ONE + vehicle("max_bank_deg: 30")),
    ("keys_conflict", LAUNCH + "base: {x: 0, y: 0}"),
    ("key_not_for_this", target("nadir: true")),
    ("tilt_missing", ONE + "target_defaults: {}"),
    ("bad_range", ONE + "target_defaults: {tilt_deg: [90, 30]}"),
    ("unknown_aircraft", FLEET + APART + target("aircraft: hawck")),
    ("unknown_aircraft", ONE + "target_defaults: {tilt_deg: [30, 90], aircraft: hawk}"),
    ("fleet_and_separation", ONE + FLEET),
    ("fleet_and_separation", ONE + APART),
    ("airfield_needed", ONE + "reserve: 100"),
    ("airfield_needed", ONE + "land_by: 900"),
    ("window_needs_flight", target("window: [0, 900]")),
    ("window_needs_flight", target("window: [0, 900]") + "base: {x: 0, y: 300}"),
    ("time_zone_needed", LAUNCH + "start_time: 2027-06-01 13:00"),
    ("terrain_needed", ONE + "start: {x: 0, y: 0, z: 500, heading_deg: 90}"),
    ("endurance_needed", LAUNCH + "laps: max"),
    ("reserve_too_large", LAUNCH + vehicle("endurance: 1800") + "reserve: 1800"),
    ("turn_height_too_high", LAUNCH + "vehicle: {speed: 20, turn_radius: 70, altitude: 49}"),
    ("pixels_disagree", ONE + vehicle("camera: {name: sony-a6000, pixels: [6000, 3376]}")),
    (
        "map_seen_from_the_side",
        vehicle("camera: sony-a6000")
        + "targets: [{name: a, line: [[900, 0], [1000, 0]], overlap: [0.6, 0.6], tilt_deg: [30, 80]}]",
    ),
    ("margin_too_small", ONE),
    ("flat_ground_assumed", ONE + EARTH),
    ("rates_needed", f"{EARTH}{ONE}terrain: {{file: level.tif, min_height: 50}}"),
    ("cells_too_coarse", over("coarse.tif")),
    ("height_unit_needed", over("feet_grid.tif").replace(EARTH, "origin: {lat: 39.7, lon: -105}\n")),
    ("elevation_mismatch", over("level.tif").replace("lon: 8.5", "lon: 8.5, elevation: 305")),
    ("layer_needed", "targets: sheets.xlsx"),
    ("layer_unknown", "targets: {file: sheets.xlsx, layer: roofs}"),
    ("radius_needed", EARTH + ONE + "keep_out: [masts.geojson]"),
    ("crs_needed", EARTH + "targets: utm.csv"),
    ("encoding_assumed", "targets: latin.csv"),
    ("encoding_needed", "targets: czech.csv"),
    ("boundary_choice_needed", EARTH + ONE + "boundary: fields.geojson"),
]


def write_level_ground(path, crs, lon, lat, cell):
    east, north = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(lon, lat)
    corner = rasterio.Affine(cell, 0, east - 150 * cell, 0, -cell, north + 150 * cell)
    with rasterio.open(path, "w", "GTiff", 300, 300, 1, crs, corner, "float32") as file:
        file.write(np.full((1, 300, 300), 1000, "float32"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    write_level_ground(folder / "level.tif", "EPSG:32632", 8.5, 47.39, 30)
    write_level_ground(folder / "coarse.tif", "EPSG:32632", 8.5, 47.39, 150)
    write_level_ground(folder / "feet_grid.tif", "EPSG:2232", -105, 39.7, 100)
    book = openpyxl.Workbook()
    for title in ("weirs", "silos"):
        sheet = book.create_sheet(title)
        sheet.append(["name", "x", "y"])
        sheet.append([title, 900, 0])
    book.save(folder / "sheets.xlsx")
    masts = collection(feature(Point(on_earth([(500, 900)])[0]), name="mast"))
    (folder / "masts.geojson").write_text(json.dumps(masts))
    outlines = [box(-size, -size, size, size).exterior.coords for size in (2000, 3000)]
    fields = collection(*(feature(Polygon(on_earth(each)), name="field") for each in outlines))
    (folder / "fields.geojson").write_text(json.dumps(fields))
    (folder / "utm.csv").write_text("name,easting,northing\na,463200,5248600\n")
    (folder / "latin.csv").write_bytes("name,x,y\nMühle,900,0\n".encode("cp1252"))
    (folder / "czech.csv").write_bytes("name,x,y\nŠťáhlavy,900,0\n".encode("cp1250"))
    return folder


def advice_on(plan):
    return margin_advice(plan.mission)


@pytest.mark.parametrize(("code", "text"), CASES, ids=[code for code, _ in CASES])
def test_each_remedy_plans(folder, code, text):
    assert_remedies_work(code, text, folder, advice_on)


def test_a_resolution_out_of_reach_is_not_blamed_on_the_turn_height_of_a_trial_altitude():
    fault = assert_remedies_work(
        "resolution_too_fine", LAUNCH + vehicle("camera: sony-a6000") + "target_defaults: {resolution: 0.005}"
    )
    assert {remedy.changes[0].path[-1] for remedy in fault.remedies} == {"focal_mm", "resolution"}
