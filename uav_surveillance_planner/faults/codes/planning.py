"""The codes of the planner and the verifier."""

from .code import Code

CODES: dict[str, Code] = {
    "remedy_does_not_fit": Code("A remedy was applied to a mission that lacks what it changes."),
    "remedy_in_another_file": Code("A remedy changes a target or a zone that the mission takes from another file."),
}
