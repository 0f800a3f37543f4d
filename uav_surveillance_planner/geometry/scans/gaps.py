"""What a plan leaves of its lines and areas, and how that is told."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import shapely

from ...faults import Fault, Subject
from ...values.extent import kind_of_shapes
from ...values.mission import Mission
from ...values.mission_parts import Target, extent_in
from ...values.plan import Gap, Plan, Route, Visit
from .curves import Curve
from .shapes import as_gaps, left_over, shapes_of, size_in_words, union_of
from .sides import SidedGround, left_from_one_side, side_of

_LISTED = 3


def ground_scanned(visits: Iterable[Visit], name: str) -> shapely.Geometry:
    """Return the ground in the strips of those visits that are to one target."""
    return union_of(outline for visit in visits if visit.target == name for outline in visit.strip_outlines)


def _without(ground: shapely.Geometry, missed: shapely.Geometry | None) -> shapely.Geometry:
    return ground if missed is None else ground.difference(missed)


def parts_left(
    shapes: list[shapely.Geometry], target: Target, visits: Iterable[Visit], missed: shapely.Geometry | None = None
) -> list[shapely.Geometry]:
    """Return what the strips of some visits leave of parts of a target. They image nothing of the ground `missed`."""
    extent = extent_in(target)
    own = [visit for visit in visits if visit.target == target.name]
    if extent.from_side is None:
        return left_over(shapes, _without(ground_scanned(own, target.name), missed), extent)
    grounds = []
    for visit in own:
        if visit.scan and visit.scan.strip:
            ground = _without(union_of(visit.strip_outlines), missed)
            grounds.append(SidedGround(ground, Curve.of(visit.pose, visit.scan.track), side_of(visit.scan)))
    return left_from_one_side(shapes, grounds, extent)


def left_by_scans(target: Target, visits: Iterable[Visit]) -> list[shapely.Geometry]:
    """Return the lines or the polygons of a target that the strips of some visits do not image."""
    return parts_left(shapes_of(target), target, visits)


def left_by(routes: Sequence[Route], target: Target) -> list[shapely.Geometry]:
    """Return the lines or the polygons of a target that some routes do not image."""
    return left_by_scans(target, (visit for route in routes for visit in route.visits))


def place_in_words(mission: Mission, x: float, y: float) -> str:
    metres = f"x = {x:.0f}, y = {y:.0f}"
    if mission.origin is None:
        return metres
    from ..geodesy import LocalFrame

    lat, lon = LocalFrame(mission.origin).place(x, y)
    return f"{metres} ({lat:.5f}, {lon:.5f})"


def gaps_in_words(mission: Mission, target: Target, gaps: Sequence[Gap]) -> str:
    """Say the size and the place of one target's gaps, of which the largest is first."""
    kind = kind_of_shapes(extent_in(target))
    places = [f"{size_in_words(gap.size, kind)} at {place_in_words(mission, gap.x, gap.y)}" for gap in gaps[:_LISTED]]
    if rest := gaps[_LISTED:]:
        places.append(f"and {size_in_words(sum(gap.size for gap in rest), kind)} in {len(rest)} more")
    return "; ".join(places)


def _gap_warning(mission: Mission, target: Target, gaps: Sequence[Gap]) -> Fault:
    return Fault(
        "gap_left",
        "a gap is left in target '{name}': {gaps}",
        subjects=[Subject("target", target.name)],
        name=target.name,
        gaps=gaps_in_words(mission, target, gaps),
    )


def with_gaps(plan: Plan) -> Plan:
    """Return a plan with the gaps that its scans leave, and a warning for each target that has any."""
    visited = {name for route in plan.routes for name in route.order}
    gaps = []
    warnings = [warning for warning in plan.warnings if warning.code != "gap_left"]
    for target in plan.mission.targets:
        if target.extent and target.extent.allow_gaps and target.name in visited:
            own = as_gaps(target, left_by(plan.routes, target))
            gaps += own
            if own:
                warnings.append(_gap_warning(plan.mission, target, own))
    return replace(plan, gaps=gaps, warnings=warnings)
