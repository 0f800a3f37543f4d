"""Restates the refusal of one aircraft's own mission for the fleet that it is in."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ...faults import Change, Fault, Remedy, Subject
from ...faults.fault import changed, within
from ...values.errors import Refusal, reworded
from ...values.mission_parts import FleetMember

_STATIONS = ("start", "launch", "recovery")
_OWN_KEYS = ("vehicle", "max_initial_time", "max_tour_time", "reserve")


def _for_member(fault: Fault, name: str, own_stations: Collection[str]) -> Fault:
    member = Subject("aircraft", name)

    def own_change(change: Change) -> Change:
        if change.subject is None and change.path[0] in (*_OWN_KEYS, *own_stations):
            return replace(change, subject=member)
        return change

    remedies = [Remedy(list(map(own_change, remedy.changes))) for remedy in fault.remedies]
    subjects = [Subject(each.kind, name) if each.kind in own_stations else each for each in fault.subjects]
    # The mission's own field of that name is another's.
    path = () if fault.path and fault.path[0] in own_stations else fault.path
    return within(f"aircraft '{name}'", changed(fault, remedies=remedies, subjects=subjects, path=path), member)


def named_for(aircraft: str | None, error: Refusal, fleet: Sequence[FleetMember] = ()) -> Refusal:
    """Return a copy of an error that names its aircraft. With the `fleet`, it tells that aircraft's own stations."""
    if not aircraft:
        return reworded(error, error.refusals)
    member = next((each for each in fleet if each.name == aircraft), None)
    own_stations = [key for key in _STATIONS if getattr(member, key, None)]
    named = reworded(error, [_for_member(fault, aircraft, own_stations) for fault in error.refusals])
    if error.cause:
        named.cause = f"aircraft '{aircraft}': {error.cause}"
    if error.move:
        named.move = error.move._replace(aircraft=aircraft)
    return named
