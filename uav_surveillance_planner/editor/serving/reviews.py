"""The requests that review a flight."""

from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ..results import reviews
from ..session import Session
from .requests import answer, receive, route_number


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._folder = session.folder

    async def review(self, request: Request) -> Response:
        query = request.query_params
        name = self._folder.file_named(query.get("name", "")).name
        route = route_number(query.get("route", "1"))

        def work(log: Path) -> dict[str, Any]:
            with self._session.live.paused():
                return reviews.review(self._folder, query.get("plan", ""), route, log)

        with self._folder.scratch() as scratch:
            await receive(request, scratch / name)
            return await answer(lambda: work(scratch / name))


def routes_for(session: Session) -> list[BaseRoute]:
    own = _Handlers(session)
    return [
        Route("/api/review", own.review, methods=["POST"]),
    ]
