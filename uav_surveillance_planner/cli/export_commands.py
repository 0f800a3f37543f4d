"""`export` and `upload`."""

import argparse
import contextlib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from .. import validation as check
from ..autopilot.autopilots import AUTOPILOTS
from ..autopilot.options import ENDINGS, MissionOptions
from ..errors import InputError
from ..formats.plan_file import load_plan
from ..mission import Origin
from ..plan import Plan
from ..verification import verify_plan
from .common import Commands, check_outputs, command, tell, tell_of_compiling, warn

if TYPE_CHECKING:
    from ..autopilot.builder import AutopilotMission


def add_to(commands: Commands) -> None:
    export = command(commands, "export", _export, "write a plan for an autopilot, a map or a spreadsheet")
    export.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help=".waypoints or .plan; .kml, .geojson or .csv"
    )
    _add_shared(export, "needed for .waypoints and .plan")

    upload = command(commands, "upload", _upload, "send a plan to an autopilot and read it back")
    upload.add_argument(
        "--connect", required=True, metavar="ADDRESS", help="tcp:, udpin: or udpout:HOST:PORT, or a serial device"
    )
    upload.add_argument("--baud", type=int, default=57600, help="for a serial device (default: 57600)")
    upload.add_argument(
        "--wait", type=float, default=30, metavar="S", help="for the autopilot to be ready (default: 30)"
    )
    _add_shared(upload, "refuse any other (default: the one that answers)")


def _add_shared(parser: argparse.ArgumentParser, autopilot_help: str) -> None:
    parser.add_argument("plan", type=Path, metavar="PLAN.json", help="a plan file")
    parser.add_argument(
        "--origin", type=float, nargs=2, metavar=("LAT", "LON"), help="where x = y = 0 is, if the mission does not say"
    )
    parser.add_argument("--elevation", type=float, metavar="M", help="the ground's height above sea level there")
    group = parser.add_argument_group("autopilot missions")
    group.add_argument("--autopilot", choices=AUTOPILOTS, help=autopilot_help)
    group.add_argument("--laps", type=int, default=1, metavar="N", help="fly the closed tour N times; -1 is for ever")
    group.add_argument("--takeoff", action="store_true", help="begin with a take-off and a climb to the tour's height")
    group.add_argument("--ending", choices=ENDINGS, help="what follows the last lap (default: none)")
    group.add_argument("--land", type=float, nargs=3, metavar=("LAT", "LON", "HEADING"), help="end with this landing")
    group.add_argument("--turn-step", type=float, metavar="DEG", help="turn between waypoints (default: 10 to 30)")
    group.add_argument("--max-items", type=int, metavar="N", help="the autopilot's capacity (default: 655; PX4 500)")


def _placed_plan(arguments: argparse.Namespace) -> Plan:
    plan = load_plan(arguments.plan)
    origin = plan.mission.origin
    if arguments.origin and origin:
        raise InputError(f"{arguments.plan} already has an origin; --origin would move its targets")
    with check.located("--origin"):
        origin = Origin(*arguments.origin) if arguments.origin else origin
    if origin and arguments.elevation is not None:
        origin = replace(origin, elevation=arguments.elevation)
    return replace(plan, mission=replace(plan.mission, origin=origin))


def _built(plan: Plan, autopilot: str, arguments: argparse.Namespace) -> "AutopilotMission":
    from ..autopilot.builder import build_mission

    ending = arguments.ending or ("land" if arguments.land else "none")
    choices = arguments.laps, arguments.takeoff, ending, arguments.land, arguments.turn_step, arguments.max_items
    options = MissionOptions(autopilot, *choices)
    if options.landing:
        from ..planning.warmup import load_kernels

        load_kernels((plan.mission, "best"), tell_of_compiling)
    mission = build_mission(plan, options)
    warn(mission.warnings)
    return mission


def _print_parameters(headline: str, mission: "AutopilotMission") -> None:
    print(f"{headline}. The mission relies on:", *mission.parameters, sep="\n  ")


def _export(arguments: argparse.Namespace) -> None:
    from ..autopilot.mission_files import SUFFIXES, save_mission
    from ..formats.exports import export_plan

    check_outputs([arguments.plan], arguments.out)
    plan = _placed_plan(arguments)
    if arguments.autopilot:
        mission = _built(plan, arguments.autopilot, arguments)
        save_mission(mission, arguments.out)
        _print_parameters(f"Wrote home and {len(mission.items) - 1} items to {arguments.out}", mission)
    elif arguments.out.suffix.lower() in SUFFIXES:
        raise InputError(f"{arguments.out}: an autopilot mission needs --autopilot {' or '.join(AUTOPILOTS)}")
    else:
        export_plan(plan, arguments.out)


def _upload(arguments: argparse.Namespace) -> None:
    from ..autopilot.link import Link
    from ..autopilot.transfer import upload_mission
    from ..formats.map_layers import frame_of

    plan, wait = _placed_plan(arguments), check.number("--wait", arguments.wait, 0, 3600)
    frame_of(plan)
    verify_plan(plan)
    with contextlib.closing(Link(arguments.connect, check.whole("--baud", arguments.baud, 1, 10**7))) as link:
        tell(f"waiting for the autopilot at {arguments.connect}")
        mission = _built(plan, link.ready_autopilot(arguments.autopilot, wait), arguments)
        tell("uploading, then reading back")
        count = upload_mission(link, mission)
    _print_parameters(f"Uploaded {count} items, and they read back the same", mission)
