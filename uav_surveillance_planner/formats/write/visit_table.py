"""A plan as text for a terminal."""

import math

from ...geometry.compass import compass_of
from ...geometry.geodesy import frame_of
from ...geometry.measures.clearance import heights_above_ground
from ...geometry.measures.clock import launch_time_of, time_text
from ...geometry.measures.imaging import imaging_of
from ...geometry.measures.scans import map_in_words, scans_in_words, scans_of
from ...geometry.measures.schedule import target_numbers, whole_schedule
from ...geometry.measures.viewpoints import viewpoint_misses
from ...geometry.track import Track
from ...values.flight_parts import Airfield
from ...values.mission_parts import SAME_VIEW_METRES
from ...values.plan import Flight, Plan, Slope, flight_in
from ...values.validation import counted, listing
from .timetable import land_by_text, wait_lines, window_lines


def _way(plan: Plan, slope: Slope, airfield: Airfield | None) -> str:
    yaw = slope.yaw
    if plan.mission.origin and airfield:
        yaw -= frame_of(plan).convergence(airfield.x, airfield.y)
    shape = f"over {slope.length:.0f} m" if slope.length else "vertically"
    return f"{abs(slope.climb):.0f} m {shape}, heading {round(compass_of(yaw)) % 360}°"


def _flight_lines(plan: Plan, flight: Flight) -> list[str]:
    mission = plan.mission
    route = plan.route
    lines = []
    if flight.takeoff:
        takeoff = _way(plan, flight.takeoff, mission.launch)
        lines.append(f"launch at {time_text(mission, flight.launch_time)}: climbs {takeoff}")
    lines += wait_lines(plan)
    landing = _way(plan, flight.landing, mission.landing_field)
    lines.append(f"touchdown at {time_text(mission, flight.touchdown_time)}: descends {landing}{land_by_text(plan)}")
    laps = f"{flight.laps} laps of {route.tour_time:.1f} s, " if flight.laps > 1 else ""
    lines.append(f"flight time {flight.flight_time:.1f} s, {laps}{Track(plan).length / 1000:.2f} km")
    lines.append(f"endurance used {flight.endurance_used:.0f} s")
    if endurance := mission.vehicle.endurance:
        left = endurance - flight.endurance_used
        reserve = endurance - mission.usable_endurance
        lines[-1] += f" of {endurance:.0f} s; {left:.0f} s left, and the reserve is {reserve:.0f} s"
    return lines + window_lines(plan)


def gap_percent(plan: Plan) -> str:
    """Return the gap of a plan that has a bound. It is rounded up, so that it claims no more than is proven."""
    return f"{math.ceil(1e4 * (plan.optimality_gap or 0.0)) / 100:.2f}%"


def _times_of_day(plan: Plan) -> list[str]:
    """Return a column that says when each visit of the first lap begins, with its heading. It may be empty."""
    if not (plan.mission.start_time and plan.route.flight):
        return [""] * (1 + len(plan.route.visits))
    times = [time_text(plan.mission, launch_time_of(plan.route) + aloft) for aloft in Track(plan).visit_times]
    width = max(map(len, times))
    return [f"  {text:>{width}}" for text in ("at", *times)]


def _route_table(plan: Plan) -> str:
    has_heights = plan.mission.terrain is not None
    width = max(len(name) for name in (*plan.route.order, "target"))
    height_heading = "height m  " if has_heights else ""
    time_heading, *times_of_day = _times_of_day(plan)
    lines = [f"   #  {'target':<{width}}  arrival s{time_heading}  dwell s  loops  radius m  {height_heading}"]
    imaging = imaging_of(plan)
    scans = scans_of(plan)
    if imaging or scans:
        lines[0] += "cm/px  on target s  "
    misses = viewpoint_misses(plan)
    if misses:
        lines[0] += "off view m  "
    lines[0] += "direction"
    numbers = target_numbers(plan)
    for index, arrival in enumerate(whole_schedule(plan)):
        number = numbers.get(arrival.target.name, 0)
        line = f"{number:>4d}  {arrival.target.name:<{width}}  {arrival.time:>9.1f}{times_of_day[index]}"
        view = f"{arrival.z:>8.0f}  " if has_heights else ""
        if own := imaging.get(arrival.target.name):
            view += f"{100 * own.resolution:>5.2f}  {own.seconds:>11.1f}  "
        elif scan := scans.get(index):
            view += f"{100 * scan.resolution:>5.2f}  {arrival.dwell_time:>11.1f}  "
        elif imaging or scans:
            view += f"{'-':>5}  {'-':>11}  "
        if arrival.target.name in misses:
            view += f"{misses[arrival.target.name]:>10.1f}  "
        elif misses:
            view += f"{'-':>10}  "
        if dwell := arrival.visit.dwell:
            line += f"  {arrival.dwell_time:>7.1f}  {dwell.loops:>5}  {dwell.radius:>8.1f}  {view}{arrival.direction}"
        else:
            line += f"  {'-':>7}  {0:>5}  {'-':>8}  {view}{arrival.direction or 'fly-over'}"
        lines.append(line)
    for name in dict.fromkeys(scan.target.name for scan in scans.values()):
        figures = filter(None, (scans_in_words(plan, scans, name), map_in_words(plan, scans, name)))
        lines.append(f"{name}: {'; '.join(figures)}")
    if has_heights:
        least, greatest = heights_above_ground(plan)
        lines.append(f"height above the ground: least {least:.0f} m, greatest {greatest:.0f} m")
    if plan.route.flight:
        return "\n".join([*lines, *_flight_lines(plan, plan.route.flight)])
    lines.append(f"tour distance {Track(plan).tour_length / 1000:.2f} km")
    lines.append(f"initial time {plan.route.initial_time:.2f} s, tour time {plan.route.tour_time:.2f} s")
    if plan.lower_bound is not None:
        lines.append(f"gap {gap_percent(plan)}: no tour is shorter than the lower bound of {plan.lower_bound:.2f} s")
    return "\n".join(lines)


def times_of(plan: Plan) -> str:
    if plan.mission.is_whole_flight:
        total = sum(flight_in(route).flight_time for route in plan.routes)
        flights = counted(len(plan.routes), "flight")
        last = plan.last_touchdown or 0.0
        when = time_text(plan.mission, last) if plan.mission.start_time else f"{last:.2f} s"
        return f"{flights}, {total:.2f} s in the air, last touchdown at {when}"
    times = [route.tour_time for route in plan.routes]
    if len(times) <= 1:
        return f"initial time {plan.route.initial_time:.2f} s, tour time {times[0]:.2f} s"
    return f"{len(times)} routes, longest tour {max(times):.2f} s, total {sum(times):.2f} s"


def _views_kept(plan: Plan) -> str:
    misses = viewpoint_misses(plan).values()
    moved = [metres for metres in misses if metres > SAME_VIEW_METRES]
    wanted = sum(bool(target.viewpoint) and target.name not in plan.imaged for target in plan.mission.targets)
    line = f"views kept: {len(misses) - len(moved)} of {wanted}"
    if moved:
        line += f"; {len(moved)} moved, by up to {max(moved):.1f} m"
    if wanted > len(misses):
        line += f"; {wanted - len(misses)} skipped"
    return line


def visit_table(plan: Plan) -> str:
    """Return each route's visits, distance and times, and what is left out, as text for a terminal."""
    tables = [_route_table(part) for part in plan.parts]
    if len(tables) > 1 or plan.mission.fleet:
        tables = [f"{title}\n{table}\n" for title, table in zip(plan.titles, tables, strict=True)] + [times_of(plan)]
    worth = {target.name: target.priority for target in plan.mission.targets if target.priority is not None}
    if plan.mission.start_time and plan.mission.is_whole_flight:
        tables.append(
            f"time zero is {plan.mission.start_time.isoformat(' ', 'seconds')}, and all times are in its zone"
        )
    if plan.imaged:
        tables.append(f"imaged already: {listing(plan.imaged)}")
    if worth:
        tables.append(f"priority {plan.priority:g} of {sum(worth.values()):g}; {len(plan.skipped)} skipped")
    for each in plan.skipped:
        cost = "no aircraft can image it" if each.added_time is None else f"would add {each.added_time:.1f} s"
        tables.append(f"  skipped {each.target}: priority {worth.get(each.target, 0):g}, {cost}")
    if plan.mission.has_viewpoints:
        tables.append(_views_kept(plan))
    return "\n".join(tables)
