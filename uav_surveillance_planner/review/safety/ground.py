"""How close a flight came to the ground in each of its stages, and how far above it it rose."""

import math
from typing import Any

import numpy as np

from ...compute.arrays import Flags
from ...faults import Fault, Figure
from ...faults.fault import changed
from ...geometry.geodesy import frame_of
from ...geometry.measures.samples import Samples
from ...values.plan import Plan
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


def when_and_where(plan: Plan, samples: Samples, index: int) -> Fault:
    """Return a sample's time and place, as a phrase for a fault."""
    x = float(samples.x[index])
    y = float(samples.y[index])
    moment = Fault(
        "moment",
        "at {time:.0f}, at x {x:.0f}, y {y:.0f}",
        time=Figure(float(samples.time[index]), "s"),
        x=Figure(round(x), "m"),
        y=Figure(round(y), "m"),
    )
    if plan.mission.origin is None:
        return moment
    lat, lon = frame_of(plan).place(x, y)
    return changed(moment, wording=moment.wording + " ({lat:.5f}, {lon:.5f})", lat=lat, lon=lon)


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

    def _told(self, index: int) -> dict[str, Any]:
        """Return a sample's `stage` and `moment`, as a fault's figures."""
        stage = Stage(self._stages.stage[index])
        words = _STAGE_WORDS[stage]
        if stage == Stage.OFF_PLAN and any(lowest < index for lowest in self._stages.go_arounds):
            words = "after a go-around"
        return {"stage": words, "moment": when_and_where(self._plan, self._samples, index)}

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

    def _near_miss(self, index: int) -> Fault:
        stages = self._stages
        band = self._plan.mission.terrain
        rule = "where it must keep {needed:.0f}"
        needed = Figure(float(stages.needed[index]), "m")
        if stages.stage[index] == Stage.PLAN and band:
            rule = "and {key.terrain.min_height} is {needed}"
            needed = Figure(band.min_height, "m", "terrain.min_height")
        elif stages.stage[index] in _SLOPES:
            rule = "where the ground rises more than halfway to its path"
        return Fault(
            "flew_too_low",
            "came within {clearance} of the ground {stage}, {moment}, " + rule,
            clearance=Figure(math.floor(stages.clearance[index]), "m"),
            needed=needed,
            **self._told(index),
        )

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

    def _low_faults(self) -> list[Fault]:
        first = self.met_the_ground()
        if first is None:
            return [self._near_miss(index) for index in self._near_misses()]
        depth = float(-np.nan_to_num(self._stages.clearance[self._has_met]).min())
        wording = "met the ground {stage}, {moment}"
        if depth >= 1:
            wording += ", and went {depth:.0f} under it"
        return [Fault("met_the_ground", wording, depth=Figure(depth, "m"), **self._told(first))]

    def _over_max_height(self, *among: Stage) -> Fault | None:
        mission = self._plan.mission
        if mission.terrain is None or mission.terrain.max_height is None:
            return None
        # A track that strays sideways on a slope gains height above it too.
        most = mission.terrain.max_height + HEIGHT_ALLOWANCE + mission.tracking_margin
        clearance = self._stages.clearance
        high = np.flatnonzero(self._aloft & np.isin(self._stages.stage, among) & (clearance > most))
        if not len(high):
            return None
        index = int(high[clearance[high].argmax()])
        return Fault(
            "flew_too_high",
            "rose {height:.0f} above the ground {stage}, {moment}, and {key.terrain.max_height} is {limit}",
            height=Figure(float(clearance[index]), "m"),
            limit=Figure(mission.terrain.max_height, "m", "terrain.max_height"),
            **self._told(index),
        )

    def faults(self) -> list[Fault]:
        faults = self._low_faults()
        is_unknown = self._aloft & np.isnan(self._stages.clearance)
        if is_unknown.any():
            told = self._told(int(is_unknown.argmax()))
            faults.append(Fault("flew_over_unknown_ground", "flew over unknown ground {stage}, {moment}", **told))
        if too_high := self._over_max_height(Stage.TAKEOFF, Stage.PLAN, Stage.APPROACH):
            faults.append(too_high)
        return faults

    def remarks(self) -> list[Fault]:
        """Return what is worth knowing and no fault. A return must clear the ridges, whatever valleys it crosses."""
        too_high = self._over_max_height(Stage.OFF_PLAN, Stage.CLIMB_OUT)
        return [too_high] if too_high else []
