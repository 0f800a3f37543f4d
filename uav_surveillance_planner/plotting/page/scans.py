"""Lines and areas on the page: their rows of the schedule, and when each is being scanned."""

import base64
import io
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from PIL import Image

from ...compute.arrays import Floats, Ints
from ...geometry.measures.scans import gap_outlines, scans_in_words, scans_of, target_outlines
from ...geometry.track import Phase, Track
from ...review.outcome import FlightReview
from ...review.recording import Samples
from ...values import limits
from ...values.extent import kind_of_shapes
from ...values.mission_parts import extent_in
from ...values.plan import Plan
from .picture_counts import COUNT_CLASSES, count_maps

# Turns metres into the page's places.
ToPlaces = Callable[[Any], list[list[float]]]
_STATION_METRES = 10.0
# An aircraft is on a scan within this many metres beyond its margin, on about its course.
_STRAY_METRES = 10.0
_LEAST_COSINE = 0.9


def _placed(outlines: Iterable[list[Floats]], places: ToPlaces) -> list[list[list[list[float]]]]:
    return [[places(ring) for ring in outline] for outline in outlines]


def scanned_rows(plan: Plan, places: ToPlaces, flight: FlightReview | None) -> dict[str, dict[str, Any]]:
    """Return what one route's schedule says and draws of each line and area, by its name."""
    scans = scans_of(plan)
    if not scans:
        return {}
    from ...geometry.scans.shapes import outlines_of
    from ...review.scans.report import figures_in_words, findings_in_words

    times = Track(plan).visit_times
    gaps = {each.name: each.gap_shapes for each in flight.targets} if flight else {}
    qualities = {each.name: each.quality for each in flight.targets} if flight else {}
    rows: dict[str, dict[str, Any]] = {}
    for name, target in {scan.target.name: scan.target for scan in scans.values()}.items():
        own = {index: scan for index, scan in scans.items() if scan.target.name == name}
        rows[name] = {
            "kind": kind_of_shapes(extent_in(target)),
            "time": round(float(times[min(own)]), 2),
            "dwell": scans_in_words(plan, scans, name),
            "imaging": f"{100 * max(scan.resolution for scan in own.values()):.2g}\xa0cm/px",
            "region": _placed(target_outlines(target), places),
            "swaths": [[places(scan.swath)] for scan in own.values()],
            "gaps": _placed(outlines_of(gaps.get(name, ())), places),
        }
        if quality := qualities.get(name):
            rows[name]["thin"] = _placed(outlines_of(quality.thin_shapes), places)
            rows[name]["measured"] = figures_in_words(target, quality) + findings_in_words(quality)
    return rows


def picture_counts(flights: Sequence[FlightReview], places: ToPlaces) -> dict[str, Any]:
    """Return the maps of how many pictures hold each place, and their key."""
    maps = []
    for each in count_maps(flights):
        file = io.BytesIO()
        Image.fromarray(each.pixels).save(file, "PNG")
        picture = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
        maps.append({"picture": picture, "corners": places(each.bounds)})
    return {"maps": maps, "key": [[label, colour] for _, label, colour in COUNT_CLASSES] if maps else []}


def plots_of(plan: Plan, places: ToPlaces) -> list[dict[str, Any]]:
    """Return the name and the rings of each area that shares its lanes with others."""
    plots = []
    for plot in (plot for target in plan.mission.targets if target.extent for plot in target.extent.plots):
        rings = [places(ring) for ring in (plot.area, *plot.holes)]
        plots.append({"name": plot.name, "rings": rings})
    return plots


def unscanned(plan: Plan, places: ToPlaces) -> list[dict[str, Any]]:
    """Return the gaps that a plan reports, and the lines and areas that it skips."""
    targets = {target.name: target for target in plan.mission.targets}
    outlines = [(name, outline, True) for name, outline in gap_outlines(plan)]
    outlines += [(each.target, own, False) for each in plan.skipped for own in target_outlines(targets[each.target])]
    return [
        {"kind": kind_of_shapes(extent_in(targets[name])), "outline": _placed([outline], places), "isGap": is_gap}
        for name, outline, is_gap in outlines
    ]


def scans_under_way(plan: Plan, samples: Samples) -> Ints:
    """Return, for each sample, the index of the visit whose scan the aircraft is on, or else -1."""
    track = Track(plan, single_loops=True)
    trace = track.trace(max(_STATION_METRES, track.length / limits.PATH_POINTS))
    on_scan = np.flatnonzero(track.phase[trace.piece] == Phase.SCAN)
    if not len(on_scan):
        return np.full(len(samples.time), -1)
    from scipy.spatial import cKDTree

    away, nearest = cKDTree(trace.points[on_scan]).query(np.column_stack([samples.x, samples.y]))
    nearest = on_scan[nearest]
    is_on = away <= plan.mission.tracking_margin + _STRAY_METRES
    is_on &= np.cos(samples.course - trace.yaw[nearest]) > _LEAST_COSINE
    return np.where(is_on, track.visit[trace.piece[nearest]], -1)
