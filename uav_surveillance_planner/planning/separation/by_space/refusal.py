"""The refusal of a fleet that cannot be kept apart, even with some aircraft idle."""

from ....faults import Change, Fault, Subject
from ....faults.parts import subjects_of
from ....values.errors import SeparationError
from ....values.mission import Mission
from ....values.validation import listing
from ...refusing.advice import Fix, advised, as_guess, guessed, offering
from .crowding import close_groups, stacked_altitudes


def other_altitudes(mission: Mission, step: float) -> Fix:
    """Return the fix that puts a fleet's altitudes `step` metres apart. It changes as few altitudes as it can."""
    altitudes = stacked_altitudes(mission, step)
    own = stacked_altitudes(mission, 0.0)
    changes = [
        Change(("vehicle", "altitude"), height, Subject("aircraft", name))
        for name, height in altitudes.items()
        if height != own[name]
    ]
    return Fix(", ".join(f"{name} {height:g} m" for name, height in altitudes.items()), changes)


def separation_refusal(mission: Mission, vertical: float) -> SeparationError:
    groups = close_groups(mission)
    who = "; ".join(listing((f"'{name}'" for name in group), ", " if len(group) > 2 else " and ") for group in groups)
    reason = ""
    if mission.terrain:
        reason = " over this ground, or to do without some of them"
    elif mission.base:
        reason = ", since each passes over the base"
    cause = Fault(
        "cannot_keep_apart",
        "no way was found to keep {names} apart{reason}",
        subjects=subjects_of("aircraft", (name for group in groups for name in group)),
        path=("separation",),
        names=who,
        reason=reason,
    )
    if mission.terrain:
        advice = "Leave them more heights, start them farther apart, or let any aircraft image each target"
        return guessed(SeparationError(advised(cause, advice, ". ")))
    fault = offering(cause, [other_altitudes(mission, vertical)], "these altitudes would do: {fixes}")
    return guessed(SeparationError(as_guess(fault)))
