"""Flies one tour, or a whole flight from lift-off to touchdown, under the project's own path follower."""

import cmath
import math
from itertools import pairwise

import numpy as np

from ..compute.arrays import Floats
from ..compute.budget import Budget
from ..faults import Fault, Figure
from ..geometry.measures.clock import waits_of
from ..geometry.pointing import Attitude
from ..geometry.track import Track, hover_seconds, start_of
from ..review.alignment import Alignment, FlownWait, Pass, flown_wait
from ..review.live.navigator import Navigator
from ..review.outcome import UNFINISHED, FlightReview, assess
from ..review.recording import Recording, Samples
from ..review.safety.stages import Ending
from ..values import limits
from ..values.errors import LimitError, VerificationError
from ..values.plan import Plan, Slope
from .aircraft import STEP_SECONDS, FlightModel
from .choice import make_aircraft
from .endurance import with_endurance
from .guidance import fly_step

_HEIGHT_COLUMN = 2


def _follow(aircraft: FlightModel, navigator: Navigator, budget: Budget) -> Floats:
    """Return rows of east, north, height, course, distance along the track and off it, the nose's yaw and the bank."""
    track = navigator.track
    is_level = not (navigator.plan.mission.terrain or navigator.plan.route.flight)
    rows = np.zeros((int((1.5 * track.duration + 60) / STEP_SECONDS), 8))
    for step in range(len(rows)):
        state = aircraft.state
        place = state.position.real, state.position.imag, state.height, cmath.phase(state.velocity)
        rows[step] = *place, navigator.distance, navigator.cross_track, state.heading, state.bank
        if navigator.distance >= track.length or (is_level and not state.height > 0):
            break
        fly_step(aircraft, navigator)
        budget.report("flying", navigator.distance / track.length)
    return rows[: step + 1]


def _hover_rows(plan: Plan, slope: Slope | None, top: Floats) -> Floats:
    """Return the rows of a vertical take-off or landing, from under the row at its top down to the ground."""
    count = math.ceil(hover_seconds(plan.mission, slope) / STEP_SECONDS)
    rows = np.tile(top, (count, 1))
    if slope:
        rows[:, _HEIGHT_COLUMN] -= np.linspace(0, abs(slope.climb), count + 1)[1:]
    return rows


def _passes(plan: Plan, track: Track, distance: Floats, flown: Samples) -> tuple[Pass, ...]:
    """Return the arrivals at the visits, given how far along the track each sample is."""
    reached = track.lap_distances.ravel()
    samples = np.searchsorted(distance, reached[reached <= distance[-1]])
    spans = pairwise([*flown.time[samples].tolist(), float(flown.time[-1])])
    return tuple(Pass(number % len(plan.route.visits), *span) for number, span in enumerate(spans))


def _waits(plan: Plan, distance: Floats, flown: Samples) -> tuple[FlownWait, ...]:
    waits = []
    for wait in waits_of(plan):
        end = wait.distance + wait.turns * math.tau * wait.radius
        circling = np.flatnonzero((distance >= wait.distance) & (distance <= end))
        if len(circling):
            waits.append(flown_wait(wait, flown.part(circling)))
    return tuple(waits)


def check_duration(seconds: float) -> None:
    if seconds > limits.SIMULATED_SECONDS:
        raise LimitError(
            Fault(
                "too_long_to_simulate",
                "the flight takes {seconds:.0f}; the limit for simulation is {limit:.0f}",
                seconds=Figure(seconds, "s"),
                limit=Figure(limits.SIMULATED_SECONDS, "s"),
            )
        )


def fly_plan(plan: Plan, model: str, budget: Budget) -> FlightReview:
    """Fly a plan under the ideal follower, and judge it. It need not be valid, only have a track to follow."""
    flight = plan.route.flight
    has_tour = any(visit.imaging_track or any(segment.length for segment in visit.leg) for visit in plan.route.visits)
    if not (has_tour or flight):
        raise VerificationError(Fault("cannot_simulate", "the plan's tour has no length, so it cannot be flown"))
    navigator = Navigator(plan)
    track = navigator.track
    check_duration(track.duration)
    aircraft = make_aircraft(plan, model, start_of(plan))
    navigator.move_to(navigator.stretches[0], 0.0, aircraft.state.position)
    rows = _follow(aircraft, navigator, budget)
    is_finished = navigator.distance >= track.length
    rising = _hover_rows(plan, flight.takeoff if flight else None, rows[0])[::-1]
    sinking = _hover_rows(plan, flight.landing if flight and is_finished else None, rows[-1])
    x, y, height, course, distance, cross_track, nose, bank = np.vstack([rising, rows, sinking]).T
    time = np.arange(len(x), dtype=np.float64) * STEP_SECONDS
    recording = Recording(
        f"flown on {aircraft.title}",
        Samples(time, x, y, height, course),
        attitude=Attitude(nose, bank, np.zeros_like(bank)),
        is_simulated=True,
        ending=Ending(has_come_down=flight is not None and is_finished),
    )
    first = max(int(np.searchsorted(distance, track.cruise_start)), len(rising))
    last = max(min(int(np.searchsorted(distance, track.cruise_end)), len(time) - 1), first)
    window = slice(first, last + 1)
    reached = np.searchsorted(track.lap_distances.ravel(), distance[window], "right") - 1
    visit = np.where(reached < 0, -1, reached % len(plan.route.visits))
    laps = len(track.lap_distances) if is_finished else 0
    flown = recording.samples.part(window)
    alignment = Alignment(
        window,
        visit,
        np.abs(cross_track[window]),
        laps,
        float(np.ptp(time[window])),
        passes=_passes(plan, track, distance[window], flown),
        waits=_waits(plan, distance[window], flown),
    )
    review = with_endurance(assess(plan, recording, alignment))
    return review if is_finished else review.failed(UNFINISHED)
