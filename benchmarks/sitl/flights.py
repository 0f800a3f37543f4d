"""One flight: export, upload, fly, and judge the autopilot's own log. It prints its result as JSON."""

import json
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from maps import MAP_TRIALS
from mishaps import MISHAP_TRIALS
from missions import for_px4, named_mission
from programs import Operator, running
from trials import TRIALS, Trial, clear_heading, upload
from whole import WHOLE_TRIALS
from windows import WINDOW_TRIALS

from uav_surveillance_planner import (
    Fault,
    FlightOptions,
    FlightReview,
    Plan,
    export_mission,
    plan_tour,
    review_flight,
    save_plan,
    simulate_flight,
)
from uav_surveillance_planner.autopilot.files.mission_files import load_items
from uav_surveillance_planner.autopilot.items import Command
from uav_surveillance_planner.faults.codes import reviews
from uav_surveillance_planner.plotting.flight import plot_flights
from uav_surveillance_planner.review.report import flight_report
from uav_surveillance_planner.values.aircraft_performance import equivalent_airspeed

_RUNWAY_HEADING = 90.0
_REPLACE_AFTER_SECONDS = 240


@dataclass(frozen=True)
class Flight:
    """`replaced` is "ground" or "flight" if the mission takes the place of eight_targets there.

    One that is `replanned` is flown through the ROS nodes, and changes on the way. A `trial` is one of `trials.py`,
    and `step` says which of its series.
    """

    autopilot: str
    mission: str
    speed_share: float = 1.0
    replaced: str = ""
    laps: int = 1
    replanned: bool = False
    quadplane: bool = False
    trial: str = ""
    step: int = 0

    @property
    def title(self) -> str:
        """The mission's name, or its folder's if it is a path."""
        return Path(self.mission).parent.name or self.mission

    @property
    def name(self) -> str:
        parts = [self.autopilot, self.title]
        if self.speed_share != 1:
            parts.append(f"at {self.speed_share:.0%} speed")
        if self.laps > 1:
            parts.append(f"{self.laps} laps")
        if self.replanned:
            parts.append("replanned")
        if self.quadplane:
            parts.append("quadplane")
        if self.trial:
            parts.append(f"{self.trial} {self.step}")
        if self.replaced:
            parts.append(f"replaced in {self.replaced}")
        return " ".join(parts)


def _plan(flight: Flight, name: str) -> Plan:
    mission = named_mission(name)
    return plan_tour(for_px4(mission) if flight.autopilot == "px4" else mission)


def _last_waypoint(path: Path) -> int:
    """Return the index of the item before the one that ends an undisturbed flight."""
    ends = (Command.RETURN_TO_LAUNCH, Command.LOITER_UNLIMITED)
    return next(index for index, item in enumerate(load_items(path)) if item.command in ends) - 1


def _fly(operator: Operator, flight: Flight, plan: Plan, options: FlightOptions, speedup: float) -> tuple[float, Any]:
    """Return when the judged mission was sent, and what its upload said."""
    patience = 300 + 3 * (plan.route.initial_time + flight.laps * plan.route.tour_time + 1500) / speedup
    operator.await_home()
    if flight.replaced:
        if flight.autopilot == "ardupilot":
            # The parameters are the second mission's, and the first has no fence to arm with.
            operator.set_parameter("FENCE_ENABLE", 0)
        upload(operator, _plan(flight, "eight_targets"), options)
        operator.set_speedup(speedup)
        operator.launch()
        launched = operator.seconds
        if flight.replaced == "ground":
            operator.await_landing(patience)
        else:
            operator.until(lambda: operator.seconds > launched + _REPLACE_AFTER_SECONDS, patience, "mid-tour")
    sent = operator.seconds
    report = upload(operator, plan, options, in_flight=flight.replaced == "flight")
    operator.set_speedup(speedup)
    operator.launch()
    if flight.speed_share != 1:
        vehicle = plan.mission.vehicle
        operator.until(lambda: operator.height > 0.8 * vehicle.altitude, patience, "the climb")
        airspeed = equivalent_airspeed(vehicle.speed, plan.mission.origin.elevation + vehicle.altitude)
        operator.change_speed(flight.speed_share * airspeed)
    if options.landing:
        operator.await_landing(patience)
    else:
        last_item = _last_waypoint(operator.folder / "tour.waypoints")
        operator.until(lambda: operator.item >= last_item, patience, "the last item")
        ended = operator.seconds
        operator.until(lambda: operator.seconds > ended + 120, patience, "the way home")
    return sent, report


def _summary(review: FlightReview) -> dict[str, Any]:
    return {
        "faults": review.faults,
        "targets": len(review.targets),
        "photographed": sum(bool(target.in_view and target.pictures) for target in review.targets),
        "covered": {target.name: target.covered for target in review.targets if target.covered is not None},
        "extra_loops": sum(abs(target.extra_loops) for target in review.targets),
        "rms": review.rms_error,
        "worst": review.worst_error,
        "late": review.flown_time / review.planned_time - 1,
        "laps": review.laps,
        "zone": min(review.zone_gaps.values(), default=None),
        "clearance": review.least_clearance,
    }


def _takeoff_faults(operator: Operator, review: FlightReview) -> list[str]:
    """A QuadPlane's take-off ends where it leaves the spot."""
    samples = review.recording.samples
    hovered = samples.height[np.hypot(samples.x - samples.x[0], samples.y - samples.y[0]) > 10][0]
    (operator.folder / "takeoff.txt").write_text(f"hovered up {hovered:.1f} m\n")
    return [] if abs(hovered - 60) < 5 else [f"it hovered up {hovered:.0f} m, not 60"]


def _camera_faults(review: FlightReview, warnings: Sequence[Fault], autopilot: str) -> list[str]:
    # A predicted fault has the code that a review would give it.
    faults = [f"the export warns: {warning}" for warning in warnings if warning.code in reviews.CODES]
    # PX4 does not log a servo mount's angles, and a fixed camera has none.
    has_angles = autopilot == "ardupilot" and not review.plan.mission.vehicle.camera.fixed
    if has_angles and review.recording.is_only_commanded:
        faults.append("the log has no angles of the mount")
    return faults


def fly(flight: Flight, program: Path, folder: Path, speedup: float) -> dict[str, Any]:
    if flight.replanned:
        # Only this flight needs ROS.
        from replanning import fly_replanned

        return fly_replanned(named_mission(flight.mission), program, folder, _RUNWAY_HEADING, speedup)
    plan = _plan(flight, flight.mission)
    if flight.trial:
        return (TRIALS | WHOLE_TRIALS | MISHAP_TRIALS | MAP_TRIALS | WINDOW_TRIALS)[flight.trial](
            Trial(flight.autopilot, plan, program, folder, speedup), flight.step
        )
    origin = plan.mission.origin
    # PX4 demands a landing. ArduPlane's other flights end by its own return, which is planned round any zones.
    lands = flight.autopilot == "px4" or flight.replaced == "ground" or plan.mission.base
    landing = (origin.lat, origin.lon, _RUNWAY_HEADING) if lands and not plan.mission.base else None
    options = FlightOptions(laps=flight.laps, takeoff=True, landing=landing, ending="land" if lands else "rtl")
    params = folder / ("mission.parm" if flight.autopilot == "ardupilot" else "mission.params")
    save_plan(plan, folder / "plan.json")
    report = export_mission(plan, folder / "tour.waypoints", flight.autopilot, options, params=params)
    heading = clear_heading(report) if plan.mission.terrain else _RUNWAY_HEADING
    with running(
        flight.autopilot, program, folder, plan.mission, heading, speedup, params, quadplane=flight.quadplane
    ) as operator:
        sent, report = _fly(operator, flight, plan, options, speedup)
    review = review_flight(plan, operator.log(), since=sent, require_pictures=True)
    aloft = review.recording.samples.time[review.recording.samples.height > 1]
    lines = list(report.notes)
    if lands:
        lines.append(f"{aloft[-1] - aloft[0]:.0f} s in the air, and {report.flight_time:.0f} s expected")
    lines += [f"warning: {text}" for text in report.warnings]
    lines += [flight_report(review), *operator.texts]
    (folder / "review.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    plot_flights(review.plan, [review], folder / "flight.png")
    predicted = _summary(simulate_flight(plan, flight.autopilot, options))
    if plan.mission.uses_camera:
        review = review.failed(*_camera_faults(review, report.warnings, flight.autopilot))
    if flight.quadplane:
        review = review.failed(*_takeoff_faults(operator, review))
    return _summary(review) | {"version": operator.version, "margin": plan.mission.tracking_margin, "model": predicted}


def fly_in_private_network(flight: Flight, program: Path, folder: Path, speedup: float) -> dict[str, Any]:
    """SITL listens on every interface and multicasts, so each flight gets a network with nothing but loopback."""
    loopback = 'ip link set lo up multicast on && ip route add 224.0.0.0/4 dev lo && exec "$@"'
    command = ["unshare", "--map-root-user", "--net", "sh", "-c", loopback, "sh", sys.executable, __file__]
    done = subprocess.run(
        [*command, json.dumps(asdict(flight)), program, folder, str(speedup)], capture_output=True, text=True
    )
    (folder / "errors.txt").write_text(done.stderr, encoding="utf-8")
    if done.returncode:
        return {"error": (done.stderr.strip().splitlines() or ["it stopped without a word"])[-1]}
    return json.loads(done.stdout.splitlines()[-1])


if __name__ == "__main__":
    print(json.dumps(fly(Flight(**json.loads(sys.argv[1])), Path(sys.argv[2]), Path(sys.argv[3]), float(sys.argv[4]))))
