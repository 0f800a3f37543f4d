"""Serves an editor for each mission of what a review missed, beside the first mission's and on its port."""

import threading
from collections.abc import Callable
from fnmatch import fnmatchcase

from starlette.concurrency import run_in_threadpool
from starlette.responses import PlainTextResponse
from starlette.routing import BaseRoute, Router
from starlette.types import ASGIApp, Receive, Scope, Send

from ..session import Session

_NAMES = "*.missed-*.yaml"


class OtherMissions:
    """The application to mount at a path that ends in `{mission}`. It opens each mission when that is first asked for.

    Attributes:
        sessions: those that it has opened.
    """

    def __init__(self, first: Session, routes_of: Callable[[Session], list[BaseRoute]]) -> None:
        self.sessions: list[Session] = []
        self._folder = first.folder
        self._routes_of = routes_of
        self._routers: dict[str, Router] = {}
        self._lock = threading.Lock()

    def _app_for(self, name: str) -> ASGIApp:
        with self._lock:
            if name not in self._routers:
                is_other = fnmatchcase(name, _NAMES) and name != self._folder.mission_path.name
                if not is_other or name not in self._folder.names(".yaml"):
                    return PlainTextResponse("the folder has no such mission of what was missed", 404)
                self.sessions.append(Session(self._folder.file_named(name)))
                self._routers[name] = Router(self._routes_of(self.sessions[-1]))
            return self._routers[name]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        app = await run_in_threadpool(self._app_for, scope["path_params"].pop("mission"))
        await app(scope, receive, send)
