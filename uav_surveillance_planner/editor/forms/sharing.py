"""The one form of several things, which has the fields that they all have."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...faults import FieldPath
from ...formats.read.values.mission_keys import EXTENT_KEYS, PLACE_KEYS
from ..document.values import Values, value_at
from ..keys.rows import Row, row_at
from .items import Input, Item, Section, address_of
from .layout import thing_form
from .texts import text_of

# What several things cannot share.
_OWN_KEYS = {"name", "polygon", *PLACE_KEYS, *EXTENT_KEYS}


def _shared_inputs(items: Sequence[Item]) -> dict[tuple[FieldPath, str], Input]:
    """Return the fields of a thing that others could share, each by its key and its label."""
    inputs = [item for item in items if isinstance(item, Input) and item.kind != "lines" and item.do == "enter"]
    return {(each.path, each.label): each for each in inputs if each.path[-1] not in _OWN_KEYS}


def _merged_input(alike: list[Input], things: list[str | None]) -> Input:
    """Return one field in place of several. It is blank where their values differ."""
    merged = replace(alike[0], things=things, texts=list(alike[0].texts), greys=list(alike[0].greys))
    for end in range(len(merged.texts)):
        texts = {each.texts[end] for each in alike}
        greys = {each.greys[end] for each in alike}
        if len(texts) > 1 or (texts == {""} and len(greys) > 1):
            merged.texts[end] = ""
            merged.greys[end] = "mixed"
            merged.is_mixed = True
    return merged


def _merged(lists: Sequence[Sequence[Item]], things: list[str | None]) -> list[Item]:
    by_thing = [_shared_inputs(items) for items in lists]
    shared = [key for key in by_thing[0] if all(key in inputs for inputs in by_thing)]
    return [_merged_input([inputs[key] for inputs in by_thing], things) for key in shared]


def _examples(values: Values, paths: Sequence[FieldPath]) -> list[FieldPath]:
    """Return a few of many things: one with each set of keys, and enough to show which of the values differ."""
    rows: dict[FieldPath, Row | None] = {}
    key_sets = set()
    texts: dict[tuple[str, int], set[str]] = defaultdict(set)
    examples = []
    for path in paths:
        entry = value_at(values, path)
        keys = entry if isinstance(entry, dict) else {}
        is_new = (path[0], *keys) not in key_sets
        key_sets.add((path[0], *keys))
        for key in keys.keys() - _OWN_KEYS:
            if (path[0], key) not in rows:
                rows[path[0], key] = row_at([path[0], key])
            row = rows[path[0], key]
            ends = keys[key] if isinstance(keys[key], list) and row and row.is_pair else [keys[key]]
            for end, value in enumerate(ends):
                if row and len(texts[key, end]) < 2 and text_of(row, value) not in texts[key, end]:
                    texts[key, end].add(text_of(row, value))
                    is_new = True
        if is_new:
            examples.append(path)
    return examples


def things_form(values: Values, paths: Sequence[FieldPath]) -> Section:
    """Return the form of one thing, or of what several things share."""
    if len(paths) == 1:
        return thing_form(values, paths[0])
    addresses = [address_of(values, path) for path in paths]
    # Stations are under keys of their own, so no one path leads to a value of each.
    if any(steps for _, steps in addresses):
        return Section("selection", "")
    things = [thing for thing, _ in addresses]
    forms = [thing_form(values, path) for path in _examples(values, paths)]
    items = _merged([form.items for form in forms], things)
    return Section("selection", "", items, _merged([form.more for form in forms], things))
