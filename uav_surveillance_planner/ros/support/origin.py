"""The origin as parameters, and as a stated fix."""

import math

from sensor_msgs.msg import NavSatFix, NavSatStatus

from ...values.mission_parts import Origin
from .parameters import Settings, Spec

ORIGIN_PARAMETERS = (
    Spec("origin_lat", math.nan, "Latitude of x = y = 0 (degrees); NaN if unknown", (-90, 90)),
    Spec("origin_lon", math.nan, "Longitude of x = y = 0 (degrees); NaN if unknown", (-180, 180)),
    Spec("origin_elevation", math.nan, "Ground height above sea level there (m); NaN if unknown", (-500, 9000)),
)


def origin_of(settings: Settings, heard: Origin | None) -> Origin | None:
    """Return the origin, from the parameters or else as heard on the topics.

    A fix's altitude is above the ellipsoid, so it is never used.
    """
    lat, lon, elevation = (settings[spec.name] for spec in ORIGIN_PARAMETERS)
    if math.isnan(lat) and math.isnan(lon):
        if heard is None:
            return None
        lat, lon = heard.lat, heard.lon
    if math.isnan(elevation):
        elevation = heard.elevation if heard else None
    return Origin(lat, lon, elevation)


def origin_settings(origin: Origin | None) -> Settings:
    values = (origin.lat, origin.lon, origin.elevation) if origin else ()
    return {spec.name: math.nan if v is None else v for spec, v in zip(ORIGIN_PARAMETERS, values, strict=False)}


def names_a_place(message: NavSatFix) -> bool:
    """Judge a stated origin, which comes from no receiver and so may leave its status unset."""
    # Receivers report 0, 0 before they have a fix, and not all of them say so.
    return bool(message.status.status != NavSatStatus.STATUS_NO_FIX and (message.latitude or message.longitude))
