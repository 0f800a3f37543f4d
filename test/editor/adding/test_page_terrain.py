"""Getting terrain from the page, in a real browser. The tiles come from a server of the test's own."""

import os

import pytest
from editor_pages import press, saved
from editors import MISSION
from playwright.sync_api import expect
from terrain_service import Service, serving

from uav_surveillance_planner.elevation.ground import ground_of
from uav_surveillance_planner.operations.new_missions.copernicus import MIRROR_VARIABLE

NAME = "Copernicus_DSM_COG_10_N47_00_E008_00_DEM"
KEY = f"copernicus-dem-30m/{NAME}/{NAME}.tif"
UNSTATED = MISSION.replace("terrain: flat\n", "")


@pytest.fixture(autouse=True)
def service(tmp_path_factory, monkeypatch):
    with serving(Service(tmp_path_factory.mktemp("served"))) as running:
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv(MIRROR_VARIABLE, running.address)
        yield running


def choose(page, way):
    page.locator("#open").click()
    page.get_by_role("menuitem", name="Get terrain").click()
    page.get_by_role("button", name=way).click()


def test_a_download_waits_for_agreement_can_be_cancelled_and_is_one_undo(open_editor, service, tmp_path):
    service.add_tile(KEY, north=48)
    page, editor = open_editor(UNSTATED)
    choose(page, "Download it")
    for words in ("1 tile", "47° N 8° E", service.address.removeprefix("http://"), "50 MB", "Licence"):
        expect(page.locator("dialog")).to_contain_text(words)
    assert service.asked == []

    service.flowing.clear()
    press(page, "Agree and download")
    page.wait_for_function("() => document.querySelector('dialog progress').value > 0.3")
    press(page, "Cancel")
    service.flowing.set()
    assert (os.listdir(tmp_path), editor.get("status")["isSaved"]) == (["mission.yaml"], True)

    choose(page, "Download it")
    press(page, "Agree and download")
    expect(page.locator("dialog")).to_be_hidden()
    assert ground_of(saved(page, editor)).height(0, 0) == pytest.approx(1108, abs=0.5)
    assert os.listdir(tmp_path / "terrain") == [f"{NAME}.tif"]
    page.keyboard.press("Control+z")
    assert saved(page, editor).terrain is None

    choose(page, "Download it")
    press(page, "Use them")
    expect(page.locator("dialog")).to_be_hidden()
    assert (bool(saved(page, editor).terrain), service.asked) == (True, [KEY, KEY])


def test_offline_it_says_so_and_level_ground_is_asked_for_its_elevation(open_editor, service, tmp_path):
    service.stop()
    page, editor = open_editor(UNSTATED)
    choose(page, "Download it")
    press(page, "Agree and download")
    expect(page.locator("dialog [role=alert]")).to_contain_text("check that this computer is online")
    assert os.listdir(tmp_path) == ["mission.yaml"]

    press(page, "Cancel")
    page.locator("#problems").get_by_role("button", name="Get terrain").click()
    page.locator("dialog").get_by_role("button", name="The ground is level").click()
    page.keyboard.type("1378 ft")
    page.keyboard.press("Enter")
    expect(page.locator("dialog")).to_be_hidden()
    mission = saved(page, editor)
    assert (mission.flat_ground, mission.origin.elevation) == (True, 420)
