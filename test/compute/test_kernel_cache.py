import json
import os
import re
import subprocess
import sys

import pytest
from first_run import MISSION, record_two_runs, recorded_first_run

from uav_surveillance_planner import load_mission, load_plan, plan_tour
from uav_surveillance_planner.compute.jit import units
from uav_surveillance_planner.geometry.dubins import shortest_word, unit_pose

PROGRAM = """
from uav_surveillance_planner.geometry.dubins import shortest_word, unit_pose
shortest_word(unit_pose(0, 0, 0), unit_pose(5, 0, 0))
print(sum(shortest_word.stats.cache_hits.values()), shortest_word.stats.cache_path)
"""


def test_kernels_are_cached_outside_the_install_even_with_no_usable_home(tmp_path):
    environment = os.environ | {
        "HOME": os.devnull,
        "XDG_CACHE_HOME": "",
        "NUMBA_CACHE_DIR": "",
        "TMPDIR": str(tmp_path),
    }
    runs = [subprocess.check_output([sys.executable, "-c", PROGRAM], env=environment, text=True) for _ in range(2)]
    assert [run.split()[0] for run in runs] == ["0", "1"]
    assert str(tmp_path) in runs[1]


@pytest.mark.full_effort
def test_the_process_that_compiles_plans_as_the_next_does_and_compiles_only_what_it_needs(tmp_path):
    folder = recorded_first_run()
    if folder is None:
        folder = tmp_path
        record_two_runs(folder, folder / "cache", os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")})
    assert (folder / "first.json").read_text() == (folder / "second.json").read_text()
    assert load_plan(folder / "first.json").routes == plan_tour(load_mission(MISSION)).routes
    compiled = set(json.loads((folder / "compiled.json").read_text()))
    assert compiled - {"shortest_word"} == {unit.function.__name__ for unit in units if unit.feature == "tours"}


WITHOUT_INTERNALS = """
import numba.core.cpu
original = numba.core.cpu.CPUTargetOptions
numba.core.cpu.CPUTargetOptions = object
from uav_surveillance_planner.compute import numba_internals
# This numba itself still needs it.
numba.core.cpu.CPUTargetOptions = original
from uav_surveillance_planner.geometry.dubins import shortest_word, unit_pose
print(shortest_word(unit_pose(0, 0, 0), unit_pose(5, 1, 2)))
"""


def test_without_numbas_private_interfaces_kernels_warn_and_give_the_same_answers(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", WITHOUT_INTERNALS], env=environment, capture_output=True, text=True)
    assert re.search("lacks .*no_cpython_wrapper.*, so plain njit is used", run.stderr)
    assert run.stdout.strip() == str(shortest_word(unit_pose(0, 0, 0), unit_pose(5, 1, 2)))
