"""Joins areas that lie together and ask for the same pictures, so that each lane runs across them all."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from ...faults import Change, Fault, Remedy
from ...faults.parts import subjects_of
from ...geometry.airspace import barriers
from ...geometry.scans.shapes import corners_of, shapes_of
from ...values import limits
from ...values.extent import Plot
from ...values.mission import Mission
from ...values.mission_parts import CALM, Target, extent_in
from ...values.validation import listing, shown
from ..problem.kinds import is_flown_once, is_timetabled
from .lanes import LanePlanner
from .looks import Looks

# Areas adjoin across a ditch, a hedge or a farm road, which is then imaged with them.
_WIDEST_GAP_METRES = 20.0
# The joined outline lies this far outside the areas, so that rounding loses nothing of them.
_ROOM_METRES = 0.01
# Joining hides the areas' own names from the plan, so it has to save 5% of the time.
_WORTH_JOINING = 0.95


class _Group(NamedTuple):
    """Some areas in the mission's order, and the one piece of ground that holds them."""

    ground: shapely.Polygon
    members: list[Target]


def _may_share(mission: Mission, target: Target) -> bool:
    """Tell whether a target is an area that may share its lanes with other areas."""
    extent = target.extent
    if extent is None or not extent.area or extent.own_lanes or extent.only_within:
        return False
    # Each optional area counts by itself, and may be left out by itself.
    if target.priority is not None:
        return False
    # Aircraft on repeating tours keep apart by taking whole targets.
    aircraft = [name for name in mission.aircraft_names if target.is_open_to(name)]
    return is_timetabled(mission) or len(aircraft) == 1


def _needs(target: Target) -> tuple[object, ...]:
    """Return all that an area asks of its pictures."""
    extent = extent_in(target)
    of_scans = (extent.overlap, extent.nadir, extent.allow_gaps)
    of_views = (target.tilt, target.height, target.max_range, target.resolution)
    return (*of_views, *of_scans, target.aircraft, target.windows)


def _bridges(mission: Mission, polygons: list[shapely.Geometry]) -> list[shapely.Geometry]:
    """Return the narrow ground between some polygons, except where a zone lies."""
    together = shapely.union_all(polygons)
    half = _WIDEST_GAP_METRES / 2
    closed = together.buffer(half, join_style="mitre").buffer(-half, join_style="mitre")
    tree = shapely.STRtree(polygons)
    zones = barriers(mission)
    bridges = []
    for gap in shapely.get_parts(closed.difference(together)):
        is_between = len(tree.query(gap, "dwithin", _ROOM_METRES)) > 1
        if is_between and all(zone.gap(gap) > 0 for zone in zones):
            bridges.append(gap)
    return bridges


def _groups(mission: Mission, targets: list[Target]) -> list[_Group]:
    """Return each piece of ground that two or more of some areas make together."""
    polygons = [shapes_of(target)[0] for target in targets]
    pieces = shapely.buffer([*polygons, *_bridges(mission, polygons)], _ROOM_METRES, join_style="mitre")
    ground = shapely.union_all(pieces).simplify(_ROOM_METRES / 2)
    inner_points = shapely.STRtree(shapely.point_on_surface(polygons))
    groups = []
    for piece in shapely.get_parts(ground):
        members = np.sort(inner_points.query(piece, "contains")).tolist()
        if len(members) > 1 and shapely.get_num_coordinates(piece) <= limits.TARGET_CORNERS:
            groups.append(_Group(piece, [targets[index] for index in members]))
    return groups


def _saves_time(mission: Mission, group: _Group) -> bool:
    """Tell whether shared lanes are quicker. The wind is left out, so that a replan decides the same."""
    ground, members = group
    first = members[0]
    for name in filter(first.is_open_to, mission.aircraft_names):
        own = replace(mission.flown_by(name, [first]), wind=CALM)
        if own.vehicle.camera and (looks := Looks(own, first)).angles:
            planner = LanePlanner(own, looks.width(looks.angles[-1]))
            apart = sum(planner.cells(shapes_of(member)[0])[0] for member in members)
            return planner.cells(ground)[0] < _WORTH_JOINING * apart
    return False


def _name_for(members: list[Target], taken: Collection[str]) -> str:
    room = limits.NAME_CHARACTERS // 2 - 10
    others = members[1].name[:room] if len(members) == 2 else f"{len(members) - 1} more"
    name = f"{members[0].name[:room]} + {others}"
    number = 1
    while name in taken:
        number += 1
        name = f"{members[0].name[:room]} + {others} ({number})"
    return name


def _plot_of(target: Target) -> Plot:
    extent = extent_in(target)
    return Plot(target.name, extent.area, extent.holes)


def _join(name: str, group: _Group) -> Target:
    first = group.members[0]
    plots = [plot for member in group.members for plot in extent_in(member).plots or [_plot_of(member)]]
    outline, *holes = map(corners_of, shapely.get_rings(group.ground))
    extent = replace(extent_in(first), area=outline, holes=holes, plots=plots)
    x, y = extent.middle
    return replace(first, name=name, x=x, y=y, extent=extent, elevation=None)


def _new_groups(mission: Mission, targets: list[Target]) -> list[_Group]:
    alike: dict[tuple[object, ...], list[Target]] = {}
    for target in targets:
        alike.setdefault(_needs(target), []).append(target)
    groups = [group for own in alike.values() if len(own) > 1 for group in _groups(mission, own)]
    return [group for group in groups if _saves_time(mission, group)]


def _earlier_groups(earlier: Mission, targets: list[Target]) -> list[_Group]:
    """Return the groups of an earlier plan whose areas are all still as they were."""
    by_plot = {_plot_of(target): target for target in targets}
    groups = []
    for joined in earlier.targets:
        if joined.extent and joined.extent.plots and all(plot in by_plot for plot in joined.extent.plots):
            members = [by_plot[plot] for plot in joined.extent.plots]
            if len(set(map(_needs, members))) == 1:
                groups.append(_Group(shapely.Polygon(joined.extent.area, joined.extent.holes), members))
    return groups


def _sharing_note(joined: Target, members: list[Target]) -> Fault:
    plots = subjects_of("target", (plot.name for plot in extent_in(joined).plots))
    return Fault(
        "lanes_shared",
        "{names} share their lanes, as the one target {joined}",
        typed="; 'own_lanes: true' keeps an area apart",
        subjects=plots,
        remedies=[Remedy([Change(("own_lanes",), True, plot) for plot in plots])],
        names=listing(shown(member.name) for member in members),
        joined=shown(joined.name),
    )


def with_shared_lanes(mission: Mission, earlier: Mission | None = None, done: Collection[str] = ()) -> Mission:
    """Return a mission in which adjoining and overlapping areas with like needs are one target.

    That target's `plots` keep their names and outlines.

    Args:
        mission: the mission as it was given.
        earlier: the mission of a plan that has been flown in part. Its targets stay as they were, joined or apart,
            so that what has been imaged of them still counts.
        done: the names of targets that count as imaged. They are not joined, unless a later lap images them again.
    """
    finished = done if is_flown_once(mission) else ()
    areas = [target for target in mission.targets if target.name not in finished and _may_share(mission, target)]
    if len(areas) < 2:
        return mission
    groups = []
    if earlier:
        groups = _earlier_groups(earlier, areas)
        settled = {target.name for target in earlier.targets}
        settled |= {member.name for group in groups for member in group.members}
        areas = [target for target in areas if target.name not in settled]
    groups += _new_groups(mission, areas)
    if not groups:
        return mission
    targets = {target.name: target for target in mission.targets}
    notes = list(mission.notes)
    for group in groups:
        first, *others = group.members
        joined = _join(_name_for(group.members, [target.name for target in targets.values()]), group)
        targets[first.name] = joined
        for member in others:
            del targets[member.name]
        notes.append(_sharing_note(joined, group.members))
    return replace(mission, targets=list(targets.values()), notes=notes)


def done_as_joined(mission: Mission, done: Collection[str]) -> tuple[list[str], list[Fault]]:
    """Return the targets that are done, given names of targets or plots, and a warning for each that is part done."""
    names = list(done)
    warnings = []
    own_names = {target.name for target in mission.targets}
    for target in mission.targets:
        plots = [plot.name for plot in target.extent.plots] if target.extent else []
        finished = [name for name in plots if name in done and name not in own_names]
        if not finished:
            continue
        names = [name for name in names if name not in finished]
        if len(finished) == len(plots):
            names.append(target.name)
        elif target.name not in done:
            warning = Fault(
                "plot_imaged_again",
                "done: {joined} is still imaged whole, with {names}, since its other plots share those lanes",
                subjects=subjects_of("target", finished),
                joined=shown(target.name),
                names=listing(map(shown, finished)),
            )
            warnings.append(warning)
    return names, warnings
