"""What both autopilots share: stepping through items, and working the camera."""

import cmath
import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...autopilot.items import Command, Item
from ...faults import Fault, Subject
from ...values.errors import InputError
from .airframe import Airframe
from .payload import Payload

# A straight climb, and a landing that floats past its place, steer for a point this far ahead.
_PAD_METRES = 10.0
_FAR_METRES = 1e5


@dataclass(frozen=True)
class Step:
    """An item, with its place in the mission's frame if it has one."""

    item: Item
    point: complex | None
    height: float = 0.0
    is_on_the_spot: bool = False

    @property
    def climbs_straight(self) -> bool:
        """Whether it holds its course until it has its height, as a take-off does."""
        return self.item.is_takeoff or self.item.command == Command.CLIMB_STRAIGHT


def unit(vector: complex) -> complex:
    return vector / abs(vector) if vector else 1 + 0j


def along(vector: complex, direction: complex) -> complex:
    """Return a vector's part along a direction, and i times its part to the left."""
    return vector * unit(direction).conjugate()


class ParameterValues:
    """An autopilot's parameters. Calling it reads one, with its default and its range."""

    def __init__(self, values: Mapping[str, float]) -> None:
        self._values = values

    def __call__(self, name: str, default: float, low: float, high: float) -> float:
        value = self._values.get(name, default)
        if not low <= value <= high:
            raise InputError(
                Fault(
                    "parameter_wrong",
                    "{name} must be from {low:g} to {high:g}, not {value:g}",
                    subjects=[Subject("parameter", name)],
                    name=name,
                    low=low,
                    high=high,
                    value=value,
                )
            )
        return value


class Pilot(ABC):
    """A model of an autopilot's way through its mission.

    It steers sideways alone, and is told its `height`. A landing is its last step, and ends only on the ground.
    """

    title: str
    # How much of its circle a loiter to a height is flown for at least.
    least_loiter_turn: float

    def __init__(self, steps: list[Step], aircraft: Airframe, camera: Payload) -> None:
        self.steps = steps
        self.aircraft = aircraft
        self.camera = camera
        self.index = 0
        self.previous = aircraft.position
        self.is_done = False
        self.is_at_height = True  # of the present item, as far as is known
        self.height = -math.inf
        # A second lap shows how all are flown, so only a flight whose battery counts needs more.
        self.flies_every_lap = False
        self.step = steps[0]  # the present one, with its place
        self._jumps: Counter[int] = Counter()
        self._far_ahead: complex | None = None
        self._is_over_the_pad = False
        self.swept = 0.0  # round the present loiter's centre
        self._bearing: complex | None = None

    @property
    def is_hovering(self) -> bool:
        if self.step.item.is_landing:
            return self._is_over_the_pad
        return self.step.climbs_straight and self.aircraft.can_hover

    @property
    def is_committed_to_land(self) -> bool:
        """Whether a failsafe would let the landing go on."""
        return self.step.item.is_landing

    def _takes_jump(self, index: int) -> bool:
        goal, repeats = self.steps[index].item.params[:2]
        if repeats < 0:
            return goal > index or not self._jumps[index]
        return self._jumps[index] < (repeats if self.flies_every_lap else min(repeats, 1))

    def following(self, index: int, *, jump: bool = False) -> int:
        """Return the next item's index. With `jump`, the jumps on the way count as taken."""
        index += 1
        for _ in self.steps:
            if index >= len(self.steps) or self.steps[index].item.command != Command.JUMP:
                return index
            if not self._takes_jump(index):
                index += 1
                continue
            if jump:
                self._jumps[index] += 1
            index = int(self.steps[index].item.params[0])
        # These jumps only lead to each other.
        return len(self.steps)

    def next_place(self) -> Step | None:
        index = self.index
        for _ in self.steps:
            index = self.following(index)
            if index >= len(self.steps):
                break
            if self.steps[index].item.steers and self.steps[index].point is not None:
                return self.steps[index]
        return None

    def advance(self) -> list[Step]:
        """Go on to the next item that takes time, and return those passed on the way."""
        passed: list[Step] = []
        self.swept = 0.0
        self._bearing = None
        self._far_ahead = None
        while (index := self.following(self.index, jump=True)) < len(self.steps):
            self.index = index
            step = self.steps[index]
            if step.item.is_loiter and step.point is None:
                step = replace(step, point=self.aircraft.position, is_on_the_spot=True)
            if step.item.command == Command.GATE or step.item.steers:
                self.step = step
                return passed
            passed.append(step)
        self.is_done = True
        return passed

    def has_circled(self, step: Step, loops: float) -> bool:
        """Tell whether a loiter has had its loops, and one that changes height has reached it."""
        if step.item.command != Command.LOITER_TO_ALTITUDE:
            return self.swept > loops * math.tau
        # One that a return starts is left as soon as it is high enough.
        return self.is_at_height and self.swept > (0.0 if step.is_on_the_spot else self.least_loiter_turn)

    def sweep(self, centre: complex, radius: float) -> None:
        bearing = self.aircraft.position - centre
        if self._bearing:
            self.swept += math.copysign(1, radius) * cmath.phase(bearing / self._bearing)
        self._bearing = bearing

    def climb_straight(self, step: Step) -> tuple[float, bool]:
        """Hold the course on which a climb began. Return the acceleration, and whether it has its height."""
        if self._far_ahead is None:
            self.previous = self.aircraft.position
            self._far_ahead = self.previous + unit(self.aircraft.velocity) * _FAR_METRES
        return self.follow_line(self._far_ahead), self.height >= step.height

    def land(self, touchdown: complex) -> float:
        """Follow the centre line to the touchdown and past it. Return the acceleration."""
        line = touchdown - self.previous or self.aircraft.velocity
        if self.step.item.command == Command.VTOL_LAND:
            self._is_over_the_pad |= along(self.aircraft.position - touchdown, line).real >= 0
            # After an abort, it may begin by hovering there.
            self._is_over_the_pad |= abs(touchdown - self.previous) < _PAD_METRES
        return self.follow_line(touchdown + unit(line) * _FAR_METRES)

    @abstractmethod
    def follow_line(self, goal: complex) -> float:
        """Return the sideways acceleration that holds the line from `previous` to a goal."""

    @abstractmethod
    def steer(self) -> float:
        """Run the mission for one step, and return the sideways acceleration to ask for."""
