"""The zones and the boundary as a geofence that an autopilot can hold.

The fence is the zones themselves, so the clearance is room to stray before a breach. Where they have too many
corners, each is simplified outward: the fence then bars more than the zone, never less.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from ...faults import Fault
from ...faults.fault import changed
from ...geometry.airspace import Barrier, barriers
from ...geometry.track import Track
from ...review.safety.zones import barrier_subjects
from ...values.errors import InfeasibleError
from ..export_context import ExportContext
from ..items import Command, Frame, Item

# ArduPlane has 672 bytes, and users report that 70 points fit. PX4 1.14 has room for 63.
_BYTES = 672
_HEAD_BYTES = 5
_POLYGON_BYTES = 2
_CORNER_BYTES = 8
_CIRCLE_BYTES = 13
_ARDUPLANE_POINTS = 70
_PX4_POINTS = 63


@dataclass(frozen=True)
class Fence:
    """The shapes of a geofence, and what was lost in making them fit."""

    barriers: list[Barrier] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def bars(self, point: complex, within: float = 0.5) -> bool:
        """Tell whether a point is behind the fence, or `within` so many metres of it.

        By default, allow for the half metre by which an autopilot's own map may differ.
        """
        return any(barrier.gap(shapely.Point(point.real, point.imag)) <= within for barrier in self.barriers)

    def barring(self, point: complex) -> list[str]:
        """Name the shapes that a point is on the wrong side of."""
        return [barrier.title for barrier in self.barriers if barrier.gap(shapely.Point(point.real, point.imag)) <= 0]


def _fits(context: ExportContext, found: list[Barrier]) -> bool:
    points = sum(len(barrier.corners()) for barrier in found)
    if context.autopilot.is_px4:
        return points <= _PX4_POINTS
    sizes = (_CIRCLE_BYTES if b.radius else _POLYGON_BYTES + _CORNER_BYTES * len(b.corners()) for b in found)
    return points <= _ARDUPLANE_POINTS and _HEAD_BYTES + sum(sizes) <= _BYTES


def _covers(simple: Barrier, barrier: Barrier) -> bool:
    outer, inner = (barrier.shape, simple.shape) if barrier.is_boundary else (simple.shape, barrier.shape)
    return bool(simple.shape.is_valid and outer.buffer(1e-6).covers(inner))


def _simpler_forms(barrier: Barrier) -> list[Barrier]:
    """List shapes that bar no less, the closest first."""
    if barrier.radius:
        return []
    size = math.sqrt(barrier.shape.area)
    forms = []
    for tolerance in np.geomspace(size / 2000, size / 4, 28).tolist():
        forms.append(replace(barrier, shape=shapely.Polygon(barrier.corners(tolerance))))
    if not barrier.is_boundary:
        forms += [replace(barrier, shape=s) for s in (barrier.shape.convex_hull, barrier.shape.oriented_envelope)]
    forms = [form for form in forms if _covers(form, barrier)]
    if not barrier.is_boundary:
        centre = shapely.minimum_bounding_circle(barrier.shape).centroid
        reach = float(np.hypot(*(barrier.corners() - (centre.x, centre.y)).T).max())
        forms.append(replace(barrier, shape=centre, radius=math.ceil(reach + 0.05)))
    return forms


def _area(barrier: Barrier) -> float:
    return math.pi * barrier.radius**2 if barrier.radius else float(barrier.shape.area)


def _shrunk(context: ExportContext, whole: list[Barrier], flown: shapely.Geometry) -> list[Barrier]:
    """Save corners where that bars the least ground, and leaves the flight most of its room to stray."""
    chosen = list(whole)
    room = max(0.75 * context.mission.clearance, 1.0)
    forms = [[form for form in _simpler_forms(barrier) if form.gap(flown) >= room] for barrier in whole]
    options = [[(len(form.corners()), _area(form), form) for form in each] for each in forms]
    held = [(len(barrier.corners()), _area(barrier)) for barrier in whole]
    while not _fits(context, chosen):
        steps = [
            (abs(area - held[index][1]) / (held[index][0] - corners), index, number)
            for index, each in enumerate(options)
            for number, (corners, area, _) in enumerate(each)
            if corners < held[index][0]
        ]
        if not steps:
            break
        _, index, number = min(steps)
        corners, area, chosen[index] = options[index][number]
        held[index] = corners, area
    return chosen


def fence_for(context: ExportContext, others: list[list[complex]]) -> Fence:
    """Return the zones and the boundary as a fence that the autopilot has room for.

    `others` are lines that are flown besides the plan's track.
    """
    whole = barriers(context.mission) if context.options.fence else []
    if _fits(context, whole):
        return Fence(whole)
    track = shapely.LineString(Track(context.plan, single_loops=True).trace().points)
    lines = [shapely.LineString([(p.real, p.imag) for p in (*line, line[-1])]) for line in others if line]
    flown = shapely.MultiLineString([track, *lines])
    kept = sorted(_shrunk(context, whole, flown), key=lambda barrier: (not barrier.is_boundary, barrier.gap(track)))
    held: list[Barrier] = []
    for barrier in kept:
        if _fits(context, [*held, barrier]):
            held.append(barrier)
    if lost := [barrier.title for barrier in kept if barrier not in held]:
        names = ", ".join(lost[:5]) + (f" and {len(lost) - 5} more" if len(lost) > 5 else "")
        warning = Fault(
            "fence_incomplete",
            "the fence of {autopilot} has no room for {barriers}. The mission still avoids them",
            subjects=barrier_subjects(context.mission, lost),
            autopilot=context.autopilot.title,
            barriers=names,
        )
        return Fence(held, [warning])
    warning = Fault(
        "fence_simplified", "the fence is simplified outward to fit {autopilot}", autopilot=context.autopilot.title
    )
    return Fence(held, [warning])


def fence_items(context: ExportContext, fence: Fence) -> list[Item]:
    items = []
    # From 1.15, PX4 takes every shape that follows a circle for a circle too.
    for barrier in sorted(fence.barriers, key=lambda barrier: bool(barrier.radius)):
        corners = barrier.corners().tolist()
        polygon = Command.FENCE_KEEP_IN_CORNER if barrier.is_boundary else Command.FENCE_KEEP_OUT_CORNER
        command = Command.FENCE_KEEP_OUT_CIRCLE if barrier.radius else polygon
        for x, y in corners:
            lat, lon = (round(degrees, 7) for degrees in context.frame.place(x, y))
            items.append(Item(command, (barrier.radius or len(corners), 0, 0, 0), Frame.SEA_LEVEL, lat, lon))
    return items


def check_home_in_fence(context: ExportContext, fence: Fence) -> list[Fault]:
    """Refuse a home that is behind the fence, or return a warning of it.

    PX4 drops each shape that bars its home, and ArduPlane will not arm there. A guessed home gets a warning.
    """
    barring = fence.barring(context.home)
    if not barring:
        return []
    outcome = "will not arm there" if context.autopilot.is_ardupilot else "drops that shape from its fence"
    fault = Fault(
        "behind_fence",
        "home is behind {barrier}, and {autopilot} {outcome}",
        typed="; if it is launched elsewhere, give --home",
        subjects=barrier_subjects(context.mission, barring),
        barrier=barring[0],
        autopilot=context.autopilot.title,
        outcome=outcome,
        option="home",
    )
    if context.options.home and context.autopilot.is_px4:
        wording = fault.wording + "; launch elsewhere, or change the zone"
        raise InfeasibleError(changed(fault, wording=wording, typed=", or give --no-fence"))
    return [fault]
