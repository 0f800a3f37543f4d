"""Puts advice after the cause of a refusal, in such a way that better advice can take its place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ...faults import Change, Fault, FieldPath, Figure, Key, Remedy, Subject
from ...faults.fault import changed
from ...faults.parts import subjects_of
from ...faults.phrases import phrase, strung
from ...values.errors import Refusal

_ADVICE_SLOT = "{advice}"


@dataclass(frozen=True)
class Fix:
    """One way out of a refusal, in words. It has `changes` if it is a definite change to the mission."""

    words: str
    changes: Sequence[Change] = ()


def setting(path: FieldPath, value: Any, subjects: Sequence[Subject] = ()) -> Fix:
    """Return the fix that sets one key of the mission, or of each of some subjects, worded as a file has it."""
    name = ".".join(map(str, path))
    changes = [Change(path, value, subject) for subject in subjects] or [Change(path, value)]
    if isinstance(value, list):
        ends = [Figure(end, key=name) for end in value]
        return Fix(phrase("{name}: [{ends:.4g}]", name=Key(name), ends=ends), changes)
    if isinstance(value, (bool, str)):
        return Fix(phrase("{name}: {word}", name=Key(name), word=str(value).lower()), changes)
    return Fix(phrase("{name}: {number:.10g}", name=Key(name), number=Figure(value, key=name)), changes)


def remedies_of(fixes: Iterable[Fix]) -> list[Remedy]:
    return [Remedy(fix.changes) for fix in fixes if fix.changes]


def advised(cause: Fault, advice: str, joint: str = "; ") -> Fault:
    """Return a cause with advice in words, which every front end shows."""
    return changed(cause, wording=cause.wording + joint + _ADVICE_SLOT, advice=advice)


def offering(cause: Fault, fixes: Sequence[Fix], wording: str = "{fixes} would work", joint: str = " or ") -> Fault:
    """Return a cause with some fixes, of which any one will do. Their words are only typed if each is a remedy."""
    advice = phrase(wording, fixes=strung((fix.words for fix in fixes), joint))
    remedies = remedies_of(fixes)
    if len(remedies) < len(fixes):
        return changed(advised(cause, advice), remedies=remedies)
    return changed(cause, typed="; " + _ADVICE_SLOT, advice=advice, remedies=remedies)


def as_guess(fault: Fault) -> Fault:
    """Return a fault whose fixes may not be enough. They stay in its words, and are no longer its remedies."""
    return changed(fault, wording=fault.wording + fault.typed, typed="", remedies=())


def without_advice(fault: Fault) -> Fault:
    wording = fault.wording
    if wording.endswith(_ADVICE_SLOT):
        wording = wording.removesuffix(_ADVICE_SLOT).rstrip(".;, ")
    return changed(fault, wording=wording, typed="", remedies=(), advice="")


def causes_in(faults: Iterable[Fault]) -> list[Fault]:
    """Return some faults without their advice. The note of the strongest wind that works is all advice."""
    return [without_advice(fault) for fault in faults if fault.code != "wind_widens_loops"]


def guessed(error: Refusal, targets: Iterable[str] = ()) -> Refusal:
    """Return an error that is marked as having only a guess for its advice, so that a better one is looked for."""
    return error.about(targets, "\n".join(causes_in(error.refusals)))


def and_more(names: Sequence[str]) -> Fault:
    """Return the last line of a refusal that has too many targets to give each its own."""
    return Fault("more_targets", "and {count} more targets", subjects=subjects_of("target", names), count=len(names))
