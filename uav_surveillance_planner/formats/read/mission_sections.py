"""The sections of a mission file that have no reader of their own: its origin, ground, wind and margins."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...faults import Fault, Figure
from ...geometry.compass import yaw_of
from ...values import validation as check
from ...values.aircraft_performance import automatic_lead_in, automatic_margin
from ...values.errors import InputError
from ...values.mission_parts import FLAT, Origin, Separation, Target, Terrain, Vehicle, Wind
from .aircraft import base_from
from .locating.places import Places, is_geographic
from .locating.sources import Locate
from .target_files import CAMERA_COLUMNS
from .values.fields import Fields, as_number
from .values.mission_keys import (
    AIRFIELD_KEYS,
    BASE_KEYS,
    ORIGIN_KEYS,
    SEPARATION_KEYS,
    START_KEYS,
    TERRAIN_KEYS,
)

_MOST_METRES = {"tracking_margin": 1e5, "clearance": 1e5, "lead_in": 1e4}


def no_files(name: str) -> Path:
    raise InputError(
        Fault("link_not_followed", "a resolved mission cannot refer to the file {given}", given=check.shown(name))
    )


def _elevation_files(fields: Fields, locate: Locate) -> list[str]:
    names = fields.items("file") if isinstance(fields["file"], list) else [fields["file"]]
    for name in names:
        check.instance("file", name, str)
        if "://" in name or name.startswith("/vsi"):
            raise InputError(
                Fault(
                    "link_not_followed",
                    "{name} is not a file on this computer; download it first",
                    name=check.shown(name),
                ),
                field="file",
            )
    return [str(locate(name)) for name in names]


def _terrain(fields: Fields, locate: Locate) -> Terrain:
    values = check.by_name(
        files=lambda: _elevation_files(fields, locate),
        min_height=lambda: fields.number("min_height"),
        max_height=lambda: fields.optional_number("max_height"),
        unit=lambda: check.choice("unit", fields.text("unit").lower(), ("m", "ft")) if "unit" in fields else None,
    )
    return Terrain(**values)


def ground_from(fields: Fields, locate: Locate) -> dict[str, Any]:
    """Return the arguments of `Mission` that the key `terrain` sets."""
    if "terrain" not in fields:
        return {}
    if str(fields["terrain"]).strip().lower() == FLAT:
        return {"flat_ground": True}
    if isinstance(fields["terrain"], str):
        is_close = check.closest(fields["terrain"], [FLAT])
        raise InputError(
            check.wrong(
                "unknown_word",
                "terrain",
                "must be 'flat'",
                typed=", or such as {{file: hills.tif, min_height: 50}}",
                remedies=check.remedies_here({"terrain": FLAT}) if is_close else [],
            )
        )
    # A plan's own mission names its terrain by a whole path.
    read = partial(_terrain, locate=Path if locate is no_files else locate)
    return {"terrain": fields.section("terrain", TERRAIN_KEYS, read)}


def wind_from(fields: Fields) -> Wind:
    speed, bearing = check.together(lambda: fields.number("speed"), lambda: fields.number("from_deg"))
    return Wind(speed, yaw_of(bearing + 180))


def margin_in(fields: Fields, key: str) -> float | None:
    """Return a margin in metres, or None for `auto`."""
    if str(fields.values.get(key)).strip().lower() == "auto":
        return None
    return as_number(key, fields[key], 0, _MOST_METRES[key]) if key in fields else 0.0


def _origin(fields: Fields, crs: str | None) -> Origin:
    place, elevation = check.together(
        lambda: Places(None, crs).on_earth(fields), lambda: fields.optional_number("elevation")
    )
    return replace(place, elevation=elevation)


def _places_from_start(aircraft: Fields, crs: str | None) -> Places:
    """Return the places of a mission with no origin. A geographic start or launch then stands for one."""
    key, known = ("launch", AIRFIELD_KEYS) if "launch" in aircraft else ("start", START_KEYS)
    if key not in aircraft:
        aircraft.stop_if_refused("origin", "launch", "fleet")
    return Places(aircraft.section(key, known, lambda own: _origin(own, crs) if is_geographic(own) else None), crs)


def places_of(fields: Fields, crs: str | None) -> Places:
    if "origin" in fields:
        return Places(fields.section("origin", ORIGIN_KEYS, partial(_origin, crs=crs)), crs)
    fields.stop_if_refused("origin")
    if "start" not in fields and "launch" not in fields and "fleet" in fields:
        first: Any = next(iter(fields.items("fleet")), {})
        with check.located("", "fleet", 0):
            return _places_from_start(Fields(first, None), crs)
    return _places_from_start(fields, crs)


def separation_from(fields: Fields) -> Separation:
    keys = ["horizontal", "vertical", "time"] if "time" in fields else ["horizontal", "vertical"]
    return Separation(*fields.numbers(*keys))


def sharing_reads(fields: Fields, places: Places) -> dict[str, Callable[[], Any]]:
    """Return a reader for each given key that says how the targets are shared among sorties and aircraft."""
    reads: dict[str, Callable[[], Any]] = {
        "base": lambda: fields.section("base", BASE_KEYS, partial(base_from, places=places)),
        "max_tour_time": lambda: fields.number("max_tour_time"),
        "max_sorties": lambda: fields.whole("max_sorties"),
        "separation": lambda: fields.section("separation", SEPARATION_KEYS, separation_from),
    }
    return {key: read for key, read in reads.items() if key in fields}


def optional_columns(fields: Fields, is_limited: bool, vehicles: list[Vehicle]) -> tuple[str, ...]:
    """Return the columns of a target file that count only because this mission can use them."""
    columns: tuple[str, ...] = ()
    if is_limited:
        columns += ("priority",)
    if "fleet" in fields:
        columns += ("aircraft",)
    if any(vehicle.camera for vehicle in vehicles):
        columns += CAMERA_COLUMNS
    return columns


def has_corners_in_metres(entry: Any) -> bool:
    corner = entry.get("line") or entry.get("area")
    while isinstance(corner, list) and corner and isinstance(corner[0], (list, dict)):
        corner = corner[0]
    return isinstance(corner, list) or (isinstance(corner, dict) and "x" in corner)


def with_automatic_margins(margins: dict[str, float | None], vehicles: list[Vehicle], wind: Wind) -> dict[str, Any]:
    needed = max(automatic_margin(vehicle, wind) for vehicle in vehicles)
    for key, metres in margins.items():
        if metres is None and needed > _MOST_METRES[key]:
            complaint = "is automatic, and this aircraft would need {needed:.0f}; check its speed and its turn"
            raise InputError(check.wrong("out_of_range", key, complaint, needed=Figure(needed, "m")))
    return {key: needed if metres is None else metres for key, metres in margins.items()}


def lead_in_from(fields: Fields, targets: list[Target], vehicles: list[Vehicle]) -> float:
    """Return the mission's own lead-in, or else the automatic one if its tracking margin is automatic."""
    metres = margin_in(fields, "lead_in")
    if "lead_in" not in fields and margin_in(fields, "tracking_margin") is None:
        metres = None
    if metres is not None:
        return metres
    if not any(target.extent for target in targets):
        return 0.0
    has_map = any(target.extent and target.extent.is_map for target in targets)
    settling = [each for each in vehicles if each.camera and (each.camera.fixed or has_map)]
    return max(map(automatic_lead_in, settling), default=0.0)
