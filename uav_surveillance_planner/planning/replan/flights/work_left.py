"""The targets, the laps and the sorties that are left of some whole flights.

No target is demanded outright. A target that can no longer be reached in time is handed on or left out, and never keeps
an aircraft from home.
"""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from ....faults import Fault
from ....faults.parts import subjects_of
from ....values import limits
from ....values.flight_parts import MOST_LAPS
from ....values.flight_state import FlownSoFar
from ....values.mission import Mission
from ....values.mission_parts import Target
from ....values.plan import Plan, Route, flight_in
from ....values.time_zero import has_closed, has_opened
from ....values.validation import listing
from ...problem.kinds import has_lanes_to_keep
from ...problem.routing import Demand
from ..changes import is_same_work
from ..record import as_many_as_fit, targets_finished_in
from .clock import closed_window_warnings
from .progress import owed_visits, waiting_targets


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

    def __init__(
        self, mission: Mission, flown: FlownSoFar, flying: Collection[str | None], *, is_one_sortie: bool
    ) -> None:
        """`flying` are the aircraft in the air that may still image something.

        If the replan `is_one_sortie` for each aircraft, it leaves the targets of the later sorties alone.
        """
        self.mission = mission
        self._flown = flown
        self._states = flown.flight_states
        self._flying = flying
        self._first_sorties = first_sorties(flown)
        unlaunched = [route for name, route in self._first_sorties.items() if name in mission.aircraft_names]
        laps = [len(owed_visits(state)) / len(state.plan.route.visits) for state in self._states.values()]
        laps += [flight_in(route).laps for route in unlaunched]
        self.laps = float(max(laps, default=1))
        resumed = [state.plan.route.continuation for state in self._states.values()]
        is_counted = any(each and (each.laps_left or 0) < limits.LAPS for each in resumed)
        self.has_endless_laps = mission.laps == MOST_LAPS and not is_counted
        earlier = {target.name: target for target in flown.plan.mission.targets} if flown.plan else {}
        self.unchanged = {each.name for each in mission.targets if is_same_work(each, earlier.get(each.name))}
        self.imaged = self._imaged_so_far()
        self.later = self._of_later_sorties() - self.imaged if is_one_sortie else set()
        self.sorties = self._count_sorties_left()
        if has_lanes_to_keep(mission) and self.laps <= 1:
            self._leave_out_what_is_scanned()
        self.closed = {target.name for target in mission.targets if has_closed(target)} - self.imaged
        self.later -= self.closed
        self._require_again()

    def _leave_out_what_is_scanned(self) -> None:
        """Limit each line and area to what is still uncovered. It is imaged only once nothing is."""
        # Missions of points do not wait for shapely.
        from ..scan_progress import rest_of, scans_flown

        plan = self._flown.plan
        if plan is None:
            return
        scans = [visit for route in self._other_sorties(is_later=False) for visit in route.visits]
        for state in self._states.values():
            scans += scans_flown(state.plan.route, dict(owed_visits(state)))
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

    def _require_again(self) -> None:
        """Require the targets that an earlier replan recorded as imaged, with no priority, and that are no longer."""
        again = set(self._flown.plan.imaged) - self.imaged if self._flown.plan else set()
        targets = [
            replace(each, priority=None) if each.name in again and not each.priority else each
            for each in self.mission.targets
        ]
        self.mission = replace(self.mission, targets=targets)

    def _other_sorties(self, *, is_later: bool) -> list[Route]:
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
        landed = Counter(route.aircraft for route in self._other_sorties(is_later=False))
        return min(kept, default=earlier.mission.max_sorties - 1 - max(landed.values(), default=0))

    def _of_later_sorties(self) -> set[str]:
        earlier = self._flown.plan
        later = {name for route in self._other_sorties(is_later=True) for name in route.order}
        for route in earlier.routes if earlier else ():
            if self._first_sorties.get(route.aircraft, route) is not route:
                later.update(route.order)
        later -= {name for route in self._first_sorties.values() for name in route.order}
        if earlier and any(route.continuation for route in earlier.routes):
            # An earlier replan has set them aside already.
            worthless = {target.name for target in earlier.mission.targets if target.priority == 0}
            later |= worthless.intersection(each.target for each in earlier.skipped)
        return later

    def _imaged_so_far(self) -> set[str]:
        waiting = {name: waiting_targets(state) for name, state in self._states.items()}
        earlier = self._flown.plan
        imaged = set(earlier.imaged) if earlier else set()
        imaged.update(name for route in self._other_sorties(is_later=False) for name in route.order)
        for name, state in self._states.items():
            imaged |= set(state.plan.route.order) - waiting[name]
        for name in self._flying:
            imaged -= waiting[name]
        # A target whose first window is still to come was imaged too early for it.
        opened = {target.name for target in self.mission.targets if has_opened(target)}
        return (imaged & self.unchanged & opened) | (set(self._flown.done) if self.laps <= 1 else set())

    def demands(self, available: Collection[str | None]) -> dict[str, Demand]:
        """Return what is asked of each target, given the aircraft that may still image any."""
        demands = as_many_as_fit(self.mission)
        unwanted = self.imaged | self.later
        for target in self.mission.targets:
            if target.name in unwanted or not any(map(target.is_open_to, available)):
                demands[target.name] = Demand(0.0)
            elif target.extent and (target.priority is None or target.extent.allow_gaps):
                demands[target.name] = replace(demands[target.name], may_be_partial=True)
        return demands

    def _left_out_of(self, plan: Plan) -> list[Target]:
        """Return the targets that a replan leaves out, though they are owed in this sortie and are still open."""
        excused = self.imaged | self.later | self.closed | targets_finished_in(plan)
        skipped = {each.target for each in plan.skipped} - excused
        return [target for target in self.mission.targets if target.priority != 0 and target.name in skipped]

    def lost_in(self, plan: Plan) -> list[str]:
        """Return the required targets that a replan leaves out."""
        return [target.name for target in self._left_out_of(plan) if target.priority is None]

    def _given_up_in(self, plan: Plan) -> list[str]:
        """Return the targets that a replan leaves out, except optional ones that the plan in force left out too."""
        before = {each.target for each in self._flown.plan.skipped} if self._flown.plan else set()
        return [each.name for each in self._left_out_of(plan) if each.priority is None or each.name not in before]

    def recorded_in(self, plan: Plan, *, is_out_of_time: bool) -> Plan:
        """Return a replan that lists what has been imaged, and warns of what else it leaves out."""
        imaged = self.imaged | targets_finished_in(plan)
        warnings = [*plan.warnings, *closed_window_warnings(sorted(self.closed))]
        lost = self._given_up_in(plan)
        if lost:
            reason = "no way was found to image them in time and still get home"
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
            later = sorted([*self.later, *lost])
            warning = Fault(
                "left_for_later_sorties",
                "a replan is of the flights in the air, so once they have landed, replan for: {names}",
                subjects=subjects_of("target", later),
                names=listing(later),
            )
            warnings.append(warning)
        return replace(
            plan,
            skipped=[each for each in plan.skipped if each.target not in imaged],
            imaged=[each.target for each in plan.skipped if each.target in imaged],
            warnings=warnings,
        )
