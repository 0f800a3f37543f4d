"""UTM and MGRS references, and the coordinate systems that a table's rows state for themselves."""

import functools
import re
from dataclasses import dataclass, replace

from ....faults import Fault, Figure
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission_parts import Origin
from .grids import transformer_from
from .numbers import tidy

_ZONE = r"(\d{1,2})(?:\.0+)? ?(NORTH|SOUTH|[C-HJ-NP-X])?"
_UTM_ZONE = re.compile(rf"(?:UTM ?)?(?:ZONE ?)?{_ZONE}")
_UTM = re.compile(rf"{_UTM_ZONE.pattern}[ ,;]+(\d{{6,7}}(?:\.\d+)?) ?M? ?E?[ ,;/]+(\d{{5,8}}(?:\.\d+)?) ?M? ?N?")
_MGRS = re.compile(r"(\d{1,2})([C-HJ-NP-X][A-HJ-NP-Z][A-HJ-NP-V])((?:\d\d){1,5})")
# Band S lies between 32° and 40° north.
_BAND_S_NORTHINGS = (3_530_000, 4_440_000)
# The first ones are within two metres of WGS 84.
_DATUMS = {
    **dict.fromkeys(("wgs84", "wgs1984", "wge", "nad83", "nad1983", "etrs89", "gda94", "gda2020"), "4326"),
    **dict.fromkeys(("nzgd2000", "sirgas2000", "jgd2000", "jgd2011"), "4326"),
    **dict.fromkeys(("nad27", "nad1927", "nad27conus"), "4267"),
    **{"ed50": "4230", "osgb36": "4277", "agd66": "4202", "agd84": "4203", "tokyo": "4301", "ch1903": "4149"},
}


@dataclass(frozen=True)
class RowSystem:
    """What one row says of its own coordinates.

    `letter` is a UTM band, NORTH, SOUTH or empty. `is_unsure` marks a zone from a column that is only called "zone".
    """

    zone: int = 0
    letter: str = ""
    crs: str = ""
    datum: str = ""
    is_unsure: bool = False

    def with_zone(self, text: str) -> "RowSystem":
        found = _UTM_ZONE.fullmatch(tidy(text).upper())
        if not found or not 1 <= int(found[1]) <= 60:
            raise InputError(
                Fault(
                    "bad_coordinates", "the UTM zone must be such as 32N or 11S, not {given}", given=check.shown(text)
                )
            )
        return replace(self, zone=int(found[1]), letter=found[2] or "")


def is_utm_zone(text: str) -> bool:
    found = _UTM_ZONE.fullmatch(tidy(text).upper())
    return found is not None and 1 <= int(found[1]) <= 60


def datum_code(text: str) -> str:
    """Return the EPSG code of a datum's latitudes and longitudes."""
    name = re.sub(r"[\W_]+", "", text.lower())
    if name not in _DATUMS:
        raise InputError(
            Fault(
                "crs_unknown",
                "the datum {given} is not known; give its EPSG code in a column called crs",
                given=check.shown(text),
            )
        )
    return _DATUMS[name]


def parse_utm(text: str) -> tuple[RowSystem, float, float] | None:
    """Read a zone, an easting and a northing from one text. Return None if it is no UTM reference."""
    found = _UTM.fullmatch(tidy(text).upper())
    if found is None:
        return None
    return RowSystem().with_zone(found[1] + (found[2] or "")), float(found[3]), float(found[4])


def parse_mgrs(text: str) -> tuple[float, float] | None:
    """Return the longitude and latitude of the middle of an MGRS or USNG square, or None if the text names none."""
    words = tidy(text).upper().split()
    found = _MGRS.fullmatch("".join(words))
    if found is None:
        return None
    import mgrs

    zone, square, digits = found.groups()
    half = len(digits) // 2
    if len(words) > 2 and words[-2].isdigit() and len(words[-2]) != len(words[-1]):
        raise InputError(
            Fault(
                "bad_coordinates",
                "the MGRS reference {given} needs as many digits east as north",
                given=check.shown(text),
            )
        )
    if half <= 3:
        check.notice(
            Fault(
                "places_imprecise",
                "an MGRS reference of {digits} digits is good only to {precision}",
                digits=2 * half,
                precision=Figure(10 ** (5 - half), "m"),
            )
        )
    # Padded to metres, at the middle of the square.
    east = (digits[:half] + "50000")[:5]
    north = (digits[half:] + "50000")[:5]
    try:
        lat, lon = mgrs.MGRS().toLatLon(f"{int(zone):02d}{square}{east}{north}")
    except mgrs.core.MGRSError:
        raise InputError(
            Fault("bad_coordinates", "{given} is not an MGRS square that exists", given=check.shown(text))
        ) from None
    # The library only warns of a square that is outside its band.
    band_south = 8 * "CDEFGHJKLMNPQRSTUVWX".index(square[0]) - 80
    if not band_south - 0.5 <= lat <= band_south + (12.5 if square[0] == "X" else 8.5):
        raise InputError(
            Fault(
                "bad_coordinates",
                "{given} is not an MGRS square that exists in band {band}",
                given=check.shown(text),
                band=square[0],
            )
        )
    return lon, lat


def utm_zone_of(crs: str) -> str | None:
    """Return such as "32N", or None for a system that is not UTM."""
    zone: str | None = transformer_from(crs).source_crs.utm_zone
    return zone


def is_on_datum(crs: str, datum: str) -> bool:
    return bool(transformer_from(crs).source_crs.datum == transformer_from(datum).source_crs.datum)


def _is_south(letter: str, northing: float, crs: str | None, origin: Origin | None) -> bool:
    own_zone = utm_zone_of(crs) if crs else None
    mission_is_south = origin.lat < 0 if origin else None
    if own_zone:
        mission_is_south = own_zone.endswith("S")
    if letter in ("NORTH", "SOUTH"):
        return letter == "SOUTH"
    if letter == "S":
        # It is the hemisphere or the band, and a northing in the band's range could be either.
        return bool(mission_is_south) or not _BAND_S_NORTHINGS[0] <= northing <= _BAND_S_NORTHINGS[1]
    if letter:
        return letter < "N"
    if mission_is_south is None:
        raise InputError(
            Fault(
                "bad_coordinates", "its UTM zone has no hemisphere; write such as 32N, or give the start's lat and lon"
            )
        )
    return mission_is_south


@functools.lru_cache(128)
def _utm_crs(zone: int, is_south: bool, datum_of: str) -> str:
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import UTMConversion

    geodetic = transformer_from(datum_of).source_crs.geodetic_crs
    return str(ProjectedCRS(UTMConversion(str(zone), "S" if is_south else "N"), geodetic_crs=geodetic).to_wkt())


def crs_of_row(stated: RowSystem, northing: float, crs: str | None, origin: Origin | None) -> str:
    """Return a row's coordinate system. The file's `crs` and the mission's `origin` fill in what it leaves open."""
    if stated.crs:
        return stated.crs
    if not stated.zone:
        return stated.datum
    file_datum = crs if crs and utm_zone_of(crs) else "4326"
    return _utm_crs(stated.zone, _is_south(stated.letter, northing, crs, origin), stated.datum or file_datum)
