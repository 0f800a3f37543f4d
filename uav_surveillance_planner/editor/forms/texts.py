"""Shows a mission's values as the text of a field, in the field's unit."""

import json
from contextlib import suppress
from typing import Any

from ...formats.read.extents import overlap_share
from ...formats.read.values.fields import as_number
from ...formats.read.values.mission_keys import PLACE_PAIRS
from ...formats.read.values.units import PERCENT
from ...values.errors import InputError
from ..document.values import value_at
from ..keys.rows import Row, number_in
from ..keys.times import TIME_KEYS, times_text


def raw_text(value: Any) -> str:
    """Return a value much as its file has it."""
    if isinstance(value, dict):
        return ", ".join(f"{key}: {raw_text(own)}" for key, own in value.items())
    if isinstance(value, list):
        return ", ".join(map(raw_text, value))
    return str(value) if isinstance(value, str) else json.dumps(value)


def text_of(row: Row, value: Any) -> str:
    """Return the text of a value, or of one number of a pair. A value that cannot be read is shown as it is."""
    if value is None:
        return ""
    if row.key in TIME_KEYS:
        return times_text(row.key, value) or raw_text(value)
    if row.form.unit is PERCENT and isinstance(value, str) and value.endswith("%"):
        return value.removesuffix("%").strip()
    if number_in(row.schema) is None:
        return "\n".join(map(raw_text, value)) if isinstance(value, list) else raw_text(value)
    if isinstance(value, list):
        return ", ".join(text_of(row, each) for each in value)
    with suppress(InputError):
        number = overlap_share(value) if row.key == "overlap" else as_number(row.key, value)
        return f"{number / (row.form.unit.size if row.form.unit else 1):.7g}"
    return raw_text(value)


def place_text(place: Any) -> str:
    """Return a place or a corner as one line. Coordinates are named, but for a latitude and a longitude."""
    if isinstance(place, list) and len(place) == 2:
        place = {"x": place[0], "y": place[1]}
    if not isinstance(place, dict):
        return raw_text(place)
    parts = []
    for key in (key for pair in PLACE_PAIRS for key in pair):
        if (value := value_at(place, [key])) is not None:
            parts.append(raw_text(value) if key in ("lat", "lon") else f"{key} {raw_text(value)}")
    return ("; " if any("," in part for part in parts) else ", ").join(parts)


def corners_text(corners: Any) -> str:
    """Return one corner a line, with an empty line between two rings or lines."""
    if not isinstance(corners, list):
        return "" if corners is None else raw_text(corners)
    if isinstance(value_at(corners, [0, 0]), (list, dict)):
        return "\n\n".join(map(corners_text, corners))
    return "\n".join(map(place_text, corners))
