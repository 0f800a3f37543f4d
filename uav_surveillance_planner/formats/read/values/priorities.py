"""Priorities as people write them: numbers, or words."""

import re
from collections.abc import Iterable

from ....faults import Fault
from ....values.errors import InputError
from ....values.validation import shown
from .numbers import parse_number, tidy

# Each step is worth three of the one below. None is a target that must be imaged.
_WORDS: dict[str, float | None] = {
    **dict.fromkeys(("lowest", "very low"), 1 / 3),
    **dict.fromkeys(("low", "minor"), 1.0),
    **dict.fromkeys(("medium", "med", "normal", "moderate", "routine"), 3.0),
    **dict.fromkeys(("high", "major"), 9.0),
    **dict.fromkeys(("highest", "very high", "urgent", "critical"), 27.0),
    **dict.fromkeys(("required", "must", "mandatory")),
}
_RANK = re.compile(r"(p|#) ?\d+|\d+ ?(st|nd|rd|th)")
RANK_ADVICE = "a priority is a worth, so the greatest number counts most"


def parse_priority(text: str, decimal_marks: str = ".") -> float | None:
    """Return a target's worth, or None if it is required."""
    word = tidy(text).lower().removesuffix(" priority")
    if word in _WORDS:
        return _WORDS[word]
    if _RANK.fullmatch(word):
        raise InputError(
            Fault(
                "priorities_look_like_ranks",
                "{key.priority} {given} looks like a rank; {advice}. Or write low, medium or high",
                given=shown(text),
                advice=RANK_ADVICE,
            )
        )
    if word[:1].isalpha():
        raise InputError(
            Fault(
                "unknown_word",
                "{key.priority} must be a number, or low, medium, high, critical or required, not {given}",
                given=shown(text),
            )
        )
    return parse_number("priority", text, decimal_marks)


def look_like_ranks(priorities: Iterable[float]) -> bool:
    """Tell whether numbers count 1, 2, 3 with none left out."""
    distinct = sorted(set(priorities))
    return len(distinct) > 1 and distinct == list(range(1, len(distinct) + 1))
