"""The properties that say how to scan a line or an area, in the forms that people and programs write."""

import re
from collections.abc import Mapping
from typing import Any

from ....faults import Fault, Key
from ....values import validation as check
from ....values.errors import InputError
from ....values.extent import USUAL_OVERLAP
from ..features.feature import POLYGON, Feature
from ..values.documents import Bare
from ..values.fields import Fields
from ..values.headings import length_in, squeezed
from ..values.numbers import tidy

_FLAG_COLUMNS = ("edge", "allow_gaps", "nadir", "own_lanes")
_OVERLAP_COLUMNS = ("overlap", "forward_overlap", "side_overlap")
_WIDTH_COLUMNS = ("width", "corridor_width")
LINE_COLUMNS = ("from_side", *_WIDTH_COLUMNS)
SCAN_COLUMNS = (*_FLAG_COLUMNS, *_OVERLAP_COLUMNS, *LINE_COLUMNS)

_FLAGS = {
    **dict.fromkeys(("true", "t", "yes", "y", "1", "1.0", "x", "on", "wahr", "ja", "vrai", "oui"), True),
    **dict.fromkeys(("false", "f", "no", "n", "0", "0.0", "-", "off", "falsch", "nein", "faux", "non"), False),
}
_SIDES = {"l": "left", "r": "right", "either": None, "any": None, "none": None, "-": None}
# A line with one of these tags is from OpenStreetMap, where a width is that of the road or the stream itself.
_OPEN_STREET_MAP_TAGS = frozenset(("highway", "railway", "waterway", "barrier", "power", "aeroway", "manmade", "osmid"))
# A plain width under this is the thing's own, or that of the pen that draws it.
_NARROWEST_CORRIDOR_METRES = 10.0
_SHARE = r"(\d*[.,]?\d+ ?%?)"
_TWO_SHARES = re.compile(rf"{_SHARE}(?: ?(?:[/;x×|:-]|by) ?|, | ){_SHARE}")
_TWO_SHARES_AT_A_COMMA = re.compile(r"([1-9]\d%?|\d*\.\d+%?),(\d\d%?|0|\d*\.\d+%?)")


def _word(value: Any) -> str:
    return tidy(str(value)).lower()


def is_meant(key: str | None, value: Any) -> bool:
    """Tell whether a value can be meant for its key. An `edge` may be a hedge, and an `overlap` a neighbour's name."""
    if key == "edge":
        return _word(value) in _FLAGS
    if key == "overlap":
        return any(character.isdigit() for character in str(value))
    return True


def is_from_open_street_map(feature: Feature) -> bool:
    return any(squeezed(heading) in _OPEN_STREET_MAP_TAGS for heading in feature.properties)


def _width(feature: Feature, heading: str) -> float:
    marks = "." if feature.decimal_marks is None else feature.decimal_marks
    return length_in("width", heading, feature.properties[heading], marks)


def is_corridor_width(feature: Feature, heading: str) -> bool:
    """Tell whether a plain `width` is that of a strip to image."""
    if is_from_open_street_map(feature):
        return False
    try:
        return _width(feature, heading) >= _NARROWEST_CORRIDOR_METRES
    except InputError:
        return False


def _flag(key: str, value: Any) -> bool:
    if _word(value) not in _FLAGS:
        raise InputError(
            Fault("wrong_type", "{field} must be true or false, not {given}", field=Key(key), given=check.shown(value))
        )
    return _FLAGS[_word(value)]


def is_edge(feature: Feature, columns: Mapping[str, str], defaults: Fields) -> bool | None:
    """Return what a feature or the defaults say of `edge`, or None if neither does."""
    if "edge" in columns:
        return _flag("edge", feature.properties[columns["edge"]])
    return defaults.flag("edge") if "edge" in defaults else None


def _share(value: Any) -> Any:
    """Return one overlap as a mission file would give it."""
    return Bare(tidy(value)) if isinstance(value, str) else value


def _shares(value: Any) -> list[Any]:
    """Return the one or two overlaps in a property, such as 75%, 75/65 or [0.75, 0.65]."""
    if isinstance(value, list):
        return [_share(each) for each in check.pair("overlap", value)]
    if not isinstance(value, str):
        return [_share(value)]
    # GDAL writes a list as (2:0.75,0.65).
    text = _word(value).removeprefix("(2:").strip("[]() ")
    two = _TWO_SHARES.fullmatch(text) or _TWO_SHARES_AT_A_COMMA.fullmatch(text)
    return [_share(each) for each in (two.groups() if two else [text])]


def _overlap(given: Mapping[str, Any], defaults: Fields, has_lanes: bool) -> list[Any]:
    """Return the overlaps along and across the track. One that is not given is the default's."""
    usual = check.pair("overlap", defaults["overlap"]) if "overlap" in defaults else USUAL_OVERLAP
    along, across = (_share(given[key]) if key in given else None for key in ("forward_overlap", "side_overlap"))
    shares = _shares(given["overlap"]) if "overlap" in given else []
    if shares and (along is not None or (len(shares) == 2 and across is not None)):
        raise InputError(
            Fault(
                "ambiguous_columns",
                "two columns give the same overlap; keep a forward one and a side one, or one with both",
            )
        )
    if len(shares) == 2:
        return shares
    if shares:
        # Beside a sidelap it is the forward overlap, as in Mission Planner. Alone it is both.
        along = shares[0]
        if across is None and has_lanes:
            across = along
    return [usual[0] if along is None else along, usual[1] if across is None else across]


def scan_keys(feature: Feature, columns: Mapping[str, str], defaults: Fields) -> dict[str, Any]:
    """Return a feature's keys of a scan, as a mission file would give them. `columns` has each one's heading."""
    given = {key: feature.properties[heading] for key, heading in columns.items()}
    keys: dict[str, Any] = {key: _flag(key, given[key]) for key in _FLAG_COLUMNS if key in given}
    if "from_side" in given:
        side = _word(given["from_side"])
        keys["from_side"] = _SIDES.get(side, side)
    for key in _WIDTH_COLUMNS:
        if key in columns:
            keys["width"] = _width(feature, columns[key]) or None
    if given.keys() & set(_OVERLAP_COLUMNS):
        is_area = feature.shape == POLYGON and not is_edge(feature, columns, defaults)
        keys["overlap"] = _overlap(given, defaults, is_area or bool(keys.get("width")) or "width" in defaults)
    return {key: value for key, value in keys.items() if value is not None}
