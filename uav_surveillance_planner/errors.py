"""The one exception family."""

import sys
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

Refusal = TypeVar("Refusal", bound="InfeasibleError")


class PlannerError(Exception):
    """Base of every error this package raises on purpose."""


class InputError(PlannerError):
    """A file, field or argument is wrong. The message names it."""


class LimitError(InputError):
    """The input is past one of the limits in `limits`."""


class Move(NamedTuple):
    """New coordinates for the "start" or the "base". `aircraft` says whose start it is, in a fleet."""

    place: str
    coordinates: dict[str, float]
    aircraft: str | None = None


class InfeasibleError(PlannerError):
    """The mission cannot be planned as given. The message says what to change.

    `targets` names those at fault, where that is known. `cause` is the message without its advice, if that advice is
    only a guess. `move` is set if the advice is to move the start or the base.
    """

    targets: tuple[str, ...] = ()
    cause: str = ""
    move: Move | None = None

    def about(self: Refusal, targets: Iterable[str], cause: str = "") -> Refusal:
        """Record the targets at fault and the cause, and return the same error."""
        self.targets = tuple(dict.fromkeys(targets))
        self.cause = cause
        return self


class InitialTimeError(InfeasibleError):
    """No target is reached within `max_initial_time`; `smallest` seconds can be met."""

    def __init__(self, message: str, smallest: float = float("nan")) -> None:
        super().__init__(message)
        self.smallest = smallest


class TourTimeError(InfeasibleError):
    """The required targets do not fit. They were found to in `smallest` seconds, or in that many `sorties`."""

    def __init__(self, message: str, smallest: float = float("nan"), sorties: int | None = None) -> None:
        super().__init__(message)
        self.smallest, self.sorties = smallest, sorties


class SeparationError(InfeasibleError):
    """No way was found to keep the aircraft apart. The message says which heights would do."""


class NoRouteFoundError(InfeasibleError):
    """The search found no way round the zones. That is no proof that none exists."""

    # True if `targets` are only the ends of legs that could not be flown.
    is_about_legs: bool = False


class VerificationError(PlannerError):
    """A plan failed the independent check and must not be flown."""


class TransferError(PlannerError):
    """An autopilot did not take a mission, or does not hold it as sent."""


class CancelledError(PlannerError):
    """The caller cancelled the work."""


class InputWarning(UserWarning):
    """Something in a file was skipped or assumed. It is issued through `warnings`."""


def missing_package_advice(error: ImportError) -> str:
    module = (error.name or "").split(".")[0]
    package = {"serial": "pyserial", "yaml": "PyYAML", "xstatic": "XStatic-Leaflet"}.get(module, module)
    return f"{error}; install it with: {sys.executable} -m pip install {package}"
