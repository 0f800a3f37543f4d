"""The judgement of a return that broke a mission off: only the ground and the zones matter."""

from dataclasses import replace

import numpy as np

from ..values.plan import Plan
from .outcome import FlightReview
from .recording import Recording
from .safety.judgement import judge_safety, safe_height
from .safety.stages import Clearances

__all__ = ["assess_return", "safe_height"]


def assess_return(plan: Plan, recording: Recording, since: float, allowance: float = 0.0) -> FlightReview:
    """Judge the flight from `since` seconds on. The review has no targets, and its `tour` is the return."""
    time = recording.samples.time
    least = safe_height(plan.mission)
    on_plan = np.zeros(len(time), bool)
    safety = judge_safety(
        plan, recording.samples, recording.ending, on_plan, Clearances(least, least), allowance, since
    )
    first = min(int(np.searchsorted(time, since)), len(time) - 1)
    last = max(safety.hop.last, first) if safety.hop else len(time) - 1
    samples = recording.samples.part(slice(first, last + 1))
    return FlightReview(
        plan=plan,
        targets=(),
        zone_gaps=safety.zone_gaps,
        rms_error=0.0,
        worst_error=0.0,
        laps=0,
        flown_time=float(samples.time[-1] - samples.time[0]),
        faults=safety.faults,
        recording=replace(recording, pictures=None),
        tour=samples,
        least_clearance=safety.least_clearance,
        go_arounds=safety.go_arounds,
        touchdown=safety.touchdown,
        safety=safety,
    )
