"""Which of an airfield's landings leave room to go around, and the warning for a landing that does not."""

import functools
import math
from dataclasses import dataclass, field

from ....faults import Fault, Figure, Subject
from ....faults.fault import changed
from ....faults.phrases import phrase
from ....geometry.compass import compass_of
from ....values.flight_parts import Airfield
from ....values.mission import Mission
from ....values.mission_parts import Pose
from ....values.plan import Plan
from .climb_outs import ABORT_HEIGHT, ClimbOut, best_climb_out, has_straight_climb_out
from .ways import Way

# Among more headings than this, some usually allow a straight climb-out, which is far quicker to test.
_MOST_HEADINGS_WITH_TURNS = 4


@dataclass(frozen=True)
class _Landing:
    """A landing, as the key of its cached go-around. Replans ask about the same landing many times."""

    touchdown: Pose
    surroundings: tuple[object, ...]
    mission: Mission = field(compare=False)


def _landing(mission: Mission, airfield: Airfield, yaw: float) -> _Landing:
    ground = None
    if mission.terrain:
        from ....elevation.ground import ground_of

        ground = ground_of(mission)
    vehicle = mission.vehicle
    flying = (vehicle.speed, vehicle.turn_radius, vehicle.altitude, vehicle.rates, mission.wind, mission.turn_height)
    limits = (mission.terrain, mission.tracking_margin, mission.clearance, mission.keep_out, mission.boundary)
    z = ground.height(airfield.x, airfield.y) if ground else 0.0
    return _Landing(Pose(airfield.x, airfield.y, yaw, z), (ground, flying, limits, len(mission.other_zones)), mission)


@functools.lru_cache(256)
def _climb_out(landing: _Landing) -> ClimbOut:
    z = landing.touchdown.z or 0.0
    return best_climb_out(landing.mission, landing.touchdown, z, z + ABORT_HEIGHT)


@functools.lru_cache(256)
def _can_climb_straight_out(landing: _Landing) -> bool:
    return has_straight_climb_out(landing.mission, landing.touchdown)


def _may_be_blind(mission: Mission) -> bool:
    """Tell whether a landing can be blind, which is to have no safe go-around."""
    return mission.vehicle.hover is None and (mission.terrain is not None or mission.has_zones)


def with_room_to_go_around(mission: Mission, airfield: Airfield, landings: list[Way]) -> list[Way]:
    """Return the landings that have a safe go-around, or all the landings if none has."""
    yaws = {way.pose.yaw for way in landings}
    if len(yaws) < 2 or not _may_be_blind(mission):
        return landings
    safe = set()
    if len(yaws) > _MOST_HEADINGS_WITH_TURNS:
        safe = {yaw for yaw in yaws if _can_climb_straight_out(_landing(mission, airfield, yaw))}
    if not safe:
        safe = {yaw for yaw in yaws if _climb_out(_landing(mission, airfield, yaw)).is_clear}
    return [way for way in landings if way.pose.yaw in safe] or landings


def blind_landing_warning(climb_out: ClimbOut, yaw: float) -> Fault:
    """Say why the best climb-out from a landing on a course will not do."""
    if not climb_out.shortfall:
        hazard = phrase("violates {zone}", zone=climb_out.barrier)
    elif climb_out.clearance == -math.inf:
        hazard = phrase("crosses unknown ground")
    elif climb_out.clearance <= 0:
        hazard = phrase("meets the ground")
    else:
        hazard = phrase("comes within {clearance:.0f} of the ground", clearance=Figure(climb_out.clearance, "m"))
    return Fault(
        "no_safe_go_around",
        "the landing on {heading} has no safe go-around: the best that was found {hazard}. "
        "Allow another heading, land elsewhere, or do not abort it",
        heading=Figure(round(compass_of(yaw)) % 360, "°"),
        hazard=hazard,
    )


def blind_landing_warnings(plan: Plan) -> list[Fault]:
    """Return a warning for each landing of a plan that has no safe go-around."""
    warnings = []
    for part in plan.parts:
        flight = part.route.flight
        airfield = part.mission.landing_field
        if flight and airfield and _may_be_blind(part.mission):
            climb_out = _climb_out(_landing(part.mission, airfield, flight.landing.yaw))
            if not climb_out.is_clear:
                key = "recovery" if part.mission.recovery else "launch"
                owner = "" if airfield == getattr(plan.mission, key) else str(part.route.aircraft)
                warning = blind_landing_warning(climb_out, flight.landing.yaw)
                warnings.append(changed(warning, subjects=[Subject(key, owner)]))
    return list(dict.fromkeys(warnings))
