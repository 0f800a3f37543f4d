"""The whole table, and the part of it that one mission relies on."""

from collections.abc import Mapping, Sequence

from ...faults import Fault
from .allowed import Allowed
from .arduplane import TOPICS as ARDUPLANE_FLYING
from .arduplane_failsafes import TOPICS as ARDUPLANE_FAILSAFES
from .facts import MissionFacts
from .parameter import Parameter, wrong_parameters
from .px4 import TOPICS as PX4_FLYING
from .px4_failsafes import TOPICS as PX4_FAILSAFES
from .quadplane import TOPICS as QUADPLANE
from .rows import Row

# Each autopilot's rows, under their headings in the manual.
TABLE = {"ardupilot": ARDUPLANE_FLYING | ARDUPLANE_FAILSAFES | QUADPLANE, "px4": PX4_FLYING | PX4_FAILSAFES}


def rows_of(autopilot: str) -> list[Row]:
    return [row for rows in TABLE[autopilot].values() for row in rows]


def parameters_for(facts: MissionFacts) -> list[Parameter]:
    """Return the rows that apply to a mission, with their values. The vital ones come first."""
    parameters = []
    for row in rows_of(facts.context.autopilot.name):
        if row.when.holds(facts):
            allowed = row.values if isinstance(row.values, Allowed) else row.values.allowed(facts)
            parameters.append(Parameter(row.name, allowed, bool(row.vital.holds(facts)), row))
    return sorted(parameters, key=lambda parameter: not parameter.is_vital)


def vital_faults(autopilot: str, parameters: Sequence[Parameter], given: Mapping[str, float]) -> list[Fault]:
    """Return a sentence for each vital parameter that a file gives wrong. Those that it lacks count as stock."""
    stock = {row.name: row.stock for row in rows_of(autopilot)}
    faults = []
    for parameter in wrong_parameters(parameters, {**stock, **given}):
        if parameter.is_vital and parameter.name in given:
            value = given[parameter.name]
            faults.append(
                Fault(
                    "vital_parameter_wrong",
                    "{name} is {value:g} in the parameter file: it needs {demand}",
                    subjects=[parameter.subject],
                    name=parameter.name,
                    value=value,
                    demand=parameter.demand,
                )
            )
    return faults


def under_newest_names(values: Mapping[str, float]) -> dict[str, float]:
    """Return an aircraft's parameters, with those that it has under older names added under today's."""
    renamed = {}
    for row in rows_of("ardupilot"):
        if row.older and row.older.name in values:
            renamed[row.name] = values[row.older.name] / row.older.scale
    return renamed | dict(values)
