"""What a crew needs to know of one flight, as rows of a heading and its text."""

import math

import numpy as np

from ...autopilot.export_context import ExportContext
from ...autopilot.mission.builder import AutopilotMission
from ...autopilot.options import FOR_EVER
from ...autopilot.transits.returns import Return
from ...geometry.compass import compass_of
from ...geometry.measures.clearance import heights_above_ground
from ...geometry.measures.scans import scans_of
from ...geometry.measures.schedule import ScheduledVisit, schedule, target_numbers, whole_schedule
from ...geometry.track import Track
from ...review.outcome import FlightReview
from ...values.flight_parts import Airfield
from ...values.plan import Flight, Plan, Slope
from ...values.validation import counted
from .clock import time_in_flight
from .words import duration, heading, place

Row = tuple[str, str]

_HEIGHT_SAMPLES = 5000
_ENDINGS = {
    "none": "Its mission ends after the last lap, with no landing.",
    "rtl": "After the last lap it returns to its home.",
    "loiter": "After the last lap it circles, until it is told otherwise.",
}


def estimated_pictures(part: Plan, interval: float) -> int:
    """Return about how many pictures one route takes, at some seconds between those of a dwell."""
    camera = part.mission.vehicle.camera
    interval = max(interval, camera.min_interval if camera else 0.0)
    of_points = sum(max(math.ceil(arrival.dwell_time / interval), 1) for arrival in schedule(part))
    laps = part.route.flight.laps if part.route.flight else 1
    return laps * (of_points + sum(scan.pictures for scan in scans_of(part).values()))


def battery_left(part: Plan) -> float | None:
    """Return the share of its battery that one route lands with, or None without a landing and an endurance."""
    flight = part.route.flight
    endurance = part.mission.vehicle.endurance
    if flight is None or not endurance:
        return None
    return 1 - flight.endurance_used / endurance


def launch_time(flight: Flight, *, is_kept_apart: bool) -> str:
    if not flight.takeoff:
        return "It is already in the air."
    if round(flight.launch_time) == 0:
        return "It is the first launch."
    text = f"{duration(flight.launch_time)} after the first launch."
    if is_kept_apart:
        text += " Keep to that, since the flights are kept apart by their times."
    return text


def _slope_in_words(part: Plan, airfield: Airfield, slope: Slope, verb: str) -> str:
    """Return where a take-off or a landing is, and how it climbs or descends."""
    at = place(part, airfield.x, airfield.y)
    towards = heading(part, slope.yaw, airfield.x, airfield.y)
    way = f"over {slope.length:.0f} m" if slope.length else "vertically"
    return f"At {at}, heading {towards}. It {verb} {abs(slope.climb):.0f} m {way}."


def _airfield_rows(part: Plan, flight: Flight) -> list[Row]:
    rows = []
    if flight.takeoff and (launch := part.mission.launch):
        rows.append(("Take-off", _slope_in_words(part, launch, flight.takeoff, "climbs")))
    if field := part.mission.landing_field:
        rows.append(("Landing", _slope_in_words(part, field, flight.landing, "descends")))
    return rows


def _flight_row(part: Plan, flight: Flight) -> Row:
    laps = f", in {flight.laps} laps of {duration(part.route.tour_time)}" if flight.laps > 1 else ""
    distance = f"{Track(part).length / 1000:.1f} km at {part.mission.vehicle.speed:g} m/s"
    return "Flight", f"{duration(flight.flight_time)} in the air{laps}. It covers {distance}."


def _tour_rows(context: ExportContext) -> list[Row]:
    part = context.plan
    options = context.options
    start = part.mission.start
    begins = "It takes off, and then begins" if options.takeoff else "It begins in the air,"
    begins += f" at {place(part, start.x, start.y)}, heading {heading(part, start.yaw, start.x, start.y)}."
    laps = "for ever" if options.laps == FOR_EVER else f"for {counted(options.laps, 'lap')}"
    distance = f"{Track(part).tour_length / 1000:.1f} km at {part.mission.vehicle.speed:g} m/s"
    rows = [
        ("Start", begins),
        ("Tour", f"A lap takes {duration(part.route.tour_time)}, for {distance}. It flies {laps}."),
    ]
    if options.landing:
        lat, lon, degrees = options.landing
        rows.append(("Landing", f"At {lat:.5f}, {lon:.5f}, heading {round(degrees) % 360:03d}°."))
    elif options.laps != FOR_EVER:
        rows.append(("Ending", _ENDINGS[options.ending]))
    return rows


def _height_in_words(context: ExportContext, z: float) -> str:
    """Return one of a plan's heights, from the home that a pilot's display counts from and from sea level."""
    above_home = z - context.ground(context.home, "home")
    home = "the launch" if context.mission.launch else "home"
    if context.mission.terrain:
        return f"{above_home:.0f} m above {home} ({z:.0f} m above sea level)"
    if context.elevation is None:
        return f"{above_home:.0f} m above {home}"
    return f"{above_home:.0f} m above {home} ({z + context.elevation:.0f} m above sea level)"


def _height_row(context: ExportContext) -> Row:
    part = context.plan
    track = Track(part, single_loops=True)
    top = float(track.trace(track.length / _HEIGHT_SAMPLES).z.max())
    if part.mission.terrain:
        least, greatest = heights_above_ground(part)
    else:
        cruise = track.at(np.linspace(track.cruise_start, track.cruise_end, _HEIGHT_SAMPLES))
        least, greatest = float(cruise.z.min()), top
    text = f"From {least:.0f} m to {greatest:.0f} m above the ground"
    if round(least) == round(greatest):
        text = f"{greatest:.0f} m above the ground"
    if not part.mission.terrain:
        text += ", which is taken to be level"
    if part.route.flight:
        text += ", between the take-off and the landing"
    return "Heights", f"{text}. At its highest it is {_height_in_words(context, top)}."


def _battery_row(part: Plan, flight: Flight) -> Row:
    endurance = part.mission.vehicle.endurance
    used = f"It uses as much as {duration(flight.endurance_used)} of level cruise"
    share = battery_left(part)
    if share is None or endurance is None:
        return "Battery", f"{used}. The mission gives no endurance, so nothing checks that."
    reserve = 1 - part.mission.usable_endurance / endurance
    left = f"and lands with {math.floor(100 * share)}%. The reserve is {reserve:.0%}"
    return "Battery", f"{used}, out of {duration(endurance)}, {left}."


def _wind_row(part: Plan) -> Row:
    wind = part.mission.wind
    if not wind.speed:
        return "Wind", "It is planned for calm air."
    return "Wind", f"It is planned for {wind.speed:g} m/s from {round(compass_of(wind.towards) + 180) % 360:03d}°."


def _camera_row(context: ExportContext, predicted: FlightReview | None) -> Row:
    if context.options.camera == "none":
        return "Camera", "The mission does not trigger it."
    if context.options.camera == "video":
        return "Camera", "It records video."
    if predicted and predicted.recording.pictures is not None and context.options.laps != FOR_EVER:
        return "Camera", f"It takes about {counted(len(predicted.recording.pictures.time), 'picture')}."
    pictures = estimated_pictures(context.plan, context.options.photo_interval)
    each_lap = "" if context.flight else " a lap"
    return "Camera", f"It takes about {counted(pictures, 'picture')}{each_lap}."


def flight_rows(context: ExportContext, predicted: FlightReview | None) -> list[Row]:
    """Return the times, places, heights and battery of one route."""
    part = context.plan
    if flight := part.route.flight:
        rows = [_flight_row(part, flight), _height_row(context), _battery_row(part, flight)]
        rows += _airfield_rows(part, flight)
    else:
        rows = [*_tour_rows(context), _height_row(context)]
    rows += [_wind_row(part), _camera_row(context, predicted)]
    if radio := part.mission.radio:
        rows.append(("Radio", f"At {place(part, radio.x, radio.y)}, {radio.height:g} m above the ground."))
    return rows


def _way_back(context: ExportContext, returns: Return) -> str:
    circle = place(context.plan, returns.circle.centre.real, returns.circle.centre.imag)
    if context.autopilot.is_px4:
        way = (
            f"It climbs to at least {_height_in_words(context, returns.z)}, and flies straight to a circle at {circle}."
        )
    else:
        way = f"It takes the nearest of the mission's escapes, to a circle at {circle}."
    if returns.lands:
        return f"{way} From there it lands as planned."
    return f"{way} It waits there until it is told to land."


def return_rows(mission: AutopilotMission, unsafe: tuple[tuple[float, float], ...] | None) -> list[Row]:
    """Return what a return to launch and a go-around do. `unsafe` is None if the returns could not be tried."""
    context = mission.context
    returns = mission.failsafe
    if returns is None:
        rows = [("Return", "The autopilot makes its own return to home, as its parameters have it.")]
    else:
        rows = [("Return", _way_back(context, returns))]
        if context.flight:
            rows.append(("Its cost", f"Up to about {duration(returns.endurance)} of cruise."))
    if unsafe is None:
        rows.append(("Unsafe", "Not known, since the returns could not be tried."))
    elif unsafe:
        stretches = "; ".join(f"from {duration(first)} to {duration(last)}" for first, last in unsafe)
        if context.mission.is_timed:
            stretches += " into the flight"
        rows.append(("Unsafe", f"Do not order a return {stretches}. The warnings say why."))
    elif context.flight:
        rows.append(("Unsafe", "Nowhere. Returns were tried from all along the flight."))
    if returns and returns.abort_height is not None:
        rows.append(("Go-around", f"It first climbs to {returns.abort_height:.0f} m above the field."))
    return rows


def parameters_to_check(mission: AutopilotMission) -> list[str]:
    """Return each parameter that the crew must check itself, and what happens if it is wrong."""
    by_hand = [parameter for parameter in mission.parameters if parameter.is_set_by_hand]
    return [f"{parameter.requirement}, or {parameter.row.reason}" for parameter in by_hand]


def _imaging(visit: ScheduledVisit) -> str:
    if visit.visit.scan:
        return f"{visit.direction}, for {duration(visit.dwell_time)}"
    if dwell := visit.visit.dwell:
        return f"{counted(dwell.loops, 'loop')} {visit.direction}, for {duration(visit.dwell_time)}"
    return "fly-over"


def target_rows(part: Plan, predicted: FlightReview | None) -> list[tuple[str, str, str, str]]:
    """Return each target's number on the map, its name, when it is first reached, and how it is imaged."""
    visits: dict[str, list[ScheduledVisit]] = {}
    for visit in whole_schedule(part):
        visits.setdefault(visit.target.name, []).append(visit)
    numbers = target_numbers(part)
    faults = predicted.faults if predicted else ()
    doubtful = {subject.name for fault in faults for subject in fault.subjects if subject.kind == "target"}
    rows = []
    for name, own in visits.items():
        how = _imaging(own[0])
        if len(own) > 1:
            how = f"{len(own)} scans, until {time_in_flight(part, own[-1].time + own[-1].dwell_time)}"
        if name in doubtful:
            how += "; see the warnings"
        rows.append((str(numbers.get(name, "")), name, time_in_flight(part, own[0].time), how))
    return rows
