"""The figures of a first map, from its camera and its resolution."""

import math

from ... import validation as check
from ...errors import InputError
from ...formats.read.cameras import named_camera
from ...formats.read.values.named_cameras import CAMERAS

# Along the track and across it, as the makers of mapping software advise for most ground.
USUAL_MAP_OVERLAP = (0.75, 0.65)
_USUAL_SPEED = 18.0
# The limit for drones in most countries, unless they have a permit.
_USUAL_CEILING = 120.0


def _pixel_angle(camera: str) -> float:
    check.choice("--camera", camera, CAMERAS)
    return named_camera(camera).pixel_angle


def _centimetres(resolution: float) -> str:
    return f"{100 * resolution:.3g} cm"


def map_speed(speed: float | None) -> float:
    """Return the airspeed that was given, or else a usual one, with a notice."""
    if speed is not None:
        return speed
    check.notice(f"no --speed was given, so the mission has {_USUAL_SPEED:g} m/s; put your aircraft's own in its place")
    return _USUAL_SPEED


def map_altitude(camera: str | None, resolution: float | None, altitude: float | None, most: float | None) -> float:
    """Return the height from which a bundled camera gives a resolution, or a lower one that was asked for.

    `most` is the greatest height above the ground that is allowed, if there is one.
    """
    if altitude is not None and most is not None and altitude > most:
        raise InputError(f"--altitude {altitude:g} is above --max-height {most:g}")
    if camera is None:
        raise InputError(f"--map needs --camera NAME, one of {', '.join(CAMERAS)}")
    if resolution is None:
        if altitude is None:
            raise InputError("--map needs --resolution, such as 3cm, or else --altitude")
        return altitude
    check.number("--resolution", resolution, 1e-5, 1e3)
    pixel_angle = _pixel_angle(camera)
    height = resolution / pixel_angle
    if altitude is not None:
        if altitude > height:
            raise InputError(
                f"from --altitude {altitude:g} the {camera} gives {_centimetres(altitude * pixel_angle)}; "
                f"for {_centimetres(resolution)}, leave --altitude out, or give at most {math.floor(height)}"
            )
        return altitude
    if most is not None:
        return min(math.floor(height), most)
    if height > _USUAL_CEILING + 1:
        check.notice(
            f"{_centimetres(resolution)} is met from {math.floor(height)} m, which is above the {_USUAL_CEILING:g} m "
            f"that most rules allow; --altitude {_USUAL_CEILING:g} gives {_centimetres(_USUAL_CEILING * pixel_angle)}"
        )
    return math.floor(height)
