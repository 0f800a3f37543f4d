"""The edit that asks for each point to be imaged from where an earlier plan imaged it."""

import math
from typing import Any

from ...formats.read.locating.sources import names_a_file
from ...operations.keeping_views import keep_views
from ...values import validation as check
from ...values.mission import Mission
from ...values.mission_parts import SAME_VIEW_METRES, Viewpoint
from ...values.plan import Plan
from ..adding.importing import with_targets_spelt_out
from ..document.values import Values, entries_at, own_key, value_at


def _entry(viewpoint: Viewpoint) -> dict[str, Any]:
    """Return a viewpoint as a file has it, to a centimetre."""
    entry = {"east": round(viewpoint.east, 2), "north": round(viewpoint.north, 2)}
    if viewpoint.radius:
        # Any smaller, and it might be under the turn radius.
        entry["radius"] = math.ceil(round(100 * viewpoint.radius, 6)) / 100
    if viewpoint.height is not None:
        entry["height"] = round(viewpoint.height, 2)
    if viewpoint.tolerance != SAME_VIEW_METRES:
        entry["tolerance"] = viewpoint.tolerance
    return entry


def _typed_targets(values: Values) -> dict[str, Any]:
    """Return the entries of the targets that a mission spells out, by name."""
    entries = [entry for _, entry in entries_at(values, "targets") if not names_a_file(entry)]
    return {str(value_at(entry, ["name"])).strip(): entry for entry in entries}


def with_kept_views(values: Values, mission: Mission, earlier: Plan) -> tuple[Values, dict[str, Any]]:
    """Return a mission's values with the viewpoints of an earlier plan, and what to tell the user of them."""
    with check.recorded_notices() as notes:
        kept = keep_views(mission, earlier)
    viewpoints = {target.name: target.viewpoint for target in kept.targets if target.viewpoint}
    # A target of another file has no entry to hold its viewpoint.
    is_spelt_out = not viewpoints.keys() <= _typed_targets(values).keys()
    if is_spelt_out:
        values = with_targets_spelt_out(values, mission)
    entries = _typed_targets(values)
    for name, viewpoint in viewpoints.items():
        entries[name][own_key(entries[name], "viewpoint")] = _entry(viewpoint)
    return values, {"count": len(viewpoints), "isSpeltOut": is_spelt_out, "notes": list(notes)}
