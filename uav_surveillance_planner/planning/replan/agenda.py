"""The agenda of a replan: what the aircraft in the air still have to image, in what turn and by when.

A *round* is one pass over the targets. Those that wait in it come before any that it has imaged, and a new target
joins it if the deadlines allow. A target's *deadline* is set by the first plan that schedules its next imaging.
Deadlines here count from the start of the replan.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from ...values.flight_state import FlightState, FlownSoFar, RevisitDeadline
from ...values.mission import Mission
from ...values.mission_parts import Target
from ...values.plan import Visit
from ..evaluate.model import ANY_TURN, IMAGED, NEW, WAITING
from .changes import has_same_needs, shift_of
from .order_flown import ComingVisit, in_order_flown

if TYPE_CHECKING:
    from ..coverage.laying.strips import Strip
    from .scan_progress import ScannedGround

_LEAST_URGENT_FIRST = (IMAGED, ANY_TURN, NEW, WAITING)


class Standing(NamedTuple):
    """Where a point, or a part of a line or an area, stands in the round.

    Attributes:
        turn: WAITING, IMAGED, NEW or ANY_TURN.
        deadline: the deadline that the search is to keep, if there is one.
        is_needed: False for ground that has been scanned since its target was last complete.
        aircraft: the aircraft whose route has it now.
    """

    turn: int
    deadline: RevisitDeadline | None = None
    is_needed: bool = True
    aircraft: str | None = None

    def urgency(self) -> tuple[bool, int]:
        return self.is_needed, _LEAST_URGENT_FIRST.index(self.turn)


def _is_due_last(standing: Standing, among: Collection[Standing]) -> bool:
    due = standing.deadline.due if standing.deadline else math.inf
    return all(each.deadline.due <= due for each in among if each.deadline)


class Agenda:
    """What the aircraft in the air still have to image.

    Attributes:
        visits: for each of those aircraft, the visits of its route that still serve, in the order being flown.
        deadlines: those that the plan in force has, for the targets that are still wanted.
        waiting: the targets that wait in a round.
        changed: the targets that have changed so much that they count as new.
        renewable: the targets that get a new deadline, if the replan cannot keep theirs.
        ending_rounds: the aircraft whose rounds end with the dwell that they are finishing.
    """

    def __init__(
        self, mission: Mission, flown: FlownSoFar, finishing: Mapping[str | None, str], farthest_drift: float
    ) -> None:
        """`finishing` names the target of each dwell that is finished before the search takes over.

        A target counts as new once the way to its new place and back takes over `farthest_drift` tours.
        """
        self._farthest_drift = farthest_drift
        self._mission = mission
        self._targets = {target.name: target for target in mission.targets}
        self._done = set(flown.done)
        self._standings: dict[str, Standing] = dict.fromkeys(flown.done, Standing(IMAGED))
        self._scans: dict[str, list[tuple[Standing, Visit]]] = {}
        self._grounds: dict[str, list[tuple[Standing, ScannedGround]]] = {}
        self.visits: dict[str | None, list[Visit]] = {}
        self.deadlines: dict[str, RevisitDeadline] = {}
        self.waiting: set[str] = set()
        self.changed: set[str] = set()
        self.renewable: set[str] = set(flown.done)
        self.ending_rounds: set[str | None] = set()
        in_force = {route.aircraft for route in flown.plan.routes} if flown.plan else set()
        # An aircraft that was left on an older tour has handed its targets on already.
        states = {name: state for name, state in flown.flight_states.items() if name in in_force}
        withdrawn = [state for name, state in states.items() if name not in mission.aircraft_names]
        self._has_handover = any(self._still_wanted(state.round.waiting) for state in withdrawn)
        for name, state in states.items():
            self._add_round(name, state, finishing.get(name))

    def _still_wanted(self, names: Collection[str]) -> set[str]:
        return (self._targets.keys() & set(names)) - self._done

    def _waiting_in(self, aircraft: str | None, state: FlightState, finishing: str | None) -> set[str]:
        """Return the targets that wait once an aircraft's dwell is finished. If none does, its next round begins."""
        waiting = self._still_wanted(state.round.waiting) - {finishing}
        if waiting or self._has_handover or aircraft not in self._mission.aircraft_names:
            return waiting
        self.ending_rounds.add(aircraft)
        return self._still_wanted(state.round.deadlines)

    def _add_round(self, aircraft: str | None, state: FlightState, finishing: str | None) -> None:
        """Add one aircraft's targets and visits."""
        has_route = aircraft in self._mission.aircraft_names
        own = self._mission.flown_by(aircraft, self._mission.targets[:1]) if has_route else state.plan.mission
        waiting = self._waiting_in(aircraft, state, finishing)
        self.waiting |= waiting
        coming = in_order_flown(state, own)
        if dwelling := state.dwelling:
            # A dwell that is finished comes last, and a dwell that is broken off begins again.
            coming.sort(key=lambda each: each.visit.target == dwelling.target, reverse=not finishing)
        flown_again = {each.visit.target for each in coming if each.is_flown_again}
        standings = {}
        shifts = {}
        for name in self._still_wanted(state.round.deadlines):
            deadline = replace(state.round.deadlines[name], due=state.round.deadlines[name].due - state.now)
            self.deadlines[name] = deadline
            shifts[name] = self._shift_since(deadline, own)
            standing = Standing(WAITING if name in waiting else IMAGED, aircraft=aircraft)
            stays = has_route and name in flown_again and self._targets[name].is_open_to(aircraft)
            # What a withdrawn aircraft leaves comes before any target is imaged again, whatever that one's deadline.
            gives_way = self._has_handover and name not in waiting
            if gives_way or not stays:
                self.renewable.add(name)
            elif name != finishing:
                standing = standing._replace(deadline=deadline)
            standings[name] = standing
            self._set_standing(name, standing)
        usable = [each.shifted(shift) for each in coming if (shift := shifts.get(each.visit.target, 0j)) is not None]
        self.visits[aircraft] = [each.visit for each in usable]
        self._add_visits(usable, standings)

    def _shift_since(self, deadline: RevisitDeadline, own: Mission) -> complex | None:
        """Return how far a target's visits move with it, or None if they no longer serve. Note if it has changed."""
        earlier = deadline.target
        target = self._targets[earlier.name]
        shift = shift_of(target, earlier)
        if has_same_needs(target, earlier):
            if shift is None:
                # Its scans still serve the ground that it has kept.
                self.changed.add(target.name)
                return 0j
            if 2 * abs(shift) / own.vehicle.speed <= self._farthest_drift * deadline.tour_time:
                return shift
        self.changed.add(target.name)
        return None

    def _set_standing(self, name: str, standing: Standing) -> None:
        """Give a target its standing. A line or an area that aircraft share has the most urgent of theirs."""
        if name in self.changed:
            self.renewable.add(name)
            standing = Standing(NEW if standing.turn == WAITING else IMAGED)
        self._standings[name] = max(standing, self._standings.get(name, standing), key=Standing.urgency)

    def _add_visits(self, coming: Sequence[ComingVisit], standings: Mapping[str, Standing]) -> None:
        """Give each scan of one aircraft its own standing, given those of its targets."""
        coming = [each for each in coming if each.visit.target in standings]
        waits = [each.is_needed and standings[each.visit.target].turn == WAITING for each in coming]
        has_just_begun = all(waits) and not self._done and all(each.turn == WAITING for each in standings.values())
        for position, each in enumerate(coming):
            name = each.visit.target
            standing = standings[name]
            if each.visit.scan and not waits[position]:
                # A scan that the route flies within this round may stay in it, though it is for the next.
                standing = standing._replace(turn=ANY_TURN if any(waits[position:]) else IMAGED)
            if not each.is_needed:
                standing = standing._replace(deadline=None, is_needed=False)
            if 0 < position == len(coming) - 1 and has_just_begun and _is_due_last(standing, standings.values()):
                # A round has just ended with this visit. The next must not begin with it, though it is nearest.
                standing = standing._replace(turn=IMAGED)
            if each.visit.scan:
                self._scans.setdefault(name, []).append((standing, each.visit))
            else:
                self._standings[name] = standing

    def standing_of(self, target: Target) -> Standing:
        """Return the standing of a point, or of the ground of a line or an area that no scan in force covers."""
        return self._standings.get(target.name, Standing(NEW))

    def standing_of_strip(self, target: Target, strip: "Strip") -> Standing:
        """Return the standing of a part of a line or an area: the least urgent of the scans that cover it."""
        from .scan_progress import ScannedGround

        if target.name not in self._grounds:
            scans = self._scans.get(target.name, [])
            standings = sorted({standing for standing, _ in scans}, key=Standing.urgency)
            self._grounds[target.name] = [
                (standing, ScannedGround([visit for own, visit in scans if own in standings[: count + 1]]))
                for count, standing in enumerate(standings)
            ]
        covering = (standing for standing, ground in self._grounds[target.name] if ground.covers(strip))
        return next(covering, self.standing_of(target))
