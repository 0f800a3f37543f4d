"""The requests for the page itself, and for the backgrounds of its map."""

import mimetypes
from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from ...plotting.page.document import WEB_FILES, leaflet_file
from .. import backgrounds
from ..session import Session
from .requests import as_json

_OWN_WEB_FILES = Path(__file__).parents[1] / "web"
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._folder = session.folder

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
        Route("/api/backgrounds/{name}", own.background),
        Route("/api/backgrounds/{name}/{zoom:int}/{column:int}/{row:int}", own.tile),
    ]
