"""Writes the tables of docs/faults.md from the code's. With --check, it only says whether they are up to date."""

import sys
from pathlib import Path

from reference_pages import write_or_check

from uav_surveillance_planner.faults.codes import SECTIONS

PAGE = Path(__file__).parents[1] / "docs" / "faults.md"
MARK = "<!-- `make docs` writes what follows from uav_surveillance_planner/faults/codes/. -->"
HEAD = "| code | meaning | its remedies |\n|---|---|---|"


def with_tables(page: str) -> str:
    """Return the page with new tables after its mark."""
    paragraphs = [page[: page.index(MARK)] + MARK]
    for title, codes in SECTIONS.items():
        rows = [f"| `{name}` | {code.meaning} | {code.remedy} |" for name, code in codes.items()]
        paragraphs += [f"### {title}", "\n".join([HEAD, *rows])]
    return "\n\n".join(paragraphs) + "\n"


if __name__ == "__main__":
    sys.exit(write_or_check(PAGE, with_tables(PAGE.read_text(encoding="utf-8")), sys.argv[1:]))
