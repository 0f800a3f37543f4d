"""Whole flights, each from arming to disarming: one aircraft over hills, and a fleet from one pad."""

import math
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from programs import running
from trials import Trial, upload

from uav_surveillance_planner import (
    FlightOptions,
    FlightReview,
    Plan,
    continue_tour,
    export_mission,
    review_flight,
    save_plan,
)
from uav_surveillance_planner.geometry.compass import compass_of
from uav_surveillance_planner.plotting.flight import plot_flights
from uav_surveillance_planner.review.report import flight_report

_PATIENCE = 900
_MOST_LATE = 0.05
# A replan starts this long after it is sent.
HANDOVER_SECONDS = 30.0
_LOW_BATTERY_SECONDS = 400.0


def flown(
    trial: Trial, route: int, folder: Path, replan: tuple[float, Plan] | None = None, turbulence: float = 0.0
) -> FlightReview:
    """Fly one route from the mission's origin, which must be its launch. Return the review of what it last flew.

    `replan` is the seconds after the launch at which another plan is sent, and that plan.
    """
    part = trial.plan.only(route)
    params = replace(trial, folder=folder).params
    export_mission(trial.plan, folder / "flight.plan", trial.autopilot, params=params, route=route)
    heading = compass_of(part.route.flight.takeoff.yaw) % 360
    hovers = part.mission.vehicle.hover is not None
    conditions = {"quadplane": hovers, "turbulence": turbulence}
    with running(
        trial.autopilot, trial.program, folder, part.mission, heading, trial.speedup, params, **conditions
    ) as operator:
        operator.await_home()
        report = upload(operator, part, FlightOptions())
        if start_time := part.mission.start_time:
            operator.await_time(start_time.timestamp() + part.route.flight.launch_time, trial.speedup)
        operator.launch()
        operator.set_speedup(trial.speedup)
        since = 0.0
        if replan:
            sent_at, part = replan
            launched = operator.seconds
            operator.until(lambda: operator.seconds > launched + sent_at, _PATIENCE, "the replan")
            operator.set_speedup(1)
            since = operator.seconds
            report = upload(operator, part, FlightOptions(), in_flight=True)
            operator.set_speedup(trial.speedup)
        try:
            operator.await_landing(_PATIENCE)
        finally:
            (folder / "said.txt").write_text("\n".join([*report.warnings, *operator.texts]) + "\n", encoding="utf-8")
    review = review_flight(part, operator.log(), since=since, require_pictures=True)
    (folder / "review.txt").write_text(flight_report(review) + "\n", encoding="utf-8")
    plot_flights(review.plan, [review], folder / "flight.png")
    return review


def verdict(review: FlightReview) -> tuple[str, list[str]]:
    flight = review.plan.route.flight
    if review.battery is None or not review.battery.has_landed:
        return "no touchdown", [*review.faults, "it did not land"]
    late = review.battery.flight_time / flight.flight_time - 1
    samples = review.recording.samples
    field = review.plan.mission.landing_field
    photographed = sum(bool(target.in_view and target.pictures) for target in review.targets)
    summary = (
        f"{photographed} of {len(review.targets)} photographed, {review.battery.flight_time:.0f} s ({late:+.1%}), "
        f"{review.worst_error:.1f} m off track, "
        f"at rest {math.hypot(samples.x[-1] - field.x, samples.y[-1] - field.y):.0f} m from the recovery"
    )
    if review.least_clearance is not None:
        summary += f", least clearance {review.least_clearance:.1f} m"
    faults = list(review.faults)
    if abs(late) > _MOST_LATE:
        faults.append("over 5% off the time")
    if review.laps != flight.laps:
        faults.append("a lap was gained or lost")
    return summary, faults


def fly_whole(trial: Trial, _: int) -> dict[str, Any]:
    save_plan(trial.plan, trial.folder / "plan.json")
    summary, faults = verdict(flown(trial, 1, trial.folder))
    return {"summary": summary, "faults": faults}


def fly_recalled(trial: Trial, _: int) -> dict[str, Any]:
    """Send the aircraft home in mid-flight, as a battery that runs short would."""
    save_plan(trial.plan, trial.folder / "plan.json")
    sent_at = 0.4 * trial.plan.last_touchdown
    way_home = continue_tour(trial.plan, sent_at + HANDOVER_SECONDS, endurance_left=_LOW_BATTERY_SECONDS)
    review = flown(trial, 1, trial.folder, (sent_at, way_home))
    samples = review.recording.samples
    away = math.hypot(samples.x[-1], samples.y[-1])
    summary = f"least clearance {review.least_clearance:.1f} m, at rest {away:.0f} m from the recovery"
    return {"summary": summary, "faults": [*review.faults, *(["it did not land at home"] if away > 100 else [])]}


def _places(review: FlightReview, times: np.ndarray) -> np.ndarray:
    """Return rows of east, north and up on the timetable's clock, and NaN while the aircraft is on the ground."""
    samples = review.recording.samples
    aloft = samples.part(np.flatnonzero(samples.height > 1.0))
    own = aloft.time - aloft.time[0] + review.plan.route.flight.launch_time
    return np.column_stack([np.interp(times, own, each, np.nan, np.nan) for each in (aloft.x, aloft.y, aloft.height)])


def fly_fleet(trial: Trial, _: int) -> dict[str, Any]:
    """Fly each route alone, and compare the logs as if each had lifted off at its launch time."""
    plan = trial.plan
    save_plan(plan, trial.folder / "plan.json")
    reviews = []
    for route, title in enumerate(plan.titles, 1):
        (trial.folder / title).mkdir()
        reviews.append(flown(trial, route, trial.folder / title))
    apart = plan.mission.separation
    times = np.arange(0, 1.2 * plan.last_touchdown, 0.1)
    offsets = np.vstack([_places(a, times) - _places(b, times) for a, b in combinations(reviews, 2)])
    across = np.hypot(offsets[:, 0], offsets[:, 1])
    up = np.abs(offsets[:, 2])
    shares = np.maximum(across / apart.horizontal, up / apart.vertical)
    closest = int(np.nanargmin(shares))
    summaries, own_faults = zip(*map(verdict, reviews), strict=True)
    faults = [fault for each in own_faults for fault in each]
    if shares[closest] < 1:
        faults.append("they lost their separation")
    summary = f"closest {across[closest]:.0f} m apart and {up[closest]:.0f} m in height"
    return {"summary": "; ".join([summary, *summaries]), "faults": faults}


WHOLE_TRIALS = {"whole": fly_whole, "recalled": fly_recalled, "fleet": fly_fleet}
