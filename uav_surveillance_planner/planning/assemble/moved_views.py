"""Warns of each visit that is off its target's viewpoint, and says why."""

import math

from ...faults import Fault, Figure
from ...faults.parts import subjects_of
from ...faults.phrases import phrase
from ...geometry.measures.viewpoints import viewpoint_misses
from ...geometry.sight import aimed_targets
from ...geometry.timing import ground_radius
from ...geometry.track import height_of
from ...values.mission import Mission
from ...values.mission_parts import SAME_VIEW_METRES, Target, Viewpoint
from ...values.plan import Plan
from ...values.validation import listing
from ...verification.checks.airspace import Airspace
from ...verification.checks.shapes import Piece
from ...verification.checks.view import view_shortfall

_ROUNDING_METRES = 0.01


def _cause(mission: Mission, target: Target, viewpoint: Viewpoint, drop: float) -> str:
    """Say why one aircraft cannot keep to a viewpoint. `drop` is its visit's height above the camera's aim."""
    if target.dwells and not viewpoint.radius:
        return "a dwell takes the place of a fly-over"
    if viewpoint.radius and not target.dwells:
        return "a fly-over takes the place of a dwell"
    if target.dwells and viewpoint.radius < ground_radius(mission) - _ROUNDING_METRES:
        in_wind = " in this wind" if mission.wind.speed else ""
        return f"the tightest circle{in_wind} has a radius of {ground_radius(mission):.0f} m"
    if target.dwells and target.view == "full" and math.hypot(viewpoint.east, viewpoint.north) > SAME_VIEW_METRES:
        return "a full orbit is centred on its target"
    if viewpoint.height is not None:
        if not mission.terrain and abs(viewpoint.height - mission.vehicle.altitude) > SAME_VIEW_METRES:
            return f"the altitude is {mission.vehicle.altitude:g} m, and not {viewpoint.height:.0f} m"
        drop = viewpoint.height - target.height
    centre = complex(target.x + viewpoint.east, target.y + viewpoint.north)
    if barriers := Airspace(mission).violated_by(Piece.circle(centre, viewpoint.radius), _ROUNDING_METRES):
        return f"{barriers[0]} is in the way"
    shortfall = view_shortfall(mission, target, centre, viewpoint.radius, drop)
    if shortfall > mission.tracking_margin + _ROUNDING_METRES:
        return "the target's tilt, azimuth or range rules the place out"
    if shortfall > _ROUNDING_METRES:
        return phrase("the {key.tracking_margin} is {margin}", margin=Figure(mission.tracking_margin, "m"))
    camera = mission.vehicle.camera
    suspects = {
        "the ground": mission.terrain,
        "the camera's limits": camera and camera.has_limits,
        "the room to turn beside a zone": mission.has_zones,
        "the radio": mission.radio,
    }
    named = " or ".join(name for name, is_present in suspects.items() if is_present)
    return f"of {named}" if named else "of the other aircraft"


def _causes(part: Plan, misses: dict[str, float]) -> dict[str, str]:
    """Return why each of one route's visits that is off its viewpoint is so, by the target's name."""
    mission = part.mission
    targets = {target.name: target for target in mission.targets}
    aimed = aimed_targets(mission)
    causes = {}
    for visit in part.route.visits:
        name = visit.target
        if misses.get(name, 0.0) > SAME_VIEW_METRES and (viewpoint := targets[name].viewpoint):
            drop = height_of(mission, visit.pose) - aimed[name].height
            causes[name] = _cause(mission, targets[name], viewpoint, drop)
    return causes


def viewpoint_warnings(plan: Plan) -> list[Fault]:
    """Return a warning for each cause that takes visits off their viewpoints. It names the farthest first."""
    misses = viewpoint_misses(plan)
    if not misses:
        return []
    causes = {name: cause for part in plan.parts for name, cause in _causes(part, misses).items()}
    by_cause: dict[str, list[str]] = {}
    for name in sorted(causes, key=misses.__getitem__, reverse=True):
        by_cause.setdefault(causes[name], []).append(name)
    return [
        Fault(
            "off_viewpoint",
            "views have moved, because {cause}: {moves}",
            subjects=subjects_of("target", names),
            cause=cause,
            moves=listing(f"'{name}' by {misses[name]:.1f} m" for name in names),
            farthest=Figure(misses[names[0]], "m"),
        )
        for cause, names in by_cause.items()
    ]
