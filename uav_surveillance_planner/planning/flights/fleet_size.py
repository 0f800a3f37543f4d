"""Plans for fewer aircraft, where those that start in the air cannot all be kept apart."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations, islice

from ...compute.budget import Budget
from ...values.errors import InfeasibleError, SeparationError
from ...values.mission import Mission
from ...values.plan import Plan
from ..separation.by_space.separating import in_whole_fleet, with_only

_MOST_OF_A_SIZE = 3
_OVERTIME_SHARE = 0.15


def _smaller_fleets(mission: Mission) -> Iterator[Mission]:
    """Yield missions for ever fewer aircraft, each of which still has one for every required target."""
    names = [member.name for member in mission.fleet]
    required = [target for target in mission.targets if target.priority is None]
    for size in dict.fromkeys(size for size in (len(names) - 1, len(names) // 2, 2, 1) if 0 < size < len(names)):
        fleets = islice(combinations(names, size), 1000)
        able = (fleet for fleet in fleets if all(any(map(each.is_open_to, fleet)) for each in required))
        yield from filter(None, (with_only(mission, fleet) for fleet in islice(able, _MOST_OF_A_SIZE)))


def with_as_many_as_keep_apart(mission: Mission, search: Callable[[Mission, Budget], Plan], budget: Budget) -> Plan:
    """Return the first plan of a mission, for all its aircraft or else for some."""
    try:
        return search(mission, budget)
    except SeparationError:
        for fewer in _smaller_fleets(mission):
            with suppress(InfeasibleError):
                return in_whole_fleet(search(fewer, budget.overtime(_OVERTIME_SHARE)), mission)
        raise
