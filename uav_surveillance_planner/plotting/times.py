"""A plan's launches, waits and windows, as the pictures, the map page and the briefing tell them."""

from dataclasses import dataclass

import numpy as np

from ..geometry.measures.clock import Wait, WindowedVisit, launch_time_of, time_text, waits_of, windowed_visits
from ..geometry.track import Trace, Track
from ..values.clock import Window
from ..values.mission import Mission
from ..values.plan import Plan
from ..values.validation import counted

_CHOICES_AN_ARROW = 50
_ON_CIRCLE_METRES = 0.01


@dataclass(frozen=True)
class WindowUse:
    """One window of a target, and the visits that one route makes in it. Times are seconds from time zero."""

    target: str
    window: Window
    visits: list[WindowedVisit]

    @property
    def begins(self) -> float:
        return self.visits[0].begins

    @property
    def ends(self) -> float:
        return self.visits[-1].ends

    @property
    def is_missed(self) -> bool:
        return any(round(visit.room) < 0 for visit in self.visits)


def is_timed(mission: Mission) -> bool:
    """Tell whether a mission's times count from its time zero, and not from its first launch."""
    return mission.is_whole_flight and (mission.has_clock or mission.start_time is not None)


def first_launch(plan: Plan) -> float:
    """Return the seconds from time zero at which a timed plan's first route begins. For any other plan it is 0."""
    if not is_timed(plan.mission):
        return 0.0
    return min(map(launch_time_of, plan.routes))


def span_words(plan: Plan) -> str:
    """Say when a timed plan's first flight begins and its last one lands. For any other plan, say nothing."""
    mission = plan.mission
    if not is_timed(mission):
        return ""
    return f"{time_text(mission, first_launch(plan))} to {time_text(mission, plan.last_touchdown or 0.0)}"


def day_words(mission: Mission) -> str:
    """Say which day and zone a mission's clock times are of, as in "2027-06-01, UTC+02:00"."""
    if mission.start_time is None:
        return ""
    return f"{mission.start_time:%Y-%m-%d}, {mission.start_time.tzname()}"


def window_uses(part: Plan) -> list[WindowUse]:
    """Return every window of each target that one route visits, with the targets in the order flown."""
    windows = {target.name: target.windows for target in part.mission.targets}
    visits: dict[str, list[WindowedVisit]] = {}
    for each in windowed_visits(part):
        visits.setdefault(each.visit.target, []).append(each)
    uses = []
    for name, own in visits.items():
        for window in windows[name]:
            uses.append(WindowUse(name, window, [each for each in own if each.window == window]))
    return uses


def use_words(mission: Mission, use: WindowUse) -> str:
    """Say when a window is met, or by how much it is missed."""
    if not use.visits:
        return "not used"
    begins = time_text(mission, use.begins)
    ends = time_text(mission, use.ends)
    when = f"at {begins}" if begins == ends else f"from {begins} to {ends}"
    if use.is_missed:
        return f"missed by {-min(visit.room for visit in use.visits):.0f} s, imaged {when}"
    return f"met {when}"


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
