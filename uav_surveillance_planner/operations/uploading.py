"""A plan sent to an aircraft."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

from ..autopilot.link.connection import OWN_SYSTEM, Link
from ..autopilot.link.remote_vehicle import RemoteVehicle
from ..autopilot.link.upload import Consent, Upload, Uploaded
from ..autopilot.options import FlightOptions
from ..compute.budget import Budget, Progress
from ..geometry.geodesy import frame_of
from ..values import validation as check
from ..values.plan import Plan
from .exporting import MissionReport, autopilot_named, mission_report
from .route_selection import RouteName, fleet_warnings, system_of, verified_route


def report_of(done: Uploaded) -> MissionReport:
    report = mission_report(done.mission, done.held)
    return replace(
        report,
        item_count=done.count,
        warnings=(*report.warnings, *done.warnings),
        notes=tuple(done.notes),
    )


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
    """Verify a plan, send one of its routes and its fence to an autopilot over MAVLink, and read them back.

    Args:
        plan: the plan. Its mission needs an origin.
        address: the link, such as "udpin:127.0.0.1:14550", "tcp:127.0.0.1:5760" or a serial port.
        options: how the plan is flown.
        route: which of several routes, by its title or its number from 1.
        autopilot: "ardupilot" or "px4", to refuse the other. By default whichever answers.
        system: the aircraft's MAVLink system id. By default the fleet member's own, or the only one heard.
        source_system: the system id to send as.
        baud: bits a second on a serial port.
        wait: seconds to wait for the autopilot to be ready.
        in_flight: allow replacing the mission of an aircraft that is flying.
        set_params: set the parameters that the mission needs, instead of only naming them.
        ignore_home: upload even if the aircraft's home is far from the mission, or from its elevation.
        on_progress: called as each stage begins.

    Returns:
        What was sent, with the warnings to read before flying.

    Raises:
        InputError: if an argument is wrong.
        VerificationError: if the plan is not valid.
        TransferError: if the aircraft is unfit for the mission, or does not hold it as sent.
    """
    frame_of(plan)
    whole = plan
    plan = verified_route(plan, route)
    expected = autopilot_named(autopilot).name if autopilot else None
    wait = check.number("wait", wait, 0, 3600)
    system = system_of(whole, plan, None if system is None else check.whole("system", system, 1, 255))
    own_system = check.whole("source_system", source_system, 1, 255)
    budget = Budget(on_progress=on_progress)
    with contextlib.closing(Link(address, check.whole("baud", baud, 1, 10**7), system, own_system)) as link:
        budget.report(f"waiting for the autopilot at {address}", 0.0)
        vehicle = RemoteVehicle(link, link.ready_autopilot(expected, wait))
        consent = Consent(in_flight, set_params, ignore_home)
        done = Upload(vehicle, plan, consent, lambda stage: budget.report(stage, 0.0)).run(options or FlightOptions())
    report = report_of(done)
    return replace(report, warnings=report.warnings + fleet_warnings(whole))
