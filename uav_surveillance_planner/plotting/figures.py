"""Making and saving figures, without a screen or pyplot's global state."""

import io
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..compute.arrays import Floats
from ..formats.files import FilePath, write_atomically
from ..geometry.measures.samples import GAP_SECONDS

_CREDIT_POINTS = 6
_CREDIT_CHARACTERS_AN_INCH = 20


def new_axes(width: float, height: float, strips: Sequence[float] = ()) -> tuple[Figure, Axes]:
    """Return a figure, sized in inches, and its axes.

    For each of `strips`, the figure has another set of axes of that height below.
    """
    figure = Figure(figsize=(width, height + sum(strips)), dpi=120, layout="constrained")
    FigureCanvasAgg(figure)
    if strips:
        axes = figure.subplots(1 + len(strips), height_ratios=(height - 1.5, *(each - 0.5 for each in strips)))[0]
    else:
        axes = figure.add_subplot()
    axes.grid(color="0.92", linewidth=0.6)
    axes.set_axisbelow(True)
    return figure, axes


def open_at_gaps(time: Floats, *curves: Floats) -> list[Floats]:
    """Return some logged curves with a NaN at each gap in their times, so that no line is drawn across it."""
    cuts = np.flatnonzero(np.diff(time) > GAP_SECONDS) + 1
    return [np.insert(curve.astype(float), cuts, np.nan) for curve in curves]


def draw_credit(figure: Figure, credit: str) -> float:
    """Write a notice along the foot of a figure, and return the share of the figure's height that it takes."""
    lines = textwrap.fill(credit, round(_CREDIT_CHARACTERS_AN_INCH * figure.get_figwidth()), break_on_hyphens=False)
    text = figure.text(0.5, 0.004, lines, size=_CREDIT_POINTS, color="0.3", ha="center", va="bottom", parse_math=False)
    return text.get_window_extent().y1 / figure.bbox.height


def save_figure(figure: Figure, path: FilePath) -> None:
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(buffer, format=Path(path).suffix.lower()[1:])
    write_atomically(path, buffer.getvalue())
