"""The jobs of QGroundControl, Mission Planner and DJI, as targets."""

import pytest
import shapely
from map_files import load_scans, on_earth, zipped

from uav_surveillance_planner import InputError

FIELD = on_earth([(0, 0), (400, 0), (400, 300), (0, 300)])
LAT_FIRST = [corner[::-1] for corner in FIELD]
FENCE = {"polygons": [{"inclusion": True, "polygon": [[47.3, 8.4], [47.5, 8.4], [47.5, 8.6], [47.3, 8.6]]}]}
CAMERA = {"TransectStyleComplexItem": {"CameraCalc": {"FrontalOverlap": 75, "SideOverlap": 65, "ImageDensity": 2.5}}}
OLD_CAMERA = {"camera": {"imageFrontalOverlap": 75, "imageSideOverlap": 65, "groundResolution": 2.5}}
WAYPOINT = {"type": "SimpleItem", "command": 16, "params": [0, 0, 0, None, 47.39, 8.5, 50]}
COORDINATES = f"<coordinates>{' '.join(f'{lon},{lat},0' for lon, lat in FIELD)}</coordinates>"
POLYGON = f"<Polygon><outerBoundaryIs><LinearRing>{COORDINATES}</LinearRing></outerBoundaryIs></Polygon>"
OVERLAP = (
    "<wpml:overlap><wpml:orthoCameraOverlapH>80</wpml:orthoCameraOverlapH>"
    "<wpml:orthoCameraOverlapW>70</wpml:orthoCameraOverlapW></wpml:overlap>"
)
WAYPOINTS = [
    f"<Point><coordinates>{lon},{lat}</coordinates></Point><wpml:index>{index}</wpml:index>"
    for index, (lon, lat) in enumerate(FIELD)
]


def plan(*items):
    return {"fileType": "Plan", "geoFence": FENCE, "mission": {"items": items}}


def wpml(template, placemarks):
    kind = f"<wpml:templateType>{template}</wpml:templateType>" if template else ""
    inside = "".join(f"<Placemark>{each}</Placemark>" for each in placemarks)
    return f'<kml xmlns:wpml="http://www.dji.com/wpmz/1.0.2"><Document><Folder>{kind}{inside}</Folder></Document></kml>'


def dji(folder, template, placemarks):
    members = {"wpmz/template.kml": wpml(template, placemarks), "wpmz/waylines.wpml": wpml("", WAYPOINTS)}
    return load_scans(folder, "job.kmz", zipped(members), target_defaults={"tilt_deg": [45, 90]})


@pytest.mark.parametrize("camera", [CAMERA, OLD_CAMERA], ids=["version 5", "version 3"])
def test_a_survey_is_a_map_and_its_fence_is_no_target(tmp_path, camera):
    job = plan(WAYPOINT, {"complexItemType": "survey", "polygon": LAT_FIRST, **camera})
    mission = load_scans(tmp_path, "job.plan", job, boundary="job.plan")
    (aim,) = mission.targets
    assert shapely.Polygon(aim.extent.area).area == pytest.approx(120_000)
    assert (aim.extent.overlap, aim.extent.nadir, aim.resolution) == ((0.75, 0.65), True, 0.025)
    assert len(mission.boundary) == 4
    assert "1 waypoint" in mission.notes[0]


def test_a_corridor_has_its_width_and_a_structure_is_orbited(tmp_path):
    corridor = {"complexItemType": "CorridorScan", "polyline": LAT_FIRST[:3], "CorridorWidth": 8, **CAMERA}
    structure = {"complexItemType": "StructureScan", "polygon": LAT_FIRST, "StructureHeight": 25}
    mission = load_scans(tmp_path, "job.plan", plan(corridor, structure), target_defaults={"tilt_deg": [20, 90]})
    road, silo = mission.targets
    assert (road.extent.width, road.extent.overlap, len(road.extent.lines[0])) == (8, (0.75, 0.65), 3)
    assert (silo.view, silo.loops, silo.height) == ("full", 1, 25)
    assert (silo.x, silo.y) == pytest.approx((200, 150), abs=0.1)


@pytest.mark.parametrize(
    ("name", "content"),
    [("job.plan", plan(WAYPOINT)), ("f.waypoints", "QGC WPL 110\n" + "0 0 0 5001 3 0 0 0 47.4 8.5 0 1\n" * 3)],
    ids=["plan", "waypoints"],
)
def test_a_fence_is_never_scanned_for_want_of_a_survey(tmp_path, name, content):
    with pytest.raises(InputError, match="no survey"):
        load_scans(tmp_path, name, content)


def test_a_mission_planner_polygon_is_an_area(tmp_path):
    text = "#saved by Mission Planner 1.3.82\n" + "".join(f"{lat} {lon}\n" for lon, lat in [*FIELD, FIELD[0]])
    mission = load_scans(tmp_path, "field.poly", text)
    assert shapely.Polygon(mission.targets[0].extent.area).area == pytest.approx(120_000)
    assert not mission.notes


@pytest.mark.parametrize("template", ["mapping2d", "mapping3d"])
def test_a_dji_mapping_job_is_its_area_without_its_lanes(tmp_path, template):
    mission = dji(tmp_path, template, [OVERLAP + POLYGON])
    (aim,) = mission.targets
    assert (len(aim.extent.area), aim.extent.overlap, aim.extent.nadir) == (4, (0.8, 0.7), True)
    assert ["oblique" in note for note in mission.notes] == [True] * (template == "mapping3d")


def test_a_dji_strip_holds_its_wider_side(tmp_path):
    sides = "<wpml:leftExtend>30</wpml:leftExtend><wpml:rightExtend>50</wpml:rightExtend>"
    mission = dji(tmp_path, "mappingStrip", [f"{sides}{OVERLAP}<LineString>{COORDINATES}</LineString>"])
    assert [aim.extent.width for aim in mission.targets] == [100]
    assert "30 m to the left" in mission.notes[0]


@pytest.mark.parametrize("in_template", [WAYPOINTS, []], ids=["Pilot", "Fly"])
def test_a_dji_route_gives_each_waypoint_once(tmp_path, in_template):
    mission = dji(tmp_path, "waypoint", in_template)
    assert len(mission.targets) == 4
    assert "4 waypoints" in mission.notes[0]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (OVERLAP.replace("Camera", "Lidar"), "no forward overlap or side overlap for a camera"),
        (f"{OVERLAP}<wpml:facadeWaylineEnable>1</wpml:facadeWaylineEnable>", "only from straight above"),
        (f"{OVERLAP}<wpml:quickOrthoMappingEnable>1</wpml:quickOrthoMappingEnable>", "only from straight above"),
    ],
    ids=["lidar", "slope", "swinging gimbal"],
)
def test_what_a_dji_job_asks_for_in_vain_is_named(tmp_path, settings, words):
    (note,) = dji(tmp_path, "mapping2d", [settings + POLYGON]).notes
    assert words in note


@pytest.mark.parametrize(
    "settings",
    [{"TransectStyleComplexItem": {"Refly90Degrees": True}}, {"refly90Degrees": True}],
    ids=["version 5", "version 3"],
)
def test_a_cross_grid_is_named(tmp_path, settings):
    job = plan({"complexItemType": "survey", "polygon": LAT_FIRST, **OLD_CAMERA, **settings})
    assert "second set of lanes" in load_scans(tmp_path, "job.plan", job).notes[0]
