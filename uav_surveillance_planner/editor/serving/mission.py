"""The requests that read and edit the mission."""

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ..adding.importing import with_targets_spelt_out
from ..session import Body, Session
from .requests import answer, body_of


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session

    def spell_out(self, _: Body) -> None:
        self._session.change(lambda values: with_targets_spelt_out(values, self._session.sound_mission()))

    async def status(self, _: Request) -> Response:
        return await answer(self._session.status)

    async def mission(self, _: Request) -> Response:
        return await answer(self._session.mission)

    async def plan(self, _: Request) -> Response:
        shown = self._session.live.shown
        return await answer(lambda: shown and {"number": shown.number, "content": shown.content})

    async def act(self, request: Request) -> Response:
        body = await body_of(request)
        return await answer(lambda: self._session.act(request.path_params["action"], body))


def routes_for(session: Session) -> list[BaseRoute]:
    own = _Handlers(session)
    session.actions["spell_out"] = own.spell_out
    return [
        Route("/api/status", own.status),
        Route("/api/mission", own.mission),
        Route("/api/plan", own.plan),
        Route("/api/do/{action}", own.act, methods=["POST"]),
    ]
