"""The values that a parameter may have."""

import math
from dataclasses import dataclass, replace

from ...faults import Fault

# Autopilots store single-precision numbers.
_ROUNDING = 1e-4


def _either(numbers: tuple[int, ...]) -> str:
    *others, last = map(str, numbers)
    return f"{', '.join(others)} or {last}" if others else last


@dataclass(frozen=True)
class Allowed:
    """The values that a mission can be flown with. The functions below make each kind.

    Attributes:
        low: the least.
        high: the greatest.
        preferred: the value to set in place of a wrong one.
        choices: the only values that will do.
        excluded: values that will not do.
        bit: the one bit of a mask that matters, counted from 0.
        is_bit_set: whether that bit must be set, or clear.
        may_be_off: whether zero or less, which turns the feature off, will do too.
        caveat: what the operator should know before setting such a value.
    """

    low: float = -math.inf
    high: float = math.inf
    preferred: float | None = None
    choices: tuple[int, ...] = ()
    excluded: tuple[int, ...] = ()
    bit: int | None = None
    is_bit_set: bool = False
    may_be_off: bool = False
    caveat: Fault | None = None

    def __contains__(self, value: float) -> bool:
        if self.bit is not None:
            return bool(int(value) >> self.bit & 1) == self.is_bit_set
        if self.choices:
            return value in self.choices
        if self.may_be_off and value <= 0:
            return True
        return value not in self.excluded and self.low - _ROUNDING <= value <= self.high + _ROUNDING

    def in_place_of(self, wrong: float) -> float | None:
        """Return the value to set. A mask keeps its other bits."""
        if self.bit is None:
            return self.preferred
        mask = 1 << self.bit
        return int(wrong) | mask if self.is_bit_set else int(wrong) & ~mask

    def scaled(self, factor: float) -> "Allowed":
        """Return the same range in a unit that is `factor` times smaller."""
        preferred = None if self.preferred is None else round(self.preferred * factor)
        return replace(self, low=self.low * factor, high=self.high * factor, preferred=preferred)

    def __str__(self) -> str:
        if self.bit is not None:
            return f"bit {self.bit} = {int(self.is_bit_set)}"
        if self.choices:
            return f"= {_either(self.choices)}"
        if self.excluded:
            return f"!= {_either(self.excluded)}"
        off = " or off" if self.may_be_off else ""
        if self.high == math.inf:
            return f">= {self.low:g}{off}"
        if self.low == -math.inf:
            return f"<= {self.high:g}{off}"
        return f"= {self.preferred:g}{off}"


def exactly(value: float) -> Allowed:
    return Allowed(value, value, value)


def near(value: float, fraction: float) -> Allowed:
    return Allowed(value * (1 - fraction), value * (1 + fraction), value)


def at_least(value: float) -> Allowed:
    return Allowed(low=value, preferred=value)


def at_most(value: float) -> Allowed:
    return Allowed(high=value, preferred=value)


def or_off(allowed: Allowed) -> Allowed:
    return replace(allowed, may_be_off=True)


def one_of(*choices: int, preferred: int | None = None) -> Allowed:
    return Allowed(choices=choices, preferred=preferred)


def none_of(*excluded: int) -> Allowed:
    return Allowed(excluded=excluded)


def bit_set(bit: int) -> Allowed:
    return Allowed(bit=bit, is_bit_set=True)


def bit_clear(bit: int) -> Allowed:
    return Allowed(bit=bit, is_bit_set=False)
