"""The requests for a plan's files."""

import base64
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ...faults import Fault
from ...values import validation as check
from ...values.errors import InputError, PlannerError
from ...values.plan import Plan
from ...verification import verify_plan
from ..forms.problems import problems_of
from ..forms.voice import said
from ..results import downloads
from ..results.export_options import Option, flight_options, options_for
from ..results.exports import Export, ExportedFlight
from ..session import Session
from .requests import answer, as_json, body_of

_CHANGED = Fault("plan_outdated", "the mission changed meanwhile; try again")


def _option_entry(option: Option) -> dict[str, Any]:
    unit = option.unit.symbol if option.unit else ""
    return {"name": option.name, "label": option.label, "usual": option.usual, "unit": unit, "titles": option.titles}


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._folder = session.folder

    @contextmanager
    def _settled(self, body: dict[str, Any]) -> Iterator[Plan]:
        """Yield the mission's plan, unless the mission is no longer the one that the asking page shows."""
        with self._session.live.settled() as plan:
            if body.get("revision", self._session.revision) != self._session.revision:
                raise InputError(_CHANGED)
            yield plan

    async def choices(self, _: Request) -> Response:
        shown = self._session.live.shown
        options = options_for(shown.plan) if shown else []
        flights = shown.plan.titles if shown else []
        last = downloads.remembered_choices(self._folder)
        return as_json({"flights": flights, "options": list(map(_option_entry, options)), "last": last})

    async def other_file(self, request: Request) -> Response:
        body = await body_of(request)
        kind = str(body.get("kind"))

        def work() -> dict[str, Any]:
            with self._settled(body) as plan:
                plan_name = downloads.keep_plan(plan, self._folder)
                return {"plan": plan_name, "file": downloads.other_file(plan, plan_name, self._folder, kind)}

        return await answer(work)

    def _begin(self, body: dict[str, Any]) -> tuple[Plan, str, Export]:
        """Settle the plan and keep it. Return it, with its file's name and its export."""
        choices = {name: body.get(name) for name in ("autopilot", "station")}
        typed = body.get("options", {})
        check.instance("options", typed, dict)
        with self._settled(body) as plan:
            verify_plan(plan)
            options = flight_options(plan, typed)
            plan_name = downloads.keep_plan(plan, self._folder)
        export = Export(plan, plan_name, str(choices["autopilot"]), str(choices["station"]), options)
        downloads.remember_choices(self._folder, choices | {"options": typed})
        return plan, plan_name, export

    def _flight(self, plan: Plan, export: Export, title: str) -> ExportedFlight:
        with self._session.live.settled() as newest:
            if newest is not plan:
                raise InputError(_CHANGED)
            try:
                return export.flight(title)
            except PlannerError as error:
                faults = [check.titled(title, fault, len(plan.routes)) for fault in error.refusals]
                raise InputError(faults[0], refusals=faults) from None

    def _flight_entry(self, flight: ExportedFlight) -> dict[str, Any]:
        return {
            "title": flight.title,
            "files": flight.files,
            "problems": problems_of(self._session.reading, None, flight.warnings),
            "notes": list(map(said, flight.notes)),
            "parameters": flight.parameters,
        }

    def _outcome(self, plan_name: str, export: Export, flights: Sequence[ExportedFlight]) -> dict[str, Any]:
        timetable = export.timetable()
        files = [file for flight in flights for file in flight.files]
        name, data = export.archive([*files, timetable] if timetable else files)
        return {
            "plan": plan_name,
            "flights": list(map(self._flight_entry, flights)),
            "timetable": timetable,
            "archive": {"name": name, "base64": base64.b64encode(data).decode()},
        }

    async def export(self, request: Request) -> Response:
        """Export one flight, or all. A refusal is answered as problems, whose remedies the dialog offers."""
        body = await body_of(request)
        flights = []
        try:
            plan, plan_name, export = await run_in_threadpool(self._begin, body)
            for title in [str(body["flight"])] if body.get("flight") else plan.titles:
                if await request.is_disconnected():
                    return as_json(None)
                flights.append(await run_in_threadpool(self._flight, plan, export, title))
        except PlannerError as error:
            return as_json({"refusals": problems_of(self._session.reading, error, ())})
        return await answer(lambda: self._outcome(plan_name, export, flights))


def routes_for(session: Session) -> list[BaseRoute]:
    own = _Handlers(session)
    return [
        Route("/api/export", own.choices),
        Route("/api/export", own.export, methods=["POST"]),
        Route("/api/download", own.other_file, methods=["POST"]),
    ]
