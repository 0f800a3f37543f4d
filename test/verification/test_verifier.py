import math
from dataclasses import replace

import pytest
from builders import LAP, mission, target

from uav_surveillance_planner import Dwell, Plan, Pose, Route, Segment, VerificationError, Visit, plan_tour, verify_plan
from uav_surveillance_planner.planning.problem.problem import Problem

ORBITED = target("a", 3900, 750, view="full", loops=2)


def orbit_plan(aim=ORBITED, dwell=Dwell(2, 1 / 750), leg=(), times=(100, 2 * LAP), run=3900, **more):  # noqa: B008
    """A plan that no planner made: 100 s due east, then two left circles."""
    visits = [Visit("a", Pose(3900, 0, 0), dwell, leg)]
    return Plan(mission(aim, **more), [Route(*times, [Segment(0, run)], visits)])


FAULTS = {
    "ends 1.000 m": orbit_plan(run=3899),
    "rad from the next visit": orbit_plan(leg=[Segment(1 / 750, 0.004 + 0.001)]),
    "needs 2 loops, not 1": orbit_plan(dwell=Dwell(1, 1 / 750)),
    "needs 2 loops, not 0": orbit_plan(dwell=None),
    "turns at 700.00 m radius": orbit_plan(dwell=Dwell(2, 1 / 700)),
    "not centred": orbit_plan(dwell=Dwell(2, -1 / 750)),
    "out of view by 250.000 m": orbit_plan(target("a", 3900, 750, tilt=(30, 45), view="full", loops=2)),
    "out of view by 750.000 m": orbit_plan(target("a", 3900, -750, tilt=(10, 90), azimuth=(0, 90), loops=2)),
    "out of view by 64.214 m": orbit_plan(tracking_margin=400),
    "needs a dwell of 250 s": orbit_plan(replace(ORBITED, loops=0, dwell_time=250)),
    "over 99 s": orbit_plan(max_initial_time=99),
    "tour_time is given as 200": orbit_plan(times=(100, 200)),
    "initial_time is given as 90": orbit_plan(times=(90, 2 * LAP)),
    "is a point": orbit_plan(target("a", 3900, 750), dwell=None, times=(100, 0)),
    "'b' is visited 0 times": orbit_plan(replace(ORBITED, name="b")),
}


def test_a_plan_built_directly_passes():
    assert verify_plan(orbit_plan()) is None


@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_is_named(fault):
    with pytest.raises(VerificationError, match=fault):
        verify_plan(FAULTS[fault])


def test_a_planner_fault_becomes_a_refusal(monkeypatch, five_targets):
    monkeypatch.setattr(Problem, "leg", lambda *_: (math.pi, [(1.0, math.pi)]))
    with pytest.raises(VerificationError):
        plan_tour(five_targets)
