"""The places that a return may begin at: along the flight, and anywhere between it and home."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...compute.arrays import Floats, Places
from ...geometry.measures.endurance import profile_of, shortfall_of
from ...geometry.track import Track
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext

_MOST_STARTS = 240
_LEAST_SECONDS_APART = 2.0


@dataclass(frozen=True, eq=False)
class Starts:
    """Places on the flight, each with its height, its course and the seconds of endurance that are left there."""

    points: Places
    z: Floats
    yaw: Floats
    left: Floats
    spacing: float  # the most metres between two


def endurance_left(context: ExportContext, times: Floats) -> Floats:
    """Return the seconds of endurance that the plan leaves at some times, with its reserve; or infinity."""
    endurance = context.mission.vehicle.endurance
    if context.flight is None or endurance is None:
        return np.full(len(times), math.inf)
    profile = profile_of(context.plan)
    return np.asarray(endurance - shortfall_of(context.plan.route) - np.interp(times, profile.time, profile.used))


def starts_along(context: ExportContext, transits: Sequence[Piece]) -> Starts:
    """Return places all along the plan and some other pieces. Of several laps, the last has least battery."""
    track = Track(context.plan)
    skipped = 0.0
    if len(track.lap_distances) > 1:
        # The last lap lacks the leg that closes the others.
        skipped = track.final_distance - track.tour_length - track.initial_length
    length = track.cruise_end - track.cruise_start - skipped
    spacing = max(
        (length + sum(piece.length for piece in transits)) / _MOST_STARTS, _LEAST_SECONDS_APART * context.speed
    )
    distances = track.cruise_start + np.linspace(0, length, 2 + int(length / spacing))
    trace = track.at(np.where(distances > track.initial_length, distances + skipped, distances))
    others = [part for piece in transits for part in piece.cut(1 + int(piece.length / spacing))]
    return Starts(
        np.append(trace.x + 1j * trace.y, [piece.start for piece in others]),
        np.append(trace.z, [piece.z or context.mission.vehicle.altitude for piece in others]),
        np.append(trace.yaw, [piece.heading for piece in others]),
        np.append(endurance_left(context, track.times(trace)), [math.inf] * len(others)),
        spacing,
    )


def grid_over(area: shapely.Geometry, count: int, least_spacing: float) -> Places:
    """Return about so many points that are spread evenly over an area."""
    spacing = max(math.sqrt(area.area / count), least_spacing)
    west, south, east, north = area.bounds
    x, y = np.meshgrid(np.arange(west + spacing / 2, east, spacing), np.arange(south + spacing / 2, north, spacing))
    return np.asarray((x + 1j * y)[shapely.contains_xy(area, x, y)], complex)
