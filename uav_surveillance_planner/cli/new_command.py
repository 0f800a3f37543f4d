"""`new` and `terrain`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ..faults import Fault
from ..formats.files import write_atomically
from ..formats.read.values.named_cameras import CAMERAS, GIMBALS
from ..values.errors import InputError
from ..values.validation import file_error
from .support.common import Commands, command, tell, warn
from .support.quantities import metres, metres_a_pixel, metres_a_second, overlap, seconds

if TYPE_CHECKING:
    from ..operations.new_missions.band import Band


def _add_heights(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("over terrain").add_argument
    add("--min-height", type=metres, metavar="M", help="the least above the ground (default: half the altitude)")
    add("--max-height", type=metres, metavar="M", help="the greatest, such as 120 or 400ft (default: none)")
    add("--climb-rate", type=metres_a_second, metavar="M/S", help="what the aircraft holds in a turn (default: 2.5)")
    add("--sink-rate", type=metres_a_second, metavar="M/S", help="default: 2.5")


def add_to(commands: Commands) -> None:
    new = command(commands, "new", _new, "write a mission for spreadsheets or map files of targets")
    add = new.add_argument
    add("targets", type=Path, nargs="*", metavar="TARGETS", help=".csv, .xlsx, .kml, .gpx, .shp and others")
    add("--speed", type=metres_a_second, metavar="M/S", help="the airspeed: 18, 40mph, 35kt or 65km/h")
    add("--altitude", type=metres, metavar="M", help="the height above the ground: 100 or 400ft")
    add("--out", type=Path, metavar="MISSION.yaml", help="a new file (default: print it)")
    add(
        "--terrain", type=Path, action="append", default=[], metavar="PATH", help="an elevation file or folder, or flat"
    )
    add("--keep-out", type=Path, nargs="+", default=[], metavar="FILE", help="files of zones")
    add("--start", nargs="+", metavar="PLACE", help="LAT LON, or a pin's name (default: beside the targets)")
    add("--layer", metavar="NAME", help="the layer, sheet or folder that holds the targets")
    add("--crs", metavar="CODE", help="the grid of bare eastings and northings, such as EPSG:32632")
    add("--encoding", metavar="NAME", help="a legacy code page, such as cp1250")
    add = new.add_argument_group("a whole flight, from launch to touchdown").add_argument
    add("--endurance", type=seconds, metavar="S", help="the level cruise in a full battery: 2700 or 45min")
    add("--launch", nargs="+", metavar="PLACE", help="LAT LON, or a pin's name (default: a pin called such as Launch)")
    add("--vtol", action="store_true", help="it takes off and lands on rotors")
    add("--start-time", metavar="TIME", help="time zero, for windows in times of day: 2027-06-01T13:00+02:00")
    add = new.add_argument_group("camera").add_argument
    add("--camera", metavar="NAME", help=f"a bundled camera: {', '.join(CAMERAS)}")
    add("--gimbal", metavar="NAME", help=f"its gimbal: {', '.join(GIMBALS)}; or fixed (default: one with no limits)")
    add("--resolution", type=metres_a_pixel, metavar="M", help="the most that a pixel may span, such as 0.03 or 3cm")
    add("--join", action="store_true", help="also scan a line through each file's points in order, as for pylons")
    add = new.add_argument_group("maps and corridors").add_argument
    add("--map", action="store_true", help="look straight down, from the height that gives --resolution")
    add("--overlap", type=overlap, nargs=2, metavar=("FORWARD", "SIDE"), help="percentages (default for a map: 75 65)")
    add("--width", type=metres, metavar="M", help="image a corridor this wide about each line")
    _add_heights(new)

    terrain = command(commands, "terrain", _terrain, "download the ground under a mission, and add it to the mission")
    terrain.add_argument("mission", type=Path, metavar="MISSION", help="a YAML or JSON mission file")
    terrain.add_argument("--cache", type=Path, metavar="FOLDER", help="where tiles are kept (default: in ~/.cache)")
    terrain.add_argument("--server", metavar="URL", help="a mirror of the Copernicus DEM's buckets")
    _add_heights(terrain)


def _start_and_files(words: list[str]) -> tuple[tuple[float, float] | str | None, list[Path]]:
    """Split the words after `--start` into the start and any files.

    `--start` takes one word or two, so any files that follow it are among its words.
    """
    try:
        lat, lon = map(float, words[:2])
    except ValueError:
        return next(iter(words), None), list(map(Path, words[1:]))
    return (lat, lon), list(map(Path, words[2:]))


def _band(arguments: argparse.Namespace) -> "Band":
    from ..operations.new_missions.band import Band

    return Band(arguments.min_height, arguments.max_height, arguments.climb_rate, arguments.sink_rate)


def _speed_and_altitude(arguments: argparse.Namespace) -> tuple[float, float]:
    from ..operations.new_missions.maps import map_altitude, map_speed

    if arguments.map:
        altitude = map_altitude(arguments.camera, arguments.resolution, arguments.altitude, arguments.max_height)
        return map_speed(arguments.speed), altitude
    if arguments.speed is None or arguments.altitude is None:
        raise InputError(
            Fault("wrong_arguments", "give --speed and --altitude; or for a map, --map with --camera and --resolution")
        )
    return arguments.speed, arguments.altitude


def _new(arguments: argparse.Namespace) -> None:
    from ..operations.new_missions.drafting import draft_mission
    from ..operations.new_missions.options import DraftOptions

    out = arguments.out
    if out and out.suffix.lower() not in (".yaml", ".yml"):
        raise file_error("wrong_ending", out, "a new mission's name must end in .yaml")
    if out and out.exists():
        raise file_error(
            "output_taken", out, "exists already, and may hold your edits; remove it or choose another name"
        )
    if arguments.start and arguments.launch:
        raise InputError(
            Fault(
                "wrong_arguments",
                "give --launch, for a flight from the ground, or --start, for a tour in the air; not both",
            )
        )
    if arguments.launch and arguments.endurance is None:
        raise InputError(Fault("wrong_arguments", "--launch needs --endurance, such as 45min"))
    start, more_files = _start_and_files(arguments.start or arguments.launch or [])
    if not arguments.targets and not more_files:
        raise InputError(Fault("wrong_arguments", "give a file of targets"))
    speed, altitude = _speed_and_altitude(arguments)
    options = DraftOptions(
        targets=[*arguments.targets, *more_files],
        speed=speed,
        altitude=altitude,
        keep_out=arguments.keep_out,
        start=start,
        terrain=arguments.terrain,
        band=_band(arguments),
        layer=arguments.layer,
        crs=arguments.crs,
        encoding=arguments.encoding,
        camera=arguments.camera,
        gimbal=arguments.gimbal,
        resolution=arguments.resolution,
        endurance=arguments.endurance,
        is_vtol=arguments.vtol,
        start_time=arguments.start_time,
        joins_points=arguments.join,
        is_map=arguments.map,
        overlap=arguments.overlap,
        width=arguments.width,
    )
    text = draft_mission(options, out.parent if out else Path())
    if out:
        write_atomically(out, text)
        begin = "start" if arguments.endurance is None else "launch"
        tell(f"Wrote {out}. Check its {begin}, then run 'uav-tour plan' on it with --out plan.json --plot map.html")
    else:
        print(text, end="")


def _terrain(arguments: argparse.Namespace) -> None:
    from ..operations.new_missions.adding_terrain import add_terrain
    from ..operations.new_missions.copernicus import CREDIT, TileStore

    added = add_terrain(arguments.mission, TileStore(arguments.cache, arguments.server, tell), _band(arguments))
    warn(added.warnings)
    print(*added.files, sep="\n")
    tell(f"{added.outcome}\n{CREDIT}")
