"""How a target has changed since the plan in force was made."""

from dataclasses import replace

import numpy as np

from ...compute.arrays import Places
from ...values.extent import Extent, amended
from ...values.mission_parts import Target

_SAME_PLACE_METRES = 1e-3


def has_same_needs(target: Target, earlier: Target) -> bool:
    """Tell whether a target asks for the same kind of pictures as before, wherever it is and whatever its outline."""
    if bool(target.extent) != bool(earlier.extent):
        return False
    if target.extent and earlier.extent:
        ground = ("lines", "area", "holes", "plots", "only_within", "allow_gaps")
        if amended(earlier.extent, **{key: getattr(target.extent, key) for key in ground}) != target.extent:
            return False
    keys = ("x", "y", "extent", "priority", "aircraft", "windows")
    return replace(earlier, **{key: getattr(target, key) for key in keys}) == target


def _corners(extent: Extent) -> Places:
    return np.array([complex(*corner) for run in (*extent.lines, extent.area, *extent.holes) for corner in run])


def shift_of(target: Target, earlier: Target) -> complex | None:
    """Return the metres by which a target has moved, as east + i north. None if its outline has changed as well."""
    shift = complex(target.x - earlier.x, target.y - earlier.y)
    if target.extent and earlier.extent and target.extent is not earlier.extent:
        now, before = _corners(target.extent), _corners(earlier.extent)
        if len(now) != len(before) or np.abs(now - before - shift).max() > _SAME_PLACE_METRES:
            return None
    return shift


def is_same_work(target: Target, earlier: Target | None) -> bool:
    """Tell whether imaging a target as it was before images it as it is now. Its windows may differ."""
    return earlier is not None and has_same_needs(target, earlier) and shift_of(target, earlier) == 0
