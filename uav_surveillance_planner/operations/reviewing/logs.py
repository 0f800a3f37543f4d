"""The review of some logs: each stay in the air goes to the route that it flew, and each route is judged once."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from ...faults import Fault, Subject
from ...faults.fault import changed
from ...geometry.geodesy import frame_of
from ...geometry.sight import aimed_targets
from ...review.alignment import Alignment, align
from ...review.clock_report import clock_caveats
from ...review.logs.joining import in_order_flown, joined, without_idle
from ...review.logs.log_file import read_boots, system_unclear
from ...review.logs.matching import RouteTrack, cut_between_routes, route_of
from ...review.logs.merging import without_repeats
from ...review.logs.recordings import recording_of
from ...review.logs.stays import Stay, stays_of
from ...review.outcome import FlightReview, assess
from ...review.safety.log_gaps import gaps_in
from ...values import validation as check
from ...values.errors import InputError
from ...values.plan import Plan
from .choices import Choices

_ANY_SYSTEM = range(256)
# A flight that follows no route, but comes this near to one, may have flown again what that route missed.
_NEAR_METRES = 500.0


def _logs_of(stays: Sequence[Stay]) -> list[str]:
    return list(dict.fromkeys(log for stay in stays for log in stay.boot.logs))


class _Sorter:
    """Gives stays to a plan's routes, which it knows by their index."""

    def __init__(self, plan: Plan, systems: Sequence[int | None]) -> None:
        self._systems = systems
        self.parts = plan.parts
        self.tracks = [RouteTrack(part) for part in self.parts]

    def open_to(self, system: int | None) -> dict[int, RouteTrack]:
        """Return the routes that an aircraft with this system id may have flown."""
        wanted = system if system in self._systems else None
        return {index: track for index, track in enumerate(self.tracks) if not system or self._systems[index] == wanted}

    def _followed(self, stays: list[Stay], first: int) -> dict[Stay, int | None]:
        """Return the route that each stay follows. In doubt, they are of the routes in order from `first`."""
        followed: dict[Stay, int | None] = {}
        expected = first
        latest = first
        for whole in stays:
            tracks = self.open_to(whole.boot.series.system)
            for stay in cut_between_routes(whole, list(tracks.values())):
                route = route_of(stay, tracks, latest if stay.goes_on else expected)
                followed[stay] = route
                if route is not None:
                    latest = route
                    expected = route + 1
        return followed

    def _route_for_strays(self, stays: list[Stay], expected: int, shown: Collection[int]) -> int | None:
        """Return the route for a log that follows none: its turn's, unless another log shows that, or the nearest."""
        tracks = self.open_to(stays[0].boot.series.system)
        if expected in tracks and expected not in shown:
            return expected
        metres = {index: min(track.metres_from(stay) for stay in stays) for index, track in tracks.items()}
        nearest = min(metres, key=metres.__getitem__)
        return nearest if metres[nearest] < _NEAR_METRES else None

    def by_route(self, stays: list[Stay], first: int) -> dict[int, list[Stay]]:
        """Return each route's stays. What follows no route is still judged for its safety, with its neighbour."""
        followed = self._followed(stays, first)
        by_aircraft: dict[tuple[str, int | None], list[Stay]] = defaultdict(list)
        for stay in followed:
            by_aircraft[stay.boot.logs[0], stay.boot.series.system].append(stay)
        logs = list(dict.fromkeys(log for log, _ in by_aircraft))
        shown = {route for route in followed.values() if route is not None}
        useful = {stay.boot.logs[0] for stay, route in followed.items() if route is not None}
        found: dict[int, list[Stay]] = defaultdict(list)
        for (log, _), own in by_aircraft.items():
            route = next((followed[stay] for stay in own if followed[stay] is not None), None)
            if route is None and log in useful:
                # It is another aircraft that the ground station heard.
                continue
            if route is None:
                route = self._route_for_strays(own, first + logs.index(log), shown)
            if route is None:
                check.notice(
                    Fault(
                        "log_left_out",
                        "shows none of this plan's routes, and is left out",
                        where=[log],
                        subjects=[Subject("file", log)],
                    )
                )
                continue
            shown.add(route)
            for stay in own:
                if (own_route := followed[stay]) is not None:
                    route = own_route
                found[route].append(stay)
        return dict(found)


def _systems_to_read(plan: Plan, systems: Sequence[int | None], only: int | None) -> Collection[int] | None:
    """Return the system ids of the aircraft that are wanted of a ground station's log; None if it must hold one."""
    wanted = systems if only is None else [systems[only]]
    if None not in wanted:
        return [system for system in wanted if system]
    return _ANY_SYSTEM if len({route.aircraft for route in plan.routes}) > 1 else None


def _with_lacks_noticed(review: FlightReview, alignment: Alignment, require_pictures: bool) -> FlightReview:
    """Give notice of what a log lacks, and return its review with any fault for that."""
    recording = review.recording
    camera = review.plan.mission.vehicle.camera
    if not len(review.tour.time):
        check.notice(Fault("plan_not_joined", "never joins this plan's track"))
    elif alignment.joins_late:
        check.notice(
            Fault("plan_joined_late", "joins the plan after its start; if another log holds the beginning, give both")
        )
    elif not review.laps and review.tour.time[-1] in [start for start, _ in gaps_in(recording.samples.time)]:
        check.notice(Fault("plan_end_not_recorded", "has a gap before the tour is closed, so its end is not recorded"))
    elif not review.laps:
        check.notice(Fault("plan_left_early", "ends or leaves the plan before the tour is closed"))
    for caveat in clock_caveats(review):
        check.notice(caveat)
    if recording.pictures is None and require_pictures:
        return review.failed(Fault("no_pictures", "the log holds no pictures"))
    if recording.pictures is None:
        check.notice(Fault("no_pictures", "holds no pictures, so only the view is judged"))
    elif not recording.boresight and camera is None:
        check.notice(
            Fault("pointing_unknown", "does not say where the camera pointed, so any picture taken in view counts")
        )
    elif not recording.boresight and camera and not camera.fixed:
        check.notice(
            Fault(
                "pointing_unknown",
                "does not say where the camera pointed, so any picture in view and within its limits counts",
            )
        )
    if camera and not recording.attitude:
        check.notice(Fault("attitudes_estimated", "holds no attitudes, so they are estimated from the track"))
    return review


def _review(route: Plan, stays: list[Stay], choices: Choices, title: str | None) -> FlightReview:
    """Judge one route by its stays, which are in the order flown. `title` tells it from other routes of the logs."""
    logs = _logs_of(stays)
    source = f"flown as logged in {' and '.join(Path(log).name for log in logs)}"
    with check.located(" and ".join(logs) + (f", {title}" if title else "")):
        heard = sorted({stay.boot.series.system or 0 for stay in stays} - {0})
        if len(heard) > 1 and len(logs) == 1:
            raise InputError(system_unclear(heard))
        whole = joined(stays)
        recording = recording_of(whole.series, frame_of(route), source, [*aimed_targets(route.mission).values()])
        recording = replace(recording, utc=whole.utc_at(recording.samples.time))
        alignment = align(route, recording.samples, whole.starts)
        review = assess(route, recording, alignment, 0.0, choices.field_of_view)
        if whole.starts and review.battery:
            check.notice(
                Fault(
                    "several_flights",
                    "holds several flights; the touchdown, the time in the air and the battery are of the last",
                )
            )
        return _with_lacks_noticed(review, alignment, choices.require_pictures)


def _stays_in(plan: Plan, logs: Sequence[Path], systems: Collection[int] | None, choices: Choices) -> list[Stay]:
    frame = frame_of(plan)
    boots = [boot for log in logs for boot in read_boots(log, frame, systems, choices.since, choices.camera)]
    # Only a VTOL can stand still in the air, so its way of telling the ground is safe for all.
    route = max(plan.parts, key=lambda part: bool(part.mission.vehicle.hover))
    return [stay for boot in without_repeats(boots, frame) for stay in stays_of(boot, route)]


def _only(found: dict[int, list[Stay]], route: int, titles: Sequence[str]) -> dict[int, list[Stay]]:
    """Return one route's stays. If the logs show only other routes, the user's word is taken, and they are judged."""
    if route in found:
        return {route: found[route]}
    stays = [stay for own in found.values() for stay in own]
    others = check.listing(titles[index] for index in sorted(found))
    check.notice(
        Fault(
            "other_route_flown",
            "looks like a flight of {others}, and not of {route}",
            where=[" and ".join(_logs_of(stays))],
            subjects=[Subject("route", titles[route])],
            others=others,
            route=titles[route],
        )
    )
    return {route: stays}


def review_logs(
    plan: Plan, logs: Sequence[Path], systems: Sequence[int | None], choices: Choices, first: int, *, is_only: bool
) -> list[FlightReview]:
    """Return a review for each route that some logs show, in the order flown.

    `systems` are the routes' MAVLink system ids. `first` is the index of the route that the first log is thought to
    show. If that `is_only`, no other route is judged.
    """
    if choices.heights is not None or choices.crs is not None or choices.day is not None:
        raise InputError(
            Fault(
                "choice_not_needed",
                "a log needs no day, heights or grid",
                typed=": --day, --heights and --crs are for pictures and tables of them",
                choices=["day", "heights", "crs"],
            )
        )
    sorter = _Sorter(plan, systems)
    wanted = [choices.system] if choices.system else _systems_to_read(plan, systems, first if is_only else None)
    with check.recorded_notices() as shared_notes:
        found = sorter.by_route(_stays_in(plan, logs, wanted, choices), first)
        if not found:
            raise InputError(
                Fault("nothing_of_the_plan", "no log shows any of {routes}", routes=check.listing(plan.titles))
            )
        if is_only:
            found = _only(found, first, plan.titles)
    progress = {stay: index + sorter.tracks[index].progress(stay) for index, own in found.items() for stay in own}
    ends = {}
    reviews = {}
    for index in sorted(found):
        stays = without_idle(in_order_flown(found[index], progress.__getitem__))
        ends[stays[-1]] = index
        title = plan.titles[index] if len(found) > 1 else None
        with check.recorded_notices() as notes:
            review = _review(sorter.parts[index], stays, choices, title)
        reviews[index] = replace(review, caveats=without_folders([*shared_notes, *notes], logs))
    return [reviews[ends[stay]] for stay in in_order_flown(list(ends), progress.__getitem__)]


def without_folders(notes: Sequence[Fault], files: Sequence[Path]) -> tuple[Fault, ...]:
    """Return some notices with each file called by its name alone, for a page that others may be sent."""
    names = {str(file): file.name or str(file) for file in files}

    def shortened(place: str) -> str:
        """A place may list several files, and a route."""
        for path in sorted(names, key=len, reverse=True):
            place = place.replace(path, names[path], 1)
        return place

    def named(subject: Subject) -> Subject:
        return Subject("file", shortened(subject.name)) if subject.kind == "file" else subject

    return tuple(changed(note, where=map(shortened, note.where), subjects=map(named, note.subjects)) for note in notes)
