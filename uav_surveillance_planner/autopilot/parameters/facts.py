"""What the table needs to know about one mission."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from ...geometry.track import height_of
from ...values.aircraft_performance import planned_bank
from ..export_context import ExportContext
from ..items import Command, Frame, Item
from ..transits.circuits import circle_size
from ..transits.returns import Return

# With less roll than this beyond the plan's bank, roll saturates and loops swing tens of metres wide.
_ROLL_RESERVE_DEG = 22
_STEEPEST_DEG = 65


@dataclass(frozen=True)
class MissionFacts:
    """A finished mission, and the figures that its parameters are worked out from.

    Attributes:
        context: the plan, the autopilot and the user's choices.
        items: the undisturbed flight, from home.
        has_fence: whether a fence goes with it.
        failsafe: the planned return, if there is one.
    """

    context: ExportContext
    items: Sequence[Item]
    has_fence: bool
    failsafe: Return | None

    @cached_property
    def all_items(self) -> list[Item]:
        """The items after home, with those of the returns."""
        return [*self.items[1:], *(self.failsafe.items if self.failsafe else ())]

    def has(self, *commands: Command) -> bool:
        return any(item.command in commands for item in self.all_items)

    @property
    def wait_radius(self) -> int:
        """The metres of radius of the timed loiters that wait, or 0 with none."""
        timed = (item for item in self.items if item.is_wait and item.command == Command.LOITER_TIME)
        return next((round(abs(item.radius)) for item in timed), 0)

    @property
    def bank_deg(self) -> float:
        return math.degrees(planned_bank(self.context.mission))

    @property
    def roll_limit_deg(self) -> int:
        bank = self.bank_deg
        return math.ceil(max(min(bank + _ROLL_RESERVE_DEG, _STEEPEST_DEG), min(bank + 5, 89)))

    @property
    def circle_radius(self) -> float:
        return circle_size(self.context.mission)

    @property
    def home_z(self) -> float:
        return self.context.ground(self.context.home, "home")

    def _height_above_home(self, item: Item) -> float:
        if item.frame == Frame.ABOVE_HOME:
            return item.altitude
        return item.altitude - self.items[0].altitude

    def _distance_from_home(self, item: Item) -> float:
        return abs(self.context.point_of(item) - self.context.home)

    @cached_property
    def _flown(self) -> list[Item]:
        """The items that are flown to, between the take-off and the landing."""
        placed = [item for item in self.all_items if item.steers and item.has_place]
        return [item for item in placed if not item.is_takeoff and not item.is_landing]

    @property
    def highest(self) -> float:
        """The most metres above home, in the flight or a return."""
        heights = [self._height_above_home(item) for item in self._flown]
        if self.failsafe:
            heights.append(self.failsafe.z - self.home_z)
        return max(heights)

    @property
    def lowest(self) -> float:
        """The fewest metres above home between the take-off and the landing. In a valley they are negative."""
        return min(map(self._height_above_home, self._flown))

    @property
    def lowest_visit(self) -> float:
        """The fewest metres above home at a target."""
        plan = self.context.plan
        heights = [height_of(plan.mission, visit.pose) for visit in plan.route.visits]
        return min(heights) - self.home_z

    @cached_property
    def farthest(self) -> float:
        """The most metres from home."""
        return max(self._distance_from_home(item) + abs(item.radius) for item in self._flown)

    @property
    def first_distance(self) -> float:
        """The metres from home to the first item that is flown to."""
        return self._distance_from_home(next(item for item in self.items[1:] if item.steers))

    @cached_property
    def _last_legs(self) -> list[tuple[Item, Item]]:
        """Each landing, after the item that it is approached from."""
        placed = [item for item in self.all_items if item.steers and item.has_place]
        return [(before, item) for before, item in pairwise(placed) if item.is_landing]

    def _length(self, leg: tuple[Item, Item]) -> float:
        return max(abs(self.context.point_of(leg[1]) - self.context.point_of(leg[0])), 1.0)

    @property
    def shortest_last_leg(self) -> float:
        return min(map(self._length, self._last_legs))

    @property
    def glide(self) -> float:
        """The radians of the flight's own approach."""
        leg = self._last_legs[0]
        return math.atan2(self._height_above_home(leg[0]) - self._height_above_home(leg[1]), self._length(leg))

    @property
    def abort_height(self) -> int:
        """The metres above the field to which a planned go-around climbs, or 0 with none."""
        if self.failsafe is None or self.failsafe.abort_height is None:
            return 0
        return math.ceil(self.failsafe.abort_height)

    @property
    def return_destination_z(self) -> float:
        """The ground's height where a return ends."""
        context = self.context
        if self.failsafe and self.failsafe.lands and context.options.landing:
            return context.ground(complex(*context.frame.to_local(*context.options.landing[:2])), "home")
        return self.home_z

    @property
    def return_height(self) -> float:
        """The metres above sea level, or above flat ground, of the highest return."""
        return self.failsafe.z if self.failsafe else self.home_z + self.highest

    @property
    def waiting_height(self) -> float:
        """The same, for the circle that a return ends on."""
        return (self.failsafe.circle.z if self.failsafe else None) or self.return_height
