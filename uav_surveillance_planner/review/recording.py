"""A flight as it was flown, in the mission's frame."""

from dataclasses import dataclass, field

from ..compute.arrays import Floats, Ints
from ..geometry.measures.samples import GAP_SECONDS, Samples
from ..geometry.pointing import Attitude
from .safety.stages import Ending

__all__ = ["GAP_SECONDS", "Pictures", "Recording", "Samples"]


@dataclass(frozen=True)
class Pictures:
    """The pictures of a flight: each one's number in the log, and when and where it was taken."""

    number: Ints
    time: Floats
    x: Floats
    y: Floats
    height: Floats


@dataclass(frozen=True)
class Recording:
    """A whole flight, from a log or a simulation.

    `boresight` holds the camera's unit vector at each sample, NaN where unknown, for each way to read the mount.
    `is_only_commanded` says that it is where the camera was told to look. `attitude` is at each sample too, and
    so is `battery`, the share of it that is left. Only one that `is_simulated` knows its `ending`.

    `utc` is the date and time at each sample, as seconds since 1970, where a log gives that.

    `triggers` are the times at which the camera was told to take a picture, where a log holds those as well as the
    camera's answers.

    One that `is_only_pictures` comes from geotags, and has a sample for each picture and no track between them. Its
    `picture_names` are in the pictures' order. `tops` is the yaw that each picture's top is towards, where the tags
    give the camera's own attitude.
    """

    source: str
    samples: Samples
    pictures: Pictures | None = None
    boresight: tuple[Floats, ...] = ()
    is_only_commanded: bool = False
    attitude: Attitude | None = None
    battery: Floats | None = None
    is_simulated: bool = False
    ending: Ending = field(default_factory=Ending)
    triggers: Floats | None = None
    is_only_pictures: bool = False
    picture_names: tuple[str, ...] = ()
    tops: Floats | None = None
    utc: Floats | None = None
