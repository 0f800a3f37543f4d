"""The requests that add files to the mission."""

import filecmp

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ...errors import InputError
from ..session import Session
from .requests import as_json, receive


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._folder = session.folder

    async def upload(self, request: Request) -> Response:
        """Put a file in the folder. None that is there is ever replaced."""
        path = self._folder.file_named(request.query_params.get("name", ""))
        with self._folder.scratch() as scratch:
            await receive(request, scratch / path.name)
            if not path.exists():
                (scratch / path.name).rename(path)
            elif not filecmp.cmp(scratch / path.name, path, shallow=False):
                raise InputError(f"the mission's folder has another file called {path.name}; rename this one")
        return as_json(None)


def routes_for(session: Session) -> list[BaseRoute]:
    own = _Handlers(session)
    return [
        Route("/api/upload", own.upload, methods=["POST"]),
    ]
