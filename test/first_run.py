"""A user's first plan, which is made with an empty cache and so compiles its kernels.

Where the suite begins with an empty cache, it fills the cache by this very run, and the test of a first run reads its
record instead of compiling everything again. As a script, this does so ahead of the suite, into RECORDED_FIRST_RUN.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from builders import MISSIONS

from uav_surveillance_planner import warm_up
from uav_surveillance_planner.compute.kernel_cache import cache_folder

MISSION = MISSIONS / "small_015.yaml"


def kernels_in(cache):
    return sorted({path.name.split("-")[0].split(".")[1] for path in Path(cache).rglob("*.nbi")})


def record_two_runs(folder, cache, environment=os.environ):
    """Plan in two new processes. Keep their plans in a folder, with the names of the kernels that they compiled."""
    for name in ("first.json", "second.json"):
        command = [sys.executable, "-m", "uav_surveillance_planner", "plan", MISSION, "--out", folder / name]
        subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
    (folder / "compiled.json").write_text(json.dumps(kernels_in(cache)))


def compile_kernels(record):
    """Compile every kernel. If none is cached yet, begin with a first run, and keep its record in a folder."""
    cache = cache_folder()
    if cache and not kernels_in(cache):
        record_two_runs(record, cache)
    warm_up()


def recorded_first_run():
    """Return the folder that holds the record of a first run, or None if the cache was filled by other means."""
    folder = os.environ.get("RECORDED_FIRST_RUN")
    if folder and Path(folder, "compiled.json").exists():
        return Path(folder)
    return None


if __name__ == "__main__":
    compile_kernels(Path(os.environ["RECORDED_FIRST_RUN"]))
