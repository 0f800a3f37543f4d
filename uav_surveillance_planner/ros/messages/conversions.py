"""Mission values to and from messages."""

import math
from collections.abc import Iterable

from geometry_msgs.msg import Point, PoseStamped, Quaternion, Vector3
from geometry_msgs.msg import Pose as PoseMessage
from nav_msgs.msg import Odometry
from scipy.spatial.transform import Rotation
from std_msgs.msg import Header

from ... import msg
from ...faults import Fault
from ...values import limits
from ...values import validation as check
from ...values.errors import InputError
from ...values.mission_parts import Origin, Pose, Target, Vehicle
from .places import LocationReader

_VIEWS = {msg.Target.VIEW_ANY: "any", msg.Target.VIEW_ANGLE: "angle", msg.Target.VIEW_FULL: "full"}
# Below this ground speed in m/s, a velocity's direction is noise.
_MOVING = 3.0


def point_message(x: float, y: float, z: float = 0.0) -> Point:
    return Point(x=float(x), y=float(y), z=float(z))


def pose_message(x: float, y: float, z: float, yaw: float) -> PoseMessage:
    return PoseMessage(
        position=point_message(x, y, z), orientation=Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    )


def rotation_of(orientation: Quaternion) -> Rotation:
    parts = [check.number(f"orientation.{axis}", getattr(orientation, axis), -2, 2) for axis in "xyzw"]
    if math.hypot(*parts) < 1e-3:
        raise InputError(Fault("wrong_message", "orientation is all zeros, which is no rotation"))
    return Rotation.from_quat(parts)


def pose_from(message: PoseStamped | Odometry) -> Pose:
    """Return a message's pose. Moving odometry gives the ground track's direction, which in wind is not the nose's."""
    pose = message.pose.pose if isinstance(message, Odometry) else message.pose
    attitude = rotation_of(pose.orientation)
    east, north, _ = attitude.apply([1.0, 0.0, 0.0])
    if isinstance(message, Odometry):
        body = [check.number(f"twist.linear.{axis}", getattr(message.twist.twist.linear, axis)) for axis in "xyz"]
        velocity = attitude.apply(body)[:2]
        if math.hypot(*velocity) > _MOVING:
            east, north = velocity
    return Pose(pose.position.x, pose.position.y, math.atan2(north, east))


def odometry_from(pose: PoseStamped, velocity: Vector3) -> Odometry:
    """Join a pose and a velocity along the axes of the pose's frame. Odometry has its velocity along the body's."""
    in_frame = [check.number(f"twist.linear.{axis}", getattr(velocity, axis)) for axis in "xyz"]
    forward, left, up = rotation_of(pose.pose.orientation).inv().apply(in_frame).tolist()
    odometry = Odometry(header=pose.header)
    odometry.pose.pose = pose.pose
    odometry.twist.twist.linear = Vector3(x=forward, y=left, z=up)
    return odometry


def _check_radians(message: object, most: float, *fields: str) -> None:
    for field in fields:
        angle = check.number(field, getattr(message, field))
        if abs(angle) > most:
            raise InputError(
                Fault(
                    "wrong_message",
                    "{field} is {angle:g}, but angles are radians: {angle:g}° is {radians:.4f}",
                    field=field,
                    angle=angle,
                    radians=math.radians(angle),
                )
            )


def vehicle_from(message: msg.Vehicle) -> Vehicle:
    with check.located("vehicle"):
        _check_radians(message, math.pi, "max_bank")
        if message.max_bank and message.turn_radius:
            raise InputError(Fault("wrong_message", "give turn_radius or max_bank, not both"))
        if message.max_bank:
            return Vehicle.from_bank(message.speed, message.max_bank, message.altitude)
        return Vehicle(message.speed, message.turn_radius, message.altitude)


def vehicle_fields(vehicle: Vehicle) -> dict[str, float]:
    """Return what its message holds."""
    return {"speed": vehicle.speed, "turn_radius": vehicle.turn_radius, "altitude": vehicle.altitude}


def height_in(message: PoseStamped | Odometry) -> float:
    return check.coordinate("z", (message.pose.pose if isinstance(message, Odometry) else message.pose).position.z)


def _target_from(message: msg.Target, places: LocationReader) -> Target:
    if message.view not in _VIEWS:
        raise InputError(
            Fault("wrong_message", "view must be VIEW_ANY, VIEW_ANGLE or VIEW_FULL, not {view}", view=message.view)
        )
    if not message.tilt_max:
        raise InputError(
            Fault("wrong_message", "tilt_max is not set; give tilt_min and tilt_max in radians, such as 0.39 and 1.18")
        )
    if not message.tilt_min:
        raise InputError(Fault("wrong_message", "tilt_min is not set; give it in radians, such as 0.39"))
    _check_radians(message, math.pi, "tilt_min", "tilt_max")
    _check_radians(message, 2 * math.tau, "azimuth_from", "azimuth_to")
    azimuth = (message.azimuth_from, message.azimuth_to)
    turn = places.convergence(message.location)
    has_azimuth = message.view == msg.Target.VIEW_ANGLE or any(azimuth)
    return Target(
        message.name,
        *places.point(message.location),
        tilt=(check.number("tilt_min", message.tilt_min), check.number("tilt_max", message.tilt_max)),
        view=_VIEWS[message.view],
        azimuth=(azimuth[0] + turn, azimuth[1] + turn) if has_azimuth else None,
        loops=message.loops,
        dwell_time=message.dwell_time,
    )


def targets_from(message: msg.TargetArray, places: LocationReader) -> list[Target]:
    check.whole("the number of targets", len(message.targets), 0, limits.TARGETS)
    targets = []
    for number, target in enumerate(message.targets, 1):
        with check.located(f"target {check.shown(target.name) if target.name else number}"):
            targets.append(_target_from(target, places))
    return targets


def target_message(target: Target) -> msg.Target:
    azimuth_from, azimuth_to = target.azimuth or (0.0, 0.0)
    return msg.Target(
        name=target.name,
        location=msg.Location(x=target.x, y=target.y),
        view=next(code for code, view in _VIEWS.items() if view == target.view),
        loops=target.loops,
        dwell_time=target.dwell_time,
        tilt_min=target.tilt[0],
        tilt_max=target.tilt[1],
        azimuth_from=azimuth_from,
        azimuth_to=azimuth_to,
    )


def targets_message(targets: Iterable[Target], header: Header) -> msg.TargetArray:
    return msg.TargetArray(header=header, targets=[target_message(target) for target in targets])


def origin_from(message: msg.Origin) -> Origin:
    with check.located("origin"):
        return Origin(message.latitude, message.longitude, *message.elevation)


def origin_message(origin: Origin) -> msg.Origin:
    elevation = [] if origin.elevation is None else [origin.elevation]
    return msg.Origin(latitude=origin.lat, longitude=origin.lon, elevation=elevation)
