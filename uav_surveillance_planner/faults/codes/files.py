"""The codes of the files that are read and written: targets, zones, elevation and plans."""

from .code import Code

CODES: dict[str, Code] = {}
