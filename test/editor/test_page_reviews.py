"""Reviews of logs and pictures, in a real browser."""

import gzip
import re
import shutil

import pytest
from builders import FLIGHTS
from editor_pages import planned, press, row, saved
from editors import MISSION
from PIL import ExifTags, Image
from playwright.sync_api import expect

from uav_surveillance_planner import load_mission, load_plan, review_flight, save_plan
from uav_surveillance_planner.geometry.geodesy import frame_of
from uav_surveillance_planner.review.scans import cells

pytestmark = pytest.mark.filterwarnings("ignore::uav_surveillance_planner.InputWarning")
# With no targets, the editor has nothing to plan meanwhile.
EMPTY = MISSION[: MISSION.index("targets:")]


@pytest.fixture
def reviewing(open_editor, tmp_path, monkeypatch):
    """Open the editor in a folder that holds the plan of a recorded flight."""
    monkeypatch.setattr(cells, "_USUAL_CELLS", 1500)

    def run(case, text=EMPTY):
        shutil.copy(FLIGHTS / case / "plan.json", tmp_path / "mission.plan-1.json")
        return open_editor(text)

    return run


def give(page, *files):
    page.locator("#files").set_input_files(list(files))


def command(page, title):
    press(page, "More commands")
    page.get_by_role("menuitem", name=title).click()


def downloaded(page, title):
    with page.expect_download() as download:
        page.locator("dialog").get_by_role("button", name=title).click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def figure(page, label):
    return page.locator(".comparison tr", has_text=label).locator("td")


def test_a_miss_leads_to_a_mission_of_its_own_which_is_planned_in_another_tab(reviewing, tmp_path):
    page, editor = reviewing("one_missed")
    give(page, FLIGHTS / "one_missed" / "flight.BIN.gz")
    press(page, "Review")
    expect(page.locator("#verdict b")).to_have_text("Not complete. Missed: weir.")

    press(page, "Download…")
    expect(page.locator("dialog")).to_contain_text("gives every target, imaged or not")
    press(page, "What was missed")
    with page.context.expect_page() as opened:
        press(page, "Open it")
    other = opened.value
    expect(other.locator("h1")).to_have_text("mission.missed-1.yaml")
    planned(other)
    press(other, "Download…")
    press(other, "Prepare the files")
    assert downloaded(other, re.compile("^Mission: "))[0].startswith("mission.missed-1.plan-1.")
    assert [target.name for target in load_mission(tmp_path / "mission.missed-1.yaml").targets] == ["weir"]
    assert editor.path.read_text() == EMPTY
    assert editor.request("missions/mission.yaml/api/status")[0] == 404

    press(page, "Back to the mission")
    expect(page.locator("#verdict")).to_have_count(0)
    assert not list(tmp_path.glob(".uav-tour-*"))


def test_a_flight_cut_short_over_hills_goes_on_over_the_same_ground(open_editor, tmp_path):
    ground = shutil.copy(FLIGHTS.parent / "stored" / "ridge.tif", tmp_path)
    save_plan(load_plan(FLIGHTS / "go_around" / "plan.json", ground), tmp_path / "mission.plan-1.json")
    whole = gzip.decompress((FLIGHTS / "go_around" / "flight.BIN.gz").read_bytes())
    page, _ = open_editor(EMPTY)
    give(page, FLIGHTS / "old_layout" / "flight.BIN.gz")
    press(page, "Review")
    expect(page.locator("#verdict")).to_contain_text("never joins this plan")
    expect(page.get_by_role("button", name="Mission for what was missed")).to_have_count(0)
    press(page, "Back to the mission")

    give(page, {"name": "cut.BIN", "mimeType": "", "buffer": whole[: len(whole) // 9]})
    press(page, "Review")
    expect(page.locator("#verdict")).to_contain_text("Missed: ford. A log ends in the air")
    press(page, "Mission for what was missed")
    expect(page.locator("dialog")).to_contain_text("the aircraft starts there")
    assert "terrain: {file: ridge.tif" in (tmp_path / "mission.missed-1.yaml").read_text()


def test_a_review_shows_the_logged_battery_and_is_saved(reviewing):
    page, _ = reviewing("whole_flight")
    give(page, FLIGHTS / "whole_flight" / "flight.BIN.gz")
    press(page, "Review")
    expect(figure(page, "Battery left")).to_have_text(["85%", "65%"])
    expect(page.locator("#figures")).to_be_hidden()
    expect(page.get_by_role("button", name="Mission for what was missed")).to_have_count(0)

    press(page, "Save the review…")
    assert b"left 85%" in downloaded(page, "Report")[1]
    assert downloaded(page, "Geotags")[1].count(b"\n") == 1 + 136
    assert downloaded(page, "Picture")[1].startswith(b"\x89PNG")
    name, text = downloaded(page, "Map page")
    assert name == "mission.plan-1.review.html"
    page.goto("about:blank")
    page.set_content(text.decode())
    expect(figure(page, "Battery left")).to_have_text(["85%", "65%"])


def test_logs_find_their_sorties_and_more_are_added_to_an_open_review(reviewing):
    whole = gzip.decompress((FLIGHTS / "two_sorties" / "flight.tlog.gz").read_bytes())
    # The autopilot restarts at this byte, between the sorties.
    cut = 21216
    first, second = ({"name": "day.tlog", "mimeType": "", "buffer": part} for part in (whole[:cut], whole[cut:]))
    page, _ = reviewing("two_sorties")
    give(page, second)
    press(page, "Review")
    expect(page.locator("#timetable span").first).to_have_text("not flown")
    expect(page.locator("#faults")).to_contain_text("sortie 1")
    expect(page.locator("#plan")).not_to_contain_text("--route")

    broken = {"name": "broken.BIN", "mimeType": "", "buffer": b"\xa3\x95\x80"}
    give(page, first, broken)
    press(page, "Review")
    expect(page.locator("dialog .refusal")).to_contain_text(re.compile(r"^broken\.BIN"))
    press(page, "Remove broken.BIN")
    press(page, "Review")
    expect(page.locator("#verdict b")).to_contain_text("Complete.")
    expect(page.locator(".flown")).to_have_count(2)


def test_another_camera_is_chosen_and_pictures_of_two_days_need_a_choice(reviewing, tmp_path):
    log = FLIGHTS / "two_cameras" / "flight.BIN.gz"
    page, _ = reviewing("two_cameras")
    give(page, log)
    press(page, "Review")
    expect(page.locator("#verdict b")).to_contain_text("Imaged only in part")
    press(page, "Choose the camera…")
    page.get_by_label("Camera", exact=True).filter(visible=True).select_option("2")
    press(page, "Review")
    expect(page.locator("#verdict b")).to_contain_text("Complete.")
    press(page, "Back to the mission")

    plan = load_plan(tmp_path / "mission.plan-1.json")
    taken = review_flight(plan, log, camera=2).recording.pictures
    (card := tmp_path / "DCIM" / "100MSDCF").mkdir(parents=True)
    (card / "receiver.bin").write_text("A card holds more than its pictures.")
    for number, (lat, lon) in enumerate(zip(*frame_of(plan).to_geographic(taken.x, taken.y), strict=True)):
        exif = Image.Exif()
        exif[ExifTags.IFD.Exif] = {
            ExifTags.Base.DateTimeOriginal: f"2024:05:0{1 if number < 9 else 8} 10:00:{number:02}"
        }
        exif[ExifTags.IFD.GPSInfo] = {1: "N", 2: (lat, 0, 0), 3: "E", 4: (lon, 0, 0), 6: 350.0}
        Image.new("L", (6, 4)).save(card / f"DSC{number:04}.JPG", exif=exif)
    command(page, "Review a flight…")
    page.locator("dialog input[webkitdirectory]").set_input_files(card.parent)
    expect(page.locator(".review-sources span")).to_have_text([f"DCIM, {len(taken.x)} pictures"])
    press(page, "Review")
    day = page.get_by_label("Day of the pictures")
    expect(day).to_be_focused()
    expect(day.locator("option")).to_have_text(["choose…", "2024-05-01", "2024-05-08", "all of them, as one job"])
    day.select_option("2024-05-01")
    press(page, "Review")
    expect(figure(page, "Pictures").first).to_have_text("9")
    # Pictures hold no track, so there is none to play.
    expect(page.locator("#play")).to_be_hidden()


def test_an_earlier_plans_views_are_one_edit(reviewing, tmp_path):
    (tmp_path / "points.csv").write_text("name,x,y\nweir,900,300\nmill,400,900\n")
    page, editor = reviewing("one_missed", EMPTY + "targets: points.csv\n")
    command(page, "Repeat an earlier plan's views…")
    press(page, "Keep its views")
    expect(page.locator("dialog")).to_contain_text("set for 1 point")
    expect(page.locator("dialog")).to_contain_text("get a new one: 'mill'")
    press(page, "Close")
    assert {target.name: bool(target.viewpoint) for target in saved(page, editor).targets} == {
        "weir": True,
        "mill": False,
    }
    press(page, "Undo")
    assert not saved(page, editor).has_viewpoints
    assert "points.csv" in editor.path.read_text()
    expect(row(page, "weir")).to_be_visible()
