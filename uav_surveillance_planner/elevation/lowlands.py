"""What heights at or under sea level mean: low land, the sea's floor, or voids that nothing declares."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_dilation, label

Heights = NDArray[np.float32]
Mask = NDArray[np.bool_]

# Polders, and the noise of a coast, are no deeper than this.
_DEEPEST_LAND_METRES = 10.0
# The Dead Sea's shore, with some room.
LOWEST_LAND = -450.0
# A shore is abrupt where it stands this high over its neighbour, and many times the relief behind it.
_ABRUPT_METRES = 20.0
_ABRUPT_TIMES_RELIEF = 3.0
_SHEER_METRES = 100.0
# A real coast has cliffs too, but not along this much of it.
_ABRUPT_SHARE = 0.5
_SHEER_SHARE = 0.15


@dataclass(frozen=True)
class Depression:
    """A box, in degrees, round land that lies well under sea level, and its lowest surface in metres."""

    name: str
    south: float
    north: float
    west: float
    east: float
    lowest: float


# Each box is inland, so that no sea floor is in it. The first that holds a place counts.
_DEPRESSIONS = (
    Depression("Jordan Rift Valley", 30.3, 33.1, 35.15, 35.8, LOWEST_LAND),
    Depression("Lake Assal", 11.55, 11.85, 42.2, 42.5, -165),
    Depression("Danakil", 13.0, 14.7, 40.0, 40.65, -135),
    Depression("Danakil, south", 12.8, 14.0, 40.5, 41.3, -135),
    Depression("Turpan", 42.3, 43.1, 88.2, 90.2, -165),
    Depression("Qattara, Siwa and Faiyum", 28.5, 30.6, 24.3, 31.2, -145),
    Depression("Karagiye", 43.15, 43.8, 51.55, 52.1, -140),
    Depression("Caspian", 36.4, 50.5, 44.5, 55.5, -32),
    Depression("Akdzhakaya", 40.5, 42.4, 56.8, 58.8, -90),
    Depression("Death Valley", 35.8, 36.9, -117.3, -116.5, -95),
    Depression("Salton", 32.2, 33.9, -116.4, -115.1, -80),
    Depression("Laguna del Carbón", -49.8, -49.3, -68.8, -68.1, -115),
    Depression("Valdés salt flats", -42.7, -42.55, -64.05, -63.75, -50),
    Depression("Bajo del Gualicho", -40.6, -40.1, -65.7, -64.8, -80),
    Depression("Enriquillo", 18.3, 18.65, -71.95, -71.3, -55),
    Depression("Chott Melrhir", 33.5, 34.7, 5.7, 8.3, -50),
    Depression("Sebkha Tah", 27.55, 27.8, -12.95, -12.7, -65),
    Depression("Lake Eyre", -29.7, -27.5, 136.4, 138.2, -25),
    Depression("Rhineland lignite pits", 50.8, 51.15, 6.25, 6.7, -350),
)


def lowest_surface(lat: float, lon: float) -> float:
    """Return the lowest that land or water lies near a place, in metres above sea level."""
    for each in _DEPRESSIONS:
        if each.south <= lat <= each.north and each.west <= lon <= each.east:
            return each.lowest
    return 0.0


@dataclass(frozen=True)
class Lowlands:
    """The cells of a raster that are undeclared voids, and those that are the floor of a sea."""

    is_void: Mask
    is_sea_floor: Mask


def _neighbours(values: NDArray[np.generic], rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.generic]:
    """Return four rows: the values north, south, west and east of some cells."""
    last_row, last_column = values.shape[0] - 1, values.shape[1] - 1
    steps = ((-1, 0), (1, 0), (0, -1), (0, 1))
    return np.stack([values[(rows + a).clip(0, last_row), (columns + b).clip(0, last_column)] for a, b in steps])


def _have_abrupt_shores(heights: Heights, patches: NDArray[np.int32], count: int) -> Mask:
    """Tell for each low patch whether the land breaks off round it, as it does at the edge of a clipped file."""
    is_low = patches > 0
    rows, columns = np.nonzero(binary_dilation(is_low) & ~is_low & ~np.isnan(heights))
    shore = heights[rows, columns]
    patch_beside = _neighbours(patches, rows, columns).astype(np.int64)
    beside = _neighbours(heights, rows, columns).astype(float)
    relief = np.where(patch_beside > 0, 0.0, np.nan_to_num(np.abs(beside - shore))).max(axis=0)
    drop = shore - np.where(patch_beside > 0, beside, np.inf).min(axis=0)
    is_abrupt = (drop > _ABRUPT_METRES) & (drop > _ABRUPT_TIMES_RELIEF * relief)
    is_sheer = is_abrupt & (drop > _SHEER_METRES)
    patch = patch_beside.max(axis=0)
    length = np.bincount(patch, minlength=count + 1)
    abrupt_length = np.bincount(patch[is_abrupt], minlength=count + 1)
    sheer_length = np.bincount(patch[is_sheer], minlength=count + 1)
    return (abrupt_length > _ABRUPT_SHARE * length) | (sheer_length > _SHEER_SHARE * length)


def lowlands_of(heights: Heights, surface: float) -> Lowlands:
    """Sort out the cells at or under sea level. `surface` is the lowest that the place's land or water lies."""
    is_low = (heights <= surface) | (heights == 0)
    patches, count = label(is_low)
    is_void = _have_abrupt_shores(heights, patches, count)[patches]
    land = heights[heights > 0]
    if len(land) and land.min() == land.max():
        # No survey is of one height. This is a drawing of walls, which stand on its zeros.
        is_void &= heights != 0
    deepest = np.nanmin(heights, initial=0.0)
    if deepest < LOWEST_LAND:
        # It may be a code such as -999. If not, one cell of sea is lost.
        is_void |= heights == deepest
    is_deep = np.zeros(count + 1, bool)
    is_deep[patches[(heights < surface - _DEEPEST_LAND_METRES) & ~is_void]] = True
    return Lowlands(is_void, is_deep[patches] & (heights < surface) & ~is_void)
