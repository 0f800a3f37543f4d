"""The FAA's temporary flight restrictions, in the XNOTAM files that it publishes for each."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from ....faults import Fault
from ....values.errors import InputError
from ..values.numbers import parse_number
from ..values.units import metres_in
from .feature import EMPTY, POLYGON, Feature, Shape, features_of, point_at, position, positions

_DATUMS = {"HEI": "AGL", "ALT": "MSL", "STD": "STD"}
_STRAIGHT_EDGES = ("GRC", "RHL")


def _place(vertex: Element) -> list[str | None]:
    return [vertex.findtext("geoLong"), vertex.findtext("geoLat")]


def _shape(vertices: list[Element]) -> Shape | None:
    """Return a circle or a polygon of straight edges, or None for anything else."""
    kinds = [vertex.findtext("codeType") for vertex in vertices]
    if kinds == ["CIR"] and (unit := metres_in(vertices[0].findtext("uomRadiusArc"))):
        radius = parse_number("valRadiusArc", vertices[0].findtext("valRadiusArc") or "")
        return point_at(*position(_place(vertices[0])), radius_m=radius * unit)
    if len(kinds) >= 3 and all(kind in _STRAIGHT_EDGES for kind in kinds):
        return Shape(POLYGON, [positions([_place(vertex) for vertex in vertices])])
    return None


def _shapes(area: Element) -> Iterator[Shape]:
    """Yield an area's shapes.

    An area comes as it was written and as one ring. The ring cuts inside a circle, so a lone circle comes first.
    """
    written = [_shape(border.findall("Avx")) for border in area.iterfind("aseShapes/Abd")]
    merged = [_shape(border.findall("Avx")) for border in area.iterfind("abdMergedArea")]
    is_lone_circle = len(written) == 1 and written[0] is not None and written[0].kind != POLYGON
    choices = (written, merged) if is_lone_circle else (merged, written)
    for shapes in choices:
        if shapes and None not in shapes:
            yield from filter(None, shapes)
            return
    raise InputError(
        Fault(
            "bad_shape",
            "it has no outline that can be read; take it from the notice's text, and type it in the mission",
        )
    )


def _heights(area: Element) -> dict[str, str | None]:
    heights = {}
    for side in ("Lower", "Upper"):
        heights[side.lower()] = area.findtext(f"aseTFRArea/valDistVer{side}")
        heights[f"{side.lower()}_unit"] = area.findtext(f"aseTFRArea/uomDistVer{side}")
        heights[f"{side.lower()}_reference"] = _DATUMS.get(area.findtext(f"aseTFRArea/codeDistVer{side}") or "")
    return heights


def _period(notice: Element, area: Element) -> dict[str, str | None]:
    """Return when an area begins and ends: by its own schedule, or else by its notice's."""
    tags = {"start": "dateEffective", "end": "dateExpire"}
    return {key: area.findtext(f".//{tag}") or notice.findtext(tag) for key, tag in tags.items()}


def tfr_features(root: Element) -> list[Feature]:
    features: list[Feature] = []
    for notice in root.iter("Not"):
        title = notice.findtext("NotUid/txtLocalName") or "TFR"
        areas = list(notice.iter("TFRAreaGroup"))
        if not areas:
            raise InputError(
                Fault(
                    "bad_shape",
                    "{title} has no area; take it from the notice's text, and type it in the mission",
                    title=title,
                )
            )
        for area in areas:
            name = f"{title} {area.findtext('aseTFRArea/txtName') or ''}"
            properties = {"name": name, **_heights(area), **_period(notice, area)}
            common = Feature(f"area {len(features) + 1}", EMPTY, (), properties)
            features += features_of(common, partial(_shapes, area))
    return features
