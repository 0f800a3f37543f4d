import cmath
import json
import math
import random
from dataclasses import replace

import numba
import numpy as np
import pytest
import shapely
import yaml
from builders import LAP, assert_valid, mission, mission_file, random_airspace, target

from uav_surveillance_planner import (
    CircleZone,
    InfeasibleError,
    InitialTimeError,
    InputError,
    NoRouteFoundError,
    PolygonZone,
    Pose,
    VerificationError,
    load_mission,
    load_plan,
    pareto_front,
    plan_tour,
    save_plan,
    verify_plan,
)
from uav_surveillance_planner.geometry.dubins import unit_pose
from uav_surveillance_planner.geometry.obstacles import obstacle_tree, word_is_clear
from uav_surveillance_planner.planning.space.zones import layout
from uav_surveillance_planner.verification.checks.airspace import Airspace
from uav_surveillance_planner.verification.checks.shapes import Piece


def box(name, left, bottom, right, top):
    return PolygonZone(name, [(left, bottom), (right, bottom), (right, top), (left, top)])


def ring_of_walls(x, inner=3000, outer=3100):
    return [
        box("west", x - outer, -outer, x - inner, outer),
        box("east", x + inner, -outer, x + outer, outer),
        box("south", x - outer, -outer, x + outer, -inner),
        box("north", x - outer, inner, x + outer, outer),
    ]


@numba.njit
def is_clear(tree, start, path):
    return word_is_clear(tree, start, path)


def test_both_exact_tests_agree_with_dense_sampling():
    draw = random.Random(0)
    for _ in range(600):
        a, b, c = (complex(draw.uniform(-3, 3), draw.uniform(-3, 3)) for _ in range(3))
        piece = Piece(complex(4.5, 0), draw.uniform(1.5, 4.5), draw.choice([-1.0, 0.0, 1.0]), draw.uniform(0, 6.2))
        corners = [(p.real + 1.4, p.imag) for p in (a, b, c)]
        points = [piece.point(piece.length * k / 2000) for k in range(2001)]
        gap = shapely.LineString([(p.real, p.imag) for p in points]).distance(shapely.Polygon(corners))
        for clearance in (gap + 1e-4, gap - 1e-4) if gap > 1e-3 else (0.002,):
            airspace = Airspace(mission(target("a", 0, 0), keep_out=[PolygonZone("z", corners)], clearance=clearance))
            tree = obstacle_tree(np.array([(*corners[k - 1], *corners[k], clearance) for k in range(3)]))
            word = (piece.curvature, 0.0, 0.0, piece.length, 0.0, 0.0)
            assert bool(airspace.violated_by(piece, 0.0)) == (clearance > gap)
            assert is_clear(tree, unit_pose(4.5, 0, piece.heading), word) == (clearance < gap)


@pytest.mark.parametrize("count", [1, 2, 7, 300])
def test_the_obstacle_tree_loses_no_edge(count):
    draw = np.random.default_rng(count)
    starts = draw.uniform(-30, 30, (count, 2))
    edges = np.column_stack([starts, starts + draw.uniform(-2, 2, (count, 2)), draw.uniform(0.1, 1, count)])
    tree = obstacle_tree(edges)
    lines = shapely.linestrings(edges[:, :4].reshape(-1, 2, 2))
    for x, y, yaw in np.column_stack([np.resize(starts, (400, 2)), np.zeros(400)]) + draw.uniform(-3, 3, (400, 3)):
        flown = shapely.LineString([(x, y), (x + 3 * math.cos(yaw), y + 3 * math.sin(yaw))])
        expected = (shapely.distance(lines, flown) >= edges[:, 4]).all()
        assert is_clear(tree, unit_pose(x, y, yaw), (0.0, 0.0, 0.0, 3.0, 0.0, 0.0)) == expected


@pytest.mark.parametrize("method", ["best", "paper", "greedy"])
def test_the_trap_is_escaped_and_the_crowd_is_ringed(method, tmp_path):
    plan = plan_tour(mission_file("zones_trap"), method=method, solver="lns" if method == "paper" else None)
    assert_valid(plan)
    assert next(visit for visit in plan.route.visits if visit.target == "stage").dwell.radius >= 130
    save_plan(plan, tmp_path / "p.json")
    assert load_plan(tmp_path / "p.json") == plan


def test_random_zones_and_winds_never_give_an_invalid_plan():
    planned = 0
    for seed in range(30):
        try:
            plan = plan_tour(random_airspace(seed), method="greedy" if seed % 5 == 0 else "best")
        except InfeasibleError:
            continue
        assert_valid(plan)
        planned += 1
    assert planned >= 18


@pytest.mark.full_effort
def test_a_detour_is_close_to_the_taut_string():
    """There and back past a disc of 3 km radius: four tangents, two arcs on it, and the two U-turns."""
    spots = [target(name, x, 0, tilt=(90, 90)) for name, x in (("a", -10000), ("b", 10000))]
    plan = plan_tour(mission(*spots, start=Pose(-12000, 0, 0), keep_out=[CircleZone("hill", 0, 0, 3000)]))
    angle = math.asin((3000 - 750) / 9250)
    taut = 4 * 9250 * math.cos(angle) + 4 * 3000 * angle + 2 * 750 * (math.pi - 2 * angle)
    assert taut - 1 <= plan.route.tour_time * 39 <= taut * 1.005


def test_the_order_heeds_the_detour():
    """A long wall parts two pairs. Zigzagging between them would be shortest in open sky."""
    places = {
        "nw": (-9e3, 1500),
        "sw": (-9e3, -1500),
        "ne": (9e3, 1500),
        "se": (9e3, -1500),
        "n": (0, 1500),
        "s": (0, -1500),
    }
    spots = [target(name, *place, tilt=(80, 90)) for name, place in places.items()]
    plan = plan_tour(mission(*spots, start=Pose(0, 5000, 0), keep_out=[box("wall", -40000, -20, 12000, 20)]))
    sides = [name[0] for name in plan.route.order]
    assert sum(a != b for a, b in zip(sides, sides[1:] + sides[:1], strict=True)) == 2


@pytest.mark.parametrize("method", ["best", "greedy"])
@pytest.mark.parametrize("loops", [0, 1])
@pytest.mark.full_effort
def test_a_zone_over_most_of_a_region_leaves_the_rest_usable(method, loops):
    cover = box("cover", 5000, -3000, 11000, 880 if loops else 2400)
    plan = plan_tour(mission(target("a", 8000, 0, loops=loops), keep_out=[cover], clearance=5), method=method)
    assert_valid(plan)
    assert plan.route.tour_time == pytest.approx(LAP)


def test_the_initial_time_limit_counts_the_detour():
    walled = mission(target("a", 8000, 0), target("b", 9000, 9000), keep_out=[box("wall", 3000, -4000, 3100, 4000)])
    with pytest.raises(InitialTimeError) as refusal:
        plan_tour(replace(walled, max_initial_time=150))
    assert refusal.value.smallest > (5000 + 3900) / 39
    assert_valid(plan_tour(replace(walled, max_initial_time=refusal.value.smallest)))
    for plan in pareto_front(walled):
        assert_valid(plan)


@pytest.mark.parametrize(
    ("aim", "airspace", "named"),
    [
        ({}, {"keep_out": [CircleZone("mast", 100, 0, 500)]}, "start is inside keep-out zone 'mast'"),
        ({}, {"keep_out": [box("shed", 30, 0, 90, 9)], "clearance": 50}, "30.0 m from keep-out zone 'shed'"),
        ({}, {"boundary": [(10, 0), (9e4, -9e4), (9e4, 9e4)]}, "start is outside the boundary"),
        ({}, {"keep_out": [CircleZone("city", 9000, 0, 2500)]}, "no route exists to target 'a'.*barred by.*'city'"),
        ({}, {"boundary": box("b", -4e3, -4e3, 4e3, 4e3).polygon}, "target 'a'.*barred by the boundary"),
        ({}, {"keep_out": ring_of_walls(9000)}, "no route exists to target 'a'.*sealed off.*'west'"),
        ({}, {"keep_out": ring_of_walls(0)}, "sealed off.*'east'"),
        ({"view": "full", "loops": 1}, {"keep_out": [box("road", 9300, 0, 13000, 9)]}, "every orbit.*'road'"),
    ],
)
def test_what_cannot_be_flown_is_named(aim, airspace, named):
    with pytest.raises(InfeasibleError, match=named) as refusal:
        plan_tour(mission(target("a", 9000, 0, **aim), **airspace))
    assert not isinstance(refusal.value, NoRouteFoundError)


@pytest.mark.parametrize("method", ["best", "greedy"])
def test_a_failed_search_does_not_claim_a_proof(method):
    facing_a_wall = mission(
        target("a", -9000, 0), target("b", -9000, 6000), keep_out=[box("wall", 100, -5e3, 200, 5e3)]
    )
    with pytest.raises(NoRouteFoundError, match=r"no route was found from the start.*one may exist"):
        plan_tour(facing_a_wall, method=method)


def test_the_verifier_sees_a_hair_thin_zone_and_one_that_swallows_the_track(five_plan):
    visit = five_plan.route.visits[2]
    on_loop = complex(*visit.dwell.centre(visit.pose)) + cmath.rect(visit.dwell.radius, 1.234)
    for zone in (CircleZone("z", on_loop.real, on_loop.imag, 0.01), box("z", -9e4, -9e4, 9e4, 9e4)):
        with pytest.raises(VerificationError, match="violates keep-out zone 'z'"):
            verify_plan(replace(five_plan, mission=replace(five_plan.mission, keep_out=[zone])))


SQUARE = [(8.55, 47.4), (8.56, 47.4), (8.56, 47.41), (8.55, 47.41), (8.55, 47.4)]


@pytest.fixture
def load(tmp_path):
    def load_with(**more):
        document = {
            "vehicle": {"speed": 39, "turn_radius": 750, "altitude": 1000},
            "start": {"lat": 47.39, "lon": 8.54, "heading_deg": 0},
            "targets": [{"name": "a", "x": 0, "y": 0, "tilt_deg": [30, 60]}],
        }
        (tmp_path / "m.yaml").write_text(yaml.safe_dump(document | more))
        return load_mission(tmp_path / "m.yaml")

    return load_with


def test_polygons_from_kml_and_geojson_match_typed_ones(load, tmp_path):
    ring = "\n".join(f"{lon},{lat},0" for lon, lat in SQUARE)
    outer = f"<outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs>"
    polygon = f"<Polygon>{outer}</Polygon>"
    (tmp_path / "z.kml").write_text(f"<kml><Placemark><name>field</name>{polygon}</Placemark></kml>")
    geometry = {"type": "MultiPolygon", "coordinates": [[SQUARE]]}
    (tmp_path / "z.geojson").write_text(
        json.dumps({"type": "Feature", "properties": {"name": "field"}, "geometry": geometry})
    )
    corners = [{"lat": lat, "lon": lon} for lon, lat in SQUARE[:4]]
    typed = load(keep_out=[{"name": "field", "polygon": corners}], boundary=corners)
    assert load(keep_out="z.kml", boundary="z.geojson") == typed == load(keep_out=["z.geojson"], boundary="z.kml")
    assert len(load(keep_out=["z.kml", "z.geojson"]).keep_out) == 2


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ({"keep_out": [{"name": "bow", "polygon": [[0, 0], [9, 9], [9, 0], [0, 9]]}]}, "'bow': polygon crosses"),
        ({"boundary": [[0, 0], [9, 9], [9, 0], [0, 9]]}, "boundary crosses"),
        ({"keep_out": [{"name": "z", "polygon": [[0, 0], [9, 9]]}]}, "at least 3"),
        ({"keep_out": [{"name": "z", "polygon": [[lat, lon] for lon, lat in SQUARE]}]}, "look like degrees"),
        ({"keep_out": [{"name": "z", "x": 0, "y": 0, "radius": -1}]}, "'z': radius"),
        ({"keep_out": "missing.kml"}, "missing.kml"),
        ({"clearance": -1}, "clearance"),
        ({"wind": {"speed": 39, "from_deg": 0}}, "wind speed 39 m/s must be below the airspeed"),
    ],
)
def test_bad_airspace_is_refused_by_name(load, more, named):
    with pytest.raises(InputError, match=named):
        load(**more)


def test_a_seeds_plan_is_the_same_whatever_was_planned_among_the_zones_before():
    zones = [CircleZone(f"z{k}", 2500 * k - 4000, 1500, 500) for k in range(4)] + [CircleZone("far", 9e4, 0, 500)]
    among = mission(target("a", 0, 5000), target("b", 3000, -3000), keep_out=zones, clearance=33)
    first = plan_tour(among)
    layout._kept.clear()
    plan_tour(replace(among, start=Pose(123.4, -56.7, 1)))
    assert len(layout._kept) == 1
    assert plan_tour(among).routes == first.routes
    assert [key.gated for key in layout._kept] == [{0, 1, 2, 3}]


def test_a_wall_of_zones_is_gone_round_far_beyond_the_targets():
    wall = [CircleZone(f"z{k}", 0, 1500 * k, 800) for k in range(-20, 21)]
    plan = plan_tour(mission(target("a", -5000, 0), target("b", 5000, 0), start=Pose(-5000, 0, 0), keep_out=wall))
    assert 3.7 * 30_000 < plan.route.tour_time * 39 < 4.1 * 30_000
