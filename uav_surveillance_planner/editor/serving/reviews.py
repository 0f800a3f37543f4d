"""The requests that review a flight, save the review, and fly what it missed or what it saw again."""

import base64
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route

from ...faults import Fault
from ...formats.read.plan_file import load_plan_for_its_order
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError, PlannerError
from ..forms.voice import said
from ..results import reviews
from ..results.kept_views import with_kept_views
from ..session import Session
from .evidence import unpacked
from .requests import answer, body_of, receive

# Each holds its whole tracks, and each open page needs only its last.
_KEPT_REVIEWS = 4


class _Handlers:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._live = session.live
        self._folder = session.folder
        self._reviews: dict[str, reviews.Review] = {}

    @contextmanager
    def _without_planning(self) -> Iterator[None]:
        """Keep the search out meanwhile, and begin it again if the mission had no plan yet."""
        was_busy = self._live.planning.is_busy
        try:
            with self._live.paused():
                yield
        finally:
            if was_busy and self._live.planning.phase == "cancelled":
                self._live.follow(self._live.planning.mission)

    def _offer(self) -> dict[str, Any]:
        names = reviews.kept_plans(self._folder)
        plans = [{"name": name, "kept": (self._folder.path / name).stat().st_mtime} for name in names]
        return {"plans": plans, "mostBytes": limits.UPLOAD_BYTES - limits.MISSION_BYTES}

    async def plans(self, _: Request) -> Response:
        return await answer(self._offer)

    def _judge(self, body: Path) -> dict[str, Any]:
        """Return a review, or else its refusal with any choices that would answer that."""
        order, evidence = unpacked(body, self._folder)
        choices = order.get("choices", {})
        check.instance("choices", choices, dict)
        with self._without_planning():
            try:
                review = reviews.reviewed(self._folder, str(order.get("plan")), evidence, choices)
            except PlannerError as error:
                return {"refusals": list(map(said, error.refusals)), "questions": reviews.questions_in(error.refusals)}
            # A count would begin again with the server, under a page that is still open.
            review_id = secrets.token_hex(8)
            self._reviews[review_id] = review
            for old_id in list(self._reviews)[:-_KEPT_REVIEWS]:
                del self._reviews[old_id]
            return {"id": review_id, **review.shown()}

    async def judge(self, request: Request) -> Response:
        with self._folder.scratch() as scratch:
            await receive(request, scratch / "body")
            return await answer(lambda: self._judge(scratch / "body"))

    def _review_of(self, request: Request) -> reviews.Review:
        review = self._reviews.get(request.path_params["id"])
        if review is None:
            raise InputError(Fault("review_gone", "the editor no longer holds this review; review its files again"))
        return review

    async def file(self, request: Request) -> Response:
        review = self._review_of(request)
        kind = str((await body_of(request)).get("kind"))

        def work() -> dict[str, Any]:
            with self._without_planning():
                name, data = review.file(kind, self._folder)
            return {"name": name, "base64": base64.b64encode(data).decode()}

        return await answer(work)

    async def missed(self, request: Request) -> Response:
        review = self._review_of(request)

        def work() -> dict[str, Any]:
            with self._without_planning():
                return review.keep_missed(self._folder)

        return await answer(work)

    def keep_views(self, body: dict[str, Any]) -> dict[str, Any]:
        earlier = load_plan_for_its_order(self._folder.file_named(str(body.get("plan"))))
        # The heights of the views are measured from the ground, which the search uses too.
        with self._without_planning():
            values, told = with_kept_views(self._session.values(), self._session.sound_mission(), earlier)
        self._session.change(lambda _: values)
        return told | {"notes": list(map(said, told["notes"]))}


def routes_for(session: Session) -> list[BaseRoute]:
    own = _Handlers(session)
    session.actions["keep_views"] = own.keep_views
    return [
        Route("/api/reviews", own.plans),
        Route("/api/reviews", own.judge, methods=["POST"]),
        Route("/api/reviews/{id}/file", own.file, methods=["POST"]),
        Route("/api/reviews/{id}/missed", own.missed, methods=["POST"]),
    ]
