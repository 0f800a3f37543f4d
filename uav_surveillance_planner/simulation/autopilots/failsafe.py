"""What each autopilot flies when it is told to return or to go around, as steps that its model can follow."""

from dataclasses import replace

from ...autopilot.export_context import ExportContext
from ...autopilot.firmware import PX4_LEVEL_UNTIL
from ...autopilot.items import Command, Item
from ...faults import Fault
from ...values.errors import InputError
from .pilot import ParameterValues, Step

_ESCAPES_AT_ONCE = 2
_PX4_TYPES_THAT_LAND = (1, 3)
_FARTHEST = 1e5
_ARDUPLANE_ABORT_HEIGHT = 30.0


def _circle(command: Command, centre: complex, radius: float, height: float) -> Step:
    """Return a step that circles clockwise."""
    params = (1.0, radius, 0.0, 1.0) if command == Command.LOITER_TO_ALTITUDE else (0.0, 0.0, radius, 0.0)
    return Step(Item(command, params), centre, height)


def _climb_straight(height: float) -> Step:
    return Step(Item(Command.CLIMB_STRAIGHT), None, height)


def _sequence_from(steps: list[Step], index: int, here: complex) -> list[Step]:
    """Return the steps that steer from an index on, through any jumps, until the aircraft lands or waits."""
    sequence: list[Step] = []
    seen = set()
    while index < len(steps) and index not in seen:
        seen.add(index)
        step = steps[index]
        index += 1
        if step.item.command == Command.JUMP:
            index = int(step.item.params[0])
        elif step.item.command == Command.LOITER_TO_ALTITUDE and step.point is None:
            sequence.append(replace(step, point=here, is_on_the_spot=True))
        elif step.item.steers:
            sequence.append(step)
        if step.item.is_landing or step.item.command == Command.LOITER_UNLIMITED:
            break
    return sequence


def _nearest_sequence(steps: list[Step], here: complex, height: float) -> list[Step]:
    """Return the steps that follow the nearest landing marker, or none if there is no marker."""

    def distance(index: int) -> float:
        marker = steps[index]
        if marker.point is None:
            return _FARTHEST
        return abs(complex(abs(marker.point - here), marker.height - height))

    markers = [index for index, step in enumerate(steps) if step.item.command == Command.LAND_START]
    if not markers:
        return []
    return _sequence_from(steps, min(markers, key=distance), here)


def _arduplane(
    context: ExportContext, steps: list[Step], tuning: ParameterValues, here: complex, height: float
) -> list[Step]:
    sequence = _nearest_sequence(steps, here, height)
    if sequence and tuning("RTL_AUTOLAND", 0, 0, 4) == _ESCAPES_AT_ONCE:
        return sequence
    above_home = tuning("RTL_ALTITUDE", 100, -1, _FARTHEST)
    wanted = height if above_home < 0 else context.ground(context.home, "home") + above_home
    radius = tuning("RTL_RADIUS", 0, -32767, 32767) or tuning("WP_LOITER_RAD", 60, -32767, 32767)
    return [_circle(Command.LOITER_UNLIMITED, context.home, radius, wanted)]


def _px4(
    context: ExportContext, steps: list[Step], tuning: ParameterValues, here: complex, height: float
) -> list[Step]:
    landing = []
    if tuning("RTL_TYPE", 1, 0, 4) in _PX4_TYPES_THAT_LAND:
        landing = _nearest_sequence(steps, here, height)
    ground = landing[-1].height if landing else context.ground(context.home, "home")
    top = max(height, ground + tuning("RTL_RETURN_ALT", 100, 0, _FARTHEST))
    flown = []
    if top > height:
        spiral = _circle(Command.LOITER_TO_ALTITUDE, here, tuning("NAV_LOITER_RAD", 80, -_FARTHEST, _FARTHEST), top)
        flown.append(replace(spiral, is_on_the_spot=True))
    # It keeps its height until it has reached the circle that it descends on.
    flown.append(Step(Item(Command.WAYPOINT), landing[0].point if landing else context.home, top))
    if landing:
        return flown + landing
    lowest = min(top, ground + tuning("RTL_DESCEND_ALT", 100, 0, _FARTHEST))
    radius = tuning("RTL_LOITER_RAD", 80, -_FARTHEST, _FARTHEST)
    for command in (Command.LOITER_TO_ALTITUDE, Command.LOITER_UNLIMITED):
        flown.append(_circle(command, context.home, radius, lowest))
    return flown


def return_steps(
    context: ExportContext, steps: list[Step], tuning: ParameterValues, here: complex, height: float
) -> list[Step]:
    """Return home and the steps of a return that starts `here`, at `height`, in a mission of `steps`."""
    flown = _arduplane if context.autopilot.spirals_on_the_spot else _px4
    return [steps[0], *flown(context, steps, tuning, here, height)]


def _arduplane_go_around(context: ExportContext, steps: list[Step], landing: int, touchdown: complex) -> list[Step]:
    item = steps[landing].item
    approach = next(step for step in reversed(steps[:landing]) if step.item.steers)
    following = _sequence_from(steps, landing + 1, touchdown)
    if item.command == Command.VTOL_LAND:
        return [_climb_straight(approach.height), *following]
    height = context.ground(context.home, "home") + (item.params[0] or _ARDUPLANE_ABORT_HEIGHT)
    if following and following[0].item.command == Command.CLIMB_STRAIGHT:
        return [_climb_straight(max(height, following[0].height)), *following[1:]]
    restart = _nearest_sequence(steps, touchdown, height) or [approach, steps[landing]]
    return [_climb_straight(height), *restart]


def go_around_steps(
    context: ExportContext, steps: list[Step], tuning: ParameterValues, here: complex, height: float
) -> list[Step]:
    """Return home and the steps that follow a landing which is aborted `here`, at `height`.

    The first is always a straight climb.
    """
    landing = next((index for index, step in enumerate(steps) if step.item.is_landing), None)
    if landing is None:
        raise InputError(Fault("cannot_simulate", "the mission has no landing to go around from"))
    touchdown = steps[landing].point or 0j
    if context.autopilot.is_ardupilot:
        return [steps[0], *_arduplane_go_around(context, steps, landing, touchdown)]
    if steps[landing].item.command == Command.VTOL_LAND:
        raise InputError(Fault("cannot_simulate", "PX4 cannot abort a vertical landing"))
    top = max(height, steps[landing].height + tuning("MIS_LND_ABRT_ALT", 30, 0, _FARTHEST))
    circle = _circle(Command.LOITER_UNLIMITED, touchdown, tuning("NAV_LOITER_RAD", 80, -_FARTHEST, _FARTHEST), top)
    return [steps[0], _climb_straight(top - PX4_LEVEL_UNTIL), circle]
