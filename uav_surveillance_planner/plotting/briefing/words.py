"""Times, places and headings, as a crew reads them."""

from ...geometry.compass import compass_of
from ...geometry.geodesy import frame_of
from ...values.plan import Plan


def duration(seconds: float) -> str:
    """Return some seconds with their units, since 12:30 could be taken for a time of day."""
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours} h {minutes:02d} min {rest:02d} s"
    if minutes:
        return f"{minutes} min {rest:02d} s"
    return f"{rest} s"


def place(plan: Plan, x: float, y: float) -> str:
    lat, lon = frame_of(plan).place(x, y)
    return f"{lat:.5f}, {lon:.5f}"


def heading(plan: Plan, yaw: float, x: float, y: float) -> str:
    """Return a direction at some place, from true north."""
    degrees = compass_of(yaw - frame_of(plan).convergence(x, y))
    return f"{round(degrees) % 360:03d}°"
