"""Exported missions, flown under the models that test_models.py holds to real flights."""

import math
from dataclasses import replace

import numpy as np
import pytest
from builders import MAP, ORIGIN, SMALL_AIRCRAFT, mission, small_mission, target

from uav_surveillance_planner import CircleZone, FlightOptions, Pose, Wind, plan_tour, simulate_flight
from uav_surveillance_planner.autopilot.firmware import AUTOPILOTS
from uav_surveillance_planner.autopilot.mission.builder import build_mission
from uav_surveillance_planner.autopilot.parameters import values_of
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.simulation.autopilots.mission_flight import MissionFlight

BOTH = pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])


def small(*targets, **more):
    return plan_tour(mission(*targets, vehicle=SMALL_AIRCRAFT, origin=ORIGIN, tracking_margin=17, clearance=17, **more))


@BOTH
@pytest.mark.parametrize("seed", range(6))
def test_every_target_is_photographed_on_every_lap(autopilot, seed):
    plan = plan_tour(small_mission(seed, wind=Wind(seed % 2 * 1.5, seed)))
    laps = 1 + seed // 3
    flight = simulate_flight(plan, autopilot, FlightOptions(laps=laps, takeoff=seed % 3 == 0))
    assert (flight.faults, flight.laps) == ((), laps)
    assert flight.worst_error < 20
    for result, visit in zip(flight.targets, plan.route.visits, strict=True):
        seconds = visit.dwell.loops * math.tau * visit.dwell.radius / 20 if visit.dwell else 0
        assert len(result.pictures) >= laps * max(0.9 * seconds / 2, 1), result.name
        assert not result.extra_loops


@BOTH
def test_the_camera_is_on_a_target_from_before_it_is_in_view_until_after(autopilot):
    aims = [target(name, x, y, tilt=(65, 90)) for name, x, y in (("a", 600, 0), ("b", 900, 700), ("c", 100, 800))]
    for result in simulate_flight(small(*aims), autopilot).targets[1:]:
        assert result.camera_seconds >= result.verdict.seconds > 1


@pytest.mark.parametrize("degrees", [30, 90])
def test_targets_on_opposite_sides_get_time_for_the_slew(degrees):
    """Both are in view along the same stretch, and the mount must swing nearly half a turn between them."""
    plan = small(target("left", 600, 130), target("right", 600, -130), target("far", 1500, 0), target("back", -300, 0))
    flight = simulate_flight(plan, "ardupilot", FlightOptions(slew_rate=math.radians(degrees)))
    assert flight.faults == ()


@pytest.mark.parametrize("interval", [1, 5, 600])
def test_the_interval_between_pictures_can_be_set(interval):
    plan = small(target("a", 600, 0, view="full", loops=2))
    times = simulate_flight(plan, "px4", FlightOptions(photo_interval=interval)).recording.pictures.time
    # However long it is, a loop gets three.
    assert np.median(np.diff(times)) == pytest.approx(min(interval, 70 * math.tau / 20 / 3), abs=0.15)


@BOTH
@pytest.mark.parametrize(("camera", "commands"), [("video", [2500, 2501]), ("none", [])])
def test_video_or_nothing_can_be_chosen(export, autopilot, camera, commands):
    items = export(plan_tour(small_mission(0, 3)), autopilot, "--camera", camera, "--takeoff")[2]
    assert [item.command for item in items if item.command in (203, 206, 2500, 2501)] == commands
    assert any(item.command in (195, 201) for item in items)


@pytest.mark.parametrize("share", [0.9, 1.1])
@pytest.mark.parametrize("loops", [1, 3, 9])
@pytest.mark.parametrize("beyond", [(900, 300), (500, -900)])
def test_px4_gains_and_loses_no_loop_when_off_its_speed(share, loops, beyond):
    plan = small(
        target("a", 600, 0, view="full", loops=loops, tilt=(25, 40)), target("b", *beyond), target("c", 0, 300)
    )
    built = build_mission(plan, AUTOPILOTS["px4"], FlightOptions())
    built.context.speed *= share
    flight = MissionFlight(built.context, built.items, values_of(built.parameters), Budget()).whole()
    assert (flight.faults, [result.extra_loops for result in flight.targets]) == ((), [0, 0, 0])
    assert flight.worst_error < 10


def test_px4_flies_an_orbit_round_a_zone_with_no_item_inside_it(export):
    zone = CircleZone("guy wires", 600, 0, 60)
    plan = small(target("mast", 600, 0, view="full", loops=2), keep_out=[zone], start=Pose(200, 0, 0))
    steering = [item for item in export(plan, "px4")[2][1:] if item.command < 100]
    assert min(math.dist(MAP(item.y, item.x), (600, 0)) for item in steering) > 60
    flight = simulate_flight(plan, "px4")
    assert (flight.faults, flight.targets[0].verdict.loops >= 2) == ((), True)
    assert any(item.command == 19 for item in export(plan, "px4", "--no-fence")[2])


@BOTH
@pytest.mark.parametrize("laps", [1, 2])
@pytest.mark.parametrize(
    "aims",
    [
        [target("only", 0, 120)],
        [target("only", 0, 70, view="full", loops=1)],
        [target("a", 500, 0, loops=1), target("b", 500, 10, loops=1)],
    ],
    ids=["in view at the start", "on the orbit at the start", "two loops in one place"],
)
def test_tours_with_no_room_between_their_parts(autopilot, laps, aims):
    flight = simulate_flight(plan := small(*aims), autopilot, FlightOptions(laps=laps))
    assert flight.faults == ()
    planned = plan.route.initial_time + laps * plan.route.tour_time
    # A loop at the least radius is flown wide, and takes about 2 s longer. One more or less would be 22 s.
    loops = laps * sum(aim.loops for aim in aims)
    assert flight.recording.samples.time[-1] == pytest.approx(planned + 2 * loops, abs=11)


def test_arduplane_gets_the_old_region_of_interest_and_early_turns(export):
    items = export(plan_tour(replace(small_mission(2), tracking_margin=20)))[2][1:]
    assert not {195, 197} & {item.command for item in items}
    assert [(item.x, item.y, item.z) for item in items if item.command == 201][-1] == (0, 0, 0)
    # 0.18 of a 14 s period at 20 m/s, and 0.75 s before a loiter.
    assert {50, 15} <= {item.param2 for item in items if item.command == 16} <= set(range(1, 51))
