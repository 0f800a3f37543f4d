"""The replan of whole flights while no aircraft is in the air: a first plan of the targets that are left."""

from collections.abc import Callable
from dataclasses import replace

from ....faults import Fault
from ....values.errors import InfeasibleError, InputError
from ....values.flight_state import FlownSoFar
from ....values.mission import Mission
from ....values.plan import Plan, flight_in
from ..record import Demands, as_many_as_fit, recorded
from .clock import closed_window_warnings, nothing_in_time
from .progress import has_landed, seconds_aloft
from .work_left import WorkLeft


def are_all_on_the_ground(flown: FlownSoFar) -> bool:
    """Tell whether no aircraft of the plan in force has been launched, or else all have and are down again."""
    if not flown.flight_states:
        return True
    planned = {route.aircraft for route in flown.plan.routes} if flown.plan else set()
    return planned <= flown.flight_states.keys() and all(map(has_landed, flown.flight_states.values()))


def _ready_times(mission: Mission, flown: FlownSoFar) -> dict[str | None, float]:
    """Return when aircraft on the ground may be launched. Only a clock makes their turnarounds count."""
    ready = dict(flown.earliest_launches)
    for name, state in flown.flight_states.items() if mission.has_clock else ():
        on_the_ground = max(seconds_aloft(state) - flight_in(state.plan.route).flight_time, 0.0)
        ready[name] = max(mission.turnaround - on_the_ground, ready.get(name, 0.0))
    return ready


def later_sorties(
    mission: Mission, flown: FlownSoFar, plan_afresh: Callable[[Mission, FlownSoFar, Demands], Plan]
) -> Plan:
    """Return a plan of the targets that are left, from the launch, for when no aircraft is in the air."""
    work = WorkLeft(mission, flown, (), is_one_sortie=False)
    given = work.mission
    targets = [target for target in given.targets if target.name not in work.imaged | work.closed]
    if not targets and work.closed:
        raise nothing_in_time(*closed_window_warnings(sorted(work.closed)))
    if not targets:
        raise InfeasibleError(Fault("nothing_to_replan", "every aircraft has landed, and every target has been imaged"))
    if not work.sorties:
        raise InfeasibleError(
            Fault("nothing_to_replan", "every aircraft has landed, and has flown its {key.max_sorties}; plan afresh")
        )
    if flown.flight_states and not all(given.flown_by(name, targets[:1]).launch for name in given.aircraft_names):
        raise InputError(
            Fault(
                "replan_does_not_fit",
                "every aircraft has landed, so give the mission with its launch and its full endurance",
            )
        )
    on_the_ground = FlownSoFar(earliest_launches=_ready_times(mission, flown))
    left = replace(given, targets=targets, max_sorties=work.sorties)
    # A window that is about to close must not keep the aircraft from the other targets.
    plan = plan_afresh(left, on_the_ground, as_many_as_fit(left) if left.has_clock else {})
    planned = {target.name: target for target in plan.mission.targets}
    whole = replace(plan.mission, targets=[planned.get(target.name, target) for target in given.targets])
    plan = recorded(plan, whole, work.demands(given.aircraft_names))
    return work.recorded_in(plan, is_out_of_time=False)
