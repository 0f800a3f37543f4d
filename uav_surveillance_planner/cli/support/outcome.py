"""What a command comes to, which `--json` prints."""

import json
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

from ...faults import Fault
from ...faults.documents import fault_document
from ...formats.write.plan_file import plan_to_json
from ...formats.write.timetable import timetable_document
from ...values.plan import Plan


@dataclass
class Outcome:
    """What one run of a command has said so far, and the plan that it has made, if any."""

    refusals: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    plan: Plan | None = None
    flights: list[dict[str, Any]] = field(default_factory=list)  # how each kept to the clock

    def as_json(self, status: object, output: str) -> str:
        """Return it with the exit status, and with what the command would have printed."""
        document: dict[str, Any] = {
            "status": status,
            "refusals": list(map(fault_document, self.refusals)),
            "warnings": list(map(fault_document, dict.fromkeys(self.warnings))),
            "notes": list(map(fault_document, self.notes)),
            "output": output,
        }
        if self.plan:
            document["plan"] = json.loads(plan_to_json(self.plan))
        if self.plan and self.plan.mission.is_whole_flight:
            document["timetable"] = timetable_document(self.plan)
        if self.flights:
            document["flights"] = self.flights
        return json.dumps(document, indent=1)


_current: ContextVar[Outcome] = ContextVar("outcome")


def begin_outcome() -> None:
    _current.set(Outcome())


def current_outcome() -> Outcome:
    return _current.get(Outcome())
