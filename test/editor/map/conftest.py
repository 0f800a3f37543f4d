import pytest
import yaml
from editor_pages import press
from editors import MISSION
from playwright.sync_api import expect

SHAPES = """\
- {name: plot, area: [[200, 200], [600, 200], [600, 600], [200, 600]]}
- name: river
  line:
  - [[-600, 100], [-400, 400], [-500, 800]]
  - [[-400, 400], [-100, 500]]
keep_out:
- {name: mast, polygon: [[880, 680], [920, 680], [920, 720], [880, 720]]}
"""


class Site:
    """A mission with a thing of each kind, open in the editor."""

    def __init__(self, page, editor):
        self.page = page
        self.editor = editor

    def values(self):
        """Save with the keyboard, which waits its turn behind any edit, and return the values with numbers as such."""
        with self.page.expect_response("**/do/save"):
            self.page.keyboard.press("Control+s")
        return yaml.safe_load(self.editor.path.read_text())

    def targets(self):
        return {target["name"]: target for target in self.values()["targets"]}


@pytest.fixture
def open_site(open_editor):
    def run(more="", **options):
        # A fault keeps the planner from taking the test's time.
        page, editor = open_editor(f"{MISSION}{SHAPES}{more}laps: many\n", **options)
        expect(page.locator("#problems .refusal")).to_be_visible()
        press(page, "Show all")
        return Site(page, editor)

    return run
