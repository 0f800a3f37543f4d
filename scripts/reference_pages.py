"""What the scripts that write the manual's reference pages share."""

from pathlib import Path


def write_or_check(page: Path, text: str, arguments: list[str]) -> str | None:
    """Write a page, or with `--check` only compare it. Return what is wrong, if anything."""
    if arguments != ["--check"]:
        page.write_text(text, encoding="utf-8")
    elif page.read_text(encoding="utf-8") != text:
        return f"docs/{page.name} is out of date; run 'make docs'"
    return None
