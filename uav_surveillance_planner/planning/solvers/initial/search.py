"""Anneals a polygon through the regions, and turns it into stops."""

import math

import numpy as np

from ....compute.annealing import Schedule
from ....compute.arrays import Ints, Records
from ....compute.budget import Budget
from ....compute.jit import link, random_state
from ...model.problem import Problem
from ...model.wishes import placed_stops
from ...space.seams.records import BLOCKED, FLY_OVER, ORBIT
from .polygon import BEST, CORNER, CURRENT, Outline
from .steps import anneal_outline, settle_outline

# The first temperature, as a share of the mean edge.
_HOT = 0.5
_SETTLING_ROUNDS = 300


def _as_flown_over(regions: Records) -> Records:
    """A track that enters a ring's outer circle crosses the ring, and one that touches an orbit can fly it."""
    simple, circles = (
        regions.copy(),
        (regions["kind"] == ORBIT) | ((regions["kind"] != FLY_OVER) & ~regions["fits_inside"]),
    )
    simple["is_sector"] &= ~circles
    simple["far"] = np.where(circles, np.maximum(regions["near"], 1.0), np.maximum(regions["far"], 0.0))
    simple["reach"] = np.where(simple["is_sector"], regions["reach"], simple["far"])
    for axis in "xy":
        simple[f"hub_{axis}"] = np.where(simple["is_sector"], regions[f"hub_{axis}"], regions[axis])
    return simple


def _first_outline(regions: Records, *seeds: int) -> Outline:
    """Return one whose only corner is every target's witness, so that settling it covers them all."""
    count, random = len(regions), random_state(*seeds)
    first, corners = int(random[1] % np.uint64(count)), np.zeros((3, count + 1), CORNER)
    corners["target"], corners["x"], corners["y"] = first, regions["hub_x"][first], regions["hub_y"][first]
    lists = np.zeros(count, np.int64), np.zeros(count + 1, np.int64), np.zeros(count)
    outline = Outline(
        regions, corners, np.ones(3, np.int64), np.full(3, math.inf), np.full((3, count), first), *lists, random
    )
    settle_outline(outline, CURRENT, 1)
    return outline


def _stops(problem: Problem, targets: Ints, outline: Outline) -> Records:
    """A corner is passed halfway through its turn, and any other region where its edge is deepest in it."""
    regions, corners, witnesses = (
        problem.world.regions[targets],
        outline.corners[BEST, : outline.sizes[BEST]],
        outline.witnesses[BEST],
    )
    index_of = np.zeros(len(regions), np.int64)
    index_of[corners["target"]] = np.arange(len(corners))
    points, edges, has_corner = (
        corners["x"] + 1j * corners["y"],
        index_of[witnesses],
        witnesses == np.arange(len(regions)),
    )
    spans = np.roll(points, -1) - points
    directions, centres = np.exp(1j * np.angle(spans)), regions["x"] + 1j * regions["y"]
    offsets, lengths = (centres - points[edges]) / directions[edges], np.abs(spans)[edges]
    middle = np.where(regions["near"] > 0, (regions["near"] + outline.regions["far"]) / 2, 0.0)
    outward = np.sqrt(np.maximum(middle**2 - offsets.imag**2, 0.0))
    along = offsets.real + np.where(offsets.real > lengths / 2, -outward, outward)
    along = np.where(has_corner, 0.0, along.clip(np.minimum(2.0, lengths / 2), np.maximum(lengths - 2.0, lengths / 2)))
    places = points[edges] + along * directions[edges]
    yaws = np.angle(directions[edges] + has_corner * directions[edges - 1])
    radii = np.copysign(
        np.where(regions["fits_inside"], 1.0, outline.regions["far"]), ((centres - places) * np.exp(-1j * yaws)).imag
    )
    radii *= regions["kind"] != FLY_OVER
    places += 1j * radii * np.exp(1j * yaws)
    order = np.lexsort((~has_corner, along, edges))
    stops = placed_stops(problem, targets[order], np.column_stack([places.real, places.imag, yaws, radii])[order])
    return stops[stops["dwell"] < BLOCKED]


def outlined_tour(problem: Problem, targets: Ints, steps: int, coldest: float, budget: Budget, *seeds: int) -> Records:
    """Return stops for some targets in a good order. It leaves out those whose pose the zones or the ground bar."""
    link("outline")
    outline, level, edge = _first_outline(_as_flown_over(problem.world.regions[targets]), *seeds), -1.0, 0.0
    for count, fraction in Schedule(budget, steps):
        if fraction != level:
            level, edge = fraction, outline.costs[CURRENT] / outline.sizes[CURRENT]
        anneal_outline(outline, count, edge * _HOT * (coldest / _HOT) ** fraction)
    settle_outline(outline, BEST, _SETTLING_ROUNDS)
    return _stops(problem, targets, outline)
