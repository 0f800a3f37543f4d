"""Takes a file's points, lines and outlines as the mission's own targets."""

from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from ....faults import Fault
from ....faults.fault import changed
from ....formats.read.features.feature import POINT, ROUTE_POINT, Feature
from ....formats.read.locating.sources import Locate, names_a_file
from ....formats.read.values.names import Names
from ....values import validation as check
from ....values.mission_parts import Target
from ...document.placing import Placing
from ...document.values import Values, value_at
from ..cards import Card, counts_in_words
from ..entries import as_mapping, listed, replaced_index, shortest, with_entry, with_key
from ..importing import spelt_out
from ..sketches import target_sketches
from ..trials import targets_of, trial_of
from .features import layers_to_read, reading_keys

_JOININGS = [("points", "Each point is a target"), ("line", "Join them into a line"), ("both", "Both")]
_USUAL_TILT = [30, 90]
_CLASHES = [("replace", "Replace them"), ("keep", "Keep both")]


def _with_layers(faults: list[Fault], entries: list[Values]) -> list[Fault]:
    """Return some faults, each naming its sheet or layer if several were read. Every sheet has a row 2."""
    if len(entries) == 1:
        return faults
    named = []
    for fault in faults:
        index = fault.path[1] if len(fault.path) > 1 else None
        if isinstance(index, int) and entries[index]["file"] in fault.where:
            depth = fault.where.index(entries[index]["file"]) + 1
            where = (*fault.where[:depth], entries[index]["layer"], *fault.where[depth:])
            named.append(changed(fault, where=where))
        else:
            named.append(fault)
    return named


def _read(card: Card, values: Values, entries: list[Values], locate: Locate) -> list[Target]:
    """Return the targets of one file's entries, and put what its reader says on the card."""
    defaults = value_at(values, ["target_defaults"]) or {}
    if isinstance(defaults, dict) and not any(value_at(defaults, [key]) for key in ("tilt_deg", "resolution")):
        values = with_key(values, "target_defaults", defaults | {"tilt_deg": _USUAL_TILT})
    trial = trial_of(values, "targets", entries, locate)
    card.report(_with_layers(trial.refusals, entries), _with_layers(trial.notes, entries))
    return [] if trial.refusals else targets_of(trial.reading)


def _name_of(entry: Any) -> str:
    return "" if names_a_file(entry) else str(value_at(entry, ["name"])).strip()


def _merged(card: Card, entries: list[Any], added: list[Values]) -> list[Any]:
    """Return a mission's entries with some more. Ask what becomes of those that have the same names."""
    indices = {_name_of(entry): index for index, entry in enumerate(entries)}
    clashing = [entry["name"] for entry in added if entry["name"] in indices]
    answer = ""
    if clashing:
        label = f"The mission has {check.counted(len(clashing), 'target')} of the same name"
        answer = card.choose("clashes", label, _CLASHES, hint=check.listing(clashing))
    names = Names()
    for name in [*indices, *(entry["name"] for entry in added)]:
        names.claim(name)
    merged = list(entries)
    for entry in added:
        if entry["name"] not in indices:
            merged.append(entry)
        elif answer == "replace":
            merged[indices[entry["name"]]] = entry
        else:
            merged.append(entry | {"name": names.claim(entry["name"])})
    return merged


def with_targets(card: Card, features: Sequence[Feature], values: Values, locate: Locate) -> Values:
    """Return a mission's values with a file's targets spelt out. A file that the mission names stays a file."""
    entries = listed(values, "targets")
    entry = {"file": card.file.kept_name, **reading_keys(card)}
    index = replaced_index(card, values, "targets", entry.get("layer"))
    joining = ""
    if index is not None:
        entry = as_mapping(entries[index]) | entry
    elif sum(each.shape in (POINT, ROUTE_POINT) for each in features) > 1:
        joining = card.choose("join", "Points", _JOININGS, "points", "A line suits pylons, poles or a pipe's markers.")
    layers = layers_to_read(card, features) if index is None else []
    parts = [entry | {"layer": layer} for layer in layers] or [entry]
    if joining in ("line", "both"):
        for part in parts:
            part["join"] = f"{part.get('layer', PurePath(card.file.name).stem)[:150]} line"
    targets = _read(card, values, parts, locate)
    if not targets:
        return values
    if joining == "line":
        targets = [target for target in targets if target.extent]
    placing = Placing(values)
    kinds = Counter(target.extent.kind if target.extent else "point" for target in targets)
    card.outcome.insert(0, f"Adds {counts_in_words(kinds)} to the targets.")
    card.names = [target.name for target in targets]
    card.sketches = target_sketches(targets, placing)
    if index is not None:
        card.needs_copy = True
        return with_key(values, "targets", with_entry(entries, shortest(entry), index))
    added = [spelt_out(target, values, placing) for target in targets]
    return with_key(values, "targets", _merged(card, entries, added))
