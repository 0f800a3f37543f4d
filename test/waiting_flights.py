"""Stored whole flights, given waits and windows by hand so that no search is needed."""

import math
from dataclasses import replace

from builders import FLIGHTS

from uav_surveillance_planner import Segment, load_plan
from uav_surveillance_planner.geometry.measures.clock import timed_visits
from uav_surveillance_planner.geometry.measures.endurance import with_its_times
from uav_surveillance_planner.geometry.track import Track

# The fly-over 'weir', then the dwells 'silo' and 'barn', in a wind that makes the tightest circle 92.6 m.
ROUND = load_plan(FLIGHTS / "whole_flight" / "plan.json")
# The lanes of the area 'Quarry'.
LANES = load_plan(FLIGHTS / "two_sorties" / "plan.json")
MIDDLE, BEGINNING, END = "middle", "beginning", "end"


def _with_wait(leg, turns, radius, where):
    wait = Segment(1 / radius, turns * math.tau * abs(radius))
    if where != MIDDLE:
        return [wait, *leg] if where == BEGINNING else [*leg, wait]
    index = max(range(len(leg)), key=lambda index: leg[index].length * (not leg[index].curvature))
    half = Segment(0.0, leg[index].length / 2)
    return [*leg[:index], half, wait, half, *leg[index + 1 :]]


def waiting(*waits, laps=1, launch_time=0.0, plan=ROUND):
    """Each wait is the index of the visit before it, or None; its turns; its signed radius; and where in its leg."""
    route = plan.routes[0]
    legs = {None: route.initial, **{index: visit.leg for index, visit in enumerate(route.visits)}}
    if laps == 1:
        legs[len(route.visits) - 1] = []
    for after, *shape in waits:
        legs[after] = _with_wait(legs[after], *shape)
    route = replace(
        route,
        initial=legs[None],
        visits=[replace(visit, leg=legs[index]) for index, visit in enumerate(route.visits)],
        flight=replace(route.flight, laps=laps, launch_time=launch_time),
    )
    plan = replace(plan, mission=replace(plan.mission, laps=laps), routes=[route])
    return replace(plan, routes=[with_its_times(plan)])


def with_windows(plan, before=30.0, after=30.0, only=None, **changes):
    """Give each visit of each lap a window, from so long before it until so long after it."""
    windows = {}
    for part in plan.parts:
        launch = part.route.flight.launch_time
        for visit in timed_visits(part):
            if only is None or visit.target in only:
                window = launch + visit.begins - before, launch + visit.ends + after
                windows.setdefault(visit.target, []).append(window)
    targets = [replace(target, windows=windows.get(target.name, ())) for target in plan.mission.targets]
    return replace(plan, mission=replace(plan.mission, targets=targets, **changes))


def in_the_air(plan):
    """Return the same flight from the top of its climb, with no windows."""
    track = Track(plan)
    climb = sum(segment.length for segment in plan.route.initial if segment.climb)
    initial = [segment for segment in plan.route.initial if not segment.climb]
    targets = [replace(target, windows=()) for target in plan.mission.targets]
    start = track.pose_at(track.takeoff_length + climb)
    mission = replace(plan.mission, launch=None, recovery=plan.mission.launch, start=start, targets=targets)
    route = replace(plan.route, initial=initial, start_z=110.0, flight=replace(plan.route.flight, takeoff=None))
    plan = replace(plan, mission=mission, routes=[route])
    return replace(plan, routes=[with_its_times(plan)])
