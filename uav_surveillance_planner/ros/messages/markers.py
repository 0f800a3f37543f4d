"""A plan as RViz markers."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from std_msgs.msg import ColorRGBA, Header
from visualization_msgs.msg import Marker, MarkerArray

from ...compute.arrays import Floats
from ...geometry.airspace import barriers
from ...geometry.measures.clock import waits_of
from ...geometry.measures.scans import target_outlines
from ...geometry.measures.schedule import ScheduledVisit, schedule, target_numbers, whole_schedule
from ...geometry.regions import circle_outline
from ...geometry.track import Track, height_offset
from ...msg import ScanVisit, VisitImaging
from ...values.mission import Mission
from ...values.plan import Plan
from .conversions import point_message, pose_message

# Rows of x and y, with their heights or one height for all.
_Line = tuple[Floats, Floats | float]
_TERRAIN_NODES = 48
_CREDIT_CHARACTERS_A_LINE = 90
_COLOURS = {
    "regions": (0.35, 0.75, 0.45),
    "footprints": (0.7, 0.5, 0.9),
    "swaths": (0.7, 0.5, 0.9),
    "scanned": (0.3, 0.9, 0.4),
    "gaps": (1.0, 0.1, 0.1),
    "loops": (1.0, 0.6, 0.1),
    "waits": (1.0, 0.9, 0.3),
    "initial": (0.95, 0.3, 0.7),
    "final": (0.2, 0.8, 0.75),
    "direction": (0.3, 0.65, 1.0),
    "targets": (1.0, 1.0, 1.0),
    "labels": (1.0, 1.0, 1.0),
    "airspace": (1.0, 0.25, 0.2),
    "wind": (0.8, 0.8, 0.8),
    "credit": (0.8, 0.8, 0.8),
    "ground": (0.12, 0.14, 0.15),
}


def _marker(header: Header, group: str, kind: int, size: float, number: int = 0) -> Marker:
    red, green, blue = _COLOURS[group]
    marker = Marker(header=header, ns=group, id=number, type=kind, color=ColorRGBA(r=red, g=green, b=blue, a=1.0))
    # RViz warns about scales that a kind does not use.
    for axis in {Marker.LINE_LIST: "x", Marker.TEXT_VIEW_FACING: "z"}.get(kind, "xyz"):
        setattr(marker.scale, axis, size)
    return marker


def _lines(header: Header, group: str, lines: Iterable[_Line], width: float, number: int = 0) -> Marker:
    marker = _marker(header, group, Marker.LINE_LIST, width, number)
    for line, heights in lines:
        points = [point_message(*row) for row in np.column_stack([line, np.broadcast_to(heights, len(line))]).tolist()]
        marker.points.extend(point for pair in pairwise(points) for point in pair)
    return marker


def _chevrons(track: Track, count: int, size: float) -> Iterable[tuple[Floats, float]]:
    at = track.spread(count)
    tips = (at.x + 1j * at.y)[:, None] + size * np.exp(1j * at.yaw)[:, None] * np.array([-1 + 0.6j, 0, -1 - 0.6j])
    return zip(np.stack([tips.real, tips.imag], axis=-1), (at.z - height_offset(track.mission)).tolist(), strict=True)


def _terrain(header: Header, track: Track, reach: float) -> Marker:
    from ...elevation.ground import ground_of
    from ...elevation.shading import shaded

    points = track.at(np.linspace(0, track.length, 200)).points
    east, north = np.linspace(points.min(axis=0) - reach, points.max(axis=0) + reach, _TERRAIN_NODES).T
    heights = ground_of(track.mission).heights(east, north[:, None])
    # Dimmed, for RViz's dark background.
    colours = (shaded(heights, (north[1] - north[0], east[1] - east[0])) / 600).reshape(-1, 3).tolist()
    nodes = np.stack([*np.meshgrid(east, north), heights - height_offset(track.mission)], axis=-1).reshape(-1, 3)
    corners = np.arange(_TERRAIN_NODES**2).reshape(_TERRAIN_NODES, -1)[:-1, :-1].reshape(-1, 1)
    triangles = (corners + np.array([0, 1, _TERRAIN_NODES + 1, 0, _TERRAIN_NODES + 1, _TERRAIN_NODES])).reshape(-1, 3)
    used = triangles[np.isfinite(nodes[triangles, 2]).all(axis=1)].ravel().tolist()
    places = [point_message(*node) for node in np.nan_to_num(nodes).tolist()]
    tints = [ColorRGBA(r=red, g=green, b=blue, a=1.0) for red, green, blue in colours]
    marker = _marker(header, "ground", Marker.TRIANGLE_LIST, 1.0)
    marker.points = [places[index] for index in used]
    marker.colors = [tints[index] for index in used]
    return marker


def _credits(header: Header, track: Track, size: float) -> list[Marker]:
    """Return the terrain's notice, if it has one, to the south of the track."""
    from ...elevation.ground import terrain_credit

    credit = terrain_credit(track.mission)
    if not credit:
        return []
    trace = track.at(np.linspace(0, track.length, 200))
    text = _marker(header, "credit", Marker.TEXT_VIEW_FACING, size / 2)
    text.text = textwrap.fill(credit, _CREDIT_CHARACTERS_A_LINE)
    height = trace.z.max() - height_offset(track.mission)
    text.pose = pose_message(trace.x.mean(), trace.y.min() - 6 * size, height, 0.0)
    # RViz takes this for the width of a space.
    text.scale.x = size / 6
    return [text]


def _ground(header: Header, track: Track, reach: float) -> Marker:
    """Return a flat ground, since RViz's "Publish Point" works only on something that is drawn."""
    points = track.at(np.linspace(0, track.length, 200)).points
    low, high = points.min(axis=0), points.max(axis=0)
    ground = _marker(header, "ground", Marker.CUBE, float(2 * (high - low).max() + 4 * reach))
    x, y = (low + high) / 2
    ground.pose = pose_message(x, y, -reach / 20, 0.0)
    ground.scale.z = reach / 100
    return ground


def _visit_markers(header: Header, arrivals: list[ScheduledVisit], offset: float, size: float) -> list[Marker]:
    """Return the regions, loops and targets.

    Each target is drawn at the height of its visit, or perspective would shift each orbit off its target.
    """
    detail = 49 if len(arrivals) <= 100 else 17
    regions: list[_Line] = []
    loops: list[_Line] = []
    stems: list[_Line] = []
    dots = _marker(header, "targets", Marker.SPHERE_LIST, size / 2)
    for arrival in arrivals:
        target = arrival.target
        z = arrival.z - offset
        regions += [(ring, z) for ring in arrival.region.outlines(detail)]
        if dwell := arrival.visit.dwell:
            loops.append((circle_outline(*dwell.centre(arrival.visit.pose), dwell.radius, detail), z))
        place = (target.x, target.y)
        stems.append((np.array([place, place]), np.array([z, target.height - offset])))
        dots.points.append(point_message(target.x, target.y, z))
    return [
        _lines(header, "regions", regions, size / 16),
        _lines(header, "loops", loops, size / 8),
        _lines(header, "targets", stems, size / 16, 1),
        dots,
    ]


def _labels(header: Header, plan: Plan, offset: float, size: float) -> list[Marker]:
    labels = []
    firsts = {arrival.visit.target: arrival for arrival in reversed(whole_schedule(plan))}
    for name, number in target_numbers(plan).items():
        arrival = firsts[name]
        label = _marker(header, "labels", Marker.TEXT_VIEW_FACING, size, number)
        target = arrival.target
        label.text = f"{number}. {target.name}"
        label.pose = pose_message(target.x, target.y + size, arrival.z - offset, 0.0)
        # RViz takes this for the width of a space.
        label.scale.x = size / 3
        labels.append(label)
    return labels


def _wind_arrow(header: Header, mission: Mission, size: float) -> Marker:
    arrow = _marker(header, "wind", Marker.ARROW, size / 4)
    arrow.pose = pose_message(mission.start.x, mission.start.y, 0.0, mission.wind.towards)
    arrow.scale.x = 4 * size
    return arrow


def _footprints(header: Header, imaging: Sequence[VisitImaging], width: float) -> Marker:
    marker = _marker(header, "footprints", Marker.LINE_LIST, width)
    for visit in imaging:
        for edge in pairwise([*visit.footprint, visit.footprint[0]]):
            marker.points.extend(edge)
    return marker


def _on_the_ground(mission: Mission, outlines: Iterable[list[Floats]]) -> list[_Line]:
    rings = [ring for outline in outlines for ring in outline]
    if mission.terrain is None:
        return [(ring, 0.0) for ring in rings]
    from ...elevation.ground import ground_of

    return [(ring, np.nan_to_num(ground_of(mission).heights(*ring.T)) - height_offset(mission)) for ring in rings]


def _scan_markers(header: Header, plan: Plan, scans: Sequence[ScanVisit], size: float) -> list[Marker]:
    """Return the lines and areas, the swaths, and a dot at each gap."""
    mission = plan.mission
    swaths = _marker(header, "swaths", Marker.LINE_LIST, size / 16)
    swaths.points = [point for scan in scans for edge in pairwise(scan.swath) for point in edge]
    outlines = (outline for target in mission.targets for outline in target_outlines(target))
    gaps = _marker(header, "gaps", Marker.SPHERE_LIST, size)
    for place, z in _on_the_ground(mission, ([np.array([[gap.x, gap.y]])] for gap in plan.gaps)):
        gaps.points.append(point_message(place[0, 0], place[0, 1], float(np.mean(z))))
    return [swaths, _lines(header, "scanned", _on_the_ground(mission, outlines), size / 8), gaps]


def markers(
    plan: Plan, header: Header, imaging: Sequence[VisitImaging] = (), scans: Sequence[ScanVisit] = ()
) -> MarkerArray:
    """Return a plan's markers, after one that clears the last plan's."""
    mission = plan.mission
    arrivals = schedule(plan)
    offset = height_offset(mission)
    track = Track(plan, single_loops=True)
    # A flight that only goes home has no visit.
    size = max(float(np.median([arrival.region.far for arrival in arrivals] or [mission.vehicle.altitude])) / 6, 0.01)
    initial = track.at(np.linspace(0, track.initial_length, 200))
    top = max((each.z for each in arrivals), default=float(initial.z[0])) - offset
    shapes = [
        *_visit_markers(header, arrivals, offset, size),
        _footprints(header, imaging, size / 16),
        *_scan_markers(header, plan, scans, size),
        _lines(header, "initial", [(initial.points, initial.z - offset)], size / 8),
        _lines(header, "direction", _chevrons(track, 12 + 3 * len(arrivals) + len(scans), size / 2), size / 8),
        _lines(header, "airspace", [(barrier.outline(), top) for barrier in barriers(mission)], size / 8),
    ]
    if plan.route.flight:
        home = track.at(np.linspace(track.final_distance, track.length, 200))
        shapes.append(_lines(header, "final", [(home.points, home.z - offset)], size / 8))
        circles = [(circle_outline(wait.x, wait.y, wait.radius, 49), wait.z - offset) for wait in waits_of(plan)]
        shapes.append(_lines(header, "waits", circles, size / 8))
    drawn = [Marker(header=header, action=Marker.DELETEALL)]
    drawn += [shape for shape in shapes if shape.points]
    drawn += _labels(header, plan, offset, size)
    if mission.wind.speed:
        drawn.append(_wind_arrow(header, mission, size))
    if mission.terrain:
        drawn.append(_terrain(header, track, 6 * size))
        drawn += _credits(header, track, size)
    else:
        drawn.append(_ground(header, track, 6 * size))
    return MarkerArray(markers=drawn)
