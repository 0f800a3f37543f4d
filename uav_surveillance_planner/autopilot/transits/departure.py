"""From the ground to the plan's start, among hills or zones.

ArduPlane takes off on whatever heading it is launched, so every heading is judged, and the unsafe ones are named.
"""

import cmath
import math
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np
import shapely

from ...faults import Fault, Figure
from ...faults.fault import changed
from ...geometry.airspace import barriers
from ...geometry.compass import yaw_of
from ...geometry.track import start_of
from ...values.errors import InfeasibleError, NoRouteFoundError
from ...values.mission_parts import USUAL_CLIMB_RATE
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext
from ..ground_checks import ground_range, keeps_height_limits
from ..items import STORAGE_METRES
from .circuits import Circle, Transit, circle_size, climb_circle, low_height, way_from

_HEADING_STEP_DEG = 10
_HEIGHT_STEPS = (0, 10, 20, 30, 45, 60)
_GROUND_RUN_METRES = 50.0
_STEEPEST_CLIMB = math.tan(math.radians(25))
# How far the turn after take-off reaches, in circle radii. ArduPlane spirals on the spot, and PX4 turns back.
_SPIRAL_REACH = 1.7
_TURN_BACK_REACH = 2.4
# This close to home, a file is too coarse to tell a runway from its surroundings.
_FIELD_METRES = 100.0
_RUN_HALF_WIDTH = 15.0
_FILE_ERROR_METRES = 3.0
_MOST_CIRCLES = 4
_FIX = "; give the true launch place with --home, or leave out --takeoff and start the mission at height"


@dataclass(frozen=True)
class Departure:
    """A take-off to `height` metres above home, a climb on `circle`, and any `transit` from there to the start.

    `yaw` is a heading that is clear, where one was given or had to be found.
    """

    height: float
    circle: Circle
    transit: Transit | None = None
    yaw: float | None = None
    warnings: list[Fault] = field(default_factory=list)


def _yaw_at_home(context: ExportContext, heading_deg: float) -> float:
    return yaw_of(heading_deg) + context.frame.convergence(context.home.real, context.home.imag)


def _is_clear(context: ExportContext, heading_deg: float, height: float) -> bool:
    """Judge a straight climb to `height` above home, and the turn that follows, wherever that height is reached."""
    mission = context.mission
    vehicle = context.mission.vehicle
    along = cmath.rect(1, _yaw_at_home(context, heading_deg))
    slope = (vehicle.climb_rate or USUAL_CLIMB_RATE) / (vehicle.speed + mission.wind.speed)
    nearest = height / _STEEPEST_CLIMB
    farthest = max(_GROUND_RUN_METRES + height / slope, nearest)
    reach = circle_size(mission) * (_SPIRAL_REACH if context.autopilot.spirals_on_the_spot else _TURN_BACK_REACH)
    first = context.home + nearest * along
    last = context.home + farthest * along
    run = shapely.LineString([(point.real, point.imag) for point in (context.home, last)])
    turns = shapely.LineString([(point.real, point.imag) for point in (first, last)])
    if any(each.gap(run) <= 0 or each.gap(turns) <= reach for each in barriers(mission)):
        return False
    if mission.terrain is None:
        return True
    field_z = context.ground(context.home, "home")
    distances = np.linspace(_FIELD_METRES, max(farthest, _FIELD_METRES), 40)
    under_run = ground_range(mission, context.home + distances * along, _RUN_HALF_WIDTH)[1]
    halfway = field_z + _FILE_ERROR_METRES + slope * (distances - _GROUND_RUN_METRES) / 2
    under_turns = ground_range(mission, np.linspace(first, last, 12), reach)[1]
    return bool(
        (under_run <= halfway).all()
        and under_turns.max() <= field_z + height - mission.terrain.min_height
        and keeps_height_limits(mission, [Piece.between(context.home, last).at_height(field_z, height)])
    )


def _heights_to_try(context: ExportContext) -> list[float]:
    lowest = low_height(context.mission)
    band = context.mission.terrain
    if band is None:
        return [lowest]
    heights = (max(lowest, band.min_height) + step for step in _HEIGHT_STEPS)
    return sorted({min(height, band.max_height or math.inf) for height in heights})


def _sectors(headings: list[int]) -> str:
    """Return runs of headings as text, such as "350° to 20°, 180°"."""
    steps = groupby(enumerate(headings), lambda pair: pair[1] - _HEADING_STEP_DEG * pair[0])
    runs = [[heading for _, heading in run] for _, run in steps]
    if len(runs) > 1 and runs[0][0] == 0 and runs[-1][-1] == 360 - _HEADING_STEP_DEG:
        runs[0] = runs.pop() + runs[0]
    return ", ".join(f"{run[0]}° to {run[-1]}°" if len(run) > 1 else f"{run[0]}°" for run in runs)


def _take_off(context: ExportContext) -> tuple[float, float | None, list[Fault]]:
    """Return the height to take off to, a clear yaw if some are not, and what the operator must know."""
    heights = _heights_to_try(context)
    given = context.options.takeoff_heading
    for height in heights:
        if given is not None and _is_clear(context, given, height):
            return height, _yaw_at_home(context, given), []
    compass = range(0, 360, _HEADING_STEP_DEG)
    clear_at = {height: [each for each in compass if _is_clear(context, each, height)] for height in heights}
    # A higher take-off runs farther on a bad heading too, so it must gain more than a few.
    most = max(map(len, clear_at.values()))
    height = next(each for each in heights if len(clear_at[each]) >= 0.75 * most and (clear_at[each] or not most))
    if most == len(compass):
        height = next(each for each in heights if len(clear_at[each]) == most)
    clear = clear_at[height]
    hazard = "may enter a zone"
    if context.mission.terrain:
        hazard = "comes under {key.terrain.min_height} or into a zone"
    if not clear:
        wording = "on every heading, the take-off or its turn back " + hazard
        raise InfeasibleError(Fault("no_room_to_take_off", wording, typed=_FIX, option="home"))
    at_any_height = sorted({heading for headings in clear_at.values() for heading in headings})
    if given is not None:
        raise InfeasibleError(
            Fault(
                "takeoff_heading_unsafe",
                "on a heading of {given}, the take-off or its turn back " + hazard,
                typed="; give a --takeoff-heading of {sectors}",
                given=Figure(given, "°"),
                sectors=_sectors(at_any_height),
                headings=at_any_height,
                option="takeoff_heading",
            )
        )
    if len(clear) == len(compass):
        return height, None, []
    yaws = [_yaw_at_home(context, heading) for heading in clear]
    wind = context.mission.wind
    wished = wind.towards + math.pi if wind.speed else context.mission.start.yaw
    yaw = max(yaws, key=lambda each: math.cos(each - wished))
    warning = Fault(
        "launch_headings_limited",
        "launch only on a heading of {sectors}: on others the take-off or its turn " + hazard,
        sectors=_sectors(clear),
        headings=clear,
        height=Figure(height, "m"),
        option="takeoff_heading",
    )
    if at_any_height != clear:
        warning = changed(
            warning,
            wording=warning.wording + ". That holds for this take-off to {height}",
            typed="; with --takeoff-heading, the export chooses a height for that heading, and so allows some others",
        )
    return height, yaw, [warning]


def _circles_by_home(context: ExportContext, least_z: float) -> list[Circle]:
    """Return circles in the band and clear of the zones, the one over home first."""
    mission = context.mission
    size = circle_size(context.mission)
    found = []
    for offset in (0j, *(cmath.rect(size, math.tau * step / 8) for step in range(8))):
        circle = Circle(context.home + offset, -size)
        if context.airspace.violated_by(circle.piece, -STORAGE_METRES):
            continue
        if band := mission.terrain:
            # On its way in and out, the aircraft crosses the circle.
            lowest, highest = ground_range(mission, [circle.centre], size + mission.tracking_margin)
            floor = max(float(highest[0]) + band.min_height, least_z)
            ceiling = float(lowest[0]) + (band.max_height or math.inf)
            if not floor <= ceiling:
                continue
            preferred = context.ground(context.home, "home") + mission.vehicle.altitude
            circle = replace(circle, z=min(max(preferred, floor), (floor + ceiling) / 2))
        found.append(circle)
    return found


def _circle_and_way(context: ExportContext, least_z: float) -> tuple[Circle, Transit]:
    for circle in _circles_by_home(context, least_z)[:_MOST_CIRCLES]:
        try:
            return circle, way_from(context.mission, circle, start_of(context.plan))
        except NoRouteFoundError:
            continue
    raise NoRouteFoundError(
        Fault(
            "no_room_to_take_off",
            "no circle by home was found on which to climb after the take-off, with a way from it to the start that "
            "keeps to the zones and the band",
            typed=_FIX,
            option="home",
        )
    )


def departure_of(context: ExportContext) -> Departure:
    mission = context.mission
    start = start_of(context.plan)
    if not context.has_obstacles:
        given = context.options.takeoff_heading
        yaw = None if given is None else _yaw_at_home(context, given)
        return Departure(low_height(mission), climb_circle(mission, start), yaw=yaw)
    circle = None if mission.terrain else climb_circle(mission, start)
    height, yaw, warnings = _take_off(context)
    if circle:
        # The autopilot makes for the circle from wherever its take-off ends, so that whole fan must be clear.
        reach = _GROUND_RUN_METRES + height * mission.vehicle.speed / USUAL_CLIMB_RATE
        ends = shapely.Point(context.home.real, context.home.imag).buffer(reach)
        fan = ends.union(shapely.Point(circle.centre.real, circle.centre.imag)).convex_hull
        if all(each.gap(fan) > 0 for each in barriers(mission)):
            return Departure(height, circle, None, yaw, warnings)
    return Departure(height, *_circle_and_way(context, context.ground(context.home, "home") + height), yaw, warnings)
