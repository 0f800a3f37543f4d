"""Each family of missions at the fixed effort, against another checkout, turn and turn about in one run."""

import subprocess
import sys
from pathlib import Path
from statistics import mean

from harness import Bench, percent_over, rows_of

# For each path that it reads, it prints the seconds of planning, the priority, and the seconds that the plan shortens.
_PROGRAM = """
import sys, time, warnings
from uav_surveillance_planner import load_mission, plan_tour, warm_up
warnings.simplefilter("ignore")
warm_up()
for line in sys.stdin:
    mission, started = load_mission(line.strip()), time.perf_counter()
    plan = plan_tour(mission)
    seconds = time.perf_counter() - started
    tour_times = [route.tour_time for route in plan.routes]
    shortened = plan.last_touchdown or (max(tour_times) if mission.fleet else sum(tour_times))
    print(seconds, plan.priority, shortened, flush=True)
"""
_MOST_BYTES = 40_000


def _families(bench: Bench) -> dict[str, list[Path]]:
    """The largest published instances are left out, for time."""
    families = {}
    for name in ("reference", "terrain", "fleets", "camera", "flights", "scans"):
        listed = bench.missions / f"{name}.csv"
        if listed.exists():
            families[name] = [bench.missions / f"{row['mission']}.yaml" for row in rows_of(listed)]
    families["zones"] = sorted(bench.missions.glob("zones_*.yaml"))
    families["wind"] = sorted(bench.missions.glob("wind_*.yaml"))
    for name in ("dtspn", "cetsp", "mtsp", "oplib", "roads"):
        if folder := getattr(bench, name):
            families[name] = [path for path in sorted(folder.glob("*.yaml")) if path.stat().st_size < _MOST_BYTES]
    return {name: paths[:: round(1 / bench.sample)] for name, paths in families.items()}


def _planner_in(checkout: Path) -> subprocess.Popen:
    # With -c, the working folder comes first on the import path.
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", _PROGRAM], cwd=checkout, text=True, **pipes)


def _planned(planner: subprocess.Popen, path: Path) -> list[float]:
    print(path.resolve(), file=planner.stdin, flush=True)
    return [float(word) for word in planner.stdout.readline().split()]


def _side_by_side(ours: subprocess.Popen, theirs: subprocess.Popen, path: Path) -> tuple[list[float], list[float]]:
    """Return each one's quicker of two runs, in an order that cancels a drift of the machine's speed."""
    runs = [_planned(planner, path) for planner in (ours, theirs, theirs, ours)]
    return min(runs[0], runs[3]), min(runs[1], runs[2])


def _worse_by(ours: list[float], theirs: list[float]) -> float:
    """Return the per cent of priority that is lost, or with no priorities, by which the plan is longer."""
    return -percent_over(ours[1], theirs[1]) if theirs[1] else percent_over(ours[2], theirs[2])


def baseline(bench: Bench) -> None:
    with _planner_in(bench.baseline) as theirs, _planner_in(Path(__file__).resolve().parents[1]) as ours:
        for planner in (theirs, ours):
            _planned(planner, bench.missions / "five_targets.yaml")
        for name, paths in _families(bench).items():
            pairs = [_side_by_side(ours, theirs, path) for path in paths]
            worse = mean(_worse_by(*pair) for pair in pairs)
            own, other = (sum(pair[side][0] for pair in pairs) for side in (0, 1))
            slower = percent_over(own, other)
            measured = f"{len(paths)} missions, {worse:+.3f}% worse; {own:.1f} s against {other:.1f} s, {slower:+.1f}%"
            bench.target(f"{name}: within 0.1%, and at most 5% slower", worse <= 0.1 and slower <= 5, measured)
