"""Reads and sets a vehicle's parameters."""

import math
import struct
from collections.abc import Sequence

from ...faults import Fault
from ...values.errors import TransferError
from ..parameters import Parameter
from .connection import Message
from .remote_vehicle import RemoteVehicle

_INT32 = 6
_REAL32 = 9
# ArduPilot queues 20 requests, and drops any more.
_BATCH = 12
# A lost answer looks like a parameter that the firmware lacks, so each is asked for this many times.
_TRIES = 5
_IN_EVERY_VERSION = {"ardupilot": "NAVL1_PERIOD", "px4": "NAV_ACC_RAD"}


def _decoded(vehicle: RemoteVehicle, reply: Message) -> float:
    """Return the value in a PARAM_VALUE message.

    PX4 sends an integer's own bytes in the float's place. ArduPilot converts it.
    """
    if vehicle.autopilot.is_ardupilot or reply.param_type != _INT32:
        return float(reply.param_value)
    return float(struct.unpack("<i", struct.pack("<f", reply.param_value))[0])


def _read_batch(vehicle: RemoteVehicle, names: Sequence[str], held: dict[str, float]) -> None:
    """Ask for some parameters, and add the answers to `held`.

    One that the firmware lacks gets no answer. Answers come in order, so the last request is for a parameter that
    every version has: once that is answered, there is nothing more to wait for.
    """
    link = vehicle.link
    last = _IN_EVERY_VERSION[vehicle.autopilot.name]

    def request() -> None:
        for name in names:
            if name not in held and name != last:
                link.send("param_request_read", name.encode(), -1)
        link.send("param_request_read", last.encode(), -1)

    def completes(reply: Message) -> bool:
        if math.isfinite(value := _decoded(vehicle, reply)):
            held[reply.param_id] = value
        return bool(reply.param_id == last)

    link.ask(request, ["PARAM_VALUE"], completes)


def read_parameters(vehicle: RemoteVehicle, spellings: Sequence[tuple[str, ...]]) -> dict[str, float]:
    """Return the vehicle's values of some parameters, each of which is given as the names that it may have.

    The result is empty only if the vehicle answers nothing.
    """
    held: dict[str, float] = {}
    for _ in range(_TRIES):
        missing = [name for names in dict.fromkeys(spellings) if held.keys().isdisjoint(names) for name in names]
        for first in range(0, len(missing), _BATCH):
            _read_batch(vehicle, missing[first : first + _BATCH], held)
            if not held:
                return held
    return held


def read_needed(vehicle: RemoteVehicle, parameters: Sequence[Parameter]) -> tuple[list[Parameter], dict[str, float]]:
    """Return the parameters under the names that this firmware has for them, and its values."""
    spellings: list[tuple[str, ...]] = []
    for parameter in parameters:
        older = parameter.row.older
        spellings.append((parameter.name, older.name) if older else (parameter.name,))
        spellings += [(name,) for name in parameter.other_names]
    held = read_parameters(vehicle, spellings)
    return [_as_named(parameter, held) for parameter in parameters], held


def _as_named(parameter: Parameter, held: dict[str, float]) -> Parameter:
    older = parameter.under_older_name()
    if older and older.name in held and parameter.name not in held:
        return older
    return parameter


def set_parameter(vehicle: RemoteVehicle, parameter: Parameter, value: float) -> None:
    sent = value
    kind = _INT32 if parameter.is_integer else _REAL32
    if parameter.is_integer and vehicle.autopilot.is_px4:
        (sent,) = struct.unpack("<f", struct.pack("<i", int(value)))

    def confirms(reply: Message) -> bool:
        return reply.param_id == parameter.name and math.isclose(_decoded(vehicle, reply), value, abs_tol=1e-3)

    link = vehicle.link
    if not link.ask(lambda: link.send("param_set", parameter.name.encode(), sent, kind), ["PARAM_VALUE"], confirms):
        raise TransferError(
            Fault(
                "parameter_not_taken",
                "the aircraft did not take {name} = {value:g}; the mission was not sent",
                subjects=[parameter.subject],
                name=parameter.name,
                value=value,
            )
        )
