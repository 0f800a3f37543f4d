"""How much earlier than the last touchdown each of a fleet's flights must end, as the search estimates it.

Aircraft that share an airfield leave it one after another, and come back one after another. So the search shortens
the greatest of each flight's time with the waits for the launches before it and for the landings after it.
"""

import math
from collections.abc import Sequence
from statistics import mean

from ....values.flight_parts import MOST_LAPS, TIMING_DOUBT, Airfield
from ....values.mission_parts import Separation
from ...problem.problem import Problem
from ...problem.routing import Routing


def _is_shared(own: Airfield | None, other: Airfield | None, apart: Separation) -> bool:
    if not (own and other and apart.vertical):
        return False
    return math.hypot(own.x - other.x, own.y - other.y) < apart.horizontal


def _gaps(problem: Problem, apart: Separation, flight_seconds: float) -> tuple[float, float]:
    """Return about how many seconds must pass between two launches, and between two touchdowns."""
    mission = problem.mission
    clearing = apart.horizontal / mission.vehicle.speed
    if hover := mission.vehicle.hover:
        clearing += min(abs(way.slope.climb) for way in problem.landings.ways if way.slope) / hover.rate
    launches = apart.time + (1 + TIMING_DOUBT) * clearing
    return launches, launches + 2 * TIMING_DOUBT * flight_seconds


def _offsets(problems: Sequence[Problem], count: int, apart: Separation, flight_seconds: float) -> list[float]:
    """Return each aircraft's waits, if the first `count` fly in that order. Any other would have to fly last."""
    offsets = []
    for place, problem in enumerate(problems):
        own = problem.mission
        launch_gap, landing_gap = _gaps(problem, apart, flight_seconds)
        before = [each.mission for each in problems[:place]]
        after = [each.mission for each in (problems[place + 1 : count] if place < count else problems[:place])]
        launches = sum(_is_shared(own.launch, each.launch, apart) for each in before)
        landings = sum(_is_shared(own.landing_field, each.landing_field, apart) for each in after)
        offsets.append(launches * launch_gap + landings * landing_gap)
    return offsets


def staggered_offsets(routing: Routing, flight_seconds: Sequence[float], turn: int) -> list[float]:
    """Return each route's offset, given the times of the flights last found. Each `turn` tries another order."""
    if routing.mission.laps == MOST_LAPS:
        return [0.0] * len(routing.vehicle_problems)
    apart = routing.mission.separation or Separation(0, 0)
    firsts = list(range(0, len(routing.vehicle_problems), routing.sorties))
    if turn % 2:
        firsts.reverse()
    problems = [routing.vehicle_problems[first].problem for first in firsts]
    work = sum(flight_seconds)

    def last_touchdown(count: int) -> float:
        return work / count + mean(_offsets(problems, count, apart, work / count)[:count])

    # With little to do, the waits for another aircraft can outweigh its help.
    count = min(range(1, len(problems) + 1), key=last_touchdown) if work else len(problems)
    offsets = [0.0] * len(routing.vehicle_problems)
    for first, offset in zip(firsts, _offsets(problems, count, apart, work / count / routing.sorties), strict=True):
        offsets[first] = offset
    return offsets


def mean_wait(routing: Routing, flight_seconds: float) -> float:
    """Return how long an aircraft waits for the others on average, if all fly for about so many seconds."""
    problems = [each.problem for each in routing.vehicle_problems[:: routing.sorties]]
    return mean(_offsets(problems, len(problems), routing.mission.separation or Separation(0, 0), flight_seconds))
