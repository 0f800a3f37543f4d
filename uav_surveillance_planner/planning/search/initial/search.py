"""Anneals a polygon through the regions, and turns it into stops."""

import math

import numpy as np

from ....compute.annealing import Schedule
from ....compute.arrays import Floats, Ints, Records
from ....compute.budget import Budget
from ....compute.jit import link
from ....compute.random_numbers import random_state
from ...problem.kinds import begins_at_an_airfield
from ...problem.pose_projection import projected_unit_stops
from ...problem.problem import Problem
from ...space.seams.records import BLOCKED, FLY_OVER, ORBIT, blind_region
from .polygon import BEST, CORNER, CURRENT, CetspState
from .steps import anneal_cetsp, settle_cetsp

# The first temperature, as a share of the mean edge.
_HOT = 0.5
_SETTLING_ROUNDS = 300


def _as_flown_over(regions: Records) -> Records:
    """Return the regions as plain discs and sectors.

    A track that enters a ring's outer circle crosses the ring, and one that touches an orbit can fly it.
    """
    simple = regions.copy()
    circles = (regions["kind"] == ORBIT) | ((regions["kind"] != FLY_OVER) & ~regions["fits_inside"])
    simple["is_sector"] &= ~circles
    simple["far"] = np.where(circles, np.maximum(regions["near"], 1.0), np.maximum(regions["far"], 0.0))
    simple["reach"] = np.where(simple["is_sector"], regions["reach"], simple["far"])
    for axis in "xy":
        simple[f"hub_{axis}"] = np.where(simple["is_sector"], regions[f"hub_{axis}"], regions[axis])
    return simple


def _first_cetsp(regions: Records, *seeds: int) -> CetspState:
    """Return one whose only corner is every target's witness, so that settling it covers them all."""
    count = len(regions)
    random = random_state(*seeds)
    first = int(random[1] % np.uint64(count))
    corners = np.zeros((3, count + 1), CORNER)
    corners["target"] = first
    corners["x"] = regions["hub_x"][first]
    corners["y"] = regions["hub_y"][first]
    lists = np.zeros(count, np.int64), np.zeros(count + 1, np.int64), np.zeros(count)
    cetsp = CetspState(
        regions, corners, np.ones(3, np.int64), np.full(3, math.inf), np.full((3, count), first), *lists, random
    )
    settle_cetsp(cetsp, CURRENT, 1)
    return cetsp


def _passing_poses(regions: Records, cetsp: CetspState) -> tuple[Records, Floats, Ints]:
    """Return where the best polygon passes each region, as complex numbers, with the yaws and the order.

    A corner is passed halfway through its turn, and any other region where its edge is deepest in it.
    """
    corners = cetsp.corners[BEST, : cetsp.sizes[BEST]]
    witnesses = cetsp.witnesses[BEST]
    has_corner = witnesses == np.arange(len(regions))
    index_of = np.zeros(len(regions), np.int64)
    index_of[corners["target"]] = np.arange(len(corners))
    edges = index_of[witnesses]

    points = corners["x"] + 1j * corners["y"]
    spans = np.roll(points, -1) - points
    directions = np.exp(1j * np.angle(spans))
    lengths = np.abs(spans)[edges]
    offsets = (regions["x"] + 1j * regions["y"] - points[edges]) / directions[edges]

    # An annulus is deepest halfway between its two circles.
    middle = np.where(regions["near"] > 0, (regions["near"] + cetsp.regions["far"]) / 2, 0.0)
    outward = np.sqrt(np.maximum(middle**2 - offsets.imag**2, 0.0))
    along = offsets.real + np.where(offsets.real > lengths / 2, -outward, outward)
    # Two radii are left at each end of an edge, for the turns.
    along = along.clip(np.minimum(2.0, lengths / 2), np.maximum(lengths - 2.0, lengths / 2))
    along[has_corner] = 0.0

    places = points[edges] + along * directions[edges]
    yaws = np.angle(directions[edges] + np.where(has_corner, directions[edges - 1], 0.0))
    return places, yaws, np.lexsort((~has_corner, along, edges))


def _stops(problem: Problem, targets: Ints, regions: Records, cetsp: CetspState) -> Records:
    """Return a stop for each target along the best polygon. Each dwell turns towards its target."""
    places, yaws, order = _passing_poses(regions, cetsp)
    if len(regions) > len(targets):
        order = np.roll(order, -int(order.argmax()))[1:]
    to_the_left = ((regions["x"] + 1j * regions["y"] - places) * np.exp(-1j * yaws)).imag
    sizes = np.where(regions["fits_inside"], 1.0, cetsp.regions["far"])
    sizes[regions["kind"] == FLY_OVER] = 0.0
    radii = np.copysign(sizes, to_the_left)
    centres = places + 1j * radii * np.exp(1j * yaws)
    stops = projected_unit_stops(
        problem, targets[order], np.column_stack([centres.real, centres.imag, yaws, radii])[order]
    )
    return stops[stops["dwell"] < BLOCKED]


def _home_of(problem: Problem) -> Records:
    """Return the region that a route begins and ends at: its base or its launch. A tour may have none."""
    if problem.has_base:
        return problem.kernel_data.regions[[problem.base_index]]
    launch = blind_region(0.0, 0.0, 0.0)
    if begins_at_an_airfield(problem.mission):
        return launch
    return launch[:0]


def cetsp_tour(problem: Problem, targets: Ints, steps: int, coldest: float, budget: Budget, *seeds: int) -> Records:
    """Return stops for some targets in a good order. It leaves out those whose pose the zones or the ground bar."""
    link("cetsp")
    regions = np.append(problem.kernel_data.regions[targets], _home_of(problem))
    cetsp = _first_cetsp(_as_flown_over(regions), *seeds)
    level = -1.0
    edge = 0.0
    for count, fraction in Schedule(budget, steps):
        if fraction != level:
            level = fraction
            edge = cetsp.costs[CURRENT] / cetsp.sizes[CURRENT]
        anneal_cetsp(cetsp, count, edge * _HOT * (coldest / _HOT) ** fraction)
    settle_cetsp(cetsp, BEST, _SETTLING_ROUNDS)
    return _stops(problem, targets, regions, cetsp)
