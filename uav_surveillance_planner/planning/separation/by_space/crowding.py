"""Which aircraft their heights alone do not keep apart, and which aircraft they do."""

from itertools import accumulate, combinations

from ....values.mission import Mission
from ...problem.kinds import is_timetabled
from ..fewer_aircraft import SMALL_FLEET, may_image_all_required, most_needed_first

_ROUNDING = 0.004
_MOST_FLEETS = 8


def _altitudes(mission: Mission) -> dict[str, float]:
    """Return each aircraft's altitude by its name, the lowest first."""
    altitudes = {member.name: each.altitude for member, each in zip(mission.fleet, mission.vehicles, strict=False)}
    return {name: altitudes[name] for name in sorted(altitudes, key=altitudes.__getitem__)}


def may_meet(mission: Mission, altitude: float, other_altitude: float) -> bool:
    """Tell whether aircraft at two altitudes can come closer than the separation. Over terrain any two can."""
    apart = mission.separation
    if apart is None or not (apart.horizontal and apart.vertical):
        return False
    return mission.terrain is not None or abs(altitude - other_altitude) < apart.vertical - _ROUNDING


def close_groups(mission: Mission) -> list[list[str]]:
    """Return the groups of aircraft that may meet."""
    groups: list[list[str]] = []
    last = 0.0
    for name, altitude in _altitudes(mission).items():
        if not (groups and may_meet(mission, last, altitude)):
            groups.append([])
        groups[-1].append(name)
        last = altitude
    return [group for group in groups if len(group) > 1]


def may_need_dividing(mission: Mission) -> bool:
    """Tell whether the ground may have to be divided between aircraft, which takes zones."""
    return mission.base is None and not is_timetabled(mission) and bool(close_groups(mission))


def stacked_altitudes(mission: Mission, step: float) -> dict[str, float]:
    """Return the lowest altitudes that are `step` metres apart, and that lower no aircraft."""
    altitudes = _altitudes(mission)
    return dict(zip(altitudes, accumulate(altitudes.values(), lambda below, own: max(own, below + step)), strict=True))


def fleets_that_never_meet(mission: Mission) -> list[list[str]]:
    """Return fleets that their heights keep apart, and that may image every required target, the largest first."""
    altitudes = _altitudes(mission)
    names = most_needed_first(mission)
    fleets: list[list[str]] = []
    for first_choices in (*combinations(names, 1), *combinations(names[:SMALL_FLEET], 2)):
        chosen: list[str] = []
        for name in dict.fromkeys([*first_choices, *names]):
            if not any(may_meet(mission, altitudes[name], altitudes[other]) for other in chosen):
                chosen.append(name)
        if sorted(chosen) not in fleets and may_image_all_required(mission, chosen):
            fleets.append(sorted(chosen))
    return sorted(fleets[:_MOST_FLEETS], key=len, reverse=True)
