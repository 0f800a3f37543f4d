"""Compares an aircraft's parameters with those that a mission relies on, and sets them if asked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...faults import Fault
from ...faults.fault import changed
from ...faults.parts import subjects_of
from ...values.errors import TransferError
from ..parameters import Parameter, corrections_of, under_newest_names, wrong_parameters
from .parameter_protocol import read_needed, set_parameter
from .remote_vehicle import RemoteVehicle


@dataclass(frozen=True)
class CheckedParameters:
    """An aircraft's parameters under their newest names, what was set, and what is still wrong."""

    held: dict[str, float]
    notes: list[Fault]
    warnings: list[Fault]


def _switches(parameter: Parameter, held: Mapping[str, float], changes: Mapping[str, float]) -> list[str]:
    """Return the names of the changes that make a parameter matter, if it does not yet."""
    unmet = [condition for condition in parameter.row.only_if if not condition.holds(held)]
    return [name for condition in unmet for name in condition.names if name in changes]


def _fault(parameter: Parameter, held: Mapping[str, float], changes: Mapping[str, float]) -> Fault:
    switches = _switches(parameter, held, changes)
    when = f"once {' and '.join(switches)} is set, " if switches else ""
    fault = Fault(
        "parameter_wrong",
        "{name} is {value:g} on the aircraft: {when}it needs {demand}",
        subjects=[parameter.subject],
        name=parameter.name,
        value=held[parameter.name],
        when=when,
        demand=parameter.demand,
    )
    return changed(fault, code="vital_parameter_wrong") if parameter.is_vital else fault


def _unread(parameters: Sequence[Parameter], held: Mapping[str, float]) -> list[str]:
    """Return the names that the aircraft should have given, and did not."""
    names: list[str] = []
    for parameter in parameters:
        row = parameter.row
        if parameter.matters_on(held) and not (row.is_optional or row.since):
            names += filter(None, (parameter.name, row.fraction_of))
    return [name for name in dict.fromkeys(names) if name not in held]


def parameter_warnings(parameters: Sequence[Parameter], held: Mapping[str, float]) -> list[Fault]:
    changes = corrections_of(parameters, held)
    warnings = [_fault(parameter, held, changes) for parameter in wrong_parameters(parameters, held)]
    if unread := _unread(parameters, {**held, **changes}):
        warnings.append(
            Fault(
                "parameters_unread",
                "the aircraft did not give {names}, so these were not checked",
                subjects=subjects_of("parameter", unread),
                names=unread,
            )
        )
    return warnings


def _woken(parameters: Sequence[Parameter], held: Mapping[str, float]) -> list[Parameter]:
    """Return the parameters that do no harm now, but that the corrections would bring into play and leave wrong."""
    corrected = {**held, **corrections_of(parameters, held)}
    return [each for each in parameters if each.is_wrong(corrected) and not each.matters_on(held)]


def _refuse_if_unsafe(parameters: Sequence[Parameter], held: Mapping[str, float], *, may_set: bool) -> None:
    """Refuse if a vital parameter will be wrong, or if setting one would wake a wrong one. Nothing is set by then."""
    changes = corrections_of(parameters, held)
    corrected = {**held, **changes}
    if may_set:
        woken = _woken(parameters, held)
        wrong = [each for each in parameters if each in woken or (each.is_vital and each.is_wrong(corrected))]
    else:
        wrong = [each for each in wrong_parameters(parameters, held) if each.is_vital]
    if not wrong:
        return
    faults = "; ".join(_fault(parameter, held, changes) for parameter in wrong)
    by_hand = dict.fromkeys(parameter.name for parameter in wrong if parameter.is_wrong(corrected))
    if by_hand:
        advice = ". Set {by_hand} yourself, which --set-params leaves alone"
    else:
        advice = ". Set them, or give --set-params"
    raise TransferError(
        Fault(
            "vital_parameter_wrong",
            "the mission was not sent: {faults}",
            typed=advice,
            subjects=[parameter.subject for parameter in wrong],
            faults=faults,
            by_hand=list(by_hand),
        )
    )


def _safe_corrections(parameters: Sequence[Parameter], held: Mapping[str, float]) -> dict[str, float]:
    """Return the corrections, less any that would wake a wrong parameter. Only in the air are there any such."""
    changes = corrections_of(parameters, held)
    switches = {name for parameter in _woken(parameters, held) for name in _switches(parameter, held, changes)}
    return corrections_of([each for each in parameters if each.name not in switches], held)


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
        for name, value in _safe_corrections(parameters, held).items():
            parameter = next(each for each in parameters if each.name == name)
            set_parameter(vehicle, parameter, value)
            notes.append(
                Fault(
                    "parameter_set",
                    "set {name} from {old:g} to {value:g}",
                    subjects=[parameter.subject],
                    name=name,
                    old=held[name],
                    value=value,
                )
            )
            held[name] = value
            if parameter.row.needs_reboot:
                warnings.append(
                    Fault(
                        "reboot_needed",
                        "reboot the autopilot before you fly: until then, {reason}",
                        subjects=[parameter.subject],
                        reason=parameter.reason,
                    )
                )
    return CheckedParameters(under_newest_names(held), notes, warnings + parameter_warnings(parameters, held))
