"""The requests of the forms: their fields, and the buttons of remedies."""

from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ...faults import Change, Fault, Remedy, Subject
from ...formats.write.remedying import with_remedy
from ...values import limits
from ...values.errors import InputError
from .. import backgrounds
from ..adding.importing import with_targets_spelt_out
from ..document.values import Values
from ..forms.items import Section
from ..forms.layout import settings_form
from ..forms.sharing import things_form
from ..results import reviews
from ..session import Session
from .requests import answer, as_json, body_of


def _remedy_from(changes: Any) -> Remedy:
    """Return a remedy as the page sends it back."""
    try:
        return Remedy([Change(tuple(c["path"]), c["value"], c["subject"] and Subject(**c["subject"])) for c in changes])
    except (LookupError, TypeError):
        raise InputError(Fault("bad_request", "that remedy cannot be read; reload the page")) from None


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._folder = session.folder

    async def choices(self, _: Request) -> Response:
        files = {"backgrounds": self._folder.names(*backgrounds.ENDINGS), "plans": reviews.kept_plans(self._folder)}
        return as_json({"uploadBytes": limits.UPLOAD_BYTES} | files)

    def _form_of(self, ids: Any) -> Section | None:
        """Return the form of some things, or None if the mission does not yet spell all of them out."""
        reading = self._session.reading
        wanted = set(map(str, ids)) if isinstance(ids, list) else set()
        paths = [thing.path for thing in reading.things if thing.id in wanted and thing.path]
        if not paths or len(paths) < len(wanted):
            return None
        return things_form(reading.values, paths)

    async def form(self, request: Request) -> Response:
        body = await body_of(request)
        return await answer(lambda: self._form_of(body.get("things")))

    def _remedied(self, values: Values, remedy: Remedy) -> Values:
        try:
            return with_remedy(values, remedy)
        except InputError as error:
            if error.refusals[0].code != "remedy_in_another_file":
                raise
        remedied = with_remedy(with_targets_spelt_out(values, self._session.sound_mission()), remedy)
        self._session.tell("The targets of files were copied into the mission, so that one could be changed.")
        return remedied

    def remedy(self, body: dict[str, Any]) -> None:
        """Make a remedy's changes. It is known to work only for the revision that it was found for."""
        if body.get("revision") != self._session.revision:
            raise InputError(Fault("edit_outdated", "the mission changed meanwhile; look at it, and try again"))
        remedy = _remedy_from(body.get("changes"))
        self._session.change(lambda values: self._remedied(values, remedy))


def routes_for(session: Session) -> list[BaseRoute]:
    own = _Handlers(session)
    session.actions["remedy"] = own.remedy
    session.describers.append(lambda reading: {"settings": settings_form(reading.values)})
    return [
        Route("/api/choices", own.choices),
        Route("/api/form", own.form, methods=["POST"]),
    ]
