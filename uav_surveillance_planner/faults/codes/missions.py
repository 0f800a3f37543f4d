"""The codes of a mission's own keys and values."""

from .code import Code

CODES: dict[str, Code] = {}
