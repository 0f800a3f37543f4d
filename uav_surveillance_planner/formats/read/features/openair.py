"""OpenAir airspace."""

import math
import re
from collections.abc import Iterator
from functools import partial

import numpy as np
from pyproj import Geod

from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError
from ..values.numbers import parse_number, parse_position
from ..values.units import NAUTICAL_MILE
from .feature import EMPTY, LINE, POLYGON, Feature, Shape, features_of, point_at

_WGS84 = Geod(ellps="WGS84")
_ARC_STEP_DEG = 2.0
_USUAL = r"(\d+):([0-5]?\d):([0-5]?\d(?:\.\d+)?) ?"
_USUAL_POSITION = re.compile(rf"{_USUAL}([NS]) ?{_USUAL}([EW])")
_RECORD = re.compile(r"(?m)^[ \t]*([^\s*;#]+)[ \t]*([^*\n]*)")
# Names, labels, pens and times of activity, none of which changes an outline.
_PASSED_OVER = re.compile("A[A-Z]!?|S[PB]|TW!?")
_DRAWING = ("SP", "SB")
_Place = tuple[float, float]


def _degrees(degrees: str, minutes: str, seconds: str, hemisphere: str) -> float:
    angle = int(degrees) + int(minutes) / 60 + float(seconds) / 3600
    return angle if hemisphere in "NE" else -angle


def _place(text: str) -> _Place:
    """Return a position's longitude and latitude."""
    if usual := _USUAL_POSITION.fullmatch(text):
        return _degrees(*usual.groups()[4:]), _degrees(*usual.groups()[:4])
    # Files round 59.6 seconds up to 60.
    return parse_position(re.sub(r":60(?:\.0*)?(?= ?[NSEW])", ":59.9999", text.upper()))


class _OutlineBuilder:
    """Builds one airspace's shapes from its records, in their order."""

    def __init__(self, centre: _Place | None) -> None:
        self.centre = centre
        self._is_clockwise = True
        self._width = 0.0
        self._outline: list[_Place] = []
        self._airway: list[_Place] = []
        self._circles: list[Shape] = []
        self._sagitta = 0.0

    def _middle(self) -> _Place:
        if self.centre is None:
            raise InputError(Fault("file_malformed", "an arc or circle comes before its centre, V X="))
        return self.centre

    def _arc(self, bearings: tuple[float, float], radii: tuple[float, float]) -> None:
        sign = 1 if self._is_clockwise else -1
        sweep = (sign * (bearings[1] - bearings[0])) % 360 or 360
        shares = np.linspace(0, 1, math.ceil(sweep / _ARC_STEP_DEG) + 1)
        lon, lat = (np.full(len(shares), each) for each in self._middle())
        lon, lat, _ = _WGS84.fwd(lon, lat, bearings[0] + sign * sweep * shares, np.interp(shares, (0, 1), radii))
        self._outline += zip(lon.tolist(), lat.tolist(), strict=True)
        self._sagitta = max(self._sagitta, max(radii) * (1 - math.cos(math.radians(_ARC_STEP_DEG / 2))))

    def _set(self, text: str) -> None:
        variable, _, value = (part.strip() for part in text.upper().partition("="))
        if variable == "X":
            # If it cannot be read, the next airspace must not inherit the old centre.
            self.centre = None
            self.centre = _place(value)
        elif variable == "D":
            self._is_clockwise = check.choice("the direction", value, "+-") == "+"
        elif variable == "W":
            self._width = parse_number("the width", value) * NAUTICAL_MILE

    def take(self, record: str, text: str) -> None:
        if record == "DP":
            self._outline.append(_place(text))
        elif record == "DY":
            self._airway.append(_place(text))
        elif record == "V":
            self._set(text)
        elif record == "DC":
            self._circles.append(point_at(*self._middle(), radius_m=parse_number("the radius", text) * NAUTICAL_MILE))
        elif record == "DA" and text.count(",") == 2:
            radius, first, last = (check.number("DA", parse_number("DA", each), -1e3, 1e3) for each in text.split(","))
            self._arc((first, last), (radius * NAUTICAL_MILE, radius * NAUTICAL_MILE))
        elif record == "DB" and text.count(",") == 1:
            start, end = text.split(",")
            first, _, near = _WGS84.inv(*self._middle(), *_place(start.strip()))
            last, _, far = _WGS84.inv(*self._middle(), *_place(end.strip()))
            self._arc((first, last), (check.number("DB", near), check.number("DB", far)))
        elif not _PASSED_OVER.fullmatch(record):
            raise InputError(
                Fault("file_malformed", "the line {given} is not understood", given=check.shown(f"{record} {text}"))
            )

    def shapes(self) -> Iterator[Shape]:
        yield from self._circles
        if self._outline:
            # Chords cut inside an arc, so the zone is grown by as much.
            yield Shape(POLYGON, [np.array(self._outline)], {"outline_error_m": self._sagitta})
        if self._airway:
            yield Shape(LINE, [np.array(self._airway)], {"radius_m": self._width / 2} if self._width else {})


def _shapes(builder: _OutlineBuilder, records: list[tuple[str, str]]) -> list[Shape]:
    for record, text in records:
        builder.take(record, text)
    shapes = list(builder.shapes())
    if not shapes:
        raise InputError(Fault("bad_shape", "it has no outline"))
    return shapes


def _salvage(records: list[tuple[str, str]]) -> Iterator[_Place]:
    for _, text in records:
        for usual in _USUAL_POSITION.finditer(text):
            yield _place(usual[0])


def _blocks(text: str) -> Iterator[list[tuple[str, str]]]:
    """Yield each airspace's records.

    An airspace begins at its class, AC. Terrain, which begins at TO or TC, is only drawing.
    """
    block: list[tuple[str, str]] = []
    is_terrain = False
    for typed, value in _RECORD.findall(text):
        record = typed.upper()
        if record in ("AC", "TO", "TC"):
            if block:
                yield block
            block = []
            is_terrain = record != "AC"
        elif record == "AN" and any(earlier[0] == "D" for earlier, _ in block) and "AN" in dict(block):
            # A second name after an outline: the class was left out.
            yield block
            block = []
        if not is_terrain:
            # A name may hold a semicolon. Elsewhere it begins a comment.
            block.append((record, (value if record == "AN" else value.partition(";")[0]).strip()))
    if block:
        yield block


def openair_features(text: str) -> list[Feature]:
    features = []
    centre = None
    for number, records in enumerate(_blocks(text), 1):
        check.whole("the number of airspaces", number, 0, limits.FEATURES)
        said = dict(records)
        if said.keys() <= {"AC", "AY", *_DRAWING}:
            # It only sets how a class is drawn.
            continue
        builder = _OutlineBuilder(centre)
        properties = {"name": said.get("AN"), "floor": said.get("AL"), "upper": said.get("AH")}
        properties["activation"] = said.get("AA")
        common = Feature(f"airspace {number}", EMPTY, (), properties)
        features += features_of(common, partial(_shapes, builder, records), partial(_salvage, records))
        centre = builder.centre
    return features
