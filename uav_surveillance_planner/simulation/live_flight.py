"""One simulated aircraft that flies each plan that it is given, from its launch to its touchdown if it has those."""

from dataclasses import replace

from ..geometry.track import start_of
from ..review.live.navigator import Navigator
from ..values.plan import Plan
from .aircraft import STEP_SECONDS, State
from .choice import make_aircraft
from .guidance import fly_step


class LiveFlight:
    """A flight in steps of `STEP_SECONDS`.

    Attributes:
        state: where the aircraft is.
        used: the seconds of endurance that it has used.
        has_landed: whether it has.
    """

    def __init__(self, plan: Plan, model: str) -> None:
        flight = plan.route.flight
        self._aircraft = make_aircraft(plan, model, start_of(plan))
        self._navigator = Navigator(plan)
        self._navigator.move_to(self._navigator.stretches[0], 0.0, self._aircraft.state.position)
        self.title = self._aircraft.title
        self.state: State = self._aircraft.state
        self.used = 0.0
        self.has_landed = False
        self._wait = 0.0
        self._to_climb = 0.0
        self._descended = 0.0
        if flight and flight.takeoff:
            self._wait = flight.launch_time
            self._to_climb = 0.0 if flight.takeoff.length else flight.takeoff.climb
            self.state = replace(self.state, velocity=0j, height=self.state.height - self._to_climb)

    @property
    def is_on_the_ground(self) -> bool:
        return self.has_landed or self._wait > 0

    def offer(self, plan: Plan) -> None:
        self._navigator.offer(plan)

    def _hover(self, most: float) -> float:
        """Move straight up by at most so many metres, or down if they are negative. Return how far it moved."""
        hover = self._navigator.plan.mission.vehicle.hover
        metres = abs(most)
        if hover:
            metres = min(metres, hover.rate * STEP_SECONDS)
            self.used += hover.cost * STEP_SECONDS
        height = self.state.height + (metres if most > 0 else -metres)
        self.state = replace(self.state, velocity=0j, bank=0.0, height=height)
        return metres

    def _fly(self) -> None:
        vehicle = self._navigator.plan.mission.vehicle
        fly_step(self._aircraft, self._navigator)
        climbed = max(self._aircraft.state.height - self.state.height, 0.0)
        self.used += STEP_SECONDS + climbed * vehicle.glide_ratio / vehicle.speed
        self.state = self._aircraft.state

    def step(self) -> None:
        flight = self._navigator.plan.route.flight
        if self.is_on_the_ground:
            self._wait -= STEP_SECONDS
        elif self._to_climb > 0:
            self._to_climb -= self._hover(self._to_climb)
        elif flight is None or self._navigator.distance < self._navigator.track.length:
            self._fly()
        else:
            descent = 0.0 if flight.landing.length else -flight.landing.climb
            self._descended += self._hover(self._descended - descent)
            self.has_landed = self._descended >= descent - 1e-9
