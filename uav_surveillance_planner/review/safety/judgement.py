"""The judgement of everything that a flight flew, for all but its pictures."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from ...compute.arrays import Flags
from ...faults import Fault, Figure, Subject
from ...faults.parts import subjects_of
from ...geometry.measures.close_passes import close_passes, passes_in_words
from ...geometry.measures.samples import Samples
from ...values.mission import Mission
from ...values.plan import Plan
from .contacts import Hop
from .ground import GroundJudge, when_and_where
from .log_gaps import gap_figures, gaps_in
from .stages import AIRFIELD_METRES, Clearances, Ending, Stage, Stages, less_allowance
from .zones import height_limit_faults, zone_faults, zone_gaps

# A return keeps this much above the ground, or `min_height` if that is less.
SAFE_HEIGHT = 30.0


def safe_height(mission: Mission) -> float:
    """Return the height above the ground that is enough outside the plan, such as on a circle to descend on."""
    return min(SAFE_HEIGHT, mission.terrain.min_height) if mission.terrain else 0.0


def usual_clearances(mission: Mission) -> Clearances:
    """Return what a flight must keep above the ground, which allows for an autopilot's errors in height."""
    min_height = mission.terrain.min_height if mission.terrain else 0.0
    return Clearances(less_allowance(min_height), less_allowance(safe_height(mission)))


@dataclass(frozen=True)
class GoAround:
    """An approach that was given up.

    Attributes:
        time: the seconds of its lowest point, on the recording's clock.
        x: metres east of the origin there.
        y: metres north of the origin there.
        height: metres above the ground there.
        least_clearance: the least metres above the terrain from the runway's end to the next approach; None over flat
            ground.
    """

    time: float
    x: float
    y: float
    height: float
    least_clearance: float | None


@dataclass(frozen=True)
class Touchdown:
    """Where a flight came down.

    Attributes:
        time: seconds on the recording's clock.
        x: metres east of the origin.
        y: metres north of the origin.
        distance: metres from the recovery; None if the plan has none.
        beyond: how much of that is past the recovery, along the approach; negative if it fell short.
        is_landing: False if the aircraft dived or flew into the ground.
    """

    time: float
    x: float
    y: float
    distance: float | None
    beyond: float | None
    is_landing: bool

    @property
    def is_elsewhere(self) -> bool:
        """Whether it is off the recovery's airfield."""
        return self.distance is not None and self.distance > AIRFIELD_METRES


@dataclass(frozen=True)
class Safety:
    """What a flight kept clear of, and how it ended. Indices are of the recording's samples.

    `hop` is the stay in the air that holds the plan, or else the last. `lowest` is the sample with the least clearance,
    and `met_the_ground` the first at which there was none.
    """

    stages: Stages
    hop: Hop | None
    zone_gaps: dict[str, float]
    lowest: int | None
    met_the_ground: int | None
    go_arounds: tuple[GoAround, ...]
    touchdown: Touchdown | None
    faults: tuple[Fault, ...]
    remarks: tuple[Fault, ...]

    @property
    def least_clearance(self) -> float | None:
        return None if self.lowest is None else float(self.stages.clearance[self.lowest])


def _go_arounds(samples: Samples, stages: Stages, ground: GroundJudge) -> list[GoAround]:
    found = []
    for index, following in zip(stages.go_arounds, [*stages.go_arounds[1:], None], strict=False):
        lowest = ground.least(slice(index, following))
        found.append(
            GoAround(
                time=float(samples.time[index]),
                x=float(samples.x[index]),
                y=float(samples.y[index]),
                height=max(float(stages.clearance[index]), 0.0),
                least_clearance=None if lowest is None else float(stages.clearance[lowest]),
            )
        )
    return found


def _touchdown(plan: Plan, samples: Samples, stages: Stages, hop: Hop, recovery: complex | None) -> Touchdown | None:
    if hop.touchdown is None:
        return None
    place = hop.touchdown.place
    distance = None
    beyond = None
    if recovery is not None:
        yaw = plan.route.flight.landing.yaw if plan.route.flight else float(samples.course[hop.last])
        distance = abs(place - recovery)
        beyond = ((place - recovery) * cmath.rect(1, -yaw)).real
    is_landing = hop.last not in stages.impacts
    return Touchdown(float(samples.time[hop.last]), place.real, place.imag, distance, beyond, is_landing)


def _landing_faults(plan: Plan, samples: Samples, hop: Hop, touchdown: Touchdown | None) -> list[Fault]:
    if not (touchdown and touchdown.is_landing and touchdown.is_elsewhere):
        return []
    return [
        Fault(
            "landed_elsewhere",
            "came down {distance:.0f} from the recovery, {moment}",
            subjects=[Subject("recovery")],
            distance=Figure(touchdown.distance or 0.0, "m"),
            moment=when_and_where(plan, samples, hop.last),
        )
    ]


def _close_pass_faults(plan: Plan, samples: Samples, is_aloft: Flags) -> list[Fault]:
    """Name the masts and wires that were passed closely. Nothing is known across a gap in a log."""
    passes = []
    for run in samples.unbroken_runs(np.flatnonzero(is_aloft)):
        if len(run) > 1:
            passes += close_passes(plan, samples.x[run], samples.y[run], samples.height[run], samples.time[run])
    passes.sort(key=lambda each: each.distance)
    if not passes:
        return []
    subjects = subjects_of("target", (each.target for each in passes))
    return [
        Fault("flew_near_target", "passed {passes}", subjects=subjects, passes=passes_in_words(passes, with_times=True))
    ]


def _gap_remarks(mission: Mission, samples: Samples, hops: list[Hop]) -> list[Fault]:
    """Say when the aircraft was in the air and not recorded, so that no clearance is taken to hold then."""
    if not (mission.terrain or mission.has_zones or mission.other_zones or mission.height_limits):
        return []
    gaps = [gap for hop in hops for gap in gaps_in(samples.time[hop.first : hop.last + 1])]
    if not gaps:
        return []
    wording = "the log has no positions {gaps}, so the ground and the zones are not judged there"
    return [Fault("safety_not_recorded", wording, **gap_figures(gaps))]


def _hop_of_the_plan(hops: list[Hop], on_plan: Flags) -> Hop | None:
    holding = [hop for hop in hops if on_plan[hop.first : hop.last + 1].any()] or hops
    return holding[-1] if holding else None


def judge_safety(
    plan: Plan,
    samples: Samples,
    ending: Ending,
    on_plan: Flags,
    least: Clearances,
    allowance: float = 0.0,
    since: float = -math.inf,
) -> Safety:
    """Judge a track from `since` seconds on. `on_plan` marks the samples that follow the plan.

    `allowance` is how far the true track may lie from this one, which then must not matter.
    """
    mission = plan.mission
    if field := mission.landing_field:
        ending = replace(ending, recovery=complex(field.x, field.y))
    stages = Stages(plan, samples, on_plan, least, ending)
    is_judged = samples.time >= since
    # An airfield may well be inside a zone.
    airborne = np.flatnonzero(is_judged & ~stages.is_low & (stages.stage != Stage.GROUND))
    gaps = zone_gaps(mission, samples, airborne)
    ground = GroundJudge(plan, samples, stages, is_judged)
    faults = ground.faults() + zone_faults(mission, gaps, allowance)
    faults += height_limit_faults(mission, samples.part(airborne), stages.clearance[airborne])
    faults += _close_pass_faults(plan, samples, is_judged & (stages.stage != Stage.GROUND))
    hop = _hop_of_the_plan(stages.hops, on_plan)
    touchdown = _touchdown(plan, samples, stages, hop, ending.recovery) if hop else None
    for each in stages.hops:
        if each is hop or on_plan[each.first : each.last + 1].any():
            faults += _landing_faults(plan, samples, each, _touchdown(plan, samples, stages, each, ending.recovery))
    return Safety(
        stages=stages,
        hop=hop,
        zone_gaps=gaps,
        lowest=ground.least(),
        met_the_ground=ground.met_the_ground(),
        go_arounds=tuple(each for each in _go_arounds(samples, stages, ground) if each.time >= since),
        touchdown=touchdown,
        faults=tuple(faults),
        remarks=(*ground.remarks(), *_gap_remarks(mission, samples, stages.hops)),
    )
