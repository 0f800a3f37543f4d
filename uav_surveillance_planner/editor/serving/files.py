"""The requests that add files and terrain to the mission. Only those called "accept" and "level" change anything."""

import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ...values.errors import InputError
from ..adding.cards import Card
from ..adding.changes.addition import Addition
from ..adding.changes.terrain_download import TerrainDownload, with_level_ground
from ..adding.waiting import Batch, changed_meanwhile, copied_in, remove_stale_copies
from ..document.values import Values
from ..forms.voice import said
from ..session import Session
from .requests import answer, as_json, body_of, receive

Work = TypeVar("Work", Batch, TerrainDownload)
_MOST_UNFINISHED = 4
_MOST_NAMES = 12
_MOST_FAULTS = 6


class _Unfinished(Generic[Work]):
    """The drops or downloads that pages have begun, by id. A page that has crashed never ends its own."""

    def __init__(self) -> None:
        self._works: dict[str, Work] = {}

    def begin(self, work: Work) -> str:
        if len(self._works) == _MOST_UNFINISHED:
            self._works.pop(next(iter(self._works))).discard()
        work_id = secrets.token_hex(8)
        self._works[work_id] = work
        return work_id

    def named_by(self, request: Request) -> Work:
        if work := self._works.get(request.path_params["id"]):
            return work
        raise InputError(changed_meanwhile())

    def end(self, request: Request) -> Response:
        if work := self._works.pop(request.path_params["id"], None):
            work.discard()
        return as_json(None)


def _sentences(faults: list[Any]) -> list[str]:
    sentences = [said(fault) for fault in faults[:_MOST_FAULTS]]
    if len(faults) > _MOST_FAULTS:
        sentences.append(f"And {len(faults) - _MOST_FAULTS} more.")
    return sentences


def _shown(card: Card) -> dict[str, Any]:
    return {
        "role": card.role,
        "keptName": card.file.kept_name,
        "isAsking": card.is_asking,
        "isSound": card.is_sound,
        "holds": card.holds,
        "outcome": card.outcome if card.is_sound else [],
        "names": card.names[:_MOST_NAMES],
        "moreNames": max(len(card.names) - _MOST_NAMES, 0),
        "sketches": card.sketches,
        "questions": list(card.questions.values()),
        "refusals": _sentences(card.unasked_refusals),
        "notes": [said(note) for note in card.notes],
    }


def _uses_in(body: Mapping[str, Any], batch: Batch) -> list[Any]:
    """Return each file that a request names, with the answers for it."""
    files = batch.files()
    try:
        return [(files[use["file"]], {key: str(text) for key, text in use["answers"].items()}) for use in body["uses"]]
    except (AttributeError, KeyError, TypeError):
        raise InputError(changed_meanwhile()) from None


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._folder = session.folder
        self.batches = _Unfinished[Batch]()
        self.downloads = _Unfinished[TerrainDownload]()
        remove_stale_copies(self._folder)

    def _change(self, earlier: Values, values: Values, copies: Mapping[str, Path]) -> None:
        """Copy some files in, and make one step of undo, unless the mission is no longer what it was."""

        def changed(now: Values) -> Values:
            if now != earlier:
                raise InputError(changed_meanwhile())
            return values

        with copied_in(self._folder, copies):
            self._session.change(changed)

    def begin_batch(self, _: Request) -> Response:
        return as_json(self.batches.begin(Batch(self._folder)))

    async def upload(self, request: Request) -> Response:
        path = self.batches.named_by(request).place_for(request.query_params.get("name", ""))
        try:
            await receive(request, path)
        except BaseException:
            path.unlink(missing_ok=True)
            raise
        return as_json(None)

    def list_files(self, request: Request) -> Response:
        files = self.batches.named_by(request).files()
        return as_json([{"name": name, "sidecars": file.sidecars} for name, file in files.items()])

    async def read(self, request: Request) -> Response:
        body = await body_of(request)
        batch = self.batches.named_by(request)

        def work() -> dict[str, Any]:
            revision = self._session.revision
            addition = Addition(self._session.values(), self._folder, _uses_in(body, batch))
            return {"revision": revision, "cards": list(map(_shown, addition.cards))}

        return await answer(work)

    async def accept(self, request: Request) -> Response:
        """Add the files, if they still read as the page has shown them."""
        body = await body_of(request)
        batch = self.batches.named_by(request)

        def work() -> None:
            earlier = self._session.values()
            addition = Addition(earlier, self._folder, _uses_in(body, batch))
            is_as_shown = [card.is_sound for card in addition.cards] == body.get("sound")
            if not is_as_shown or body.get("revision") != self._session.revision:
                raise InputError(changed_meanwhile())
            self._change(earlier, addition.values, addition.copies)
            self.batches.end(request)

        return await answer(work)

    def offer(self, _: Request) -> Response:
        download = TerrainDownload(self._session.values(), self._folder)
        return as_json({"id": self.downloads.begin(download), **vars(download.offer)})

    def start(self, request: Request) -> Response:
        self.downloads.named_by(request).start()
        return as_json(None)

    def progress(self, request: Request) -> Response:
        download = self.downloads.named_by(request)
        state = download.state
        return as_json({"state": state, "fraction": download.fraction, "faults": list(map(said, download.faults))})

    def accept_tiles(self, request: Request) -> Response:
        download = self.downloads.named_by(request)
        if download.state != "fetched":
            raise InputError(changed_meanwhile())
        earlier = self._session.values()
        self._change(earlier, download.added_to(earlier), download.copies)
        return self.downloads.end(request)

    async def level(self, request: Request) -> Response:
        elevation = str((await body_of(request)).get("elevation", ""))
        return await answer(lambda: self._session.change(lambda values: with_level_ground(values, elevation)))


def routes_for(session: Session) -> list[BaseRoute]:
    own = _Handlers(session)
    return [
        Route("/api/adding", own.begin_batch, methods=["POST"]),
        Route("/api/adding/{id}/upload", own.upload, methods=["POST"]),
        Route("/api/adding/{id}/files", own.list_files),
        Route("/api/adding/{id}/read", own.read, methods=["POST"]),
        Route("/api/adding/{id}/accept", own.accept, methods=["POST"]),
        Route("/api/adding/{id}/discard", own.batches.end, methods=["POST"]),
        Route("/api/terrain", own.offer, methods=["POST"]),
        Route("/api/terrain/level", own.level, methods=["POST"]),
        Route("/api/terrain/{id}/start", own.start, methods=["POST"]),
        Route("/api/terrain/{id}/progress", own.progress),
        Route("/api/terrain/{id}/accept", own.accept_tiles, methods=["POST"]),
        Route("/api/terrain/{id}/discard", own.downloads.end, methods=["POST"]),
    ]
