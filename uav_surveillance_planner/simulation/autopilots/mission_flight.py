"""Flies a mission's items under a model of its autopilot, and judges the flight."""

from collections.abc import Mapping, Sequence

from ...autopilot.export_context import ExportContext
from ...autopilot.items import Command, Frame, Item
from ...compute.budget import Budget
from ...faults import Fault, Figure
from ...review.alignment import align
from ...review.outcome import UNFINISHED, FlightReview, assess
from ...review.returns import assess_return
from ...values.errors import InputError
from ..endurance import with_endurance
from ..flight import check_duration
from .failsafe import go_around_steps, return_steps
from .model_run import ModelRun, flight_seconds, launch_of
from .pilot import ParameterValues, Step

__all__ = ["MissionFlight", "flight_seconds", "steps_of"]

# The model may be wrong by this many metres, so a verdict that hangs on less is a failure.
ALLOWANCE = 3.0


def _height_of(context: ExportContext, item: Item, home: Item) -> float:
    """Return an item's height as the plan gives heights: above flat ground, or over terrain above sea level."""
    if item.frame == Frame.SEA_LEVEL:
        return item.altitude - (home.altitude if context.elevation is None else context.elevation)
    if item.frame == Frame.ABOVE_HOME:
        return item.altitude + context.ground(launch_of(context), "home")
    return item.altitude


def steps_of(context: ExportContext, items: Sequence[Item]) -> list[Step]:
    steps = []
    known = set(Command)
    for index, item in enumerate(items):
        if item.command not in known and item.command < 100:
            raise InputError(
                Fault(
                    "cannot_simulate",
                    "item {item}: command {command} is not modelled",
                    item=index,
                    command=item.command,
                )
            )
        if item.command == Command.JUMP and not 0 < item.params[0] < len(items):
            raise InputError(Fault("cannot_simulate", "item {item} jumps to an item that is not there", item=index))
        point = context.point_of(item) if item.has_place else None
        if item.command == Command.RETURN_TO_LAUNCH:
            point = context.home
        steps.append(Step(item, point, _height_of(context, item, items[0])))
    # With no zone to cross, the way home is of no interest.
    return steps if context.mission.has_zones else [s for s in steps if s.item.command != Command.RETURN_TO_LAUNCH]


class MissionFlight:
    """A mission's items, flown under a model of its autopilot with the aircraft's `parameters`."""

    def __init__(
        self, context: ExportContext, items: Sequence[Item], parameters: Mapping[str, float], budget: Budget
    ) -> None:
        check_duration(flight_seconds(context))
        self._context = context
        self._budget = budget
        self._tuning = ParameterValues(parameters)
        self._steps = steps_of(context, items)

    def _begin(self) -> ModelRun:
        return ModelRun(self._context, self._steps, self._tuning, self._budget)

    def _finish(self, run: ModelRun, go_around_at: float | None) -> str:
        """Fly to the end, with any go-around from that many metres above the field. Return that in words."""
        if go_around_at is None:
            run.fly()
            return ""
        if not run.fly(until=lambda: run.pilot.step.item.is_landing):
            raise InputError(
                Fault("cannot_simulate", "go_around_at needs a landing to abort, and this flight has none")
            )
        if go_around_at > run.height_to_land + ALLOWANCE:
            raise InputError(
                Fault(
                    "cannot_simulate",
                    "go_around_at is {given}, but the landing begins {height:.0f} above the field",
                    given=Figure(go_around_at, "m"),
                    height=Figure(run.height_to_land, "m"),
                )
            )
        run.fly(until=lambda: run.height_to_land <= go_around_at)
        here = run.pilot.aircraft.position
        run.switch_to(go_around_steps(self._context, self._steps, self._tuning, here, run.altitude.height))
        run.fly()
        return f"a go-around from {go_around_at:g} m, "

    def whole(self, go_around_at: float | None = None) -> FlightReview:
        """Fly the mission to its end. With `go_around_at`, abort its landing that many metres above the field."""
        run = self._begin()
        go_around = self._finish(run, go_around_at)
        recording = run.recording(f"{go_around}flown on a model of {run.pilot.title}")
        review = assess(self._context.plan, recording, align(self._context.plan, recording.samples), ALLOWANCE)
        review = with_endurance(review)
        return review if run.is_over else review.failed(UNFINISHED)

    def with_return_at(self, seconds: float, go_around_at: float | None = None) -> FlightReview:
        """Fly until `seconds` on the plan's clock, and then return as a failsafe would.

        That clock starts at a whole flight's lift-off, or at a tour's start. A return waits for the take-off's end.
        """
        context = self._context
        whole = self.whole()
        joined = float(whole.tour.time[0]) if len(whole.tour.time) else 0.0
        began = 0.0 if context.flight and context.flight.takeoff else joined
        last = float(whole.recording.samples.time[-1]) - began
        if seconds > last:
            raise InputError(
                Fault(
                    "cannot_simulate",
                    "return_at is {given}, but the mission ends {seconds:.0f} after its start",
                    given=Figure(seconds, "s"),
                    seconds=Figure(last, "s"),
                )
            )
        run = self._begin()
        ordered = max(began + seconds, joined)
        run.fly(until=lambda: run.seconds >= ordered)
        source = f"a return after {seconds:g} s, "
        if run.pilot.is_committed_to_land:
            source += "which lets the landing go on, "
        else:
            here = run.pilot.aircraft.position
            run.switch_to(return_steps(context, self._steps, self._tuning, here, run.altitude.height))
        source += self._finish(run, go_around_at)
        recording = run.recording(f"{source}flown on a model of {run.pilot.title}")
        review = with_endurance(assess_return(context.plan, recording, ordered, ALLOWANCE))
        return review if run.is_over else review.failed(Fault("unfinished", "the return did not end"))
