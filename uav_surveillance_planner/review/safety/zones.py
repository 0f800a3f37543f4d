"""A flown track against the zones, the boundary and the zones' floors and ceilings."""

from collections.abc import Iterable

import numpy as np
import shapely

from ...compute.arrays import Floats, Ints
from ...faults import Fault, Figure, Subject
from ...geometry.airspace import barrier_of, barriers, other_zone_gaps
from ...geometry.measures.samples import Samples
from ...values.mission import Mission

# Zones that the plan never came near are measured only within this many metres.
_NEAR_METRES = 100.0


def barrier_subjects(mission: Mission, titles: Iterable[str]) -> list[Subject]:
    """Return the zones, or the boundary, whose barriers have some titles."""
    known = {each.title: each.subject for each in (*barriers(mission), *map(barrier_of, mission.other_zones))}
    return [known[title] for title in titles if title in known]


def zone_gaps(mission: Mission, samples: Samples, airborne: Ints) -> dict[str, float]:
    """Return how close the `airborne` samples came to each zone and the boundary, by its title."""
    if not (mission.has_zones or mission.other_zones) or not len(airborne):
        return {}
    points = np.column_stack([samples.x, samples.y])
    lines = [shapely.LineString(points[np.append(run, run[-1])]) for run in samples.unbroken_runs(airborne)]
    found = barriers(mission)
    if mission.other_zones:
        is_near = other_zone_gaps(mission, shapely.multilinestrings(lines).simplify(1.0)) < _NEAR_METRES
        found = found + [barrier_of(mission.other_zones[index]) for index in np.flatnonzero(is_near).tolist()]
    return {barrier.title: min(barrier.gap(line) for line in lines) for barrier in found}


def zone_faults(mission: Mission, gaps: dict[str, float], allowance: float) -> list[Fault]:
    faults = []
    for title, gap in gaps.items():
        if gap > allowance:
            continue
        subjects = barrier_subjects(mission, [title])
        if gap <= 0:
            faults.append(Fault("flew_into_zone", "violated {barrier}", subjects=subjects, barrier=title))
        else:
            wording = "passed only {distance:.1f} from {barrier}, too close to call"
            faults.append(Fault("flew_near_zone", wording, subjects=subjects, barrier=title, distance=Figure(gap, "m")))
    return faults


def height_limit_faults(mission: Mission, samples: Samples, clearances: Floats) -> list[Fault]:
    """Name the zones that some airborne samples entered from below or from above."""
    heights = {"sea": samples.height, "ground": clearances}
    faults = []
    for limit in mission.height_limits:
        own = heights[limit.datum]
        within = own > limit.height if limit.edge == "floor" else own < limit.height
        places = shapely.multipoints(np.column_stack([samples.x[within], samples.y[within]]))
        if within.any() and barrier_of(limit.zone).gap(places) <= 0:
            faults.append(
                Fault(
                    "flew_into_zone",
                    "passed the {edge} of zone '{zone}'",
                    subjects=[Subject("zone", limit.name)],
                    edge=limit.edge,
                    zone=limit.name,
                )
            )
    return faults
