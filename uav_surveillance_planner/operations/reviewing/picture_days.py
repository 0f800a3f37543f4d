"""Keeps an earlier job's pictures, left on the same card, from filling the holes in today's."""

from collections.abc import Sequence
from datetime import datetime, timezone

from ... import validation as check
from ...errors import InputError
from ...formats.read.pictures.geotag import Geotag
from .choices import ALL_DAYS

# A camera's clock may be in any time zone, so midnight alone does not begin another day's work.
_LEAST_NIGHT_SECONDS = 4 * 3600.0


def _by_day(geotags: Sequence[Geotag]) -> dict[str, set[Geotag]]:
    """Return the pictures that have a time, by the date on which their day's work began."""
    days: dict[str, set[Geotag]] = {}
    day = ""
    latest = None
    for each in sorted(geotags, key=lambda each: each.time or 0.0):
        if each.time is None:
            continue
        if latest is None or each.time - latest > _LEAST_NIGHT_SECONDS:
            day = datetime.fromtimestamp(each.time, timezone.utc).date().isoformat()
        days.setdefault(day, set()).add(each)
        latest = each.time
    return days


def of_the_chosen_day(geotags: Sequence[Geotag], chosen: str | None) -> list[Geotag]:
    """Return those of one camera's pictures in one folder or table that are judged. Several days need a choice."""
    days = _by_day(geotags)
    described = check.listing(f"{len(own)} of {day}" for day, own in days.items())
    if chosen is None and len(days) > 1:
        raise InputError(
            f"holds the pictures of {len(days)} days: {described}. Choose one, as in --day {max(days)}, "
            f"or give --day {ALL_DAYS} if they are one job"
        )
    if chosen is None or chosen == ALL_DAYS:
        return list(geotags)
    if not days:
        raise InputError("does not say when its pictures were taken; leave out --day")
    if chosen not in days:
        raise InputError(f"has no pictures of {chosen}, but {described}")
    if others := len(geotags) - len(days[chosen]):
        check.notice(f"left out {check.counted(others, 'picture')} not taken on {chosen}")
    return [each for each in geotags if each in days[chosen]]
