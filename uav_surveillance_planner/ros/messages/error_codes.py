"""The one table between exceptions and `ErrorCode`."""

from collections.abc import Sequence

from ...faults import Fault
from ...msg import ErrorCode
from ...values.errors import (
    CancelledError,
    InfeasibleError,
    InitialTimeError,
    InputError,
    LimitError,
    NoRouteFoundError,
    PlannerError,
    VerificationError,
)


class NoTargetsError(InputError):
    """Neither the request nor the topic gave any target."""


class NoPoseError(InputError):
    """Neither the request nor the topics gave a pose."""


class StalePoseError(InputError):
    """The last pose is older than `pose_timeout`."""


class WrongFrameError(InputError):
    """A message is not in the planner's frame."""


class NoOriginError(InputError):
    """A place is geographic, and no origin is known."""


class NoAirspaceError(InputError):
    """An airspace is required or announced, and has not arrived."""


class BusyError(PlannerError):
    """Too many requests are waiting."""


_CODES: dict[type[PlannerError], int] = {
    InputError: ErrorCode.INVALID_INPUT,
    LimitError: ErrorCode.LIMIT_EXCEEDED,
    NoTargetsError: ErrorCode.NO_TARGETS,
    NoPoseError: ErrorCode.NO_POSE,
    StalePoseError: ErrorCode.STALE_POSE,
    WrongFrameError: ErrorCode.WRONG_FRAME,
    NoOriginError: ErrorCode.NO_ORIGIN,
    NoAirspaceError: ErrorCode.NO_AIRSPACE,
    InfeasibleError: ErrorCode.INFEASIBLE,
    InitialTimeError: ErrorCode.INITIAL_TIME_TOO_SHORT,
    NoRouteFoundError: ErrorCode.NO_ROUTE_FOUND,
    VerificationError: ErrorCode.VERIFICATION_FAILED,
    CancelledError: ErrorCode.CANCELLED,
    BusyError: ErrorCode.BUSY,
}
# The inputs that a planner may simply not have heard yet.
NOT_HEARD_YET = (NoTargetsError, NoPoseError, StalePoseError, NoOriginError, NoAirspaceError)


def code_of(error: Exception) -> int:
    return int(next((_CODES[kind] for kind in type(error).__mro__ if kind in _CODES), ErrorCode.INTERNAL_ERROR))


def error_of(code: int, message: str, initial_time: float, refusals: Sequence[Fault] = ()) -> Exception:
    if code == ErrorCode.INITIAL_TIME_TOO_SHORT:
        return InitialTimeError(message, initial_time)
    return next((kind for kind, known in _CODES.items() if known == code), PlannerError)(message, refusals=refusals)
