"""Each window of a route's targets, and when it is met."""

from dataclasses import dataclass

from ...geometry.measures.clock import WindowedVisit, time_text, windowed_visits
from ...values.clock import Window
from ...values.mission import Mission
from ...values.plan import Plan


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
