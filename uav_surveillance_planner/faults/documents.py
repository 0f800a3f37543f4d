"""A fault as plain values, which is how a plan file and the command's `--json` hold it."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

from .fault import Fault
from .parts import Change, Figure, Key, Remedy, Subject
from .wording import literal


def _number(value: numbers.Real) -> float | int | None:
    """Return a number as JSON can hold it, which has no infinity."""
    if isinstance(value, numbers.Integral):
        return int(value)
    if math.isfinite(value):
        return float(value)
    return None


def plain(value: Any) -> Any:
    """Return a figure, or the value of a change, as JSON can hold it."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Figure):
        return {"value": plain(value.value), "unit": value.unit, "key": value.key}
    if isinstance(value, Key):
        return value.name
    if isinstance(value, numbers.Real):
        return _number(value)
    if isinstance(value, (list, tuple)):
        return [plain(each) for each in value]
    if isinstance(value, Mapping):
        return {str(name): plain(each) for name, each in value.items()}
    return str(value)


def _subject_document(subject: Subject) -> dict[str, str]:
    return {"kind": subject.kind, "name": str(subject.name)}


def _change_document(change: Change) -> dict[str, Any]:
    subject = _subject_document(change.subject) if change.subject else None
    return {"subject": subject, "path": list(change.path), "value": plain(change.value)}


def fault_document(fault: Fault) -> dict[str, Any]:
    """Return a fault as values that JSON can hold."""
    return {
        "code": fault.code,
        "message": str(fault),
        "subjects": [_subject_document(subject) for subject in fault.subjects],
        "path": plain(fault.path),
        "figures": plain(fault.figures),
        "remedies": [{"changes": list(map(_change_document, remedy.changes))} for remedy in fault.remedies],
    }


def _subject_from(document: Any) -> Subject:
    return Subject(str(document["kind"]), str(document["name"]))


def _change_from(document: Any) -> Change:
    subject = _subject_from(document["subject"]) if document["subject"] else None
    return Change(tuple(document["path"]), document["value"], subject)


def _figure_from(value: Any) -> Any:
    if isinstance(value, list):
        return [_figure_from(each) for each in value]
    if isinstance(value, dict) and value.keys() == {"value", "unit", "key"}:
        number = math.nan if value["value"] is None else value["value"]
        return Figure(number, value["unit"], value["key"])
    return value


def fault_from_document(document: Any) -> Fault:
    """Return the fault that some values hold. Its wording is its message, with no slots.

    Values of another shape raise an AttributeError, a LookupError or a TypeError.
    """
    return Fault(
        str(document["code"]),
        literal(document["message"]),
        subjects=map(_subject_from, document["subjects"]),
        remedies=[Remedy(list(map(_change_from, remedy["changes"]))) for remedy in document["remedies"]],
        path=tuple(document["path"]),
        **{name: _figure_from(value) for name, value in document["figures"].items()},
    )
