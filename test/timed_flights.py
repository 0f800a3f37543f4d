"""A stored whole flight with a wait and windows put into it, for tests that need no search."""

import math
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from uav_surveillance_planner import Segment, Wind, load_plan
from uav_surveillance_planner.geometry.measures.endurance import with_its_times

AT_ONE = datetime.fromisoformat("2027-06-01T13:00:00+02:00")
LAUNCH_TIME = 600.0
WAIT_RADIUS = 100.0
# Two circles at 20 m/s.
WAIT_SECONDS = 2 * math.tau * WAIT_RADIUS / 20


def waiting_flight(laps=1):
    """Return a flight in calm air to the weir, the silo and the barn, which waits on its way to the barn."""
    plan = load_plan(Path(__file__).parent / "stored/format3_flight.json")
    route = plan.route
    weir, silo, barn = route.visits
    wait = Segment(1 / WAIT_RADIUS, 2 * math.tau * WAIT_RADIUS)
    visits = [weir, replace(silo, leg=[wait, *silo.leg]), barn if laps > 1 else replace(barn, leg=[])]
    route = replace(route, visits=visits, flight=replace(route.flight, laps=laps, launch_time=LAUNCH_TIME))
    # Without its head wind, the stored take-off needs a faster climb.
    vehicle = replace(plan.mission.vehicle, climb_rate=5, sink_rate=5)
    plan = replace(
        plan, mission=replace(plan.mission, vehicle=vehicle, laps=laps, wind=Wind()), routes=[route], warnings=[]
    )
    return replace(plan, routes=[with_its_times(plan)])


def barn_times(plan, lap=0):
    """Return the seconds aloft at which the barn's dwell begins and ends, from lengths alone."""
    route = plan.route
    weir, silo, barn = route.visits

    def seconds(*tracks):
        return sum(segment.length for track in tracks for segment in track) / plan.mission.vehicle.speed

    in_lap = seconds(weir.leg, silo.imaging_track, silo.leg)
    dwell = seconds(barn.imaging_track)
    begins = seconds([route.flight.takeoff], route.initial) + in_lap + lap * (in_lap + dwell + seconds(barn.leg))
    return begins, begins + dwell


def with_clock(plan, windows=None, **keys):
    """Return a plan with some windows, by the names of their targets, and with other keys of its mission."""
    targets = [replace(target, windows=(windows or {}).get(target.name, ())) for target in plan.mission.targets]
    return replace(plan, mission=replace(plan.mission, targets=targets, **keys))
