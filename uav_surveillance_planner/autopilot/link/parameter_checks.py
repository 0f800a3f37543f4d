"""Compares an aircraft's parameters with those that a mission relies on, and sets them if asked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...errors import TransferError
from ..parameters import Parameter, under_newest_names
from .parameter_protocol import read_needed, set_parameter
from .remote_vehicle import RemoteVehicle


@dataclass(frozen=True)
class CheckedParameters:
    """An aircraft's parameters under their newest names, what was set, and what is still wrong."""

    held: dict[str, float]
    notes: list[str]
    warnings: list[str]


def wrong_parameters(parameters: Sequence[Parameter], held: Mapping[str, float]) -> list[Parameter]:
    return [parameter for parameter in parameters if parameter.name in held and not parameter.allows(held)]


def parameter_warnings(parameters: Sequence[Parameter], held: Mapping[str, float]) -> list[str]:
    warnings = [
        f"{p.name} is {held[p.name]:g} on the aircraft: it needs {p}" for p in wrong_parameters(parameters, held)
    ]
    if unread := [
        parameter.name for parameter in parameters if parameter.name not in held and not parameter.is_optional
    ]:
        warnings.append(f"the aircraft did not give {', '.join(unread)}, so these were not checked")
    return warnings


def check_parameters(
    vehicle: RemoteVehicle, needed: Sequence[Parameter], *, may_set: bool, is_flying: bool
) -> CheckedParameters:
    """Read the parameters that a mission needs, and refuse on the ground if a vital one is wrong."""
    parameters, held = read_needed(vehicle, needed)
    notes = []
    warnings = []
    if may_set:
        for parameter in wrong_parameters(parameters, held):
            value = int(held[parameter.name]) | parameter.bits if parameter.bits else parameter.value
            if value is not None:
                set_parameter(vehicle, parameter, value)
                notes.append(f"set {parameter.name} from {held[parameter.name]:g} to {value:g}")
                held[parameter.name] = value
                if parameter.needs_reboot:
                    warnings.append(f"reboot the autopilot before you fly: until then, {parameter.reason}")
    # In the air, a refusal would leave the same parameters and an older mission.
    if not is_flying and (vital := [each for each in wrong_parameters(parameters, held) if each.is_vital]):
        faults = "; ".join(parameter_warnings(vital, held))
        raise TransferError(f"the mission was not sent: {faults}. Set them, or give --set-params")
    return CheckedParameters(under_newest_names(held), notes, warnings + parameter_warnings(parameters, held))
