import re
from contextlib import ExitStack

import pytest
from editor_pages import SHAPES, Site, press
from editors import MISSION, editing
from playwright.sync_api import expect

from uav_surveillance_planner.editor import live_plan

expect.set_options(timeout=60_000)


@pytest.fixture(autouse=True)
def _brief_improving(monkeypatch):
    """After each edit the editor would go on searching for ten seconds, on the cores that the browser needs."""
    monkeypatch.setattr(live_plan, "_SECONDS", (0.3, 0.1, 0.1))


@pytest.fixture
def editor(tmp_path):
    (tmp_path / "site").mkdir()
    with editing(tmp_path / "site" / "mission.yaml") as running:
        yield running


@pytest.fixture
def open_editor(browser, tmp_path):
    errors = []
    with ExitStack() as stack:

        def run(text=MISSION, size=(1280, 800), **options):
            editor = stack.enter_context(editing(tmp_path / "mission.yaml", text))
            context = browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
            stack.callback(context.close)
            page = context.new_page()
            editor.asked = []
            page.route(re.compile("^https:"), lambda route: (editor.asked.append(route.request.url), route.abort()))
            page.on("pageerror", errors.append)
            page.on("console", lambda line: "Error" in line.text and errors.append(line.text))
            page.goto(editor.address)
            expect(page.locator("h1")).to_contain_text("mission.yaml")
            return page, editor

        yield run
    assert not errors


@pytest.fixture
def open_site(open_editor):
    def run(more="", **options):
        # A fault keeps the planner from taking the test's time.
        page, editor = open_editor(f"{MISSION}{SHAPES}{more}laps: many\n", **options)
        expect(page.locator("#problems .refusal")).to_be_visible()
        press(page, "Show all")
        return Site(page, editor)

    return run
