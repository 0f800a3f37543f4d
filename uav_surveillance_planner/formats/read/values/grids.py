"""Coordinate systems other than WGS 84 degrees."""

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ....compute.arrays import Floats
from ....faults import Fault
from ....values import validation as check
from ....values.errors import InputError
from ....values.mission_parts import Origin, Point

_NOTABLE_METRES = 5
_NEAR_METRES = 30e3


@functools.lru_cache(16)
def transformer_from(crs: str) -> Any:
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    # These options of a PROJ string open other files.
    if "+nadgrids=" in crs.replace("+nadgrids=@null", "") or "+geoidgrids=" in crs or "+init=/" in crs:
        raise InputError(Fault("crs_unknown", "{key.crs} names a grid file, which is not opened; give an EPSG code"))
    try:
        system = CRS.from_user_input(f"EPSG:{crs}" if crs.isdigit() else crs)
        if system.is_projected or system.is_geographic:
            return Transformer.from_crs(system.to_2d(), "EPSG:4326", always_xy=True)
    except ProjError:
        pass
    raise InputError(
        Fault(
            "crs_unknown",
            "{key.crs} {given} is not a known map or grid; give a code such as EPSG:32632",
            given=check.shown(crs),
        )
    )


def to_degrees(crs: str, parts: Sequence[Floats]) -> list[Floats]:
    """Convert rows of easting and northing to rows of longitude and latitude."""
    transformer = transformer_from(crs)
    points = np.vstack([np.zeros((0, 2)), *parts])
    if not len(points):
        return list(parts)
    # One point would be taken for a scalar.
    converted = np.column_stack(transformer.transform(*np.vstack([points, points[:1]]).T))[:-1]
    if np.isfinite(converted[0]).all():
        _report_accuracy(transformer)
    return np.split(converted, np.cumsum([len(part) for part in parts])[:-1])


def utm_zones_near(origin: Origin, point: Point) -> list[str]:
    """Return the codes of the UTM zones on WGS 84 in which an easting and northing lie near an origin."""
    own_zone = int((origin.lon + 180) // 6)
    first_code = 32601 if origin.lat >= 0 else 32701
    found = []
    for zone in (own_zone, own_zone - 1, own_zone + 1):
        crs = f"EPSG:{first_code + zone % 60}"
        in_grid = transformer_from(crs).transform(origin.lon, origin.lat, direction="INVERSE")
        if math.dist(in_grid, point) < _NEAR_METRES:
            found.append(crs)
    return found


def _report_accuracy(transformer: Any) -> None:
    from pyproj.exceptions import ProjError

    try:
        used = transformer.get_last_used_operation()
    except (ProjError, NotImplementedError):
        used = transformer
    error = math.inf if "allpark" in used.description else used.accuracy
    if error > _NOTABLE_METRES:
        size = "hundreds of metres" if error == math.inf else f"{error:g} m"
        check.notice(
            Fault(
                "places_imprecise",
                "its datum's shift to WGS 84 is known here only roughly, so places may be off by {size}",
                size=size,
            )
        )
