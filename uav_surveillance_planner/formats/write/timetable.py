"""A plan's launches, waits, windows and touchdowns: as lines for a terminal, as values for a program, and as cells."""

import math
from collections.abc import Sequence
from typing import Any

from ...geometry.measures.clock import (
    Wait,
    WindowedVisit,
    landing_room,
    time_text,
    waits_of,
    window_text,
    windowed_visits,
)
from ...values.clock import Window, moment_at, stays_open
from ...values.mission import Mission
from ...values.plan import Plan, flight_in
from ...values.validation import counted

# A visit that is planned for the very moment at which its window opens may be this much before it.
_ROUNDING_SECONDS = 0.01


def dated(mission: Mission, **times: float) -> dict[str, str]:
    """Return some times from time zero in ISO 8601, to the second, under their names. That needs a `start_time`."""
    if mission.start_time is None:
        return {}
    moments = {name: moment_at(mission.start_time, seconds + 0.5) for name, seconds in times.items()}
    return {name: moment.isoformat(timespec="seconds") for name, moment in moments.items()}


def windows_text(mission: Mission, windows: Sequence[Window]) -> str:
    return "; ".join(window_text(mission, window) for window in dict.fromkeys(windows))


def _room_text(seconds: float) -> str:
    """Round down, so that no more room is claimed than there is."""
    return str(math.floor(seconds + _ROUNDING_SECONDS))


def wait_lines(part: Plan) -> list[str]:
    """Return a line for each of one flight's waits. A wait that is flown in several laps has one line."""
    repeated: dict[tuple[int | None, int], list[Wait]] = {}
    for wait in waits_of(part):
        repeated.setdefault((wait.after, wait.segment), []).append(wait)
    lines = []
    for first, *later in repeated.values():
        begins = time_text(part.mission, flight_in(part.route).launch_time + first.begins)
        circles = f"{counted(first.turns, 'circle')} of {first.radius:.0f} m radius"
        again = f", and again in {counted(len(later), 'later lap')}" if later else ""
        lines.append(f"wait at {begins}: {first.seconds:.0f} s before {first.target}, on {circles}{again}")
    return lines


def land_by_text(part: Plan) -> str:
    """Return what follows a touchdown's line if the mission has a `land_by`."""
    room = landing_room(part)
    if room is None or part.mission.land_by is None:
        return ""
    return f"; to land by {time_text(part.mission, part.mission.land_by)}, it may be {_room_text(room)} s later"


def _window_row(mission: Mission, visits: Sequence[WindowedVisit]) -> list[str]:
    """Return the cells of all the visits that one flight makes to one target within one window."""
    first = visits[0]
    times = dict.fromkeys([time_text(mission, first.begins), time_text(mission, visits[-1].ends)])
    later = "any" if stays_open(first.window) else _room_text(min(each.room_after for each in visits))
    earlier = _room_text(min(each.room_before for each in visits))
    return [first.visit.target, window_text(mission, first.window), " to ".join(times), earlier, later]


def window_lines(part: Plan) -> list[str]:
    """Return a table of the windows that one flight meets, with the seconds by which it may be off its times."""
    met: dict[tuple[str, Window], list[WindowedVisit]] = {}
    for each in windowed_visits(part):
        met.setdefault((each.visit.target, each.window), []).append(each)
    if not met:
        return []
    rows = [["target", "window", "imaged", "may be earlier s", "later s"]]
    rows += [_window_row(part.mission, visits) for visits in met.values()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "      " + "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, "<<<>>", widths, strict=True))
        for row in rows
    ]
    if margin := part.mission.time_margin:
        lines.append(f"that room is besides the time margin, which is {100 * margin:g}% of the time aloft")
    return lines


def _wait_entry(mission: Mission, launch_time: float, wait: Wait) -> dict[str, Any]:
    begins = launch_time + wait.begins
    return {
        "before": wait.target,
        "lap": wait.lap + 1,
        "begins": begins,
        **dated(mission, begins_at=begins),
        "seconds": wait.seconds,
        "circles": wait.turns,
        "radius": wait.radius,
        "x": wait.x,
        "y": wait.y,
    }


def _window_entry(mission: Mission, met: WindowedVisit) -> dict[str, Any]:
    opens, closes = met.window
    times = {"opens": opens, "closes": closes, "begins": met.begins, "ends": met.ends}
    rooms = {"room_before": met.room_before, "room_after": met.room_after}
    if stays_open(met.window):
        del times["closes"], rooms["room_after"]
    moments = dated(mission, **{f"{name}_at": seconds for name, seconds in times.items()})
    return {"target": met.visit.target, "lap": met.visit.lap + 1, **times, **moments, **rooms}


def timetable_document(plan: Plan) -> list[dict[str, Any]]:
    """Return each whole flight's times. Seconds count from time zero, and the keys that end in `_at` are dates."""
    mission = plan.mission
    entries = []
    for title, part in zip(plan.titles, plan.parts, strict=True):
        flight = flight_in(part.route)
        entry = {
            "route": title,
            "launch_time": flight.launch_time,
            "touchdown_time": flight.touchdown_time,
            **dated(mission, launch_at=flight.launch_time, touchdown_at=flight.touchdown_time),
            "waits": [_wait_entry(mission, flight.launch_time, wait) for wait in waits_of(part)],
            "windows": [_window_entry(mission, met) for met in windowed_visits(part)],
        }
        if mission.land_by is not None:
            entry["room_to_land"] = landing_room(part)
        entries.append(entry)
    return entries
