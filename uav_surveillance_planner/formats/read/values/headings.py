"""The names that people give their columns and properties."""

import difflib
import functools
import re
from collections.abc import Iterable
from typing import Any

from ....faults import Fault, Key
from ....values import validation as check
from ....values.errors import InputError
from .numbers import tidy
from .units import FOOT, LENGTHS, parse_quantity

# In order of preference, for a file that has several.
_NAME_HEADINGS: tuple[str, ...] = (
    *("name", "targetname", "sitename", "pointname", "target", "label", "title", "site", "waypoint", "id"),
    *("zonename", "identifier", "ident", "bezeichnung", "nom", "nombre"),
)
# What a register of assets calls each one, as in "Structure ID" and "Tower Height".
_THINGS = (
    *("structure", "tower", "pole", "pylon", "mast", "asset", "turbine", "building", "antenna", "tree", "facility"),
    *("station", "bridge", "well", "nest", "plot", "obstacle", "site", "point", "target", "waypoint", "marker"),
    *("poi", "task", "location", "object", "feature"),
)
_NAME_HEADINGS += tuple(
    thing + ending
    for ending in ("name", "id", "number", "no", "nr", "ref", "tag")
    for thing in _THINGS
    # ArcGIS numbers every feature so.
    if thing + ending != "objectid"
)
# A column that is headed only by one of these numbers them. The other things' may as well hold a type, or a yes or no.
_NAME_HEADINGS += ("pylon", "tower", "pole", "turbine")
_PLACES = {
    "lat": "lat latitude gpslatitude breite breitengrad latitud latd deglat degreeslatitude",
    "lon": "lon lng long longitude gpslongitude länge längengrad longitud lond longd deglon degreeslongitude",
    "x": "x east",
    "y": "y north",
    "easting": "easting eastings rechtswert utme utmx utmeasting pointx xcoord xcoordinate",
    "northing": "northing northings hochwert utmn utmy utmnorthing pointy ycoord ycoordinate",
    "wkt": "wkt geometry geom thegeom wktgeom geometrywkt shape",
    "lat, lon": "coordinates coordinate coords latlon latlong latlng latitudelongitude gps gpscoordinates position "
    "location geopoint koordinaten",
    "lon, lat": "lonlat longlat lnglat longitudelatitude",
    "grid reference": "mgrs usng utm utmref utmcoordinates mgrsgrid mgrscoordinates grid gridref gridreference",
}
_REQUIREMENTS = {
    "view": "view viewtype",
    "loops": "loops loop orbits laps",
    "dwell_time": "dwelltime dwell",
    "dwell_minutes": "dwellmin dwellminutes dwelltimemin dwelltimeminutes",
    "tilt_deg": "tilt tiltrange",
    "tilt_min_deg": "tiltmin mintilt tiltfrom",
    "tilt_max_deg": "tiltmax maxtilt tiltto",
    "azimuth_deg": "azimuth azimuthrange",
    "azimuth_from_deg": "azimuthfrom azfrom azimuthstart azimuthmin",
    "azimuth_to_deg": "azimuthto azto azimuthend azimuthmax",
    # A plain "height" is as often the site's elevation.
    "height": "aimheight tipheight heightagl heightaboveground "
    + " ".join(f"{thing}height" for thing in _THINGS if thing not in ("site", "point", "waypoint", "location")),
    "elevation": "elevation elev ele groundelevation groundelev groundlevel groundheight baseelevation baseelev "
    "siteelevation altitude alt gpsaltitude z amsl masl elevationamsl elevationmsl heightamsl geländehöhe",
    "max_range": "maxrange",
    "resolution": "resolution gsd groundresolution groundsampledistance",
    "min_share": "minshare",
    "overlap": "overlap overlaps imageoverlap photooverlap",
    "forward_overlap": "forwardoverlap frontoverlap frontaloverlap fwdoverlap alongtrackoverlap frontlap forwardlap "
    "fwdlap endlap overlapforward overlapfront overlapfrontal overlapfwd overlapalong längsüberlappung",
    "side_overlap": "sideoverlap lateraloverlap crosstrackoverlap acrosstrackoverlap sidelap overlapside "
    "overlaplateral overlapacross querüberlappung",
    "width": "width",
    "corridor_width": "corridorwidth corrwidth stripwidth scanwidth surveywidth rowwidth rightofwaywidth easementwidth",
    "from_side": "fromside viewside viewfromside",
    "edge": "edge edges edgeonly edgesonly perimeteronly outlineonly",
    "allow_gaps": "allowgaps gapsallowed",
    "nadir": "nadir straightdown",
    "own_lanes": "ownlanes",
    "window": "window windows timewindow timewindows imagingwindow zeitfenster",
    "opens": "opens windowopens windowopen windowstart windowfrom notbefore earliesttime",
    "closes": "closes windowcloses windowclose windowend windowto notafter latesttime",
    # A shapefile cuts its headings to ten characters.
    "cut tilt_min_deg": "tiltmind",
    "cut tilt_max_deg": "tiltmaxd",
    "cut azimuth_from_deg": "azimuthfr",
    "cut forward_overlap": "forwardov frontover frontalov",
    "cut side_overlap": "sideoverl",
    "cut corridor_width": "corridorw",
    "cut window": "timewindo",
    "cut opens": "windowope windowsta windowfro",
    "cut closes": "windowclo",
}
LENGTH_COLUMNS = ("height", "elevation", "max_range")
_UNITS = {
    **dict.fromkeys(("x", "y", "easting", "northing"), "m"),
    **dict.fromkeys((*LENGTH_COLUMNS, "width", "corridor_width"), "m metres meters ft feet"),
    **dict.fromkeys(("overlap", "forward_overlap", "side_overlap"), "pct pc perc percent percentage"),
    **dict.fromkeys(("from_side", "edge", "allow_gaps", "nadir", "own_lanes"), ""),
    **dict.fromkeys(("window", "opens", "closes"), "at time s sec seconds min minutes hhmm local utc"),
    "resolution": "m mpx cm cmpx mm mmpx",
    "min_share": "",
    "dwell_time": "s sec seconds",
    "view": "",
    "loops": "",
}
_KEY_OF = {
    heading + unit: key.removeprefix("cut ")
    for key, headings in (_PLACES | _REQUIREMENTS).items()
    for heading in headings.split()
    for unit in ("", *_UNITS.get(key, "deg degree degrees grad dd dms wgs84").split())
}
# These count only in a mission that can use them, since a file may have them for other reasons.
_SHARING = {"priority": "priority", "prio": "priority", "aircraft": "aircraft"}
# A register may give these in two units or two ways.
_FIRST_OF_SEVERAL = ("elevation", "grid reference", "width", "corridor_width")
PLACE_COLUMNS = frozenset(_PLACES)
_REQUIREMENT_WORDS = [
    word for word, key in _KEY_OF.items() if key not in (*PLACE_COLUMNS, "elevation", "width", "edge")
]
_TELLING = re.compile(
    r"radius|orbit|loiter|loop|dwell(?!ing)|hover|tilt|azimuth|gimbal|pitch|standoff|^heightm?$|^poi(?!nt)|^turns|"
    r"overlap|sidelap|frontlap|buffer|swath|window|earliest|deadline"
)


@functools.lru_cache(4096)
def squeezed(heading: str) -> str:
    """Return a heading in lower case, with only its letters and digits."""
    return re.sub(r"[\W_]+", "", tidy(heading).lower())


def words_of(heading: str) -> list[str]:
    """Split a heading at its punctuation, digits and capitals."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).lower())


def length_in(key: str, heading: str, value: Any, decimal_marks: str) -> float:
    """Return a property in metres. Its unit is its own, or else the one that its heading names."""
    unit = FOOT if squeezed(heading).endswith(("ft", "feet")) else 1.0
    if isinstance(value, str):
        return parse_quantity(key, value, LENGTHS, decimal_marks, unit)
    return check.number(key, value) * unit


def resolution_unit(heading: str) -> float:
    """Return the metres in the unit that a heading such as "GSD (cm/px)" names."""
    word = squeezed(heading).removesuffix("px")
    if word.endswith("cm"):
        return 0.01
    return 0.001 if word.endswith("mm") else 1.0


def key_of(heading: str) -> str | None:
    """Return the mission key that a heading stands for, if any."""
    return _KEY_OF.get(squeezed(heading)) or _SHARING.get(squeezed(heading))


def known_columns(headings: Iterable[str], keys: Iterable[str]) -> dict[str, str]:
    """Return the heading that gives each of the keys, where one does."""
    columns: dict[str, str] = {}
    wanted = set(keys)
    for heading in headings:
        key = key_of(heading)
        if key in wanted:
            if key in columns and key in _FIRST_OF_SEVERAL:
                continue
            if key in columns:
                raise InputError(
                    Fault(
                        "ambiguous_columns",
                        "{first} and {second} both give {field}",
                        first=check.shown(columns[key]),
                        second=check.shown(heading.strip()),
                        field=Key(key),
                    )
                )
            columns[str(key)] = heading
    return columns


@functools.lru_cache(256)
def name_heading(headings: tuple[str, ...]) -> str | None:
    words = [squeezed(heading) for heading in headings]
    return next((headings[words.index(word)] for word in _NAME_HEADINGS if word in words), None)


def resembles_a_requirement(heading: str) -> bool:
    word = squeezed(heading)[:60]
    alike = [known for known in _REQUIREMENT_WORDS if known[:1] == word[:1]]
    return bool(_TELLING.search(word) or ("dwell" not in word and difflib.get_close_matches(word, alike, 1, 0.8)))
