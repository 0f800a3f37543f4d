"""Keeps an earlier job's pictures, left on the same card, from filling the holes in today's."""

from collections.abc import Sequence
from datetime import datetime, timezone

from ...faults import Fault
from ...formats.read.pictures.geotag import Geotag
from ...values import validation as check
from ...values.errors import InputError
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
            Fault(
                "day_unclear",
                "holds the pictures of {count} days: {held}",
                typed=". Choose one, as in --day {last}, or give --day all if they are one job",
                count=len(days),
                held=described,
                last=max(days),
                days=list(days),
            )
        )
    if chosen is None or chosen == ALL_DAYS:
        return list(geotags)
    if not days:
        raise InputError(
            Fault(
                "choice_not_needed",
                "does not say when its pictures were taken",
                typed="; leave out --day",
                choices=["day"],
            )
        )
    if chosen not in days:
        raise InputError(
            Fault("day_unclear", "has no pictures of {day}, but {held}", day=chosen, held=described, days=list(days))
        )
    if others := len(geotags) - len(days[chosen]):
        check.notice(
            Fault(
                "pictures_left_out",
                "left out {pictures} not taken on {day}",
                pictures=check.counted(others, "picture"),
                count=others,
                day=chosen,
            )
        )
    return [each for each in geotags if each in days[chosen]]
