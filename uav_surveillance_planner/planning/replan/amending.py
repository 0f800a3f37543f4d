"""Changes to one aircraft of a mission of whole flights."""

from dataclasses import replace
from typing import Any

from ...values.mission import Mission


def with_own(mission: Mission, aircraft: str | None, **changes: Any) -> Mission:
    """Return a mission in which one aircraft has other keys of its own."""
    if aircraft is None:
        return replace(mission, **changes)
    fleet = [replace(member, **changes) if member.name == aircraft else member for member in mission.fleet]
    return replace(mission, fleet=fleet)


def with_own_airfields(mission: Mission) -> Mission:
    """Return a mission whose aircraft each state their own airfields, so that some can give up their launch."""
    if not mission.fleet:
        return replace(mission, recovery=mission.landing_field)
    fleet = []
    for member in mission.fleet:
        own = mission.flown_by(member.name, mission.targets[:1])
        fleet.append(replace(member, launch=own.launch, recovery=own.landing_field))
    return replace(mission, fleet=fleet, launch=None, recovery=None)
