"""The editor's server, which listens on this machine only."""

import secrets
import socket
from contextlib import suppress
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Mount

from ...faults import Fault
from ...values.errors import InputError, LimitError, PlannerError
from ..document.folder import Folder
from ..forms.voice import said
from ..session import Session
from . import downloads, files, forms, mission, page, reviews
from .guard import Guard
from .other_missions import OtherMissions
from .requests import as_json

_LOOPBACK = "127.0.0.1"
# These are below the ports that systems hand out for themselves.
_USUAL_PORTS = range(20_000, 32_000)
_PORTS_TRIED = 10


def _refusal(_: Request, error: Exception) -> Response:
    if isinstance(error, PlannerError):
        answer = {"error": "\n".join(map(said, error.refusals)), "code": error.refusals[0].code}
    else:
        answer = {"error": getattr(error, "strerror", None) or str(error), "code": "refused"}
    return as_json(answer, 413 if isinstance(error, LimitError) else 400)


def _routes_of(session: Session) -> list[BaseRoute]:
    return [route for part in (page, mission, forms, files, downloads, reviews) for route in part.routes_for(session)]


def _listening(port: int, folder: Folder) -> socket.socket:
    """Return a socket on a port. With 0, that is the mission's usual port, or the next free one.

    A browser keeps undelivered edits by the port, so an editor that is started again must have the same one. The
    token is new each time, since whatever listened on the port meanwhile may have been sent the old one.
    """
    if not port:
        usual = _USUAL_PORTS[int(folder.key, 16) % len(_USUAL_PORTS)]
        for candidate in range(usual, usual + _PORTS_TRIED):
            with suppress(OSError):
                return socket.create_server((_LOOPBACK, candidate))
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        wording = "cannot listen on port {port}: {cause}"
        fault = Fault("port_busy", wording, typed="; choose another --port", port=port, cause=error.strerror)
        raise InputError(fault) from None


class EditorServer:
    """The server for one mission. It holds its port from the start, so its `address` can be opened at once."""

    def __init__(self, mission_path: Path, port: int = 0) -> None:
        self._socket = _listening(port, Folder(mission_path))
        port = self._socket.getsockname()[1]
        token = secrets.token_urlsafe(24)
        self.address = f"http://{_LOOPBACK}:{port}/{token}/"
        self._session = Session(mission_path)
        handlers = dict.fromkeys((PlannerError, OSError, UnicodeError, ClientDisconnect), _refusal)
        self._others = OtherMissions(self._session, _routes_of)
        routes = [*_routes_of(self._session), Mount("/missions/{mission}", self._others)]
        app = Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=handlers)
        quiet = {"log_level": "error", "access_log": False, "server_header": False, "proxy_headers": False}
        config = uvicorn.Config(Guard(app, token, port), lifespan="off", ws="none", **quiet)  # type: ignore[arg-type]
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Serve until interrupted or stopped."""
        try:
            self._server.run([self._socket])
        finally:
            sessions = [self._session, *self._others.sessions]
            for session in sessions:
                session.live.cancel()
            for session in sessions:
                session.close()
            self._socket.close()

    def stop(self) -> None:
        self._server.should_exit = True
