"""Rows under a header, from CSV as spreadsheets save it or from a sheet."""

import csv
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice, zip_longest
from typing import NamedTuple

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ..features.feature import (
    POINT,
    Feature,
    Shape,
    System,
    UnknownKindError,
    broken,
    features_of,
    from_system,
    point_at,
    shapes_of_geometry,
)
from ..values.headings import PLACE_COLUMNS, key_of, name_heading, squeezed
from ..values.numbers import cell_text, decimal_mark
from .place_columns import PlaceColumns, place_keys

_HEADER_ROWS = 50
WKT = re.compile(r"(?i)(?:SRID=(\d+); ?)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON|SURFACE|CURVE)|GEOMETRYC|CURVEP)")
_OUTLINE = re.compile(r"(?i)(?:SRID=\d+; ?)?(?:MULTI)?(?:LINESTRING|POLYGON|SURFACE|CURVE|GEOMETRYC)")
NO_HEADER = Fault(
    "header_missing",
    "none of the first {rows} rows is a header with the columns lat and lon, x and y, "
    "easting and northing, coordinates, MGRS, or WKT",
    rows=_HEADER_ROWS,
)
Row = tuple[int, list[str]]


class Header(NamedTuple):
    """A table's header row, with the rows that were read past it in the search for it."""

    number: int
    cells: list[str]
    rows_after: list[Row]


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """Yield the rows that hold anything, numbered as a spreadsheet would."""
    # An outline in one cell can be as long as the file.
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 0
    has_odd_quote = text.count('"') % 2
    try:
        for number, raw in enumerate(reader, 1):
            # An unclosed quote swallows the rows below it.
            if has_odd_quote and any("\n" in cell for cell in raw[-1:]):
                raise csv.Error("a quotation mark is never closed")
            cells = [cell_text(cell) for cell in raw]
            if any(cells):
                yield number, cells
    except csv.Error as error:
        raise InputError(
            Fault("file_malformed", "near row {row}: not valid CSV: {detail}", row=max(number, 1), detail=str(error))
        ) from None


def header_in(rows: Iterator[Row]) -> Header | None:
    """Find the header. One with a pair of coordinates comes first, since a title may hold a word like 'Location'."""
    first = list(islice(rows, _HEADER_ROWS))
    for size in (2, 1):
        for index, (number, cells) in enumerate(first):
            if len(place_keys(cells)) == size:
                return Header(number, cells, first[index + 1 :])
    return None


def csv_features(text: str) -> list[Feature]:
    found = []
    for delimiter in ",;\t|":
        rows = _rows(text, delimiter)
        header = header_in(rows)
        if header is None:
            continue
        if len(place_keys(header.cells)) == 2:
            return table_features(header, rows, delimiter)
        found.append((header, rows, delimiter))
    if not found:
        raise UnknownKindError(NO_HEADER)
    # A table of one column has no delimiter, and its commas belong to its cells.
    header, rows, delimiter = max(reversed(found), key=lambda each: len(each[0].cells))
    return table_features(header, rows, delimiter)


def wkt_shapes(text: str) -> list[Shape]:
    import shapely

    # GEOS refuses a line of one corner, which is only a line of no length.
    text = re.sub(r"(?i)(LINESTRING[ ZM]*)\(([^,()]+)\)", r"\1(\2, \2)", text)
    try:
        return shapes_of_geometry(shapely.from_wkt(text.rpartition(";")[2]))
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise InputError(Fault("bad_shape", "not readable WKT: {detail}", detail=str(error))) from None


def wkt_features(common: Feature, text: str) -> list[Feature]:
    def salvage() -> list[tuple[str, str]]:
        return re.findall(r"[(,] ?(-?\d+\.?\d*) (-?\d+\.?\d*)", text)

    if text.count("(") > limits.FEATURES or "GEOMETRYCOLLECTION" in text.upper().partition("(")[2]:
        raise InputError(
            Fault("over_limit", "{row}: its WKT has too many parts, or nests collections", row=common.where)
        )
    features = features_of(replace(common, system=System.GRID), partial(wkt_shapes, text), salvage)
    code = WKT.match(text)
    if code and code[1]:
        return from_system(code[1], [replace(each, stated_system=None) for each in features])
    return features


def _decimal_marks(header: list[str], rows: list[Row], delimiter: str) -> str:
    """Return the marks that may stand before three digits: the one that other numbers prove, else the usual one."""
    numeric = [
        index
        for index, heading in enumerate(header)
        if key_of(heading) not in (None, "view", "wkt", "elevation", "overlap", "width")
        or "radius" in squeezed(heading)
    ]
    proven = {decimal_mark(cells[index]) for _, cells in rows for index in numeric if index < len(cells)} - {""}
    if len(proven) == 1:
        return proven.pop()
    if not proven and delimiter != ";":
        return "."
    return ""


def _headings(header: list[str]) -> list[str]:
    """Return the headings. Trailing spaces keep repeated ones apart, so they can be refused where they matter."""
    width = max(index for index, cell in enumerate(header) if cell) + 1
    if "" in header[1:width] and key_of(header[width - 1]) in ("lat", "lon"):
        # A heading that spans several columns is in the first alone, and the last heading may do so too.
        width = len(header)
    return [cell + " " * header[:index].count(cell) for index, cell in enumerate(header[:width])]


def _cells_by_heading(row: Row, headings: list[str], needed: int, delimiter: str) -> dict[str, str]:
    number, cells = row
    width = len(headings)
    with check.located(f"row {number}"):
        if any(cells[width:]):
            raise InputError(
                Fault(
                    "file_malformed",
                    "has more cells than the header's {width}; quote any value that holds '{delimiter}'",
                    width=width,
                    delimiter=delimiter,
                )
            )
        if len(cells) <= needed:
            check.notice(
                Fault(
                    "row_incomplete",
                    "has only {count} of the header's {width} cells; the rest count as empty",
                    count=len(cells),
                    width=width,
                )
            )
    return dict(zip_longest(headings, cells[:width], fillvalue=""))


def _row_features(common: Feature, cells: Mapping[str, str], columns: PlaceColumns, marks: str) -> list[Feature]:
    # An outline is the shape even beside the coordinates of its middle.
    texts = [cell for heading, cell in cells.items() if key_of(heading) == "wkt" and _OUTLINE.match(cell)]
    only_cell = cells[columns.main[columns.keys[0]]] if len(columns.keys) == 1 else ""
    if columns.keys == ("wkt",) or WKT.match(only_cell):
        texts.append(only_cell)
    try:
        stated = columns.stated_system(cells) if texts else None
        place = None if texts else columns.place(cells, marks)
    except InputError as error:
        return [broken(common, error.refusals[0])]
    if place is None:
        return wkt_features(replace(common, stated_system=stated), texts[0])
    shape = point_at(place.x, place.y, **(place.extras or {}))
    return features_of(replace(common, stated_system=place.stated), lambda: [shape])


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not any(cells[1:])


def table_features(found: Header, rest: Iterator[Row], delimiter: str) -> list[Feature]:
    header_number, header, first_rows = found
    rows = [*first_rows, *islice(rest, limits.FEATURES + 1)]
    check.whole("the number of rows", len(rows), 0, limits.FEATURES)
    rows = [(number, cells) for number, cells in rows if cells != header and not _is_comment(cells)]
    headings = _headings(header)
    named = name_heading(tuple(headings))
    needed = max(index for index, heading in enumerate(headings) if key_of(heading) or heading == named)
    table = [_cells_by_heading(row, headings, needed, delimiter) for row in rows]
    with check.located(f"row {header_number}"):
        columns = PlaceColumns(headings, table)
        if named and sum(squeezed(heading) == squeezed(named) for heading in headings) > 1:
            raise InputError(Fault("ambiguous_columns", "two columns are called {given}", given=check.shown(named)))
    others = [each for each in headings if each.strip() and each not in columns.used]
    others = [each for each in others if key_of(each) not in PLACE_COLUMNS]
    marks = _decimal_marks(header, rows, delimiter)
    features = []
    for (number, _), cells in zip(rows, table, strict=True):
        properties = {heading: cells[heading] for heading in others}
        common = Feature(f"row {number}", POINT, (), properties, system=columns.system, decimal_marks=marks)
        features += _row_features(common, cells, columns, marks)
    return features
