"""The arguments that say how to read a real flight's logs or pictures."""

import argparse
from typing import Any

from .quantities import seconds

EVIDENCE_HELP = ".BIN, .tlog or .ulg files in any order; or else folders of geotagged pictures, or tables of them"
_CHOICES = ("system", "since", "camera", "heights", "crs", "day")


def _heights(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text


def add_review_choices(group: "argparse._ActionsContainer") -> None:
    add = group.add_argument
    add("--system", type=int, metavar="ID", help="the vehicle's system id, where a .tlog holds several")
    add("--since", type=seconds, default=0.0, metavar="S", help="skip each log up to this long after boot")
    add("--camera", type=int, metavar="N", help="which camera's pictures count, where there are several")
    add(
        "--heights",
        type=_heights,
        metavar="DATUM",
        help="what pictures' heights are above: sea, launch, or the ellipsoid, given as the geoid's height there in "
        "metres; or planned, to take them as flown at the planned height (default: worked out)",
    )
    add("--crs", metavar="CODE", help="the grid of a table of pictures, such as EPSG:32632")
    add("--day", metavar="DATE", help="which day's pictures count, where there are several: 2025-06-30, or all")


def review_choices(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in _CHOICES}
