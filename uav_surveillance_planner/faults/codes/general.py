"""The codes that any part of the product may give, or that a message gets when it has none of its own."""

from .code import Code

CODES: dict[str, Code] = {
    "remark": Code("A warning that a program gave as plain text, or that a plan of an older release holds."),
    "refused": Code("A program raised one of the package's errors with plain text."),
    "aircraft_unusual": Code("An aircraft's speed, height or turn is not a surveillance aeroplane's."),
    "library_warning": Code("A library that the planner uses gave a warning of its own."),
    "internal_error": Code("The planner failed in a way that it did not foresee."),
}
