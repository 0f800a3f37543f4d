"""Patches: convex sets on the ground that hold a region, or a part of one.

A patch is the convex hull of an arc and two inner corners, grown by a pad. That shape can hold any sector of a ring.
"""

import math

import numpy as np

from ....compute.arrays import Record
from ....compute.jit import inlined, inner
from .plane import direction, dot, length, scaled, unit

PATCH = np.dtype(
    [
        ("centre", "c16"),  # of the arc
        ("axis", "c16"),  # a unit vector from there to the middle of the arc
        ("far", "f8"),  # the arc's radius
        ("edge", "c16"),  # a unit vector to the arc's left end, with the axis as +x
        ("corner", "c16"),  # the left inner corner, likewise
        ("pad", "f8"),  # how far the hull is grown on every side
        ("hub", "c16"),  # the centre of a circle that holds the patch
        ("reach", "f8"),  # that circle's radius
    ],
    align=True,
)
# Far more than the rounding of any place within a mission's limits.
_ROUNDING = 1e-8


@inner
def shape_patch(
    patch: Record,
    centre: complex,
    bearing: float,
    near: float,
    near_half_width: float,
    far: float,
    far_half_width: float,
    pad: float,
) -> None:
    """Make a patch whose arc and corners lie either side of a bearing, by those angles."""
    patch.centre = centre
    patch.axis = direction(bearing)
    patch.far = far
    patch.edge = direction(far_half_width)
    patch.corner = scaled(direction(near_half_width), near)
    patch.pad = pad
    # The circle around a wide sector is best centred on its arc's centre.
    offset = 0.0
    if far_half_width < 1.0:
        offset = (patch.corner.real + far) / 2
    patch.hub = centre + scaled(patch.axis, offset)
    to_arc = length(scaled(patch.edge, far) - offset)
    patch.reach = max(to_arc, length(patch.corner - offset)) + pad + _ROUNDING


@inlined
def support(patch: Record, towards: complex) -> float:
    """Return the support function: the greatest dot product of a vector with a point's offset from the hub."""
    turned = towards * patch.axis.conjugate()
    folded = complex(turned.real, abs(turned.imag))
    size = length(towards)
    arc = size if folded.real >= size * patch.edge.real else dot(folded, patch.edge)
    hull = max(patch.far * arc, dot(folded, patch.corner))
    return hull + patch.pad * size + dot(towards, patch.centre - patch.hub)


@inlined
def _unfold(patch: Record, folded: complex, side: float) -> complex:
    """Return a point on the ground, given in the patch's own frame and folded to the left of its axis."""
    return patch.centre + complex(folded.real, math.copysign(1.0, side) * folded.imag) * patch.axis


@inner
def farthest_point(patch: Record, towards: complex) -> complex:
    """Return the point of the patch that lies farthest in a direction."""
    turned = unit(towards * patch.axis.conjugate())
    folded = complex(turned.real, abs(turned.imag))
    point = scaled(folded if folded.real >= patch.edge.real else patch.edge, patch.far)
    if dot(folded, patch.corner) > dot(folded, point):
        point = patch.corner
    return _unfold(patch, point + scaled(folded, patch.pad), turned.imag)


@inlined
def nearest_on_segment(start: complex, end: complex, point: complex) -> complex:
    along = end - start
    fraction = dot(point - start, along) / max(dot(along, along), 1e-300)
    return start + scaled(along, min(max(fraction, 0.0), 1.0))


@inlined
def _nearest_in_hull(patch: Record, folded: complex) -> complex:
    """Return the nearest point of the patch without its pad, in the half to the left of its axis."""
    distance = length(folded)
    if distance > patch.far and folded.real >= distance * patch.edge.real:
        return scaled(folded, patch.far / distance)
    arc_end = scaled(patch.edge, patch.far)
    corner = patch.corner if patch.corner.real < arc_end.real else arc_end
    on_back = complex(corner.real, min(folded.imag, corner.imag))
    on_side = nearest_on_segment(corner, arc_end, folded)
    is_beside = dot(folded - corner, 1j * (arc_end - corner)) > 0.0
    if distance <= patch.far and folded.real >= corner.real and not is_beside:
        return folded
    if length(folded - on_back) < length(folded - on_side):
        return on_back
    return on_side


@inner
def nearest_point(patch: Record, point: complex) -> complex:
    """Return the point of the patch that is nearest to a given point. No proof rests on the result."""
    turned = (point - patch.centre) * patch.axis.conjugate()
    folded = complex(turned.real, abs(turned.imag))
    nearest = _nearest_in_hull(patch, folded)
    outward = folded - nearest
    nearest += scaled(outward, min(patch.pad / max(length(outward), 1e-300), 1.0))
    return _unfold(patch, nearest, turned.imag)
