"""A mission that can be read, in place of one that has no target yet, or has a fault.

The readers of zones and targets need a whole mission, and a file must not be blamed for what is wrong elsewhere.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product

from ... import validation as check
from ...errors import InputError
from ...faults import Fault
from ...formats.read.locating.sources import Locate, names_a_file
from ...formats.read.mission_file import mission_from_document
from ...formats.read.values.fields import plain_key
from ...mission import Mission
from ...mission_parts import Target
from ..document.placing import Placing
from ..document.values import Values, entries_at, value_at

_AIRSPACE_KEYS = ("keep_out", "boundary", "other_zones", "height_limits")
USUAL_TILT = [30, 90]
# With a camera and an endurance, no feature or column of a file is passed over.
_USUAL_VEHICLE = {"speed": 18, "max_bank_deg": 30, "endurance": 2700, "camera": "sony-a6000"}
_USUAL_ALTITUDE = 100.0
_PROBE_NAME = "the first target"


@dataclass(frozen=True)
class StandIn:
    """Values with no zones and no boundary, the mission that they give, and what its readers had to say."""

    values: Values
    mission: Mission
    notes: list[Fault]
    locate: Locate

    @property
    def targets(self) -> list[Target]:
        """The mission's own targets, if they could be read."""
        return [target for target in self.mission.targets if target.name != _PROBE_NAME]

    def read_with(self, keys: Values) -> Mission:
        """Return the mission with some other top-level keys. Any fault is then theirs."""
        return mission_from_document(self.values | keys, self.locate)


def without(values: Values, *keys: str) -> Values:
    """Return a mission's values, with plain keys at the top, and without some of those."""
    return {plain_key(key): value for key, value in values.items() if plain_key(key) not in keys}


def altitude_in(values: Values) -> float:
    """Return a mission's altitude, or a usual one if it has none that can be read."""
    with suppress(InputError):
        return check.number("altitude", value_at(values, ["vehicle", "altitude"]), 1, 1e4)
    return _USUAL_ALTITUDE


def beginning_of(values: Values, placing: Placing) -> dict[str, float]:
    """Return the x and y of a mission's launch or start, or else of its origin."""
    owners = (values, value_at(values, ["fleet", 0]))
    for owner, key in product(owners, ("launch", "start")):
        if entry := value_at(owner, [key]):
            with suppress(InputError):
                return placing.in_metres(placing.place_of(entry))
    return {"x": 0.0, "y": 0.0}


def _trials(values: Values) -> Iterator[Values]:
    """Yield values that keep less and less of a mission's own."""
    placing = Placing(values)
    beginning = beginning_of(values, placing)
    own = without(values, *_AIRSPACE_KEYS)
    usual: Values = {
        "vehicle": {**_USUAL_VEHICLE, "altitude": altitude_in(values)},
        "launch": beginning,
        "target_defaults": {"tilt_deg": USUAL_TILT},
        "crs": placing.places.crs,
    }
    if origin := placing.places.origin:
        usual["origin"] = {"lat": origin.lat, "lon": origin.lon}
    usual = {key: value for key, value in usual.items() if value}
    reading = {key: own[key] for key in ("encoding", "targets") if key in own}
    probe = {"targets": [{"name": _PROBE_NAME, **beginning, "tilt_deg": USUAL_TILT}]}
    if entries_at(values, "targets"):
        yield own
        yield usual | reading
    yield own | probe
    yield usual | probe


def _read(values: Values, locate: Locate) -> StandIn:
    with check.recorded_notices() as notes:
        mission = mission_from_document(values, locate)
        if mission.terrain:
            from ...elevation.ground import ground_of

            # The heights of zones are compared with the ground's, so that has to open.
            ground_of(mission)
    return StandIn(values, mission, notes, locate)


def stand_in_for(values: Values, locate: Locate) -> StandIn:
    """Return as much of a mission as can be read, without its zones and boundary."""
    *trials, barest = _trials(values)
    for trial in trials:
        with suppress(InputError):
            return _read(trial, locate)
    return _read(barest, locate)


def airspaces_of(values: Values, locate: Locate) -> list[Mission]:
    """Return missions that together hold all of a mission's zones, and its boundary, as far as they can be read."""
    zones = [entry for _, entry in entries_at(values, "keep_out")]
    parts: list[Values] = [{"keep_out": [entry]} for entry in zones if names_a_file(entry)]
    if typed := [entry for entry in zones if not names_a_file(entry)]:
        parts.append({"keep_out": typed})
    if boundary := value_at(values, ["boundary"]):
        parts.append({"boundary": boundary})
    if not parts:
        return []
    missions = []
    with check.recorded_notices(), suppress(InputError):
        stand_in = stand_in_for(values, locate)
        for part in parts:
            with suppress(InputError):
                missions.append(stand_in.read_with(part))
    return missions
