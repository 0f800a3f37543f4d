"""The operators that keep the order of a lap: they shake a pose, or choose where the route begins."""

import math

from numba import types

from ....compute.jit import INT, inner, linked
from ....compute.random_numbers import below, uniform
from ....geometry.dubins import arctangent
from ...evaluate.model import NONE
from ...evaluate.routes import kernel_data_of, service_of, stop_at
from ...space.seams.poses import place_anywhere, place_near, place_nudged
from ...space.seams.records import BLOCKED
from ...space.seams.screening import screen
from ...space.seams.serving_heights import ANY_HEIGHT
from ...space.seams.stops import pose_of
from ..chains.candidates import known_first_stop
from ..chains.chain import CHAIN_TYPE, Chain
from ..chains.edits import begin_at, changing, let_move, relink, replace_stop
from ..chains.layers import candidate_in

_MOST_BESIDE_A_POINT = 3.0
_MOST_BESIDE_A_PIECE = 6.0
_POSES_TRIED = 24


@linked(types.void(CHAIN_TYPE, INT))
def shake(chain: Chain, seed: int) -> None:
    """Let the stops round a seed move. A point's own pose is first shifted, whatever that costs."""
    routes = chain.trial
    random = chain.random
    route = routes.route_of[seed]
    position = routes.position_of[seed]
    stop = routes.stops[seed]
    spread = 1 + below(random, _MOST_BESIDE_A_PIECE if stop.variant else _MOST_BESIDE_A_POINT)
    for beside in range(position - spread, position + spread + 1):
        let_move(chain, route, beside)
    if stop.variant:
        return
    kernel_data = kernel_data_of(routes, route)
    region = kernel_data.regions[stop.target]
    batch = chain.layers[0]
    batch.count = 1
    chain.layer_variants[0, 0] = 0
    scale = 2.0 * uniform(random) ** 3
    place_nudged(region, batch, 0, pose_of(stop), stop.radius, scale, random)
    screen(kernel_data, region, batch, 0, (stop.z, stop.z, stop.z), 2.0 * scale, random)
    if batch.dwell[0] < BLOCKED:
        replace_stop(chain, seed, candidate_in(chain, 0, 0, stop.target))
        relink(chain, route, position - 1)
        relink(chain, route, position)


@inner
def begin_elsewhere(chain: Chain, seed: int) -> None:
    """Make a route begin at a seed. The lap stays the same."""
    route = chain.trial.route_of[seed]
    let_move(chain, route, -1)
    let_move(chain, route, 0)
    begin_at(chain, route, chain.trial.position_of[seed])
    let_move(chain, route, -1)
    let_move(chain, route, 0)


@inner
def choose_leader(chain: Chain, route: int) -> int:
    """Draw the position of a stop that may be a ring's first; NONE if none may."""
    routes = chain.trial
    chosen = NONE
    choices = 0
    for position in range(routes.totals[route].size):
        if service_of(routes, route, routes.order[route, position]).may_lead:
            choices += 1
            if below(chain.random, choices) == 0:
                chosen = position
    return chosen


@linked(types.void(CHAIN_TYPE, INT))
def restore_first_stop(chain: Chain, route: int) -> None:
    """Make a ring begin at its stop that is marked as the first. If it has lost that stop, another takes its part."""
    routes = chain.trial
    size = routes.totals[route].size
    if size == 0 or stop_at(routes, route, 0).is_first:
        return
    for position in range(size):
        if stop_at(routes, route, position).is_first:
            begin_at(chain, route, position)
            return
    position = choose_leader(chain, route)
    if position == NONE:
        return
    task = routes.order[route, position]
    changing(chain, task).is_first = True
    begin_at(chain, route, position)
    terms = routes.model.terms[route]
    initial = (routes.totals[route].way_in - terms.drift * routes.stops[task].x) * terms.seconds
    row = service_of(routes, route, task).first_stops
    if not routes.settings.is_sketch and row != NONE and initial > terms.initial_limit:
        replace_stop(chain, task, known_first_stop(chain, row))
        relink(chain, route, -1)
        relink(chain, route, 0)
        let_move(chain, route, 0)


@linked(types.void(CHAIN_TYPE, INT, INT), "routes")
def give_pose(chain: Chain, route: int, position: int) -> None:
    """Give a point of a sketch a pose from which refining can begin. The caller relinks its legs."""
    routes = chain.trial
    task = routes.order[route, position]
    kernel_data = kernel_data_of(routes, route)
    target = routes.model.tasks[task].target
    region = kernel_data.regions[target]
    before = stop_at(routes, route, position - 1)
    after = stop_at(routes, route, position + 1)
    yaw = arctangent(after.y - before.y, after.x - before.x)
    batch = chain.layers[0]
    batch.count = 1
    chain.layer_variants[0, 0] = 0
    place_near(region, batch, 0, (region.hub_x, region.hub_y, yaw, math.cos(yaw), math.sin(yaw)), chain.random)
    for _ in range(_POSES_TRIED):
        screen(kernel_data, region, batch, 0, (math.nan, math.nan, math.nan), ANY_HEIGHT, chain.random)
        replace_stop(chain, task, candidate_in(chain, 0, 0, target))
        if batch.dwell[0] < BLOCKED:
            break
        place_anywhere(region, batch, 0, yaw, chain.random)
