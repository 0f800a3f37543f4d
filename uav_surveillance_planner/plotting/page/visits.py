"""The rows of the page's schedule: each target's needs, its visit and its outcome."""

import math
from collections.abc import Callable
from typing import Any

from ...faults import Subject
from ...geometry.compass import wrapped_compass
from ...geometry.measures.imaging import imaging_of
from ...geometry.measures.schedule import schedule, target_numbers
from ...review.outcome import FlightReview, TargetReview
from ...review.scans.quality import percent
from ...values.mission_parts import Target
from ...values.plan import Plan, Skipped
from ...values.validation import counted
from .chart import Chart
from .scans import scanned_rows


def _requirement(target: Target) -> str:
    low, high = (math.degrees(end) for end in target.tilt)
    parts = [f"tilt {low:.3g}–{high:.3g}°"]
    if target.view == "full":
        parts.append("all round")
    if target.azimuth:
        first, last = (wrapped_compass(end, 0) for end in reversed(target.azimuth))
        parts.append(f"seen from {float(first):g}–{float(last):g}°")
    if target.dwell_time:
        parts.append(f"dwell {target.dwell_time:g} s")
    if target.extent:
        parts.append("overlap {:.0%} along, {:.0%} across".format(*target.extent.overlap))
    if target.extent and target.extent.from_side:
        parts.append(f"from its {target.extent.from_side}")
    if target.resolution:
        parts.append(f"{100 * target.resolution:g}\xa0cm/px")
    return ", ".join(parts)


def _why_missed(result: TargetReview, target: Target) -> str:
    verdict = result.verdict
    if verdict.hidden:
        return "the ground hid it"
    if verdict.out_of_frame:
        return "too little in the camera's frame"
    if result.arrival is None:
        return "the flight never reached it"
    if target.dwells and verdict.seconds:
        needed = f"{target.dwell_time:g} s" if target.dwell_time else counted(target.loops, "loop")
        return f"in view for {verdict.loops:.2f} loops and {verdict.seconds:.0f}\xa0s, and it needs {needed}"
    if not verdict.tilt:
        return "never within its tilt and range"
    if not verdict.azimuth:
        return "never within its azimuth"
    return "never within its tilt and its azimuth at once"


def _outcome(result: TargetReview, target: Target) -> str:
    if result.mistimed and result.fault is result.mistimed:
        figures = result.mistimed.figures
        return f"imaged {figures['by'].value:.0f}\xa0s too {figures['side']} for its window"
    if result.is_in_gap and result.covered is None:
        return "not recorded: it was due during a gap in the log"
    if result.covered is not None:
        outcome = f"{percent(result.covered)} covered"
        if result.quality and result.quality.is_mostly_coarse:
            outcome = f"{percent(result.covered)} sharp enough"
        if result.quality and result.quality.thin:
            outcome += f", {percent(result.quality.share)} with its overlap"
        if result.quality and result.quality.stereo_holes:
            outcome += f", {counted(len(result.quality.stereo_holes), 'hole')} in its stereo cover"
        return f"{outcome}, with a gap in the log" if result.is_in_gap else outcome
    if not result.in_view:
        return f"missed: {_why_missed(result, target)}"
    if result.fault:
        return "in view, but no picture shows it"
    outcome = "imaged"
    if result.pictures is not None:
        outcome += f", {counted(len(result.pictures), 'picture')}"
    if result.off_viewpoint:
        outcome += f", at best {min(result.off_viewpoint):.1f}\xa0m off its viewpoint"
    return outcome


def visit_rows(plan: Plan, chart: Chart, flight: FlightReview | None) -> list[dict[str, Any]]:
    """Return a row for each target of one route."""
    results = {each.name: each for each in flight.targets} if flight else {}
    rows = scanned_rows(plan, chart.places, flight)
    detail = 181 if len(plan.route.visits) < 500 else 49
    imaging = imaging_of(plan)
    for arrival in schedule(plan):
        target = arrival.target
        dwell = arrival.visit.dwell
        rows[target.name] = visit = {
            "region": [chart.places(ring) for ring in arrival.region.outlines(detail)],
            "time": round(arrival.time, 2),
            "dwell": f"{dwell.loops} × {dwell.radius:.0f}\xa0m, {arrival.dwell_time:.0f}\xa0s" if dwell else "fly-over",
        }
        if own := imaging.get(target.name):
            visit["footprint"] = chart.places(own.footprint)
            visit["imaging"] = f"{100 * own.resolution:.2g}\xa0cm/px, {own.seconds:.1f}\xa0s on target"
    targets = {target.name: target for target in plan.mission.targets}
    visits = []
    for name in target_numbers(plan):
        target = targets[name]
        visit = {"name": name, "place": chart.places((target.x, target.y))[0], "needs": _requirement(target)}
        visit |= rows.get(name, {})
        if result := results.get(name):
            visit |= {"result": _outcome(result, target), "failed": bool(result.fault), "isInGap": result.is_in_gap}
        visits.append(visit)
    return visits


def _why_skipped(plan: Plan, skipped: Skipped) -> str:
    if skipped.added_time is not None:
        return f"it is optional, and the {skipped.added_time:.0f} s that it would add do not fit"
    for warning in plan.warnings:
        is_its_own = warning.code == "target_skipped" and Subject("target", skipped.target) in warning.subjects
        if is_its_own and "reason" in warning.figures:
            return warning.figures["reason"]
    return "no way was found for any aircraft to image it"


def skipped_rows(plan: Plan, chart: Chart, say: Callable[[str], str]) -> list[dict[str, Any]]:
    places = {target.name: (target.x, target.y) for target in plan.mission.targets}
    return [
        {"name": each.target, "reason": say(_why_skipped(plan, each)), "place": chart.places(places[each.target])[0]}
        for each in plan.skipped
    ]
