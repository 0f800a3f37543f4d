"""Which of a plan's scans a live aircraft has flown."""

import math

import numpy as np

from ...geometry.track import Phase, Track
from ...values.flight_state import completing_visits
from ...values.mission import Mission
from ...values.mission_parts import Target, camera_in
from ...values.plan import Plan
from ..recording import Samples

# Stations along the scans are this many turn radii apart.
_SPACING_RADII = 0.25
_MOST_STATIONS = 20_000
_LEAST_COSINE = 0.8
# A lane is flown only from within this share of the spacing that its side overlap asks for.
_MOST_ASIDE_SPACINGS = 0.75


def _most_aside(mission: Mission, target: Target) -> float:
    """Return how far beside a lane an aircraft may be. A map's next lane may lie within the tracking margin."""
    extent = target.extent
    if extent is None or extent.is_bare_line:
        return math.inf
    camera = camera_in(mission.vehicle)
    width = (mission.vehicle.altitude - target.height) * camera.sensor_mm[0] / camera.focal_mm
    return _MOST_ASIDE_SPACINGS * (1 - extent.overlap[1]) * width if width > 0 else math.inf


class ScanSightings:
    """Stations along a plan's scans. A line or an area is imaged once the aircraft has passed all of its own."""

    def __init__(self, plan: Plan) -> None:
        self._names = np.zeros(0, str)
        if not plan.mission.has_scans:
            return
        track = Track(plan, single_loops=True)
        spacing = max(_SPACING_RADII * plan.mission.vehicle.turn_radius, track.length / _MOST_STATIONS)
        trace = track.trace(spacing, math.pi)
        on_scan = track.phase[trace.piece] == Phase.SCAN
        visits = track.visit[trace.piece][on_scan]
        self._names = np.array(plan.route.order)[visits]
        self._places = (trace.x + 1j * trace.y)[on_scan]
        self._yaws = trace.yaw[on_scan]
        self._reach = max(plan.mission.tracking_margin, _SPACING_RADII * plan.mission.vehicle.turn_radius)
        asides = {target.name: _most_aside(plan.mission, target) for target in plan.mission.targets}
        self._most_aside = np.array([asides[name] for name in self._names.tolist()])
        completing = completing_visits(plan.route)
        self._is_passed = visits > np.array([completing[name] for name in self._names.tolist()], int)

    def finished_by(self, samples: Samples) -> list[str]:
        """Note some new samples, and return the targets that they finish. Those then begin afresh."""
        if not len(self._names):
            return []
        flown = samples.x + 1j * samples.y
        spread = float(np.abs(flown - flown[-1]).max())
        passed = []
        for station in np.flatnonzero(np.abs(self._places - flown[-1]) <= spread + self._reach).tolist():
            offsets = (flown - self._places[station]) * np.exp(-1j * self._yaws[station])
            is_on = (np.abs(offsets) <= self._reach) & (np.abs(offsets.imag) <= self._most_aside[station])
            if (is_on & (np.cos(samples.course - self._yaws[station]) > _LEAST_COSINE)).any():
                passed.append(station)
        self._is_passed[passed] = True
        finished = [name for name in set(self._names[passed].tolist()) if self._is_passed[self._names == name].all()]
        self._is_passed[np.isin(self._names, finished)] = False
        return finished
