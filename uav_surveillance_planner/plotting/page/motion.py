"""Where an aircraft is at each moment, and what its camera is on, for the page to play back."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...compute.arrays import Flags, Ints
from ...geometry.measures.schedule import target_numbers
from ...geometry.pointing import Attitude, balanced_attitude, room_to_limits, sights_of
from ...geometry.sight import aimed_targets, view_depth
from ...geometry.track import Phase, Track
from ...mission import Mission
from ...mission_parts import Target
from ...plan import Plan
from ...review.framing import attitude_along
from ...review.outcome import FlightReview
from ...review.recording import Samples
from .chart import Chart
from .flights import HOMEWARD
from .relief import ground_along
from .scans import scans_under_way

MOST_MOMENTS = 30_000
# Besides 0 for a target that is not in view, and 1 for one that is.
_HIDDEN = 2


def _are_hidden(mission: Mission, targets: list[Target], samples: Samples, aims: Ints) -> Flags:
    """Tell for each sample whether the ground hides the point that it aims at. An aim of -1 is at nothing."""
    hidden = np.zeros(len(aims), bool)
    if mission.terrain is None:
        return hidden
    from ...review.terrain import FlownTerrain

    terrain = FlownTerrain(mission)
    for aim in np.unique(aims[aims >= 0]).tolist():
        own = aims == aim
        if targets[aim].extent is None:
            hidden[own] = terrain.hides(targets[aim], samples.x[own], samples.y[own], samples.height[own])
    return hidden


def _motion(plan: Plan, chart: Chart, samples: Samples, attitude: Attitude, aims: Ints) -> dict[str, Any]:
    """Return what the page needs to play a flight back.

    `aims` holds the visit that is under way or was last begun, not counting any to a base. The camera stays on it
    while it is in view.
    """
    targets = aimed_targets(plan.mission)
    ordered = [targets[name] for name in plan.route.order if name in targets]
    count = len(ordered)
    time = samples.time
    points = np.column_stack([samples.x, samples.y])
    height = samples.height

    numbers = np.append(np.cumsum([name in targets for name in plan.route.order]) - 1, -1)
    scanning = numbers[scans_under_way(plan, samples)]
    aims = np.where(scanning >= 0, scanning, aims)
    rows = target_numbers(plan)

    def in_view(visits: Ints) -> Any:
        seen = np.zeros(len(visits), bool)
        for visit in np.unique(visits[visits >= 0]).tolist():
            own = visits == visit
            if ordered[visit].extent:
                seen[own] = scanning[own] == visit
                continue
            seen[own] = view_depth(ordered[visit], points[own, 0], points[own, 1], height[own]) > -0.05
            if camera := plan.mission.vehicle.camera:
                sights = sights_of(ordered[visit], points[own, 0], points[own, 1], height[own])
                seen[own] &= room_to_limits(camera, sights, attitude.part(own)) > -0.01
        return seen

    aims = np.where(in_view(aims), aims, (aims + 1) % count if count else HOMEWARD)
    seen = in_view(aims).astype(int)
    seen[_are_hidden(plan.mission, ordered, samples, np.where(seen, aims, -1))] = _HIDDEN
    kept = np.unique(np.linspace(0, len(time) - 1, min(len(time), MOST_MOMENTS)).round().astype(int))
    return {
        "time": time[kept].round(2).tolist(),
        "place": chart.places(points[kept]),
        "height": height[kept].round(1).tolist(),
        "aim": [rows[ordered[aim].name] - 1 if aim >= 0 else aim for aim in aims[kept].tolist()],
        "seen": seen[kept].tolist(),
        "ground": ground_along(plan.mission, points[kept]) if plan.mission.terrain else None,
    }


def planned_motion(plan: Plan, chart: Chart) -> dict[str, Any]:
    track = Track(plan)
    step = max(math.radians(6), track.total_turn / MOST_MOMENTS)
    trace = track.trace(max(plan.mission.vehicle.speed, track.length / MOST_MOMENTS), step)
    # The pass over a base is not among the visits that the page numbers.
    numbers = np.cumsum([not plan.mission.is_base(name) for name in plan.route.order]) - 1
    is_on_the_way = np.isin(track.phase[trace.piece], (Phase.TAKEOFF, Phase.INITIAL))
    aims = np.where(is_on_the_way, -1, numbers[track.visit[trace.piece]])
    samples = Samples(track.times(trace), trace.x, trace.y, trace.z, trace.yaw)
    flight = plan.route.flight
    if flight and plan.mission.vehicle.hover:
        # Its hovering adds a moment on the ground at each end.
        moments = np.pad(np.arange(len(aims)), 1, "edge")
        samples = samples.part(moments)
        samples.time[[0, -1]] = 0.0, flight.flight_time
        samples.height[[0, -1]] += -flight.takeoff.climb if flight.takeoff else 0.0, flight.landing.climb
        attitude = balanced_attitude(plan.mission, samples.course, trace.curvature[moments])
        return _motion(plan, chart, samples, attitude, aims[moments])
    return _motion(plan, chart, samples, balanced_attitude(plan.mission, trace.yaw, trace.curvature), aims)


def _to_its_touchdown(flight: FlightReview) -> Samples:
    """Return a flight's tour with all that follows it, up to its touchdown or to a gap in its log."""
    if flight.safety is None or flight.safety.hop is None:
        return flight.tour
    samples = flight.recording.samples
    first, last = samples.nearest(flight.tour.time[[0, -1]]).tolist()
    following = samples.unbroken_runs(np.arange(last, max(flight.safety.hop.last, last) + 1))[0]
    return samples.part(slice(first, int(following[-1]) + 1))


def flown_motion(flight: FlightReview, chart: Chart) -> dict[str, Any]:
    motion = _flown_track(flight, chart)
    recording = flight.recording
    if recording.battery is not None and flight.plan.route.flight:
        seconds = flight.tour.time[0] + np.array(motion["time"])
        shares = np.interp(seconds, recording.samples.time, recording.battery)
        motion["battery"] = (100 * np.maximum(shares, 0.0)).round(1).tolist()
    return motion


def _flown_track(flight: FlightReview, chart: Chart) -> dict[str, Any]:
    plan = flight.plan
    tour = _to_its_touchdown(flight)
    time = tour.time - tour.time[0]
    samples = replace(tour, time=time)
    attitude = attitude_along(plan.mission, samples)
    if not flight.targets:
        # It is a return, and images nothing.
        motion = _motion(plan, chart, samples, attitude, np.full(len(time), -1))
        return motion | {"seen": [0] * len(motion["seen"])}
    arrivals = [math.inf if each.arrival is None else each.arrival for each in flight.targets]
    if plan.mission.has_scans:
        # A line or an area has only its first arrival, so each visit is taken to keep the flight's pace.
        track = Track(plan)
        planned = track.visit_times[[not plan.mission.is_base(name) for name in plan.route.order]]
        pace = flight.flown_time / flight.planned_time if flight.laps else 1.0
        arrivals = ((planned - track.seconds_at(track.cruise_start)) * pace).tolist()
    lap = flight.flown_time - arrivals[0]
    repeated = time
    if flight.laps > 1 and plan.route.flight:
        lap = flight.laps * plan.route.tour_time
    if flight.laps > 1:
        repeated = np.where(time > arrivals[0], arrivals[0] + (time - arrivals[0]) % (lap / flight.laps), time)
    aims = np.searchsorted(arrivals, repeated, "right") - 1
    motion = _motion(plan, chart, samples, attitude, aims)
    is_past_the_tour = np.array(motion["time"]) > round(float(np.ptp(flight.tour.time)), 2)
    motion["aim"] = np.where(is_past_the_tour, HOMEWARD, motion["aim"]).tolist()
    motion["seen"] = np.where(is_past_the_tour, 0, motion["seen"]).tolist()
    return motion
