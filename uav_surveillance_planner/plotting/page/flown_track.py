"""A reviewed flight's own track, for the page to draw and to play back."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ...compute.arrays import Floats, Ints
from ...geometry.measures.schedule import schedule, target_numbers
from ...geometry.track import Track
from ...review.framing import attitude_along
from ...review.outcome import FlightReview
from ...review.recording import GAP_SECONDS
from .chart import Chart
from .motion import HOMEWARD, MOST_MOMENTS, kept_moments, motion_along

# The aim of a flight that never joins its plan.
_OFF_THE_PLAN = -2
# What is `seen` while the aircraft passes a point that it missed.
_MISSED = 3
# A missed point is named for this long before and after its visit, since a fly-over itself takes no time.
_PASSING_SECONDS = 4.0


def played_samples(flight: FlightReview) -> slice:
    """Return which of a recording's samples are played: from a planned take-off, or the tour, to the touchdown."""
    samples = flight.recording.samples
    hop = flight.safety.hop if flight.safety else None
    if len(flight.tour.time) < 2:
        return slice(hop.first, hop.last + 1) if hop else slice(0, len(samples.time))
    first, last = samples.nearest(flight.tour.time[[0, -1]]).tolist()
    if flight.safety is None or hop is None:
        return slice(first, last + 1)
    planned = flight.plan.route.flight
    if planned and planned.takeoff and flight.targets:
        first = max((each.first for each in flight.safety.stages.hops if each.first <= first), default=first)
    return slice(first, max(last, hop.last) + 1)


class FlownTrack:
    """One flight on the page's clock, which begins at its lift-off if that was planned, and else at its start pose."""

    def __init__(self, flight: FlightReview) -> None:
        self._flight = flight
        self._plan = flight.plan
        self._track = Track(flight.plan)
        self._played = played_samples(flight)
        samples = flight.recording.samples.part(self._played)
        tour_start = float(flight.tour.time[0] if len(flight.tour.time) else samples.time[0])
        zero = float(samples.time[0])
        if flight.targets and len(flight.tour.time) and not self._holds_lift_off():
            # The take-off is then given its planned time, so that the arrivals can still be compared.
            zero = min(zero, tour_start - self._track.seconds_at(self._track.cruise_start))
        self._samples = replace(samples, time=samples.time - zero)
        self._tour_start = tour_start - zero
        self._zero = zero

    def _holds_lift_off(self) -> bool:
        hops = self._flight.safety.stages.hops if self._flight.safety else []
        return any(hop.lift_off and hop.first == self._played.start for hop in hops)

    def runs(self, chart: Chart) -> list[list[list[float]]]:
        """Return all that was recorded in runs, with nothing drawn across a gap in its log."""
        samples = self._flight.recording.samples
        every = max(len(samples.x) // MOST_MOMENTS, 1)
        cuts = np.flatnonzero(np.diff(samples.time) > GAP_SECONDS) + 1
        return [chart.places(run[::every]) for run in np.split(np.column_stack([samples.x, samples.y]), cuts)]

    def gaps(self) -> list[list[float]]:
        """Return the first and last second of each gap in the log."""
        time = np.append(0.0, self._samples.time).round(2)
        return [time[before : before + 2].tolist() for before in np.flatnonzero(np.diff(time) > GAP_SECONDS)]

    def arrivals(self) -> dict[str, float]:
        """Return the second at which each target that was reached had its visit."""
        reached = [each for each in self._flight.targets if each.arrival is not None]
        return {each.name: round(self._tour_start + (each.arrival or 0.0), 2) for each in reached}

    def clock_remark(self) -> str:
        """Return what ties the seconds that faults quote to the page's own times."""
        return f"faults and these remarks go by the log's own clock, on which playback begins at {self._zero:.0f} s"

    def ending(self) -> str:
        """Return what to say of the aircraft after its last sample."""
        touchdown = self._flight.touchdown
        if touchdown:
            return "landed" if touchdown.is_landing else "hit the ground"
        return "done" if self._flight.recording.is_simulated else "the log has ended"

    def _visit_times(self) -> list[float]:
        """Return the seconds from the start pose to each visit of the first lap."""
        flight = self._flight
        if not self._plan.mission.has_scans:
            arrivals = [math.inf if each.arrival is None else each.arrival for each in flight.targets]
            # A visit that was due during a gap in the log is over when the next begins.
            return np.minimum.accumulate(arrivals[::-1])[::-1].tolist()
        # A line or an area has only its first arrival, so each visit is taken to keep the flight's pace.
        planned = self._track.visit_times[[not self._plan.mission.is_base(name) for name in self._plan.route.order]]
        pace = flight.flown_time / flight.planned_time if flight.laps else 1.0
        return ((planned - self._track.seconds_at(self._track.cruise_start)) * pace).tolist()

    def _in_first_lap(self, first_visit: float) -> Floats:
        """Return each sample's seconds from the start pose, with those of later laps put back into the first."""
        flight = self._flight
        time = self._samples.time - self._tour_start
        if flight.laps < 2:
            return time
        lap = self._plan.route.tour_time
        if not self._plan.route.flight:
            lap = (flight.flown_time - first_visit) / flight.laps
        return np.where(time > first_visit, first_visit + (time - first_visit) % lap, time)

    def _name_misses(self, aims: Ints, seen: Ints, seconds: Floats) -> None:
        """Keep the aim on each missed point while its visit lasts. `seconds` are as `_in_first_lap` gives them."""
        rows = target_numbers(self._plan)
        dwell_times = {arrival.target.name: arrival.dwell_time for arrival in schedule(self._plan)}
        arrivals = [each.arrival for each in self._flight.targets if each.arrival is not None]
        for result in self._flight.targets:
            if not result.fault or result.arrival is None or result.covered is not None:
                continue
            following = min((arrival for arrival in arrivals if arrival > result.arrival), default=math.inf)
            ends = min(result.arrival + dwell_times.get(result.name, 0.0) + _PASSING_SECONDS, following)
            is_passing = (seconds >= result.arrival - _PASSING_SECONDS) & (seconds < ends)
            aims[is_passing] = rows[result.name] - 1
            seen[is_passing] = _MISSED

    def _tour_motion(self, chart: Chart) -> dict[str, Any]:
        samples = self._samples
        visit_times = self._visit_times()
        seconds = self._in_first_lap(visit_times[0])
        begun = np.searchsorted(visit_times, seconds, "right") - 1
        motion = motion_along(self._plan, chart, samples, attitude_along(self._plan.mission, samples), begun)
        kept = kept_moments(len(seconds))
        aims = np.array(motion["aim"])
        seen = np.array(motion["seen"])
        tour_end = self._tour_start + float(np.ptp(self._flight.tour.time))
        if self._plan.route.flight and self._flight.laps:
            way_home = self._track.seconds_at(self._track.cruise_end) - self._track.seconds_at(
                self._track.final_distance
            )
            aims[(samples.time[kept] > tour_end - way_home) & (seen == 0)] = HOMEWARD
        self._name_misses(aims, seen, seconds[kept])
        is_past_the_tour = samples.time[kept] > tour_end
        aims[is_past_the_tour] = HOMEWARD
        seen[is_past_the_tour] = 0
        return motion | {"aim": aims.tolist(), "seen": seen.tolist()}

    def _aimless_motion(self, chart: Chart, aim: int) -> dict[str, Any]:
        samples = self._samples
        attitude = attitude_along(self._plan.mission, samples)
        motion = motion_along(self._plan, chart, samples, attitude, np.full(len(samples.time), -1))
        count = len(motion["time"])
        return motion | {"aim": [aim] * count, "seen": [0] * count}

    def motion(self, chart: Chart) -> dict[str, Any]:
        """Return what the page plays back. It has a battery only if the recording has."""
        if not self._flight.targets:
            # It is a return, and images nothing.
            motion = self._aimless_motion(chart, HOMEWARD)
        elif len(self._flight.tour.time) < 2:
            motion = self._aimless_motion(chart, _OFF_THE_PLAN)
        else:
            motion = self._tour_motion(chart)
        motion["ground"] = motion["ground"] or [0.0] * len(motion["time"])
        battery = self._flight.recording.battery
        if battery is not None:
            shares = battery[self._played][kept_moments(len(self._samples.time))]
            motion["battery"] = (100 * np.maximum(shares, 0.0)).round(1).tolist()
        return motion
