"""The figures of a first map, from its camera and its resolution."""

import math

from ...faults import Fault, Figure
from ...formats.read.cameras import named_camera
from ...formats.read.values.named_cameras import CAMERAS
from ...values import validation as check
from ...values.errors import InputError

# Along the track and across it, as the makers of mapping software advise for most ground.
USUAL_MAP_OVERLAP = (0.75, 0.65)
_USUAL_SPEED = 18.0
# The limit for drones in most countries, unless they have a permit.
_USUAL_CEILING = 120.0


def _pixel_angle(camera: str) -> float:
    check.choice("--camera", camera, CAMERAS)
    return named_camera(camera).pixel_angle


def _centimetres(resolution: float) -> Figure:
    return Figure(100 * resolution, "cm")


def map_speed(speed: float | None) -> float:
    """Return the airspeed that was given, or else a usual one, with a notice."""
    if speed is not None:
        return speed
    check.notice(
        Fault(
            "speed_assumed",
            "no --speed was given, so the mission has {speed}; put your aircraft's own in its place",
            speed=Figure(_USUAL_SPEED, "m/s", key="vehicle.speed"),
        )
    )
    return _USUAL_SPEED


def map_altitude(camera: str | None, resolution: float | None, altitude: float | None, most: float | None) -> float:
    """Return the height from which a bundled camera gives a resolution, or a lower one that was asked for.

    `most` is the greatest height above the ground that is allowed, if there is one.
    """
    if altitude is not None and most is not None and altitude > most:
        raise InputError(
            Fault(
                "map_altitude_too_high",
                "--altitude {altitude} is above --max-height {most}",
                altitude=Figure(altitude, key="altitude"),
                most=Figure(most, key="max_height"),
            )
        )
    if camera is None:
        raise InputError(
            Fault("option_needs_another", "--map needs --camera NAME, one of {cameras}", cameras=list(CAMERAS))
        )
    if resolution is None:
        if altitude is None:
            raise InputError(Fault("option_needs_another", "--map needs --resolution, such as 3cm, or else --altitude"))
        return altitude
    check.number("--resolution", resolution, 1e-5, 1e3)
    pixel_angle = _pixel_angle(camera)
    height = resolution / pixel_angle
    if altitude is not None:
        if altitude > height:
            raise InputError(
                Fault(
                    "map_altitude_too_high",
                    "from --altitude {altitude} the {camera} gives {given:.3g}; "
                    "for {wanted:.3g}, leave --altitude out, or give at most {most}",
                    altitude=Figure(altitude, key="altitude"),
                    camera=camera,
                    given=_centimetres(altitude * pixel_angle),
                    wanted=_centimetres(resolution),
                    most=Figure(math.floor(height), key="altitude"),
                )
            )
        return altitude
    if most is not None:
        return min(math.floor(height), most)
    if height > _USUAL_CEILING + 1:
        check.notice(
            Fault(
                "map_above_usual_ceiling",
                "{wanted:.3g} is met from {height}, which is above the {ceiling} that most rules allow",
                typed="; --altitude {altitude} gives {given:.3g}",
                wanted=_centimetres(resolution),
                height=Figure(math.floor(height), "m"),
                ceiling=Figure(_USUAL_CEILING, "m"),
                altitude=Figure(_USUAL_CEILING, key="altitude"),
                given=_centimetres(_USUAL_CEILING * pixel_angle),
            )
        )
    return math.floor(height)
