"""PX4's own log, the .ulg file."""

from collections import defaultdict
from pathlib import Path

from ...faults import Fault
from ...values.errors import InputError
from .series import NO_PLACE, Row, Series, euler_of, yaw_is_from_north

MAGIC = b"ULog"
_ROI_LOCATION = 3
_QUATERNION = tuple(f"q[{index}]" for index in range(4))
_COLUMNS = {
    # `alt` is above sea level, unlike `alt_ellipsoid`.
    "vehicle_global_position": ("lat", "lon", "alt"),
    "home_position": ("alt",),
    "vehicle_attitude": _QUATERNION,
    "gimbal_device_attitude_status": (*_QUATERNION, "device_flags", "received_from_mavlink"),
    "vehicle_roi": ("mode", "lat", "lon"),
    "camera_capture": ("seq", "lat", "lon", "alt", "result"),
    "camera_trigger": ("seq", "feedback"),
    "vehicle_gps_position": ("time_utc_usec",),
    "battery_status": ("remaining",),
}


def _add_camera(series: Series, camera: int, rows: dict[str, list[Row]], home: float) -> None:
    """Add one instance's pictures, triggers and mount."""
    captures = rows["camera_capture"]
    # A result of 0 is a failure, and -1 a camera that does not say.
    pictures = [(time, camera, *rest, rest[-1] - home) for time, *rest, result in captures if result]
    triggers = [(time, camera, seq, *NO_PLACE) for time, seq, is_feedback in rows["camera_trigger"] if not is_feedback]
    if captures:
        series.answering |= {camera}
    else:
        pictures = [(time, camera, seq, *NO_PLACE) for time, seq, is_feedback in rows["camera_trigger"] if is_feedback]
    if not triggers and len(pictures) < len(captures):
        triggers = [(time, camera, seq, *NO_PLACE) for time, seq, *_ in captures]
    series.pictures += pictures
    series.triggers += triggers
    series.mount += [
        (time, camera, *euler_of(*q), yaw_is_from_north(int(flags), bool(is_gimbal)))
        for time, *q, flags, is_gimbal in rows["gimbal_device_attitude_status"]
    ]


def read_ulog(path: Path) -> Series:
    try:
        from pyulog import ULog
    except ImportError:
        raise InputError(Fault("log_unreadable", "a .ulg file needs pyulog: pip install pyulog")) from None

    instances: dict[int, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for topic in ULog(str(path), list(_COLUMNS)).data_list:
        time = topic.data["timestamp"] / 1e6
        # Older releases lack some fields.
        columns = [time, *(topic.data.get(name, 0 * time) for name in _COLUMNS[topic.name])]
        instances[topic.multi_id][topic.name] = list(zip(*(column.tolist() for column in columns), strict=True))
    rows = instances[0]
    places = rows["vehicle_global_position"]
    homes = rows["home_position"] or places
    home = homes[0][-1] if homes else 0.0
    series = Series(
        places=[(*row, row[3] - home) for row in places],
        attitudes=[(time, *euler_of(*q)) for time, *q in rows["vehicle_attitude"]],
        aims=[(time, mode == _ROI_LOCATION, lat, lon) for time, mode, lat, lon in rows["vehicle_roi"]],
        battery=rows["battery_status"],
    )
    for seconds, microseconds in rows["vehicle_gps_position"]:
        series.note_utc(microseconds / 1e6, seconds)
    for instance, own in instances.items():
        _add_camera(series, instance + 1, own, home)
    return series
