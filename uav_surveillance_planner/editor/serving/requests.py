"""Reads a request's body, and turns the outcome of its work into JSON."""

import json
import os
from collections.abc import AsyncIterator, Callable
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from ...faults import Fault
from ...formats.read.values.documents import parse_json
from ...values import limits
from ...values.errors import InputError, LimitError


def as_json(value: Any, status: int = 200) -> Response:
    return Response(json.dumps(value, default=vars, separators=(",", ":")), status, media_type="application/json")


async def answer(work: Callable[[], Any]) -> Response:
    return await run_in_threadpool(lambda: as_json(work()))


async def _chunks(request: Request, limit: int) -> AsyncIterator[bytes]:
    wording = "that is over the limit of {limit} MiB; copy a larger file to the folder by hand"
    too_large = LimitError(Fault("over_limit", wording, limit=limit // 2**20))
    stated = request.headers.get("content-length", "")
    if stated.isdecimal() and int(stated) > limit:
        raise too_large
    size = 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > limit:
            raise too_large
        yield chunk


async def body_of(request: Request) -> dict[str, Any]:
    data = b"".join([chunk async for chunk in _chunks(request, 4 * limits.MISSION_BYTES)])
    body = parse_json(data.decode(errors="replace") or "{}")
    if not isinstance(body, dict):
        raise InputError(Fault("bad_request", "a request's body must be a JSON object"))
    return body


async def receive(request: Request, path: Path) -> None:
    with open(path, "xb") as file:
        async for chunk in _chunks(request, limits.UPLOAD_BYTES):
            file.write(chunk)
        file.flush()
        os.fsync(file.fileno())
