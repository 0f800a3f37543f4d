"""Cells hold every pose that serves a target, and no leg between two of them is shorter than their bound."""

import cmath
import math

import numpy as np
import pytest
from builders import mission, random_mission, target

from uav_surveillance_planner import Wind, plan_tour
from uav_surveillance_planner.geometry.dubins import shortest_word, unit_pose
from uav_surveillance_planner.geometry.timing import lap_time
from uav_surveillance_planner.planning.bound.cells.covers import coarse_cover, cut, first_sites
from uav_surveillance_planner.planning.bound.cells.cycles import join_parts
from uav_surveillance_planner.planning.bound.cells.floor import floor_of
from uav_surveillance_planner.planning.bound.cells.records import LEG
from uav_surveillance_planner.planning.bound.relaxed.relaxation import Relaxation

ROUNDING = 1e-7


def halved(relaxation, sites, cells):
    return cut(relaxation.plane, sites, cells, np.full(len(cells), 2))[0]


def random_cell(relaxation, site, cuts, draw):
    cells = coarse_cover(relaxation.plane, relaxation.sites, site)
    for _ in range(cuts):
        cells = halved(relaxation, relaxation.sites, cells[[draw.integers(len(cells))]])
    return cells[[draw.integers(len(cells))]]


def random_pose(relaxation, cell, draw):
    """Bounds are tightest at a cell's corners, so most poses are on its edges."""
    distance, bearing, heading = (
        np.interp(draw.uniform(-1, 2), (0, 1), cell[interval]) for interval in ("ranges", "bearings", "headings")
    )
    site = relaxation.sites[cell["site"]]
    place = site["centre"] + cmath.rect(distance, site["axis"] + bearing)
    return unit_pose(place.real, place.imag, heading)


def least_leg_between(cells):
    unknown = np.array([(0, 1, -math.inf, -math.inf)], LEG)
    legs = np.empty(1, LEG)
    join_parts(cells, unknown, np.ones(2, np.int64), np.arange(3), math.inf, 1.0, legs)
    return legs["cost"][0]


@pytest.mark.parametrize("distance", [0, 900, 2500, 9000])
def test_no_dubins_path_between_two_cells_is_shorter_than_their_bound(distance):
    relaxation = Relaxation(mission(target("a", 0, 0, (45, 90)), target("b", distance, 0, (45, 90))))
    draw = np.random.default_rng(distance)
    spare = {6: [], 15: [], 36: []}
    for cuts, spared in spare.items():
        for _ in range(150):
            cells = np.concatenate([random_cell(relaxation, site, cuts, draw) for site in (0, 1)])
            cells = cells.astype(random_cell(relaxation, 0, 0, draw).dtype)
            cells["dual"] = cmath.rect(draw.uniform(), draw.uniform(0, math.tau))
            pairs = [[random_pose(relaxation, cell, draw) for cell in cells] for _ in range(12)]
            shortest = min(sum(shortest_word(*pair)[3:]) for pair in pairs)
            spared.append(shortest - least_leg_between(cells))
        assert min(spared) >= -ROUNDING
    # A bound of 0 would pass the check above.
    assert np.median(spare[36]) < 0.01


def cells_holding(relaxation, sites, cells, pose):
    """Return those of a site's cells that hold a pose of the mission."""
    site = sites[cells["site"][0]]
    origin = relaxation.pose_at(0j, 0.0)
    place = complex(pose.x - origin.x, pose.y - origin.y) * cmath.rect(1 / relaxation.metres, -origin.yaw)
    distance, bearing = cmath.polar(place - site["centre"])
    holds = (cells["ranges"][:, 0] - ROUNDING <= distance) & (distance <= cells["ranges"][:, 1] + ROUNDING)
    for interval, angle in (("bearings", bearing - site["axis"]), ("headings", pose.yaw - origin.yaw)):
        first, last = cells[interval].T
        holds &= (angle - first + ROUNDING) % math.tau <= last - first + 2 * ROUNDING
    return cells[holds]


def smallest_cell_holding(relaxation, sites, site, pose):
    cells = coarse_cover(relaxation.plane, sites, site)
    for _ in range(30):
        cells = halved(relaxation, sites, cells_holding(relaxation, sites, cells, pose))
    return cells_holding(relaxation, sites, cells, pose)[0]


@pytest.mark.parametrize("wind", [Wind(), Wind(9, 2.0)], ids=["calm", "wind"])
@pytest.mark.parametrize("method", ["best", "greedy"])
def test_every_visit_of_a_plan_keeps_a_cell_that_costs_no_more(method, wind):
    own = random_mission(5, 8, wind=wind, max_initial_time=150)
    plan = plan_tour(own, method=method, samples=40 if method == "greedy" else None)
    relaxation = Relaxation(own)
    index_of = {aim.name: index for index, aim in enumerate(own.targets)}
    for visit in plan.route.visits:
        cell = smallest_cell_holding(relaxation, relaxation.sites, index_of[visit.target], visit.pose)
        seconds = visit.dwell.loops * lap_time(own, 1 / abs(visit.dwell.curvature)) if visit.dwell else 0
        assert cell["dwell"] * relaxation.seconds <= seconds + ROUNDING

    first = plan.route.visits[0]
    firsts = first_sites(relaxation.plane, relaxation.sites)
    assert 0 < len(firsts) < len(own.targets)
    site = firsts["target"].tolist().index(index_of[first.target])
    assert smallest_cell_holding(relaxation, firsts, site, first.pose)["size"] < 0.1


@pytest.mark.parametrize(
    ("targets", "circles"),
    [
        ([target("a", 0, 0, (45, 90)), target("b", 10, 0, (45, 90))], 1),
        ([target("a", 0, 0, view="full", loops=1), target("b", 750, 0, (80, 90))], 0),
        ([target("a", 0, 0, view="full", loops=1), target("b", 9000, 0, (80, 90))], 1),
    ],
    ids=["no dwell", "one pose serves both", "far apart"],
)
def test_a_tour_has_a_circle_of_legs_unless_one_pose_serves_every_target(targets, circles):
    assert floor_of(Relaxation(mission(*targets))) == pytest.approx(circles * math.tau, abs=1e-6)
