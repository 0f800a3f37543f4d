"""A zone's ceiling and its times are not planned with, and each reader says so."""

import pytest
import shapely
from map_files import collection, feature, load_with

SQUARE = shapely.box(8.54, 47.39, 8.545, 47.395)
CORNERS = " ".join(f"{lon},{lat},60" for lon, lat in SQUARE.exterior.coords)
BLOCK = "<extrude>1</extrude><altitudeMode>relativeToGround</altitudeMode>"
SPAN = "<TimeSpan><begin>2026-08-01T14:00:00Z</begin></TimeSpan>"
KML = (
    "<kml><Folder>{}<Placemark><name>Z</name><Polygon>{}<outerBoundaryIs><LinearRing><coordinates>"
    f"{CORNERS}</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder></kml>"
)
OPENAIR = "AC R\nAN Z\nAL GND\n{}\nV X=47:23:30 N 008:32:30 E\nDC 0.2\n"
TFR = """<XNOTAM-Update><Not><NotUid><txtLocalName>Z</txtLocalName></NotUid>
<dateEffective>2026-08-01T14:00:00</dateEffective><TFRAreaGroup><aseTFRArea><codeDistVerUpper>HEI</codeDistVerUpper>
<valDistVerUpper>200</valDistVerUpper><uomDistVerUpper>FT</uomDistVerUpper></aseTFRArea><aseShapes><Abd><Avx>
<codeType>CIR</codeType><geoLat>47.392N</geoLat><geoLong>8.542E</geoLong><valRadiusArc>0.2</valRadiusArc>
<uomRadiusArc>NM</uomRadiusArc></Avx></Abd></aseShapes></TFRAreaGroup></Not></XNOTAM-Update>"""
COT = """<event uid="Z" type="u-d-c-c"><point lat="47.392" lon="8.542"/><detail><contact callsign="Z"/>
<height value="60"/><shape><ellipse major="200" minor="200"/></shape></detail></event>"""


def ed269(upper, period):
    volume = {"uomDimensions": "M", "lowerLimit": 0, "upperLimit": upper, "upperVerticalReference": "AGL"}
    volume["horizontalProjection"] = shapely.geometry.mapping(SQUARE)
    return {"features": [{"name": "Z", "applicability": [period], "geometry": [volume]}]}


def geojson(**properties):
    return collection(feature(SQUARE, name="Z", **properties))


# The aircraft flies at 100 m.
FILES = [
    ("z.geojson", geojson(ceiling="60 m AGL", start="2026-08-01T14:00"), ["ceiling", "times"]),
    ("z.geojson", geojson(ceiling="150 m AGL", start="the bridge", hours="H24"), []),
    ("z.geojson", geojson(upper="3000 ft MSL"), ["ceiling"]),
    ("z.geojson", geojson(limitedApplicability=[{"startDateTime": "2026-08-01T14:00:00Z"}]), ["times"]),
    ("z.json", ed269(60, {"permanent": "NO", "endDateTime": "2026-08-01T15:00:00Z"}), ["ceiling", "times"]),
    ("z.json", ed269(120, {"permanent": "YES"}), []),
    ("z.kml", KML.format(SPAN, BLOCK), ["ceiling", "times"]),
    ("z.kml", KML.format("", ""), []),
    ("z.txt", OPENAIR.format("AH 200ft AGL\nAA 2026-08-01T14:00Z/2026-08-01T15:00Z"), ["ceiling", "times"]),
    ("z.txt", OPENAIR.format("AH UNL"), []),
    ("z.xml", TFR, ["ceiling", "times"]),
    ("z.csv", "name,lat,lon,radius,start\nZ,47.392,8.542,200,46235\n", ["times"]),
    ("z.cot", COT, ["ceiling"]),
    ("z.csv", "name,lat,lon,radius,Top (m),Valid from\nZ,47.392,8.542,200,60,14:00\n", ["ceiling", "times"]),
]


def ignored_in(mission):
    return [word for word in ("ceiling", "times") for note in mission.notes if word in note and "ignored" in note]


@pytest.mark.parametrize(("name", "content", "ignored"), FILES, ids=[each[0] for each in FILES])
def test_what_is_ignored_is_named(tmp_path, name, content, ignored):
    mission = load_with(tmp_path, {name: content}, keep_out=name)
    assert [zone.name for zone in mission.keep_out] == ["Z"]
    assert ignored_in(mission) == ignored


def test_hundreds_of_zones_get_one_short_line_each_way(tmp_path):
    rows = "".join(f"Z{k},{47.39 + k / 1e4},8.542,20,60 m AGL,14:00\n" for k in range(300))
    mission = load_with(tmp_path, {"z.csv": "name,lat,lon,radius,ceiling,start\n" + rows}, keep_out="z.csv")
    assert ignored_in(mission) == ["ceiling", "times"]
    assert max(map(len, mission.notes)) < 250


def test_a_boundarys_ceiling_is_named(tmp_path):
    fence = collection(feature(shapely.box(8.4, 47.3, 8.7, 47.5), name="site", ceiling="90 m AGL"))
    assert "ceiling" in ignored_in(load_with(tmp_path, {"b.geojson": fence}, boundary="b.geojson"))
