"""The codes of exports, uploads and simulations."""

from .code import Code

CODES: dict[str, Code] = {}
