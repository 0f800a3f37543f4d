"""Finds where a recorded flight leaves the ground, and where it comes down."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...compute.arrays import Flags, Floats
from ...geometry.measures.samples import GAP_SECONDS, Samples
from ...values.plan import Plan

# Lower than this, an aircraft has not left its airfield, which may well be inside a zone.
AIRBORNE_METRES = 5.0
# An elevation file's error and a barometer's drift may put a standing aircraft this far above or under the ground.
FIELD_ERROR = 20.0
# An aircraft this close to the height at which it stands is rolling.
ROLLING_METRES = 0.5
# An aircraft that moves less than this in a second, up or along, stands or taxis.
_STANDING_CLIMB = 0.25
_STANDING_SPEED = 4.0
# No head wind holds a wing as still as this.
_PARKED_SPEED = 0.5
_STILL_SECONDS = 2.0
_HARDEST_SINK = 5.0
# An estimate of the position jumps while it settles. That is no flight.
_SHORTEST_HOP_SECONDS = 3.0
# A VTOL that gives up its landing stops in the air for a moment.
_SHORTEST_STOP_SECONDS = 3.0
# Within a silence this long, an aircraft may have landed or been launched.
LONG_SILENCE_SECONDS = 30.0


@dataclass(frozen=True)
class Contact:
    """A lift-off or a touchdown.

    `level` is the recorded height of the ground there, and `offset` how far that is above the mission's ground.
    """

    index: int
    place: complex
    level: float
    offset: float


@dataclass(frozen=True)
class Hop:
    """One unbroken stay in the air. It lacks a contact where the recording begins or ends in the air."""

    first: int
    last: int
    lift_off: Contact | None
    touchdown: Contact | None


def runs_of(flags: Flags) -> list[tuple[int, int]]:
    """Return the first and the last index of each run of true flags."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    return [(first, stop - 1) for first, stop in edges.tolist()]


def hardest_sink(plan: Plan) -> float:
    """Return the most m/s at which a landing sinks. Any faster is a dive."""
    return max(_HARDEST_SINK, 1.5 * plan.mission.vehicle.rates[1])


def _speeds(samples: Samples) -> tuple[Floats, Floats]:
    """Return the speed along the ground and the speed up or down, round each sample."""
    before = samples.nearest(samples.time - _STILL_SECONDS / 2)
    after = samples.nearest(samples.time + _STILL_SECONDS / 2)
    seconds = np.maximum(samples.time[after] - samples.time[before], 1e-9)
    along = np.hypot(samples.x[after] - samples.x[before], samples.y[after] - samples.y[before])
    rise = np.abs(samples.height[after] - samples.height[before])
    return along / seconds, rise / seconds


def _standing(plan: Plan, samples: Samples, clearances: Floats, has_come_down: bool) -> Flags:
    """Tell at which samples the aircraft is surely on the ground."""
    speed, climb = _speeds(samples)
    is_still = (speed < _STANDING_SPEED) & (climb < _STANDING_CLIMB)
    flight = plan.route.flight
    if flight and plan.mission.vehicle.hover:
        # A VTOL pauses at the top of its hover, so the ground is at least halfway down from there.
        is_standing = is_still & (clearances < -flight.landing.climb / 2)
    else:
        is_standing = is_still & (clearances < FIELD_ERROR)
        for first, last in runs_of(is_still & (speed < _PARKED_SPEED)):
            if first == 0 or last == len(speed) - 1:
                is_standing[first : last + 1] = True
    for first, last in runs_of(is_standing):
        is_inside = first > 0 and last < len(speed) - 1
        if is_inside and samples.time[last] - samples.time[first] < _SHORTEST_STOP_SECONDS:
            is_standing[first : last + 1] = False
    # A log may begin with the launch, and end with the impact.
    is_standing[0] |= abs(clearances[0]) < AIRBORNE_METRES or (
        speed[0] < _STANDING_SPEED and abs(clearances[0]) < FIELD_ERROR
    )
    is_standing[-1] |= has_come_down or abs(clearances[-1]) < 2 * ROLLING_METRES
    # The last moment of a dive is seldom logged.
    just_before = samples.nearest(samples.time[-1:] - 1.0)[0]
    sink = samples.height[just_before] - samples.height[-1]
    is_standing[-1] |= sink > hardest_sink(plan) and clearances[-1] < sink
    return is_standing


def _contact(samples: Samples, clearances: Floats, stand: int, towards: int) -> Contact:
    """Return where the roll ends that leads from a standing sample towards another sample."""
    level = float(samples.height[stand])
    offset = float(np.nan_to_num(clearances[stand]))
    step = 1 if towards > stand else -1
    order = np.arange(stand, towards + step, step)
    is_off = np.abs(samples.height[order] - level) > ROLLING_METRES
    is_off |= clearances[order] - offset > FIELD_ERROR
    index = int(order[max(int(is_off.argmax()) - 1, 0)])
    place = complex(samples.x[index], samples.y[index])
    return Contact(index, place, level, offset)


def _unbroken_hops(plan: Plan, samples: Samples, clearances: Floats, has_come_down: bool) -> list[Hop]:
    count = len(samples.time)
    stands = [(-1, -1), *runs_of(_standing(plan, samples, clearances, has_come_down)), (count, count)]
    hops = []
    for (_, before), (after, _) in pairwise(stands):
        if after - before < 2:
            continue
        own = slice(max(before, 0), after + 1)
        starts_on_the_ground = before >= 0
        ends_on_the_ground = after < count
        rise = max(np.ptp(samples.height[own]), np.ptp(np.nan_to_num(clearances[own])))
        seconds = np.ptp(samples.time[before + 1 : after])
        is_flight = rise >= AIRBORNE_METRES and seconds >= _SHORTEST_HOP_SECONDS
        if (starts_on_the_ground or ends_on_the_ground) and not is_flight:
            continue
        lift_off = _contact(samples, clearances, before, after - 1) if starts_on_the_ground else None
        touchdown = _contact(samples, clearances, after, before + 1) if ends_on_the_ground else None
        if touchdown and has_come_down and after == count - 1:
            # The track stops as it touches, so it has no roll.
            touchdown = replace(touchdown, index=after, place=complex(samples.x[after], samples.y[after]))
        first = lift_off.index if lift_off else 0
        last = touchdown.index if touchdown else count - 1
        hops.append(Hop(first, max(first, last), lift_off, touchdown))
    return hops


def _moved(hop: Hop, by: int) -> Hop:
    lift_off, touchdown = (each and replace(each, index=each.index + by) for each in (hop.lift_off, hop.touchdown))
    return Hop(hop.first + by, hop.last + by, lift_off, touchdown)


def _breaks(samples: Samples, clearances: Floats) -> list[int]:
    """Return the sample after each silence in which one flight may have ended, and another begun."""
    silence = np.diff(samples.time)
    is_near = clearances < FIELD_ERROR
    is_down = clearances < AIRBORNE_METRES
    is_break = (silence >= LONG_SILENCE_SECONDS) & (is_near[:-1] | is_near[1:])
    is_break |= (silence > GAP_SECONDS) & is_down[:-1] & is_down[1:]
    return list(map(int, np.flatnonzero(is_break) + 1))


def hops_of(plan: Plan, samples: Samples, clearances: Floats, has_come_down: bool) -> list[Hop]:
    """Return each stay in the air.

    `clearances` are the samples' heights above the mission's ground. `has_come_down` says that the last is known to be
    on the ground.
    """
    count = len(samples.time)
    hops = []
    for first, stop in pairwise([0, *_breaks(samples, clearances), count]):
        own = slice(first, stop)
        found = _unbroken_hops(plan, samples.part(own), clearances[own], has_come_down and stop == count)
        hops += [_moved(hop, first) for hop in found]
    return hops
