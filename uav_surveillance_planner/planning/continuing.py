"""The entry to replanning, for a fleet that may have lost some of its aircraft."""

from collections.abc import Mapping
from dataclasses import replace

from ..faults import Fault, Subject
from ..faults.parts import subjects_of
from ..faults.phrases import strung
from ..values.errors import InfeasibleError
from ..values.mission import Mission
from ..values.plan import Plan
from ..values.validation import listing
from .refusing.advice import as_guess, causes_in
from .replan.record import as_many_as_fit
from .separation.fewer_aircraft import targets_open_to
from .solve import Request, as_planned, solve


def without_aircraft(mission: Mission, absences: Mapping[str, str]) -> Mission:
    """Return a fleet's mission for the aircraft that are left. `absences` say why each other one is gone."""
    if not absences:
        return mission
    fleet = [member for member in mission.fleet if member.name not in absences]
    targets = targets_open_to(mission, [member.name for member in fleet])
    kept = {target.name for target in targets}
    lost = [target.name for target in mission.targets if target.name not in kept]
    notes = [
        Fault(
            "aircraft_idle",
            "aircraft '{name}' {reason}, so it has no route",
            subjects=[Subject("aircraft", name)],
            name=name,
            reason=why,
        )
        for name, why in absences.items()
    ]
    if not fleet or not targets:
        fault = Fault(
            "no_aircraft_for_target",
            "no aircraft is left that may image a target: {reasons}",
            subjects=subjects_of("aircraft", absences),
            reasons=strung(notes, "; "),
        )
        raise InfeasibleError(fault)
    if lost:
        note = Fault(
            "no_aircraft_for_target",
            "no aircraft that is left may image {names}",
            subjects=subjects_of("target", lost),
            names=listing(f"'{name}'" for name in lost),
        )
        notes.append(note)
    return replace(mission, fleet=fleet, targets=targets, notes=[*mission.notes, *notes])


def solve_as_much_as_fits(mission: Mission, request: Request) -> Plan:
    """Plan, and if the required targets cannot all be imaged, image as many of them as can be, with a warning."""
    mission = as_planned(mission, request.flown)
    try:
        return solve(mission, request)
    except InfeasibleError as error:
        if all(target.priority is not None for target in mission.targets):
            raise
        note = Fault(
            "required_may_be_skipped",
            "required targets may be skipped: {reason}",
            subjects=[subject for fault in error.refusals for subject in fault.subjects],
            reason=strung(causes_in(error.refusals) if error.cause else map(as_guess, error.refusals), "\n"),
        )
        return solve(replace(mission, notes=[*mission.notes, note]), replace(request, demands=as_many_as_fit(mission)))
