"""Tells the cameras among some pictures apart, and keeps one picture for each exposure of one of them."""

from collections import Counter
from collections.abc import Sequence

from ...faults import Fault, Figure
from ...faults.fault import changed
from ...formats.read.pictures.geotag import Device, Geotag
from ...values import validation as check
from ...values.camera import Camera
from ...values.errors import InputError

# A lens's true focal length, and a sensor's pixels in use, differ this much from their nominal ones.
_TOLERANCE = 0.1


def _focal_mm(pictures: Sequence[Geotag]) -> float | None:
    return Counter(each.focal_mm for each in pictures).most_common(1)[0][0]


def _is_another(tagged: float, planned: float) -> bool:
    return abs(tagged / planned - 1) > _TOLERANCE


def _differences(pictures: Sequence[Geotag], camera: Camera | None) -> dict[str, str]:
    """Return what the pictures of one camera say of it, with what the mission says, wherever those differ."""
    differences = {}
    focal = _focal_mm(pictures)
    pixels = pictures[0].device.pixels
    if camera and focal and _is_another(focal, camera.focal_mm):
        differences[f"a {focal:g} mm lens"] = f"{camera.focal_mm:g} mm"
    if camera and pixels and _is_another(pixels[0], max(camera.pixels)):
        differences[f"{pixels[0]} by {pixels[1]} pixels"] = f"{camera.pixels[0]} by {camera.pixels[1]}"
    return differences


def _described(number: int, pictures: Sequence[Geotag]) -> str:
    device = pictures[0].device
    facts = [device.model, device.serial and f"serial {device.serial}", " by ".join(map(str, device.pixels))]
    facts.append(f"{check.counted(len(pictures), 'picture')} such as {pictures[0].name}")
    return f"camera {number} ({', '.join(filter(None, facts))})"


def _one_for_each_exposure(pictures: list[Geotag]) -> list[Geotag]:
    """Keep one band of a camera that writes a file for each, and one of the pictures that share a place."""
    bands = Counter(each.band for each in pictures)
    band = bands.most_common(1)[0][0]
    if len(bands) > 1:
        check.notice(
            Fault(
                "pictures_left_out",
                "each exposure has a file for each of {bands} bands, so only {band} is counted",
                bands=len(bands),
                band=check.shown(band),
            )
        )
    exposures: dict[tuple[float, ...], Geotag] = {}
    for each in pictures:
        if each.band == band:
            exposures.setdefault((round(each.lat, 7), round(each.lon, 7), round(each.altitude or 0.0)), each)
    if repeats := bands[band] - len(exposures):
        check.notice(
            Fault(
                "pictures_left_out",
                "left out {pictures} whose place is exactly that of another",
                pictures=check.counted(repeats, "picture"),
                count=repeats,
            )
        )
    return list(exposures.values())


def lens_faults(pictures: Sequence[Geotag], camera: Camera | None) -> list[Fault]:
    """Return a fault if some pictures were taken through another lens than the one whose footprints are judged."""
    focal = _focal_mm(pictures)
    if not (camera and focal and _is_another(focal, camera.focal_mm)):
        return []
    return [
        Fault(
            "other_lens",
            "the pictures have a {tagged} lens, and the mission's camera {planned}, "
            "so their true footprints and resolution are not those that were judged",
            tagged=Figure(focal, "mm"),
            planned=Figure(camera.focal_mm, "mm"),
        )
    ]


def by_camera(geotags: Sequence[Geotag]) -> dict[int, list[Geotag]]:
    """Return each camera's exposures. The cameras are numbered from 1, in the order in which they are met."""
    found: dict[Device, list[Geotag]] = {}
    for each in geotags:
        found.setdefault(each.device, []).append(each)
    return {number: _one_for_each_exposure(pictures) for number, pictures in enumerate(found.values(), 1)}


def chosen_camera(cameras: dict[int, list[Geotag]], camera: Camera | None, chosen: int | None) -> int:
    """Return which of an aircraft's cameras is judged: the one chosen, or else the only one that fits the mission's."""
    described = "; ".join(_described(number, pictures) for number, pictures in cameras.items())
    if chosen is not None and chosen not in cameras:
        raise InputError(
            Fault(
                "camera_unclear",
                "has no pictures of camera {camera}, but of {held}",
                camera=chosen,
                held=described,
                cameras=list(cameras),
            )
        )
    if chosen is None:
        fitting = [number for number, pictures in cameras.items() if not _differences(pictures, camera)]
        held = Fault(
            "camera_unclear",
            "holds the pictures of {count} cameras: {held}",
            typed=". Choose one with --camera",
            count=len(cameras),
            held=described,
            cameras=list(cameras),
        )
        if len(cameras) > 1 and len(fitting) != 1:
            raise InputError(held)
        chosen = (fitting or list(cameras))[0]
        if len(cameras) > 1:
            wording = held.wording + ". Only camera {camera} fits the mission's, and is judged"
            typed = "; choose with --camera"
            check.notice(changed(held, code="camera_assumed", wording=wording, typed=typed, camera=chosen))
    for tagged, planned in _differences(cameras[chosen], camera).items():
        check.notice(
            Fault(
                "other_camera",
                "the pictures have {tagged}, but are judged as the mission's camera, which has {planned}",
                tagged=tagged,
                planned=planned,
            )
        )
    return chosen
