"""A strip of ground, and a pass that images it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ....compute.arrays import Floats, Places
from ....geometry.scans.curves import Curve
from ....values.mission_parts import Pose
from ....values.plan import Scan, Segment, Visit

# Every strip reaches this far beyond what it was cut for, so that neighbours overlap.
PAD = 0.05


@dataclass(frozen=True)
class Strip:
    """The ground from `first` to `last` metres along a centre line, and from `right` to `left` metres left of it.

    Attributes:
        junctions: the distances at which other lines branch off, where a scan may well begin or end.
        own_look: if the centre line is the track of an earlier scan, that scan's look.
        side: 1 if it must lie to the left of a track that runs its way, -1 if to the right, or else 0.
    """

    curve: Curve
    first: float
    last: float
    right: float
    left: float
    junctions: tuple[float, ...] = ()
    own_look: float | None = None
    side: int = 0

    @property
    def length(self) -> float:
        return self.last - self.first

    @property
    def outline(self) -> Floats:
        return self.curve.outline(self.first, self.last, self.right, self.left, turn=0.01)


@dataclass(frozen=True)
class Pass:
    """A track that runs `offset` metres left of a strip's centre line, and images all of it.

    Attributes:
        look: radians to the left, as flown forwards.
        leads: for each way that it may be flown, 1 forwards and -1 backwards, the metres flown before its ground.
        lead_outs: for each way, the metres flown after its ground.
        profile: over terrain, some distances along the centre line and the heights at them.
    """

    offset: float
    look: float
    leads: Mapping[int, float]
    lead_outs: Mapping[int, float]
    profile: tuple[Floats, Floats] | None = None

    def beyond(self, end: int) -> float:
        """Return the most metres flown beyond one end of its ground: -1 for the first end, and 1 for the last."""
        return max(self.lead_outs.get(end, 0.0), self.leads.get(-end, 0.0))

    def poses_at(self, strip: Strip, along: Floats) -> tuple[Places, Floats, Floats]:
        """Return the places, the forward yaws and the heights abeam of some distances along the centre line."""
        places, yaws, _ = strip.curve.at(along)
        z = np.interp(along, *self.profile) if self.profile else np.full(len(along), math.nan)
        return places + 1j * self.offset * np.exp(1j * yaws), yaws, z

    def stretches(self, strip: Strip, knots: Floats) -> tuple[Floats, Floats]:
        """Return the forward curvature and the length of the track between each two knots."""
        curvatures = strip.curve.curvatures_between(knots)
        scale = 1 - curvatures * self.offset
        return curvatures / scale, np.diff(knots) * scale

    def visit(self, name: str, strip: Strip, first: float, last: float, way: int) -> Visit:
        """Return the scan of a part of the strip, with its lead-in and lead-out, as a visit with no leg."""
        if way > 0:
            first -= self.leads[way]
            last += self.lead_outs[way]
        else:
            first -= self.lead_outs[way]
            last += self.leads[way]
        knots = strip.curve.knots_between(first, last)
        if self.profile:
            bends, _ = self.profile
            is_apart = np.abs(bends[:, None] - knots).min(axis=1) > 1e-6
            knots = np.union1d(knots, bends[is_apart & (bends > first) & (bends < last)])
        curvatures, lengths = self.stretches(strip, knots)
        places, yaws, z = self.poses_at(strip, knots)
        rows = np.column_stack([way * curvatures, lengths, way * np.nan_to_num(np.diff(z))])[::way] + 0.0
        start = 0 if way > 0 else -1
        yaw = math.remainder(yaws[start] + (0.0 if way > 0 else math.pi), math.tau)
        pose = Pose(places[start].real, places[start].imag, yaw, z[start] if self.profile else None)
        right, left = sorted(way * (edge - self.offset) for edge in (strip.right, strip.left))
        scan = Scan(way * self.look + 0.0, [Segment(*row) for row in rows.tolist()], (right, left))
        return Visit(name, pose, None, (), scan)
