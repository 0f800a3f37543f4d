"""The places of a map page. A place is [latitude, longitude], or with no origin [y, x]."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ...geometry.airspace import Barrier
from ...geometry.geodesy import LocalFrame
from ...values.mission_parts import Origin, Point


class Chart:
    """The conversion between a mission's metres and the page's places."""

    def __init__(self, origin: Origin | None) -> None:
        self._frame = LocalFrame(origin) if origin else None

    def unbroken(self, lon: Any) -> Any:
        """Return longitudes that do not jump at the date line."""
        middle = self._frame.origin.lon if self._frame else 0.0
        return middle + (lon - middle + 180) % 360 - 180

    def places(self, points: Any) -> list[list[float]]:
        x, y = np.asarray(points, float).reshape(-1, 2).T
        if self._frame is None or not len(x):
            return np.column_stack([y, x]).round(2).tolist()
        lat, lon = self._frame.to_geographic(x, y)
        return np.column_stack([lat, self.unbroken(lon)]).round(7).tolist()

    def point(self, place: Sequence[float]) -> Point:
        """Return the metres of one place."""
        north, east = place
        if self._frame is None:
            return east, north
        return self._frame.to_local(north, (east + 180) % 360 - 180)

    def ring(self, barrier: Barrier) -> list[list[float]]:
        return self.places(shapely.get_coordinates(shapely.LineString(barrier.outline()).segmentize(2000)))
