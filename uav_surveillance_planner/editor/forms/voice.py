"""Says a fault in the editor's words: the labels and the units of its fields, and nothing that has to be typed."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from ...faults import Fault, Figure, Key
from ...faults.fault import as_fault
from ...faults.wording import Voice
from ...formats.read.values.units import MINUTES, Unit
from ..keys.rows import Row, row_named
from .catalogue import CATALOGUE, own_wording

# A longer time that is of no field is said in minutes.
_MOST_SECONDS = 120
# A number with more digits than this was worked out, and not typed.
_MOST_TYPED_DIGITS = 6


def in_sentence(label: str) -> str:
    return label[:1].lower() + label[1:]


def as_sentence(words: str) -> str:
    return words[:1].upper() + words[1:]


def name_of(row: Row) -> str:
    """Return what a sentence calls a key."""
    if row.is_flag:
        return f"“{row.form.label}”"
    return in_sentence(row.form.label)


def in_unit(value: float, unit: Unit) -> Figure:
    """Return a file's value in a form's unit."""
    return Figure(round(value / unit.size, 9), unit.symbol)


def _shortened(number: float) -> float:
    """Return a number that was worked out with three digits, or with all those before its point."""
    if float(f"{number:.{_MOST_TYPED_DIGITS}g}") == number:
        return number
    return round(number, 0) if abs(number) >= 100 else float(f"{number:.3g}")


class EditorVoice(Voice):
    """The words of the forms. `near` is the path of the field that is spoken of, which tells two like keys apart."""

    def __init__(self, near: Sequence[str | int] = ()) -> None:
        self._near = near

    def key(self, key: Key) -> str:
        row = row_named(key.name, self._near)
        return name_of(row) if row else super().key(key).replace("_", " ")

    def _unit_of(self, figure: Figure) -> Unit | None:
        row = row_named(figure.key, self._near) if figure.key else None
        unit = row.form.unit if row else None
        if unit is None and figure.unit == "s" and abs(figure.value) > _MOST_SECONDS:
            return MINUTES
        # A percentage is no longer the share that a file has.
        return None if figure.unit == "%" else unit

    def figure(self, figure: Figure, layout: str) -> str:
        unit = self._unit_of(figure)
        if unit is None:
            return super().figure(figure, layout)
        shown = in_unit(figure.value, unit)
        # A layout is meant for the file's unit.
        if layout and unit.size == 1:
            return super().figure(shown, layout)
        return super().figure(Figure(_shortened(shown.value), shown.unit), ".10g")

    def value(self, value: Any, layout: str) -> str:
        if isinstance(value, Fault):
            return ": ".join([*places_of(value), statement(value)])
        if isinstance(value, str):
            return super().value(CATALOGUE.get(value, value), layout)
        if isinstance(value, Key) and layout == "a":
            name = self.key(value)
            return f"an {name}" if name[0] in "aeiou" else f"a {name}"
        if self._is_range(value):
            return " to ".join(self.figure(end, layout) for end in value)
        return super().value(value, layout)

    def _is_range(self, value: Any) -> bool:
        if not (isinstance(value, list) and len(value) == 2 and isinstance(value[0], Figure) and value[0].key):
            return False
        row = row_named(value[0].key, self._near)
        return row is not None and row.is_range


def _place(where: str) -> str:
    """Return one place of a fault as the page knows it: a section by its label, and a file by its name."""
    if PurePath(where).is_absolute():
        return PurePath(where).name
    key, _, name = where.partition(" ")
    row = row_named(key) if key.isidentifier() else None
    if row and not name:
        return in_sentence(row.form.label)
    if row and row.form.entry:
        return f"{in_sentence(row.form.entry)} {name}"
    return where


def places_of(fault: Fault) -> list[str]:
    places = fault.where
    # The file's name says enough.
    if len(places) > 1 and places[0] in ("targets", "keep_out"):
        places = places[1:]
    return [_place(where) for where in places]


def statement(fault: Fault) -> str:
    """Return what a fault says, without its places, as it would stand inside a sentence."""
    return EditorVoice(fault.path).filled(own_wording(fault.wording), fault.figures)


def said(message: str) -> str:
    """Return a fault, with its places, as the page shows it. Any other text is left as it is."""
    fault = as_fault(message)
    words = ": ".join([*places_of(fault), statement(fault)])
    first_word = words.partition(" ")[0].rstrip(":,")
    # A file's name keeps its case.
    return words if "." in first_word else as_sentence(words)
