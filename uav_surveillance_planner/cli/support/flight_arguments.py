"""The arguments that say where a plan lies and how it is flown."""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from ...autopilot.firmware import AUTOPILOTS
from ...autopilot.options import CAMERAS, ENDINGS, FlightOptions
from ...faults import Fault
from ...formats.read.plan_file import load_plan
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission_parts import Origin
from ...values.plan import Plan
from .common import add_terrain, tell_of_compiling
from .quantities import metres, seconds


def add_plan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", type=Path, metavar="PLAN.json", help="a plan file")
    parser.add_argument(
        "--origin", type=float, nargs=2, metavar=("LAT", "LON"), help="where x = y = 0 is, if the mission does not say"
    )
    parser.add_argument("--elevation", type=metres, metavar="M", help="the ground's height above sea level there")
    parser.add_argument("--route", metavar="NAME|N", help="of several, only this aircraft's route, or this sortie")
    add_terrain(parser)


def placed_plan(arguments: argparse.Namespace) -> Plan:
    plan = load_plan(arguments.plan, arguments.terrain)
    origin = plan.mission.origin
    if arguments.origin and origin:
        raise InputError(
            Fault(
                "wrong_arguments",
                "{file} already has an origin; --origin would move its targets",
                file=str(arguments.plan),
            )
        )
    if plan.mission.terrain and arguments.elevation is not None:
        raise InputError(
            Fault(
                "wrong_arguments",
                "{file} has terrain, so its heights are above sea level; leave out --elevation",
                file=str(arguments.plan),
            )
        )
    with check.located("--origin"):
        if arguments.origin:
            origin = Origin(*arguments.origin)
    if origin and arguments.elevation is not None:
        origin = replace(origin, elevation=arguments.elevation)
    return plan.placed_at(origin)


def chosen_routes(plan: Plan, arguments: argparse.Namespace) -> list[str]:
    """Return the one that is asked for, or else all."""
    return plan.titles if arguments.route is None else [arguments.route]


def shown_plan(plan: Plan, arguments: argparse.Namespace) -> Plan:
    return plan if arguments.route is None else plan.only(arguments.route)


def add_flight_options(parser: argparse.ArgumentParser, autopilot_help: str) -> None:
    add = parser.add_argument_group("autopilot missions").add_argument
    add("--autopilot", choices=AUTOPILOTS, help=autopilot_help)
    add("--laps", type=int, default=1, metavar="N", help="fly the closed tour N times; -1 is for ever")
    add("--takeoff", action="store_true", help="begin with a take-off and a climb to the tour's height")
    add("--takeoff-heading", type=float, metavar="DEG", help="take off on this heading (default: any that is clear)")
    add("--ending", choices=ENDINGS, help="what follows the last lap (default: none); a base is the place to land")
    add("--land", type=float, nargs=3, metavar=("LAT", "LON", "HEADING"), help="end with this landing")
    add(
        "--home",
        type=float,
        nargs=2,
        metavar=("LAT", "LON"),
        help="where it is launched (default: base, landing or origin)",
    )
    add("--camera", choices=CAMERAS, default="photo", help="what to trigger (default: photo)")
    add(
        "--photo-interval",
        type=seconds,
        default=2.0,
        metavar="S",
        help="between pictures of a target (default: the camera's, or 2)",
    )
    add(
        "--slew-rate",
        type=float,
        default=90.0,
        metavar="DEG",
        help="the mount's, a second (default: the camera's, or 90)",
    )
    add("--guidance-period", type=seconds, metavar="S", help="the aircraft's NAVL1_PERIOD or NPFG_PERIOD")
    add("--no-fence", action="store_true", help="do not make the zones a geofence")
    add("--turn-step", type=float, metavar="DEG", help="turn between waypoints (default: 10 to 30)")
    add("--max-items", type=int, metavar="N", help="the autopilot's capacity (default: 655; PX4 500)")


def flight_options(arguments: argparse.Namespace) -> FlightOptions:
    if arguments.land and arguments.ending not in (None, "land"):
        raise InputError(
            Fault(
                "wrong_arguments",
                "--land is an ending of its own; leave out --ending {ending}",
                ending=arguments.ending,
            )
        )
    return FlightOptions(
        laps=arguments.laps,
        takeoff=arguments.takeoff,
        takeoff_heading=arguments.takeoff_heading,
        ending=arguments.ending or "none",
        landing=arguments.land,
        home=arguments.home,
        camera=arguments.camera,
        photo_interval=arguments.photo_interval,
        slew_rate=math.radians(arguments.slew_rate),
        guidance_period=arguments.guidance_period,
        fence=not arguments.no_fence,
        turn_step=None if arguments.turn_step is None else math.radians(arguments.turn_step),
        max_items=arguments.max_items,
    )


def load_transit_kernels(plan: Plan, options: FlightOptions, *, in_flight: bool = False) -> None:
    """Load the kernels that plan the flights to and from the tour, telling the user if they must compile."""
    if plan.mission.is_whole_flight and not in_flight:
        return
    if options.ending == "land" or plan.mission.has_zones or plan.mission.terrain or in_flight:
        from ...planning.warmup import load_kernels

        load_kernels((plan.parts[0].mission, "best"), tell_of_compiling)
