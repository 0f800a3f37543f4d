"""The codes of the command line, the drafting of missions and ROS."""

from .code import Code

CODES: dict[str, Code] = {}
