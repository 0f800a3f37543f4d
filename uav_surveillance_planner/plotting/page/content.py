"""What the page shows, as plain values. `web/content.d.ts` gives their types."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ...formats.palette import route_colour
from ...geometry.airspace import barrier_of, barriers, other_zone_gaps
from ...geometry.measures.stations import ground_stations
from ...geometry.track import Phase, Track
from ...review.outcome import FlightReview
from ...review.report import sources_of
from ...review.routes.verdicts import faults_of, flight_of_each_route, other_faults, unimaged_targets
from ...values.mission import Mission
from ...values.plan import Plan
from ...values.validation import counted
from ..timing.span import first_launch
from ..timing.waits import arrow_places
from .chart import Chart
from .clock import clock_phrases, time_of_day, wait_rows
from .comparison import comparison_rows, remarks_on, verdict_of
from .flights import planned_summary, put_on_one_clock, shadow_rings
from .flown_track import FlownTrack
from .motion import MOST_MOMENTS, planned_motion
from .relief import relief_picture
from .scans import picture_counts, plots_of, unscanned
from .visits import skipped_rows, visit_rows

# Each is an element of its own, which slows a pan.
_MOST_ARROWS = 80
_LONGEST_STEP = 200.0
_OTHER_ZONES_SHOWN = 300
_OTHER_ZONE_METRES = 5000.0


def _planned_route(
    plan: Plan, chart: Chart, flight: FlightReview | None, *, is_reviewed: bool = False
) -> dict[str, Any]:
    """Return one route as planned, in seconds from its own start. Its rows have any flight's outcomes."""
    track = Track(plan, single_loops=True)
    trace = track.trace(max(_LONGEST_STEP, track.length / MOST_MOMENTS), math.radians(2))
    places = chart.places(trace.points)
    phases = track.phase[trace.piece[:-1]]
    cuts = [0, *(np.flatnonzero(np.diff(phases)) + 1).tolist(), len(phases)]
    lines: dict[str, list[Any]] = {phase.name.lower(): [] for phase in Phase}
    for first, last in pairwise(cuts):
        lines[Phase(phases[first]).name.lower()].append(places[first : last + 1])
    arrows = arrow_places(plan, track, min(10 + 2 * len(plan.route.visits), _MOST_ARROWS))
    motion = planned_motion(plan, chart)
    phrases = clock_phrases(plan, is_reviewed=is_reviewed)
    return {
        "lines": lines,
        "arrows": [
            [*place, round(90 - math.degrees(yaw))]
            for place, yaw in zip(chart.places(arrows.points), arrows.yaw, strict=True)
        ],
        "visits": [row | {"timing": phrases.get(row["name"], [])} for row in visit_rows(plan, chart, flight)],
        "waits": wait_rows(plan, chart),
        "motion": motion,
        "times": [0.0, motion["time"][-1]],
        "ending": "landed" if plan.route.flight else "done",
        "isWholeFlight": plan.route.flight is not None,
        "summary": planned_summary(plan),
    }


def _reviewed_route(plan: Plan, chart: Chart, flight: FlightReview | None) -> dict[str, Any]:
    """Return one route with what a flight shows of it. What is only planned is kept apart, under its own keys."""
    route = _planned_route(plan, chart, flight, is_reviewed=True)
    route["summary"] = ""
    for visit in route["visits"]:
        visit |= {"plannedTime": visit.get("time"), "time": None}
    if flight is None:
        for visit in route["visits"]:
            visit |= {"result": "not flown", "failed": True}
        return route | {"isUnflown": True, "remarks": ["nothing shows a flight of it, so it is drawn as planned"]}
    taken = flight.recording.pictures
    route["pictures"] = chart.places(np.column_stack([taken.x, taken.y])[:MOST_MOMENTS]) if taken else []
    route["comparison"] = comparison_rows(flight)
    route["remarks"] = remarks_on(flight)
    if flight.recording.is_only_pictures:
        return route
    if len(flight.tour.time) and flight.targets:
        route["planned"] = {"time": route["motion"]["time"], "height": route["motion"]["height"], "ground": None}
    flown = FlownTrack(flight)
    if not flight.recording.is_simulated:
        route["remarks"].append(flown.clock_remark())
    arrivals = flown.arrivals()
    for visit in route["visits"]:
        visit["time"] = arrivals.get(visit["name"])
    motion = flown.motion(chart)
    return route | {
        "motion": motion,
        "times": [0.0, motion["time"][-1]],
        "ending": flown.ending(),
        "flown": flown.runs(chart),
        "unlogged": flown.gaps(),
    }


def _routes(plan: Plan, chart: Chart, flights: Sequence[FlightReview]) -> list[dict[str, Any]]:
    if flights:
        pairs = zip(plan.parts, flight_of_each_route(plan, flights), strict=True)
        routes = [_reviewed_route(part, chart, flight) for part, flight in pairs]
    else:
        routes = [_planned_route(part, chart, None) for part in plan.parts]
    if len(routes) > 1 or (plan.mission.is_timed and not flights):
        put_on_one_clock(routes, plan)
    if len(routes) > 1:
        for index, (route, title) in enumerate(zip(routes, plan.titles, strict=True)):
            summary = f"{title}: {route['summary']}" if route["summary"] else title
            route |= {"title": title, "colour": route_colour(index), "summary": summary}
    return routes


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


def page_content(plan: Plan, flights: Sequence[FlightReview], say: Callable[[str], str] = str) -> dict[str, Any]:
    """Return all that the page shows of a plan and of any flights of its routes. `say` puts each fault into words."""
    mission = plan.mission
    chart = Chart(mission.origin)
    return {
        "title": _title(plan, flights),
        "source": sources_of(flights) if flights else "",
        "review": verdict_of(plan, flights) if flights else None,
        "isOnEarth": mission.origin is not None,
        "routes": _routes(plan, chart, flights),
        # A review plays each flight from its planned start, so it cannot tell the time of day.
        "timeOfDay": None if flights else time_of_day(mission),
        "begins": round(first_launch(plan), 2) if len(plan.routes) > 1 or not flights else 0.0,
        "skipped": skipped_rows(plan, chart, say),
        "unscanned": unscanned(plan, chart.places),
        "plots": plots_of(plan, chart.places),
        "counts": picture_counts(flights, chart.places),
        "base": mission.base and chart.places((mission.base.x, mission.base.y))[0],
        "stations": [{"name": name, "place": chart.places((x, y))[0]} for name, x, y in ground_stations(plan)],
        "shadow": shadow_rings(plan, chart.places),
        "relief": relief_picture(plan) if mission.terrain else None,
        "zones": _zones(mission, chart),
        "boundary": chart.ring(barriers(mission)[-1]) if mission.boundary else None,
        "faults": list(map(say, faults_of(plan, flights))) if flights else [],
        "caveats": list(dict.fromkeys(say(caveat) for flight in flights for caveat in flight.caveats)),
        "warnings": list(map(say, plan.warnings)),
    }
