"""The records of cells, and of the legs between them."""

import numpy as np
from numba import from_dtype

from ..relaxed.patches import PATCH

CELL = np.dtype(
    [
        ("site", "i8"),
        ("target", "i8"),  # the site's
        # Its poses on the ground, as intervals: of distance from the site's centre, of angle from the site's axis,
        # and of heading.
        ("ranges", "f8", 2),
        ("bearings", "f8", 2),
        ("headings", "f8", 2),
        ("side", "f8"),  # of an orbit, whose headings follow from its bearings: +1 for left and -1 for right
        # These two are the same throughout a layer. Any values give a bound; the shortest polygon's give a high bound.
        ("slope", "c16"),  # of its potential, which is linear in the plane
        ("dual", "c16"),  # the dual variable of the legs that leave it
        # The rest follows from the above.
        ("dwell", "f8"),  # the length of the shortest dwell from any of its poses
        ("patch", PATCH),
        ("size", "f8"),  # roughly the length that a tour gains by arriving at one of its poses and leaving from another
        # Its headings in the plane.
        ("first_angle", "f8"),
        ("width", "f8"),
        ("first", "c16"),
        ("middle", "c16"),
        ("last", "c16"),
        ("cycle_cost", "f8"),  # no tour through the cell is shorter
    ],
    align=True,
)
LEG = np.dtype(
    [
        ("source", "i4"),
        ("goal", "i4"),
        ("cost", "f8"),  # a lower bound on its length and half of each cell's dwell, with both cells' potentials
        ("cycle_cost", "f8"),  # no tour along the leg is shorter
    ],
    align=True,
)
CELLS_TYPE = from_dtype(CELL)[::1]
LEGS_TYPE = from_dtype(LEG)[::1]
