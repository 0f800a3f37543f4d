"""Places labels where they cover neither each other nor the points that they name."""

import math
import warnings
from collections.abc import Sequence

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes

from ..compute.arrays import Floats

_LONGEST = 28
# Offsets in points, nearest first.
_OFFSETS = [
    (reach * math.cos(angle), reach * math.sin(angle))
    for reach in (5, 14, 26)
    for angle in np.radians([45, 135, 315, 225, 0, 180, 90, 270])
]


def _overlap(box: Floats, others: Floats) -> float:
    spans = np.minimum(box[2:], others[:, 2:]) - np.maximum(box[:2], others[:, :2])
    return float(np.maximum(spans, 0).prod(axis=1).sum())


def shortened(text: str) -> str:
    """Return a name, cut to the length of a label."""
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"


def draw_labels(axes: Axes, points: Floats, texts: Sequence[str], size: float) -> None:
    """Call this last: it measures in pixels, so the layout and the limits must be final."""
    axes.figure.canvas.draw()
    pixels = axes.transData.transform(points)
    scale = axes.figure.dpi / 72
    taken = np.hstack([pixels - 3 * scale, pixels + 3 * scale])
    frame = np.array([axes.bbox.extents])
    for point, pixel, text in zip(points, pixels, texts, strict=True):
        label = axes.annotate(
            shortened(text),
            tuple(point),
            (0, 0),
            textcoords="offset points",
            fontsize=size,
            va="bottom",
            parse_math=False,
            zorder=9,
            in_layout=False,
            path_effects=[patheffects.withStroke(linewidth=2.5, foreground="white")],
        )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            extent = np.array(label.get_window_extent().size)
        corners = [np.array(offset) * scale + extent * (np.sign(np.round(offset)) - 1) / 2 for offset in _OFFSETS]
        boxes = [np.concatenate([pixel + corner, pixel + corner + extent]) for corner in corners]
        best = int(np.argmin([round(_overlap(box, taken) - _overlap(box, frame)) for box in boxes]))
        label.xyann = tuple(corners[best] / scale)
        taken = np.vstack([taken, boxes[best]])
        if best >= 8:
            end = axes.transData.inverted().transform(pixel + np.array(_OFFSETS[best]) * scale)
            axes.plot(*np.column_stack([point, end]), color="0.4", linewidth=0.5, scalex=False, scaley=False)
