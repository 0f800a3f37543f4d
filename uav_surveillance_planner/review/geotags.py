"""A flight's pictures as a table, for a program that tags images with their places."""

import csv
import io
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from ..geometry.compass import wrapped_compass
from ..geometry.geodesy import frame_of
from ..values.validation import as_spreadsheet_text
from .outcome import FlightReview

_COLUMNS = "route picture time lat lon altitude height roll_deg pitch_deg yaw_deg targets"


def _rows(flight: FlightReview) -> Iterator[dict[str, object]]:
    recording = flight.recording
    taken = recording.pictures
    if taken is None:
        return
    shown = defaultdict(list)
    off_viewpoint = {}
    for target in flight.targets:
        for number in target.pictures or ():
            shown[number].append(target.name)
        for number, metres in zip(target.pictures or (), target.off_viewpoint, strict=False):
            off_viewpoint[number, target.name] = f"{metres:.1f}"
    frame = frame_of(flight.plan)
    mission = flight.plan.mission
    # A recording's heights are above sea level over terrain, and otherwise above the origin.
    sea_level = 0.0 if mission.terrain else frame.origin.elevation
    places = np.column_stack([taken.time, taken.x, taken.y, taken.height]).tolist()
    names = dict(zip(taken.number.tolist(), recording.picture_names, strict=False))
    for number, (time, x, y, height) in zip(taken.number.tolist(), places, strict=True):
        lat, lon = frame.place(x, y)
        row: dict[str, object] = {"picture": number, "time": f"{time:.2f}", "lat": f"{lat:.7f}", "lon": f"{lon:.7f}"}
        if recording.is_only_pictures:
            # Such a recording's times and attitudes may be assumed ones.
            row.update(picture=as_spreadsheet_text(names[number]), time="")
        if sea_level is not None:
            row["altitude"] = f"{sea_level + height:.2f}"
        if not mission.terrain:
            row["height"] = f"{height:.2f}"
        if recording.attitude and not recording.is_only_pictures:
            nose, bank, pitch = (float(np.interp(time, recording.samples.time, each)) for each in recording.attitude)
            row["roll_deg"] = f"{-math.degrees(math.remainder(bank, math.tau)):.1f}"
            row["pitch_deg"] = f"{math.degrees(pitch):.1f}"
            row["yaw_deg"] = wrapped_compass(nose, 1)
        row["targets"] = as_spreadsheet_text("; ".join(shown[number]))
        if any(distances := [off_viewpoint.get((number, name), "") for name in shown[number]]):
            row["off_viewpoint"] = "; ".join(distances)
        yield row


def geotags_csv(titles: Sequence[str], flights: Sequence[FlightReview]) -> str:
    """Return a row for each picture of some logged flights, whose routes have these titles."""
    output = io.StringIO()
    columns = _COLUMNS.split()
    if any(target.off_viewpoint for flight in flights for target in flight.targets):
        columns.append("off_viewpoint")
    writer = csv.DictWriter(output, columns)
    writer.writeheader()
    for title, flight in zip(titles, flights, strict=True):
        for row in _rows(flight):
            writer.writerow({"route": as_spreadsheet_text(title), **row})
    return output.getvalue()
