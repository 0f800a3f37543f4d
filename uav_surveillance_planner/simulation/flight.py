"""Flies a plan's initial manoeuvre and one tour, and reports on it."""

import cmath
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely

from .. import limits
from ..arrays import Floats
from ..budget import Budget, Progress
from ..errors import LimitError, VerificationError
from ..geometry.airspace import barriers
from ..geometry.track import Track
from ..plan import Plan
from .aircraft import STEP_SECONDS, make_aircraft
from .guidance import fly_step
from .imaging import Samples, Verdict, judge
from .navigator import Navigator


@dataclass(frozen=True)
class Flight:
    plan: Plan
    model: str
    samples: Samples
    distance: Floats  # along the plan
    cross_track: Floats
    finished: bool
    verdicts: dict[str, Verdict]
    gaps: dict[str, float]  # the closest approach to each zone and the boundary

    @property
    def faults(self) -> list[str]:
        missed = [f"missed target '{name}'" for name, verdict in self.verdicts.items() if not verdict.imaged]
        missed += [f"violated {barrier}" for barrier, gap in self.gaps.items() if gap <= 0]
        return missed + ([] if self.finished else ["the aircraft did not finish the tour"])

    @property
    def planned_time(self) -> float:
        return self.plan.route.initial_time + self.plan.route.tour_time


def fly(plan: Plan, model: str = "auto", on_progress: Callable[[Progress], None] | None = None) -> Flight:
    """The plan need not be valid, only have a track to follow."""
    if not any(visit.dwell or any(segment.length for segment in visit.leg) for visit in plan.route.visits):
        raise VerificationError("the plan's tour has no length, so it cannot be flown")
    navigator, budget = Navigator(plan), Budget(on_progress=on_progress)
    length, duration = navigator.track.length, navigator.track.duration
    if duration > limits.SIMULATED_SECONDS:
        raise LimitError(f"the flight takes {duration:.0f} s; the limit for simulation is {limits.SIMULATED_SECONDS} s")
    aircraft = make_aircraft(plan.mission, model)
    log = np.zeros((int((1.5 * duration + 60) / STEP_SECONDS), 7))
    for step in range(len(log)):
        state = aircraft.state
        place = state.position.real, state.position.imag, state.height, cmath.phase(state.velocity)
        log[step] = step * STEP_SECONDS, *place, navigator.distance, navigator.cross_track
        if navigator.distance >= length or not state.height > 0:
            break
        fly_step(aircraft, navigator)
        budget.report("flying", navigator.distance / length)
    time, x, y, height, course, distance, cross_track = log[: step + 1].T
    samples = Samples(time, x, y, height, course)
    verdicts = {target.name: judge(target, samples) for target in plan.mission.targets}
    flown = shapely.linestrings(np.append(x, x[-1]), np.append(y, y[-1]))
    gaps = {barrier.title: barrier.gap(flown) for barrier in barriers(plan.mission)}
    return Flight(plan, aircraft.title, samples, distance, cross_track, navigator.distance >= length, verdicts, gaps)


def flight_report(flight: Flight) -> str:
    plan, samples, errors = flight.plan, flight.samples, np.abs(flight.cross_track)
    track, targets = Track(plan), {target.name: target for target in plan.mission.targets}
    at_visit = track.visit[track.at(np.minimum(flight.distance, track.length)).piece]
    width = max(len(name) for name in (*targets, "target"))
    lines = [
        f"flown on {flight.model}",
        f"{'target':<{width}}  tilt    azimuth  loops       in view s  arrival s (plan)   off track m  result",
    ]
    numbers = {name: index for index, name in enumerate(plan.route.order)}
    for name in sorted(targets, key=lambda name: numbers.get(name, len(numbers))):
        verdict, index, timing = flight.verdicts[name], numbers.get(name), "not in the plan"
        needed = f"{targets[name].dwell_time:g} s" if targets[name].dwell_time else targets[name].loops
        loops = f"{verdict.loops:.2f} / {needed}" if needed else "-"
        if index is not None:
            arrival = np.interp(track.visit_distances[index], flight.distance, samples.time)
            timing = (
                f"{arrival:>7.1f} ({track.visit_times[index]:>7.1f})  {errors[at_visit == index].max(initial=0):>11.1f}"
            )
        tilt, azimuth = ("met" if met else "missed" for met in (verdict.tilt, verdict.azimuth))
        lines.append(
            f"{name:<{width}}  {tilt:<6}  {azimuth if targets[name].azimuth else '-':<7}  {loops:<11} "
            f"{verdict.seconds:>9.1f}  {timing:<30}  {'imaged' if verdict.imaged else 'MISSED'}"
        )
    flown, swing = samples.time[-1], np.abs(samples.height - plan.mission.vehicle.altitude).max()
    lines += [
        f"cross-track error {np.sqrt(np.mean(errors**2)):.1f} m RMS, {errors.max():.1f} m at worst; "
        f"height within {swing:.1f} m",
        f"flown {flown:.1f} s, planned {flight.planned_time:.1f} s ({flown / max(flight.planned_time, 1e-9) - 1:+.2%})",
    ]
    if flight.gaps:
        barrier, gap = min(flight.gaps.items(), key=lambda item: item[1])
        lines.append(f"entered no zone; closest {gap:.1f} m, to {barrier}" if gap > 0 else f"VIOLATED {barrier}")
    return "\n".join(lines)
