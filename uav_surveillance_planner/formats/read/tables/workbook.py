"""The sheets of an Excel workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError, PlannerError
from ..features.feature import Feature
from ..values.numbers import cell_text
from .table import NO_HEADER, Row, header_in, table_features

_MOST_COLUMNS = 500
_HIDDEN_ROW = re.compile(rb"row [^<>]*hidden=.(1|true)")


def _text(value: Any) -> str:
    if value is None:
        return ""
    if not isinstance(value, float):
        return cell_text(str(value))
    if value.is_integer():
        return str(int(value))
    if "e" in repr(value):
        return repr(value)
    # A fourth decimal shows that the point is no thousands mark.
    return f"{value!r}0"


def _rows(sheet: Any) -> Iterator[Row]:
    # Some programs state a wrong size, which would hide rows.
    sheet.reset_dimensions()
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        check.whole("the number of rows", number, 0, 6 * limits.FEATURES)
        cells = [_text(value) for value in values[:_MOST_COLUMNS]]
        if any(cells):
            yield number, cells


def _hidden_rows(data: bytes) -> dict[str, set[int]]:
    """Return each sheet's hidden rows. Only the slow way of loading tells them, so that waits for a sign of any."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        if not any(_HIDDEN_ROW.search(archive.read(name)) for name in sheets):
            return {}
    book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
    return {
        sheet.title: {number for number, row in sheet.row_dimensions.items() if row.hidden} for sheet in book.worksheets
    }


def _report_hidden(sheet: Any, features: list[Feature], hidden_rows: set[int]) -> None:
    places = {f"row {number}" for number in hidden_rows}
    if hidden := [each.title for each in features if each.where in places]:
        check.notice(
            Fault(
                "hidden_but_counted",
                "these rows are hidden or filtered out, but count like the others: {names}",
                names=check.listing(hidden),
            )
        )
    if features and sheet.sheet_state != "visible":
        check.notice(Fault("hidden_but_counted", "is hidden, but counts like any other"))


def _sheets(data: bytes, chosen: str | None) -> list[Feature]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    sheets = [sheet for sheet in book.worksheets if chosen and sheet.title.casefold() == chosen.casefold()]
    features = []
    passed = []
    has_header = False
    hidden_rows = _hidden_rows(data)
    for sheet in sheets or book.worksheets:
        rows = _rows(sheet)
        if header := header_in(rows):
            has_header = True
            with check.located(f"sheet {check.shown(sheet.title)}"):
                found = table_features(header, rows, "\t")
                _report_hidden(sheet, found, hidden_rows.get(sheet.title, set()))
            features += [replace(each, layers=(sheet.title,)) for each in found]
        elif next(_rows(sheet), None):
            passed.append(check.shown(sheet.title))
    if not features:
        raise InputError(Fault("nothing_in_file", "has no rows under its header") if has_header else NO_HEADER)
    if passed:
        check.notice(
            Fault(
                "features_skipped",
                "skipped the sheets {names}, which have no columns of coordinates",
                names=check.listing(passed),
            )
        )
    return features


def workbook_features(data: bytes, chosen: str | None) -> list[Feature]:
    try:
        with warnings.catch_warnings():
            # These are about styles and extensions that it cannot write back.
            warnings.filterwarnings("ignore", module="openpyxl")
            return _sheets(data, chosen)
    except (PlannerError, ImportError, Warning):
        raise
    except Exception as error:
        # A damaged workbook raises whatever its damaged part happens to cause.
        raise InputError(Fault("file_malformed", "is not a readable workbook: {detail}", detail=str(error))) from None
