"""What the page shows, as plain values. `web/content.d.ts` gives their types."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ...formats.write.visit_table import gap_percent
from ...geometry.airspace import barrier_of, barriers, other_zone_gaps
from ...geometry.measures.stations import ground_stations
from ...geometry.track import Phase, Track
from ...mission import Mission
from ...palette import route_colour
from ...plan import Plan
from ...review.outcome import FlightReview
from ...review.recording import GAP_SECONDS, Samples
from ...review.report import NOT_JUDGED, return_summary, safety_lines, sources_of
from ...review.routes.verdicts import faults_of, flight_of_each_route, other_faults, unimaged_targets
from ...validation import counted
from .chart import Chart
from .flights import flight_summary, on_the_timetable, shadow_rings
from .motion import MOST_MOMENTS, flown_motion, planned_motion
from .relief import relief_picture
from .scans import picture_counts, plots_of, unscanned
from .visits import skipped_rows, visit_rows

# Each is an element of its own, which slows a pan.
_MOST_ARROWS = 80
_LONGEST_STEP = 200.0
_OTHER_ZONES_SHOWN = 300
_OTHER_ZONE_METRES = 5000.0


def _logged_runs(samples: Samples, chart: Chart) -> list[list[list[float]]]:
    """Return a flown track in runs, with nothing drawn across a gap in its log."""
    every = max(len(samples.x) // MOST_MOMENTS, 1)
    cuts = np.flatnonzero(np.diff(samples.time) > GAP_SECONDS) + 1
    return [chart.places(run[::every]) for run in np.split(np.column_stack([samples.x, samples.y]), cuts)]


def _unlogged(tour: Samples, begins: float) -> list[list[float]]:
    """Return the first and last second of each gap in a log, on the page's clock."""
    time = tour.time - tour.time[:1] + begins
    return [time[before : before + 2].tolist() for before in np.flatnonzero(np.diff(time) > GAP_SECONDS)]


def _in_turn(routes: list[dict[str, Any]], plan: Plan) -> None:
    """Begin each aircraft's sortie where its last one ends. Whole flights have their own timetable."""
    free_at: dict[str | None, float] = {}
    for route, planned in zip(routes, plan.routes, strict=True):
        if planned.flight:
            continue
        begins = free_at.get(planned.aircraft, 0.0)
        time = route["motion"]["time"] = [round(seconds + begins, 2) for seconds in route["motion"]["time"]]
        route["unlogged"] = [[first + begins, last + begins] for first, last in route.get("unlogged", [])]
        for visit in route["visits"]:
            if visit["time"] is not None:
                visit["time"] += begins
        route["times"] = [time[0], time[-1]]
        free_at[planned.aircraft] = time[-1]


def _route(plan: Plan, chart: Chart, flight: FlightReview | None) -> dict[str, Any]:
    track = Track(plan, single_loops=True)
    trace = track.trace(max(_LONGEST_STEP, track.length / MOST_MOMENTS), math.radians(2))
    places = chart.places(trace.points)
    phases = track.phase[trace.piece[:-1]]
    cuts = [0, *(np.flatnonzero(np.diff(phases)) + 1).tolist(), len(phases)]
    lines: dict[str, list[Any]] = {phase.name.lower(): [] for phase in Phase}
    for first, last in pairwise(cuts):
        lines[Phase(phases[first]).name.lower()].append(places[first : last + 1])
    arrows = track.spread(min(10 + 2 * len(plan.route.visits), _MOST_ARROWS))
    tracked = None if flight is None or flight.recording.is_only_pictures else flight
    motion = flown_motion(tracked, chart) if tracked and len(tracked.tour.time) > 1 else planned_motion(plan, chart)
    route: dict[str, Any] = {
        "lines": lines,
        "arrows": [
            [*place, round(90 - math.degrees(yaw))]
            for place, yaw in zip(chart.places(arrows.points), arrows.yaw, strict=True)
        ],
        "visits": visit_rows(plan, chart, flight),
        "motion": motion,
        "isWholeFlight": plan.route.flight is not None,
        "summary": f"tour {plan.route.tour_time:.0f} s, {Track(plan).tour_length / 1000:.1f} km, "
        f"reached in {plan.route.initial_time:.0f} s",
    }
    if plan.lower_bound is not None:
        route["summary"] += f"; no tour is more than {gap_percent(plan)} shorter"
    if planned := plan.route.flight:
        route["summary"] = flight_summary(plan, planned)
        on_the_timetable(route, plan, planned, track.seconds_at(track.cruise_start) if tracked else 0.0)
    if flight:
        taken = flight.recording.pictures
        route["pictures"] = chart.places(np.column_stack([taken.x, taken.y])[:MOST_MOMENTS]) if taken else []
    if flight and not tracked:
        route["summary"] += f"; {NOT_JUDGED}"
    elif flight:
        route["flown"] = _logged_runs(flight.recording.samples, chart)
        route["unlogged"] = _unlogged(flight.tour, motion["time"][0])
        off_track = f"flown at most {flight.worst_error:.1f} m off track"
        route["summary"] += f"; {off_track if flight.targets else return_summary(flight)}"
        route["summary"] = "; ".join([route["summary"], *safety_lines(flight)])
        if plan.route.flight:
            # A go-around keeps the aircraft up after its planned touchdown.
            route["times"][1] = route["motion"]["time"][-1]
    return route


def _mark_as_unflown(route: dict[str, Any]) -> None:
    route["summary"] += "; nothing shows a flight of it, so it is drawn as planned"
    for visit in route["visits"]:
        visit |= {"result": "not flown", "failed": True}


def _zones(mission: Mission, chart: Chart) -> list[dict[str, Any]]:
    zones = list(mission.keep_out)
    if mission.other_zones:
        gaps = other_zone_gaps(mission, shapely.multipoints(mission.anchors[1:]).convex_hull)
        zones += [mission.other_zones[k] for k in np.argsort(gaps)[:_OTHER_ZONES_SHOWN] if gaps[k] < _OTHER_ZONE_METRES]
    return [{"name": zone.name, "ring": chart.ring(barrier_of(zone))} for zone in zones]


def _title(plan: Plan, flights: Sequence[FlightReview]) -> str:
    count = len(plan.mission.targets)
    targets = counted(count, "target")
    if flights and not flights[0].targets:
        return "A return in mid-mission"
    if flights:
        imaged = len({each.name for flight in flights for each in flight.targets} - unimaged_targets(plan, flights))
        others = other_faults(plan, flights)
        if others > 0:
            return f"{imaged} of {targets} imaged, with {counted(others, 'other fault')}"
        return f"{imaged} of {targets} imaged"
    if plan.skipped:
        return f"{count - len(plan.skipped)} of {targets}"
    return targets


def page_content(plan: Plan, flights: Sequence[FlightReview]) -> dict[str, Any]:
    mission = plan.mission
    chart = Chart(mission.origin)
    routes = []
    for part, flight in zip(plan.parts, flight_of_each_route(plan, flights), strict=True):
        routes.append(_route(part, chart, flight))
        if flights and flight is None:
            _mark_as_unflown(routes[-1])
    if len(routes) > 1:
        _in_turn(routes, plan)
        for index, route in enumerate(routes):
            route |= {"colour": route_colour(index), "summary": f"{plan.titles[index]}: {route['summary']}"}
            route["title"] = plan.titles[index]
    return {
        "title": _title(plan, flights),
        "source": sources_of(flights) if flights else "",
        "isOnEarth": mission.origin is not None,
        "routes": routes,
        "skipped": skipped_rows(plan, chart),
        "unscanned": unscanned(plan, chart.places),
        "plots": plots_of(plan, chart.places),
        "counts": picture_counts(flights, chart.places),
        "base": mission.base and chart.places((mission.base.x, mission.base.y))[0],
        "stations": [{"name": name, "place": chart.places((x, y))[0]} for name, x, y in ground_stations(plan)],
        "shadow": shadow_rings(plan, chart.places),
        "relief": relief_picture(plan) if mission.terrain else None,
        "zones": _zones(mission, chart),
        "boundary": chart.ring(barriers(mission)[-1]) if mission.boundary else None,
        "faults": faults_of(plan, flights) if flights else [],
        "caveats": list(dict.fromkeys(caveat for flight in flights for caveat in flight.caveats)),
        "warnings": list(plan.warnings),
    }
