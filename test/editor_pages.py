"""What a user does to the editor's page, in a real browser."""

import yaml
from playwright.sync_api import expect

from uav_surveillance_planner import load_mission

HOSTILE = "<img src=x onerror=document.title='run'>"
SHAPES = """\
- {name: plot, area: [[200, 200], [600, 200], [600, 600], [200, 600]]}
- name: river
  line:
  - [[-600, 100], [-400, 400], [-500, 800]]
  - [[-400, 400], [-100, 500]]
keep_out:
- {name: mast, polygon: [[880, 680], [920, 680], [920, 720], [880, 720]]}
"""


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def click_map(page, *pixels):
    for x, y in pixels:
        page.locator("#map").click(position={"x": x, "y": y})


def handle(page, title):
    return page.locator(f'.handle[aria-label="{title}"]')


def centre(page, title):
    """Return the pixel of the page at which a handle is."""
    box = handle(page, title).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag_from(page, pixel, right, down):
    x, y = pixel
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + right, y + down, steps=2)
    page.mouse.up()


def drag(page, title, right, down):
    """Drag a handle, and wait until the server has the edit."""
    with page.expect_response("**/do/edit"):
        drag_from(page, centre(page, title), right, down)


def type_into(page, label, text):
    field = page.locator("aside, #finding").get_by_label(label, exact=True).filter(visible=True).first
    field.fill(text)
    field.press("Enter")


def row(page, name):
    return page.locator("#things [role=option]", has_text=name)


def saved(page, editor):
    """Save with the keyboard, which waits its turn behind any edit, and return the mission."""
    with page.expect_response("**/do/save"):
        page.keyboard.press("Control+s")
    expect(page.locator("h1")).to_have_text("mission.yaml")
    return load_mission(editor.path)


def planned(page):
    expect(page.locator("#download")).to_be_enabled()


class Site:
    """A mission with a thing of each kind, open in the editor."""

    def __init__(self, page, editor):
        self.page = page
        self.editor = editor

    def values(self):
        """Save with the keyboard, which waits its turn behind any edit, and return the file's values."""
        with self.page.expect_response("**/do/save"):
            self.page.keyboard.press("Control+s")
        return yaml.safe_load(self.editor.path.read_text())

    def targets(self):
        return {target["name"]: target for target in self.values()["targets"]}
