"""What a replanned route promises to the next replan: the round that it keeps, and each target's deadline."""

from dataclasses import replace
from typing import NamedTuple

from ...faults import Fault, Figure
from ...faults.fault import within
from ...faults.parts import Subject, subjects_of
from ...geometry.measures.clock import timed_visits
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


def _lateness_warning(tours_late: dict[str, float], seconds: float) -> Fault:
    names = sorted(tours_late, key=tours_late.__getitem__, reverse=True)
    return Fault(
        "target_late",
        "imaged over half a tour later than was planned, by up to {late:.0f}: {names}",
        subjects=subjects_of("target", names),
        late=Figure(seconds, "s"),
        names=listing(names),
    )


def promised(part: Plan, agenda: Agenda, drift_room: float) -> Promised:
    """Return a route that continues a flight, with the round that it keeps and its targets' deadlines."""
    route = part.route
    resumed = route.continuation or Continuation(0.0)
    standings = _standings(part, agenda)
    completing = _completing_visits(part, standings)
    turns = [standing.turn for standing in standings]
    first_repeat = turns.index(IMAGED) if IMAGED in turns else len(turns)
    targets = {target.name: target for target in part.mission.targets}
    ends = [each.ends for each in timed_visits(part)]
    waiting = set()
    deadlines = {}
    seconds_late = {}
    for name, index in completing.items():
        deadline = agenda.deadlines.get(name)
        if deadline and name != resumed.target and name not in agenda.changed:
            seconds_late[name] = ends[index] - deadline.due
        if deadline is None or (name in agenda.renewable and ends[index] > deadline.limit(MOST_TOURS_LATE)):
            deadline = RevisitDeadline(targets[name], ends[index], route.tour_time)
        deadlines[name] = deadline
        if index < first_repeat or (name in agenda.waiting and name not in agenda.changed):
            waiting.add(name)
    this_round = max((completing[name] + 1 for name in waiting), default=0) % len(route.visits)
    if resumed.target:
        # A dwell waits until it has really been flown.
        waiting = {resumed.target} if route.aircraft in agenda.ending_rounds else {*waiting, resumed.target}
        deadlines[resumed.target] = agenda.deadlines[resumed.target]
    continuation = replace(
        resumed,
        waiting=sorted(waiting or deadlines),
        deadlines=[(name, each.due, each.tour_time) for name, each in deadlines.items()],
        drift_room=drift_room,
        this_round=this_round if part.mission.has_scans else 0,
    )
    implied = completing_visits(replace(route, continuation=continuation))
    continuation = replace(continuation, completing_visits=sorted(completing.items() - implied.items()))
    warnings = []
    tours_late = {name: seconds / max(agenda.deadlines[name].tour_time, 1.0) for name, seconds in seconds_late.items()}
    if late := {name: tours for name, tours in tours_late.items() if tours > _TOURS_LATE_WARNED_OF}:
        warnings.append(_lateness_warning(late, max(seconds_late[name] for name in late)))
    if WAITING in turns[first_repeat:]:
        warning = Fault("order_not_kept", "no tour within the limits was found that keeps the order of this round")
        if route.aircraft:
            warning = within(f"aircraft '{route.aircraft}'", warning, Subject("aircraft", route.aircraft))
        warnings.append(warning)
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
