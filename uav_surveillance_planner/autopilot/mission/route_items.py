"""One route as items: its beginning, its laps, and its ending."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

from ...geometry.track import height_of, pose_after, transitions_of
from ...values.mission_parts import Pose
from ...values.plan import Flight, Segment, Visit
from ...verification.checks.shapes import Piece
from ..export_context import ExportContext
from ..items import STOP_PICTURES, Command, Frame, Item
from ..options import FOR_EVER
from ..scan_settings import ScanSetting, chord_metres
from ..transits.airfields import CLIMB_PITCH_DEG, planned_landing, takeoff_item, with_landing
from ..transits.circuits import Circle, Holding, Transit, circle_size, way_from
from ..transits.departure import Departure
from ..transits.endings import circle_to_height, ending_of
from ..transits.returns import spiral_to
from .camera_commands import CameraCommand, aiming_items, camera_commands, closing_items, is_same_aim
from .camera_schedule import CameraSchedule, CameraWindow
from .fence import fence_for
from .polyline import Circles, Polyline, TurnWaypoints, point_of
from .quantised_visits import QuantisedVisit, quantise_visit
from .stored_waits import stored_waits
from .waypoints import polyline_items

# PX4 takes off towards the item's place, and has no direction if that is where it stands.
_TAKEOFF_METRES = 100.0


class RouteItems:
    """The building of one route's items, at one spacing of waypoints."""

    def __init__(self, context: ExportContext, holding: Holding | None, departure: Departure | None) -> None:
        self._context = context
        self.turn_waypoints = TurnWaypoints(context)
        mission = context.mission
        self._route = context.plan.route
        self._start = context.start
        self.quantised_visits = [quantise_visit(context, visit) for visit in self._route.visits]
        self._waits = stored_waits(context)
        first = self.quantised_visits[0]
        self.ending = planned_landing(context) if context.flight else ending_of(context, first.entry, first.radius)
        self._holding = holding
        self._departure = departure
        self._circle: Circle | None = None
        self.joining: Transit | None = None
        if holding and not holding.passes_start:
            self._circle = holding.circle
            self.joining = way_from(mission, holding.circle, self._start)
        elif departure:
            self._circle = departure.circle
            self.joining = departure.transit
        self.fence = fence_for(context, self._other_lines())

    def _other_lines(self) -> list[list[complex]]:
        """Return what is flown before and after the plan, which a simplified fence must leave free too."""
        context = self._context
        transits = filter(None, (self.joining, self.ending.transit))
        ways = [self._add_transit(self._polyline_from(transit.start), transit) for transit in transits]
        placed = [item for item in self.ending.items if item.frame != Frame.NO_PLACE]
        circles = [Circle(context.point_of(item), item.radius) for item in placed if item.is_loiter]
        if self._holding and self._holding.passes_start:
            circles.append(self._holding.circle)
        if self.ending.transit and not placed:
            circles.append(Circle(context.home, circle_size(context.mission)))
        return [
            *([corner.point for corner in polyline.corners] for polyline in ways),
            *(circle.outline() for circle in filter(None, (self._circle, *circles))),
            [context.point_of(item) for item in placed],
        ]

    def _polyline_from(self, pose: Pose) -> Polyline:
        return Polyline(point_of(pose), pose.yaw, height_of(self._context.mission, pose))

    def _from_first_visit(self) -> Polyline:
        first = self.quantised_visits[0]
        return Polyline(first.entry, self._route.visits[0].pose.yaw, first.z)

    def _is_fenced(self, circles: Circles) -> bool:
        return bool(circles.loops) and self._context.autopilot.fence_bars_centres and self.fence.bars(circles.centre)

    def _fly(self, polyline: Polyline, start: Pose, segments: list[Segment], end: complex) -> None:
        polyline.extend([*self.turn_waypoints.waypoints(start, segments, polyline.last.point, end), end], segments)

    def _leg(
        self, polyline: Polyline, start: Pose, after: int | None, segments: Sequence[Segment], first: int, end: complex
    ) -> None:
        """Add a leg from its `first` segment on, with a loiter for each wait. `after` is the visit that it leaves."""
        pose = start
        between_waits: list[Segment] = []
        for index, segment in enumerate(segments[first:], first):
            wait = self._waits.get((after, index))
            if wait is None or self._is_fenced(wait):
                between_waits.append(segment)
                pose = pose_after(pose, segment.curvature, segment.length)
                continue
            self._fly(polyline, start, between_waits, wait.entry)
            polyline.loiter(wait)
            polyline.close()
            start = pose
            between_waits = []
        self._fly(polyline, start, between_waits, end)

    def _add_transit(self, polyline: Polyline, transit: Transit | None) -> Polyline:
        if transit:
            self._fly(polyline, transit.start, transit.segments, point_of(transit.end))
        return polyline

    def _visit(self, polyline: Polyline, quantised: QuantisedVisit, pose: Pose) -> CameraWindow:
        here = polyline.last.along
        size = abs(quantised.radius)
        polyline.last.is_visit = True
        if self._is_fenced(quantised):
            loops = [Segment(1 / quantised.radius, math.tau * size * quantised.loops)]
            self._fly(polyline, Pose(quantised.entry.real, quantised.entry.imag, pose.yaw), loops, quantised.entry)
        elif quantised.loops:
            polyline.loiter(quantised)
            start = here - self._context.entry_lead(pose.yaw)
            return CameraWindow(quantised.target, start, here, start, here, size, is_loiter=True)
        return CameraWindow(quantised.target, here, polyline.last.along, here, polyline.last.along, size)

    def _scan(self, polyline: Polyline, visit: Visit, setting: ScanSetting) -> CameraWindow:
        begin = polyline.last.along
        polyline.last.is_visit = True
        segments = visit.imaging_track
        end = point_of(visit.exit)
        sag = chord_metres(self._context.mission)
        polyline.extend(
            [*self.turn_waypoints.waypoints(visit.pose, segments, polyline.last.point, end, sag), end], segments
        )
        polyline.last.is_visit = True
        last = polyline.last.along + setting.run_on
        return CameraWindow(self._context.targets[visit.target], begin, polyline.last.along, begin, last, scan=setting)

    def _initial(self, polyline: Polyline) -> list[CameraWindow]:
        """Add the initial manoeuvre, and return the window of any dwell that it finishes, which waypoints fly."""
        pose = self._start
        first = len(transitions_of(self._context.plan)[0])
        windows = []
        resumed = self._route.continuation
        if resumed and resumed.target:
            *approach, arc = self._route.initial[first : first + resumed.segment + 1]
            first += resumed.segment + 1
            entry = pose
            for segment in approach:
                entry = pose_after(entry, segment.curvature, segment.length)
            self._fly(polyline, pose, approach, point_of(entry))
            begin = polyline.last.along
            pose = pose_after(entry, arc.curvature, arc.length)
            self._fly(polyline, entry, [arc], point_of(pose))
            end = polyline.last.along
            windows.append(
                CameraWindow(self._context.targets[resumed.target], begin, end, begin, end, 1 / abs(arc.curvature))
            )
        self._leg(polyline, pose, None, self._route.initial, first, self.quantised_visits[0].entry)
        return windows

    def _way_home(self, polyline: Polyline, flight: Flight) -> None:
        """Add a whole flight's way from its last visit to its landing. A VTOL's own item flies the last straight."""
        segments = list(flight.final[: len(flight.final) - len(transitions_of(self._context.plan)[1])])
        start = end = self._route.visits[-1].exit
        for segment in segments:
            end = pose_after(end, segment.curvature, segment.length)
        self._fly(polyline, start, segments, point_of(end))

    def _tour(self, polyline: Polyline, homeward: Flight | None = None) -> list[CameraWindow]:
        """Add one lap. It is closed, unless it is the last of a whole flight, which goes `homeward`."""
        windows = []
        count = len(self.quantised_visits)
        for index, (visit, quantised) in enumerate(zip(self._route.visits, self.quantised_visits, strict=True)):
            if visit.scan:
                window = self._scan(polyline, visit, self._context.scan_settings[index])
            else:
                window = self._visit(polyline, quantised, visit.pose)
            if not self._context.mission.is_base(visit.target):
                windows.append(replace(window, waits_before=len(polyline.waits)))
            if homeward and index + 1 == count:
                self._way_home(polyline, homeward)
            else:
                self._leg(polyline, visit.exit, index, visit.leg, 0, self.quantised_visits[(index + 1) % count].entry)
        polyline.close()
        return windows

    def _takeoff_place(self, polyline: Polyline, yaw: float | None) -> complex:
        context = self._context
        start = self._context.mission.start
        if yaw is not None:
            return context.home + cmath.rect(_TAKEOFF_METRES, yaw)
        places = [point_of(start) + cmath.rect(_TAKEOFF_METRES * k, start.yaw) for k in (0, 3, 2)]
        places = [p for p in places if not context.airspace.violated_by(Piece.between(point_of(start), p), 0.005)]
        places += [corner.point for corner in polyline.corners] + [
            quantised.entry for quantised in self.quantised_visits
        ]
        return next((p for p in places if abs(p - context.home) >= _TAKEOFF_METRES), point_of(start))

    def _takeoff(self, polyline: Polyline, departure: Departure) -> list[Item]:
        context = self._context
        z = context.ground(context.home, "home") + departure.height
        params = CLIMB_PITCH_DEG, 0, 0, context.autopilot.any_yaw
        takeoff = context.placed(Command.TAKEOFF, self._takeoff_place(polyline, departure.yaw), z, params)
        if not context.autopilot.spirals_on_the_spot:
            return [takeoff]
        # A QuadPlane takes the item's height as a climb, whatever its frame.
        takeoff = replace(takeoff, frame=Frame.ABOVE_HOME, altitude=round(departure.height, 2))
        if departure.transit is None:
            return [takeoff]
        # Making for a circle elsewhere, it would stay level until it had turned.
        return [takeoff, spiral_to(context, polyline.corners[0].z)]

    def _first_camera_items(self, first: CameraWindow | None) -> list[Item]:
        context = self._context
        items = aiming_items(context, first) if first else closing_items(context)
        if first and context.options.camera == "video":
            items.append(Item(Command.VIDEO_START))
        # A mission that is replaced in a dwell leaves its pictures running.
        if self._holding and context.options.camera == "photo":
            items.append(STOP_PICTURES)
        return items

    def _beginning(self, polyline: Polyline, first: CameraWindow | None) -> tuple[list[Item], list[CameraCommand]]:
        """Return the items up to the first corner, and commands to repeat any that might be dropped there."""
        context = self._context
        corner = polyline.corners[0]
        camera = self._first_camera_items(first)
        items = [context.home_item()]
        if self._departure:
            items += self._takeoff(polyline, self._departure)
        elif context.flight and context.flight.takeoff:
            items.append(takeoff_item(context, context.flight.takeoff))
        items.append(Item(Command.CHANGE_SPEED, (0.0, round(context.airspeed, 2), -1.0, 0.0)))
        items += camera
        if self._circle:
            items.append(circle_to_height(context, self._circle, corner.z))
        lead = context.entry_lead if corner.loiter else context.lead
        items.append(context.waypoint(corner.point, corner.z, lead(polyline.course(0.0))))
        if self._circle or corner.loiter:
            return items, []
        early = -2 * context.lead(polyline.course(0.0))
        return items, [CameraCommand(item, early, early, 0) for item in camera]

    def _repeated(self, approach: Polyline, resumed: list[CameraWindow]) -> list[Item]:
        """Return the items for several laps.

        The jump goes back to the first visit's waypoint, which the initial manoeuvre also ends at.
        """
        context = self._context
        yaw = self._route.visits[0].pose.yaw
        tour = self._from_first_visit()
        windows = self._tour(tour)
        camera = CameraSchedule(context, tour)
        turns = not tour.corners[0].loiter
        length = tour.last.along
        windows = camera.schedule(windows, 0.0, length - context.lead(yaw) - context.speed / 2)
        again, at_first = (
            replace(
                windows[0],
                start=windows[0].start + before.last.along,
                seen=min(windows[0].seen, 0) + before.last.along,
                waits_before=len(before.waits),
            )
            for before in (tour, approach)
        )
        items, commands = self._beginning(approach, [*resumed, *windows][0])
        if resumed:
            commands += camera_commands(context, CameraSchedule(context, approach), resumed, at_first)
        items += polyline_items(context, approach, commands, turns_at_end=turns)
        lap = polyline_items(context, tour, camera_commands(context, camera, windows, again), turns_at_end=turns)
        jump_to, closing = (max(k for k, item in enumerate(part) if item.steers) for part in (items, lap))
        at_first_visit = lap[closing + 1 :]
        items += [*at_first_visit, *lap[:closing]]
        if flight := context.flight:
            if flight.laps > 2:
                items.append(Item(Command.JUMP, (jump_to, flight.laps - 2, 0.0, 0.0)))
            return [*items, lap[closing], *at_first_visit, *self._last_lap(flight, windows[0])]
        laps = context.options.laps
        jump = Item(Command.JUMP, (jump_to, laps if laps == FOR_EVER else laps - 1, 0.0, 0.0))
        items += [jump, lap[closing], *closing_items(context)]
        return items + polyline_items(context, self._add_transit(self._from_first_visit(), self.ending.transit), [])

    def _last_lap(self, flight: Flight, aimed_at: CameraWindow) -> list[Item]:
        """Return the items of a whole flight's last lap of several, after the waypoint of its first visit."""
        context = self._context
        polyline = self._from_first_visit()
        windows = self._tour(polyline, flight)
        camera = CameraSchedule(context, polyline)
        windows = camera.schedule(windows, 0.0, polyline.last.along - context.lead(flight.landing.yaw))
        aiming = [] if is_same_aim(windows[0], aimed_at) else aiming_items(context, windows[0])
        commands = camera_commands(context, camera, windows, None)
        return aiming + polyline_items(context, polyline, commands, turns_at_end=True)

    def _single(self, polyline: Polyline, first: float, resumed: list[CameraWindow]) -> list[Item]:
        """Return the items for one lap. The plan begins `first` metres along the polyline."""
        context = self._context
        windows = resumed + self._tour(polyline, context.flight)
        last = polyline.last.along
        camera = CameraSchedule(context, self._add_transit(polyline, self.ending.transit))
        lead = context.lead if context.flight else context.entry_lead
        commands = []
        if windows:
            windows = camera.schedule(windows, first, min(last, polyline.last.along - lead(polyline.course(last))))
            commands = camera_commands(context, camera, windows, None)
        items, early = self._beginning(polyline, windows[0] if windows else None)
        return items + polyline_items(context, polyline, early + commands, turns_at_end=bool(context.flight))

    def items(self) -> list[Item]:
        context = self._context
        polyline = self._add_transit(
            self._polyline_from(self.joining.start if self.joining else self._start), self.joining
        )
        first = polyline.last.along
        resumed = self._initial(polyline)
        items = self._single(polyline, first, resumed) if context.laps == 1 else self._repeated(polyline, resumed)
        if context.flight:
            return with_landing(items, self.ending.items)
        return items + self.ending.items
