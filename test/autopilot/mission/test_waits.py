"""A flight's waits as timed loiters, and what an export says of the clock."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest
from waiting_flights import BEGINNING, END, LANES, MIDDLE, waiting, with_windows

from uav_surveillance_planner import CircleZone, FlightOptions, export_mission, simulate_flight
from uav_surveillance_planner.autopilot.firmware import ARDUPLANE, AUTOPILOTS, PX4
from uav_surveillance_planner.autopilot.items import Command
from uav_surveillance_planner.autopilot.mission.builder import build_mission
from uav_surveillance_planner.autopilot.mission.launch_times import launch_leeway
from uav_surveillance_planner.autopilot.parameters import values_of
from uav_surveillance_planner.compute.budget import Budget
from uav_surveillance_planner.geometry.measures.clock import waits_of
from uav_surveillance_planner.geometry.track import Track
from uav_surveillance_planner.simulation.autopilots.mission_flight import MissionFlight

START = datetime.fromisoformat("2035-06-01T13:00:00+02:00")
TWO_WAITS = waiting((0, 8, 95.3, MIDDLE), (1, 2, -120, MIDDLE))


def built(plan, autopilot=ARDUPLANE):
    return build_mission(plan, autopilot, FlightOptions())


def loiters_of_waits(mission):
    return [item for item in mission.items if item.is_wait and item.is_loiter and item.params[0]]


def triggers_in_a_wait(items):
    spacing = 0
    for item in items:
        if item.command == Command.PICTURES_BY_DISTANCE:
            spacing = item.params[0]
        if item.is_wait and spacing:
            return True
    return False


def warnings_by_code(plan, tmp_path):
    return {fault.code: fault for fault in export_mission(plan, tmp_path / "m.plan", "ardupilot").warnings}


def test_arduplane_times_the_wait_with_most_turns_and_counts_the_turns_of_another_radius():
    mission = built(TWO_WAITS)
    timed, counted = loiters_of_waits(mission)
    long_wait = waits_of(TWO_WAITS)[0]
    assert (timed.command, timed.radius, timed.params[0] % 1) == (Command.LOITER_TIME, 95, 0)
    assert long_wait.seconds * 7.5 / 8 < timed.params[0] < long_wait.seconds - 3
    assert mission.context.point_of(timed) == pytest.approx(complex(long_wait.x, long_wait.y), abs=0.02)
    assert (counted.command, counted.radius, counted.params[0]) == (Command.LOITER_TURNS, -120, 2)
    parameters = {each.name: each for each in mission.parameters}
    assert (parameters["WP_LOITER_RAD"].value, parameters["WP_LOITER_RAD"].is_vital) == (95, False)
    assert parameters["Q_GUIDED_MODE"].is_vital
    assert "WP_LOITER_RAD" not in [each.name for each in built(waiting()).parameters]


def test_px4_times_every_wait_on_its_own_radius():
    loiters = loiters_of_waits(built(TWO_WAITS, PX4))
    assert [(item.command, item.radius) for item in loiters] == [(19, 95.3), (19, -120)]


def test_among_zones_the_radius_is_vital_and_is_rounded_away_from_them():
    plan = waiting((0, 2, 95.7, MIDDLE))
    (wait,) = waits_of(plan)
    assert loiters_of_waits(built(plan))[0].radius == 96
    entry = complex(*Track(plan).point_at(wait.distance)[:2])
    beyond = entry + (complex(wait.x, wait.y) - entry) * (2 * 95.7 + 20.1) / 95.7
    mission = built(
        replace(
            plan,
            mission=replace(plan.mission, keep_out=[CircleZone("mast", beyond.real, beyond.imag, 20)], clearance=0),
        )
    )
    assert loiters_of_waits(mission)[0].radius == 95
    assert next(each for each in mission.parameters if each.name == "WP_LOITER_RAD").is_vital


@pytest.mark.parametrize("autopilot", AUTOPILOTS)
@pytest.mark.parametrize(
    ("waits", "laps"),
    [
        ([(0, 2, 95, BEGINNING)], 2),
        ([(None, 1, -95, END), (2, 2, 95, END)], 3),
        # These are on the circle of the dwell between them.
        ([(0, 3, 92.575, END), (1, 2, 92.575, BEGINNING)], 1),
    ],
)
def test_a_wait_beside_a_visit_has_its_turns_and_no_picture(autopilot, waits, laps):
    plan = with_windows(waiting(*waits, laps=laps))
    flight = simulate_flight(plan, autopilot)
    assert (flight.faults, flight.laps, [target.extra_loops for target in flight.targets]) == ((), laps, [0, 0, 0])
    assert [wait.turns for wait in flight.waits] == [wait.turns for wait in waits_of(plan)]
    assert len(flight.windows) == 3 * laps
    assert not triggers_in_a_wait(built(plan, AUTOPILOTS[autopilot]).items)


@pytest.mark.parametrize("autopilot", AUTOPILOTS)
def test_no_picture_is_taken_in_a_wait_between_two_lanes(autopilot):
    first, second = LANES.parts
    plan = waiting((1, 1, 60, BEGINNING), plan=first)
    plan = replace(
        LANES, routes=[plan.route, replace(second.route, flight=replace(second.route.flight, launch_time=9000))]
    )
    flight = simulate_flight(plan, autopilot, route=1)
    (wait,) = waits_of(flight.plan)
    assert [each.turns for each in flight.waits] == [1]
    assert np.diff(flight.recording.pictures.time).max() > wait.seconds


@pytest.mark.parametrize("autopilot", AUTOPILOTS)
@pytest.mark.parametrize("speed", [18.0, 22.0])
def test_a_long_wait_lasts_its_time_to_within_a_turn_at_any_speed(autopilot, speed):
    plan = waiting((0, 14, 95, MIDDLE))
    plan = replace(plan, mission=replace(plan.mission, time_margin=0.05))
    mission = built(plan, AUTOPILOTS[autopilot])
    mission.context.speed = speed
    (wait,) = MissionFlight(mission.context, mission.items, values_of(mission.parameters), Budget()).whole().waits
    assert wait.turns < 14 if speed < 20 else wait.turns >= 14
    assert wait.seconds >= 0.95 * wait.planned_seconds
    assert wait.seconds - wait.planned_seconds < wait.seconds / wait.turns


def test_a_wait_at_the_start_is_not_taken_for_a_track_error():
    flight = simulate_flight(waiting((None, 1, 95, BEGINNING)), "px4")
    assert (flight.worst_error < 12, [wait.turns for wait in flight.waits]) == (True, [1])


def test_the_model_of_arduplane_waits_on_the_radius_of_its_parameter(tmp_path):
    (tmp_path / "own.parm").write_text("WP_LOITER_RAD,150\n")
    assert simulate_flight(waiting((0, 2, 95, MIDDLE)), "ardupilot", params=tmp_path / "own.parm").worst_error > 50


@pytest.mark.parametrize("autopilot", AUTOPILOTS)
def test_a_return_from_a_wait_lands(autopilot):
    flight = simulate_flight(TWO_WAITS, autopilot, return_at=waits_of(TWO_WAITS)[0].begins + 40)
    assert (flight.faults, flight.touchdown.is_landing) == ((), True)
    assert flight.flown_time < 250


@pytest.mark.parametrize(("before", "after"), [(0.0, 30.0), (30.0, 0.0)])
def test_a_fly_overs_picture_is_not_moved_out_of_its_window(before, after):
    flight = simulate_flight(with_windows(waiting(), before, after, only=["weir"]), "px4")
    assert [each.is_met for each in flight.windows] == [True]


def test_an_export_gives_the_launch_time_and_how_early_or_late_it_may_be(tmp_path):
    plan = with_windows(waiting(launch_time=300), 20.5, 40.5, start_time=START)
    assert warnings_by_code(plan, tmp_path)["launch_time"] == (
        "lift off at 13:05:00. To keep to the clock, be at most 20 s early or 40 s late (13:04:40 to 13:05:40)"
    )
    touchdown = 300 + plan.route.flight.flight_time
    assert launch_leeway(replace(plan, mission=replace(plan.mission, land_by=touchdown + 12))) == (20, 12)
    only_land_by = with_windows(waiting(launch_time=300), only=[], land_by=touchdown + 60)
    assert launch_leeway(only_land_by) == (math.inf, 60)
    # The last dwell ends 204 s after the lift-off.
    with_margin = replace(plan, mission=replace(plan.mission, time_margin=0.05))
    figures = warnings_by_code(with_margin, tmp_path)["launch_time"].figures
    assert [figures[name].value for name in ("early", "late", "most_late")] == [11, 30, 40]


def test_an_export_warns_where_its_model_misses_a_window_or_land_by(tmp_path):
    plan = with_windows(TWO_WAITS, 30, 5, only=["barn"], land_by=TWO_WAITS.last_touchdown + 5)
    warnings = warnings_by_code(plan, tmp_path)
    assert warnings["imaged_outside_window"].startswith("predicted on ArduPlane: target 'barn' was imaged ")
    assert warnings["landed_late"].figures["by"].value > 10
