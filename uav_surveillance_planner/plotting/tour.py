"""A plan as a map."""

import math
from itertools import pairwise

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Circle, PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar
from shapely.geometry.polygon import orient

from ..formats.files import FilePath
from ..formats.palette import route_colour
from ..formats.write.visit_table import gap_percent
from ..geometry.airspace import barriers
from ..geometry.measures.imaging import imaging_of
from ..geometry.measures.schedule import schedule
from ..geometry.measures.stations import ground_stations, radio_shadow
from ..geometry.track import Phase, Track
from ..review.recording import Samples
from ..values.mission_parts import Pose
from ..values.plan import Plan
from ..values.validation import counted
from .figures import draw_credit, new_axes, save_figure
from .labels import draw_labels
from .scans import draw_scans
from .timeline import WAIT_COLOUR, draw_timeline, timeline_inches
from .timing.span import span_words
from .timing.waits import arrow_places, waits_in_one_lap

_REGION = "#56a868"
_FOOTPRINT = "#6a3d9a"
_BARRED = "#c0392b"
_SHADOW = "#2a2a5538"
_Styles = dict[Phase, tuple[str | None, str, str]]
_STYLES: _Styles = {
    Phase.LEG: ("tour", "#1f5fa8", "-"),
    Phase.DWELL: ("dwell loop", "#e08214", "-"),
    Phase.SCAN: ("scan", "#6a3d9a", "-"),
    Phase.INITIAL: ("initial manoeuvre", "#c51b7d", "--"),
    Phase.FINAL: ("way home", "#0b7a75", "--"),
    Phase.TAKEOFF: ("take-off", "#c51b7d", "-"),
    Phase.LANDING: ("landing", "#0b7a75", "-"),
}
_MOST_LABELS = 400
_PROFILE_INCHES = 2.2


def _draw_regions(axes: Axes, plan: Plan) -> None:
    mission = plan.mission
    outlines = (arrival.region.outlines() for part in plan.parts for arrival in schedule(part))
    shapes = [Path.make_compound_path(*(Path(ring, closed=True) for ring in rings)) for rings in outlines]
    if not shapes and mission.has_scans:
        return
    fill = 0.14 if len(shapes) <= 30 else 0.08
    regions = PathCollection(shapes, facecolor=to_rgba(_REGION, fill), edgecolor=to_rgba(_REGION, 0.45), linewidth=0.5)
    axes.add_collection(regions, autolim=False)
    for shape in shapes:
        axes.update_datalim(shape.vertices)
    axes.add_patch(Rectangle((mission.start.x, mission.start.y), 0, 0, color=_REGION, alpha=0.3, label="in view"))


def _draw_footprints(axes: Axes, plan: Plan) -> None:
    corners = [each.footprint for part in plan.parts for each in imaging_of(part).values()]
    if corners:
        fill = to_rgba(_FOOTPRINT, 0.12)
        edge = to_rgba(_FOOTPRINT, 0.7)
        shapes = PolyCollection(corners, zorder=1.8, facecolor=fill, edgecolor=edge, linewidth=0.7)
        axes.add_collection(shapes, autolim=False)
        axes.add_patch(Rectangle(corners[0][0], 0, 0, label="footprint", facecolor=fill, edgecolor=edge))


def _draw_airspace(axes: Axes, plan: Plan) -> None:
    for index, barrier in enumerate(barriers(plan.mission)):
        if barrier.is_boundary:
            axes.plot(*barrier.outline().T, "-.", color=_BARRED, linewidth=1.2, label="boundary")
        else:
            label = None if index else "keep out"
            axes.fill(
                *barrier.outline().T, facecolor=to_rgba(_BARRED, 0.3), edgecolor=_BARRED, linewidth=0.8, label=label
            )
    wind = plan.mission.wind
    if wind.speed:
        arrow = np.array([math.cos(wind.towards), math.sin(wind.towards)]) * 0.035
        centre = np.array([0.92, 0.94])
        style = {"arrowstyle": "-|>", "color": "0.25", "linewidth": 1.5}
        axes.annotate("", tuple(centre + arrow), tuple(centre - arrow), "axes fraction", arrowprops=style)
        axes.text(0.92, 0.88, f"wind {wind.speed:.3g} m/s", transform=axes.transAxes, ha="center", color="0.25")


def _draw_track(axes: Axes, plan: Plan, width: float, styles: _Styles) -> None:
    track = Track(plan, single_loops=True)
    trace = track.trace()
    points = trace.points
    phases = track.phase[trace.piece[:-1]]
    cuts = [0, *(np.flatnonzero(np.diff(phases)) + 1), len(phases)]
    for phase, (name, colour, dashes) in styles.items():
        if lines := [points[a : b + 1] for a, b in pairwise(cuts) if phases[a] == phase]:
            axes.add_collection(
                LineCollection(
                    lines, label=name, color=colour, linestyle=dashes, linewidth=width, zorder=max(5 - phase, 3)
                )
            )
    count = min(12 + (1 if plan.mission.has_scans else 3) * len(plan.route.visits), 500)
    arrows = arrow_places(plan, track, count)
    axes.quiver(
        *(arrows.x, arrows.y, np.cos(arrows.yaw), np.sin(arrows.yaw)),
        color=[styles[Phase(phase)][1] for phase in track.phase[arrows.piece]],
        pivot="mid",
        units="dots",
        scale=1 / (8 * width),
        width=1.6 * width,
        headwidth=4.5,
        zorder=6,
    )


def _draw_waits(axes: Axes, plan: Plan) -> None:
    waits = [wait for part in plan.parts for wait in waits_in_one_lap(part)]
    for wait in waits:
        axes.add_patch(Circle((wait.x, wait.y), wait.radius, fill=False, color=WAIT_COLOUR, linewidth=2.4, zorder=5.5))
    if waits:
        axes.plot([], [], color=WAIT_COLOUR, linewidth=2.4, label="wait")


def _draw_points(axes: Axes, plan: Plan, size: float) -> None:
    places = {target.name: (target.x, target.y) for target in plan.mission.targets}
    visits = [visit for route in plan.routes for visit in route.visits if visit.target in places and not visit.scan]
    sights = [[(visit.pose.x, visit.pose.y), places[visit.target]] for visit in visits]
    axes.add_collection(LineCollection(sights, color="0.45", linestyle=":", linewidth=0.7, zorder=2))
    poses, points = np.reshape(sights, (-1, 2, 2)).transpose(1, 2, 0)
    if visits or not plan.mission.has_scans:
        axes.plot(*points, "x", color="black", ms=size, zorder=7, label="target")
        axes.plot(*poses, "o", mfc="white", mec="black", mew=0.8, ms=0.8 * size, zorder=7, label="visit")
    if plan.skipped:
        skipped = np.array([places[each.target] for each in plan.skipped])
        axes.plot(*skipped.T, "x", color="0.65", ms=size, zorder=7, label="skipped")
    if base := plan.mission.base:
        axes.plot(base.x, base.y, "s", mfc="none", mec="black", mew=1.5, ms=14, zorder=9, label="base")


def _draw_stations(axes: Axes, plan: Plan) -> None:
    labels = set()
    for name, x, y in ground_stations(plan):
        marker = "^" if name == "radio" else "s"
        label = None if name in labels else name
        labels.add(name)
        axes.plot(x, y, marker, mfc="#ffd92f", mec="black", mew=1.2, ms=9, zorder=9, label=label)


def _draw_radio_shadow(axes: Axes, plan: Plan) -> None:
    """Shade what the map shows of it, once the map's limits are known."""
    west, east = axes.get_xlim()
    south, north = axes.get_ylim()
    axes.set_autoscale_on(False)
    for polygon in radio_shadow(plan.parts[0].mission, (west, south, east, north)):
        rings = shapely.get_rings(orient(polygon))
        path = Path.make_compound_path(*(Path(shapely.get_coordinates(ring), closed=True) for ring in rings))
        axes.add_artist(PathPatch(path, facecolor=_SHADOW, linewidth=0, zorder=0.5))


def _draw_start(axes: Axes, start: Pose, colour: str, label: str | None) -> None:
    dart = Path([(1, 0), (-1, 0.7), (-0.5, 0), (-1, -0.7), (1, 0)]).transformed(Affine2D().rotate(start.yaw))
    axes.plot(start.x, start.y, marker=dart, ls="", color=colour, ms=13, zorder=8, label=label)


def _styles(plan: Plan, index: int) -> _Styles:
    if len(plan.routes) <= 1:
        return _STYLES
    route = plan.routes[index]
    seconds = route.flight.flight_time if route.flight else route.tour_time
    # The legend takes dollars for maths, and leaves out what starts with an underscore.
    name = " " + plan.titles[index][:24].replace("$", r"\$") + f", {seconds:.0f} s"
    # One pass over one target has no leg.
    has_no_leg = route.flight and route.flight.laps == len(route.visits) == 1
    named = Phase.FINAL if has_no_leg else Phase.LEG
    return {phase: (name if phase == named else None, route_colour(index), own[2]) for phase, own in _STYLES.items()}


def _title(plan: Plan) -> str:
    count = len(plan.mission.targets)
    times = [route.tour_time for route in plan.routes]
    targets = counted(count, "target")
    if plan.skipped:
        targets = f"{count - len(plan.skipped)} of {targets}"
    if plan.mission.is_timed:
        return f"{targets} in {counted(len(times), 'flight')}, from {span_words(plan)}"
    if plan.mission.is_whole_flight:
        return f"{targets} in {counted(len(times), 'flight')}: last touchdown at {plan.last_touchdown:.0f} s"
    if len(times) > 1:
        return f"{targets} in {len(times)} tours: longest {max(times):.1f} s, total {sum(times):.1f} s"
    title = f"{targets}: tour {times[0]:.1f} s"
    if not plan.mission.base:
        title += f", first reached in {plan.route.initial_time:.1f} s"
    if plan.lower_bound is not None:
        title += f"\nno tour is more than {gap_percent(plan)} shorter"
    return title


def _draw_scale(axes: Axes) -> None:
    quarter = np.ptp(axes.get_xlim()) / 4
    decade = 10 ** math.floor(math.log10(quarter))
    length = max(step * decade for step in (1, 2, 5) if step * decade <= quarter)
    text = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
    axes.add_artist(
        AnchoredSizeBar(axes.transData, length, text, "lower left", frameon=False, size_vertical=quarter / 90)
    )


def draw_plan(plan: Plan, flown: Samples | None = None) -> tuple[Figure, Axes]:
    """Draw everything but the labels and legend, which `finish_map` adds."""
    count = len(plan.mission.targets)
    side = min(max(8.0, 1.15 * math.sqrt(count)), 20.0)
    is_flight = plan.mission.is_whole_flight
    strips = [_PROFILE_INCHES] if plan.mission.terrain else []
    figure, axes = new_axes(side, side + 0.4, timeline_inches(plan) if is_flight else strips)
    _draw_regions(axes, plan)
    _draw_footprints(axes, plan)
    draw_scans(axes, plan)
    _draw_airspace(axes, plan)
    for index, part in enumerate(plan.parts):
        styles = _styles(plan, index)
        _draw_track(axes, part, 1.6 if count <= 30 else 1.1, styles)
        if part.mission.launch is None:
            _draw_start(axes, part.mission.start, styles[Phase.INITIAL][1], None if index else "start")
        if plan.mission.terrain and not is_flight:
            from .height_profile import draw_profile

            draw_profile(figure.axes[1], part, styles[Phase.LEG][1], flown, is_alone=not plan.routes[1:])
    _draw_waits(axes, plan)
    _draw_points(axes, plan, 6 if count <= 30 else 4)
    _draw_stations(axes, plan)
    if is_flight:
        draw_timeline(figure, plan, [_styles(plan, index)[Phase.LEG][1] for index in range(len(plan.routes))], flown)
    if plan.mission.radio:
        label = f"no radio at {plan.parts[0].mission.vehicle.altitude:g} m"
        axes.add_patch(Rectangle((plan.mission.start.x, plan.mission.start.y), 0, 0, color=_SHADOW, label=label))
    axes.set(xlabel="east (m)", ylabel="north (m)")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.set_title(_title(plan))
    return figure, axes


def finish_map(figure: Figure, axes: Axes, plan: Plan, path: FilePath) -> None:
    axes.set_aspect("equal", "datalim")
    axes.autoscale_view()
    foot = 0.0
    if plan.mission.terrain:
        from ..elevation.ground import terrain_credit

        if credit := terrain_credit(plan.mission):
            foot = draw_credit(figure, credit)
    for columns in range(5, 0, -1):
        legend = figure.legend(loc="lower center", bbox_to_anchor=(0.5, foot), ncols=columns, frameon=False)
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            break
        legend.remove()
    # Before matplotlib 3.7, which Ubuntu 24.04 lacks, the layout makes no room for a figure's legend.
    room = foot + (legend.get_window_extent().height + 10) / figure.bbox.height
    figure.set_layout_engine("constrained", rect=(0, room, 1, 1 - room))
    figure.canvas.draw()
    if plan.mission.terrain:
        from .height_profile import draw_relief

        axes.set_autoscale_on(False)
        draw_relief(axes, plan)
    if plan.mission.radio:
        _draw_radio_shadow(axes, plan)
    _draw_scale(axes)
    places = {target.name: (target.x, target.y) for target in plan.mission.targets}
    orders = (dict.fromkeys(name for name in route.order if name in places) for route in plan.routes)
    labels = [(name, f"{number}. {name}") for order in orders for number, name in enumerate(order, 1)]
    # A line or an area that several routes share is named once.
    labels = list(dict(labels).items())
    labels = [*labels, *((each.target, each.target) for each in plan.skipped)][:: math.ceil(len(places) / _MOST_LABELS)]
    points = [places[name] for name, _ in labels]
    texts = [text for _, text in labels]
    for wait in [wait for part in plan.parts for wait in waits_in_one_lap(part)][:_MOST_LABELS]:
        points.append((wait.x, wait.y))
        texts.append(f"wait {wait.seconds:.0f} s")
    if points:
        draw_labels(axes, np.array(points), texts, 10 if len(places) <= 30 else 8)
    save_figure(figure, path)


def plot_plan(plan: Plan, path: FilePath) -> None:
    finish_map(*draw_plan(plan), plan, path)
