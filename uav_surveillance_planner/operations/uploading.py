"""A plan sent to an aircraft."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

from .. import validation as check
from ..autopilot.link.connection import OWN_SYSTEM, Link
from ..autopilot.link.upload import Consent, Upload, Uploaded
from ..autopilot.link.vehicle import Vehicle
from ..autopilot.options import FlightOptions
from ..compute.budget import Budget, Progress
from ..geometry.geodesy import frame_of
from ..plan import Plan
from .choosing import RouteName, fleet_warnings, system_of, verified_route
from .exporting import MissionReport, autopilot_named, mission_report


def report_of(done: Uploaded) -> MissionReport:
    report = mission_report(done.mission, done.held)
    return replace(report, item_count=done.count, warnings=(*report.warnings, *done.warnings), notes=tuple(done.notes))


def upload_mission(
    plan: Plan,
    address: str,
    options: FlightOptions | None = None,
    *,
    route: RouteName = None,
    autopilot: str | None = None,
    system: int | None = None,
    source_system: int = OWN_SYSTEM,
    baud: int = 57600,
    wait: float = 30.0,
    in_flight: bool = False,
    set_params: bool = False,
    ignore_home: bool = False,
    on_progress: Callable[[Progress], None] | None = None,
) -> MissionReport:
    """Send a plan's mission and fence, and read them back. The arguments are the flags of `uav-tour upload`.

    Raises `TransferError` if the aircraft is unfit for it, or does not hold it as sent.
    """
    frame_of(plan)
    whole, plan = plan, verified_route(plan, route)
    expected, wait = autopilot and autopilot_named(autopilot).name, check.number("wait", wait, 0, 3600)
    system = system_of(whole, plan, None if system is None else check.whole("system", system, 1, 255))
    own_system, budget = check.whole("source_system", source_system, 1, 255), Budget(on_progress=on_progress)
    with contextlib.closing(Link(address, check.whole("baud", baud, 1, 10**7), system, own_system)) as link:
        budget.report(f"waiting for the autopilot at {address}", 0.0)
        vehicle, consent = (
            Vehicle(link, link.ready_autopilot(expected, wait)),
            Consent(in_flight, set_params, ignore_home),
        )
        done = Upload(vehicle, plan, consent, lambda stage: budget.report(stage, 0.0)).run(options or FlightOptions())
    report = report_of(done)
    return replace(report, warnings=report.warnings + fleet_warnings(whole))
