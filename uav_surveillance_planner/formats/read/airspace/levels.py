"""A zone's floor and ceiling, and whether the flight is wholly under the one or over the other."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ....values.mission import Mission
from ..values.units import FOOT, metres_in

# What properties call each edge, as in "lower_unit" and "floor_ft_agl".
_WORDS = {"floor": ("lower", "floor", "lowerlimit"), "ceiling": ("upper", "ceiling", "upperlimit")}
_MORE_KEYS = {
    "floor": ("lowerval", "lowerceiling", "loweralt", "loweraltitude", "altlower"),
    "ceiling": ("upperval", "upperceiling", "upperalt", "upperaltitude", "altupper"),
}
_UNIT_ENDINGS = ("unit", "uom")
_DATUM_ENDINGS = ("reference", "verticalreference", "code", "ref")
# For each datum: whether it is the ground, and how far from the stated height an edge can turn out.
# A flight level moves with the pressure and the air's warmth, and the ellipsoid is up to 86 m from sea level.
_DATUMS = {
    **dict.fromkeys(("AGL", "GND", "SFC", "ASFC", "AGND"), (True, 0.0)),
    **dict.fromkeys(("AMSL", "MSL", "ASL", "ALT"), (False, 0.0)),
    **dict.fromkeys(("STD", "FL"), (False, 600.0)),
    "WGS84": (False, 90.0),
}
_FLIGHT_LEVEL_DOUBT = 0.1
_STATED = re.compile(r"(FL)? ?(\d{1,6}(?:\.\d{1,2})?) ?(FT|FEET|F|'|M(?!SL))? ?([A-Z]+|WGS84)?")
# Other headings for how high a zone reaches. They seldom have a datum, so nothing is flown over on their word.
_TOP = re.compile(r"(top|height|(max|maximum|top)(height|alt|altitude)|(height|alt|altitude)max)(m|ft)?(agl|amsl|msl)?")
# openAIP numbers its units and datums.
_OPENAIP_UNITS = {"0": "M", "1": "FT", "6": "FL"}
_OPENAIP_DATUMS = {"0": "GND", "1": "MSL", "2": "STD"}


class Level(NamedTuple):
    """A zone's "floor" at its lowest, or its "ceiling" at its highest. Its datum is None if the file does not say."""

    edge: str
    metres: float
    is_above_ground: bool | None


def _first(properties: Mapping[str, Any], keys: list[str]) -> Any:
    return next((properties[key] for key in keys if key in properties), "")


def _is_facility_map(properties: Mapping[str, Any]) -> bool:
    return "unit" in properties and any(key.startswith(("apt1", "mapeff")) for key in properties)


def _stated(properties: Mapping[str, Any], edge: str) -> tuple[str, str, str]:
    """Return an edge's value, unit and datum, as they are written."""
    words = _WORDS[edge]
    value = _first(properties, [*words, *_MORE_KEYS[edge]])
    unit = _first(properties, [*(word + end for word in words for end in _UNIT_ENDINGS), "uomdimensions", "uom"])
    datum = _first(properties, [word + end for word in words for end in _DATUM_ENDINGS])
    if isinstance(value, dict):
        unit = str(value.get("unit", ""))
        datum = str(value.get("referenceDatum", ""))
        return str(value.get("value")), _OPENAIP_UNITS.get(unit, unit), _OPENAIP_DATUMS.get(datum, datum)
    if _is_facility_map(properties) and edge == "ceiling":
        return "", "", ""
    if _is_facility_map(properties) and value == "":
        # A cell of the FAA's facility map allows flight up to its ceiling, so what is barred begins there.
        return str(properties.get("ceiling")), str(properties["unit"]), "AGL"
    if value == "":
        for key in properties:
            if named := re.fullmatch(f"(?:{'|'.join(words)})(m|ft)(agl|amsl|msl|)", key):
                return str(properties[key]), named[1], named[2] or str(datum)
    return str(value), str(unit), str(datum)


def _level(properties: Mapping[str, Any], edge: str) -> Level | None:
    """Return a zone's floor or ceiling, or None if it cannot be read."""
    value, unit, datum = _stated(properties, edge)
    stated = _STATED.fullmatch(" ".join(value.upper().split()))
    if not stated:
        return None
    unit = (stated[1] or stated[3] or unit).upper().replace("'", "FT")
    outward = -1 if edge == "floor" else 1
    if unit == "FL":
        metres = float(stated[2]) * 100 * FOOT * (1 + outward * _FLIGHT_LEVEL_DOUBT)
        return Level(edge, metres + outward * _DATUMS["FL"][1], False)
    is_above_ground, doubt = _DATUMS.get((stated[4] or datum).upper(), (None, 0.0))
    # With no unit, feet put a floor lowest and metres put a ceiling highest.
    size = metres_in(unit) or (FOOT if edge == "floor" else 1.0)
    return Level(edge, float(stated[2]) * size + outward * doubt, is_above_ground)


def floor_of(properties: Mapping[str, Any]) -> Level | None:
    """Return a zone's floor, or None if it starts at the ground or does not say.

    The keys of `properties` are squeezed headings.
    """
    text = " ".join(_stated(properties, "floor")[0].upper().split())
    if text in ("", "NONE", "GND", "SFC", "SURFACE", "GROUND") or re.match(r"0+(\.0*)?(?![\d.,])", text):
        return None
    return _level(properties, "floor") or Level("floor", 0.0, None)


def ceiling_of(properties: Mapping[str, Any]) -> Level | None:
    """Return a zone's ceiling, or None if it has none that can be trusted. Some files write 0 for no limit."""
    ceiling = _level(properties, "ceiling")
    if ceiling is None or ceiling.is_above_ground is None or not ceiling.metres:
        return None
    return ceiling


def _states_a_top(properties: Mapping[str, Any]) -> bool:
    """Tell whether a zone's properties give any figure for its top. Some files write 0 or UNL for none."""
    values = [_stated(properties, "ceiling")[0], *(value for key, value in properties.items() if _TOP.fullmatch(key))]
    return any(re.search("[1-9]", str(value)) for value in values)


@dataclass(frozen=True)
class FlightHeights:
    """The least and greatest height of the flight, above the ground and above sea level; None if not known.

    Over terrain they are only expected, so a zone that they clear is still checked against the finished track.
    `most` is the greatest height above the ground that the flight is allowed.
    """

    above_ground: tuple[float, float]
    above_sea: tuple[float, float] | None
    is_over_terrain: bool
    most: float

    def is_clear_of(self, level: Level) -> bool | None:
        """Return whether the flight is under a floor or over a ceiling; None if they cannot be compared."""
        if level.is_above_ground is None:
            # With no datum, it must be clear whichever is meant.
            if all(self.is_clear_of(level._replace(is_above_ground=each)) for each in (True, False)):
                return True
            return None
        heights = self.above_ground if level.is_above_ground else self.above_sea
        if heights is None:
            return None
        if level.edge == "floor":
            return level.metres > heights[1]
        return self.is_over_terrain and level.metres < heights[0]

    def might_pass_over(self, properties: Mapping[str, Any]) -> bool:
        """Tell whether a zone has a ceiling that is not known to be out of the flight's reach."""
        ceiling = ceiling_of(properties)
        if ceiling is None:
            return _states_a_top(properties)
        if ceiling.is_above_ground:
            return ceiling.metres < self.most
        if self.above_sea is None:
            return True
        highest_ground = self.above_sea[1] - self.above_ground[1]
        return ceiling.metres < highest_ground + self.most


def flight_heights(mission: Mission) -> FlightHeights:
    altitude = max(vehicle.altitude for vehicle in mission.vehicles)
    if mission.terrain is None:
        elevation = mission.origin.elevation if mission.origin else None
        above_sea = None if elevation is None else (elevation + altitude, elevation + altitude)
        return FlightHeights((altitude, altitude), above_sea, False, altitude)
    from ....elevation.ground import ground_of

    least = mission.terrain.min_height
    preferred = min(max(altitude, least), mission.terrain.max_height or math.inf)
    ground = ground_of(mission).heights(*np.array(mission.anchors).T)
    known = ground[~np.isnan(ground)].tolist()
    above_sea = (min(known) + least, max(known) + preferred) if known else None
    return FlightHeights((least, preferred), above_sea, True, mission.terrain.max_height or math.inf)
