"""The warnings of a target that a plan leaves out, and of an aircraft that it leaves idle."""

from ...faults import Fault, Subject
from ...faults.phrases import strung
from ...values.errors import InfeasibleError


def skipped_because(name: str, refusal: InfeasibleError) -> Fault:
    """Return the warning for an optional target that would be refused if it were required."""
    return Fault(
        "target_skipped",
        "skipped '{name}': {reason}",
        subjects=[Subject("target", name)],
        remedies=refusal.refusals[0].remedies,
        name=name,
        reason=strung(refusal.refusals, "\n"),
    )


def has_no_route(aircraft: str, reason: str = "") -> Fault:
    wording = "aircraft '{name}' has no route: {reason}" if reason else "aircraft '{name}' has no route"
    return Fault("aircraft_idle", wording, subjects=[Subject("aircraft", aircraft)], name=aircraft, reason=reason)
