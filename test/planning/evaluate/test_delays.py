"""The clock's estimate of what one more stop does to a route, against the schedule of the route with that stop."""

import math
import random
from dataclasses import replace

import numba
import pytest
from builders import SMALL_AIRCRAFT, mission, target
from sketches import Sketcher, routing_of

from uav_surveillance_planner import Airfield, Wind
from uav_surveillance_planner.planning.evaluate.clock import delay_by

COUNT = 6
# The schedule rounds a wait up to one circle, and the estimate does not. This aircraft's circle takes 0.16 s.
NIMBLE = replace(SMALL_AIRCRAFT, turn_radius=0.5)
CLOSE = {"abs": 0.2}


@numba.njit
def estimate(routes, position, task, stops, inward, outward):
    return delay_by(routes, 0, position, task, stops[0], inward, outward)


def timed_mission(draw, **more):
    """Return a flight to targets that mostly have one window each, which open in about the order of the targets."""
    targets = []
    for number in range(COUNT):
        opens = 120 * number + draw.uniform(0, 150)
        windows = [(opens, opens + draw.uniform(40, 300))] if number != 2 else []
        place = draw.uniform(-900, 900), draw.uniform(-900, 900)
        targets.append(target(f"T{number}", *place, (30, 90), dwell_time=draw.choice([0, 20]), windows=windows))
    return mission(*targets, vehicle=NIMBLE, recovery=Airfield(500, -300), **more)


@pytest.mark.parametrize(
    "keys",
    [
        {"launch": Airfield(0, 0)},
        {"launch": Airfield(0, 0), "wind": Wind(6, 1.0), "land_by": 800},
        {"wind": Wind(6, 2.5)},
    ],
    ids=["from the ground", "in wind, with a time to land by", "from the air"],
)
def test_the_estimate_equals_the_schedule_for_one_window_and_no_margin(keys):
    draw = random.Random(1)
    seen = set()
    for _ in range(3):
        routing = routing_of(timed_mission(draw, **keys))
        sketcher = Sketcher(replace(routing, limits=[replace(routing.limits[0], clock_room=0.0)]))
        for task in range(COUNT):
            others = [other for other in range(COUNT) if other != task]
            for position in range(COUNT):
                order = [*others[:position], task, *others[position:]]
                routes = sketcher.routes(order)
                after = routes.totals[0].copy()
                stops = routes.stops[[task]]
                inward = routes.stops["leg"][order[position - 1]] if position else after["way_in"]
                outward = stops["leg"][0] if position < len(others) else after["way_out"]
                routes = sketcher.routes(others)
                before = routes.totals[0]
                longer, later = estimate(routes, position, task, stops, inward, outward)
                assert later == pytest.approx(after["late"] - before["late"], **CLOSE), order
                seen.add("late" if after["late"] else "in time")
                if after["late"] and "launch" in keys:
                    # The schedule launches early for a window that it misses anyway, and so waits more in the air.
                    continue
                assert longer == pytest.approx(after["flight"] - before["flight"], **CLOSE), order
                if math.isclose(longer, 0, abs_tol=1e-6):
                    seen.add("taken up by a wait")
    assert seen == {"late", "in time", "taken up by a wait"}
