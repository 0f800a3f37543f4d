"""Gives a mission's points the viewpoints from which an earlier plan imaged them."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ..faults import Fault, Figure
from ..faults.parts import subjects_of
from ..geometry.geodesy import LocalFrame
from ..geometry.track import height_of
from ..values import validation as check
from ..values.errors import InputError
from ..values.mission import Mission
from ..values.mission_parts import SAME_VIEW_METRES, Point, Target, Viewpoint
from ..values.plan import Plan, Visit


@dataclass(frozen=True)
class _EarlierView:
    """A visit to a point in the earlier plan, and that point's place in the new mission's metres.

    `height` is the visit's: above sea level if that plan has terrain, and else above the ground.
    """

    target: Target
    visit: Visit
    place: Point
    height: float

    def metres_from(self, target: Target) -> float:
        return math.dist(self.place, (target.x, target.y))


def _carried_over(place: Point, earlier: Mission, mission: Mission) -> Point:
    """Return a place of an earlier mission in another's metres. Unless both have an origin, those are the same."""
    if earlier.origin is None or mission.origin is None or earlier.origin == mission.origin:
        return place
    lat, lon = LocalFrame(earlier.origin).to_geographic(*place)
    x, y = LocalFrame(mission.origin).to_local_unchecked(lat, lon)
    return float(x[0]), float(y[0])


def _earlier_views(plan: Plan, mission: Mission) -> list[_EarlierView]:
    points = {target.name: target for target in plan.mission.targets if not target.extent}
    views = {}
    for route in plan.routes:
        own = plan.mission.flown_by(route.aircraft, plan.mission.targets[:1])
        for visit in route.visits:
            if target := points.get(visit.target):
                place = _carried_over((target.x, target.y), plan.mission, mission)
                views[target.name] = _EarlierView(target, visit, place, height_of(own, visit.pose))
    return list(views.values())


def _unlikeness(view: _EarlierView, target: Target) -> tuple[bool, float]:
    """Return what sorts the views of several targets in one place, with that of the most alike first."""
    earlier = view.target
    angles = [(*each.tilt, *(each.azimuth or (0, 0))) for each in (earlier, target)]
    is_other_kind = (earlier.view, earlier.dwells, earlier.height) != (target.view, target.dwells, target.height)
    return is_other_kind, sum(abs(math.remainder(a - b, math.tau)) for a, b in zip(*angles, strict=True))


def _matched(points: list[Target], views: list[_EarlierView]) -> dict[str, _EarlierView]:
    """Return the earlier view of each point that has one, by the point's name.

    The place counts for more than the name, since a list that gains a point is often numbered afresh.
    """
    spare = {view.target.name: view for view in views}
    matched = {}
    for point in points:
        if point.name in spare and spare[point.name].metres_from(point) <= SAME_VIEW_METRES:
            matched[point.name] = spare.pop(point.name)
    for point in (each for each in points if each.name not in matched):
        if in_place := [view for view in spare.values() if view.metres_from(point) <= SAME_VIEW_METRES]:
            most_alike = min(in_place, key=lambda view: _unlikeness(view, point))
            matched[point.name] = spare.pop(most_alike.target.name)
    for point in (each for each in points if each.name not in matched):
        if point.name in spare:
            matched[point.name] = spare.pop(point.name)
    return matched


def _height_above_ground(view: _EarlierView, earlier: Mission, mission: Mission) -> float | None:
    """Return a view's height above its target's ground, or None if that ground is not known.

    It is the new mission's ground, so that the height above sea level is kept even if the elevation file is another.
    """
    if earlier.terrain is None:
        return view.height
    if mission.terrain is None:
        return None
    from ..elevation.ground import ground_of

    ground = ground_of(mission).height(*view.place)
    return None if math.isnan(ground) else view.height - ground


def _viewpoint(view: _EarlierView, target: Target, earlier: Mission, mission: Mission) -> Viewpoint:
    """Return a view as a target's viewpoint. A dwell that is now a fly-over is kept to where its circle began."""
    pose = view.visit.pose
    centre = (pose.x, pose.y)
    radius = 0.0
    if view.visit.dwell and target.dwells:
        centre = view.visit.dwell.centre(pose)
        radius = view.visit.dwell.radius
    x, y = _carried_over(centre, earlier, mission)
    height = _height_above_ground(view, earlier, mission)
    tolerance = target.viewpoint.tolerance if target.viewpoint else SAME_VIEW_METRES
    return Viewpoint(x - view.place[0], y - view.place[1], radius=radius, height=height, tolerance=tolerance)


def _note(code: str, wording: str, names: list[str], phrases: list[str] | None = None, **figures: Any) -> list[Fault]:
    """Return a note on some targets, if there are any. `phrases` stand in place of their quoted names."""
    if not names:
        return []
    listed = check.listing(phrases or [f"'{name}'" for name in names])
    return [Fault(code, wording + ": {targets}", subjects=subjects_of("target", names), targets=listed, **figures)]


def _notes(mission: Mission, views: list[_EarlierView], matched: dict[str, _EarlierView]) -> list[Fault]:
    """Return what is not simply carried over to a mission that has been given its viewpoints."""
    used = {view.target.name for view in matched.values()}
    pairs = [(target, matched[target.name]) for target in mission.targets if target.name in matched]
    unseen = [target.name for target in mission.targets if not (target.extent or target.viewpoint)]
    gone = [view.target.name for view in views if view.target.name not in used]
    old_names = {target.name: view.target.name for target, view in pairs if target.name != view.target.name}
    metres = {target.name: view.metres_from(target) for target, view in pairs}
    moved = [name for name in metres if metres[name] > SAME_VIEW_METRES]
    heightless = [target.name for target, _ in pairs if target.viewpoint and target.viewpoint.height is None]
    scanned = [target.name for target in mission.targets if target.extent]
    return [
        *_note("view_new", "these have no view in the earlier plan, and get a new one", unseen),
        *_note("view_unused", "these points of the earlier plan are not in the mission", gone),
        *_note(
            "view_renamed",
            "these keep the view of a point with another name, in the same place",
            list(old_names),
            [f"'{name}' was '{old}'" for name, old in old_names.items()],
        ),
        *_note(
            "point_moved",
            "these have moved since the earlier plan, and their views move with them",
            moved,
            [f"'{name}' by {metres[name]:.1f} m" for name in moved],
            distances=[Figure(metres[name], "m") for name in moved],
        ),
        *_note(
            "view_height_lost",
            "the mission does not give the ground under these, so their views keep their place and not their height",
            heightless,
        ),
        *_note("view_new", "only points keep their views, so the lanes of these are planned anew", scanned),
    ]


def keep_views(mission: Mission, earlier: Plan) -> Mission:
    """Ask for each point to be imaged from where an earlier plan imaged it, so that the pictures can be compared.

    A point is known by its place, or else by its name. If it has moved, its view moves with it. Whatever is new, gone,
    renamed or moved is issued as an `InputWarning`, and kept in the mission's `notes`.

    Args:
        mission: what to plan now. Its wind, aircraft, launch and origin may all be others.
        earlier: the plan whose views to keep.

    Returns:
        The mission, with a `viewpoint` for each point that the earlier plan visits.

    Raises:
        InputError: if the earlier plan visits none of the mission's points.
    """
    check.instance("mission", mission, Mission)
    check.instance("earlier", earlier, Plan)
    views = _earlier_views(earlier, mission)
    matched = _matched([target for target in mission.targets if not target.extent], views)
    if not matched:
        raise InputError(
            Fault(
                "no_views_to_keep",
                "the earlier plan images none of the mission's points, and only points keep their views",
            )
        )
    targets = []
    for target in mission.targets:
        if view := matched.get(target.name):
            target = replace(target, viewpoint=_viewpoint(view, target, earlier.mission, mission))
        targets.append(target)
    kept = replace(mission, targets=targets)
    notes = _notes(kept, views, matched)
    for note in notes:
        check.notice(note)
    return replace(kept, notes=[*mission.notes, *notes])
