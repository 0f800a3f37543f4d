"""One row of the table of codes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Code:
    """What the manual says of one kind of fault.

    Attributes:
        meaning: one sentence on when it arises.
        remedy: one sentence on what its remedies change. It is empty for a code that never has any.
    """

    meaning: str
    remedy: str = ""
