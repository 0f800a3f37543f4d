"""YAML, JSON and XML text to plain values, with duplicate keys refused and sizes bounded."""

import json
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import yaml

from ....faults import Fault
from ....faults.fault import within
from ....values import limits
from ....values.errors import InputError, LimitError
from ....values.validation import shown

YamlLoader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_MERGE = "<<"
_TOO_DEEP = Fault("over_limit", "nesting is past the limit of {limit} levels", limit=limits.NESTING)


class Bare(str):
    """Unquoted text. The field that it fills decides whether it is a name or a number.

    YAML's own typing would turn the names `no` and `007` into False and 7, and a heading of 045 into 37.
    """


def _mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError(Fault("key_repeated", "the key {given} appears twice", given=shown(key)))
        result[key] = value
    return result


def _integer(digits: str) -> float:
    # One that a float cannot hold is refused later, by its field's name.
    return int(digits) if len(digits) < 99 else float(digits)


def _as_spaces(match: re.Match[str]) -> str:
    return " " * len(match[0])


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_mapping, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise InputError(
            Fault(
                "file_malformed",
                "line {line}, column {column}: not valid JSON: {detail}",
                line=error.lineno,
                column=error.colno,
                detail=str(error.msg),
            )
        ) from None
    except RecursionError:
        raise LimitError(_TOO_DEEP) from None


def parse_xml(text: str) -> Element:
    """Return the root, with the namespaces taken off every tag."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    try:
        try:
            root: Element = fromstring(text.strip())
        except ParseError as error:
            if "unbound prefix" not in str(error):
                raise
            root = fromstring(_with_prefixes_declared(text.strip()))
    except DefusedXmlException:
        raise InputError(Fault("file_malformed", "declares XML entities, which are refused")) from None
    except ParseError as error:
        raise InputError(Fault("file_malformed", "not valid XML: {detail}", detail=str(error))) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _with_prefixes_declared(text: str) -> str:
    """Return XML with every namespace prefix that it uses declared.

    ArcGIS writes xsi: without declaring it, and other tools gx:. Google Earth opens such files.
    """
    without_comments = re.sub(r"(?s)<!--.*?-->", _as_spaces, text[:100_000])
    root = re.search(r"<[\w:]+([^>]*)>", without_comments)
    if root is None:
        return text
    used = set(re.findall(r"[<\s]([A-Za-z]\w{0,20}):[A-Za-z]", text)) - {"xml", "xmlns"}
    missing = "".join(f' xmlns:{prefix}="{prefix}"' for prefix in used if f"xmlns:{prefix}=" not in root[1])
    return text[: root.start(1)] + missing + text[root.start(1) :]


class _YamlBuilder:
    """Builds values from parser events, so that a hostile file is stopped as it is read."""

    def __init__(self, events: Iterator[yaml.Event]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._aliases = 0
        self._values = 0
        self.line = 1

    def next_event(self) -> Any:
        event: Any = next(self._events)
        self.line = event.start_mark.line + 1
        return event

    def value(self, event: Any, depth: int) -> Any:
        if depth > limits.NESTING:
            raise LimitError(_TOO_DEEP)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor))
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise InputError(Fault("file_malformed", "the tag {given} is not supported", given=shown(event.tag)))
        before = self._values
        self._count(1)
        result: Any
        if isinstance(event, yaml.ScalarEvent):
            result = event.value if event.style or event.tag else Bare(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            result = [self.value(item, depth + 1) for item in self.until(yaml.SequenceEndEvent)]
        else:
            result = self._mapping(depth)
        if event.anchor:
            self._anchors[event.anchor] = result, self._values - before
        return result

    def until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := self.next_event(), end):
            yield event

    def _count(self, values: int) -> None:
        self._values += values
        if self._values > limits.YAML_VALUES:
            raise LimitError(
                Fault(
                    "over_limit",
                    "with its aliases expanded, the file is past the limit of {limit} values",
                    limit=limits.YAML_VALUES,
                )
            )

    def _alias(self, name: str) -> Any:
        self._aliases += 1
        if self._aliases > limits.YAML_ALIASES:
            raise LimitError(
                Fault("over_limit", "the file is past the limit of {limit} aliases", limit=limits.YAML_ALIASES)
            )
        if name not in self._anchors:
            raise InputError(
                Fault("file_malformed", "the alias {given} has no finished anchor before it", given=shown(name))
            )
        value, size = self._anchors[name]
        self._count(size)
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for event in self.until(yaml.MappingEndEvent):
            key = self.value(event, depth + 1)
            if not isinstance(key, str):
                raise InputError(Fault("file_malformed", "a key must be text, not {given}", given=shown(key)))
            if key in result:
                raise InputError(Fault("key_repeated", "the key {given} appears twice", given=shown(key)))
            result[key] = self.value(self.next_event(), depth + 1)
        merged = result.pop(_MERGE, [])
        for base in merged if isinstance(merged, list) else [merged]:
            if not isinstance(base, dict):
                raise InputError(
                    Fault("file_malformed", "'{merge}' needs a mapping, not {given}", merge=_MERGE, given=shown(base))
                )
            result = base | result
        return result


def with_plain_spaces(text: str) -> str:
    """Return YAML of the same length, without the no-break spaces that mail and the web put where it needs plain."""
    return re.sub(r"(?m)(?:^|(?<=[-:,]))[ \xa0]+", _as_spaces, text)


def parse_yaml(text: str) -> Any:
    text = with_plain_spaces(text)
    builder = _YamlBuilder(yaml.parse(text, YamlLoader))
    documents = []
    try:
        for event in builder.until(yaml.StreamEndEvent):
            if not isinstance(event, yaml.NodeEvent):
                continue
            document = builder.value(event, 0)
            if document != "":
                documents.append(document)
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in str(error.problem):
            raise LimitError(_TOO_DEEP) from None
        line = error.problem_mark.line + 1 if error.problem_mark else builder.line
        hint = " (indent with spaces, not tabs)" if "\t" in "".join(text.split("\n")[line - 1 : line]) else ""
        raise InputError(
            Fault(
                "file_malformed",
                "line {line}: not valid YAML: {detail}{hint}",
                line=line,
                detail=str(error.problem),
                hint=hint,
            )
        ) from None
    except yaml.YAMLError as error:
        raise InputError(
            Fault("file_malformed", "not valid YAML: {detail}", detail=str(error).splitlines()[0])
        ) from None
    except InputError as error:
        raise type(error)(within(f"line {builder.line}", error.refusals[0])) from None
    if len(documents) != 1:
        raise InputError(
            Fault("file_malformed", "holds more than one YAML document")
            if documents
            else Fault("nothing_in_file", "is empty")
        )
    return documents[0]
