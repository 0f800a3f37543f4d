"""The codes of logs, pictures and what a flight came to."""

from .code import Code

CODES: dict[str, Code] = {}
