"""Reads the source for the wording of every fault, since the editor's user has no file or command to type in."""

import ast
import re
from functools import cache

import pytest
from sources import PACKAGE, nodes_by_file

from uav_surveillance_planner.editor.forms.catalogue import CATALOGUE
from uav_surveillance_planner.editor.keys.rows import all_rows, row_named

pytestmark = pytest.mark.xdist_group("sources")

# The editor never shows the faults of the other front ends, or those of the options of `uav-tour new`.
UNSEEN = ("cli/", "ros/", *(f"operations/new_missions/{name}.py" for name in ("drafting", "maps", "options")))
# Where each call takes its wording.
WORDED = {"Fault": 1, "phrase": 0, "wrong": 2, "file_error": 2}
SLOT = re.compile(r"\{([\w.]+)(?::[^ {}]*)?\}")
KEYS = {row.key for row in all_rows()}
SNAKE_KEYS = "|".join(key for key in KEYS if "_" in key)
TO_BE_TYPED = re.compile(rf"(?<![\w-])--[a-z]|`|uav-tour|\b({SNAKE_KEYS})\b|['{{]({'|'.join(KEYS - {'$schema'})}): ")


def texts_in(node, assigned):
    """Yield the literal texts of an expression, and of those that its names were given."""
    for part in ast.walk(node):
        if isinstance(part, ast.Constant) and isinstance(part.value, str):
            yield part
        elif isinstance(part, ast.Name):
            for value in assigned.get(part.id, ()):
                if not isinstance(value, (ast.Call, ast.Subscript)):
                    yield from texts_in(value, {})


def wordings_in(path):
    nodes = nodes_by_file()[path]
    assigned = {}
    for node in nodes:
        if isinstance(node, (ast.Assign, ast.AugAssign)):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            assigned.setdefault(ast.unparse(target), []).append(node.value)
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        position = WORDED.get(ast.unparse(call.func).rpartition(".")[2])
        if position is not None and len(call.args) > position:
            for text in texts_in(call.args[position], assigned):
                yield f"{path.relative_to(PACKAGE)}:{text.lineno}", text.value


@cache
def all_wordings():
    seen = [path for path in nodes_by_file() if not path.relative_to(PACKAGE).as_posix().startswith(UNSEEN)]
    return [wording for path in seen for wording in wordings_in(path)]


def test_no_wording_holds_a_flag_a_command_or_a_key_as_a_file_has_it():
    assert len(all_wordings()) > 500
    texts = {(place, SLOT.sub("…", text)) for place, text in all_wordings()}
    assert sorted((place, text) for place, text in texts if TO_BE_TYPED.search(text)) == []


def test_the_catalogue_lists_only_wordings_that_the_library_has_and_needs_no_other_figures():
    sources = [nodes for path, nodes in nodes_by_file().items() if path.name != "catalogue.py"]
    texts = {node.value for nodes in sources for node in nodes if isinstance(node, ast.Constant)}
    assert sorted(CATALOGUE.keys() - texts) == []
    for theirs, ours in CATALOGUE.items():
        assert {name for name in SLOT.findall(ours) if not name.startswith("key.")} <= set(SLOT.findall(theirs))


def test_every_key_that_a_wording_names_has_a_label():
    slots = {(place, name) for place, text in [*all_wordings(), *CATALOGUE.items()] for name in SLOT.findall(text)}
    keys = [(place, name.removeprefix("key.")) for place, name in slots if name.startswith("key.")]
    assert sorted((place, key) for place, key in keys if row_named(key) is None) == []
