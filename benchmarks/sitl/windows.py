"""Whole flights with windows and a wait, each launched by the clock and judged by its log's own time."""

from typing import Any

from trials import Trial
from whole import HANDOVER_SECONDS, flown, verdict

from uav_surveillance_planner import FlightReview, continue_tour, save_plan
from uav_surveillance_planner.geometry.measures.clock import timed_visits, waits_of

_LEAST_WINDOWS = 3


def _paces(review: FlightReview) -> list[float]:
    """Return the share of its planned time aloft by which each visit, and then the touchdown, was late."""
    clock = review.clock
    planned = {visit.target: visit.begins for visit in timed_visits(review.plan) if not visit.lap}
    flown_times = [(review.tour.time[0] + target.arrival, planned[target.name]) for target in review.targets]
    flown_times.append((review.touchdown.time, review.plan.route.flight.flight_time))
    return [(clock.at(seconds) - clock.lift_off) / aloft - 1 for seconds, aloft in flown_times]


def _windows_and_waits(review: FlightReview) -> str:
    rooms = ", ".join(f"{each.room_before:.0f} s and {each.room_after:.0f} s" for each in review.windows)
    waits = ", ".join(
        f"{wait.turns} turns of {wait.planned_turns} in {wait.seconds:.0f} s of {wait.planned_seconds:.0f} s"
        for wait in review.waits
    )
    return f"room in the windows {rooms}; waited {waits}"


def fly_windows(trial: Trial, turbulence: int) -> dict[str, Any]:
    """Fly a mission with a `start_time`, in gusts of so many m/s. The review fails it if a window is missed."""
    save_plan(trial.plan, trial.folder / "plan.json")
    review = flown(trial, 1, trial.folder, turbulence=turbulence)
    summary, faults = verdict(review)
    if not (review.clock and review.clock.is_measured and review.touchdown):
        return {"summary": summary, "faults": [*faults, "the log does not time the flight"]}
    if len(review.windows) < _LEAST_WINDOWS or not review.waits:
        faults.append("it has under three windows, or no wait")
    paces = _paces(review)
    figures = [
        f"lifted off {review.clock.lift_off - review.plan.route.flight.launch_time:+.1f} s",
        _windows_and_waits(review),
        f"times aloft {min(paces):+.1%} to {max(paces):+.1%}, with a margin of {review.plan.mission.time_margin:.0%}",
    ]
    return {"summary": "; ".join([*figures, summary]), "faults": faults}


def fly_replaced_in_a_wait(trial: Trial, _: int) -> dict[str, Any]:
    """Send a replan early in the first wait. The rest of the flight must still keep its windows."""
    plan = trial.plan
    sent_at = waits_of(plan)[0].begins + HANDOVER_SECONDS
    rest = continue_tour(plan, plan.route.flight.launch_time + sent_at + HANDOVER_SECONDS)
    save_plan(rest, trial.folder / "plan.json")
    review = flown(trial, 1, trial.folder, (sent_at, rest))
    faults = [*review.faults, *([] if review.windows and review.touchdown else ["it met no window, or did not land"])]
    return {"summary": _windows_and_waits(review), "faults": faults}


WINDOW_TRIALS = {"windows": fly_windows, "replaced-wait": fly_replaced_in_a_wait}
