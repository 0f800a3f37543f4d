"""Logs that are drawn by hand round one plan: a runway at the origin, used eastwards, with a hill to its south-east."""

import math
import struct
from dataclasses import replace

import numpy as np
import pytest
from builders import FLIGHTS, MAP, target
from hills import CLIMBER, RIDGE, over, write_ground
from pymavlink.dialects.v20 import ardupilotmega as mavlink

from uav_surveillance_planner import Airfield, CircleZone, load_plan, plan_tour, review_flight, save_plan
from uav_surveillance_planner.geometry.measures.clearance import heights_above_ground
from uav_surveillance_planner.geometry.measures.endurance import profile_of

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
FIELD = 400.0


def ground(x, y):
    return FIELD + 90 * np.exp(-(((x - 600) / 150) ** 2) - ((y + 500) / 150) ** 2)


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    file = write_ground(tmp_path_factory.mktemp("ground") / "g.tif", ground)
    vehicle = replace(CLIMBER, endurance=1800)
    return plan_tour(
        over(file, target("farm", 300, 1200), vehicle=vehicle, launch=Airfield(0, 0, (0.0,)), tracking_margin=10)
    )


def as_planned(plan, down_to=0.0):
    """Return rows of seconds, x, y and z: a wait on the runway, and the plan until it is this high on its approach."""
    profile = profile_of(plan, 10.0)
    rows = np.column_stack([profile.time + 10, profile.x, profile.y, profile.z])
    last = np.flatnonzero(profile.z >= FIELD + down_to - 1e-3)[-1]
    return np.vstack([[0, 0, 0, FIELD], rows[: last + 1]])


def then(rows, *corners):
    """Fly on through some corners of x, y and height above the field, at 20 m/s."""
    for x, y, height in corners:
        seconds = math.dist(rows[-1, 1:3], (x, y)) / 20
        rows = np.vstack([rows, [rows[-1, 0] + seconds, x, y, FIELD + height]])
    return rows


def at_rest(rows):
    return np.vstack([rows, rows[-1] + [10, 0, 0, 0]])


def logged(rows, folder):
    link = mavlink.MAVLink(None, 1, 1)
    path = folder / "flight.tlog"
    with path.open("wb") as file:
        for seconds in np.arange(0, rows[-1, 0], 0.5):
            x, y, z = (np.interp(seconds, rows[:, 0], column) for column in rows[:, 1:].T)
            lon, lat = MAP(x, y, inverse=True)
            place = round(lat * 1e7), round(lon * 1e7), round(z * 1000), round((z - FIELD) * 1000)
            message = mavlink.MAVLink_global_position_int_message(round(seconds * 1000), *place, 0, 0, 0, 0)
            file.write(struct.pack(">Q", round(seconds * 1e6)) + message.pack(link))
    return path


CIRCUIT = [(500, 0, 70), (500, 300, 70), (-900, 300, 70), (-900, 0, 60), (20, 0, 0)]
INTO_THE_HILL = [(500, 0, 57), (600, -500, 57), (600, -900, 57), (-900, -300, 60), (-900, 0, 60), (0, 0, 0)]


@pytest.mark.parametrize("error", [-15, 0, 15])
def test_a_take_off_and_a_landing_pass_though_the_file_is_wrong(plan, tmp_path, error):
    rows = at_rest(as_planned(plan))
    # The error fades with height, so that the plan itself is flown as it stands.
    rows[:, 3] += error * np.clip(1 - (rows[:, 3] - FIELD) / 50, 0, 1)
    flight = review_flight(plan, logged(rows, tmp_path))
    assert (flight.faults, flight.go_arounds) == ((), ())
    assert flight.least_clearance > 45
    assert flight.touchdown.distance < 15


@pytest.mark.parametrize("height", [0, 3, 8, 20, 45])
def test_a_go_around_is_reported_with_the_touchdown_that_follows(plan, tmp_path, height):
    flight = review_flight(plan, logged(at_rest(then(as_planned(plan, height), *CIRCUIT)), tmp_path))
    assert flight.faults == ()
    assert [each.height for each in flight.go_arounds] == [pytest.approx(height, abs=1.5)]
    assert 20 < flight.least_clearance <= flight.go_arounds[0].least_clearance < 55
    assert flight.touchdown.beyond == pytest.approx(15, abs=10)


def test_a_sag_after_the_pull_up_is_no_second_go_around(plan, tmp_path):
    rows = then(as_planned(plan, 4), (60, 0, 40), (140, 0, 33), *CIRCUIT)
    assert len(review_flight(plan, logged(at_rest(rows), tmp_path)).go_arounds) == 1


def test_arduplanes_own_go_around_in_a_gully_passes():
    folder = FLIGHTS / "go_around"
    flown = load_plan(folder / "plan.json", terrain=RIDGE.terrain.files[0])
    flight = review_flight(flown, folder / "flight.BIN.gz")
    assert flight.faults == ()
    assert [(round(each.time), round(each.least_clearance)) for each in flight.go_arounds] == [(174, 44)]
    assert flight.touchdown.beyond == pytest.approx(-32, abs=5)


def test_a_go_around_through_a_hill_fails_with_its_place_and_depth(plan, cli, tmp_path):
    log = logged(at_rest(then(as_planned(plan, 6), *INTO_THE_HILL)), tmp_path)
    save_plan(plan, tmp_path / "p.json")
    status, printed, message = cli("review", tmp_path / "p.json", log, "--plot", tmp_path / "f.png")
    assert (status, "least clearance -3" in printed, "went around at" in printed) == (1, True, True)
    assert "met the ground after a go-around, at" in message
    assert "and went 33 m under it" in message


@pytest.mark.parametrize(
    ("down_to", "corners", "fault"),
    [
        (3, [(100, 0, 4), (700, 0, 9), (700, 600, 70)], "came within"),
        (6, [(500, 0, 57), (590, -400, 57)], "met the ground"),
        (6, [(500, 0, 70), (590, -200, 80), (590, -400, 57)], "met the ground"),
        (6, [(500, 0, 70), (500, 900, 70), (500, 1900, 0), (500, 1901, 0)], "came down 19"),
        (6, [(500, 0, 70), (100, 0, 70), (50, 0, 0), (49, 0, 0)], "met the ground"),
    ],
    ids=["low past the runway", "into a slope", "down into a slope", "in a field", "a dive onto the runway"],
)
def test_what_is_no_landing_at_the_recovery_fails(plan, tmp_path, down_to, corners, fault):
    rows = then(as_planned(plan, down_to), *corners)
    if corners[-1][2] < 60:
        rows = at_rest(rows)
    assert fault in " ".join(review_flight(plan, logged(rows, tmp_path)).faults)


def test_an_approach_under_a_hill_breaks_the_landings_own_rule(plan, tmp_path):
    rows = then(as_planned(plan, 6), (500, 0, 70), (1200, 0, 120), (1000, -600, 70), (600, -360, 39), (0, 0, 0))
    flight = review_flight(plan, logged(at_rest(rows), tmp_path))
    assert "ground on the approach" in " ".join(flight.faults)
    assert flight.least_clearance < 5


def test_a_log_that_ends_on_the_approach_says_so_and_passes(plan, cli, tmp_path):
    save_plan(plan, tmp_path / "p.json")
    status, printed, _ = cli("review", tmp_path / "p.json", logged(as_planned(plan, 8), tmp_path))
    assert (status, "ends in the air" in printed, "apart from take-off and landing" in printed) == (0, True, True)


def test_a_log_that_stops_just_before_a_dive_ends_has_met_the_ground(plan, tmp_path):
    rows = then(as_planned(plan, 6), (500, 0, 70), (900, 0, 70), (980, 0, 2))
    flight = review_flight(plan, logged(rows, tmp_path))
    assert (flight.touchdown.is_landing, "met the ground" in flight.faults[0]) == (False, True)


def test_a_zone_counts_under_the_ground_too(plan, tmp_path):
    zoned = replace(plan, mission=replace(plan.mission, keep_out=[CircleZone("summit", 600, -500, 30)]))
    flight = review_flight(zoned, logged(at_rest(then(as_planned(plan, 6), *INTO_THE_HILL)), tmp_path))
    assert "violated keep-out zone 'summit'" in flight.faults


def test_a_near_miss_that_spans_stages_is_one_fault(plan, tmp_path):
    rows = then(as_planned(plan, 3), (100, 0, 4), (700, 0, 9), (700, 600, 70))
    faults = review_flight(plan, logged(rows, tmp_path)).faults
    assert sum("came within" in fault for fault in faults) == 1


def test_the_least_planned_height_leaves_out_the_runway(plan):
    assert heights_above_ground(plan)[0] >= plan.mission.terrain.min_height - 0.1
