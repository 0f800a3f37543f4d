"""A plan as a schedule for a spreadsheet."""

import csv
import io
import math
from datetime import datetime

from ...geometry.compass import wrapped_compass
from ...geometry.geodesy import LocalFrame, frame_of
from ...geometry.measures.clock import WindowedVisit, waits_of, windowed_visits
from ...geometry.measures.imaging import imaging_of
from ...geometry.measures.scans import ScanImaging, scans_of
from ...geometry.measures.schedule import ScheduledVisit, whole_schedule
from ...values.clock import stays_open
from ...values.plan import Plan, flight_in
from ...values.validation import as_spreadsheet_text
from .timetable import dated, windows_text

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


def _date_cells(part: Plan, arrival: ScheduledVisit) -> dict[str, object]:
    """Return a visit's dates and times, with the time zone apart, since a spreadsheet reads none."""
    flight = flight_in(part.route)
    moments = dated(
        part.mission,
        arrival_at=flight.launch_time + arrival.time,
        launch_at=flight.launch_time,
        touchdown_at=flight.touchdown_time,
    )
    cells: dict[str, object] = {
        name: f"{datetime.fromisoformat(text):%Y-%m-%d %H:%M:%S}" for name, text in moments.items()
    }
    return cells | {"time_zone": part.mission.start_time and part.mission.start_time.tzname()}


def _clock_cells(part: Plan) -> list[dict[str, object]]:
    """Return each visit's wait before its first lap, the windows that it meets, and its least room in any lap."""
    visits = part.route.visits
    waited = [0.0] * len(visits)
    for wait in waits_of(part):
        following = 0 if wait.after is None else wait.after + 1
        if wait.lap == 0 and following < len(visits):
            waited[following] += wait.seconds
    met: list[list[WindowedVisit]] = [[] for _ in visits]
    for each in windowed_visits(part):
        met[each.visit.index].append(each)
    rows = []
    for seconds, laps in zip(waited, met, strict=True):
        cells: dict[str, object] = {"wait_time": f"{seconds:.2f}"}
        if laps:
            cells["window"] = as_spreadsheet_text(windows_text(part.mission, [lap.window for lap in laps]))
            cells["room_before"] = f"{max(min(lap.room_before for lap in laps), 0.0):.2f}"
        if closing := [lap.room_after for lap in laps if not stays_open(lap.window)]:
            cells["room_after"] = f"{max(min(closing), 0.0):.2f}"
        rows.append(cells)
    return rows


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
    if mission.is_whole_flight and mission.start_time:
        columns += ["arrival_at", "launch_at", "touchdown_at", "time_zone"]
    if mission.has_clock:
        columns += ["wait_time", "window", "room_before", "room_after"]
    frame = frame_of(plan) if mission.origin else None
    first_number = 0 if mission.base else 1
    output = io.StringIO()
    writer = csv.DictWriter(output, columns, extrasaction="ignore")
    writer.writeheader()
    for title, part in zip(plan.titles, plan.parts, strict=True):
        imaging = imaging_of(part)
        scans = scans_of(part)
        clock_cells = _clock_cells(part)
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
                row |= _date_cells(part, arrival) | clock_cells[number - first_number]
            writer.writerow(row)
    windows = {target.name: target.windows for target in mission.targets}
    for each in plan.skipped:
        added = "" if each.added_time is None else f"{each.added_time:.2f}"
        row = {"name": as_spreadsheet_text(each.target), "route": "skipped", "added_time": added}
        row["window"] = as_spreadsheet_text(windows_text(mission, windows[each.target]))
        writer.writerow(row)
    text = output.getvalue()
    if text.isascii():
        return text
    # Excel reads UTF-8 only after a byte-order mark.
    return "\ufeff" + text
