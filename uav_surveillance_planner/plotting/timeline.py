"""Whole flights against time: their heights, their batteries, their windows and their timetable."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..compute.arrays import Floats
from ..geometry.measures.clock import time_text, waits_of
from ..geometry.measures.endurance import profile_of
from ..geometry.track import Track
from ..review.recording import Samples
from ..values.clock import moment_at
from ..values.plan import Plan, flight_in
from .figures import open_at_gaps
from .timing.span import day_words, first_launch
from .timing.windows import WindowUse, window_uses

WAIT_COLOUR = "#00a0c6"
_WINDOW_COLOUR = "#bfe3c6"
_LATE_COLOUR = "#c0392b"
_POINTS = 2000
_MOST_NAMED_ROWS = 30
_MOST_CLOCK_TICKS = 7
# The seconds between the ticks of an axis of clock times.
_CLOCK_STEPS = (10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 3 * 3600, 6 * 3600, 12 * 3600)
_DAY_SECONDS = 24 * 3600


def _time_label(plan: Plan) -> str:
    if plan.mission.is_timed:
        return f"time on {day_words(plan.mission)}" if plan.mission.start_time else "time since time zero (s)"
    if not plan.mission.launch:
        return "time (s)"
    if len(plan.routes) == 1 and not flight_in(plan.route).launch_time:
        return "time since the launch (s)"
    return "time since the first launch (s)"


def _windowed_targets(plan: Plan) -> list[str]:
    """Return the names of the targets that have windows and are visited, route by route."""
    windowed = {target.name for target in plan.mission.targets if target.windows}
    return list(dict.fromkeys(name for route in plan.routes for name in route.order if name in windowed))


def timeline_inches(plan: Plan) -> list[float]:
    """Return the height of each strip that `draw_timeline` fills."""
    strips = [1.9]
    if any(vehicle.endurance for vehicle in plan.mission.vehicles):
        strips.append(1.5)
    if names := _windowed_targets(plan):
        strips.append(0.9 + 0.16 * min(len(names), _MOST_NAMED_ROWS))
    if len(plan.routes) > 1:
        strips.append(0.7 + 0.2 * min(len(plan.routes), 12))
    return strips


def _draw_heights(axes: Axes, part: Plan, colour: str, flown: Samples | None) -> None:
    begin = flight_in(part.route).launch_time
    track = Track(part)
    profile = profile_of(part, max(track.length / _POINTS, 1.0))
    seconds = begin + profile.time
    if part.mission.terrain:
        from ..elevation.ground import ground_of

        ground = ground_of(part.mission).heights(profile.x, profile.y)
        axes.fill_between(seconds, np.nanmin(ground) - 20, ground, color="#b9a98c", linewidth=0, alpha=0.5)
    axes.plot(seconds, profile.z, color=colour, linewidth=1.4)
    for wait in waits_of(part):
        axes.plot([begin + wait.begins, begin + wait.ends], [wait.z] * 2, color=WAIT_COLOUR, linewidth=3.5)
    visits = track.at(track.lap_distances.ravel())
    axes.plot(begin + track.times(visits), visits.z, "o", mfc="white", mec="black", mew=0.8, ms=3.5)
    if flown:
        from .height_profile import draw_flown_heights

        draw_flown_heights(axes, part, replace(flown, time=begin + flown.time))
    axes.set(ylabel="above sea level (m)" if part.mission.terrain else "height (m)")


def _draw_battery(axes: Axes, part: Plan, colour: str, endurance: float) -> None:
    profile = profile_of(part)
    seconds = flight_in(part.route).launch_time + profile.time
    reserve = 100 * (1 - part.mission.usable_endurance / endurance)
    axes.plot(seconds, 100 * (1 - profile.used / endurance), color=colour, linewidth=1.4)
    axes.fill_between(seconds[[0, -1]], 0, reserve, color="#f2d5d1", linewidth=0)
    axes.set(ylabel="battery (%)", ylim=(0, 104))


def draw_flown_battery(figure: Figure, plan: Plan, seconds: Floats, shares: Floats) -> None:
    """Add the shares of a full battery that one flight had left, at some seconds on its route's clock."""
    begin = flight_in(plan.route).launch_time
    seconds, shares = open_at_gaps(seconds, seconds, shares)
    figure.axes[2].plot(begin + seconds, 100 * shares, color="black", linestyle=(0, (4, 3)), linewidth=0.7)


def _draw_window(axes: Axes, row: int, use: WindowUse, colour: str) -> None:
    opens, closes = use.window
    axes.barh(row, closes - opens, 0.75, opens, color=_WINDOW_COLOUR)
    colour = _LATE_COLOUR if use.is_missed else colour
    for visit in use.visits:
        axes.plot([visit.begins, visit.ends], [row, row], "-o", color=colour, linewidth=3, ms=3.5)


def _draw_windows(axes: Axes, plan: Plan, colours: list[str]) -> None:
    """Draw a row for each target that has windows, with its visits on them."""
    rows = {name: row for row, name in enumerate(_windowed_targets(plan))}
    for part, colour in zip(plan.parts, colours, strict=True):
        for use in window_uses(part):
            _draw_window(axes, rows[use.target], use, colour)
    named = rows if len(rows) <= _MOST_NAMED_ROWS else {}
    axes.set_yticks(list(named.values()), [name[:12] for name in named], fontsize=8, parse_math=False)
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_title("windows, and the visits in them", loc="left", fontsize=8, pad=2)


def _draw_land_by(strips: list[Axes], land_by: float) -> None:
    for axes in strips:
        axes.axvline(land_by, color=_LATE_COLOUR, linestyle=":", linewidth=1.2)
    place = strips[0].get_xaxis_transform()
    strips[0].text(land_by, 0.97, "land by ", transform=place, ha="right", va="top", color=_LATE_COLOUR, fontsize=8)


def _tick_clock_times(axes: Axes, start_time: datetime, first: float, last: float) -> None:
    """Put the ticks of an axis of seconds from time zero at round times of day."""
    length = last - first
    days = math.ceil(length / _MOST_CLOCK_TICKS / _DAY_SECONDS)
    step = next((step for step in _CLOCK_STEPS if length <= _MOST_CLOCK_TICKS * step), days * _DAY_SECONDS)
    midnight = (start_time.replace(hour=0, minute=0, second=0, microsecond=0) - start_time).total_seconds()
    ticks = midnight + step * np.arange(math.ceil((first - midnight) / step), math.floor((last - midnight) / step) + 1)
    layout = "%H:%M:%S" if step < 60 else "%H:%M"
    if step >= _DAY_SECONDS / 4:
        layout = "%m-%d %H:%M"
    axes.set_xticks(ticks, [moment_at(start_time, tick + 0.5).strftime(layout) for tick in ticks.tolist()])


def _draw_timetable(axes: Axes, plan: Plan, colours: list[str]) -> None:
    names = list(dict.fromkeys(route.aircraft for route in plan.routes))
    for route, colour in zip(plan.routes, colours, strict=True):
        flight = flight_in(route)
        row = names.index(route.aircraft)
        axes.barh(row, flight.flight_time, 0.75, flight.launch_time, color=colour)
        label = f" {flight.launch_time:.0f} to {flight.touchdown_time:.0f} s"
        if plan.mission.start_time:
            launch = time_text(plan.mission, flight.launch_time)
            label = f" {launch} to {time_text(plan.mission, flight.touchdown_time)}"
        axes.text(flight.launch_time, row, label, va="center", color="white", fontsize=8, clip_on=True)
    axes.set_yticks(range(len(names)), [(name or "sorties")[:12] for name in names], parse_math=False)
    axes.invert_yaxis()


def draw_timeline(figure: Figure, plan: Plan, colours: list[str], flown: Samples | None) -> None:
    """Fill the strips below a figure's map. `flown` is on its route's clock, which starts at the planned lift-off."""
    strips = figure.axes[1:]
    for part, colour in zip(plan.parts, colours, strict=True):
        _draw_heights(strips[0], part, colour, flown)
        if endurance := part.mission.vehicle.endurance:
            _draw_battery(strips[1], part, colour, endurance)
    if any(part.mission.vehicle.endurance for part in plan.parts):
        strips[1].text(0.005, 0.03, "reserve", transform=strips[1].transAxes, color="#8e2418", fontsize=8)
    if len(plan.routes) > 1:
        _draw_timetable(strips[-1], plan, colours)
    if _windowed_targets(plan):
        _draw_windows(strips[-2 if len(plan.routes) > 1 else -1], plan, colours)
    first = first_launch(plan)
    last = plan.last_touchdown or 0.0
    land_by = plan.mission.land_by
    # One that is far off would squeeze the flights into a corner.
    if land_by is not None and first < land_by < last + (last - first) / 2:
        _draw_land_by(strips, land_by)
        last = max(last, land_by + 0.01 * (last - first))
    if flown:
        launch_time = flight_in(plan.routes[0]).launch_time
        first = min(first, launch_time + float(flown.time[0]))
        last = max(last, launch_time + float(flown.time[-1]))
    for axes in strips:
        axes.set_xlim(first, last)
        if plan.mission.start_time:
            _tick_clock_times(axes, plan.mission.start_time, first, last)
        axes.tick_params(labelbottom=axes is strips[-1])
    strips[-1].set(xlabel=_time_label(plan))
