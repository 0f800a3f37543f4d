"""The package's source as syntax trees, for the tests that read it."""

import ast
from functools import cache
from pathlib import Path

import uav_surveillance_planner

PACKAGE = Path(uav_surveillance_planner.__file__).parent


@cache
def nodes_by_file():
    """Return every node of each file's tree. That takes seconds, so no test asks for it while it is collected."""
    return {path: list(ast.walk(ast.parse(path.read_bytes()))) for path in sorted(PACKAGE.rglob("*.py"))}
