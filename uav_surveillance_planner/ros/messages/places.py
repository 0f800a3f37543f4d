"""Places in messages, which are metres in the planner's frame or geographic."""

from dataclasses import dataclass

from ... import msg
from ...faults import Fault
from ...geometry.geodesy import LocalFrame
from ...values.errors import InputError
from ...values.mission_parts import Origin, Point
from .error_codes import NoOriginError


@dataclass(frozen=True)
class LocationReader:
    """Reads `Location` messages as metres from an origin, if there is one."""

    origin: Origin | None

    def _frame(self) -> LocalFrame:
        if self.origin is None:
            raise NoOriginError(
                Fault(
                    "origin_not_heard",
                    "a geographic place needs an origin: set origin_lat and origin_lon, or publish a NavSatFix "
                    "on 'origin', or on 'fix' along with a pose",
                )
            )
        return LocalFrame(self.origin)

    def point(self, location: msg.Location) -> Point:
        if location.geographic:
            return self._frame().to_local(location.latitude, location.longitude)
        if location.latitude or location.longitude:
            raise InputError(Fault("wrong_message", "location has a latitude or longitude, but geographic is false"))
        return location.x, location.y

    def convergence(self, location: msg.Location) -> float:
        """Return the angle to add to a yaw given at a place. At a geographic one, yaws are from true east."""
        return self._frame().convergence(*self.point(location)) if location.geographic else 0.0
