"""The identities of a mission's things, which outlast moves, new names, undo and changes by other programs.

Each target, zone, aircraft, named file, corner and ring is an entry of a list, and holds an id such as "#3f9a1c".
What stands under a key is known by its owner's id and that key: "launch", "#3f9a1c/launch" or "#77b0e2/line".
No id is ever written to the mission's file.
"""

import json
import secrets
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import Any

from ...faults import FieldPath
from ...formats.read.values.fields import plain_key
from .values import Steps, Values, id_of, value_at, with_id

# An entry of these may be a file's name, and one entry may stand in place of the list.
ENTRY_LISTS = ("targets", "keep_out")
# For each list of entries, by its own id, the ids of those entries in order.
IdLists = dict[str, list[str | None]]


def inner_id(owner: str, key: str) -> str:
    """Return the id of what stands under a key. The mission's own id is empty."""
    return f"{owner}/{plain_key(key)}" if owner else plain_key(key)


def entries_of(value: Any, own_id: str) -> list[Any] | None:
    """Return the entries of a value that is a list of things, corners or rings, or else None."""
    if own_id in ENTRY_LISTS:
        if isinstance(value, list):
            return value
        return [value] if value else []
    if isinstance(value, list) and any(isinstance(entry, (dict, list)) for entry in value):
        return value
    return None


def _lists_in(value: Any, own_id: str, path: FieldPath) -> Iterator[tuple[str, list[tuple[FieldPath, Any]]]]:
    """Yield the id of each list of entries, with the path and the value of each entry."""
    entries = entries_of(value, own_id)
    if entries is not None:
        paths = [(*path, index) if entries is value else path for index in range(len(entries))]
        yield own_id, list(zip(paths, entries, strict=True))
        for entry_path, entry in zip(paths, entries, strict=True):
            yield from _lists_in(entry, id_of(entry) or "#", entry_path)
    elif isinstance(value, dict):
        for key, inner in value.items():
            if isinstance(inner, (dict, list)) or not own_id:
                yield from _lists_in(inner, inner_id(own_id, key), (*path, plain_key(key)))


def id_lists(values: Values) -> IdLists:
    return {own_id: [id_of(entry) for _, entry in entries] for own_id, entries in _lists_in(values, "", ())}


def paths_by_id(values: Values) -> dict[str, FieldPath]:
    """Return where each entry is."""
    entries = (each for _, own in _lists_in(values, "", ()) for each in own)
    return {entry_id: path for path, entry in entries if (entry_id := id_of(entry))}


def id_at(values: Values, path: Steps) -> str:
    """Return the id of what a path leads to."""
    found = ""
    for length, step in enumerate(path, 1):
        found = id_of(value_at(values, path[:length])) or inner_id(found, str(step))
    return found


def _relabelled(value: Any, own_id: str, ids_for: Callable[[str, list[Any]], Sequence[str | None]]) -> Any:
    """Return a copy of a value in which the entries of each list hold the ids that a function gives them."""
    entries = entries_of(value, own_id)
    if entries:
        labelled = [
            with_id(_relabelled(entry, entry_id or "#", ids_for), entry_id)
            for entry, entry_id in zip(entries, ids_for(own_id, entries), strict=False)
        ]
        return labelled if entries is value else labelled[0]
    if isinstance(value, dict):
        return {key: _relabelled(inner, inner_id(own_id, key), ids_for) for key, inner in value.items()}
    return list(value) if isinstance(value, list) else value


def with_id_lists(values: Values, lists: IdLists) -> Values:
    """Return some values with the ids that `id_lists` once gave for them."""

    def ids_for(list_id: str, entries: list[Any]) -> Sequence[str | None]:
        known = lists.get(list_id, [])
        return known if len(known) == len(entries) else [_new_id() for _ in entries]

    labelled: Values = _relabelled(values, "", ids_for)
    return labelled


def with_ids_renamed(values: Values, renamed: dict[str, str]) -> Values:
    """Return a copy of some values in which some entries hold other ids."""

    def ids_for(_: str, entries: list[Any]) -> Sequence[str | None]:
        return [renamed.get(own or "", own) for own in map(id_of, entries)]

    labelled: Values = _relabelled(values, "", ids_for)
    return labelled


def _new_id() -> str:
    return f"#{secrets.token_hex(6)}"


def _comparable(value: Any) -> Any:
    """Return a value that is the same however its keys and numbers are spelt."""
    if isinstance(value, dict):
        return {plain_key(key): _comparable(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_comparable(inner) for inner in value]
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return value


def _whole(entry: Any) -> str:
    return json.dumps(_comparable(entry), sort_keys=True)


def _name(entry: Any) -> str | None:
    name = entry if isinstance(entry, str) else value_at(entry, ["name"]) or value_at(entry, ["file"])
    return None if name is None else str(name)


def _place(entry: Any) -> str | None:
    keys = ("x", "y", "lat", "lon", "line", "area", "polygon")
    place = {key: value_at(entry, [key]) for key in keys if value_at(entry, [key]) is not None}
    return _whole(place) if place else None


def _all_but_name(entry: Any) -> str | None:
    if not isinstance(entry, dict):
        return None
    return _whole({key: inner for key, inner in entry.items() if plain_key(key) != "name"})


class _Matcher:
    """Finds which entries of a list are those of an earlier version. In doubt, an entry is a new one."""

    def __init__(self, earlier: list[Any], entries: list[Any], ids: list[str | None]) -> None:
        self._earlier = earlier
        self._entries = entries
        self.ids = ids

    def _unmatched(self) -> tuple[list[Any], list[int]]:
        taken = set(self.ids)
        gone = [entry for entry in self._earlier if id_of(entry) not in taken]
        return gone, [index for index, own in enumerate(self.ids) if own is None]

    def match_by(self, feature: Callable[[Any], str | None], *, allows_twins: bool = False) -> None:
        gone, unknown = self._unmatched()
        if not gone or not unknown:
            return
        olds = defaultdict(list)
        for entry in gone:
            olds[feature(entry)].append(entry)
        news = defaultdict(list)
        for index in unknown:
            news[feature(self._entries[index])].append(index)
        for key, indices in news.items():
            if key is not None and (allows_twins or len(indices) == len(olds[key]) == 1):
                for index, entry in zip(indices, olds[key], strict=False):
                    self.ids[index] = id_of(entry)

    def match_nameless_in_place(self) -> None:
        """Match the corners and rings that were moved, if none came, went or changed its turn."""
        if len(self._earlier) != len(self._entries):
            return
        if any(own not in (None, id_of(old)) for own, old in zip(self.ids, self._earlier, strict=True)):
            return
        for index in self._unmatched()[1]:
            if _name(self._earlier[index]) is None and _name(self._entries[index]) is None:
                self.ids[index] = id_of(self._earlier[index])


def identified(values: Values, earlier: Values, first_new_id: str | None = None) -> Values:
    """Return a copy of some values in which every entry has an id: its own, that of its earlier self, or a new one.

    With `first_new_id`, the new entries get that id, and then that id with ".1", ".2" and so on.
    """
    earlier_lists = {own_id: [entry for _, entry in own] for own_id, own in _lists_in(earlier, "", ())}
    held = set(paths_by_id(values))
    used: set[str | None] = set()
    numbers = count()

    def new_id() -> str:
        if first_new_id is None:
            return _new_id()
        number = next(numbers)
        return f"{first_new_id}.{number}" if number else first_new_id

    def ids_for(list_id: str, entries: list[Any]) -> Sequence[str | None]:
        ids = []
        for entry in entries:
            # A copy of an entry is another thing.
            ids.append(None if id_of(entry) in used else id_of(entry))
            used.add(id_of(entry))
        if None not in ids:
            return ids
        olds = [entry for entry in earlier_lists.get(list_id, []) if id_of(entry) in ids or id_of(entry) not in held]
        matcher = _Matcher(olds, entries, ids)
        matcher.match_by(_whole, allows_twins=True)
        for feature in (_name, _place, _all_but_name):
            matcher.match_by(feature)
        if list_id not in ENTRY_LISTS:
            matcher.match_nameless_in_place()
        return [own or new_id() for own in matcher.ids]

    labelled: Values = _relabelled(values, "", ids_for)
    return labelled


def renamed_ids(seen: Values, values: Values) -> dict[str, str]:
    """Return the id in some values of each entry that a page saw under another id, before the editor was restarted."""
    # A draft has brought the ids over, so an id that is not here is of a thing that is gone.
    if paths_by_id(seen).keys() & paths_by_id(values).keys():
        return {}
    paths = paths_by_id(identified(json.loads(json.dumps(values)), seen))
    return {seen_id: id_at(values, path) for seen_id, path in paths.items()}
