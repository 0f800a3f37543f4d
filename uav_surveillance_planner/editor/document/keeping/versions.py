"""The versions of a mission, and the steps between them."""

import json
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field

from ....faults import Fault, Key
from ....formats.read.values.documents import parse_json, parse_yaml
from ....formats.write.yaml_edits import with_values
from ....values import limits
from ....values.errors import InputError
from ..identities import IdLists, id_lists, identified, with_id_lists
from ..values import Values
from .merging import Merge, merged_lines


def _parsed(text: str, is_json: bool) -> Values:
    values = parse_json(text) if is_json else parse_yaml(text)
    if not isinstance(values, dict):
        raise InputError(Fault("not_a_mission", "is not a mission: expected keys with values"))
    return values


@dataclass(frozen=True)
class Version:
    """A mission's text at one time, with the ids of its entries."""

    text: str
    ids: IdLists
    is_json: bool

    @classmethod
    def of_text(cls, text: str, earlier: Values, *, is_json: bool) -> "Version":
        """Return the version of some text whose things are, as far as can be told, those of some earlier values."""
        return cls(text, id_lists(identified(_parsed(text, is_json), earlier)), is_json)

    def values(self) -> Values:
        """Return its values, freshly parsed."""
        return with_id_lists(_parsed(self.text, self.is_json), self.ids)

    def holding(self, values: Values) -> "Version":
        """Return the version that holds other values, which have their ids, in text that is otherwise the same."""
        try:
            text = with_values(self.text, values, is_json=self.is_json)
        except InputError:
            if not self.is_json:
                raise
            # Not all JSON is also YAML, which is what is edited in place.
            text = json.dumps(values, indent=1, ensure_ascii=False) + "\n"
        if len(text.encode(errors="replace")) > limits.MISSION_BYTES:
            wording = "the mission would be over the limit of {limit} MiB"
            raise InputError(Fault("over_limit", wording, limit=limits.MISSION_BYTES // 2**20))
        return Version(text, id_lists(values), self.is_json)


def merged(
    base: Version, own: Version, other: Version, *, prefers_own: bool = False, pinned: Collection[str] = ()
) -> tuple[Version, list[str | Key]]:
    """Return the `other` version with the change from `base` to `own`, and the clashes. See `Merge`."""
    if other == base and not pinned:
        return own, []
    merge = Merge(prefers_own=prefers_own, pinned=pinned)
    others = other.values()
    values = merge.of(base.values(), own.values(), others)
    clashes = list(dict.fromkeys(merge.clashes))
    if values == others:
        return Version(other.text, id_lists(values), other.is_json), clashes
    # Whole lines bring their comments and their layout with them.
    text = merged_lines(base.text, own.text, other.text)
    with suppress(InputError):
        if _parsed(text, other.is_json) == values:
            return Version(text, id_lists(values), other.is_json), clashes
    return other.holding(values), clashes


@dataclass(eq=False)
class Step:
    """One change by the user, which can be taken back in any later version.

    Attributes:
        overwritten: the ids of the values that another program has written since.
    """

    before: Version
    after: Version
    overwritten: set[str] = field(default_factory=set)

    def taken_back(self, current: Version) -> tuple[Version, list[str | Key]]:
        """Return a version without this change, and the names of what stays because another program changed it."""
        return merged(self.after, self.before, current, pinned=self.overwritten)
