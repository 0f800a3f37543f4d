"""Places in a mission file: `x` and `y`, `lat` and `lon`, or `easting` and `northing`."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ....compute.arrays import Floats
from ....faults import Fault, Key
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission_parts import Origin, Point
from ...entries import remedies_in_entry
from ..values.fields import Fields
from ..values.grids import to_degrees, utm_zones_near
from ..values.mission_keys import PLACE_KEYS, PLACE_PAIRS

if TYPE_CHECKING:
    from ....geometry.geodesy import LocalFrame

NEEDS_ORIGIN = Fault("origin_needed", "lat and lon need an {key.origin}, or a {key.start} that has lat and lon")
_NEAR_DEGREES = 4


def needing_crs(cause: str, origin: Origin | None = None, point: Point | None = None) -> Fault:
    """Return the fault of coordinates in a grid that is not named. The `cause` ends in its own punctuation.

    Its choices are the UTM zones that put a `point` of those near the `origin`.
    """
    choices = utm_zones_near(origin, point) if origin and point else []
    return Fault(
        "crs_needed",
        "{cause} give their coordinate system",
        typed=" in the mission, such as 'crs: EPSG:32632'",
        remedies=remedies_in_entry("crs", choices),
        cause=cause,
        answer=Key("crs"),
        choices=choices,
    )


def is_geographic(fields: Fields) -> bool:
    given = [" and ".join(pair) for pair in PLACE_PAIRS if pair[0] in fields or pair[1] in fields]
    if len(given) > 1:
        raise InputError(Fault("keys_conflict", "give {first}, or {second}, not both", first=given[0], second=given[1]))
    return bool(given) and given != ["x and y"]


@dataclass(frozen=True)
class Places:
    """Reads places, given in metres or as latitude and longitude, into the mission's frame.

    `is_lost` says that the origin could not be read. Places are then checked, but all put at x = y = 0.
    """

    origin: Origin | None
    crs: str | None = None
    is_lost: bool = False

    @property
    def frame(self) -> "LocalFrame":
        # Missions in metres do not wait for pyproj.
        from ....geometry.geodesy import LocalFrame

        if self.origin is None:
            raise InputError(NEEDS_ORIGIN)
        return LocalFrame(self.origin)

    def on_earth(self, fields: Fields) -> Origin:
        if "easting" not in fields and "northing" not in fields:
            return Origin(*check.together(lambda: fields.coordinate("lat"), lambda: fields.coordinate("lon")))
        if self.crs is None:
            raise InputError(needing_crs("for easting and northing,"))
        lon, lat = to_degrees(self.crs, [np.array([fields.numbers("easting", "northing")])])[0][0].tolist()
        if not (math.isfinite(lat) and math.isfinite(lon)):
            raise InputError(
                Fault(
                    "bad_coordinates",
                    "its easting and northing are nowhere on Earth in the {key.crs} {crs}",
                    crs=self.crs,
                ),
                field="easting",
            )
        return Origin(lat, lon)

    def point(self, fields: Fields) -> Point:
        if not any(key in fields for key in PLACE_KEYS):
            fields.stop_if_refused(*PLACE_KEYS)
        if not is_geographic(fields):
            x, y = fields.numbers("x", "y")
            return x, y
        place = self.on_earth(fields)
        return (0.0, 0.0) if self.is_lost else self.frame.to_local(place.lat, place.lon)

    def convergence(self, fields: Fields) -> float:
        """Return the angle to add to a yaw given at a place, in radians.

        Bearings at a lat and lon are from true north there, and those at an x and y from the y axis.
        """
        return self.frame.convergence(*self.point(fields)) if is_geographic(fields) and not self.is_lost else 0.0

    def degree_order(self, points: Floats) -> int:
        """Return 1 if rows given as metres look like longitude and latitude, -1 for the reverse, or else 0."""
        if self.origin is None or not (points % 1).any():
            return 0
        gaps = {}
        for order, (lon, lat) in ((1, points.T), (-1, points.T[::-1])):
            gaps[order] = math.inf
            if np.abs(lon).max() <= 360 and np.abs(lat).max() <= 90 and np.ptp(lat) < 45:
                gaps[order] = np.hypot((lon - self.origin.lon + 180) % 360 - 180, lat - self.origin.lat).min()
        order = min(gaps, key=gaps.__getitem__)
        return order if gaps[order] < _NEAR_DEGREES else 0

    def look_like_degrees(self, points: list[Point]) -> bool:
        """Tell whether places given in metres all lie at the origin's latitude and longitude."""
        if self.origin is None or not any(x % 1 or y % 1 for x, y in points):
            return False
        orders = (self.origin.lat, self.origin.lon), (self.origin.lon, self.origin.lat)
        return any(all(math.dist(point, order) < _NEAR_DEGREES for point in points) for order in orders)
