"""The refusal of an airfield that has no take-off or no landing, with headings that serve all that it is used for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from ....faults import Change, Fault, Remedy, Subject
from ....faults.fault import changed
from ....geometry.compass import compass_of, yaw_of
from ....values.errors import InfeasibleError, reworded
from ....values.flight_parts import Airfield
from ....values.mission import Mission
from ....values.validation import listing
from ...refusing.advice import advised
from .ways import Band, airfield_corners, ways_at

_STEEPER_GLIDES_DEG = (6, 8, 10, 15)
_MOST_FIXES = 5
# This many headings to take off on are each paired with as many to land on.
_PAIRED = 2


@dataclass(frozen=True)
class AirfieldFix:
    """A change to one airfield.

    Attributes:
        key: "launch" or "recovery".
        airfield: the airfield as it is.
        headings: its new heading_deg, or none to keep its own.
        glide_deg: its new glide_deg, or None to keep its own.
    """

    key: str
    airfield: Airfield
    headings: tuple[int, ...] = ()
    glide_deg: int | None = None

    @property
    def new_airfield(self) -> Airfield:
        yaws = [yaw_of(heading) for heading in self.headings] or self.airfield.yaws
        glide = math.radians(self.glide_deg) if self.glide_deg else self.airfield.glide
        return replace(self.airfield, yaws=yaws, glide=glide)

    def keeping_its_own(self) -> "AirfieldFix":
        """Return the fix with the airfield's own headings as well, which other aircraft may need."""
        if not self.headings:
            return self
        return replace(self, headings=tuple(dict.fromkeys([*map(_heading, self.airfield.yaws), *self.headings])))

    def remedy_for(self, mission: Mission) -> Remedy:
        """Return the remedy that makes this change wherever a mission has the airfield."""
        keys: dict[str, Any] = {}
        if self.headings:
            keys["heading_deg"] = self.headings[0] if len(self.headings) == 1 else list(self.headings)
        if self.glide_deg:
            keys["glide_deg"] = self.glide_deg
        owners: list[Subject | None] = [None] if getattr(mission, self.key) == self.airfield else []
        owners += [Subject("aircraft", each.name) for each in mission.fleet if getattr(each, self.key) == self.airfield]
        return Remedy([Change((self.key, key), value, owner) for owner in owners for key, value in keys.items()])


class AirfieldError(InfeasibleError):
    """An airfield has no take-off or no landing. Each of `fixes` gives it all that it is used for, the best first."""

    fixes: tuple[AirfieldFix, ...] = ()

    def advising(self, mission: Mission, fixes: Sequence[AirfieldFix]) -> "AirfieldError":
        """Return the same refusal with other fixes."""
        best = fixes[0]
        named = [fix for fix in fixes if len(fix.headings) == 1] if len(best.headings) == 1 else [best]
        remedies = [fix.remedy_for(mission) for fix in named]
        error = reworded(
            self, [changed(self.refusals[0], typed="; {fixes}", fixes=_in_words(named), remedies=remedies)]
        )
        error.fixes = tuple(fixes)
        return error


def _heading(yaw: float) -> int:
    return round(compass_of(yaw)) % 360


def _in_words(fixes: Sequence[AirfieldFix]) -> str:
    best = fixes[0]
    if not best.headings:
        return f"its glide_deg: {best.glide_deg} would work"
    words = f"its heading_deg would work as the list {list(best.headings)}"
    if len(best.headings) == 1:
        singles = (str(fix.headings[0]) for fix in fixes)
        words = f"its heading_deg would work as any of {listing(singles)}"
    return f"{words}, with glide_deg: {best.glide_deg}" if best.glide_deg else words


def _open_headings(mission: Mission, airfield: Airfield, band: Band | None, *, is_landing: bool) -> set[int]:
    return {_heading(way.pose.yaw) for way in ways_at(mission, airfield, band, is_landing=is_landing)}


def _roomiest_first(headings: set[int]) -> list[int]:
    """Order headings by how many others lie near each. A heading at the edge of a sector only just works."""

    def neighbours(heading: int) -> float:
        return round(sum(math.cos(math.radians(heading - other)) for other in headings), 6)

    return sorted(sorted(headings), key=neighbours, reverse=True)


def _fixes(mission: Mission, key: str, airfield: Airfield, band: Band | None) -> list[AirfieldFix]:
    """Return changes that give an airfield all that it is used for, at the gentlest glide that has any."""
    is_for_takeoff = key == "launch"
    is_for_landing = key == "recovery" or mission.recovery is None

    def uses(field: Airfield) -> list[set[int]]:
        """Return the open headings of each use."""
        found = [_open_headings(mission, field, band, is_landing=False)] if is_for_takeoff else []
        if is_for_landing:
            found.append(_open_headings(mission, field, band, is_landing=True))
        return found

    glides: list[int | None] = [None]
    if is_for_landing and mission.vehicle.hover is None:
        glides += [each for each in _STEEPER_GLIDES_DEG if math.radians(each) > airfield.glide]
    for glide_deg in glides:
        fix = AirfieldFix(key, airfield, glide_deg=glide_deg)
        if glide_deg and all(uses(fix.new_airfield)):
            return [fix]
        open_headings = uses(replace(fix.new_airfield, yaws=()))
        if not all(open_headings):
            continue
        choices: list[tuple[int, ...]] = [(each,) for each in _roomiest_first(set.intersection(*open_headings))]
        choices = choices[:_MOST_FIXES]
        if len(open_headings) > 1:
            pairs = product(*(_roomiest_first(each)[:_PAIRED] for each in open_headings))
            choices += [(takeoff, landing) for takeoff, landing in pairs if takeoff != landing]
        return [replace(fix, headings=headings) for headings in choices]
    return []


def _cause(mission: Mission, key: str, *, is_landing: bool) -> Fault:
    hazards = ["the ground and the band of heights"] if mission.terrain else []
    if mission.has_zones:
        hazards.append("the zones")
    if mission.radio:
        hazards.append("the radio")
    return Fault(
        "airfield_unusable",
        "no {use} at the {station} suits {hazards}{wind}",
        subjects=[Subject(key)],
        path=(key,),
        use="landing" if is_landing else "take-off",
        station=key,
        hazards=" and ".join(hazards),
        wind=", without a tail wind" if mission.wind.speed else "",
    )


def _may_leave_radio_range(mission: Mission) -> bool:
    """Tell whether a take-off or a landing may go farther from the radio than it reaches."""
    radio = mission.radio
    if radio is None or radio.range is None:
        return False
    return any(math.dist(corner, (radio.x, radio.y)) > radio.range for corner in airfield_corners(mission))


def airfield_refusal(mission: Mission, airfield: Airfield, band: Band | None, *, is_landing: bool) -> InfeasibleError:
    """Return the refusal for an airfield with no take-off, or with no landing."""
    key = "recovery" if is_landing and mission.recovery else "launch"
    cause = _cause(mission, key, is_landing=is_landing)
    if fixes := _fixes(mission, key, airfield, band):
        return AirfieldError(cause).advising(mission, fixes)
    advice = "move it to more open ground"
    if _may_leave_radio_range(mission):
        advice = "give the radio a longer range, or move the airfield to open ground near it"
    elif mission.vehicle.hover is None:
        advice = "move it to more open ground, or give the vehicle a hover if it is a VTOL"
    if not is_landing and ways_at(mission, replace(airfield, yaws=()), band, is_landing=False):
        cause = changed(cause, wording=cause.wording + ", and no heading gives it a landing")
    return InfeasibleError(advised(cause, advice))
