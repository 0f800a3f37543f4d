"""Turns a plan into the items that an autopilot stores."""

import cmath
import math
from dataclasses import dataclass, replace

from ..errors import InfeasibleError, InputError
from ..formats.compass import yaw_of
from ..formats.map_layers import frame_of
from ..geometry.atmosphere import equivalent_airspeed
from ..geometry.timing import ground_radius, lap_time
from ..plan import Plan
from ..verification import verify_plan
from ..verification.airspace import Airspace
from .advice import parameters_relied_on, warnings_about
from .autopilots import AUTOPILOTS, Params
from .circuits import Circuit, climb_circuit, landing_from, low_height
from .decoding import check_items
from .items import Command, Frame, Item
from .options import FOR_EVER, MissionOptions
from .rounding import Station, station_for
from .turns import Transit, usual_turn_step

_CLIMB_PITCH_DEG = 15.0
# An autopilot counts a waypoint as reached early, so the camera stays on a fly-over this much longer.
_LINGER_SECONDS = 4.0


@dataclass(frozen=True)
class AutopilotMission:
    """`items` starts with home."""

    plan: Plan
    options: MissionOptions
    items: list[Item]
    parameters: list[str]
    warnings: list[str]


class _Builder:
    def __init__(self, plan: Plan, options: MissionOptions) -> None:
        self._mission, self._route, self._options = plan.mission, plan.route, options
        self._autopilot, self._frame = AUTOPILOTS[options.autopilot], frame_of(plan)
        self._elevation = self._frame.origin.elevation
        if self._elevation is None and options.autopilot == "px4":
            raise InputError("PX4 needs heights above sea level; give the origin an elevation, or give --elevation")
        airspace = Airspace(plan.mission)
        turn_step = math.radians(options.turn_step_deg or 0) or usual_turn_step(plan.mission)
        self._transit = Transit(plan.mission, airspace, turn_step)
        self.airspeed = equivalent_airspeed(
            plan.mission.vehicle.speed, (self._elevation or 0.0) + plan.mission.vehicle.altitude
        )
        targets = {target.name: target for target in plan.mission.targets}
        self.stations = [
            station_for(plan.mission, targets[v.target], v, self._autopilot, airspace) for v in plan.route.visits
        ]
        self.items = [replace(self._placed(Command.WAYPOINT, 0j, 0.0), frame=Frame.SEA_LEVEL)]

    def _placed(self, command: Command, point: complex, height: float, params: Params = (0, 0, 0, 0)) -> Item:
        lat, lon = (round(degrees, 7) for degrees in self._frame.place(point.real, point.imag))
        frame = Frame.ABOVE_HOME if self._elevation is None else Frame.SEA_LEVEL
        return Item(command, params, frame, lat, lon, round(height + (self._elevation or 0.0), 2))

    def _fly_to(self, *points: complex) -> None:
        params = (0.0, 0.0, 0.0, self._autopilot.any_yaw)
        self.items += [
            self._placed(Command.WAYPOINT, point, self._mission.vehicle.altitude, params) for point in points
        ]

    def _look_at(self, station: Station) -> None:
        self.items.append(self._placed(Command.ROI_LOCATION, complex(station.target.x, station.target.y), 0.0))

    def _approach(self, station: Station, points: list[complex]) -> None:
        if not station.loops:
            self._look_at(station)
        self._fly_to(*points)

    def _visit_and_leave(self, index: int) -> None:
        station, following = self.stations[index], self.stations[(index + 1) % len(self.stations)]
        visit = self._route.visits[index]
        points = self._transit.waypoints(visit.pose, visit.leg, station.entry, following.entry)
        self._fly_to(station.entry)
        if station.loops:
            self._look_at(station)
            seconds = station.loops * lap_time(self._mission, abs(station.radius))
            command, params = self._autopilot.loiter(station.loops, seconds, -station.radius)
            self.items.append(self._placed(command, station.centre, self._mission.vehicle.altitude, params))
        else:
            ahead = [*points, following.entry][0] - station.entry
            linger = _LINGER_SECONDS * self._mission.vehicle.speed
            if abs(ahead) > 2 * linger:
                self._fly_to(station.entry + ahead * linger / abs(ahead))
            elif points:
                self._fly_to(points.pop(0))
        self.items.append(Item(Command.ROI_NONE))
        self._approach(following, points)

    def _circle_to(self, height: float, circuit: Circuit) -> None:
        self.items.append(self._placed(Command.LOITER_TO_ALTITUDE, circuit.centre, height, (1, -circuit.radius, 0, 1)))

    def add_beginning(self) -> None:
        mission = self._mission
        if self._options.takeoff:
            start, params = complex(mission.start.x, mission.start.y), (_CLIMB_PITCH_DEG, 0, 0, self._autopilot.any_yaw)
            self.items.append(self._placed(Command.TAKEOFF, start, low_height(mission), params))
        self.items.append(Item(Command.CHANGE_SPEED, (0.0, round(self.airspeed, 2), -1.0, 0.0)))
        if self._options.takeoff:
            self._circle_to(mission.vehicle.altitude, climb_circuit(mission))

    def add_tour(self) -> None:
        mission, first = self._mission, self.stations[0]
        start = complex(mission.start.x, mission.start.y)
        initial = self._transit.waypoints(mission.start, self._route.initial, start, first.entry)
        self._approach(first, [start, *initial] if abs(start - first.entry) > 1 else initial)
        tour_start = len(self.items)
        for index in range(len(self.stations)):
            self._visit_and_leave(index)
        if (laps := self._options.laps) != 1:
            self.items.append(Item(Command.JUMP, (tour_start, laps if laps == FOR_EVER else laps - 1, 0.0, 0.0)))
        self._fly_to(first.entry)
        if not first.loops:
            self.items.append(Item(Command.ROI_NONE))

    def add_ending(self) -> None:
        if self._options.ending == "rtl":
            self.items.append(Item(Command.RETURN_TO_LAUNCH))
        elif self._options.ending == "loiter":
            first, pose = self.stations[0], self._route.visits[0].pose
            radius = first.radius or float(math.ceil(ground_radius(self._mission)))
            centre = first.entry + cmath.rect(radius, pose.yaw + math.pi / 2)
            params = (0.0, 0.0, -radius, self._autopilot.any_yaw)
            self.items.append(self._placed(Command.LOITER_UNLIMITED, centre, self._mission.vehicle.altitude, params))
        elif self._options.landing:
            self._add_landing(*self._options.landing)

    def _add_landing(self, lat: float, lon: float, heading_deg: float) -> None:
        """Fly at height to a circle beside the final approach, descend on it, and glide in."""
        touchdown, tour_end = complex(*self._frame.to_local(lat, lon)), self._route.visits[0].pose
        yaw = yaw_of(heading_deg) + self._frame.convergence(touchdown.real, touchdown.imag)
        landing = landing_from(self._mission, tour_end, touchdown, yaw)
        tangent = complex(landing.circuit.tangent.x, landing.circuit.tangent.y)
        self._fly_to(*self._transit.waypoints(tour_end, landing.way, self.stations[0].entry, tangent), tangent)
        if self._options.autopilot == "px4":
            self.items.append(Item(Command.LAND_START))
        height, params = low_height(self._mission), (0.0, 0.0, 0.0, self._autopilot.any_yaw)
        self._circle_to(height, landing.circuit)
        self.items += [
            self._placed(Command.WAYPOINT, landing.final, height, params),
            self._placed(Command.LAND, touchdown, 0.0, params),
        ]


def _check_capacity(items: list[Item], options: MissionOptions) -> None:
    autopilot = AUTOPILOTS[options.autopilot]
    count, capacity = len(items) - (not autopilot.stores_home), options.max_items or autopilot.capacity
    if count > capacity:
        raise InfeasibleError(
            f"the mission needs {count} items, and {autopilot.title} holds {capacity}. Split the targets into "
            "several missions, use a coarser --turn-step, or give --max-items if yours holds more"
        )


def build_mission(plan: Plan, options: MissionOptions) -> AutopilotMission:
    """Return items whose own track, decoded again after rounding, has been checked."""
    verify_plan(plan)
    builder = _Builder(plan, options)
    builder.add_beginning()
    builder.add_tour()
    builder.add_ending()
    _check_capacity(builder.items, options)
    check_items(plan, builder.items)
    parameters = parameters_relied_on(plan.mission, options, builder.airspeed)
    return AutopilotMission(plan, options, builder.items, parameters, warnings_about(plan, options, builder.stations))
