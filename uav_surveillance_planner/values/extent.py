"""The ground that a line or an area covers, and how its pictures overlap."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

from ..faults import Fault, Key
from . import limits
from . import validation as check
from .errors import InputError

Point = tuple[float, float]
Corners = tuple[Point, ...]
# The tilt of a line or an area that gives none.
SCAN_TILT = (math.pi / 4, math.pi / 2)
USUAL_OVERLAP = (0.2, 0.0)
MOST_OVERLAP = 0.95
# From this overlap across the track, the pictures are for a map, which looks straight down.
MAP_OVERLAP = 0.5
WIDEST_CORRIDOR = 1e4
SIDES = ("left", "right")
_OUTERMOST_DIRECTIONS = 16


@dataclass(frozen=True)
class Plot:
    """One of the areas that were joined into one target, so that they share their lanes.

    Attributes:
        name: the name that it had as a target.
        area: its corners in order round its edge, in metres east and north of the origin.
        holes: polygons inside it that need not be imaged.
    """

    name: str
    area: Sequence[Point] = field(repr=False)
    holes: Sequence[Sequence[Point]] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        check.store(
            self,
            name=check.label("name", self.name),
            area=_checked_ring("area", _listed("area", [self.area])[0]),
            holes=tuple(_checked_ring("holes", ring) for ring in _listed("holes", self.holes)),
        )


@dataclass(frozen=True)
class Extent:
    """What makes a target a line or an area. Corners are metres east and north of the origin.

    Attributes:
        lines: one line or a network of them, each as its corners in order.
        area: in place of lines, a polygon's corners in order round its edge. It may be concave.
        holes: polygons inside the area that need not be imaged.
        overlap: the share of a picture that the next one repeats, along the track and across it.
        from_side: "left" or "right", the side of a line that the aircraft keeps to, looking along its corners' order.
        allow_gaps: True plans what can be imaged and reports the rest, which is otherwise refused.
        only_within: polygons outside which nothing need be imaged. A replan keeps what is left in them, and one
            route of a plan its own share. By default all is to be imaged.
        nadir: True makes every scan look straight down, and a `resolution` then limits the height and not the slant
            range. By default it is True for a map: where the overlap across the track is 0.5 or more, unless
            `from_side`, the target's tilt or a camera's limits rule that out.
        width: for a line, the metres of the corridor about it that is imaged. By default only the line is.
        own_lanes: True keeps an area from sharing its lanes with the areas beside it.
        plots: the areas that this one was joined from. The planner fills them in.
    """

    _: KW_ONLY
    lines: Sequence[Sequence[Point]] = field(default=(), repr=False)
    area: Sequence[Point] = field(default=(), repr=False)
    holes: Sequence[Sequence[Point]] = field(default=(), repr=False)
    overlap: tuple[float, float] = USUAL_OVERLAP
    from_side: str | None = None
    allow_gaps: bool = False
    only_within: Sequence[Sequence[Point]] = field(default=(), repr=False)
    nadir: bool | None = None
    width: float | None = None
    own_lanes: bool = False
    plots: Sequence[Plot] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        check.instance("allow_gaps", self.allow_gaps, bool)
        check.instance("own_lanes", self.own_lanes, bool)
        check.instance("nadir", self.nadir, bool, type(None))
        check.instance("plots", self.plots, list, tuple)
        for plot in self.plots:
            check.instance("each of the plots", plot, Plot)
        lines = _listed("line", self.lines)
        rings = _listed("area", [self.area]) + _listed("holes", self.holes)
        check.whole("the number of corners", sum(map(len, lines + rings)), 0, limits.TARGET_CORNERS)
        if bool(lines) == bool(rings[0]):
            raise InputError(
                Fault("keys_conflict", "give a line or an area, and not both"), field="line" if lines else None
            )
        if lines and rings[1:]:
            raise InputError(
                Fault("key_not_for_this", "{key.holes} are for an area, and this is a line"), field="holes"
            )
        check.store(
            self,
            lines=tuple(map(_checked_line, lines)),
            area=_checked_ring("area", rings[0]) if rings[0] else (),
            holes=tuple(_checked_ring("holes", ring) for ring in rings[1:]),
            overlap=tuple(
                check.number("overlap", each, 0, MOST_OVERLAP) for each in check.pair("overlap", self.overlap)
            ),
            only_within=tuple(_corners("only_within", ring) for ring in _listed("only_within", self.only_within)),
            width=check.optional_number("width", self.width, 0.1, WIDEST_CORRIDOR),
            plots=tuple(self.plots),
        )
        if any(len(ring) < 3 for ring in self.only_within):
            raise InputError(
                Fault("bad_shape", "each polygon of {key.only_within} needs at least 3 corners"), field="only_within"
            )
        if self.from_side is not None:
            check.choice("from_side", self.from_side, SIDES)
        if self.area:
            self._check_area()
        elif self.plots:
            raise InputError(
                Fault("key_not_for_this", "{key.plots} are for an area, and this is a line"), field="plots"
            )
        if self.nadir is None:
            has_overlap_of_a_map = self.overlap[1] >= MAP_OVERLAP and self.from_side is None
            check.store(self, nadir=has_overlap_of_a_map, _is_nadir_by_default=has_overlap_of_a_map)

    def _check_area(self) -> None:
        import shapely

        if self.from_side:
            raise InputError(
                Fault(
                    "key_not_for_this",
                    "{key.from_side} is for a line, and this is an area",
                    remedies=check.remedies_here({"from_side": None}),
                ),
                field="from_side",
            )
        if self.width:
            raise InputError(
                Fault(
                    "key_not_for_this",
                    "{key.width} is for a line, and this is an area",
                    remedies=check.remedies_here({"width": None}),
                ),
                field="width",
            )
        if not shapely.Polygon(self.area).is_valid:
            raise InputError(
                Fault("bad_shape", "area crosses or touches itself; list its corners in order round the edge"),
                field="area",
            )
        if not shapely.Polygon(self.area, self.holes).is_valid:
            raise InputError(
                Fault("bad_shape", "each of the holes must lie inside the area, and cross nothing"), field="holes"
            )

    @property
    def kind(self) -> str:
        """The word "line" or "area"."""
        return "line" if self.lines else "area"

    @property
    def is_bare_line(self) -> bool:
        """Whether it is a line with no `width`. All else has ground, which is measured in square metres."""
        return bool(self.lines) and self.width is None

    @property
    def is_map(self) -> bool:
        """Whether it is an area or a corridor that is imaged straight down."""
        return bool(self.nadir) and not self.is_bare_line

    @cached_property
    def outermost(self) -> list[Point]:
        """Its farthest corners in directions all round, which about enclose it."""
        import numpy as np

        corners = [corner for line in self.lines for corner in line] or list(self.area)
        places = np.array(corners) @ [1, 1j]
        found = []
        for step in range(_OUTERMOST_DIRECTIONS):
            outward = cmath.rect(1, -math.tau * step / _OUTERMOST_DIRECTIONS)
            corner = complex(places[(places / outward).real.argmax()]) + outward * (self.width or 0.0) / 2
            found.append((corner.real, corner.imag))
        return list(dict.fromkeys(found))

    @property
    def middle(self) -> Point:
        """A place on it, for its label."""
        import shapely

        if self.area:
            point = shapely.Polygon(self.area, self.holes).representative_point()
        else:
            longest = max(map(shapely.LineString, self.lines), key=shapely.length)
            point = longest.interpolate(0.5, normalized=True)
        return float(point.x), float(point.y)


def amended(extent: Extent, **changes: object) -> Extent:
    """Return an extent with some values that need no checking. `replace` would check every corner again."""
    changed = object.__new__(Extent)
    check.store(changed, **(vars(extent) | changes))
    return changed


def kind_of_shapes(extent: Extent) -> str:
    """Return "line" if an extent's shapes are lines, and "area" if they are polygons, as a corridor's are."""
    return "line" if extent.is_bare_line else "area"


def is_nadir_by_default(extent: Extent) -> bool:
    """Tell whether an extent looks straight down for its overlap alone, with nobody having asked for that."""
    return bool(extent.nadir and vars(extent).get("_is_nadir_by_default"))


def _listed(key: str, lists: Iterable[Iterable[Point]]) -> list[list[Point]]:
    check.instance(key, lists, Iterable)
    found = []
    for corners in lists:
        check.instance(key, corners, Iterable)
        found.append(list(corners))
    return found


def _corners(key: str, corners: list[Point]) -> Corners:
    """Return checked corners, with none the same as the one before."""
    points: list[Point] = []
    for corner in corners:
        x, y = check.pair(f"each corner of {key}", corner)
        point = (check.coordinate(key, x), check.coordinate(key, y))
        if not points or point != points[-1]:
            points.append(point)
    return tuple(points)


def _checked_line(corners: list[Point]) -> Corners:
    points = _corners("line", corners)
    if len(points) < 2:
        raise InputError(
            Fault("bad_shape", "a line needs at least 2 different corners", typed="; for one place, give x and y"),
            field="line",
        )
    return points


def _checked_ring(key: str, corners: list[Point]) -> Corners:
    points = _corners(key, corners)
    if points[:1] == points[-1:]:
        points = points[:-1]
    if len(points) < 3:
        raise InputError(Fault("bad_shape", "{field} needs at least 3 different corners", field=Key(key)), field=key)
    return points
