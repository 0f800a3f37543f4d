"""Flights from launch to touchdown: against a yardstick, and in random combinations."""

import math
import random
from dataclasses import replace
from pathlib import Path
from statistics import mean

import camera_limits
import combinations
from harness import Bench, percent_over, rows_of
from tour_quality import SEEDS

from uav_surveillance_planner import (
    Airfield,
    Hover,
    Mission,
    Radio,
    Vehicle,
)

_SECONDS = 10
_COUNT = 500


def whole_flights(bench: Bench) -> None:
    gaps = []
    for row in rows_of(bench.missions / "flights.csv"):
        path = bench.missions / f"{row['mission']}.yaml"
        times = [bench.plan(path, time_limit=_SECONDS, seed=seed)[0].last_touchdown for seed in SEEDS]
        own = [percent_over(time, float(row["yardstick_s"])) for time in times]
        print(f"  {row['mission']:<13} mean {mean(own):+.2f}%, worst {max(own):+.2f}%", flush=True)
        gaps += own
    bench.target("no last touchdown later than the yardstick's", max(gaps) <= 0, f"{max(gaps):+.2f}%")
    bench.target("6% sooner on average", mean(gaps) <= -6, f"{mean(gaps):+.2f}%")


def _airfield(draw: random.Random, reach: float) -> Airfield:
    yaw = draw.uniform(0, math.pi)
    yaws = draw.choice([(), (), (yaw, yaw + math.pi)])
    return Airfield(draw.uniform(-reach, reach), draw.uniform(-reach, reach), yaws, math.radians(draw.choice([4, 7])))


def with_vehicles(mission: Mission, **changes: object) -> Mission:
    def changed(vehicle: Vehicle) -> Vehicle:
        return replace(vehicle, **changes)

    fleet = [replace(member, vehicle=changed(member.vehicle)) for member in mission.fleet]
    return replace(mission, vehicle=changed(mission.vehicle), fleet=fleet)


def random_flight(draw: random.Random, ground: Path) -> Mission:
    """Return a random combination of every other feature, as whole flights."""
    drawer = camera_limits.random_mission if draw.random() < 0.3 else combinations.random_mission
    mission = replace(drawer(draw, ground), base=None, max_sorties=1)
    hovers = draw.random() < (0.8 if mission.terrain else 0.4)
    mission = with_vehicles(mission, endurance=draw.uniform(700, 2500), hover=Hover(2, 3) if hovers else None)
    if mission.max_initial_time is not None:
        mission = replace(mission, max_initial_time=mission.max_initial_time + 60)
    if draw.random() < 0.15:
        mission = replace(mission, recovery=_airfield(draw, 600))
    else:
        fleet = [replace(member, start=None) for member in mission.fleet]
        if fleet and draw.random() < 0.3:
            fleet[0] = replace(fleet[0], launch=_airfield(draw, 600))
        mission = replace(mission, fleet=fleet, launch=_airfield(draw, 600), max_sorties=draw.choice([1, 1, 3]))
        if draw.random() < 0.2:
            mission = replace(mission, recovery=_airfield(draw, 600))
    if draw.random() < 0.35:
        field = mission.landing_field
        mission = replace(mission, radio=Radio(field.x, field.y, draw.choice([3, 15]), draw.choice([None, 1600, 4000])))
    return replace(mission, laps=draw.choice([1, 1, 1, 2, 3, "max"]))


def random_flights(bench: Bench) -> None:
    combinations.try_each(bench, random_flight, range(bench.sampled(_COUNT)))
