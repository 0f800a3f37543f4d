"""Numbers and coordinates as people type them."""

import re
import unicodedata

from ....faults import Fault
from ....values import validation as check
from ....values.errors import InputError
from ....values.validation import shown

_PLAIN = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[ '_.,])\d{3}((?P=mark)\d{3})*(?!(?P=mark))([.,]\d+)?", re.ASCII)
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_PART = r"(\d+(?:[.,]\d*)?)"
_SEXAGESIMAL = re.compile(
    rf"{_PART} ?(?:°|deg|d|:|-| |$) ?(?:{_PART} ?(?:'|min|m|:|-| |$) ?(?:{_PART} ?(?:\"|''|sec|s)?)?)?", re.ASCII
)
# Degrees, minutes and seconds as in a NOTAM; then degrees and minutes, as there and in NMEA.
_PACKED = re.compile(r"(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?)|(\d{2,3})(\d\d(?:[.,]\d+)?)", re.ASCII)
_PAIR_CUTS = (
    re.compile(r"([NSEW].*?)[ ,;/]*([NSEW].*)"),
    re.compile(r"(.*?[NSEW])[ ,;/]*(.*[NSEW])"),
    *(re.compile(rf"([^{mark}]+){mark} ?([^{mark}]+)") for mark in ";/, "),
    re.compile(r"(\S+), (\S+)"),
)
_LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "º": "°", "˚": "°", "′": "'", "’": "'", "‘": "'", "´": "'", "″": '"', "”": '"', "“": '"'}
)


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).split())


def cell_text(text: str) -> str:
    """Return a cell as it looks: one line, single spaces, and accents joined to their letters."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\ufeff", "").split())


def decimal_mark(text: str) -> str:
    """Return the decimal mark that a number proves its file to use, or nothing."""
    text = tidy(text)
    if _THOUSANDS_OR_DECIMAL.fullmatch(text) or not (_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text)):
        return ""
    marks = re.findall("[.,]", text)
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else ""


def parse_number(field: str, text: str, decimal_marks: str = ".") -> float:
    """Read a number. `1,234` and `1.234` are refused unless their mark is one of `decimal_marks`."""
    number = tidy(text)
    doubtful = _THOUSANDS_OR_DECIMAL.fullmatch(number)
    if doubtful and doubtful[1] not in decimal_marks:
        whole = number.replace(doubtful[1], "")
        raise InputError(
            check.wrong(
                "ambiguous_value",
                field,
                "{given} could have a thousands or a decimal mark; write {whole} or {decimal}0",
                given=shown(text),
                whole=whole,
                decimal=number,
            )
        )
    if not _PLAIN.fullmatch(number):
        grouped = _GROUPED.fullmatch(number)
        if not grouped:
            raise InputError(check.wrong("not_a_number", field, "must be a number, not {given}", given=shown(text)))
        number = number.replace(grouped["mark"], "")
    return float(number.replace(",", "."))


def parse_coordinate(field: str, text: str) -> float:
    """Read `lat` or `lon` from decimal degrees, or degrees, minutes and seconds, with a sign or a letter."""
    body = tidy(text)
    hemisphere = ""
    if _PLAIN.fullmatch(body):
        return float(body.replace(",", "."))
    # In 47d23m24s the last letter means seconds, not south.
    if body[-1:].upper() in set("NSEW") and not re.search(r"m ?[\d.,]+ ?s$", body):
        hemisphere = body[-1].upper()
        body = body[:-1].strip()
    elif body[:1].upper() in set("NSEW"):
        hemisphere = body[0].upper()
        body = body[1:].strip()
    if hemisphere and body.startswith("-"):
        raise InputError(
            Fault(
                "bad_coordinates",
                "{field} {given} has both a minus sign and a letter; keep one",
                field=field,
                given=shown(text),
            )
        )
    sign = -1 if body.startswith("-") or hemisphere in ("S", "W") else 1
    if body.startswith(("+", "-")):
        body = body[1:].strip()
    if hemisphere:
        body = body.rstrip(", ")
    packed = _PACKED.fullmatch(body) if hemisphere else None
    match = packed or _SEXAGESIMAL.fullmatch(body)
    parts = [float(part.replace(",", ".")) for part in match.groups() if part] if match else []
    if not parts or any(part >= 60 for part in parts[1:]) or not all(part.is_integer() for part in parts[:-1]):
        raise InputError(
            Fault(
                "bad_coordinates",
                "{field} must be degrees, such as 47.39 or 47°23'24\"N, not {given}",
                field=field,
                given=shown(text),
            )
        )
    if hemisphere and hemisphere not in ("NS" if field == "lat" else "EW"):
        raise InputError(
            Fault(
                "coordinates_swapped",
                "{field} is {given}: latitude and longitude look swapped",
                field=field,
                given=shown(text),
            )
        )
    return sign * sum(part / 60**place for place, part in enumerate(parts))


def parse_position(text: str, lon_first: bool = False) -> tuple[float, float]:
    """Read both coordinates from one text, and return longitude and latitude. Letters settle their order."""
    body = tidy(text).strip("()[] ")
    for cut in _PAIR_CUTS:
        if parts := cut.fullmatch(body):
            letters = re.findall("[NSEW]", parts[1])
            if letters:
                lon_first = letters[0] in "EW"
            if lon_first:
                lon, lat = parts.groups()
            else:
                lat, lon = parts.groups()
            return parse_coordinate("lon", lon), parse_coordinate("lat", lat)
    raise InputError(
        Fault(
            "bad_coordinates",
            "a position must be a latitude and a longitude, such as 47.39, 8.54, not {given}",
            given=shown(text),
        )
    )
