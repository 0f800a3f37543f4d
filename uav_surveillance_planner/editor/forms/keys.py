"""Finds the rows of the table of keys, by their paths or their names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...formats.read.values.fields import plain_key
from ...formats.read.values.mission_keys import CORNER, MISSION_KEYS
from ...formats.read.values.schema_types import Form, Keys, Schema, form_of


def choices_in(schema: Schema) -> list[Schema]:
    """Return each kind of value that a schema allows. A corner is one kind, however it is written."""
    if schema is CORNER or "type" in schema or "anyOf" not in schema:
        return [schema]
    return [own for choice in schema["anyOf"] for own in choices_in(choice)]


def mappings_in(schema: Schema) -> list[Schema]:
    """Return each mapping that a key's value may be, or that an entry of it may be."""
    found = []
    for choice in choices_in(schema):
        if "properties" in choice:
            found.append(choice)
        elif "items" in choice:
            found += mappings_in(choice["items"])
    return found


@dataclass(frozen=True)
class Row:
    """One row of the table. `path` holds the keys that lead to it, with no indices."""

    path: tuple[str, ...]
    schema: Schema

    @property
    def form(self) -> Form:
        return form_of(self.path[-1], self.schema)

    @property
    def is_flag(self) -> bool:
        return self.schema.get("type") == "boolean"


def _rows_under(path: tuple[str, ...], keys: Keys) -> Iterator[Row]:
    for key, schema in keys.items():
        yield Row((*path, key), schema)
        for mapping in mappings_in(schema):
            yield from _rows_under((*path, key), mapping["properties"])


def all_rows() -> list[Row]:
    """Return every row, those nearest to the top of a mission first."""
    return sorted(_rows_under((), MISSION_KEYS), key=lambda row: len(row.path))


def rows_along(path: Sequence[str | int]) -> list[Row]:
    """Return the row of each key of a path from the top of a mission, as far as the table has them."""
    rows: list[Row] = []
    known = [MISSION_KEYS]
    for step in path:
        if isinstance(step, int):
            continue
        key = plain_key(step)
        schema = next((keys[key] for keys in known if key in keys), None)
        if schema is None:
            break
        rows.append(Row((*(rows[-1].path if rows else ()), key), schema))
        known = [mapping["properties"] for mapping in mappings_in(schema)]
    return rows


def row_at(path: Sequence[str | int]) -> Row | None:
    """Return the row of the last key of a path, or None if the table does not have it."""
    rows = rows_along(path)
    keys = [step for step in path if isinstance(step, str)]
    return rows[-1] if rows and len(rows) == len(keys) else None


def row_named(name: str, near: Sequence[str | int] = ()) -> Row | None:
    """Return the row of a name such as "endurance" or "wind.speed". Of several, the one at or beside `near` wins."""
    ending = tuple(name.split("."))
    for length in range(len(near), -1, -1):
        if row := row_at([*near[:length], *ending]):
            return row
    return next((row for row in all_rows() if row.path[-len(ending) :] == ending), None)
