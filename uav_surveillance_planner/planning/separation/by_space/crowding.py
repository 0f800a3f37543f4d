"""Which aircraft their heights alone do not keep apart, and which smaller fleets could fly instead."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, combinations

from ....values.mission import Mission
from ....values.mission_parts import Target

_ROUNDING = 0.004
# In a fleet of up to this many, every smaller one is tried.
_FEW = 6
_MOST_SETS = 8
# About what it takes to find one aircraft a view of one target over terrain.
_SECONDS_A_VIEW = 1.5e-3
_SET_UP_SHARE = 0.25


def _altitudes(mission: Mission) -> dict[str, float]:
    """Return them by name, the lowest first."""
    pairs = zip(mission.fleet, mission.vehicles, strict=False)
    return {member.name: vehicle.altitude for member, vehicle in sorted(pairs, key=lambda pair: pair[1].altitude)}


def may_meet(mission: Mission, altitude: float, other_altitude: float) -> bool:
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
    return mission.base is None and not mission.is_whole_flight and bool(close_groups(mission))


def stacked_altitudes(mission: Mission, step: float) -> dict[str, float]:
    """Return the lowest altitudes that are `step` metres apart, and none under the aircraft's own."""
    altitudes = _altitudes(mission)
    return dict(zip(altitudes, accumulate(altitudes.values(), lambda below, own: max(own, below + step)), strict=True))


def targets_open_to(mission: Mission, names: Sequence[str]) -> list[Target]:
    """Return the targets that some of the aircraft may image, with no mention of the others."""
    targets = []
    for target in mission.targets:
        allowed = [name for name in target.aircraft or () if name in names]
        if allowed or not target.aircraft:
            targets.append(replace(target, aircraft=allowed or None))
    return targets


def _has_every_target(mission: Mission, names: Sequence[str]) -> bool:
    required = (target for target in mission.targets if target.priority is None and target.aircraft)
    return all(any(map(target.is_open_to, names)) for target in required)


def _by_need(mission: Mission) -> list[str]:
    """Return the aircraft, with those first that most targets are kept for, and then the fastest."""

    def need(index: int) -> tuple[int, int, float]:
        own = [target for target in mission.targets if mission.fleet[index].name in (target.aircraft or ())]
        return sum(target.priority is None for target in own), len(own), speeds[index]

    speeds = [vehicle.speed for vehicle in mission.vehicles]
    return [mission.fleet[index].name for index in sorted(range(len(speeds)), key=need, reverse=True)]


def fleets_that_never_meet(mission: Mission) -> list[list[str]]:
    """Return the largest sets of aircraft that their heights keep apart, and that may image every required target."""
    altitudes = _altitudes(mission)
    names = _by_need(mission)
    found: list[list[str]] = []
    firsts = [[name] for name in names] + [list(pair) for pair in combinations(names[:_FEW], 2)]
    for first in firsts:
        chosen: list[str] = []
        for name in dict.fromkeys([*first, *names]):
            if not any(may_meet(mission, altitudes[name], altitudes[other]) for other in chosen):
                chosen.append(name)
        if sorted(chosen) not in found and _has_every_target(mission, chosen):
            found.append(sorted(chosen))
    return sorted(found[:_MOST_SETS], key=len, reverse=True)


def smaller_fleets(mission: Mission, larger_than: int) -> Iterator[list[str]]:
    """Yield sets of aircraft that may image every required target, the smallest and so the easiest first."""
    names = _by_need(mission)
    if len(names) <= _FEW:
        sets = [list(each) for size in range(2, len(names)) for each in combinations(names, size)]
    else:
        sets = [names[: 2**power] for power in range(1, (len(names) - 1).bit_length())]
    for chosen in sets:
        if len(chosen) > larger_than and _has_every_target(mission, chosen):
            yield chosen


def fleet_that_fits_the_time(mission: Mission, seconds: float) -> list[str] | None:
    """Return as many aircraft as can be set on the terrain within a share of the time; None if that is all of them."""
    if mission.terrain is None:
        return None
    affordable = max(_SET_UP_SHARE * seconds / (_SECONDS_A_VIEW * len(mission.targets)), _FEW)
    if affordable >= len(mission.fleet):
        return None
    names = _by_need(mission)[: int(affordable)]
    return names if _has_every_target(mission, names) else None
