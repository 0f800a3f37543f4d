"""A feature's own keys of a scan, and the warning for properties that are not used."""

import pytest
import shapely
from map_files import collection, feature, load_scans, on_earth

from uav_surveillance_planner import InputError

FIELD = shapely.Polygon(on_earth([(0, 0), (400, 0), (400, 300), (0, 300)]))
ROAD = shapely.LineString(on_earth([(0, 500), (900, 500)]))


def read(folder, shape, properties, **keys):
    mission = load_scans(folder, "f.geojson", collection(feature(shape, name="a", **properties)), **keys)
    return mission.targets[0].extent, " ".join(mission.notes)


@pytest.mark.parametrize(
    "properties",
    [
        {"overlap": [0.75, 0.65]},
        {"overlap": [75, "65%"]},
        *({"Overlap": text} for text in ("75/65", "75% x 65%", "0,75; 0,65", "[0.75, 0.65]", "75,65", "(2:0.75,0.65)")),
        {"overlap": 75, "sidelap": 65},
        {"frontlap": "0,75", "Side Overlap (%)": "65 %"},
        {"forward_ov": 0.75, "side_overl": 0.65},
    ],
    ids=str,
)
def test_overlaps_are_read_as_people_write_them(tmp_path, properties):
    extent, notes = read(tmp_path, FIELD, properties)
    assert (extent.overlap, extent.nadir, notes) == ((0.75, 0.65), True, "")


def test_one_overlap_is_both_for_an_area_and_a_missing_one_is_the_defaults(tmp_path):
    assert read(tmp_path, FIELD, {"overlap": "0,7"})[0].overlap == (0.7, 0.7)
    assert read(tmp_path, ROAD, {"overlap": "70%"})[0].overlap == (0.7, 0)
    assert read(tmp_path, FIELD, {"sidelap": 40}, target_defaults={"overlap": ["60%", 10]})[0].overlap == (0.6, 0.4)


@pytest.mark.parametrize(
    ("properties", "width"),
    [
        ({"width_m": 200}, 200),
        ({"Width (ft)": "200"}, 60.96),
        ({"width": "0.2 km"}, 200),
        ({"corridor_width": 6, "width": 0}, 6),
        ({"width": 3}, None),
        ({"width": "12px"}, None),
        ({"width": "14", "highway": "primary"}, None),
    ],
    ids=str,
)
def test_a_width_is_a_corridor_unless_it_is_the_pens_or_the_roads(tmp_path, properties, width):
    extent, notes = read(tmp_path, ROAD, properties)
    assert extent.width == pytest.approx(width)
    assert ("'width'" in notes and "corridor_width" in notes) == (width is None)


def test_a_tables_columns_serve_each_kind_of_shape(tmp_path):
    rows = [
        "name;WKT;edge;from_side;allow_gaps;nadir;width_m",
        f"fire;{FIELD.wkt};1;R;;;",
        f"field;{FIELD.wkt};FALSE;left;yes;Y;",
        f"road;{ROAD.wkt};;either;0;;80",
    ]
    mission = load_scans(tmp_path, "f.csv", "\n".join(rows))
    extents = [aim.extent for aim in mission.targets]
    assert [(each.kind, each.from_side, each.allow_gaps, each.nadir, each.width) for each in extents] == [
        ("line", "right", False, False, None),
        ("area", None, True, True, None),
        ("line", None, False, False, 80),
    ]
    assert mission.notes == ("targets: f.csv: ignored the columns 'from_side' (first in row 3)",)


@pytest.mark.parametrize(
    ("properties", "named"),
    [
        ({"sidelap": 120}, "120%"),
        ({"overlap": [70, 60], "sidelap": 50}, "two columns"),
        ({"from_side": "north"}, "from_side"),
        ({"nadir": "perhaps"}, "nadir"),
        ({"corridor_width": "wide"}, "width"),
    ],
    ids=str,
)
def test_a_wrong_value_is_refused_with_its_feature(tmp_path, properties, named):
    with pytest.raises(InputError, match=rf"feature 1 \('a'\): .*{named}"):
        read(tmp_path, ROAD, properties)


def test_unused_properties_are_named_once_and_style_is_not(tmp_path):
    style = {"stroke-width": 2, "fill": "#f00", "styleUrl": "#a", "OBJECTID": 7, "Shape_Area": 1.5}
    extent, notes = read(tmp_path, FIELD, style | {"crop": "rye", "edge": "hedge", "loops": 2, "owner": None})
    assert extent.kind == "area"
    assert notes == "targets: f.geojson: ignored the properties 'crop', 'edge', 'loops'"


@pytest.mark.parametrize(
    ("inside", "width", "is_named"),
    [
        ("<Style><LineStyle><width>40</width></LineStyle></Style>", None, False),
        ("<ExtendedData><my:width>40</my:width></ExtendedData>", 40, False),
        ("<description><![CDATA[<table><tr><td>width_m</td><td>40</td></tr></table>]]></description>", None, True),
        ('<description><![CDATA[<img width="40">]]></description>', None, False),
    ],
)
def test_a_kml_width_counts_only_as_data(tmp_path, inside, width, is_named):
    line = "<LineString><coordinates>8.51,47.39 8.52,47.39</coordinates></LineString>"
    mission = load_scans(tmp_path, "f.kml", f"<kml><Placemark>{inside}{line}</Placemark></kml>")
    assert (mission.targets[0].extent.width, bool(mission.notes)) == (width, is_named)


@pytest.mark.parametrize(
    ("properties", "is_named"),
    [({"GSD": 2}, True), ({"GSD": 0.02}, False), ({"GSD": "2 m"}, False), ({"GSD (m/px)": 2}, False)],
    ids=str,
)
def test_a_coarse_resolution_with_no_unit_is_named(tmp_path, properties, is_named):
    _, notes = read(tmp_path, FIELD, properties)
    assert ("for centimetres" in notes) == is_named
