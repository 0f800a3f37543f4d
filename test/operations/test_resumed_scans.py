from dataclasses import replace

from builders import ORIGIN
from surveys import line, shape_of, survey

from uav_surveillance_planner import plan_tour, simulate_flight
from uav_surveillance_planner.operations.missed import without_imaged

EAST = [(0, 500), (1000, 500)]
WEST = [(900, 500), (100, 500)]


def test_a_branch_that_a_flown_strip_held_from_the_wrong_side_is_still_to_image():
    plan = plan_tour(survey(line("banks", EAST, from_side="left"), origin=ORIGIN))
    both = survey(line("banks", EAST, WEST, from_side="left"), origin=ORIGIN)
    rest = without_imaged(both, replace(plan, mission=both), [simulate_flight(plan)])
    (left,) = rest.targets
    assert left.extent.from_side == "left"
    assert [list(branch.coords) for branch in shape_of(left).geoms] == [WEST]
