"""A row of the table, as it applies to one mission."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...faults import Fault, Subject
from ...faults.fault import changed
from .allowed import Allowed
from .conditions import FENCED
from .rows import Row

# ArduPlane's newest version. Many aircraft still have the names from before it.
_NEWEST = "4.7"


@dataclass(frozen=True)
class Parameter:
    """An autopilot parameter, and the values that one mission can be flown with."""

    name: str
    allowed: Allowed
    is_vital: bool
    row: Row

    @property
    def reason(self) -> str:
        if self.allowed.caveat:
            return f"{self.row.reason} ({self.allowed.caveat})"
        return self.row.reason

    @property
    def subject(self) -> Subject:
        return Subject("parameter", self.name)

    @property
    def is_integer(self) -> bool:
        return isinstance(self.row.stock, int) or self.name != self.row.name

    @property
    def is_for_fence(self) -> bool:
        """Whether it is needed only for the mission's own fence."""
        return self.row.when is FENCED

    @property
    def value(self) -> float | None:
        """The value to set without having seen the aircraft's. It is None if that could overwrite a safe choice."""
        if not self.row.is_settable:
            return None
        if self.allowed.bit is not None and self.row.stock in self.allowed:
            return None
        return self.allowed.in_place_of(self.row.stock)

    @property
    def is_usually_right(self) -> bool:
        """Whether it is wrong only on an aircraft where someone has turned on a feature, or changed a default."""
        row = self.row
        if any(condition.is_rare for condition in row.only_if):
            return True
        if isinstance(row.values, Allowed):
            return row.stock in self.allowed
        return self.allowed.may_be_off and row.stock <= 0

    @property
    def is_set_by_hand(self) -> bool:
        """Whether it may well be wrong, though no file of parameters can set it."""
        return self.value is None and not self.is_usually_right

    @property
    def other_names(self) -> list[str]:
        """The other parameters that it takes to judge this one."""
        names = [name for condition in self.row.only_if for name in condition.names]
        return [*names, self.row.fraction_of] if self.row.fraction_of else names

    def under_older_name(self) -> "Parameter | None":
        older = self.row.older
        if older is None:
            return None
        return replace(self, name=older.name, allowed=self.allowed.scaled(older.scale))

    def matters_on(self, held: Mapping[str, float]) -> bool:
        return all(condition.holds(held) for condition in self.row.only_if)

    def is_wrong(self, held: Mapping[str, float]) -> bool:
        """Judge an aircraft's parameters. One that it did not give is not wrong."""
        if self.name not in held or not self.matters_on(held):
            return False
        value = held[self.name]
        if self.row.fraction_of is None:
            return value not in self.allowed
        whole = held.get(self.row.fraction_of, 0)
        return whole > 0 and value / whole not in self.allowed

    def will_be_wrong(self, held: Mapping[str, float], changes: Mapping[str, float]) -> bool:
        """Judge its present value, as it will matter once the changes are made to the other parameters."""
        others = {name: value for name, value in changes.items() if name != self.name}
        return self.is_wrong({**held, **others})

    def correction(self, wrong: float) -> float | None:
        """Return the value to set in place of a wrong one, or None if that is left to the operator."""
        if self.row.is_settable:
            return self.allowed.in_place_of(wrong)
        return self.row.corrections.get(wrong)

    @property
    def demand(self) -> str:
        """Its name and values, with what happens otherwise."""
        return f"{self.wanted}, or {self.reason}"

    @property
    def wanted(self) -> str:
        """Its name and values."""
        whole = f" × {self.row.fraction_of}" if self.row.fraction_of else ""
        reboot = " (reboot after setting it)" if self.row.needs_reboot else ""
        return f"{self.name} {self.allowed}{whole}{reboot}"

    @property
    def requirement(self) -> str:
        """Its name and values, with its older name and with when it matters."""
        row = self.row
        text = self.wanted
        if row.older and row.older.before == _NEWEST and self.name == row.name:
            text += f" (before {_NEWEST}, {row.older.name} {self.allowed.scaled(row.older.scale)})"
        if row.only_if:
            text += f" (if {' and '.join(map(str, row.only_if))})"
        elif row.is_optional or row.since:
            text += " (if it has one)"
        return text

    def __str__(self) -> str:
        return f"{self.requirement}, or {self.reason}"


def values_of(parameters: Sequence[Parameter]) -> dict[str, float]:
    return {parameter.name: parameter.value for parameter in parameters if parameter.value is not None}


def corrections_of(parameters: Sequence[Parameter], held: Mapping[str, float]) -> dict[str, float]:
    """Return the new value of each wrong parameter that may be set. Several rows may each change a bit of one."""
    changes: dict[str, float] = {}
    # A change can make another row matter, so the rows that depend on others come last.
    for parameter in sorted(parameters, key=lambda each: bool(each.row.only_if)):
        values = {**held, **changes}
        if parameter.is_wrong(values) and (value := parameter.correction(values[parameter.name])) is not None:
            changes[parameter.name] = value
    return changes


def wrong_parameters(parameters: Sequence[Parameter], held: Mapping[str, float]) -> list[Parameter]:
    """Return those that are wrong now, and those that will be once the others are corrected."""
    changes = corrections_of(parameters, held)
    return [each for each in parameters if each.is_wrong(held) or each.will_be_wrong(held, changes)]


def parameter_warnings_of(parameters: Sequence[Parameter]) -> list[Fault]:
    """Return a warning for each parameter whose right value has a cost."""
    warnings = []
    for parameter in parameters:
        if caveat := parameter.allowed.caveat:
            wording = "with {wanted}, " + caveat.wording
            warnings.append(changed(caveat, wording=wording, subjects=[parameter.subject], wanted=parameter.wanted))
    return warnings


def parameter_sentences(parameters: Sequence[Parameter]) -> tuple[str, ...]:
    """Return a sentence for each parameter that may well need setting, and a last one that names the others."""
    sentences = []
    for parameter in parameters:
        if not parameter.is_usually_right:
            sentences.append(f"{parameter} (vital)" if parameter.is_vital else str(parameter))
    if others := dict.fromkeys(parameter.name for parameter in parameters if parameter.is_usually_right):
        names = ", ".join(others)
        sentences.append(f"{names}: usually right already; upload checks them, and the file of parameters lists them")
    return tuple(sentences)
