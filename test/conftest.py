import compileall
import gc
import importlib.util
import os
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
from builders import ORIGIN, mission_file, undisturbed_count
from effort import full_effort, search_briefly
from first_run import compile_kernels
from pymavlink import mavwp

from uav_surveillance_planner import plan_tour, save_plan
from uav_surveillance_planner.cli.main import main
from uav_surveillance_planner.compute.jit import units

_HAS_ROS = all(importlib.util.find_spec(name) for name in ("rclpy", "uav_surveillance_planner.srv"))
collect_ignore = [] if _HAS_ROS else ["ros"]
_TESTS = Path(__file__).parent
# The first is the same engine without the browser's own windows, and opens a page in a fraction of the time.
_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
_BROWSER_FLAGS = [
    # Chromium loads its address bar's pop-ups as pages of their own, which takes most of a second for each window.
    # This list replaces Playwright's, of which the last two are needed for steady input and navigation.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,"
    "PaintHolding,AvoidUnnecessaryBeforeUnloadCheckSync",
    # Neither a page nor the browser itself can reach another machine.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def pytest_addoption(parser):
    parser.addoption("--full-effort", action="store_true", help="search as the product does in every test")


def _compile_kernels(config):
    record = tempfile.TemporaryDirectory()
    config.add_cleanup(record.cleanup)
    compile_kernels(Path(os.environ.setdefault("RECORDED_FIRST_RUN", record.name)))


def pytest_configure(config):
    if not _HAS_ROS and os.environ.get("CI"):
        raise pytest.UsageError("ROS 2 or this package's messages are missing, and CI must run the ROS tests")
    # Where Python is told to write no bytecode, every process that a test starts would compile the package again.
    if sys.dont_write_bytecode and not hasattr(config, "workerinput"):
        compileall.compile_dir(_TESTS.parent / "uav_surveillance_planner", quiet=2)
    # Otherwise each test compiles what it needs. Workers would all compile the same, so it is done before they start.
    if config.getoption("numprocesses", None):
        _compile_kernels(config)
    # For the processes that start from here on. The library's spare threads would spin on the other workers' cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if not config.getoption("full_effort"):
        search_briefly()


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported and collected lives to the end, so Python need never search it for garbage."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """A file's tests go to one worker, which makes their fixtures once.

    All ROS tests go to one, since two could draw the same DDS domain.
    """
    if not config.pluginmanager.hasplugin("xdist"):
        return
    for item in items:
        if item.path.is_relative_to(_TESTS / "ros"):
            item.add_marker(pytest.mark.xdist_group("ros"))
        elif not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


def pytest_terminal_summary(terminalreporter):
    if not _HAS_ROS:
        terminalreporter.write_line("ROS 2 is not available, so the tests in test/ros did not run.", yellow=True)


@pytest.fixture(scope="session", autouse=True)
def _no_kernel_compiled_twice():
    yield
    # A call with other types than a kernel declares would compile within a user's time limit.
    assert not [unit.name for unit in units if len(getattr(unit.function, "signatures", ())) > 1]


@pytest.fixture(autouse=True)
def _effort(request):
    if request.node.get_closest_marker("full_effort") or request.path.is_relative_to(_TESTS / "planning" / "search"):
        with full_effort():
            yield
    else:
        yield


@pytest.fixture(scope="session")
def five_targets():
    return mission_file("five_targets")


@pytest.fixture(scope="session")
def five_plan(five_targets):
    with full_effort():
        return plan_tour(five_targets)


@pytest.fixture
def cli(capsys):
    """Run `uav-tour`; give its status, output and errors."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def export(cli, tmp_path):
    """Export a plan, and give the status, all that was printed, and the items as pymavlink loads them.

    Unless they are asked for `with_returns`, the items are those of an undisturbed flight.
    """

    def run(plan, autopilot="ardupilot", *flags, name="m.waypoints", origin=ORIGIN, with_returns=False):
        save_plan(replace(plan, mission=replace(plan.mission, origin=origin)), tmp_path / "p.json")
        status, *printed = cli(
            "export", tmp_path / "p.json", "--autopilot", autopilot, "--out", tmp_path / name, *flags
        )
        loader = mavwp.MAVWPLoader()
        if not status and name.endswith(".waypoints"):
            loader.load(str(tmp_path / name))
        items = loader.wpoints
        if not with_returns:
            items = items[: undisturbed_count([item.command for item in items])]
        return status, "".join(printed), items

    return run


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=_BROWSER_FLAGS)
