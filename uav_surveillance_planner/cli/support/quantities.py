"""Types for flags whose value may carry a unit, such as `400ft`."""

import argparse

from ...formats.read.values.units import LENGTHS, RESOLUTIONS, SPEEDS, TIMES, Units, parse_quantity
from ...values.errors import InputError


def _quantity(text: str, units: Units) -> float:
    try:
        return float(text)
    except ValueError:
        pass
    try:
        return parse_quantity("it", text, units)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def metres(text: str) -> float:
    return _quantity(text, LENGTHS)


def metres_a_second(text: str) -> float:
    return _quantity(text, SPEEDS)


def metres_a_pixel(text: str) -> float:
    return _quantity(text, RESOLUTIONS)


def overlap(text: str) -> float:
    from ...formats.read.extents import overlap_share
    from ...formats.read.values.documents import Bare

    try:
        return overlap_share(Bare(text))
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def seconds(text: str) -> float:
    return _quantity(text, TIMES)
