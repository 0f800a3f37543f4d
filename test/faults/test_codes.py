"""Reads the source for every `Fault(...)`, since most are met only when something rare goes wrong."""

import ast
from pathlib import Path
from string import Formatter

import uav_surveillance_planner
from uav_surveillance_planner.faults.codes import CODES, SECTIONS

PACKAGE = Path(uav_surveillance_planner.__file__).parent
TREES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in sorted(PACKAGE.rglob("*.py"))}
OWN_CLASSES = {node.name for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef)}
CALLS = [
    (f"{path.relative_to(PACKAGE)}:{node.lineno}", node)
    for path, tree in TREES.items()
    for node in ast.walk(tree)
    if isinstance(node, ast.Call)
]
FAULTS = [(place, call) for place, call in CALLS if ast.unparse(call.func) == "Fault" and call.args]


def wordings_of(call):
    return [call.args[1], *(keyword.value for keyword in call.keywords if keyword.arg == "typed")]


def test_every_code_is_in_the_table_once():
    of_files = [(place, call) for place, call in CALLS if ast.unparse(call.func).endswith("file_error")]
    codes = [(place, call.args[0].value) for place, call in FAULTS + of_files if isinstance(call.args[0], ast.Constant)]
    assert not [(place, code) for place, code in codes if code not in CODES]
    assert len(CODES) == sum(map(len, SECTIONS.values()))


def test_no_error_or_notice_of_the_package_is_plain_text():
    def is_text(node):
        return isinstance(node, (ast.Constant, ast.JoinedStr)) or (isinstance(node, ast.BinOp) and is_text(node.left))

    def is_ours(call):
        name = ast.unparse(call.func).rpartition(".")[2]
        return name == "notice" or (name.endswith("Error") and name in OWN_CLASSES)

    calls = [(place, call) for place, call in CALLS if call.args and is_ours(call)]
    assert len(calls) > 500
    plain = [(place, call) for place, call in calls if is_text(call.args[0])]
    assert not [place for place, call in plain if "refusals" not in [keyword.arg for keyword in call.keywords]]


def test_every_code_of_the_table_is_used():
    sources = [(path, tree) for path, tree in TREES.items() if path.parent.name != "codes"]
    texts = {node.value for _, tree in sources for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    assert not CODES.keys() - texts


def test_no_wording_is_an_f_string_which_would_take_a_users_braces_for_slots():
    nodes = [(place, node) for place, call in FAULTS for wording in wordings_of(call) for node in ast.walk(wording)]
    assert not [place for place, node in nodes if isinstance(node, ast.JoinedStr)]


def test_every_slot_has_its_figure():
    unfilled = []
    for place, call in FAULTS:
        given = {keyword.arg for keyword in call.keywords}
        if None in given:
            continue
        texts = [wording.value for wording in wordings_of(call) if isinstance(wording, ast.Constant)]
        slots = {name for text in texts for _, name, _, _ in Formatter().parse(text) if name}
        unfilled += [(place, name) for name in slots - given if not name.startswith("key.")]
    assert not unfilled
