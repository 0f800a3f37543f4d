"""Logs that are not one to one with routes, and logs of two cameras."""

import gzip
import struct
from types import SimpleNamespace

import numpy as np
import pytest
import pyulog
from builders import FLIGHTS
from pymavlink.dialects.v20 import ardupilotmega as mavlink

from uav_surveillance_planner import InputWarning, load_mission, load_plan, review_flight, review_flights
from uav_surveillance_planner.geometry.geodesy import frame_of
from uav_surveillance_planner.review.logs.log_file import read_boots
from uav_surveillance_planner.review.scans import cells

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
# Synthetic logs that follow their plans exactly. The clock of the second starts again between its sorties.
TWO_CAMERAS = FLIGHTS / "two_cameras"
TWO_SORTIES = FLIGHTS / "two_sorties"
PICTURES = [98, 42]


@pytest.fixture(autouse=True)
def _coarse_cover(monkeypatch):
    """Measure the cover at few places, for speed."""
    monkeypatch.setattr(cells, "_USUAL_CELLS", 1500)


@pytest.fixture(scope="module")
def plan():
    return load_plan(TWO_SORTIES / "plan.json")


def sorties():
    """Return each sortie's messages."""
    data = gzip.decompress((TWO_SORTIES / "flight.tlog.gz").read_bytes())
    decoder = mavlink.MAVLink(None)
    found = [[]]
    at = 8
    latest = 0
    while at < len(data):
        end = at + data[at + 1] + 12
        message = decoder.decode(bytearray(data[at:end]))
        at = end + 8
        if getattr(message, "time_boot_ms", latest) < latest:
            found.append([])
        latest = getattr(message, "time_boot_ms", latest)
        found[-1].append(message)
    return found


def later(messages, seconds):
    for message in messages:
        if hasattr(message, "time_boot_ms"):
            message.time_boot_ms += round(1000 * seconds)
    return messages


def written(path, messages):
    """Write messages. One that is given in a pair comes from that component, and any other from the autopilot."""
    pairs = [each if isinstance(each, tuple) else (each, 1) for each in messages]
    path.write_bytes(b"".join(struct.pack(">Q", 0) + m.pack(mavlink.MAVLink(None, 1, sender)) for m, sender in pairs))
    return path


def counts(flights):
    return [len(flight.recording.pictures.number) for flight in flights]


def test_a_second_camera_does_not_stand_in_for_the_first(cli):
    review = ("review", TWO_CAMERAS / "plan.json", TWO_CAMERAS / "flight.BIN.gz")
    status, printed, message = cli(*review)
    assert (status, "GAPS" in printed, "2 cameras: 9 of camera 1, 36 of camera 2" in message) == (1, True, True)
    assert "GAPS" not in cli(*review, "--camera", 2)[1]


def feedback(camera, number):
    return mavlink.MAVLink_camera_feedback_message(number, 0, camera, number, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0)


def captured(camera, number, result=1):
    return mavlink.MAVLink_camera_image_captured_message(
        number, 0, camera, 1, 1, 0, 0, [1, 0, 0, 0], number, result, b""
    )


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (lambda number: feedback(0, number), lambda number: feedback(1, number)),
        (lambda number: captured(1, number), lambda number: captured(2, number)),
        (lambda number: captured(0, number), lambda number: captured(1, number)),
        (lambda number: (captured(0, number), 100), lambda number: (captured(0, number), 101)),
        (lambda number: feedback(0, number), lambda number: (captured(0, number), 101)),
    ],
)
def test_a_ground_station_s_log_keeps_two_cameras_apart(plan, tmp_path, first, second):
    track = [each for each in sorties()[1] if each.get_type() != "CAMERA_FEEDBACK"]
    log = written(tmp_path / "a.tlog", [*track, *map(second, range(5)), *map(first, range(3))])
    with pytest.warns(InputWarning, match="3 of camera 1, 5 of camera 2"):
        assert len(read_boots(log, frame_of(plan), None, 0, None)[0].series.pictures) == 3
    assert len(read_boots(log, frame_of(plan), None, 0, 2)[0].series.pictures) == 5


def test_a_px4_log_keeps_two_cameras_apart_and_counts_their_failures(plan, tmp_path, monkeypatch):
    def topic(name, instance, count, **columns):
        data = {key: np.resize(value, count) for key, value in columns.items()}
        return SimpleNamespace(name=name, multi_id=instance, data={"timestamp": np.arange(count) * 1e6, **data})

    topics = [
        topic("vehicle_global_position", 0, 9, lat=49.3, lon=17.8),
        topic("camera_capture", 0, 4, seq=np.arange(4), result=[1, 0]),
        topic("camera_capture", 1, 5, seq=np.arange(5), result=1),
    ]
    monkeypatch.setattr(pyulog, "ULog", lambda *_: SimpleNamespace(data_list=topics))
    (log := tmp_path / "a.ulg").write_bytes(b"ULog")
    with pytest.warns(InputWarning, match="2 of camera 1, 5 of camera 2"):
        (boot,) = read_boots(log, frame_of(plan), None, 0, None)
    assert (len(boot.series.pictures), len(boot.series.triggers)) == (2, 4)


def test_the_aircraft_s_own_log_is_split_where_its_clock_starts_again(tmp_path):
    plan = load_plan(TWO_CAMERAS / "plan.json")
    (log := tmp_path / "a.BIN").write_bytes(2 * gzip.decompress((TWO_CAMERAS / "flight.BIN.gz").read_bytes()))
    assert [len(boot.series.pictures) for boot in read_boots(log, frame_of(plan), None, 0, None)] == [9, 9]


def test_a_camera_that_took_nothing_fails_its_sortie(plan, tmp_path):
    first, second = sorties()
    log = written(tmp_path / "a.tlog", [*first, *(each for each in second if each.get_type() != "CAMERA_FEEDBACK")])
    flight = review_flight(plan, log, route=2)
    assert (counts([flight]), flight.targets[0].covered) == ([0], 0)


@pytest.mark.parametrize("seconds_later", [0, 350], ids=["restart", "one clock"])
def test_one_log_holds_two_sorties(plan, tmp_path, seconds_later):
    first, second = sorties()
    # The aircraft is switched on once before, and stays on the ground.
    idle = later(sorties()[0][:5], 50)
    flights = review_flights(plan, written(tmp_path / "a.tlog", idle + first + later(second, seconds_later)))
    assert flights[0].touchdown.time == pytest.approx(357, abs=1)
    assert [flight.plan.route for flight in flights] == list(plan.routes)
    assert [(flight.faults, flight.laps) for flight in flights] == [((), 1), ((), 1)]
    assert counts(flights) == PICTURES
    assert [flight.battery.flight_time for flight in flights] == pytest.approx([327, 192], abs=3)


def test_logs_go_to_their_routes_in_any_order_and_count_once(plan, tmp_path):
    first, second = sorties()
    logs = [written(tmp_path / name, own) for name, own in (("a", second), ("b", first), ("c", first + second))]
    flights = review_flights(plan, logs)
    assert ([flight.plan.route for flight in flights], counts(flights)) == (list(plan.routes), PICTURES)


def test_two_kinds_of_log_of_one_flight_count_once():
    folder = FLIGHTS / "photographed"
    flight = review_flight(load_plan(folder / "plan.json"), [folder / "flight.tlog.gz", folder / "flight.BIN.gz"])
    assert (counts([flight]), flight.laps, flight.faults) == ([92], 2, ())


@pytest.mark.parametrize("seconds_later", [0, -100], ids=["one clock", "restart"])
def test_a_log_cut_in_two_in_the_air_is_joined(plan, tmp_path, seconds_later):
    messages = sorties()[0]
    cut = next(k for k, each in enumerate(messages) if getattr(each, "time_boot_ms", 0) > 180_000)
    logs = [written(tmp_path / "b", later(messages[cut:], seconds_later)), written(tmp_path / "a", messages[:cut])]
    flight = review_flight(plan, logs, route=1)
    assert (counts([flight]), flight.faults, flight.laps) == (PICTURES[:1], (), 1)
    assert flight.worst_error < 5
    assert flight.flown_time == pytest.approx(flight.planned_time, rel=0.02)


def test_a_second_flight_goes_on_after_a_landing_in_mid_route(plan, tmp_path):
    def flown(spans):
        """Return the sortie's messages within some spans of its seconds, with 4 s from each to the next."""
        kept = []
        now = 0
        skipped = 0
        for message in sorties()[0]:
            now = getattr(message, "time_boot_ms", now * 1000) / 1000
            index = next((k for k, (start, end) in enumerate(spans) if start <= now < end), None)
            if index is not None:
                skipped = spans[index][0] - spans[0][1] - 4 if index else 0
                kept += later([message], -skipped)
        return kept

    first = written(tmp_path / "a", flown([(0, 170), (315, 400)]))
    second = written(tmp_path / "b", flown([(0, 45), (150, 400)]))
    assert review_flight(plan, first, route=1).targets[0].covered < 0.8
    flight = review_flight(plan, [second, first], route=1)
    assert (flight.faults, flight.laps, flight.touchdown.is_landing) == ((), 1, True)


def test_a_sortie_that_no_log_shows_is_left_to_fly(cli, tmp_path):
    log = written(tmp_path / "a.tlog", sorties()[1])
    status, printed, message = cli("review", TWO_SORTIES / "plan.json", log, "--missed", tmp_path / "m.yaml")
    assert (status, printed.startswith("sortie 2"), "nothing shows a flight of sortie 1" in message) == (1, True, True)
    assert load_mission(tmp_path / "m.yaml").targets
