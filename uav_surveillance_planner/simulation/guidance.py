"""The path follower: a vector field towards the track, with the turn ahead fed forward."""

import cmath
import math

from ..review.live.navigator import Navigator
from ..values.mission_parts import GRAVITY
from .aircraft import FlightModel, bank_limit

# It steers for the planned height this far ahead.
_HEIGHT_SECONDS = 2.0


def fly_step(aircraft: FlightModel, navigator: Navigator) -> None:
    state = aircraft.state
    lag = aircraft.lag
    speed, course = cmath.polar(state.velocity)
    # The turn is averaged over the stretch in which a command takes effect.
    window = speed * max(2 * lag, 0.6)
    before, after = (navigator.point_ahead(speed * lag + side * window / 2)[2] for side in (-1, 1))
    curvature = math.remainder(after - before, math.tau) / window
    response = 1.0 + 2 * lag
    wanted = navigator.point_ahead(0.0)[2] - math.atan(navigator.cross_track / (3 * response * speed))
    rate = curvature * speed + math.remainder(wanted - course, math.tau) / response
    bank = math.atan(speed * rate / (GRAVITY * max(math.cos(course - state.heading), 0.1)))
    limit = bank_limit(navigator.plan.mission)
    climb = 0.0
    if navigator.plan.mission.terrain or navigator.plan.route.flight:
        climb = (navigator.height_ahead(speed * _HEIGHT_SECONDS) - state.height) / _HEIGHT_SECONDS
    aircraft.step(min(max(bank, -limit), limit), climb)
    navigator.update(aircraft.state.position)
