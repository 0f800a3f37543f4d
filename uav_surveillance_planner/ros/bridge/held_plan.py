"""The plan that the aircraft flies, and what makes another plan unfit to replace it in the air."""

import math
import time
from dataclasses import replace

import shapely
from rclpy.node import Node

from ...formats.files import write_atomically
from ...formats.read.plan_file import plan_from_json
from ...formats.write.plan_file import plan_to_json
from ...values.errors import PlannerError
from ...values.mission import Mission
from ...values.mission_parts import Vehicle, Zone
from ...values.plan import Plan
from ...values.validation import listing
from ..support.runner import kept_file

# An older record is of an earlier day's flying.
_KEPT_SECONDS = 24 * 3600
# The altitude is a choice, and the endurance shrinks with each replan, so neither tells one aircraft from another.
_PERFORMANCE_UNITS = {"speed": "m/s", "turn_radius": "m", "climb_rate": "m/s", "sink_rate": "m/s"}
_PERFORMANCE_TOLERANCE = 0.01
_BOUNDARY_TOLERANCE_METRES = 1.0


def _performance_differences(held: Vehicle, new: Vehicle) -> list[str]:
    differences = []
    for key, unit in _PERFORMANCE_UNITS.items():
        held_value = getattr(held, key)
        new_value = getattr(new, key)
        if held_value and new_value and not math.isclose(held_value, new_value, rel_tol=_PERFORMANCE_TOLERANCE):
            differences.append(f"{key} {new_value:g} {unit} in place of {held_value:g}")
    return differences


def _other_aircraft(held: Plan, new: Plan) -> list[str]:
    differences = _performance_differences(held.mission.vehicle, new.mission.vehicle)
    held_name = held.route.aircraft
    new_name = new.route.aircraft
    if held_name and new_name and held_name != new_name:
        differences.insert(0, f"'{new_name}' in place of '{held_name}'")
    if differences:
        return [f"it is for another aircraft ({', '.join(differences)})"]
    return []


def _zones_of(mission: Mission) -> list[Zone]:
    return [*mission.keep_out, *mission.other_zones, *(limit.zone for limit in mission.height_limits)]


def _dropped_airspace(held: Mission, new: Mission) -> list[str]:
    faults = []
    # Zones are compared by their shapes, since the planner renames those whose names clash.
    shapes = {replace(zone, name="zone") for zone in _zones_of(new)}
    dropped = [f"'{zone.name}'" for zone in _zones_of(held) if replace(zone, name="zone") not in shapes]
    if dropped:
        faults.append(f"it lacks the zones {listing(dropped)}")
    if held.boundary:
        allowed = shapely.Polygon(held.boundary).buffer(_BOUNDARY_TOLERANCE_METRES)
        if not (new.boundary and allowed.covers(shapely.Polygon(new.boundary))):
            faults.append("it lacks the boundary")
    return faults


class HeldPlan:
    """The plan that the autopilot was last sent. It is kept in a file under ROS_HOME, for a restarted bridge.

    `plan` is None if that is not known.
    """

    def __init__(self, node: Node) -> None:
        self._node = node
        self._path = kept_file(node, "held_plan")
        self.plan: Plan | None = None
        try:
            if self._path.exists() and time.time() - self._path.stat().st_mtime < _KEPT_SECONDS:
                self.plan = plan_from_json(self._path.read_text(encoding="utf-8"))
        except (OSError, ValueError, PlannerError) as error:
            node.get_logger().warning(f"{self._path} does not say which plan the aircraft flies: {error}")

    def keep(self, plan: Plan) -> None:
        self.plan = plan
        try:
            write_atomically(self._path, plan_to_json(plan, None))
        except PlannerError as error:
            self._node.get_logger().warning(f"the uploaded plan cannot be kept for a restart: {error}")

    def objections_to(self, new: Plan, *, may_lift_zones: bool) -> list[str]:
        """Say why a plan should not replace this one in flight."""
        held = self.plan
        if held is None:
            if any(warning.code == "built_in_aircraft" for warning in new.warnings):
                return ["it is for the planner's built-in aircraft, which nobody has set"]
            return []
        objections = _other_aircraft(held, new)
        if held.route.flight and not new.route.flight:
            objections.append("it has no landing")
        if held.mission.terrain and not new.mission.terrain:
            objections.append("it lacks the terrain")
        if not may_lift_zones:
            objections += _dropped_airspace(held.mission, new.mission)
        return objections
