"""What the benchmarks share: their inputs, a judged and timed plan, and the table of results."""

import csv
import importlib.util
import math
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from uav_surveillance_planner import Mission, Plan, load_mission, plan_tour, save_plan
from uav_surveillance_planner.formats.write.mission_document import mission_document


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def percent_over(value: float, reference: float) -> float:
    return 100 * (value / reference - 1)


def timed_command(*arguments: object, **environment: str) -> tuple[float, float]:
    """Return the seconds and peak megabytes of one whole `uav-tour` process."""
    command = [sys.executable, "-m", "uav_surveillance_planner", *map(str, arguments)]
    started = time.perf_counter()
    child = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=os.environ | environment
    )
    peak = 0.0
    # The kernel's own figure for a child starts at its parent's size, so ask the child's status.
    while child.poll() is None:
        with suppress(OSError, IndexError):
            peak = float(Path(f"/proc/{child.pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
        time.sleep(0.01)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, command)
    return time.perf_counter() - started, peak


@dataclass
class Bench:
    missions: Path
    dtspn: Path | None
    gtsplib: Path | None
    cetsp: Path | None
    mtsp: Path | None
    oplib: Path | None
    roads: Path | None
    tsptw: Path | None
    optw: Path | None
    terrain: Path | None
    checker: Path | None
    baseline: Path | None
    out: Path
    sample: float = 1.0
    misses: list[str] = field(default_factory=list)

    def plan(self, source: Path | Mission, **options: Any) -> tuple[Plan, float]:
        """Return a plan that the outside checker has accepted, and the seconds that planning took."""
        mission = load_mission(source) if isinstance(source, Path) else source
        started = time.perf_counter()
        plan = plan_tour(mission, **options)
        seconds = time.perf_counter() - started
        self.check(plan, source if isinstance(source, Path) else None)
        return plan, seconds

    def check(self, plan: Plan, mission_file: Path | None = None) -> None:
        if not self.checker:
            return
        with tempfile.TemporaryDirectory() as folder:
            save_plan(plan, Path(folder, "plan.json"))
            if not mission_file:
                mission_file = Path(folder, "mission.yaml")
                mission_file.write_text(yaml.safe_dump(mission_document(plan.mission)), encoding="utf-8")
            command = [sys.executable, self.checker, mission_file, Path(folder, "plan.json")]
            verdict = subprocess.run(command, capture_output=True, text=True)
        if verdict.returncode:
            self.target(f"the checker accepts the plan for {mission_file.name}", False, verdict.stdout + verdict.stderr)

    def sampled(self, count: int) -> int:
        """Return how many of a long random suite's cases to run."""
        return math.ceil(self.sample * count)

    def has_pyvrp(self) -> bool:
        """Tell whether PyVRP is installed. If it is not, that is a miss."""
        if importlib.util.find_spec("pyvrp"):
            return True
        self.target("PyVRP runs", False, "pip install 'pyvrp>=0.14'")
        return False

    def target(self, claim: str, holds: bool, measured: str) -> None:
        print(f"  {'met   ' if holds else 'MISSED'} {claim}: {measured}", flush=True)
        if not holds:
            self.misses.append(claim)
