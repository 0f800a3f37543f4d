"""The terms on which a route is flown. Here alone do tours, replans, laps and whole flights differ to the search."""

import math

import numpy as np

from ....compute.arrays import Record, Records
from ....values.flight_parts import MOST_LAPS
from ...evaluate.model import TERMS
from ..problem import Problem
from ..route_limits import RouteLimits, no_limit
from ..routing import Routing

# A replan's way to its tour is flown once, and the tour is taken to be flown this many times.
_LAPS_OF_A_REPLAN = 3
# With as many laps as the endurance allows, the ways in and out are weighed as if there were this many.
_MANY_LAPS = 8


def ring_terms(problem: Problem, initial_limit: float) -> Record:
    """Return the terms of a closed tour with no limit but on the seconds to its first stop."""
    terms = np.zeros(1, TERMS)[0]
    ratio = float(problem.kernel_data.air["ratio"])
    terms["seconds"] = problem.seconds
    terms["drift"] = ratio
    terms["cross_rate"] = math.sqrt(1 - ratio**2)
    terms["closing_weight"] = 1.0
    terms["is_ring"] = True
    terms["laps"] = 1
    terms["has_way_in"] = initial_limit < math.inf
    terms["initial_limit"] = initial_limit
    terms["lap_limit"] = no_limit(problem)
    terms["flight_limit"] = math.inf
    terms["land_by"] = math.inf
    return terms


def flight_terms(problem: Problem) -> Record:
    """Return the terms of a whole flight with no limits."""
    mission = problem.mission
    terms = ring_terms(problem, no_limit(problem))
    laps = _MANY_LAPS if mission.laps == MOST_LAPS else int(mission.laps)
    terms["is_ring"] = False
    terms["lands"] = True
    terms["is_on_ground"] = mission.launch is not None
    terms["laps"] = 1 if mission.laps == MOST_LAPS else laps
    terms["way_in_weight"] = terms["way_out_weight"] = 1 / laps
    terms["closing_weight"] = 1 - 1 / laps
    terms["flight_limit"] = no_limit(problem)
    field = mission.landing_field or mission.start
    terms["landing_x"], terms["landing_y"] = problem.point_to_unit(field.x, field.y)
    # Both cover some of the ground between the airfield and a stop.
    seconds = sum(min(way.seconds for way in each.ways) for each in (problem.takeoffs, problem.landings))
    terms["end_cost"] = seconds / 4 / problem.seconds
    return terms


def _terms_of_route(problem: Problem, limits: RouteLimits, is_in_round: bool) -> Record:
    mission = problem.mission
    if mission.is_whole_flight:
        terms = flight_terms(problem)
        terms["offset"] = limits.offset
    else:
        is_led = mission.base or mission.max_initial_time is not None or is_in_round
        terms = ring_terms(problem, limits.initial if is_led else math.inf)
        if is_in_round:
            terms["is_ring"] = False
            terms["way_in_weight"] = 1 / _LAPS_OF_A_REPLAN
    terms["bases"] = mission.base is not None
    terms["initial_limit"] = limits.initial
    terms["lap_limit"] = limits.lap
    terms["flight_limit"] = limits.flight
    terms["has_round"] = is_in_round and not mission.has_clock
    if mission.has_clock:
        terms["has_clock"] = True
        terms["earliest_launch"] = limits.earliest_launch
        terms["turnaround"] = mission.turnaround
        terms["land_by"] = math.inf if mission.land_by is None else mission.land_by
        terms["margin"] = mission.time_margin
        terms["clock_room"] = limits.clock_room
    return terms


def terms_of(routing: Routing, aircraft: list[int]) -> Records:
    """Return the terms of each route, given the number of its aircraft."""
    terms = np.zeros(len(aircraft), TERMS)
    for route, (own, limits) in enumerate(zip(routing.vehicle_problems, routing.limits, strict=True)):
        is_first_sortie = aircraft.index(aircraft[route]) == route
        terms[route] = _terms_of_route(own.problem, limits, is_first_sortie and own.aircraft in routing.in_rounds)
    terms["aircraft"] = aircraft
    terms["is_next_sortie"] = np.arange(len(terms)) % routing.sorties > 0
    terms["offset"] += np.where(terms["is_next_sortie"] & terms["lands"], routing.mission.turnaround, 0.0)
    return terms
