"""A simulated flight over its plan."""

import numpy as np

from ..formats.files import FilePath
from ..simulation.flight import Flight
from .tour import draw_plan, finish_map


def plot_flight(flight: Flight, path: FilePath) -> None:
    figure, axes = draw_plan(flight.plan)
    axes.plot(
        flight.samples.x, flight.samples.y, color="black", linestyle=(0, (4, 3)), linewidth=0.7, zorder=6, label="flown"
    )
    missed = [(t.x, t.y) for t in flight.plan.mission.targets if not flight.verdicts[t.name].imaged]
    if missed:
        axes.plot(*np.array(missed).T, "o", ms=16, mfc="none", mec="red", mew=2, zorder=8, label="missed")
    total, worst = len(flight.verdicts), np.abs(flight.cross_track).max()
    axes.set_title(f"{total - len(missed)} of {total} targets imaged, at most {worst:.1f} m off track\n{flight.model}")
    finish_map(figure, axes, flight.plan, path)
