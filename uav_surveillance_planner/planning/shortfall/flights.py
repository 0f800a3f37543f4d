"""The refusal of flights that are over their limits, with the figures that would do."""

import math
from collections.abc import Callable, Sequence

from ...faults import Change, Fault, Figure, Remedy
from ...faults.phrases import phrase
from ...values.errors import EnduranceError, InfeasibleError, InitialTimeError
from ...values.mission import Mission
from ...values.plan import Plan, flight_in
from ..refusing.limits import limits_in_words, longer_limit
from .room import endurance_for, tour_too_long

# A search with another seed or less time finds a slightly longer flight.
_ROOM = 1.01


def _endurance_refusal(
    mission: Mission, parts: Sequence[Plan], sorties_needed: Callable[[], int | None]
) -> EnduranceError:
    smallest = math.ceil(max(endurance_for(part.mission, flight_in(part.route).endurance_used) for part in parts))
    remedies = [longer_limit(mission, "endurance", smallest)]
    sorties = sorties_needed() if all(part.mission.launch for part in parts) else None
    if sorties:
        remedies.append(Remedy([Change(("max_sorties",), sorties)]))
    fixes = phrase(
        "",
        typed="; endurance: {needed} would do{for_whom}{other_way}",
        needed=smallest,
        for_whom=" for every aircraft" if mission.fleet else "",
        other_way=f", or max_sorties: {sorties}" if sorties else "",
    )
    wording = (
        "no way was found to fit the required targets in the {key.endurance} of {given}, less its reserve{fixes}. "
        "A target with a {key.priority} may be left out"
    )
    if all(target.priority is not None for target in mission.targets):
        wording = "no way was found to fit even one target in the {key.endurance} of {given}, less its reserve{fixes}"
    fault = Fault(
        "endurance_short",
        wording,
        path=("vehicle", "endurance"),
        remedies=remedies,
        given=limits_in_words((part.mission.vehicle.endurance for part in parts), "endurance"),
        needed=Figure(smallest, "s", "endurance"),
        fixes=fixes,
    )
    return EnduranceError(fault, smallest, sorties)


def limits_refusal(
    mission: Mission, parts: Sequence[Plan], sorties_needed: Callable[[], int | None]
) -> InfeasibleError:
    """Return the refusal for the shortest flights that were found with no limits, of which some are over one."""
    limits = [(part.route.initial_time, part.mission.max_initial_time) for part in parts]
    if late := [seconds for seconds, limit in limits if limit is not None and seconds > limit]:
        smallest = math.ceil(_ROOM * max(late) + 0.5)
        fault = Fault(
            "initial_time_short",
            "no target was reached within {key.max_initial_time}, which counts from lift-off; "
            "the smallest initial time that was found is {needed:.0f}",
            path=("max_initial_time",),
            remedies=[longer_limit(mission, "max_initial_time", smallest)],
            needed=Figure(smallest, "s", "max_initial_time"),
        )
        return InitialTimeError(fault, smallest)
    if any(flight_in(part.route).endurance_used > part.mission.usable_endurance for part in parts):
        return _endurance_refusal(mission, parts, sorties_needed)
    smallest = math.ceil(_ROOM * max(part.route.tour_time for part in parts))
    wording = (
        "no way was found to fit a lap in {key.max_tour_time}; the least {key.max_tour_time} found is {needed:.0f}"
    )
    return tour_too_long(mission, wording, smallest)
