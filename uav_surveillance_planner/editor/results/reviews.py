"""The review of some logs or pictures against a plan that is kept in the mission's folder, and the files made of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from ...faults import Fault
from ...faults.fault import as_fault
from ...formats.read.plan_file import load_plan
from ...formats.write.mission_document import whole_mission_document
from ...operations.flight_review import review_flights
from ...operations.missed import left_to_fly
from ...plotting.choice import draw
from ...plotting.page.comparison import joins_its_plan
from ...plotting.page.content import page_content
from ...plotting.page.document import page_text
from ...review.geotags import geotags_csv
from ...review.outcome import FlightReview
from ...review.report import flight_report
from ...review.routes.verdicts import faults_of, unimaged_targets
from ...values import validation as check
from ...values.errors import InputError
from ...values.plan import Plan
from ..document.folder import Folder
from ..forms.voice import said

# The choice of `review_flights` that answers each kind of fault, and the fault's figure that lists its options.
_QUESTIONS = {
    "camera_unclear": ("camera", "cameras"),
    "camera_assumed": ("camera", "cameras"),
    "day_unclear": ("day", "days"),
    "system_unclear": ("system", "systems"),
    "heights_unclear": ("heights", ""),
    "heights_assumed": ("heights", ""),
    "crs_needed": ("crs", ""),
}
_CHOICES = ("camera", "day", "system", "heights", "crs", "since", "field_of_view", "require_pictures")
_ENDINGS = {"page": ".html", "picture": ".png", "report": ".txt", "geotags": ".geotags.csv"}


def kept_plans(folder: Folder) -> list[str]:
    """Return the names of the folder's files that may be plans: this mission's first, and the newest first."""
    names = []
    for name in folder.names(".json"):
        with open(folder.path / name, "rb") as file:
            if b'"format"' in file.read(100):
                names.append(name)
    own = f"{folder.mission_path.stem}.plan-"
    return sorted(names, key=lambda name: (not name.startswith(own), -(folder.path / name).stat().st_mtime_ns))


def kept_plan(folder: Folder, name: str) -> Plan:
    """Read a plan of the folder. Its terrain must be there too."""
    plan = load_plan(folder.file_named(name))
    for file in plan.mission.terrain.files if plan.mission.terrain else ():
        folder.locate(str(file))
    return plan


def questions_in(faults: Sequence[str]) -> list[dict[str, Any]]:
    """Return each choice that some faults ask for, with its options where they are known."""
    options: dict[str, list[Any]] = {}
    for fault in map(as_fault, faults):
        if fault.code in _QUESTIONS:
            choice, figure = _QUESTIONS[fault.code]
            options.setdefault(choice, []).extend(fault.figures.get(figure, ()))
    return [{"choice": choice, "options": list(dict.fromkeys(own))} for choice, own in options.items()]


@dataclass(frozen=True)
class Review:
    """What came back from a plan's flights.

    Attributes:
        plan_name: the plan's file in the folder.
        flown: the review of each route that was flown, in the order flown.
    """

    plan_name: str
    plan: Plan
    flown: Sequence[FlightReview]

    @property
    def _by_route(self) -> dict[str, FlightReview]:
        """The flights by their routes' titles, in the plan's order."""
        pairs = zip(self.plan.titles, self.plan.routes, strict=True)
        return {title: flight for title, route in pairs for flight in self.flown if flight.plan.route == route}

    def _content(self) -> dict[str, Any]:
        content = page_content(self.plan, list(self._by_route.values()), said)
        content["source"] += f", against {self.plan_name}"
        return content

    def shown(self) -> dict[str, Any]:
        """Return what the page shows, and what it may offer."""
        missed = unimaged_targets(self.plan, list(self._by_route.values()))
        return {
            "content": self._content(),
            # The log of another plan would have the aircraft take off from wherever that flight ended.
            "hasMissed": bool(missed) and joins_its_plan(self.flown),
            "hasPictures": any(flight.recording.pictures for flight in self.flown),
            "questions": questions_in([caveat for flight in self.flown for caveat in flight.caveats]),
        }

    def _report(self) -> str:
        by_route = self._by_route
        blocks = [f"{title}\n{flight_report(flight)}" for title, flight in by_route.items()]
        caveats = dict.fromkeys(caveat for flight in self.flown for caveat in flight.caveats)
        lines = [f"warning: {said(caveat)}" for caveat in caveats]
        lines += [f"fault: {said(fault)}" for fault in faults_of(self.plan, list(by_route.values()))]
        return "\n\n".join([f"review of {self.plan_name}", *blocks, "\n".join(lines)]).strip() + "\n"

    def file(self, kind: str, folder: Folder) -> tuple[str, bytes]:
        """Return the name and the bytes of one of its files."""
        name = f"{self.plan_name.removesuffix('.json')}.review{_ENDINGS[check.choice('kind', kind, _ENDINGS)]}"
        by_route = self._by_route
        if kind == "page":
            return name, page_text(self._content()).encode()
        if kind == "report":
            return name, self._report().encode()
        if kind == "geotags":
            return name, geotags_csv(list(by_route), list(by_route.values())).encode()
        with folder.scratch() as scratch:
            draw(self.plan, scratch / "review.png", list(by_route.values()))
            return name, (scratch / "review.png").read_bytes()

    def keep_missed(self, folder: Folder) -> dict[str, Any]:
        """Keep a mission of what was missed in the folder, and return its name, its targets and any notes."""
        with check.recorded_notices() as notes:
            mission = left_to_fly(self.plan, self.flown)
        if mission is None:
            raise InputError(Fault("bad_request", "no target was missed"))
        document = whole_mission_document(mission)
        if mission.terrain:
            # So that the folder can be moved.
            files = [Path(file).resolve().relative_to(folder.path).as_posix() for file in mission.terrain.files]
            document["terrain"]["file"] = files if len(files) > 1 else files[0]
        text = yaml.safe_dump(document, sort_keys=False, default_flow_style=None, allow_unicode=True)
        return {
            "name": folder.keep("missed", ".yaml", text),
            "targets": [target.name for target in mission.targets],
            "notes": [said(note) for note in notes],
        }


def reviewed(folder: Folder, plan_name: str, evidence: Sequence[Path], choices: dict[str, Any]) -> Review:
    """Judge some logs or pictures. `choices` are those of `review_flights`, but with the field of view in degrees."""
    given = {check.choice("choice", name, _CHOICES): value for name, value in choices.items()}
    if "field_of_view" in given:
        given["field_of_view"] = math.radians(check.number("field of view", given["field_of_view"], 0.1, 360))
    plan = kept_plan(folder, plan_name)
    return Review(plan_name, plan, review_flights(plan, evidence, **given))
