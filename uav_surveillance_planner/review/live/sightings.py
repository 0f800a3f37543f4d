"""The track flown so far, and when it last imaged each target."""

import cmath
import math
from collections.abc import Collection
from dataclasses import dataclass, fields

import numpy as np

from ...compute.arrays import Floats
from ...geometry.sight import aimed_targets
from ...geometry.timing import flight_times
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Plan
from ..imaging import judge
from ..recording import GAP_SECONDS, Samples
from .scan_sightings import ScanSightings

_SAMPLES_A_RADIUS = 50
_KEPT_SAMPLES = 100_000


@dataclass
class _Record:
    """Whether a target has been imaged since it last changed."""

    since: float  # seconds of flight from which it is next judged
    is_imaged: bool = False


class Sightings:
    """The track that a live aircraft has flown, and when it last imaged each target.

    Its own times come from distance, so a sped-up simulation reads true.
    """

    def __init__(self) -> None:
        self._buffer = np.zeros((2 * _KEPT_SAMPLES, len(fields(Samples))))
        self._count = 0
        self._unjudged = 0
        self._records: dict[Target, _Record] = {}
        self._scans: ScanSightings | None = None
        # On the caller's clock, and by name, so it outlasts a change to the target.
        self.last_imaged: dict[str, float | None] = {}

    @property
    def _samples(self) -> Floats:
        return self._buffer[: self._count]

    @property
    def seconds_flown(self) -> float:
        return float(self._samples[-1, 0]) if self._count else 0.0

    def watch(self, plan: Plan) -> None:
        """Take a plan's targets as the ones to judge.

        A target that has changed has not been imaged.
        """
        mission = plan.mission
        self._scans = ScanSightings(plan)
        self._records = {
            target: self._records.get(target) or _Record(self.seconds_flown)
            for target in aimed_targets(mission).values()
        }
        self.last_imaged = {target.name: self.last_imaged.get(target.name) for target in mission.targets}

    def _keep(self, rows: Floats) -> None:
        """Add samples.

        The buffer has room to spare, so old samples are moved only now and then.
        """
        if self._count + len(rows) > len(self._buffer):
            self._buffer[:_KEPT_SAMPLES] = self._samples[-_KEPT_SAMPLES:]
            self._count = _KEPT_SAMPLES
        self._buffer[self._count : self._count + len(rows)] = rows
        self._count += len(rows)

    def record(self, mission: Mission, position: complex, height: float) -> None:
        """Keep evenly spaced samples."""
        height = height if height > 0 or mission.terrain else mission.vehicle.altitude
        vehicle = mission.vehicle
        if not self._count:
            self._keep(np.array([[0.0, position.real, position.imag, height, mission.start.yaw]]))
        time, x, y = self._samples[-1, :3]
        length, course = cmath.polar(position - complex(x, y))
        spacing = min(vehicle.turn_radius / _SAMPLES_A_RADIUS, (vehicle.speed - mission.wind.speed) * GAP_SECONDS / 4)
        if count := min(int(length / spacing), 10 * _SAMPLES_A_RADIUS):
            along = length * np.arange(1, count + 1) / count
            courses = np.full(count, course)
            times = time + flight_times(mission, courses, np.zeros(count), along)
            new = [times, x + along * math.cos(course), y + along * math.sin(course), np.full(count, height), courses]
            self._keep(np.column_stack(new))
            self._unjudged += count

    def skip(self, mission: Mission, position: complex, height: float, seconds: float) -> None:
        """Move to a place that was reached unseen.

        The way to this place is unknown. A gap in the times keeps it from being judged.
        """
        seconds = self.seconds_flown + max(seconds, 1.01 * GAP_SECONDS)
        course = self._samples[-1, 4] if self._count else mission.start.yaw
        self._keep(np.array([[seconds, position.real, position.imag, height, course]]))
        self._unjudged += 1

    def judge_fresh(self, clock: float, too_early: Collection[str] = ()) -> None:
        """Judge the samples that are new. Nothing that has been seen so far counts for the targets in `too_early`."""
        fresh = self._samples[self._count - min(self._unjudged, self._count) :]
        self._unjudged = 0
        if not len(fresh):
            return
        last = complex(*fresh[-1, 1:3])
        reach = float(np.ptp(fresh[:, 1:3], axis=0).sum())
        scanned = self._scans.finished_by(Samples(*fresh.T)) if self._scans else ()
        for target, record in self._records.items():
            if target.name in too_early:
                record.since = math.nextafter(self.seconds_flown, math.inf)
            elif target.name in scanned:
                record.is_imaged = True
                self.last_imaged[target.name] = clock
            elif target.extent is None and (
                abs(last - complex(target.x, target.y))
                <= (fresh[:, 3].max() - target.height) / math.tan(target.tilt[0]) + reach
            ):
                since = self._samples[np.searchsorted(self._samples[:, 0], record.since) :]
                if judge(target, Samples(*since.T)).imaged:
                    record.since = math.nextafter(self.seconds_flown, math.inf)
                    record.is_imaged = True
                    self.last_imaged[target.name] = clock

    def imaged(self) -> list[str]:
        return [target.name for target, record in self._records.items() if record.is_imaged]
