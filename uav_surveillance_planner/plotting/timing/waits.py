"""A route's waits, as they are drawn and named."""

import numpy as np

from ...geometry.measures.clock import Wait, waits_of
from ...geometry.track import Trace, Track
from ...values.plan import Plan
from ...values.validation import counted

_CHOICES_AN_ARROW = 50
_ON_CIRCLE_METRES = 0.01


def waits_in_one_lap(part: Plan) -> list[Wait]:
    """Return each of one route's waits once, though a later lap may fly it again."""
    return [wait for wait in waits_of(part) if wait.lap == 0]


def arrow_places(part: Plan, track: Track, count: int) -> Trace:
    """Spread some points along a route's track, but for its waits, whose many circles would take most of them."""
    waits = waits_in_one_lap(part)
    if not waits:
        return track.spread(count)
    choices = track.spread(_CHOICES_AN_ARROW * count)
    is_free = np.ones(len(choices.x), bool)
    for wait in waits:
        is_free &= abs(np.hypot(choices.x - wait.x, choices.y - wait.y) - wait.radius) > _ON_CIRCLE_METRES
    free = choices.distance[is_free]
    step = max(len(free) // count, 1)
    return track.at(free[step // 2 :: step])


def circles_words(wait: Wait) -> str:
    return f"{counted(wait.turns, 'circle')} of {wait.radius:.0f} m radius"
