"""One shape of a row, placemark or map feature, whatever file it came from."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from ....compute.arrays import Floats
from ....faults import Fault
from ....values import limits
from ....values import validation as check
from ....values.errors import InputError, LimitError
from ..values.grids import to_degrees
from ..values.headings import name_heading
from ..values.numbers import cell_text, parse_coordinate
from ..values.utm import RowSystem

POINT = "point"
LINE = "line"
POLYGON = "polygon"
BROKEN = "broken feature"
EMPTY = "feature with no geometry"
PICTURE = "picture"
LINK = "link to another file"
ROUTE_POINT = "point of a route"
# What GPX, KML and Cursor on Target call their records.
ROUTE = "route"
PLACEMARK = "placemark"
EVENT = "event"


class UnknownKindError(InputError):
    """A file is of no kind that holds features, as against a damaged one."""


class System(Enum):
    """What a feature's coordinates are in."""

    DEGREES = auto()
    X_AND_Y = auto()  # the mission's metres, unless they turn out to be degrees or a grid's
    GRID = auto()  # never the mission's metres


class Shape(NamedTuple):
    """A point, line or polygon.

    `parts` hold rows of longitude and latitude, or x and y: a polygon's outline and then its holes.
    """

    kind: str
    parts: Sequence[Floats] = ()
    # What the file's geometry says beyond its points, such as a radius or a floor, as properties.
    extras: Mapping[str, Any] = {}
    elevation: float | None = None
    is_recorded: bool = False
    times: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Feature:
    """One shape in a file, with its properties. `where` tells the user how to find it."""

    where: str
    shape: str
    parts: Sequence[Floats] = ()
    properties: Mapping[str, Any] = field(default_factory=dict)
    name: str | None = None
    layers: tuple[str, ...] = ()  # its layer or sheet, or its folders
    system: System = System.DEGREES
    fault: Fault | None = None  # why it is broken; `parts` then hold whatever places could be read
    decimal_marks: str | None = None  # of a table's row
    is_label: bool = False  # a point that comes with an outline
    stated_system: RowSystem | None = None  # of a table's row that has its own zone, datum or crs
    elevation: float | None = None  # a point's third coordinate, in metres above sea level
    is_recorded: bool = False  # a line whose corners are a receiver's fixes
    times: Sequence[str] = ()  # of those fixes, in ISO 8601, where the file has them
    record: str = ""  # what its file calls it, where that matters: ROUTE, PLACEMARK or EVENT
    whole_name: str | None = None  # of a feature with several shapes, each of which has a number after it

    @property
    def title(self) -> str:
        return f"{self.where} ({check.shown(self.name)})" if self.name else self.where


def name_in(properties: Mapping[str, Any]) -> str | None:
    """Return the name that a feature's properties give it."""
    heading = name_heading(tuple(key for key, value in properties.items() if value not in (None, "", [])))
    if not heading:
        return None
    name = properties[heading]
    if isinstance(name, list):
        # ED-318 gives it in several languages.
        name = name[0]
        if isinstance(name, dict):
            name = name.get("text") or ""
    if isinstance(name, float) and name.is_integer():
        name = int(name)
    return cell_text(str(name)) or None


def _coordinate(axis: str, value: Any) -> float:
    if isinstance(value, str):
        value = parse_coordinate(axis, value)
    return check.number(axis, value)


def position(values: Any) -> tuple[float, float]:
    """Return the longitude and latitude that a list begins with."""
    if not isinstance(values, list) or len(values) not in (2, 3, 4):
        raise InputError(
            Fault(
                "bad_coordinates", "a position must be longitude and latitude, not {given}", given=check.shown(values)
            )
        )
    return _coordinate("lon", values[0]), _coordinate("lat", values[1])


def positions(values: Any) -> Floats:
    if not isinstance(values, list):
        raise InputError(Fault("bad_coordinates", "coordinates must be a list, not {given}", given=check.shown(values)))
    try:
        rows = np.array(values, float)
        if rows.ndim == 2 and 2 <= rows.shape[1] <= 4 and np.isfinite(rows[:, :2]).all():
            return rows[:, :2]
    except (ValueError, TypeError, OverflowError):
        pass
    return np.array([position(each) for each in values]).reshape(-1, 2)


def elevation_in(value: Any) -> float | None:
    """Read a point's third coordinate. It is only a hint, so one that is unreadable is no fault."""
    try:
        elevation = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    # Programs write 0 where they do not know it.
    return elevation if elevation and limits.LOWEST_GROUND <= elevation <= limits.HIGHEST_GROUND else None


def point_at(x: float, y: float, **extras: Any) -> Shape:
    return Shape(POINT, [np.array([[x, y]], float)], extras)


def shapes_of_geometry(geometry: Any) -> list[Shape]:
    """Take a shapely geometry apart."""
    import shapely

    if geometry is None or geometry.is_empty:
        return []
    if hasattr(geometry, "geoms"):
        return [shape for part in geometry.geoms for shape in shapes_of_geometry(part)]
    if isinstance(geometry, shapely.Polygon):
        return [Shape(POLYGON, [shapely.get_coordinates(ring) for ring in shapely.get_rings(geometry)])]
    kind = POINT if isinstance(geometry, shapely.Point) else LINE
    return [Shape(kind, [shapely.get_coordinates(geometry)])]


def broken(common: Feature, fault: Fault, places: Iterable[Any] = ()) -> Feature:
    """Return a feature that cannot be read, with whatever `places` say about where it is."""
    parts = [np.array(list(places), float).reshape(-1, 2)]
    return replace(common, shape=BROKEN, name=common.name or name_in(common.properties), parts=parts, fault=fault)


def features_of(
    common: Feature, read_shapes: Callable[[], Iterable[Shape]], salvage: Callable[[], Iterable[Any]] = tuple
) -> list[Feature]:
    """Return a feature for each shape. If they cannot be read, return one that says why and about where it is."""
    name = common.name or name_in(common.properties)
    try:
        shapes = list(read_shapes()) or [Shape(EMPTY)]
    except LimitError:
        raise
    except InputError as error:
        return [broken(common, error.refusals[0], salvage())]
    counts = Counter(shape.kind for shape in shapes)
    return [
        replace(
            common,
            shape=shape.kind,
            parts=shape.parts,
            properties={**common.properties, **shape.extras} if shape.extras else common.properties,
            name=f"{name} {number}" if name and counts[shape.kind] > 1 else name,
            is_label=shape.kind == POINT and POLYGON in counts,
            elevation=shape.elevation,
            is_recorded=shape.is_recorded or common.is_recorded,
            times=shape.times,
            whole_name=name,
        )
        for number, shape in enumerate(shapes, 1)
    ]


def with_parts(features: Sequence[Feature], convert: Callable[[list[Floats]], Iterable[Floats]]) -> list[Feature]:
    """Convert every part to degrees in one call."""
    parts = iter(convert([part for feature in features for part in feature.parts]))
    return [replace(each, parts=[next(parts) for _ in each.parts], system=System.DEGREES) for each in features]


def from_system(crs: str, features: Sequence[Feature]) -> list[Feature]:
    return with_parts(features, lambda parts: to_degrees(crs, parts))
