"""Loads the compiled kernels that a mission needs ahead of planning, so that they do not count against its time."""

import importlib
import threading
from collections.abc import Callable

from ..compute.compiling import load_features
from ..values.mission import Mission
from .problem.kinds import kernel_features
from .search.initial.effort import cetsp_effort
from .separation.by_space.crowding import may_need_dividing
from .space.camera.description import limits_the_search

# For each feature, the modules that hold its kernels or are slow to import.
_MODULES = {
    "tours": (".search.solver",),
    "cetsp": (".search.initial.search",),
    "zones": (".space.zones.layout", "scipy.sparse.csgraph"),
    "terrain": (".space.terrain.terrain_model",),
    "camera": (),
    "flights": ("scipy.spatial",),
    "routes": (),
    "scans": (".problem.tasks.pieces", "..verification.scans.coverage"),
    "clock": (),
    "solvers": (".baselines.gtsp.exact", ".baselines.gtsp.lns"),
    "bound": (".bound.proof", "scipy.spatial"),
    "wind": ("scipy.special",),
}
_lock = threading.Lock()


def _features(mission: Mission, method: str) -> list[str]:
    has_barriers = mission.has_zones or mission.other_zones or mission.height_limits
    needs = {
        "tours": True,
        "cetsp": method == "best" and cetsp_effort(mission),
        "zones": has_barriers or mission.radio or may_need_dividing(mission),
        "terrain": mission.terrain,
        "camera": any(limits_the_search(vehicle.camera) for vehicle in mission.vehicles),
        "solvers": method == "paper",
        "wind": mission.wind.speed,
    }
    return [feature for feature, is_needed in needs.items() if is_needed] + kernel_features(mission)


def load_kernels(
    needs: tuple[Mission, str] | None,
    on_compile: Callable[[], None] | None = None,
    *,
    needs_zones: bool = False,
    needs_bound: bool = False,
) -> None:
    """Load what a mission and a method need, or with None everything."""
    features = _features(*needs) if needs else list(_MODULES)
    if needs_zones and "zones" not in features:
        features.append("zones")
    if needs_bound:
        features.append("bound")
    with _lock:
        for module in (module for feature in features for module in _MODULES[feature]):
            importlib.import_module(module, __package__)
        load_features(features, on_compile)


def warm_up(on_compile: Callable[[], None] | None = None) -> None:
    """Load all the compiled code now, so that the first plan is as quick as any other.

    Args:
        on_compile: called once if the code has to be compiled first, which takes about a minute.
    """
    load_kernels(None, on_compile)
