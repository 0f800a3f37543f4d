"""Sets one value in the text of a YAML or JSON file, and leaves its comments and order as they are."""

import json
from collections.abc import Sequence
from typing import Any

import yaml

from ...faults import Fault
from ...values.errors import InputError


def _end_of(node: yaml.Node) -> int:
    """Return where a node's text ends. A block's own end lies past any comments, so go by its last value."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        last = node.value[-1]
        return _end_of(last[1] if isinstance(node, yaml.MappingNode) else last)
    return int(node.end_mark.index)


def _with_key(text: str, mapping: yaml.MappingNode, key: str, value: str) -> str:
    is_json = text.lstrip().startswith("{")
    entry = f"{json.dumps(key) if is_json else key}: {value}"
    if not mapping.value:
        return text[: mapping.start_mark.index] + f"{{{entry}}}" + text[mapping.end_mark.index :]
    first_key = mapping.value[0][0]
    end = max(_end_of(node) for node in mapping.value[-1])
    if mapping.flow_style:
        return f"{text[:end]}, {entry}{text[end:]}"
    line_end = (text + "\n").index("\n", end)
    return f"{text[:line_end]}\n{' ' * first_key.start_mark.column}{entry}{text[line_end:]}"


def with_value(text: str, keys: Sequence[str], value: Any) -> str:
    """Return the text with a value put at a path of keys, which are added where they are missing."""
    try:
        node = yaml.compose(text, yaml.SafeLoader)
    except yaml.YAMLError as error:
        raise InputError(
            Fault("cannot_edit_text", "cannot be edited: {cause}", cause=str(error).splitlines()[0])
        ) from None
    for depth, key in enumerate(keys):
        if not isinstance(node, yaml.MappingNode):
            raise InputError(Fault("cannot_edit_text", "cannot be edited: {name} has no mapping to go in", name=key))
        found = [(name, own) for name, own in node.value if str(name.value).lower() == key]
        if not found:
            for inner in reversed(keys[depth + 1 :]):
                value = {inner: value}
            return _with_key(text, node, key, json.dumps(value, ensure_ascii=False))
        name, old_value = found[0]
        node = old_value
        if name.end_mark.index > old_value.start_mark.index:
            raise InputError(Fault("cannot_edit_text", "cannot be edited: {name} is an alias; write it out", name=key))
    return f"{text[: name.end_mark.index]}: {json.dumps(value, ensure_ascii=False)}{text[_end_of(old_value) :]}"
