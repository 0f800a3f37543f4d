"""Chooses an export by its file's ending."""

from collections.abc import Callable
from pathlib import Path

from ...faults import Fault
from ...values.errors import InputError
from ...values.plan import Plan
from ...verification import verify_plan
from ..files import FilePath, write_atomically
from .csv_schedule import plan_to_csv
from .geojson import plan_to_geojson
from .kml import plan_to_kml

_WRITERS: dict[str, Callable[[Plan], str | bytes]] = {
    ".kml": plan_to_kml,
    ".geojson": plan_to_geojson,
    ".csv": plan_to_csv,
}


def export_plan(plan: Plan, path: FilePath) -> None:
    """Verify a plan, and write it for a map or a spreadsheet.

    Args:
        plan: the plan. For KML and GeoJSON its mission needs an origin.
        path: the file, whose name ends in .kml, .geojson or .csv.

    Raises:
        InputError: if the name has another ending, or the origin is missing.
        VerificationError: if the plan is not valid.
    """
    writer = _WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise InputError(
            Fault(
                "unknown_format",
                "{file}: an export's name must end in {endings}",
                file=str(path),
                endings=", ".join(_WRITERS),
            )
        )
    verify_plan(plan)
    write_atomically(path, writer(plan))
