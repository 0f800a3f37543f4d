"""Loads kernels. If they must be compiled first, helper processes fill the cache from the other end of the list."""

import gc
import importlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Collection
from contextlib import ExitStack, suppress
from pathlib import Path

from numba.core import event

from .jit import Unit, core_count, units
from .kernel_cache import cache_folder

# Each takes about 300 MB, and compiles the small functions that it needs again.
_MOST_HELPERS = 3


class _FirstCompile(event.Listener):
    """A listener that calls back when numba first starts to compile."""

    def __init__(self, callback: Callable[[], None]) -> None:
        self._callbacks = [callback]

    def on_start(self, _: object) -> None:
        if self._callbacks:
            self._callbacks.pop()()

    def on_end(self, _: object) -> None:
        """Do nothing, since only the start is news."""


def _claim(folder: str, unit: Unit) -> bool:
    """Take a unit for this process to compile, and tell whether no other had it.

    Of several processes that make one folder, only one succeeds.
    """
    try:
        Path(folder, unit.name).mkdir()
    except OSError:
        return False
    return True


class _Team:
    """This process and its helpers, which compile a list of units between them."""

    def __init__(self, wanted: list[Unit], cleanup: ExitStack) -> None:
        self._wanted = wanted
        self._cleanup = cleanup
        self._claims = ""
        self._helpers: list[subprocess.Popen[bytes]] = []

    def start(self) -> None:
        """Start the helpers, from the far end of the list. This process is already compiling its first unit."""
        left = [unit for unit in self._wanted if not unit.is_loaded][1:]
        left.reverse()
        if not (left and cache_folder() and sys.executable):
            return
        names = [f"{unit.function.__module__}:{unit.name}" for unit in left]
        path = os.pathsep.join(filter(None, [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH")]))
        # Without helpers, this process compiles everything.
        with suppress(OSError):
            self._claims = self._cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            for _ in range(min(core_count() - 1, _MOST_HELPERS)):
                helper = subprocess.Popen(
                    [sys.executable, "-m", __name__, self._claims, *names],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    cwd=self._claims,
                    env=os.environ | {"PYTHONPATH": path},
                )
                self._helpers.append(self._cleanup.enter_context(helper))
                self._cleanup.callback(helper.kill)

    def load(self) -> None:
        for unit in self._wanted:
            if not self._helpers or _claim(self._claims, unit):
                unit.load()
        for helper in self._helpers:
            helper.wait()
        for unit in self._wanted:
            unit.load()


def load_features(features: Collection[str], on_compile: Callable[[], None] | None = None) -> None:
    """Load or compile every unit of some features.

    The modules that declare their units must have been imported.
    """
    wanted = [unit for unit in units if unit.feature in features and not unit.is_loaded]
    if not wanted:
        return
    with ExitStack() as cleanup:
        team = _Team(wanted, cleanup)

        def begin() -> None:
            if gc.isenabled():
                # Compiling makes millions of objects, and collecting them as it goes takes a tenth of its time.
                gc.disable()
                cleanup.callback(gc.enable)
            team.start()
            if on_compile:
                on_compile()

        with event.install_listener("numba:compile", _FirstCompile(begin)):
            team.load()


def _help(claims: str, *names: str) -> None:
    gc.disable()
    parent = os.getppid()
    for module, name in (each.split(":") for each in names):
        importlib.import_module(module)
        unit = next(unit for unit in units if unit.name == name)
        if os.getppid() == parent and _claim(claims, unit):
            unit.load()


if __name__ == "__main__":
    _help(*sys.argv[1:])
