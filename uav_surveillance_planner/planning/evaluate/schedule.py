"""The schedule of one flight: when to launch it, where it waits, and how late it is.

The search and the assembly both use it, the first on estimated times and the second on those of the track. Times
*aloft* count from lift-off. A real aircraft may be a share of them, the margin, early or late, so a window must hold
the visit's earliest beginning and its latest end.
"""

import math

import numpy as np
from numba import from_dtype, types

from ...compute.arrays import Floats, Record, Records
from ...compute.jit import TABLE, inlined, inner, kernel, linked

# A visit that has windows. The visits of a flight's first lap are listed in the order flown.
TIMED_VISIT = np.dtype(
    [
        ("begins", "f8"),  # seconds aloft, if the flight never waits
        ("ends", "f8"),
        ("first_window", "i8"),  # its rows in a table of windows, which are sorted and do not overlap
        ("end_window", "i8"),
        ("position", "i8"),  # among all the flight's visits. A wait before position 0 is not flown again in later laps
        # The schedule sets these.
        ("window", "i8"),  # the row that its first lap is in
        ("wait", "f8"),  # the seconds of circling in the leg before it
        ("late", "f8"),  # the seconds by which it misses its windows, if the visits before it had been in time
    ],
    align=True,
)

SCHEDULE = np.dtype(
    [
        ("margin", "f8"),
        ("earliest_launch", "f8"),
        ("is_on_ground", "?"),  # otherwise it is "launched" at the earliest, and can only wait on circles
        ("land_by", "f8"),
        ("shortest_wait", "f8"),  # one circle
        ("tolerated_wait", "f8"),  # to save more waiting than this, the flight is put off to later windows
        ("laps", "i8"),
        ("lap", "f8"),  # the seconds of one closed lap, without waits
        ("flight", "f8"),  # the seconds from lift-off to touchdown, without waits
        # The schedule sets these.
        ("launch", "f8"),
        ("latest_launch", "f8"),  # for the same windows
        ("initial_wait", "f8"),  # before the first visit
        ("lap_wait", "f8"),  # between the visits of each lap
        ("closing_wait", "f8"),  # in the leg from one lap to the next
        ("waited", "f8"),  # in the whole flight
        ("late", "f8"),  # the visits' `late`, and the seconds past `land_by`
    ],
    align=True,
)

OPENS = 0
CLOSES = 1
_ROUNDING = 1e-6
_MOST_LAUNCHES_TRIED = 12


@inlined
def _window_for(visit: Record, windows: Floats, earliest: float, latest: float) -> int:
    """Return the first window that a visit between two times is in, or could wait for. Failing that, its last."""
    for window in range(visit.first_window, visit.end_window - 1):
        wait = max(windows[window, OPENS] - earliest, 0.0)
        if latest + wait <= windows[window, CLOSES]:
            return window
    return int(visit.end_window - 1)


@inner
def _choose_windows(schedule: Record, visits: Records, windows: Floats, launch: float) -> bool:
    """Give each visit the first window that a launch at that time allows. Tell whether any has a later one."""
    has_later = False
    delay = launch
    for visit in visits:
        earliest = delay + (1.0 - schedule.margin) * visit.begins
        visit.window = _window_for(visit, windows, earliest, delay + (1.0 + schedule.margin) * visit.ends)
        delay += max(windows[visit.window, OPENS] - earliest, 0.0)
        has_later |= visit.window + 1 < visit.end_window
    return has_later


@inner
def _choose_launch(schedule: Record, visits: Records, windows: Floats) -> None:
    """Launch as late as saves waiting in the air, but not so late that a window closes."""
    slowest = 1.0 + schedule.margin
    without_waits = schedule.earliest_launch
    latest = schedule.land_by - slowest * schedule.flight
    for visit in visits:
        opening = windows[visit.window, OPENS] - (1.0 - schedule.margin) * visit.begins
        closing = windows[visit.window, CLOSES] - slowest * visit.ends
        later_laps = slowest * (schedule.laps - 1) * schedule.lap
        if visit.window + 1 == visit.end_window or closing - later_laps >= opening:
            closing -= later_laps
        without_waits = max(without_waits, opening)
        latest = min(latest, closing)
    schedule.latest_launch = latest
    schedule.launch = schedule.earliest_launch
    if schedule.is_on_ground:
        schedule.launch = max(min(without_waits, latest), schedule.earliest_launch)


@inlined
def _lack(schedule: Record, opens: float, aloft: float) -> float:
    """Return the seconds of circling after which a visit at some time aloft is surely not before an opening."""
    lack = (opens - schedule.launch) / (1.0 - schedule.margin) - aloft
    return lack if lack > _ROUNDING else 0.0


@inlined
def _room(schedule: Record, closes: float, aloft: float) -> float:
    """Return the seconds of circling after which a visit that ends at some time aloft is surely not after a closing."""
    return float((closes - schedule.launch) / (1.0 + schedule.margin) - aloft)


@inner
def _fly_first_lap(schedule: Record, visits: Records, windows: Floats) -> float:
    """Set each visit's wait and lateness, and return the delay at the lap's end.

    After a late visit the clock is put back, so that one delay counts once. That is the time warp of Nagata, Bräysy
    and Dullaert (2010).
    """
    delay = 0.0
    last_to_wait = 0
    # By how much the last wait could be longer, with the visits since then still in time.
    last_room = 0.0
    for index in range(len(visits)):
        visit = visits[index]
        while True:
            lack = _lack(schedule, windows[visit.window, OPENS], visit.begins + delay)
            lengthens_last_wait = lack < schedule.shortest_wait and lack <= last_room
            wait = lack if lengthens_last_wait or lack == 0.0 else max(lack, schedule.shortest_wait)
            room = _room(schedule, windows[visit.window, CLOSES], visit.ends + delay + wait)
            if room > -_ROUNDING or visit.window + 1 == visit.end_window:
                break
            visit.window += 1
        visit.wait = 0.0
        if wait > 0.0 and not lengthens_last_wait:
            last_to_wait = index
            last_room = math.inf
        visits[last_to_wait].wait += wait
        last_room = max(min(last_room - wait, room), 0.0)
        visit.late = -room * (1.0 + schedule.margin) if room < -_ROUNDING else 0.0
        delay += wait + min(room, 0.0)
    schedule.initial_wait = 0.0
    schedule.lap_wait = 0.0
    for visit in visits:
        if visit.position == 0:
            schedule.initial_wait = visit.wait
        else:
            schedule.lap_wait += visit.wait
    return delay


@inner
def _fly_later_lap(schedule: Record, visits: Records, windows: Floats, lap: int, counts_lateness: bool) -> float:
    """Return the most that any visit of a later lap is early by, and add to the visits' lateness if that counts."""
    delay = lap * (schedule.lap + schedule.lap_wait + schedule.closing_wait)
    most_lack = 0.0
    for visit in visits:
        delay += visit.wait
        earliest = schedule.launch + (1.0 - schedule.margin) * (visit.begins + delay)
        latest = schedule.launch + (1.0 + schedule.margin) * (visit.ends + delay)
        window = _window_for(visit, windows, earliest, latest)
        most_lack = max(most_lack, _lack(schedule, windows[window, OPENS], visit.begins + delay))
        miss = max(windows[window, OPENS] - earliest, latest - windows[window, CLOSES])
        if counts_lateness and miss > _ROUNDING:
            visit.late = max(visit.late, miss)
    return most_lack


@inner
def _fly_later_laps(schedule: Record, visits: Records, windows: Floats) -> None:
    """Set the one wait between laps after which none is early, and add what the visits of later laps miss by."""
    for lap in range(1, schedule.laps):
        lack = _fly_later_lap(schedule, visits, windows, lap, False)
        if lack > 0.0:
            schedule.closing_wait = max(schedule.closing_wait + lack / lap, schedule.shortest_wait)
    for lap in range(1, schedule.laps):
        _fly_later_lap(schedule, visits, windows, lap, True)


@inner
def _fly(schedule: Record, visits: Records, windows: Floats) -> None:
    """Fill in the waits and the lateness that follow from the schedule's launch."""
    delay = _fly_first_lap(schedule, visits, windows)
    schedule.closing_wait = 0.0
    if schedule.laps > 1:
        _fly_later_laps(schedule, visits, windows)
    in_later_laps = (schedule.laps - 1) * (schedule.lap_wait + schedule.closing_wait)
    schedule.waited = schedule.initial_wait + schedule.lap_wait + in_later_laps
    touchdown = schedule.launch + (1.0 + schedule.margin) * (schedule.flight + delay + in_later_laps)
    schedule.late = touchdown - schedule.land_by if touchdown > schedule.land_by + _ROUNDING else 0.0
    for visit in visits:
        schedule.late += visit.late


@inner
def _launch_for_a_whole_circle(schedule: Record, visits: Records, windows: Floats) -> float:
    """Return the earlier launch after which the first wait, if it is too short for a circle, is one circle long."""
    fastest = 1.0 - schedule.margin
    earliest = schedule.earliest_launch
    for visit in visits:
        opening = windows[visit.window, OPENS] - fastest * visit.begins
        if visit.wait > 0.0:
            return float(min(max(earliest, opening - fastest * schedule.shortest_wait), schedule.launch))
        earliest = max(earliest, opening)
    return float(schedule.launch)


@inner
def _launch_for_later_laps(schedule: Record, visits: Records, windows: Floats) -> float:
    """Return the later launch that saves most of the wait between laps."""
    schedule.closing_wait = 0.0
    lack = 0.0
    for lap in range(1, schedule.laps):
        lack = max(lack, _fly_later_lap(schedule, visits, windows, lap, False))
    return float(max(min(schedule.launch + (1.0 - schedule.margin) * lack, schedule.latest_launch), schedule.launch))


@inner
def _fly_in_windows_from(schedule: Record, visits: Records, windows: Floats, soonest: float) -> bool:
    """Fill in the best schedule for the first windows that a launch at `soonest` allows. Tell if there are more."""
    has_later_windows = _choose_windows(schedule, visits, windows, soonest)
    _choose_launch(schedule, visits, windows)
    usual = schedule.launch
    _fly(schedule, visits, windows)
    is_improvable = schedule.closing_wait > 0.0 or (schedule.waited > 0.0 and schedule.late > 0.0)
    if not (schedule.is_on_ground and (is_improvable or (has_later_windows and schedule.waited > 0.0))):
        return has_later_windows
    least = (schedule.late, schedule.waited)
    best = usual
    later = _launch_for_later_laps(schedule, visits, windows)
    _choose_windows(schedule, visits, windows, soonest)
    for launch in (_launch_for_a_whole_circle(schedule, visits, windows), later, (usual + later) / 2):
        if launch != usual:
            schedule.launch = launch
            _choose_windows(schedule, visits, windows, soonest)
            _fly(schedule, visits, windows)
            if (schedule.late, schedule.waited) < least:
                least = (schedule.late, schedule.waited)
                best = launch
    schedule.launch = best
    _choose_windows(schedule, visits, windows, soonest)
    _fly(schedule, visits, windows)
    return has_later_windows


_TYPES = from_dtype(SCHEDULE), from_dtype(TIMED_VISIT)[::1], TABLE


@linked(types.void(*_TYPES), "clock")
def make_schedule(schedule: Record, visits: Records, windows: Floats) -> None:
    """Fill in the schedule that is least late, and then waits least in the air.

    With several windows to a visit it tries ever later launches, as Belhaiza, Hansen and Laporte (2014) do.
    """
    launch = schedule.earliest_launch
    best_launch = launch
    last_tried = launch
    least = (math.inf, math.inf)
    for _ in range(_MOST_LAUNCHES_TRIED):
        has_later_windows = _fly_in_windows_from(schedule, visits, windows, launch)
        last_tried = launch
        if (schedule.late, schedule.waited) < least:
            least = (schedule.late, schedule.waited)
            best_launch = launch
        is_good = schedule.late == 0.0 and schedule.waited <= schedule.tolerated_wait
        if is_good or not (has_later_windows and schedule.is_on_ground) or schedule.latest_launch < launch:
            break
        launch = max(schedule.latest_launch, launch) + 1.0
    if last_tried != best_launch:
        _fly_in_windows_from(schedule, visits, windows, best_launch)


@kernel(*_TYPES, feature="clock")
def fill_schedule(schedule: Record, visits: Records, windows: Floats) -> None:
    """Do the work of `make_schedule`, for a caller in Python."""
    make_schedule(schedule, visits, windows)
