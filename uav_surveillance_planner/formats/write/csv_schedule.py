"""A plan as a schedule for a spreadsheet."""

import csv
import io
import math

from ...geometry.compass import wrapped_compass
from ...geometry.geodesy import LocalFrame, frame_of
from ...geometry.measures.imaging import imaging_of
from ...geometry.measures.scans import ScanImaging, scans_of
from ...geometry.measures.schedule import ScheduledVisit, whole_schedule
from ...values.plan import Plan
from ...values.validation import as_spreadsheet_text

_COLUMNS = "visit name arrival_time dwell_time loops radius direction azimuth_deg tilt_deg heading_deg x y lat lon"


def _row(number: int, arrival: ScheduledVisit, frame: LocalFrame | None) -> dict[str, object]:
    """Return one visit's cells. Visit 0 is the base, which is not imaged."""
    target = arrival.target
    pose = arrival.visit.pose
    row: dict[str, object] = {
        "visit": number,
        "name": as_spreadsheet_text(target.name),
        "arrival_time": f"{arrival.time:.2f}",
        "dwell_time": f"{arrival.dwell_time:.2f}",
        "loops": 0,
        "direction": arrival.direction,
        "x": f"{pose.x:.2f}",
        "y": f"{pose.y:.2f}",
        "z": f"{arrival.z:.2f}",
    }
    if dwell := arrival.visit.dwell:
        row["loops"] = dwell.loops
        row["radius"] = f"{dwell.radius:.1f}"
    azimuth = arrival.azimuth
    heading = pose.yaw
    if frame:
        azimuth -= frame.convergence(target.x, target.y)
        heading -= frame.convergence(pose.x, pose.y)
        lat, lon = frame.place(pose.x, pose.y)
        row["lat"] = f"{lat:.7f}"
        row["lon"] = f"{lon:.7f}"
    row["heading_deg"] = wrapped_compass(heading, 2)
    if number and not arrival.visit.scan:
        row["azimuth_deg"] = wrapped_compass(azimuth, 2)
        row["tilt_deg"] = f"{math.degrees(arrival.tilt):.2f}"
    return row


def _scan_cells(arrival: ScheduledVisit, imaging: ScanImaging) -> dict[str, object]:
    scan = arrival.visit.scan
    return {
        "direction": "",
        "resolution": f"{imaging.resolution:.5f}",
        "seconds_on_target": f"{arrival.dwell_time:.2f}",
        "scan_length": scan and f"{scan.length:.1f}",
        "look_deg": scan and f"{math.degrees(scan.look):.1f}",
        "picture_spacing": f"{imaging.spacing:.2f}",
        "pictures": imaging.pictures,
    }


def plan_to_csv(plan: Plan) -> str:
    """Return a plan's schedule as CSV.

    Unless the mission is one tour, each row ends with its route, and skipped targets have rows of their own.
    """
    mission = plan.mission
    columns = _COLUMNS.split()
    if mission.terrain:
        columns.append("z")
    if mission.uses_camera:
        columns += ["resolution", "seconds_on_target"]
    if mission.has_scans:
        columns += ["scan_length", "look_deg", "picture_spacing", "pictures"]
    if not mission.is_one_tour:
        columns += ["route", "added_time"]
    if mission.is_whole_flight:
        columns += ["launch_time", "touchdown_time", "laps", "endurance_used"]
    frame = frame_of(plan) if mission.origin else None
    first_number = 0 if mission.base else 1
    output = io.StringIO()
    writer = csv.DictWriter(output, columns, extrasaction="ignore")
    writer.writeheader()
    for title, part in zip(plan.titles, plan.parts, strict=True):
        imaging = imaging_of(part)
        scans = scans_of(part)
        for number, arrival in enumerate(whole_schedule(part), first_number):
            row = _row(number, arrival, frame)
            row["route"] = as_spreadsheet_text(title)
            if own := imaging.get(arrival.target.name):
                row["resolution"] = f"{own.resolution:.5f}"
                row["seconds_on_target"] = f"{own.seconds:.2f}"
            if scan := scans.get(number - first_number):
                row |= _scan_cells(arrival, scan)
            if flight := part.route.flight:
                row["launch_time"] = f"{flight.launch_time:.2f}"
                row["touchdown_time"] = f"{flight.touchdown_time:.2f}"
                row["laps"] = flight.laps
                row["endurance_used"] = f"{flight.endurance_used:.2f}"
            writer.writerow(row)
    for each in plan.skipped:
        added = "" if each.added_time is None else f"{each.added_time:.2f}"
        writer.writerow({"name": as_spreadsheet_text(each.target), "route": "skipped", "added_time": added})
    text = output.getvalue()
    if text.isascii():
        return text
    # Excel reads UTF-8 only after a byte-order mark.
    return "\ufeff" + text
