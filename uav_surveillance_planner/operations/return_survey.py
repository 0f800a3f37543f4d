"""Names the stretches of a mission from which a return would meet the ground or a zone, or empty the battery."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from ..autopilot.mission.builder import AutopilotMission
from ..autopilot.returns.starts import endurance_left
from ..autopilot.transits.circuits import Transit
from ..compute.arrays import Floats
from ..faults import Fault, Figure
from ..geometry.track import Phase, Track
from ..review.returns import safe_height
from ..simulation.returns.endurance import endurance_of
from ..simulation.returns.hazards import GROUND, Hazard, ReturnJudge, ReturnStart
from ..verification.checks.shapes import pieces_along

_STEP_SECONDS = 1.0
_MOST_STEPS = 1500
# An aircraft is a little off its track, and turns a little before it.
_DOUBT_SECONDS = 2.0
_BATTERY = Hazard("the battery")


@dataclass(frozen=True)
class _Stretch:
    """An unsafe stretch: the index of its first return, and the whole seconds at which it begins and ends."""

    index: int
    first: int
    last: int


@dataclass(frozen=True)
class ReturnSurvey:
    """Where a return would be unsafe. `stretches` are from and to, in seconds of the first lap."""

    stretches: tuple[tuple[float, float], ...] = ()
    warnings: tuple[Fault, ...] = ()


def _hazard_warning(mission: AutopilotMission, hazard: Hazard, places: list[str]) -> Fault:
    if hazard == GROUND:
        height = Figure(safe_height(mission.context.mission), "m")
        return Fault(
            "return_too_low",
            "a return would come within {height} of the ground from {places}",
            height=height,
            places=places,
        )
    return Fault(
        "return_crosses",
        "a return would cross {hazard} from {places}",
        subjects=hazard.subjects,
        hazard=hazard.title,
        places=places,
    )


def _transit_hazards(judge: ReturnJudge, transit: Transit, spacing: float) -> list[Hazard | None]:
    hazards = []
    for piece in pieces_along(transit.start, transit.segments):
        slope = piece.climb / (piece.length or 1.0)
        for along in np.arange(0.0, piece.length, spacing).tolist():
            yaw = piece.heading + piece.curvature * along
            hazards.append(
                judge.hazard(ReturnStart(piece.point(along), piece.z + slope * along, yaw, piece.curvature, slope))
            )
    return hazards


def _where(mission: AutopilotMission, track: Track, piece: int) -> str:
    name = mission.context.plan.route.order[track.visit[piece]]
    words = {Phase.INITIAL: "before", Phase.DWELL: "at"}
    return f"{words.get(track.phase[piece], 'after')} '{name}'"


def _left_at_touchdown(mission: AutopilotMission, track: Track) -> float:
    return float(endurance_left(mission.context, np.array([track.duration]))[0])


def _go_around_warnings(mission: AutopilotMission, judge: ReturnJudge, track: Track) -> list[Fault]:
    """Return a warning if what is left at the touchdown does not cover one go-around."""
    context = mission.context
    if not context.flight or not mission.failsafe or mission.failsafe.abort_height is None:
        return []
    end = track.pose_at(track.length)
    z = float(track.at(track.cruise_end).z[0])
    if not context.mission.vehicle.hover:
        z += context.flight.landing.climb
    touchdown = complex(end.x, end.y)
    needed = endurance_of(context.mission, judge.go_around_steps(touchdown, z), touchdown, z, end.yaw)
    left = _left_at_touchdown(mission, track)
    if needed <= left:
        return []
    reserve = math.ceil(needed)
    return [
        Fault(
            "go_around_battery_short",
            "a go-around would need {needed:.0f} of endurance, and {left:.0f} are left at the landing",
            typed=": plan with reserve: {reserve:.0f}",
            remedies=context.reserve_remedies(reserve),
            path=("reserve",),
            needed=Figure(needed, "s"),
            left=Figure(left, "s"),
            reserve=Figure(reserve, key="reserve"),
        )
    ]


def _stretches(is_unsafe: list[bool], times: Floats) -> list[_Stretch]:
    """Return the unsafe stretches. Those that touch are joined."""
    found: list[_Stretch] = []
    for is_named, run in groupby(range(len(times)), is_unsafe.__getitem__):
        if is_named:
            indices = list(run)
            # It may be unsafe right up to the neighbours that were tried.
            first = max(math.floor(times[max(indices[0] - 1, 0)] - _DOUBT_SECONDS), 0)
            last = math.ceil(times[min(indices[-1] + 1, len(times) - 1)] + _DOUBT_SECONDS)
            if found and first <= found[-1].last + 1:
                found[-1] = replace(found[-1], last=last)
            else:
                found.append(_Stretch(indices[0], first, last))
    return found


def _battery_warning(mission: AutopilotMission, track: Track, places: list[str], shortfall: float) -> Fault:
    reserve = math.ceil(_left_at_touchdown(mission, track) + shortfall)
    return Fault(
        "return_battery_short",
        "a return would need more than is left in the battery from {places}. It is up to {shortfall:.0f} short",
        typed=", so plan with reserve: {reserve:.0f}",
        remedies=mission.context.reserve_remedies(reserve),
        path=("reserve",),
        places=places,
        shortfall=Figure(shortfall, "s"),
        reserve=Figure(reserve, key="reserve"),
    )


def survey_returns(mission: AutopilotMission, parameters: Mapping[str, float]) -> ReturnSurvey:
    """Try a return from about every second of the flight, with the aircraft's `parameters`."""
    context = mission.context
    if not context.has_obstacles and not context.flight:
        return ReturnSurvey()
    judge = ReturnJudge(context, mission.items, parameters)
    track = Track(context.plan)
    end = track.cruise_end
    if mission.failsafe and mission.failsafe.carries_on:
        end = max(min(end, track.length - mission.failsafe.carries_on), track.cruise_start)
    count = min(math.ceil(track.duration / _STEP_SECONDS), _MOST_STEPS)
    trace = track.at(np.linspace(track.cruise_start, end, count + 1))
    times = track.times(trace)
    slopes = np.gradient(trace.z, max(end - track.cruise_start, 1.0) / count)
    figures = zip((trace.x + 1j * trace.y).tolist(), trace.z, trace.yaw, trace.curvature, slopes, strict=True)
    states = [ReturnStart(*each) for each in figures]
    hazards = [judge.hazard(state) if context.has_obstacles else None for state in states]
    is_unsafe = {hazard: [each == hazard for each in hazards] for hazard in dict.fromkeys(filter(None, hazards))}
    short_by = -endurance_left(context, times)
    if np.isfinite(short_by).all():
        short_by += [endurance_of(context.mission, judge.steps(each), each.point, each.z, each.yaw) for each in states]
        is_unsafe[_BATTERY] = (short_by > 0).tolist()
    stretches = []
    named: dict[Hazard, list[str]] = {}
    for hazard, flags in is_unsafe.items():
        for stretch in _stretches(flags, times):
            stretches.append((float(stretch.first), float(stretch.last)))
            where = _where(mission, track, trace.piece[stretch.index])
            named.setdefault(hazard, []).append(f"{stretch.first} to {stretch.last} s ({where})")
    for transit, title in ((mission.joining, "the way to the start"), (mission.leaving, "the way back")):
        found = _transit_hazards(judge, transit, 2 * track.length / count) if transit else []
        for hazard in dict.fromkeys(filter(None, found)):
            named.setdefault(hazard, []).append(f"{math.ceil(100 * found.count(hazard) / len(found))}% of {title}")
    warnings = []
    for hazard, places in named.items():
        if hazard == _BATTERY:
            warnings.append(_battery_warning(mission, track, places, float(short_by.max())))
        else:
            warnings.append(_hazard_warning(mission, hazard, places))
    return ReturnSurvey(tuple(sorted(stretches)), (*warnings, *_go_around_warnings(mission, judge, track)))
