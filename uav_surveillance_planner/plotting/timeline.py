"""Whole flights against the time since the first launch: their heights, their batteries and their timetable."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..compute.arrays import Floats
from ..geometry.measures.endurance import profile_of
from ..geometry.track import Track
from ..review.recording import Samples
from ..values.plan import Plan, flight_in
from .figures import open_at_gaps

_POINTS = 2000


def _time_label(plan: Plan) -> str:
    if not plan.mission.launch:
        return "time (s)"
    if len(plan.routes) == 1 and not flight_in(plan.route).launch_time:
        return "time since the launch (s)"
    return "time since the first launch (s)"


def timeline_inches(plan: Plan) -> list[float]:
    """Return the height of each strip that `draw_timeline` fills."""
    strips = [1.9]
    if any(vehicle.endurance for vehicle in plan.mission.vehicles):
        strips.append(1.5)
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


def _draw_timetable(axes: Axes, plan: Plan, colours: list[str]) -> None:
    names = list(dict.fromkeys(route.aircraft for route in plan.routes))
    for route, colour in zip(plan.routes, colours, strict=True):
        flight = flight_in(route)
        row = names.index(route.aircraft)
        axes.barh(row, flight.flight_time, 0.75, flight.launch_time, color=colour)
        label = f" {flight.launch_time:.0f} to {flight.touchdown_time:.0f} s"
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
    first = 0.0
    last = plan.last_touchdown or 0.0
    if flown:
        launch_time = flight_in(plan.routes[0]).launch_time
        first = min(first, launch_time + float(flown.time[0]))
        last = max(last, launch_time + float(flown.time[-1]))
    for axes in strips:
        axes.set_xlim(first, last)
        axes.tick_params(labelbottom=axes is strips[-1])
    strips[-1].set(xlabel=_time_label(plan))
