"""Refusals and warnings, each with the things that cause it and any fix that one click can make."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...errors import (
    EnduranceError,
    InfeasibleError,
    InitialTimeError,
    InputError,
    PlannerError,
    TourTimeError,
)
from ...faults import FieldPath
from ..document.placing import Placing
from ..document.reading import Reading
from ..document.things import STATIONS, Thing
from ..document.values import Values, value_at

_MOST_SHOWN = 50


@dataclass(frozen=True)
class Fix:
    """Some edits, and the words on their button."""

    title: str
    edits: list[dict[str, Any]]


@dataclass(frozen=True)
class Problem:
    """A refusal or a warning. `things` are the ids of those that it is about, and `path` leads to any one field."""

    message: str
    is_refusal: bool
    things: list[str]
    path: FieldPath = ()
    fixes: list[Fix] = field(default_factory=list)


def _setting(title: str, path: FieldPath, value: Any) -> Fix:
    return Fix(title, [{"do": "set", "path": path, "value": value}])


class Blame:
    """Finds which things of one mission a message is about."""

    def __init__(self, values: Values, things: Sequence[Thing]) -> None:
        self._values = values
        self._things = things

    def _named_in(self, message: str, targets: Iterable[str] = ()) -> list[str]:
        names = {*targets}
        found = []
        for thing in self._things:
            if thing.kind in (*STATIONS, "boundary"):
                is_named = re.search(rf"\b[Tt]he {thing.kind}\b", message) is not None
            else:
                is_named = thing.name in names or f"'{thing.name}'" in message or repr(thing.name) in message
            if is_named:
                found.append(thing.id)
        return found

    def warnings(self, messages: Iterable[str]) -> list[Problem]:
        problems = []
        for message in list(dict.fromkeys(messages))[:_MOST_SHOWN]:
            fixes = []
            if "terrain: flat" in message and not value_at(self._values, ["terrain"]):
                fixes.append(_setting("The ground is level", ("terrain",), "flat"))
            problems.append(Problem(message, False, self._named_in(message), fixes=fixes))
        return problems

    def _limit_fixes(self, error: InfeasibleError) -> list[Fix]:
        fixes = []
        if isinstance(error, (TourTimeError, EnduranceError)) and error.sorties:
            fixes.append(_setting(f"Allow {error.sorties} sorties", ("max_sorties",), error.sorties))
        if isinstance(error, (InitialTimeError, TourTimeError)) and math.isfinite(error.smallest):
            key = "max_initial_time" if isinstance(error, InitialTimeError) else "max_tour_time"
            if value_at(self._values, [key]):
                fixes.append(_setting(f"Allow {math.ceil(error.smallest)} s", (key,), math.ceil(error.smallest)))
        return fixes

    def _move_fixes(self, error: InfeasibleError) -> list[Fix]:
        move = error.move
        if move is None or not value_at(self._values, [move.place]):
            return []
        if "z" in move.coordinates:
            return [_setting(f"Start at {move.coordinates['z']:g} m", (move.place, "z"), move.coordinates["z"])]
        place = Placing(self._values).chart.places((move.coordinates["x"], move.coordinates["y"]))[0]
        return [Fix(f"Move the {move.place} clear", [{"do": "move", "path": [move.place], "place": place}])]

    def _gap_fixes(self, error: InfeasibleError) -> list[Fix]:
        scanned = [each for each in self._things if each.name in error.targets and each.kind in ("line", "area")]
        edits = [
            {"do": "set", "thing": each.id, "path": ["allow_gaps"], "value": True} for each in scanned if each.path
        ]
        return [Fix("Allow gaps", edits)] if edits and "allow_gaps" in str(error) else []

    def _under(self, path: FieldPath) -> list[str]:
        return [each.id for each in self._things if each.path and path[: len(each.path)] == each.path]

    def refusals(self, error: PlannerError) -> list[Problem]:
        if isinstance(error, InputError):
            return [
                Problem(fault.message, True, self._under(fault.path) or self._named_in(fault.message), fault.path)
                for fault in error.faults[:_MOST_SHOWN]
            ]
        if not isinstance(error, InfeasibleError):
            return [Problem(str(error), True, self._named_in(str(error)))]
        fixes = self._limit_fixes(error) + self._move_fixes(error) + self._gap_fixes(error)
        return [Problem(str(error), True, self._named_in(str(error), error.targets), fixes=fixes)]


def problems_of(reading: Reading, refusal: PlannerError | None, warnings: Iterable[str]) -> list[Problem]:
    """Return what the page shows of a mission's faults, or else of the planner's refusal, and of some warnings."""
    blame = Blame(reading.values, reading.things)
    error = reading.error or refusal
    return (blame.refusals(error) if error else []) + blame.warnings(warnings)
