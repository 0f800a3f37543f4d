"""What the operator should know, for a mission to be flown as planned."""

from collections.abc import Sequence

from ...aircraft_performance import margin_advice
from ...elevation.flat_ground import flat_ground_warnings
from ...geometry.measures.clearance import close_pass_warnings
from ...geometry.measures.runway_wind import runway_wind_warnings
from ...planning.model.unit_slips import slip_warnings
from ..export_context import ExportContext
from ..items import Command, Item
from ..scan_settings import scan_warnings
from ..transits.returns import Return
from .quantised_visits import QuantisedVisit


def warnings_about(
    context: ExportContext, quantised_visits: Sequence[QuantisedVisit], items: Sequence[Item], failsafe: Return | None
) -> list[str]:
    mission = context.mission
    options = context.options
    warnings = flat_ground_warnings(mission) + margin_advice(mission) + scan_warnings(context.plan)
    warnings += close_pass_warnings(context.plan) + runway_wind_warnings(context.plan) + slip_warnings(mission)
    warnings += [
        f"target '{quantised.target.name}': the storable radius leaves a margin of {max(quantised.margin, 0):.1f} m"
        for quantised in quantised_visits
        if quantised.margin < mission.tracking_margin - 0.05
    ]
    if context.elevation is None:
        warnings.append("with no elevation, heights are above home and the airspeed is for ground at sea level")
    if context.autopilot.is_px4 and not options.landing:
        warnings.append("PX4 demands a landing by default: add one with --land, or set MIS_TKO_LAND_REQ to 0")
    if context.autopilot.is_px4 and options.camera == "video":
        warnings.append("PX4 only passes video commands on, so they need a MAVLink camera")
    if failsafe:
        warnings.append("elevation files lack trees, masts and wires, and can be 20 m out")
    elif options.takeoff or options.ending in ("rtl", "land"):
        warnings.append("take-off, return and landing assume flat, clear ground; review them on a map")
    goes_home = items[-1].command == Command.RETURN_TO_LAUNCH or (failsafe and not options.landing)
    if context.has_obstacles and goes_home and not options.home:
        warnings.append("the way home leads to the origin; if the aircraft is launched elsewhere, give --home")
    return warnings
