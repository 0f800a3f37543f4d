"""The candidates that are worth trying for one stop: clouds of poses for a point, and variants for a piece."""

import math

from numba import from_dtype, types

from ....compute.arrays import Random, Record
from ....compute.jit import FLOAT, INT, RANDOM, inlined, inner, linked
from ....compute.random_numbers import below, symmetric, uniform
from ....geometry.dubins import advance, arctangent, cos_sin, pose_along, shortest_word, word_length
from ....geometry.pose_batches import pose_in, put_pose
from ...evaluate.model import NONE
from ...evaluate.routes import kernel_data_of, service_of
from ...problem.first_stops import TRIES, place_by_approach, random_approach
from ...space.seams.poses import place_anywhere, place_at_pose, place_near, place_nudged
from ...space.seams.records import BATCH_TYPE, REGION_TYPE
from ...space.seams.stops import STOP, pose_of
from .chain import CHAIN_TYPE, Chain

_STOP_TYPE = from_dtype(STOP)
_KNOWN_FIRST_STOPS = 3


@linked(types.void(REGION_TYPE, BATCH_TYPE, INT, _STOP_TYPE, _STOP_TYPE, RANDOM))
def scatter(region: Record, batch: Record, first: int, before: Record, after: Record, random: Random) -> None:
    """Fill a batch from `first` on with poses all over the region, many of them suited to the stops on either side."""
    a = pose_of(before)
    b = pose_of(after)
    path = shortest_word(a, b)
    length = word_length(path)
    # Where the direct leg passes the region: a pose on that leg costs nothing extra.
    to_a = math.sqrt((region.hub_x - a[0]) ** 2 + (region.hub_y - a[1]) ** 2)
    to_b = math.sqrt((region.hub_x - b[0]) ** 2 + (region.hub_y - b[1]) ** 2)
    passing = length * to_a / (to_a + to_b + 1e-9)
    low = max(passing - region.reach - 2.0, 0.0)
    high = min(passing + region.reach + 2.0, length)
    chord = arctangent(b[1] - a[1], b[0] - a[0])
    on_leg = (batch.count - first) * 3 // 8
    for k in range(first, batch.count):
        draw = uniform(random)
        if k - first < on_leg:
            distance = low + (high - low) * (k - first + draw) / on_leg
            place_near(region, batch, k, pose_along(a, path, distance), random)
        elif draw < 0.15 and to_a < region.reach + 2.0:
            pose = advance(a, float(below(random, 3.0) - 1), math.tau * uniform(random) ** 2)
            place_near(region, batch, k, pose, random)
        elif draw > 0.85 and to_b < region.reach + 2.0:
            pose = advance(b, float(below(random, 3.0) - 1), -math.tau * uniform(random) ** 2)
            place_near(region, batch, k, pose, random)
        else:
            place_anywhere(region, batch, k, chord + math.pi * symmetric(random) * uniform(random), random)


@linked(types.void(CHAIN_TYPE, INT, _STOP_TYPE, BATCH_TYPE, BATCH_TYPE, FLOAT, FLOAT))
def cluster(chain: Chain, route: int, stop: Record, batch: Record, guide: Record, scale: float, limit: float) -> None:
    """Fill a batch from 1 on with poses close to the stop's own. A first stop has the `limit` on its way in.

    Between close poses nearly any lone step costs a whole extra turn. So some poses move as one body with the pose of
    the same number in `guide`, which is a neighbour's batch.
    """
    kernel_data = kernel_data_of(chain.trial, route)
    region = kernel_data.regions[stop.target]
    random = chain.random
    own = pose_of(stop)
    base = pose_in(guide, 0)
    dx, dy = own[0] - base[0], own[1] - base[1]
    ahead, aside = dx * base[3] + dy * base[4], dy * base[3] - dx * base[4]
    follows = guide.count == batch.count and dx * dx + dy * dy < 4.0
    for k in range(1, batch.count):
        if follows and k % 2 == 1:
            x, y, yaw, cos, sin = pose_in(guide, k)
            yaw += own[2] - base[2]
            x, y = x + ahead * cos - aside * sin, y + ahead * sin + aside * cos
            cos, sin = cos_sin(yaw)
            place_at_pose(region, batch, k, (x, y, yaw, cos, sin), stop.radius)
        elif limit < math.inf and k % 4 >= 2:
            place_by_approach(kernel_data, region, batch, k, stop, scale, limit, random)
        elif k % 4 == 2 and stop.radius == 0.0:
            pose = advance(own, float(below(random, 3.0) - 1), 2.0 * scale * symmetric(random))
            place_at_pose(region, batch, k, pose, stop.radius)
        else:
            place_nudged(region, batch, k, own, stop.radius, scale, random)


@inlined
def approach_limit(chain: Chain, route: int) -> float:
    """Return the most that the way in may cost, for drawing poses at its end. Infinity says to draw none."""
    terms = chain.trial.model.terms[route]
    if terms.is_on_ground or not terms.has_way_in:
        return math.inf
    return terms.initial_limit / terms.seconds


@inner
def add_approaches(chain: Chain, route: int, region: Record, batch: Record) -> None:
    """Replace some scattered poses with poses near the ends of short flights from the start."""
    start = kernel_data_of(chain.trial, route).start
    limit = approach_limit(chain, route)
    if limit == math.inf:
        return
    horizon = min(limit, math.sqrt(region.x**2 + region.y**2) + math.tau)
    for k in range(6, batch.count - 4):
        place_near(region, batch, k, random_approach(start, horizon, chain.random), chain.random)


@inlined
def known_first_stop(chain: Chain, row: int) -> Record:
    """Draw one of a row of stops that are known to be reached in time."""
    return chain.trial.model.first_stops[row, below(chain.random, TRIES)]


@inner
def add_known_first_stops(chain: Chain, route: int, task: int, batch: Record) -> None:
    """End a batch with poses that are known to be reached in time, which chance might never draw."""
    row = service_of(chain.trial, route, task).first_stops
    if row == NONE:
        return
    for k in range(batch.count - _KNOWN_FIRST_STOPS, batch.count):
        stop = known_first_stop(chain, row)
        put_pose(batch, k, pose_of(stop), stop.radius, stop.dwell)
        batch.z[k] = stop.z


@inner
def list_variants(chain: Chain, route: int, task: int, layer: int, most: int, spread: float) -> int:
    """List some of a piece's variants in a layer, and return how many. The one that it last had comes first.

    If it has more than `most`, the others are drawn from that fraction of them round its own.
    """
    routes = chain.trial
    service = service_of(routes, route, task)
    listed = chain.layer_variants[layer]
    count = service.end_variant - service.first_variant
    own = routes.stops[task].variant - service.first_variant
    if not 0 <= own < count:
        own = below(chain.random, count)
    for k in range(min(count, most)):
        step = k
        if count > most and k > 0:
            step = count + int(0.5 * symmetric(chain.random) * max(spread * count, most))
        listed[k] = service.first_variant + (own + step) % count
    if count > most > 1:
        listed[1] = routes.model.variants[listed[0]].reverse
    return min(count, most)
