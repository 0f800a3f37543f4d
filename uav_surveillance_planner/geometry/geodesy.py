"""Between WGS 84 and the mission's metres: an azimuthal equidistant map about the origin."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

from ..compute.arrays import Floats
from ..faults import Fault, Figure
from ..values import limits
from ..values import validation as check
from ..values.errors import InputError, LimitError
from ..values.mission_parts import Origin, Point
from ..values.plan import Plan

_WGS84 = Geod(ellps="WGS84")


class LocalFrame:
    """The mission's map: metres east and north of an origin, on an azimuthal equidistant projection."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin

    def _distance(self, lat: float, lon: float) -> float:
        return _WGS84.inv(self.origin.lon, self.origin.lat, lon, lat)[2] if abs(lat) <= 90 else math.inf

    def to_local(self, lat: float, lon: float) -> Point:
        place = Origin(lat, lon)
        bearing, _, distance = _WGS84.inv(self.origin.lon, self.origin.lat, place.lon, place.lat)
        if distance > limits.GEOGRAPHIC_METRES:
            raise self._too_far(lat, lon, distance)
        return distance * math.sin(math.radians(bearing)), distance * math.cos(math.radians(bearing))

    def to_local_unchecked(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        """Map many places, however far away."""
        lons = np.full(len(lat), self.origin.lon)
        lats = np.full(len(lat), self.origin.lat)
        bearing, _, distance = map(np.array, _WGS84.inv(lons.tolist(), lats.tolist(), lon.tolist(), lat.tolist()))
        return distance * np.sin(np.radians(bearing)), distance * np.cos(np.radians(bearing))

    def _too_far(self, lat: float, lon: float, distance: float) -> InputError:
        hint = ""
        if self._distance(lon, lat) <= limits.GEOGRAPHIC_METRES:
            hint = ". Latitude and longitude look swapped, here or in the origin or start"
        elif min(self._distance(-lat, lon), self._distance(lat, -lon)) <= limits.GEOGRAPHIC_METRES:
            hint = ". A sign looks wrong: south and west are negative"
        fault = Fault(
            "far_from_origin",
            "lat {lat:g}, lon {lon:g} is {distance:.0f} from the origin; the limit is {limit:.0f}, "
            "which keeps the map's distortion under 0.1%{hint}",
            lat=lat,
            lon=lon,
            distance=Figure(distance / 1000, "km"),
            limit=Figure(limits.GEOGRAPHIC_METRES / 1000, "km"),
            hint=hint,
        )
        return LimitError(fault)

    def _outward(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats, Floats]:
        east, north = np.atleast_1d(np.asarray(x, float), np.asarray(y, float))
        bearing = np.degrees(np.arctan2(east, north))
        lons = np.full(east.shape, self.origin.lon)
        lats = np.full(east.shape, self.origin.lat)
        lon, lat, back = _WGS84.fwd(lons.tolist(), lats.tolist(), bearing.tolist(), np.hypot(east, north).tolist())
        return np.array(lat), np.array(lon), np.radians((np.array(back) - bearing) % 360 - 180)

    def to_geographic(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """Return latitudes and longitudes."""
        return self._outward(x, y)[:2]

    def place(self, x: float, y: float) -> tuple[float, float]:
        lat, lon = self.to_geographic(x, y)
        return float(lat[0]), float(lon[0])

    def convergence(self, x: float, y: float) -> float:
        """Return what to add to a yaw from true east at a place to get a yaw in this frame."""
        return float(self._outward(x, y)[2][0])


def frame_of(plan: Plan) -> LocalFrame:
    if plan.mission.origin is None:
        raise InputError(
            Fault(
                "not_on_earth",
                "the mission has no {key.origin}, so its place on Earth is unknown; add one",
                typed=", or give --origin",
                path=("origin",),
            )
        )
    # Over terrain, a track's heights are from sea level.
    return LocalFrame(replace(plan.mission.origin, elevation=0.0) if plan.mission.terrain else plan.mission.origin)


def origin_under(lat: float, lon: float, x: float, y: float) -> Origin:
    """Return the origin that puts a geographic place at `x, y`."""
    check.number("distance from the origin", math.hypot(x, y), 0, limits.GEOGRAPHIC_METRES)
    seen_from_place = LocalFrame(Origin(lat, lon))
    origin = Origin(lat, lon)
    turn = 0.0
    for _ in range(8):
        back = -complex(x, y) * complex(math.cos(turn), -math.sin(turn))
        origin = Origin(*seen_from_place.place(back.real, back.imag))
        turn = LocalFrame(origin).convergence(x, y)
    return origin
