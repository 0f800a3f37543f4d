"""What a simulated whole flight leaves of its endurance, by the plan's own formula."""

from dataclasses import replace

import numpy as np

from ..compute.arrays import Floats
from ..faults import Fault, Figure
from ..geometry.measures.endurance import shortfall_of
from ..geometry.measures.samples import Samples
from ..review.outcome import FlightReview
from ..review.safety.ground import when_and_where
from ..values.mission_parts import Vehicle


def with_endurance(review: FlightReview) -> FlightReview:
    """Return a simulation's review with the endurance that is left at its end, and a fault if there is none."""
    vehicle = review.plan.mission.vehicle
    if vehicle.endurance is None or review.plan.route.flight is None:
        return review
    samples = review.recording.samples
    left = vehicle.endurance - shortfall_of(review.plan.route) - _used(vehicle, samples)
    recording = replace(review.recording, battery=left / vehicle.endurance)
    review = replace(review, recording=recording, endurance_left=float(left[-1]))
    if left[-1] > 0:
        return review
    moment = when_and_where(review.plan, samples, int((left <= 0).argmax()))
    wording = "the battery would be empty {moment}, {shortfall:.0f} of endurance short"
    return review.failed(Fault("battery_empty", wording, moment=moment, shortfall=Figure(float(-left[-1]), "s")))


def _used(vehicle: Vehicle, samples: Samples) -> Floats:
    """Return the seconds of endurance used by each sample: its time, with climbing and hovering at their costs."""
    seconds = np.diff(samples.time)
    climbed = np.maximum(np.diff(samples.height), 0.0)
    costs = seconds + climbed * vehicle.glide_ratio / vehicle.speed
    if vehicle.hover:
        is_hovering = (np.diff(samples.x) == 0) & (np.diff(samples.y) == 0)
        costs[is_hovering] = seconds[is_hovering] * vehicle.hover.cost
    return np.append(0.0, np.cumsum(costs))
