"""The attempts that a replan makes, from keeping the most of a flight to keeping the least."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ...compute.budget import Budget
from ...values.errors import InfeasibleError
from ...values.flight_state import FlownSoFar
from ...values.mission import Mission
from ...values.plan import Plan
from .finishing import Planner
from .takeover import Retention, Takeovers

# Room is kept for this many drifts like the last. A move of more than the most turn radii is no drift.
_DRIFTS = 3
_MOST_DRIFT = 0.15
_ROOM_KEPT = 0.9
# Shares of the time limit: the least that an attempt gets, and the least that makes one for less room worth while.
_LEAST_SHARE = 0.5
_RETRY_SHARE = 0.1

Attempt = Callable[[Takeovers, Budget], Plan]


def _drift_rooms(mission: Mission, flown: FlownSoFar) -> list[float]:
    """Return the margins to try for targets that drift, in metres, the widest first.

    The shortest tour runs along the regions' edges, where the least drift would spoil a dwell or its approach.
    """
    most = _MOST_DRIFT * min(vehicle.turn_radius for vehicle in mission.vehicles)
    rounds = [flight_state.round for flight_state in flown.flight_states.values()]
    before = {name: deadline.target for each in rounds for name, deadline in each.deadlines.items()}
    points = [target for target in mission.targets if not target.extent]
    moves = [math.dist((new.x, new.y), (old.x, old.y)) for new in points if (old := before.get(new.name))]
    rooms = [_ROOM_KEPT * each.drift_room for each in rounds] + [_DRIFTS * move for move in moves if move <= most]
    room = min(max(rooms), most)
    return [room, room / _DRIFTS, 0.0] if room else [0.0]


def _retentions(mission: Mission, flown: FlownSoFar) -> list[Retention]:
    """Return how much of the flight each attempt keeps, the most first.

    An aircraft that joins the fleet must take targets from the others.
    """
    before = flown.plan.mission.aircraft_names if flown.plan else mission.aircraft_names
    retentions = []
    # A whole flight that is short of endurance must be free to hand its targets on.
    if set(mission.aircraft_names) <= set(before) and not mission.is_whole_flight:
        retentions.append(Retention.SHARES)
    if not retentions or len(mission.aircraft_names) * mission.max_sorties > 1:
        retentions.append(Retention.DWELLS)
    if any(flight_state.dwelling for flight_state in flown.flight_states.values()):
        retentions.append(Retention.NOTHING)
    return retentions


def _from_the_air(mission: Mission, flown: FlownSoFar) -> Mission:
    """Return the mission from where each aircraft will be. `max_initial_time` binds only a first plan."""
    starts = {}
    for name, flight_state in flown.flight_states.items():
        starts[name] = flight_state.start if mission.terrain else replace(flight_state.start, z=None)
    return mission.starting_from(starts).with_initial_limit(None)


def best_attempt(mission: Mission, flown: FlownSoFar, attempt: Attempt, planner: Planner, budget: Budget) -> Plan:
    """Return the plan of the first attempt that succeeds. A first plan has only one.

    Room for drift may cost a whole turn. It is given up only if it must be, or to save every deadline.
    """
    if not flown.flight_states:
        return attempt(Takeovers(mission, flown, Retention.NOTHING, 0.0, planner, budget), budget)
    mission = _from_the_air(mission, flown)
    rooms = _drift_rooms(mission, flown)
    retentions = _retentions(mission, flown)

    def tried(retention: Retention, room: float, least_share: float) -> tuple[Plan, bool]:
        takeovers = Takeovers(mission, flown, retention, room, planner, budget)
        own = budget.share(1.0) if budget.share_used() < 1 - least_share else budget.overtime(least_share)
        return attempt(takeovers, own), takeovers.is_in_time

    refusals = []
    for retention, room in [(retentions[0], room) for room in rooms] + [
        (retention, 0.0) for retention in retentions[1:]
    ]:
        try:
            plan, is_in_time = tried(retention, room, _LEAST_SHARE)
        except InfeasibleError as error:
            refusals.append(error)
            continue
        for less in rooms[rooms.index(room) + 1 :]:
            if is_in_time or budget.share_used() > 1 - _RETRY_SHARE:
                break
            with suppress(InfeasibleError):
                tighter, is_tighter_in_time = tried(retention, less, _RETRY_SHARE)
                if is_tighter_in_time:
                    return tighter
        return plan
    raise refusals[-1]
