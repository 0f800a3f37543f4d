"""The one table of the autopilot parameters that missions rely on. Exports, uploads and the manual all read it."""

from .parameter import (
    Parameter,
    corrections_of,
    parameter_sentences,
    parameter_warnings_of,
    values_of,
    wrong_parameters,
)
from .table import under_newest_names, vital_faults

__all__ = [
    "Parameter",
    "corrections_of",
    "parameter_sentences",
    "parameter_warnings_of",
    "under_newest_names",
    "values_of",
    "vital_faults",
    "wrong_parameters",
]
