"""The folders are what docs/architecture.md says: one job each, and imports that point one way."""

import ast
import graphlib
import importlib.util
from functools import cache
from pathlib import Path

import pytest
from sources import PACKAGE, nodes_by_file

pytestmark = pytest.mark.xdist_group("sources")

FOLDERS = sorted({path.parent for path in PACKAGE.rglob("*.py")})
# Top to bottom. A folder may import from the rows below its own.
LAYERS = [
    {"cli", "ros"},
    {"editor"},
    {"operations"},
    {"simulation", "plotting"},
    {"autopilot"},
    {"review", "planning"},
    {"formats"},
    {"geometry", "verification", "examples"},
    {"elevation"},
    {"compute"},
    {"values"},
    {"faults"},
]


def name_of(path):
    return ".".join(path.relative_to(PACKAGE).with_suffix("").parts)


MODULES = {name_of(path): path for path in PACKAGE.rglob("*.py")}


def imported_names(path):
    """Imports inside functions count too."""
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    for node in nodes_by_file()[path]:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def own_imports(path):
    names = [name.partition(".")[2] for name in imported_names(path) if name.startswith(f"{PACKAGE.name}.")]
    sources = [source for name in names for source in (name, name.rpartition(".")[0])]
    return {found for source in sources for found in (source, f"{source}.__init__") if found in MODULES}


@cache
def imports():
    # The two entry files gather from everywhere.
    return {name: own_imports(path) for name, path in MODULES.items() if name not in ("__init__", "__main__")}


def imports_under(folder):
    return {source for name, sources in imports().items() if name.startswith(f"{folder}.") for source in sources}


def test_every_folder_has_its_layer():
    assert {folder.name for folder in FOLDERS if folder.parent == PACKAGE} == set().union(*LAYERS)


@pytest.mark.parametrize(
    ("depth", "folder"), [(k, folder) for k, layer in enumerate(LAYERS) for folder in sorted(layer)]
)
def test_a_folder_imports_only_from_below(depth, folder):
    assert not {source.partition(".")[0] for source in imports_under(folder)} & (
        set().union(*LAYERS[: depth + 1]) - {folder}
    )


def test_no_module_lies_loose_at_the_top():
    assert not [name for name in imports() if "." not in name]


@pytest.mark.parametrize("unit", [lambda name: name, lambda name: name.rpartition(".")[0]], ids=["modules", "folders"])
def test_no_import_goes_in_a_circle(unit):
    graph = {}
    for name, sources in imports().items():
        graph.setdefault(unit(name), set()).update({unit(source) for source in sources} - {unit(name)})
    assert set(graphlib.TopologicalSorter(graph).static_order()) >= set(graph)


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_folder_states_its_job(folder):
    assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8")))


def test_the_tests_mirror_the_package():
    tests = Path(__file__).parent
    assert all(PACKAGE / path.parent.relative_to(tests) in FOLDERS for path in tests.rglob("test_*.py"))


def test_only_the_ros_folder_imports_rclpy():
    users = {name for name, path in MODULES.items() if any(each.startswith("rclpy") for each in imported_names(path))}
    assert {name.partition(".")[0] for name in users} == {"ros"}


def test_the_verifier_shares_no_logic_with_the_planner():
    assert {name.partition(".")[0] for name in imports_under("verification")} <= {
        "compute",
        "elevation",
        "faults",
        "values",
        "verification",
    }


def test_the_simulator_takes_nothing_from_the_exporter():
    assert not [name for name in imports_under("simulation") if name.startswith("autopilot.mission")]


def test_only_the_problem_asks_what_kind_of_mission_it_is():
    kinds = {"is_whole_flight", "is_one_tour", "has_scans"}
    askers = {
        name
        for name, path in MODULES.items()
        for node in nodes_by_file()[path]
        if name.startswith("planning.") and isinstance(node, ast.Attribute) and node.attr in kinds
    }
    assert {name.split(".")[1] for name in askers} == {"problem"}
