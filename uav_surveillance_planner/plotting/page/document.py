"""Puts the page together."""

import base64
import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from string import Template
from typing import Any

from ...formats.files import FilePath, write_atomically
from ...review.outcome import FlightReview
from ...values.plan import Plan
from .content import page_content

WEB_FILES = Path(__file__).parent / "web"
# Each comes after those that it imports.
_MODULES = (
    "dom",
    "maps",
    "labels",
    "layers",
    "profile",
    "aircraft",
    "playback",
    "schedule",
    "review_view",
    "plan_view",
    "saved/page",
)


def leaflet_file(name: str) -> str:
    """Return Leaflet's script or its styles."""
    from xstatic.pkg import leaflet

    text = Path(leaflet.BASE_DIR, name).read_text(encoding="utf-8")
    # The source map and the stock icons are other files, which the page does without.
    return re.sub(r"//# sourceMappingURL=.*|url\(images/[^)]*\)", "", text)


def _script() -> str:
    """Return the page's modules as one script, since a page that is one file has nowhere to import from."""
    modules = "\n".join((WEB_FILES / f"{name}.js").read_text(encoding="utf-8") for name in _MODULES)
    joined = re.sub(r"(?m)^import [^;]*;$|^export ", "", modules)
    return f'{leaflet_file("leaflet.js")};\n(() => {{\n"use strict";\n{joined}}})();'


def _style() -> str:
    sheets = [(WEB_FILES / name).read_text(encoding="utf-8") for name in ("plan_view.css", "saved/page.css")]
    return leaflet_file("leaflet.css") + "".join(sheets)


def page_text(content: dict[str, Any]) -> str:
    """Return the page that shows some `page_content`."""
    script = _script()
    return Template((WEB_FILES / "saved/page.html").read_text(encoding="utf-8")).substitute(
        style=_style(),
        # No name can close the element that holds it, and no other script may run.
        content=json.dumps(content, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def write_page(plan: Plan, path: FilePath, flights: Sequence[FlightReview] = ()) -> None:
    write_atomically(path, page_text(page_content(plan, flights)))
