"""What a row of the table holds."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field

from .allowed import Allowed
from .conditions import ALWAYS, NEVER, Condition
from .facts import MissionFacts


@dataclass(frozen=True)
class FromMission:
    """Allowed values that are worked out for each mission, with their words for the manual."""

    text: str
    allowed: Callable[[MissionFacts], Allowed]


@dataclass(frozen=True)
class OnlyIf:
    """A test of the aircraft's other parameters: one of `names` has an allowed value. One that it lacks counts as 0.

    `is_rare` says that few aircraft pass it.
    """

    names: tuple[str, ...]
    allowed: Allowed
    is_rare: bool = False

    def holds(self, held: Mapping[str, float]) -> bool:
        return any(held.get(name, 0) in self.allowed for name in self.names)

    def __str__(self) -> str:
        return f"{' or '.join(self.names)} {self.allowed}"


@dataclass(frozen=True)
class OlderName:
    """A parameter's name `before` some version, and how many of its units then make one of today's."""

    name: str
    before: str
    scale: int = 1


@dataclass(frozen=True)
class Row:
    """One demand on one parameter. A parameter has several rows if it matters in several ways.

    Attributes:
        name: its newest name.
        values: those that the mission can be flown with.
        reason: what happens otherwise.
        stock: the firmware's default for an aeroplane. It is an `int` if the firmware stores a whole number.
        when: the missions that rely on it.
        vital: the missions in which a wrong value can lose the aircraft, so that an upload is refused.
        only_if: the aircraft on which it matters.
        is_settable: whether any wrong value may be replaced. Otherwise that is left to the operator, who alone
            knows the hardware, or may have chosen the value for a reason.
        corrections: the wrong values that may be replaced all the same, each with its replacement.
        fraction_of: the parameter of which `values` are fractions.
        needs_reboot: whether a new value waits for a reboot.
        is_optional: whether some builds of the firmware lack it.
        since: the first version that has it, if the oldest one that is supported does not.
        older: its earlier name.
    """

    name: str
    values: Allowed | FromMission
    reason: str
    _: KW_ONLY
    stock: float
    when: Condition = ALWAYS
    vital: Condition = NEVER
    only_if: tuple[OnlyIf, ...] = ()
    is_settable: bool = False
    corrections: Mapping[float, float] = field(default_factory=dict)
    fraction_of: str | None = None
    needs_reboot: bool = False
    is_optional: bool = False
    since: str | None = None
    older: OlderName | None = None
