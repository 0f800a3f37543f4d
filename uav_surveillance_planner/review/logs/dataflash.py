"""ArduPilot's own log, the .BIN file, in the layouts of old and new firmware."""

import math
from pathlib import Path
from typing import Any

from pymavlink.DFReader import DFReader_binary

from .series import Boots, Row, Series

MAGIC = b"\xa3\x95"
_KINDS = ["POS", "GPS", "ATT", "MNT", "CAM", "TRIG", "BAT"]
_FIX_3D = 3
# These come steadily and in order, so they show when the clock starts again.
_CLOCKED = ("POS", "GPS", "ATT")
# The UTC seconds at which GPS time began, less the leap seconds since.
_GPS_EPOCH = 315_964_800 - 18
_WEEK_SECONDS = 604_800


def _field(record: dict[str, Any], *names: str) -> float:
    """Return the first of a field's names that this firmware writes, or NaN."""
    return next((record[name] for name in names if name in record), math.nan)


def _place(record: dict[str, Any]) -> Row:
    return record["Lat"], record["Lng"], _field(record, "Alt"), _field(record, "RelHomeAlt", "RelAlt", "RAlt")


def _angles(record: dict[str, Any], yaw: str) -> Row:
    return tuple(math.radians(_field(record, name)) for name in ("Roll", "Pitch", yaw))


def _seconds(record: dict[str, Any], kind: str, latest: float) -> float:
    """Return a record's time. The oldest firmware counts milliseconds, and gives a picture no time of its own."""
    if "TimeUS" in record:
        return float(record["TimeUS"]) / 1e6
    # In its GPS records, TimeMS is the satellites' time.
    return float(record.get("T" if kind == "GPS" else "TimeMS", latest * 1e3)) / 1e3


def _instance(record: dict[str, Any]) -> int:
    """Return the number of a record's camera or mount, from 1."""
    return int(record.get("I", 0)) + 1


def _settle_places(boots: list[Series], fixes: dict[int, list[Row]]) -> None:
    """Use the receiver's fixes for want of positions, and fill in heights above home, where the log begins."""
    for index, series in enumerate(boots):
        series.places = series.places or fixes.get(index, [])
    home = next((series.places[0][3] for series in boots if series.places), 0.0)
    for series in boots:
        series.places = [(*row[:4], row[3] - home if math.isnan(row[4]) else row[4]) for row in series.places]


def read_dataflash(path: Path, found: list[Series]) -> None:
    """Add a log's series to `found`, as far as it can be read."""
    boots = Boots()
    fixes: dict[int, list[Row]] = {}
    time = 0.0
    reader = DFReader_binary(str(path), zero_time_base=True)
    try:
        while message := reader.recv_match(type=_KINDS):
            kind = message.get_type()
            record = message.to_dict()
            time = _seconds(record, kind, time)
            series = boots.at(time) if kind in _CLOCKED else boots.latest
            if kind == "POS":
                series.places.append((time, *_place(record)))
            elif kind == "GPS" and not record.get("I") and _field(record, "Status") >= _FIX_3D:
                fixes.setdefault(len(boots.series) - 1, []).append((time, *_place(record)))
                series.note_utc(_GPS_EPOCH + _field(record, "GWk") * _WEEK_SECONDS + _field(record, "GMS") / 1e3, time)
            elif kind == "ATT":
                series.attitudes.append((time, *_angles(record, "Yaw")))
            elif kind == "MNT":
                is_from_north = math.isnan(_field(record, "YawB"))
                angles = _angles(record, "YawE" if is_from_north else "YawB")
                series.mount.append((time, _instance(record), *angles, is_from_north))
            elif kind == "BAT" and not record.get("Inst", record.get("Instance")):
                series.battery.append((time, _field(record, "RemPct") / 100))
            elif kind in ("CAM", "TRIG"):
                # With a feedback pin, CAM is the camera's answer to each TRIG. Without one there is only CAM.
                rows = series.pictures if kind == "CAM" else series.triggers
                rows.append((time, _instance(record), record.get("Img", len(rows) + 1), *_place(record)))
    finally:
        reader.close()
        _settle_places(boots.series, fixes)
        found += boots.series
