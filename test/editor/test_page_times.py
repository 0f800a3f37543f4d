"""The clock, typed into the editor in a real browser."""

import re

from editor_pages import planned, press, row, saved, type_into
from playwright.sync_api import expect


def problem_at(page, key):
    return page.locator(f'.field[data-keys~="{key}"] .problem').filter(visible=True)


def type_window(page, name, text):
    press(page, "Targets")
    row(page, name).click()
    expect(page.locator("#selection h2")).to_have_text(name)
    type_into(page, "Time window", text)


def test_windows_are_typed_mended_undone_and_saved(open_editor):
    page, editor = open_editor(size=(390, 800))
    type_window(page, "weir", "13:20 to 13:21")
    expect(problem_at(page, "window")).to_contain_text("needs a start time")
    press(page, "Aircraft and site")
    page.locator("#settings summary", has_text="Flights").click()
    type_into(page, "Start time", "2027-06-01 13:00+02:00")
    planned(page)
    expect(page.locator("#figures")).to_contain_text(re.compile(r"^13:\d\d:\d\d to 13:2\d:\d\d"))
    press(page, "Schedule")
    expect(page.locator("small.met")).to_contain_text("window 13:20:00 to 13:21:00: met at 13:2")

    # No aircraft gets there so soon.
    type_window(page, "weir", "13:00 to 13:00:10")
    problem_at(page, "window").get_by_role(
        "button", name=re.compile("^Set the time window of 'weir' to “13:00")
    ).click()
    planned(page)
    ((opens, closes),) = saved(page, editor).targets[0].windows
    assert opens == 0 < 10 < closes

    for shown in ("13:00 to 13:00:10", "13:20 to 13:21"):
        press(page, "Undo")
        expect(page.locator("#selection").get_by_label("Time window")).to_have_value(shown)
    assert saved(page, editor).targets[0].windows == ((1200, 1260),)
    assert 'window: ["13:20", "13:21"]' in editor.path.read_text()
