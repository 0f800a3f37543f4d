"""The one objective. The *rank* says which routes are better, and the *energy* is its smooth stand-in for annealing."""

from typing import NamedTuple

from ...compute.arrays import Floats, Record
from ...compute.jit import inlined, inner
from .routes import Routes, is_flown

# Among a fleet's plans, a second of total time is worth this much of the longest.
_TOTAL_WEIGHT = 1e-3
# For a second past a replan's deadline.
OVERDUE_WEIGHT = 50.0
# A task out of its turn is charged as many postponed targets.
OUT_OF_TURN_WEIGHT = 20.0
_ROUNDING = 1e-13
_SAME = 1e-10


class Rank(NamedTuple):
    """The aims, in their strict order. Lower is better, and routes with no `fault` may be flown."""

    fault: float  # the seconds over the limits, and the forfeits
    out_of_turn: float
    left_out: float  # priority
    overdue: float
    postponed: float
    sorties: float  # they count only for one aircraft
    time: float  # for a fleet the longest, and else the total


RANK_SIZE = len(Rank._fields)
# The place of `fault` in a rank that is kept in an array.
FAULT = Rank._fields.index("fault")


class Sums(NamedTuple):
    """The totals of all routes together."""

    total: float
    longest: float
    excess: float
    forfeits: float
    left_out: float
    sorties: float
    overdue: float
    out_of_turn: float
    postponed: float


@inlined
def ends_at(routes: Routes, route: int, ready: float) -> float:
    """Return when a route ends, if its aircraft is ready at some time. Like its own time, both are for one lap."""
    terms = routes.model.terms[route]
    totals = routes.totals[route]
    return max(ready + terms.offset / terms.laps, totals.launch / terms.laps) + totals.time - totals.hope


@inner
def sums_of(routes: Routes) -> Sums:
    settings = routes.settings
    total = longest = ready = excess = sorties = overdue = out_of_turn = postponed = 0.0
    forfeits = float(settings.wanted_required)
    left_out = settings.wanted_priority
    for route in range(len(routes.totals)):
        totals = routes.totals[route]
        forfeits -= totals.required
        if not routes.model.terms[route].is_next_sortie:
            ready = 0.0
        if not is_flown(routes, route):
            continue
        ready = ends_at(routes, route, ready)
        longest = max(longest, ready)
        total += totals.time - totals.hope
        sorties += 1.0
        left_out -= totals.priority
        excess += max(-totals.room - totals.hope, 0.0) + max(totals.late - totals.hope, 0.0)
        if totals.late_start > totals.hope:
            forfeits += 1.0
            excess += totals.late_start - totals.hope
        overdue += max(totals.overdue - totals.hope * totals.size, 0.0)
        out_of_turn += totals.out_of_turn
        postponed += totals.postponed
    if left_out < _ROUNDING * settings.wanted_priority:
        left_out = 0.0
    return Sums(total, longest, excess, forfeits, left_out, sorties, overdue, out_of_turn, postponed)


@inlined
def energy_of(settings: Record, sums: Sums) -> float:
    aim = sums.total + settings.longest_weight * sums.longest + settings.sortie_weight * sums.sorties
    faults = settings.excess_weight * sums.excess + settings.forfeit * sums.forfeits
    turns = settings.postponing_weight * (sums.postponed + OUT_OF_TURN_WEIGHT * sums.out_of_turn)
    return aim + faults + turns + settings.priority_weight * sums.left_out + OVERDUE_WEIGHT * sums.overdue


@inlined
def rank_of(settings: Record, sums: Sums) -> Rank:
    fault = sums.excess + settings.forfeit * sums.forfeits
    sorties = sums.sorties
    time = sums.total
    if settings.shortens_longest:
        sorties = 0.0
        time = sums.longest + _TOTAL_WEIGHT * sums.total
    return Rank(fault, sums.out_of_turn, sums.left_out, sums.overdue, sums.postponed, sorties, time)


@inlined
def is_better(rank: Rank, other: Floats) -> bool:
    """Tell whether a rank is lower than one in an array. In all aims but the last, rounding makes no difference."""
    for aim in range(RANK_SIZE - 1):
        if abs(rank[aim] - other[aim]) > _SAME * rank[aim]:
            return rank[aim] < other[aim]
    return bool(rank.time < other[RANK_SIZE - 1])
