"""Open-sky, still-air speed against another checkout, turn and turn about in one run."""

import subprocess
import sys
from pathlib import Path

from harness import Bench, percent_over

_PROGRAM = """
import sys, time
from uav_surveillance_planner import load_mission, plan_tour, warm_up
warm_up()
for path in sys.argv[1:]:
    mission, started = load_mission(path), time.perf_counter()
    plan_tour(mission)
    print(time.perf_counter() - started)
"""
_MISSIONS = ("five_targets", "dense_010", "mixed_020", "dense_030", "mixed_050", "small_100")


def baseline(bench: Bench) -> None:
    paths = [(bench.missions / f"{name}.yaml").resolve() for name in _MISSIONS]
    runs = {bench.baseline: [], Path(__file__).resolve().parents[1]: []}
    for _ in range(3):
        for checkout, times in runs.items():
            # With -c, the working folder comes first on the import path.
            printed = subprocess.check_output([sys.executable, "-c", _PROGRAM, *paths], cwd=checkout, text=True)
            times.append([float(seconds) for seconds in printed.split()])
    theirs, ours = (sum(map(min, zip(*times, strict=True))) for times in runs.values())
    change = percent_over(ours, theirs)
    bench.target(
        "the fixed effort takes at most 5% longer", change <= 5, f"{ours:.2f} s against {theirs:.2f} s, {change:+.1f}%"
    )
