"""One upload from end to end: the checks, the hold in flight, the transfer and the restart."""

import cmath
import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from ...faults import Fault
from ...faults.fault import changed
from ...geometry.geodesy import frame_of
from ...geometry.track import height_of, start_of
from ...values.errors import CancelledError, InfeasibleError, InputError, TransferError
from ...values.mission_parts import Pose
from ...values.plan import Plan
from ..mission.builder import AutopilotMission, build_mission, check_can_join
from ..mission.fence import fence_items
from ..mission.launch_times import launch_passed_warnings
from ..options import FlightOptions
from ..transits.circuits import Circle, Holding, circle_through_start, holding_circle, is_making_for
from .fitness import battery_warnings, check_kind
from .parameter_checks import check_parameters
from .preflight import (
    IGNORE_HOME,
    check_can_hold_fence,
    check_landing_height,
    elevation_warnings,
    home_faults,
    launch_faults,
)
from .remote_vehicle import Motion, Place, RemoteVehicle
from .transfer import FENCE, end_download, is_past_land_start, store_fence, store_mission, stored_count, with_outcome

# Slower and lower than this it stands or taxis. Below the safe height it takes off or lands.
_STANDING_SPEED = 4.0
_STANDING_HEIGHT = 15.0
_SAFE_HEIGHT = 30.0
# Farther than this from the tour's height, it must first circle to it.
_HEIGHT_ERROR = 15.0
_WAIT_RADIUS = "WP_LOITER_RAD"


@dataclass(frozen=True)
class Consent:
    """What the operator allows beyond storing a mission in a disarmed aircraft that it suits."""

    in_flight: bool = False
    set_params: bool = False
    ignore_home: bool = False


@dataclass(frozen=True)
class Timing:
    """For a plan that starts on the way ahead of an aircraft, which keeps to its old mission as long as it can."""

    seconds_to_start: Callable[[], float]
    transfer_seconds: float
    is_wanted: Callable[[], bool]


@dataclass(frozen=True)
class Uploaded:
    """What an upload stored, and what it found on the aircraft."""

    mission: AutopilotMission
    count: int
    held: dict[str, float]  # the aircraft's parameters
    notes: list[Fault]
    warnings: list[Fault]


class Upload:
    """One upload of a plan to a connected aircraft."""

    def __init__(self, vehicle: RemoteVehicle, plan: Plan, consent: Consent, tell: Callable[[str], None]) -> None:
        self._vehicle = vehicle
        self._autopilot = vehicle.autopilot
        self._plan = plan
        self._consent = consent
        self._tell = tell
        self._notes: list[Fault] = []
        self._warnings: list[Fault] = []
        self._height_differences: list[Fault] = []
        self.has_touched_mission = False

    def _flight(self) -> Motion | None:
        """Return the aircraft's motion if it is in the air, or refuse if its mission cannot safely be replaced."""
        vehicle = self._vehicle
        if not vehicle.is_armed:
            return None
        if not self._consent.in_flight:
            raise TransferError(
                Fault(
                    "aircraft_armed",
                    "the aircraft is armed; disarm it",
                    typed=", or give --in-flight to replace the mission it flies",
                )
            )
        motion = vehicle.motion()
        if motion is None:
            raise TransferError(
                Fault(
                    "unsafe_to_upload",
                    "the aircraft is armed and does not say where it is, so its mission was not touched",
                )
            )
        if abs(motion.velocity) < _STANDING_SPEED and motion.height < _STANDING_HEIGHT:
            if vehicle.is_on_mission:
                raise TransferError(
                    Fault(
                        "unsafe_to_upload",
                        "the aircraft is armed in its mission mode, and would take off at once; disarm it",
                    )
                )
            return None
        if self._height_above_ground(motion) < min(_SAFE_HEIGHT, self._plan.mission.vehicle.altitude / 2):
            raise TransferError(
                Fault("unsafe_to_upload", "the aircraft is taking off or landing; try again when it is at height")
            )
        if self._plan.mission.launch:
            raise TransferError(
                Fault(
                    "unsafe_to_upload",
                    "this plan begins with a take-off, and the aircraft is flying; replan from where it is",
                )
            )
        if vehicle.is_on_mission and is_past_land_start(vehicle.link, vehicle.current_item()):
            raise TransferError(
                Fault(
                    "unsafe_to_upload",
                    "the aircraft is on its return or its landing sequence, so its mission was not touched",
                )
            )
        return motion

    def _height_above_ground(self, motion: Motion) -> float:
        """Return the aircraft's metres above the ground below it.

        Over terrain, an aircraft in a valley may well be lower than its home.
        """
        if self._plan.mission.terrain is None:
            return motion.height
        from ...elevation.ground import ground_of

        pose = self._pose(motion)
        return motion.place.altitude - ground_of(self._plan.mission).height(pose.x, pose.y)

    def _home(self, flight: Motion | None) -> tuple[float, float] | None:
        home = self._vehicle.home()
        if home is None and (motion := flight or self._vehicle.motion()):
            home = replace(motion.place, altitude=motion.place.altitude - motion.height)
            is_exact = not flight
        else:
            is_exact = True
        if home is None:
            wording = "the aircraft has no home yet, so the mission's place and elevation were not checked"
            self._warnings.append(Fault("home_unchecked", wording))
            return None
        faults = home_faults(self._plan, home, flight.place if flight else home) + launch_faults(self._plan, home)
        if faults and not self._consent.ignore_home:
            refusals = [changed(fault, typed=fault.typed + IGNORE_HOME) for fault in faults]
            raise TransferError("; ".join(faults) + IGNORE_HOME, refusals=refusals)
        if not faults:
            self._height_differences = elevation_warnings(self._plan, home)
        self._warnings += faults + self._height_differences
        try:
            frame_of(self._plan).to_local(home.lat, home.lon)
        except InputError:
            return None
        return (home.lat, home.lon) if is_exact else None

    def _pose(self, motion: Motion) -> Pose:
        frame = frame_of(self._plan)
        x, y = frame.to_local(motion.place.lat, motion.place.lon)
        z = motion.place.altitude if self._plan.mission.terrain else None
        return Pose(x, y, cmath.phase(motion.velocity) + frame.convergence(x, y), z)

    def _holding(self, motion: Motion, timing: Timing | None) -> Holding:
        mission = self._plan.mission
        pose = self._pose(motion)
        elevation = frame_of(self._plan).origin.elevation
        height = motion.height if elevation is None else motion.place.altitude - elevation
        is_ready = (
            timing
            and self._vehicle.is_on_mission
            and abs(height - height_of(mission, start_of(self._plan))) < _HEIGHT_ERROR
        )
        circle = circle_through_start(self._plan, pose) if is_ready else None
        return Holding(circle, passes_start=True) if circle else Holding(holding_circle(mission, pose))

    def _await_turn(self, timing: Timing) -> None:
        while timing.is_wanted():
            if timing.seconds_to_start() <= timing.transfer_seconds:
                return
            self._vehicle.link.receive((), 0.02)
        raise CancelledError(Fault("transfer_cancelled", "a newer plan took its place"))

    def _reaches_start(self, circle: Circle, timing: Timing) -> bool:
        """Wait until the circling aircraft makes for the start. A pass that is a loop early would cut a dwell short."""
        vehicle = self._vehicle
        mission = self._plan.mission
        lap = math.tau * abs(circle.radius) / (mission.vehicle.speed - mission.wind.speed)
        deadline = time.monotonic() + timing.transfer_seconds + 2 * lap
        while vehicle.is_holding and time.monotonic() < deadline:
            motion = vehicle.motion()
            if motion and timing.seconds_to_start() < lap / 2 and is_making_for(self._pose(motion), mission.start):
                return True
            vehicle.link.receive((), 0.05)
        return not vehicle.is_holding

    def _store(self, mission: AutopilotMission, *, restart: bool) -> int:
        vehicle = self._vehicle
        link = self._vehicle.link
        self._tell("uploading, then reading back")
        self.has_touched_mission = True
        # The fence goes first, since PX4 checks each mission against the fence that it has.
        if fence := fence_items(mission.context, mission.fence):
            link.texts = []
            store_fence(link, fence)
            if vehicle.autopilot.is_px4 and (objections := vehicle.fence_objections()):
                raise TransferError(
                    Fault(
                        "autopilot_objects",
                        "PX4 stored the fence, but dropped a part of it, so the mission was not sent. It says: "
                        "{objections}. Launch elsewhere, or change the zone",
                        typed=", or give --no-fence",
                        objections="; ".join(objections),
                        option="fence",
                    )
                )
            wording = "the fence of {count} points replaced the aircraft's, and read back the same"
            self._notes.append(Fault("fence_replaced", wording, count=len(fence)))
        elif not link.is_mavlink_1:
            count = stored_count(link, FENCE, 2)
            end_download(link, FENCE)
            if count:
                self._warnings.append(
                    Fault("fence_kept", "the aircraft keeps its own fence of {count} points", count=count)
                )
        count = store_mission(link, vehicle.autopilot, mission.items)
        first_steering = next(index for index, item in enumerate(mission.items) if index and item.steers)
        if not vehicle.autopilot.stores_home:
            first_steering -= 1
        vehicle.rewind(first_steering, restart=restart)
        if vehicle.autopilot.is_px4:
            if objections := vehicle.objections():
                raise TransferError(
                    Fault(
                        "autopilot_objects",
                        "PX4 stored the mission, but will not fly it. It says: {objections}",
                        objections="; ".join(objections),
                    )
                )
            if vehicle.home() is None:
                self._notes.append(Fault("autopilot_check_pending", "PX4 will check it once it has a home"))
            else:
                self._notes.append(Fault("autopilot_accepts", "PX4 raised no objection"))
        return count

    def _replace_in_flight(
        self, checked: AutopilotMission, options: FlightOptions, flight: Motion, timing: Timing | None
    ) -> tuple[AutopilotMission, int]:
        """Replace the mission of an aircraft in the air, and return the new one and its number of items.

        ArduPlane runs a mission as it is being overwritten, so the aircraft waits outside it meanwhile. `checked` is
        the same mission without the way from that circle.
        """
        vehicle = self._vehicle
        holding = self._holding(flight, timing)
        check_can_join(checked, holding)
        circle = holding.circle
        if not vehicle.is_on_mission:
            mission = build_mission(self._plan, self._autopilot, options, holding)
            count = self._store(mission, restart=False)
            wording = "the aircraft was not flying a mission, so its mode is unchanged: start this one soon"
            self._warnings.append(Fault("mission_not_started", wording))
            return mission, count
        self._tell("the aircraft waits on a circle")
        centre = checked.context.frame.place(circle.centre.real, circle.centre.imag)
        vehicle.hold(Place(*centre, flight.place.altitude), circle.radius)
        try:
            # Building takes seconds among hills, in which an aircraft that was not yet waiting would pass its circle.
            mission = build_mission(self._plan, self._autopilot, options, holding)
            count = self._store(mission, restart=False)
            vehicle.refresh()
            if timing and holding.passes_start and not self._reaches_start(circle, timing):
                mission = build_mission(self._plan, self._autopilot, options, Holding(circle))
                count = self._store(mission, restart=False)
                vehicle.refresh()
            if vehicle.is_holding:
                vehicle.resume()
                self._notes.append(Fault("mission_started", "the aircraft flies it from its start"))
            else:
                wording = "the aircraft's mode was changed meanwhile, and is left as it is"
                self._warnings.append(Fault("mission_not_started", wording))
        except (TransferError, InfeasibleError, CancelledError) as error:
            outcome = "The aircraft has left its old mission, and circles until told otherwise"
            raise type(error)(changed(with_outcome(error, outcome), is_circling=True)) from None
        return mission, count

    def _keep_waits_on_their_circles(self, mission: AutopilotMission, held: Mapping[str, float]) -> None:
        """In the air no wrong parameter is refused. So if timed loiters would have another radius, count turns."""
        needed = next((each for each in mission.parameters if each.name == _WAIT_RADIUS), None)
        if needed is None or (_WAIT_RADIUS in held and not needed.is_wrong(held)):
            return
        self._autopilot = replace(self._autopilot, times_waits=False)
        self._warnings = [fault for fault in self._warnings if list(fault.subjects) != [needed.subject]]
        wording = "{name} is not the radius of the waits, so they count their turns, which may take a little longer"
        self._notes.append(Fault("waits_counted", wording, subjects=[needed.subject], name=_WAIT_RADIUS))

    def run(self, options: FlightOptions, timing: Timing | None = None) -> Uploaded:
        vehicle = self._vehicle
        vehicle.check_signing()
        check_kind(vehicle, self._plan)
        flight = self._flight()
        home = self._home(flight)
        self._warnings += battery_warnings(vehicle, self._plan)
        options = replace(options, home=options.home or home)
        # Built first as well, so that all that is slow or may be refused comes before the aircraft is disturbed.
        mission = build_mission(self._plan, self._autopilot, options.in_flight() if flight else options)
        check_can_hold_fence(vehicle.link, mission.fence)
        if self._height_differences and not self._consent.ignore_home:
            self._notes += check_landing_height(mission.items, self._height_differences[0])
        checked = check_parameters(
            vehicle, mission.parameters, may_set=self._consent.set_params, is_flying=flight is not None
        )
        self._notes += checked.notes
        self._warnings += checked.warnings + launch_passed_warnings(self._plan)
        if flight:
            self._keep_waits_on_their_circles(mission, checked.held)
        vehicle.refresh()
        if timing and flight:
            self._await_turn(timing)
        if flight := self._flight():
            mission, count = self._replace_in_flight(mission, options, flight, timing)
        else:
            count = self._store(mission, restart=True)
        return Uploaded(mission, count, checked.held, self._notes, self._warnings)
