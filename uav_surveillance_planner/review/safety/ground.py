"""How close a flight came to the ground in each of its stages, and how far above it it rose."""

import math

import numpy as np

from ...compute.arrays import Flags
from ...geometry.geodesy import frame_of
from ...geometry.measures.samples import Samples
from ...plan import Plan
from .contacts import ROLLING_METRES
from .stages import HEIGHT_ALLOWANCE, Stage, Stages

_STAGE_WORDS = {
    Stage.TAKEOFF: "in the take-off",
    Stage.PLAN: "on the plan",
    Stage.OFF_PLAN: "off the plan",
    Stage.APPROACH: "on the approach",
    Stage.OVERSHOOT: "in a go-around",
    Stage.CLIMB_OUT: "in a go-around",
}
_SLOPES = (Stage.TAKEOFF, Stage.APPROACH, Stage.OVERSHOOT)
# Samples that are too low, and no farther apart than this, are of one near miss.
_SAME_MISS_SECONDS = 5.0


def when_and_where(plan: Plan, samples: Samples, index: int) -> str:
    """Return a sample's time and place in words."""
    x = float(samples.x[index])
    y = float(samples.y[index])
    words = f"at {samples.time[index]:.0f} s, at x {round(x)} m, y {round(y)} m"
    if plan.mission.origin is None:
        return words
    lat, lon = frame_of(plan).place(x, y)
    return f"{words} ({lat:.5f}, {lon:.5f})"


class GroundJudge:
    """The judging of a flight's heights above the ground, at the samples that are `judged`."""

    def __init__(self, plan: Plan, samples: Samples, stages: Stages, judged: Flags) -> None:
        self._plan = plan
        self._samples = samples
        self._stages = stages
        self._aloft = judged & (stages.stage != Stage.GROUND)
        self._is_impact = np.zeros(len(judged), bool)
        self._is_impact[stages.impacts] = judged[stages.impacts]
        self._is_too_low = self._aloft & (stages.clearance < stages.needed)
        self._has_met = self._is_impact | (self._is_too_low & (stages.clearance < ROLLING_METRES))

    def _told(self, index: int) -> str:
        stage = Stage(self._stages.stage[index])
        words = _STAGE_WORDS[stage]
        if stage == Stage.OFF_PLAN and any(lowest < index for lowest in self._stages.go_arounds):
            words = "after a go-around"
        return f"{words}, {when_and_where(self._plan, self._samples, index)}"

    def least(self, among: slice = slice(None)) -> int | None:
        """Return the sample that is closest to the terrain, or None if there is none.

        A take-off or a landing counts only where it breaks its own rule.
        """
        stages = self._stages
        counts = (self._aloft & ~np.isin(stages.stage, _SLOPES)) | self._is_too_low | self._is_impact
        found = np.arange(len(counts))[among][(counts & np.isfinite(stages.clearance))[among]]
        if self._plan.mission.terrain is None or not len(found):
            return None
        return int(found[stages.clearance[found].argmin()])

    def met_the_ground(self) -> int | None:
        """Return the first sample at which the aircraft met the ground, if it did."""
        return int(self._has_met.argmax()) if self._has_met.any() else None

    def _rule(self, stage: Stage, index: int) -> str:
        band = self._plan.mission.terrain
        if stage == Stage.PLAN and band:
            return f"and min_height is {band.min_height:g} m"
        if stage in _SLOPES:
            return "where the ground rises more than halfway to its path"
        return f"where it must keep {self._stages.needed[index]:.0f} m"

    def _near_misses(self) -> list[int]:
        """Return each stage's worst sample. A near miss that spans several stages gives only the lowest of theirs."""
        stages = self._stages
        low = np.flatnonzero(self._is_too_low)
        miss_numbers = np.cumsum(np.diff(self._samples.time[low], prepend=-math.inf) > _SAME_MISS_SECONDS)
        spare = stages.clearance[low] - stages.needed[low]
        by_miss: dict[int, list[int]] = {}
        for stage in _STAGE_WORDS:
            own = np.flatnonzero(stages.stage[low] == stage)
            if len(own):
                worst = own[spare[own].argmin()]
                by_miss.setdefault(int(miss_numbers[worst]), []).append(int(low[worst]))
        return [min(indices, key=lambda index: stages.clearance[index]) for indices in by_miss.values()]

    def _low_faults(self) -> list[str]:
        stages = self._stages
        if (first := self.met_the_ground()) is not None:
            fault = f"met the ground {self._told(first)}"
            depth = -np.nan_to_num(stages.clearance[self._has_met]).min()
            return [f"{fault}, and went {depth:.0f} m under it" if depth >= 1 else fault]
        faults = []
        for index in self._near_misses():
            metres = math.floor(stages.clearance[index])
            rule = self._rule(Stage(stages.stage[index]), index)
            faults.append(f"came within {metres} m of the ground {self._told(index)}, {rule}")
        return faults

    def _over_max_height(self, *among: Stage) -> str:
        mission = self._plan.mission
        if mission.terrain is None or mission.terrain.max_height is None:
            return ""
        # A track that strays sideways on a slope gains height above it too.
        most = mission.terrain.max_height + HEIGHT_ALLOWANCE + mission.tracking_margin
        clearance = self._stages.clearance
        high = np.flatnonzero(self._aloft & np.isin(self._stages.stage, among) & (clearance > most))
        if not len(high):
            return ""
        index = int(high[clearance[high].argmax()])
        return (
            f"rose {clearance[index]:.0f} m above the ground {self._told(index)}, "
            f"and max_height is {mission.terrain.max_height:g} m"
        )

    def faults(self) -> list[str]:
        faults = self._low_faults()
        is_unknown = self._aloft & np.isnan(self._stages.clearance)
        if is_unknown.any():
            faults.append(f"flew over unknown ground {self._told(int(is_unknown.argmax()))}")
        if too_high := self._over_max_height(Stage.TAKEOFF, Stage.PLAN, Stage.APPROACH):
            faults.append(too_high)
        return faults

    def remarks(self) -> list[str]:
        """Return what is worth knowing and no fault. A return must clear the ridges, whatever valleys it crosses."""
        too_high = self._over_max_height(Stage.OFF_PLAN, Stage.CLIMB_OUT)
        return [too_high] if too_high else []
