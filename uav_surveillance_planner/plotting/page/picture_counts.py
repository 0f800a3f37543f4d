"""A map of how many pictures hold each place, for the picture and the page alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import ImageColor

from ...review.outcome import FlightReview
from ...review.scans.quality import MapPlaces
from ...values.mission_parts import extent_in

# The least count of each class, its label and its colour.
COUNT_CLASSES = (
    (1, "in 1 picture", "#fff3b0"),
    (2, "in 2", "#dcefb0"),
    (3, "in 3 or 4", "#a8dbb5"),
    (5, "in 5 to 8", "#6fc2c4"),
    (9, "in 9 or more", "#4b9fcd"),
)
_MOST_PIXELS = 1500
_OPACITY = 220


@dataclass(frozen=True)
class CountMap:
    """The picture counts of one area.

    Attributes:
        pixels: rows of red, green, blue and opacity, from north to south.
        bounds: the metres of its west, south, east and north edges.
    """

    pixels: NDArray[np.uint8]
    bounds: tuple[float, float, float, float]


def _count_map(places: MapPlaces) -> CountMap:
    x, y = places.points.real, places.points.imag
    cells_a_pixel = 1 + int(max(np.ptp(x), np.ptp(y)) / places.spacing / _MOST_PIXELS)
    size = cells_a_pixel * places.spacing
    west = float(x.min()) - places.spacing / 2
    north = float(y.max()) + places.spacing / 2
    rows = ((north - y) // size).astype(int)
    columns = ((x - west) // size).astype(int)
    # A pixel shows its worst place. The first class is for no picture, and the last for no place.
    classes = np.full((rows.max() + 1, columns.max() + 1), len(COUNT_CLASSES) + 1)
    np.minimum.at(classes, (rows, columns), np.digitize(places.pictures, [least for least, _, _ in COUNT_CLASSES]))
    clear = (0, 0, 0, 0)
    colours = [clear, *((*ImageColor.getrgb(colour), _OPACITY) for _, _, colour in COUNT_CLASSES), clear]
    height, width = classes.shape
    return CountMap(np.array(colours, np.uint8)[classes], (west, north - height * size, west + width * size, north))


def count_maps(flights: Sequence[FlightReview]) -> list[CountMap]:
    """Return a map for each flight's share of each area and corridor."""
    maps = []
    for flight in flights:
        targets = {target.name: target for target in flight.plan.mission.targets}
        for result in flight.targets:
            if result.quality and not extent_in(targets[result.name]).is_bare_line:
                maps.append(_count_map(result.quality.places))
    return maps
