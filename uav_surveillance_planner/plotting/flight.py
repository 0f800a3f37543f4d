"""Simulated or logged flights over their plan."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle

from ..formats.files import FilePath
from ..geometry.track import Track
from ..review.outcome import FlightReview
from ..review.recording import Samples
from ..review.report import sources_of
from ..review.routes.verdicts import other_faults, unflown_titles, unimaged_targets
from ..review.safety.report import clearance_in_words
from ..values.plan import Plan
from ..values.validation import counted, listing
from .figures import open_at_gaps
from .page.picture_counts import COUNT_CLASSES, CountMap, count_maps
from .scans import draw_gaps, draw_thin_places
from .timeline import draw_flown_battery
from .tour import draw_plan, finish_map

# The marker and the colour of each.
_MARKS = {"go-around": ("^", "#e69f00"), "touchdown": ("v", "white"), "met the ground": ("X", "red")}


def _aloft(flight: FlightReview) -> Samples | None:
    """Return a flight from lift-off to touchdown, on its plan's clock; None if it has no track on its plan."""
    if flight.recording.is_only_pictures or not len(flight.tour.time):
        return None
    aloft = flight.tour
    if flight.safety and (hop := flight.safety.hop):
        aloft = flight.recording.samples.part(slice(hop.first, hop.last + 1))
    if not flight.targets:
        # A return is simulated from the plan's own beginning.
        return aloft
    track = Track(flight.plan)
    return replace(aloft, time=aloft.time - flight.tour.time[0] + track.seconds_at(track.cruise_start))


def _draw_battery(figure: Figure, flight: FlightReview, aloft: Samples) -> None:
    """Draw what was left of the battery, where the flight tells, over what was planned."""
    shares = flight.recording.battery
    hop = flight.safety.hop if flight.safety else None
    if shares is not None and hop and flight.plan.mission.vehicle.endurance:
        draw_flown_battery(figure, flight.plan, aloft.time, shares[hop.first : hop.last + 1])


def _marks(flight: FlightReview) -> list[tuple[str, float, float]]:
    """Return the label and the place of each go-around, of the touchdown, and of where the flight met the ground."""
    marks = [("go-around", each.x, each.y) for each in flight.go_arounds]
    if flight.touchdown and flight.touchdown.is_landing:
        marks.append(("touchdown", flight.touchdown.x, flight.touchdown.y))
    if flight.safety and (index := flight.safety.met_the_ground) is not None:
        samples = flight.recording.samples
        marks.append(("met the ground", float(samples.x[index]), float(samples.y[index])))
    return marks


def _title(plan: Plan, flights: Sequence[FlightReview], unimaged: set[str]) -> str:
    total = len({target.name for flight in flights for target in flight.targets} | unimaged)
    lines = [f"{total - len(unimaged)} of {counted(total, 'target')} imaged"]
    if errors := [flight.worst_error for flight in flights if not flight.recording.is_only_pictures]:
        lines[0] += f", at most {max(errors):.1f} m off track"
    if not total:
        lines = [f"the return takes {max(flight.flown_time for flight in flights):.0f} s"]
    if unflown := unflown_titles(plan, flights):
        lines.append(f"nothing shows a flight of {listing(unflown)}")
    elif others := other_faults(plan, flights):
        lines.append(f"failed for {counted(others, 'other fault')}")
    safeties = [flight.safety for flight in flights if flight.safety]
    measured = [each for each in safeties if each.least_clearance is not None]
    if measured:
        lines.append(clearance_in_words(min(measured, key=lambda each: each.least_clearance or 0.0)))
    return "\n".join([*lines, sources_of(flights)])


def _draw_picture_counts(axes: Axes, maps: Sequence[CountMap]) -> None:
    """Draw how many pictures hold each place, over the swaths."""
    for each in maps:
        west, south, east, north = each.bounds
        # Unlike `imshow`, this leaves the limits of the axes alone.
        image = AxesImage(axes, interpolation="nearest", origin="upper", extent=(west, east, south, north), zorder=1.9)
        image.set_data(each.pixels)
        axes.add_image(image)
    for _, label, colour in COUNT_CLASSES if maps else ():
        axes.add_patch(Rectangle(maps[0].bounds[:2], 0, 0, label=label, facecolor=colour))


def _draw_shortfalls(axes: Axes, flight: FlightReview) -> None:
    """Draw the gaps and the thin places of a flight's lines and areas."""
    gaps = [shape for target in flight.targets for shape in target.gap_shapes]
    thin = [shape for target in flight.targets if target.quality for shape in target.quality.thin_shapes]
    for shapes, draw in ((thin, draw_thin_places), (gaps, draw_gaps)):
        if shapes:
            from ..geometry.scans.shapes import outlines_of

            draw(axes, list(zip((bool(shape.area) for shape in shapes), outlines_of(shapes), strict=True)))


def _draw_flight(axes: Axes, flight: FlightReview) -> None:
    def once(label: str) -> str | None:
        return None if label in axes.get_legend_handles_labels()[1] else label

    tour = flight.tour
    whole = flight.recording.samples
    if not flight.recording.is_only_pictures:
        x, y = open_at_gaps(tour.time, tour.x, tour.y)
        axes.plot(x, y, color="black", linestyle=(0, (4, 3)), linewidth=0.7, zorder=6, label=once("flown"))
        if len(tour.time) < 0.98 * len(whole.time):
            x, y = open_at_gaps(whole.time, whole.x, whole.y)
            axes.plot(x, y, color="0.25", linewidth=0.6, zorder=1.5, label=once("before and after"))
    for label, east, north in _marks(flight):
        marker, colour = _MARKS[label]
        axes.plot(east, north, marker, ms=7, mfc=colour, mec="black", mew=0.7, zorder=10, label=once(label))
    _draw_shortfalls(axes, flight)
    taken = flight.recording.pictures
    if taken is not None:
        used = np.isin(taken.number, [number for target in flight.targets for number in target.pictures or ()])
        axes.plot(
            taken.x[used],
            taken.y[used],
            ".",
            color="#6a3d9a",
            ms=4 if used.sum() < 500 else 1.5,
            zorder=6.5,
            label=once("picture"),
        )


def plot_flights(plan: Plan, flights: Sequence[FlightReview], path: FilePath) -> None:
    """Write a picture of a plan with the flights of some or all of its routes."""
    aloft = None if len(plan.routes) > 1 else _aloft(flights[0])
    figure, axes = draw_plan(plan, aloft)
    if aloft and plan.mission.is_whole_flight:
        _draw_battery(figure, flights[0], aloft)
    _draw_picture_counts(axes, count_maps(flights))
    for flight in flights:
        _draw_flight(axes, flight)
    failed = unimaged_targets(plan, flights)
    if missed := [(target.x, target.y) for target in plan.mission.targets if target.name in failed]:
        axes.plot(*np.array(missed).T, "o", ms=16, mfc="none", mec="red", mew=2, zorder=8, label="missed")
    if not flights[0].targets and plan.mission.terrain and len(flights) == 1 and not plan.mission.is_whole_flight:
        from .height_profile import draw_return_profile

        draw_return_profile(figure.axes[1], plan, flights[0].tour)
    axes.set_title(_title(plan, flights, failed), parse_math=False)
    finish_map(figure, axes, plan, path)
