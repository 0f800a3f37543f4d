"""How much of its endurance a whole flight uses, and when."""

from dataclasses import dataclass, replace

import numpy as np

from ...compute.arrays import Floats
from ...faults import Fault, Figure, Subject
from ...values.plan import Plan, Route
from ..track import Track, hover_seconds

_RADIANS_A_STEP = 0.3
_ROUNDING_SECONDS = 1e-6


@dataclass(frozen=True, eq=False)
class Profile:
    """A whole flight from lift-off to touchdown, with its hovering, as arrays of one length.

    `time` is in seconds from lift-off, and `used` is the seconds of endurance used by then.
    """

    time: Floats
    x: Floats
    y: Floats
    z: Floats
    used: Floats

    def used_by(self, seconds: float) -> float:
        return float(np.interp(seconds, self.time, self.used))


def profile_of(
    part: Plan, spacing: float = np.inf, turn: float = _RADIANS_A_STEP, *, single_loops: bool = False
) -> Profile:
    """Return one whole flight's profile, with points at most `spacing` metres and `turn` radians apart.

    With `single_loops` it is only for drawing, as `Track` says.
    """
    flight = part.route.flight
    if flight is None:
        raise ValueError("the route is no whole flight")
    vehicle = part.mission.vehicle
    track = Track(part, single_loops=single_loops)
    trace = track.trace(spacing, max(turn, track.total_turn / 20_000))
    time = track.times(trace)
    climbed = np.append(0.0, np.cumsum(np.maximum(np.diff(trace.z), 0.0)))
    used = time + climbed * vehicle.glide_ratio / vehicle.speed
    if vehicle.hover is None:
        return Profile(time, trace.x, trace.y, trace.z, used)
    used += time[0] * (vehicle.hover.cost - 1)
    rise = flight.takeoff.climb if flight.takeoff else 0.0
    descent = hover_seconds(part.mission, flight.landing)
    return Profile(
        np.concatenate([[0.0], time, [time[-1] + descent]]),
        np.pad(trace.x, 1, "edge"),
        np.pad(trace.y, 1, "edge"),
        np.concatenate([[trace.z[0] - rise], trace.z, [trace.z[-1] + flight.landing.climb]]),
        np.concatenate([[0.0], used, [used[-1] + descent * vehicle.hover.cost]]),
    )


def with_its_times(part: Plan) -> Route:
    """Return one whole flight's route, with the times and the endurance that its track takes."""
    route = part.route
    if route.flight is None:
        raise ValueError("the route is no whole flight")
    track = Track(part)
    profile = profile_of(part)
    initial_time = float(track.visit_times[0])
    tour_time = max(track.seconds_at(track.initial_length + track.tour_length) - initial_time, 0.0)
    flight = replace(route.flight, flight_time=float(profile.time[-1]), endurance_used=float(profile.used[-1]))
    return replace(route, initial_time=initial_time, tour_time=tour_time, flight=flight)


def shortfall_of(route: Route) -> float:
    """Return the seconds of its mission's endurance that a route's battery does not hold."""
    return route.continuation.shortfall if route.continuation else 0.0


def aircraft_in_words(route: Route) -> str:
    return f"aircraft '{route.aircraft}'" if route.aircraft else "the aircraft"


def aircraft_subjects(name: str | None) -> list[Subject]:
    """Return the subject of a fleet's member. A mission's only aircraft is none."""
    return [Subject("aircraft", name)] if name else []


def _drain_in_words(drain: float) -> str:
    percent = round(100 * (drain - 1))
    return f", if its battery goes on draining {percent}% faster than planned" if percent else ""


def short_battery_warnings(plan: Plan) -> list[Fault]:
    """Name each aircraft that a replan sends home with less than its reserve, or with too little to get there."""
    warnings = []
    for route in plan.routes:
        resumed = route.continuation
        if not (resumed and route.flight and plan.mission.is_base(route.order[0])):
            continue
        endurance = plan.mission.flown_by(route.aircraft, plan.mission.targets[:1]).vehicle.endurance
        if endurance is None:
            continue
        left = endurance - resumed.shortfall - route.flight.endurance_used
        subjects = aircraft_subjects(route.aircraft)
        aircraft = aircraft_in_words(route)
        drain = _drain_in_words(resumed.drain)
        if resumed.shortfall:
            warning = Fault(
                "cannot_reach_home",
                "{aircraft} goes straight home, but LACKS {lack:.0f} of endurance for it{drain}: land it sooner",
                subjects=subjects,
                aircraft=aircraft,
                lack=Figure(-left, "s"),
                drain=drain,
            )
            warnings.append(warning)
        elif left < (resumed.reserve or 0.0) / resumed.drain - _ROUNDING_SECONDS:
            warning = Fault(
                "lands_under_reserve",
                "{aircraft} goes straight home, and lands with only {left:.0f} of endurance{drain}",
                subjects=subjects,
                aircraft=aircraft,
                left=Figure(left, "s"),
                drain=drain,
            )
            warnings.append(warning)
    return warnings
