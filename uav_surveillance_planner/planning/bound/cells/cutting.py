"""Cuts cells in two, and drops each cell in which no pose serves its site."""

import math

from ....compute.arrays import Ints, Record, Records
from ....compute.jit import INTS, inlined, inner, kernel
from ...space.seams.records import ORBIT
from ..relaxed.patches import shape_patch
from ..relaxed.plane import angle_of, direction, unit, y_scaled
from ..relaxed.sites import (
    PLANE_TYPE,
    SITES_TYPE,
    free_radius,
    half_width_at,
)
from .dwells import least_dwell_in
from .records import CELLS_TYPE
from .words import least_leg

# Headings are widened by this, so that rounding cannot hide a turn of almost nothing behind a whole circle.
_ROUNDING = 1e-9
# In the choice of a cut, a radian of heading counts as this length, plus that much for each unit of the cell's width.
_HEADING_WEIGHT = 2.5
_HEADING_WEIGHT_A_LENGTH = 0.5
# A large cell also loosens the initial time limit, which can be worth much more than its size.
_FIRST_VISIT_WEIGHT = 4.0


@inner
def _set_headings(cell: Record, first: float, last: float, y_scale: float) -> None:
    """Give a cell its headings in the plane, from two headings on the ground that are less than π apart."""
    cell.first = unit(y_scaled(direction(first - _ROUNDING), y_scale))
    cell.last = unit(y_scaled(direction(last + _ROUNDING), y_scale))
    cell.first_angle = angle_of(cell.first)
    cell.width = angle_of(cell.last * cell.first.conjugate())
    cell.middle = direction(cell.first_angle + cell.width / 2)


@inner
def _may_be_first(plane: Record, cell: Record, start: Record) -> bool:
    """Tell whether a pose of a cell, or its reverse, may be reached within the initial time limit.

    The reverse counts because a tour is as long when flown backwards. `start` is working space.
    """
    shape_patch(start.patch, 0j, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    start.slope = 0j
    start.dual = 0j
    heading = angle_of(plane.start)
    own_slope = cell.slope
    # For these two legs, the potential takes off the time that the wind saves.
    _set_headings(start, heading, heading, plane.y_scale)
    cell.slope = complex(plane.drift, 0.0)
    forwards = least_leg(start, cell, plane.y_scale)
    _set_headings(start, heading + math.pi, heading + math.pi, plane.y_scale)
    cell.slope = complex(-plane.drift, 0.0)
    backwards = least_leg(cell, start, plane.y_scale)
    cell.slope = own_slope
    return min(forwards, backwards) <= plane.initial_limit


@inlined
def _extents(site: Record, cell: Record) -> tuple[float, float, float]:
    """Return the cell's size in range, in bearing and in heading, each as a length."""
    radial = cell.ranges[1] - cell.ranges[0]
    around = cell.ranges[1] * (cell.bearings[1] - cell.bearings[0])
    turn = cell.width * (_HEADING_WEIGHT + _HEADING_WEIGHT_A_LENGTH * max(radial, around))
    if site.kind == ORBIT:
        return radial, max(around, turn), 0.0
    return radial, around, turn


@inner
def _finish(plane: Record, site: Record, cell: Record, spare: Record) -> bool:
    """Work out the rest of a cell from its intervals, and tell whether any of its poses may serve its site."""
    widest = half_width_at(site, cell.ranges[1], 0.0)
    cell.bearings[0] = max(cell.bearings[0], -widest)
    cell.bearings[1] = min(cell.bearings[1], widest)
    half_width = (cell.bearings[1] - cell.bearings[0]) / 2
    if half_width < 0.0:
        return False
    bearing = site.axis + cell.bearings[0] + half_width
    if site.kind == ORBIT:
        cell.headings[0] = bearing - half_width + cell.side * math.pi / 2
        cell.headings[1] = bearing + half_width + cell.side * math.pi / 2
    shape_patch(cell.patch, site.centre, bearing, cell.ranges[0], half_width, cell.ranges[1], half_width, 0.0)
    _set_headings(cell, cell.headings[0], cell.headings[1], plane.y_scale)
    cell.dwell = least_dwell_in(plane, site, cell)
    if cell.dwell == math.inf:
        return False
    if site.is_first and not _may_be_first(plane, cell, spare):
        return False
    if site.kind == ORBIT:
        # A wider orbit adds more to half its dwell than it can save a leg. The patch's reach still holds it.
        cell.patch.far = min(max(free_radius(plane, site, cell.dwell), cell.ranges[0]), cell.ranges[1])
    cell.size = max(_extents(site, cell))
    if site.is_first:
        cell.size *= _FIRST_VISIT_WEIGHT
    return True


@inlined
def _halve(site: Record, cell: Record, half: int) -> None:
    """Shrink a cell to the lower (0) or the upper (1) half of its longest interval."""
    radial, around, turn = _extents(site, cell)
    if turn >= max(radial, around):
        cell.headings[1 - half] = (cell.headings[0] + cell.headings[1]) / 2
    elif around >= radial:
        cell.bearings[1 - half] = (cell.bearings[0] + cell.bearings[1]) / 2
    else:
        cell.ranges[1 - half] = (cell.ranges[0] + cell.ranges[1]) / 2


@kernel(PLANE_TYPE, SITES_TYPE, CELLS_TYPE, INTS, CELLS_TYPE, INTS, feature="bound")
def cut_cells(plane: Record, sites: Records, cells: Records, counts: Ints, parts: Records, first_part: Ints) -> None:
    """Cut each cell into `counts` parts: 0 drops it, 1 keeps it and 2 halves it. Drop the parts that cannot serve.

    The parts of cell `i` are put from `first_part[i]` up to `first_part[i + 1]`. The last of `parts` is working space.
    """
    made = 0
    for index in range(len(cells)):
        first_part[index] = made
        site = sites[cells[index].site]
        for half in range(counts[index]):
            parts[made] = cells[index]
            if counts[index] == 2:
                _halve(site, parts[made], half)
                if not _finish(plane, site, parts[made], parts[-1]):
                    continue
            made += 1
    first_part[len(cells)] = made


@kernel(PLANE_TYPE, SITES_TYPE, CELLS_TYPE, feature="bound")
def finish_cells(plane: Record, sites: Records, cells: Records) -> int:
    """Finish new cells, move the cells that may serve to the front, and return how many. The last is working space."""
    kept = 0
    for index in range(len(cells) - 1):
        cells[kept] = cells[index]
        if _finish(plane, sites[cells[kept].site], cells[kept], cells[-1]):
            kept += 1
    return kept
