"""A first mission for a file of targets, with the choices that a newcomer cannot yet make."""

import cmath
import json
import math
import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from ...faults import Fault
from ...faults.fault import changed
from ...faults.parts import subjects_of
from ...formats.read.mission_file import mission_from_document
from ...formats.read.values.documents import parse_yaml
from ...geometry.airspace import barriers
from ...geometry.compass import compass_of
from ...geometry.geodesy import LocalFrame
from ...geometry.regions import Region
from ...geometry.sight import longest_range, with_range
from ...planning.coverage.looks import Looks
from ...planning.coverage.refusals import no_look
from ...planning.problem.feasibility import check_targets, ground_warnings, unfit_targets
from ...values import validation as check
from ...values.errors import InputError, InputWarning
from ...values.extent import USUAL_OVERLAP
from ...values.flight_parts import USUAL_TURN_HEIGHT
from ...values.mission import Mission
from ...values.mission_parts import FLAT, Origin, Vehicle
from .maps import USUAL_MAP_OVERLAP
from .options import FIXED, DraftOptions, Pin, middle_pin, pins_of, start_pin_of

_BANK_DEG = 30
_MOST_TILT_DEG = 70
# The steeper, the nearer and sharper the pictures.
_LEAST_TILTS_DEG = (35, 30, 25, 20, 15, 12, 10, 7, 5, 3)
# A fly-over should be in view this long, which leaves time to aim and take a picture.
_SECONDS_IN_VIEW = 3.0
_MOST_SORTIES = 10
_SCAN_TILT_DEG = 45
_SOME_START_TIME = "2027-06-01 13:00+02:00"
# What to give on the command line, for each fault of a file's windows whose own advice is for a mission file.
_FLAGS_FOR = {
    "start_time_needed": "; give it with --start-time, such as 2027-06-01T13:00+02:00",
    "window_needs_flight": "; 'uav-tour new' takes that as --launch and --endurance",
}
_USUAL_HOVER = {"rate": 2.0, "cost": 4.0}


@dataclass(frozen=True)
class Start:
    """Where a draft's flight begins: its line in the mission, and the pin that gave it, if one did."""

    text: str
    is_chosen: bool = False
    pin: Pin | None = None
    place: Origin | None = None  # where it is on Earth, if it is


def _quoted(text: str) -> str:
    if re.fullmatch(r"[A-Za-z./][\w./-]*", text) and text.lower() != "null":
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())


def _path(file: Path, folder: Path) -> str:
    return _quoted(Path(os.path.relpath(file.absolute().parent.resolve() / file.name, folder.resolve())).as_posix())


def _one_or_list(entries: list[str]) -> str:
    return entries[0] if len(entries) == 1 else f"[{', '.join(entries)}]"


def _numbers(values: dict[str, float]) -> str:
    return ", ".join(f"{key}: {value:g}" for key, value in values.items())


def _targets_entry(options: DraftOptions, file: Path, folder: Path, pin: Pin | None) -> str:
    keys = [f"file: {_path(file, folder)}"]
    if options.layer:
        keys.append(f"layer: {_quoted(options.layer)}")
    if pin and pin.file == file:
        keys.append(f"except: {_quoted(pin.name)}")
    if options.joins_points:
        keys.append(f"join: {_quoted(f'{file.stem[:150]} line')}")
    return f"{{{', '.join(keys)}}}" if len(keys) > 1 else _path(file, folder)


def _terrain_lines(options: DraftOptions, folder: Path) -> list[str]:
    if options.has_terrain:
        files = _one_or_list([_path(file, folder) for file in options.terrain])
        return [
            "# The band of heights above the ground. Allow for trees, masts and wires, which the file lacks.",
            f"terrain: {{file: {files}, {_numbers(options.band.heights(options.altitude))}}}",
        ]
    if options.terrain:
        return [f"terrain: {FLAT}"]
    return [f"# In hills, run 'uav-tour terrain' on this file. If the ground is level, write 'terrain: {FLAT}'."]


def _camera_entry(options: DraftOptions) -> str:
    if options.camera is None:
        return ""
    if options.gimbal == FIXED:
        return f", camera: {{name: {options.camera}, fixed: true}}"
    if options.gimbal:
        return f", camera: {{name: {options.camera}, gimbal: {options.gimbal}}}"
    return f", camera: {options.camera}"


def _scan_defaults_lines(options: DraftOptions) -> list[str]:
    keys = [f"resolution: {options.resolution:g}" if options.resolution else f"tilt_deg: [{_SCAN_TILT_DEG}, 90]"]
    along, across = options.overlap or (USUAL_MAP_OVERLAP if options.is_map else USUAL_OVERLAP)
    keys += ["loops: 0", f"overlap: [{along}, {across}]"]
    if options.is_map:
        keys.append("nadir: true")
    if options.width:
        keys.append(f"width: {options.width:g}")
    lines = [
        "# For targets whose file does not say. The tilt is the camera's, below the horizon, and a resolution is",
        "# metres a pixel. 0 loops is a fly-over. A scan's pictures overlap along its track and across it.",
    ]
    if options.is_map:
        lines.append("# With nadir they look straight down. A line's width is that of the corridor about it.")
    return [*lines, f"target_defaults: {{{', '.join(keys)}, allow_gaps: false}}"]


def _defaults_lines(options: DraftOptions, least_tilt: float) -> list[str]:
    if options.has_scans:
        return _scan_defaults_lines(options)
    if options.resolution:
        return [
            "# For targets whose file does not say. The resolution is metres a pixel. 0 loops is a fly-over.",
            f"target_defaults: {{resolution: {options.resolution:g}, loops: 0}}",
        ]
    most_tilt = 90 if options.gimbal == FIXED else _MOST_TILT_DEG
    return [
        "# For targets whose file does not say. The tilt is the camera's, below the horizon. 0 loops is a fly-over.",
        f"target_defaults: {{tilt_deg: [{least_tilt:g}, {most_tilt}], loops: 0}}",
    ]


def _beginning_lines(options: DraftOptions, start: Start) -> list[str]:
    if options.endurance is None:
        advice = "" if start.is_chosen else " Move it to where you launch."
        return [f"# Where the flight begins, already at height.{advice}", f"start: {start.text}"]
    lines = [
        "# Where it takes off and lands. For a runway, add its headings, such as heading_deg: [90, 270].",
        f"launch: {start.text}",
        "# Each sortie lands with a fifth of its endurance, and the next gets a full battery.",
        f"max_sorties: {_MOST_SORTIES}",
    ]
    if options.altitude < USUAL_TURN_HEIGHT:
        lines.append(f"turn_height: {options.altitude:g}")
    return lines


def _clock_lines(options: DraftOptions) -> list[str]:
    if options.endurance is None:
        return []
    has_clock = options.has_windows or options.start_time
    return [
        "# With a start_time, land_by and each window may be times of day. The margin is for running early or late.",
        f"start_time: {_quoted(options.start_time)}" if options.start_time else f'# start_time: "{_SOME_START_TIME}"',
        '# land_by: "16:30"',
        "time_margin: auto" if has_clock else "# time_margin: auto",
    ]


def _origin_lines(options: DraftOptions, start: Start) -> list[str]:
    """Return the lines that give level ground its height above sea level, or else that ask for it."""
    if options.has_terrain:
        return []
    pin = start.pin
    if pin and pin.is_on_earth and pin.elevation is not None:
        return [f"origin: {{lat: {pin.y:.6f}, lon: {pin.x:.6f}, elevation: {pin.elevation:g}}}"]
    if options.terrain and start.place:
        return [
            "# PX4 needs the ground's height above sea level. Put it in the next line, and take the # away.",
            f"# origin: {{lat: {start.place.lat:.6f}, lon: {start.place.lon:.6f}, elevation: METRES}}",
        ]
    return []


def _text(options: DraftOptions, folder: Path, start: Start, least_tilt: float) -> str:
    vehicle = {"speed": options.speed, "max_bank_deg": _BANK_DEG, "altitude": options.altitude}
    if options.has_terrain:
        vehicle |= options.band.rates()
    if options.endurance:
        vehicle["endurance"] = options.endurance
    extras = _camera_entry(options)
    if options.is_vtol:
        extras += f", hover: {{{_numbers(_USUAL_HOVER)}}}"
    lines = [
        "# Metres, seconds and m/s. Bearings are degrees clockwise from north.",
        f"vehicle: {{{_numbers(vehicle)}{extras}}}  # airspeed; height above the ground",
        *_beginning_lines(options, start),
    ]
    lines += _origin_lines(options, start)
    targets = [_targets_entry(options, file, folder, start.pin) for file in options.targets]
    lines.append(f"targets: {_one_or_list(targets)}")
    lines += [
        f"{key}: {_quoted(value)}" for key, value in (("crs", options.crs), ("encoding", options.encoding)) if value
    ]
    zones = ", ".join(_path(file, folder) for file in options.keep_out)
    lines += [
        *_defaults_lines(options, least_tilt),
        "# Room for an autopilot's errors, inside each view and outside each zone.",
        "tracking_margin: auto",
        "clearance: auto",
        f"keep_out: [{zones}]" if zones else "# keep_out: zones.kml",
        "# wind: {speed: 4, from_deg: 270}",
        *_clock_lines(options),
        *_terrain_lines(options, folder),
    ]
    return "\n".join(lines) + "\n"


def _start_text(origin: Origin | None, point: complex, yaw: float | None) -> str:
    heading = "" if yaw is None else f", heading_deg: {round(compass_of(yaw)) % 360}"
    if origin is None:
        return f"{{x: {point.real:.0f}, y: {point.imag:.0f}{heading}}}"
    lat, lon = LocalFrame(origin).place(point.real, point.imag)
    return f"{{lat: {lat:.6f}, lon: {lon:.6f}{heading}}}"


def _starts(mission: Mission) -> Iterator[tuple[complex, float]]:
    """Yield poses that head for one of the outermost targets from outside, with room to settle on the way."""
    corners = [corner for target in mission.targets if target.extent for corner in target.extent.outermost]
    points = np.array(
        [complex(target.x, target.y) for target in mission.targets] + [complex(*each) for each in corners]
    )
    farthest = max(Region.of(with_range(mission, target), mission.vehicle.altitude).far for target in mission.targets)
    for radii in (3, 6, 12):
        for outward in np.exp(1j * np.radians(np.arange(180, 540, 30))).tolist():
            edge = complex(points[(points / outward).real.argmax()])
            yield edge + outward * (farthest + radii * mission.vehicle.turn_radius), cmath.phase(-outward)


def _is_over_known_ground(mission: Mission, place: complex) -> bool:
    """Return whether the terrain files cover a place, with room to turn and to climb on a circle."""
    if mission.terrain is None:
        return True
    from ...elevation.ground import ground_of

    return not np.isnan(ground_of(mission).bounds([place.real], [place.imag], 3 * mission.vehicle.turn_radius)[0, 0])


def _open_start(mission: Mission) -> tuple[complex, float]:
    """Return a start, and its yaw, that is well clear of zones and over known ground."""
    found = barriers(mission)
    room = mission.clearance + 4 * mission.vehicle.turn_radius
    starts = [*_starts(mission), *((complex(t.x, t.y), 0.0) for t in mission.targets)]

    def room_at(start: tuple[complex, float]) -> float:
        point = shapely.Point(start[0].real, start[0].imag)
        return min([room, *(barrier.gap(point) for barrier in found)])

    ranked = sorted(starts, key=room_at, reverse=True)
    return next((start for start in ranked if _is_over_known_ground(mission, start[0])), ranked[0])


def _is_roomy(mission: Mission, least_tilt: float) -> bool:
    """Return whether a least tilt, in degrees, leaves every target a region wide enough to take a picture in."""
    drop = max(mission.vehicle.altitude - max(target.height for target in mission.targets), 0.0)
    width = drop / math.tan(math.radians(least_tilt)) - drop / math.tan(math.radians(_MOST_TILT_DEG))
    if unfit_targets(mission):
        return False
    return width - 2 * mission.tracking_margin >= _SECONDS_IN_VIEW * mission.vehicle.speed


def _anchor(options: DraftOptions, pins: list[Pin], start_pin: Pin | None) -> tuple[Origin | None, complex]:
    """Return the start, or until that is chosen the target nearest their middle: on Earth, or else in metres."""
    if isinstance(options.start, tuple):
        return Origin(*options.start), 0j
    pin = start_pin or middle_pin(pins)
    if pin.is_on_earth:
        return Origin(pin.y, pin.x), 0j
    return None, complex(pin.x, pin.y)


def _check_flags_of_scans(options: DraftOptions, mission: Mission) -> None:
    """Refuse a flag that nothing in the files can use, and name the lines that a map has no ground about."""
    extents = {target.name: target.extent for target in mission.targets if target.extent}
    if not extents and (options.is_map or options.overlap):
        flag = "--map" if options.is_map else "--overlap"
        raise InputError(
            Fault(
                "option_without_use",
                "{flag} needs an area or a line, and the files hold only points; draw the area's outline",
                flag=flag,
            )
        )
    if options.width and not any(extent.lines for extent in extents.values()):
        raise InputError(
            Fault(
                "option_without_use",
                "--width is for lines, and the files hold none; --join makes one through their points",
            )
        )
    bare = [name for name, extent in extents.items() if extent.is_bare_line]
    if options.is_map and bare:
        check.notice(
            Fault(
                "map_of_bare_line",
                "only the line itself is imaged of {names}",
                typed="; for a corridor, give --width",
                subjects=subjects_of("target", bare),
                names=check.listing(map(check.shown, bare)),
            )
        )


def _altitude_for_points(options: DraftOptions, mission: Mission) -> float:
    """Return a map's altitude, lowered if need be for its points, whose resolution limits the slant range."""
    points = [target for target in mission.targets if target.extent is None and target.resolution]
    if not points or options.has_terrain:
        return options.altitude
    aside = mission.tracking_margin + _SECONDS_IN_VIEW * options.speed / 2
    drops = [math.sqrt(max(longest_range(mission, point) ** 2 - aside**2, 0.0)) for point in points]
    highest = math.floor(min(drop + point.height for drop, point in zip(drops, points, strict=True)))
    return min(highest, options.altitude) if min(drops) > 0 else options.altitude


def _mission_in(text: str) -> Mission:
    try:
        return mission_from_document(parse_yaml(text), Path)
    except InputError as error:
        faults = [
            changed(each, typed=_FLAGS_FOR[each.code]) if each.code in _FLAGS_FOR else each for each in error.refusals
        ]
        raise check.refusal_of(faults, type(error)) from None


def draft_mission(options: DraftOptions, folder: Path) -> str:
    """Return the text of a mission that will be kept in `folder`."""
    # Refuse a bad speed or altitude by its own name, before any file is read.
    Vehicle.from_bank(options.speed, math.radians(_BANK_DEG), options.altitude)

    def read(start: Start, least_tilt: float, chosen: DraftOptions | None = None) -> Mission:
        return _mission_in(_text(chosen or options, Path(), start, least_tilt))

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        pins = pins_of(options)
        options = replace(options, has_scans=options.joins_points or not all(pin.is_point for pin in pins))
        pin = start_pin_of(options, pins)
        origin, place = _anchor(options, pins, pin)
        start = Start(_start_text(origin, place, None if options.endurance else 0.0), bool(pin or options.start), pin)
        if options.endurance and not start.is_chosen:
            raise InputError(
                Fault("option_needs_another", "--endurance needs a launch: give --launch LAT LON, or the name of a pin")
            )
        if options.is_map:
            options = replace(options, altitude=_altitude_for_points(options, read(start, _LEAST_TILTS_DEG[0])))
        bare = replace(options, keep_out=())
        roomy = (each for each in _LEAST_TILTS_DEG if _is_roomy(read(start, each, bare), each))
        tilt = next(roomy, _LEAST_TILTS_DEG[2])
        mission = read(start, tilt)
    options = replace(options, has_windows=mission.has_clock)
    _check_flags_of_scans(options, mission)
    if pin and options.start is None:
        begin = "launch" if options.endurance else "start"
        check.notice(
            Fault(
                "pin_taken_as_start",
                "took the pin {name} as the {station}, and not as a target",
                name=check.shown(pin.name),
                station=begin,
            )
        )
    if start.is_chosen and not options.endurance:
        to_nearest = min((complex(target.x, target.y) - place for target in mission.targets), key=abs)
        start = replace(start, text=_start_text(origin, place, cmath.phase(to_nearest)))
    elif not start.is_chosen:
        start = Start(_start_text(mission.origin, *_open_start(mission)))
    mission = read(start, tilt)
    check_targets(mission)
    for target in mission.targets:
        if target.extent and not Looks(mission, target).angles:
            raise no_look(mission, target)
    for warning in ground_warnings(mission):
        check.notice(warning)
    if mission.flat_ground and mission.origin and mission.origin.elevation is None:
        check.notice(
            Fault(
                "level_without_elevation",
                "the ground is level, but its height above sea level is not known, and PX4 needs that",
                typed="; give it in the mission's line for the origin",
                path=("origin", "elevation"),
            )
        )
    return _text(options, folder, replace(start, place=mission.origin), tilt)
