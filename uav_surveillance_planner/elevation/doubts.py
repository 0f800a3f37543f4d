"""Signs that a mission's elevation files are not the true ground under it."""

import functools
import itertools
import math
from collections import defaultdict
from typing import Any

import numpy as np

from ..faults import Change, Fault, Figure, Remedy, Subject
from ..faults.fault import changed, within
from ..values import validation as check
from ..values.errors import InputError
from ..values.mission import Mission
from ..values.mission_parts import Point, Terrain
from .ground import Cell, Ground, ground_of
from .listing import RasterFile

_MOST_ANCHORS = 12
_LATTICE = 3
# Two honest files, or a file and a survey, differ by less than this.
_AGREEMENT_METRES = 30.0
_GROSS_METRES = 100.0
_FOOT = 0.3048
# In times min_height. A knoll as tall as that fits unseen in a cell that is a few times as wide.
_COARSE = 2.0
_TOO_COARSE = 6.0
# The best that covers the whole Earth is never called coarse, and 3″ cells are never refused.
_FINE_METRES = 35.0
_USABLE_METRES = 200.0
_NOTABLE_DEPTH = 2.0

Column = list[Cell]


@functools.lru_cache(4)
def _columns(ground: Ground, anchors: tuple[Point, ...]) -> list[Column]:
    """Return every file's cell at some of the mission's own places, and at some between them."""
    points = np.array(anchors)
    west_east, south_north = np.linspace(points.min(axis=0), points.max(axis=0), _LATTICE).T.tolist()
    places = [*anchors[:: math.ceil(len(anchors) / _MOST_ANCHORS)], *itertools.product(west_east, south_north)]
    return [list(ground.cells_at(x, y)) for x, y in places]


def _known(column: Column) -> Column:
    return [cell for cell in column if not math.isnan(cell.height)]


def _about(raster: RasterFile, fault: Fault) -> Fault:
    """Return a fault as one of a file of the mission's terrain."""
    return changed(within("terrain", fault, raster.subject), path=("terrain", "file"))


def _disagreements(columns: list[Column]) -> list[Fault]:
    """Refuse files that contradict each other, unless the mission ranks them and that is plausible."""
    rises = defaultdict(list)
    for known in map(_known, columns):
        for cell in known[1:]:
            rises[known[0].raster, cell.raster].append(cell.height - known[0].height)
    warnings = []
    for (used, other), each in rises.items():
        rise = float(np.median(each))
        if abs(rise) <= _AGREEMENT_METRES:
            continue
        difference = "{used} is {gap:.0f} {side} {other} here"
        figures: dict[str, Any] = {
            "used": used.name,
            "gap": Figure(abs(rise), "m"),
            "side": "under" if rise > 0 else "over",
            "other": other.name,
        }
        is_ranked = not used.collection or used.collection != other.collection
        if not is_ranked or rise > _GROSS_METRES:
            raise InputError(
                _about(
                    used,
                    Fault(
                        "elevations_disagree",
                        difference + ", so one is a hillshade or another layer, is in other units, or holds voids; "
                        "name only the file that has the heights",
                        **figures,
                    ),
                )
            )
        warnings.append(
            _about(used, Fault("elevations_disagree", difference + ", and is used since it is named first", **figures))
        )
    return warnings


def _coarseness(used: list[Cell], band: Terrain) -> list[Fault]:
    cell = max(used, key=lambda each: each.size)
    if cell.size <= max(_COARSE * band.min_height, _FINE_METRES):
        return []
    enough = math.ceil(cell.size / _COARSE)
    has_room = band.max_height is None or enough < band.max_height
    fault = Fault(
        "cells_too_coarse",
        "the cells of {file} are {size:.0f} wide, which can hide a hill taller than the {key.min_height} of {given}",
        typed="; use finer cells, as 'uav-tour terrain' downloads, or a min_height of {needed}",
        remedies=[Remedy([Change(("terrain", "min_height"), enough)])] if has_room else [],
        file=cell.raster.name,
        size=Figure(cell.size, "m"),
        given=Figure(band.min_height, "m", "min_height"),
        needed=Figure(enough, "m", "min_height"),
    )
    if cell.size > max(_TOO_COARSE * band.min_height, _USABLE_METRES):
        raise InputError(_about(cell.raster, fault))
    return [_about(cell.raster, fault)]


def _low_ground(columns: list[Column], used: list[Cell]) -> list[Fault]:
    warnings = []

    def warn(cell: Cell, wording: str, **figures: Any) -> None:
        warnings.append(_about(cell.raster, Fault("low_ground_assumed", wording, file=cell.raster.name, **figures)))

    for cell in itertools.chain.from_iterable(columns):
        if math.isnan(cell.height) and not math.isnan(cell.stored):
            warn(
                cell,
                "{file} holds {stored} where its land breaks off; that is read as void",
                stored=Figure(cell.stored, "m"),
            )
    for cell in used:
        if cell.height > cell.stored:
            warn(cell, "{file} holds the sea's floor; heights there are from the sea's surface")
        elif cell.height == 0:
            warn(
                cell,
                "{file} holds exactly 0 m under this mission, which is read as the sea. "
                "If those cells are voids, declare 0 as its nodata value",
            )
    deepest = min(used, key=lambda cell: cell.height)
    if deepest.height == deepest.stored < -_NOTABLE_DEPTH:
        warn(
            deepest,
            "{file} is {depth:.0f} under sea level here, which is read as land. "
            "If that is the sea's floor, raise {key.min_height} by as much",
            depth=Figure(-deepest.height, "m"),
        )
    return warnings


def _mismatch(what: str, stated: float, found: float, *subjects: Subject) -> list[Fault]:
    if not abs(stated - found) > _AGREEMENT_METRES:
        return []
    cause = "one of them is wrong"
    typed = ""
    remedies = []
    if math.isclose(found * _FOOT, stated, rel_tol=0.1):
        cause = "the file may be in feet"
        typed = ": give 'unit: ft'"
        remedies.append(Remedy([Change(("terrain", "unit"), "ft")]))
    elif math.isclose(stated * _FOOT, found, rel_tol=0.1):
        cause = "the elevation may be in feet"
    return [
        Fault(
            "elevation_mismatch",
            "{what} is {stated:.0f}, but the terrain there is at {found:.0f}; {cause}",
            typed=typed,
            subjects=subjects,
            remedies=remedies,
            what=what,
            stated=Figure(float(stated), "m"),
            found=Figure(float(found), "m"),
            cause=cause,
        )
    ]


def _stated_elevations(mission: Mission, ground: Ground) -> list[Fault]:
    warnings = []
    # An origin at 0 only says that a live aircraft's heights are from sea level.
    if mission.origin and mission.origin.elevation:
        warnings += _mismatch("the origin's elevation", mission.origin.elevation, ground.height(0.0, 0.0))
    if surveyed := [target for target in mission.targets if target.elevation is not None]:
        found = ground.heights([target.x for target in surveyed], [target.y for target in surveyed])
        stated = np.array([target.elevation for target in surveyed], float)
        worst = int(np.nan_to_num(np.abs(stated - found)).argmax())
        name = surveyed[worst].name
        warnings += _mismatch(f"the elevation of target '{name}'", stated[worst], found[worst], Subject("target", name))
    return warnings


def _other_layers(ground: Ground) -> list[Fault]:
    warnings = []
    if ground.passed_over:
        names = check.listing(raster.name for raster in ground.passed_over)
        warnings.append(
            _about(
                ground.passed_over[0],
                Fault("not_heights", "passed over {names}, which by name or kind hold no heights", names=names),
            )
        )
    for tile in ground.tiles:
        if tile.raster.is_named_as_another_layer:
            warnings.append(
                _about(
                    tile.raster,
                    Fault(
                        "not_heights",
                        "{file} is named like another layer; check that it holds heights",
                        file=tile.raster.name,
                    ),
                )
            )
    return warnings


def terrain_doubts(mission: Mission) -> list[Fault]:
    """Return warnings about the terrain. Raise `InputError` if it is too doubtful to fly over."""
    if mission.terrain is None:
        return []
    ground = ground_of(mission)
    columns = _columns(ground, tuple(mission.anchors))
    warnings = _other_layers(ground) + _disagreements(columns) + _stated_elevations(mission, ground)
    if used := [known[0] for known in map(_known, columns) if known]:
        warnings += _coarseness(used, mission.terrain) + _low_ground(columns, used)
    return list(dict.fromkeys(warnings))
