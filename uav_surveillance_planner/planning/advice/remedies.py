"""The changes that are tried on a refused mission, each with its wording in the mission file's own keys."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

from ... import validation as check
from ...errors import Move
from ...geometry.compass import yaw_of
from ...geometry.sight import longest_range
from ...mission import Mission
from ...mission_parts import FleetMember, Target
from ..fleet.crowding import close_groups, stacked_altitudes

_BAND_DEPTHS = (1.4, 1.8, 2.5, 4.0, 10.0)
# For each step: the share of the least tilt that is kept, and how many times the range is allowed.
_LENS_STEPS = (1.3, 2, 4)
_VIEW_STEPS = ((0.7, 1.5), (0.45, 2.5), (0.2, 5.0))
_RANGE_STEPS = (1.2, 1.5, 2, 4)
_ANTENNA_HEIGHTS = (5, 10, 20, 30)
_CLEARANCE_SHARES = (0.5, 0.0)


@dataclass(frozen=True)
class Remedy:
    """A changed mission, and each change in words."""

    mission: Mission
    changes: tuple[str, ...] = ()

    def then(self, mission: Mission, change: str) -> "Remedy":
        return Remedy(mission, (*self.changes, change))


def _quoted(names: Collection[str]) -> str:
    return check.listing(f"'{name}'" for name in names)


def _whose(mission: Mission, names: Collection[str]) -> str:
    return "every target" if len(names) == len(mission.targets) else _quoted(names)


def _with_targets(mission: Mission, names: Collection[str], **changes: object) -> Mission:
    def changed(target: Target) -> Target:
        if target.name not in names or (target.extent and changes.keys() & {"loops", "dwell_time", "view", "azimuth"}):
            return target
        return replace(target, **changes)  # type: ignore[arg-type]

    return replace(mission, targets=list(map(changed, mission.targets)))


def _with_airfield_moved(mission: Mission, move: Move) -> Mission:
    def shifted(owner: Mission | FleetMember) -> dict[str, Any]:
        return {move.place: replace(getattr(owner, move.place), **move.coordinates)}

    fleet = list(mission.fleet)
    for index, member in enumerate(fleet):
        if member.name == move.aircraft and getattr(member, move.place):
            fleet[index] = replace(member, **shifted(member))
            return replace(mission, fleet=fleet)
    return replace(mission, **shifted(mission))


def stronger_radios(start: Remedy) -> Iterator[list[Remedy]]:
    """Yield remedies that lengthen the radio's range, and then ones that raise its antenna."""
    mission = start.mission
    radio = mission.radio
    if radio is None:
        return
    if radio.range:
        ranges = [100 * math.ceil(times * radio.range / 100) for times in _RANGE_STEPS]
        yield [start.then(replace(mission, radio=replace(radio, range=k)), f"the radio's range: {k}") for k in ranges]
    heights = [k for k in _ANTENNA_HEIGHTS if k > radio.height] if mission.terrain else []
    yield [start.then(replace(mission, radio=replace(radio, height=k)), f"the radio's height: {k}") for k in heights]


def moved(mission: Mission, move: Move) -> Mission:
    if move.place == "base" and mission.base:
        return replace(mission, base=replace(mission.base, **move.coordinates))
    if move.place in ("launch", "recovery"):
        return _with_airfield_moved(mission, move)
    fleet = list(mission.fleet)
    for index, member in enumerate(fleet):
        if member.name == move.aircraft and member.start:
            fleet[index] = replace(member, start=replace(member.start, **move.coordinates))
            return replace(mission, fleet=fleet)
    return replace(mission, start=replace(mission.start, **move.coordinates))


def higher_ceilings(start: Remedy) -> list[Remedy]:
    """Return remedies that raise `max_height`."""
    mission = start.mission
    band = start.mission.terrain
    if band is None or band.max_height is None:
        return []
    depth = max(band.max_height - band.min_height, 20.0)
    heights = [10 * math.ceil((band.min_height + times * depth) / 10) for times in _BAND_DEPTHS]
    return [
        start.then(replace(mission, terrain=replace(band, max_height=height)), f"max_height: {height}")
        for height in heights
    ]


def wider_views(start: Remedy, names: Collection[str]) -> list[Remedy]:
    """Return remedies that widen some targets' tilt and range."""
    mission = start.mission
    chosen = [target for target in mission.targets if target.name in names]
    if not chosen:
        return []
    least_tilt = math.degrees(min(target.tilt[0] for target in chosen))
    farthest = max(longest_range(mission, target) for target in chosen)
    has_range = mission.terrain or any(target.max_range for target in chosen)
    remedies = []
    for share, times in _VIEW_STEPS:
        tilt = max(math.floor(share * least_tilt), 1)
        changed = _with_targets(mission, names, tilt=(math.radians(tilt), math.pi / 2))
        change = f"tilt_deg: [{tilt}, 90]"
        if has_range:
            reach = 10 * math.ceil(times * farthest / 10)
            changed = _with_targets(changed, names, max_range=reach)
            change += f" and max_range: {reach}"
        remedies.append(start.then(changed, f"{change} for {_whose(mission, names)}"))
    return remedies


def longer_lenses(start: Remedy, names: Collection[str]) -> list[Remedy]:
    """Return remedies that give every camera a longer lens, if any of some targets asks for a resolution."""
    mission = start.mission
    camera = mission.vehicle.camera
    if camera is None or any(each.camera != camera for each in mission.vehicles):
        return []
    if not any(target.resolution for target in mission.targets if target.name in names):
        return []
    remedies = []
    for times in _LENS_STEPS:
        longer = replace(camera, focal_mm=min(math.ceil(times * camera.focal_mm), 1e4))
        fleet = [
            replace(member, vehicle=replace(member.vehicle, camera=longer)) if member.vehicle else member
            for member in mission.fleet
        ]
        changed = replace(mission, vehicle=replace(mission.vehicle, camera=longer), fleet=fleet)
        remedies.append(start.then(changed, f"focal_mm: {longer.focal_mm:g}"))
    return remedies


def coarser_resolutions(start: Remedy, names: Collection[str]) -> list[Remedy]:
    """Return remedies that ask for a coarser resolution of some targets."""
    mission = start.mission
    asked = {target.name: target.resolution for target in mission.targets if target.name in names and target.resolution}
    if not asked:
        return []
    remedies = []
    for times in _LENS_STEPS:
        resolution = min(float(f"{times * max(asked.values()):.2g}"), 1e3)
        changed = _with_targets(mission, asked, resolution=resolution)
        remedies.append(start.then(changed, f"resolution: {resolution:g} for {_whose(mission, asked)}"))
    return remedies


def higher_altitudes(start: Remedy, names: Collection[str]) -> list[Remedy]:
    """Return a remedy that flies above the tallest of some targets.

    Over flat ground, a target that is aimed at near the aircraft's own height has no region.
    """
    mission = start.mission
    tallest = max((target.height for target in mission.targets if target.name in names), default=0.0)
    if mission.terrain or mission.fleet or tallest <= 0:
        return []
    altitude = 10 * math.ceil((tallest + mission.vehicle.altitude) / 10)
    return [start.then(replace(mission, vehicle=replace(mission.vehicle, altitude=altitude)), f"altitude: {altitude}")]


def single_passes(start: Remedy, names: Collection[str]) -> list[Remedy]:
    """Return a remedy that asks only for a fly-over of some targets."""
    mission = start.mission
    if not any(target.dwells or target.azimuth for target in mission.targets if target.name in names):
        return []
    changed = _with_targets(mission, names, view="any", azimuth=None, loops=0, dwell_time=0.0)
    return [start.then(changed, f"view: any and loops: 0 for {_whose(mission, names)}")]


def free_views(start: Remedy, names: Collection[str]) -> list[Remedy]:
    """Return a remedy that lets some targets be imaged from anywhere, in place of their viewpoints."""
    mission = start.mission
    held = [target.name for target in mission.targets if target.name in names and target.viewpoint]
    if not held:
        return []
    return [start.then(_with_targets(mission, held, viewpoint=None), f"no viewpoint for {_whose(mission, held)}")]


def smaller_clearances(start: Remedy) -> list[Remedy]:
    """Return remedies that lower `clearance`."""
    mission = start.mission
    if not mission.has_zones or not mission.clearance:
        return []
    clearances = [math.floor(share * mission.clearance) for share in _CLEARANCE_SHARES]
    return [start.then(replace(mission, clearance=each), f"clearance: {each}") for each in clearances]


def stacked_fleets(start: Remedy) -> list[Remedy]:
    """Return remedies that give a fleet altitudes which keep it apart.

    Over terrain an altitude is only a wish, but the range that a target is seen from grows with it.
    """
    mission = start.mission
    if not (mission.separation and close_groups(mission)):
        return []
    remedies = []
    for times in (2, 4) if mission.terrain else (1,):
        altitudes = stacked_altitudes(mission, times * mission.separation.vertical)
        fleet = [
            replace(member, vehicle=replace(vehicle, altitude=altitudes[member.name]))
            for member, vehicle in zip(mission.fleet, mission.vehicles, strict=True)
        ]
        heights = ", ".join(f"{name} {height:g} m" for name, height in altitudes.items())
        if altitudes != stacked_altitudes(mission, 0.0):
            remedies.append(start.then(replace(mission, fleet=fleet), f"these altitudes: {heights}"))
    return remedies


def with_endurance(start: Remedy, seconds: int) -> Remedy:
    """Return a remedy that gives every aircraft the same endurance."""
    mission = start.mission
    fleet = [
        replace(member, vehicle=replace(member.vehicle, endurance=seconds)) if member.vehicle else member
        for member in mission.fleet
    ]
    changed = replace(mission, vehicle=replace(mission.vehicle, endurance=seconds), fleet=fleet)
    return start.then(changed, f"endurance: {seconds}")


def open_targets(start: Remedy) -> list[Remedy]:
    """Return a remedy that lets any aircraft image each target, since one aircraft alone needs no separation."""
    mission = start.mission
    names = [target.name for target in mission.targets if target.aircraft]
    if not names:
        return []
    return [start.then(_with_targets(mission, names, aircraft=None), "no target's `aircraft`")]


def fleet_remedy_series(mission: Mission) -> Iterator[list[Remedy]]:
    """Yield series of remedies for a fleet that cannot be kept apart."""
    start = Remedy(mission)
    yield free_views(start, [target.name for target in mission.targets])
    yield stacked_fleets(start)
    yield higher_ceilings(start)
    yield open_targets(start)
    if mission.max_tour_time or any(member.max_tour_time for member in mission.fleet):
        opened = next(iter(open_targets(start)), start)
        yield [opened.then(opened.mission.with_tour_limit(None), "no max_tour_time")]


def other_headings(start: Remedy) -> list[Remedy]:
    """Return remedies that turn the start.

    A start that faces a zone or a slope may leave no room to turn away.
    """
    mission = start.mission
    if mission.fleet or mission.launch:
        return []
    remedies = []
    for turn in (90, -90, 180):
        heading = round(90 - math.degrees(mission.start.yaw) + turn) % 360
        turned = replace(mission, start=replace(mission.start, yaw=yaw_of(heading)))
        remedies.append(start.then(turned, f"the start's heading_deg: {heading}"))
    return remedies


def without_targets(start: Remedy, names: Collection[str]) -> list[Remedy]:
    kept = [target for target in start.mission.targets if target.name not in names]
    if not names or not kept:
        return []
    return [start.then(replace(start.mission, targets=kept), f"{_quoted(names)} left out")]


def remedy_series(mission: Mission, names: Collection[str], *, is_view_at_fault: bool) -> Iterator[list[Remedy]]:
    """Yield series of remedies, the likeliest series first. Within one, each remedy gives up more than the last."""
    start = Remedy(mission)
    ceilings = higher_ceilings(start)
    views = wider_views(start, names)
    yield free_views(start, names)
    if not is_view_at_fault and len(names) == len(mission.targets):
        yield other_headings(start)
    yield from stronger_radios(start)
    yield longer_lenses(start, names) or coarser_resolutions(start, names)
    yield from (views, ceilings) if is_view_at_fault else (ceilings, views)
    if ceilings and views:
        steps = zip(ceilings[::2], range(len(views)), strict=True)
        yield [wider_views(ceiling, names)[step] for ceiling, step in steps]
    yield higher_altitudes(start, names)
    yield single_passes(start, names)
    yield without_targets(start, names)
    yield smaller_clearances(start)
