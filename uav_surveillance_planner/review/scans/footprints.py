"""How each picture lies on the ground, and how far it is from the pictures before and after it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...compute.arrays import Flags, Floats, Ints, Places
from ...geometry.pointing import frame_axes
from ...geometry.sight import longest_range
from ...values.mission import Mission
from ...values.mission_parts import Target, camera_in, extent_in
from ...values.plan import Plan
from ..safety.stages import ground_under
from .frames import PictureFrames

# A map is flown at the very height that gives its resolution. It may be higher by the greater of these.
HEIGHT_TOLERANCE_SHARE = 0.05
HEIGHT_TOLERANCE_METRES = 5.0
# A picture that leans more than this, as in a turn, is of no use to a map.
MOST_LEAN = math.radians(30)
# No footprint is followed farther than this many times the height above the target.
_FARTHEST_DROPS = 20.0
# Two pictures are in one pass only if the way between them is within this of the course at both.
_MOST_BEND = math.radians(50)
# Pictures this close are one exposure's bands, or one that was logged twice. They add no overlap.
_SAME_PLACE_METRES = 2.0
# A step from picture to picture is long if it is this many times the one before or after.
_LONG_STEP = 1.1
# Pictures that were taken this many spacings apart have lost one between them.
LOST_SPACINGS = 1.5


@dataclass(frozen=True)
class Footprints:
    """The pictures that can count for one target. Each field has a row for each picture.

    Attributes:
        numbers: its number in the log, or -1 if it is only as planned or is another flight's.
        places: where it was taken.
        z: its height, as a track's.
        height: the same above the ground beneath it.
        ahead: the direction of the course, of length 1.
        look: the radians that its middle is to the left of straight down.
        shift: the metres that its middle lies ahead of the aircraft.
        to_next: the metres from its middle to that of the next picture of its pass; NaN for the last.
        to_previous: the same for the picture before; NaN for the first.
        advance_ahead: the mean of those metres, over one picture's length about the middle of `to_next`. Where a
            picture was lost, it is no less than the way to the next.
        advance_behind: the same about the middle of `to_previous`.
        passes: the number of its pass, which is a run of pictures along one lane.
        axes: three directions: its middle, and two that give 1 at its side and its top, for each metre of depth.
        half_across: half its size across the track, for each metre of depth.
        half_along: the same along the track.
        spread: the most metres that it reaches from the aircraft, for each metre down.
        pixel_angle: the radians that one pixel spans.
        reach: the most metres from which it is sharp enough. For a map, that is a height and not a slant range.
    """

    numbers: Ints
    places: Places
    z: Floats
    height: Floats
    ahead: Places
    look: Floats
    shift: Floats
    to_next: Floats
    to_previous: Floats
    advance_ahead: Floats
    advance_behind: Floats
    passes: Ints
    axes: Floats
    half_across: Floats
    half_along: Floats
    spread: Floats
    pixel_angle: Floats
    reach: Floats

    def __len__(self) -> int:
        return len(self.places)

    @property
    def lengths(self) -> Floats:
        """The metres that each covers along the track, over level ground."""
        return np.asarray(2 * self.half_along * self.height / np.cos(self.look))

    def part(self, which: Ints | Flags) -> "Footprints":
        return Footprints(**{name: column[which] for name, column in vars(self).items()})

    def joined(self, others: Sequence["Footprints"]) -> "Footprints":
        """Return these pictures with those of other flights, which lose their numbers."""
        columns = {name: [column] for name, column in vars(self).items()}
        passes_so_far = len(self)
        for other in others:
            changes = {"numbers": np.full(len(other), -1), "passes": other.passes + passes_so_far}
            for name, column in (vars(other) | changes).items():
                columns[name].append(column)
            passes_so_far += len(other)
        return Footprints(**{name: np.concatenate(parts) for name, parts in columns.items()})


def ground_heights(mission: Mission, places: Places) -> Floats:
    """Return the height of the ground at some places, measured as a track's is."""
    if not len(places):
        return np.zeros(0)
    return ground_under(mission, places.real, places.imag)


def _reach(mission: Mission, target: Target) -> float:
    if not extent_in(target).nadir:
        return longest_range(mission, target)
    if target.resolution is None:
        return math.inf
    height = target.resolution / camera_in(mission.vehicle).pixel_angle
    return height + max(HEIGHT_TOLERANCE_SHARE * height, HEIGHT_TOLERANCE_METRES)


def _are_new_places(places: Places) -> Flags:
    """Tell for each picture whether it was taken away from the last that was."""
    is_new = np.zeros(len(places), bool)
    latest = complex(math.inf)
    for index, place in enumerate(places.tolist()):
        if abs(place - latest) >= _SAME_PLACE_METRES:
            is_new[index] = True
            latest = place
    return is_new


def _follows_on(plan: Plan, places: Places, ahead: Places) -> Flags:
    """Tell for each picture but the first whether it is in one pass with the picture before."""
    steps = np.diff(places)
    is_in_line = (np.abs(np.angle(steps / ahead[:-1])) < _MOST_BEND) & (
        np.abs(np.angle(steps / ahead[1:])) < _MOST_BEND
    )
    # Two scans may lie in one line, with a hole or a notch of the area between them.
    ends = [(visit.exit.x, visit.exit.y) for visit in plan.route.visits if visit.scan]
    if not (ends and len(steps)):
        return is_in_line
    lengths = np.abs(steps)
    padded = np.pad(lengths, 1, constant_values=math.inf)
    spacing = np.minimum(padded[:-2], padded[2:])
    middles = places[:-1] + steps / 2
    to_end, _ = cKDTree(ends).query(np.column_stack([middles.real, middles.imag]))
    # A scan's last picture may be a spacing past its end.
    is_between_scans = (lengths > _LONG_STEP * spacing) & (to_end < lengths / 2 + _LONG_STEP * spacing)
    return np.asarray(is_in_line & ~is_between_scans)


def _advances(steps: Floats, passes: Ints, lengths: Floats) -> Floats:
    """Return the mean metres between the middles of a pass's pictures, over a picture's length about each step.

    A gust pitches one frame forward and the next back, which leaves a place in as many pictures as before.
    """
    advances = np.full(len(steps), math.nan)
    for own in np.split(np.arange(len(passes)), np.flatnonzero(np.diff(passes)) + 1):
        inner = own[:-1]
        if not len(inner):
            continue
        middles = np.append(0, np.cumsum(steps[inner]))
        between = (middles[:-1] + middles[1:]) / 2
        middles.sort()
        first = np.maximum(between - lengths[inner] / 2, middles[0])
        last = np.minimum(between + lengths[inner] / 2, middles[-1])
        pictures = np.interp(last, middles, own) - np.interp(first, middles, own)
        advances[inner] = (last - first) / np.maximum(pictures, 1e-9)
    return advances


def footprints_of(plan: Plan, target: Target, frames: PictureFrames) -> Footprints:
    """Return those of one flight's pictures that can count for a target. `plan` is the route that it flew."""
    mission = plan.mission
    camera = camera_in(mission.vehicle)
    leans = np.arccos(np.clip(-frames.boresights[:, 2], -1, 1))
    counts = leans <= (MOST_LEAN if extent_in(target).nadir else math.pi)
    counts[counts] = _are_new_places(frames.places[counts])
    places = frames.places[counts]
    boresights = frames.boresights[counts]
    ahead = np.exp(1j * frames.courses[counts])
    height = np.fmax(frames.z[counts] - np.nan_to_num(ground_heights(mission, places)), 1.0)

    level = (boresights[:, 0] + 1j * boresights[:, 1]) / ahead
    down = np.maximum(-boresights[:, 2], 1 / _FARTHEST_DROPS)
    shift = height * level.real / down
    look = np.arctan2(level.imag, down)

    half_width, half_height = (side / (2 * camera.focal_mm) for side in camera.sensor_mm)
    across, up = frame_axes(boresights, frames.tops[counts])
    is_turned = np.abs(np.cos(frames.tops - frames.courses))[counts] < math.sqrt(0.5)
    half_along = np.where(is_turned, half_width, half_height)
    to_corner = leans[counts] + math.atan(math.hypot(half_width, half_height))

    count = len(places)
    follows_on = _follows_on(plan, places, ahead)
    passes = np.append(0, np.cumsum(~follows_on))[:count]
    flown = np.where(follows_on, np.abs(np.diff(places)), math.nan)
    steps = flown + np.diff(shift)
    lengths = 2 * half_along * height / np.cos(look)
    advances = _advances(steps, passes, lengths)
    # No gust moves the place from which a picture was taken, so close pictures about a lost one do not make up for it.
    has_lost_one = flown > LOST_SPACINGS * (1 - extent_in(target).overlap[0]) * lengths[:-1]
    advances = np.where(has_lost_one, np.maximum(advances, flown), advances)
    return Footprints(
        numbers=np.full(count, -1) if frames.numbers is None else frames.numbers[counts],
        places=places,
        z=frames.z[counts],
        height=height,
        ahead=ahead,
        look=look,
        shift=shift,
        to_next=np.append(np.abs(steps), math.nan)[:count],
        to_previous=np.append(math.nan, np.abs(steps))[:count],
        advance_ahead=np.append(advances, math.nan)[:count],
        advance_behind=np.append(math.nan, advances)[:count],
        passes=passes,
        axes=np.stack([boresights, across / half_width, up / half_height], axis=1),
        half_across=np.where(is_turned, half_height, half_width),
        half_along=half_along,
        spread=np.tan(np.minimum(to_corner, math.atan(_FARTHEST_DROPS))),
        pixel_angle=np.full(count, camera.pixel_angle),
        reach=np.full(count, _reach(mission, target)),
    )
