"""The parts of a plan's lanes that have to be flown again to mend some places."""

import numpy as np
import shapely

from ...compute.arrays import Places
from ...geometry.scans.curves import Curve
from ...geometry.scans.shapes import parts_of, shapes_of, union_of
from ...geometry.scans.swaths import picture_spacing
from ...geometry.timing import ground_radius
from ...values.mission_parts import Target, extent_in
from ...values.plan import Plan

# Flying on along a lane for this many turn radii is no longer than leaving it and coming back.
_BRIDGED_RADII = 4.0
# Strips overlap their neighbours a little. Without that rim, one strip's ground needs only one lane.
_RIM_METRES = 0.06
# A place that is up to this many spacings past the last picture passes, and so may lie beside those that fail.
_RUN_ON_SPACINGS = 1.5


def ground_to_fly_again(plan: Plan, target: Target, places: Places, cell: float) -> list[shapely.Geometry]:
    """Return a target's ground in those stretches of a route's strips that hold some places, `cell` metres apart.

    A stretch has its strip's whole width, so that its new lane lies where the planned one did, between its neighbours.
    """
    extent = extent_in(target)
    points = shapely.points(places.real, places.imag)
    tree = shapely.STRtree(points)
    is_in_a_strip = np.zeros(len(places), bool)
    outlines = []
    for visit in plan.route.visits:
        if visit.target != target.name or visit.scan is None or visit.scan.strip is None:
            continue
        held = tree.query(union_of(visit.strip_outlines), "contains")
        if not len(held):
            continue
        is_in_a_strip[held] = True
        curve = Curve.of(visit.pose, visit.scan.track)
        along = np.sort(curve.locate(places[held])[0])
        run_on = cell + _RUN_ON_SPACINGS * picture_spacing(plan.mission, target, visit)
        bridged = 2 * run_on + _BRIDGED_RADII * ground_radius(plan.mission)
        for run in np.split(along, np.flatnonzero(np.diff(along) > bridged) + 1):
            first = max(run[0] - run_on, 0.0)
            last = min(run[-1] + run_on, curve.length)
            outlines.append(curve.outline(first, last, *visit.scan.strip))
    ground = union_of(outlines)
    if not extent.is_bare_line:
        ground = ground.buffer(-_RIM_METRES, join_style="mitre")
    # A plan need not say which ground each scan is relied on for.
    stray = places[~is_in_a_strip]
    squares = shapely.box(stray.real - cell, stray.imag - cell, stray.real + cell, stray.imag + cell)
    ground = shapely.union_all([ground, *squares]).simplify(_RIM_METRES / 100)
    return parts_of(shapely.geometrycollections(shapely.intersection(shapes_of(target), ground)), extent)
