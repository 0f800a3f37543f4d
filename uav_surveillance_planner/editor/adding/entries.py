"""The entries by which a mission names its files."""

from collections.abc import Iterator
from typing import Any

from ...formats.entries import LAYER_KEYS
from ...formats.read.locating.sources import names_a_file
from ..document.values import Values, entries_at, own_key, value_at, with_plain_keys
from .cards import Card
from .waiting import DroppedFile

BESIDE = "/beside"


def with_key(values: Values, key: str, value: Any) -> Values:
    """Return some values with one key set, as they spell it."""
    return {**values, own_key(values, key): value}


def listed(values: Values, key: str) -> list[Any]:
    """Return the entries under "targets", "keep_out", "boundary" or "terrain"."""
    if key == "terrain":
        terrain = value_at(values, [key])
        return [name for _, name in entries_at(terrain, "file")] if isinstance(terrain, dict) else []
    if key == "boundary":
        return [boundary] if (boundary := value_at(values, [key])) else []
    return [entry for _, entry in entries_at(values, key)]


def as_mapping(entry: Any) -> Values:
    """Return a file's entry with its name under "file", and any sheet or folder under "layer"."""
    keys = {"file": entry} if isinstance(entry, str) else with_plain_keys(entry)
    if layers := [str(keys.pop(key)) for key in LAYER_KEYS if key in keys]:
        keys["layer"] = "/".join(layers)
    return keys | {"file": str(keys["file"])}


def shortest(entry: Values) -> Any:
    """Return an entry as it is written: a bare name, if it says no more."""
    return entry if len(entry) > 1 else entry["file"]


def versions_in(values: Values, key: str, file: DroppedFile) -> Iterator[tuple[int, Values]]:
    """Yield the index and the keys of each entry that names this file, or an earlier version of it."""
    for index, entry in enumerate(listed(values, key)):
        if names_a_file(entry) and file.is_version_of(as_mapping(entry)["file"]):
            yield index, as_mapping(entry)


def replaced_index(card: Card, values: Values, key: str, layer: str | None) -> int | None:
    """Return the index of the entry that a file takes the place of, if any. Ask, if that is another file."""
    versions = list(versions_in(values, key, card.file))
    for index, entry in versions:
        if entry["file"] == card.file.kept_name and entry.get("layer") == layer:
            return index
    others = {str(index): entry for index, entry in versions if entry["file"] != card.file.kept_name}
    if not others:
        return None
    options = [(index, f"Replace {' / '.join(_names_in(entry))}") for index, entry in others.items()]
    hint = "The earlier file stays in the folder either way."
    answer = card.choose("replaces", "The mission has a file of this name", [*options, (BESIDE, "Use both")], hint=hint)
    if answer not in others:
        return None
    card.outcome.append(f"It takes the place of {others[answer]['file']}.")
    return int(answer)


def _names_in(entry: Values) -> list[str]:
    return [entry[key] for key in ("file", "layer") if key in entry]


def with_entry(entries: list[Any], entry: Any, index: int | None) -> list[Any]:
    """Return a list with an entry at its end, or in place of another."""
    if index is None:
        return [*entries, entry]
    return [*entries[:index], entry, *entries[index + 1 :]]
