"""Puts one route's tour in the order that its round and its deadlines need, within its limit."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...compute.arrays import Records
from ...compute.budget import Budget
from ...values.flight_state import Round
from ...values.plan import Route, Visit
from ..problem.pose_projection import stops_of
from ..problem.problem import Problem
from .deadlines import DeadlineOrdering

# A target this many tours past its limit is late.
_SPARE_TOURS = 0.01


@dataclass(frozen=True)
class RoundState:
    """What an aircraft has yet to image at the time `now`. Its old `route` would go on in the order of `queue`.

    Of the targets that are new to it, some were `imaged` in this round, and the `inherited` still wait in another
    aircraft's round.
    """

    route: Route
    round: Round
    queue: tuple[str, ...]
    now: float
    imaged: Collection[str]
    inherited: Collection[str] = ()
    done: Collection[str] = ()  # those that the caller counts as imaged
    scanned: Sequence[Visit] = ()  # the scans that any aircraft has flown in this round


@dataclass(frozen=True)
class Ordered:
    """A tour from its first stop. `dropped` gives the seconds saved by each optional target that had to go."""

    tour: Records
    round: Round
    dropped: dict[int, float | None]
    is_in_time: bool
    keeps_round: bool
    this_round: int = 0  # as `Continuation` has it


def _kept_stops(problem: Problem, tour: Records, round_state: RoundState) -> Records:
    """Return the old route's stops for the targets of a tour, as that route would go on."""
    earlier = stops_of(problem, round_state.route)
    earlier = earlier[np.isin(earlier["target"], tour["target"])]
    places_of: dict[str, list[int]] = {}
    for place, target in enumerate(earlier["target"]):
        places_of.setdefault(problem.names[target], []).append(place)
    return earlier[[place for name in round_state.queue for place in places_of.get(name, ())]]


def in_order_of_round(
    problem: Problem, tour: Records, limit: float, round_state: RoundState, seed: int, budget: Budget
) -> Ordered:
    """Reorder a tour so that it keeps the round under way and its deadlines.

    `tour` is the shortest that was found in any order, and takes no more than `limit` seconds.
    """
    owed = round_state.round
    if round_state.inherited:
        # The inherited come before any target is imaged again, so those get new deadlines.
        owed = replace(owed, deadlines={name: each for name, each in owed.deadlines.items() if name in owed.waiting})
    ordering = DeadlineOrdering(problem, owed, round_state.now, limit, seed, budget)
    order = ordering.order(_kept_stops(problem, tour, round_state), tour, round_state.imaged, round_state.inherited)
    shorter, dropped = ordering.trimmed(order)
    keeps_round = True
    if ordering.fits(shorter):
        order = shorter
    else:
        dropped = {}
        order, keeps_round = ordering.rotated(tour, order)
    is_in_time = ordering.most_tours_late(order) <= _SPARE_TOURS
    return Ordered(order.stops, ordering.round_of(order), dropped, is_in_time, keeps_round)
