"""The attempts that a replan makes, from keeping the most of a flight to keeping the least."""

import math
from collections.abc import Callable
from dataclasses import replace

from ...compute.budget import Budget
from ...values.errors import InfeasibleError
from ...values.flight_state import FlownSoFar
from ...values.mission import Mission
from ...values.plan import Plan
from ..problem.kinds import may_keep_own_targets
from .promises import MOST_TOURS_LATE, most_tours_late
from .takeover import Retention, Terms

# Room is kept for this many drifts like the last. A move of more than the most turn radii is no drift.
_DRIFTS = 3
_MOST_DRIFT = 0.15
_ROOM_KEPT = 0.9
# How many tours late the search may make a target, to fit a new one in or to save time. The rest is kept for what
# cannot be helped, such as a drift. Once that is used up, the search may take nearly all that is allowed.
_USUAL_TOURS_LATE = 0.3
_RELAXED_TOURS_LATE = MOST_TOURS_LATE - 0.01
# A target counts as new once the way to its new place and back takes so many tours. Sooner, if others would be late.
_USUAL_FARTHEST_DRIFT = 0.05
_RELAXED_FARTHEST_DRIFT = 0.01
# An attempt that is still late is taken only if it saves this many tours.
_LEAST_GAIN = 0.02
# Fractions of the time limit: the least that an attempt gets, and the least for which a late plan is tried again.
_LEAST_FRACTION = 0.5
_RETRY_FRACTION = 0.1

Attempt = Callable[[Mission, Terms, Budget], Plan]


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
    if set(mission.aircraft_names) <= set(before) and may_keep_own_targets(mission):
        retentions.append(Retention.TARGETS)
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


def _concessions(retention: Retention, rooms: list[float]) -> list[Terms]:
    """Return the terms to try in turn until every deadline is kept. Room for drift may cost a whole turn."""
    usual = [Terms(retention, room, _USUAL_TOURS_LATE, _USUAL_FARTHEST_DRIFT) for room in rooms]
    return [*usual, Terms(retention, 0.0, _RELAXED_TOURS_LATE, _RELAXED_FARTHEST_DRIFT)]


def best_attempt(mission: Mission, flown: FlownSoFar, attempt: Attempt, budget: Budget) -> Plan:
    """Return the plan of the first attempt that keeps every deadline, or else the least late. A first plan has one."""
    if not flown.flight_states:
        return attempt(mission, Terms(), budget)
    mission = _from_the_air(mission, flown)
    rooms = _drift_rooms(mission, flown)
    refusals = []
    for retention in _retentions(mission, flown):
        best: Plan | None = None
        least_late = math.inf
        for terms in _concessions(retention, rooms):
            if best is None and terms.tours_late == _RELAXED_TOURS_LATE:
                # Deadlines are never why an attempt is refused.
                break
            least_fraction = _RETRY_FRACTION if best else _LEAST_FRACTION
            has_time = budget.share_used() < 1 - least_fraction
            if best and not has_time:
                break
            try:
                plan = attempt(mission, terms, budget.share(1.0) if has_time else budget.overtime(least_fraction))
            except InfeasibleError as error:
                refusals.append(error)
                continue
            tours_late = most_tours_late(plan)
            if tours_late <= MOST_TOURS_LATE:
                return plan
            if tours_late < least_late - _LEAST_GAIN:
                best = plan
                least_late = tours_late
        if best:
            return best
        rooms = [0.0]
    raise refusals[-1]
