"""The plane in which a tour's time is its length, with complex numbers as its vectors.

The ground's axes are turned so that the wind blows along +x. Scaling y then makes a closed track's length
proportional to its time. The unit of length is the radius of the tightest turn that a scaled track can have.
"""

import math

import numpy as np

from ....compute.jit import inlined
from ....geometry.dubins import arctangent, cos_sin

PLANE = np.dtype(
    [
        ("y_scale", "f8"),  # what y on the ground is multiplied by; 1 in calm air
        ("drift", "f8"),  # the wind over the airspeed. An open track's time is its length less this times its gain in x
        ("turn_radius", "f8"),  # the smallest on the ground
        ("circle", "f8"),  # the length of a scaled circle of radius 1, which is from 4 to 2π
        ("start", "c16"),  # the start's heading on the ground, as a unit vector. Its place is the origin
        ("initial_limit", "f8"),  # max_initial_time as a length
    ],
    align=True,
)


@inlined
def y_scaled(vector: complex, y_scale: float) -> complex:
    """Return a vector on the ground as a vector of the plane."""
    return complex(vector.real, vector.imag * y_scale)


@inlined
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@inlined
def cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


@inlined
def length(vector: complex) -> float:
    """Return `abs`, several times faster, as nothing here can overflow."""
    return math.sqrt(dot(vector, vector))


@inlined
def scaled(vector: complex, factor: float) -> complex:
    return complex(vector.real * factor, vector.imag * factor)


@inlined
def unit(vector: complex) -> complex:
    """Return a vector's direction, or 0 if it has none."""
    return scaled(vector, 1.0 / max(length(vector), 1e-150))


@inlined
def within_unit_disc(vector: complex) -> complex:
    return scaled(vector, 1.0 / max(length(vector), 1.0))


@inlined
def direction(angle: float) -> complex:
    cos, sin = cos_sin(angle)
    return complex(cos, sin)


@inlined
def angle_of(vector: complex) -> float:
    return arctangent(vector.imag, vector.real)


@inlined
def arcsine(sine: float) -> float:
    """Return the angle of a sine that is not negative, and a right angle for any sine over 1."""
    return arctangent(sine, math.sqrt(max(1.0 - sine * sine, 0.0)))


@inlined
def spread_of(distance: float, uncertainty: float) -> float:
    """Return the most by which a vector's direction may be wrong, if its end may be `uncertainty` from its place."""
    if distance <= uncertainty:
        return math.pi
    return arcsine(uncertainty / distance)


@inlined
def wrapped(angle: float) -> float:
    """Wrap into [0, 2π)."""
    return angle - math.tau * np.floor(angle * (1.0 / math.tau))
