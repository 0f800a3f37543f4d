"""The codes of drafting a mission, and of adding files and terrain to one."""

from .code import Code

CODES: dict[str, Code] = {}
