"""The terrain under a map, and the heights along a track."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from ..elevation.ground import ground_of
from ..elevation.shading import shaded
from ..geometry.track import Track
from ..review.recording import Samples
from ..values.plan import Plan
from .figures import open_at_gaps

_PIXELS = 500


def draw_relief(axes: Axes, plan: Plan) -> None:
    west, east = axes.get_xlim()
    south, north = axes.get_ylim()
    heights = ground_of(plan.mission).heights(
        np.linspace(west, east, _PIXELS), np.linspace(south, north, _PIXELS)[:, None]
    )
    spacing = (north - south) / _PIXELS, (east - west) / _PIXELS
    axes.set_adjustable("box")
    axes.imshow(shaded(heights, spacing), extent=(west, east, south, north), origin="lower", zorder=0)
    axes.grid(False)


def draw_flown_heights(axes: Axes, plan: Plan, flown: Samples) -> None:
    """Draw a flight's heights, and over terrain its own ground, which is not the plan's once it has left that."""
    axes.plot(*open_at_gaps(flown.time, flown.time, flown.height), color="black", linestyle=(0, (4, 3)), linewidth=0.7)
    if plan.mission.terrain:
        ground = ground_of(plan.mission).heights(flown.x, flown.y)
        axes.plot(*open_at_gaps(flown.time, flown.time, ground), color="#6b5b3e", linewidth=0.7)
        axes.fill_between(flown.time, flown.height, ground, where=ground > flown.height, color="red", linewidth=0)


def draw_profile(axes: Axes, plan: Plan, colour: str, flown: Samples | None, *, is_alone: bool) -> None:
    """Draw a route's height against time, over its ground.

    Among several routes, the ground under each is a thin line in its colour. `flown` is on the route's clock.
    """
    track = Track(plan)
    band = plan.mission.terrain if is_alone else None
    trace = track.trace(track.length / 2000, 0.3)
    seconds = track.times(trace)
    ground = ground_of(plan.mission).heights(trace.x, trace.y)
    if is_alone:
        axes.fill_between(seconds, np.nanmin(ground) - 20, ground, color="#b9a98c", linewidth=0, alpha=0.6)
    else:
        axes.plot(seconds, ground, color=colour, linewidth=0.6, alpha=0.5)
    if band:
        for height in (band.min_height, band.max_height):
            if height is not None:
                axes.plot(seconds, ground + height, ":", color="0.4", linewidth=0.7)
    axes.plot(seconds, trace.z, color=colour, linewidth=1.4)
    axes.plot(track.visit_times, track.at(track.visit_distances).z, "o", mfc="white", mec="black", mew=0.8, ms=4)
    if flown:
        draw_flown_heights(axes, plan, flown)
    axes.set(xlabel="time (s)", ylabel="above sea level (m)")
    axes.margins(x=0, y=0.02)


def draw_return_profile(axes: Axes, plan: Plan, flown: Samples) -> None:
    """Draw a return over its own ground, in place of the tour's profile."""
    seconds = flown.time - flown.time[0]
    ground = ground_of(plan.mission).heights(flown.x, flown.y)
    axes.clear()
    axes.fill_between(seconds, np.nanmin(ground) - 20, ground, color="#b9a98c", linewidth=0, alpha=0.6)
    draw_flown_heights(axes, plan, replace(flown, time=seconds))
    axes.set(xlabel="time since the return began (s)", ylabel="above sea level (m)")
    axes.margins(x=0, y=0.05)
