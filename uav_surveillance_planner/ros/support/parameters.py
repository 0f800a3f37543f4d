"""Declaring parameters with descriptions, units and ranges, and checking each change."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor, SetParametersResult
from rclpy.exceptions import ParameterException
from rclpy.node import Node
from rclpy.parameter import Parameter

from ...faults import Fault
from ...values import validation as check
from ...values.errors import InputError

Settings = Mapping[str, Any]


@dataclass(frozen=True)
class Spec:
    """A parameter's declaration. `reader` parses its text, and raises an `InputError` if that is wrong."""

    name: str
    default: Any
    description: str
    bounds: tuple[float, float] | None = None
    choices: Sequence[str] = ()
    read_only: bool = False
    reader: Callable[[str], object] | None = None

    @property
    def may_be_unknown(self) -> bool:
        """Whether NaN stands for unknown, as a NaN default says. rclpy's own range check would refuse it."""
        return isinstance(self.default, float) and math.isnan(self.default)

    def descriptor(self) -> ParameterDescriptor:
        # Otherwise rclpy would refuse `speed: 25` for not being 25.0.
        is_number = isinstance(self.default, float)
        result = ParameterDescriptor(description=self.description, read_only=self.read_only, dynamic_typing=is_number)
        if self.choices:
            result.additional_constraints = f"one of {', '.join(self.choices)}"
        if self.bounds and self.may_be_unknown:
            result.additional_constraints = f"{self.bounds[0]} to {self.bounds[1]}, or NaN"
        elif self.bounds and isinstance(self.default, float):
            low, high = (float(bound) for bound in self.bounds)
            result.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
        elif self.bounds:
            result.integer_range = [IntegerRange(from_value=self.bounds[0], to_value=self.bounds[1], step=1)]
        return result

    def check(self, value: Any) -> None:
        """Check what rclpy's own type and range checks let through."""
        if value is None:
            raise InputError(Fault("wrong_parameter", "{name} cannot be unset", name=self.name))
        if self.reader:
            self.reader(value)
        elif self.choices:
            check.choice(self.name, value, self.choices)
        elif isinstance(self.default, str) and self.default:
            check.label(self.name, value)
        elif isinstance(self.default, float) and not (self.may_be_unknown and value != value):
            check.number(self.name, value, *self.bounds or ())


FRAME_ID = Spec("frame_id", "map", "The east-north-up frame of every place, in and out", read_only=True)


def given_at_start(node: Node) -> set[str]:
    """Return the names of the parameters that the command line or a parameter file gave."""
    # rclpy has no public way to tell a value that was given from an equal default.
    return set(node._parameter_overrides)


def declare(node: Node, specs: Sequence[Spec]) -> Callable[[], Settings]:
    """Declare the parameters; return a function that takes a snapshot of them."""
    by_name = {spec.name: spec for spec in specs}

    def on_change(parameters: list[Parameter]) -> SetParametersResult:
        try:
            for parameter in parameters:
                if parameter.name in by_name:
                    by_name[parameter.name].check(parameter.value)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    node.add_on_set_parameters_callback(on_change)
    for spec in specs:
        try:
            node.declare_parameter(spec.name, spec.default, spec.descriptor())
        except ParameterException as error:
            raise InputError(
                Fault("wrong_parameter", "parameter {name}: {reason}", name=spec.name, reason=str(error.args[0]))
            ) from None
    return lambda: {name: type(spec.default)(node.get_parameter(name).value) for name, spec in by_name.items()}
