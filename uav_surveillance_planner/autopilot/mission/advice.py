"""What the operator should know, for a mission to be flown as planned."""

import cmath
import math
from collections.abc import Sequence

import numpy as np

from ...elevation.flat_ground import flat_ground_warnings
from ...faults import Fault, Figure, Subject
from ...faults.fault import changed
from ...faults.parts import subjects_of
from ...geometry.compass import yaw_of
from ...geometry.measures.clearance import close_pass_warnings
from ...geometry.measures.close_passes import ClosePass, close_passes, passes_in_words
from ...geometry.measures.endurance import short_battery_warnings
from ...geometry.measures.runway_wind import runway_wind, runway_wind_warnings
from ...geometry.measures.scans import slow_camera_warnings
from ...planning.problem.unit_slips import slip_warnings
from ...values.aircraft_performance import margin_advice
from ..export_context import ExportContext
from ..items import Command, Frame, Item
from ..scan_settings import scan_warnings
from ..transits.returns import Return
from .launch_times import launch_time_warnings
from .quantised_visits import QuantisedVisit

_HEADING_STEP_DEG = 10
_CIRCLE_POINTS = 73


def _height_of(context: ExportContext, item: Item) -> float:
    if item.frame == Frame.ABOVE_HOME:
        return context.ground(context.home, "home") + item.altitude
    return item.altitude - (context.elevation or 0.0)


def _passes_along(context: ExportContext, points: Sequence[complex], heights: Sequence[float]) -> list[ClosePass]:
    places = np.array(points)
    no_times = np.zeros(len(places))
    return close_passes(
        context.plan, places.real, places.imag, heights, no_times, stray=context.mission.tracking_margin
    )


def _takeoff_passes(context: ExportContext, takeoff: Item) -> list[ClosePass]:
    """Return the close passes of the gentlest climb, on the take-off's heading or else on every heading."""
    vehicle = context.mission.vehicle
    ground = context.ground(context.home, "home")
    top = _height_of(context, takeoff)
    length = (top - ground) * (vehicle.speed + context.mission.wind.speed) / vehicle.rates[0]
    given = context.options.takeoff_heading
    headings = range(0, 360, _HEADING_STEP_DEG) if given is None else [given]
    points = [context.home]
    heights = [ground]
    for heading in headings:
        points += [context.home + cmath.rect(length, yaw_of(heading)), context.home]
        heights += [top, ground]
    return _passes_along(context, points, heights)


def _landing_passes(context: ExportContext, circle: Item, final: Item, touchdown: Item) -> list[ClosePass]:
    """Return the close passes of the last circle of the descent, and of the glide."""
    ring = context.point_of(circle) + abs(circle.radius) * np.exp(1j * np.linspace(0, math.tau, _CIRCLE_POINTS))
    on_circle = _passes_along(context, ring.tolist(), [_height_of(context, circle)] * len(ring))
    glide = (final, touchdown)
    points = [context.point_of(item) for item in glide]
    return on_circle + _passes_along(context, points, [_height_of(context, item) for item in glide])


def _added_ends_warnings(context: ExportContext, items: Sequence[Item]) -> list[Fault]:
    """Name the masts and wires near a take-off or a landing that the plan lacks, and the export has added."""
    if context.flight:
        return []
    warnings = []
    steering = [item for item in items[1:] if item.steers]
    if steering[0].is_takeoff and (passes := _takeoff_passes(context, steering[0])):
        doubt = "on some headings, " if context.options.takeoff_heading is None else ""
        warnings.append(
            Fault(
                "airfield_close_pass",
                "{doubt}the take-off passes {passes}",
                typed="; change --home or --takeoff-heading",
                subjects=subjects_of("target", (each.target for each in passes)),
                doubt=doubt,
                passes=passes_in_words(passes),
                option="takeoff_heading",
            )
        )
    landing = next((index for index, item in enumerate(steering) if item.is_landing), None)
    if landing and (passes := _landing_passes(context, *steering[landing - 2 : landing + 1])):
        warnings.append(
            Fault(
                "airfield_close_pass",
                "the landing passes {passes}",
                typed="; change the place or the heading of --land",
                subjects=subjects_of("target", (each.target for each in passes)),
                passes=passes_in_words(passes),
                option="landing",
            )
        )
    return warnings


def _wind_warnings(context: ExportContext, yaw: float, what: str, option: str, advice: str) -> list[Fault]:
    fault = runway_wind(context.mission, yaw, what)
    if fault is None:
        return []
    bearing = fault.figures["upwind"].value
    return [changed(fault, typed=", or " + advice + " nearer {bearing}", bearing=bearing, option=option)]


def _added_ends_wind_warnings(context: ExportContext, items: Sequence[Item]) -> list[Fault]:
    """Name a tail wind or a strong cross wind on a take-off or a landing that the export has added."""
    if context.flight:
        return []
    options = context.options
    takeoff = next((item for item in items if item.is_takeoff), None)
    yaw = None
    if takeoff and options.takeoff_heading is not None:
        yaw = yaw_of(options.takeoff_heading)
    elif takeoff and context.autopilot.is_px4:
        # PX4 takes off towards the item's place. ArduPlane keeps the heading that it is launched on.
        yaw = cmath.phase(context.point_of(takeoff) - context.home)
    warnings = []
    if yaw is not None:
        warnings += _wind_warnings(context, yaw, "take-off", "takeoff_heading", "give a --takeoff-heading")
    if options.landing:
        _, _, heading = options.landing
        warnings += _wind_warnings(context, yaw_of(heading), "landing", "landing", "give --land a heading")
    return warnings


def _margin_warnings(context: ExportContext, quantised_visits: Sequence[QuantisedVisit]) -> list[Fault]:
    """Name the dwells whose loops lose some of the tracking margin as they are stored."""
    return [
        Fault(
            "stored_margin_small",
            "target '{target}': the storable radius leaves a margin of {margin:.1f}",
            subjects=[Subject("target", quantised.target.name)],
            target=quantised.target.name,
            margin=Figure(max(quantised.margin, 0), "m"),
        )
        for quantised in quantised_visits
        if quantised.margin < context.mission.tracking_margin - 0.05
    ]


def _assumptions(context: ExportContext, items: Sequence[Item], failsafe: Return | None) -> list[Fault]:
    """Return what the mission takes for granted about the ground, the autopilot and home."""
    options = context.options
    warnings = []
    if context.elevation is None:
        wording = "with no {key.origin.elevation}, heights are above home and the airspeed is for ground at sea level"
        warnings.append(Fault("heights_above_home", wording, path=("origin", "elevation")))
    if context.autopilot.is_px4 and not options.landing:
        warnings.append(
            Fault(
                "landing_demanded",
                "PX4 demands a landing by default: set MIS_TKO_LAND_REQ to 0, or add one",
                typed=" with --land",
                subjects=[Subject("parameter", "MIS_TKO_LAND_REQ")],
                option="landing",
            )
        )
    if context.autopilot.is_px4 and options.camera == "video":
        wording = "PX4 only passes video commands on, so they need a MAVLink camera"
        warnings.append(Fault("video_needs_mavlink_camera", wording, option="camera"))
    if context.mission.terrain:
        warnings.append(
            Fault("terrain_lacks_obstacles", "elevation files lack trees, masts and wires, and can be 20 m out")
        )
    elif options.takeoff or options.ending in ("rtl", "land"):
        wording = "take-off, return and landing assume flat, clear ground; review them on a map"
        warnings.append(Fault("clear_airfield_assumed", wording))
    goes_home = items[-1].command == Command.RETURN_TO_LAUNCH or (failsafe and not options.landing)
    if context.has_obstacles and goes_home and not options.home:
        warnings.append(
            Fault(
                "home_assumed",
                "the way home leads to the origin",
                typed="; if the aircraft is launched elsewhere, give --home",
                option="home",
            )
        )
    return warnings


def warnings_about(
    context: ExportContext, quantised_visits: Sequence[QuantisedVisit], items: Sequence[Item], failsafe: Return | None
) -> list[Fault]:
    mission = context.mission
    plan = context.plan
    return [
        *launch_time_warnings(plan),
        *short_battery_warnings(plan),
        *flat_ground_warnings(mission),
        *margin_advice(mission),
        *scan_warnings(plan),
        *slow_camera_warnings(plan),
        *close_pass_warnings(plan),
        *runway_wind_warnings(plan),
        *slip_warnings(mission),
        *_added_ends_warnings(context, items),
        *_added_ends_wind_warnings(context, items),
        *_margin_warnings(context, quantised_visits),
        *_assumptions(context, items, failsafe),
    ]
