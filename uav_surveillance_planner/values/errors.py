"""The one exception family."""

import copy
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from ..faults.fault import Fault, as_fault, changed
from ..faults.parts import FieldPath, subjects_of

Refusal = TypeVar("Refusal", bound="InfeasibleError")


class PlannerError(Exception):
    """The base of every error that this package raises on purpose."""

    _refusals: tuple[Fault, ...] = ()

    def __init__(self, *args: object, refusals: Iterable[Fault] = ()) -> None:
        super().__init__(*args)
        self._refusals = tuple(refusals)

    @property
    def refusals(self) -> tuple[Fault, ...]:
        """Each thing that is wrong, as a `Fault`. They are all here, even where the message is cut short."""
        if self._refusals:
            return self._refusals
        message = self.args[0] if len(self.args) == 1 else str(self)
        return (as_fault(message, "refused"),)


@dataclass(frozen=True)
class InputFault:
    """One thing that is wrong with an input.

    Attributes:
        path: the keys and list indices that lead to the field, such as `("targets", 2, "tilt_deg")`. Indices count
            from 0. For a fault in a file that a mission names, it leads to that name. It is empty if the fault
            is with the input as a whole.
        message: what is wrong, and where.
    """

    path: FieldPath
    message: str


class InputError(PlannerError):
    """A file, field or argument is wrong. The message names it."""

    def __init__(self, *args: object, field: str | None = None, refusals: Iterable[Fault] = ()) -> None:
        super().__init__(*args, refusals=refusals)
        if field:
            self._refusals = tuple(changed(fault, path=(field,)) for fault in self.refusals)

    @cached_property
    def faults(self) -> tuple[InputFault, ...]:
        """The path and the message of each of its `refusals`."""
        return tuple(InputFault(fault.path, str(fault)) for fault in self.refusals)


class LimitError(InputError):
    """The input is larger than a stated limit. The message gives the limit."""


class Move(NamedTuple):
    """New coordinates for the "start", "base", "launch" or "recovery". `aircraft` says whose, in a fleet."""

    place: str
    coordinates: dict[str, float]
    aircraft: str | None = None


class InfeasibleError(PlannerError):
    """The mission cannot be planned as given. The message says what to change.

    Attributes:
        targets: the names of the targets at fault, where that is known.
        cause: the message without its advice, if that advice is only a guess.
        move: the new coordinates in metres, if the advice is to move the start or the base.
    """

    targets: tuple[str, ...] = ()
    cause: str = ""
    move: Move | None = None

    def about(self: Refusal, targets: Iterable[str], cause: str = "") -> Refusal:
        """Record what is at fault.

        Args:
            targets: the names of the targets.
            cause: the message without its advice.

        Returns:
            The same error.
        """
        self.targets = tuple(dict.fromkeys(targets))
        self.cause = cause
        if len(self.refusals) > 1:
            # Each of several faults has its own subjects.
            return self
        (fault,) = self.refusals
        others = [subject for subject in fault.subjects if subject.kind != "target"]
        self._refusals = ()
        self.args = (changed(fault, subjects=(*subjects_of("target", self.targets), *others)),)
        return self


def reworded(error: Refusal, faults: Sequence[Fault]) -> Refusal:
    """Return a copy of an error that holds other faults, each on a line of its message."""
    other = copy.copy(error)
    other.args = (faults[0] if len(faults) == 1 else "\n".join(faults),)
    other._refusals = tuple(faults) if len(faults) > 1 else ()
    return other


class InitialTimeError(InfeasibleError):
    """The first visit cannot be reached within `max_initial_time`.

    Attributes:
        smallest: the smallest limit that can be met, in seconds.
    """

    def __init__(self, message: str, smallest: float = float("nan")) -> None:
        super().__init__(message)
        self.smallest = smallest


class TourTimeError(InfeasibleError):
    """The required targets do not fit within `max_tour_time`.

    Attributes:
        smallest: the smallest limit that they were found to fit in, in seconds.
        sorties: the `max_sorties` that they were found to fit in, if more sorties help.
    """

    def __init__(self, message: str, smallest: float = float("nan"), sorties: int | None = None) -> None:
        super().__init__(message)
        self.smallest = smallest
        self.sorties = sorties


class EnduranceError(InfeasibleError):
    """The required targets do not fit within the endurance, less its reserve.

    Attributes:
        smallest: the smallest endurance that they were found to fit in, in seconds.
        sorties: the `max_sorties` that they were found to fit in, if more sorties help.
    """

    def __init__(self, message: str, smallest: float = float("nan"), sorties: int | None = None) -> None:
        super().__init__(message)
        self.smallest = smallest
        self.sorties = sorties


class SeparationError(InfeasibleError):
    """The aircraft of a fleet could not be kept apart. The message says which heights would do."""


class NoRouteFoundError(InfeasibleError):
    """The search found no way round the zones or over the terrain. That is no proof that none exists.

    Attributes:
        is_about_legs: True if `targets` are only the ends of legs that could not be flown.
    """

    # True if `targets` are only the ends of legs that could not be flown.
    is_about_legs: bool = False


class VerificationError(PlannerError):
    """A plan failed the independent check and must not be flown."""


class TransferError(PlannerError):
    """An autopilot did not take a mission, or does not hold it as sent."""


class CancelledError(PlannerError):
    """The caller cancelled the work.

    Attributes:
        plan: if `plan_tour` was already proving its bound, the verified plan with what had been proven. Else None.
    """

    plan: Any = None


class InputWarning(UserWarning):
    """Something in a file was skipped or assumed. It is issued through `warnings`."""

    @property
    def fault(self) -> Fault:
        """The same, as a `Fault`."""
        return as_fault(self.args[0] if self.args else "")


def missing_package_advice(error: ImportError) -> str:
    module = (error.name or "").split(".")[0]
    package = {"serial": "pyserial", "yaml": "PyYAML", "xstatic": "XStatic-Leaflet"}.get(module, module)
    return f"{error}; install it with: {sys.executable} -m pip install {package}"
