"""The ROS name that goes with each aircraft's."""

import re

from ...faults import Fault, Subject
from ...values.errors import InputError
from ...values.mission import Mission


def namespaces_of(mission: Mission) -> dict[str, str]:
    """Return each aircraft's namespace. ROS allows letters, digits and single underscores, and no digit first."""
    found: dict[str, str] = {}
    for number, member in enumerate(mission.fleet, 1):
        name = re.sub(r"[^A-Za-z0-9]+", "_", member.name).strip("_")[:60] or str(number)
        if name[0].isdigit():
            name = f"aircraft_{name}"
        if twin := next((other for other in found if found[other] == name), None):
            raise InputError(
                Fault(
                    "namespace_shared",
                    "aircraft '{first}' and '{second}' would share the namespace '{namespace}'; rename one",
                    subjects=[Subject("aircraft", twin), Subject("aircraft", member.name)],
                    first=twin,
                    second=member.name,
                    namespace=name,
                )
            )
        found[member.name] = name
    return found
