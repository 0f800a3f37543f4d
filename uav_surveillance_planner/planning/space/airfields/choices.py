"""One aircraft's take-offs and landings, for the kernels and for the assembly of its flight."""

import math
from dataclasses import dataclass

import numpy as np

from ....compute.arrays import Record, Records
from ....geometry.pose_batches import BATCH_SIZE
from ....values.flight_parts import Airfield
from ....values.mission import Mission
from ..seams.stops import as_batches
from .go_arounds import with_room_to_go_around
from .refusals import airfield_refusal
from .ways import Band, Way, ways_at

# A real aircraft lags its climbs, so it is level for this many tracking margins beside a visit.
_LEVEL_MARGINS = 3.0


@dataclass(frozen=True, eq=False)
class Ways:
    """Some ways, and a stop for each in the kernels' units, whose `dwell` is the way's own cost."""

    ways: list[Way]
    stops: Records

    def as_batch(self) -> Record:
        """Return as many as a batch holds, evenly chosen."""
        chosen = self.stops[np.unique(np.linspace(0, len(self.stops) - 1, BATCH_SIZE).round().astype(int))]
        batch = as_batches(chosen)[0]
        batch["dwell"] = np.resize(chosen["dwell"], BATCH_SIZE)
        return batch


def _some_ways(mission: Mission, airfield: Airfield, band: Band | None, *, is_landing: bool) -> list[Way]:
    """Return an airfield's take-offs or its landings, or raise if it has none."""
    ways = ways_at(mission, airfield, band, is_landing=is_landing)
    if not ways:
        raise airfield_refusal(mission, airfield, band, is_landing=is_landing)
    return ways


def takeoffs_and_landings(mission: Mission, band: Band | None) -> tuple[list[Way], list[Way]]:
    landing_field = mission.landing_field
    if landing_field is None:
        raise ValueError("the mission is no whole flight")
    takeoffs = [Way(None, 0.0, mission.start, 0.0)]
    if mission.launch:
        takeoffs = _some_ways(mission, mission.launch, band, is_landing=False)
    landings = _some_ways(mission, landing_field, band, is_landing=True)
    return takeoffs, with_room_to_go_around(mission, landing_field, landings)


def level_metres(mission: Mission, camera_run: float) -> float:
    """Return how far a climb ends before the first visit, and a descent begins after the last."""
    return max(_LEVEL_MARGINS * mission.tracking_margin, camera_run)


def height_change_seconds(mission: Mission, way: Way, level: float) -> float:
    """Return the least seconds between a way and a visit, for the height between them over flat ground."""
    if mission.terrain or way.slope is None or mission.turn_height == mission.vehicle.altitude:
        return -math.inf
    climb_rate, sink_rate = mission.vehicle.rates
    rate = climb_rate if way.slope.climb > 0 else sink_rate
    return (mission.vehicle.altitude - mission.turn_height) / rate + level / mission.vehicle.speed
