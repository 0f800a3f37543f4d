"""Where and when a plan that is being made takes over from what the aircraft are doing."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from rclpy.duration import Duration
from rclpy.time import Time

from ...review.live.monitor import Forecast
from ...values.mission import Mission

Forecasts = Mapping[str | None, Forecast]
# For building and delivering a plan's messages, on top of its time limit.
_DELIVERY_SECONDS = 0.6
_DELIVERY_SECONDS_A_TARGET = 0.004
_FIXED_EFFORT_SECONDS = 3.0


def lead_seconds(mission: Mission, time_limit: float | None) -> float:
    """Return how long it takes for a plan to be made and to reach its aircraft."""
    planning = 1.1 * (time_limit or _FIXED_EFFORT_SECONDS)
    return planning + _DELIVERY_SECONDS + _DELIVERY_SECONDS_A_TARGET * len(mission.targets)


def starting_as_forecast(mission: Mission, forecasts: Forecasts) -> Mission:
    """Return the mission with each aircraft's start where it will be. One that has a launch keeps that."""
    starts = {name: forecast.start for name, forecast in forecasts.items()}
    return mission.starting_from({name: start for name, start in starts.items() if not _has_launch(mission, name)})


def _has_launch(mission: Mission, name: str | None) -> bool:
    return mission.flown_by(name, mission.targets[:1]).launch is not None


@dataclass(frozen=True)
class Handover:
    """When a plan that is being made takes over.

    Attributes:
        began: when its planning began.
        lead: the seconds that it is expected to take to reach the aircraft.
        forecasts: where each aircraft that has a pose will then be, and how many seconds after `began`.
    """

    began: Time
    lead: float = 0.0
    forecasts: Forecasts = field(default_factory=dict)

    @property
    def ready(self) -> Time:
        """The moment at which the last aircraft can begin it."""
        delay = max((forecast.delay for forecast in self.forecasts.values()), default=self.lead)
        return self.began + Duration(seconds=delay)

    def flying(self, mission: Mission) -> list[str | None]:
        """Return the aircraft whose routes begin where they will be, and not at a launch."""
        return [name for name in mission.aircraft_names if name in self.forecasts and not _has_launch(mission, name)]

    def beginnings(self, mission: Mission, time_zero: Time) -> dict[str | None, Time]:
        """Return the moment from which each aircraft's routes count: when it gets to its start, or else time zero."""
        beginnings = dict.fromkeys(mission.aircraft_names, time_zero)
        for name in self.flying(mission):
            beginnings[name] = self.began + Duration(seconds=self.forecasts[name].delay)
        return beginnings
