"""A plan's time, battery and pictures, which the editor keeps in sight."""

from dataclasses import dataclass

from ...autopilot.options import FlightOptions
from ...geometry.track import Track
from ...plotting.briefing.facts import battery_left, estimated_pictures
from ...plotting.timing.span import first_launch, span_words
from ...values.plan import Plan


@dataclass(frozen=True)
class Figures:
    """What a plan comes to.

    Attributes:
        seconds: from the first launch to the last touchdown, or else of the longest aircraft's tours.
        battery_left: the least share that any flight lands with, or None without an endurance.
        pictures: about how many are taken. An export decides exactly.
        span: when those two are, in words, if the mission has a clock.
    """

    seconds: float
    metres: float
    battery_left: float | None
    pictures: int
    routes: list[str]
    span: str


def figures_of(plan: Plan) -> Figures:
    parts = plan.parts
    shares = [share for share in map(battery_left, parts) if share is not None]
    metres = sum(Track(part).length if part.route.flight else Track(part).tour_length for part in parts)
    pictures = sum(estimated_pictures(part, FlightOptions().photo_interval) for part in parts)
    seconds = (plan.last_touchdown or plan.longest_time) - first_launch(plan)
    return Figures(seconds, metres, min(shares, default=None), pictures, plan.titles, span_words(plan))
