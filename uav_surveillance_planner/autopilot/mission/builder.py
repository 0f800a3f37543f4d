"""Puts a mission together: its beginning, the tour, and its ending."""

import cmath
import math
from dataclasses import dataclass, replace

import shapely

from ...errors import InfeasibleError
from ...flat_ground import check_flat_ground
from ...geometry.airspace import with_zones_near
from ...geometry.geodesy import frame_of
from ...geometry.track import height_of, pose_after, start_of
from ...mission_parts import Pose
from ...plan import Plan, Segment
from ...verification import verify_plan
from ...verification.shapes import Piece
from ..firmware import Autopilot
from ..items import STOP_PICTURES, Command, Frame, Item
from ..options import FOR_EVER, FlightOptions
from ..parameters import Parameter
from ..setting import Setting, with_base
from ..transits.circuits import Circle, Ferry, Holding, circle_size, way_from
from ..transits.departure import Departure, departure_of
from ..transits.duration import duration_warnings, whole_flight_seconds
from ..transits.endings import circle_to_height, ending_of
from ..transits.returns import Return, return_for, spiral_to
from .advice import warnings_about
from .cues import Cue, aim_at, camera_cues, closing_items
from .decoding import check_items
from .fence import Fence, check_home_in_fence, fence_for
from .looks import CameraSchedule, Look
from .needs import parameters_relied_on
from .stations import Station, station_for
from .way import Transit, Way, point_of
from .waypoints import way_items

_CLIMB_PITCH_DEG = 15.0
_COARSER_STEPS_DEG = (15, 22, 30, 45)
# PX4 takes off towards the item's place, and has no direction if that is where it stands.
_TAKEOFF_METRES = 100.0
_APPROACH_METRES = 1000.0


@dataclass(frozen=True)
class AutopilotMission:
    """Everything that an autopilot is given for one route. `items` starts with home, and ends with any escape."""

    setting: Setting
    items: list[Item]
    fence: Fence
    parameters: list[Parameter]
    warnings: list[str]
    seconds: float  # of the whole flight; infinite if it repeats for ever
    joining: Ferry | None  # from the climb, or from where the aircraft waits, to the start
    leaving: Ferry | None  # from the tour to home or the landing
    failsafe: Return | None


class _Builder:
    def __init__(self, setting: Setting, holding: Holding | None, departure: Departure | None) -> None:
        self._setting, self.transit = setting, Transit(setting)
        mission, self._route = setting.mission, setting.plan.route
        self._start = start_of(setting.plan)
        self.stations = [station_for(setting, visit) for visit in self._route.visits]
        self.ending = ending_of(setting, self.stations[0].entry, self.stations[0].radius)
        self._holding = holding
        self._departure = departure
        self._circle: Circle | None = None
        self.joining: Ferry | None = None
        if holding and not holding.passes_start:
            self._circle, self.joining = holding.circle, way_from(mission, holding.circle, self._start)
        elif departure:
            self._circle, self.joining = departure.circle, departure.way
        self.fence = fence_for(setting, self._other_lines())

    def _other_lines(self) -> list[list[complex]]:
        """Return what is flown before and after the plan, which a simplified fence must leave free too."""
        setting, ferries = self._setting, filter(None, (self.joining, self.ending.way))
        ways = [self._ferry(self._way_from(ferry.start), ferry) for ferry in ferries]
        placed = [item for item in self.ending.items if item.frame != Frame.NO_PLACE]
        circles = [Circle(setting.point_of(item), item.radius) for item in placed if item.is_loiter]
        circles += [self._holding.circle] if self._holding and self._holding.passes_start else []
        if self.ending.way and not placed:
            circles.append(Circle(setting.home, circle_size(setting.mission)))
        return [
            *([corner.point for corner in way.corners] for way in ways),
            *(circle.outline() for circle in filter(None, (self._circle, *circles))),
            [setting.point_of(item) for item in placed],
        ]

    def _way_from(self, pose: Pose) -> Way:
        return Way(point_of(pose), pose.yaw, height_of(self._setting.mission, pose))

    def _is_fenced(self, station: Station) -> bool:
        return bool(station.loops) and self._setting.autopilot.fence_bars_centres and self.fence.bars(station.centre)

    def _fly(self, way: Way, start: Pose, segments: list[Segment], end: complex) -> None:
        way.extend([*self.transit.waypoints(start, segments, way.last.point, end), end], segments)

    def _ferry(self, way: Way, ferry: Ferry | None) -> Way:
        if ferry:
            self._fly(way, ferry.start, ferry.segments, point_of(ferry.end))
        return way

    def _visit(self, way: Way, station: Station, pose: Pose) -> Look:
        here, size = way.last.along, abs(station.radius)
        way.last.is_visit = True
        if self._is_fenced(station):
            loops = [Segment(1 / station.radius, math.tau * size * station.loops)]
            self._fly(way, Pose(station.entry.real, station.entry.imag, pose.yaw), loops, station.entry)
        elif station.loops:
            way.loiter(station)
            start = here - self._setting.entry_lead(pose.yaw)
            return Look(station.target, start, here, start, here, size, is_loiter=True)
        return Look(station.target, here, way.last.along, here, way.last.along, size)

    def _initial(self, way: Way) -> list[Look]:
        """What is left of a dwell that the plan continues is flown by waypoints."""
        pose, segments, looks = self._setting.mission.start, list(self._route.initial), []
        if (resumed := self._route.continuation) and resumed.target:
            approach, (arc, *segments), start = segments[: resumed.segment], segments[resumed.segment :], pose
            for segment in approach:
                pose = pose_after(pose, segment.curvature, segment.length)
            self._fly(way, start, approach, point_of(pose))
            here, entry, pose = way.last.along, pose, pose_after(pose, arc.curvature, arc.length)
            self._fly(way, entry, [arc], point_of(pose))
            end = way.last.along
            looks = [Look(self._setting.targets[resumed.target], here, end, here, end, 1 / abs(arc.curvature))]
        self._fly(way, pose, segments, self.stations[0].entry)
        return looks

    def _tour(self, way: Way) -> list[Look]:
        looks = []
        for index, (visit, station) in enumerate(zip(self._route.visits, self.stations, strict=True)):
            look = self._visit(way, station, visit.pose)
            looks += [] if self._setting.mission.is_base(visit.target) else [look]
            self._fly(way, visit.pose, list(visit.leg), self.stations[(index + 1) % len(self.stations)].entry)
        way.close()
        return looks

    def _takeoff_place(self, way: Way, yaw: float | None) -> complex:
        setting, start = self._setting, self._setting.mission.start
        if yaw is not None:
            return setting.home + cmath.rect(_TAKEOFF_METRES, yaw)
        places = [point_of(start) + cmath.rect(_TAKEOFF_METRES * k, start.yaw) for k in (0, 3, 2)]
        places = [p for p in places if not setting.airspace.violated_by(Piece.between(point_of(start), p), 0.005)]
        places += [corner.point for corner in way.corners] + [station.entry for station in self.stations]
        return next((p for p in places if abs(p - setting.home) >= _TAKEOFF_METRES), point_of(start))

    def _takeoff(self, way: Way, departure: Departure) -> list[Item]:
        setting = self._setting
        z = setting.ground(setting.home, "home") + departure.height
        params = _CLIMB_PITCH_DEG, 0, 0, setting.autopilot.any_yaw
        takeoff = setting.placed(Command.TAKEOFF, self._takeoff_place(way, departure.yaw), z, params)
        if not setting.autopilot.spirals_on_the_spot:
            return [takeoff]
        # A QuadPlane takes the item's height as a climb, whatever its frame.
        takeoff = replace(takeoff, frame=Frame.ABOVE_HOME, altitude=round(departure.height, 2))
        if departure.way is None:
            return [takeoff]
        # Making for a circle elsewhere, it would stay level until it had turned.
        return [takeoff, spiral_to(setting, way.corners[0].z)]

    def _beginning(self, way: Way, first: Look) -> tuple[list[Item], list[Cue]]:
        """Return the items up to the way's first corner, and cues to repeat any that might be dropped there."""
        setting = self._setting
        camera = [aim_at(setting, first.target), *[Item(Command.VIDEO_START)] * (setting.options.camera == "video")]
        # A mission that is replaced in a dwell leaves its pictures running.
        if self._holding and setting.options.camera == "photo":
            camera.append(STOP_PICTURES)
        items = [setting.home_item(), *(self._takeoff(way, self._departure) if self._departure else [])]
        items += [Item(Command.CHANGE_SPEED, (0.0, round(setting.airspeed, 2), -1.0, 0.0)), *camera]
        items += [circle_to_height(setting, self._circle, way.corners[0].z)] if self._circle else []
        lead = setting.entry_lead if way.corners[0].loiter else setting.lead
        items.append(setting.waypoint(way.corners[0].point, way.corners[0].z, lead(way.course(0.0))))
        early = -2 * setting.lead(way.course(0.0))
        return items, [] if self._circle or way.corners[0].loiter else [Cue(item, early, early, 0) for item in camera]

    def _repeated(self, approach: Way, resumed: list[Look]) -> list[Item]:
        """The jump goes back to the first visit's waypoint, which the initial manoeuvre also ends at."""
        setting, first, yaw = self._setting, self.stations[0], self._route.visits[0].pose.yaw
        tour = Way(first.entry, yaw, first.z)
        looks, camera, turns = self._tour(tour), CameraSchedule(setting, tour), not tour.corners[0].loiter
        length = tour.last.along
        looks = camera.schedule(looks, 0.0, length - setting.lead(yaw) - setting.speed / 2)
        again, at_first = (
            replace(looks[0], start=looks[0].start + end, seen=min(looks[0].seen, 0) + end)
            for end in (length, approach.last.along)
        )
        items, cues = self._beginning(approach, [*resumed, *looks][0])
        cues += camera_cues(setting, CameraSchedule(setting, approach), resumed, at_first) if resumed else []
        items += way_items(setting, approach, cues, turns_at_end=turns)
        lap = way_items(setting, tour, camera_cues(setting, camera, looks, again), turns_at_end=turns)
        jump_to, closing = (max(k for k, item in enumerate(part) if item.steers) for part in (items, lap))
        laps = setting.options.laps
        jump = Item(Command.JUMP, (jump_to, laps if laps == FOR_EVER else laps - 1, 0.0, 0.0))
        items += [*lap[closing + 1 :], *lap[:closing], jump, lap[closing], *closing_items(setting)]
        return items + way_items(setting, self._ferry(Way(first.entry, yaw, first.z), self.ending.way), [])

    def items(self) -> list[Item]:
        setting = self._setting
        way = self._ferry(self._way_from(self.joining.start if self.joining else self._start), self.joining)
        first = way.last.along
        resumed = self._initial(way)
        if setting.options.laps != 1:
            return self._repeated(way, resumed) + self.ending.items
        looks, last = resumed + self._tour(way), way.last.along
        camera = CameraSchedule(setting, self._ferry(way, self.ending.way))
        looks = camera.schedule(looks, first, min(last, way.last.along - setting.entry_lead(way.course(last))))
        items, cues = self._beginning(way, looks[0])
        return items + way_items(setting, way, cues + camera_cues(setting, camera, looks, None)) + self.ending.items


def _fitted(
    setting: Setting, holding: Holding | None, departure: Departure | None
) -> tuple[_Builder, list[Item], Return | None, list[str]]:
    """Unless the user chose the waypoints' spacing in turns, widen it until the mission fits."""
    autopilot, options = setting.autopilot, setting.options
    capacity = options.max_items or autopilot.capacity
    steps = [] if options.turn_step else list(_COARSER_STEPS_DEG)
    warnings: list[str] = []
    while True:
        builder = _Builder(setting, holding, departure)
        items = builder.items()
        failsafe = return_for(setting, items, builder.ending)
        count = len(items) + len(failsafe.items if failsafe else ())
        if not autopilot.stores_home:
            count -= 1
        if count <= capacity:
            return builder, items, failsafe, warnings
        if not (steps := [step for step in steps if math.radians(step) > builder.transit.step + 1e-9]):
            raise InfeasibleError(
                f"the mission needs {count} items, and {autopilot.title} holds {capacity}. Split the targets into "
                "several missions, use a coarser --turn-step, or give --max-items if yours holds more"
            )
        setting = Setting(setting.plan, autopilot, replace(options, turn_step=math.radians(steps[0])))
        warnings = [f"to fit in {capacity} items, turns have a waypoint only every {steps[0]}°"]


def _with_zones_on_the_way(plan: Plan, options: FlightOptions, holding: Holding | None) -> Plan:
    """The ways to the start, home and the landing must go round other zones that the tour never came near."""
    mission = plan.mission
    if not mission.other_zones or not mission.origin:
        return plan
    ends = [frame_of(plan).to_local(*place[:2]) for place in filter(None, (options.home, options.landing))]
    ends += [(holding.circle.centre.real, holding.circle.centre.imag)] if holding else []
    first = plan.route.visits[0].pose
    ways = shapely.multipoints([(0, 0), (mission.start.x, mission.start.y), (first.x, first.y), *ends]).convex_hull
    return replace(plan, mission=with_zones_near(mission, ways, _APPROACH_METRES + 4 * circle_size(mission)))


def build_mission(
    plan: Plan, autopilot: Autopilot, options: FlightOptions, holding: Holding | None = None
) -> AutopilotMission:
    """Return items whose own track, decoded again after rounding, has been checked.

    With `holding`, the mission begins where an aircraft in flight waits for it.
    """
    verify_plan(plan)
    check_flat_ground(plan.mission)
    plan = _with_zones_on_the_way(plan, with_base(plan, options), holding)
    setting = Setting(plan, autopilot, options.in_flight() if holding else options)
    departure = departure_of(setting) if setting.options.takeoff else None
    builder, items, failsafe, warnings = _fitted(setting, holding, departure)
    check_items(setting, items, builder.fence)
    warnings += departure.warnings if departure else []
    warnings += warnings_about(setting, builder.stations, items, failsafe)
    warnings += builder.ending.warnings + builder.fence.warnings + check_home_in_fence(setting, builder.fence)
    seconds = whole_flight_seconds(setting, departure, builder.ending.way, items)
    return AutopilotMission(
        setting=setting,
        items=items + (failsafe.items if failsafe else []),
        fence=builder.fence,
        parameters=parameters_relied_on(setting, items, builder.fence, failsafe),
        warnings=warnings + duration_warnings(setting, seconds),
        seconds=seconds,
        joining=builder.joining,
        leaving=builder.ending.way,
        failsafe=failsafe,
    )
