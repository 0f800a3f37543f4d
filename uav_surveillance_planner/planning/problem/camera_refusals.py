"""Refusals that name the camera's limit which binds, with figures that would do."""

import copy
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...compute.arrays import Floats
from ...compute.budget import Budget
from ...faults import Fault, Figure, Subject
from ...faults.phrases import phrase, strung
from ...values.camera import Camera
from ...values.errors import InfeasibleError, NoRouteFoundError
from ..refusing.advice import Fix, offering, setting
from ..space.camera.description import write_limits
from ..space.seams.records import BLOCKED
from .pose_projection import projected_stops
from .problem import Problem

# Advised limits are whole multiples of these.
_DEGREES = 5
_SHARE = 0.05


@dataclass(frozen=True)
class _Trial:
    """Some guesses at one target's pose, to be tried under other limits."""

    problem: Problem
    index: int
    guesses: Floats
    heights: Floats
    budget: Budget

    def serves(self, camera: Camera, least_share: float | None = None) -> bool:
        self.budget.check_cancel()
        kernel_data = self.problem.kernel_data
        record = np.array([kernel_data.camera])[0]
        write_limits(record, camera)
        regions = kernel_data.regions[self.index : self.index + 1].copy()
        regions["index"] = 0
        if least_share is not None:
            regions["least_share"] = least_share
        changed = copy.copy(self.problem)
        changed.kernel_data = replace(kernel_data, camera=record, regions=regions)
        return bool(projected_stops(changed, 0, self.guesses, self.heights)["dwell"].min() < BLOCKED)


def _fewest_steps(works: Callable[[int], bool], most: int) -> int | None:
    """Return the fewest steps that work, by bisection; None if even the most do not."""
    if most < 1 or not works(most):
        return None
    too_few = 0
    while most - too_few > 1:
        middle = (too_few + most) // 2
        if works(middle):
            most = middle
        else:
            too_few = middle
    return most


def _widened(limits: tuple[float, float], steps: int, most_deg: int) -> tuple[float, float]:
    """Return limits that are some steps wider each way, in round degrees."""
    low = _DEGREES * (math.ceil(math.degrees(limits[0]) / _DEGREES - 1e-9) - steps)
    high = _DEGREES * (math.floor(math.degrees(limits[1]) / _DEGREES + 1e-9) + steps)
    low = max(low, -most_deg)
    high = min(high, most_deg)
    if high - low >= 360:
        return -math.pi, math.pi
    return math.radians(low), math.radians(high)


def _limit(key: str, limits: tuple[float, float]) -> Fix:
    return setting(("vehicle", "camera", key), [round(math.degrees(end), 6) for end in limits])


def _wider_cameras(trial: _Trial, camera: Camera) -> Iterator[tuple[str, Fix]]:
    """Yield each limit that binds on its own, with the limit that would do."""
    if pan := camera.pan_limits:
        steps = _fewest_steps(lambda steps: trial.serves(replace(camera, pan=_widened(pan, steps, 360))), 37)
        if steps:
            yield _limit("pan_deg", pan).words, _limit("pan_deg", _widened(pan, steps, 360))
    tilt = camera.tilt_limits
    steps = _fewest_steps(lambda steps: trial.serves(replace(camera, tilt=_widened(tilt, steps, 90))), 37)
    if steps:
        yield _limit("tilt_deg", tilt).words, _limit("tilt_deg", _widened(tilt, steps, 90))


def _smaller_share(trial: _Trial, camera: Camera, share: float) -> float | None:
    most = math.ceil(share / _SHARE - 1e-9)
    steps = _fewest_steps(lambda steps: trial.serves(camera, _SHARE * (most - steps)), most - 1)
    return None if steps is None else _SHARE * (most - steps)


def limits_refusal(
    problem: Problem, index: int, guesses: Floats, heights: Floats, budget: Budget
) -> InfeasibleError | None:
    """Return the refusal for a target none of whose guessed poses serves; None if the camera is not why."""
    camera = problem.mission.vehicle.camera
    target = problem.targets[index]
    trial = _Trial(problem, index, guesses, heights, budget)
    if camera is None or not trial.serves(replace(camera, pan=None, tilt=None, fixed=False)):
        return None
    wider = list(_wider_cameras(trial, camera))
    binding = strung((limit for limit, _ in wider), " and ") or phrase(
        "{key.pan_deg} and {key.camera.tilt_deg} together"
    )
    fixes = [Fix(phrase("a camera with {limit}", limit=fix.words), fix.changes) for _, fix in wider]
    fixes = fixes or [Fix("a camera with neither limit")]
    if target.dwells:
        cause = Fault(
            "beyond_camera_limits",
            "no loop was found that keeps target '{name}' within the camera's {limits} "
            "for {share:.0f} of its time{wind}",
            name=target.name,
            limits=binding,
            share=Figure(100 * target.least_share, "%"),
            wind=", crabbed into the wind" if problem.mission.wind.speed else "",
        )
        if share := _smaller_share(trial, camera, target.least_share):
            fixes.insert(0, setting(("min_share",), round(share, 2), [Subject("target", target.name)]))
    else:
        wording = "no pose was found that has target '{name}' within the camera's {limits}"
        cause = Fault("beyond_camera_limits", wording, name=target.name, limits=binding)
    return NoRouteFoundError(offering(cause, fixes)).about([target.name])
