"""The Pareto front as a picture."""

import math
from bisect import bisect_right
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ..formats.files import FilePath
from ..values.plan import Plan
from .figures import new_axes, save_figure


def draw_front(axes: Axes, front: Sequence[Plan], until: float, label: str | None = None) -> None:
    """Draw the shortest tour known for each limit: a staircase, which runs on to `until`."""
    initial = [plan.longest_initial_time for plan in front]
    tour = [plan.longest_time for plan in front]
    marked = slice(len(front))
    axes.step([*initial, until], [*tour, tour[-1]], "o-", where="post", markevery=marked, ms=4, label=label)
    axes.set(xlabel="limit on the initial time (s)", ylabel="tour time (s)")


def _proven_up_to(front: Sequence[Plan], limit: float) -> float:
    """Return the best lower bound that holds for every limit up to one, or NaN if none does."""
    bounds = []
    for plan in front:
        own = plan.mission.max_initial_time
        if plan.lower_bound is not None and (own is None or own >= limit):
            bounds.append(plan.lower_bound)
    return max(bounds, default=math.nan)


def draw_band(axes: Axes, front: Sequence[Plan], until: float) -> None:
    """Shade where the shortest tour of each limit is proven to lie: between its lower bound and the staircase."""
    starts = [plan.longest_initial_time for plan in front]
    own_limits = [plan.mission.max_initial_time or until for plan in front]
    edges = sorted({*starts, until, *(limit for limit in own_limits if starts[0] < limit < until)})
    known = [front[bisect_right(starts, edge) - 1].longest_time for edge in edges[:-1]]
    proven = [_proven_up_to(front, edge) for edge in edges[1:]]
    label = "where the shortest tour is proven to lie"
    axes.fill_between(np.repeat(edges, 2)[1:-1], np.repeat(proven, 2), np.repeat(known, 2), alpha=0.25, label=label)


def plot_front(front: Sequence[Plan], path: FilePath, *, is_of_priority: bool = False) -> None:
    figure, axes = new_axes(7, 4.5)
    if not is_of_priority:
        until = front[-1].longest_initial_time * 1.1 + 1
        draw_front(axes, front, until, "shortest tour found")
        if front[0].lower_bound is not None:
            draw_band(axes, front, until)
            axes.legend(frameon=False)
        axes.set_title("Shortest tour for each limit on the initial time")
    else:
        longest = [max(route.tour_time for route in plan.routes) for plan in front]
        axes.step(longest, [plan.priority for plan in front], "o-", where="post", ms=4)
        axes.set(xlabel="max_tour_time (s)", ylabel="priority", title="Most priority for each limit on the tour")
    save_figure(figure, path)
