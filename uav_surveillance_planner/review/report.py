"""A flight's review as text for a terminal."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ..geometry.track import Track
from ..values.mission_parts import Target
from ..values.plan import flight_in
from ..values.validation import counted
from .battery import BatteryUse
from .clock_report import clock_lines
from .outcome import FlightReview, TargetReview
from .safety.report import clearance_in_words, ending_in_words
from .scans.quality import LEAST_COVERED, percent

# A flight that is slower or faster than planned by more than this share suggests another speed.
_NOTED_PACE = 0.03
# A map's pictures are only counted if their numbers are in more runs than this.
_MOST_RUNS = 6
_NEAREST_PICTURES = 5
_TRACK_COLUMNS = ("loops", "in view s", "camera on s", "arrival s (plan)", "off track m")
NOT_JUDGED = "not judged without a log: the track, dwells, zones, ground clearance, the landing and the battery"


def _ranges(numbers: tuple[int, ...], *, is_scan: bool) -> str:
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    if is_scan and len(runs) > _MOST_RUNS:
        return f"{len(numbers)} of {min(numbers)}-{max(numbers)}"
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs) or "none"


def scan_outcome(result: TargetReview, covered: float) -> str:
    """Say in a few words how much of a line or an area is imaged."""
    if result.in_view:
        return f"covered {percent(covered)}"
    if result.is_in_gap:
        return f"NOT ALL RECORDED, covered {percent(covered)}"
    if result.quality and result.quality.is_mostly_coarse:
        return f"COARSE, {percent(covered)} is sharp enough"
    if covered < LEAST_COVERED or result.quality is None:
        return f"GAPS, covered {percent(covered)}"
    if result.quality.share >= LEAST_COVERED and result.quality.stereo_holes:
        return f"THIN, with {counted(len(result.quality.stereo_holes), 'hole')}"
    if result.quality.share >= LEAST_COVERED:
        return f"THIN in {counted(len(result.quality.failed_plots), 'plot')}"
    return f"THIN, {percent(result.quality.share)} has its overlap"


def _outcome(result: TargetReview) -> str:
    if result.mistimed and result.fault is result.mistimed:
        outcome = f"TOO {result.mistimed.figures['side'].upper()}"
    elif result.covered is not None:
        outcome = scan_outcome(result, result.covered)
    elif result.is_in_gap:
        outcome = "NOT RECORDED"
    elif result.verdict.hidden:
        outcome = "HIDDEN"
    elif result.verdict.out_of_frame:
        outcome = "OUT OF FRAME"
    elif not result.in_view:
        outcome = "MISSED"
    elif result.fault:
        outcome = "NO PICTURE"
    else:
        outcome = "imaged"
    if result.extra_loops:
        outcome += f", {result.extra_loops:+d} loop"
    return outcome


def _cells(result: TargetReview, target: Target, planned: float | None) -> dict[str, str | None]:
    """Return one target's row of the table, by heading.

    A column in which every cell is None is left out.
    """
    verdict = result.verdict
    needed = f"{target.dwell_time:g} s" if target.dwell_time else target.loops
    arrival = "-" if result.arrival is None else f"{result.arrival:.1f}"
    azimuth = "met" if verdict.azimuth else "missed"
    is_point = target.extent is None
    tilt = "met" if verdict.tilt else "missed"
    cells = {
        "target": result.name,
        "tilt": tilt if is_point else "-",
        "azimuth": azimuth if target.azimuth else "-",
        "loops": f"{verdict.loops:.2f} / {needed}" if needed else "-",
        "in view s": f"{verdict.seconds:.1f}" if is_point else "-",
        "camera on s": None if result.camera_seconds is None else f"{result.camera_seconds:.1f}",
        "arrival s (plan)": "not in the plan" if planned is None else f"{arrival} ({planned:.1f})",
        "off track m": f"{result.worst_error:.1f}",
        "result": _outcome(result),
        "pictures": None if result.pictures is None else _ranges(result.pictures, is_scan=not is_point),
    }
    if result.is_in_gap and is_point:
        cells.update(dict.fromkeys(("tilt", "azimuth", "off track m"), "-"))
    return cells


def _table(review: FlightReview) -> list[str]:
    targets = {target.name: target for target in review.plan.mission.targets}
    planned: dict[str, float] = {}
    track = Track(review.plan)
    for name, seconds in zip(review.plan.route.order, track.visit_times.tolist(), strict=True):
        planned.setdefault(name, seconds - track.seconds_at(track.cruise_start))
    rows = [_cells(result, targets[result.name], planned.get(result.name)) for result in review.targets]
    titles = [title for title in rows[0] if any(row[title] is not None for row in rows)]
    if review.recording.is_only_pictures:
        titles = [title for title in titles if title not in _TRACK_COLUMNS]
    columns = [[title, *(row[title] or "" for row in rows)] for title in titles]
    widths = [max(map(len, column)) for column in columns]
    return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in zip(*columns, strict=True)]


def _scan_lines(review: FlightReview) -> list[str]:
    mission = review.plan.mission
    if not mission.has_scans:
        return []
    from .scans.report import scan_lines

    targets = {target.name: target for target in mission.targets}
    lines = []
    for result in review.targets:
        if result.quality:
            are_planned = result.pictures is None
            lines += scan_lines(mission, targets[result.name], result.gaps, result.quality, are_planned=are_planned)
    return lines


def _viewpoint_in_words(result: TargetReview) -> str:
    """Say how far a point's pictures were from its viewpoint, the nearest first."""
    if result.pictures is None:
        return f"the track passed {result.off_viewpoint[0]:.1f} m from it"
    in_order = sorted(zip(result.off_viewpoint, result.pictures, strict=True))
    words = ", ".join(f"picture {number} is {metres:.1f} m off" for metres, number in in_order[:_NEAREST_PICTURES])
    if others := in_order[_NEAREST_PICTURES:]:
        words += f", and {len(others)} more up to {others[-1][0]:.1f} m"
    return words


def _viewpoint_lines(review: FlightReview) -> list[str]:
    return [f"viewpoint of '{each.name}': {_viewpoint_in_words(each)}" for each in review.targets if each.off_viewpoint]


def return_summary(review: FlightReview) -> str:
    summary = f"the return takes {review.flown_time:.0f} s, and rises to {review.tour.height.max():.0f} m"
    if review.safety and (clearance := clearance_in_words(review.safety)):
        summary += f"; {clearance}"
    return summary


def safety_lines(review: FlightReview) -> list[str]:
    """Return what the whole flight kept above the ground, its go-arounds, and how it ended."""
    safety = review.safety
    if safety is None:
        return []
    lines: list[str] = list(safety.remarks)
    # A return's summary gives its clearance.
    if review.targets and (clearance := clearance_in_words(safety)):
        lines.insert(0, clearance)
    elif safety.met_the_ground is not None and safety.least_clearance is None:
        lines.insert(0, "MET THE GROUND")
    # A simulated tour stops in the air, unless it was given a landing.
    is_plain_tour = review.recording.is_simulated and review.targets and not (safety.touchdown or safety.go_arounds)
    if not is_plain_tour:
        lines += ending_in_words(safety)
    if review.endurance_left is not None:
        lines.append(_endurance_line(review, review.endurance_left))
    return lines


def _endurance_line(review: FlightReview, left: float) -> str:
    mission = review.plan.mission
    if left <= 0:
        return f"the battery would be EMPTY: the flight needs {-left:.0f} s more endurance than it has"
    reserve = (mission.vehicle.endurance or 0.0) - mission.usable_endurance
    return f"{left:.0f} s of endurance are left at the end; the reserve is {reserve:.0f} s"


def _pace(review: FlightReview) -> float:
    """Return the speed flown, as a share of the planned speed. A timed wait lasts as long at any."""
    if not review.laps:
        return 1.0
    planned = review.planned_time - sum(wait.planned_seconds for wait in review.waits)
    return planned / (review.flown_time - sum(wait.seconds for wait in review.waits))


def _battery_lines(review: FlightReview, battery: BatteryUse) -> list[str]:
    flight = flight_in(review.plan.route)
    line = f"in the air for {battery.flight_time:.0f} s, planned {flight.flight_time:.0f} s"
    if battery.has_landed:
        lines = [f"{line} ({battery.flight_time / flight.flight_time - 1:+.1%})"]
    else:
        lines = [f"{line}; the log holds no touchdown"]
    if review.recording.is_simulated:
        return lines
    if battery.share_used is None:
        return [*lines, "the log does not say how full the battery was, so the endurance is not measured"]
    lines.append(f"used {battery.share_used:.0%} of the battery, and left {battery.share_left:.0%}")
    if battery.endurance_used is not None:
        lines[-1] += f": {battery.endurance_used:.0f} s of the endurance, planned {flight.endurance_used:.0f} s"
    if battery.endurance:
        lines.append(f"for the next mission's vehicle: endurance: {math.floor(battery.endurance / 10) * 10}")
        pace = _pace(review)
        if abs(pace - 1) > _NOTED_PACE:
            lines[-1] += f", speed: {review.plan.mission.vehicle.speed * pace:.1f}"
    return lines


def flight_report(review: FlightReview) -> str:
    lines = [review.recording.source]
    flown = review.flown_time
    planned = review.planned_time
    if not review.targets:
        lines.append(return_summary(review))
    else:
        lines += _table(review) + _viewpoint_lines(review) + _scan_lines(review)
    if review.recording.is_only_pictures:
        return "\n".join([*lines, NOT_JUDGED])
    if review.targets and len(review.tour.time):
        height = f"height within {np.abs(review.tour.height - review.plan.mission.vehicle.altitude).max():.1f} m"
        if review.plan.mission.terrain or review.plan.route.flight:
            height = f"heights from {review.tour.height.min():.0f} to {review.tour.height.max():.0f} m"
        share = f"{flown / max(planned, 1e-9) - 1:+.2%}" if review.laps else "unfinished"
        lines += [
            f"cross-track error {review.rms_error:.1f} m RMS, {review.worst_error:.1f} m at worst; {height}",
            f"flown {flown:.1f} s, planned {planned:.1f} s ({share})",
        ]
        if review.laps > 1:
            lines[-1] += f", {review.laps} tours"
        if review.plan.route.flight:
            lines[-1] += "; these times and the arrivals leave out the take-off and the landing"
    lines += safety_lines(review) + clock_lines(review)
    if review.battery:
        lines += _battery_lines(review, review.battery)
    if review.zone_gaps:
        barrier, gap = min(review.zone_gaps.items(), key=lambda item: item[1])
        lines.append(f"entered no zone; closest {gap:.1f} m, to {barrier}" if gap > 0 else f"VIOLATED {barrier}")
    return "\n".join(lines)


def sources_of(flights: Sequence[FlightReview]) -> str:
    sources = {flight.recording.source for flight in flights}
    return f"{len(flights)} flights" if len(sources) > 1 else sources.pop()
