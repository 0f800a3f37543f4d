"""A review's verdict, and each flight's figures beside those of its plan."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...geometry.measures.clearance import heights_above_ground
from ...geometry.track import Track
from ...review.clock_report import clock_lines
from ...review.outcome import FlightReview
from ...review.report import NOT_JUDGED, return_summary, safety_lines
from ...review.routes.verdicts import faults_of, unimaged_targets
from ...values.plan import Plan
from ...values.validation import counted, listing
from .flown_track import played_samples

# A label, and its value as flown and as planned.
_Row = tuple[str, str, str]
_NONE = "–"
_NOT_LOGGED = "not in the log"


def _shortfalls(plan: Plan, flights: Sequence[FlightReview]) -> list[str]:
    """Return a sentence for each way in which some targets are not imaged."""
    unimaged = unimaged_targets(plan, flights)
    results = [result for flight in flights for result in flight.targets]
    partly_covered = {result.name for result in results if result.covered}
    unrecorded = {result.name for result in results if result.is_in_gap}
    mistimed = {result.name for result in results if result.mistimed and result.fault is result.mistimed}
    ways = "Missed", "Imaged outside its window", "Imaged only in part", "In a gap in the log"
    names: dict[str, list[str]] = {way: [] for way in ways}
    for name in (target.name for target in plan.mission.targets if target.name in unimaged):
        if name in mistimed:
            names["Imaged outside its window"].append(name)
        elif name in partly_covered:
            names["Imaged only in part"].append(name)
        elif name in unrecorded:
            names["In a gap in the log"].append(name)
        else:
            names["Missed"].append(name)
    return [f"{way}: {listing(own)}." for way, own in names.items() if own]


def _ends_in_the_air(flight: FlightReview) -> bool:
    """Tell whether the log of a flight that was planned to its landing stops before that."""
    is_logged = not (flight.recording.is_simulated or flight.recording.is_only_pictures)
    is_aloft = flight.safety is not None and flight.safety.hop is not None and flight.touchdown is None
    return is_logged and is_aloft and flight.plan.route.flight is not None


def joins_its_plan(flights: Sequence[FlightReview]) -> bool:
    """Tell whether any of some flights followed its route at all."""
    return any(flight.recording.is_only_pictures or len(flight.tour.time) for flight in flights)


def verdict_of(plan: Plan, flights: Sequence[FlightReview]) -> dict[str, Any]:
    """Return whether the job is done, or what was missed."""
    shortfalls = _shortfalls(plan, flights)
    has_faults = bool(faults_of(plan, flights))
    if not flights[0].targets:
        words = "The return has faults." if has_faults else "The return has no fault."
    elif shortfalls and not joins_its_plan(flights):
        words = "Not complete. The flight never joins this plan, so it may be of another."
    elif shortfalls:
        words = " ".join(["Not complete.", *shortfalls])
    elif has_faults:
        words = "Every planned target was imaged, but the flight has faults."
    else:
        words = "Complete. Every planned target was imaged."
    if plan.skipped and flights[0].targets:
        words += f" The plan had skipped {counted(len(plan.skipped), 'target')}."
    if any(map(_ends_in_the_air, flights)):
        words += " A log ends in the air, so its landing is not judged."
    how = "simulated" if flights[0].recording.is_simulated else "flown"
    return {"isComplete": not has_faults, "words": words, "how": how}


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02d}"


def _metres(metres: float) -> str:
    return f"{metres:.0f}\xa0m"


def _time_rows(flight: FlightReview) -> list[_Row]:
    planned = flight.plan.route.flight
    if planned is None:
        label = "Time on the plan" if flight.laps < 2 else f"Time for {flight.laps} tours"
        return [(label, _clock(flight.flown_time) if flight.laps else "unfinished", _clock(flight.planned_time))]
    flown = _NOT_LOGGED
    if flight.battery:
        flown = _clock(flight.battery.flight_time) + ("" if flight.battery.has_landed else ", not landed")
    rows = [("Time in the air", flown, _clock(planned.flight_time))]
    if planned.laps > 1:
        rows.append(("Laps", str(flight.laps), str(planned.laps)))
    return rows


def _battery_rows(flight: FlightReview) -> list[_Row]:
    planned = flight.plan.route.flight
    endurance = flight.plan.mission.vehicle.endurance
    planned_used = planned.endurance_used / endurance if planned and endurance else None
    planned_left = _NONE if planned_used is None else f"{1 - planned_used:.0%}"
    logged = flight.recording.battery
    if logged is None:
        if flight.recording.is_simulated:
            return []
        return [("Battery left", _NOT_LOGGED, planned_left)]
    first, last = logged[played_samples(flight)][[0, -1]].tolist()
    used = first - last
    if flight.battery and flight.battery.share_used is not None:
        used = flight.battery.share_used
    left = f"{max(last, 0.0):.0%}"
    if _ends_in_the_air(flight):
        left += ", not landed"
    rows = [
        ("Battery left", left, planned_left),
        ("Battery used", f"{used:.0%}", _NONE if planned_used is None else f"{planned_used:.0%}"),
    ]
    if flight.battery and flight.battery.endurance and not flight.recording.is_simulated:
        planned_minutes = f"{endurance // 60:.0f}\xa0min" if endurance else _NONE
        rows.append(("Endurance at this rate", f"{flight.battery.endurance // 60:.0f}\xa0min", planned_minutes))
    return rows


def _height_rows(flight: FlightReview) -> list[_Row]:
    plan = flight.plan
    samples = flight.recording.samples.part(played_samples(flight))
    label = "Greatest height above the ground"
    if plan.mission.terrain is None:
        return [(label, _metres(samples.height.max()), _metres(Track(plan, single_loops=True).trace().z.max()))]
    from ...elevation.ground import ground_of

    least, greatest = heights_above_ground(plan)
    above_ground = samples.height - ground_of(plan.mission).heights(samples.x, samples.y)
    known = above_ground[~np.isnan(above_ground)]
    return [
        (label, _metres(known.max()) if len(known) else _NONE, _metres(greatest)),
        (
            "Least clearance",
            _NONE if flight.least_clearance is None else _metres(flight.least_clearance),
            _metres(least),
        ),
    ]


def comparison_rows(flight: FlightReview) -> list[dict[str, str]]:
    """Return one flight's figures, each as flown and as planned."""
    if not flight.targets:
        return []
    imaged = sum(not target.fault for target in flight.targets)
    rows = [("Targets imaged", str(imaged), str(len(flight.targets)))]
    if not flight.recording.is_only_pictures:
        rows += _time_rows(flight) + _battery_rows(flight) + _height_rows(flight)
        if len(flight.tour.time):
            rows.append(("Farthest off track", _metres(flight.worst_error), _NONE))
    if pictures := flight.recording.pictures:
        rows.append(("Pictures", str(len(pictures.number)), _NONE))
    return [{"label": label, "flown": flown, "planned": planned} for label, flown, planned in rows]


def remarks_on(flight: FlightReview) -> list[str]:
    """Return what has no planned figure to stand beside, such as how the flight ended."""
    if flight.recording.is_only_pictures:
        return [NOT_JUDGED]
    remarks = [*clock_lines(flight), *safety_lines(flight)]
    if not flight.targets:
        remarks.insert(0, return_summary(flight))
    if flight.zone_gaps:
        barrier, gap = min(flight.zone_gaps.items(), key=lambda item: item[1])
        if gap > 0:
            remarks.append(f"entered no zone; closest {gap:.0f} m, to {barrier}")
    return remarks
