"""The review of geotagged pictures, for flights whose logs are not at hand."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...faults import Fault, Figure
from ...faults.fault import changed
from ...formats.read.features.feature import UnknownKindError
from ...formats.read.pictures.folder import SUFFIXES, geotags_in_folder
from ...formats.read.pictures.geotag import Geotag
from ...formats.read.pictures.table import geotags_in_table
from ...geometry.geodesy import frame_of
from ...review.clock_report import clock_caveats
from ...review.imaging import Verdict
from ...review.logs.log_file import NOT_A_LOG
from ...review.logs.matching import RouteTrack
from ...review.outcome import FlightReview, assess
from ...review.recording import Pictures
from ...review.target_review import TargetReview, target_faults
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission_parts import Target
from ...values.plan import Plan
from .choices import Choices
from .logs import without_folders
from .picture_cameras import by_camera, chosen_camera, lens_faults
from .picture_days import of_the_chosen_day
from .picture_heights import heights_of
from .picture_routes import routes_of
from .picture_track import recording_of_pictures

# A picture farther than this from every route is of some other job.
_FARTHEST_METRES = 1000.0
# Pictures go all round a target if no two neighbours are farther apart than this.
_WIDEST_GAP = math.radians(90)


@dataclass(frozen=True)
class _Placed:
    """A picture in the mission's frame, with the index of the route that took it, and that route's height.

    Its own `height` is NaN until its datum is known.
    """

    geotag: Geotag
    place: complex
    route: int
    metres_off: float
    planned_height: float
    height: float = math.nan


def _read(path: Path, plan: Plan, crs: str | None) -> list[Geotag]:
    if path.is_dir():
        return geotags_in_folder(path)
    if path.suffix.lower() in SUFFIXES:
        raise InputError(Fault("single_picture", "is one picture; give the folder that holds them all"))
    try:
        return geotags_in_table(path, frame_of(plan).origin, crs)
    except UnknownKindError as error:
        wording = NOT_A_LOG.wording + ". Nor is it a table of pictures: {cause}"
        raise InputError(changed(NOT_A_LOG, wording=wording, cause=error.refusals[0])) from None


def _placed(plan: Plan, geotags: Sequence[Geotag], tracks: dict[int, RouteTrack]) -> list[_Placed]:
    lat, lon = np.array([(each.lat, each.lon) for each in geotags]).T
    x, y = frame_of(plan).to_local_unchecked(lat, lon)
    places = np.nan_to_num(x + 1j * y, nan=1e9)
    routes = list(tracks)
    nearest = [track.nearest_to(places) for track in tracks.values()]
    metres = np.array([distances for distances, _ in nearest])
    heights = np.array([track.trace.z[index] for track, (_, index) in zip(tracks.values(), nearest, strict=True)])
    return [
        _Placed(geotags[index], complex(places[index]), routes[best], metres[best, index], heights[best, index])
        for index, best in enumerate(routes_of(places, list(tracks.values())).tolist())
    ]


def _near_the_plan(plan: Plan, geotags: list[Geotag], tracks: dict[int, RouteTrack]) -> list[Geotag]:
    placed = _placed(plan, geotags, tracks)
    far = [each.geotag.name for each in placed if each.metres_off > _FARTHEST_METRES]
    if len(far) == len(placed):
        nearest = min(placed, key=lambda each: each.metres_off)
        raise InputError(
            Fault(
                "nothing_of_the_plan",
                "no picture was taken near this plan; the nearest is {distance:.1f} away, "
                "at lat {lat:.5f}, lon {lon:.5f}",
                distance=Figure(float(nearest.metres_off) / 1000, "km"),
                lat=nearest.geotag.lat,
                lon=nearest.geotag.lon,
            )
        )
    if far:
        check.notice(
            Fault(
                "pictures_left_out",
                "left out {pictures} from far off the plan: {names}",
                pictures=check.counted(len(far), "picture"),
                count=len(far),
                names=check.listing(far),
            )
        )
    return [each.geotag for each in placed if each.metres_off <= _FARTHEST_METRES]


def _of_the_judged_cameras(
    plan: Plan, geotags: list[Geotag], tracks: dict[int, RouteTrack], chosen: int | None
) -> list[_Placed]:
    """Return the pictures of one camera for each aircraft. A camera is that of the aircraft that it was most near."""
    cameras = by_camera(geotags)
    carried: dict[str | None, dict[int, list[Geotag]]] = defaultdict(dict)
    for number, own in cameras.items():
        near = Counter(plan.routes[each.route].aircraft for each in _placed(plan, own, tracks))
        # Pictures that do not name their camera may be of the whole fleet.
        for aircraft in near if not any(own[0].device) else [near.most_common(1)[0][0]]:
            carried[aircraft][number] = own
    judged: dict[int, dict[int, RouteTrack]] = defaultdict(dict)
    for aircraft, own_cameras in carried.items():
        own_tracks = {index: track for index, track in tracks.items() if plan.routes[index].aircraft == aircraft}
        camera = plan.only(min(own_tracks) + 1).mission.vehicle.camera
        is_anothers = chosen in cameras and chosen not in own_cameras
        judged[chosen_camera(own_cameras, camera, None if is_anothers else chosen)].update(own_tracks)
    return [each for number, own_tracks in judged.items() for each in _placed(plan, cameras[number], own_tracks)]


def _goes_round(target: Target, taken: Pictures, numbers: Sequence[int]) -> bool:
    is_own = np.isin(taken.number, numbers)
    bearings = np.sort(np.arctan2(taken.y[is_own] - target.y, taken.x[is_own] - target.x))
    return bool(np.diff(bearings, append=bearings[0] + math.tau).max() <= _WIDEST_GAP)


def _by_pictures_alone(result: TargetReview, target: Target, taken: Pictures | None) -> TargetReview:
    """Judge a point by whether a picture shows it, and for a `full` view whether pictures show it from all round."""
    if target.extent:
        return result
    is_shown = bool(result.pictures)
    is_imaged = is_shown
    if taken and result.pictures and target.view == "full":
        is_imaged = _goes_round(target, taken, result.pictures)
    verdict = Verdict(is_imaged, is_shown, is_shown, 0.0, 0.0)
    return replace(
        result, in_view=is_imaged, camera_seconds=None, arrival=result.arrival or 0.0, verdict=verdict, log_gaps=()
    )


def _without_a_track(review: FlightReview) -> FlightReview:
    """Take from a review all that only a track can tell."""
    given = {target.name: target for target in review.plan.mission.targets}
    targets = tuple(_by_pictures_alone(each, given[each.name], review.recording.pictures) for each in review.targets)
    return replace(
        review,
        targets=targets,
        faults=tuple(target_faults(targets)),
        zone_gaps={},
        least_clearance=None,
        battery=None,
        go_arounds=(),
        touchdown=None,
        safety=None,
    )


def _with_heights(
    plan: Plan, placed: list[_Placed], tracks: dict[int, RouteTrack], given: str | float | None
) -> list[_Placed]:
    planned = np.array([each.planned_height for each in placed])
    on_track = np.array([each.metres_off < tracks[each.route].reach for each in placed])
    heights = heights_of(plan.only(placed[0].route + 1), [each.geotag for each in placed], planned, on_track, given)
    return [replace(each, height=height) for each, height in zip(placed, heights.tolist(), strict=True)]


def _of_the_day(placed: list[_Placed], day: str | None) -> list[_Placed]:
    """Return the pictures of the chosen day. Each aircraft's camera has a clock of its own."""
    by_device = defaultdict(list)
    for each in placed:
        by_device[each.geotag.device].append(each.geotag)
    kept = {geotag for own in by_device.values() for geotag in of_the_chosen_day(own, day)}
    return [each for each in placed if each.geotag in kept]


def _pictures_in(plan: Plan, paths: Sequence[Path], tracks: dict[int, RouteTrack], choices: Choices) -> list[_Placed]:
    """Return the pictures that are judged."""
    geotags = {}
    for path in paths:
        with check.in_file(path):
            geotags[path] = _near_the_plan(plan, _read(path, plan, choices.crs), tracks)
    with check.located(" and ".join(map(str, paths))):
        left = _of_the_judged_cameras(plan, [each for own in geotags.values() for each in own], tracks, choices.camera)
    found = []
    # Each folder or table has a datum of its own.
    for path in paths:
        own = set(geotags[path])
        if placed := [each for each in left if each.geotag in own]:
            with check.in_file(path):
                placed = _of_the_day(placed, choices.day)
                found += _with_heights(plan, placed, tracks, choices.heights)
        left = [each for each in left if each.geotag not in own]
    return found


def _review(route: Plan, track: RouteTrack, placed: list[_Placed], source: str, field_of_view: float) -> FlightReview:
    geotags = [each.geotag for each in placed]
    places = np.array([each.place for each in placed])
    heights = np.array([each.height for each in placed])
    recording, alignment = recording_of_pictures(route, track, geotags, places, heights, source)
    review = _without_a_track(assess(route, recording, alignment, 0.0, field_of_view))
    for caveat in clock_caveats(review):
        check.notice(caveat)
    return review.failed(*lens_faults(geotags, route.mission.vehicle.camera))


def review_pictures(plan: Plan, paths: Sequence[Path], choices: Choices, only: int | None) -> list[FlightReview]:
    """Return a review for each route that some folders or tables have pictures of, or `only` for one route's index."""
    parts = plan.parts
    tracks = {index: RouteTrack(part) for index, part in enumerate(parts)}
    with check.recorded_notices() as shared_notes:
        placed = _pictures_in(plan, paths, tracks, choices)
    if choices.system is not None or choices.since:
        raise InputError(
            Fault(
                "choice_not_needed",
                "pictures need no system id or starting time",
                typed=": --system and --since are for logs",
                choices=["system", "since"],
            )
        )
    where = " and ".join(map(str, paths))
    shown = sorted({each.route for each in placed})
    if only is not None and only not in shown:
        raise InputError(
            Fault("nothing_of_the_plan", "no picture is of {route}", where=[where], route=plan.titles[only])
        )
    source = f"judged by the pictures in {' and '.join(path.resolve().name for path in paths)}"
    reviews = []
    for route in shown if only is None else [only]:
        own = [each for each in placed if each.route == route]
        title = f"{where}, {plan.titles[route]}" if len(shown) > 1 else where
        with check.recorded_notices() as notes, check.located(title):
            review = _review(parts[route], tracks[route], own, source, choices.field_of_view)
        reviews.append(replace(review, caveats=without_folders([*shared_notes, *notes], paths)))
    return reviews
