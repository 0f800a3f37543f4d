"""Every route as a ring of targets joined by straight lines, on which a move takes microseconds.

Times are seconds, and change by each move's estimate. So a route whose time is set to its true one stays near that.
After the targets' nodes come the bases', one a route. A move is tried in place, and then kept or undone.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import from_dtype, types

from ....compute.arrays import Flags, Floats, Ints, Random, Record, Records
from ....compute.jit import inlined, inner

NODE = np.dtype(
    [
        *((name, "f8") for name in ("x", "y", "priority")),
        *((name, "i8") for name in ("next", "previous", "route")),  # the route is -1 if it is left out
        *((name, "?") for name in ("is_optional", "is_changed")),
    ],
    align=True,
)
RING = np.dtype(
    [
        *((name, "f8") for name in ("x_pace", "y_pace", "limit", "time")),  # a pace is seconds a metre
        *((name, "i8") for name in ("head", "count")),  # the head is its base, or any target, or -1
        ("leads", "i8"),  # how many of its targets can be reached within the initial time limit
        ("is_changed", "?"),
    ],
    align=True,
)
STATE = np.dtype(
    [
        *((name, "?") for name in ("has_base", "has_optional", "is_fleet", "is_flown")),
        # What the score charges for a second of the longest route, a second over a limit, and a priority left out.
        *((name, "f8") for name in ("longest_weight", "overtime_weight", "priority_weight")),
        ("forfeit", "f8"),  # for a route that has no first stop
        ("doubt", "f8"),  # how far the estimate of one change may be out
        *((name, "f8") for name in ("left_out", "kept_left_out", "kept_score")),
        ("changed", "i8"),
        ("sorties", "i8"),  # in a fleet, how many rings in a row are one aircraft's
        ("best_rank", "f8", 3),
    ],
    align=True,
)
KEPT, BEST = 0, 1
# Rows of `lists`.
CHANGED, PENDING, SPARE = range(3)
# Among fleets' plans, a second of total time is worth this much of the longest.
_TOTAL_SHARE = 1e-3


class Sketch(NamedTuple):
    nodes: Records
    rings: Records
    saved_nodes: Records  # rows KEPT and BEST
    saved_rings: Records
    service: Floats  # by route and target, the time besides the straight lines; infinite where it cannot serve
    may_lead: Flags
    neighbours: Ints
    lists: Ints
    keys: Floats
    state: Record
    random: Random


SKETCH_TYPE = types.NamedTuple(
    [
        *(from_dtype(NODE)[::1], from_dtype(RING)[::1], from_dtype(NODE)[:, ::1], from_dtype(RING)[:, ::1]),
        *(types.float64[:, ::1], types.boolean[:, ::1], types.int64[:, ::1], types.int64[:, ::1], types.float64[::1]),
        *(from_dtype(STATE), types.uint64[::1]),
    ],
    Sketch,
)


@inlined
def gap(sketch: Sketch, ring: Record, a: int, b: int) -> float:
    east, north = sketch.nodes[a].x - sketch.nodes[b].x, sketch.nodes[a].y - sketch.nodes[b].y
    return math.sqrt((east * ring.x_pace) ** 2 + (north * ring.y_pace) ** 2)


@inlined
def detour(sketch: Sketch, route: int, before: int, target: int, after: int) -> float:
    ring = sketch.rings[route]
    way = gap(sketch, ring, before, target) + gap(sketch, ring, target, after) - gap(sketch, ring, before, after)
    return way + sketch.service[route, target]


@inlined
def beside(sketch: Sketch, node: int, forwards: bool) -> int:
    return int(sketch.nodes[node].next if forwards else sketch.nodes[node].previous)


@inlined
def note(sketch: Sketch, node: int) -> None:
    if not sketch.nodes[node].is_changed:
        sketch.nodes[node].is_changed, sketch.lists[CHANGED, sketch.state.changed] = True, node
        sketch.state.changed += 1


@inlined
def _join(sketch: Sketch, a: int, b: int) -> None:
    note(sketch, a)
    note(sketch, b)
    sketch.nodes[a].next, sketch.nodes[b].previous = b, a


@inner
def take(sketch: Sketch, target: int) -> None:
    node = sketch.nodes[target]
    route, before, after = int(node.route), beside(sketch, target, False), beside(sketch, target, True)
    ring = sketch.rings[route]
    ring.count, ring.leads, ring.is_changed = ring.count - 1, ring.leads - sketch.may_lead[route, target], True
    ring.time = ring.time - detour(sketch, route, before, target, after) if ring.count else 0.0
    if ring.head == target:
        ring.head = after if ring.count else -1
    note(sketch, target)
    _join(sketch, before, after)
    node.route = -1
    sketch.state.left_out += node.priority


@inner
def put(sketch: Sketch, target: int, route: int, before: int) -> None:
    """`before` is ignored in a ring that has no node."""
    ring = sketch.rings[route]
    if ring.head < 0:
        ring.head = before = sketch.nodes[target].next = target
    after = beside(sketch, before, True)
    ring.count, ring.leads, ring.is_changed = ring.count + 1, ring.leads + sketch.may_lead[route, target], True
    ring.time += detour(sketch, route, before, target, after)
    _join(sketch, before, target)
    _join(sketch, target, after)
    sketch.nodes[target].route = route
    sketch.state.left_out -= sketch.nodes[target].priority


@inner
def aircraft_time(rings: Records, sorties: int, route: int) -> float:
    """Return the sum of the tours of the aircraft that flies a route."""
    total, first = 0.0, route - route % sorties
    for sortie in range(first, first + sorties):
        total += rings[sortie].time
    return total


@inner
def _longest_sum(rings: Records, sorties: int) -> float:
    longest = 0.0
    for route in range(0, len(rings), sorties):
        longest = max(longest, aircraft_time(rings, sorties, route))
    return longest


@inlined
def longest_time(sketch: Sketch) -> float:
    longest = 0.0
    for route in range(len(sketch.rings)):
        longest = max(longest, sketch.rings[route].time)
    return longest if sketch.state.sorties == 1 else _longest_sum(sketch.rings, sketch.state.sorties)


@inlined
def _totals(sketch: Sketch) -> tuple[float, float, float, float]:
    """Return the routes' time, their time over their limits, how many have no first stop, and how many are flown."""
    total = overtime = leaderless = flown = 0.0
    for route in range(len(sketch.rings)):
        ring = sketch.rings[route]
        total, overtime = total + ring.time, overtime + max(ring.time - ring.limit, 0.0)
        leaderless, flown = leaderless + (ring.count > 0 and ring.leads == 0), flown + (ring.count > 0)
    return total, overtime, leaderless, flown


@inner
def score(sketch: Sketch) -> float:
    """Return what annealing lowers. It is a smooth stand-in for the rank."""
    state, (total, overtime, leaderless, _) = sketch.state, _totals(sketch)
    charges = state.overtime_weight * overtime + state.forfeit * leaderless + state.priority_weight * state.left_out
    return total + state.longest_weight * longest_time(sketch) + charges


@inner
def take_record(sketch: Sketch) -> bool:
    """Tell whether the routes rank before the best so far, and if so make them that.

    The rank is how far they are from being allowed; the priority left out; the longest or the number; and the total.
    """
    state, (total, overtime, leaderless, flown) = sketch.state, _totals(sketch)
    fault, best = overtime + state.forfeit * leaderless, state.best_rank
    time = longest_time(sketch) + _TOTAL_SHARE * total if state.is_fleet else flown * state.forfeit + total
    more_left_out = state.left_out - best[1] if abs(state.left_out - best[1]) > 1e-9 * (1 + state.left_out) else 0.0
    if fault > best[0] or (fault == best[0] and (more_left_out > 0.0 or (not more_left_out and time >= best[2]))):
        return False
    best[0], best[1], best[2] = fault, state.left_out, time
    for node in range(len(sketch.nodes)):
        sketch.saved_nodes[BEST, node] = sketch.nodes[node]
    for route in range(len(sketch.rings)):
        sketch.saved_rings[BEST, route] = sketch.rings[route]
    return True


@inner
def conclude(sketch: Sketch, keeps: bool, pace: float) -> None:
    """Keep the move or undo it. The charge for overtime moves by `pace`, to keep the routes near their limits."""
    state = sketch.state
    for k in range(state.changed):
        node = sketch.lists[CHANGED, k]
        sketch.nodes[node].is_changed = False
        if keeps:
            sketch.saved_nodes[KEPT, node] = sketch.nodes[node]
        else:
            sketch.nodes[node] = sketch.saved_nodes[KEPT, node]
    is_over = False
    for route in range(len(sketch.rings)):
        sketch.rings[route].is_changed = False
        if keeps:
            sketch.saved_rings[KEPT, route] = sketch.rings[route]
        else:
            sketch.rings[route] = sketch.saved_rings[KEPT, route]
        is_over |= sketch.rings[route].time > sketch.rings[route].limit
    state.changed = 0
    state.left_out = state.kept_left_out = state.left_out if keeps else state.kept_left_out
    state.overtime_weight = min(max(state.overtime_weight * (1.0 + pace if is_over else 1.0 - pace), 0.3), 1e3)
    state.kept_score = score(sketch)
