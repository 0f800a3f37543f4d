"""The launch times at which a flight that is built keeps its windows and `land_by`."""

import math
from functools import cached_property

import numpy as np

from ....compute.arrays import Floats
from ....geometry.measures.clock import TimedVisit, timed_visits
from ....values.plan import Plan, flight_in

# A flight that misses the clock by less than this keeps it. The verifier allows more.
ROUNDING_SECONDS = 1e-3


class FlightClock:
    """One flight with any waits that it has, and whose launch time is still free."""

    def __init__(self, part: Plan) -> None:
        self.part = part
        self.windows = {target.name: target.windows for target in part.mission.targets if target.windows}

    @cached_property
    def visits(self) -> list[TimedVisit]:
        """Its visits to targets that have windows, lap after lap."""
        if not self.windows:
            return []
        return [visit for visit in timed_visits(self.part) if visit.target in self.windows]

    def _allowed_by(self, visit: TimedVisit) -> Floats:
        """Return the first and the last launch that put a visit in each of its windows."""
        margin = self.part.mission.time_margin
        return np.array(self.windows[visit.target]) - [(1 - margin) * visit.begins, (1 + margin) * visit.ends]

    def barred_by(self, visit: TimedVisit) -> Floats:
        """Return the intervals of launch times at which a visit is in none of its windows."""
        return np.concatenate([[-math.inf], self._allowed_by(visit).ravel(), [math.inf]]).reshape(-1, 2)

    @cached_property
    def last_launch_to_land(self) -> float:
        """The latest launch that `land_by` allows."""
        mission = self.part.mission
        if mission.land_by is None:
            return math.inf
        return mission.land_by - (1 + mission.time_margin) * flight_in(self.part.route).flight_time

    @cached_property
    def barred(self) -> Floats:
        """The intervals of launch times at which it misses the clock."""
        return np.concatenate([*map(self.barred_by, self.visits), [[self.last_launch_to_land, math.inf]]])

    @property
    def last_launch(self) -> float:
        """The latest launch that the last windows of its visits and `land_by` allow."""
        return float(self.barred[self.barred[:, 1] == math.inf, 0].min())

    def late(self, launch: float) -> float:
        """Return the most seconds by which it misses a window or `land_by`, or 0 if it misses none."""
        miss = launch - self.last_launch_to_land
        for visit in self.visits:
            first, last = self._allowed_by(visit).T
            miss = max(miss, float(np.maximum(first - launch, launch - last).min()))
        return miss if miss > ROUNDING_SECONDS else 0.0
