"""The codes of the planner and the verifier."""

from .code import Code

CODES: dict[str, Code] = {}
