"""The one table of the autopilot parameters that missions rely on. Exports, uploads and the manual all read it."""

from .parameter import Parameter, parameter_sentences, values_of
from .table import under_newest_names

__all__ = ["Parameter", "parameter_sentences", "under_newest_names", "values_of"]
