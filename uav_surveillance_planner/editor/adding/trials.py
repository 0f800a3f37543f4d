"""Reads a mission with one new file in it, and tells what is the file's doing from what was wrong before."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from ...faults import Fault
from ...formats.read.locating.sources import Locate
from ...formats.read.mission_file import read_what_is_sound
from ...formats.read.mission_reader import MissionReading
from ...formats.read.values.fields import plain_key
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission_parts import Point, Target
from ..document.placing import Placing
from ..document.values import Values, value_at

AIRSPACE_KEYS = ("keep_out", "boundary", "other_zones", "height_limits")


@dataclass(frozen=True)
class Trial:
    """What a mission reads as with one file, and the refusals and notices that the file brought."""

    reading: MissionReading
    refusals: list[Fault]
    notes: list[Fault]


def without(values: Values, *keys: str) -> Values:
    """Return some values with plain keys at their top, and without some of those."""
    return {plain_key(key): value for key, value in values.items() if plain_key(key) not in keys}


def read_quietly(values: Values, locate: Locate) -> MissionReading:
    with check.without_notices():
        return read_what_is_sound(values, locate)


def targets_of(reading: MissionReading) -> list[Target]:
    return [target for targets in reading.targets.values() for target in targets]


def outermost(target: Target) -> list[Point]:
    """Return a point's place, or the outermost corners of a line or an area."""
    return list(target.extent.outermost) if target.extent else [(target.x, target.y)]


def check_origin_is_sound(values: Values) -> None:
    """Refuse a mission whose origin has a fault, since nothing could be put in its right place."""
    placing = Placing(values)
    if placing.is_on_earth and placing.places.origin is None:
        raise InputError(Fault("launch_needed_first", "first mend the place of the mission's launch, start or origin"))


def beginning_of(values: Values, placing: Placing) -> Point:
    """Return the x and y of a mission's launch or start, or else of its origin."""
    owners = (values, value_at(values, ["fleet", 0]))
    for owner, key in product(owners, ("launch", "start")):
        if entry := value_at(owner, [key]):
            with suppress(InputError):
                return placing.chart.point(placing.place_of(entry))
    return 0.0, 0.0


def trial_of(values: Values, key: str, entry: Values | list[Values], locate: Locate) -> Trial:
    """Read a mission whose "targets", "keep_out" or "boundary" is one file alone, and that has no other zones."""
    check_origin_is_sound(values)
    others = without(values, key, *AIRSPACE_KEYS)
    with check.recorded_notices() as earlier_notes:
        earlier = read_what_is_sound(others, locate)
    with check.recorded_notices() as notes:
        reading = read_what_is_sound(others | {key: entry}, locate)
    new = [fault for fault in reading.refusals if fault not in earlier.refusals]
    if "terrain" in others and any(fault.path[:1] == ("terrain",) for fault in new):
        # Zones are read over the ground, so terrain that does not open would keep them from being read at all.
        return trial_of(without(values, "terrain"), key, entry, locate)
    refusals = [fault for fault in new if fault.path[:1] in ((), (key,)) or fault.code == "too_far"]
    known = set(earlier_notes)
    return Trial(reading, refusals, [note for note in notes if note not in known])
