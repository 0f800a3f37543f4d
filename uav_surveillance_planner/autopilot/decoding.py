"""Reads the track back out of finished items and checks it, so that rounding cannot go unseen."""

from collections.abc import Sequence

from ..errors import InfeasibleError
from ..formats.map_layers import frame_of
from ..geometry.timing import ground_radius, lap_time
from ..mission import Mission, Target
from ..plan import Plan
from ..verification.airspace import Airspace
from ..verification.shapes import Piece
from ..verification.view import view_shortfall
from .items import Command, Item
from .rounding import STORAGE_METRES

_LOITERS = (Command.LOITER_TURNS, Command.LOITER_TIME)
_RADIUS_PARAM: dict[int, int] = dict.fromkeys((*_LOITERS, Command.LOITER_UNLIMITED), 2)
_RADIUS_PARAM[Command.LOITER_TO_ALTITUDE] = 1
_AIRSPACE_FIX = "plan again with another seed, or with a tracking_margin and a turn radius in whole tens of metres"


def _serves(mission: Mission, target: Target, item: Item, point: complex) -> bool:
    radius = abs(item.params[2]) if item.command in _LOITERS else 0.0
    if view_shortfall(mission, target, point, radius) - mission.tracking_margin > STORAGE_METRES:
        return False
    if not target.dwells:
        return True
    if radius < ground_radius(mission) - 1e-6:
        return False
    lap = lap_time(mission, radius)
    seconds = item.params[0] * (lap if item.command == Command.LOITER_TURNS else 1)
    centred = target.view != "full" or abs(point - complex(target.x, target.y)) <= STORAGE_METRES
    return centred and seconds >= max(target.loops * lap, target.dwell_time) - 0.01


def _check_airspace(plan: Plan, items: Sequence[Item]) -> None:
    frame, airspace = frame_of(plan), Airspace(plan.mission)
    previous, places = None, {}
    for index, item in enumerate(items):
        pieces = []
        if index and item.command in (Command.WAYPOINT, Command.LAND, *_RADIUS_PARAM):
            places[index] = complex(*frame.to_local(item.lat, item.lon))
            if item.command in _RADIUS_PARAM:
                pieces = [Piece.circle(places[index], abs(item.params[_RADIUS_PARAM[item.command]]))]
            else:
                pieces = [Piece.between(places[index if previous is None else previous], places[index])]
                previous = index
        elif item.command == Command.JUMP and previous is not None:
            pieces = [Piece.between(places[previous], places[int(item.params[0])])]
        for barrier in (name for piece in pieces for name in airspace.violated_by(piece, 0.005)):
            fix = "choose another ending" if item.command == Command.LOITER_UNLIMITED else _AIRSPACE_FIX
            raise InfeasibleError(f"as the autopilot stores it, item {index} violates {barrier}; {fix}")


def check_items(plan: Plan, items: Sequence[Item]) -> None:
    """Raise unless the track is clear, and serves each target in order with the camera on it."""
    if plan.mission.has_zones:
        _check_airspace(plan, items)
    mission, frame = plan.mission, frame_of(plan)
    targets = {target.name: target for target in mission.targets}
    waiting = [targets[name] for name in reversed(plan.route.order)]
    looking_at = None
    for item in items[1:]:
        if item.command == Command.ROI_NONE:
            looking_at = None
        elif item.command == Command.ROI_LOCATION:
            looking_at = complex(*frame.to_local(item.lat, item.lon))
        elif item.command in (Command.WAYPOINT, *_LOITERS) and waiting and looking_at is not None:
            target, point = waiting[-1], complex(*frame.to_local(item.lat, item.lon))
            if abs(looking_at - complex(target.x, target.y)) <= STORAGE_METRES and _serves(
                mission, target, item, point
            ):
                waiting.pop()
    if waiting:
        raise InfeasibleError(
            f"as the autopilot stores it, the track misses target '{waiting[-1].name}'; "
            "plan again with a tracking_margin"
        )
