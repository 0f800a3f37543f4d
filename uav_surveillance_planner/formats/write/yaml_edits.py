"""Changes the values in some YAML or JSON, and leaves every other character as it was.

A round-trip library would lay the whole file out afresh, and drop the comments that follow a deleted entry.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any, NamedTuple

import yaml

from ...faults import Fault
from ...values.errors import InputError
from ..read.values.documents import Bare, YamlLoader, parse_json, parse_yaml, with_plain_spaces

_PLAIN_TEXT = re.compile(r"[A-Za-z]([\w ./-]*\w)?", re.ASCII)
# Quoted, so that other programs too read them as text.
_TYPED_WORDS = ("null", "true", "false", "yes", "no", "on", "off")


@dataclass
class _Node:
    """A value's place in the text. Each of a collection's entries begins at its key, or at itself in a list."""

    start: int
    end: int
    kind: type | None = None
    is_flow: bool = True
    entries: list["_Entry"] = field(default_factory=list)


class _Entry(NamedTuple):
    key: str | None
    start: int
    key_end: int
    value: _Node


class _Splice(NamedTuple):
    start: int
    end: int
    text: str


def flow_text(value: Any) -> str:
    """Return a value as YAML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow_text(key)}: {flow_text(own)}" for key, own in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow_text, value)) + "]"
    if isinstance(value, Bare) and re.fullmatch(r"[\w.+~-]+", value):
        return value
    if isinstance(value, str) and _PLAIN_TEXT.fullmatch(value) and value.lower() not in _TYPED_WORDS:
        return value
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(each if each.isprintable() else f"\\U{ord(each):08x}" for each in quoted)


def _json_text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _as_read(value: Any) -> Any:
    """Return a value as the parser would give it back."""
    if isinstance(value, dict):
        return {key: _as_read(own) for key, own in value.items()}
    if isinstance(value, list):
        return [_as_read(own) for own in value]
    return value if isinstance(value, str) else json.dumps(value)


class _Text:
    """Some YAML, and the splices that turn its values into others."""

    def __init__(self, text: str, *, is_json: bool) -> None:
        self._text = text
        self._written = _json_text if is_json else flow_text
        self._line_starts = [0, *(found.end() for found in re.finditer("[\n\x85\u2028\u2029]", text))]
        self._events = yaml.parse(text, YamlLoader)
        self.root = self._node(next(event for event in self._events if isinstance(event, yaml.NodeEvent)))

    def _offset(self, mark: Any) -> int:
        return int(self._line_starts[mark.line] + mark.column)

    def _node(self, event: Any) -> _Node:
        node = _Node(self._offset(event.start_mark), self._offset(event.end_mark))
        if not isinstance(event, yaml.CollectionStartEvent):
            node.end = node.start + len(self._text[node.start : node.end].rstrip())
            return node
        node.kind = dict if isinstance(event, yaml.MappingStartEvent) else list
        node.is_flow = bool(event.flow_style)
        while not isinstance(inner := next(self._events), yaml.CollectionEndEvent):
            first = self._node(inner)
            if node.kind is dict:
                node.entries.append(
                    _Entry(getattr(inner, "value", None), first.start, first.end, self._node(next(self._events)))
                )
            else:
                node.entries.append(_Entry(None, first.start, first.start, first))
        node.end = self._offset(inner.end_mark) if node.is_flow else node.entries[-1].value.end
        return node

    def _line_start(self, offset: int) -> int:
        return self._text.rfind("\n", 0, offset) + 1

    def _next_line(self, offset: int) -> int:
        return self._text.index("\n", offset) + 1

    def _block_start(self, node: _Node, entry: _Entry) -> int:
        """Return where an entry of a block begins: at its key, or at its dash."""
        return entry.start if node.kind is dict else self._text.rfind("-", 0, entry.start)

    def _begins_line(self, offset: int) -> bool:
        return not self._text[self._line_start(offset) : offset].strip()

    def _indent(self, offset: int) -> str:
        return self._text[self._line_start(offset) : offset]

    def _section_comments(self, entry: _Entry) -> tuple[str, str]:
        """Return the comment beside a collection's key, and the lines of comment inside it, which outlast it."""
        value = entry.value
        if value.kind is None:
            return "", ""
        if value.entries:
            head = self._text[entry.key_end : value.entries[0].start]
        else:
            head = self._text[entry.key_end : self._next_line(value.end)]
        beside = re.search(r"[ \t]+#.*", head.partition("\n")[0])
        lines = self._text[entry.key_end : value.end].split("\n")[1:]
        return beside[0] if beside else "", "".join(f"{line}\n" for line in lines if line.lstrip().startswith("#"))

    def _added_in_flow(self, entries: list[_Entry], last_kept: int, index: int, text: str) -> _Splice:
        neighbour = entries[min(index, last_kept)]
        # Where each entry has a line, so has the new one.
        has_own_lines = all(self._begins_line(entry.start) for entry in entries)
        gap = f"\n{self._indent(neighbour.start)}" if has_own_lines else " "
        if index <= last_kept:
            return _Splice(neighbour.start, neighbour.start, f"{text},{gap}")
        return _Splice(neighbour.value.end, neighbour.value.end, f",{gap}{text}")

    def _in_flow(self, node: _Node, removed: set[int], added: list[tuple[int, str]]) -> Iterator[_Splice]:
        entries = node.entries
        last_kept = max(set(range(len(entries))) - removed)
        for index, text in added:
            yield self._added_in_flow(entries, last_kept, index, text)
        for index in removed:
            entry = entries[index]
            if index < last_kept:
                end = self._text.index(",", entry.value.end) + 1
                rest = self._text[end : entries[index + 1].start]
                spaces = len(rest) - len(rest.lstrip(" "))
                yield _Splice(entry.start, end + (spaces if "#" in rest else len(rest)), "")
            else:
                comma = self._text.index(",", entries[index - 1].value.end)
                between = self._text[comma + 1 : entry.start]
                yield _Splice(comma, entry.value.end, between if "#" in between else "")

    def _in_block(self, node: _Node, removed: set[int], added: list[tuple[int, str]]) -> Iterator[_Splice]:
        entries = node.entries
        begins = self._block_start(node, entries[0])
        indent = " " * (begins - self._line_start(begins)) + ("- " if node.kind is list else "")
        for index, text in added:
            at = self._next_line(entries[index - 1].value.end) if index else self._line_start(begins)
            yield _Splice(at, at, f"{indent}{text}\n")
        for index in removed:
            start = self._block_start(node, entries[index])
            end = self._next_line(entries[index].value.end)
            beside, comments = self._section_comments(entries[index]) if node.kind is dict else ("", "")
            if not self._begins_line(start):
                # It shares its line with the dash of a list.
                yield _Splice(start, end, f"\n{comments}")
            elif beside:
                yield _Splice(start, end, f"{beside.lstrip()}\n{comments}")
            else:
                yield _Splice(self._line_start(start), end, comments)

    def _replaced(self, parent: _Node, entry: _Entry, new: Any) -> _Splice:
        if parent.kind is list:
            return _Splice(entry.start, entry.value.end, self._written(new))
        is_block_list = parent is self.root and isinstance(new, list) and entry.key in _BLOCK_LISTS and bool(new)
        if parent.is_flow or (entry.value.is_flow and not is_block_list):
            # A value that was left blank or begins on the next line has no place of its own yet.
            if entry.value.end > entry.value.start and "\n" not in self._text[entry.key_end : entry.value.start]:
                comments = self._section_comments(entry)[1]
                if parent.is_flow or not comments:
                    return _Splice(entry.value.start, entry.value.end, self._written(new))
            elif parent.is_flow or entry.value.kind is None:
                return _Splice(entry.key_end, entry.value.end, f": {self._written(new)}")
        return self._rewritten_section(entry, new, is_block_list=is_block_list)

    def _rewritten_section(self, entry: _Entry, new: Any, *, is_block_list: bool) -> _Splice:
        """Return the splice that writes all the lines of a block's key afresh, with the comments that they had."""
        beside, comments = self._section_comments(entry)
        end = self._next_line(entry.value.end)
        if entry.value.is_flow:
            beside = beside or self._text[entry.value.end : end].rstrip()
        if is_block_list:
            lines = _block_list(new, " " * len(self._indent(entry.start)))
            return _Splice(entry.key_end, end, f":{beside}\n{comments}{lines[1:]}\n")
        return _Splice(entry.key_end, end, f": {flow_text(new)}{beside}\n{comments}")

    def _added_text(self, node: _Node, key: str, value: Any) -> str:
        if node is self.root and not node.is_flow and isinstance(value, list) and key in _BLOCK_LISTS and value:
            return f"{key}:{_block_list(value, ' ' * (node.start - self._line_start(node.start)))}"
        return f"{self._written(key)}: {self._written(value)}"

    def splices(self, node: _Node, old: Any, new: Any) -> list[_Splice] | None:
        """Return the changes inside a collection, or None if it has to be written afresh."""
        if node.kind is None or not isinstance(new, node.kind):
            return None
        if isinstance(new, dict):
            keys = [entry.key for entry in node.entries]
            removed = {index for index, key in enumerate(keys) if key in old and key not in new}
            changed = [(index, old[key], new[key]) for index, key in enumerate(keys) if key in new]
            # A key that is merged in from an anchor is overridden.
            fresh = [key for key in new if key not in keys and (key not in old or old[key] != new[key])]
            added = [(len(keys), self._added_text(node, key, new[key])) for key in fresh]
        else:
            changed, removed, entries = _list_changes(old, new)
            added = [(index, self._written(entry)) for index, entry in entries]
        if len(removed) == len(node.entries) and (node.is_flow or not added):
            return None
        found = list((self._in_flow if node.is_flow else self._in_block)(node, removed, added))
        inner = []
        for index, before, after in changed:
            if before != after:
                entry = node.entries[index]
                own = self.splices(entry.value, before, after)
                inner += [self._replaced(node, entry, after)] if own is None else own
        # Where an inner collection and this one both grow at one place, the inner comes first.
        return inner + found


# Their entries are long, so each gets a line.
_BLOCK_LISTS = ("targets", "keep_out", "fleet")


def _block_list(entries: list[Any], indent: str) -> str:
    return "".join(f"\n{indent}- {flow_text(entry)}" for entry in entries)


def _likeness(entry: Any) -> str:
    """Return what tells an entry from the others of its list: its name, or else all of it."""
    return repr(entry.get("name", entry) if isinstance(entry, dict) else entry)


def _list_changes(old: list[Any], new: Any) -> tuple[list[tuple[int, Any, Any]], set[int], list[tuple[int, Any]]]:
    """Return the entries that stay, those that go, and those that come, each by its index in the old list."""
    staying = []
    removed: set[int] = set()
    added = []
    matcher = SequenceMatcher(None, list(map(_likeness, old)), list(map(_likeness, new)), autojunk=False)
    for _, first, last, new_first, new_last in matcher.get_opcodes():
        if last - first == new_last - new_first:
            staying += [(index, old[index], new[index - first + new_first]) for index in range(first, last)]
        else:
            removed.update(range(first, last))
            added += [(first, entry) for entry in new[new_first:new_last]]
    return staying, removed, added


def _spliced(text: str, values: dict[str, Any], *, is_json: bool) -> str:
    lines = text if text.endswith("\n") else text + "\n"
    parsed = _Text(with_plain_spaces(lines), is_json=is_json)
    splices = parsed.splices(parsed.root, parse_json(lines) if is_json else parse_yaml(lines), values)
    pieces = []
    done = 0
    for splice in sorted(splices or [], key=lambda each: each[:2]):
        pieces += [lines[done : splice.start], splice.text]
        done = splice.end
    changed = "".join(pieces) + lines[done:]
    return changed if text.endswith("\n") else changed.removesuffix("\n")


def with_values(text: str, values: dict[str, Any], *, is_json: bool = False) -> str:
    """Return text that holds some values, with the comments, the order and the layout of all that is unchanged.

    Raises:
        InputError: if the change cannot be made alone, as in a value that an alias shares.
    """
    with suppress(InputError, yaml.YAMLError):
        changed = _spliced(text, values, is_json=is_json)
        if is_json and parse_json(changed) == values:
            return changed
        if not is_json and parse_yaml(changed) == _as_read(values):
            return changed
    wording = "that cannot be changed alone, since a YAML anchor may share it; change it in a text editor"
    raise InputError(Fault("cannot_edit_text", wording))
