"""Faults as messages."""

import json
import math
import numbers
from collections.abc import Iterable
from typing import Any

from ... import msg
from ...faults import Change, Fault, Figure, Remedy, Subject
from ...faults.documents import plain
from ...faults.wording import Voice, literal

# The factor from each of the library's units that ROS does not use, and the unit that it does.
_ROS_UNITS = {"°": (math.pi / 180, "rad"), "%": (0.01, "1"), "km": (1000.0, "m"), "cm": (0.01, "m"), "min": (60.0, "s")}


def _subject_message(subject: Subject) -> msg.FaultSubject:
    return msg.FaultSubject(kind=subject.kind, name=str(subject.name))


def _figure_message(name: str, value: Any) -> msg.FaultFigure:
    message = msg.FaultFigure(name=name, text=Voice().value(value, ""))
    if isinstance(value, Figure):
        factor, message.unit = _ROS_UNITS.get(value.unit, (1.0, value.unit))
        message.value = [factor * float(value.value)]
        message.key = value.key
    elif isinstance(value, numbers.Real):
        message.value = [float(value)]
    return message


def _change_message(change: Change) -> msg.MissionChange:
    return msg.MissionChange(
        subject=[_subject_message(change.subject)] if change.subject else [],
        path=list(map(str, change.path)),
        value=json.dumps(plain(change.value)),
    )


def fault_message(fault: Fault) -> msg.Fault:
    return msg.Fault(
        code=fault.code,
        message=str(fault),
        subjects=list(map(_subject_message, fault.subjects)),
        path=list(map(str, fault.path)),
        figures=[_figure_message(name, value) for name, value in fault.figures.items()],
        remedies=[msg.Remedy(changes=list(map(_change_message, remedy.changes))) for remedy in fault.remedies],
    )


def _subject_from(message: msg.FaultSubject) -> Subject:
    return Subject(message.kind, message.name)


def _path_from(steps: Iterable[str]) -> tuple[str | int, ...]:
    return tuple(int(step) if step.isdecimal() else step for step in steps)


def _figure_from(message: msg.FaultFigure) -> Any:
    if not message.value:
        return message.text
    if message.unit or message.key:
        return Figure(message.value[0], message.unit, message.key)
    return message.value[0]


def _change_from(message: msg.MissionChange) -> Change:
    subject = _subject_from(message.subject[0]) if message.subject else None
    return Change(_path_from(message.path), json.loads(message.value), subject)


def fault_from(message: msg.Fault) -> Fault:
    """Return the fault that a message holds. Its figures stay in the units of ROS."""
    return Fault(
        message.code,
        literal(message.message),
        subjects=map(_subject_from, message.subjects),
        remedies=[Remedy(list(map(_change_from, remedy.changes))) for remedy in message.remedies],
        path=_path_from(message.path),
        **{figure.name: _figure_from(figure) for figure in message.figures},
    )
