"""Three-way merges of a mission's values, and of its text."""

from collections.abc import Collection
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from ....faults import Key
from ....formats.read.values.fields import plain_key
from ....formats.read.values.mission_keys import PLACE_KEYS
from ..identities import ENTRY_LISTS, entries_of, inner_id
from ..values import Values, id_of, value_at, with_id

# Stands for a key or an entry that a version does not have.
_ABSENT: Any = object()
_THING_LISTS = (*ENTRY_LISTS, "fleet")
# Places in metres count from these, so a clash in one of them settles them all.
_FRAME_KEYS = ("origin", "launch", "start")


@dataclass(frozen=True)
class _Spot:
    """One value's id, and what the user knows it by: its thing's name, or else its key."""

    id: str
    title: str | Key

    def under(self, key: str) -> "_Spot":
        own_id = inner_id(self.id, key)
        return _Spot(own_id, self.title if own_id.startswith("#") else Key(own_id.replace("/", ".")))

    def of_entry(self, entry_id: str, entry: Any) -> "_Spot":
        name = entry if isinstance(entry, str) else value_at(entry, ["name"])
        return _Spot(entry_id, str(name) if name else self.title)


def _by_plain_key(mapping: Any) -> dict[str, Any]:
    return {plain_key(key): value for key, value in mapping.items()} if isinstance(mapping, dict) else {}


def _by_id(value: Any, list_id: str) -> dict[str, Any]:
    entries = [] if value is _ABSENT else entries_of(value, list_id) or []
    return {id_of(entry) or f"#{list_id} {entry}": entry for entry in entries}


def _in_order(own: Collection[str], other: Collection[str]) -> list[str]:
    """Return the other's ids in its order, and each that it lacks after the id that comes before it in `own`."""
    order = list(other)
    before = None
    for entry_id in own:
        if entry_id not in other:
            order.insert(order.index(before) + 1 if before else 0, entry_id)
        before = entry_id
    return order


class Merge:
    """Makes the change from a `base` version to an `own` one in some `other` version.

    A clash is a value that both have changed, in different ways. There the other's value stays, unless `prefers_own`.
    The values whose ids are `pinned` count as changed in the other version, even if they are as they were.

    Attributes:
        clashes: the name or the key of each clash.
        taken: the id of each value that was taken from the own version.
    """

    def __init__(self, *, prefers_own: bool = False, pinned: Collection[str] = ()) -> None:
        self._prefers_own = prefers_own
        self._pinned = pinned
        self.clashes: list[str | Key] = []
        self.taken: set[str] = set()

    def of(self, base: Values, own: Values, other: Values) -> Values:
        return self._mapping(_Spot("", ""), base, own, other)

    def _clash(self, spot: _Spot, own: Any, other: Any) -> Any:
        self.clashes.append(spot.title)
        return own if self._prefers_own else other

    def _whole(self, spot: _Spot, base: Any, own: Any, other: Any) -> Any:
        """Merge a value that cannot be merged part by part."""
        if own in (base, other):
            return other
        if other != base or spot.id in self._pinned:
            return self._clash(spot, own, other)
        self.taken.add(spot.id)
        return own

    def _value(self, spot: _Spot, base: Any, own: Any, other: Any) -> Any:
        versions = (base, own, other)
        if spot.id in _THING_LISTS:
            return self._things(spot, *versions)
        if isinstance(own, dict) and isinstance(other, dict) and (isinstance(base, dict) or base is _ABSENT):
            return self._mapping(spot, *versions)
        if all(isinstance(each, list) for each in versions):
            ids = [[id_of(entry) for entry in each] for each in versions]
            if ids[0] == ids[1] == ids[2] and ids[0] and all(ids[0]):
                return self._corners(spot, *versions)
        return self._whole(spot, *versions)

    def _corners(self, spot: _Spot, base: list[Any], own: list[Any], other: list[Any]) -> Any:
        """Merge an outline in which corners have only moved. Any other mix of two outlines is nobody's shape."""
        merged = []
        for versions in zip(base, own, other, strict=True):
            corner_id = str(id_of(versions[0]))
            merged.append(with_id(self._value(_Spot(corner_id, spot.title), *versions), corner_id))
        return merged

    def _mapping(self, spot: _Spot, base: Any, own: Values, other: Values) -> Values:
        versions = [_by_plain_key(each) for each in (base, own, other)]
        spellings = {plain_key(key): key for key in (*other, *own)} | {plain_key(key): key for key in other}
        # Half of one place and half of another is nobody's place.
        places = [{key: each[key] for key in PLACE_KEYS if key in each} for each in versions]
        merged = dict(self._whole(_Spot(f"{spot.id}/place", spot.title), *places))
        clashing = set()
        for key in spellings:
            if key not in PLACE_KEYS:
                known = len(self.clashes)
                merged[key] = self._value(spot.under(key), *(each.get(key, _ABSENT) for each in versions))
                if len(self.clashes) > known:
                    clashing.add(key)
        if not spot.id and clashing.intersection(_FRAME_KEYS):
            winner = versions[1 if self._prefers_own else 2]
            merged |= {key: winner.get(key, _ABSENT) for key in _FRAME_KEYS}
        return {spelt: merged[key] for key, spelt in spellings.items() if merged.get(key, _ABSENT) is not _ABSENT}

    def _things(self, spot: _Spot, base: Any, own: Any, other: Any) -> Any:
        bases, owns, others = (_by_id(each, spot.id) for each in (base, own, other))
        if not (bases or owns or others):
            return self._whole(spot, base, own, other)
        newcomers = [entry for entry_id, entry in others.items() if entry_id not in bases and entry_id not in owns]
        merged = []
        for entry_id in _in_order(owns, others):
            versions = [each.get(entry_id, _ABSENT) for each in (bases, owns, others)]
            own_spot = spot.of_entry(entry_id, owns.get(entry_id, others.get(entry_id)))
            # Both have added the same thing.
            if entry_id not in others and versions[1] in newcomers:
                continue
            entry = self._value(own_spot, *versions)
            if entry is not _ABSENT:
                merged.append(with_id(entry, entry_id))
        for each, entries in ((other, others), (own, owns)):
            is_no_list = not isinstance(each, list)
            if is_no_list and list(entries) == [id_of(entry) for entry in merged]:
                return merged[0] if merged else each
        return merged


def changed_ids(before: Values, after: Values) -> set[str]:
    """Return the ids of the values that differ between two versions of a mission."""
    merge = Merge()
    merge.of(before, after, before)
    return merge.taken


def merged_lines(base: str, own: str, other: str) -> str:
    """Return some `other` text with each change from `base` to `own` whose lines it has left alone."""
    base_lines, own_lines, lines = (text.splitlines(keepends=True) for text in (base, own, other))
    untouched = SequenceMatcher(None, base_lines, lines, autojunk=False).get_matching_blocks()
    changes = SequenceMatcher(None, base_lines, own_lines, autojunk=False).get_opcodes()
    for kind, first, last, own_first, own_last in reversed(changes):
        block = next((each for each in untouched if each.size and each.a <= first and last <= each.a + each.size), None)
        if kind != "equal" and block:
            shift = block.b - block.a
            lines[first + shift : last + shift] = own_lines[own_first:own_last]
    return "".join(lines)
