"""Writes the tables of docs/parameters.md from the code's. With --check, it only says whether they are up to date."""

import sys
from pathlib import Path

from reference_pages import write_or_check

from uav_surveillance_planner.autopilot.firmware import AUTOPILOTS
from uav_surveillance_planner.autopilot.parameters.allowed import Allowed
from uav_surveillance_planner.autopilot.parameters.conditions import ALWAYS, NEVER
from uav_surveillance_planner.autopilot.parameters.rows import Row
from uav_surveillance_planner.autopilot.parameters.table import TABLE

PAGE = Path(__file__).parents[1] / "docs" / "parameters.md"
FIRST_MARK = "<!-- `make docs` writes what follows from uav_surveillance_planner/autopilot/parameters/. -->"
LAST_MARK = "<!-- The tables end here. -->"
HEAD = "| parameter | stock | must be | when | otherwise | `--set-params` |\n|---|---|---|---|---|---|"


def _name(row: Row) -> str:
    text = f"`{row.name}`"
    if row.older:
        unit = "" if row.older.scale == 1 else f", × {row.older.scale}"
        text += f" (before {row.older.before}, `{row.older.name}`{unit})"
    if row.since:
        text += f" (from {row.since})"
    return text


def _values(row: Row) -> str:
    if isinstance(row.values, Allowed):
        return str(row.values).removeprefix("= ").replace("!=", "not")
    if row.fraction_of:
        return f"{row.values.text} of `{row.fraction_of}`"
    return row.values.text


def _when(row: Row) -> str:
    parts = [] if row.when is ALWAYS and row.only_if else [row.when.text]
    for condition in row.only_if:
        parts.append(f"if {' or '.join(f'`{name}`' for name in condition.names)} {condition.allowed}")
    return ", ".join(parts)


def _otherwise(row: Row) -> str:
    if row.vital is NEVER:
        return row.reason
    if row.vital is ALWAYS:
        return f"**vital**: {row.reason}"
    return f"**vital {row.vital.text}**: {row.reason}"


def _setting(row: Row) -> str:
    if row.is_settable:
        return "sets it; then reboot" if row.needs_reboot else "sets it"
    return ", ".join(f"{wrong:g} becomes {right:g}" for wrong, right in row.corrections.items())


def _line(row: Row) -> str:
    cells = [_name(row), f"{row.stock:g}", _values(row), _when(row), _otherwise(row), _setting(row)]
    return f"| {' | '.join(cells)} |"


def with_tables(page: str) -> str:
    """Return the page with new tables between its marks."""
    paragraphs = [page[: page.index(FIRST_MARK)] + FIRST_MARK]
    for name, topics in TABLE.items():
        paragraphs.append(f"## {AUTOPILOTS[name].title}")
        for title, rows in topics.items():
            paragraphs += [f"### {title}", "\n".join([HEAD, *map(_line, rows)])]
    return "\n\n".join([*paragraphs, page[page.index(LAST_MARK) :]])


if __name__ == "__main__":
    sys.exit(write_or_check(PAGE, with_tables(PAGE.read_text(encoding="utf-8")), sys.argv[1:]))
