"""The refusals of a limit on time or on endurance, and the remedies that lengthen it."""

from collections.abc import Iterable

from ...faults import Change, Fault, FieldPath, Figure, Remedy, Subject
from ...faults.phrases import phrase, strung
from ...values.errors import InitialTimeError
from ...values.mission import Mission


def _limits(mission: Mission, key: str) -> list[float | None]:
    """Return each aircraft's "endurance", "max_tour_time" or "max_initial_time"."""
    if key == "endurance":
        return [vehicle.endurance for vehicle in mission.vehicles]
    shared = getattr(mission, key)
    own = [getattr(member, key) for member in mission.fleet] or [None]
    return [shared if seconds is None else seconds for seconds in own]


def path_of_limit(key: str) -> FieldPath:
    return ("vehicle", key) if key == "endurance" else (key,)


def longer_limit(mission: Mission, key: str, seconds: float) -> Remedy:
    """Return the remedy that gives every aircraft at least so many seconds. It shortens nobody's limit."""
    are_short = [limit is not None and limit < seconds for limit in _limits(mission, key)]
    if all(are_short) or not any(are_short):
        return Remedy([Change(path_of_limit(key), seconds)])
    members = [member for member, is_short in zip(mission.fleet, are_short, strict=True) if is_short]
    return Remedy([Change(path_of_limit(key), seconds, Subject("aircraft", member.name)) for member in members])


def limits_in_words(limits: Iterable[float | None], key: str) -> Figure | Fault:
    """Return the one limit that some aircraft have, or the words for their several limits."""
    figures = [Figure(seconds, "s", key) for seconds in dict.fromkeys(limits) if seconds]
    if len(figures) == 1:
        return figures[0]
    return strung((phrase("{limit}", limit=figure) for figure in figures), " and ")


def too_late(mission: Mission, given: float, smallest: float, target: str = "") -> InitialTimeError:
    """Return the refusal for one aircraft that cannot begin its tour in time. It reaches any `target` soonest."""
    fault = Fault(
        "initial_time_short",
        "{what} be reached within {key.max_initial_time} = {given}; "
        "the smallest initial time that can be met is {needed:.2f}{place}",
        path=("max_initial_time",),
        remedies=[longer_limit(mission, "max_initial_time", smallest)],
        what="the base cannot" if mission.base else "no target can",
        given=Figure(given, "s", "max_initial_time"),
        needed=Figure(smallest, "s", "max_initial_time"),
        place=phrase(", at target '{name}'", name=target) if target else "",
    )
    return InitialTimeError(fault, smallest)
