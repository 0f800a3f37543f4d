"""A picture's EXIF and XMP tags. Only the head of its file is read."""

import contextlib
import math
import warnings
from collections.abc import Mapping
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, BinaryIO, Literal

from PIL import ExifTags, Image, JpegImagePlugin

from ....faults import Fault
from ....values.errors import InputError
from ..values.documents import parse_xml
from .geotag import Angles, Device, Geotag, Pointing, pointing_of

_JPEG = b"\xff\xd8"
# Most raw formats are TIFF files within.
_TIFF = (b"II*\0", b"MM\0*")
_XMP_SEGMENT = b"http://ns.adobe.com/xap/1.0/\0"
_XMP_TAG = 700
_Tag = ExifTags.Base
_Gps = ExifTags.GPS
Xmp = Mapping[str, str]


def _number(value: Any) -> float | None:
    """Return a tag's number, or None if it holds none. Some cameras write a fraction in XMP."""
    top, _, bottom = value.partition("/") if isinstance(value, str) else (value, "", "")
    try:
        number = float(top) / float(bottom or 1)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return number if math.isfinite(number) else None


def _text(value: Any) -> str:
    text = value.decode("latin-1") if isinstance(value, bytes) else str(value or "")
    return "".join(filter(str.isprintable, text)).strip()


def _xmp_values(packet: bytes | str) -> dict[str, str]:
    """Return XMP's values by their names alone, since makers differ in their namespaces.

    Those of MicaSense's light sensor begin with "DLS", for they are in radians under the camera's own names.
    """
    text = packet if isinstance(packet, str) else packet.decode(errors="replace")
    # The parser takes the namespaces off elements, and leaves them on attributes.
    text = text[text.find("<") : text.rfind(">") + 1].replace("<DLS:", "<DLS").replace("</DLS:", "</DLS")
    values: dict[str, str] = {}
    with contextlib.suppress(InputError):
        root = parse_xml(text)
        for element in root.iter():
            for key, value in (*element.attrib.items(), (element.tag, "".join(element.itertext()))):
                namespace, _, name = key.rpartition("}")
                values.setdefault(f"DLS{name}" if "/DLS/" in namespace else name, value.strip())
    return values


def _angles(xmp: Xmp, pattern: str, degrees_in_unit: float = 1.0) -> Angles | None:
    yaw, pitch, roll = (_number(xmp.get(pattern.format(axis))) for axis in ("Yaw", "Pitch", "Roll"))
    if yaw is None or pitch is None:
        return None
    return Angles(yaw * degrees_in_unit, pitch * degrees_in_unit, (roll or 0.0) * degrees_in_unit)


def _pointing(xmp: Xmp, make: str) -> Pointing | None:
    # DJI's and Autel's, and then Parrot's.
    if angles := _angles(xmp, "Gimbal{}Degree") or _angles(xmp, "Camera{}Degree"):
        return pointing_of(angles, from_horizon=True)
    # Pix4D's names, which most makers of mapping aircraft use. senseFly counts its roll the other way.
    if angles := _angles(xmp, "{}"):
        return pointing_of(angles._replace(roll=-angles.roll) if "sensefly" in make.lower() else angles)
    return None


def _airframe(xmp: Xmp) -> Angles | None:
    return _angles(xmp, "Flight{}Degree") or _angles(xmp, "Irradiance{}") or _angles(xmp, "DLS{}", math.degrees(1))


def _degrees(gps: Mapping[int, Any], tag: int, side_tag: int) -> float | None:
    given = gps.get(tag)
    parts = [_number(part) for part in (given if isinstance(given, tuple) else (given,))]
    if parts[0] is None:
        return None
    degrees = sum((part or 0.0) / 60**index for index, part in enumerate(parts))
    return -abs(degrees) if _text(gps.get(side_tag)).upper().startswith(("S", "W")) else degrees


def _altitude(gps: Mapping[int, Any], xmp: Xmp) -> float | None:
    metres = _number(gps.get(_Gps.GPSAltitude))
    if metres is None:
        return _number(xmp.get("AbsoluteAltitude"))
    return -abs(metres) if gps.get(_Gps.GPSAltitudeRef) in (1, b"\x01") else metres


def _datum(xmp: Xmp) -> Literal["ellipsoid"] | None:
    """EXIF calls every altitude one above sea level, so only XMP's word counts."""
    is_ellipsoidal = xmp.get("AltitudeType") == "RtkAlt" or xmp.get("VertCS", "").lower() == "ellipsoidal"
    return "ellipsoid" if is_ellipsoidal else None


def _time(tags: Mapping[int, Any]) -> float | None:
    text = _text(tags.get(_Tag.DateTimeOriginal) or tags.get(_Tag.DateTime))
    try:
        taken = datetime.strptime(text, "%Y:%m:%d %H:%M:%S")
    except ValueError:
        return None
    fraction = _number(f"0.{_text(tags.get(_Tag.SubsecTimeOriginal) or tags.get(_Tag.SubsecTime))}")
    return taken.replace(tzinfo=timezone.utc).timestamp() + (fraction or 0.0)


def _device(tags: Mapping[int, Any], size: tuple[Any, Any]) -> Device:
    make = _text(tags.get(_Tag.Make))
    model = _text(tags.get(_Tag.Model))
    name = model if model.lower().startswith(make.lower()) else f"{make} {model}".strip()
    pixels = sorted((side for side in size if isinstance(side, int)), reverse=True)
    return Device(name, _text(tags.get(_Tag.BodySerialNumber)), tuple(pixels) if len(pixels) == 2 else ())


def _read(name: str, file: BinaryIO) -> Geotag | None:
    head = file.read(4)
    file.seek(0)
    if head.startswith(_JPEG):
        # `Image.open` would refuse a picture of very many pixels, though none is decoded.
        picture = JpegImagePlugin.JpegImageFile(file)
        exif = picture.getexif()
        packets = (data.removeprefix(_XMP_SEGMENT) for _, data in picture.applist if data.startswith(_XMP_SEGMENT))
        packet = next(packets, b"")
    elif head in _TIFF:
        picture = None
        exif = Image.Exif()
        exif.load_from_fp(file)
        packet = exif.get(_XMP_TAG, b"")
    else:
        raise InputError(Fault("unknown_format", "is neither JPEG nor TIFF"))
    tags = {**exif, **exif.get_ifd(ExifTags.IFD.Exif)}
    gps = exif.get_ifd(ExifTags.IFD.GPSInfo)
    lat = _degrees(gps, _Gps.GPSLatitude, _Gps.GPSLatitudeRef)
    lon = _degrees(gps, _Gps.GPSLongitude, _Gps.GPSLongitudeRef)
    # A camera with no fix writes zeros, or marks its last place as void.
    if lat is None or lon is None or abs(lat) > 90 or not (lat or lon) or _text(gps.get(_Gps.GPSStatus)) == "V":
        return None
    xmp = _xmp_values(bytes(packet) if isinstance(packet, tuple) else packet) if packet else {}
    # A raw file's first picture is often its thumbnail.
    width = tags.get(_Tag.ExifImageWidth, tags.get(_Tag.ImageWidth))
    height = tags.get(_Tag.ExifImageHeight, tags.get(_Tag.ImageLength))
    device = _device(tags, picture.size if picture else (width, height))
    return Geotag(
        name=name,
        lat=lat,
        lon=lon,
        altitude=_altitude(gps, xmp),
        datum=_datum(xmp),
        above_launch=_number(xmp.get("RelativeAltitude")),
        time=_time(tags),
        pointing=_pointing(xmp, device.model),
        airframe=_airframe(xmp),
        device=device,
        focal_mm=_number(tags.get(_Tag.FocalLength)) or None,
        band=xmp.get("BandName", ""),
    )


def read_geotag(path: Path, name: str) -> Geotag | None:
    """Return a picture's geotag, or None if it has none. Raise `InputError` if the file cannot be read."""
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            # Pillow warns of odd tags that do not matter here.
            warnings.simplefilter("ignore")
            return _read(name, file)
    except Exception as error:  # It raises whatever a damaged byte leads to.
        raise InputError(
            Fault("file_malformed", "{file}: cannot be read ({detail})", file=name, detail=type(error).__name__)
        ) from None
