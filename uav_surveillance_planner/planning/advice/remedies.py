"""The changes that are tried on a refused mission, each with its wording in the mission file's own keys."""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...faults import Change, Remedy, Subject
from ...faults.parts import subjects_of
from ...formats.write.remedying import remedied
from ...geometry.scans.plots import own_names
from ...geometry.sight import longest_range
from ...values import validation as check
from ...values.mission import Mission
from ..problem.feasibility import rounded_up
from ..refusing.advice import Fix, setting
from ..refusing.limits import longer_limit, path_of_limit
from ..separation.by_space.crowding import close_groups
from ..separation.by_space.refusal import other_altitudes

_BAND_DEPTHS = (1.4, 1.8, 2.5, 4.0, 10.0)
_LENS_STEPS = (1.3, 2, 4)
# For each step: the share of the least tilt that is kept, and how many times the range is allowed.
_VIEW_STEPS = ((0.7, 1.5), (0.45, 2.5), (0.2, 5.0))
_RANGE_STEPS = (1.2, 1.5, 2, 4)
_ANTENNA_HEIGHTS = (5, 10, 20, 30)
_CLEARANCE_SHARES = (0.5, 0.0)
_GREATEST_PRIORITY = 1e9


def in_turn(changes: Iterable[Change]) -> Remedy:
    """Return the remedy that makes some changes in turn. Of two changes to one key, only the last is left."""
    return Remedy(list({(change.subject, change.path): change for change in changes}.values()))


@dataclass(frozen=True)
class Trial:
    """A refused mission, and some fixes that are to be tried on it together."""

    refused: Mission
    fixes: tuple[Fix, ...] = ()

    def then(self, fix: Fix) -> "Trial":
        """Return the trial with one more fix, which takes the place of any that it wholly overrules."""
        keys = {(change.subject, change.path) for change in fix.changes}
        kept = [each for each in self.fixes if any((own.subject, own.path) not in keys for own in each.changes)]
        return Trial(self.refused, (*kept, fix))

    @property
    def remedy(self) -> Remedy:
        return in_turn(change for fix in self.fixes for change in fix.changes)

    @property
    def words(self) -> str:
        return "; and ".join(fix.words for fix in self.fixes)

    @cached_property
    def mission(self) -> Mission:
        """The changed mission. It is made as `apply_remedy` makes it, so what is tried is what is offered."""
        return remedied(self.refused, self.remedy) if self.fixes else self.refused


def _quoted(mission: Mission, names: Collection[str]) -> str:
    return check.listing(f"'{name}'" for name in own_names(mission, names))


def _whose(mission: Mission, names: Collection[str]) -> str:
    return "every target" if len(names) == len(mission.targets) else _quoted(mission, names)


def _subjects(mission: Mission, names: Collection[str]) -> tuple[Subject, ...]:
    return subjects_of("target", own_names(mission, names))


def _removals(mission: Mission, names: Collection[str], *path: str) -> list[Change]:
    """Return the changes that take a key from some targets, or with no key that leave them out."""
    return [Change(path, None, subject) for subject in _subjects(mission, names)]


def _for_targets(mission: Mission, names: Collection[str], **keys: Any) -> Fix:
    """Return the fix that sets some keys of some targets."""
    settings = [setting((key,), value, _subjects(mission, names)) for key, value in keys.items()]
    words = " and ".join(each.words for each in settings)
    return Fix(f"{words} for {_whose(mission, names)}", [change for each in settings for change in each.changes])


def _of_section(section: str, key: str, value: float) -> Fix:
    fix = setting((section, key), value)
    return Fix(f"the {section}'s {fix.words}", fix.changes)


def stronger_radios(start: Trial) -> Iterator[list[Trial]]:
    """Yield trials that lengthen the radio's range, and then ones that raise its antenna."""
    mission = start.mission
    radio = mission.radio
    if radio is None:
        return
    if radio.range:
        ranges = [100 * math.ceil(times * radio.range / 100) for times in _RANGE_STEPS]
        yield [start.then(_of_section("radio", "range", metres)) for metres in ranges]
    heights = [metres for metres in _ANTENNA_HEIGHTS if metres > radio.height] if mission.terrain else []
    yield [start.then(_of_section("radio", "height", metres)) for metres in heights]


def higher_ceilings(start: Trial) -> list[Trial]:
    """Return trials that raise `max_height`."""
    band = start.mission.terrain
    if band is None or band.max_height is None:
        return []
    depth = max(band.max_height - band.min_height, 20.0)
    heights = [10 * math.ceil((band.min_height + times * depth) / 10) for times in _BAND_DEPTHS]
    return [start.then(setting(("terrain", "max_height"), height)) for height in heights]


def wider_views(start: Trial, names: Collection[str]) -> list[Trial]:
    """Return trials that widen some targets' tilt and range."""
    mission = start.mission
    chosen = [target for target in mission.targets if target.name in names]
    if not chosen:
        return []
    least_tilt = math.degrees(min(target.tilt[0] for target in chosen))
    farthest = max(longest_range(mission, target) for target in chosen)
    has_range = mission.terrain or any(target.max_range for target in chosen)
    trials = []
    for share, times in _VIEW_STEPS:
        keys: dict[str, Any] = {"tilt_deg": [max(math.floor(share * least_tilt), 1), 90]}
        if has_range:
            keys["max_range"] = 10 * math.ceil(times * farthest / 10)
        trials.append(start.then(_for_targets(mission, names, **keys)))
    return trials


def longer_lenses(start: Trial, names: Collection[str]) -> list[Trial]:
    """Return trials that give every camera a longer lens, if any of some targets asks for a resolution."""
    mission = start.mission
    camera = mission.vehicle.camera
    if camera is None or any(each.camera != camera for each in mission.vehicles):
        return []
    if not any(target.resolution for target in mission.targets if target.name in names):
        return []
    lengths = [min(math.ceil(times * camera.focal_mm), 10_000) for times in _LENS_STEPS]
    return [start.then(setting(("vehicle", "camera", "focal_mm"), length)) for length in lengths]


def coarser_resolutions(start: Trial, names: Collection[str]) -> list[Trial]:
    """Return trials that ask for a coarser resolution of some targets."""
    mission = start.mission
    asked = {target.name: target.resolution for target in mission.targets if target.name in names and target.resolution}
    if not asked:
        return []
    resolutions = [min(float(f"{times * max(asked.values()):.2g}"), 1e3) for times in _LENS_STEPS]
    return [start.then(_for_targets(mission, asked, resolution=each)) for each in resolutions]


def higher_altitudes(start: Trial, names: Collection[str]) -> list[Trial]:
    """Return a trial that flies above the tallest of some targets.

    Over flat ground, a target that is aimed at near the aircraft's own height has no region.
    """
    mission = start.mission
    tallest = max((target.height for target in mission.targets if target.name in names), default=0.0)
    if mission.terrain or mission.fleet or tallest <= 0:
        return []
    altitude = 10 * math.ceil((tallest + mission.vehicle.altitude) / 10)
    return [start.then(setting(("vehicle", "altitude"), altitude))]


def farther_views(start: Trial, names: Collection[str]) -> Iterator[list[Trial]]:
    """Yield trials that let some targets be imaged from the height that is flown, however far short they now fall."""
    mission = start.mission
    chosen = [target for target in mission.targets if target.name in names]
    height = max(vehicle.altitude for vehicle in mission.vehicles)
    if mission.terrain:
        height = max(height, mission.terrain.min_height)
    pixel_angle = max((vehicle.camera.pixel_angle for vehicle in mission.vehicles if vehicle.camera), default=0.0)
    for key, per_metre in (("max_range", 1.0), ("resolution", pixel_angle)):
        values = [rounded_up(times * height * per_metre) for times in _RANGE_STEPS if per_metre]
        asked = {target.name: getattr(target, key) or math.inf for target in chosen}
        steps = [(value, [name for name in asked if asked[name] < value]) for value in values]
        yield [start.then(_for_targets(mission, short, **{key: value})) for value, short in steps if short]


def lower_aims(start: Trial, names: Collection[str]) -> list[Trial]:
    """Return a trial that aims lower at those of some targets that reach up to an aircraft."""
    mission = start.mission
    lowest = min(vehicle.altitude for vehicle in mission.vehicles)
    tall = [target.name for target in mission.targets if target.name in names and target.height >= lowest]
    return [start.then(_for_targets(mission, tall, height=math.floor(lowest / 2)))] if tall else []


def single_passes(start: Trial, names: Collection[str]) -> list[Trial]:
    """Return a trial that asks only for a fly-over of some targets."""
    mission = start.mission
    points = [target for target in mission.targets if target.name in names and not target.extent]
    if not any(target.dwells or target.azimuth for target in points):
        return []
    fix = _for_targets(mission, [target.name for target in points], view="any", loops=0)
    sectors = _removals(mission, [target.name for target in points if target.azimuth], "azimuth_deg")
    return [start.then(Fix(fix.words, [*fix.changes, *sectors]))]


def free_views(start: Trial, names: Collection[str]) -> list[Trial]:
    """Return a trial that lets some targets be imaged from anywhere, in place of their viewpoints."""
    mission = start.mission
    held = [target.name for target in mission.targets if target.name in names and target.viewpoint]
    if not held:
        return []
    return [start.then(Fix(f"no viewpoint for {_whose(mission, held)}", _removals(mission, held, "viewpoint")))]


def smaller_clearances(start: Trial) -> list[Trial]:
    """Return trials that lower `clearance`."""
    mission = start.mission
    if not mission.has_zones or not mission.clearance:
        return []
    return [start.then(setting(("clearance",), math.floor(share * mission.clearance))) for share in _CLEARANCE_SHARES]


def stacked_fleets(start: Trial) -> list[Trial]:
    """Return trials that give a fleet altitudes which keep it apart.

    Over terrain an altitude is only a wish, but the range that a target is seen from grows with it.
    """
    mission = start.mission
    if not (mission.separation and close_groups(mission)):
        return []
    trials = []
    for times in (2, 4) if mission.terrain else (1,):
        fix = other_altitudes(mission, times * mission.separation.vertical)
        if fix.changes:
            trials.append(start.then(Fix(f"these altitudes: {fix.words}", fix.changes)))
    return trials


def with_longer_limit(start: Trial, key: str, seconds: int) -> Trial:
    """Return a trial that gives every aircraft at least so much of a limit, such as of "endurance"."""
    words = setting(path_of_limit(key), seconds).words
    return start.then(Fix(words, longer_limit(start.mission, key, seconds).changes))


def optional_targets(start: Trial, names: Collection[str] | None = None) -> list[Trial]:
    """Return a trial that lets some required targets, or all, be left out, though only after those that already may."""
    mission = start.mission
    required = [target.name for target in mission.targets if target.priority is None]
    if names is not None:
        required = [name for name in required if name in names]
    if not required or len(mission.targets) == 1:
        return []
    if len(required) == len(mission.targets):
        # The defaults also reach the targets that come from other files.
        fix = setting(("target_defaults", "priority"), 1)
        return [start.then(Fix(f"{fix.words} for every target", fix.changes))]
    above_all = min(1 + sum(target.priority or 0 for target in mission.targets), _GREATEST_PRIORITY)
    return [start.then(_for_targets(mission, required, priority=above_all))]


def open_targets(start: Trial) -> list[Trial]:
    """Return a trial that lets any aircraft image each target, since one aircraft alone needs no separation."""
    mission = start.mission
    names = [target.name for target in mission.targets if target.aircraft]
    if not names:
        return []
    return [start.then(Fix("no target's `aircraft`", _removals(mission, names, "aircraft")))]


def fleet_trial_series(mission: Mission) -> Iterator[list[Trial]]:
    """Yield series of trials for a fleet that cannot be kept apart."""
    start = Trial(mission)
    yield free_views(start, [target.name for target in mission.targets])
    yield stacked_fleets(start)
    yield higher_ceilings(start)
    yield open_targets(start)
    if mission.max_tour_time or any(member.max_tour_time for member in mission.fleet):
        opened = next(iter(open_targets(start)), start)
        yield [opened.then(Fix("no max_tour_time", [Change(("max_tour_time",), None)]))]


def other_headings(start: Trial) -> list[Trial]:
    """Return trials that turn the start.

    A start that faces a zone or a slope may leave no room to turn away.
    """
    mission = start.mission
    if mission.fleet or mission.launch:
        return []
    headings = [round(90 - math.degrees(mission.start.yaw) + turn) % 360 for turn in (90, -90, 180)]
    return [start.then(_of_section("start", "heading_deg", heading)) for heading in headings]


def without_targets(start: Trial, names: Collection[str]) -> list[Trial]:
    mission = start.mission
    if not names or all(target.name in names for target in mission.targets):
        return []
    return [start.then(Fix(f"{_quoted(mission, names)} left out", _removals(mission, names)))]


def trial_series(mission: Mission, names: Collection[str], *, is_view_at_fault: bool) -> Iterator[list[Trial]]:
    """Yield series of trials, the likeliest series first. Within one, each trial gives up more than the last."""
    start = Trial(mission)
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
    yield from farther_views(start, names)
    yield lower_aims(start, names)
    yield single_passes(start, names)
    yield without_targets(start, names)
    yield smaller_clearances(start)
