"""The server's requests. Each only hands its work to a thread, and turns the outcome into JSON."""

import filecmp
import json
import mimetypes
import os
from collections.abc import AsyncIterator, Callable
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from .. import limits
from .. import validation as check
from ..errors import InputError, LimitError
from ..formats.read.values.documents import parse_json
from ..formats.read.values.named_cameras import CAMERAS, GIMBALS
from ..plotting.page.document import WEB_FILES, leaflet_file
from . import backgrounds, downloads
from .session import Session

_OWN_WEB_FILES = Path(__file__).parent / "web"
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}


def as_json(value: Any, status: int = 200) -> Response:
    return Response(json.dumps(value, default=vars, separators=(",", ":")), status, media_type="application/json")


async def _answer(work: Callable[[], Any]) -> Response:
    return await run_in_threadpool(lambda: as_json(work()))


async def _chunks(request: Request, limit: int) -> AsyncIterator[bytes]:
    too_large = LimitError(f"that is over the limit of {limit // 2**20} MiB; copy a larger file to the folder by hand")
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and int(stated) > limit:
        raise too_large
    size = 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > limit:
            raise too_large
        yield chunk


async def _body(request: Request) -> dict[str, Any]:
    data = b"".join([chunk async for chunk in _chunks(request, limits.MISSION_BYTES)])
    body = parse_json(data.decode(errors="replace") or "{}")
    if not isinstance(body, dict):
        raise InputError("a request's body must be a JSON object")
    return body


async def _receive(request: Request, path: Path) -> None:
    with open(path, "xb") as file:
        async for chunk in _chunks(request, limits.UPLOAD_BYTES):
            file.write(chunk)
        file.flush()
        os.fsync(file.fileno())


def _route_number(text: Any) -> int:
    return check.whole("route", int(text) if str(text).isdecimal() else text, 1, limits.ROUTES)


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._folder = session.folder

    async def status(self, _: Request) -> Response:
        return await _answer(self._session.status)

    async def mission(self, _: Request) -> Response:
        return await _answer(self._session.mission)

    async def plan(self, _: Request) -> Response:
        shown = self._session.live.shown
        return await _answer(lambda: shown and {"number": shown.number, "content": shown.content})

    async def choices(self, _: Request) -> Response:
        names = {"cameras": list(CAMERAS), "gimbals": list(GIMBALS), "uploadBytes": limits.UPLOAD_BYTES}
        files = {"backgrounds": self._folder.names(*backgrounds.ENDINGS), "plans": downloads.kept_plans(self._folder)}
        return as_json(names | files)

    async def act(self, request: Request) -> Response:
        body = await _body(request)
        return await _answer(lambda: self._session.act(request.path_params["action"], body))

    async def download(self, request: Request) -> Response:
        body = await _body(request)
        route = _route_number(body.get("route", 1))

        def work() -> dict[str, Any]:
            with self._session.live.settled() as plan:
                return downloads.download(plan, self._folder, str(body.get("kind")), str(body.get("autopilot")), route)

        return await _answer(work)

    async def upload(self, request: Request) -> Response:
        """Put a file in the folder. None that is there is ever replaced."""
        path = self._folder.file_named(request.query_params.get("name", ""))
        with self._folder.scratch() as scratch:
            await _receive(request, scratch / path.name)
            if not path.exists():
                (scratch / path.name).rename(path)
            elif not filecmp.cmp(scratch / path.name, path, shallow=False):
                raise InputError(f"the mission's folder has another file called {path.name}; rename this one")
        return as_json(None)

    async def review(self, request: Request) -> Response:
        query = request.query_params
        name = self._folder.file_named(query.get("name", "")).name
        route = _route_number(query.get("route", "1"))

        def work(log: Path) -> dict[str, Any]:
            with self._session.live.paused():
                return downloads.review(self._folder, query.get("plan", ""), route, log)

        with self._folder.scratch() as scratch:
            await _receive(request, scratch / name)
            return await _answer(lambda: work(scratch / name))

    def background(self, request: Request) -> Response:
        return as_json(backgrounds.extent_of(self._folder.file_named(request.path_params["name"])))

    def tile(self, request: Request) -> Response:
        name, zoom, column, row = request.path_params.values()
        tile = backgrounds.tile_of(self._folder.file_named(name), zoom, column, row)
        return Response(tile[0], media_type=tile[1]) if tile else Response(status_code=204)


def routes_for(session: Session) -> list[BaseRoute]:
    # Windows takes these from its registry, which often calls a script plain text. A browser would then not run it.
    for ending, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, ending)
    own = _Handlers(session)
    return [
        Route("/", lambda _: FileResponse(_OWN_WEB_FILES / "index.html")),
        Route("/leaflet.js", lambda _: Response(leaflet_file("leaflet.js"), media_type="text/javascript")),
        Route("/leaflet.css", lambda _: Response(leaflet_file("leaflet.css"), media_type="text/css")),
        # As the folders lie in the package, so that the scripts' imports are the same on disk.
        Mount("/editor/web", StaticFiles(directory=_OWN_WEB_FILES, follow_symlink=True)),
        Mount("/plotting/page/web", StaticFiles(directory=WEB_FILES, follow_symlink=True)),
        Route("/api/status", own.status),
        Route("/api/mission", own.mission),
        Route("/api/plan", own.plan),
        Route("/api/choices", own.choices),
        Route("/api/do/{action}", own.act, methods=["POST"]),
        Route("/api/download", own.download, methods=["POST"]),
        Route("/api/upload", own.upload, methods=["POST"]),
        Route("/api/review", own.review, methods=["POST"]),
        Route("/api/backgrounds/{name}", own.background),
        Route("/api/backgrounds/{name}/{zoom:int}/{column:int}/{row:int}", own.tile),
    ]
