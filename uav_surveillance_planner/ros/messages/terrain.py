"""Terrain and aims, between messages and a mission."""

from dataclasses import replace

from ... import msg
from ...elevation.flat_ground import ground_conflict
from ...values import validation as check
from ...values.mission import Mission, has_keys_of_flights
from ...values.mission_parts import FLAT, Terrain

# An aircraft below this share of `min_height` is yet to take off, so the planner chooses the height to start at.
_AIRBORNE_SHARE = 0.5
# Under any ground, for a stand-in aircraft whose mission gives no height to start at.
UNPLACED_HEIGHT = -500.0


def heights_message(mission: Mission) -> msg.MissionHeights:
    aims = [
        msg.TargetAim(name=target.name, height=target.height, max_range=[target.max_range] if target.max_range else [])
        for target in mission.targets
        if target.height or target.max_range
    ]
    if mission.flat_ground:
        return msg.MissionHeights(terrain=[msg.Terrain(files=[FLAT])], aims=aims)
    terrain = mission.terrain
    if terrain is None:
        return msg.MissionHeights(aims=aims)
    described = msg.Terrain(
        files=list(terrain.files),
        min_height=terrain.min_height,
        max_height=[] if terrain.max_height is None else [terrain.max_height],
        unit=terrain.unit or "",
        climb_rate=mission.vehicle.climb_rate,
        sink_rate=mission.vehicle.sink_rate,
    )
    return msg.MissionHeights(terrain=[described], aims=aims)


def with_aims(mission: Mission, aims: list[msg.TargetAim]) -> Mission:
    named = {aim.name: aim for aim in aims}
    targets = list(mission.targets)
    for index, target in enumerate(targets):
        if aim := named.get(target.name):
            with check.located(f"target {check.shown(target.name)}"):
                targets[index] = replace(target, height=aim.height, max_range=next(iter(aim.max_range), None))
    return replace(mission, targets=targets)


def with_terrain(mission: Mission, message: msg.Terrain) -> Mission:
    with check.located("terrain"):
        terrain = Terrain(
            list(message.files), message.min_height, next(iter(message.max_height), None), message.unit or None
        )
        vehicle = replace(mission.vehicle, climb_rate=message.climb_rate, sink_rate=message.sink_rate)
    return replace(mission, vehicle=vehicle, terrain=terrain)


def starting_at(mission: Mission, z: float) -> Mission:
    """Return the mission with its start `z` metres above sea level, or at no set height if that is not airborne."""
    from ...elevation.ground import ground_of

    start = mission.start
    terrain = mission.terrain
    is_airborne = terrain and z - ground_of(mission).height(start.x, start.y) >= _AIRBORNE_SHARE * terrain.min_height
    return replace(mission, start=replace(start, z=z if is_airborne else None))


def states_flat_ground(heights: msg.MissionHeights) -> bool:
    return any(list(terrain.files) == [FLAT] for terrain in heights.terrain)


def fits_topics(mission: Mission) -> bool:
    """Tell whether the topics can say all that the mission asks of its tour."""
    if mission.uses_camera or mission.has_viewpoints or mission.height_limits or has_keys_of_flights(mission):
        return False
    return mission.is_one_tour and not ground_conflict(mission)
