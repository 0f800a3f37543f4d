"""Whether a zone's properties say that it is active only at some times."""

import re
from collections.abc import Mapping
from typing import Any

# The headings that hold a schedule, squeezed.
_SCHEDULE = re.compile(
    r"(limited)?applicability|schedule|activation|activity(times?|period)|active(times?|hours|period)|validity"
    r"|(operating|working|opening)?hours(ofoperation)?|times(ofuse)?|wkhr(code|rmk)|timespan|when"
)
# Those that hold one end of a period. They are common words, so their value must look like a time too.
_END = re.compile(
    r"(date|time|datetime|valid|active|effective)?"
    r"(start|starts|begin|end|ends|stop|from|to|until|till|effective|expires?|expiry|expiration|active|time|date)"
    r"(date|time|datetime|at)?(utc|local|z)?"
)
# A spreadsheet's date may be a number of five digits.
_LOOKS_LIKE_A_TIME = re.compile(
    r"\d[:/-]\d|\d\.\d+\.\d|^\d{4}Z?$|^\d{5}(\.\d+)?$|^\d{8,}|\d ?[AP]M|\d [A-Z]{3}|[A-Z]{3} \d|SUNRISE|SUNSET"
)
_ALWAYS = re.compile(r"|NONE|H24|24 ?H(RS|OURS)?|24/7|CONT(INUOUS)?|PERM(ANENT)?|ALWAYS|TRUE|FALSE|YES|NO")


def _is_always(schedule: Any) -> bool:
    if isinstance(schedule, list):
        return not schedule or any(map(_is_always, schedule))
    if isinstance(schedule, dict):
        # ED-269 says so of each period.
        return not schedule or str(schedule.get("permanent")).upper() in ("YES", "TRUE")
    return bool(_ALWAYS.fullmatch(str(schedule).strip().upper()))


def has_hours(properties: Mapping[str, Any]) -> bool:
    """Tell whether a zone has times of activity. The keys of `properties` are squeezed headings."""
    for key, value in properties.items():
        if _SCHEDULE.fullmatch(key) and not _is_always(value):
            return True
        if _END.fullmatch(key) and _LOOKS_LIKE_A_TIME.search(str(value).upper()):
            return True
    return False
