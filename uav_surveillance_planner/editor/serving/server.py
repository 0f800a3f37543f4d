"""The editor's server, which listens on this machine only."""

import secrets
import socket
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Mount

from ...errors import InputError, LimitError, PlannerError
from ..session import Session
from . import downloads, files, forms, mission, page, reviews
from .guard import Guard
from .requests import as_json

_LOOPBACK = "127.0.0.1"


def _refusal(_: Request, error: Exception) -> Response:
    message = (error.strerror if isinstance(error, OSError) else None) or str(error)
    return as_json({"error": message}, 413 if isinstance(error, LimitError) else 400)


class EditorServer:
    """The server for one mission. It holds its port from the start, so its `address` can be opened at once."""

    def __init__(self, mission_path: Path, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            raise InputError(f"cannot listen on port {port}: {error.strerror}; choose another --port") from None
        port = self._socket.getsockname()[1]
        token = secrets.token_urlsafe(24)
        self.address = f"http://{_LOOPBACK}:{port}/{token}/"
        self._session = Session(mission_path)
        handlers = dict.fromkeys((PlannerError, OSError, UnicodeError, ClientDisconnect), _refusal)
        parts = (page, mission, forms, files, downloads, reviews)
        routes = [route for part in parts for route in part.routes_for(self._session)]
        app = Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=handlers)
        quiet = {"log_level": "error", "access_log": False, "server_header": False, "proxy_headers": False}
        config = uvicorn.Config(Guard(app, token, port), lifespan="off", ws="none", **quiet)  # type: ignore[arg-type]
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Serve until interrupted or stopped."""
        try:
            self._server.run([self._socket])
        finally:
            with self._session.live.paused():
                self._socket.close()

    def stop(self) -> None:
        self._server.should_exit = True
