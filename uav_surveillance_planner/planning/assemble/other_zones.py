"""Plans among more zones than the search can hold, by taking up only those that a track turns out to meet."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from ...faults import Fault
from ...faults.parts import subjects_of
from ...geometry.track import Track
from ...values import limits
from ...values.errors import LimitError, NoRouteFoundError
from ...values.mission import Mission
from ...values.plan import Plan
from ...values.validation import listing
from ...verification.checks.shapes import pieces_of

Value = TypeVar("Value")
_LEAST_SHARE = 0.2
# The track is seen as chords, which cut inside its turns by this share of their radius at most.
_CHORD_ERROR = 1e-3


class OtherZonesMetError(NoRouteFoundError):
    """A track meets a zone that was not planned round. `widened` is the mission with that zone in `keep_out`."""

    def __init__(self, widened: Mission) -> None:
        super().__init__(Fault("no_route_found", "the track meets one of the mission's other zones"))
        self.widened = widened


def _check_height_limits(plan: Plan) -> None:
    """Raise if the track passes a zone's floor or ceiling. That zone is then kept out of at every height."""
    from ...verification.checks.height_limits import height_limits_met

    mission = plan.mission
    pieces = [piece for part in plan.parts for piece in pieces_of(part)]
    met = {limit.name for found in height_limits_met(mission, pieces) for limit in found}
    if met:
        solid = [limit.zone for limit in mission.height_limits if limit.name in met]
        note = Fault(
            "zone_closed_at_every_height",
            "kept out of at every height, as the track would pass their floor or ceiling: {names}",
            subjects=subjects_of("zone", sorted(met)),
            names=listing(sorted(met)),
        )
        raise OtherZonesMetError(
            replace(
                mission,
                keep_out=[*mission.keep_out, *solid],
                height_limits=[limit for limit in mission.height_limits if limit.name not in met],
                notes=[*mission.notes, note],
            )
        )


def check_other_zones(plan: Plan) -> None:
    """Raise `OtherZonesMetError` if the track meets a zone that was not planned round."""
    mission = plan.mission
    if mission.height_limits:
        _check_height_limits(plan)
    if not mission.other_zones:
        return
    import shapely

    from ...geometry.airspace import other_zone_gaps, with_zones_near

    traces = [Track(part, single_loops=True).trace() for part in plan.parts]
    line = shapely.MultiLineString([trace.points for trace in traces])
    error = _CHORD_ERROR / min(abs(each.curvature[each.curvature != 0]).min(initial=1.0) for each in traces) + 0.1
    if other_zone_gaps(mission, line).min() <= error:
        widened = with_zones_near(mission, line, error + mission.vehicle.turn_radius)
        if len(widened.keep_out) == len(mission.keep_out):
            raise LimitError(
                Fault(
                    "too_large_to_plan",
                    "more than {zones} zones, or {corners} corners, are in the way of this tour; "
                    "split its targets into smaller missions",
                    zones=limits.ZONES,
                    corners=limits.ZONE_CORNERS,
                )
            )
        raise OtherZonesMetError(widened)


def clear_of_other_zones(
    mission: Mission, time_limit: float | None, plan: Callable[[Mission, float | None], Value]
) -> Value:
    """Call `plan` with the mission and the time left, again with more zones each time that it meets some."""
    started = time.monotonic()
    left = time_limit
    while True:
        try:
            return plan(mission, left)
        except OtherZonesMetError as met:
            mission = met.widened
            if time_limit:
                left = max(time_limit - (time.monotonic() - started), _LEAST_SHARE * time_limit)
