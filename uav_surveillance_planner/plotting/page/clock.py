"""What the page shows of a mission's clock: the time of day, and each route's waits and windows."""

from typing import Any

from ...geometry.measures.clock import launch_time_of, time_text, waits_of, window_text
from ...geometry.regions import circle_outline
from ...values.mission import Mission
from ...values.plan import Plan
from ..timing.span import day_words
from ..timing.waits import circles_words, waits_in_one_lap
from ..timing.windows import use_words, window_uses
from .chart import Chart

_CIRCLE_POINTS = 73


def time_of_day(mission: Mission) -> dict[str, Any] | None:
    """Return the seconds from midnight to time zero, and the day in words, or None without a `start_time`."""
    start_time = mission.start_time
    if start_time is None or not mission.is_timed:
        return None
    midnight = start_time.replace(hour=0, minute=0, second=0, microsecond=0)
    return {"seconds": (start_time - midnight).total_seconds(), "day": day_words(mission)}


def wait_rows(part: Plan, chart: Chart) -> list[dict[str, Any]]:
    """Return each of a route's waits with its circle, and when each lap flies it, in seconds aloft."""
    spans: dict[tuple[int | None, int], list[list[float]]] = {}
    for wait in waits_of(part):
        spans.setdefault((wait.after, wait.segment), []).append([round(wait.begins, 2), round(wait.ends, 2)])
    return [
        {
            "label": f"wait {wait.seconds:.0f}\xa0s",
            "ring": chart.places(circle_outline(wait.x, wait.y, wait.radius, _CIRCLE_POINTS)),
            "spans": spans[wait.after, wait.segment],
            "target": "" if part.mission.is_base(wait.target) else wait.target,
        }
        for wait in waits_in_one_lap(part)
    ]


def clock_phrases(part: Plan, *, is_reviewed: bool) -> dict[str, list[dict[str, Any]]]:
    """Return what the schedule says of the waits before each target and of its windows, by the target's name."""
    mission = part.mission
    phrases: dict[str, list[dict[str, Any]]] = {}
    for wait in [] if is_reviewed else waits_in_one_lap(part):
        words = f"first waits {wait.seconds:.0f}\xa0s, on {circles_words(wait)}"
        if mission.is_timed:
            words += f", from {time_text(mission, launch_time_of(part.route) + wait.begins)}"
        phrases.setdefault(wait.target, []).append({"words": words, "kind": "wait"})
    for use in window_uses(part):
        words = f"window {window_text(mission, use.window)}"
        kind = "window"
        # Beside a flight, the plan's outcome could be taken for the flight's.
        if not is_reviewed:
            words += f": {use_words(mission, use)}"
            if use.visits:
                kind = "failed" if use.is_missed else "met"
        phrases.setdefault(use.target, []).append({"words": words, "kind": kind})
    return phrases
