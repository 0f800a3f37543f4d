"""Small missions with every feature of the model, and a chain that takes one step at a time on them."""

import functools
import math
from dataclasses import replace

import numba
import numpy as np
from builders import small_mission
from cameras import camera, carrying
from hills import random_ridge_mission
from surveys import MAST, SURVEYOR, area, line, survey
from whole_flights import fleet_from_one_pad, flying

from uav_surveillance_planner import Airfield, Base, CircleZone, FleetMember, Pose, Separation, Wind
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.compute.jit import link
from uav_surveillance_planner.planning.evaluate.model import IMAGED, NEW, WAITING
from uav_surveillance_planner.planning.problem.problem import terrain_lattice
from uav_surveillance_planner.planning.problem.routing import routing_for
from uav_surveillance_planner.planning.problem.tasks.task_set import TaskSet
from uav_surveillance_planner.planning.search.annealer import Annealer
from uav_surveillance_planner.planning.search.chains.edits import assess_changed, keep_or_undo
from uav_surveillance_planner.planning.search.chains.refine import FINEST, settle
from uav_surveillance_planner.planning.search.effort import effort_for
from uav_surveillance_planner.planning.search.steps import apply_operator
from uav_surveillance_planner.planning.warmup import load_kernels

BREEZE = Wind(4, 1.0)
# A take-off that ends at the cruising altitude. The search only estimates a leg that must be stretched for its climb.
LEVEL = {"turn_height": SURVEYOR.altitude}


def with_each_target(mission, key, values):
    """Give a mission's targets some values in turn, beginning again when those run out."""
    targets = [replace(aim, **{key: values[index % len(values)]}) for index, aim in enumerate(mission.targets)]
    return replace(mission, targets=targets)


def _among_zones():
    zones = [CircleZone("pond", 150, 350, 90), CircleZone("mast", -400, -250, 60)]
    return small_mission(3, 6, keep_out=zones, wind=BREEZE)


def _fleet_of_tours():
    """The aircraft differ in their units, and one target is kept for the second."""
    mission = small_mission(4, 9, wind=BREEZE)
    swift = replace(mission.vehicle, speed=24, turn_radius=60, altitude=140)
    fleet = [FleetMember("hawk"), FleetMember("swift", vehicle=swift, start=Pose(500, -300, 2))]
    targets = [replace(mission.targets[0], aircraft=["swift"]), *mission.targets[1:]]
    return replace(mission, targets=targets, fleet=fleet, separation=Separation(50, 20), max_initial_time=45)


def _fleet_with_strips():
    fleet = [FleetMember("hawk"), FleetMember("kite", vehicle=replace(SURVEYOR, speed=23, turn_radius=80))]
    return survey(launch=Airfield(0, 0), fleet=fleet, separation=Separation(50, 20), wind=BREEZE, laps=2, **LEVEL)


def _sorties_with_windows():
    windows = [[(100, 400)], [], [(50, 200), (900, 1300)], [(800, 1400)]]
    mission = flying(3, 8, endurance=600, max_sorties=2, time_margin=0.05, land_by=2000, wind=BREEZE, **LEVEL)
    return with_each_target(with_each_target(mission, "windows", windows), "priority", [None, None, 2])


MISSIONS = {
    "tour": lambda: small_mission(0, 8, wind=BREEZE),
    "one target": lambda: survey(MAST, max_initial_time=200),
    "initial limit": lambda: small_mission(1, 8, max_initial_time=40, wind=BREEZE),
    "zones": _among_zones,
    "terrain": lambda: random_ridge_mission(1, 5),
    "camera": lambda: carrying(camera(), small_mission(2, 6)),
    "priorities": lambda: with_each_target(small_mission(5, 9, max_tour_time=260), "priority", [1, 2.5, None, 4]),
    "sorties": lambda: small_mission(6, 8, base=Base(100, 0), max_sorties=3, max_tour_time=240, wind=BREEZE),
    "fleet": _fleet_of_tours,
    "strips": lambda: survey(line(), area(), MAST, wind=BREEZE, lead_in=40, max_initial_time=60),
    "fleet with strips": _fleet_with_strips,
    "flight": lambda: flying(1, 6, recovery=Airfield(400, 300), wind=BREEZE, **LEVEL),
    "laps": lambda: flying(2, 6, laps=3, wind=BREEZE, **LEVEL),
    "fleet of flights": lambda: fleet_from_one_pad(8, **LEVEL),
    "windows": _sorties_with_windows,
    "spare sorties": lambda: replace(_sorties_with_windows(), max_sorties=5),
    "spare tours": lambda: small_mission(6, 8, base=Base(100, 0), max_sorties=6, max_tour_time=300),
    "round": lambda: small_mission(7, 7, wind=BREEZE),
}


def _in_a_round(routing):
    """Return a problem as a replan would have it, with turns and deadlines."""
    turns = (WAITING, IMAGED, NEW)
    demands = [replace(each, turn=turns[k % 3], deadline=60.0 * (k + 1)) for k, each in enumerate(routing.demands)]
    return replace(routing, demands=demands, in_rounds=[None])


def routing_of(mission):
    load_kernels((mission, "best"))
    link("routes", "clock")
    return routing_for(mission, Budget(), {}, terrain_lattice(mission), {})


@functools.cache
def task_set_of(name):
    routing = routing_of(MISSIONS[name]())
    return TaskSet(_in_a_round(routing) if name == "round" else routing, [], Budget())


def new_annealer(task_set, seed=0):
    return Annealer(task_set, effort_for(task_set, 1.0), seed)


def with_first_routes(task_set, is_sketch, seed=0):
    """Return an annealer that has put in every task which fits."""
    annealer = new_annealer(task_set, seed)
    annealer.load([], [], (0,) * len(task_set.groups), Budget(), is_sketch=is_sketch)
    annealer.complete(Budget())
    return annealer


def orders_of(routes):
    return [row[:size].tolist() for row, size in zip(routes.order, routes.totals["size"], strict=True)]


def costed_afresh(annealer, judge):
    """Return the trial routes of an annealer as another one costs them, from their stops alone."""
    routes = annealer.chain.trial
    orders = [np.array(order, np.int64) for order in orders_of(routes)]
    stops = [routes.stops[order] for order in orders]
    judge.load(orders, stops, annealer.layouts, Budget(), is_sketch=bool(routes.settings["is_sketch"]))
    return judge.chain.trial


@numba.njit
def begin_step(chain, operator, seed, allowance):
    """Apply one operator, and tell whether it made a change. The step is left open."""
    is_made = apply_operator(chain, operator, seed, allowance)
    if is_made:
        assess_changed(chain)
    return is_made


@numba.njit
def refine_step(chain):
    settle(chain, math.inf, FINEST)


@numba.njit
def end_step(chain, keeps):
    keep_or_undo(chain, keeps)
