"""What a fixed camera covered of a field, in a flight on ArduPlane SITL."""

import gzip

import pytest
import shapely
from builders import FLIGHTS
from surveys import shape_of

from uav_surveillance_planner import load_mission, load_plan, review_flight, review_together, simulate_flight

PLAN = FLIGHTS / "field" / "plan.json"
LOG = FLIGHTS / "field" / "flight.BIN.gz"
pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")


@pytest.fixture
def cut_log(tmp_path):
    whole = gzip.decompress(LOG.read_bytes())
    (log := tmp_path / "cut.BIN").write_bytes(whole[: len(whole) // 2])
    return log


def test_the_whole_flight_covers_the_field():
    review = review_flight(load_plan(PLAN), LOG)
    assert review.faults == ()
    assert review.targets[0].covered > 0.999


def test_a_flight_cut_short_leaves_a_mission_of_its_gaps(cli, tmp_path, cut_log):
    (field,) = review_flight(load_plan(PLAN), cut_log).targets
    whole = shape_of(load_plan(PLAN).mission.targets[0])
    assert 0.3 < field.covered < 0.9
    assert cli("review", PLAN, cut_log, "--missed", tmp_path / "missed.yaml")[0] == 1
    missed = shapely.union_all([shape_of(aim) for aim in load_mission(tmp_path / "missed.yaml").targets])
    # Four of the eight lanes are left, and are flown again in their whole width.
    assert missed.area == pytest.approx(whole.area / 2, rel=0.1)
    assert shapely.union_all(field.gap_shapes).difference(missed).area < 0.01 * whole.area


def test_a_resumed_flight_scans_only_the_gaps(cli, tmp_path, cut_log):
    assert cli("plan", "--from", PLAN, "--log", cut_log, "--out", tmp_path / "rest.json")[0] == 0
    rest = load_plan(tmp_path / "rest.json")
    first, _ = review_together([review_flight(load_plan(PLAN), cut_log), simulate_flight(rest, model="point-mass")])
    assert first.targets[0].quality.share > 0.999
    assert rest.route.tour_time < 0.75 * load_plan(PLAN).route.tour_time
