"""Less airspace than a mission gives, which keeps one aircraft clear of others."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ...compute.budget import Budget
from ...values.mission import Mission
from ...values.mission_parts import PolygonZone, Separation
from ...values.plan import Plan
from .problem import Problem

if TYPE_CHECKING:
    from ..space.terrain.lattice import Lattice

ABOVE = 1
BELOW = -1


@dataclass(frozen=True)
class Layer:
    """Over terrain: fly `ABOVE` or `BELOW` some routes. With `headroom`, keep low, and leave that many metres above."""

    others: tuple[Plan, ...]
    separation: Separation
    side: int
    headroom: float = 0.0


@dataclass(frozen=True)
class Confinement:
    """More zones to keep out of, and layers to keep to."""

    zones: tuple[PolygonZone, ...] = ()
    layers: tuple[Layer, ...] = ()

    def __add__(self, other: "Confinement") -> "Confinement":
        return Confinement(self.zones + other.zones, self.layers + other.layers)

    def problem(self, mission: Mission, budget: Budget, lattice: "Lattice | None") -> Problem:
        if self.zones:
            mission = replace(mission, keep_out=[*mission.keep_out, *self.zones])
        problem = Problem(mission, budget, lattice=lattice)
        if problem.terrain_model and lattice:
            from ..space.terrain.layers import band_beside

            for layer in self.layers:
                band = band_beside(
                    problem.terrain_model.band, lattice, layer.others, layer.separation, layer.side, budget
                )
                problem.terrain_model.use_band(band, layer.headroom)
        return problem


FREE = Confinement()
