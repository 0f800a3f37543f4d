"""The requests for a plan's files."""

from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ..results import downloads
from ..session import Session
from .requests import answer, body_of, route_number


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._folder = session.folder

    async def download(self, request: Request) -> Response:
        body = await body_of(request)
        route = route_number(body.get("route", 1))

        def work() -> dict[str, Any]:
            with self._session.live.settled() as plan:
                return downloads.download(plan, self._folder, str(body.get("kind")), str(body.get("autopilot")), route)

        return await answer(work)


def routes_for(session: Session) -> list[BaseRoute]:
    own = _Handlers(session)
    return [
        Route("/api/download", own.download, methods=["POST"]),
    ]
