import re
from dataclasses import replace

import numpy as np
import pytest
from builders import MAP, target
from hills import over, write_ground
from mavlink_peer import ARDUPILOT, Peer
from whole_flights import HOVER, PAD, flying

from uav_surveillance_planner import (
    Airfield,
    CircleZone,
    TransferError,
    Vehicle,
    continue_tour,
    export_mission,
    plan_tour,
    simulate_flight,
    upload_mission,
)
from uav_surveillance_planner.autopilot.files.mission_files import load_items
from uav_surveillance_planner.autopilot.items import Command, Frame

EAST = 0.0
WEST = np.pi
FIELD_Z = 400
RIDGE_TOP = 750
AIRCRAFT = Vehicle(20, 70, 120, 3, 3, endurance=1500)


def plain_and_ridge(x, y):
    """The field is at the origin. A wall of rock stands 330 m east of it, and a ridge lies far to the north."""
    wall = 250 * np.clip((x - 250) / 80, 0, 1) * np.clip((700 - np.abs(y)) / 100, 0, 1) * (x < 700)
    ridge = (RIDGE_TOP - FIELD_Z) * np.exp(-(((y - 1700) / 250) ** 2))
    return FIELD_Z + wall + ridge


@pytest.fixture(scope="module")
def ground(tmp_path_factory):
    return write_ground(tmp_path_factory.mktemp("ground") / "g.tif", plain_and_ridge)


def from_the_field(ground, yaws, *targets, vehicle=AIRCRAFT, **more):
    mission = over(ground, *targets, vehicle=vehicle, tracking_margin=17)
    return replace(mission, launch=Airfield(0, 0, yaws), **more)


@pytest.fixture(scope="module")
def over_the_ridge(ground):
    # The aircraft is still above its track after the ridge, so a mere fly-over at the edge of the range may miss.
    beyond = target("beyond", -600, 2400, loops=1)
    return plan_tour(from_the_field(ground, (np.pi / 2,), beyond, target("near", -900, -700)))


def exported(plan, folder, autopilot="ardupilot"):
    report = export_mission(plan, folder / "m.waypoints", autopilot)
    return report, load_items(folder / "m.waypoints")


def test_a_return_beside_the_runway_does_not_climb_to_the_ridge(over_the_ridge):
    flight = over_the_ridge.route.flight
    review = simulate_flight(
        over_the_ridge, "ardupilot", return_at=flight.flight_time - flight.landing.length / 20 - 10
    )
    assert review.faults == ()
    assert review.tour.height.max() < RIDGE_TOP - 50
    assert review.touchdown.distance < 60


def test_every_return_that_is_not_named_lands_with_charge_left(over_the_ridge, tmp_path):
    report, _ = exported(over_the_ridge, tmp_path)
    times = np.linspace(0.15, 0.85, 5) * over_the_ridge.route.flight.flight_time
    unnamed = [time for time in times if not any(first <= time <= last for first, last in report.unsafe_returns)]
    assert len(unnamed) >= 4
    for time in unnamed:
        review = simulate_flight(over_the_ridge, "ardupilot", return_at=time)
        assert (review.faults, review.touchdown.distance < 60, review.endurance_left > 0) == ((), True, True)


def test_returns_that_the_battery_does_not_cover_are_named_with_a_reserve_that_does(over_the_ridge, tmp_path):
    """PX4 has one height for all its returns, so with little in reserve the last of them cannot be paid for."""

    def with_reserve(reserve):
        vehicle = replace(AIRCRAFT, endurance=over_the_ridge.route.flight.endurance_used + reserve + 1)
        return replace(over_the_ridge, mission=replace(over_the_ridge.mission, vehicle=vehicle, reserve=reserve))

    report, _ = exported(with_reserve(60), tmp_path, "px4")
    advice = re.search(r"need more than is left in the battery from .*? reserve: (\d+)", " ".join(report.warnings))
    first, last = report.unsafe_returns[-1]
    assert simulate_flight(with_reserve(60), "px4", return_at=last - 10).endurance_left < 0
    assert 0 < first < last
    report, _ = exported(with_reserve(int(advice[1])), tmp_path, "px4")
    assert "left in the battery" not in " ".join(report.warnings)


@pytest.mark.parametrize("height", [3, 20, 45])
def test_a_go_around_from_any_height_is_clear_and_lands(over_the_ridge, height):
    review = simulate_flight(over_the_ridge, "ardupilot", go_around_at=height)
    assert review.faults == ()
    assert review.go_arounds[0].least_clearance > 10
    assert review.touchdown.distance < 60


def test_every_abort_leads_to_the_go_around_which_no_failsafe_breaks_off(over_the_ridge, tmp_path):
    _, items = exported(over_the_ridge, tmp_path)
    landings = [index for index, item in enumerate(items) if item.command == Command.LAND]
    markers = [index for index, item in enumerate(items) if item.command == Command.LAND_START]
    assert len(landings) == 2
    for index in landings:
        landing, climb, jump = items[index : index + 3]
        assert (landing.frame, landing.altitude, landing.params[0]) == (Frame.ABOVE_HOME, 0, 20)
        assert (climb.command, climb.params[0], climb.altitude) == (Command.CLIMB_STRAIGHT, 1, 20)
        assert (jump.command, jump.params[:2]) == (Command.JUMP, (markers[-1], -1))
    assert items[markers[-1]] == items[markers[0]], "a return takes the first of two markers at one place"


@pytest.mark.parametrize("autopilot", ["ardupilot", "px4"])
def test_a_landing_towards_a_wall_is_named(ground, autopilot, tmp_path):
    one_way = from_the_field(ground, (WEST,), target("pond", -1200, 300), recovery=Airfield(0, 0, (EAST,)))
    plan = plan_tour(one_way)
    assert "the landing on 90° has no safe go-around" in " ".join(plan.warnings)
    assert "the landing on 90° has no safe go-around" in " ".join(exported(plan, tmp_path, autopilot)[0].warnings)


def test_the_planner_prefers_a_landing_that_can_be_aborted(ground):
    """From the west, the landing towards the wall would be the quicker."""
    either_way = Airfield(0, 0, (EAST, np.pi / 2))
    plan = plan_tour(from_the_field(ground, (WEST,), target("pond", -1500, 0), recovery=either_way))
    assert plan.route.flight.landing.yaw == pytest.approx(np.pi / 2)
    assert "go-around" not in " ".join(plan.warnings)


def test_a_go_around_turns_away_from_a_zone_beyond_the_runway(tmp_path):
    mission = flying(launch=Airfield(-300, -200, (np.pi / 2,)), recovery=Airfield(-1500, -1500, (WEST,)))
    plan = plan_tour(replace(mission, keep_out=[CircleZone("school", -2150, -1500, 120)], clearance=20))
    assert "go-around" not in " ".join(exported(plan, tmp_path)[0].warnings)
    assert simulate_flight(plan, "ardupilot", go_around_at=5).faults == ()


def test_a_return_from_the_leg_that_closes_a_lap_goes_round_a_zone(tmp_path):
    corners = [target(f"T{k}", 1500 * np.cos(k * np.pi / 2), 1500 * np.sin(k * np.pi / 2)) for k in range(4)]
    zones = [
        CircleZone(f"Z{k}", x, y, 130) for k, (x, y) in enumerate([(400, 400), (-400, 400), (-400, -400), (400, -400)])
    ]
    mission = flying(launch=Airfield(0, 0), hover=HOVER, laps=3, keep_out=zones, clearance=20)
    report, _ = exported(plan_tour(replace(mission, targets=corners)), tmp_path)
    assert sum(last - first for first, last in report.unsafe_returns) < 15


def test_a_vtol_with_no_room_for_a_circuit_comes_down_again(tmp_path):
    pad = Airfield(-1500, -1500, (WEST,))
    school = CircleZone("school", pad.x - 150, pad.y, 100)
    plan = plan_tour(flying(launch=PAD, recovery=pad, hover=HOVER, keep_out=[school]))
    assert "hovers up and comes down again" in " ".join(exported(plan, tmp_path)[0].warnings)
    assert simulate_flight(plan, "ardupilot", go_around_at=10).touchdown.distance < 10


def test_a_reserve_that_does_not_cover_a_go_around_is_named(tmp_path):
    report, _ = exported(plan_tour(flying(reserve=60, endurance=330, count=2)), tmp_path)
    assert re.search(r"a go-around would need \d+ s of endurance", " ".join(report.warnings))


def test_a_landing_elsewhere_is_measured_from_home(ground, tmp_path):
    plateau = Airfield(500, 0, (np.pi / 2,))
    plan = plan_tour(from_the_field(ground, (WEST,), target("pond", -1200, 300), recovery=plateau))
    landing = next(item for item in exported(plan, tmp_path)[1] if item.is_landing)
    assert (landing.frame, landing.altitude, landing.params[0]) == (Frame.ABOVE_HOME, pytest.approx(250, abs=0.1), 270)


def at_the_field(altitude):
    lon, lat = MAP(0, 0, inverse=True)
    return lat, lon, altitude


@pytest.mark.parametrize("error", [15, -15])
def test_an_upload_says_that_the_landing_allows_for_homes_height(over_the_ridge, error):
    with Peer(ARDUPILOT, home=at_the_field(FIELD_Z + error)) as peer:
        report = upload_mission(over_the_ridge, peer.address, system=1, set_params=True)
    assert "15 m" in " ".join(report.warnings)
    assert "the landing is measured from home" in " ".join(report.notes)
    assert {(item["frame"], item["z"]) for item in peer.items if item["command"] == Command.LAND} == {(3, 0)}


def test_no_mission_replaces_a_return_that_is_under_way(over_the_ridge):
    replan = continue_tour(over_the_ridge, 100.0)
    start = replan.mission.start
    with Peer(ARDUPILOT, home=at_the_field(FIELD_Z)) as peer:
        upload_mission(over_the_ridge, peer.address, system=1, set_params=True)
        stored = list(peer.items)
        peer.position = (*reversed(MAP(start.x, start.y, inverse=True)), RIDGE_TOP + 100)
        peer.velocity = (20, 0)
        peer.armed = True
        peer.mode = "mission"
        # The first item of the first escape, which is far from the mission's end.
        peer.index = next(k for k, item in enumerate(stored) if item["command"] == Command.LAND_START)
        with pytest.raises(TransferError, match="on its return"):
            upload_mission(replan, peer.address, system=1, in_flight=True)
    assert peer.items == stored
