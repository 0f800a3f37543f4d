"""Makes a recording of some pictures, which have places but no track between them."""

import math
import re
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from ...compute.arrays import Floats, Ints, Places
from ...faults import Fault
from ...formats.read.pictures.geotag import Geotag
from ...geometry.pointing import Attitude, balanced_attitude
from ...review.alignment import Alignment
from ...review.logs.matching import RouteTrack
from ...review.recording import Pictures, Recording, Samples
from ...values import validation as check
from ...values.plan import Plan

# Three pictures lie on one lane if the line through them bends by less than this.
_STRAIGHT = math.radians(15)
_LEAST_STEP_METRES = 1.0


def _courses(places: Places) -> Floats:
    """Return the course at each of some pictures that are in the order taken; NaN where its neighbours do not tell."""
    if len(places) < 3:
        return np.full(len(places), math.nan)
    steps = np.diff(places)
    bends = np.abs(np.angle(steps[1:] * steps[:-1].conj()))
    bends[np.minimum(np.abs(steps[1:]), np.abs(steps[:-1])) < _LEAST_STEP_METRES] = math.inf
    # A picture is the last, the middle or the first of three. The straightest of those gives its course.
    bends = np.pad(bends, 2, constant_values=math.inf)
    chords = np.pad(np.angle(places[2:] - places[:-2]), 2)
    index = np.arange(len(places))
    best = index + np.argmin([bends[index + k] for k in range(3)], axis=0)
    return np.where(bends[best] < _STRAIGHT, chords[best], math.nan)


def are_in_lanes(places: Places) -> bool:
    """Tell whether most of some pictures lie in line with those listed beside them, as they do in the order taken."""
    return bool(np.isfinite(_courses(places)).mean() >= 0.5)


def _order_taken(geotags: Sequence[Geotag], places: Places, track: RouteTrack) -> Ints:
    """Order pictures by their times, or else as listed. If neither makes lanes of them, order them along the plan."""
    orders = [np.arange(len(geotags))]
    if all(each.time is not None for each in geotags):
        orders.insert(0, np.argsort([each.time or 0.0 for each in geotags], kind="stable"))
    for order in orders:
        if are_in_lanes(places[order]):
            return order
    return np.argsort(track.nearest_to(places)[1], kind="stable")


def _numbers(geotags: Sequence[Geotag]) -> Ints:
    """Return the numbers in the pictures' names if those tell them apart, or else count the pictures from 1."""
    digits = [re.findall(r"\d{1,9}", PurePosixPath(each.name).stem) for each in geotags]
    if all(digits) and geotags[0].is_named:
        for position in range(1, min(map(len, digits)) + 1):
            numbers = np.array([int(own[-position]) for own in digits])
            if len(np.unique(numbers)) == len(numbers):
                return numbers
    return np.arange(1, len(geotags) + 1)


def _attitude(route: Plan, geotags: Sequence[Geotag], courses: Floats, curvature: Floats) -> Attitude:
    """Return the aircraft's attitudes as tagged, or else as planned."""
    nose, bank, pitch = balanced_attitude(route.mission, courses, curvature)
    for index, each in enumerate(geotags):
        if each.airframe:
            nose[index] = math.pi / 2 - math.radians(each.airframe.yaw)
            bank[index] = -math.radians(each.airframe.roll)
            pitch[index] = math.radians(each.airframe.pitch)
    return Attitude(nose, bank, pitch)


def _notice_assumed_pointing(route: Plan, geotags: Sequence[Geotag]) -> None:
    camera = route.mission.vehicle.camera
    is_fixed = camera is not None and camera.fixed
    lacking = sum(not (each.pointing or (is_fixed and each.airframe)) for each in geotags)
    if lacking:
        which = "" if lacking == len(geotags) else f" for {lacking} of {len(geotags)} pictures"
        check.notice(
            Fault(
                "pointing_unknown",
                "does not say where the camera pointed{which}, so the planned pointing is assumed",
                which=which,
                count=lacking,
            )
        )


def recording_of_pictures(
    route: Plan, track: RouteTrack, geotags: Sequence[Geotag], places: Places, heights: Floats, source: str
) -> tuple[Recording, Alignment]:
    """Return a recording with a sample for each picture, and where each lies on the route."""
    order = _order_taken(geotags, places, track)
    geotags = [geotags[index] for index in order.tolist()]
    places = places[order]
    courses = _courses(places)
    courses = np.where(np.isnan(courses), track.trace.yaw[track.nearest_to(places)[1]], courses)
    # A camera's clock is too coarse, and a table may have none, so the pictures are timed by the distance between them.
    steps = np.maximum(np.abs(np.diff(places, prepend=places[:1])), _LEAST_STEP_METRES)
    samples = Samples(np.cumsum(steps) / route.mission.vehicle.speed, places.real, places.imag, heights[order], courses)
    distances, nearest = track.nearest(samples)
    curvature = np.where(distances < track.reach, track.trace.curvature[nearest], 0.0)
    names = tuple(each.name for each in geotags)
    pointing = np.array([each.pointing or (math.nan,) * 4 for each in geotags])
    is_pointed = bool(np.isfinite(pointing).any())
    _notice_assumed_pointing(route, geotags)
    recording = Recording(
        source=source,
        samples=samples,
        pictures=Pictures(_numbers(geotags), samples.time, samples.x, samples.y, samples.height),
        boresight=(pointing[:, :3],) if is_pointed else (),
        attitude=_attitude(route, geotags, courses, curvature),
        is_only_pictures=True,
        picture_names=names,
        tops=pointing[:, 3] if is_pointed else None,
    )
    return recording, Alignment(slice(0, len(places)), track.visit_ahead(nearest), distances, 0, 0.0)
