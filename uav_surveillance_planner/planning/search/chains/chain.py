"""The state of one Markov chain of the annealing, which one thread owns."""

import math
from dataclasses import dataclass

import numpy as np
from numba import from_dtype, types

from ....compute.arrays import Flags, Floats, Ints, Random, Record, Records
from ....compute.bundles import Bundle, bundle_type, member
from ....compute.jit import FLOATS, INTS, RANDOM, inlined, inner
from ....compute.random_numbers import random_state
from ....geometry.pose_batches import BATCH_SIZE, POSE_BATCH
from ...evaluate.model import NONE, Model
from ...evaluate.objective import RANK_SIZE
from ...evaluate.routes import ROUTES_TYPE, SETTINGS, Routes, empty_routes, new_workspace
from ...space.seams.records import BATCH_TYPE
from ...space.seams.stops import STOP, STOPS_TYPE

NEIGHBOURS = 48
SHORTLIST = 16

STATUS = np.dtype(
    [
        ("changed", "i8"),  # how many tasks the step under way has changed
        ("pending", "i8"),  # how many it has taken out, and has yet to put back
        ("listed", "i8"),  # how many entries the shortlist has
        ("usable_routes", "i8"),  # only so many routes, from the first, take tasks
        ("turn", "f8"),  # about how many seconds better poses can save at one stop
        ("pace", "f8"),  # the fraction by which a step changes the charge for being over a limit
        # What an insertion of the step under way goes by.
        ("free_until", "f8"),  # an aircraft's work may last this long at no charge
        ("stretch", "f8"),  # an optional task may take a route this far over its limits
        ("late_stretch", "f8"),  # and make it this much later for its windows
        ("tries", "i8"),  # how many places are shortlisted
        ("noise", "f8"),  # the fraction by which the estimate for a point is blurred
        ("wait_weight", "f8"),  # what a second of waiting is charged, from 0 to 1
    ],
    align=True,
)

# An entry of the shortlist: a place for a stop, or a neighbour.
ENTRY = np.dtype([("score", "f8"), ("route", "i8"), ("position", "i8"), ("variant", "i8")], align=True)
# Some stops in a row whose poses may move.
SPAN = np.dtype([("route", "i8"), ("first", "i8"), ("count", "i8")], align=True)


@dataclass
class Chain(Bundle):
    """Three solutions, and working space. Between two steps, `trial` is the same as `accepted`."""

    trial: Routes = member(ROUTES_TYPE)
    accepted: Routes = member(ROUTES_TYPE)
    best: Routes = member(ROUTES_TYPE)
    best_rank: Floats = member(FLOATS)
    status: Record = member(from_dtype(STATUS))
    random: Random = member(RANDOM)
    is_wanted: Flags = member(types.boolean[::1])  # by task. The pieces of a layout that is not in use are not
    neighbours: Ints = member(types.int64[:, ::1])  # each task's nearest wanted ones, found when first needed
    neighbour_counts: Ints = member(INTS)  # NONE until then
    neighbour_distances: Floats = member(FLOATS)
    nearest: Ints = member(INTS)
    changed: Ints = member(INTS)
    is_changed: Flags = member(types.boolean[::1])
    pending: Ints = member(INTS)
    keys: Floats = member(FLOATS)
    scratch: Ints = member(INTS)
    shortlist: Records = member(from_dtype(ENTRY)[::1])
    spans: Records = member(from_dtype(SPAN)[::1])
    candidates: Records = member(STOPS_TYPE)  # stops that are being tried
    layers: Records = member(BATCH_TYPE[::1])  # a batch of candidates for each of some stops in a row
    layer_variants: Ints = member(types.int64[:, ::1])  # the variant of each of those; a point's first is 0


CHAIN_TYPE = bundle_type(Chain)


def new_chain(model: Model, *seeds: int) -> Chain:
    count = len(model.tasks)
    settings = np.zeros(1, SETTINGS)[0]
    work = new_workspace(model)
    status = np.zeros(1, STATUS)[0]
    status["usable_routes"] = len(model.terms)
    return Chain(
        trial=empty_routes(model, settings, work),
        accepted=empty_routes(model, settings, work),
        best=empty_routes(model, settings, work),
        best_rank=np.full(RANK_SIZE, math.inf),
        status=status,
        random=random_state(*seeds),
        is_wanted=np.zeros(count, bool),
        neighbours=np.zeros((count, NEIGHBOURS), np.int64),
        neighbour_counts=np.full(count, NONE),
        neighbour_distances=np.zeros(NEIGHBOURS),
        nearest=np.zeros(SHORTLIST, np.int64),
        changed=np.zeros(count, np.int64),
        is_changed=np.zeros(count, bool),
        pending=np.zeros(count, np.int64),
        keys=np.zeros(count),
        scratch=np.zeros(max(count + 1, 2 * SHORTLIST + 2), np.int64),
        shortlist=np.zeros(SHORTLIST, ENTRY),
        spans=np.zeros(count, SPAN),
        candidates=np.zeros(4, STOP),
        layers=np.zeros(count + 3, POSE_BATCH),
        layer_variants=np.zeros((count + 3, BATCH_SIZE), np.int64),
    )


@inlined
def score_to_beat(chain: Chain, most: int) -> float:
    """Return the score that an entry must be under, to be on a shortlist of `most` entries."""
    if chain.status.listed < most:
        return math.inf
    return chain.shortlist[most - 1].score


@inner
def shortlist(chain: Chain, most: int, score: float, route: int, position: int, variant: int) -> None:
    """Add an entry that is under `score_to_beat`. The entries are kept in order."""
    entries = chain.shortlist
    slot = min(chain.status.listed, most - 1)
    while slot > 0 and entries[slot - 1].score > score:
        entries[slot] = entries[slot - 1]
        slot -= 1
    entry = entries[slot]
    entry.score = score
    entry.route = route
    entry.position = position
    entry.variant = variant
    chain.status.listed = min(chain.status.listed + 1, most)
