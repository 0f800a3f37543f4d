"""The keys of a target that make it a line or an area."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ...faults import Fault, Figure
from ...faults.fault import changed
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.extent import MOST_OVERLAP, SIDES, USUAL_OVERLAP, Extent, Plot
from ...values.mission_parts import Point
from .locating.corners import corners_in
from .locating.places import Places
from .values.fields import Fields, as_number
from .values.mission_keys import PLACE_KEYS, PLOT_KEYS
from .values.numbers import parse_number

Lines = Sequence[Sequence[Point]]


def _is_network(entries: list[Any]) -> bool:
    """Tell a list of lines from a list of corners."""
    first = entries[0] if entries else None
    return isinstance(first, list) and (not first or isinstance(first[0], (list, dict)))


def _lists_of_corners(key: str, lists: list[Any], places: Places) -> Lines:
    count = sum(len(each) for each in lists if isinstance(each, list))
    with check.in_field(key, where=key):
        if key != "only_within":
            check.whole("the number of corners", count, 0, limits.TARGET_CORNERS)
        return [corners_in(each, places, limits.TARGET_CORNERS) for each in lists]


def overlap_share(value: Any) -> float:
    """Read one overlap: a share such as 0.75, or a percentage such as 75 or 75%."""
    with check.in_field("overlap"):
        if isinstance(value, str) and value.rstrip().endswith("%"):
            share = parse_number("overlap", value.rstrip().removesuffix("%")) / 100
        else:
            number = as_number("overlap", value)
            share = number / 100 if number > 1 else number
        if not 0 <= share <= MOST_OVERLAP:
            raise InputError(
                check.wrong(
                    "out_of_range",
                    "overlap",
                    "must be from 0 to {high}, not {given}",
                    high=Figure(100 * MOST_OVERLAP, "%"),
                    given=Figure(100 * share, "%"),
                )
            )
    return round(share, 12)


def overlap_in(fields: Fields) -> tuple[float, float]:
    if "overlap" not in fields:
        return USUAL_OVERLAP
    along, across = check.pair("overlap", fields["overlap"])
    return overlap_share(along), overlap_share(across)


def side_in(fields: Fields) -> str:
    return check.choice("from_side", fields.text("from_side").strip().lower(), SIDES)


def _plots(own: Fields, places: Places) -> list[Plot]:
    plots = []
    for index, entry in enumerate(own.items("plots")):
        with check.located("plots", "plots", index):
            fields = Fields(entry, PLOT_KEYS)
            (area,) = _lists_of_corners("area", [fields.items("area")], places)
            holes = _lists_of_corners("holes", fields.items("holes") if "holes" in fields else [], places)
            plots.append(Plot(fields.text("name"), area, holes))
    return plots


def extent_with(own: Fields, defaults: Fields, lines: Lines, rings: Lines, only_within: Lines = ()) -> Extent:
    """Return the extent of some lines, or of an area's outline and holes, with the keys that say how to scan it."""

    def giver(key: str) -> Fields:
        return own if key in own else defaults

    def flag(key: str) -> bool:
        return key in giver(key) and giver(key).flag(key)

    if flag("edge"):
        lines = [*lines, *([*ring, *ring[:1]] for ring in rings)]
        rings = []
    # The defaults that are for lines pass an area by.
    sides = giver("from_side") if lines else own
    widths = giver("width") if lines else own
    values = check.by_name(
        overlap=lambda: overlap_in(giver("overlap")),
        from_side=lambda: side_in(sides) if "from_side" in sides else None,
        allow_gaps=lambda: flag("allow_gaps"),
        nadir=lambda: flag("nadir") if "nadir" in giver("nadir") else None,
        width=lambda: widths.optional_number("width"),
        own_lanes=lambda: flag("own_lanes"),
    )
    return Extent(lines=lines, area=rings[0] if rings else (), holes=rings[1:], only_within=only_within, **values)


def typed_extent(own: Fields, defaults: Fields, places: Places) -> Extent:
    """Read the extent of a target that has a `line` or an `area`."""
    if placed := [key for key in PLACE_KEYS if key in own]:
        raise InputError(
            Fault("keys_conflict", "give a line or an area, or else {other}, not both", other=placed[0]),
            field=placed[0],
        )
    if "line" in own and "area" in own:
        raise InputError(changed(own.conflict("line", "area"), wording="give a {first} or an {second}, not both"))
    if "holes" in own and "area" not in own:
        raise InputError(
            Fault(
                "key_not_for_this",
                "{key.holes} are for an area, and this is a line",
                remedies=check.remedies_here({"holes": None}),
            ),
            field="holes",
        )
    lists = {key: own.items(key) if key in own else [] for key in ("line", "area", "holes", "only_within")}
    if "line" in own and not _is_network(lists["line"]):
        lists["line"] = [lists["line"]]
    if "area" in own:
        lists["area"] = [lists["area"]]
    lines, area, holes, only_within = (_lists_of_corners(key, each, places) for key, each in lists.items())
    if places.is_lost:
        # Its corners are not known, and the mission is refused for its origin anyway.
        return Extent(lines=[[(0.0, 0.0), (1.0, 0.0)]])
    extent = extent_with(own, defaults, lines, [*area, *holes], only_within)
    if "plots" in own:
        return replace(extent, plots=_plots(own, places))
    return extent
