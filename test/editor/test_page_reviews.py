"""Reviews of logs, in a real browser."""

import shutil

from builders import FLIGHTS
from editor_pages import press, row
from playwright.sync_api import expect


def test_a_log_is_opened_and_reviewed(open_editor, tmp_path):
    shutil.copy(FLIGHTS / "one_missed" / "plan.json", tmp_path / "mission.plan-1.json")
    page, _ = open_editor()
    page.locator("#files").set_input_files(FLIGHTS / "one_missed" / "flight.BIN.gz")
    press(page, "Add")
    press(page, "Review")
    expect(page.locator("#reviewing")).to_contain_text("imaged")
    expect(page.locator("#plan .failed")).to_contain_text("missed: in view for")
    press(page, "Back to the mission")
    expect(row(page, "weir")).to_be_visible()


def test_several_logs_are_refused_by_name(open_editor):
    page, _ = open_editor()
    logs = [{"name": name, "mimeType": "application/octet-stream", "buffer": b"log"} for name in ("1.BIN", "2.BIN")]
    page.locator("#files").set_input_files(logs)
    press(page, "Add")
    expect(page.get_by_text("one log at a time. To join 1.BIN, 2.BIN").first).to_be_visible()
