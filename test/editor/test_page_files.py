"""Adding files, in a real browser."""

import os
import tempfile
import time

import pytest
import shapely
from dropped_files import FIELDS, PYLONS, SITES, TWO_SHEETS, ZONES, geojson, ground, square
from editor_pages import HOSTILE, planned, press, row, saved
from playwright.sync_api import expect

from uav_surveillance_planner.geometry.airspace import barriers


@pytest.fixture(autouse=True)
def waiting_room(tmp_path_factory, monkeypatch):
    """The folder in which dropped files wait."""
    folder = tmp_path_factory.mktemp("waiting")
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


def drop(page, files):
    page.evaluate(
        """(files) => {
            const dataTransfer = new DataTransfer();
            for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
            document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
        }""",
        [[name, list(content)] for name, content in files.items()],
    )


def card(page, name):
    return page.get_by_role("region", name=name, exact=True)


def add(page, title="Add"):
    press(page, title)
    expect(page.locator("dialog")).to_be_hidden()


def names_beside(editor):
    return sorted(name for name in os.listdir(editor.path.parent) if "mission.yaml" not in name)


def test_a_dropped_spreadsheet_becomes_targets_and_its_names_stay_text(open_editor):
    page, _ = open_editor(None)
    drop(page, {f"{HOSTILE}.csv": f'name,lat,lon\n"{HOSTILE}",47.39,8.54\nsilo,47.395,8.55\n'.encode()})
    expect(page.locator("dialog")).to_contain_text("Adds 2 points to the targets")
    expect(page.locator("dialog li")).to_have_text([HOSTILE, "silo"])
    expect(page.locator("dialog img")).to_have_count(0)
    add(page)
    planned(page)
    expect(page.locator("#map").get_by_label("silo", exact=True)).to_be_in_viewport()


def test_zones_and_a_boundary_are_never_offered_as_targets_and_one_undo_takes_both_back(open_editor):
    page, editor = open_editor()
    drop(page, {"restricted.geojson": ZONES, "boundary.geojson": geojson({"estate": square(0, 0, 0.02)})})
    expect(card(page, "restricted.geojson").get_by_label("Use it as")).to_have_value("keep_out")
    role = card(page, "boundary.geojson").get_by_label("Use it as")
    expect(role).to_be_focused()
    expect(role).to_have_value("")
    expect(page.get_by_role("button", name="Add", exact=True)).to_be_disabled()
    role.select_option("boundary")
    add(page)
    mission = saved(page, editor)
    assert (len(mission.targets), len(mission.keep_out), bool(mission.boundary)) == (2, 2, True)
    page.keyboard.press("Control+z")
    mission = saved(page, editor)
    assert (len(mission.keep_out), mission.boundary) == (0, None)


def test_a_faulty_file_can_be_mended_and_a_changed_one_replaces_nothing_unasked(open_editor):
    page, editor = open_editor()
    drop(page, {"zones.geojson": ZONES[:-20]})
    expect(card(page, "zones.geojson")).to_contain_text("Cannot be added")
    assert names_beside(editor) == []
    drop(page, {"zones.geojson": ZONES})
    add(page)
    drop(page, {"zones.geojson": geojson({"pond": square(0.012, 0.004)})})
    page.get_by_label("The mission has a file of this name").select_option(label="Replace zones.geojson")
    add(page)
    assert [zone.name for zone in saved(page, editor).keep_out] == ["pond"]
    assert (editor.path.parent / "zones.geojson").read_bytes() == ZONES


def test_cancel_escape_and_a_reload_leave_nothing(open_editor, waiting_room):
    page, editor = open_editor()
    for leave in (lambda: press(page, "Cancel"), lambda: page.keyboard.press("Escape"), page.reload):
        drop(page, {"zones.geojson": ZONES})
        expect(card(page, "zones.geojson")).to_contain_text("Ready")
        assert list(waiting_room.glob("*/zones.geojson"))
        leave()
        deadline = time.monotonic() + 30
        while list(waiting_room.glob("*/zones.geojson")) and time.monotonic() < deadline:
            page.wait_for_timeout(20)
        assert not list(waiting_room.glob("*/zones.geojson"))
    assert (names_beside(editor), editor.get("status")["isSaved"]) == ([], True)


def test_a_bad_file_is_shown_the_good_one_is_added_and_both_logs_go_to_the_review(open_editor):
    page, editor = open_editor()
    page.evaluate("""async () => {
        const { review } = await import("./editor/web/reviewing/review.js");
        review.add = async (files) => (document.title = files.map((file) => file.name).join(" "));
    }""")
    drop(page, {"a.txt": b"Bring the spare battery.", "b.csv": SITES, ".c": b"", "1.BIN": b"log", "2.BIN": b"log"})
    for name in ("a.txt", ".c"):
        expect(card(page, name)).to_contain_text("Cannot be added")
    add(page, "Add 1 of 3")
    expect(page).to_have_title("1.BIN 2.BIN")
    assert (len(saved(page, editor).targets), names_beside(editor)) == (4, [])


def test_zones_before_any_target_are_drawn_and_the_launch_keeps_clear(open_editor):
    page, editor = open_editor(None)
    drop(page, {"zones.geojson": ZONES})
    add(page)
    expect(row(page, "quarry")).to_be_visible()
    drop(page, {"site.geojson": geojson({"estate": square(0.012, 0.01, 0.015)})})
    page.get_by_label("Use it as").select_option("boundary")
    add(page)
    drop(page, {"sites.csv": SITES})
    add(page)
    mission = saved(page, editor)
    launch = shapely.Point(mission.start.x, mission.start.y)
    assert min(barrier.gap(launch) for barrier in barriers(mission)) > 400


def test_the_sheet_the_radius_and_the_boundarys_outline_are_asked(open_editor):
    page, editor = open_editor()
    drop(page, {"book.xlsx": TWO_SHEETS, "site.geojson": FIELDS})
    card(page, "book.xlsx").get_by_label("Sheet").select_option("Sites")
    press(page, "Use another part of this file too")
    masts = card(page, "book.xlsx").nth(1)
    masts.get_by_label("Sheet").select_option("Masts")
    masts.get_by_label("Use it as").select_option("keep_out")
    masts.get_by_label("Radius").fill("0,15 km")
    site = card(page, "site.geojson")
    site.get_by_label("Use it as").select_option("boundary")
    site.get_by_label("Stay inside").select_option("estate")
    site.get_by_label("The other outlines").select_option("zones")
    add(page)
    mission = saved(page, editor)
    assert [target.name for target in mission.targets] == ["weir", "mill", "A", "B"]
    assert {zone.name: getattr(zone, "radius", 0) for zone in mission.keep_out} == {"village": 0, "mast": 150}
    assert shapely.Polygon(mission.boundary).area > 19e6


def test_a_truncated_geotiff_is_refused_in_our_words_and_a_far_one_says_so(open_editor, tmp_path):
    page, editor = open_editor()
    drop(page, {"cut.tif": ground(tmp_path, cells=80)[:15_000], "far.tif": ground(tmp_path, west=9, cells=80)})
    expect(card(page, "cut.tif").locator("p.refusal")).to_contain_text("cut short")
    expect(card(page, "cut.tif")).not_to_contain_text("TIFF")
    expect(card(page, "far.tif")).to_contain_text("does not cover the launch, 'weir', 'mill'")
    drop(page, {"far.tif": ground(tmp_path, cells=80)})
    add(page, "Add 1 of 2")
    assert (saved(page, editor).terrain.min_height, names_beside(editor)) == (50, ["far.tif"])


def test_pylons_are_joined_into_a_line_with_the_keyboard(open_editor):
    page, editor = open_editor()
    drop(page, {"pylons.csv": PYLONS})
    expect(page.get_by_role("button", name="Add", exact=True)).to_be_focused()
    for key in ("Shift+Tab", "Shift+Tab", "ArrowDown"):
        page.keyboard.press(key)
    expect(page.locator("dialog")).to_contain_text("Adds 1 line")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("dialog")).to_be_hidden()
    line = saved(page, editor).targets[-1]
    assert (line.name, len(line.extent.lines[0])) == ("pylons line", 5)
