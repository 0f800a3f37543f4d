"""Lines and areas on a plan's map, with their plots, their swaths, their gaps and their thin places."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.patches import Rectangle
from matplotlib.path import Path

from ..compute.arrays import Floats
from ..geometry.measures.scans import gap_outlines, scans_of, target_outlines
from ..values.extent import Plot
from ..values.mission_parts import extent_in
from ..values.plan import Plan
from .labels import shortened

_EXTENT = "#1b6b2f"
_SWATH = "#6a3d9a"
_GAP = "#ee1111"
_THIN = "#ff8c1a"
# More names than these would hide the map.
_MOST_PLOT_LABELS = 60


def _draw_outlines(
    axes: Axes, outlines: Sequence[tuple[bool, list[Floats]]], colour: str, label: str, fill: float, order: float
) -> None:
    """Draw some outlines, each with whether it is an area's."""
    areas = [
        Path.make_compound_path(*(Path(ring, closed=True) for ring in own)) for is_area, own in outlines if is_area
    ]
    lines = [own[0] for is_area, own in outlines if not is_area]
    face = to_rgba(colour, fill)
    axes.add_collection(
        PathCollection(areas, facecolor=face, edgecolor=colour, linewidth=1.3, zorder=order), autolim=False
    )
    axes.add_collection(LineCollection(lines, color=colour, linewidth=2.0 + 3 * fill, zorder=order), autolim=False)
    if outlines:
        axes.update_datalim(np.vstack([ring for _, own in outlines for ring in own]))
    if outlines and label not in axes.get_legend_handles_labels()[1]:
        axes.add_patch(Rectangle(outlines[0][1][0][0], 0, 0, label=label, facecolor=face, edgecolor=colour))


def draw_gaps(axes: Axes, outlines: Sequence[tuple[bool, list[Floats]]]) -> None:
    _draw_outlines(axes, outlines, _GAP, "gap", 0.55, 6.8)


def draw_thin_places(axes: Axes, outlines: Sequence[tuple[bool, list[Floats]]]) -> None:
    _draw_outlines(axes, outlines, _THIN, "too little overlap", 0.8, 2.3)


def _draw_plots(axes: Axes, plots: Sequence[Plot]) -> None:
    rings = [np.array([*ring, ring[0]]) for plot in plots for ring in (plot.area, *plot.holes)]
    axes.add_collection(LineCollection(rings, color=_EXTENT, linewidth=0.7, zorder=2.4), autolim=False)
    for plot in plots if len(plots) <= _MOST_PLOT_LABELS else ():
        middle = shapely.Polygon(plot.area, plot.holes).representative_point()
        axes.text(
            middle.x,
            middle.y,
            shortened(plot.name),
            color=_EXTENT,
            fontsize=7,
            ha="center",
            va="center",
            parse_math=False,
            zorder=8.5,
            clip_on=True,
            in_layout=False,
            path_effects=[patheffects.withStroke(linewidth=2, foreground="white")],
        )


def draw_scans(axes: Axes, plan: Plan) -> None:
    """Draw a plan's lines and areas, its swaths, and the gaps that it reports."""
    scanned = {target.name: target for target in plan.mission.targets if target.extent}
    is_area = {name: not extent_in(target).is_bare_line for name, target in scanned.items()}
    outlines = [(is_area[name], own) for name, target in scanned.items() for own in target_outlines(target)]
    _draw_outlines(axes, outlines, _EXTENT, "line or area", 0.1, 2.2)
    _draw_plots(axes, [plot for target in scanned.values() for plot in extent_in(target).plots])
    if swaths := [scan.swath for part in plan.parts for scan in scans_of(part).values()]:
        fill = to_rgba(_SWATH, 0.13)
        edge = to_rgba(_SWATH, 0.4)
        axes.add_collection(PolyCollection(swaths, zorder=1.8, facecolor=fill, edgecolor=edge, linewidth=0.4))
        axes.add_patch(Rectangle(swaths[0][0], 0, 0, label="swath", facecolor=fill, edgecolor=edge))
    draw_gaps(axes, [(is_area[name], outline) for name, outline in gap_outlines(plan)])
