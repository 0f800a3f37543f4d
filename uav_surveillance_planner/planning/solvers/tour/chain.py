"""The state of one Markov chain of the annealing, which one thread owns."""

import math
from typing import NamedTuple

import numba
import numpy as np
from numba import types

from ....compute.arrays import Floats, Ints, Random, Records
from ....compute.jit import FLOAT, INT, inner, linked
from ....compute.random_numbers import random_state
from ....geometry.pose_batches import POSE_BATCH
from ...problem.first_stops import FIRST_STOPS_TYPE
from ...space.airfields.legs import extend_tour
from ...space.seams.detours import LEG_SPACE
from ...space.seams.legs import best_lap
from ...space.seams.records import KERNEL_DATA_TYPE, KernelData
from ...space.seams.stops import STOP, only_pose, pose_of

NEIGHBOURS = 16


class Chain(NamedTuple):
    """Three tours (the accepted one, the one being tried, the best) and working space."""

    current: Records
    trial: Records
    best: Records
    spare: Records
    place_of: Ints  # each target's index in `current`; -1 until it has one
    costs: Floats  # of `current` and `best`
    random: Random
    batches: Records
    space: Records
    shortlist: Ints
    scores: Floats
    pending: Ints
    windows: Ints


def new_chain(size: int, *seeds: int) -> Chain:
    return Chain(
        current=np.zeros(size, STOP),
        trial=np.zeros(size, STOP),
        best=np.zeros(size, STOP),
        spare=np.zeros(1, STOP),
        place_of=np.full(size, -1),
        costs=np.full(2, math.inf),
        random=random_state(*seeds),
        batches=np.zeros(size + 3, POSE_BATCH),
        space=np.zeros(1, LEG_SPACE),
        shortlist=np.zeros(NEIGHBOURS, np.int64),
        scores=np.zeros(NEIGHBOURS),
        pending=np.zeros(size, np.int64),
        windows=np.zeros((size, 2), np.int64),
    )


CHAIN_TYPE = numba.typeof(new_chain(1))
SEARCH_TYPES = KERNEL_DATA_TYPE, FIRST_STOPS_TYPE, CHAIN_TYPE


@linked(types.void(KERNEL_DATA_TYPE, CHAIN_TYPE, INT, INT))
def relink(kernel_data: KernelData, chain: Chain, size: int, index: int) -> None:
    """Cost the trial tour's leg that leaves `index`."""
    source = chain.batches[0]
    goal = chain.batches[1]
    only_pose(source, chain.trial[index])
    only_pose(goal, chain.trial[(index + 1) % size])
    extend_tour(kernel_data, chain.space[0], source, goal)
    chain.trial[index].leg = goal.leg[0]


@linked(FLOAT(KERNEL_DATA_TYPE, CHAIN_TYPE, INT))
def trial_cost(kernel_data: KernelData, chain: Chain, size: int) -> float:
    """Return the cost of the trial tour's dwells and legs."""
    total = 0.0
    for i in range(size):
        total += chain.trial[i].dwell + chain.trial[i].leg
    # A tour is never a point: one that shrinks to it is flown as a circle.
    return total if total > 1.0 else best_lap(kernel_data, chain.space, pose_of(chain.trial[0]), chain.trial[0].z)[0]


@inner
def shortlist(chain: Chain, listed: int, most: int, item: int, score: float) -> int:
    """Keep the `most` items of lowest score, in order; return how many are now listed."""
    slot = min(listed, most - 1)
    while slot > 0 and chain.scores[slot - 1] > score:
        chain.scores[slot] = chain.scores[slot - 1]
        chain.shortlist[slot] = chain.shortlist[slot - 1]
        slot -= 1
    chain.scores[slot] = score
    chain.shortlist[slot] = item
    return min(listed + 1, most)
