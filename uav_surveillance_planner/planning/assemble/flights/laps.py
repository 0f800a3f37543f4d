"""A flight of several laps, with another number of them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ....geometry.measures.endurance import with_its_times
from ....values.flight_parts import MOST_LAPS
from ....values.plan import Plan, flight_in

# To let another aircraft land first, a flight may give up these laps.
_LAPS_GIVEN_UP = (1, 3, 9, 27)


def spare_endurance(part: Plan) -> float:
    """Return the seconds that a flight leaves above its reserve. It is negative if it spends some of that."""
    return part.mission.usable_endurance - flight_in(part.route).endurance_used


def with_laps(part: Plan, laps: int) -> Plan:
    route = part.route
    visits = list(route.visits)
    if laps == 1:
        visits[-1] = replace(visits[-1], leg=[])
    changed = replace(part, routes=[replace(route, visits=visits, flight=replace(flight_in(route), laps=laps))])
    return replace(part, routes=[with_its_times(changed)])


def with_most_laps(part: Plan, most: int) -> Plan:
    """Return a flight of several laps with as many as its endurance allows: at least one, and at most `most`."""
    flight = flight_in(part.route)
    each = (flight.endurance_used - flight_in(with_laps(part, 1).route).endurance_used) / (flight.laps - 1)
    laps = flight.laps + math.floor(min((part.mission.usable_endurance - flight.endurance_used) / each - 1e-9, most))
    return with_laps(part, min(max(laps, 1), most))


def with_ever_fewer_laps(part: Plan) -> list[Callable[[], Plan]]:
    """Return builders of a flight as it is, and then of the same with fewer laps, if its mission leaves them free."""
    laps = flight_in(part.route).laps
    fewer = [max(laps - count, 1) for count in _LAPS_GIVEN_UP] if part.mission.laps == MOST_LAPS and laps > 1 else []
    return [lambda: part, *(partial(with_laps, part, each) for each in dict.fromkeys(fewer))]
