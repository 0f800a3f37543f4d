"""One page to print and take to the field."""

import base64
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from ...elevation.ground import terrain_credit
from ...geometry.compass import compass_of
from ...geometry.measures.stations import ground_stations
from ...geometry.track import Track
from ...operations.tracks import arrivals, draw_plan, lat_lon_of
from ...plan import Plan
from .figures import battery_left, figures_of

# So many fit on the page.
_MOST_ROUTES = 6
_MOST_TARGETS = 45
_MOST_WARNINGS = 5
_LONGEST_NAME = 24
_LONGEST_WARNING = 260
# What the headings leave of a Letter page, for the picture and the lists.
_ROOM_MM = 210
_LINE_MM = 4.1
_CREDIT_CHARACTERS_A_LINE = 120
_STYLE = """
@page { margin: 12mm; }
body { font: 9pt/1.25 system-ui, sans-serif; max-width: 186mm; margin: auto; overflow-wrap: anywhere; }
h1 { font-size: 14pt; margin: 0; } h2 { font-size: 10pt; margin: 2mm 0 0.5mm; } p { margin: 1mm 0; }
img { display: block; margin: auto; max-width: 100%; }
ul { margin: 0; padding-left: 4mm; } .targets { columns: 3; font-size: 8pt; list-style: none; padding: 0; }
"""


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02d}"


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def _section(title: str, lines: Sequence[str], most: int, kind: str = "") -> str:
    if not lines:
        return ""
    shown: Iterable[str] = lines if len(lines) <= most else [*lines[: most - 1], f"and {len(lines) - most + 1} more"]
    return f'<h2>{title}</h2><ul class="{kind}">{"".join(f"<li>{escape(line)}</li>" for line in shown)}</ul>'


def _route_line(title: str, part: Plan) -> str:
    vehicle = part.mission.vehicle
    line = f"{_cut(title or 'The aircraft', _LONGEST_NAME)}: {vehicle.speed:g} m/s at {vehicle.altitude:g} m, "
    flight = part.route.flight
    if flight is None:
        return f"{line}a tour of {_clock(part.route.tour_time)} and {Track(part).tour_length / 1000:.1f} km"
    if flight.takeoff:
        line += f"launch at {_clock(flight.launch_time)} on {compass_of(flight.takeoff.yaw) % 360:.0f}°, "
    line += f"touchdown at {_clock(flight.touchdown_time)} on {compass_of(flight.landing.yaw) % 360:.0f}°"
    if (share := battery_left(part)) is not None:
        line += f", with {int(100 * share)}% of its battery left"
    return line


def _target_lines(plan: Plan) -> list[str]:
    lines = []
    for number, route in enumerate(plan.routes, 1):
        first: dict[str, float] = {}
        for arrival in arrivals(plan, route=number):
            first.setdefault(arrival.target, arrival.time)
        owner = f"{_cut(plan.titles[number - 1], 10)}, " if len(plan.routes) > 1 else ""
        names = [name for name in dict.fromkeys(route.order) if name in first]
        lines += [f"{owner}{_clock(first[name])} {_cut(name, _LONGEST_NAME)}" for name in names]
    return lines + [f"skipped: {_cut(each.target, _LONGEST_NAME)}" for each in plan.skipped]


def _conditions(plan: Plan) -> str:
    wind = plan.mission.wind
    words = ["Calm air"]
    if wind.speed:
        words = [f"Wind {wind.speed:g} m/s from {(compass_of(wind.towards) + 180) % 360:.0f}°"]
    if plan.mission.origin:
        for name, x, y in ground_stations(plan)[:3]:
            words.append("{} at {:.5f}, {:.5f}".format(_cut(name, _LONGEST_NAME), *lat_lon_of(plan, x, y)))
    return "; ".join(words)


def briefing_page(plan: Plan, plan_name: str, scratch: Path) -> str:
    """Return the briefing as HTML. `plan_name` is the file that the plan is kept in."""
    draw_plan(plan, scratch / "map.png")
    picture = base64.b64encode((scratch / "map.png").read_bytes()).decode()
    figures = figures_of(plan)
    title = escape(f"Briefing: {_cut(plan_name, 60)}")
    totals = f"{_clock(figures.seconds)}, {figures.metres / 1000:.1f} km, about {figures.pictures} pictures"
    routes = list(map(_route_line, plan.titles, plan.parts))
    warnings = [_cut(each, _LONGEST_WARNING) for each in plan.warnings]
    targets = _target_lines(plan)
    # A route or a warning may take two lines, and targets are three to a line.
    lines = 2 * len(routes[:_MOST_ROUTES] + warnings[:_MOST_WARNINGS]) + len(targets[:_MOST_TARGETS]) / 3
    credit = terrain_credit(plan.mission)
    lines += len(credit) / _CREDIT_CHARACTERS_A_LINE
    height = _ROOM_MM - _LINE_MM * lines
    parts = [
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; """,
        f'img-src data:"><title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>',
        f"<p>{totals}. {escape(_conditions(plan))}.</p>",
        f'<img alt="The planned track" style="max-height: {height:.0f}mm" src="data:image/png;base64,{picture}">',
        _section("Flights", routes, _MOST_ROUTES),
        _section("Warnings", warnings, _MOST_WARNINGS),
        _section("Targets, by the time from each route's beginning", targets, _MOST_TARGETS, "targets"),
    ]
    if credit:
        # The picture has it too, but may be printed too small to read.
        parts.append(f"<p><small>{escape(credit)}</small></p>")
    return "".join(parts) + "</html>\n"
