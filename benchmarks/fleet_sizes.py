"""One more aircraft never makes a fleet land later: random fleets of whole flights, each beside a larger one."""

import math
import random
from dataclasses import replace

from harness import Bench, percent_over

from uav_surveillance_planner import (
    Airfield,
    CircleZone,
    FleetMember,
    Hover,
    InfeasibleError,
    Mission,
    Pose,
    Separation,
    Target,
    Vehicle,
    Wind,
)

_FLEETS = 200


def _target(number: int, draw: random.Random, reach: float) -> Target:
    x = draw.uniform(-reach, reach)
    y = draw.uniform(-reach, reach)
    return Target(f"T{number}", x, y, tilt=(math.radians(20), math.radians(70)), loops=draw.choice((0, 0, 1)))


def _member(number: int, vehicle: Vehicle, draw: random.Random, reach: float, is_mixed: bool) -> FleetMember:
    """Return one aircraft. In a mixed fleet it has its own speed and altitude, and perhaps its own launch."""
    if not is_mixed:
        return FleetMember(f"A{number}")
    own = replace(vehicle, speed=draw.uniform(16, 26), altitude=draw.choice((120, 180, 240)))
    launch = Airfield(draw.uniform(-reach, reach), draw.uniform(-reach, reach)) if draw.random() < 0.3 else None
    return FleetMember(f"A{number}", vehicle=own, launch=launch)


def random_fleet(seed: int) -> Mission:
    """Return a mission for two to six aircraft."""
    draw = random.Random(seed)
    reach = draw.choice((1500, 2500, 5000))
    hover = Hover(2, 4) if draw.random() < 0.3 else None
    vehicle = Vehicle(20, 70, 120, endurance=draw.choice((None, 5400)), hover=hover)
    is_mixed = draw.random() < 0.4
    return Mission(
        vehicle,
        Pose(0, 0, 0),
        [_target(number, draw, reach) for number in range(draw.randint(4, 14))],
        launch=Airfield(0, 0, yaws=draw.choice(((), (0, math.pi)))),
        fleet=[_member(number, vehicle, draw, reach, is_mixed) for number in range(draw.randint(2, 6))],
        separation=Separation(draw.choice((100, 300)), 50),
        wind=Wind(4, draw.uniform(0, 6)) if draw.random() < 0.15 else Wind(0, 0),
        keep_out=[CircleZone("mast", 0.9 * reach, 1.2 * reach, 150)] if draw.random() < 0.1 else [],
    )


def fleet_sizes(bench: Bench) -> None:
    changes = []
    for seed in range(bench.sampled(_FLEETS)):
        larger = random_fleet(seed)
        try:
            before = bench.plan(replace(larger, fleet=larger.fleet[:-1]))[0]
        except InfeasibleError:
            continue
        after = bench.plan(larger)[0]
        changes.append(percent_over(after.last_touchdown, before.last_touchdown))
        if changes[-1] > 1:
            print(f"  seed {seed}: {changes[-1]:+.1f}% with {len(larger.fleet)} aircraft", flush=True)
    later = sum(change > 1 for change in changes)
    measured = (
        f"{later} of {len(changes)} are; at worst {max(changes):+.2f}%, on average {sum(changes) / len(changes):+.1f}%"
    )
    bench.target("one more aircraft never lands 1% later", not later, measured)
