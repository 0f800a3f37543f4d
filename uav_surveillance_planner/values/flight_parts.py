"""The parts of a mission that make it a whole flight. Metres, seconds and radians counter-clockwise from east."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from . import validation as check

# What a plan calls the visit of a flight that images nothing more, and only goes home.
AIRFIELD = "(airfield)"
# As a mission's laps: as many as the endurance allows.
MOST_LAPS = "max"
USUAL_GLIDE = math.radians(4)
USUAL_GLIDE_RATIO = 10.0
USUAL_TURN_HEIGHT = 50.0
USUAL_TURNAROUND = 300.0
USUAL_RESERVE_SHARE = 0.2
USUAL_TIME_APART = 60.0
# Two flights are also kept apart by this share of their two times aloft, since neither flies to the second.
TIMING_DOUBT = 0.05
# Radio waves bend round the Earth as if it were this large.
RADIO_EARTH_RADIUS = 6_371_000 * 4 / 3
_MOST_HEADINGS = 360


@dataclass(frozen=True)
class Airfield:
    """A place to take off from or to land on.

    Attributes:
        x: metres east of the origin.
        y: metres north of the origin.
        yaws: the directions in which it may be used, in radians counter-clockwise from east. By default any.
        glide: the steepest approach to a landing there, in radians.
    """

    x: float
    y: float
    yaws: Sequence[float] = ()
    glide: float = USUAL_GLIDE

    def __post_init__(self) -> None:
        check.instance("yaws", self.yaws, Iterable)
        yaws = tuple(check.direction("yaws", yaw) for yaw in self.yaws)
        check.whole("the number of headings", len(yaws), 0, _MOST_HEADINGS)
        check.store(
            self,
            x=check.coordinate("x", self.x),
            y=check.coordinate("y", self.y),
            yaws=yaws,
            glide=check.angle("glide", self.glide, 1, 45),
        )


@dataclass(frozen=True)
class Hover:
    """How a VTOL aircraft takes off and lands on its rotors.

    Attributes:
        rate: m/s, both up and down.
        cost: the seconds of endurance that a second of it uses.
    """

    rate: float
    cost: float

    def __post_init__(self) -> None:
        check.store(self, rate=check.number("rate", self.rate, 0.1, 100), cost=check.number("cost", self.cost, 1, 100))


@dataclass(frozen=True)
class Radio:
    """A ground antenna that the aircraft must stay in range and in sight of.

    Attributes:
        x: metres east of the origin.
        y: metres north of the origin.
        height: metres above its ground.
        range: the longest slant range, in metres. By default any.
    """

    x: float
    y: float
    height: float = 0.0
    range: float | None = None

    def __post_init__(self) -> None:
        check.store(
            self,
            x=check.coordinate("x", self.x),
            y=check.coordinate("y", self.y),
            height=check.number("height", self.height, 0, 1e4),
            range=check.optional_number("range", self.range, 1, 1e7),
        )
