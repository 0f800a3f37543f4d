"""The one model of a mission that the search knows: tasks, and the terms on which each route is flown.

A *task* is what one stop images: a point, or a piece of a strip. A point's poses are drawn on demand. A piece has a
list of *variants*, one for each direction, offset and look. A *route* is a list of stops, with a way in to the first
and a leg that closes the lap. A whole flight also has a way out from the last. Lengths and costs are in the units of
the route's own aircraft, and times are in seconds. `problem/` fills all this in.

A *ring* is a repeating tour, which may begin at any of its stops. A *sketch* is a route whose legs are only estimated,
so that its order can be searched quickly before its stops are given poses.
"""

from dataclasses import dataclass

import numpy as np
from numba import from_dtype, types

from ...compute.arrays import Flags, Floats, Ints, Records
from ...compute.bundles import Bundle, bundle_type, member
from ...compute.jit import INTS, TABLE
from ..space.seams.stops import STOP, STOPS_TYPE

NONE = -1

# A task's turn in the round of a replan. Those that wait come before those that have been imaged.
ANY_TURN = 0
WAITING = 1
IMAGED = 2
NEW = 3

TASK = np.dtype(
    [
        ("target", "i8"),  # the index of its region
        ("priority", "f8"),  # 0 if it is required
        ("is_piece", "?"),
        ("is_base", "?"),  # the pass over the base, of which each route has its own
        ("first_window", "i8"),  # its rows among the windows
        ("end_window", "i8"),
        ("deadline", "f8"),  # in a replan, the seconds from the route's start by which it should have been imaged
        ("turn", "i8"),
        ("ends", "f8", (2, 2)),  # its two ends, in metres. They tell which tasks are neighbours
    ],
    align=True,
)

# How one aircraft can image one task.
SERVICE = np.dtype(
    [
        ("x", "f8"),  # about where
        ("y", "f8"),
        ("reach", "f8"),  # how far from there a pose may be
        ("dwell", "f8"),  # about the least cost of its dwell
        ("first_variant", "i8"),  # a point has none
        ("end_variant", "i8"),
        ("may_lead", "?"),  # it can be reached within the limit on the initial time
        ("first_stops", "i8"),  # the row of stops that are known to be, or NONE
    ],
    align=True,
)

# Variants are numbered from 1, since a point's stop has the variant 0.
VARIANT = np.dtype(
    [
        ("reverse", "i8"),  # the same track flown the other way, or else the variant itself
        ("follower", "i8"),  # the variant of the next piece that goes on along the same track, or 0
        ("lead", "f8"),  # the cost of its lead-in and lead-out, which is saved if it follows on
        ("piece", "i8"),
        ("choice", "i8"),  # its place among that piece's passes and ways
    ],
    align=True,
)

TERMS = np.dtype(
    [
        ("aircraft", "i8"),
        ("is_next_sortie", "?"),  # its aircraft flies it after the route before it
        ("bases", "i8"),  # 1 if it has a pass over the base, which alone does not make it worth flying
        # The aircraft's units.
        ("seconds", "f8"),  # in a cost of 1
        ("drift", "f8"),  # a time is its cost, less this much for each length of 1 that is gained along x
        ("cross_rate", "f8"),  # the cost of a length of 1 across the wind
        # The route's time is that of its path from the first stop to the last, and of these three at their weights.
        ("way_in_weight", "f8"),
        ("way_out_weight", "f8"),
        ("closing_weight", "f8"),
        ("has_way_in", "?"),  # the way to its first stop has a weight or a limit
        ("is_ring", "?"),  # it takes the same time whichever stop is first
        # A whole flight.
        ("lands", "?"),
        ("laps", "i8"),
        ("landing_x", "f8"),
        ("landing_y", "f8"),
        ("end_cost", "f8"),  # about what the take-off and the landing each add to a straight line
        # Limits.
        ("initial_limit", "f8"),
        ("lap_limit", "f8"),
        ("flight_limit", "f8"),  # the endurance, less its reserve and what climbing and hovering use besides
        # What the route delays its aircraft's last touchdown by, besides its own time: a turnaround, or other traffic.
        ("offset", "f8"),
        # The clock.
        ("has_clock", "?"),
        ("is_on_ground", "?"),
        ("earliest_launch", "f8"),
        ("turnaround", "f8"),
        ("land_by", "f8"),
        ("margin", "f8"),
        ("clock_room", "f8"),  # every visit is taken to end this much later than it seems to
        ("has_round", "?"),  # it continues a flight, whose tasks have turns and deadlines
    ],
    align=True,
)


@dataclass
class Model(Bundle):
    """All that no step of a search changes."""

    aircraft: Ints = member(INTS)  # the address of each one's `KernelData`
    terms: Records = member(from_dtype(TERMS)[::1])  # of each route
    tasks: Records = member(from_dtype(TASK)[::1])
    allowed: Flags = member(types.boolean[:, ::1])  # by route and task
    services: Records = member(from_dtype(SERVICE)[:, ::1])  # by aircraft and task
    variants: Records = member(from_dtype(VARIANT)[::1])
    entries: Records = member(STOPS_TYPE)  # where each variant begins, with its cost as the dwell
    exits: Records = member(STOPS_TYPE)
    first_stops: Records = member(from_dtype(STOP)[:, ::1])
    windows: Floats = member(TABLE)


MODEL_TYPE = bundle_type(Model)
