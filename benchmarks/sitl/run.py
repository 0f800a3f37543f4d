"""Flies exported missions on real autopilot software, and exits 1 if any flight misses its target."""

import argparse
import contextlib
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import yaml
from flights import Flight, fly_in_private_network
from mishaps import GO_AROUND_HEIGHTS, GROUND_ERRORS
from trials import RETURNS

from uav_surveillance_planner import load_plan, warm_up
from uav_surveillance_planner.formats.write.mission_document import mission_document

_MISSIONS = ("eight_targets", "wind", "tight_turns", "inspection_round", "small_015", "beside_a_zone", "fire_watch")
_VALLEYS = ("valley_strip", "gully_strip", "ford_strip", "hills_runway")
_MAPS = ("map_fixed", "map_gimbal", "map_fixed_across", "map_hills")
_SPEEDUPS = {"ardupilot": 40, "px4": 8}
# Planning and uploading take real time.
_REPLANNED_SPEEDUP = 3
# It keeps a lock file outside its folder, so only one can run.
_PX4_RUNNING = threading.Lock()


def _mishaps(autopilot: str, others: list[str]) -> list[Flight]:
    if autopilot == "px4":
        flights = [Flight(autopilot, "valley_strip", trial="go-around", step=8)]
        flights += [Flight(autopilot, "hills_runway", trial="failsafe", step=percent) for percent in (20, 88)]
        return [*flights, Flight(autopilot, "round_a_zone", trial="failsafe", step=12)]
    flights = []
    for name in (*_VALLEYS, *others):
        flights += [Flight(autopilot, name, trial="go-around", step=height) for height in GO_AROUND_HEIGHTS]
    flights.append(Flight(autopilot, "hills_vtol", trial="go-around", step=20))
    flights += [Flight(autopilot, name, trial="battery") for name in ("hills_runway", "hills_vtol", *others)]
    flights += [Flight(autopilot, "round_a_zone", trial="failsafe", step=percent) for percent in (30, 45, 60)]
    return flights + [Flight(autopilot, "hills_runway", trial="ground", step=error) for error in GROUND_ERRORS]


def _flights(autopilot: str, seeds: list[int]) -> list[Flight]:
    replaced = [Flight(autopilot, "second", replaced=where) for where in ("ground", "flight")]
    if autopilot == "px4":
        flights = [Flight(autopilot, "eight_targets", share) for share in (1.0, 0.9, 1.1)]
        flights.append(Flight(autopilot, "field"))
        flights.append(Flight(autopilot, "map_small", trial="map"))
        flights += [Flight(autopilot, "fenced", trial="fence", step=step) for step in range(1, 5)]
        flights += [Flight(autopilot, "hills", trial="return", step=step) for step in (2, 5)]
        flights += [Flight(autopilot, name, trial="whole") for name in ("hills_runway", "hills_vtol")]
    else:
        names = [*_MISSIONS, "hills", "sortie", "camera_015", "flood_survey", "field", "fixed_field", "shore"]
        names += [f"random_{seed}" for seed in seeds]
        flights = [Flight(autopilot, name) for name in names]
        flights += [Flight(autopilot, name, replanned=True) for name in ("eight_targets", "wind")]
        flights.append(Flight(autopilot, "eight_targets", quadplane=True))
        flights += [Flight(autopilot, "hills", trial="return", step=step + 1) for step in range(RETURNS)]
        flights += [Flight(autopilot, "hills", trial="departure", step=step) for step in (1, 2)]
        flights += [Flight(autopilot, name, trial="whole") for name in ("hills_runway", "hills_vtol", "laps")]
        flights.append(Flight(autopilot, "hills_runway", trial="recalled"))
        flights += [Flight(autopilot, name, trial="map") for name in _MAPS]
        flights.append(Flight(autopilot, "one_pad", trial="fleet"))
        flights += [Flight(autopilot, name, trial="windows") for name in ("timed_runway", "timed_vtol")]
        flights.append(Flight(autopilot, "timed_wind", trial="windows", step=1))
        flights.append(Flight(autopilot, "timed_runway", trial="replaced-wait"))
    return [*flights, *replaced, Flight(autopilot, "tight_turns", laps=2)]


def _misses(flight: Flight, result: dict[str, Any]) -> list[str]:
    limit = 30 if flight.mission == "fire_watch" else 20
    checks = {
        "a loop was gained or lost": not result["extra_loops"],
        "a tour was gained or lost": result["laps"] == flight.laps,
        f"over {limit} m off track": result["worst"] <= limit,
        f"a margin of over {limit} m": result["margin"] <= limit,
        "over 5% off the time": abs((1 + result["late"]) * flight.speed_share - 1) <= 0.05,
    }
    return [*result["faults"], *(miss for miss, holds in checks.items() if not holds)]


def _line(result: dict[str, Any]) -> str:
    model = result["model"]
    zone = result["zone"]
    clearance = result["clearance"]
    return (
        f"version {result['version']}, margin {result['margin']:g} m, {result['photographed']} of {result['targets']} "
        f"photographed, off track {result['rms']:.1f} m RMS and {result['worst']:.1f} m at worst "
        f"(model {model['worst']:.1f} m, {len(model['faults'])} faults), time {result['late']:+.1%}"
        + "".join(f", {name} {share:.1%} covered" for name, share in result["covered"].items())
        + ("" if zone is None else f", closest zone {zone:.1f} m")
        + ("" if clearance is None else f", least clearance {clearance:.1f} m (model {model['clearance']:.1f} m)")
    )


def _checker_faults(checker: Path | None, folder: Path) -> list[str]:
    if checker is None:
        return []
    (folder / "mission.yaml").write_text(yaml.safe_dump(mission_document(load_plan(folder / "plan.json").mission)))
    verdict = subprocess.run(
        [sys.executable, checker, folder / "mission.yaml", folder / "plan.json"], capture_output=True
    )
    return ["the checker rejects the plan"] if verdict.returncode else []


def _run(flight: Flight, program: Path, arguments: argparse.Namespace) -> bool:
    folder = arguments.out.absolute() / flight.name.replace(" ", "_").replace("%", "")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    speedup = arguments.speedup or (_REPLANNED_SPEEDUP if flight.replanned else _SPEEDUPS[flight.autopilot])
    with _PX4_RUNNING if flight.autopilot == "px4" else contextlib.nullcontext():
        result = fly_in_private_network(flight, program.absolute(), folder, speedup)
    if "error" in result:
        print(f"MISSED {flight.name}: {result['error']}", flush=True)
        return False
    misses = (result["faults"] if "summary" in result else _misses(flight, result)) + _checker_faults(
        arguments.checker, folder
    )
    line = result["summary"] if "summary" in result else _line(result)
    print(f"{'MISSED' if misses else 'met   '} {flight.name}: {'; '.join([line, *misses])}", flush=True)
    return not misses


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--arduplane", type=Path, help="the arduplane program")
    parser.add_argument("--px4", type=Path, help="the px4 program, in its build folder")
    parser.add_argument("--only", nargs="+", default=[""], metavar="TEXT", help="fly those whose names hold this")
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3, 4, 5], help="of the random missions")
    parser.add_argument(
        "--missions", nargs="+", default=[], metavar="FILE", help="more flights over terrain, to disturb"
    )
    parser.add_argument("--speedup", type=float, help="default: 40 for ArduPlane, 8 for PX4, 3 through ROS")
    parser.add_argument("--jobs", type=int, default=max((os.cpu_count() or 1) // 2, 1), help="flights at once")
    parser.add_argument("--checker", type=Path, help="script run as CHECKER MISSION PLAN on every plan")
    parser.add_argument("--out", type=Path, default=Path("out/sitl"), help="folder for logs, reviews and plots")
    arguments = parser.parse_args()
    programs = {name: path for name, path in (("ardupilot", arguments.arduplane), ("px4", arguments.px4)) if path}
    if not programs or not all(os.access(path, os.X_OK) and path.is_file() for path in programs.values()):
        parser.error("give the path of a SITL program: make sitl ARDUPLANE=PATH PX4=PATH")
    warm_up()
    flights = [flight for name in programs for flight in _flights(name, arguments.seeds)]
    others = [str(Path(name).absolute()) for name in arguments.missions]
    flights += [flight for name in programs for flight in _mishaps(name, others)]
    flights = [flight for flight in flights if any(text in flight.name for text in arguments.only)]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        met = list(pool.map(lambda flight: _run(flight, programs[flight.autopilot], arguments), flights))
    print(f"{sum(met)} of {len(met)} flights met their targets")
    return 0 if met and all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
