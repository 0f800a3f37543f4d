"""Whole flights that make a map in turbulence, judged by the overlaps that their logs show at each place."""

from typing import Any

from trials import Trial
from whole import flown, verdict

from uav_surveillance_planner import save_plan
from uav_surveillance_planner.geometry.measures.scans import scans_of
from uav_surveillance_planner.review.scans.quality import percent

# The standard deviation of the gusts, in m/s.
_TURBULENCE = 1.0
_COUNT_TOLERANCE = 0.03


def fly_map(trial: Trial, _: int) -> dict[str, Any]:
    """Fly a mission of one area. The review fails it unless 99% has both overlaps within 5 points."""
    save_plan(trial.plan, trial.folder / "plan.json")
    review = flown(trial, 1, trial.folder, turbulence=_TURBULENCE)
    summary, faults = verdict(review)
    (area,) = review.targets
    quality = area.quality
    taken = len(review.recording.pictures.time)
    planned = sum(scan.pictures for scan in scans_of(trial.plan).values())
    if abs(taken / planned - 1) > _COUNT_TOLERANCE:
        faults.append("over 3% off the planned count of pictures")
    figures = [
        f"{percent(quality.share)} has both overlaps",
        f"forward {quality.forward_overlap:.0%} (least {quality.least_forward_overlap:.0%}, "
        f"or {quality.least_pair_overlap:.0%} for one pair)",
        f"side {quality.side_overlap:.0%} (least {quality.least_side_overlap:.0%})",
        f"{taken} pictures of {planned} planned",
    ]
    return {"summary": ", ".join([*figures, summary]), "faults": faults}


MAP_TRIALS = {"map": fly_map}
