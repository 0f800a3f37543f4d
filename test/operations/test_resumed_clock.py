"""The rest of a logged flight counts its times from the log's end."""

import gzip
from dataclasses import replace

import pytest
from builders import FLIGHTS

from uav_surveillance_planner import InfeasibleError, InputWarning, load_plan, review_flight
from uav_surveillance_planner.operations.resuming import from_where_they_are
from uav_surveillance_planner.values.time_zero import with_time_zero_at

LOG = FLIGHTS / "whole_flight/flight.BIN.gz"
PLAN = load_plan(FLIGHTS / "whole_flight/plan.json")
FIRST, SECOND = PLAN.mission.targets[:2]
TIMED = replace(
    PLAN.mission, targets=[replace(FIRST, windows=[(0, 20)]), replace(SECOND, windows=[(0, 5000)])], land_by=6000
)


@pytest.fixture(scope="module")
def cut_short(tmp_path_factory):
    whole = gzip.decompress(LOG.read_bytes())
    log = tmp_path_factory.mktemp("logs") / "cut.BIN"
    log.write_bytes(whole[: len(whole) // 2])
    with pytest.warns(InputWarning):
        return review_flight(PLAN, log)


@pytest.mark.parametrize("moved_before", [0, 15])
def test_times_move_once_and_a_closed_window_leaves_its_target_out(cut_short, moved_before):
    with pytest.warns(InputWarning) as notices:
        rest = from_where_they_are(with_time_zero_at(TIMED, moved_before), [cut_short])
    aloft = cut_short.battery.flight_time
    (target,) = rest.targets
    assert (*target.windows[0], rest.land_by) == pytest.approx((-aloft, 5000 - aloft, 6000 - aloft), abs=1)
    assert any(f"has closed: {FIRST.name}" in str(notice.message) for notice in notices)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_after_a_landing_time_zero_is_the_end_of_the_turnaround():
    flight = review_flight(PLAN, LOG)
    ready = flight.battery.flight_time + TIMED.turnaround
    assert from_where_they_are(TIMED, [flight]).land_by == pytest.approx(6000 - ready, abs=3)
    with pytest.raises(InfeasibleError, match="nothing can still be imaged"):
        from_where_they_are(replace(TIMED, targets=TIMED.targets[:1]), [flight])
