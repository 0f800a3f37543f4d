"""`export`."""

import argparse
from dataclasses import replace
from pathlib import Path

from .. import validation as check
from ..errors import InputError
from ..formats.plan_file import load_plan
from ..mission import Origin
from ..plan import Plan
from .common import Commands, check_outputs, command


def add_to(commands: Commands) -> None:
    export = command(commands, "export", _export, "write a plan for a map or a spreadsheet")
    _add_plan(export)
    export.add_argument("--out", type=Path, required=True, metavar="FILE", help=".kml, .geojson or .csv")


def _add_plan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", type=Path, metavar="PLAN.json", help="a plan file")
    parser.add_argument(
        "--origin", type=float, nargs=2, metavar=("LAT", "LON"), help="where x = y = 0 is, if the mission does not say"
    )
    parser.add_argument("--elevation", type=float, metavar="M", help="the ground's height above sea level there")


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


def _export(arguments: argparse.Namespace) -> None:
    from ..formats.exports import export_plan

    check_outputs([arguments.plan], arguments.out)
    export_plan(_placed_plan(arguments), arguments.out)
