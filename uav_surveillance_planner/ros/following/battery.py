"""An aircraft's battery, as the seconds of endurance that it holds."""

from typing import NamedTuple

from ...values.plan import Plan

# Every pack of an aircraft reports within this many seconds.
_REPORT_SECONDS = 10.0


class _Reading(NamedTuple):
    share: float
    heard_at: float


class BatteryGauge:
    """Turns the share of a battery that is left into seconds of the plan's endurance.

    Of several packs, the emptiest counts.

    Attributes:
        share: the share that is left, from 0 to 1, if that was measured.
        at_first: the seconds that it held as the aircraft set off, if that was measured.
    """

    def __init__(self) -> None:
        self._packs: dict[str, _Reading] = {}
        self._first_heard_at: float | None = None
        self._endurance: float | None = None
        self._full: float | None = None
        self._starts_in_the_air = False
        self._is_scaled = False
        self.share: float | None = None
        self.at_first: float | None = None

    @property
    def left(self) -> float | None:
        if self.share is None or self._full is None:
            return None
        return self.share * self._full

    def follow(self, plan: Plan) -> None:
        """Take a first plan's endurance as the measure. A replan's is only what was left."""
        if plan.route.continuation:
            return
        self._endurance = plan.mission.vehicle.endurance if plan.route.flight else None
        self._full = self._endurance
        self._starts_in_the_air = plan.mission.launch is None
        self._is_scaled = False
        self.at_first = None
        self._measure(is_waiting=True)

    def read(self, pack: str, share: float, now: float, *, is_waiting: bool) -> None:
        """Take one pack's reading from 0 to 1. Any other value, such as NaN, says that it is not measured."""
        if not 0 <= share <= 1:
            return
        if self._first_heard_at is None:
            self._first_heard_at = now
        if pack not in self._packs and now < self._first_heard_at + _REPORT_SECONDS:
            # The packs report in turn, so the first to be heard may not be the emptiest.
            self._is_scaled = False
        self._packs[pack] = _Reading(share, now)
        self._packs = {name: each for name, each in self._packs.items() if now - each.heard_at < _REPORT_SECONDS}
        self.share = min(each.share for each in self._packs.values())
        self._measure(is_waiting=is_waiting)

    def _measure(self, *, is_waiting: bool) -> None:
        if self._endurance and self.share and self._starts_in_the_air and not self._is_scaled:
            # Such a mission's endurance is what the battery holds now.
            self._full = self._endurance / self.share
            self._is_scaled = True
            self.at_first = self.left
        elif is_waiting:
            self.at_first = self.left
