"""The endurance that a return or a go-around takes, by the plan's own rule for time, climbing and hovering."""

import cmath
import math
from collections.abc import Sequence

from ...autopilot.items import Command
from ...geometry.timing import ground_radius, ground_speed
from ...values.mission import Mission
from ..autopilots.pilot import Step

# Real flights take up to this much longer than their tracks would.
_TIME_FACTOR = 1.05


def endurance_of(mission: Mission, steps: Sequence[Step], here: complex, z: float, yaw: float) -> float:
    """Return the seconds of endurance until the steps land, or until they wait on a circle.

    It errs on the long side: each circle is left a whole lap after its height is reached.
    """
    vehicle = mission.vehicle
    climb_rate, sink_rate = vehicle.rates
    seconds = 0.0
    climbed = 0.0
    for step in steps:
        command = step.item.command
        point = here if step.point is None else step.point
        flying = 0.0
        if abs(point - here) > 1.0:
            course = cmath.phase(point - here)
            turn = abs(math.remainder(course - yaw, math.tau))
            metres = abs(point - here) + (turn - math.sin(turn)) * ground_radius(mission)
            flying = metres / ground_speed(mission, course)
            yaw = course
        rise = step.height - z
        changing = max(rise / climb_rate, -rise / sink_rate)
        if command == Command.WAYPOINT:
            rise = min(max(rise, -sink_rate * flying), climb_rate * flying)
        elif command == Command.VTOL_LAND and vehicle.hover:
            flying += vehicle.hover.cost * abs(rise) / vehicle.hover.rate
        elif command == Command.LOITER_TO_ALTITUDE:
            flying += changing + math.tau * abs(step.item.radius) / (vehicle.speed - mission.wind.speed / 2)
        elif command == Command.CLIMB_STRAIGHT:
            rise = max(rise, 0.0)
            flying = rise / climb_rate
            point += cmath.rect(flying * ground_speed(mission, yaw), yaw)
        seconds += flying
        climbed += max(rise, 0.0)
        here = point
        z += rise
    return _TIME_FACTOR * seconds + climbed * vehicle.glide_ratio / vehicle.speed
