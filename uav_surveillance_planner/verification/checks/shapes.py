"""Exact distances between points, lines and arcs, with complex numbers as points."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...values.mission_parts import Pose
from ...values.plan import Plan, Segment


@dataclass(frozen=True)
class Piece:
    """One segment, placed on the ground."""

    start: complex
    heading: float
    curvature: float
    length: float
    z: float = 0.0  # at its start; only over terrain, or in a whole flight
    climb: float = 0.0

    @classmethod
    def between(cls, start: complex, end: complex) -> "Piece":
        return cls(start, cmath.phase(end - start), 0.0, abs(end - start))

    @classmethod
    def circle(cls, centre: complex, radius: float) -> "Piece":
        """Return a whole circle, or with no radius a point."""
        return cls(centre + radius, math.pi / 2, 1 / radius if radius else 0.0, math.tau * radius)

    def at_height(self, z: float, climb: float = 0.0) -> "Piece":
        return replace(self, z=z, climb=climb)

    @property
    def end_heading(self) -> float:
        return self.heading + self.curvature * self.length

    @property
    def centre(self) -> complex:
        return self.start + 1j * cmath.rect(1, self.heading) / self.curvature

    def point(self, along: float) -> complex:
        turn = self.curvature * along
        chord = 2 * math.sin(turn / 2) / self.curvature if abs(turn) > 1e-9 else along
        return self.start + cmath.rect(chord, self.heading + turn / 2)

    def cut(self, count: int) -> list["Piece"]:
        """Return it as that many equal pieces."""
        length = self.length / count
        return [
            Piece(
                self.point(length * step),
                self.heading + self.curvature * length * step,
                self.curvature,
                length,
                self.z + self.climb * step / count,
                self.climb / count,
            )
            for step in range(count)
        ]

    @property
    def end(self) -> complex:
        return self.point(self.length)


def pieces_along(start: Pose, segments: Iterable[Segment]) -> list[Piece]:
    pieces = [Piece(complex(start.x, start.y), start.yaw, 0.0, 0.0, start.z or 0.0)]
    for each in segments:
        last = pieces[-1]
        pieces.append(Piece(last.end, last.end_heading, each.curvature, each.length, last.z + last.climb, each.climb))
    return pieces[1:]


def ground_start(plan: Plan) -> Pose:
    """Return where one route begins. A take-off begins on the ground, whose height is 0 if it is flat."""
    route = plan.route
    if route.flight and route.flight.takeoff:
        return replace(plan.mission.start, yaw=route.flight.takeoff.yaw, z=route.start_z or 0.0)
    return at_its_height(plan, replace(plan.mission.start, z=route.start_z))


def at_its_height(plan: Plan, pose: Pose) -> Pose:
    """Return a pose of one route with a height. Over flat ground, only a whole flight has any."""
    if plan.route.flight and plan.mission.terrain is None:
        return replace(pose, z=plan.mission.vehicle.altitude)
    return pose


def pieces_of(plan: Plan, *, is_unrolled: bool = False) -> list[Piece]:
    """Return all that one route flies. Unless it `is_unrolled`, each dwell is one circle, and there is one lap."""
    route = plan.route
    flight = route.flight
    takeoff = [Segment(0.0, flight.takeoff.length, flight.takeoff.climb)] if flight and flight.takeoff else []
    pieces = pieces_along(ground_start(plan), [*takeoff, *route.initial])
    lap = []
    for visit in route.visits:
        loops = visit.dwell.loops if visit.dwell and is_unrolled else 1
        circle = [Segment(visit.dwell.curvature, math.tau * visit.dwell.radius)] if visit.dwell else []
        lap += pieces_along(at_its_height(plan, visit.entry), visit.scan.track if visit.scan else circle) * loops
        lap += pieces_along(at_its_height(plan, visit.exit), visit.leg)
    if flight is None:
        return pieces + lap
    if is_unrolled:
        lap = lap * flight.laps
        del lap[len(lap) - len(route.visits[-1].leg) :]
    way_down = [*flight.final, Segment(0.0, flight.landing.length, flight.landing.climb)]
    return pieces + lap + pieces_along(at_its_height(plan, route.visits[-1].exit), way_down)


def distance_to_ray(point: complex, direction: float) -> float:
    """Return the distance to the ray that leaves the origin in that direction."""
    turned = point * cmath.rect(1, -direction)
    return abs(turned.imag) if turned.real > 0 else abs(turned)
