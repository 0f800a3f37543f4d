"""What is said of a mission that is planned over flat ground, when the ground may not be flat."""

from ..faults import Change, Fault, Figure, Remedy
from ..faults.fault import changed
from ..faults.parts import subjects_of
from ..values.errors import InfeasibleError
from ..values.mission import Mission
from ..values.mission_parts import FLAT

# Elevations in a sheet, and a launch's, are good to about this much.
_LEAST_CLEARANCE = 10.0
_ADD_TERRAIN = "add the terrain ('uav-tour terrain MISSION' downloads it) and plan again"
ASSUMES_FLAT = Fault(
    "flat_ground_assumed",
    "this tour assumes flat ground, and flies level through any hill",
    typed=". In hills, " + _ADD_TERRAIN + "; if the ground is level, state 'terrain: flat' in the mission",
    path=("terrain",),
    remedies=[Remedy([Change(("terrain",), FLAT)])],
)


def ground_conflict(mission: Mission) -> Fault | None:
    """Say how the targets' own elevations contradict a level flight, if they do."""
    surveyed = [(target.elevation, target) for target in mission.targets if target.elevation is not None]
    if mission.terrain or not surveyed:
        return None
    launch, launch_name = min((elevation, f"target '{target.name}'") for elevation, target in surveyed)
    if mission.origin and mission.origin.elevation is not None:
        launch = mission.origin.elevation
        launch_name = "the origin"
    altitude = min(vehicle.altitude for vehicle in mission.vehicles)
    raised = [(elevation, target) for elevation, target in surveyed if elevation > launch + _LEAST_CLEARANCE]
    tops = [(elevation + max(target.height, 0.0), target.name) for elevation, target in raised]
    too_high = [(top, name) for top, name in tops if top > launch + altitude - _LEAST_CLEARANCE]
    if not too_high:
        return None
    top, name = max(too_high)
    others = f", as are {len(too_high) - 1} more" if len(too_high) > 1 else ""
    return Fault(
        "ground_not_flat",
        "by the targets' own elevations the track would meet the ground: {altitude} above {launch} is "
        "{flown:.0f}, and target '{name}', at {top:.0f}, is in the way{others}",
        typed="; " + _ADD_TERRAIN,
        subjects=subjects_of("target", (each for _, each in too_high)),
        path=("terrain",),
        altitude=Figure(altitude, "m", "altitude"),
        launch=launch_name,
        flown=Figure(launch + altitude, "m"),
        name=name,
        top=Figure(top, "m"),
        others=others,
    )


def flat_ground_warnings(mission: Mission) -> list[Fault]:
    warnings = []
    if mission.origin and mission.terrain is None and not mission.flat_ground:
        warnings.append(ASSUMES_FLAT)
    if conflict := ground_conflict(mission):
        warnings.append(changed(conflict, typed=conflict.typed + ". It cannot be exported as it is"))
    return warnings


def check_flat_ground(mission: Mission) -> None:
    """Refuse to fly a level tour that the targets' own elevations put into the ground."""
    if conflict := ground_conflict(mission):
        raise InfeasibleError(conflict)
