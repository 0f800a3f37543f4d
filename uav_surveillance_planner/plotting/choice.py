"""Chooses between a picture and a page by a file's name, importing neither until one is drawn."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..values.plan import Plan
from ..values.validation import file_error

if TYPE_CHECKING:
    from ..review.outcome import FlightReview

_PAGES = ("html", "htm")
_PICTURES = ("png", "svg", "pdf", "jpg", "jpeg")


def plot_format(path: Path, *, may_be_page: bool = True) -> str:
    suffix = path.suffix.lower()[1:]
    if suffix in _PICTURES or (may_be_page and suffix in _PAGES):
        return suffix
    endings = ".png, .svg, .pdf or .jpg"
    if may_be_page:
        endings = f".html, {endings}"
    raise file_error("output_name_wrong", path, "a plot's name must end in {endings}", endings=endings)


def draw(plan: Plan, path: Path, flights: Sequence["FlightReview"] = ()) -> None:
    """Write a picture or a map page of a plan, with the flights of any of its routes, in their order."""
    if plot_format(path) in _PAGES:
        from .page.document import write_page

        write_page(plan, path, flights)
    elif flights:
        from .flight import plot_flights

        plot_flights(plan, flights, path)
    else:
        from .tour import plot_plan

        plot_plan(plan, path)
