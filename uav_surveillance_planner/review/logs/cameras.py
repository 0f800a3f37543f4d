"""Keeps one camera's pictures, of a log that may hold several cameras'."""

from collections import Counter
from dataclasses import replace

from ...faults import Fault
from ...values import validation as check
from .series import Series


def _counts(boots: list[Series], answering: frozenset[int]) -> dict[int, int]:
    """Return how many pictures each camera took, by its number."""
    counts = Counter(dict.fromkeys(answering, 0))
    for series in boots:
        counts.update(int(row[1]) for row in series.pictures)
        counts.update(int(row[1]) for row in series.triggers if row[1] not in answering)
    return dict(sorted(counts.items()))


def of_one_camera(boots: list[Series], chosen: int | None) -> list[Series]:
    """Return one aircraft's series with only one camera and its mount. By default that is the first."""
    camera = chosen or 1
    answering = frozenset(int(row[1]) for series in boots for row in series.pictures)
    answering = answering.union(*(series.answering for series in boots))
    counts = _counts(boots, answering)
    held = check.listing(f"{count} of camera {number}" for number, count in counts.items())
    if counts and camera not in counts:
        check.notice(
            Fault(
                "camera_assumed",
                "holds no pictures of camera {camera}, which is judged, but {held}",
                typed="; choose with --camera",
                camera=camera,
                held=held,
                cameras=list(counts),
            )
        )
    elif len(counts) > 1 and chosen is None:
        check.notice(
            Fault(
                "camera_assumed",
                "holds the pictures of {count} cameras: {held}. Only camera {camera} is judged",
                typed="; choose with --camera",
                count=len(counts),
                held=held,
                camera=camera,
                cameras=list(counts),
            )
        )
    # A camera is on the mount of its own number, unless there is only one of each.
    mounts = {row[1] for series in boots for row in series.mount}
    mount = mounts.pop() if len(mounts) == 1 and len(counts) <= 1 else camera
    return [
        replace(
            series,
            pictures=[row for row in series.pictures if row[1] == camera],
            triggers=[row for row in series.triggers if row[1] == camera],
            mount=[row for row in series.mount if row[1] == mount],
            answering=answering & {camera},
            has_camera=bool(counts),
        )
        for series in boots
    ]
