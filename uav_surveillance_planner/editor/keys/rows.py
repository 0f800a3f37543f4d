"""Finds the rows of the table of keys, by their paths or their names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ...formats.read.locating.sources import names_a_file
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


def words_in(schema: Schema) -> list[str]:
    """Return the words that a value may be, beside any number or mapping."""
    listed = [choice.get("enum") or choice.get("examples", []) for choice in choices_in(schema)]
    return [str(word) for words in listed for word in words]


def corner_lists_in(schema: Schema, depth: int = 1) -> dict[int, Schema]:
    """Return each list of corners that a value may be, at depth 1, or may be a list of, at depth 2."""
    found = {}
    for choice in choices_in(schema):
        if choice.get("items") is CORNER:
            found[depth] = choice
        elif "items" in choice:
            found |= corner_lists_in(choice["items"], depth + 1)
    return found


def number_in(schema: Schema) -> Schema | None:
    """Return the number that a value may be, or that each item of it may be."""
    for choice in choices_in(schema):
        if choice.get("type") in ("number", "integer"):
            return choice
        if "items" in choice and (number := number_in(choice["items"])):
            return number
    return None


@dataclass(frozen=True)
class Row:
    """One row of the table. `path` holds the keys that lead to it, with no indices."""

    path: tuple[str, ...]
    schema: Schema

    @property
    def form(self) -> Form:
        return form_of(self.path[-1], self.schema)

    @property
    def key(self) -> str:
        return self.path[-1]

    @property
    def is_flag(self) -> bool:
        return self.schema.get("type") == "boolean"

    @property
    def is_pair(self) -> bool:
        return bool(self.schema.get("minItems") == self.schema.get("maxItems") == 2)

    @property
    def is_range(self) -> bool:
        return self.is_pair and self.form.ends == ("from", "to")

    @property
    def is_choice(self) -> bool:
        return "enum" in self.schema

    @property
    def may_be_list(self) -> bool:
        return any("items" in choice for choice in choices_in(self.schema))

    @property
    def has_entries(self) -> bool:
        """Whether it is a list of mappings, as the fleet is."""
        return any("items" in choice and mappings_in(choice) for choice in choices_in(self.schema))

    @property
    def section_words(self) -> list[str]:
        """The words that may stand in place of its mapping and mean something else, as "flat" does for terrain."""
        short = self.inner(self.form.short_for)
        return [word for word in words_in(self.schema) if not (short and word in words_in(short.schema))]

    def inner(self, key: str) -> "Row | None":
        """Return the row of a key inside it."""
        found = (mapping["properties"] for mapping in mappings_in(self.schema) if key in mapping["properties"])
        return next((Row((*self.path, key), keys[key]) for keys in found), None)

    def spelt_out(self, value: Any) -> Any:
        """Return a section or an entry as a mapping, where it is only a camera's name or a file's path."""
        if self.form.short_for and isinstance(value, str) and value not in self.section_words:
            return {self.form.short_for: value}
        return value

    def mapping_for(self, value: Any) -> Schema:
        """Return the schema of a section or an entry: that of a file if it names one."""
        mappings = mappings_in(self.schema)
        is_file = names_a_file(self.spelt_out(value))
        return next((each for each in mappings if ("file" in each["properties"]) == is_file), mappings[0])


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
