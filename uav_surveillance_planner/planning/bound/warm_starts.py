"""Turns a relaxed tour into a plan from which the search can begin. That plan is only a hint, and is never flown."""

import cmath
import math
from dataclasses import replace

from ...compute.arrays import Record, Records
from ...values.plan import Plan, Visit
from .relaxed.relaxation import Relaxation


def _visit_in(visit: Visit, cell: Record, relaxation: Relaxation) -> Visit:
    """Return a visit moved to the middle of a cell, with any dwell turning towards its target."""
    hub = complex(cell["patch"]["hub"])
    heading = float(cell["headings"].mean())
    pose = replace(relaxation.pose_at(hub, heading), z=visit.pose.z)
    dwell = visit.dwell
    if dwell:
        to_target = (complex(cell["patch"]["centre"]) - hub) * cmath.rect(1.0, -heading)
        dwell = replace(dwell, curvature=math.copysign(dwell.curvature, to_target.imag))
    return Visit(visit.target, pose, dwell, ())


def plan_along(cycle: Records, plan: Plan, relaxation: Relaxation) -> Plan:
    """Return the plan with the visits of a cycle of cells. The search inserts the targets that the cycle lacks."""
    visit_to = {visit.target: visit for visit in plan.route.visits}
    names = [plan.mission.targets[target].name for target in cycle["target"]]
    visits = [_visit_in(visit_to[name], cell, relaxation) for name, cell in zip(names, cycle, strict=True)]
    return replace(plan, routes=[replace(plan.route, visits=visits)])
