"""What a flight's pictures show of why a line or an area fell short."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...compute.arrays import Flags, Floats
from ...geometry.scans.curves import Curve
from ...geometry.scans.swaths import heights_along, picture_spacing
from ...values.aircraft_performance import lead_in_metres
from ...values.mission_parts import Target, camera_in, extent_in
from ...values.plan import Visit
from ...values.validation import counted
from .footprints import LOST_SPACINGS, ground_heights
from .frames import FlightPictures
from .overlaps import OVERLAP_TOLERANCE

_STATION_METRES = 2.0
# A picture belongs to the nearest scan that runs its way, if it is within this share of its height of that scan.
_STRAY_HEIGHTS = 0.3
# A course that is a radian off counts as this many metres.
_METRES_A_RADIAN = 100.0
# Another target's scan counts as this much farther, so that of two in one place the target's own is taken.
_OTHER_TARGET_METRES = 5.0
# Lost pictures are named once they are this share of the triggers.
_NOTED_SHARE = 0.02
_WIDE_SPACINGS = 1.1
_NOTED_HEIGHT_SHARE = 0.04
_NOTED_LEAN = math.radians(4)
# An error in flying is named if it is too great in one picture of twenty.
_WORST_SHARE = 0.95


@dataclass(frozen=True)
class _FlownScan:
    """One scan's pictures against its plan. Each array has a figure for each picture.

    Attributes:
        length: its metres.
        spacing: the metres between pictures that give its overlap.
        height: its mean planned height above the ground.
        along: the metres along it, in rising order.
        is_settled: whether it is past the lead-in, and before the turn at the end.
        off_track: the metres to its side.
        too_high: the metres above the planned height.
        lean: the radians between the picture's middle and the planned look.
    """

    length: float
    spacing: float
    height: float
    along: Floats
    is_settled: Flags
    off_track: Floats
    too_high: Floats
    lean: Floats


def _flown_scans(flight: FlightPictures, target: Target, visits: list[Visit]) -> list[_FlownScan]:
    mission = flight.plan.mission
    frames = flight.frames
    # Another target's lane may run close by, and its pictures are no errors of this one's.
    others = [visit for visit in flight.plan.route.visits if visit.scan and visit.target != target.name]
    curves = [Curve.of(visit.pose, visit.imaging_track) for visit in (*visits, *others)]
    stations = [curve.stations(0.0, curve.length, _STATION_METRES) for curve in curves]
    poses = [curve.at(own) for curve, own in zip(curves, stations, strict=True)]
    places = np.concatenate([own for own, _, _ in poses])
    yaws = np.concatenate([own for _, own, _ in poses])
    owners = np.repeat(np.arange(len(curves)), [len(own) for own in stations])
    turns = _METRES_A_RADIAN * np.exp(1j * yaws)
    courses = _METRES_A_RADIAN * np.exp(1j * frames.courses)
    charges = np.where(owners < len(visits), 0.0, _OTHER_TARGET_METRES)
    tree = cKDTree(np.column_stack([places.real, places.imag, turns.real, turns.imag, charges]))
    pictures = [frames.places.real, frames.places.imag, courses.real, courses.imag, np.zeros(len(courses))]
    away, nearest = tree.query(np.column_stack(pictures))
    all_along = np.concatenate(stations)[nearest]
    above_ground = frames.z - ground_heights(mission, frames.places)
    scans = []
    for number, (visit, heights) in enumerate(zip(visits, heights_along(mission, visits), strict=True)):
        length = curves[number].length
        height = float(heights.mean())
        own = np.flatnonzero((owners[nearest] == number) & (away <= _STRAY_HEIGHTS * height))
        own = own[np.argsort(all_along[own])]
        ahead = np.exp(1j * yaws[nearest[own]])
        look = visit.scan.look if visit.scan else 0.0
        left = 1j * ahead * math.sin(look)
        planned_aims = np.column_stack([left.real, left.imag, np.full(len(own), -math.cos(look))])
        planned_heights = np.interp(all_along[own], np.linspace(0, length, len(heights)), heights)
        spacing = picture_spacing(mission, target, visit)
        lead_in = lead_in_metres(mission, visit.pose.yaw, is_map=extent_in(target).is_map)
        scans.append(
            _FlownScan(
                length=length,
                spacing=spacing,
                height=height,
                along=all_along[own],
                is_settled=(all_along[own] >= lead_in) & (all_along[own] < length),
                off_track=np.abs(((frames.places[own] - places[nearest[own]]) / ahead).imag),
                too_high=above_ground[own] - planned_heights,
                lean=np.arccos(np.clip((planned_aims * frames.boresights[own]).sum(axis=1), -1, 1)),
            )
        )
    return scans


def _some_of(count: int, scans: list[_FlownScan]) -> str:
    return f"{count} of its {len(scans)} scans" if len(scans) > 1 else "its scan"


def _lost_pictures(flight: FlightPictures, scans: list[_FlownScan]) -> list[str]:
    causes = []
    taken = len(flight.frames.places)
    if flight.triggers is not None and taken < (1 - _NOTED_SHARE) * flight.triggers:
        causes.append(f"the log has {counted(flight.triggers, 'trigger')} but {counted(taken, 'picture')}")
    if empty := sum(not len(scan.along) for scan in scans):
        causes.append(f"there is no picture from {_some_of(empty, scans)}")
    steps = np.concatenate([np.diff(scan.along) for scan in scans])
    if not len(steps):
        return causes
    usual = float(np.median(steps))
    needed = float(np.median([scan.spacing for scan in scans]))
    # Each end of a scan may be a whole step from its nearest picture.
    spare = 2 * max(float(steps.max()), needed)
    if short := sum(float(np.ptp(scan.along)) < scan.length - spare for scan in scans if len(scan.along)):
        causes.append(f"the pictures begin late or end early on {_some_of(short, scans)}")
    longest = [float(np.diff(scan.along).max(initial=0)) / scan.spacing for scan in scans]
    # Where only some pictures were lost, the closest are still as planned.
    if np.quantile(steps, 0.25) > _WIDE_SPACINGS * needed:
        causes.append(f"the pictures are {usual:.0f} m apart, and the overlap needs {needed:.0f} m")
    elif broken := sum(spacings > LOST_SPACINGS for spacings in longest):
        causes.append(f"pictures are missing from {_some_of(broken, scans)}, for up to {steps.max():.0f} m at a time")
    return causes


def _flying_errors(flight: FlightPictures, scans: list[_FlownScan]) -> list[str]:
    off_track = np.concatenate([scan.off_track[scan.is_settled] for scan in scans])
    if not len(off_track):
        return []
    causes = []
    height = float(np.mean([scan.height for scan in scans]))
    too_high = np.nan_to_num(np.concatenate([scan.too_high[scan.is_settled] for scan in scans]))
    for word, errors in (("above", too_high), ("below", -too_high)):
        if np.quantile(errors, _WORST_SHARE) > _NOTED_HEIGHT_SHARE * height:
            causes.append(f"the aircraft was up to {errors.max():.0f} m {word} its planned height")
    width = 2 * height * math.tan(camera_in(flight.plan.mission.vehicle).field_of_view[0] / 2)
    if np.quantile(off_track, _WORST_SHARE) > OVERLAP_TOLERANCE * width / 2:
        causes.append(f"the aircraft was up to {off_track.max():.0f} m off its lanes")
    leans = np.nan_to_num(np.concatenate([scan.lean[scan.is_settled] for scan in scans]))
    if np.quantile(leans, _WORST_SHARE) > _NOTED_LEAN:
        causes.append(f"the camera pointed up to {math.degrees(leans.max()):.0f}° from where it should")
    return causes


def likely_causes(flight: FlightPictures, target: Target) -> list[str]:
    """Return, in words, the ways in which a flight's pictures of a line or an area differ from its plan's."""
    visits = [visit for visit in flight.plan.route.visits if visit.target == target.name and visit.scan]
    if not visits:
        return []
    scans = _flown_scans(flight, target, visits)
    return _lost_pictures(flight, scans) + _flying_errors(flight, scans)
