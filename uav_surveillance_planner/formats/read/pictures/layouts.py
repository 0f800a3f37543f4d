"""The layouts in which geotagging programs write their tables, restated for the reader of ordinary tables."""

import csv
import re
from dataclasses import dataclass

from ....faults import Fault
from ....values.errors import InputError
from ..features.feature import Feature, UnknownKindError
from ..tables.place_columns import place_keys
from ..tables.table import Header, Row, csv_features, table_features
from ..values.numbers import cell_text, tidy

_HEAD_LINES = 50
# As in "X/Longitude" and "height/Z".
_AXIS_LETTER = re.compile(r"(?i)\b[XYZ]/(?=[a-z]{4})|(?<=[a-z]{4})/[XYZ]\b")
_DECIMAL = re.compile(r"[-+]?\d+[.,]\d+(?:[eE][-+]?\d+)?")
_SPACED_DECIMAL_COMMAS = re.compile(r"(?<!,)( +-?\d+,\d+){2}( |$)")
_CRS = re.compile(r"(?i)(EPSG:\d+|\+proj=.*|WGS84 UTM (\d+)([NS]))[,;\s]*")
_METASHAPE_CRS = re.compile(r"# ?CoordinateSystem: ?(.*)")
_EVENTS = re.compile(r"%\s+(GPST|UTC|JST)[\s,;]+([^\s,;]+)")
_PICTURE_NAME = re.compile(r".+?\.[A-Za-z]\w{2,3}(?=\s)")
# What follows the name and the place in a table with no header. Which angles they are is told from their values.
UNNAMED_ANGLES = ("first angle", "second angle", "third angle")


@dataclass(frozen=True)
class Table:
    """A table's rows, with what its layout says of them all.

    Attributes:
        rows: a point for each row, with its other cells as properties.
        crs: the grid of its places, if it names one.
        has_camera_angles: whether its yaw, pitch and roll are the camera's, and not the aircraft's.
        may_be_swapped: whether nothing says which of its coordinates is the latitude.
    """

    rows: list[Feature]
    crs: str | None = None
    has_camera_angles: bool = False
    may_be_swapped: bool = False


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%"))


def _spaced_cells(line: str) -> list[str]:
    """Split a line at its spaces, but for those within a picture's name."""
    name = _PICTURE_NAME.match(line.strip())
    return [name[0].strip('"'), *line.strip()[name.end() :].split()] if name else line.replace('"', "").split()


def _delimiter_of(line: str) -> str:
    """Return the mark between a line's cells, or a space."""
    delimiter = next((mark for mark in ";\t|," if line.count(mark) >= 2), " ")
    # Mission Planner writes the decimal comma of its user's language between spaces.
    if delimiter == "," and _SPACED_DECIMAL_COMMAS.search(line):
        return " "
    return delimiter


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return _spaced_cells(line)
    return [cell_text(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def _data_rows(lines: list[str], start: int) -> tuple[list[Row], str]:
    """Return the rows from some line on, and their delimiter."""
    numbered = [(number, line) for number, line in enumerate(lines, 1) if number > start and not _is_comment(line)]
    numbered = [(number, line) for number, line in numbered if line.strip(" \t,;")]
    if not numbered:
        raise UnknownKindError(Fault("nothing_in_file", "it has no rows"))
    delimiter = _delimiter_of(numbered[len(numbered) // 2][1])
    return [(number, _cells(line, delimiter)) for number, line in numbered], delimiter


def _under(headings: list[str], rows: list[Row], delimiter: str) -> list[Feature]:
    """Read rows under some headings. Cells beyond those are accuracies and the like."""
    cut = [(number, cells[: len(headings)]) for number, cells in rows]
    return table_features(Header(0, headings, []), iter(cut), delimiter)


def _events(lines: list[str], index: int, first_column: str) -> Table:
    """Read RTKLIB's positions, as which Emlid writes a camera's events. A time takes two cells."""
    if first_column != "latitude(deg)":
        raise InputError(
            Fault(
                "bad_coordinates",
                "its places are not in decimal degrees; have them written as latitude, longitude and height",
            )
        )
    is_geodetic = any("/geodetic" in line for line in lines[:index])
    headings = ["date", "time", "lat", "lon", "altitude amsl" if is_geodetic else "ellipsoidal height"]
    spaced = [line.replace(",", " ").replace(";", " ").replace("\t", " ") for line in lines]
    return Table(_under(headings, *_data_rows(spaced, index + 1)))


def _headless(rows: list[Row], delimiter: str, angles: tuple[str, ...]) -> list[Feature]:
    """Read rows of a name, a place, a height and three angles. Just two cells after the height are its accuracies."""
    width = max(len(cells) for _, cells in rows)
    headings = ["name", "easting", "northing", "altitude", *(angles if width >= 7 else ())]
    return _under(headings[:width], rows, delimiter)


def _geo_txt(lines: list[str], index: int, stated: re.Match[str]) -> Table:
    """Read OpenDroneMap's geo.txt, whose first line names its grid."""
    crs = stated[1]
    if stated[2]:
        crs = f"EPSG:{(32600 if stated[3].upper() == 'N' else 32700) + int(stated[2])}"
    rows, delimiter = _data_rows(lines, index + 1)
    return Table(_headless(rows, delimiter, ("yaw", "pitch", "roll")), crs, has_camera_angles=True)


def _under_own_header(lines: list[str], index: int) -> Table | None:
    """Read the table if this line is a header that an ordinary table would not have: a comment, or one of spaces."""
    line = _AXIS_LETTER.sub("", lines[index].strip().lstrip("#% "))
    delimiter = _delimiter_of(line)
    headings = _cells(line, delimiter)
    is_ordinary = delimiter != " " and line == lines[index].strip()
    # A sentence may speak of latitude and longitude too.
    if is_ordinary or len(place_keys(headings)) < 2 or "and" in headings:
        return None
    stated = next(filter(None, map(_METASHAPE_CRS.match, lines[:index])), None)
    crs = stated[1] if stated and not stated[1].startswith("LOCAL") else None
    is_metashape = headings[0] in ("Label", "PhotoID")
    return Table(_under(headings, *_data_rows(lines, index + 1)), crs, has_camera_angles=is_metashape)


def _is_name_and_place(cells: list[str]) -> bool:
    return len(cells) >= 3 and all(_DECIMAL.fullmatch(tidy(cell)) for cell in cells[1:3])


def table_in(text: str) -> Table:
    """Read a table of pictures in any layout that is known."""
    lines = text.splitlines()
    head = [(index, line.strip()) for index, line in enumerate(lines[:_HEAD_LINES]) if line.strip()]
    for index, line in head:
        if events := _EVENTS.match(line):
            return _events(lines, index, events[2])
    try:
        for index, line in head:
            if table := _under_own_header(lines, index):
                return table
            if len(place_keys(_cells(line, _delimiter_of(line)))) == 2:
                return Table(csv_features(text))
        if head and (stated := _CRS.fullmatch(head[0][1])):
            return _geo_txt(lines, head[0][0], stated)
        rows, delimiter = _data_rows(lines, 0) if head else ([], "")
    except csv.Error as error:
        raise UnknownKindError(Fault("file_malformed", "not valid CSV: {detail}", detail=str(error))) from None
    if rows and 2 * sum(_is_name_and_place(cells) for _, cells in rows) >= len(rows):
        return Table(_headless(rows, delimiter, UNNAMED_ANGLES), may_be_swapped=True)
    return Table(csv_features(text))
