"""Converts between the places in a mission file and those on the page."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ...faults import Fault
from ...formats.read.locating.places import Places, is_geographic
from ...formats.read.locating.sources import crs_in
from ...formats.read.mission_file import places_of
from ...formats.read.values.fields import Fields, as_number, plain_key
from ...formats.read.values.mission_keys import PLACE_KEYS
from ...plotting.page.chart import Chart
from ...values import validation as check
from ...values.errors import InputError
from .values import Values, value_at

Place = list[float]
_PLACING_KEYS = {"crs", "origin", "launch", "start", "fleet", *PLACE_KEYS}
_NO_ORIGIN = Fault("not_on_the_map", "the mission has no origin")


def has_beginning(values: Values) -> bool:
    """Tell whether a mission has a launch or a start."""
    owners = (values, value_at(values, ["fleet", 0]))
    return any(value_at(owner, [key]) for owner in owners for key in ("launch", "start"))


def _only_placing(values: Any) -> Any:
    """Return just the keys that say where a mission is, so that a mistake in any other takes nothing off the map."""
    if isinstance(values, list):
        return [_only_placing(entry) for entry in values[:1]]
    if isinstance(values, dict):
        return {key: _only_placing(own) for key, own in values.items() if plain_key(key) in _PLACING_KEYS}
    return values


class Placing:
    """The map of one mission. It is on Earth unless the mission begins at an x and a y, with no origin."""

    def __init__(self, values: Values) -> None:
        self.places = Places(None)
        self.is_on_earth = True
        with suppress(InputError):
            fields = Fields(_only_placing(values), None)
            self.places = Places(None, crs_in(fields))
            self.places = places_of(fields, self.places.crs)
            self.is_on_earth = self.places.origin is not None
        self.chart = Chart(self.places.origin)

    def place_of(self, entry: Any) -> Place:
        """Return where on the page a corner or a thing of the file is."""
        if not isinstance(entry, dict):
            point = [as_number("a corner", each) for each in check.pair("a corner", entry)]
        elif not is_geographic(fields := Fields(_only_placing(entry), None)):
            point = fields.numbers("x", "y")
        elif self.is_on_earth:
            place = self.places.on_earth(fields)
            return [place.lat, self.chart.unbroken(place.lon)]
        else:
            raise InputError(_NO_ORIGIN)
        if self.is_on_earth and self.places.origin is None:
            raise InputError(_NO_ORIGIN)
        return self.chart.places(point)[0]

    def in_metres(self, place: Sequence[float]) -> dict[str, float]:
        x, y = self.chart.point(place)
        return {"x": round(x, 1), "y": round(y, 1)}

    def keys_for(self, place: Sequence[float]) -> dict[str, float]:
        """Return the keys that put a new thing at a place."""
        north, east = (check.number("a place", each) for each in check.pair("a place", place))
        if self.is_on_earth:
            return {"lat": round(north, 6), "lon": round((east + 180) % 360 - 180, 6)}
        return self.in_metres([north, east])

    def corner_for(self, place: Sequence[float]) -> Any:
        keys = self.keys_for(place)
        return keys if self.is_on_earth else list(keys.values())
