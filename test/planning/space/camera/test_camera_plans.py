import math
import re
from dataclasses import replace

import numpy as np
import pytest
from builders import assert_valid, mission_file, small_mission, target
from cameras import assert_in_frame, camera, camera_mission, carrying
from hills import assert_flyable, random_ridge_mission

from uav_surveillance_planner import (
    Base,
    CircleZone,
    FleetMember,
    InfeasibleError,
    InputError,
    Separation,
    Target,
    Wind,
    arrivals,
    continue_tour,
    pareto_front,
    plan_tour,
    verify_plan,
)

CAMERAS = {
    "stops behind": camera(),
    "slow": camera(pan=None, slew=8, min_interval=5),
    "one side": camera(pan=(-20, 170)),
    "never straight down": camera(tilt=(0, 80)),
}


@pytest.mark.parametrize("name", CAMERAS)
@pytest.mark.parametrize("wind", [0, 3])
def test_every_target_is_within_the_limits(name, wind):
    asked = small_mission(4, 6, wind=Wind(wind, 1.0), keep_out=[CircleZone("mast", 300, 300, 60)])
    targets = [replace(aim, min_share=0.4) if aim.dwells else aim for aim in asked.targets]
    plan = plan_tour(carrying(CAMERAS[name], replace(asked, targets=targets)))
    assert_valid(plan)
    assert_in_frame(plan)


@pytest.mark.full_effort
def test_the_yardstick_is_beaten():
    plan = plan_tour(mission_file("camera_015"))
    assert_in_frame(plan)
    assert plan.route.tour_time < 376.62


def test_a_dwell_rings_its_target_only_because_of_the_stops():
    targets = target("a", 0, 900, (10, 80), loops=1), target("b", 0, -900, (10, 80), loops=1)
    free, limited = (plan_tour(camera_mission(own, *targets)) for own in (None, camera()))
    for plan, rings in ((free, False), (limited, True)):
        visit = plan.route.visits[0]
        aim = next(each for each in targets if each.name == visit.target)
        assert (math.dist(visit.dwell.centre(visit.pose), (aim.x, aim.y)) < visit.dwell.radius) == rings


def test_a_leg_lasts_until_the_camera_is_ready():
    targets = [target(name, x, 0, (60, 90)) for name, x in (("a", 500), ("b", 520), ("c", 540))]
    plan = plan_tour(camera_mission(camera(min_interval=30), *targets))
    times = [each.time for each in arrivals(plan)]
    assert min(np.diff([*times, times[0] + plan.route.tour_time])) >= 30


def test_dwell_time_counts_only_the_time_within_the_limits():
    aim = target("a", 0, 900, (15, 70), azimuth=(100, 260), dwell_time=60)
    plan = plan_tour(camera_mission(camera(), aim, target("b", 900, 0)))
    dwell = next(each for each in arrivals(plan) if each.target == "a")
    assert 60 <= dwell.seconds_on_target < 0.85 * (dwell.end_time - dwell.time)


@pytest.mark.full_effort
def test_a_resolution_sets_the_range_and_needs_no_tilt():
    targets = Target("a", 0, 900, resolution=0.02), Target("b", 0, -900, resolution=0.5)
    plan = plan_tour(camera_mission(camera(), *targets))
    found = {each.target: each.resolution for each in arrivals(plan)}
    # The second is held by the tilt of 20°.
    assert found == pytest.approx({"a": 0.02, "b": 110 / math.sin(math.radians(20)) * 23.5 / 35 / 6000}, rel=0.01)
    with pytest.raises(InputError, match="needs a camera"):
        plan_tour(camera_mission(None, *targets))


def test_a_fixed_camera_passes_over_its_targets():
    own = camera(pan=None, tilt=None, slew=None, fixed=True)
    plan = plan_tour(camera_mission(own, target("a", 0, 900, (20, 90)), target("b", 700, 0, (20, 90))))
    assert_in_frame(plan)


def test_each_fix_for_a_resolution_works():
    asked = camera_mission(camera(), Target("a", 0, 900, resolution=0.008), target("b", 700, 0))
    with pytest.raises(InfeasibleError, match=r"target 'a' has its resolution of 0\.008 m only within 71 m") as refusal:
        plan_tour(asked)
    fix = {key: float(value) for key, value in re.findall(r"(\w+): ([\d.]+)", str(refusal.value))}
    assert list(fix) == ["focal_mm", "altitude", "resolution"]
    for changed in (
        carrying(camera(focal_mm=fix["focal_mm"]), asked),
        replace(asked, vehicle=replace(asked.vehicle, altitude=fix["altitude"])),
        replace(asked, targets=[Target("a", 0, 900, resolution=fix["resolution"]), asked.targets[1]]),
    ):
        assert_valid(plan_tour(changed))


def test_each_fix_for_a_limit_works():
    aim = target("a", 0, 900, (15, 70), azimuth=(100, 260), loops=1, min_share=0.95)
    asked = camera_mission(camera(), aim, target("b", 700, 0))
    with pytest.raises(InfeasibleError, match=r"target 'a' within the camera's pan_deg: \[-135, 135\]") as refusal:
        plan_tour(asked)
    share, pan = re.search(r"min_share: ([\d.]+) or a camera with pan_deg: \[-(\d+)", str(refusal.value)).groups()
    assert_in_frame(plan_tour(replace(asked, targets=[replace(aim, min_share=float(share)), asked.targets[1]])))
    assert_in_frame(plan_tour(carrying(camera(pan=(-int(pan), int(pan))), asked)))


def test_over_terrain():
    plan = plan_tour(carrying(camera(min_interval=2), random_ridge_mission(2)))
    assert_flyable(plan)
    assert all(each.seconds_on_target > 0 for each in arrivals(plan))


def test_a_target_goes_to_the_aircraft_whose_camera_can_resolve_it():
    asked = camera_mission(camera(), Target("sharp", -900, 0, resolution=0.008), target("plain", 900, 0))
    long_lens = replace(asked.vehicle, altitude=150, camera=camera(focal_mm=100))
    fleet = [FleetMember("wide"), FleetMember("long", vehicle=long_lens)]
    plan = plan_tour(replace(asked, fleet=fleet, separation=Separation(50, 30)))
    assert "sharp" in plan.only("long").route.order


def test_sorties_replans_and_fronts_keep_the_camera():
    asked = carrying(camera(), small_mission(4, 5))
    plan = plan_tour(asked)
    assert_in_frame(continue_tour(plan, plan.route.initial_time + 20))
    for each in pareto_front(asked):
        assert_in_frame(each)
    sorties = plan_tour(replace(asked, base=Base(0, 0), max_tour_time=0.9 * plan.route.tour_time, max_sorties=4))
    verify_plan(sorties)
    assert len(sorties.routes) > 1


@pytest.mark.parametrize("method", ["paper", "greedy"])
def test_the_papers_methods_keep_the_limits(method):
    asked = camera_mission(camera(), target("a", 0, 900, loops=1), target("b", 700, 0))
    assert_in_frame(plan_tour(asked, method=method))
