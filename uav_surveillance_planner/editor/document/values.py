"""A mission file's values, reached by paths of keys and indices. The keys may be in any case."""

from typing import Any

from ...faults import FieldPath
from ...formats.read.values.documents import Bare
from ...formats.read.values.fields import plain_key
from ...formats.write.remedying.entries import Steps as Steps
from ...formats.write.remedying.entries import own_key as own_key
from ...formats.write.remedying.entries import value_at as value_at

Values = dict[str, Any]


class _Mapping(dict[str, Any]):
    """A mapping that can hold an identity."""


class _List(list[Any]):
    """A list that can hold an identity."""


class _Text(str):
    """Text that can hold an identity."""


def id_of(entry: Any) -> str | None:
    """Return the identity of an entry of a list, or None if it has none yet."""
    return getattr(entry, "identity", None)


def with_id(entry: Any, identity: str | None) -> Any:
    """Return a value that equals an entry, and that holds an identity. A number or a null cannot hold one."""
    marked: Any
    if identity is None:
        return entry
    if isinstance(entry, dict):
        marked = _Mapping(entry)
    elif isinstance(entry, list):
        marked = _List(entry)
    elif isinstance(entry, str):
        marked = Bare(entry) if isinstance(entry, Bare) else _Text(entry)
    else:
        return entry
    marked.identity = identity
    return marked


def entries_at(values: Values, key: str) -> list[tuple[FieldPath, Any]]:
    """Return the path and the value of each entry of a list. One file's name may stand in place of the list."""
    entries = value_at(values, [key])
    if isinstance(entries, list):
        return [((key, index), entry) for index, entry in enumerate(entries)]
    return [((key,), entries)] if entries else []


def copied(values: Any) -> Any:
    """Return a copy in which nothing is shared, as it is between an anchor and its aliases. Identities are kept."""
    if isinstance(values, dict):
        return with_id({key: copied(own) for key, own in values.items()}, id_of(values))
    if isinstance(values, list):
        return with_id([copied(own) for own in values], id_of(values))
    return values


def with_plain_keys(values: Any) -> Any:
    if isinstance(values, dict):
        return {plain_key(key): with_plain_keys(own) for key, own in values.items()}
    if isinstance(values, list):
        return [with_plain_keys(own) for own in values]
    return values
