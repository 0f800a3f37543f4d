"""How far a plan's track keeps from the ground, and from the targets that stand on it."""

import numpy as np

from ...faults import Fault, Figure
from ...faults.parts import subjects_of
from ...faults.phrases import phrase
from ...values import validation as check
from ...values.mission import Mission
from ...values.plan import Plan
from ..scans.plots import for_plots
from ..track import Phase, Trace, Track
from .close_passes import ClosePass, close_passes, passes_in_words
from .tall_targets import ground_under, tall_targets

# A wire that is no farther than this from where the camera aims is about as large in the picture, and as sharp.
_OFF_AIM_METRES = 10.0
_FINEST_METRES = 2.0
_MOST_POINTS = 200_000


def _fine_trace(route: Plan) -> Trace:
    track = Track(route, single_loops=True)
    return track.trace(max(_FINEST_METRES, track.length / _MOST_POINTS))


def heights_above_ground(route: Plan) -> tuple[float, float]:
    """Return the least and greatest height of one route over its terrain, in metres.

    The least leaves out a whole flight's take-off and landing, which reach the ground.
    """
    from ...elevation.ground import ground_of

    trace = _fine_trace(route)
    heights = trace.z - ground_of(route.mission).heights(trace.x, trace.y)
    aloft = heights
    if route.route.flight:
        track = Track(route, single_loops=True)
        ends = track.at(np.array([track.cruise_start, track.cruise_end]))
        at_ends = ends.z - ground_of(route.mission).heights(ends.x, ends.y)
        is_cruise = (trace.distance >= track.cruise_start) & (trace.distance <= track.cruise_end)
        aloft = np.append(heights[is_cruise], at_ends)
    return float(np.nanmin(aloft)), float(np.nanmax(heights))


def _passes_by_phase(route: Plan) -> list[tuple[Phase, ClosePass]]:
    """Return one route's close passes, each with the phase in which it is nearest."""
    track = Track(route, single_loops=True)
    trace = track.trace()
    rows = np.column_stack([trace.x, trace.y, trace.z, track.times(trace)])
    takeoff_ends = -np.inf
    landing_begins = np.inf
    if flight := route.route.flight:
        # A track leaves out a vertical take-off and a vertical landing.
        landing_begins = track.seconds_at(track.landing_distance)
        if not flight.landing.length:
            x, y, z, _ = rows[-1]
            rows = np.vstack([rows, (x, y, z + flight.landing.climb, track.duration)])
        if flight.takeoff:
            takeoff_ends = track.seconds_at(track.takeoff_length)
        if flight.takeoff and not flight.takeoff.length:
            x, y, z, _ = rows[0]
            rows = np.vstack([(x, y, z - flight.takeoff.climb, 0.0), rows])

    found = []
    for each in close_passes(route, *rows.T, stray=route.mission.tracking_margin):
        if each.time <= takeoff_ends:
            found.append((Phase.TAKEOFF, each))
        elif each.time >= landing_begins:
            found.append((Phase.LANDING, each))
        else:
            found.append((Phase.LEG, each))
    return found


def close_pass_warnings(plan: Plan) -> list[Fault]:
    """Name the masts and wires that a plan's take-offs, tracks and landings pass close to."""
    if not any(target.height > 0 for target in (*plan.mission.targets, *plan.other_targets)):
        return []
    height = phrase("{key.min_height}" if plan.mission.terrain else "the {key.altitude}")
    advice = {
        Phase.TAKEOFF: ("the take-off", phrase("move the launch, or change its {key.launch.heading_deg}")),
        Phase.LEG: ("the track", phrase("raise {height}, or put a keep-out zone round each", height=height)),
        Phase.LANDING: ("the landing", phrase("move the recovery, or change its {key.recovery.heading_deg}")),
    }
    found = [each for route in plan.parts for each in _passes_by_phase(route)]
    warnings = []
    for phase, (stage, fix) in advice.items():
        if passes := [each for own, each in found if own == phase]:
            warning = Fault(
                "passes_close_to_target",
                "{stage} passes {passes}. Targets are not planned round: {advice}",
                subjects=subjects_of("target", (each.target for each in passes)),
                stage=stage,
                passes=passes_in_words(passes),
                nearest=Figure(min(each.distance for each in passes), "m"),
                advice=fix,
            )
            warnings.append(warning)
    return for_plots(plan.mission, warnings)


def _off_aim_warnings(mission: Mission) -> list[Fault]:
    """Name the wires that are far from the one height above the ground at which their line is imaged."""
    if not any(target.extent and target.extent.lines and target.height > 0 for target in mission.targets):
        return []
    wires = {}
    for each in tall_targets(mission):
        line = each.target
        if not (line.extent and line.extent.lines and line.height > 0):
            continue
        heights = each.tops - ground_under(mission, each.places)
        if (np.abs(heights - line.height) > _OFF_AIM_METRES).any():
            span = f"{np.nanmin(heights):.0f} to {np.nanmax(heights):.0f} m"
            wires[line.name] = (
                f"'{line.name}' is imaged {line.height:g} m above the ground, but from top to top it is {span} up"
            )
    if not wires:
        return []
    warning = Fault(
        "wire_off_aim",
        "{wires}. Where those differ, the pictures may miss a wire, or be coarser",
        subjects=subjects_of("target", wires),
        wires=check.listing(wires.values(), "; "),
    )
    return [warning]


def clearance_warnings(plan: Plan) -> list[Fault]:
    warnings = []
    if plan.mission.terrain and plan.mission.terrain.max_height is None:
        warning = Fault(
            "no_max_height",
            "terrain has no {key.max_height}, and the track rises to {highest:.0f} above the ground; "
            "set it to what the law allows",
            path=("terrain", "max_height"),
            highest=Figure(max(heights_above_ground(route)[1] for route in plan.parts), "m"),
        )
        warnings.append(warning)
    return warnings + close_pass_warnings(plan) + _off_aim_warnings(plan.mission)
