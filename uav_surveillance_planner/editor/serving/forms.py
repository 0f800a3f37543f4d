"""The requests for what the forms offer."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ... import limits
from ...formats.read.values.named_cameras import CAMERAS, GIMBALS
from .. import backgrounds
from ..results import reviews
from ..session import Session
from .requests import as_json


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._folder = session.folder

    async def choices(self, _: Request) -> Response:
        names = {"cameras": list(CAMERAS), "gimbals": list(GIMBALS), "uploadBytes": limits.UPLOAD_BYTES}
        files = {"backgrounds": self._folder.names(*backgrounds.ENDINGS), "plans": reviews.kept_plans(self._folder)}
        return as_json(names | files)


def routes_for(session: Session) -> list[BaseRoute]:
    own = _Handlers(session)
    return [
        Route("/api/choices", own.choices),
    ]
