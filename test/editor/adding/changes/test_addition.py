"""What dropped files would make of a mission, worked out without a server."""

import os

import pytest
import shapely
import yaml
from dropped_files import FIELDS, PYLONS, SITES, TWO_SHEETS, ZONES, geojson, ground, square, unnamed_kml, workbook
from editors import MISSION
from pyproj import Transformer

from uav_surveillance_planner import InputError
from uav_surveillance_planner.editor.adding.changes.addition import Addition
from uav_surveillance_planner.editor.adding.waiting import Batch, copied_in, remove_stale_copies
from uav_surveillance_planner.editor.document.folder import Folder
from uav_surveillance_planner.formats.read.mission_file import mission_from_document
from uav_surveillance_planner.geometry.airspace import barriers

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
USUAL = yaml.safe_load(MISSION)
EMPTY = {"vehicle": USUAL["vehicle"], "target_defaults": USUAL["target_defaults"], "targets": []}


class Site:
    def __init__(self, path):
        self.folder = Folder(path / "mission.yaml")
        self.values = USUAL
        self.batches = []

    def read(self, files, **answers):
        """Read some files, all with the same answers."""
        self.batches.append(Batch(self.folder))
        for name, content in files.items():
            self.batches[-1].place_for(name).write_bytes(content)
        return Addition(self.values, self.folder, [(file, answers) for file in self.batches[-1].files().values()])

    def card(self, name, content, **answers):
        return self.read({name: content}, **answers).cards[0]

    def add(self, files, **answers):
        addition = self.read(files, **answers)
        assert [card.refusals for card in addition.cards if not card.is_sound] == []
        with copied_in(self.folder, addition.copies):
            self.values = addition.values

    @property
    def mission(self):
        return mission_from_document(self.values, self.folder.locate)

    @property
    def names(self):
        return sorted(os.listdir(self.folder.path))


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path)
    yield site
    for batch in site.batches:
        batch.discard()


def codes(faults):
    return [fault.code for fault in faults]


@pytest.mark.parametrize(
    ("name", "content", "role"),
    [
        ("restricted.geojson", ZONES, "keep_out"),
        ("boundary.geojson", geojson({"site": square(0, 0, 0.02)}), ""),
        ("export.kml", unnamed_kml(square(0.01, 0), square(0.01, 0.01)), ""),
        ("survey.geojson", ZONES, ""),
        ("boundary.csv", SITES, ""),
        ("list.csv", b"name,lat,lon,radius\nmast,47.38,8.53,100\n", ""),
        ("list.csv", b"name,lat,lon\npond,47.38,8.53\npond,47.381,8.53\npond,47.38,8.531\n", ""),
        ("list.csv", b"name,lat,lon\nweir,47.38,8.53\nNo-fly mast,47.381,8.53\n", ""),
        ("field.csv", b"lat,lon\n47.38,8.53\n47.381,8.53\n47.38,8.531\n", ""),
        ("list.csv", SITES, "targets"),
        ("list.csv", b"name,lat,lon\nDSC1.JPG,47.38,8.53\n", "review"),
    ],
)
def test_only_plain_points_are_guessed_to_be_targets(site, name, content, role):
    addition = site.read({name: content})
    assert (addition.cards[0].role, addition.cards[0].is_asking) == (role, not role)
    assert (addition.values["targets"] != USUAL["targets"]) == (role == "targets")


def test_a_spreadsheets_targets_become_the_missions_own_with_a_launch(site):
    site.values = EMPTY
    site.add({"sites.csv": SITES})
    assert site.values["targets"] == [
        {"name": "A", "lat": 47.395, "lon": 8.55},
        {"name": "007", "lat": 47.397, "lon": 8.553, "loops": 2},
    ]
    assert (site.values["launch"], site.names) == ({"lat": 47.391, "lon": 8.55}, [])


@pytest.mark.parametrize(("answer", "count"), [("replace", 4), ("keep", 6)])
def test_targets_of_the_same_names_are_asked_about(site, answer, count):
    site.add({"sites.csv": SITES})
    mended = SITES.replace(b"47.395", b"47.396")
    assert site.card("sites.csv", mended).questions["clashes"].is_open
    site.add({"sites.csv": mended}, clashes=answer)
    assert len({target.name for target in site.mission.targets}) == count
    assert 47.396 in [entry.get("lat") for entry in site.values["targets"]]


@pytest.mark.parametrize("typo", [{"wind": {"sped": 3}}, {"vehicle": {"speed": -1}}, {"targets": [{"name": "lost"}]}])
def test_a_fault_elsewhere_in_the_mission_is_not_the_files(site, typo):
    site.values = USUAL | typo
    cards = site.read({"sites.csv": SITES, "zones.geojson": ZONES}).cards
    assert [(card.names, card.refusals) for card in cards] == [(["A", "007"], []), (["quarry", "school"], [])]


@pytest.mark.parametrize(("typed", "metres"), [("150,5", 150.5), ("0,2 km", 200), ("500 ft", 152.4)])
def test_a_radius_takes_units_and_a_decimal_comma(site, typed, metres):
    site.add({"masts.csv": SITES}, role="keep_out", radius=typed)
    assert [zone.radius for zone in site.mission.keep_out] == [metres, metres]


@pytest.mark.parametrize("typed", ["", "0", "-5", "wide", "12 parsecs"])
def test_a_radius_that_is_none_stays_an_open_question(site, typed):
    assert site.card("masts.csv", SITES, role="keep_out", radius=typed).questions["radius"].is_open


def test_a_grid_is_asked_for_and_its_likely_code_is_offered(site):
    east, north = Transformer.from_crs(4326, 32632).transform(47.395, 8.55)
    sheet = f"name,easting,northing\nA,{east},{north}\n".encode()
    question = site.card("sites.csv", sheet).questions["crs"]
    assert (question.is_open, "32632" in question.hint) == (True, True)
    assert site.card("sites.csv", sheet, crs="nonsense").questions["crs"].is_open
    site.add({"sites.csv": sheet}, crs="32632")
    assert site.values["targets"][-1] == {"name": "A", "lat": 47.395, "lon": 8.55}


def test_an_encoding_is_offered_by_how_it_spells_a_name(site):
    sheet = "name,lat,lon\nŁódź,47.395,8.55\n".encode("cp1250")
    assert "Łódź" in dict(site.card("sites.csv", sheet).questions["encoding"].options)["cp1250"]
    card = site.card("sites.csv", sheet, encoding="cp1250")
    assert (card.names, len(card.questions["encoding"].options) > 1) == (["Łódź"], True)


@pytest.mark.parametrize(("others", "zones"), [("zones", ["village"]), ("ignored", [])])
def test_the_outlines_that_are_not_the_boundary_are_asked_about(site, others, zones):
    assert site.card("site.geojson", FIELDS, role="boundary", stay_in="estate").is_asking
    site.add({"site.geojson": FIELDS}, role="boundary", stay_in="estate", others=others)
    assert [zone.name for zone in site.mission.keep_out] == zones
    assert shapely.Polygon(site.mission.boundary).area == pytest.approx(4450 * 4530, rel=0.01)


@pytest.mark.parametrize("is_one_drop", [True, False])
def test_a_first_launch_is_inside_the_boundary_and_outside_the_zones(site, is_one_drop):
    site.values = EMPTY
    zones = {"zones.geojson": geojson({"south": square(-0.012, 0, 0.015)})}
    boundary = {"site.geojson": geojson({"estate": square(0, 0, 0.02)})}
    if is_one_drop:
        batch = Batch(site.folder)
        site.batches.append(batch)
        for name, content in (zones | boundary).items():
            batch.place_for(name).write_bytes(content)
        uses = [(batch.files()["zones.geojson"], {}), (batch.files()["site.geojson"], {"role": "boundary"})]
        addition = Addition(EMPTY, site.folder, uses)
        with copied_in(site.folder, addition.copies):
            site.values = addition.values
    else:
        site.add(zones)
        site.add(boundary, role="boundary")
    site.add({"sites.csv": SITES})
    launch = shapely.Point(site.mission.start.x, site.mission.start.y)
    assert [barrier.gap(launch) > 400 for barrier in barriers(site.mission)] == [True, True]


def test_the_launch_of_a_mission_with_targets_stays_unless_the_user_moves_it(site):
    over_launch = {"zones.geojson": geojson({"barn": square(0, 0)})}
    addition = site.read(over_launch)
    assert (addition.values["launch"], codes(addition.cards[0].notes)) == (USUAL["launch"], ["launch_barred_by_file"])
    site.add(over_launch, launch="move")
    assert site.values["launch"] != USUAL["launch"]
    assert (site.mission.targets[0].x, site.mission.origin.lat) == (900, 47.39)


def test_a_faulty_row_is_named_before_anything_is_asked(site):
    card = site.card("sites.csv", SITES + b"C,n/a,8.55,\n")
    assert ([fault.where for fault in card.refusals], card.is_asking) == ([("sites.csv", "row 4 ('C')")], False)


def test_a_file_in_metres_waits_for_a_launch(site):
    site.values = EMPTY
    assert codes(site.card("sites.csv", b"name,x,y\nA,500,900\n").refusals) == ["launch_needed_first"]


@pytest.mark.parametrize("launch", [{"lat": "north", "lon": 8.54}, {"x": 0, "y": 0}])
def test_nothing_is_put_on_a_mission_that_has_no_sound_place_on_earth(site, launch):
    site.values = EMPTY | {"launch": launch}
    addition = site.read({"sites.csv": SITES, "zones.geojson": ZONES})
    assert ([card.is_sound for card in addition.cards], addition.values) == ([False, False], site.values)


def test_a_name_that_is_taken_loses_nothing(site):
    site.add({"zones.geojson": ZONES})
    assert site.read({"zones.geojson": ZONES}).values == site.values
    for number, name in ((2, "pond"), (3, "mere")):
        newer = {"zones.geojson": geojson({name: square(0.012, 0.004)})}
        assert site.read(newer).cards[0].questions["replaces"].is_open
        site.add(newer, replaces="0")
        assert (site.values["keep_out"], site.mission.keep_out[0].name) == ([f"zones-{number}.geojson"], name)
    site.add({"zones.geojson": ZONES}, replaces="/beside")
    assert site.values["keep_out"] == ["zones-3.geojson", "zones.geojson"]
    assert (site.folder.path / "zones.geojson").read_bytes() == ZONES


def test_a_missing_file_that_the_mission_names_is_put_back_with_its_keys(site):
    site.values = USUAL | {"keep_out": [{"file": "book.xlsx", "sheet": "Masts", "radius": 80}]}
    site.add({"book.xlsx": TWO_SHEETS})
    assert [(zone.name, zone.radius) for zone in site.mission.keep_out] == [("mast", 80)]


def test_sidecars_go_with_their_file_and_never_meet_an_older_one(site):
    (site.folder.path / "hill.prj").write_text("of another file")
    heights = "ncols 2\nnrows 2\nxllcorner 8.5\nyllcorner 47.35\ncellsize 0.05\n400 401\n402 403\n"
    system = 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],'
    site.add({"hill.asc": heights.encode(), "hill.prj": (system + 'UNIT["degree",0.0174532925199433]]').encode()})
    assert (site.names, site.values["terrain"]["file"]) == (["hill-2.asc", "hill-2.prj", "hill.prj"], "hill-2.asc")
    assert codes(site.card("roads.dbf", b"").refusals) == ["sidecar_alone"]


def test_a_terrains_unit_is_asked_and_never_changes_that_of_other_files(site, tmp_path):
    hill = ground(tmp_path)
    assert site.card("hill.tif", hill, unit="ft").holds == "ground from about 122 to 128 m above sea level"
    assert "unit" not in site.card("hill.tif", ground(tmp_path, units="m")).questions
    site.add({"hill.tif": hill})
    assert site.values["terrain"] == {"file": "hill.tif", "min_height": 50}
    assert codes(site.card("east.tif", ground(tmp_path, west=8.59), unit="ft").refusals) == ["terrain_units_differ"]


def test_terrain_names_what_it_does_not_cover_and_two_tiles_count_together(site, tmp_path):
    west, east = ground(tmp_path, west=8.448), ground(tmp_path, west=8.548)
    (note,) = site.card("west.tif", west).notes
    assert (note.code, [subject.name for subject in note.subjects]) == ("terrain_does_not_cover", ["weir"])
    assert [card.notes for card in site.read({"west.tif": west, "east.tif": east}).cards] == [[], []]


@pytest.mark.parametrize("role", ["targets", "keep_out", "boundary"])
def test_a_file_that_cannot_be_read_holds_up_no_other(site, role):
    addition = site.read({"notes.txt": b"Bring the spare battery.", "pylons.csv": PYLONS}, role=role, radius="20")
    assert (bool(addition.cards[0].refusals), addition.cards[0].is_asking) == (True, False)
    assert "notes.txt" not in addition.copies


def test_a_change_that_fails_takes_its_copies_out_and_a_crashs_are_swept(site, tmp_path):
    addition = site.read({"zones.geojson": ZONES})
    with pytest.raises(InputError), copied_in(site.folder, addition.copies):
        raise InputError("refused")
    (tmp_path / ".uav-tour-adding-x").mkdir()
    os.utime(tmp_path / ".uav-tour-adding-x", (0, 0))
    remove_stale_copies(site.folder)
    assert site.names == []


def test_every_sheet_gives_the_targets_of_all_and_a_line_for_each(site):
    book = workbook(North=[("a", 47.395, 8.55), ("b", 47.397, 8.55)], South=[("c", 47.38, 8.53), ("d", 47.38, 8.54)])
    assert site.card("grid.xlsx", book, layer="*", role="targets").names == ["a", "b", "c", "d"]
    assert site.card("grid.xlsx", book, layer="*", role="targets", join="line").names == ["North line", "South line"]


def test_an_unreadable_sheet_is_named_and_holds_up_no_other(site):
    book = workbook(North=[("a", 47.395, 8.55)], South=[("c", "unknown", 8.53)])
    (refusal,) = site.card("grid.xlsx", book, layer="*", role="targets").refusals
    assert "South" in refusal
    assert site.card("grid.xlsx", book, layer="North", role="targets").is_sound


def test_a_column_of_pylons_names_them(site):
    assert site.card("line.csv", PYLONS.replace(b"name", b"Pylon")).names == ["P1", "P2", "P3", "P4", "P5"]


@pytest.mark.parametrize("degrees", [0.3, 8])
def test_the_launch_that_a_countrys_zones_gave_follows_the_first_targets(site, degrees):
    site.values = EMPTY
    site.add({"airspace.geojson": geojson({"far": square(-degrees, 0), "town": square(0.001, 0.01)})})
    by_the_zones = site.values["launch"]
    assert site.read({"sites.csv": SITES}, far_launch="stay").values["launch"] == by_the_zones
    site.add({"sites.csv": SITES})
    mission = site.mission
    launch = shapely.Point(mission.launch.x, mission.launch.y)
    assert launch.distance(shapely.Point(mission.targets[0].x, mission.targets[0].y)) < 1500
    assert min(barrier.gap(launch) for barrier in barriers(mission)) > 100


def test_a_launch_that_the_user_placed_stays_far_from_the_first_targets_unasked(site):
    site.values = EMPTY | {"launch": {"lat": 47.0, "lon": 8.54}}
    addition = site.read({"sites.csv": SITES})
    assert addition.values["launch"] == site.values["launch"]
    assert addition.cards[0].questions["far_launch"].label == "The launch is 44 km away"
