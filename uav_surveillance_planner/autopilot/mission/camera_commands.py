"""The camera's mission items, and where along the flight each should run."""

import math
from dataclasses import dataclass

import numpy as np

from ..export_context import ExportContext
from ..items import STOP_PICTURES, Command, Item
from ..scan_settings import ScanSetting
from .camera_schedule import CameraSchedule, CameraWindow, hold_seconds

# The camera follows a target this much longer than it is in view, where the next one can wait.
_LINGER_SECONDS = 1.5
_LEVEL = ScanSetting(pan=0.0, depression=0.0)


@dataclass(frozen=True)
class CameraCommand:
    """A camera item that should run between two distances along the flight, as early as may be."""

    item: Item
    earliest: float
    latest: float
    after: int  # how many loiters, of dwells and waits, have been flown by then


def aiming_items(context: ExportContext, window: CameraWindow) -> list[Item]:
    """Return the item that aims the camera at a point, or holds it at a scan's angles. A fixed camera has none."""
    if not context.has_mount:
        return []
    if window.scan:
        return [window.scan.mount_item]
    target = window.target
    return [context.placed(context.autopilot.aim, complex(target.x, target.y), target.height)]


def is_same_aim(first: CameraWindow, second: CameraWindow) -> bool:
    if first.scan and second.scan:
        return first.scan.mount_item == second.scan.mount_item
    return first.target == second.target


def series_items(
    context: ExportContext, radius: float, scan: ScanSetting | None = None
) -> tuple[list[Item], list[Item]]:
    """Return what starts a series of pictures with one at once, and what stops it.

    Only distance works with every camera. The command for one picture is avoided, since tools scale it differently.
    """
    if context.options.camera != "photo":
        return [], []
    spacing = context.speed * context.options.photo_interval
    if camera := context.mission.vehicle.camera:
        # Downwind, the distance between two pictures passes soonest.
        spacing = max(spacing, (context.speed + context.mission.wind.speed) * camera.min_interval)
    if scan:
        spacing = scan.spacing
    elif radius:
        # It is measured in a straight line, so one longer than the loop is wide would never be reached.
        spacing = 2 * radius * math.sin(min(spacing / radius, math.tau / 3) / 2)
    return [Item(Command.PICTURES_BY_DISTANCE, (round(spacing, 2), 0, 1, 0))], [STOP_PICTURES]


def _swing(
    context: ExportContext, camera: CameraSchedule, before: CameraWindow, after: CameraWindow
) -> tuple[float, float]:
    """Return between which places the camera should leave one target for the next."""
    places = np.linspace(before.end, max(after.start, before.end), 1000)
    ends = np.array([after.start, after.seen])
    # The swing depends on where it starts, so find the last place from which it is in time.
    in_time = places[:, None] + camera.slew_metres(before, places, after, ends) <= ends
    for_picture, for_view = (float(places[column].max(initial=before.end)) for column in in_time.T)
    held = min(before.end + hold_seconds(before) * context.speed, (before.end + places[-1]) / 2)
    left = max(before.lost + _LINGER_SECONDS * context.speed, held)
    if left <= min(for_view, for_picture):
        return left, min(for_view, for_picture)
    # Both are in view at once. A dwell has had its time, and two fly-overs share it.
    if before.scan:
        place = before.lost
    elif before.target.dwells:
        place = for_view
    elif after.is_series:
        place = left
    else:
        place = (left + for_view) / 2
    place = max(min(place, for_picture), held)
    return place, place


def closing_items(context: ExportContext, last: CameraWindow | None = None) -> list[Item]:
    """Return the items that end any video and take the mount off its target. `last` is that target, if it is known.

    When it stops aiming, PX4 levels the mount. ArduPlane goes to the mount's default mode, which may retract it, but
    only from a point: it would keep a scan's angles, and land with the lens down.
    """
    items = []
    if context.options.camera == "video":
        items.append(Item(Command.VIDEO_STOP))
    if not context.has_mount:
        return items
    items.append(Item(context.autopilot.stop_aiming))
    may_hold_angles = last.scan if last else context.scan_settings
    if may_hold_angles and context.autopilot.is_ardupilot:
        items.append(_LEVEL.mount_item)
    return items


def stowing_items(context: ExportContext) -> list[Item]:
    """Return the items that stop the camera and stow the mount, wherever the flight is broken off."""
    stop = [STOP_PICTURES] if context.options.camera == "photo" else []
    return stop + closing_items(context)


def camera_commands(
    context: ExportContext, camera: CameraSchedule, windows: list[CameraWindow], then: CameraWindow | None
) -> list[CameraCommand]:
    """Return the camera commands for some targets in a row, after the command that aims at the first.

    The last aims at `then`, or lets the camera go. A loiter's own pictures are not among them. Commands that are
    due beyond a wait run at its entry, so no picture is taken in it.
    """
    commands = []
    dwells = 0
    for window, following in zip(windows, [*windows[1:], then], strict=True):
        if window.is_loiter:
            dwells += 1
        loiters = dwells + window.waits_before
        waits_next = following is not None and following.waits_before > window.waits_before
        is_aimed = following is not None and is_same_aim(window, following)
        if following is None or waits_next or (is_aimed and not window.scan):
            leave = window.lost + _LINGER_SECONDS * context.speed, window.lost + 10 * context.speed
        elif is_aimed:
            leave = min(window.lost + _LINGER_SECONDS * context.speed, following.start), following.start
        else:
            leave = _swing(context, camera, window, following)
        if not window.is_loiter:
            start, stop = series_items(context, window.radius, window.scan)
            if following and is_aimed and not waits_next and window.scan and following.start <= window.lost:
                # The next scan's own start takes over.
                stop = []
            commands += [CameraCommand(item, window.start, window.start, loiters) for item in start]
            commands += [CameraCommand(item, min(window.lost, leave[0]), leave[0], loiters) for item in stop]
        if following is None:
            commands += [CameraCommand(item, *leave, loiters) for item in closing_items(context, window)]
        elif not is_aimed:
            commands += [CameraCommand(item, *leave, loiters) for item in aiming_items(context, following)]
    return commands
