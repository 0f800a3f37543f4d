"""What takes the place of a mission's missing or refused parts, so that the rest can still be checked and drawn."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ...values import validation as check
from ...values.errors import InputError
from ...values.mission_parts import ANY_TILT, Origin, Pose, Target, Vehicle
from .features.feature import System
from .locating.places import Places
from .locating.sources import Sources, names_a_file
from .values.fields import Fields
from .values.mission_keys import BOUNDARY_FILE_KEYS, TARGET_FILE_KEYS

VEHICLE = Vehicle(speed=20.0, turn_radius=70.0, altitude=120.0)
START = Pose(0.0, 0.0, 0.0)
# The first of these that gives a place on Earth gives the origin.
_PLACED_KEYS = ("origin", "launch", "start", "fleet", "base", "targets", "boundary", "keep_out")


def target_at(start: Pose) -> Target:
    return Target("(no target)", start.x, start.y, tilt=(ANY_TILT[0], ANY_TILT[1]))


def _typed_places(value: Any, sources: Sources) -> Iterator[Origin]:
    if isinstance(value, dict):
        with suppress(InputError):
            yield Places(None, sources.crs).on_earth(Fields(value, None, check.Faults()))
        value = list(value.values())
    if isinstance(value, list):
        for each in value:
            yield from _typed_places(each, sources)


def _file_places(entry: Any, sources: Sources, *, are_zones: bool) -> Iterator[Origin]:
    with suppress(InputError):
        source = sources.named_by(entry, TARGET_FILE_KEYS | BOUNDARY_FILE_KEYS)
        for feature in source.features(Places(None), are_zones=are_zones):
            if feature.system == System.DEGREES and feature.parts and len(feature.parts[0]):
                lon, lat = feature.parts[0][0].tolist()
                yield Origin(lat, lon)


def _places(fields: Fields, sources: Sources) -> Iterator[Origin]:
    for key in _PLACED_KEYS:
        given = fields.values.get(key, [])
        for entry in given if isinstance(given, list) else [given]:
            if key in ("targets", "boundary", "keep_out") and names_a_file(entry):
                yield from _file_places(entry, sources, are_zones=key != "targets")
            else:
                yield from _typed_places(entry, sources)


def origin_for(fields: Fields, sources: Sources) -> Origin | None:
    """Return the first place on Earth that a mission or one of its files gives, if there is any."""
    with check.without_notices():
        return next(_places(fields, sources), None)
