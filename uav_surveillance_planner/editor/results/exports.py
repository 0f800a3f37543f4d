"""The files that one autopilot needs for a plan's flights, with their briefings."""

import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...autopilot.files.mission_files import MISSION_PLANNER, QGROUNDCONTROL
from ...autopilot.options import FlightOptions
from ...faults import Fault
from ...formats.write.route_files import paths_for_routes
from ...operations.exporting import autopilot_named, briefing_text, mission_files, title_of, warnings_of_route
from ...operations.route_selection import fleet_warnings
from ...plotting.briefing.sheets import has_timetable, timetable_page
from ...values import validation as check
from ...values.plan import Plan
from ..forms.voice import said

# The endings of each ground station's mission and parameters.
_ENDINGS = {QGROUNDCONTROL: (".plan", ".params"), MISSION_PLANNER: (".waypoints", ".param")}


@dataclass(frozen=True)
class File:
    """A file to download. `holds` is such as "Mission"."""

    holds: str
    name: str
    text: str


@dataclass(frozen=True)
class ExportedFlight:
    """One route's files, what to read before it is flown, and the parameters that it relies on."""

    title: str
    files: list[File]
    warnings: Sequence[Fault]
    notes: Sequence[Fault]
    parameters: Sequence[str]


class Export:
    """The export of one plan, which is kept as `plan_name`, for one autopilot and one ground station."""

    def __init__(self, plan: Plan, plan_name: str, autopilot: str, station: str, options: FlightOptions) -> None:
        self._plan = plan
        self._plan_name = plan_name
        self._autopilot = autopilot_named(autopilot)
        self._options = options
        self._station = check.choice("station", station, _ENDINGS)
        self._endings = _ENDINGS[self._station]
        self._stem = f"{plan_name.removesuffix('.json')}.{self._autopilot.title.lower()}"

    def _mission_names(self) -> Mapping[str, Path]:
        """Return the name of each route's mission, by its title."""
        plan = self._plan
        if len(plan.routes) == 1:
            return {plan.titles[0]: Path(self._stem + self._endings[0])}
        stem = self._stem if plan.mission.fleet else f"{self._stem}.sortie"
        paths = paths_for_routes(Path(stem + self._endings[0]), plan)
        return {title: Path(str(path)) for title, path in zip(plan.titles, paths, strict=True)}

    def _for_its_station(self, faults: Iterable[Fault]) -> tuple[Fault, ...]:
        """Return some faults, but for those of the other ground station."""
        others = _ENDINGS.keys() - {self._station}
        return tuple(fault for fault in faults if fault.figures.get("station") not in others)

    def flight(self, title: str) -> ExportedFlight:
        """Return one route's files. The plan must have been verified."""
        part = self._plan.only(title)
        title = title_of(self._plan, part)
        mission = self._mission_names()[title]
        parameters = mission.with_suffix(self._endings[1])
        exported = mission_files(part, mission, self._autopilot.name, self._options, parameters)
        files = [File(holds, str(name), exported.texts[name]) for holds, name in exported.names.items()]
        report = exported.report
        report = replace(
            report, warnings=self._for_its_station(report.warnings), notes=self._for_its_station(report.notes)
        )
        page = briefing_text(self._plan, self._plan_name, title, replace(exported, report=report), said)
        files.append(File("Briefing", mission.with_suffix(".briefing.html").name, page))
        warnings = [*report.warnings, *fleet_warnings(self._plan), *warnings_of_route(self._plan, title)]
        return ExportedFlight(title, files, warnings, report.notes, report.parameters)

    def timetable(self) -> File | None:
        if not has_timetable(self._plan):
            return None
        names = {title: path.name for title, path in self._mission_names().items()}
        return File("Timetable", f"{self._stem}.timetable.html", timetable_page(self._plan, self._plan_name, names))

    def archive(self, files: Sequence[File]) -> tuple[str, bytes]:
        """Return the name and the bytes of one .zip of some files."""
        data = io.BytesIO()
        with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
            for file in files:
                archive.writestr(file.name, file.text)
        return f"{self._stem}.zip", data.getvalue()
