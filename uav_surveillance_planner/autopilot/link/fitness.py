"""Checks that an aircraft is of the kind that its plan is for, and has the battery for it."""

import math

from ...faults import Fault, Figure, Subject
from ...values.errors import TransferError
from ...values.plan import Plan
from .connection import VTOL_TYPES
from .parameter_protocol import read_parameters
from .remote_vehicle import RemoteVehicle

# The bits of Q_OPTIONS with which a QuadPlane takes off and lands on its wing.
_USES_A_RUNWAY = 0b110


def _cannot_hover(address: str, kind: str) -> TransferError:
    wording = "{address} is no {kind}, and this flight hovers; plan it again without the vehicle's {key.vehicle.hover}"
    return TransferError(Fault("hover_mismatch", wording, address=address, kind=kind))


def _check_px4(vehicle: RemoteVehicle, hovers: bool) -> None:
    address = vehicle.link.address
    is_vtol = vehicle.link.heartbeat.type in VTOL_TYPES
    if is_vtol and not hovers:
        raise TransferError(
            Fault(
                "hover_mismatch",
                "{address} is a PX4 VTOL, and this mission has no transition, so it would hover the whole tour; "
                "plan a whole flight, with a {key.launch} and the vehicle's {key.vehicle.hover}",
                address=address,
            )
        )
    if hovers and not is_vtol:
        raise _cannot_hover(address, "VTOL")


def _check_arduplane(vehicle: RemoteVehicle, hovers: bool) -> None:
    """A QuadPlane calls itself a fixed-wing, so only its parameters tell."""
    address = vehicle.link.address
    held = read_parameters(vehicle, [("Q_ENABLE",), ("Q_OPTIONS",)])
    if not held:
        raise TransferError(
            Fault(
                "parameters_unread",
                "{address} did not give Q_ENABLE, so it is not known whether it can hover",
                subjects=[Subject("parameter", "Q_ENABLE")],
                address=address,
            )
        )
    is_quadplane = bool(held.get("Q_ENABLE"))
    if hovers and not is_quadplane:
        raise _cannot_hover(address, "QuadPlane")
    if is_quadplane and not hovers and int(held.get("Q_OPTIONS", 0)) & _USES_A_RUNWAY != _USES_A_RUNWAY:
        raise TransferError(
            Fault(
                "hover_mismatch",
                "{address} is a QuadPlane, and this flight uses a runway; give the vehicle its {key.vehicle.hover} and "
                "plan again, or set bits 1 and 2 of Q_OPTIONS",
                address=address,
            )
        )


def check_kind(vehicle: RemoteVehicle, plan: Plan) -> None:
    """Refuse an aircraft that would not take off and land as planned."""
    is_flight = plan.route.flight is not None
    hovers = is_flight and plan.mission.vehicle.hover is not None
    if vehicle.autopilot.is_px4:
        _check_px4(vehicle, hovers)
    elif is_flight:
        _check_arduplane(vehicle, hovers)


def battery_warnings(vehicle: RemoteVehicle, plan: Plan) -> list[Fault]:
    """Return a warning if the battery at a launch holds less than the flight and its reserve."""
    flight = plan.route.flight
    endurance = plan.mission.vehicle.endurance
    if flight is None or flight.takeoff is None or endurance is None:
        return []
    needed = math.ceil(100 * (1 - (plan.mission.usable_endurance - flight.endurance_used) / endurance) - 1e-6)
    share = vehicle.battery_share()
    if share is None:
        wording = "the aircraft does not say how full its battery is; this flight needs {needed}, with its reserve"
        return [Fault("battery_unknown", wording, needed=Figure(needed, "%"))]
    if round(100 * share) < needed:
        wording = "the battery holds {held:.0f}, and this flight needs {needed}, with its reserve: charge it"
        return [Fault("battery_not_charged", wording, held=Figure(100 * share, "%"), needed=Figure(needed, "%"))]
    return []
