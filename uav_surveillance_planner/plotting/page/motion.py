"""Where an aircraft is at each moment, and what its camera is on, for the page to play back."""

import math
from typing import Any

import numpy as np

from ...compute.arrays import Flags, Ints
from ...geometry.measures.endurance import profile_of
from ...geometry.measures.schedule import target_numbers
from ...geometry.pointing import Attitude, balanced_attitude, room_to_limits, sights_of
from ...geometry.sight import aimed_targets, view_depth
from ...geometry.track import Phase, Track
from ...review.recording import Samples
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan
from .chart import Chart
from .relief import ground_along
from .scans import scans_under_way

MOST_MOMENTS = 30_000
# What the camera is on once a flight has no visit left.
HOMEWARD = -1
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


def kept_moments(count: int) -> Ints:
    """Return the indices of the samples that a motion keeps, of so many."""
    return np.unique(np.linspace(0, count - 1, min(count, MOST_MOMENTS)).round().astype(np.int64))


def motion_along(plan: Plan, chart: Chart, samples: Samples, attitude: Attitude, aims: Ints) -> dict[str, Any]:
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
    kept = kept_moments(len(time))
    return {
        "time": time[kept].round(2).tolist(),
        "place": chart.places(points[kept]),
        "height": height[kept].round(1).tolist(),
        "aim": [rows[ordered[aim].name] - 1 if aim >= 0 else aim for aim in aims[kept].tolist()],
        "seen": seen[kept].tolist(),
        "ground": ground_along(plan.mission, points[kept]) if plan.mission.terrain else None,
    }


def _planned_track(plan: Plan, chart: Chart, track: Track) -> dict[str, Any]:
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
        return motion_along(plan, chart, samples, attitude, aims[moments])
    return motion_along(plan, chart, samples, balanced_attitude(plan.mission, trace.yaw, trace.curvature), aims)


def planned_motion(plan: Plan, chart: Chart) -> dict[str, Any]:
    """Return one route's motion as planned, in seconds from its lift-off or its start."""
    track = Track(plan)
    motion = _planned_track(plan, chart, track)
    if plan.route.flight is None:
        return motion
    seconds = np.array(motion["time"])
    is_homeward = (seconds > track.seconds_at(track.final_distance)) & ~np.array(motion["seen"], bool)
    motion["aim"] = np.where(is_homeward, HOMEWARD, motion["aim"]).tolist()
    motion["ground"] = motion["ground"] or [0.0] * len(seconds)
    if endurance := plan.mission.vehicle.endurance:
        profile = profile_of(plan)
        motion["battery"] = (100 - 100 * np.interp(seconds, profile.time, profile.used) / endurance).round(1).tolist()
    return motion
