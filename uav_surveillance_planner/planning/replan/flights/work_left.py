"""The targets, the laps and the sorties that are left of some whole flights.

Every target is made optional, so that one which can no longer be reached in time is handed on or left out, and never
keeps an aircraft from home.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from ....faults import Fault
from ....faults.parts import subjects_of
from ....values import limits
from ....values.extent import amended
from ....values.flight_parts import MOST_LAPS
from ....values.flight_state import FlownSoFar
from ....values.mission import Mission
from ....values.mission_parts import Target
from ....values.plan import Plan, Route, flight_in
from ....values.time_zero import has_closed, has_opened
from ....values.validation import listing
from ..scan_progress import is_same_work, rest_of, scans_flown
from .clock import closed_window_warnings
from .progress import waiting_targets

_GREATEST_PRIORITY = 1e9


def targets_finished_in(plan: Plan) -> set[str]:
    """Return the targets whose dwell a replan finishes, and that it has no visit to."""
    resumed = {route.continuation.target for route in plan.routes if route.continuation}
    return {each.target for each in plan.skipped if each.target in resumed}


def first_sorties(flown: FlownSoFar) -> dict[str | None, Route]:
    """Return the first flight of each aircraft that the plan in force has yet to launch."""
    routes = sorted(flown.plan.routes if flown.plan else (), key=lambda route: -flight_in(route).launch_time)
    waiting = (route for route in routes if flight_in(route).takeoff and route.aircraft not in flown.flight_states)
    return {route.aircraft: route for route in waiting}


class WorkLeft:
    """What some whole flights still owe.

    Attributes:
        mission: the mission as it was given, with each line and area limited to what is still uncovered.
        laps: the most laps that any aircraft owes, with the part of the one under way.
        has_endless_laps: whether the aircraft are to fly as many laps as they can.
        imaged: the names of the targets that need no more visits.
        closed: those others whose last windows have closed.
        later: those that are left to later sorties.
        unchanged: those that are as the plan in force has them.
        sorties: how many more flights every aircraft may make after those that have been launched.
    """

    def __init__(self, mission: Mission, flown: FlownSoFar, flying: Collection[str | None]) -> None:
        """`flying` are the aircraft in the air that may still image something."""
        self.mission = mission
        self._flown = flown
        self._states = flown.flight_states
        self._flying = flying
        self._first_sorties = first_sorties(flown)
        progress = {name: waiting_targets(state) for name, state in self._states.items()}
        unlaunched = [route for name, route in self._first_sorties.items() if name in mission.aircraft_names]
        laps = [own for _, own in progress.values()] + [flight_in(route).laps for route in unlaunched]
        self.laps = float(max(laps, default=1))
        resumed = [state.plan.route.continuation for state in self._states.values()]
        is_counted = any(each and (each.laps_left or 0) < limits.LAPS for each in resumed)
        self.has_endless_laps = mission.laps == MOST_LAPS and not is_counted
        earlier = {target.name: target for target in flown.plan.mission.targets} if flown.plan else {}
        self.unchanged = {each.name for each in mission.targets if is_same_work(each, earlier.get(each.name))}
        self.imaged = self._imaged_so_far({name: set(own) for name, (own, _) in progress.items()})
        self.later = self._of_later_sorties() - self.imaged
        self.sorties = self._count_sorties_left()
        if mission.has_scans and self.laps <= 1:
            self._leave_out_what_is_scanned()
        self.closed = {target.name for target in mission.targets if has_closed(target)} - self.imaged
        self.later -= self.closed

    def _leave_out_what_is_scanned(self) -> None:
        """Limit each line and area to what is still uncovered. It is imaged only once nothing is."""
        plan = self._flown.plan
        if plan is None:
            return
        scans = [visit for route in self._routes_beside(is_later=False) for visit in route.visits]
        scans += [visit for state in self._states.values() for visit in scans_flown(state)]
        in_the_air = {target for name in self._flying for target in self._states[name].plan.route.order}
        earlier = {target.name: target for target in plan.mission.targets}
        targets = []
        for target in self.mission.targets:
            name = target.name
            is_settled = name in plan.imaged or name in self._flown.done
            if target.extent and not is_settled and name in self.unchanged and has_opened(target):
                rest = rest_of(target, earlier[name], plan, scans)
                self.imaged = self.imaged - {name} if rest else self.imaged | {name}
                if rest is None or name in in_the_air:
                    self.later.discard(name)
                target = rest or target
            targets.append(target)
        self.mission = replace(self.mission, targets=targets)

    def _routes_beside(self, *, is_later: bool) -> list[Route]:
        """Return the other sorties of the aircraft that have been launched."""
        routes = []
        for route in self._flown.plan.routes if self._flown.plan else ():
            if state := self._states.get(route.aircraft):
                gap = flight_in(route).launch_time - flight_in(state.plan.route).launch_time
                if flight_in(route).takeoff and gap and (gap > 0) == is_later:
                    routes.append(route)
        return routes

    def _count_sorties_left(self) -> int:
        """Return how many more flights every aircraft may make after those that have been launched."""
        earlier = self._flown.plan
        if earlier is None:
            return 0
        if not self._states:
            # Only a plan of the later sorties has imaged targets and no flight in the air.
            return earlier.mission.max_sorties if earlier.imaged else self.mission.max_sorties
        kept = [route.continuation.sorties_left for route in earlier.routes if route.continuation]
        landed = Counter(route.aircraft for route in self._routes_beside(is_later=False))
        return min(kept, default=earlier.mission.max_sorties - 1 - max(landed.values(), default=0))

    def _of_later_sorties(self) -> set[str]:
        earlier = self._flown.plan
        later = {name for route in self._routes_beside(is_later=True) for name in route.order}
        for route in earlier.routes if earlier else ():
            if self._first_sorties.get(route.aircraft, route) is not route:
                later.update(route.order)
        later -= {name for route in self._first_sorties.values() for name in route.order}
        if earlier and any(route.continuation for route in earlier.routes):
            # An earlier replan has set them aside already.
            worthless = {target.name for target in earlier.mission.targets if target.priority == 0}
            later |= worthless.intersection(each.target for each in earlier.skipped)
        return later

    def _imaged_so_far(self, waiting: dict[str | None, set[str]]) -> set[str]:
        earlier = self._flown.plan
        imaged = set(earlier.imaged) if earlier else set()
        imaged.update(name for route in self._routes_beside(is_later=False) for name in route.order)
        for name, state in self._states.items():
            imaged |= {
                target.name for target in state.plan.mission.targets if target.name in state.plan.route.order
            } - waiting[name]
        for name in self._flying:
            imaged -= waiting[name]
        # One whose first window is still to come was imaged too early for it.
        opened = {target.name for target in self.mission.targets if has_opened(target)}
        return (imaged & self.unchanged & opened) | (set(self._flown.done) if self.laps <= 1 else set())

    def optional_targets(self) -> list[Target]:
        """Return the targets with a priority each: none for those that need no visit, and most for the required."""
        given = self.mission.targets
        above_all = min(1 + sum(target.priority or 0 for target in given), _GREATEST_PRIORITY)
        unfinished = set(self._flown.plan.imaged) - self.imaged if self._flown.plan else set()
        targets = []
        for target in given:
            if target.name in self.imaged | self.later | self.closed:
                target = replace(target, priority=0.0)
            elif target.priority is None or (not target.priority and target.name in unfinished):
                target = replace(target, priority=above_all)
                if target.extent:
                    # A flight that can no longer image all of it images what it can.
                    target = replace(target, extent=amended(target.extent, allow_gaps=True))
            targets.append(target)
        return targets

    def lost_in(self, plan: Plan) -> list[str]:
        """Return the required targets that a replan leaves out."""
        skipped = (
            {each.target for each in plan.skipped} - self.imaged - self.later - self.closed - targets_finished_in(plan)
        )
        return [target.name for target in self.mission.targets if target.priority is None and target.name in skipped]

    def recorded_in(self, plan: Plan, *, is_out_of_time: bool) -> Plan:
        """Return a replan with what has been imaged, and with the targets that it visits as they were given."""
        imaged = self.imaged | targets_finished_in(plan)
        visited = {name for route in plan.routes for name in route.order}
        targets = []
        for given, planned in zip(self.mission.targets, plan.mission.targets, strict=True):
            if given.name in visited:
                has_gaps = any(gap.target == given.name for gap in plan.gaps)
                planned = replace(planned, priority=given.priority, extent=(planned if has_gaps else given).extent)
            elif given.name in imaged:
                planned = replace(planned, priority=0.0)
            elif given.name in self.closed:
                planned = replace(planned, priority=1.0 if given.priority is None else given.priority)
            targets.append(planned)
        warnings = [*plan.warnings, *closed_window_warnings(sorted(self.closed))]
        lost = self.lost_in(plan)
        if lost:
            reason = "no way was found to image them and still get home in time"
            if is_out_of_time:
                reason = "the search ran out of time; a longer limit may fit them in"
            warning = Fault(
                "target_skipped",
                "left out, since {reason}: {names}",
                subjects=subjects_of("target", lost),
                reason=reason,
                names=listing(lost),
            )
            warnings.append(warning)
        if self.later:
            warning = Fault(
                "left_for_later_sorties",
                "a replan is of the flights in the air, so once they have landed, replan for: {names}",
                subjects=subjects_of("target", sorted(self.later)),
                names=listing(sorted(self.later)),
            )
            warnings.append(warning)
        return replace(
            plan,
            mission=replace(plan.mission, targets=targets),
            skipped=[each for each in plan.skipped if each.target not in imaged],
            imaged=[target.name for target in targets if target.name in imaged - visited],
            warnings=warnings,
        )
