"""The published plans that the autopilot has yet to be sent."""

import time
from dataclasses import dataclass

from ...values.plan import Plan

_RETRY_SECONDS = 5.0


@dataclass(frozen=True, eq=False)
class HeardPlan:
    """A plan from the `tour` topic.

    `starts` is on the node's clock. One that `is_old` was published before this node began. One that
    `may_lift_zones` continues a plan that was fit to be flown, so a zone that it lacks was lifted and not forgotten.
    """

    plan_id: int
    plan: Plan
    starts: float
    is_old: bool
    may_lift_zones: bool


class PlanQueue:
    """The plans that wait to be uploaded.

    A plan that continues another begins on that one's track, so both are sent, in turn.
    """

    def __init__(self) -> None:
        self._waiting: list[HeardPlan] = []
        self._due = 0.0

    def __contains__(self, heard: HeardPlan) -> bool:
        return heard in self._waiting

    def add(self, heard: HeardPlan | None) -> None:
        """Queue a plan, and drop those that it outdates. None is a plan that cannot be read, which outdates all."""
        self._due = 0.0
        if heard is None:
            self._waiting = []
        elif heard.plan.route.continuation:
            flown_first = [each for each in self._waiting if each.starts < heard.starts]
            self._waiting = [*flown_first, heard]
        else:
            self._waiting = [heard]

    def next(self, now: float) -> HeardPlan | None:
        """Return the plan to upload now, if any. Those that should already have begun give way to later ones."""
        while len(self._waiting) > 1 and self._waiting[0].starts < now:
            del self._waiting[0]
        if not self._waiting or time.monotonic() < self._due:
            return None
        return self._waiting[0]

    def finish(self, heard: HeardPlan, *, is_held: bool) -> None:
        """Note the end of an upload. The latest plan is tried again until the autopilot holds it."""
        if heard in self._waiting and is_held:
            del self._waiting[: self._waiting.index(heard) + 1]
        elif self._waiting == [heard]:
            self._due = time.monotonic() + _RETRY_SECONDS
        elif heard in self._waiting:
            self._waiting.remove(heard)
