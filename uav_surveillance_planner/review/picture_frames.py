"""Where each picture of a flight was taken from, and which way its frame lay."""

import math
from itertools import pairwise

import numpy as np

from ..compute.arrays import Floats, Ints
from ..geometry.pointing import fixed_boresight, nearest_within_limits
from ..geometry.scans.swaths import turns_its_picture
from ..geometry.scans.triggering import triggering_of
from ..geometry.sight import unit_vectors
from ..values.mission_parts import camera_in
from ..values.plan import Plan
from .alignment import Alignment
from .framing import attitude_along
from .recording import GAP_SECONDS, Pictures, Recording, Samples
from .scans.frames import PictureFrames

# Within this of straight down, a direction tells nothing of which way the picture's top was.
_NADIR_COSINE = math.cos(math.radians(8))
_EARLY_SECONDS = 1.0


def _as_planned(plan: Plan, recording: Recording, alignment: Alignment) -> Pictures:
    """Return the pictures that a flight would have taken, had it triggered by distance along each scan."""
    tour = recording.samples.part(alignment.window)
    targets = {target.name: target for target in plan.mission.targets}
    flown = np.append(0, np.cumsum(np.hypot(np.diff(tour.x), np.diff(tour.y))))
    distances = [np.zeros(0)]
    starts = np.flatnonzero(np.diff(alignment.visit, prepend=-2)).tolist()
    for first, end in pairwise([*starts, len(alignment.visit)]):
        visit = plan.route.visits[alignment.visit[first]]
        if alignment.visit[first] >= 0 and visit.scan:
            triggering = triggering_of(plan.mission, targets[visit.target], visit)
            last = min(flown[first] + visit.scan.length + triggering.run_on, flown[min(end, len(flown) - 1)])
            distances.append(np.arange(flown[first], last, triggering.spacing))
    along = np.concatenate(distances)
    columns = [
        np.interp(along, flown, column) if len(along) else along for column in (tour.time, tour.x, tour.y, tour.height)
    ]
    pictures = Pictures(np.arange(1, len(along) + 1), *columns)
    # Nothing is known of the track across a silence in the log.
    is_known = (
        np.abs(recording.samples.time[recording.samples.nearest(pictures.time)] - pictures.time) < GAP_SECONDS / 2
    )
    return Pictures(*(column[is_known] for column in vars(pictures).values()))


def _visits_at(samples: Samples, alignment: Alignment, times: Floats) -> Ints:
    """Return the last visit that had been reached at each time, or -1."""
    if not len(alignment.visit):
        return np.full(len(times), -1)
    latest = np.searchsorted(samples.time[alignment.window], times, "right") - 1
    return alignment.visit[np.maximum(latest, 0)]


def _planned_aims(
    plan: Plan, samples: Samples, alignment: Alignment, which: Ints, courses: Floats
) -> tuple[Floats, Floats]:
    """Return the directions and tops of some samples' pictures, for a mount that did as the plan says.

    The directions are NaN away from the scans.
    """
    looks = np.array([visit.scan.look if visit.scan else math.nan for visit in plan.route.visits] + [math.nan])
    time = samples.time[which]
    own = _visits_at(samples, alignment, time)
    # A scan's first picture may be taken just before the place that counts as its beginning.
    soon = _visits_at(samples, alignment, time + _EARLY_SECONDS)
    look = np.where(np.isnan(looks[soon]), looks[own], looks[soon])
    tops = courses + np.sign(look) * math.pi / 2 if turns_its_picture(plan.mission) else courses
    return unit_vectors(courses + math.pi / 2, math.pi / 2 - look), tops


def frames_of(plan: Plan, recording: Recording, alignment: Alignment) -> list[PictureFrames]:
    """Return a flight's pictures, once for each way that its mount's angles can be read."""
    mission = plan.mission
    camera = camera_in(mission.vehicle)
    taken = recording.pictures or _as_planned(plan, recording, alignment)
    which = recording.samples.nearest(taken.time)
    courses = recording.samples.course[which]
    attitude = (recording.attitude or attitude_along(mission, recording.samples)).part(which)
    planned, planned_tops = _planned_aims(plan, recording.samples, alignment, which, courses)
    aims = [(nearest_within_limits(camera, planned, attitude), planned_tops)]
    if camera.fixed:
        aims = [(fixed_boresight(camera, attitude), attitude.nose)]
    elif recording.boresight and not recording.is_only_commanded:
        aims = []
        for reading in recording.boresight:
            logged = reading[which]
            # A mount keeps the horizon level, so the top is the way that it looks.
            tops = np.where(-logged[:, 2] > _NADIR_COSINE, courses, np.arctan2(logged[:, 1], logged[:, 0]))
            is_logged = np.isfinite(logged[:, 0])
            aims.append((np.where(is_logged[:, None], logged, planned), np.where(is_logged, tops, planned_tops)))
    if recording.tops is not None:
        is_tagged = np.isfinite(recording.tops)
        assumed, assumed_tops = aims[0]
        tagged = np.where(is_tagged[:, None], recording.boresight[0], assumed)
        aims = [(tagged, np.where(is_tagged, recording.tops, assumed_tops))]
    numbers = taken.number if recording.pictures else None
    return [PictureFrames(numbers, taken.x + 1j * taken.y, taken.height, courses, *aim) for aim in aims]
