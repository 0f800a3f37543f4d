"""Makes the field of one key, from its row of the table and the mission's values."""

from dataclasses import replace
from typing import Any

from ...formats.read.values.mission_keys import PLACE_KEYS
from ...formats.read.values.schema_types import Keys, form_of
from ...values.mission_parts import NOT_INHERITED
from ..document.defaults import Default, default_at, given
from ..document.values import Steps, Values, entries_at, value_at
from ..keys.entering import is_true
from ..keys.rows import Row, corner_lists_in, number_in, words_in
from ..keys.times import TIME_KEYS
from .items import Input, address_of
from .texts import corners_text, place_text, raw_text, text_of
from .voice import EditorVoice

_PLACE_HELP = "A latitude and a longitude, such as 47.39, 8.54; or metres from the origin, such as x 900, y 300"
_GRID_HELP = "; or such as easting 465000, northing 5250000"
_TIME_HELP = {
    "land_by": ", such as 15:30, or as a time since time zero, such as 90 min",
    "window": ". Write such as 14:30 to 15:00; 16:00 to 16:10, or 600 to 900 in seconds, or from 14:30, or until 15:00",
}


def blank_input(values: Values, path: Steps, label: str, help_text: str, kind: str = "text") -> Input:
    thing, steps = address_of(values, path)
    return Input(kind, [thing], steps, label, help_text, [""])


def _grey(row: Row, default: Default) -> str:
    if default.value is None:
        return "needed" if default.is_needed else default.words
    text = text_of(row, default.value).replace("\n", ", ")
    return row.form.titles.get(text, text)


def _with_option(options: dict[str, str], *texts: str) -> list[tuple[str, str]]:
    """Return some options, and any other word that the file has."""
    return [*options.items(), *((text, text) for text in texts if text and text not in options)]


def _pair(blank: Input, row: Row, value: Any, default: Default) -> Input:
    def ends(pair: Any) -> list[str]:
        if isinstance(pair, list) and len(pair) == 2:
            return [text_of(row, end) for end in pair]
        return [text_of(row, pair), ""]

    greys = [_grey(row, default)] * 2 if default.value is None else ends(default.value)
    return replace(blank, kind="pair", texts=ends(value), greys=greys, ends=row.form.ends)


def _flag(blank: Input, value: Any, default: Default) -> Input:
    text = "" if value is None else str(is_true(value)).lower()
    if default.words:
        # A box cannot show that neither is given.
        return replace(blank, kind="choice", texts=[text], options=[("true", "yes"), ("false", "no")])
    return replace(blank, kind="flag", texts=[text], greys=[str(is_true(default.value)).lower()])


def input_for(values: Values, path: Steps, row: Row) -> Input:
    """Return the field of the key at a path."""
    form = row.form
    value = given(values, path)
    default = default_at(values, path)
    blank = blank_input(values, path, form.label, EditorVoice(path).filled(row.schema.get("description", ""), {}))
    if lists := corner_lists_in(row.schema):
        between = ", and an empty line between two lists" if 2 in lists else ""
        help_text = f"{blank.help}. Write one corner a line{between}. {_PLACE_HELP}"
        return replace(blank, kind="lines", help=help_text, texts=[corners_text(value)])
    blank = replace(blank, greys=[_grey(row, default)])
    if row.key in TIME_KEYS:
        kind = "text" if row.key == "land_by" else "wide"
        return replace(blank, kind=kind, help=blank.help + _TIME_HELP.get(row.key, ""), texts=[text_of(row, value)])
    blank = replace(blank, unit=form.unit.symbol if form.unit else "")
    if row.is_flag:
        return _flag(blank, value, default)
    if row.is_pair:
        return _pair(blank, row, value, default)
    text = text_of(row, value)
    words = dict(form.titles) or {word: word for word in words_in(row.schema)}
    if path[0] != "fleet":
        words.pop(NOT_INHERITED, None)
    if row.is_choice:
        return replace(blank, kind="choice", texts=[text.lower()], options=_with_option(words, text.lower()))
    if form.names_from:
        names = [str(value_at(entry, ["name"])) for _, entry in entries_at(values, form.names_from)]
        options = _with_option({name: name for name in names}, *text.split("\n"))
        return replace(blank, kind="names", texts=[text], options=options)
    if row.may_be_list and number_in(row.schema) is None:
        return replace(blank, kind="lines", help=f"{blank.help}. Write one a line", texts=[text])
    return replace(blank, texts=[text], options=list(words.items()))


def place_input(values: Values, owner: Steps, keys: Keys, implied: Any = None) -> Input:
    """Return the one field for all the keys that give the place of a section or an entry."""
    help_text = _PLACE_HELP if "x" in keys else _PLACE_HELP.partition(";")[0]
    return replace(
        blank_input(values, owner, "Place", help_text + _GRID_HELP),
        texts=[place_text(value_at(values, owner) or {})],
        greys=[place_text(implied or {})],
        do="enter_place",
        keys=[key for key in PLACE_KEYS if key in keys],
    )


def word_input(values: Values, path: Steps, word: str, label: str) -> Input:
    """Return the box that puts a word in place of a section, as "flat" stands in place of terrain."""
    text = word if str(value_at(values, path) or "").lower() == word else ""
    return replace(blank_input(values, path, label, "", "flag"), texts=[text], options=[(word, label)])


def stray_input(values: Values, path: Steps, typed: str, free_keys: Keys) -> Input:
    """Return the field of a key that the table does not have, which offers the keys that it may be meant for."""
    return replace(
        blank_input(values, path, typed, "", "stray"),
        texts=[raw_text(value_at(values, path))[:80]],
        options=sorted(((key, form_of(key, own).label) for key, own in free_keys.items()), key=lambda each: each[1]),
        do="rename_key",
    )
