"""Whole flights in which something goes wrong: a go-around, a failsafe, or ground that is not where the file has it."""

import contextlib
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from programs import Operator, running
from trials import Trial

from uav_surveillance_planner import FlightOptions, FlightReview, MissionReport, review_flight, simulate_flight
from uav_surveillance_planner.autopilot.items import Command
from uav_surveillance_planner.elevation.ground import ground_of
from uav_surveillance_planner.geometry.compass import compass_of
from uav_surveillance_planner.geometry.track import hover_seconds
from uav_surveillance_planner.plotting.flight import plot_flights
from uav_surveillance_planner.review.report import flight_report

GO_AROUND_HEIGHTS = (3, 8, 20)
GROUND_ERRORS = (15, -15)
# Shares of the time before the landing begins.
_FAILSAFE_SHARES = (0.15, 0.35, 0.55, 0.75, 0.97)
_PATIENCE = 900
_SLOW_SPEEDUP = 4
_RUNWAY_METRES = 150.0
_LEAST_CLEARANCE = 10.0
_FARTHEST_TOUCHDOWN = 60.0
# A flare is slower than this, and an approach faster.
_MOST_SINK_RATE = 1.0
_PX4_HOLD_SECONDS = 120.0


@dataclass(frozen=True)
class _Flying:
    """An aircraft that has just been launched."""

    trial: Trial
    operator: Operator
    report: MissionReport
    launched: float

    def until_seconds(self, seconds: float) -> None:
        self.operator.until(lambda: self.operator.seconds > self.launched + seconds, _PATIENCE, "the moment")

    def until_the_landing(self) -> None:
        items = json.loads((self.trial.folder / "tour.plan").read_text(encoding="utf-8"))["mission"]["items"]
        index = next(k for k, item in enumerate(items) if item["command"] in (Command.LAND, Command.VTOL_LAND))
        if self.trial.autopilot == "ardupilot":
            index += 1
        self.operator.until(lambda: self.operator.item == index, _PATIENCE, "the landing")

    def review(self) -> FlightReview:
        review = review_flight(self.trial.plan, self.operator.log())
        said = [flight_report(review), *self.report.warnings, *self.report.notes, *self.operator.texts]
        (self.trial.folder / "review.txt").write_text("\n".join(said) + "\n", encoding="utf-8")
        plot_flights(review.plan, [review], self.trial.folder / "flight.png")
        return review


@contextlib.contextmanager
def _launched(trial: Trial, ground_error: float = 0.0) -> Iterator[_Flying]:
    plan = trial.plan
    trial.export(FlightOptions())
    heading = compass_of(plan.route.flight.takeoff.yaw) % 360
    aircraft = {"quadplane": plan.mission.vehicle.hover is not None, "ground_error": ground_error}
    with running(
        trial.autopilot, trial.program, trial.folder, plan.mission, heading, trial.speedup, trial.params, **aircraft
    ) as operator:
        report = trial.launch(operator, FlightOptions())
        try:
            yield _Flying(trial, operator, report, operator.seconds)
        finally:
            (trial.folder / "said.txt").write_text("\n".join(operator.texts) + "\n", encoding="utf-8")


def _clearance_past_the_runway(review: FlightReview, aborted: float) -> float:
    """Return the least metres above the file's ground, from the runway's end to the next final approach."""
    samples = review.recording.samples
    field = review.plan.mission.landing_field
    landing = review.plan.route.flight.landing
    offsets = (samples.x - field.x + 1j * (samples.y - field.y)) * np.exp(-1j * landing.yaw)
    is_on_the_line = (abs(offsets.imag) < 30) & (-landing.length < offsets.real) & (offsets.real < _RUNWAY_METRES)
    is_judged = (samples.time > aborted) & ~is_on_the_line & (abs(offsets) > 30)
    return float(
        (samples.height - ground_of(review.plan.mission).heights(samples.x, samples.y))[is_judged].min(initial=math.inf)
    )


def fly_go_around(trial: Trial, height: int) -> dict[str, Any]:
    """Abort the landing at a height above the field."""
    with _launched(trial) as flying:
        operator = flying.operator
        flying.until_the_landing()
        operator.until(lambda: operator.height < height + 15, _PATIENCE, "the approach")
        operator.set_speedup(_SLOW_SPEEDUP)
        operator.until(lambda: operator.height < height + 0.3, _PATIENCE, "the height")
        aborted = operator.seconds
        operator.go_around()
        operator.set_speedup(trial.speedup)
        if trial.autopilot == "px4":
            operator.until(lambda: operator.seconds > aborted + _PX4_HOLD_SECONDS, _PATIENCE, "the circle")
            operator.set_mode("mission")
        operator.await_landing(_PATIENCE)
    review = flying.review()
    clearance = _clearance_past_the_runway(review, aborted)
    is_named = any(warning.code == "no_safe_go_around" for warning in flying.report.warnings)
    faults = []
    if clearance < _LEAST_CLEARANCE and not is_named:
        faults.append(f"it came within {_LEAST_CLEARANCE:g} m of the ground")
    if len(review.go_arounds) != 1:
        faults.append(f"the review found {len(review.go_arounds)} go-arounds")
    summary = (
        f"{'named, ' if is_named else ''}least clearance past the runway {clearance:.1f} m, "
        f"down {review.touchdown.time - aborted:.0f} s later, {review.touchdown.distance:.0f} m from the recovery"
    )
    return {"summary": summary, "faults": faults}


def _charge_used(trial: Trial, folder: Path, failsafe_at: float, action: int) -> tuple[float, _Flying]:
    """Return the mAh of one flight, whose battery failsafe fires at a time."""
    folder.mkdir()
    with _launched(replace(trial, folder=folder)) as flying:
        operator = flying.operator
        operator.set_parameter("BATT_LOW_MAH", 0)
        operator.set_parameter("BATT_CRT_MAH", 0)
        operator.set_parameter("BATT_FS_LOW_ACT", action)
        if failsafe_at < math.inf:
            flying.until_seconds(failsafe_at)
            operator.set_parameter("BATT_LOW_MAH", 1e6)
        operator.await_landing(_PATIENCE)
        return operator.charge_used, flying


def fly_battery_failsafes(trial: Trial, _: int) -> dict[str, Any]:
    """Fire the failsafe at five places, as RTL and as Land in turn.

    An undisturbed flight first gives the size of the battery that has the mission's endurance.
    """
    plan = trial.plan
    flight = plan.route.flight
    hover = plan.mission.vehicle.hover
    trial.export(FlightOptions())
    undisturbed, _ = _charge_used(trial, trial.folder / "undisturbed", math.inf, 1)
    capacity = undisturbed * plan.mission.vehicle.endurance / flight.endurance_used
    landing_seconds = flight.landing.length / plan.mission.vehicle.speed + hover_seconds(plan.mission, flight.landing)
    parts = []
    faults = []
    for number, share in enumerate(_FAILSAFE_SHARES):
        seconds = share * (flight.flight_time - landing_seconds)
        action = 2 if number % 2 and not hover else 1
        used, flying = _charge_used(trial, trial.folder / f"{seconds:.0f}", seconds, action)
        review = flying.review()
        is_named = any(first <= seconds <= last for first, last in flying.report.unsafe_returns)
        left = 1 - used / capacity
        parts.append(
            f"at {seconds:.0f} s{', named' if is_named else ''}: "
            f"down {review.battery.flight_time - seconds:.0f} s later with {left:.0%} left, "
            f"least clearance {review.least_clearance:.0f} m"
        )
        if not any("Landing sequence start" in text for text in flying.operator.texts):
            faults.append(f"the failsafe at {seconds:.0f} s did not start a return")
        if not is_named:
            faults += review.safety.faults
        if left <= 0 and not is_named:
            faults.append(f"the battery ran out after the failsafe at {seconds:.0f} s")
    return {"summary": "; ".join(parts), "faults": faults}


def fly_whole_return(trial: Trial, percent: int) -> dict[str, Any]:
    """Order a return after a share of the flight, and compare it with the model's."""
    seconds = percent / 100 * trial.plan.route.flight.flight_time
    with _launched(trial) as flying:
        flying.until_seconds(seconds)
        flying.operator.set_mode("return")
        flying.operator.await_landing(_PATIENCE)
    review = flying.review()
    model = simulate_flight(trial.plan, trial.autopilot, return_at=seconds)
    is_named = any(first <= seconds <= last for first, last in flying.report.unsafe_returns)
    summary = (
        f"at {seconds:.0f} s{', named' if is_named else ''}: down {review.battery.flight_time - seconds:.0f} s later "
        f"(model {model.flown_time:.0f} s), {review.touchdown.distance:.0f} m from the recovery"
    )
    if review.least_clearance is not None:
        summary += f", least clearance {review.least_clearance:.0f} m"
    if review.zone_gaps:
        summary += f", closest zone {min(review.zone_gaps.values()):.0f} m"
    return {"summary": summary, "faults": [] if is_named else list(review.safety.faults)}


def fly_onto_other_ground(trial: Trial, error: int) -> dict[str, Any]:
    """Fly from a field that is so many metres above where the elevation file has it."""
    with _launched(trial, error) as flying:
        flying.operator.await_landing(_PATIENCE)
    touchdown = flying.review().touchdown
    said = "\n".join(flying.operator.texts)
    flare = re.search(r"Flare (-?[\d.]+)m", said)
    sink_rate = float(re.findall(r"SIM Hit ground at ([\d.]+)", said)[-1])
    faults = []
    if not flare or sink_rate > _MOST_SINK_RATE:
        faults.append("it did not flare")
    if touchdown.distance > _FARTHEST_TOUCHDOWN:
        faults.append(f"it landed over {_FARTHEST_TOUCHDOWN:g} m away")
    summary = f"touched down {touchdown.distance:.0f} m from the recovery, sinking {sink_rate:.2f} m/s"
    if flare:
        summary += f", after a flare from {flare[1]} m"
    return {"summary": summary, "faults": faults}


MISHAP_TRIALS = {
    "go-around": fly_go_around,
    "battery": fly_battery_failsafes,
    "failsafe": fly_whole_return,
    "ground": fly_onto_other_ground,
}
