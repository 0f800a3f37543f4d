"""The codes of reading a plan file."""

from .code import Code

CODES: dict[str, Code] = {
    "not_a_plan": Code("A file is no plan, or has been damaged."),
    "newer_plan": Code("A plan is of a later format than this release reads."),
    "terrain_moved": Code("A plan's elevation files are no longer where it was made."),
    "other_terrain": Code("The ground that was given is not the ground that a plan was made on."),
}
