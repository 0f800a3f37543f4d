"""What a replan cannot change, and must keep clear of: the flights that it gives no route, and the climbs under way."""

from dataclasses import dataclass

from ....values.flight_state import FlownSoFar
from ....values.mission import Mission
from ....values.plan import Plan, flight_in
from .conflicts import Stretches


@dataclass(frozen=True, eq=False)
class Traffic:
    """A part of an aircraft's flight, whose times count from the second at which it `begins`."""

    aircraft: str | None
    stretches: Stretches
    begins: float = 0.0

    @classmethod
    def of(cls, part: Plan) -> "Traffic":
        """Return a whole flight."""
        return cls(part.route.aircraft, Stretches.of(part), flight_in(part.route).launch_time)


def traffic_beside(mission: Mission, flown: FlownSoFar) -> list[Traffic]:
    """Return the traffic that the routes of a replan's mission must keep clear of. A landed aircraft is none.

    Each state in `flown` gives its `seconds_aloft`.
    """
    if mission.separation is None:
        return []
    traffic = []
    for name, state in flown.flight_states.items():
        seconds = state.seconds_aloft or 0.0
        if delay := flown.delays.get(name):
            climb = Stretches.of(state.plan).between(seconds - delay, seconds)
            traffic.append(Traffic(name, climb.counted_from(seconds - delay)))
        if name in mission.aircraft_names or seconds >= flight_in(state.plan.route).flight_time:
            continue
        if way_home := flown.ways_home.get(name):
            traffic.append(Traffic.of(way_home()))
        else:
            rest = Stretches.of(state.plan).between(seconds).counted_from(max(seconds, 0.0))
            traffic.append(Traffic(name, rest, max(-seconds, 0.0)))
    return traffic
