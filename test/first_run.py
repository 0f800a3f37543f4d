"""A user's first plan, which is made with an empty cache and so compiles its kernels.

That takes most of a minute. Where the suite begins with an empty cache, it fills the cache by this very run, and the
test of a first run reads its record instead of compiling everything again.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

from builders import MISSIONS

MISSION = MISSIONS / "small_015.yaml"


def kernels_in(cache):
    return sorted({path.name.split("-")[0].split(".")[1] for path in Path(cache).rglob("*.nbi")})


def record_two_runs(folder, cache, environment=os.environ):
    """Plan in two new processes. Keep their plans in a folder, with the names of the kernels that they compiled."""
    for name in ("first.json", "second.json"):
        command = [sys.executable, "-m", "uav_surveillance_planner", "plan", MISSION, "--out", folder / name]
        subprocess.run(command, env=environment, check=True, stdout=subprocess.DEVNULL)
    (folder / "compiled.json").write_text(json.dumps(kernels_in(cache)))
