"""A mission's `target_defaults`. Each is checked once, so that a mistake there is not blamed on every target."""

from collections.abc import Callable, Collection
from contextlib import AbstractContextManager
from typing import Any

from ...faults.fault import changed, within
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission_parts import EMPTY_AZIMUTH
from ...values.mission_rules import aircraft_lists, unknown_aircraft
from .clock import windows_in
from .extents import overlap_in, side_in
from .targets import AZIMUTH_MISSING, USUAL_TILT_DEG, aircraft_in, dwell_in, priority_in, tilt_in, view_in
from .values.fields import Fields
from .values.mission_keys import DEFAULT_KEYS
from .values.windows import NO_CLOCK, Clock

# What the targets take in place of a faulty default that they cannot do without, so that they are still checked.
_STAND_INS = {"tilt_deg": list(USUAL_TILT_DEG), "resolution": 1.0, "azimuth_deg": [0, 90]}


def _check_azimuth(fields: Fields) -> None:
    first, last = fields.pair("azimuth_deg")
    if (last - first) % 360 == 0 and last <= first:
        raise InputError(EMPTY_AZIMUTH, field="azimuth_deg")


def _check_aircraft(fields: Fields, members: Collection[str] | None) -> None:
    names = aircraft_in(fields) or []
    with check.in_field("aircraft"):
        check.whole("the number of aircraft", len(names), 1, limits.ROUTES)
    for name in names:
        if members is not None and name not in members:
            remedies = check.remedies_here(*({"aircraft": each} for each in aircraft_lists(names, name, members)))
            raise InputError(changed(unknown_aircraft(name, members), remedies=remedies), field="aircraft")


_READERS: dict[str, Callable[[Fields], object]] = {
    "view": view_in,
    "loops": lambda fields: fields.whole("loops"),
    "dwell_time": dwell_in,
    "tilt_deg": tilt_in,
    "azimuth_deg": _check_azimuth,
    "overlap": overlap_in,
    "from_side": side_in,
    "priority": priority_in,
}


def _in_defaults() -> AbstractContextManager[None]:
    return check.located("target_defaults", "target_defaults")


class Defaults(Fields):
    """The sound keys of `target_defaults`. It remembers which of the others a target has asked for."""

    def __init__(
        self, mapping: Any, members: Collection[str] | None, faults: check.Faults, clock: Clock = NO_CLOCK
    ) -> None:
        """Check the defaults. `members` are the names of the fleet, or None if those are not known."""
        super().__init__({}, DEFAULT_KEYS)
        self._members = members
        self._faults = faults
        self._clock = clock
        self._errors: dict[str, InputError] = {}
        self._asked_for: set[str] = set()
        given = self._given(mapping)
        for key, value in given.values.items():
            try:
                self._check(given, key)
                self.values[key] = value
            except InputError as error:
                self._errors[key] = error
        for key in _STAND_INS.keys() & {*self._errors, *given.refused}:
            self.values.setdefault(key, _STAND_INS[key])
        self._lacks_azimuth = "view" in self.values and view_in(given) == "angle" and "azimuth_deg" not in self.values
        if self._lacks_azimuth:
            self.values["azimuth_deg"] = _STAND_INS["azimuth_deg"]

    def _given(self, mapping: Any) -> Fields:
        given = Fields({}, DEFAULT_KEYS)
        try:
            with _in_defaults():
                key_faults = check.Faults()
                given = Fields(mapping, DEFAULT_KEYS, key_faults)
                key_faults.raise_any()
        except InputError as error:
            self._faults.add(error)
            if not isinstance(mapping, dict):
                self.stand_in()
        return given

    def stand_in(self) -> None:
        """Stand in for defaults that could not be read at all, so that no target is said to lack its tilt."""
        self.values["tilt_deg"] = _STAND_INS["tilt_deg"]

    def _check(self, given: Fields, key: str) -> None:
        with _in_defaults():
            if key in _READERS:
                _READERS[key](given)
            elif key == "aircraft":
                _check_aircraft(given, self._members)
            elif key == "window":
                windows_in(given, self._clock)
            elif DEFAULT_KEYS[key].get("type") == "boolean":
                given.flag(key)
            else:
                given.number(key)

    def __contains__(self, key: str) -> bool:
        self._asked_for.add(key)
        return super().__contains__(key)

    def report(self, *, has_targets: bool) -> None:
        """Add the faults, once the targets are read. A mistake that none of them takes is only a notice."""
        for key, error in self._errors.items():
            if key in self._asked_for or not has_targets:
                self._faults.add(error)
                continue
            for fault in error.refusals:
                check.notice(fault)
        if self._lacks_azimuth and "azimuth_deg" in self._asked_for:
            fault = within("target_defaults", AZIMUTH_MISSING)
            self._faults.add(InputError(changed(fault, path=("target_defaults", "azimuth_deg"))))
