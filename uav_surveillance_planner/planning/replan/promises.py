"""What a replanned route promises to the next replan: the round that it keeps, and each target's deadline."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ...faults import Fault, Figure
from ...faults.fault import within
from ...faults.parts import Subject, subjects_of
from ...geometry.measures.clock import timed_visits
from ...geometry.timing import path_time
from ...values.flight_state import RevisitDeadline, completing_visits
from ...values.plan import Continuation, Plan, Route
from ...values.validation import listing
from ..evaluate.model import ANY_TURN, IMAGED, WAITING
from .agenda import Agenda, Standing

# How many tours late a replan may make a target. It leaves room for an aircraft that is a little slower than planned.
MOST_TOURS_LATE = 0.45
_TOURS_LATE_WARNED_OF = 0.5


class Promised(NamedTuple):
    """A route with its round and its deadlines, and the warnings of what it does not keep."""

    route: Route
    warnings: list[Fault]


def _standings(part: Plan, agenda: Agenda) -> list[Standing]:
    """Return the standing of each visit of a route."""
    targets = {target.name: target for target in part.mission.targets}
    standings = []
    for visit in part.route.visits:
        if part.mission.is_base(visit.target):
            standings.append(Standing(ANY_TURN))
        elif visit.scan:
            # Missions of points do not wait for shapely.
            from .scan_progress import strip_of

            target = targets[visit.target]
            standings.append(agenda.standing_of_strip(target, strip_of(visit, part.mission, target)))
        else:
            standings.append(agenda.standing_of(targets[visit.target]))
    return standings


def _completing_visits(part: Plan, standings: list[Standing]) -> dict[str, int]:
    """Return the index of each target's last visit that is needed, or else of its last."""
    visits = [(name, index) for index, name in enumerate(part.route.order) if not part.mission.is_base(name)]
    return dict(visits) | {name: index for name, index in visits if standings[index].is_needed}


def _deadlines(part: Plan, agenda: Agenda, ends: Mapping[str, float]) -> dict[str, RevisitDeadline]:
    """Return the deadline of each target of a route, given the seconds at which it is complete."""
    deadlines = {}
    for target in part.mission.targets:
        name = target.name
        deadline = agenda.deadlines.get(name)
        if deadline is None or (name in agenda.renewable and ends[name] > deadline.limit(MOST_TOURS_LATE)):
            deadline = RevisitDeadline(target, ends[name], part.route.tour_time)
        deadlines[name] = deadline
    return deadlines


def _lateness_warnings(agenda: Agenda, ends: Mapping[str, float]) -> list[Fault]:
    """Name the targets that are over half a tour late, the latest first. A target that counts as new is never late."""
    seconds_late = {}
    for name in ends.keys() & agenda.deadlines.keys() - agenda.changed:
        deadline = agenda.deadlines[name]
        if ends[name] > deadline.limit(_TOURS_LATE_WARNED_OF):
            seconds_late[name] = ends[name] - deadline.due
    if not seconds_late:
        return []
    names = sorted(seconds_late, key=lambda name: (-seconds_late[name], name))
    warning = Fault(
        "target_late",
        "imaged over half a tour later than was planned, by up to {late:.0f}: {names}",
        subjects=subjects_of("target", names),
        late=Figure(seconds_late[names[0]], "s"),
        names=listing(names),
    )
    return [warning]


def _order_warning(aircraft: str | None) -> Fault:
    warning = Fault("order_not_kept", "no tour within the limits was found that keeps the order of this round")
    return within(f"aircraft '{aircraft}'", warning, Subject("aircraft", aircraft)) if aircraft else warning


def promised(part: Plan, resumed: Continuation, agenda: Agenda, drift_room: float) -> Promised:
    """Return a route that continues a flight, with the round that it keeps and its targets' deadlines."""
    route = part.route
    standings = _standings(part, agenda)
    completing = _completing_visits(part, standings)
    turns = [standing.turn for standing in standings]
    first_repeat = turns.index(IMAGED) if IMAGED in turns else len(turns)
    still_waiting = agenda.waiting - agenda.changed
    waiting = {name for name, index in completing.items() if index < first_repeat or name in still_waiting}
    visits = timed_visits(part)
    ends = {name: visits[index].ends for name, index in completing.items()}
    if resumed.target:
        # A dwell waits until it has really been flown.
        waiting = {resumed.target} if route.aircraft in agenda.ending_rounds else {*waiting, resumed.target}
        ends[resumed.target] = path_time(part.mission, part.mission.start.yaw, route.initial[: resumed.segment + 1])
    deadlines = _deadlines(part, agenda, ends)
    continuation = replace(
        resumed,
        waiting=sorted(waiting or deadlines),
        deadlines=[(name, each.due, each.tour_time) for name, each in deadlines.items()],
        drift_room=drift_room,
        completing_visits=sorted(completing.items() - completing_visits(route).items()),
    )
    warnings = _lateness_warnings(agenda, ends)
    if WAITING in turns[first_repeat:]:
        warnings.append(_order_warning(route.aircraft))
    return Promised(replace(route, continuation=continuation), warnings)


def most_tours_late(plan: Plan) -> float:
    """Return how late a replan is for the deadline that it misses by most, in tours."""
    most = 0.0
    for part in plan.parts:
        resumed = part.route.continuation
        if resumed is None or not resumed.deadlines:
            continue
        completing = completing_visits(part.route)
        visits = timed_visits(part)
        for name, due, tour_time in resumed.deadlines:
            if name != resumed.target:
                most = max(most, (visits[completing[name]].ends - due) / max(tour_time, 1.0))
    return most
