"""The codes of the command line and ROS."""

from .code import Code

CODES: dict[str, Code] = {}
