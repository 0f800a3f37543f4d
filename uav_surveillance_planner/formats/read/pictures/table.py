"""The geotags in a table that has a row for each picture."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timezone
from pathlib import Path, PureWindowsPath
from typing import Literal

import numpy as np

from ....compute.arrays import Floats
from ....faults import Fault, Key
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission_parts import Origin
from ...files import decode, read_bytes
from ..features.feature import BROKEN, POINT, Feature, System, UnknownKindError
from ..tables.workbook import workbook_features
from ..values.grids import to_degrees
from ..values.headings import key_of, length_in, squeezed, words_of
from ..values.numbers import parse_number
from ..values.utm import crs_of_row
from .geotag import Angles, Device, Geotag, Pointing, pointing_of, pointing_of_opk
from .layouts import UNNAMED_ANGLES, Table, table_in

_ZIP = b"PK\x03\x04"
_UNIT = "(?:m|metres|meters|meter|ft|feet)?"
_DEGREES = "(?:deg|degree|degrees|rad|radians)?"
_NAME = "(?:image|picture|photo|file|source|img)(?:name|file|id)?|label|name"
_ABOVE_LAUNCH = f"(?:rel|relative)(?:alt|altitude|height){_UNIT}|(?:alt|altitude|height)(?:rel|relative){_UNIT}"
_DATUM = "(?:gps|absolute|ellips[a-z]*|ortho[a-z]*|a?msl|wgs84)?"
_ALTITUDE = f"{_DATUM}(?:alt|altitude|height){_DATUM}{_UNIT}|hell"
_TIME = "(?:subsec)?datetimeoriginal|createdate|datetime|timestamp|time|utc"
_DATE_AND_TIME = re.compile(r"(\d{4})[-/:](\d\d)[-/:](\d\d)[ T](\d\d):(\d\d):(\d\d)")
_YEAR_LAST = re.compile(r"\d\d?[-/.]\d\d?[-/.]\d{2,4}")
# ExifTool writes this after every altitude, whatever its datum.
_ABOVE_SEA = " Above Sea Level"
_CAMERA = "camera(?:model|id|name|number)?|model"
_MOST_CAMERAS = 6
_NO_VALUE = ("", "nan", "n/a", "na", "-")


class _Columns:
    """What a table's columns say of each picture, besides its place."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._headings = list(dict.fromkeys(heading for row in table.rows for heading in row.properties))
        self._name = self._find(_NAME)
        self._date = self._find("date")
        self._time = self._find(_TIME)
        self._above_launch = self._find(_ABOVE_LAUNCH)
        elevations = (heading for heading in self._headings if key_of(heading) == "elevation")
        self._altitude = self._find(_ALTITUDE) or next(elevations, None)
        self._datum = _datum_named(self._altitude or "")
        if {"picture", "altitude", "height", "targets"} <= set(self._headings):
            # This is what `review --geotags` writes.
            self._altitude = "altitude"
            self._datum = "sea"
            self._above_launch = "height"
        self._camera = self._find(_CAMERA)
        if len({row.properties.get(self._camera or "") for row in table.rows}) > _MOST_CAMERAS:
            # Metashape calls each picture a camera.
            self._name = self._name or self._camera
            self._camera = None
        self._gimbal = self._find_all(f"(?:gimbal|camera){axis}{_DEGREES}" for axis in ("yaw", "pitch", "roll"))
        self._angles = self._find_all(f"(?:flight)?{axis}{_DEGREES}" for axis in ("(?:yaw|heading)", "pitch", "roll"))
        self._opk = self._find_all(f"{axis}{_DEGREES}" for axis in ("omega", "phi", "kappa"))
        if UNNAMED_ANGLES[0] in self._headings:
            self._name_angles()

    def _find(self, pattern: str) -> str | None:
        return next((heading for heading in self._headings if re.fullmatch(pattern, squeezed(heading))), None)

    def _find_all(self, patterns: Iterable[str]) -> list[str]:
        found = [self._find(pattern) for pattern in patterns]
        return [] if None in found else [heading for heading in found if heading]

    def _name_angles(self) -> None:
        """Mission Planner writes yaw, pitch and roll, and Pix4D omega, phi and kappa. The heading is the large one."""
        given = [each for row in self._table.rows if (each := _angles_in(row, UNNAMED_ANGLES))]
        sizes = np.abs((np.array(given).reshape(-1, 3) + 180) % 360 - 180).sum(axis=0)
        if sizes[2] > sizes[0]:
            self._opk = list(UNNAMED_ANGLES)
        else:
            self._angles = list(UNNAMED_ANGLES)

    def _attitudes(self, row: Feature) -> tuple[Pointing | None, Angles | None]:
        """Return the camera's attitude and the aircraft's."""
        angles = _angles_in(row, self._angles)
        if gimbal := _angles_in(row, self._gimbal):
            return pointing_of(gimbal, from_horizon="gimbal" in squeezed(self._gimbal[0])), angles
        if opk := _angles_in(row, self._opk):
            return pointing_of_opk(*opk), None
        if angles and not any(angles):
            # Programs write zeros for what they do not know.
            return None, None
        if angles and (self._table.has_camera_angles or angles.is_from_the_horizon):
            return pointing_of(angles), None
        return None, angles

    def _when(self, row: Feature) -> str:
        return f"{_cell(row, self._date)} {_cell(row, self._time)}".strip()

    def notice_unread_days(self) -> None:
        """Give notice of several dates that end with their year, as a spreadsheet rewrites them."""
        days = sorted({found[0] for row in self._table.rows if (found := _YEAR_LAST.match(self._when(row)))})
        if len(days) > 1:
            check.notice(
                Fault(
                    "pictures_of_several_days",
                    "holds the pictures of {days}, and all are judged as one job",
                    days=check.listing(days),
                )
            )

    def geotag(self, row: Feature, lon: float, lat: float) -> Geotag:
        pointing, airframe = self._attitudes(row)
        return Geotag(
            name=_cell(row, self._name) or row.where,
            is_named=bool(_cell(row, self._name)),
            lat=lat,
            lon=lon,
            altitude=_metres_in(row, self._altitude),
            datum=self._datum,
            above_launch=_metres_in(row, self._above_launch),
            time=_seconds_in(self._when(row)),
            pointing=pointing,
            airframe=airframe,
            device=Device(_cell(row, self._camera)),
        )


def _datum_named(heading: str) -> Literal["sea", "ellipsoid"] | None:
    if "ellips" in squeezed(heading) or squeezed(heading) == "hell":
        return "ellipsoid"
    return "sea" if re.search("msl|masl|ortho", squeezed(heading)) else None


def _cell(row: Feature, heading: str | None) -> str:
    text = str(row.properties.get(heading or "", ""))
    return "" if text.lower() in _NO_VALUE else text


def _seconds_in(text: str) -> float | None:
    """Return a time that begins with its year, month and day. No other order is safe to guess."""
    found = _DATE_AND_TIME.match(text)
    if found is None:
        return None
    try:
        taken = datetime.strptime(" ".join(found.groups()), "%Y %m %d %H %M %S")
    except ValueError:
        return None
    return taken.replace(tzinfo=timezone.utc).timestamp()


def _marks(row: Feature) -> str:
    # No height or angle here is written in thousands, so a mark before three digits is a decimal one.
    return row.decimal_marks or ".,"


def _metres_in(row: Feature, heading: str | None) -> float | None:
    if not (heading and _cell(row, heading)):
        return None
    with check.located(row.where):
        return length_in(heading.strip(), heading, _cell(row, heading).removesuffix(_ABOVE_SEA), _marks(row))


def _angles_in(row: Feature, headings: Iterable[str]) -> Angles | None:
    degrees = []
    for heading in headings:
        if not _cell(row, heading):
            return None
        with check.located(row.where):
            number = parse_number(heading.strip(), _cell(row, heading).removesuffix("°"), _marks(row))
        degrees.append(math.degrees(number) if {"rad", "radians"} & set(words_of(heading)) else number)
    return Angles(*degrees) if degrees else None


def _text(data: bytes) -> str:
    try:
        return decode(data)
    except InputError:
        raise UnknownKindError(Fault("unknown_format", "it is not text")) from None


def _has_place(row: Feature) -> bool:
    """Tell whether a row has a place. Zeros stand for none."""
    return row.shape == POINT and bool(row.parts[0].any())


def _nearer_order(points: Floats, origin: Origin) -> Floats:
    """Return rows of longitude and latitude, from rows that may give them either way round."""
    here = np.array([origin.lon, origin.lat])
    return min(points, points[:, ::-1], key=lambda each: float(np.median(np.abs(each - here).sum(axis=1))))


def _places(table: Table, rows: list[Feature], crs: str | None, origin: Origin) -> Floats:
    """Return the rows' longitudes and latitudes."""
    points = np.array([row.parts[0][0] for row in rows])
    crs = crs or table.crs
    if rows[0].stated_system:
        crs = crs_of_row(rows[0].stated_system, float(points[0, 1]), crs, origin) or crs
    if np.median(np.abs(points).max(axis=1)) <= 360:
        is_named = rows[0].system == System.DEGREES
        return points if is_named else _nearer_order(points, origin)
    if crs is None:
        raise InputError(
            Fault(
                "crs_needed",
                "its places are not in degrees; give their grid",
                typed=", such as --crs EPSG:32632",
                answer=Key("crs"),
                choices=[],
            )
        )
    places = to_degrees(crs, [points])[0]
    if not table.may_be_swapped:
        return places
    here = np.array([origin.lon, origin.lat])
    return min(places, to_degrees(crs, [points[:, ::-1]])[0], key=lambda each: float(np.median(np.abs(each - here))))


def _with_cameras_by_name(geotags: list[Geotag]) -> list[Geotag]:
    """Where no column names the cameras, take each series of names, such as DSC0001 and IR_0001, for a camera."""
    series = [re.sub(r"\d+", "#", PureWindowsPath(each.name).stem.upper()) for each in geotags]
    counts = Counter(series)
    if any(each.device.model for each in geotags) or not 1 < len(counts) <= _MOST_CAMERAS:
        return geotags
    if not all("#" in name and count > 1 for name, count in counts.items()):
        return geotags
    return [replace(each, device=Device(name)) for each, name in zip(geotags, series, strict=True)]


def geotags_in_table(path: Path, origin: Origin, crs: str | None) -> list[Geotag]:
    """Return a geotag for each row with a place. The `origin` tells latitude from longitude where no header does."""
    data = read_bytes(path, limits.FEATURE_FILE_BYTES)
    table = Table(workbook_features(data, None)) if data.startswith(_ZIP) else table_in(_text(data))
    rows = [row for row in table.rows if _has_place(row)]
    if lacking := [row for row in table.rows if not _has_place(row)]:
        faults = (f"{row.title}: {row.fault}" if row.shape == BROKEN else row.title for row in lacking)
        check.notice(
            Fault(
                "features_skipped",
                "left out {counted} with no place: {names}",
                counted=check.counted(len(lacking), "row"),
                names=check.listing(faults, "; "),
            )
        )
    if not rows:
        raise UnknownKindError(Fault("nothing_in_file", "no row has a place"))
    columns = _Columns(table)
    columns.notice_unread_days()
    places = _places(table, rows, crs, origin).tolist()
    return _with_cameras_by_name([columns.geotag(row, lon, lat) for row, (lon, lat) in zip(rows, places, strict=True)])
