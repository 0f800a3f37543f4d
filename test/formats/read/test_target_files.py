import io
import json
import math
import re
import zipfile

import pytest

from uav_surveillance_planner import InputError, InputWarning, LimitError, load_mission
from uav_surveillance_planner.values import limits

HEAD = """\
vehicle: {speed: 39, turn_radius: 750, altitude: 1000}
start: {lat: 47.39, lon: 8.54, heading_deg: 90}
target_defaults: {tilt_deg: [22.5, 67.5]}
"""
INLINE = """
- {name: "007", lat: 47.425, lon: 8.55, view: full, loops: 2}
- {name: "no", lat: 47.35, lon: 8.625, loops: 1, tilt_deg: [20.5, 67.5], azimuth_deg: [315, 45]}
- {name: Mühle & <Co>, lat: 47.4, lon: 8.475}
"""
CSV = """\
name,lat,lon,view,loops,tilt_min_deg,tilt_max_deg,azimuth_from_deg,azimuth_to_deg
007,47.425,8.55,full,2,,,,
no,47.35,8.625,angle,1,20.5,67.5,315,45
Mühle & <Co>,47.4,8.475,,,,,,
"""
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><name>outer</name><Folder>
<Placemark><name> 007 </name><ExtendedData><Data name="View"><value>full</value></Data>
 <Data name="loops"><value>2</value></Data></ExtendedData><Point><coordinates>
   8.55, 47.425 , 0
 </coordinates></Point></Placemark></Folder>
<Placemark><name>no</name><ExtendedData><SchemaData><SimpleData name="loops">1</SimpleData>
 <SimpleData name="tilt_min_deg">20.5</SimpleData><SimpleData name="azimuth_from_deg">315</SimpleData>
 <SimpleData name="azimuth_to_deg">45</SimpleData></SchemaData></ExtendedData>
 <MultiGeometry><Point><coordinates>8.625,47.35</coordinates></Point></MultiGeometry></Placemark></Folder>
<Placemark><name><![CDATA[Mühle & <Co>]]></name><Point><coordinates>8.475,47.4,12</coordinates></Point></Placemark>
</Document></kml>"""


def point(lon, lat, **properties):
    return {"type": "Feature", "properties": properties, "geometry": {"type": "Point", "coordinates": [lon, lat]}}


POINTS = [
    point(8.55, 47.425, Name="007", view="full", loops="2", colour="red", dwell_time=None),
    point(8.625, 47.35, name="no", loops=1, tilt_deg=[20.5, 67.5], azimuth_from_deg=315, azimuth_to_deg=45),
    point(8.475, 47.4, title="Mühle & <Co>", id=3),
]


def geojson(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.kml", content)
    return buffer.getvalue()


@pytest.fixture
def load(tmp_path):
    def load_targets(name, content=None):
        if content is not None:
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "m.yaml").write_text(f"{HEAD}targets: {name}", encoding="utf-8")
        return load_mission(tmp_path / "m.yaml")

    return load_targets


EUROPEAN = CSV.replace(",", ";").replace(".", ",")
SAME = {
    "clean.csv": CSV,
    "bom.csv": CSV.encode("utf-8-sig"),
    "excel.txt": EUROPEAN.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    "semicolons.csv": "sep=;\n" + EUROPEAN,
    "synonyms.CSV": CSV.replace("name,lat,lon", "Site Name, Latitude (°) ,LNG").replace("tilt_min_deg", "Min Tilt"),
    "title.csv": "Survey, spring,,\n\n" + CSV.replace("\nno", "\n,,,\n\n# a note\nno") + ",,,,\n",
    "spaces.csv": CSV.replace(",", " ,\xa0").replace("full", "Full"),
    "old_mac.csv": CSV.replace("\n", "\r"),
    "dms.csv": CSV.replace("47.425,8.55", '"47°25\'30""N",8°33\'E'),
    "points.geojson": geojson(*POINTS),
    "folders.kml": KML,
    "utf16.kml": KML.replace("UTF-8", "UTF-16").encode("utf-16"),
    "latin.kml": KML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
    "no_namespace.kml": "\n" + KML.replace(' xmlns="http://www.opengis.net/kml/2.2"', ""),
    "earth.kmz": zipped(doc=KML),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAME)
def test_every_form_gives_the_same_mission(load, name):
    for read, typed in zip(load(name, SAME[name]).targets, load(INLINE).targets, strict=True):
        assert (read.name, read.view, read.loops, read.tilt) == (typed.name, typed.view, typed.loops, typed.tilt)
        assert (read.x, read.y, *(read.azimuth or ())) == pytest.approx((typed.x, typed.y, *(typed.azimuth or ())))


ROAD = "<Placemark><name>road</name><LineString><coordinates>8,47 9,47</coordinates></LineString></Placemark>"
REPORTED = {
    "ansi.csv": (CSV.encode("cp1252"), "read as Windows-1252"),
    "extra.csv": (CSV.replace("\n", ",remarks\n", 1), "ignored the columns 'remarks'"),
    "line.kml": (KML.replace("</Document>", ROAD + "</Document>"), r"placemark 4 \('road'\), a line"),
    "link.kml": (KML.replace("</Document>", "<NetworkLink/></Document>"), "NetworkLink"),
    "two.kmz": (zipped(other=KML.replace("007", "x"), doc=KML), "1 other KML"),
    "empty.geojson": (geojson(*POINTS, {"geometry": None}), "feature 4, a feature with no geometry"),
}


@pytest.mark.parametrize("name", REPORTED)
def test_what_is_skipped_or_assumed_is_reported(load, name):
    content, named = REPORTED[name]
    with pytest.warns(InputWarning, match=f"{name}: .*{named}"):
        assert load(name, content) == load(INLINE)


REFUSED = {
    "commas.csv": ("name,lat,lon\na,47,4,8,5\n", "row 2: has more cells"),
    "thousands.csv": ("name;x;y\na;1.200;300\n", "row 2 .*x '1.200' could have a thousands or a decimal mark"),
    "mixed.csv": ('name,x,y\na,"1,200",3.5\n', "row 2 .*x '1,200' could have"),
    "twice.csv": (CSV.replace("view", "Latitude"), "'lat' and 'Latitude' both give lat"),
    "swapped.csv": (CSV.replace("lat,lon", "lon,lat"), "row 2 .*look swapped"),
    "elsewhere.csv": ("X,Y,name\n-3.5512,52.2234,a\n", "look like degrees"),
    "gap.csv": (CSV.replace("47.35", ""), "row 3 .*lat is missing"),
    "half.csv": (CSV.replace(",315,", ",,"), "row 3 .*azimuth_from_deg is missing"),
    "quote.csv": (CSV.replace("no,", '"no,'), "row 3: .*never closed"),
    "headless.csv": ("a,47,8\n", "header"),
    "book.xlsx": ("", "is empty"),
    "linked.geojson": (geojson(*POINTS, crs={"type": "link", "properties": {"href": "a.wkt"}}), "is not followed"),
    "short.geojson": (geojson({"geometry": {"type": "Point", "coordinates": [8]}}), "feature 1: a position"),
    "nothing.geojson": (geojson(), "no points"),
    "entity.kml": (KML.replace("<kml", '<!DOCTYPE kml [<!ENTITY a "b">]><kml'), "entities"),
    "commas.kml": (KML.replace("8.625,47.35", "8,625,47,35"), "placemark 2 .*coordinates"),
    "cut.kml": (KML[:200], "not valid XML"),
    "cut.kmz": (zipped(doc=KML)[:100], "not a readable KMZ"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_doubtful_files_are_refused_with_the_row_and_cause(load, name):
    content, named = REFUSED[name]
    with pytest.raises(InputError, match=f"{name}: .*{named}"):
        load(name, content)


@pytest.mark.parametrize("heading", ["lops", "orbit_count", "Radius (m)", "loiter time", "gimbalPitch"])
@pytest.mark.parametrize("name", ["t.csv", "t.geojson", "t.kml"])
def test_a_column_like_a_requirement_is_warned_about_in_every_format(load, name, heading):
    content = {"t.csv": CSV, "t.geojson": geojson(*POINTS), "t.kml": KML}[name].replace("loops", heading)
    with pytest.warns(InputWarning, match=f"did not use '{re.escape(heading)}'"):
        load(name, content)


@pytest.mark.parametrize("heading", ["Well", "from", "to", "Dwellings", "point type", "Laps counted by", "Title 2"])
def test_an_ordinary_property_is_named_but_is_no_requirement(load, heading):
    with pytest.warns(InputWarning):
        (note,) = load("t.geojson", geojson(point(8.55, 47.4, name="a", **{heading: "x"}))).notes
    assert note.endswith(f"ignored the properties '{heading}'")


def test_repeated_and_missing_names_get_distinct_ones(load):
    with pytest.warns(InputWarning, match="numbered"):
        mission = load("t.csv", "name,lat,lon\na,47.4,8.5\na,47.41,8.5\n,47.42,8.5\na (2),47.43,8.5\n")
    assert [each.name for each in mission.targets] == ["a", "a (2)", "row 4", "a (2) (4)"]


def test_minutes_and_ranges_in_one_cell_are_used(load):
    (aim,) = load("t.csv", "name,lat,lon,Dwell (min),tilt\na,47.4,8.5,1.5,30-60\n").targets
    assert (aim.dwell_time, *map(math.degrees, aim.tilt)) == pytest.approx((90, 30, 60))


@pytest.mark.parametrize(
    "cell",
    ["47.4, 8.55", "47.4 8.55", "(47.4; 8.55)", "47,4 8,55", "4724N 00833E", "4724.0N00833.0E", "E8°33' N47°24'"],
)
def test_both_coordinates_in_one_cell(load, cell):
    read = load("t.csv", f'name,Position\na,"{cell}"\n')
    typed = load("\n- {name: a, lat: 47.4, lon: 8.55}")
    assert read.anchors[1] == pytest.approx(typed.anchors[1])


def test_a_decimal_comma_elsewhere_settles_a_doubtful_number(load):
    assert load("t.csv", "name;x;y\na;1,200;300,5\n").targets[0].x == 1.2


def test_an_archive_that_unpacks_too_large_is_refused(load):
    with pytest.raises(LimitError, match="over the limit"):
        load("big.kmz", zipped(doc=KML + " " * limits.FEATURE_FILE_BYTES))


def test_an_output_may_not_replace_the_target_file(load, cli, tmp_path):
    load("t.csv", CSV)
    assert cli("pareto", tmp_path / "m.yaml", "--out", tmp_path / "t.csv")[0] == 2
    assert (tmp_path / "t.csv").read_text(encoding="utf-8") == CSV
