"""Reads the source for every `Fault(...)`, since most are met only when something rare goes wrong."""

import ast
from functools import cache
from string import Formatter

import pytest
from sources import PACKAGE, nodes_by_file

from uav_surveillance_planner.faults.codes import CODES, SECTIONS

pytestmark = pytest.mark.xdist_group("sources")


@cache
def all_calls():
    """Return each call with its place, and the name of what it calls."""
    found = []
    for path, nodes in nodes_by_file().items():
        file = path.relative_to(PACKAGE)
        found += [
            (f"{file}:{node.lineno}", node, ast.unparse(node.func)) for node in nodes if isinstance(node, ast.Call)
        ]
    return found


def all_faults():
    return [(place, call) for place, call, name in all_calls() if name == "Fault" and call.args]


def wordings_of(call):
    return [call.args[1], *(keyword.value for keyword in call.keywords if keyword.arg == "typed")]


def test_every_code_is_in_the_table_once():
    of_files = [(place, call) for place, call, name in all_calls() if name.endswith("file_error")]
    calls = all_faults() + of_files
    codes = [(place, call.args[0].value) for place, call in calls if isinstance(call.args[0], ast.Constant)]
    assert not [(place, code) for place, code in codes if code not in CODES]
    assert len(CODES) == sum(map(len, SECTIONS.values()))


def test_no_error_or_notice_of_the_package_is_plain_text():
    def is_text(node):
        return isinstance(node, (ast.Constant, ast.JoinedStr)) or (isinstance(node, ast.BinOp) and is_text(node.left))

    own_classes = {node.name for nodes in nodes_by_file().values() for node in nodes if isinstance(node, ast.ClassDef)}

    def is_ours(name):
        return name == "notice" or (name.endswith("Error") and name in own_classes)

    calls = [(place, call) for place, call, name in all_calls() if call.args and is_ours(name.rpartition(".")[2])]
    assert len(calls) > 500
    plain = [(place, call) for place, call in calls if is_text(call.args[0])]
    assert not [place for place, call in plain if "refusals" not in [keyword.arg for keyword in call.keywords]]


def test_every_code_of_the_table_is_used():
    sources = [nodes for path, nodes in nodes_by_file().items() if path.parent.name != "codes"]
    texts = {node.value for nodes in sources for node in nodes if isinstance(node, ast.Constant)}
    assert not CODES.keys() - texts


def test_no_wording_is_an_f_string_which_would_take_a_users_braces_for_slots():
    nodes = [
        (place, node) for place, call in all_faults() for wording in wordings_of(call) for node in ast.walk(wording)
    ]
    assert not [place for place, node in nodes if isinstance(node, ast.JoinedStr)]


def test_every_slot_has_its_figure():
    unfilled = []
    for place, call in all_faults():
        given = {keyword.arg for keyword in call.keywords}
        if None in given:
            continue
        texts = [wording.value for wording in wordings_of(call) if isinstance(wording, ast.Constant)]
        slots = {name for text in texts for _, name, _, _ in Formatter().parse(text) if name}
        unfilled += [(place, name) for name in slots - given if not name.startswith("key.")]
    assert not unfilled
