"""The colour of each route, which is the same on every map."""

import colorsys

_FIRST = ("#1f5fa8", "#d55e00", "#008a6e", "#c51b7d", "#8c6d1f", "#7b3294", "#1aa3d9", "#4d4d4d")


def route_colour(index: int) -> str:
    if index < len(_FIRST):
        return _FIRST[index]
    # Steps of the golden ratio keep neighbours' hues apart.
    return "#" + bytes(round(255 * part) for part in colorsys.hsv_to_rgb(index * 0.618034 % 1, 0.85, 0.7)).hex()
