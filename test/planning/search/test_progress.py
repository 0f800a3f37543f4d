"""Once the search of a plan has begun, its progress never starts again."""

from dataclasses import replace
from itertools import dropwhile

import pytest
from builders import small_mission
from effort import search_briefly
from surveys import MAST, area, survey
from whole_flights import fleet_from_one_pad, flying

from uav_surveillance_planner import FleetMember, Pose, Separation, plan_tour
from uav_surveillance_planner.compute import budget


def fleet_at_one_altitude():
    """The tours that are found first come too close, so the fleet is searched again with its ground divided."""
    fleet = [FleetMember("hawk", start=Pose(-900, 0, 0)), FleetMember("kite", start=Pose(900, 0, 3))]
    return small_mission(3, 8, fleet=fleet, separation=Separation(300, 20))


MISSIONS = {
    "tour": lambda: small_mission(0, 8),
    "fleet of tours": fleet_at_one_altitude,
    "fleet of flights": lambda: fleet_from_one_pad(6),
    "sorties with the most laps": lambda: flying(1, 6, endurance=480, laps="max", max_sorties=4),
    "area": lambda: survey(area(), MAST, replace(MAST, name="barn", x=0, y=1500)),
}


@pytest.mark.parametrize("time_limit", [None, 0.3])
@pytest.mark.parametrize("name", MISSIONS)
def test_the_fraction_never_falls(name, time_limit, monkeypatch):
    monkeypatch.setattr(budget, "_REPORT_INTERVAL", 0.0)
    search_briefly()
    reports = []
    plan_tour(MISSIONS[name](), time_limit=time_limit, on_progress=reports.append)
    fractions = [report.fraction for report in dropwhile(lambda report: report.stage != "search", reports)]
    assert fractions == sorted(fractions)
    assert all(0 <= fraction <= 1 for fraction in fractions)
    if time_limit is None:
        assert fractions[0] < 0.1
        assert len(set(fractions)) > 20


def test_work_that_comes_again_within_the_search_keeps_the_searchs_fraction():
    reports = []
    whole = budget.Budget(on_progress=reports.append)
    whole.report("detours", 0.0)
    whole.share(0.5).report("search", 0.8)
    whole.share(1.0).report("detours", 0.0)
    assert [(each.stage, each.fraction) for each in reports] == [("detours", 0), ("search", 0.4), ("detours", 0.4)]
