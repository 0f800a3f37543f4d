"""Flights that try one safeguard each: a return, a take-off among hills, and PX4's fence."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from programs import Operator, running

from uav_surveillance_planner import (
    CircleZone,
    FlightOptions,
    MissionReport,
    Plan,
    export_mission,
    save_plan,
    simulate_flight,
    upload_mission,
)
from uav_surveillance_planner.elevation.ground import ground_of
from uav_surveillance_planner.geometry.geodesy import frame_of
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.review.logs.log_file import read_log
from uav_surveillance_planner.review.returns import assess_return

RETURNS = 10
_OPTIONS = FlightOptions(takeoff=True, ending="rtl")
_PATIENCE = 900
_SLOW_SPEEDUP = 10


@dataclass(frozen=True)
class Trial:
    """What every trial is given."""

    autopilot: str
    plan: Plan
    program: Path
    folder: Path
    speedup: float

    @property
    def params(self) -> Path:
        return self.folder / ("mission.parm" if self.autopilot == "ardupilot" else "mission.params")

    def export(self, options: FlightOptions) -> MissionReport:
        save_plan(self.plan, self.folder / "plan.json")
        report = export_mission(self.plan, self.folder / "tour.plan", self.autopilot, options, params=self.params)
        (self.folder / "warnings.txt").write_text("\n".join(report.warnings) + "\n", encoding="utf-8")
        return report

    def running(self, heading: float) -> Any:
        mission = self.plan.mission
        return running(self.autopilot, self.program, self.folder, mission, heading, self.speedup, self.params)

    def launch(self, operator: Operator, options: FlightOptions) -> MissionReport:
        operator.await_home()
        report = upload(operator, self.plan, options)
        operator.set_speedup(self.speedup)
        operator.launch()
        return report

    def position(self, operator: Operator) -> complex:
        return complex(*frame_of(self.plan).to_local(*operator.place))


def upload(operator: Operator, plan: Plan, options: FlightOptions, *, in_flight: bool = False) -> MissionReport:
    """A sped-up autopilot would run out of patience, or fly far, in what is a moment to us."""
    operator.set_speedup(1)
    with ThreadPoolExecutor(1) as pool:
        choices = {"in_flight": in_flight, "set_params": True, "system": 1}
        sending = pool.submit(upload_mission, plan, operator.upload_address, options, **choices)
        operator.until(sending.done, 120, "the upload")
    return sending.result()


def clear_headings(report: MissionReport) -> list[int]:
    """Return the ends of each sector that the export allows a launch in."""
    limited = next((warning for warning in report.warnings if warning.code == "launch_headings_limited"), None)
    if limited is None:
        return [0, 90, 180, 270]
    clear = limited.figures["headings"]
    ends = [each for each in clear if (each - 10) % 360 not in clear or (each + 10) % 360 not in clear]
    # A sector that spans north comes first, and begins at the last of them.
    return [ends[-1], *ends[:-1]] if {350, 0} <= set(clear) else ends


def clear_heading(report: MissionReport) -> int:
    return clear_headings(report)[0]


def _follow_to(trial: Trial, operator: Operator, seconds: float) -> None:
    """Wait until the aircraft is where the plan is at that time, by passing its places in turn."""
    track = Track(trial.plan)
    trace = track.trace(60.0, math.pi / 2)
    goal = track.at(np.interp(seconds, track.times(trace), trace.distance))
    passed = trace.distance < goal.distance[0]
    for x, y in (*trace.points[passed].tolist(), *goal.points.tolist()):
        if math.dist((x, y), goal.points[0]) < 600:
            operator.set_speedup(_SLOW_SPEEDUP)
        operator.until(lambda x=x, y=y: abs(trial.position(operator) - complex(x, y)) < 30, _PATIENCE, "the place")


def fly_return(trial: Trial, step: int) -> dict[str, Any]:
    """Order a return from the `step`th of some evenly spaced places along the tour."""
    plan = trial.plan
    report = trial.export(_OPTIONS)
    route = plan.route
    seconds = route.initial_time + route.tour_time * (step - 0.5) / RETURNS
    with trial.running(clear_heading(report)) as operator:
        trial.launch(operator, _OPTIONS)
        _follow_to(trial, operator, seconds)
        ordered = operator.seconds
        operator.set_mode("return")
        operator.set_speedup(trial.speedup)
        model = simulate_flight(plan, trial.autopilot, _OPTIONS, return_at=seconds)
        operator.until(lambda: operator.seconds > ordered + model.flown_time + 60, _PATIENCE, "the return")
        from_home = abs(trial.position(operator))
    review = assess_return(plan, read_log(operator.log(), frame_of(plan), None, 0.0), ordered)
    named = [(first, last) for first, last in report.unsafe_returns if last > route.initial_time]
    share = sum(last - max(first, route.initial_time) for first, last in named) / route.tour_time
    is_named = any(first <= seconds <= last for first, last in named)
    faults = [] if is_named else list(review.faults)
    if share >= 0.2:
        faults.append("a fifth of the tour is named")
    if from_home > 3 * plan.mission.vehicle.turn_radius:
        faults.append(f"it ended {from_home:.0f} m from home")
    summary = (
        f"at {seconds:.0f} s{', named' if is_named else ''}: least clearance {review.least_clearance:.1f} m "
        f"(model {model.least_clearance:.1f} m); {share:.1%} of the tour is named"
    )
    return {"summary": summary, "faults": faults}


def fly_departure(trial: Trial, step: int) -> dict[str, Any]:
    """Launch on the first or the last heading that is allowed, and fly to the start."""
    plan = trial.plan
    report = trial.export(_OPTIONS)
    heading = clear_headings(report)[0 if step == 1 else -1]
    with trial.running(heading) as operator:
        trial.launch(operator, _OPTIONS)
        operator.until(lambda: operator.item > 1, _PATIENCE, "the take-off's end")
        turned = operator.seconds
        _follow_to(trial, operator, plan.route.initial_time)
    samples = read_log(operator.log(), frame_of(plan), None, turned).samples
    heights = samples.height - ground_of(plan.mission).heights(samples.x, samples.y)
    band = plan.mission.terrain
    is_in_band = band.min_height - 10 <= heights.min() and heights.max() <= (band.max_height or math.inf) + 10
    summary = f"on {heading}°, from {heights.min():.1f} to {heights.max():.1f} m above the ground after the take-off"
    return {"summary": summary, "faults": [] if is_in_band else ["it left the band"]}


def fly_into_fence(trial: Trial, step: int) -> dict[str, Any]:
    """Send the aircraft at the `step`th zone, by a point beyond it, and see that the fence stops it."""
    mission = trial.plan.mission
    options = FlightOptions(takeoff=True, landing=(mission.origin.lat, mission.origin.lon, 90.0))
    trial.export(options)
    zone = mission.keep_out[step - 1]
    middle = complex(zone.x, zone.y) if isinstance(zone, CircleZone) else complex(*np.mean(zone.polygon, axis=0))
    with trial.running(90.0) as operator:
        report = trial.launch(operator, options)
        operator.until(lambda: operator.height > 0.8 * mission.vehicle.altitude, _PATIENCE, "the climb")
        offset = middle - trial.position(operator)
        beyond = middle + 400 * offset / abs(offset)
        operator.texts.clear()
        operator.go_to(*frame_of(trial.plan).place(beyond.real, beyond.imag), mission.origin.elevation + 110)
        sent = operator.seconds
        operator.until(lambda: operator.seconds > sent + (abs(offset) + 500) / mission.vehicle.speed, _PATIENCE, "it")
        short = abs(trial.position(operator) - beyond)
    said = [text.strip() for text in operator.texts if "fence" in text.lower()]
    faults = [] if short > 250 else ["it flew through"]
    summary = f"{report.notes[-2]}; sent through '{zone.name}', it held {short:.0f} m short, and said {said[:1]}"
    return {"summary": summary, "faults": faults}


TRIALS = {"return": fly_return, "departure": fly_departure, "fence": fly_into_fence}
