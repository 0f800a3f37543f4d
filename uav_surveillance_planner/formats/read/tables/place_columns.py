"""The columns that together give a row's place: its coordinates, and any minutes, hemisphere, zone or datum."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ....faults import Fault
from ....values import validation as check
from ....values.errors import InputError
from ..features.feature import System
from ..values.headings import key_of, known_columns, squeezed, words_of
from ..values.numbers import parse_coordinate, parse_number, parse_position, tidy
from ..values.utm import RowSystem, datum_code, is_utm_zone, parse_mgrs, parse_utm

# In order of preference, for a table that has several.
_PLACE_SETS = {
    ("lon", "lat"): System.DEGREES,
    ("x", "y"): System.X_AND_Y,
    ("easting", "northing"): System.GRID,
    ("wkt",): System.GRID,
    ("lat, lon",): System.DEGREES,
    ("lon, lat",): System.DEGREES,
    ("grid reference",): System.DEGREES,
}
_AXES = {"lat": "(?:gps)?(?:lat|latitude|latitud|breite)", "lon": "(?:gps)?(?:lon|lng|long|longitude|longitud|länge)"}
_PARTS = {
    "minutes": "(?:dec|decimal)?(?:m|mm|min|mins|minute|minutes|minuten|minutos)",
    "seconds": "(?:dec|decimal)?(?:s|ss|sec|secs|second|seconds|sek|sekunden|segundos)",
    "hemisphere": "h|ref|hem|hemi|hemis|hemisphere|dir|direction|sign|ind|indicator|ns|ew|nors|eorw",
}
_OWN_HEMISPHERE = {"lat": ("ns", "nors", "northsouth"), "lon": ("ew", "eorw", "eastwest", "we")}
_SHARED_HEMISPHERE = ("hem", "hemi", "hemisphere", "quadrant")
_LETTERS = {"lat": "NS", "lon": "EW"}
_COMPASS_WORDS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"}
_SYSTEM_COLUMNS = {
    "zone": ("utmzone", "zoneutm", "gridzone", "mgazone", "utmzonenumber", "gzd", "utm", "fuso", "huso"),
    "bare zone": ("zone", "zonenumber", "zoneno", "zona"),
    "letter": ("band", "utmband", "latband", "latitudeband", "zoneletter", "utmletter", "letter"),
    "hemisphere": (*_SHARED_HEMISPHERE, "utmhemisphere", "ns"),
    "crs": ("crs", "epsg", "epsgcode", "srid", "srs", "wkid", "coordinatesystem"),
    "datum": ("datum", "mapdatum", "geodeticdatum", "horizontaldatum", "gpsmapdatum"),
}
_AXIS_WORDS = {"lat", "latitude", "lon", "lng", "longitude", "easting", "northing"}
_PLACE_WORDS = {*_AXIS_WORDS, "utm", "radial", "offset", "projection"}
_DIRECTION_WORDS = {"x", "y", "e", "n", "east", "north", *_AXIS_WORDS}
_Q_LINE_PLACE = re.compile(r"(\d{4}[NS] ?\d{5}[EW]) ?(\d{3})?")
_LEAST_UTM_EASTING = 100_000

Cells = Mapping[str, str]


def place_keys(cells: Sequence[str]) -> tuple[str, ...]:
    """Return the kinds of column that would give the places, if these cells are a header."""
    keys = {key_of(cell[:100]) for cell in cells}
    return next((wanted for wanted in _PLACE_SETS if keys.issuperset(wanted)), ())


@dataclass(frozen=True)
class RowPlace:
    """A row's longitude and latitude, or x and y. `extras` are properties that its coordinates imply."""

    x: float
    y: float
    stated: RowSystem | None = None
    extras: Mapping[str, str] | None = None


def _letters(cell: str) -> str:
    """Return the compass letters that a cell consists of, or nothing."""
    text = tidy(cell).upper()
    for word, letter in _COMPASS_WORDS.items():
        text = text.replace(word, letter)
    text = re.sub(r"[ /,]", "", text)
    return text if re.fullmatch("[NS]?[EW]?", text) else ""


def _is_sixtieths(cell: str) -> bool:
    return bool(re.fullmatch(r"[0-5]?\d([.,]\d+)? ?['\"]?", tidy(cell)))


def _is_as_large_as_an_easting(cell: str) -> bool:
    digits = re.sub(r"[.,]\d{0,2}$|\D", "", cell)
    return len(digits) >= len(str(_LEAST_UTM_EASTING)) or bool(re.search(r"\d[eE]\+?0?5$", cell))


def _could_be_a_zone(cell: str) -> bool:
    return is_utm_zone(cell) or bool(re.search(r"\d[eE]\+0?[01]$", cell))


class PlaceColumns:
    """A table's columns of places. `used` names them all, so that the rest are the rows' properties."""

    def __init__(self, headings: Sequence[str], rows: Sequence[Cells]) -> None:
        self._headings = headings
        self._rows = rows
        self.keys = place_keys(headings)
        self.system = _PLACE_SETS[self.keys]
        self.main = known_columns(headings, self.keys)
        # For "lat" and "lon", the heading of each of their minutes, seconds and hemisphere.
        self._parts: dict[str, dict[str, str]] = {}
        if self.keys == ("lon", "lat"):
            self._parts = {axis: self._parts_of(axis) for axis in self.keys}
        self._stating = self._system_columns()
        self.used = {*self.main.values(), *self._stating.values()}
        for parts in self._parts.values():
            self.used.update(parts.values())
        self._check_whole_degrees()
        self._check_unused()

    def _cells(self, heading: str) -> list[str]:
        return [row[heading] for row in self._rows if row[heading]]

    def _are_whole(self, axis: str) -> bool:
        cells = self._cells(self.main[axis])
        return all(re.fullmatch(r"[NSEW]? ?[-+]?\d{1,3}([.,]0*)? ?°? ?[NSEW]?", tidy(cell)) for cell in cells)

    def _named_parts(self, axis: str) -> dict[str, str]:
        names = {squeezed(heading): heading for heading in self._headings}
        is_box = any(re.fullmatch(f"{_AXES[axis]}max|max{_AXES[axis]}", name) for name in names)
        parts = {}
        for part, pattern in _PARTS.items():
            for name, heading in names.items():
                is_named = re.fullmatch(f"{_AXES[axis]}(?:{pattern})|(?:{pattern}){_AXES[axis]}", name)
                if is_named and not (is_box and part == "minutes"):
                    parts[part] = heading
        for name in (*_OWN_HEMISPHERE[axis], *_SHARED_HEMISPHERE):
            if name in names and any(set(_letters(cell)) & set(_LETTERS[axis]) for cell in self._cells(names[name])):
                parts.setdefault("hemisphere", names[name])
        return parts

    def _parts_of(self, axis: str) -> dict[str, str]:
        """Return the headings of an axis's minutes, seconds and hemisphere.

        A part is named after its axis, or else follows it under a bare heading or none.
        """
        parts = self._named_parts(axis)
        for heading in self._headings[self._headings.index(self.main[axis]) + 1 :]:
            if heading in parts.values():
                continue
            name = squeezed(heading)
            cells = self._cells(heading)
            if cells and all(_letters(cell) for cell in cells):
                part = "hemisphere"
            elif cells and all(map(_is_sixtieths, cells)) and self._are_whole(axis):
                part = "seconds" if "minutes" in parts else "minutes"
            else:
                break
            if name and not re.fullmatch(rf"(?:{_PARTS[part]})\d?", name):
                break
            parts.setdefault(part, heading)
        return parts

    def _system_columns(self) -> dict[str, str]:
        names = {squeezed(heading): heading for heading in self._headings if heading not in self.main.values()}
        found = {}
        for kind, known in _SYSTEM_COLUMNS.items():
            if headings := [names[name] for name in known if name in names and self._cells(names[name])]:
                found[kind] = headings[0]
        # In German, a Datum is a date.
        if "datum" in found and not any(cell[:1].isalpha() for cell in self._cells(found["datum"])):
            del found["datum"]
        is_gridded = self.keys in (("x", "y"), ("easting", "northing"))
        if is_gridded and "bare zone" in found and ("zone" in found or not self._could_be_utm(found["bare zone"])):
            del found["bare zone"]
        if is_gridded and found.keys() & {"zone", "bare zone"}:
            return found
        if self.system == System.DEGREES and any(key_of(heading) in ("x", "easting") for heading in self._headings):
            # It is the system of the grid's columns, which the degrees repeat.
            found.pop("crs", None)
        return {kind: heading for kind, heading in found.items() if kind in ("crs", "datum")}

    def _could_be_utm(self, heading: str) -> bool:
        """Return whether a column holds UTM zones.

        Half of the rows suffice, so that one mistyped cell is refused, and does not move all the others.
        """
        eastings = self._cells(self.main[self.keys[0]])
        zones = self._cells(heading)
        are_large = 2 * sum(map(_is_as_large_as_an_easting, eastings)) >= len(eastings)
        return are_large and 2 * sum(map(_could_be_a_zone, zones)) >= len(zones)

    def _check_whole_degrees(self) -> None:
        """Refuse whole degrees that are each followed by a number under 60, which may be their minutes."""
        following = []
        for axis, parts in self._parts.items():
            after = self._headings[self._headings.index(self.main[axis]) + 1 :][:1]
            cells = self._cells(after[0]) if after and not key_of(after[0]) else []
            if "minutes" not in parts and cells and self._are_whole(axis) and all(map(_is_sixtieths, cells)):
                following.append(check.shown(after[0].strip()))
        if len(following) == 2:
            raise InputError(
                Fault(
                    "ambiguous_columns",
                    "lat and lon are whole degrees, and {columns} look like their minutes; "
                    "name the columns lat_min, lat_sec, lon_min and lon_sec",
                    columns=" and ".join(following),
                )
            )

    def _check_unused(self) -> None:
        doubtful = []
        for heading in self._headings:
            cells = self._cells(heading)
            if heading in self.used or key_of(heading) or not cells:
                continue
            words = set(words_of(heading))
            if "offset" in words and words & _DIRECTION_WORDS:
                raise InputError(
                    Fault(
                        "ambiguous_columns",
                        "{given} would move each place; add it to the coordinates, or remove the column",
                        given=check.shown(heading),
                    )
                )
            if words & _PLACE_WORDS or self._could_be_hemispheres(cells):
                doubtful.append(check.shown(heading.strip()))
        if doubtful:
            check.notice(
                Fault(
                    "column_ignored",
                    "did not use {names}, which may change a place; check the places on a map. They are from {used}",
                    names=check.listing(doubtful),
                    used=check.listing(check.shown(each) for each in self._headings if each in self.used),
                )
            )

    def _could_be_hemispheres(self, cells: list[str]) -> bool:
        letters = {_letters(cell) for cell in cells}
        return bool(self._parts and letters & {"S", "W"}) and (letters <= {"N", "S"} or letters <= {"E", "W"})

    def stated_system(self, row: Cells) -> RowSystem | None:
        said = {kind: tidy(row[heading]) for kind, heading in self._stating.items() if row[heading]}
        stated = RowSystem(crs=said.get("crs", ""))
        if "datum" in said:
            stated = replace(stated, datum=datum_code(said["datum"]))
        if "zone" in said or "bare zone" in said:
            stated = stated.with_zone(said.get("zone", said.get("bare zone", "")) + said.get("letter", ""))
            stated = replace(stated, is_unsure="zone" not in said and not stated.letter)
        elif self._stating.keys() & {"zone", "bare zone"} and not stated.crs:
            raise InputError(Fault("bad_coordinates", "its UTM zone is missing"))
        if hemisphere := _letters(said.get("hemisphere", ""))[:1]:
            stated = replace(stated, letter="SOUTH" if hemisphere == "S" else "NORTH", is_unsure=False)
        return None if stated == RowSystem() else stated

    def _coordinate(self, axis: str, row: Cells) -> float:
        said = {part: tidy(row[heading]) for part, heading in self._parts[axis].items()}
        text = row[self.main[axis]]
        if "minutes" in said and not said["minutes"] and self._are_whole(axis):
            raise InputError(Fault("bad_coordinates", "the minutes of {axis} are missing", axis=axis))
        has_whole_minutes = said.get("minutes", "").isdigit()
        if has_whole_minutes and said.get("seconds") == "" and self._cells(self._parts[axis]["seconds"]):
            raise InputError(Fault("bad_coordinates", "the seconds of {axis} are missing", axis=axis))
        if said.get("minutes") or said.get("seconds"):
            letter = re.sub("[^NSEW]", "", text)
            numbers = (text, said.get("minutes") or "0", said.get("seconds") or "")
            text = " ".join(tidy(each).strip("NSEW°'\" ") for each in numbers if each) + letter
        if "hemisphere" not in said:
            return parse_coordinate(axis, text)
        letter = "".join(each for each in _letters(said["hemisphere"]) if each in _LETTERS[axis])
        if not letter:
            heading = check.shown(self._parts[axis]["hemisphere"].strip())
            raise InputError(
                Fault(
                    "bad_coordinates",
                    "{heading} must be {letters}, not {given}",
                    heading=heading,
                    letters=" or ".join(_LETTERS[axis]),
                    given=check.shown(said["hemisphere"]),
                )
            )
        # With its letter, 4723.4 is degrees and minutes.
        degrees = parse_coordinate(axis, text + letter if re.fullmatch(r"[\d.,]+", text) else text)
        is_negative = letter in "SW"
        if (degrees < 0 and not is_negative) or (degrees > 0 and is_negative and re.search("[NE]", text)):
            raise InputError(
                Fault(
                    "bad_coordinates",
                    "{axis} is {given}, but its hemisphere is {letter}",
                    axis=axis,
                    given=check.shown(text),
                    letter=letter,
                )
            )
        return -abs(degrees) if is_negative else degrees

    def _from_one_cell(self, text: str, stated: RowSystem | None) -> RowPlace:
        if place := parse_mgrs(text):
            if stated and (stated.datum or "4326") != "4326":
                raise InputError(Fault("bad_coordinates", "an MGRS reference is read only on WGS 84"))
            return RowPlace(*place)
        if utm := parse_utm(text):
            system, easting, northing = utm
            return RowPlace(easting, northing, replace(system, datum=stated.datum if stated else ""))
        if self.keys == ("grid reference",):
            raise InputError(
                Fault(
                    "bad_coordinates",
                    "expected MGRS or UTM, such as 32U NU 44099 96891, not {given}",
                    given=check.shown(text),
                )
            )
        if q_line := _Q_LINE_PLACE.fullmatch(tidy(text)):
            extras = {"q_line_radius": q_line[2]} if q_line[2] else {"q_line_place": q_line[1]}
            return RowPlace(*parse_position(q_line[1]), stated, extras)
        return RowPlace(*parse_position(text, lon_first=self.keys == ("lon, lat",)), stated)

    def place(self, row: Cells, decimal_marks: str) -> RowPlace:
        if missing := [key for key in self.keys if not row[self.main[key]]]:
            verb = "are" if len(missing) > 1 or "," in missing[0] else "is"
            raise InputError(
                Fault("bad_coordinates", "{missing} {verb} missing", missing=" and ".join(sorted(missing)), verb=verb)
            )
        stated = self.stated_system(row)
        if len(self.keys) == 1:
            return self._from_one_cell(row[self.main[self.keys[0]]], stated)
        if self._parts:
            return RowPlace(self._coordinate("lon", row), self._coordinate("lat", row), stated)
        # Receivers write such as 0542128mE.
        x, y = (re.sub(r"(?<=\d) ?m? ?[EN]$", "", row[self.main[key]]) for key in self.keys)
        return RowPlace(
            parse_number(self.keys[0], x, decimal_marks), parse_number(self.keys[1], y, decimal_marks), stated
        )
