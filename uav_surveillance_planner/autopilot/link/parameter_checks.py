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


def _fault(parameter: Parameter, held: Mapping[str, float]) -> str:
    return f"{parameter.name} is {held[parameter.name]:g} on the aircraft: it needs {parameter.demand}"


def _unread(parameters: Sequence[Parameter], held: Mapping[str, float]) -> list[str]:
    """Return the names that the aircraft should have given, and did not."""
    names: list[str] = []
    for parameter in parameters:
        row = parameter.row
        if parameter.matters_on(held) and not (row.is_optional or row.since):
            names += filter(None, (parameter.name, row.fraction_of))
    return [name for name in dict.fromkeys(names) if name not in held]


def parameter_warnings(parameters: Sequence[Parameter], held: Mapping[str, float]) -> list[str]:
    warnings = [_fault(parameter, held) for parameter in parameters if parameter.is_wrong(held)]
    if unread := _unread(parameters, held):
        warnings.append(f"the aircraft did not give {', '.join(unread)}, so these were not checked")
    return warnings


def _corrections(parameters: Sequence[Parameter], held: Mapping[str, float]) -> dict[str, float]:
    """Return the new value of each wrong parameter that may be set. Several rows may each change a bit of one."""
    changes: dict[str, float] = {}
    for parameter in parameters:
        values = {**held, **changes}
        if parameter.is_wrong(values) and (value := parameter.correction(values[parameter.name])) is not None:
            changes[parameter.name] = value
    return changes


def _refuse_if_unsafe(parameters: Sequence[Parameter], held: Mapping[str, float], *, may_set: bool) -> None:
    """Refuse if a vital parameter is wrong and will stay so. Nothing has been set by then."""
    corrected = {**held, **_corrections(parameters, held)}
    flown_with = corrected if may_set else held
    wrong = [parameter for parameter in parameters if parameter.is_vital and parameter.is_wrong(flown_with)]
    if not wrong:
        return
    faults = "; ".join(_fault(parameter, flown_with) for parameter in wrong)
    by_hand = dict.fromkeys(parameter.name for parameter in wrong if parameter.is_wrong(corrected))
    if by_hand:
        advice = f"Set {', '.join(by_hand)} yourself, which --set-params leaves alone"
    else:
        advice = "Set them, or give --set-params"
    raise TransferError(f"the mission was not sent: {faults}. {advice}")


def check_parameters(
    vehicle: RemoteVehicle, needed: Sequence[Parameter], *, may_set: bool, is_flying: bool
) -> CheckedParameters:
    """Read the parameters that a mission needs, set those that may be, and refuse if a vital one is wrong."""
    parameters, held = read_needed(vehicle, needed)
    # In the air, a refusal would leave the same parameters and an older mission.
    if not is_flying:
        _refuse_if_unsafe(parameters, held, may_set=may_set)
    notes = []
    warnings = []
    if may_set:
        for name, value in _corrections(parameters, held).items():
            parameter = next(each for each in parameters if each.name == name)
            set_parameter(vehicle, parameter, value)
            notes.append(f"set {name} from {held[name]:g} to {value:g}")
            held[name] = value
            if parameter.row.needs_reboot:
                warnings.append(f"reboot the autopilot before you fly: until then, {parameter.reason}")
    return CheckedParameters(under_newest_names(held), notes, warnings + parameter_warnings(parameters, held))
