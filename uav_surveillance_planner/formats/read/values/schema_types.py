"""The kinds of value in a mission file, each as a fragment of JSON Schema, and how a form shows a key."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ....faults.wording import Voice
from .units import Unit

Schema = dict[str, Any]
# The keys of one mapping in a file.
Keys = dict[str, Schema]


@dataclass(frozen=True)
class Form:
    """How the editor shows one key. A key that has no `Form` is folded away, under its own name.

    Attributes:
        label: a noun that can stand in a sentence, or for a key that is true or false, what it does.
        unit: the unit of its numbers.
        is_everyday: False if it is folded away until it is asked for.
        default: the value that holds without it, as a file would have it.
        otherwise: what holds without it, in words, where that is no one value.
        is_needed: True if it cannot be left out, where its mapping does not say so and nothing stands in for it.
        only_for: it is offered only where one of these is so. Of a target: "point", "line", "area", "edge" or
            "joined". Of a zone: "circle" or "polygon". Of a camera: "gimbal". Of a mission: "whole flight", "tour",
            "terrain" or "fleet".
        ends: what each number of a pair is.
        titles: the words that are offered, and what to call each. By default all that it may be.
        names_from: the list whose entries it names, such as "fleet".
        group: the heading that a key at the top of a mission stands under, with others.
        replaces: the keys beside it that go when it is given.
        is_optional: True for a section, or a list's entry, that a button adds.
        short_for: the key of a section that some text alone stands for, as a camera's name does.
        begins_as: what a new section, or a new entry of a list, begins with.
        entry: what one entry of a list is called.
        rounding: `math.ceil` or `math.floor`, whichever makes a mission easier, for a value that a remedy offers.
    """

    label: str
    unit: Unit | None = None
    is_everyday: bool = False
    default: Any = None
    otherwise: str = ""
    is_needed: bool = False
    only_for: tuple[str, ...] = ()
    ends: tuple[str, str] = ("from", "to")
    titles: Mapping[str, str] = field(default_factory=dict)
    names_from: str = ""
    group: str = ""
    replaces: tuple[str, ...] = ()
    is_optional: bool = False
    short_for: str = ""
    begins_as: Mapping[str, Any] = field(default_factory=dict)
    entry: str = ""
    rounding: Callable[[float], int] | None = None


def everyday(label: str, schema: Schema, unit: Unit | None = None, **form: Any) -> Schema:
    """Return the schema of a key that a form shows at once. `form` holds other attributes of its `Form`."""
    return schema | {"form": Form(label, unit, is_everyday=True, **form)}


def folded(label: str, schema: Schema, unit: Unit | None = None, **form: Any) -> Schema:
    """Return the schema of a key that a form shows under "More"."""
    return schema | {"form": Form(label, unit, **form)}


def form_of(key: str, schema: Schema) -> Form:
    form: Form = schema.get("form") or Form(key.replace("_", " ").capitalize())
    return form


def published(schema: Schema) -> Schema:
    """Return plain JSON Schema, in which each key has its label as a title, and its description names its unit."""
    plain = {keyword: value for keyword, value in schema.items() if keyword != "form"}
    if "description" in schema:
        plain["description"] = Voice().filled(schema["description"], {})
    if form := schema.get("form"):
        plain["title"] = form.label
        if form.unit:
            plain["description"] += f" ({form.unit.in_file})"
    if "items" in schema:
        plain["items"] = published(schema["items"])
    if "anyOf" in schema:
        plain["anyOf"] = [published(choice) for choice in schema["anyOf"]]
    if "properties" in schema:
        plain["properties"] = {key: published(own) for key, own in schema["properties"].items()}
    return plain


def number(description: str, low: float = -math.inf, high: float = math.inf) -> Schema:
    schema: Schema = {"description": description, "type": "number"}
    if low > -math.inf:
        schema["minimum"] = low
    if high < math.inf:
        schema["maximum"] = high
    return schema


def whole(description: str, low: int, high: int) -> Schema:
    return number(description, low, high) | {"type": "integer"}


def text(description: str) -> Schema:
    """Return the schema of some text. An editor reads a name such as 7 as a number."""
    return {"description": description, "type": ["string", "integer"]}


def flag(description: str) -> Schema:
    return {"description": description, "type": "boolean"}


def word(description: str, words: Iterable[object]) -> Schema:
    return {"description": description, "enum": list(words)}


def list_of(description: str, item: Schema, least: int = 0, most: int | None = None) -> Schema:
    schema: Schema = {"description": description, "type": "array", "items": item, "minItems": least}
    if most is not None:
        schema["maxItems"] = most
    return schema


def mapping(description: str, keys: Keys, required: Iterable[str] = ()) -> Schema:
    return {
        "description": description,
        "type": "object",
        "properties": keys,
        "required": list(required),
        "additionalProperties": False,
    }


def either(description: str, *choices: Schema) -> Schema:
    return {"description": description, "anyOf": list(choices)}


def needing_one_of(schema: Schema, *key_sets: Iterable[str]) -> Schema:
    """Return a mapping's schema that also requires all the keys of one of some sets."""
    return schema | {"anyOf": [{"required": list(keys)} for keys in key_sets]}


def range_of(schema: Schema) -> tuple[float, float]:
    """Return the least and greatest number that a value, or each of a list of them, may be."""
    for choice in schema.get("anyOf", ()):
        if choice.get("type") == "number":
            return range_of(choice)
    own = schema.get("items", schema)
    return own.get("minimum", -math.inf), own.get("maximum", math.inf)
