"""The HTML of a page to print. All text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
# So many characters stay on one line of a cell, which is enough for any time.
_LONGEST_UNBROKEN = 16
_STYLE = """
@page { margin: 12mm; }
body { font: 9.5pt/1.3 system-ui, sans-serif; max-width: 186mm; margin: auto; overflow-wrap: anywhere; color: #111; }
@media screen { body { padding: 4mm; } section + section { margin-top: 12mm; } }
section + section { break-before: page; }
h1 { font-size: 17pt; margin: 0; }
h2 { font-size: 11pt; margin: 4mm 0 1mm; border-bottom: 0.4mm solid; break-after: avoid; }
p { margin: 1mm 0; }
img { display: block; margin: auto; max-width: 100%; max-height: 175mm; }
table { border-collapse: collapse; width: 100%; }
th, td { padding: 0.6mm 3mm 0.6mm 0; text-align: left; vertical-align: top; border-bottom: 0.1mm solid #ccc; }
th { overflow-wrap: normal; }
th[scope=row] { width: 22mm; }
.unbroken { white-space: nowrap; }
tr, li { break-inside: avoid; }
ul { margin: 0; padding-left: 5mm; }
.small ul { columns: 2; column-gap: 8mm; font-size: 8pt; }
"""


def element(tag: str, text: str) -> str:
    return f"<{tag}>{escape(text)}</{tag}>"


def facts_table(rows: Iterable[tuple[str, str]]) -> str:
    """Return a table whose every row has a heading and its text."""
    cells = (f'<tr><th scope="row">{escape(heading)}</th>{element("td", text)}</tr>' for heading, text in rows)
    return f"<table>{''.join(cells)}</table>"


def _cell(text: str) -> str:
    if len(text) > _LONGEST_UNBROKEN:
        return element("td", text)
    return f'<td class="unbroken">{escape(text)}</td>'


def columns_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table whose headings are repeated on each printed page."""
    head = "".join(element("th", heading) for heading in headings)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def bullets(lines: Iterable[str]) -> str:
    return f"<ul>{''.join(element('li', line) for line in lines)}</ul>"


def small_bullets(lines: Iterable[str]) -> str:
    """Return a list in two columns of small print."""
    return f'<div class="small">{bullets(lines)}</div>'


def page(title: str, sections: Iterable[str]) -> str:
    """Return a whole page, each of whose sections is printed on a new sheet."""
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        element("title", title),
        f"<style>{_STYLE}</style>",
    ]
    body = "".join(f"<section>{section}</section>" for section in sections)
    return f'<!DOCTYPE html><html lang="en"><head>{"".join(head)}</head><body>{body}</body></html>\n'
