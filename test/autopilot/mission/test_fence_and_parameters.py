import cmath
import json
import math
from dataclasses import replace

import pytest
import shapely
from builders import MAP, ORIGIN, mission, small_mission, target
from pymavlink.mavparm import MAVParmDict

from uav_surveillance_planner import CircleZone, FlightOptions, PolygonZone, export_mission, load_mission, plan_tour


def ring(x, y, radius, count, wobble=0.0):
    points = (
        cmath.rect(radius * (1 + wobble * math.sin(7 * k * math.tau / count)), k * math.tau / count)
        for k in range(count)
    )
    return [(x + point.real, y + point.imag) for point in points]


def fence_of(export, tmp_path, plan, autopilot):
    status, printed, _ = export(plan, autopilot, "--ending", "loiter", name="m.plan")
    assert status == 0, printed
    fence = json.loads((tmp_path / "m.plan").read_text())["geoFence"]
    shapes = [(p["inclusion"], shapely.Polygon([MAP(*c[::-1]) for c in p["polygon"]])) for p in fence["polygons"]]
    shapes += [
        (False, shapely.Point(MAP(*c["circle"]["center"][::-1])).buffer(c["circle"]["radius"], 256))
        for c in fence["circles"]
    ]
    return sum(len(p["polygon"]) for p in fence["polygons"]) + len(fence["circles"]), shapes, printed


@pytest.mark.parametrize(("autopilot", "room"), [("ardupilot", 70), ("px4", 64)])
def test_a_large_fence_is_simplified_outward_and_leaves_the_track_free(export, tmp_path, autopilot, room):
    zones = [PolygonZone("in the way", ring(4000, 0, 1500, 300, 0.1)), PolygonZone("aside", ring(0, 7000, 900, 200))]
    asked = mission(target("a", 9000, 0), target("b", -3000, 0), keep_out=zones, clearance=60)
    asked = replace(asked, boundary=ring(2000, 0, 14_000, 400, 0.05))
    points, shapes, printed = fence_of(export, tmp_path, plan := plan_tour(asked), autopilot)
    assert points <= room
    assert "simplified outward" in printed
    for zone in zones:
        assert any(
            shape.buffer(0.02).covers(shapely.Polygon(zone.polygon)) for keeps_in, shape in shapes if not keeps_in
        )
    assert [shapely.Polygon(asked.boundary).buffer(0.02).covers(shape) for keeps_in, shape in shapes if keeps_in] == [
        True
    ]
    track = shapely.LineString(
        [MAP(item.y, item.x) for item in export(plan, autopilot, "--ending", "loiter")[2][1:] if item.command == 16]
    )
    assert all(shape.contains(track) if keeps_in else shape.distance(track) > 30 for keeps_in, shape in shapes)


def test_zones_that_cannot_fit_are_named_and_the_nearest_kept(export, tmp_path):
    zones = [CircleZone(f"mast {k}", 300 * k, 6000 + 100 * k, 50) for k in range(80)]
    points, shapes, printed = fence_of(
        export, tmp_path, plan_tour(mission(target("a", 0, 0), keep_out=zones)), "ardupilot"
    )
    assert (points, "no room for keep-out zone 'mast 51'" in printed) == (51, True)
    assert any(shape.contains(shapely.Point(0, 6000)) for _, shape in shapes)


@pytest.fixture(scope="module")
def plan():
    return plan_tour(small_mission(0, 3, keep_out=[CircleZone("far", 5000, 5000, 50)]))


def test_parameters_are_written_for_mission_planner(plan, tmp_path):
    report = export_mission(plan, tmp_path / "m.plan", "ardupilot", params=tmp_path / "m.param")
    (values := MAVParmDict()).load(str(tmp_path / "m.param"))
    # The plan banks 30.2°.
    assert (values["NAVL1_LIM_BANK"], values["ROLL_LIMIT_DEG"], values["FENCE_ENABLE"]) == (36, 53, 1)
    assert "CAM1_TYPE" not in values
    assert all(line.split()[0].strip(",") in (tmp_path / "m.param").read_text() for line in report.parameters)


def test_parameters_are_written_for_qgroundcontrol(plan, export, tmp_path):
    assert export(plan, "px4", "--params", tmp_path / "m.params", "--guidance-period", 12)[0] == 0
    rows = [line.split("\t") for line in (tmp_path / "m.params").read_text().splitlines() if not line.startswith("#")]
    assert ["1", "1", "TRIG_MODE", "4", "6"] in rows
    assert ["1", "1", "NPFG_PERIOD", "12", "9"] in rows
    assert export(plan, "px4", "--params", tmp_path / "m.waypoints")[0] == 2


def test_mission_planner_can_read_both_formats(plan, tmp_path):
    slow = plan_tour(replace(plan.mission, vehicle=replace(plan.mission.vehicle, speed=18.5), origin=ORIGIN))
    for name in ("m.waypoints", "m.plan"):
        export_mission(slow, tmp_path / name, "px4", FlightOptions(takeoff=True))
    assert "nan" not in (tmp_path / "m.waypoints").read_text()
    assert isinstance(json.loads((tmp_path / "m.plan").read_text())["mission"]["cruiseSpeed"], int)


@pytest.mark.parametrize(
    ("vehicle", "wind", "metres"),
    [
        ("20, turn_radius: 70", 0, 17),
        ("20, turn_radius: 70", 5.5, 20),
        ("39, turn_radius: 750", 0, 26),
        ("30, turn_radius: 110", 0, 27),
    ],
)
def test_automatic_margins(tmp_path, vehicle, wind, metres):
    (tmp_path / "m.yaml").write_text(
        f"vehicle: {{speed: {vehicle}, altitude: 300}}\nwind: {{speed: {wind}, from_deg: 0}}\nclearance: auto\n"
        "start: {x: 0, y: 0, heading_deg: 0}\ntracking_margin: Auto\n"
        "targets: [{name: a, x: 0, y: 900, tilt_deg: [30, 60]}]"
    )
    loaded = load_mission(tmp_path / "m.yaml")
    assert (loaded.tracking_margin, loaded.clearance) == (metres, metres)


def test_plan_says_what_to_set_only_when_the_margin_is_short(cli, tmp_path):
    for name, is_short in (("five_targets", True), ("fire_watch", False), ("inspection_round", False)):
        (tmp_path / "m.yaml").write_text(cli("example", name)[1])
        assert ("'tracking_margin: auto'" in cli("plan", tmp_path / "m.yaml")[2]) == is_short
