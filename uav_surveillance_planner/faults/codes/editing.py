"""The codes of the editor's own refusals."""

from .code import Code

CODES: dict[str, Code] = {}
